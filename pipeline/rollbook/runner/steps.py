"""The steps from staging to calculation. Each takes stored tables and stores its own, so each can run by itself."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from rollbook.calc.calculate import calculate
from rollbook.check.agreement import disagreements
from rollbook.check.schemas import breaches
from rollbook.model.errors import RollbookError
from rollbook.model.schema import CALCULATED, RECONCILED, STAGED
from rollbook.model.schema.declare import TableSchema
from rollbook.model.schema.frames import Frames
from rollbook.project.folder import Project
from rollbook.reconcile import reconcile
from rollbook.runner.options import Progress
from rollbook.runner.session import Session
from rollbook.runner.staging import Read, Settings, key_of, load_settings
from rollbook.runner.store import Batch, Store, Tables, parquet
from rollbook.warehouse.previous import open_previous
from rollbook.warehouse.publications import shelved

DISAGREEMENTS = "disagreements"
"""The failure cases of the agreement check, kept beside the staging tables."""


@dataclass(frozen=True)
class Step:
    name: str
    tables: Mapping[str, TableSchema]
    """Those that it makes and checks."""
    description: str

    def store(self, project: Project) -> Store:
        return Store(project.state / "results" / self.name)

    def stored(self, session: Session) -> Tables:
        """Raises unless they were made from the session's inputs."""
        return self.store(session.project).approved(session.inputs.fingerprint)


STAGING = Step("staging", STAGED, "What each document prints, as printed.")
# Its other tables are rows of the staging tables, which have been checked.
RECONCILING = Step(
    "reconciled",
    {n: table for n, table in RECONCILED.items() if n not in STAGED or n == "findings"},
    "One chosen value for each subject and attribute.",
)
CALCULATING = Step("calc", CALCULATED, "The limits, tolerances and options of each part.")
STEPS = (STAGING, RECONCILING, CALCULATING)


@dataclass(frozen=True)
class Checked:
    tables: Tables
    breaches: list[str]
    """Of the schemas. If there are any, the next step will not take these tables."""

    def sound(self) -> Tables:
        if self.breaches:
            raise RollbookError(
                "Tables break their schema, so nothing was published:"
                + "".join(f"\n  {text}" for text in self.breaches)
                + "\nThis is a fault in rollbook; report it with the catalog last added, and move that out of raw/."
            )
        return self.tables


def check_inputs(session: Session) -> Settings:
    """What would stop the refresh anyway is met before the time for reading is spent."""
    settings = load_settings(session)
    if not shelved(session.project):
        with open_previous(session.project, session.baseline):
            pass
    return settings


def stage(session: Session, read: Read) -> Checked:
    def make(batch: Batch) -> tuple[Frames, Frames]:
        frames = read.frames(batch)
        return frames | {DISAGREEMENTS: disagreements(frames)}, {}

    session.report(Progress("Checking"))
    checked = _run(session, STAGING, list(read.entries), make)
    for name in (*STAGED, DISAGREEMENTS):
        _write_staging(session.project, name, checked.tables.scan(name))
    return checked


def _write_staging(project: Project, name: str, rows: pl.LazyFrame) -> None:
    """One file of all makers, for people to look at."""
    project.staging.mkdir(exist_ok=True)
    partial = project.staging / f".{name}.new"
    with partial.open("wb") as file:
        rows.sink_parquet(file, compression="lz4", statistics=False)
    partial.replace(project.staging / f"{name}.parquet")


def reconcile_tables(session: Session, staged: Tables) -> Checked:
    settings = load_settings(session)
    # A decision on a maker that is gone has lapsed, and the first batch is where that is said.
    homes = {maker: batch for batch in staged.batches for maker in batch.makers}
    work = {}
    for source in staged.batches:
        decisions = [
            d for d in settings.decisions if homes.get(d.subject.partition(":")[0], staged.batches[0]) == source
        ]
        work[Batch(key_of(source.key, decisions, settings.profiles_of(source)), source.makers)] = source, decisions

    def make(batch: Batch) -> tuple[Frames, Frames]:
        source, decisions = work[batch]
        frames = staged.of(source)
        return reconcile(frames, frames[DISAGREEMENTS], decisions, settings.profiles_of(batch)), frames

    session.report(Progress("Reconciling"))
    return _run(session, RECONCILING, list(work), make)


def calculate_tables(session: Session, staged: Tables, reconciled: Tables) -> Checked:
    settings, sources = load_settings(session), dict(zip(reconciled.batches, staged.batches, strict=True))

    def make(batch: Batch) -> tuple[Frames, Frames]:
        chosen = reconciled.of(batch)
        return calculate(staged.of(sources[batch]), chosen, settings.profiles_of(batch)), chosen

    session.report(Progress("Calculating"))
    return _run(session, CALCULATING, reconciled.batches, make)


def _run(
    session: Session, step: Step, batches: Sequence[Batch], make: Callable[[Batch], tuple[Frames, Frames]]
) -> Checked:
    """`make` gives a batch's tables, and those that they were made from and may refer to."""
    store, found = step.store(session.project), []
    store.withdraw()
    for batch in batches:
        if session.options.full or not store.has(batch.key):
            frames, upstream = make(batch)
            own = breaches(step.tables, upstream | frames)
            store.put(batch.key, {name: parquet(frame) for name, frame in frames.items()}, None if own else {})
            found += own
    if not found:
        store.approve(batches, session.inputs.fingerprint)
    return Checked(Tables(store.folder, tuple(batches)), found)
