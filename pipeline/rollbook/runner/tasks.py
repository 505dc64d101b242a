"""What a worker does. A task gets bytes and returns bytes, so a worker needs none of the project's files."""

import hashlib
import pickle
import zlib
from collections.abc import Callable
from dataclasses import dataclass

from rollbook.interpret import interpret
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Content
from rollbook.model.errors import RollbookError
from rollbook.project.profile import Profile
from rollbook.read import is_pdf, read_document
from rollbook.runner.cache import pack
from rollbook.runner.inputs import code_fingerprint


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


@dataclass(frozen=True)
class Failed:
    message: str


Outcome = Staged | Large | Pages | Failed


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


def read_whole(order: Order, data: bytes, most_pages: int | None) -> Staged | Large:
    if is_pdf(data) and most_pages:
        from rollbook.read.formats import pdf

        if (count := pdf.page_count(data, order.name)) > most_pages:
            return Large(count)
        return _stage(order, lambda: pdf.assemble(pdf.read_pages(data, order.name, range(count)), order.name))
    return _stage(order, lambda: read_document(data, order.name))


def read_range(order: Order, data: bytes, pages: range) -> Pages:
    from rollbook.read.formats import pdf

    return Pages(pages.start, zlib.compress(pickle.dumps(pdf.read_pages(data, order.name, pages)), 1))


def join_ranges(order: Order, ranges: list[Pages]) -> Staged:
    from rollbook.read.formats import pdf

    ordered = sorted(ranges, key=lambda pages: pages.first)
    pages = (page for part in ordered for page in pickle.loads(zlib.decompress(part.packed)))
    return _stage(order, lambda: pdf.assemble(list(pages), order.name))


def _stage(order: Order, read: Callable[[], Content]) -> Staged:
    """Pages and grids are held by nothing here, so each is freed as soon as the next form is made from it."""
    records = interpret(read(), order.document_id, order.sha256, order.profile, order.vocabulary).records
    return Staged(pack(records))
