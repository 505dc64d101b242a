"""What a worker does. A task gets bytes and returns bytes, so a worker needs none of the project's files."""

import hashlib
import pickle
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rollbook.interpret import interpret
from rollbook.interpret.scope import COVER
from rollbook.interpret.scope.skim import Skim, skim
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Content
from rollbook.model.errors import RollbookError
from rollbook.model.schema import STAGED
from rollbook.model.schema.sources import Observation, SourceTable
from rollbook.project.profile import Profile
from rollbook.project.transcriptions import Transcription
from rollbook.read import is_paged, is_pdf, read_document
from rollbook.runner.inputs import code_fingerprint
from rollbook.runner.workers.rereading import with_second_reading

if TYPE_CHECKING:
    from rollbook.read.layout import PageBlocks

_PIECE_ROWS = 20_000
"""A frame is built in pieces, since building one takes several times the memory that it keeps."""


@dataclass(frozen=True)
class Order:
    """All that reading a document takes, but its bytes."""

    document_id: str
    sha256: str
    profile: Profile
    vocabulary: Vocabulary
    transcriptions: Sequence[Transcription] = ()

    @property
    def name(self) -> str:
        return f"raw/{self.document_id}"

    @property
    def key(self) -> str:
        """Of its entry in the cache."""
        content = (self.document_id, self.sha256, self.profile, self.vocabulary.fingerprint, code_fingerprint())
        return hashlib.sha256(repr((content, self.transcriptions)).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Staged:
    tables: dict[str, bytes]
    """The document's staging rows, as the store keeps them."""
    makers: list[str]
    """Its folder's, and those of a distributor's list."""
    has_figures: bool
    """Whether anything was read from it, or it has a table that was not understood."""


@dataclass(frozen=True)
class Large:
    """A PDF that is better read in page ranges."""

    skim: Skim


@dataclass(frozen=True)
class Pages:
    first: int
    packed: bytes
    pictured: Sequence[int] = ()
    """Those that need OCR, counted from 0."""
    skim: Skim | None = None
    """Where these are all the pages that are to be read."""


@dataclass(frozen=True)
class Scanned:
    """What OCR found on one page."""

    index: int
    packed: bytes


@dataclass(frozen=True)
class NoOcr:
    reason: str


@dataclass(frozen=True)
class Failed:
    message: str


Outcome = Staged | Large | Pages | Scanned | NoOcr | Failed


def attempt(task: Callable[..., Outcome], order: Order, *arguments: object) -> Outcome:
    """Whatever goes wrong in reading one file is that file's failure."""
    try:
        return task(order, *arguments)
    except RollbookError as error:
        return Failed(str(error))
    except MemoryError:
        return Failed(f"{order.name}: reading it ran out of memory. Try fewer --jobs, or split the file.")
    except Exception as error:
        return Failed(
            f"{order.name}: reading it failed unexpectedly ({type(error).__name__}: {error}). "
            "This is a fault in rollbook; report it with the file."
        )


def read_whole(order: Order, data: bytes, most_pages: int | None) -> Staged | Large | Pages:
    """Pages come back only where some of them need OCR."""
    if not is_paged(data):
        return _staged(_records(order, read_document(data, order.name)))
    from rollbook.read.formats import scan

    chosen = _skimmed(order, data)
    if most_pages and len(chosen.to_read) > most_pages:
        return Large(chosen)
    first = [scan.read_pages(data, order.name, chosen.to_read)]
    if pictured := scan.pages_to_recognise(data, order.name, first[0]):
        return Pages(0, _packed(first[0]), pictured, chosen)
    # Handed over, so that they are freed before they are interpreted. A second reading is too rare to keep them for.
    return _stage(
        order, data, chosen, lambda: first.pop() if first else scan.read_pages(data, order.name, chosen.to_read)
    )


def read_range(order: Order, data: bytes, indexes: Sequence[int]) -> Pages:
    from rollbook.read.formats import scan

    pages = scan.read_pages(data, order.name, indexes)
    return Pages(indexes[0], _packed(pages), scan.pages_to_recognise(data, order.name, pages))


def scan_page(order: Order, data: bytes, index: int) -> Scanned | NoOcr:
    from rollbook.read.formats import scan

    try:
        return Scanned(index, scan.recognise_page(data, order.name, index))
    except scan.OcrUnavailable as error:
        return NoOcr(str(error))


def join_pages(order: Order, data: bytes, read: tuple[Skim, list[Pages], Mapping[int, bytes] | NoOcr]) -> Staged:
    from rollbook.read.formats import scan

    chosen, ranges, scanned = read

    def load() -> list["PageBlocks"]:
        ordered = sorted(ranges, key=lambda pages: pages.first)
        pages = [page for part in ordered for page in pickle.loads(zlib.decompress(part.packed))]
        if isinstance(scanned, NoOcr):
            return scan.without_ocr(pages, [index for part in ranges for index in part.pictured], scanned.reason)
        return scan.with_recognised(data, order.name, pages, scanned)

    return _stage(order, data, chosen, load)


def _packed(pages: object) -> bytes:
    return zlib.compress(pickle.dumps(pages), 1)


def _skimmed(order: Order, data: bytes) -> Skim:
    from rollbook.read.formats import scan
    from rollbook.read.formats.pdf.glance import glance

    pages = range(scan.page_count(data, order.name))
    if len(pages) <= 2 * COVER or not is_pdf(data):
        return Skim(tuple(pages))
    chosen = skim(glance(data, order.name, pages), order.document_id, order.profile, order.vocabulary)
    typed = {index for index in pages if any(t.entry.covers(index + 1, None) for t in order.transcriptions)}
    skipped = {page: product for page, product in chosen.skipped.items() if page - 1 not in typed}
    return Skim(tuple(sorted({*chosen.to_read, *typed})), skipped)


def _stage(order: Order, data: bytes, chosen: Skim, load: Callable[[], list["PageBlocks"]]) -> Staged:
    """Pages and grids are held by nothing here, so each is freed as soon as the next form is made from it."""
    from rollbook.read.formats import scan

    def content(replaced: Mapping[int, "PageBlocks"]) -> Content:
        return scan.assemble_paged(data, order.name, [replaced.get(page.number, page) for page in load()])

    def records(replaced: Mapping[int, "PageBlocks"]) -> list[object]:
        return _records(order, content(replaced), chosen)

    return _staged(with_second_reading(records({}), data, order.name, records))


def _staged(records: list[object]) -> Staged:
    """polars is imported only now, when the memory of the grids is free again."""
    import polars as pl

    from rollbook.model.schema.frames import to_frame
    from rollbook.runner.store import parquet

    tables = {}
    for name, table in STAGED.items():
        rows = [record for record in records if type(record) is table.record]
        pieces = (to_frame(name, rows[start : start + _PIECE_ROWS]) for start in range(0, len(rows) + 1, _PIECE_ROWS))
        tables[name] = parquet(pl.concat(pieces))
    makers = {maker for record in records if (maker := getattr(record, "maker", None))}
    figures = (isinstance(r, Observation) or (isinstance(r, SourceTable) and r.status == "unread") for r in records)
    return Staged(tables, sorted(makers), any(figures))


def _records(order: Order, content: Content, chosen: Skim | None = None) -> list[object]:
    return interpret(
        content, order.document_id, order.sha256, order.profile, order.vocabulary, chosen, order.transcriptions
    ).records
