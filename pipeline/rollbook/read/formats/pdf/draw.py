"""Pictures of pages, which pdfplumber draws: with the grids that were found, or cropped to one marked cell."""

from collections.abc import Iterable
from io import BytesIO
from typing import Any

import pdfplumber
from PIL import Image, ImageDraw

from rollbook.model.content import Box, Grid
from rollbook.model.errors import RollbookError
from rollbook.read.formats.pdf.document import LOCK

_SCALE = 2.0
"""Pixels a point."""
_MAX_PIXELS = 4000
_PLAIN, _MERGED, _DOUBTED = (0, 90, 220), (0, 150, 60), (230, 0, 0)
_ABOVE, _BELOW, _BESIDE = 110.0, 50.0, 520.0
"""In points, how much of the page a crop shows around its cell: most of its row, and the rows next to it."""


def draw_page(data: bytes, page_number: int, grids: Iterable[Grid]) -> Image.Image:
    """Cells are blue, merged cells green and doubted cells red. `page_number` counts from 1, as `Cell.page` does."""
    picture, scale = page_picture(data, page_number)
    for cell in (cell for grid in grids for cell in grid.cells):
        if cell.page == page_number and cell.box:
            colour = _DOUBTED if cell.doubt else _MERGED if cell.row_span * cell.column_span > 1 else _PLAIN
            _mark(picture, scale, cell.box, colour, 1)
    return picture


def marked_png(picture: Image.Image, scale: float, box: Box) -> bytes:
    """The surroundings of a cell, with its `Cell.box` marked. The picture of its page has `scale` pixels a point."""
    picture = picture.convert("RGB")
    _mark(picture, scale, box, _DOUBTED, 3)
    left, top = max(scale * (box[0] - _BESIDE), 0), max(scale * (box[1] - _ABOVE), 0)
    right, bottom = min(scale * (box[2] + _BESIDE), picture.width), min(scale * (box[3] + _BELOW), picture.height)
    file = BytesIO()
    (picture.crop((left, top, right, bottom)) if left < right and top < bottom else picture).save(file, "PNG")
    return file.getvalue()


def page_picture(data: bytes, page_number: int) -> tuple[Image.Image, float]:
    """The page as a viewer shows it, and its pixels a point."""
    try:
        # pdfplumber paints with pdfium.
        with LOCK, pdfplumber.open(BytesIO(data), pages=[page_number]) as document:
            if not document.pages:
                raise RollbookError(f"The PDF has no page {page_number}. Refresh, if the file has changed.")
            page: Any = document.pages[0]
            scale = min(_SCALE, _MAX_PIXELS / max(page.width, page.height, 1))
            return page.to_image(resolution=72 * scale, antialias=True).original.convert("RGB"), scale
    except RollbookError:
        raise
    except Exception as error:  # pdfminer raises whatever its parser runs into.
        raise RollbookError(f"Page {page_number} cannot be drawn. Save the PDF again from a viewer.") from error


def _mark(picture: Image.Image, scale: float, box: Box, colour: tuple[int, int, int], width: int) -> None:
    left, top, right, bottom = (scale * value for value in box)
    inset = 2 - width
    frame = left + inset, top + inset, max(right - inset, left + inset), max(bottom - inset, top + inset)
    ImageDraw.Draw(picture, "RGBA").rectangle(frame, fill=(*colour, 28), outline=colour, width=width)
