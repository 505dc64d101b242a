"""A typed file as a section for the ordinary reader, and each of its cells as the print bears it out."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from rollbook.interpret.coverage.mentions import plain_key
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import is_numeric
from rollbook.interpret.scope import Section
from rollbook.interpret.typed.figures import Figure, figures_in, printed_figures
from rollbook.interpret.typed.lookup import Found, look_up
from rollbook.model.content import Cell, Content, Grid, Line
from rollbook.project.transcriptions import Transcription
from rollbook.read import read_document

_SHEETS = 1000
"""More than a typed workbook has."""
_OWN_CELL = re.compile(r"[^A-Za-z]*\d|M\d")
"""How a cell with figures begins. A heading such as `C0` or `Class 0` does not."""


@dataclass(frozen=True)
class Lookup:
    """What the print says of one typed cell."""

    cell: Cell
    place: Figure | None
    absent: tuple[str, ...]
    """Its figures that the print lacks."""
    doubt: str | None


@dataclass(frozen=True)
class Sheet:
    """A transcription whose range is as it was. Its cells have pages below zero, which tell them from the print's."""

    source: Transcription
    blocks: list[Line | Grid]
    printed: list[list[Cell | Line]]
    number: int
    has_picture: bool
    """Whether some of the range is no text."""

    @property
    def section(self) -> Section:
        return Section("crossed_roller", "stated", self.source.name, self.blocks)

    def owns(self, page: int | None) -> bool:
        return page is not None and page < 0 and (-page - 1) // _SHEETS == self.number

    def lookups(self, series: Collection[str]) -> Iterator[Lookup]:
        """For each cell with a figure or a designation of these series, in the rows below the headers."""
        printed = printed_figures(self.printed, series)
        text = plain_key("".join(source.text for row in self.printed for source in row))
        for grid in (block for block in self.blocks if isinstance(block, Grid)):
            rows = [row for row in _rows(grid) if any(_OWN_CELL.match(c.text) or _is_name(c.text, series) for c in row)]
            typed = [{(c.column, n): f for c in row for n, f in enumerate(figures_in(c.text, series))} for row in rows]
            found = look_up(typed, printed)
            for index, row in enumerate(rows):
                for cell in row:
                    own = [(f, found[index, column]) for column, f in typed[index].items() if column[0] == cell.column]
                    yield from [_lookup(cell, own, text)] if own else []


def is_typed(source: Cell | Line) -> bool:
    return source.page is not None and source.page < 0


def typed_blocks(transcription: Transcription, number: int) -> list[Line | Grid]:
    """Without what was left empty: the reader would take a blank for a merged cell, and fill it from above."""
    content: Content = read_document(transcription.data, transcription.name)

    def page(source: Cell | Line) -> int:
        return -(number * _SHEETS + min(source.page or 1, _SHEETS))

    blocks: list[Line | Grid] = []
    for block in content.blocks:
        if isinstance(block, Line):
            blocks += [] if parse_designations(block.text) else [replace(block, page=page(block))]
        elif cells := _filled(block):
            blocks.append(replace(block, cells=tuple(replace(cell, page=page(cell)) for cell in cells)))
    return blocks


def _filled(grid: Grid) -> list[Cell]:
    """Less the rows that hold only a designation, and the headings over nothing."""
    rows = [row for row in _rows(grid) if len(row) > 1 or not parse_designations(row[0].text)]
    body = next((index for index, row in enumerate(rows) if any(_OWN_CELL.match(cell.text) for cell in row)), None)
    if body is None:
        return [cell for row in rows for cell in row] if len(rows) > 2 else []
    used = {cell.column for row in rows[body:] for cell in row}
    last = rows[body - 1] if body else []
    return [cell for row in rows for cell in row if row is not last or len(row) == 1 or cell.column in used]


def _rows(grid: Grid) -> list[list[Cell]]:
    return [list(row) for _, row in groupby(grid.cells, key=lambda cell: cell.row)]


def _is_name(text: str, series: Collection[str]) -> bool:
    return not is_numeric(text) and any(names[0].series in series for names in parse_designations(text))


def _lookup(cell: Cell, figures: Sequence[tuple[Figure, Found]], text: str) -> Lookup:
    """A designation or a code that is wrapped or spaced otherwise is looked for in the bare `text` of the range."""
    absent = [
        typed.text
        for typed, found in figures
        if not found.figure and not (typed.text[:1].isalpha() and plain_key(typed.text) in text)
    ]
    place = next((found.figure for _, found in figures if found.figure), None)
    return Lookup(cell, place, tuple(absent), next((found.doubt for _, found in figures if found.doubt), None))
