"""Doubt what OCR read where the table around it speaks against it, and trust what it bears out.

A text layer's cells are left alone.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from rollbook.interpret.notation.designations import Designation, parse_designations
from rollbook.model.content import Cell, Content, Grid

_FIGURE = re.compile(r"[-+]?\d+(?:[.,]\d+)?")
_FEWEST = 3
"""So many other cells show what is usual in a column."""
_MOST = 0.7
"""The share of a column from which a habit is its rule."""
_LEAP = 5
"""A figure so many times above both its neighbours has lost its point. Masses of real series leap by less."""
_LIKE_DIGITS = frozenset("BGILOSZ")
_OWN_CODE = re.compile(r"(?!CC0|R?P[A-Z]?0)[A-Z]{2}[O0]")
_KEY_COLUMNS = 2
"""The size band by which a row is looked up stands in the first so many."""

Doubts = Iterator[tuple[Cell, str]]


@dataclass(frozen=True)
class _Table:
    header: list[Cell]
    columns: list[list[Cell]]
    """Of the body."""
    rows: dict[int, list[Cell]]
    """With the cells that reach down into each."""

    def beside(self, cell: Cell) -> Iterator[Cell]:
        return (other for row in range(cell.row, cell.row + cell.row_span) for other in self.rows[row])

    def filled(self, row: int) -> list[Cell]:
        """An empty slot takes the cell above it, as a bore does that is printed once for its group."""
        above = ([cell for cell in column if cell.row <= row] for column in self.columns)
        return [cells[-1] for cells in above if cells]


def with_misreadings_doubted(content: Content) -> Content:
    blocks = [_doubted(block) if isinstance(block, Grid) else block for block in content.blocks]
    return replace(content, blocks=tuple(blocks))


def _doubted(grid: Grid) -> Grid:
    if all(cell.read_by != "ocr" for cell in grid.cells):
        return grid
    borne_out = set(_borne_out(_table(grid)))
    grid = replace(grid, cells=tuple(replace(cell, doubt=None) if cell in borne_out else cell for cell in grid.cells))
    table = _table(grid)
    doubts = {cell: doubt for check in reversed(_CHECKS) for cell, doubt in check(table) if cell.read_by == "ocr"}
    return replace(grid, cells=tuple(replace(cell, doubt=cell.doubt or doubts.get(cell)) for cell in grid.cells))


def _table(grid: Grid) -> _Table:
    figures = Counter(cell.row for cell in grid.cells if _FIGURE.fullmatch(cell.text))
    start = min((row for row, count in figures.items() if count > 1), default=0)
    columns: dict[int, list[Cell]] = defaultdict(list)
    rows: dict[int, list[Cell]] = defaultdict(list)
    for cell in (cell for cell in grid.cells if cell.row >= start):
        columns[cell.column].append(cell)
        for row in range(cell.row, cell.row + cell.row_span):
            rows[row].append(cell)
    return _Table([cell for cell in grid.cells if cell.row < start], list(columns.values()), rows)


def _is_unsure(cell: Cell) -> bool:
    """Of its text. Layout's doubts about a cell's place concern that cell alone."""
    return "OCR" in (cell.doubt or "")


def _borne_out(table: _Table) -> Iterator[Cell]:
    """A designation of the usual series spells its bore and width. Where two of the three are sure, so is the third."""
    for column in table.columns:
        names = {cell: name for cell in column if (name := _named(cell))}
        kinds = Counter((name.series, name.suffix) for cell, name in names.items() if not cell.doubt)
        for cell, name in names.items():
            numbers = [other for other in table.filled(cell.row) if other.text.isdecimal()]
            spelled = [pair for pair in permutations(numbers, 2) if name.spells(*(int(one.text) for one in pair))]
            if len(spelled) == 1 and kinds[name.series, name.suffix] >= _FEWEST:
                doubted = [one for one in (cell, *spelled[0]) if one.doubt]
                yield from filter(_is_unsure, doubted if len(doubted) == 1 else ())


def _unsure_headings(table: _Table) -> Doubts:
    """A misread grade, or d for D, gives a whole column another meaning."""
    for heading in filter(_is_unsure, table.header):
        for column in table.columns:
            if heading.column <= column[0].column < heading.column + heading.column_span:
                yield from ((cell, f"in its heading, {heading.doubt}") for cell in column)


def _odd_classes(table: _Table) -> Doubts:
    """In a maker's own code for a clearance or grade, nothing but its width tells an O from a zero."""
    for heading in (cell for cell in table.header if _OWN_CODE.fullmatch(cell.text)):
        for column in table.columns:
            if heading.column <= column[0].column < heading.column + heading.column_span:
                doubt = f'OCR cannot tell whether its heading "{heading.text}" ends in a letter or a zero'
                yield from ((cell, doubt) for cell in column if _FIGURE.fullmatch(cell.text))


def _unsure_keys(table: _Table) -> Doubts:
    """So does a misread designation or size band to a whole row."""
    for cell in (cell for column in table.columns for cell in column if _is_unsure(cell)):
        if cell.column < _KEY_COLUMNS or _named(cell):
            yield from ((other, f'in "{cell.text}", which names its row, {cell.doubt}') for other in table.beside(cell))


def _odd_designations(table: _Table) -> Doubts:
    for column in table.columns:
        names = {cell: name for cell in column if (name := _named(cell))}
        if len(names) <= _FEWEST:
            continue
        series = Counter(name.series for name in names.values())
        suffixes = Counter(name.suffix[:1] for name in names.values())
        spelled = {cell for cell, name in names.items() if _is_spelled(name, table.filled(cell.row))}
        for cell, name in names.items():
            usual = (s for s, count in series.items() if count >= _FEWEST * series[name.series])
            if like := next((s for s in usual if _differ_by_one(s, name.series)), None):
                cause = f"the series around it is {like}"
            elif name.suffix[:1] in _LIKE_DIGITS and suffixes[name.suffix[:1]] == 1 and cell not in spelled:
                cause = f"its {name.suffix[0]} may be a digit"
            elif cell not in spelled and len(spelled) >= _MOST * len(names):
                cause = "the others spell the bore and width of their rows, and it does not"
            else:
                continue
            yield from ((other, f'OCR may have misread "{cell.text}": {cause}') for other in table.beside(cell))


def _named(cell: Cell) -> Designation | None:
    found = parse_designations(cell.text)
    return found[0][0] if found and len(found[0][0].series) > 1 else None


def _is_spelled(name: Designation, row: Sequence[Cell]) -> bool:
    numbers = [int(text) for cell in row if (text := cell.text.replace(" ", "")).isdecimal()]
    return any(name.spells(bore, width) for bore, width in permutations(numbers, 2))


def _differ_by_one(one: str, other: str) -> bool:
    """By one letter changed, lost or gained."""
    longer, shorter = sorted((one, other), key=len, reverse=True)
    if len(longer) == len(shorter):
        return sum(a != b for a, b in zip(longer, shorter, strict=True)) == 1
    return any(longer[:n] + longer[n + 1 :] == shorter for n in range(len(longer)))


def _figures(column: Sequence[Cell]) -> dict[Cell, float]:
    found = {cell: float(cell.text.replace(",", ".")) for cell in column if _FIGURE.fullmatch(cell.text)}
    return {cell: value for cell, value in found.items() if value}


def _lost_signs(table: _Table) -> Doubts:
    for figures in map(_figures, table.columns):
        unsigned = [cell for cell in figures if cell.text[0].isdigit()]
        negative = sum(value < 0 for value in figures.values())
        if negative >= max(_FEWEST, _MOST * len(figures)):
            yield from ((cell, "its column is negative, so OCR may have lost a minus sign") for cell in unsigned)


def _moved_points(table: _Table) -> Doubts:
    for figures in map(_figures, table.columns):
        cells = list(figures)
        pointed = {cell for cell in cells if not cell.text.lstrip("-+").isdigit()}
        for index, cell in enumerate(cells if len(cells) > _FEWEST else ()):
            start = min(max(index - 1, 0), len(cells) - 3)
            near = [abs(figures[other]) for other in cells[start : start + 3] if other is not cell]
            size = abs(figures[cell])
            if cell not in pointed and pointed and (size > _LEAP * max(near) or re.match(r"-?0\d", cell.text)):
                yield cell, "beside its neighbours, OCR seems to have lost its decimal point"
            elif pointed == {cell} and _LEAP * size < min(near):
                yield cell, "no other figure of its column has decimals, so OCR may have read a speck as a point"


_CHECKS: tuple[Callable[[_Table], Doubts], ...] = (
    _odd_designations,
    _lost_signs,
    _moved_points,
    _unsure_keys,
    _unsure_headings,
    _odd_classes,
)
"""The first that doubts a cell gives the reason."""
