"""The steps of a refresh. Each leaves its tables as Parquet, so that a later step can also be run by itself."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from rollbook.calc.calculate import calculate
from rollbook.check.agreement import disagreements
from rollbook.check.schemas import breaches
from rollbook.model.schema import CALCULATED, RECONCILED, STAGED
from rollbook.model.schema.declare import Table
from rollbook.reconcile import reconcile
from rollbook.runner.options import Progress
from rollbook.runner.publication import publish_tables
from rollbook.runner.staging import Settings, Stager
from rollbook.runner.store import Batch, Store
from rollbook.warehouse.previous import Previous, read_previous

DISAGREEMENTS = "disagreements"
"""The failure cases of the agreement check, kept beside the staging tables."""

MADE_BY_RECONCILING = {name: table for name, table in RECONCILED.items() if name not in STAGED or name == "findings"}
"""Its other tables are rows of the staging tables, which have been checked."""


@dataclass(frozen=True)
class Checked:
    tables: Store
    breaches: list[str]
    """Of the schemas. If there are any, the next step will not take these tables."""


class Steps:
    def __init__(self, stager: Stager) -> None:
        self._stager = stager
        self.session = session = stager.session
        project, fingerprint = session.project, session.inputs.fingerprint
        self._staging = Store(project.staging, fingerprint)
        self._reconciled = Store(project.state / "reconciled", fingerprint)
        self._calculated = Store(project.state / "calculated", fingerprint)

    def prepare(self) -> Settings:
        """Meet what would stop the refresh anyway before the time for reading is spent."""
        _ = self._previous
        return self._stager.settings

    def stage(self) -> Checked:
        self._stager.read()
        self.session.report(Progress("Checking"))
        batches = (Batch(b.makers, b.frames | {DISAGREEMENTS: disagreements(b.frames)}) for b in self._stager.batches())
        return _check(self._staging, STAGED, ((batch, batch) for batch in batches))

    def reconcile(self) -> Checked:
        self.session.report(Progress("Reconciling"))
        return _check(self._reconciled, MADE_BY_RECONCILING, self._reconciling())

    def calculate(self) -> Checked:
        self.session.report(Progress("Calculating"))
        return _check(self._calculated, CALCULATED, self._calculating())

    def publish(self) -> None:
        self.session.report(Progress("Publishing"))
        self._staging.release()
        publish_tables(self.session, self._reconciled.approved(), self._calculated.approved(), self._previous)

    @cached_property
    def _previous(self) -> Previous | None:
        return read_previous(self.session.project)

    def _reconciling(self) -> Iterator[tuple[Batch, Batch]]:
        settings, known = self._stager.settings, set(self._staging.approved().makers)
        # A decision on a maker that is gone has lapsed, and the first batch is where that is said.
        gone = {decision.subject.partition(":")[0] for decision in settings.decisions} - known
        for staged in self._staging.batches():
            makers, gone = {*staged.makers, *gone}, set()
            decisions = [decision for decision in settings.decisions if decision.subject.partition(":")[0] in makers]
            profiles = {maker: settings.profiles[maker] for maker in staged.makers}
            frames = reconcile(staged.frames, staged.frames[DISAGREEMENTS], decisions, profiles)
            yield Batch(staged.makers, frames), staged

    def _calculating(self) -> Iterator[tuple[Batch, Batch]]:
        pairs = zip(self._staging.approved().batches(), self._reconciled.approved().batches(), strict=True)
        for staged, reconciled in pairs:
            frames = calculate(staged.frames, reconciled.frames, self._stager.settings.profiles)
            yield Batch(staged.makers, frames), reconciled


def _check(store: Store, tables: dict[str, Table], batches: Iterable[tuple[Batch, Batch]]) -> Checked:
    """Store each batch, which comes with the one that it was made from and may refer to."""
    found: list[str] = []

    def checking() -> Iterator[Batch]:
        for batch, upstream in batches:
            found.extend(breaches(tables, upstream.frames | batch.frames))
            yield batch

    store.write(checking())
    if not found:
        store.approve()
    return Checked(store, found)
