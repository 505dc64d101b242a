"""Read a PDF's text layer into lines and grids.

`read_pdf` does it all. For a large file, call `page_count` once, `read_pages` for any pages in any processes, and
`assemble` with all that were read: the result is the same. `read_again` gives a second reader's view of some pages.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import pypdfium2.raw as pdfium

from rollbook.model.content import Content, Line
from rollbook.model.page import UNMAPPED, Page
from rollbook.read import layout
from rollbook.read.formats.pdf.document import PAGES_PER_OPENING, Handle, damaged, opened
from rollbook.read.formats.pdf.integrity import check_ends, check_pages
from rollbook.read.formats.pdf.layers import with_layers
from rollbook.read.formats.pdf.visibility import visible_page
from rollbook.read.formats.pdf.words import NOT_MAPPED
from rollbook.read.layout import PageBlocks, lay_out
from rollbook.read.withheld import as_seen

__all__ = ["assemble", "fetch_pages", "page_count", "read_again", "read_pages", "read_pdf"]

MOST_SECOND_READINGS = 12
"""Pages of one document, or of one range of its pages, that pdfplumber reads in vain before it is asked no more."""

_STRAY_UNMAPPED = 0.05
"""The share of a page's words that may hold a glyph without a character, as symbols do, with no second reading."""
_IN_PLAIN_VIEW = {"slanted text", "outside the page"}


def read_pdf(data: bytes, name: str) -> Content:
    """Raises `UnreadableFile`, with `name` in its message."""
    return assemble(read_pages(data, name, range(page_count(data, name))), name)


def page_count(data: bytes, name: str) -> int:
    """Also checks the whole file for damage, which `read_pages` does not do again."""
    check_ends(data, name)
    with opened(data, name) as document:
        check_pages(data, name, bool(pdfium.FPDF_DocumentHasValidCrossReferenceTable(document)))
        return int(pdfium.FPDF_GetPageCount(document))


def read_pages(data: bytes, name: str, pages: Sequence[int]) -> list[PageBlocks]:
    """`pages` counts from 0. The results can be pickled."""
    return [lay_out(page) for page in fetch_pages(data, name, pages)]


def assemble(pages: Sequence[PageBlocks], name: str, format: str = "pdf") -> Content:
    return as_seen(layout.assemble(pages, name, format))


def fetch_pages(data: bytes, name: str, pages: Sequence[int]) -> Iterator[Page]:
    """The words and drawing of each page, one at a time. `pages` counts from 0."""
    reader, in_vain = _SecondReader(data), 0
    for index, page in zip(pages, _first_reading(data, name, pages), strict=True):
        if page is None or (in_vain < MOST_SECOND_READINGS and _is_unmapped(page) and _hides_nothing(page)):
            second = reader.page(index + 1, page)
            if second and (page is None or _unmapped(second) < _unmapped(page)):
                page = second
            else:
                in_vain += 1
        if page is None:
            raise damaged(name, f"page {index + 1} cannot be loaded")
        yield page


def read_again(data: bytes, name: str, numbers: Collection[int]) -> dict[int, PageBlocks]:
    """The first few of these pages, counted from 1, as pdfplumber reads them.

    A page is left out where both readers find the same words or cells. A doubt that rests on those is no
    reader's fault, and must not be lost to a difference in rounding.
    """
    indexes = [number - 1 for number in sorted(numbers)[:MOST_SECOND_READINGS]]
    reader, found = _SecondReader(data), {}
    for first in _first_reading(data, name, indexes):
        second = reader.page(first.number, first) if first and _hides_nothing(first) else None
        if first and second and _texts(second) != _texts(first) and _unmapped(second) <= _unmapped(first):
            blocks = lay_out(second)
            if _cells(blocks) != _cells(lay_out(first)):
                found[first.number] = blocks
    return found


def _first_reading(data: bytes, name: str, pages: Sequence[int]) -> Iterator[Page | None]:
    """None for a page that pdfium cannot load."""
    data, is_off = with_layers(data)
    for start in range(0, len(pages), PAGES_PER_OPENING):
        with opened(data, name) as document:
            for index in pages[start : start + PAGES_PER_OPENING]:
                handle: Handle = pdfium.FPDF_LoadPage(document, index)
                try:
                    page = visible_page(handle, index + 1, name, is_off) if handle else None
                finally:
                    pdfium.FPDF_ClosePage(handle)
                yield page


class _SecondReader:
    """Imports pdfplumber and opens the file only when it is asked for a page."""

    def __init__(self, data: bytes) -> None:
        self._data = data

    @cached_property
    def _read(self) -> Callable[[int], Page | None]:
        from rollbook.read.formats.pdf.plumber import Plumber

        return Plumber(self._data).page

    def page(self, number: int, first: Page | None) -> Page | None:
        second = self._read(number)
        if second and first:
            return replace(second, pictures=first.pictures)
        for word in (word for words in second.words.values() for word in words) if second else ():
            word.doubt = word.doubt or "the page is damaged, so what shows on it could not be checked"
        return second


def _hides_nothing(page: Page) -> bool:
    """Whether the page needs none of the judgements that only the first reader makes."""
    judged = any(word.struck or word.doubt not in (None, NOT_MAPPED) for words in page.words.values() for word in words)
    return not judged and not page.notices and all(aside.reason in _IN_PLAIN_VIEW for aside in page.set_aside)


def _unmapped(page: Page) -> float:
    """The share of its words with a glyph that has no character; all, where it has no words."""
    marks = [UNMAPPED in word.text for words in page.words.values() for word in words]
    return sum(marks) / len(marks) if marks else 1.0


def _is_unmapped(page: Page) -> bool:
    return bool(page.words) and _unmapped(page) > _STRAY_UNMAPPED


def _cells(page: PageBlocks) -> list[tuple[int, int, str]]:
    grids = [block.grid for block in page.blocks if not isinstance(block, Line)]
    return [(cell.row, cell.column, cell.text) for grid in grids for cell in grid.cells]


def _texts(page: Page) -> list[str]:
    return sorted(word.text for words in page.words.values() for word in words)
