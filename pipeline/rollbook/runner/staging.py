"""From the files in raw/ to the staging tables: out of the cache where possible, else by a pool."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from rollbook.interpret import maker_of
from rollbook.interpret.vocabulary import Vocabulary, load_vocabulary
from rollbook.model.errors import RollbookError, UnreadableFile
from rollbook.model.schema import STAGED
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.frames import to_frames
from rollbook.model.schema.review import Finding
from rollbook.project.decisions import Decision, load_decisions
from rollbook.project.profile import Profile, load_profile
from rollbook.runner.cache import Cache
from rollbook.runner.cluster import Cluster
from rollbook.runner.dispatch import Dispatch
from rollbook.runner.inputs import Source
from rollbook.runner.options import Options, Progress
from rollbook.runner.pools import LocalProcesses, Pool, ThisProcess, usable_cores
from rollbook.runner.session import Session
from rollbook.runner.store import Batch
from rollbook.runner.tasks import Failed, Order
from rollbook.warehouse.gates import counted

UNREADABLE = "unreadable_file"
"""The check_name of a skipped file's finding."""

BATCH_BYTES = 4_000_000
"""Of cache entries: some forty catalogs. A maker is never split."""

_TEXT_BYTES_PER_WORKER = 200_000
_QUICK_TEXT_BYTES = 40_000
"""Less text than this is read sooner than a worker starts."""
_MOST_JOBS = 8
"""Unless more are asked for. Each worker costs memory, and the steps after reading gain nothing from it."""


@dataclass(frozen=True)
class Settings:
    profiles: dict[str, Profile]
    """By maker."""
    vocabulary: Vocabulary
    decisions: tuple[Decision, ...]


class Stager:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._cache = Cache(session.project.state / "cache")
        self._failures = {source: source.fault for source in session.inputs.sources if source.fault}
        self._pool: Pool | None = None

    @cached_property
    def settings(self) -> Settings:
        raw = self.session.project.raw
        profiles = {maker_of(folder): load_profile(raw / folder) for folder in self.session.inputs.folders}
        return Settings(profiles, load_vocabulary(raw), load_decisions(raw))

    def read_ahead(self) -> None:
        """Set local workers going, so that they read while Dagster starts."""
        # A failure here comes up again inside the run, where Dagster records it.
        with suppress(RollbookError):
            if not self.session.options.scheduler and self._dispatch and isinstance(self._pool, LocalProcesses):
                self._dispatch.fill()

    def read(self) -> None:
        """Bring the cache up to date."""
        session = self.session
        if self._dispatch:
            session.report(Progress("Reading", 0, len(self._wanted)))
            for done, (source, outcome) in enumerate(self._dispatch.results(), 1):
                if isinstance(outcome, Failed):
                    self._failures[source] = outcome.message
                else:
                    self._cache.store(self._orders[source].key, outcome.entry)
                    session.documents_read += 1
                session.report(Progress("Reading", done, len(self._wanted)))
            self.close()
        _refuse(self._failures, session.options)
        self._cache.keep_only({order.key for source, order in self._orders.items() if source not in self._failures})

    def batches(self) -> Iterator[Batch]:
        """The tables of `schema.STAGED`, document after document. There is at least one batch."""
        keys: dict[str, list[str]] = {maker: [] for maker in self.settings.profiles}
        for source, order in self._orders.items():
            if source not in self._failures:
                keys[maker_of(source.document_id)].append(order.key)
        groups: list[list[str]] = [[]]
        filled = 0
        for maker, own in keys.items():
            size = sum(map(self._cache.size, own))
            if filled and filled + size > BATCH_BYTES:
                groups.append([])
                filled = 0
            groups[-1].append(maker)
            filled += size
        skipped = [_finding(s, self._failures[s]) for s in self.session.inputs.sources if s in self._failures]
        for makers in groups:
            pieces = [*(self._cache.load(key) for maker in makers for key in keys[maker]), to_frames(STAGED, skipped)]
            skipped = []
            yield Batch(tuple(makers), {n: pl.concat([piece.pop(n) for piece in pieces], rechunk=True) for n in STAGED})

    def close(self) -> None:
        if self._pool:
            self._pool.close()
            self._pool = None

    @cached_property
    def _orders(self) -> dict[Source, Order]:
        profiles, vocabulary = self.settings.profiles, self.settings.vocabulary
        return {
            source: Order(source.document_id, source.sha256, profiles[maker_of(source.document_id)], vocabulary)
            for source in self.session.inputs.sources
            if not source.fault
        }

    @cached_property
    def _wanted(self) -> dict[Source, Order]:
        full = self.session.options.full
        return {source: order for source, order in self._orders.items() if full or not self._cache.is_sound(order.key)}

    @cached_property
    def _dispatch(self) -> Dispatch | None:
        """Opens the pool, if there is anything to read."""
        _refuse(self._failures, self.session.options)
        if not self._wanted:
            return None
        self._pool = _pool_for(self._wanted, self.session.options)
        return Dispatch(self._pool, self._wanted)


def _pool_for(sources: Collection[Source], options: Options) -> Pool:
    if options.scheduler:
        return Cluster(options.scheduler)
    if options.jobs:
        return LocalProcesses(options.jobs) if options.jobs > 1 else ThisProcess()
    most = min(usable_cores(), _MOST_JOBS)
    # A PDF goes to a worker however small it is, since a damaged one can crash the library that parses it.
    if any(source.path.suffix.lower() == ".pdf" for source in sources):
        return LocalProcesses(most)
    size = sum(source.size for source in sources)
    if size < _QUICK_TEXT_BYTES or most == 1:
        return ThisProcess()
    return LocalProcesses(min(most, len(sources), 1 + size // _TEXT_BYTES_PER_WORKER))


def _refuse(failures: Mapping[Source, str], options: Options) -> None:
    if failures and not options.skip_unreadable:
        listed = "".join(f"\n  {message}" for message in sorted(failures.values()))
        raise UnreadableFile(
            f"{counted(len(failures), 'file')} cannot be read, so nothing was published:{listed}\n"
            "To publish the other files meanwhile, refresh with --skip-unreadable."
        )


def _finding(source: Source, message: str) -> Finding:
    return Finding(
        finding_id=content_id("f", UNREADABLE, source.document_id),
        severity="error",
        check_name=UNREADABLE,
        document_id=source.document_id,
        message=message,
    )
