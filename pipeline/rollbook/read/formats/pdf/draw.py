"""Draw the grids that were found on a picture of their page."""

from collections.abc import Iterable

import pypdfium2
from PIL import Image, ImageDraw

from rollbook.model.content import Grid
from rollbook.model.errors import RollbookError
from rollbook.read.formats.pdf.document import LOCK

_SCALE = 2.0
_MAX_PIXELS = 4000
_PLAIN, _MERGED, _DOUBTED = (0, 90, 220), (0, 150, 60), (230, 0, 0)


def draw_page(data: bytes, page_number: int, grids: Iterable[Grid]) -> Image.Image:
    """Cells are blue, merged cells green and doubted cells red. `page_number` counts from 1, as `Cell.page` does."""
    with LOCK, pypdfium2.PdfDocument(data) as document:
        if not 1 <= page_number <= len(document):
            raise RollbookError(f"There is no page {page_number}. Choose one from 1 to {len(document)}.")
        page = document[page_number - 1]
        scale = min(_SCALE, _MAX_PIXELS / max(page.get_size()))
        picture: Image.Image = page.render(scale=scale).to_pil().convert("RGB")
    pen = ImageDraw.Draw(picture, "RGBA")
    for cell in (cell for grid in grids for cell in grid.cells):
        if cell.page == page_number and cell.box:
            colour = _DOUBTED if cell.doubt else _MERGED if cell.row_span * cell.column_span > 1 else _PLAIN
            left, top, right, bottom = (scale * value for value in cell.box)
            box = left + 1, top + 1, max(right - 1, left + 1), max(bottom - 1, top + 1)
            pen.rectangle(box, fill=(*colour, 28), outline=colour)
    return picture
