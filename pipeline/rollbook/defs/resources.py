"""The resource that gives a run its project, its lock and its options, the pool that reads among them."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import dagster as dg
import duckdb
import polars as pl

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.runner.options import Options
from rollbook.runner.session import open_session
from rollbook.runner.staging import Stager
from rollbook.runner.steps import Steps

PROJECT_VARIABLE = "ROLLBOOK_PROJECT"

_OPTIONS = {
    "full": dg.Field(bool, default_value=False, description="Read every document again, whatever the cache holds."),
    "strict": dg.Field(bool, default_value=False, description="Stop on errors, open conflicts and warnings."),
    "allow_removals": dg.Field(bool, default_value=False, description="Publish even if parts or values go."),
    "skip_unreadable": dg.Field(bool, default_value=False, description="Publish without unreadable files."),
    "jobs": dg.Field(int, is_required=False, description="How many local processes read."),
    "scheduler": dg.Field(str, is_required=False, description="Read on the Dask cluster at this address."),
}


def served_project() -> Project:
    return Project(Path(os.environ.get(PROJECT_VARIABLE, ".")).absolute())


@dg.resource(config_schema=_OPTIONS, description="Holds the project's lock for the length of a run.")
def steps(context: dg.InitResourceContext) -> Iterator[Steps]:
    with (
        in_words(),
        open_session(served_project(), Options(**context.resource_config)) as session,
        closing(Stager(session)) as stager,
    ):
        yield Steps(stager)


@contextmanager
def in_words() -> Iterator[None]:
    """Give a failure that a user can mend its message as the headline in the UI."""
    try:
        try:
            yield
        except (OSError, duckdb.IOException, duckdb.FatalException, pl.exceptions.ComputeError) as error:
            raise RollbookError(
                f"The refresh could not write its files: {error}. "
                "Check the free space and the permissions in the project folder, and refresh again."
            ) from error
    except RollbookError as error:
        raise dg.Failure(str(error), allow_retries=False) from error
