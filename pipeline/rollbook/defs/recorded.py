"""A refresh from the command line or the Python API as a Dagster run in this process, which the UI then shows."""

import sqlite3
from dataclasses import asdict, replace

import dagster as dg

from rollbook.defs.assets import build_assets
from rollbook.defs.instance import dagster_home, open_instance, unrecorded
from rollbook.defs.naming import Names
from rollbook.defs.resources import HeldWorkplace, ProjectTables
from rollbook.model.errors import RollbookError
from rollbook.runner.options import Summary
from rollbook.runner.session import Session
from rollbook.runner.staging import Readers


def run_job(session: Session, readers: Readers, *, verbose: bool) -> Summary:
    names, project = Names(), session.project
    workplace = HeldWorkplace(session, readers)
    resources = {names.workplace: workplace, names.io_manager: ProjectTables(project.root)}
    definitions = dg.Definitions(build_assets(names), jobs=[dg.define_asset_job("refresh")], resources=resources)
    described = {"project": project.root.resolve(), **asdict(session.options)}
    tags = {f"rollbook/{name}": ascii(str(value))[1:-1] for name, value in described.items() if value}
    logging = {"loggers": {"console": {"config": {"log_level": "DEBUG" if verbose else "CRITICAL"}}}}
    try:
        with open_instance(project) as instance:
            definitions.resolve_job_def("refresh").execute_in_process(logging, instance=instance, tags=tags)
    except dg.Failure as failure:
        error = failure.__cause__ or RollbookError(failure.description)
        raise error from error.__cause__
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    except Exception as error:
        if isinstance(error, RollbookError) or not isinstance(error.__cause__, sqlite3.Error):
            raise
        # Once the publication has happened, a lost line of the log is no failure.
        if not workplace.summary:
            raise unrecorded(dagster_home(project), error.__cause__) from error
    assert workplace.summary
    return replace(workplace.summary, documents_read=workplace.documents_read)
