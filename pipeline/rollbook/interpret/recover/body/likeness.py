"""Each row is much like the one above it. That sets a row's cells under their columns where some are missing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from rollbook.interpret.notation.numbers import any_number
from rollbook.interpret.recover.words import kind_of, nominal, size_in, spells_bore
from rollbook.model.content import Cell

NEXT_SIZE = 0.9
"""The most that a figure usually changes from one size to the next, as a natural logarithm. All costs are on this
scale."""
UNLIKE = 2.5
"""The distance between cells of different kinds, and the most that any two figures count for."""
LEFT_OVER = 1.6
"""The cost of a cell that goes under no column."""
CLEAR_LEAD = 0.3
"""How much better than any other a cell's column must be for it to stand there without a doubt."""

_MERGED, _MISSING, _NAMELESS = 0.2, 0.9, 9.0
"""The cost of a gap in a column whose cells are apt to be merged, in any other, and in that of designations."""
_BESIDE_DASH = 0.3
_OTHER_HOLES = 0.5
"""The distance between tapped and plain holes."""
_ROUND_DIGITS, _ROUND_BELOW = 2, 100
"""Widths, chamfers and oil holes, which sizes share, are small round figures. Loads and masses seldom are."""


def distance(one: Cell, other: Cell) -> float:
    """How unlike two cells are that stand one under the other: the logarithm of their ratio."""
    (kind, first), (other_kind, second) = _measure(one.text), _measure(other.text)
    if kind == "dash" or other_kind == "dash":
        return 0.0 if kind == other_kind else _BESIDE_DASH
    if first is None or second is None:
        if kind == other_kind == "holes":
            return _OTHER_HOLES * (("M" in one.text) != ("M" in other.text))
        alike = kind == other_kind or {kind, other_kind} in ({"code", "word"}, {"code", "figure"})
        return UNLIKE if not alike else 0.0 if first == second else NEXT_SIZE
    if first * second <= 0:
        return 0.0 if first == second else NEXT_SIZE
    return min(abs(math.log(first / second)), UNLIKE)


@lru_cache(maxsize=1 << 12)
def _measure(text: str) -> tuple[str, float | None]:
    return kind_of(text), any_number(nominal(text))


def _gap_cost(cell: Cell) -> float:
    kind, value = _measure(cell.text)
    if value is None:
        return _NAMELESS if kind == "name" else _MERGED
    is_round = (value < _ROUND_BELOW and 2 * value == round(2 * value)) or (value < 1 and len(cell.text) <= 3)
    return _MERGED if is_round and len(cell.text.strip("0.,")) <= _ROUND_DIGITS + 1 else _MISSING


@dataclass(frozen=True)
class Fit:
    cost: float
    columns: tuple[int | None, ...]
    """Of each cell. None where it is left over."""


@dataclass(frozen=True)
class Model:
    """What is known of the columns, on the way down a table."""

    cells: tuple[Cell, ...]
    """The last of each."""
    gaps: tuple[float, ...]
    """What a gap costs in each."""
    bores: frozenset[int] = frozenset()
    widths: frozenset[int] = frozenset()
    """Those that the designations spell."""

    @classmethod
    def of(cls, row: Sequence[Cell]) -> "Model":
        """From a row that has a cell in every column."""
        size = size_of(row)
        bores = frozenset(n for n, cell in enumerate(row) if spells_bore(size, cell.text))
        rest = size[len(row[min(bores)].text) :].lstrip("0") if bores else ""
        widths = frozenset([n for n, cell in enumerate(row) if cell.text == rest and n > min(bores)][:1])
        # A size that is one diameter alone spells no width, and may be any diameter.
        bores = frozenset(n for n in bores if n < min(widths, default=0))
        gaps = (_MERGED if n in bores | widths else _gap_cost(cell) for n, cell in enumerate(row))
        return cls(tuple(row), tuple(gaps), bores, widths)

    def after(self, cells: Sequence[Cell], columns: Sequence[int | None]) -> "Model":
        """With a row's cells in it. A column in which the row has a gap is one of merged cells."""
        placed = {column: cell for column, cell in zip(columns, cells, strict=True) if column is not None}
        gaps = (gap if n in placed or gap == _NAMELESS else _MERGED for n, gap in enumerate(self.gaps))
        return replace(self, cells=tuple(placed.get(n, cell) for n, cell in enumerate(self.cells)), gaps=tuple(gaps))

    def part(self, columns: Sequence[int]) -> "Model":
        bores, widths = (frozenset(n for n, c in enumerate(columns) if c in own) for own in (self.bores, self.widths))
        return Model(tuple(self.cells[n] for n in columns), tuple(self.gaps[n] for n in columns), bores, widths)

    def fit(self, cells: Sequence[Cell], sizes: Sequence[str] = ()) -> Fit:
        """The cheapest way to set the cells under the columns in their order. `sizes` is that of each column's row."""
        costs = self._costs(cells, sizes)
        totals = _totals(costs, self.gaps)
        columns: list[int | None] = []
        at, column = len(cells), len(self.cells)
        while at:
            if column and math.isclose(totals[at][column], totals[at - 1][column - 1] + costs[at - 1][column - 1]):
                at, column = at - 1, column - 1
                columns.append(column)
            elif column and math.isclose(totals[at][column], totals[at][column - 1] + self.gaps[column - 1]):
                column -= 1
            else:
                at -= 1
                columns.append(None)
        return Fit(totals[-1][-1], tuple(reversed(columns)))

    def in_order(self, cells: Sequence[Cell]) -> float:
        """The cost of a cell under every column."""
        return sum(map(distance, cells, self.cells))

    def prefix_costs(self, cells: Sequence[Cell]) -> list[float]:
        """The cost of a row of the first so many cells."""
        return [line[-1] for line in _totals(self._costs(cells, ()), self.gaps)]

    def unsure(self, cells: Sequence[Cell], fit: Fit, sizes: Sequence[str] = ()) -> list[bool]:
        """Whether each cell is unlike its column, or would fit another nearly as well."""
        costs = self._costs(cells, sizes)
        before = _totals(costs, self.gaps)
        after = _totals([line[::-1] for line in costs[::-1]], self.gaps[::-1])
        return [
            own is None
            or costs[at][own] >= UNLIKE
            or any(
                before[at][n] + cost + after[len(cells) - at - 1][len(line) - n - 1] < fit.cost + CLEAR_LEAD
                for n, cost in enumerate(line)
                if n != own
            )
            for at, (own, line) in enumerate(zip(fit.columns, costs, strict=True))
        ]

    def _costs(self, cells: Sequence[Cell], sizes: Sequence[str]) -> list[list[float]]:
        costs = [[distance(cell, above) for above in self.cells] for cell in cells]
        for column in self.bores | self.widths if sizes else ():
            size = sizes[column]
            for line, cell in zip(costs, cells, strict=True):
                spelled = spells_bore(size, cell.text) if column in self.bores else size.endswith(cell.text)
                line[column] = 0.0 if spelled else max(line[column], LEFT_OVER)
        return costs


def _totals(costs: Sequence[Sequence[float]], gaps: Sequence[float]) -> list[list[float]]:
    """The least cost of setting the first so many cells under the first so many columns."""
    above = [0.0]
    for gap in gaps:
        above.append(above[-1] + gap)
    totals = [above]
    for line in costs:
        row = [above[0] + LEFT_OVER + _MISSING]
        for column, (cost, gap) in enumerate(zip(line, gaps, strict=True)):
            row.append(min(above[column] + cost, row[-1] + gap, above[column + 1] + LEFT_OVER + _MISSING))
        totals.append(above := row)
    return totals


def size_of(row: Sequence[Cell]) -> str:
    return next(filter(None, map(size_in, row)), "")
