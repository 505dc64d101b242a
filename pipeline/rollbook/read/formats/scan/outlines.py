"""Find text that is drawn as outlines on a page that also has real text."""

from collections import defaultdict

from rollbook.model.content import Box, Picture
from rollbook.model.page import Page
from rollbook.read.layout.geometry import View, turn, union

LABEL = "text drawn as outlines"
_LOWEST, _TALLEST = 3.0, 16.0
"""In points, of a glyph or a word in a table."""
_FEWEST_ROWS, _FEWEST_IN_ROW = 4, 6
"""A drawing's labels are often outlines too, but few of them share a baseline."""


def outlined_tables(page: Page) -> list[Picture]:
    """The area in which small curved shapes stand in rows, as glyphs do."""
    if len(page.drawing.curves) < _FEWEST_ROWS * _FEWEST_IN_ROW:
        return []
    rows: dict[int, list[Box]] = defaultdict(list)
    for box in (turn(curve, page.rotation) for curve in page.drawing.curves):
        if _LOWEST < box[3] - box[1] < _TALLEST:
            rows[round(box[3])].append(box)
    full = [union(row) for row in rows.values() if _is_lettering(row)]
    if len(full) < _FEWEST_ROWS:
        return []
    shown = View(page.crop, page.rotation).shown(union(full), page.rotation)
    return [Picture(LABEL, page=page.number, box=shown, tabular=True)]


def _is_lettering(row: list[Box]) -> bool:
    """The marks of an availability table, and the balls in a drawing, are all of one or two widths."""
    return len(row) >= _FEWEST_IN_ROW and len({round(right - left, 1) for left, _, right, _ in row}) > 2
