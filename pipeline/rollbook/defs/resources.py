"""What the assets share: where the project is, and how its tables are handed on."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import dagster as dg
import polars as pl

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.runner import publishing
from rollbook.runner.inputs import scan
from rollbook.runner.options import Options, Summary
from rollbook.runner.session import Busy, Session, open_session
from rollbook.runner.staging import Read, Readers
from rollbook.runner.steps import STEPS

PROJECT_VARIABLE = "ROLLBOOK_PROJECT"
BY_SENSOR = "rollbook/by_sensor"
"""The tag of a run that the sensor asked for."""
_PATIENCE_SECONDS = 600
"""For which a step waits for the lock."""

_OPTIONS = {
    "full": dg.Field(bool, default_value=False, description="Read and reckon everything again, whatever is kept."),
    "strict": dg.Field(bool, default_value=False, description="Stop on errors, open conflicts and warnings."),
    "no_new_findings": dg.Field(bool, default_value=False, description="Stop on those that are not published yet."),
    "allow_removals": dg.Field(bool, default_value=False, description="Publish even if parts or values go."),
    "skip_unreadable": dg.Field(bool, default_value=False, description="Publish without unreadable files."),
    "jobs": dg.Field(int, is_required=False, description="How many local processes read."),
    "scheduler": dg.Field(str, is_required=False, description="Read on the Dask cluster at this address."),
    "draft": dg.Field(bool, default_value=False, description="Make a draft, and publish nothing."),
    "baseline": dg.Field(str, is_required=False, description="A warehouse for gates and history, if there is none."),
    "keep": dg.Field(int, is_required=False, description="How many publications to keep from now on."),
}
_FLAG = re.compile(rf"`[^`]*`|--({'|'.join(_OPTIONS).replace('_', '-')})\b")
"""A command in a message, which stays as it is, or a flag that stands for one of the options."""


def project_at(root: Path | None) -> Project:
    """Without a root, the folder that the environment names when a run begins."""
    return Project(root or Path(os.environ.get(PROJECT_VARIABLE, ".")).absolute())


def wake_file(project: Project) -> Path:
    return project.state / "wake-sensor"


def wake_sensor(project: Project) -> None:
    """Have the sensor look again at a change that it has asked a run for. It heeds this file as it does raw/."""
    project.state.mkdir(exist_ok=True)
    wake_file(project).write_text(str(time.time_ns()), encoding="ascii")


@dataclass
class Workplace:
    """Each step takes the project's lock for itself, so the steps of a run may be in different processes."""

    project: Project
    options: Options
    documents_read: int = 0
    summary: Summary | None = None

    @contextmanager
    def session(self, *, waits: bool) -> Iterator[Session]:
        """The first step fails on the lock, as a command would. The others wait: two may be due at once."""
        with in_words(self.project), ExitStack() as stack:
            deadline = time.monotonic() + (_PATIENCE_SECONDS if waits else 0)
            while True:
                try:
                    session = stack.enter_context(open_session(self.project, self.options))
                    break
                except Busy:
                    if time.monotonic() > deadline:
                        wake_sensor(self.project)
                        raise
            yield session

    def read(self, session: Session) -> Read:
        with closing(Readers(session)) as readers:
            return readers.read()


class HeldWorkplace(Workplace):
    """For a caller that holds the lock throughout, and has set the workers going while Dagster started."""

    def __init__(self, held: Session, readers: Readers) -> None:
        super().__init__(held.project, held.options)
        self._held, self._readers = held, readers

    @contextmanager
    def session(self, *, waits: bool) -> Iterator[Session]:
        with in_words(self.project):
            yield self._held

    def read(self, session: Session) -> Read:
        return self._readers.read()


def workplace_resource(root: Path | None) -> dg.ResourceDefinition:
    @dg.resource(config_schema=_OPTIONS, description="The rollbook project, and the options of the run.")
    def workplace(context: dg.InitResourceContext) -> Workplace:
        by_sensor = bool(context.run and BY_SENSOR in context.run.tags)
        with in_words(project := project_at(root)):
            return Workplace(project, Options(**context.resource_config, by_sensor=by_sensor))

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
                step = next(step for step in STEPS if step.name == groups[-1])
                frame = step.store(project).approved().whole(name)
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
        raise dg.Failure(_FLAG.sub(_as_configured, str(error)), allow_retries=False) from error


def _as_configured(flag: re.Match[str]) -> str:
    return f"`{flag[1].replace('-', '_')}` in the run configuration" if flag[1] else flag[0]
