"""Pictures of pages, which pdfplumber draws, plain or with the grids that were found."""

from collections.abc import Iterable
from io import BytesIO
from typing import Any

import pdfplumber
from PIL import Image, ImageDraw

from rollbook.model.content import Grid
from rollbook.model.errors import RollbookError
from rollbook.read.formats.pdf.document import LOCK

_SCALE = 2.0
"""Pixels a point."""
_MAX_PIXELS = 4000
_PLAIN, _MERGED, _DOUBTED = (0, 90, 220), (0, 150, 60), (230, 0, 0)


def draw_page(data: bytes, page_number: int, grids: Iterable[Grid]) -> Image.Image:
    """Cells are blue, merged cells green and doubted cells red. `page_number` counts from 1, as `Cell.page` does."""
    picture, scale = page_picture(data, page_number)
    for cell in (cell for grid in grids for cell in grid.cells):
        if cell.page == page_number and cell.box:
            colour = _DOUBTED if cell.doubt else _MERGED if cell.row_span * cell.column_span > 1 else _PLAIN
            left, top, right, bottom = (scale * edge for edge in cell.box)
            frame = left + 1, top + 1, max(right - 1, left + 1), max(bottom - 1, top + 1)
            ImageDraw.Draw(picture, "RGBA").rectangle(frame, fill=(*colour, 28), outline=colour)
    return picture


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
