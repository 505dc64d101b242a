"""One refresh for the command line and the Python API. Dagster is imported only if there is work."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.runner.collector import collecting_rarely
from rollbook.runner.options import Options, Progress, Summary
from rollbook.runner.session import Session, open_session
from rollbook.warehouse.publications import draft_of


def run_refresh(
    root: Project | Path | str,
    *,
    progress: Callable[[Progress], None] | None = None,
    verbose: bool = False,
    **options: Any,
) -> Summary:
    """Read `raw/` and publish or draft, as `rollbook refresh` does. `options` are the fields of `Options`.

    Raises `RollbookError`, and then the last publication stands. `verbose` shows Dagster's log.
    """
    project = Project(Path(root))
    try:
        with open_session(project, Options(**options), progress) as session:
            summary = session.without_work() or _launch(session, verbose)
            if summary.draft and (draft := draft_of(project)):
                session.pass_gates(draft.receipt, summary)
            return summary
    except OSError as error:
        raise RollbookError(
            f"{error.filename or project.root}: {error.strerror or error}. "
            "Check the free space and the permissions there, and refresh again."
        ) from error


@collecting_rarely()
def _launch(session: Session, verbose: bool) -> Summary:
    session.report(Progress("Starting"))
    # Imported only now that there is work, and Dagster only once the workers are reading.
    from rollbook.runner.staging import Readers

    with closing(Readers(session)) as readers:
        readers.start()
        from rollbook.defs.launch import launch

        return launch(session, readers, verbose=verbose)
