"""Serve the Dagster UI for a project, with the daemon that runs the sensor."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from rollbook.defs.instance import dagster_home
from rollbook.defs.resources import PROJECT_VARIABLE
from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.runner.inputs import require_raw


def serve(project: Project, host: str, port: int, *, verbose: bool, announce: Callable[[str], None]) -> None:
    """Runs until it is interrupted or terminated."""
    require_raw(project.raw)
    _require_free(host, port)
    environment = os.environ | {
        "DAGSTER_HOME": str(dagster_home(project)),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        PROJECT_VARIABLE: str(project.root.absolute()),
    }
    command = [sys.executable, "-m", "dagster", "dev", "-m", "rollbook.definitions", "-h", host, "-p", str(port)]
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
                announce(f"The UI is at http://{address}:{port} and raw/ is being watched. Ctrl-C stops it.")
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
