"""Place the cells of an HTML table, where a cell's column follows from the merged cells before and above it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from rollbook.model.content import Cell, Grid
from rollbook.read import limits
from rollbook.read.formats.rows import Row, doubt_uneven, grid_of

_ENDLESS = 50
"""Authors write a span of this many columns or more for "to the end of the row"."""


@dataclass(frozen=True, slots=True)
class UnplacedCell:
    """A cell before it has a place. A `row_span` of 0 reaches to the end of its group of rows."""

    text: str
    raw: str
    line: int
    row_span: int
    column_span: int
    doubt: str | None


def lay_out(groups: Sequence[Sequence[Sequence[UnplacedCell]]], name: str) -> Grid | None:
    """The grid of a table's groups of rows, or None where it has no text."""
    entries = [row for group in groups for row in group]
    ends = [end for group, end in zip(groups, accumulate(map(len, groups)), strict=True) for _ in group]
    written = sum(map(len, entries))
    widest = max((sum(e.column_span if e.column_span < _ENDLESS else 1 for e in row) for row in entries), default=0)
    taken_until: dict[int, int] = {}
    rows = []
    for index, row in enumerate(entries):
        cells, column = [], 0
        for entry in row:
            while taken_until.get(column, 0) > index:
                column += 1
            wanted = entry.column_span
            if wanted >= _ENDLESS:
                wanted = min(wanted, max(widest - column, 1))
            width = next((step for step in range(wanted) if taken_until.get(column + step, 0) > index), wanted)
            height = min(entry.row_span or len(entries), ends[index] - index)
            taken_until.update(dict.fromkeys(range(column, column + width), index + height))
            if entry.text:
                cells.append(Cell(0, column, entry.text, entry.raw, height, width, entry.line, doubt=entry.doubt))
            column += width
            limits.refuse_above(limits.COLUMNS, column, "columns in a table", f"{name} line {entry.line}")
        if row:
            limits.refuse_sparse((index + 1) * len(taken_until), written, f"{name} line {row[0].line}")
        if cells:
            rows.append(Row(tuple(cells), sum(end > index for end in taken_until.values()), index))
    return grid_of(doubt_uneven(rows), "spans") if rows else None


@dataclass(slots=True)
class Slot:
    """A cell as Word and LaTeX write it, where each further row of a merged cell has a slot that `continues` it."""

    markup: str
    columns: int = 1
    continues: bool = False
    style: str = ""
    rows: int = 1


def rows_as_html(rows: Sequence[Sequence[Slot]]) -> list[str]:
    above: dict[int, Slot] = {}
    for row in rows:
        for column, slot in zip(accumulate((slot.columns for slot in row), initial=0), row, strict=False):
            slot.continues &= column in above and above[column].columns == slot.columns
            if slot.continues:
                above[column].rows += 1
            else:
                above[column] = slot
    cell = '<td rowspan={0.rows} colspan={0.columns} style="{0.style}">{0.markup}</td>'
    return ["".join(cell.format(slot) for slot in row if not slot.continues) for row in rows]
