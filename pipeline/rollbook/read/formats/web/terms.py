"""A page about one thing names it in a heading, and lists terms with their values. Together they are a table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, islice, takewhile

from rollbook.model.content import Cell, Grid, Line
from rollbook.read.figures import is_sentence
from rollbook.read.markup import is_name

_NAME = re.compile(r"(?<![A-Za-z\d])[A-Z]{2,}[ -]?\d[A-Z\d./-]*(?: [A-Z]{1,3}\d?(?![A-Za-z\d]))*")
_VALUE = re.compile(r"[φ+-]?\d[\d.,]*(?: \d{3})*(?: ?\D\S{0,6})?")
_UNIT = re.compile(r"(?<![A-Za-z])(?:mm|[kK]?N|[kK]?gf?|lbf?|in)(?![A-Za-z])|毫米|千牛|千克|公斤|мм|кН|кг")
_FEWEST_UNITS = 2
_LONGEST_TERM = 60
_FEWEST_PAIRS = 2


def with_terms_as_tables(blocks: Sequence[Line | Grid]) -> Iterator[Line | Grid]:
    """The lists under a heading with a name become a table of one row, in the place of the first."""
    start = 0
    while start < len(blocks):
        head = blocks[start]
        start += 1
        yield head
        if isinstance(head, Line) and head.heading and len(names := _NAME.findall(head.text)) == 1:
            section = list(takewhile(partial(_is_under, head.heading), islice(blocks, start, None)))
            yield from _with_table(section, Cell(0, 0, names[0], names[0], line=head.line))
            start += len(section)


def _is_under(level: int, block: Line | Grid) -> bool:
    return isinstance(block, Grid) or not block.heading or (block.heading > level and not is_name(block.text))


def _with_table(section: Sequence[Line | Grid], name: Cell) -> list[Line | Grid]:
    kept: list[Line | Grid] = []
    lists: list[tuple[Line | None, Grid, int]] = []
    title, place = None, 0
    for is_text, run in groupby(section, key=lambda block: isinstance(block, Line) and not block.heading):
        for block in _paired([line for line in run if isinstance(line, Line)]) if is_text else run:
            title = block if isinstance(block, Line) and block.heading else title
            if isinstance(block, Grid) and (column := _value_column(block)):
                place = place if lists else len(kept)
                lists.append((title, block, column))
            else:
                kept.append(block)
    last = max((grid.width for _, grid, _ in lists), default=0)
    cells, left = [], 1
    for title, grid, column in lists:
        # Among several lists, a title such as "Packing" changes what the terms under it mean.
        if title and len(lists) > 1:
            cells.append(Cell(0, left, title.text, title.raw, column_span=grid.height, line=title.line))
        for cell in grid.cells:
            row = last if cell.column == column else cell.column + (cell.column < column)
            cells.append(replace(cell, row=row, column=left + cell.row, row_span=1, column_span=cell.row_span))
        left += grid.height
    # Figures of one kind, such as factors under the name of a standard, are a table as they stand.
    if len({unit for cell in cells for unit in _UNIT.findall(cell.text)}) < _FEWEST_UNITS:
        return list(section)
    # A list that repeats the name may have it in full.
    name = next((c for c in cells if _NAME.fullmatch(c.text) and c.text[:2] == name.text[:2]), name)
    cells = [replace(name, row=last, column=0), *(cell for cell in cells if cell is not name)]
    top = min(cell.row for cell in cells)
    cells = sorted((replace(cell, row=cell.row - top) for cell in cells), key=lambda cell: (cell.row, cell.column))
    return [*kept[:place], Grid(tuple(cells), "spans"), *kept[place:]]


def _paired(lines: Sequence[Line]) -> Sequence[Line | Grid]:
    """A value follows its term after a colon, or on the next line. The other lines stand before or after them all."""
    others: list[Line] = []
    cells: list[Cell] = []
    start, previous = 0, None
    for line in lines:
        before, _, value = map(str.strip, line.text.rpartition(":"))
        term = Line(before, before, line.line) if before else previous
        if term and _is_term(term.text) and _VALUE.fullmatch(value):
            others = others if before else others[:-1]
            start, row, previous = start if cells else len(others), len(cells) // 2, None
            cells.append(Cell(row, 0, term.text.rstrip(": "), term.raw, line=term.line))
            cells.append(Cell(row, 1, value, line.raw, line=line.line))
        else:
            others.append(previous := line)
    return [*others[:start], Grid(tuple(cells), "spans"), *others[start:]] if len(cells) >= 2 * _FEWEST_PAIRS else lines


def _value_column(grid: Grid) -> int | None:
    """The one column with figures, if terms stand before it that name nothing themselves."""
    values = [cell.column for cell in grid.cells if _VALUE.fullmatch(cell.text)]
    if len(values) < _FEWEST_PAIRS or len(set(values)) > 1:
        return None
    return values[0] if all(_is_term(cell.text) for cell in grid.cells if cell.column != values[0]) else None


def _is_term(text: str) -> bool:
    return len(text) <= _LONGEST_TERM and not (text[0].isdigit() or is_name(text) or is_sentence(text))
