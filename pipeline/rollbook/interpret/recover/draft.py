"""A table between the two halves of recovery: its figures stand in columns, and its header is still only words."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import groupby
from typing import Any

from rollbook.interpret.recover.words import joined_cell, kind_of
from rollbook.interpret.tables.table import Heading, HeadingCell, Row, Slot
from rollbook.model.content import Cell, Grid, Line

_BETTER_WAY = "Put the PDF itself under raw/ in place of this text, or its conversion by `pdftotext -layout`"


@dataclass(frozen=True)
class Draft:
    header: Sequence[Sequence[Cell]]
    """Line by line."""
    rows: Sequence[Row]
    centres: Sequence[float] = ()
    """Where the columns stand along the line, in text that keeps the layout of its page."""
    headings: Sequence[Heading] = ()
    """Set where the body alone has told them."""
    lost: str | None = None
    """Why the rows could not be set in columns."""

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows))

    @cached_property
    def header_text(self) -> str:
        return " ".join(cell.text for line in self.header for cell in line)

    @cached_property
    def kinds(self) -> list[str]:
        """What each column mostly holds, dashes aside."""
        found = [[kind_of(text) for text in self.texts(n) if kind_of(text) != "dash"] for n in range(self.width)]
        return [Counter(kinds).most_common(1)[0][0] if kinds else "dash" for kinds in found]

    def texts(self, column: int) -> list[str]:
        return [slot.text for row in self.rows if column < len(row) and (slot := row[column])]

    def nearest_column(self, centre: float) -> int:
        return min(range(self.width), key=lambda column: abs(self.centres[column] - centre))

    def grid(self, headings: Sequence[Heading]) -> Grid:
        """One row of headings, if there are any, over the body. Its first cell keeps the header as it was printed."""
        words = [cell for line in self.header for cell in line]
        whole = joined_cell(words) if words else next(slot.cell for row in self.rows for slot in row if slot)
        printed = {field.name: getattr(whole, field.name) for field in fields(Cell)}
        cells: list[Cell] = []
        for column, heading in enumerate(headings):
            text = heading.text or "?"
            own: dict[str, Any] = {} if words and not column else {"text": text, "raw": text, "words": ()}
            cells.append(replace(HeadingCell(**(printed | own), heading=heading), row=0, column=column))
        for number, row in enumerate(self.rows, bool(headings)):
            cells += [
                replace(slot.cell, row=number, column=column, doubt=slot.doubt)
                for column, slot in enumerate(row)
                if slot
            ]
        return Grid(tuple(cells), "spans")

    def lost_grid(self, why: str) -> Grid:
        return self.grid([Heading(lost=f"{why}. {_BETTER_WAY}")] * max(self.width, 2))


Item = Line | Grid | Draft


def lines_of(grid: Grid) -> list[list[Cell]]:
    return [list(cells) for _, cells in groupby(grid.cells, key=lambda cell: cell.row)]


def slots_of(cells: Sequence[Cell], doubt: str | None = None) -> tuple[Slot, ...]:
    return tuple(Slot(cell, cell.text, doubt=cell.doubt or doubt) for cell in cells)


def lost_draft(header: Sequence[Sequence[Cell]], lines: Sequence[Sequence[Cell]], why: str) -> Draft:
    """The lines as they stand, so that a person can see the table and every figure is accounted for."""
    return Draft(header, [slots_of(line) for line in lines if line], lost=why)
