"""What the assets share: where the project is, and how its tables are handed on. Neither changes during a run."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import dagster as dg
import polars as pl

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.runner import publishing
from rollbook.runner.inputs import scan
from rollbook.runner.options import Options
from rollbook.runner.session import Session, open_session
from rollbook.runner.staging import Read, Readers
from rollbook.runner.steps import CALCULATING, RECONCILING, STAGING, whole_table

PROJECT_VARIABLE = "ROLLBOOK_PROJECT"

_OPTIONS = {
    "full": dg.Field(bool, default_value=False, description="Read and reckon everything again, whatever is kept."),
    "strict": dg.Field(bool, default_value=False, description="Stop on errors, open conflicts and warnings."),
    "allow_removals": dg.Field(bool, default_value=False, description="Publish even if parts or values go."),
    "skip_unreadable": dg.Field(bool, default_value=False, description="Publish without unreadable files."),
    "jobs": dg.Field(int, is_required=False, description="How many local processes read."),
    "scheduler": dg.Field(str, is_required=False, description="Read on the Dask cluster at this address."),
    "draft": dg.Field(bool, default_value=False, description="Make a draft, and publish nothing."),
    "baseline": dg.Field(str, is_required=False, description="A warehouse for gates and history, if there is none."),
    "keep": dg.Field(int, is_required=False, description="How many publications to keep from now on."),
}


def project_at(root: Path | None) -> Project:
    """Without a root, the folder that the environment names when a run begins."""
    return Project(root or Path(os.environ.get(PROJECT_VARIABLE, ".")).absolute())


@dataclass(frozen=True)
class Workplace:
    """Each step takes the project's lock for itself, so the steps of a run may be in different processes."""

    project: Project
    options: Options

    @contextmanager
    def session(self) -> Iterator[Session]:
        with in_words(self.project), open_session(self.project, self.options) as session:
            yield session

    def read(self, session: Session) -> Read:
        with closing(Readers(session)) as readers:
            return readers.read()


@dataclass(frozen=True)
class HeldWorkplace(Workplace):
    """For a caller that holds the lock throughout, and has set the workers going while Dagster started."""

    held: Session
    readers: Readers

    @contextmanager
    def session(self) -> Iterator[Session]:
        with in_words(self.project):
            yield self.held

    def read(self, session: Session) -> Read:
        return self.readers.read()


def workplace_resource(root: Path | None) -> dg.ResourceDefinition:
    @dg.resource(config_schema=_OPTIONS, description="The rollbook project, and the options of the run.")
    def workplace(context: dg.InitResourceContext) -> Workplace:
        with in_words(project := project_at(root)):
            return Workplace(project, Options(**context.resource_config))

    return workplace


class ProjectTables(dg.IOManager):
    """Hands the assets' values to whichever asset asks for them, in this run or a later one."""

    def __init__(self, root: Path | None) -> None:
        self._root = root

    def handle_output(self, context: dg.OutputContext, obj: pl.LazyFrame | None) -> None:
        """Nothing is left to do: the steps store their batches as they go."""

    def load_input(self, context: dg.InputContext) -> pl.DataFrame | pl.LazyFrame | Path:
        project, (*groups, name) = project_at(self._root), context.asset_key.path
        with in_words(project):
            if name == "warehouse":
                return project.database
            if groups[-1] == "raw":
                frame = files_frame(project)
            else:
                step = next(step for step in (STAGING, RECONCILING, CALCULATING) if step.name == groups[-1])
                frame = whole_table(step, step.store(project).approved(), name)
        return frame.lazy() if context.dagster_type.typing_type is pl.LazyFrame else frame


def files_frame(project: Project) -> pl.DataFrame:
    rows = [(source.document_id, source.sha256 or None, source.size) for source in scan(project.raw).sources]
    return pl.DataFrame(rows, {"document_id": pl.String, "sha256": pl.String, "bytes": pl.Int64}, orient="row")


@contextmanager
def in_words(project: Project) -> Iterator[None]:
    """Give a failure that a user can mend its message as the headline in the UI."""
    try:
        with publishing.in_words(project):
            yield
    except RollbookError as error:
        raise dg.Failure(str(error), allow_retries=False) from error
