"""Serve the Dagster UI for a project, with the daemon that runs the sensor."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection

from filelock import FileLock, Timeout

from rollbook.defs.instance import dagster_home, ui_lock
from rollbook.defs.resources import PROJECT_VARIABLE, wake_sensor
from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.runner.inputs import require_raw
from rollbook.runner.web import listen

_LIVENESS = {"DAGSTER_DAEMON_HEARTBEAT_TOLERANCE": "45"}
"""Seconds. A daemon's heart beats every 30, and one that is so much later is taken to be gone."""
_HAS_DAEMON = (
    "This Dagster instance has a daemon already, so no second one was started; "
    "raw/ is watched only if that one has rollbook's definitions."
)


def serve(project: Project, host: str, port: int, *, verbose: bool, announce: Callable[[str], None]) -> None:
    """Runs until it is interrupted or terminated."""
    require_raw(project.raw)
    listen(port, host).close()
    home, log_path = dagster_home(project), project.state / "ui.log"
    environment = os.environ | {
        "DAGSTER_HOME": str(home),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        PROJECT_VARIABLE: str(project.root.absolute()),
    }
    common = ["-m", "rollbook.definitions", "--log-level", "info" if verbose else "warning"]
    wake_sensor(project)  # the last UI may have ended in the middle of a run
    # A background job inherits an ignored SIGINT, and Dagster would then ignore SIGTERM as well.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    announce("Starting Dagster")
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        log = None if verbose else stack.enter_context(log_path.open("wb"))

        def start(*command: str, **variables: str) -> subprocess.Popen[bytes]:
            program = [sys.executable, "-m", "rollbook.defs.programs", *command]
            process = subprocess.Popen(program, env=environment | variables, cwd=project.state, stdout=log, stderr=log)
            stack.callback(_stop, process)
            return process

        _hold(ui_lock(project), stack)
        services = [start("dagster-webserver", *common, "--host", host, "--port", str(port))]
        # Two daemons on one instance would each launch every run.
        is_alone = _hold(FileLock(home / "rollbook-daemon.lock"), stack)
        if runs_daemon := is_alone and start("dagster-daemon", "liveness-check", **_LIVENESS).wait() != 0:
            # Left behind, its heartbeats would pass for a living daemon's at the next start.
            stack.callback(lambda: start("dagster-daemon", "wipe").wait())
            services.append(start("dagster-daemon", "run", *common))
        is_announced = False
        while all(service.poll() is None for service in services):
            if not is_announced and (is_announced := _answers(host, port)):
                watch = " and raw/ is being watched." if runs_daemon else f". {_HAS_DAEMON}"
                announce(f"The UI is at http://{f'[{host}]' if ':' in host else host}:{port}{watch} Ctrl-C stops it.")
            time.sleep(0.2)
        raise RollbookError(f"Dagster stopped by itself. Its log is {'above' if verbose else f'in {log_path}'}.")


def _hold(lock: FileLock, stack: ExitStack) -> bool:
    """False where another UI has it."""
    with suppress(Timeout):
        stack.enter_context(lock.acquire(timeout=1))
    return lock.is_locked


def _stop(process: subprocess.Popen[bytes]) -> None:
    """A terminal's Ctrl-C has reached it too, and a second signal would cut its orderly end short."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(subprocess.TimeoutExpired):
        process.wait(1)
    process.terminate()
    process.wait()


def _answers(host: str, port: int) -> bool:
    with suppress(OSError), closing(HTTPConnection(host, port, timeout=1)) as connection:
        connection.request("GET", "/server_info")
        return bool(connection.getresponse())
    return False
