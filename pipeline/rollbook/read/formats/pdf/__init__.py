"""Read a PDF's text layer into lines and grids.

`read_pdf` does it all. For a large file, call `page_count` once, `read_pages` for any ranges in any processes, and
`assemble` with all the pages: the result is the same.
"""

import pypdfium2.raw as pdfium

from rollbook.model.content import Content
from rollbook.read.formats.pdf.document import loaded, opened
from rollbook.read.formats.pdf.integrity import check_ends, check_streams
from rollbook.read.layout.assembly import assemble
from rollbook.read.layout.page import Page, read_page

__all__ = ["Page", "assemble", "page_count", "read_pages", "read_pdf"]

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


def read_pages(data: bytes, name: str, pages: range) -> list[Page]:
    """`pages` counts from 0. The results can be pickled."""
    found = []
    for start in range(0, len(pages), _PAGES_PER_OPENING):
        with opened(data, name) as document:
            for index in pages[start : start + _PAGES_PER_OPENING]:
                with loaded(document, index, name) as page:
                    found.append(read_page(page, index + 1, name))
    return found
