"""A cheap look at pages: their plain text, with no position and no table. It is enough to tell their product."""

import ctypes
from collections.abc import Sequence

import pypdfium2.raw as pdfium

from rollbook.read.characters import plain_characters
from rollbook.read.formats.pdf.document import MAX_GLYPHS_PER_PAGE, PAGES_PER_OPENING, Handle, opened


def glance(data: bytes, name: str, pages: Sequence[int]) -> list[str]:
    """The text of each page, in the order of printing; empty where pdfium finds none. `pages` counts from 0."""
    texts: list[str] = []
    for start in range(0, len(pages), PAGES_PER_OPENING):
        with opened(data, name) as document:
            texts += [_text(document, index) for index in pages[start : start + PAGES_PER_OPENING]]
    return texts


def _text(document: Handle, index: int) -> str:
    page = pdfium.FPDF_LoadPage(document, index)
    if not page:
        return ""
    text_page = pdfium.FPDFText_LoadPage(page)
    try:
        count = min(max(pdfium.FPDFText_CountChars(text_page), 0), MAX_GLYPHS_PER_PAGE)
        buffer = (ctypes.c_ushort * (2 * count + 1))()
        length = pdfium.FPDFText_GetText(text_page, 0, count, buffer)
    finally:
        pdfium.FPDFText_ClosePage(text_page)
        pdfium.FPDF_ClosePage(page)
    text = ctypes.string_at(buffer, 2 * max(length - 1, 0)).decode("utf-16-le", "replace").replace("\r\n", "\n")
    return text if text.isascii() else plain_characters(text)
