"""Draw an area of a PDF's page for OCR, at the resolution that the file really holds."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import pypdfium2
import pypdfium2.raw as pdfium

from rollbook.model.content import Box
from rollbook.model.page import UNMAPPED, Page
from rollbook.read.formats.pdf.document import LOCK, loaded, opened
from rollbook.read.layout.geometry import View, area, overlap, turn

if TYPE_CHECKING:
    from rollbook.read.formats.scan.image.raster import Raster

_USUAL, _COARSEST, _FINEST = 300 / 72, 150 / 72, 400 / 72
"""In pixels to the point: for outlines, and the range in which a scan is drawn pixel for pixel."""
_OUTLINES = 20
"""With so many curves in an area, a picture there is only the ground behind outlined text."""
_LOGO = 0.2
"""Beside text that must be drawn, pictures that cover less of an area say nothing about its resolution."""


def is_blank(data: bytes, name: str, index: int) -> bool:
    with opened(data, name) as document, loaded(document, index, name) as page:
        return not pdfium.FPDFPage_CountObjects(page)


def rendered(data: bytes, name: str, page: Page, shown: Box, known: Sequence[Box]) -> "Raster":
    """`known` are the boxes of words that the text layer gives. They are wiped, so that none is read twice."""
    import numpy as np

    from rollbook.read.formats.scan.image.raster import MAX_PIXELS, Raster

    left, top, right, bottom = shown
    view = View(page.crop, page.rotation)
    curves = sum(overlap(view.shown(curve, 0), shown) for curve in page.drawing.curves)
    has_text = any(UNMAPPED in word.text for words in page.words.values() for word in words)
    least = _LOGO * area(shown) if has_text else 0.0
    with LOCK, pypdfium2.PdfDocument(data) as document:
        drawn = document[page.number - 1]
        held = (curves < _OUTLINES and _resolution(drawn, view, shown, least)) or _USUAL
        scale = min(held if held >= _COARSEST else 2 * held, _FINEST, math.sqrt(MAX_PIXELS / area(shown)))
        size = [max(round(side * scale), 1) for side in (right - left, bottom - top)]
        bitmap = pypdfium2.PdfBitmap.new_native(*size, pdfium.FPDFBitmap_Gray)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, *size)
        place = [round(length * scale) for length in (-left, -top, *drawn.get_size())]
        pdfium.FPDF_RenderPageBitmap(bitmap, drawn, *place, 0, pdfium.FPDF_ANNOT | pdfium.FPDF_GRAYSCALE)
        grey = np.array(bitmap.to_numpy(), np.uint8).reshape(size[::-1])
    for box in known:
        x0, y0, x1, y1 = (max(round((edge - shown[n % 2]) * scale), 0) for n, edge in enumerate(box))
        if (word := grey[y0:y1, max(x0 - 1, 0) : x1 + 1]).size:
            word[:] = np.median(word)
    x, y, _, _ = turn(page.crop, page.rotation)
    return Raster(grey, scale, (x + left, y + top), page.rotation, min(held / scale, 1.0))


def _resolution(page: pypdfium2.PdfPage, view: View, shown: Box, least: float) -> float | None:
    """The finest among the area's pictures. A scan may come in strips, or as a sharp mask over a coarse ground."""
    found: list[tuple[float, float]] = []
    for picture in page.get_objects([pdfium.FPDF_PAGEOBJ_IMAGE]):
        matrix, form = picture.get_matrix(), picture.container
        while form is not None:
            matrix, form = matrix.multiply(form.get_matrix()), form.container
        left, bottom, right, top = matrix.on_rect(0, 0, 1, 1)
        size = abs(matrix.a * matrix.d - matrix.b * matrix.c)
        if size and overlap(view.shown((left, -top, right, -bottom), 0), shown):
            found.append((size, math.sqrt(math.prod(picture.get_px_size()) / size)))
    if sum(size for size, _ in found) <= least:
        return None
    largest = max(size for size, _ in found)
    return max(resolution for size, resolution in found if size > _LOGO * largest)
