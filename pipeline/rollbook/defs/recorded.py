"""A refresh from the command line or the Python API as a Dagster run in this process, which the UI then shows."""

from dataclasses import asdict
from uuid import uuid4

import dagster as dg
from sqlalchemy.exc import DatabaseError

from rollbook.defs.assets import READ_ANEW, build_assets
from rollbook.defs.instance import dagster_home, held_open, open_instance, unrecorded
from rollbook.defs.naming import Names
from rollbook.defs.resources import HeldWorkplace, ProjectTables
from rollbook.model.errors import RollbookError
from rollbook.runner.options import Summary
from rollbook.runner.session import Session
from rollbook.runner.staging import Readers
from rollbook.warehouse.publications import Files, current, draft_of

_PROJECT_TAG = "rollbook/project"


def run_job(session: Session, readers: Readers, *, verbose: bool) -> Summary:
    project, is_draft = session.project, session.options.draft
    find = draft_of if is_draft else current
    before, read = find(project), 0
    try:
        read = _run(session, readers, verbose)
    except dg.Failure as failure:
        error = failure.__cause__ or RollbookError(failure.description)
        raise error from error.__cause__
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    except DatabaseError as error:
        # Once the publication has happened, a lost line of the log is no failure.
        if find(project) == before:
            raise unrecorded(dagster_home(project), error) from error
    made = find(project)
    assert made
    files = made.files if is_draft else Files.served(project)
    return Summary.of(made.receipt, files, published=not is_draft, draft=is_draft, read=read)


def _run(session: Session, readers: Readers, verbose: bool) -> int:
    """Returns how many documents were read anew."""
    names, project, run_id = Names(), session.project, str(uuid4())
    resources = {
        names.workplace: HeldWorkplace(project, session.options, session, readers),
        names.io_manager: ProjectTables(project.root),
    }
    definitions = dg.Definitions(build_assets(names), jobs=[dg.define_asset_job("refresh")], resources=resources)
    own = {_PROJECT_TAG: ascii(str(project.root.resolve()))[1:-1]}
    tags = {f"rollbook/{name}": ascii(str(value))[1:-1] for name, value in asdict(session.options).items() if value}
    logging = {"loggers": {"console": {"config": {"log_level": "DEBUG" if verbose else "CRITICAL"}}}}
    with open_instance(project) as instance, held_open(project, run_id):
        _close_abandoned_runs(instance, own)
        job = definitions.resolve_job_def("refresh")
        result = job.execute_in_process(logging, instance=instance, tags=own | tags, run_id=run_id)
    counts = (event.metadata.get(READ_ANEW) for event in result.asset_materializations_for_node("staging"))
    return sum(count.value or 0 for count in counts if isinstance(count, dg.IntMetadataValue))


def _close_abandoned_runs(instance: dg.DagsterInstance, tags: dict[str, str]) -> None:
    """This refresh holds the lock, so an unfinished run of the project was killed."""
    unfinished = [dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTED]
    for run in instance.get_runs(dg.RunsFilter(statuses=unfinished, tags=tags)):
        instance.report_run_failed(run, "Its process ended before the run did.")
