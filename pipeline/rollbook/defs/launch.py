"""Run the refresh job in this process, for the command line and the Python API."""

from dataclasses import asdict

import dagster as dg
from sqlalchemy.exc import DatabaseError

from rollbook.defs.assets import ASSETS
from rollbook.defs.instance import dagster_home, open_instance, unrecorded
from rollbook.defs.job import refresh
from rollbook.model.errors import RollbookError
from rollbook.runner.staging import Stager
from rollbook.runner.steps import Steps

_PROJECT_TAG = "rollbook/project"


def launch(stager: Stager, *, verbose: bool) -> None:
    session = stager.session
    definitions = dg.Definitions(assets=ASSETS, jobs=[refresh], resources={"steps": Steps(stager)})
    project = {_PROJECT_TAG: ascii(str(session.project.root.resolve()))[1:-1]}
    tags = {f"rollbook/{name}": str(value) for name, value in asdict(session.options).items() if value}
    logging = {"loggers": {"console": {"config": {"log_level": "DEBUG" if verbose else "CRITICAL"}}}}
    try:
        with open_instance(session.project) as instance:
            _close_abandoned_runs(instance, project)
            job = definitions.resolve_job_def(refresh.name)
            job.execute_in_process(logging, instance=instance, tags=project | tags)
    except dg.Failure as failure:
        error = failure.__cause__ or RollbookError(failure.description)
        raise error from error.__cause__
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    except DatabaseError as error:
        # Once the publication has happened, a lost line of the log is no failure.
        if not session.receipt:
            raise unrecorded(dagster_home(session.project), error) from error


def _close_abandoned_runs(instance: dg.DagsterInstance, tags: dict[str, str]) -> None:
    """This refresh holds the lock, so an unfinished run of the project was killed."""
    unfinished = [dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTED]
    for run in instance.get_runs(dg.RunsFilter(statuses=unfinished, tags=tags)):
        instance.report_run_failed(run, "Its process ended before the run did.")
