"""One refresh for the command line and the Python API. Dagster is imported only if there is work."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.runner.collector import collecting_rarely
from rollbook.runner.options import Options, Progress
from rollbook.runner.session import Session, open_session
from rollbook.runner.summary import Summary


def run_refresh(
    root: Path | str,
    *,
    full: bool = False,
    strict: bool = False,
    allow_removals: bool = False,
    skip_unreadable: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    verbose: bool = False,
) -> Summary:
    """Read `raw/` and publish the warehouse, the exports and the report, as `rollbook refresh` does.

    Raises `RollbookError`, and then the last publication stands. `verbose` shows Dagster's log.
    """
    project = Project(root)
    options = Options(
        full=full,
        strict=strict,
        allow_removals=allow_removals,
        skip_unreadable=skip_unreadable,
        jobs=jobs,
        scheduler=scheduler,
    )
    try:
        with open_session(project, options, progress) as session:
            if summary := session.unchanged():
                return summary
            session.report(Progress("Starting"))
            _launch(session, verbose)
            return session.summary()
    except OSError as error:
        raise RollbookError(
            f"{error.filename or project.root}: {error.strerror or error}. "
            "Check the free space and the permissions there, and refresh again."
        ) from error


@collecting_rarely()
def _launch(session: Session, verbose: bool) -> None:
    # Imported only now that there is work, and Dagster only once the workers are reading.
    from rollbook.runner.staging import Stager

    with closing(Stager(session)) as stager:
        stager.read_ahead()
        from rollbook.defs.launch import launch

        launch(stager, verbose=verbose)
