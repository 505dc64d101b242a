"""What a worker does. A task gets bytes and returns bytes, so a worker needs none of the project's files."""

import hashlib
import pickle
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from rollbook.interpret import interpret
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Content
from rollbook.model.errors import RollbookError
from rollbook.project.profile import Profile
from rollbook.read import is_paged, read_document
from rollbook.runner.cache import pack
from rollbook.runner.inputs import code_fingerprint

T = TypeVar("T")


@dataclass(frozen=True)
class Order:
    """All that reading a document takes, but its bytes."""

    document_id: str
    sha256: str
    profile: Profile
    vocabulary: Vocabulary

    @property
    def name(self) -> str:
        return f"raw/{self.document_id}"

    @property
    def key(self) -> str:
        """Of its entry in the cache."""
        content = (self.document_id, self.sha256, self.profile, self.vocabulary.fingerprint, code_fingerprint())
        return hashlib.sha256(repr(content).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Staged:
    entry: bytes
    """For the cache."""


@dataclass(frozen=True)
class Large:
    """A PDF that is better read in page ranges."""

    page_count: int


@dataclass(frozen=True)
class Pages:
    first: int
    packed: bytes
    pictured: Sequence[int] = ()
    """Those that need OCR, counted from 0."""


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
        return _stage(order, lambda: read_document(data, order.name))
    from rollbook.read.formats import scan

    count = scan.page_count(data, order.name)
    if most_pages and count > most_pages:
        return Large(count)
    pages = scan.read_pages(data, order.name, range(count))
    if pictured := scan.pages_to_recognise(data, order.name, pages):
        return Pages(0, _packed(pages), pictured)
    return _stage(order, lambda: scan.assemble_paged(data, order.name, _handed_over(pages)))


def read_range(order: Order, data: bytes, indexes: range) -> Pages:
    from rollbook.read.formats import scan

    pages = scan.read_pages(data, order.name, indexes)
    return Pages(indexes.start, _packed(pages), scan.pages_to_recognise(data, order.name, pages))


def scan_page(order: Order, data: bytes, index: int) -> Scanned | NoOcr:
    from rollbook.read.formats import scan

    try:
        return Scanned(index, scan.recognise_page(data, order.name, index))
    except scan.OcrUnavailable as error:
        return NoOcr(str(error))


def join_pages(order: Order, data: bytes, read: tuple[list[Pages], Mapping[int, bytes] | NoOcr]) -> Staged:
    from rollbook.read.formats import scan

    ranges, scanned = read

    def content() -> Content:
        ordered = sorted(ranges, key=lambda pages: pages.first)
        pages = [page for part in ordered for page in pickle.loads(zlib.decompress(part.packed))]
        if isinstance(scanned, NoOcr):
            pages = scan.without_ocr(pages, [index for part in ranges for index in part.pictured], scanned.reason)
        else:
            pages = scan.with_recognised(data, order.name, pages, scanned)
        return scan.assemble_paged(data, order.name, pages)

    return _stage(order, content)


def _packed(pages: object) -> bytes:
    return zlib.compress(pickle.dumps(pages), 1)


def _handed_over(pages: list[T]) -> list[T]:
    """Empties the caller's list, so that the pages are freed before they are interpreted."""
    taken = pages.copy()
    pages.clear()
    return taken


def _stage(order: Order, read: Callable[[], Content]) -> Staged:
    """Pages and grids are held by nothing here, so each is freed as soon as the next form is made from it."""
    records = interpret(read(), order.document_id, order.sha256, order.profile, order.vocabulary).records
    return Staged(pack(records))
