"""Join a table to its continuation on the next page."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, takewhile
from operator import eq

from rollbook.model.content import Aside, Cell, Grid
from rollbook.read.layout.blocks import PageTable
from rollbook.read.layout.cells.plan import TWO_FIGURES
from rollbook.read.layout.text.patterns import looks_numeric

_TALLEST_HEADER = 4
"""In rows."""


class Joined:
    """A table that may still grow."""

    def __init__(self, table: PageTable) -> None:
        self.first = self._last = table
        self._cells = list(table.grid.cells)
        self._height = table.grid.height
        self._borders = table.borders
        self.repeats: list[Aside] = []

    @property
    def is_fragment(self) -> bool:
        return bool(self.first.as_lines) and self._last is self.first

    def grid(self) -> Grid:
        return Grid(tuple(self._cells), "spans")

    def extend(self, table: PageTable) -> bool:
        """Add the table's rows if it continues this one."""
        repeated = self._repeated_rows(table)
        declared = self.shares_tag_with(table)
        if repeated or (declared and len(table.borders) == len(self._borders)):
            columns: Sequence[int] | None = range(len(table.borders) - 1)
        else:
            columns = self._matching_columns(table)
        if columns is None or not (repeated or declared or self._is_more_body(table, columns)):
            return False
        shift = self._height - repeated
        wider = set() if repeated else self._wider_columns(table)
        for cell in table.grid.cells:
            if cell.row >= repeated:
                first, last = columns[cell.column], columns[cell.column + cell.column_span - 1]
                doubt = cell.doubt or (TWO_FIGURES if cell.column in wider and " " in cell.text else None)
                row, span = cell.row + shift, last - first + 1
                self._cells.append(replace(cell, row=row, column=first, column_span=span, doubt=doubt))
            else:
                self.repeats.append(Aside("repeated header", cell.text, cell.page, cell.box, cell.words))
        if declared and self._last.overhangs:
            self._stretch_overhangs(table.grid.height - repeated)
        self._height += table.grid.height - repeated
        self._last = table
        if len(table.borders) >= len(self._borders):
            self._borders = table.borders
        return True

    def shares_tag_with(self, table: PageTable) -> bool:
        return table.tag is not None and table.tag == self._last.tag

    def _stretch_overhangs(self, rows: int) -> None:
        """Let the merged cells that the page cut off reach into so many rows that were just added."""
        added = [cell for cell in self._cells if cell.row >= self._height]
        for index, cell in enumerate(self._cells):
            place = cell.row - self._height + self._last.grid.height, cell.column
            if cell.row + cell.row_span == self._height and (more := self._last.overhangs.get(place)):
                end = cell.column + cell.column_span
                under = (
                    c.row - self._height for c in added if c.column < end and cell.column < c.column + c.column_span
                )
                self._cells[index] = replace(cell, row_span=cell.row_span + min(more, rows, *under))

    def _repeated_rows(self, table: PageTable) -> int:
        alike = sum(1 for _ in takewhile(bool, map(eq, _rows(self.first.grid), _rows(table.grid))))
        if alike >= max(table.header_rows, 1) or self.shares_tag_with(table):
            return alike
        # The first page may have taken a line of its caption for header.
        same = len(table.borders) == len(self._borders) and self.first.header_text.endswith(table.header_text)
        return table.header_rows if same else 0

    def _matching_columns(self, table: PageTable) -> list[int] | None:
        """Our column for each of its columns. Facing pages shift a table, and a page may leave a column empty."""
        ours, theirs = self._borders, table.borders
        centres = [(a + b) / 2 for a, b in pairwise(theirs)]
        shifts = [0.0, ours[1] - theirs[1], ours[-2] - theirs[-2]] if len(ours) == len(theirs) else [0.0]
        for shift in shifts:
            columns = [bisect_right(ours, centre + shift) - 1 for centre in centres]
            inside = columns[0] >= 0 and columns[-1] < len(ours) - 1
            if inside and len(set(columns)) == len(columns) and 4 * len(columns) >= 3 * (len(ours) - 1):
                return columns
        return None

    def _wider_columns(self, table: PageTable) -> set[int]:
        """Its columns that take the place of two of ours, which may have run together for want of a header."""
        if len(table.borders) == len(self._borders):
            return set()
        columns = [bisect_right(table.borders, (a + b) / 2) - 1 for a, b in pairwise(self._borders)]
        return {one for one, other in pairwise(columns) if one == other}

    def _is_more_body(self, table: PageTable, columns: Sequence[int]) -> bool:
        """Whether its first row is no header, and each column holds the kind of text that it held before."""
        before = [cell for cell in self._last.grid.cells if cell.row >= self._last.header_rows]
        opening = [cell for cell in table.grid.cells if cell.row == 0]
        if table.header_rows or not any(looks_numeric(cell.text) for cell in before):
            # With no figures to go by, only a bare header can be continued.
            return not table.header_rows and self._height <= max(self._last.header_rows, _TALLEST_HEADER)
        kinds = {(cell.column, looks_numeric(cell.text)) for cell in before}
        known = [
            cell for cell in opening if _has_digit(cell) and any(column == columns[cell.column] for column, _ in kinds)
        ]
        return all((columns[cell.column], looks_numeric(cell.text)) in kinds for cell in known)


def _rows(grid: Grid) -> Iterator[list[tuple[int, str]]]:
    for _, cells in groupby(grid.cells, key=lambda cell: cell.row):
        yield [(cell.column, cell.text) for cell in cells]


def _has_digit(cell: Cell) -> bool:
    return any(letter.isdigit() for letter in cell.text)
