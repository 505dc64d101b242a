"""Several printed rows in one row of cells, as where a table has a rule only under every third."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from statistics import mode

from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import is_dash, is_numeric
from rollbook.interpret.tables.table import joined, mostly
from rollbook.model.content import Cell, Grid

_FEWEST_COLUMNS = 3
"""So many cells with a figure on each line make rows. Fewer may be sizes with their tolerances."""
_PAIR = 2
"""Without designations, so many lines may be two limits, or millimetres and inches."""
_UNEVEN = "several rows stand in its row, and its cell has not a line for each"


def with_rows_unstacked(grid: Grid) -> Grid:
    rows = {number: list(cells) for number, cells in groupby(grid.cells, key=lambda cell: cell.row)}
    depths = [_depth(rows.get(n, ())) for n in range(max(cell.row + cell.row_span for cell in grid.cells))]
    if max(depths) == 1:
        return grid
    tops = [0, *accumulate(depths)]
    cells = []
    for cell in grid.cells:
        top, lines, depth = tops[cell.row], cell.text.split("\n"), depths[cell.row]
        if depth > 1 and len(lines) == depth and cell.row_span == 1:
            cells += [replace(cell, row=top + n, text=text) for n, text in enumerate(lines)]
        else:
            doubt = joined(cell.doubt, _UNEVEN if depth > 1 else None)
            cells.append(replace(cell, row=top, row_span=tops[cell.row + cell.row_span] - top, doubt=doubt))
    return replace(grid, cells=tuple(sorted(cells, key=lambda cell: (cell.row, cell.column))))


def _depth(row: Sequence[Cell]) -> int:
    """How many printed rows it holds."""
    stacks = [cell.text.split("\n") for cell in row if "\n" in cell.text]
    figures = [lines for lines in stacks if all(is_numeric(text) or is_dash(text) for text in lines)]
    if len(figures) < _FEWEST_COLUMNS:
        return 1
    depth = mode(map(len, figures))
    named = any(len(lines) == depth and all(map(parse_designations, lines)) for lines in stacks)
    even = [cell.text.count("\n") + 1 == depth for cell in row]
    return depth if named or (depth > _PAIR and mostly(even)) else 1
