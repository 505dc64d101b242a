"""Read a PDF's text layer into lines and grids.

`read_pdf` does it all. For a large file, call `page_count` once, `read_pages` for any ranges in any processes, and
`assemble` with all the pages: the result is the same.
"""

from collections.abc import Iterator

import pypdfium2.raw as pdfium

from rollbook.model.content import Content
from rollbook.model.page import Page
from rollbook.read.formats.pdf.document import Handle, crop_of, loaded, opened
from rollbook.read.formats.pdf.integrity import check_ends, check_streams
from rollbook.read.formats.pdf.strokes import read_drawing
from rollbook.read.formats.pdf.tags import read_tags
from rollbook.read.formats.pdf.words import read_words
from rollbook.read.layout import PageBlocks, assemble, lay_out

__all__ = ["assemble", "fetch_pages", "page_count", "read_pages", "read_pdf"]

# pdfium keeps all that it has parsed until the document is closed.
_PAGES_PER_OPENING = 100


def read_pdf(data: bytes, name: str) -> Content:
    """Raises `UnreadableFile`, with `name` in its message."""
    return assemble(read_pages(data, name, range(page_count(data, name))), name)


def page_count(data: bytes, name: str) -> int:
    """Also checks the whole file for damage, which `read_pages` does not do again."""
    check_ends(data, name)
    with opened(data, name) as document:
        check_streams(document, data, name)
        return int(pdfium.FPDF_GetPageCount(document))


def read_pages(data: bytes, name: str, pages: range) -> list[PageBlocks]:
    """`pages` counts from 0. The results can be pickled."""
    return [lay_out(page) for page in fetch_pages(data, name, pages)]


def fetch_pages(data: bytes, name: str, pages: range) -> Iterator[Page]:
    """The words and drawing of each page, one at a time. `pages` counts from 0."""
    for start in range(0, len(pages), _PAGES_PER_OPENING):
        with opened(data, name) as document:
            for index in pages[start : start + _PAGES_PER_OPENING]:
                with loaded(document, index, name) as handle:
                    page = _page(handle, index + 1, name)
                yield page


def _page(handle: Handle, number: int, name: str) -> Page:
    crop, tags = crop_of(handle), read_tags(handle)
    words = read_words(handle, crop, name, number, bool(tags))
    return Page(number, crop, words, read_drawing(handle), tags, pdfium.FPDFPage_GetRotation(handle) % 4)
