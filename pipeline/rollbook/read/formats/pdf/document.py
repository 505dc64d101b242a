"""Open a PDF with pdfium, or say why it cannot be opened."""

import ctypes
import threading
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pypdfium2.raw as pdfium

from rollbook.model.content import Box
from rollbook.model.errors import UnreadableFile
from rollbook.read.layout.geometry import View

MAX_BYTES = 2_000_000_000
MAX_PAGES = 20_000
MAX_GLYPHS_PER_PAGE = 200_000
PAGES_PER_OPENING = 100
"""pdfium keeps all that it has parsed until the document is closed."""

# pdfium is not thread-safe, and a cluster's workers run their tasks in threads.
LOCK = threading.RLock()

Handle = Any
"""A pointer to something that pdfium owns."""


def bare(name: str, result: Any, *arguments: Any) -> Callable[..., Any]:
    """A pdfium function that takes plain addresses and keeps the interpreter lock, which halves the cost of a call."""
    return ctypes.PYFUNCTYPE(result, *arguments)(address(getattr(pdfium, name)))


def address(handle: Handle) -> int:
    return ctypes.cast(handle, ctypes.c_void_p).value or 0


def records(function: Callable[..., Any], objects: Sequence[int], kind: str) -> "array[Any]":
    """Let a function that has four results write those of every object straight into an array of 4-byte items."""
    values = array(kind, bytes(16 * len(objects)))
    start = values.buffer_info()[0]
    sum(map(function, objects, *(range(start + offset, start + 16 * len(objects), 16) for offset in (0, 4, 8, 12))))
    return values


def damaged(name: str, cause: str) -> UnreadableFile:
    return UnreadableFile(f"{name}: the PDF is damaged ({cause}). Download or copy it again.")


def too_large(name: str, cause: str) -> UnreadableFile:
    return UnreadableFile(f"{name}: {cause}. Save the pages that hold the tables as a PDF of their own.")


@contextmanager
def opened(data: bytes, name: str) -> Iterator[Handle]:
    """The document, for as long as the block runs."""
    if len(data) > MAX_BYTES:
        raise too_large(name, f"the PDF has {len(data):,} bytes, and the limit is {MAX_BYTES:,}")
    with LOCK:
        document = pdfium.FPDF_LoadMemDocument64(data, len(data), None)
        if not document:
            if pdfium.FPDF_GetLastError() in (pdfium.FPDF_ERR_PASSWORD, pdfium.FPDF_ERR_SECURITY):
                raise UnreadableFile(
                    f"{name}: the PDF is encrypted and needs a password. Open it with the password and save a copy "
                    "without one."
                )
            raise damaged(name, "its structure cannot be read")
        try:
            count = pdfium.FPDF_GetPageCount(document)
            if count > MAX_PAGES:
                raise too_large(name, f"the PDF has {count:,} pages, and the limit is {MAX_PAGES:,}")
            if count < 1:
                raise damaged(name, "it has no pages")
            yield document
        finally:
            pdfium.FPDF_CloseDocument(document)


@contextmanager
def loaded(document: Handle, index: int, name: str) -> Iterator[Handle]:
    """One page, for as long as the block runs."""
    page = pdfium.FPDF_LoadPage(document, index)
    if not page:
        raise damaged(name, f"page {index + 1} cannot be loaded")
    try:
        yield page
    finally:
        pdfium.FPDF_ClosePage(page)


def view_of(page: Handle) -> View:
    return View(crop_of(page), pdfium.FPDFPage_GetRotation(page) % 4)


def crop_of(page: Handle) -> Box:
    """The visible part of the page, in frame 0."""
    box = pdfium.FS_RECTF()
    pdfium.FPDF_GetPageBoundingBox(page, box)
    return box.left, -box.top, box.right, -box.bottom
