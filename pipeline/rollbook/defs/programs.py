"""Run one of Dagster's programs in this Python, by the name of its command, which need not be on PATH."""

import sys
from importlib.metadata import entry_points
from typing import Any

import uvicorn
from starlette.types import ASGIApp

from rollbook.runner.web import Guarded, listen


def _guard_webserver(host: str, port: int) -> None:
    """dagster-webserver takes no middleware, and a proxy would leave an open port behind it.

    So its application is taken where it goes to uvicorn. The port is ours from the start: a Dagster that went another
    way would fail to listen, and never serve unguarded.
    """
    listening = listen(port, host)

    def run(app: ASGIApp, **options: Any) -> None:
        uvicorn.Server(uvicorn.Config(Guarded(app, host), **options)).run([listening])

    uvicorn.run = run  # type: ignore[assignment]


if __name__ == "__main__":
    del sys.argv[0]
    if sys.argv[0] == "dagster-webserver":
        _guard_webserver(sys.argv[sys.argv.index("--host") + 1], int(sys.argv[sys.argv.index("--port") + 1]))
    entry_points(group="console_scripts")[sys.argv[0]].load()()
