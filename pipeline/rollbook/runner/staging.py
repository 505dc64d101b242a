"""From the files in raw/ to batches of staging tables: out of the cache where possible, else by a pool."""

import hashlib
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from rollbook.interpret import maker_of
from rollbook.interpret.vocabulary import load_vocabulary
from rollbook.model.errors import RollbookError, UnreadableFile
from rollbook.model.schema import STAGED
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.frames import Frames, to_frames
from rollbook.model.schema.review import Finding
from rollbook.project.decisions import Decision, load_decisions
from rollbook.project.profile import Profile, load_profile
from rollbook.project.transcriptions import Transcription
from rollbook.runner.inputs import Source, code_fingerprint, composed, transcriptions_of
from rollbook.runner.options import Options, Progress
from rollbook.runner.session import Session
from rollbook.runner.store import Batch, Store
from rollbook.runner.workers.cluster import Cluster
from rollbook.runner.workers.dispatch import Dispatch
from rollbook.runner.workers.pages import PageCache
from rollbook.runner.workers.pools import LocalProcesses, Pool, ThisProcess, usable_cores
from rollbook.runner.workers.tasks import Failed, Order
from rollbook.warehouse.gates import counted

UNREADABLE = "unreadable_file"
"""The check_name of a skipped file's finding."""

LEAST_BATCH_BYTES = 1_000_000
"""Of cache entries: some ten catalogs. With fewer, the fixed cost of a batch would outweigh its rows."""
MOST_BATCH_BYTES = 4_000_000
"""Unless one maker has more, for a maker is never split."""
_BOUNDARY_ODDS = 3
"""A batch may end after one maker in so many, chosen by name, so that a new maker moves no boundary far from it."""

_TEXT_BYTES_PER_WORKER = 200_000
_QUICK_TEXT_BYTES = 40_000
"""Less text than this is read sooner than a worker starts."""
_MOST_JOBS = 8
"""Unless more are asked for. Each worker costs memory, and the steps after reading gain nothing from it."""


@dataclass(frozen=True)
class Settings:
    profiles: dict[str, Profile]
    """By maker, for those that have a folder."""
    decisions: tuple[Decision, ...]

    def profiles_of(self, batch: Batch) -> dict[str, Profile]:
        return {maker: self.profiles.get(maker, Profile()) for maker in batch.makers}


def load_settings(session: Session) -> Settings:
    raw, snapshot = session.project.raw, session.inputs.snapshot
    profiles = {maker_of(composed(folder)): load_profile(raw / folder, snapshot) for folder in session.inputs.folders}
    return Settings(profiles, load_decisions(raw, snapshot))


def key_of(*content: object) -> str:
    return hashlib.sha256(ascii((code_fingerprint(), content)).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Read:
    """The documents, now that all of them are in the cache."""

    cache: Store
    entries: Mapping[Batch, Sequence[str]]
    """The keys of each batch's documents. There is at least one batch."""
    skipped: Sequence[Finding]
    anew: int

    def frames(self, batch: Batch) -> Frames:
        """The tables of `schema.STAGED`, document after document. The first batch tells of the skipped files."""
        skipped = self.skipped if batch == next(iter(self.entries)) else ()
        pieces = [*map(self.cache.load, self.entries[batch]), to_frames(STAGED, skipped)]
        return {name: pl.concat([piece.pop(name) for piece in pieces], rechunk=True) for name in STAGED}


class Readers:
    """The workers of one refresh. They can be set going before the step that takes their results has begun."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._cache = Store(session.project.state / "cache")
        self._pages = PageCache(session.project.state / "pages")
        self._failures = {source: source.fault for source in session.inputs.sources if source.fault}
        self._pool: Pool | None = None

    def start(self) -> None:
        # A failure here comes up again in `read`, where Dagster records it.
        with suppress(RollbookError):
            if not self._session.options.scheduler and self._dispatch and isinstance(self._pool, LocalProcesses):
                self._dispatch.fill()

    def read(self) -> Read:
        session, passed_over = self._session, set()
        if self._dispatch:
            session.report(Progress("Reading", 0, len(self._wanted)))
            for done, (source, outcome) in enumerate(self._dispatch.results(), 1):
                if not isinstance(outcome, Failed):
                    about = {"makers": outcome.makers, "has_figures": outcome.has_figures}
                    self._cache.put(self._key(source), outcome.tables, about)
                elif source.is_plainly_paperwork:
                    passed_over.add(source)
                else:
                    self._failures[source] = outcome.message
                session.report(Progress("Reading", done, len(self._wanted)))
            self.close()
        _refuse(self._failures, session.options)
        keys = {s: self._key(s) for s in self._orders if s not in self._failures and s not in passed_over}
        self._cache.keep_only(set(keys.values()))
        self._pages.keep_only({source.sha256 for source in session.inputs.sources})
        contents = {source: self._cache.about(key) for source, key in keys.items()}
        documents = [source for source in keys if contents[source]["has_figures"] or not source.may_be_paperwork]
        makers = {keys[source]: contents[source]["makers"] for source in documents}
        skipped = [_finding(s, self._failures[s]) for s in session.inputs.sources if s in self._failures]
        entries: dict[Batch, list[str]] = {}
        for own_makers, own_keys in _batches(makers, self._settings.profiles, self._cache):
            entries[Batch(key_of(own_makers, own_keys, [] if entries else skipped), own_makers)] = own_keys
        return Read(self._cache, entries, skipped, anew=len(self._wanted.keys() & documents))

    def close(self) -> None:
        if self._pool:
            self._pool.close()
            self._pool = None

    def _key(self, source: Source) -> str:
        return key_of(self._orders[source].key, source.ocr_models)

    @cached_property
    def _settings(self) -> Settings:
        return load_settings(self._session)

    @cached_property
    def _orders(self) -> dict[Source, Order]:
        raw, inputs = self._session.project.raw, self._session.inputs
        vocabulary = load_vocabulary(raw, inputs.snapshot)
        typed: dict[str, list[Transcription]] = {}
        for folder in inputs.folders:
            typed |= transcriptions_of(inputs, raw / folder, self._settings.profiles[maker_of(composed(folder))])
        # A document is not read again for the transcriptions of another.
        profiles = {maker: replace(profile, transcription=()) for maker, profile in self._settings.profiles.items()}
        return {
            s: Order(
                s.document_id, s.sha256, profiles[maker_of(s.document_id)], vocabulary, typed.get(s.document_id, ())
            )
            for s in inputs.sources
            if not s.fault
        }

    @cached_property
    def _wanted(self) -> dict[Source, Order]:
        full = self._session.options.full
        return {s: order for s, order in self._orders.items() if full or not self._cache.has(self._key(s))}

    @cached_property
    def _dispatch(self) -> Dispatch | None:
        """Opens the pool, if there is anything to read."""
        _refuse(self._failures, self._session.options)
        if not self._wanted:
            return None
        self._pool = _pool_for(self._wanted, self._session.options)
        return Dispatch(self._pool, self._wanted, self._pages.folder, self._report_pages)

    def _report_pages(self, done: int, total: int) -> None:
        self._session.report(Progress("Recognising", done, total, "page"))


def _batches(
    documents: Mapping[str, Sequence[str]], with_folder: Collection[str], cache: Store
) -> Iterator[tuple[tuple[str, ...], list[str]]]:
    """The makers and the cache keys of each batch. `documents` gives the makers of each key."""
    circles = _circles([*documents.values(), *([maker] for maker in with_folder)])
    keys: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for key, own in documents.items():
        keys[circles[own[0]]].append(key)
    makers: tuple[str, ...] = ()
    entries: list[str] = []
    filled, may_end = 0, False
    for circle in sorted(set(circles.values())):
        size = sum(map(cache.size, keys[circle]))
        if filled and ((may_end and filled >= LEAST_BATCH_BYTES) or filled + size > MOST_BATCH_BYTES):
            yield makers, entries
            makers, entries, filled = (), [], 0
        makers, entries, filled = makers + circle, entries + keys[circle], filled + size
        may_end = zlib.crc32(circle[0].encode()) % _BOUNDARY_ODDS == 0
    yield makers, entries


def _circles(documents: Sequence[Sequence[str]]) -> dict[str, tuple[str, ...]]:
    """Each maker with all that share a document with it, directly or through others."""
    circles: dict[str, tuple[str, ...]] = {}
    for makers in documents:
        joined = tuple(sorted({other for maker in makers for other in circles.get(maker, (maker,))}))
        circles |= dict.fromkeys(joined, joined)
    return circles


def _pool_for(sources: Collection[Source], options: Options) -> Pool:
    if options.scheduler:
        return Cluster(options.scheduler)
    if options.jobs:
        return LocalProcesses(options.jobs) if options.jobs > 1 else ThisProcess()
    most = min(usable_cores(), _MOST_JOBS)
    # These go to a worker however small they are, since a damaged one can crash the library that parses it.
    if any(source.has_pages for source in sources):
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
