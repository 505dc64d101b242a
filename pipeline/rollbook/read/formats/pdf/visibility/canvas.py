"""Let pdfium paint a part of a page with only some of its objects, to see what they do to it."""

import ctypes
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from ctypes import c_int, c_void_p
from dataclasses import dataclass
from itertools import repeat
from math import ceil

import pypdfium2.raw as pdfium

from rollbook.model.content import Box
from rollbook.read.formats.pdf.clips import common
from rollbook.read.formats.pdf.document import Handle, bare, view_of
from rollbook.read.layout.geometry import View

WHITE, BLACK = 0xFFFFFFFF, 0xFF000000
_MOST_PIXELS = 1600
"""Along either side."""
_FINE = 2.0
"""Pixels a point, at which a hairline shows."""
_FAINT = 25
"""Of 255. A smaller change of colour is not noticed."""

_set_active = bare("FPDFPageObj_SetIsActive", c_int, c_void_p, c_int)


@dataclass(frozen=True, slots=True)
class Canvas:
    """Upright as a viewer shows the page. Four bytes a pixel: blue, green, red and alpha."""

    pixels: bytes
    width: int
    height: int
    view: View
    origin: tuple[float, float]
    scale: float

    def offsets(self, box: Box) -> list[int]:
        """Where the pixels of a box in frame 0 start, as far as the canvas has them."""
        left, top, right, bottom = self.view.shown(box, 0)
        columns = self._range(left - self.origin[0], right - self.origin[0], self.width)
        rows = self._range(top - self.origin[1], bottom - self.origin[1], self.height)
        return [4 * (row * self.width + column) for row in rows for column in columns]

    def _range(self, start: float, end: float, size: int) -> range:
        first, last = round(start * self.scale), round(end * self.scale)
        # A few dozen samples each way tell as much as all.
        return range(max(first, 0), min(max(last, first + 1), size), (last - first) // 48 + 1)


def painted(page: Handle, box: Box, scale: float, ground: int = WHITE) -> Canvas:
    view = view_of(page)
    left, top, right, bottom = view.shown(box, 0)
    scale = min(scale, _MOST_PIXELS / max(right - left, bottom - top, 1))
    width, height = max(ceil((right - left) * scale), 1), max(ceil((bottom - top) * scale), 1)
    buffer = ctypes.create_string_buffer(4 * width * height)
    # Without an alpha channel, pdfium blends with white paper in place of the ground.
    bitmap = pdfium.FPDFBitmap_CreateEx(width, height, pdfium.FPDFBitmap_BGRA, buffer, 4 * width)
    try:
        pdfium.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, ground)
        matrix = pdfium.FS_MATRIX(scale, 0, 0, scale, -left * scale, -top * scale)
        pdfium.FPDF_RenderPageBitmapWithMatrix(bitmap, page, matrix, pdfium.FS_RECTF(0, 0, width, height), 0)
    finally:
        pdfium.FPDFBitmap_Destroy(bitmap)
    return Canvas(buffer.raw, width, height, view, (left, top), scale)


def switch(items: Iterable[int], on: bool) -> None:
    """An object that is off is neither painted nor part of the page's text."""
    sum(map(_set_active, items, repeat(on)))


@contextmanager
def without(items: Sequence[int]) -> Iterator[None]:
    switch(items, False)
    try:
        yield
    finally:
        switch(items, True)


def share_painted(page: Handle, item: int, box: Box) -> float:
    """The share of a box that would look otherwise without an object."""
    whole = painted(page, box, _FINE)
    with without([item]):
        bare_of_it = painted(page, box, _FINE)
    pairs = zip(whole.pixels[1::4], bare_of_it.pixels[1::4], whole.pixels[2::4], bare_of_it.pixels[2::4], strict=True)
    return sum(abs(a - b) > _FAINT or abs(c - d) > _FAINT for a, b, c, d in pairs) / (whole.width * whole.height)


def share_inside(box: Box, outer: Box) -> float:
    left, top, right, bottom = common(box, outer)
    if right < left or bottom < top:
        return 0.0
    width, height = box[2] - box[0], box[3] - box[1]
    return ((right - left) / width if width else 1.0) * ((bottom - top) / height if height else 1.0)
