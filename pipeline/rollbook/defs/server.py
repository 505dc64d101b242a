"""Serve the Dagster UI for a project, with the daemon that runs the sensor."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock, Timeout

from rollbook.defs.home import ui_lock
from rollbook.defs.instance import dagster_home, open_instance
from rollbook.defs.resources import PROJECT_VARIABLE
from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.runner.inputs import require_raw

_SILENT_SECONDS = 75
"""A daemon's heart beats every 30 seconds. After two missed beats it is taken to be gone."""
_HAS_DAEMON = (
    "This Dagster instance has a daemon already, so no second one was started; "
    "raw/ is watched only if that one has rollbook's definitions."
)


def serve(project: Project, host: str, port: int, *, verbose: bool, announce: Callable[[str], None]) -> None:
    """Runs until it is interrupted or terminated."""
    require_raw(project.raw)
    _require_free(host, port)
    project.state.mkdir(exist_ok=True)
    with ExitStack() as stack:
        with suppress(Timeout):  # another UI holds it, which serves as well
            stack.enter_context(ui_lock(project).acquire(timeout=1))
        runs_daemon = stack.enter_context(_daemon_duty(project))
        _serve(project, host, port, verbose, announce, runs_daemon)


@contextmanager
def _daemon_duty(project: Project) -> Iterator[bool]:
    """Whether to start a daemon. Two on one instance would each launch every run."""
    lock = FileLock(dagster_home(project) / "rollbook-daemon.lock")
    with ExitStack() as stack:
        instance = stack.enter_context(open_instance(project))
        with suppress(Timeout):
            stack.enter_context(lock.acquire(timeout=0))
        beats = [heartbeat.timestamp for heartbeat in instance.get_daemon_heartbeats().values()]
        if not lock.is_locked or time.time() - max(beats, default=0) < _SILENT_SECONDS:
            lock.release()
            yield False
            return
        # Left behind, they would pass for a living daemon's at the next start.
        stack.callback(instance.wipe_daemon_heartbeats)
        yield True


def _serve(
    project: Project, host: str, port: int, verbose: bool, announce: Callable[[str], None], runs_daemon: bool
) -> None:
    environment = os.environ | {
        "DAGSTER_HOME": str(dagster_home(project)),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        PROJECT_VARIABLE: str(project.root.absolute()),
    }
    program = ["dagster", "dev"] if runs_daemon else ["dagster_webserver"]
    command = [sys.executable, "-m", *program, "-m", "rollbook.definitions", "-h", host, "-p", str(port)]
    command += [] if verbose else ["--log-level", "warning"]
    project.state.mkdir(exist_ok=True)
    log_path = project.state / "ui.log"
    # A background job inherits an ignored SIGINT, and Dagster would then ignore SIGTERM as well.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    announce("Starting Dagster")
    with log_path.open("wb") as log:
        output = None if verbose else log
        server = subprocess.Popen(command, env=environment, cwd=project.state, stdout=output, stderr=output)
        try:
            while server.poll() is None and not _answers(host, port):
                time.sleep(0.2)
            if server.poll() is None:
                address = f"[{host}]" if ":" in host else host
                watch = " and raw/ is being watched." if runs_daemon else f". {_HAS_DAEMON}"
                announce(f"The UI is at http://{address}:{port}{watch} Ctrl-C stops it.")
            server.wait()
        except KeyboardInterrupt:
            # Dagster stops its own processes in order; a second interrupt would cut that short.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            with suppress(subprocess.TimeoutExpired):
                server.wait(1)
            server.terminate()
            server.wait()
            return
    raise RollbookError(f"Dagster stopped by itself. Its log is {'above' if verbose else f'in {log_path}'}.")


def _require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise RollbookError(
            f"Cannot listen on {host} port {port}: {error.strerror}. Choose another --port or --host."
        ) from error


def _answers(host: str, port: int) -> bool:
    with suppress(OSError), socket.create_connection((host, port), timeout=1):
        return True
    return False
