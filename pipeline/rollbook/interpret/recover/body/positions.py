"""Columns from the places of the cells, in text that keeps the layout of its page."""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from rollbook.interpret.recover.budget import MOST_COLUMNS
from rollbook.interpret.recover.draft import slots_of
from rollbook.interpret.recover.words import centre_of, count_figures, size_in, spells_bore
from rollbook.interpret.tables.table import Row, Slot
from rollbook.model.content import Cell

_OFF_CENTRE = 0.4
"""How far a cell may stand from the middle of its column, as a share of the way to the next."""

Placed = dict[int, Cell]


def rows_by_position(lines: Sequence[Sequence[Cell]]) -> tuple[list[Row], list[float]] | None:
    """The rows, and the middle of each column. None unless every cell has its place beyond doubt."""
    width = max(map(len, lines))
    if width > MOST_COLUMNS or any(cell.offset is None for line in lines for cell in line):
        return None
    placed = _by_overlap(lines) or _by_full_lines(lines, width)
    if not placed:
        return None
    columns = range(max(map(max, placed)) + 1)
    centres = [median(centre_of(row[n]) for row in placed if n in row) for n in columns]
    return [_row(row, len(columns)) for row in _with_merged_cells_raised(placed)], centres


def _row(placed: Placed, width: int) -> Row:
    slots: dict[int, Slot] = dict(zip(placed, slots_of(list(placed.values())), strict=True))
    return tuple(map(slots.get, range(width)))


def _by_overlap(lines: Sequence[Sequence[Cell]]) -> list[Placed] | None:
    """Cells that overlap from line to line are a column."""
    starts: list[int] = []
    reach = -1
    for start, end in sorted((cell.offset or 0, (cell.offset or 0) + len(cell.text)) for ln in lines for cell in ln):
        starts += [start] if start >= reach else []
        reach = max(reach, end)
    placed = [{bisect(starts, cell.offset or 0) - 1: cell for cell in line} for line in lines]
    if any(len(row) < len(line) for row, line in zip(placed, lines, strict=True)):
        return None
    # Short cells that miss each other make two columns of one, which no line fills both.
    split = any(not any(a in row and b in row for row in placed) for a, b in pairwise(range(len(starts))))
    return None if split else placed


def _by_full_lines(lines: Sequence[Sequence[Cell]], width: int) -> list[Placed] | None:
    """Lines with a cell for every column go by order, and the others by the nearest such line."""
    full = [n for n, line in enumerate(lines) if len(line) == width]
    placed = []
    for index, line in enumerate(lines):
        at = bisect(full, index)
        models = sorted(full[max(at - 1, 0) : at + 1], key=lambda n: abs(n - index))
        row = next(filter(None, (_under(line, list(map(centre_of, lines[n]))) for n in models)), None)
        if not row:
            return None
        placed.append(row)
    return placed


def _under(line: Sequence[Cell], centres: Sequence[float]) -> Placed | None:
    row: Placed = {}
    for cell in line:
        ways = sorted((abs(centre - centre_of(cell)), n) for n, centre in enumerate(centres))
        (near, column), next_near = ways[0], ways[1][0] if ways[1:] else math.inf
        if column in row or near > _OFF_CENTRE * (near + next_near):
            return None
        row[column] = cell
    return row


def _with_merged_cells_raised(lines: Sequence[Placed]) -> list[Placed]:
    """A cell merged over an even number of rows is set on a line between them. It goes to the row above that line.

    That is done where both rows are variants of one size, which share it. Any other such line stays a row.
    """
    rows: list[Placed] = []
    for index, line in enumerate(lines):
        above, below = _size(rows[-1]) if rows else "", "".join(map(_size, lines[index + 1 : index + 2]))
        if not _size(line) and above and not rows[-1].keys() & line.keys() and _is_shared(line, rows[-1], above, below):
            rows[-1] = rows[-1] | line
        else:
            rows.append(line)
    return rows


def _is_shared(line: Placed, row: Placed, above: str, below: str) -> bool:
    if above == below:
        return True
    # The figures of a designation whose cell has wrapped, or which heads its row.
    own = count_figures(line.values()) > 2 and any(spells_bore(above, cell.text) for cell in line.values())
    return own and not count_figures(row.values())


def _size(row: Placed) -> str:
    return next(filter(None, map(size_in, row.values())), "")
