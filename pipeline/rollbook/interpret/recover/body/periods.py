"""Rows in a stream of figures that has no designations to mark them: each row is much like the one before."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from statistics import fmean

from rollbook.interpret.recover.body.likeness import LEFT_OVER, NEXT_SIZE, Model, distance
from rollbook.interpret.recover.budget import MOST_COLUMNS, Budget
from rollbook.interpret.recover.words import value_of
from rollbook.model.content import Cell

_FIRST_ROW = 0.3
"""What each cell of the first row costs. It has none above it, and no width must gain by its length."""
_MOST_MISSING = 5
_WIDTHS_TRIED = 2
_BEHIND = 4.0
"""A way to cut the rows that costs so much more than another which ends nearby is given up."""
_LEAST_INDEX = 3
"""Fewer rising figures at the start are the first of a row."""


@dataclass(frozen=True)
class _Cut:
    """A way to cut the stream into rows, up to some place."""

    cost: float
    starts: tuple[int, ...]
    model: Model


def rows_in_stream(cells: Sequence[Cell], heights: Collection[int], budget: Budget) -> list[list[Cell]]:
    """The cheapest cut into rows, or none. One into as many rows as are expected goes before any other.

    The first row is whole, as merged cells are written with the first of their rows.
    """
    cells = cells[_index_length(cells) :]
    cells = cells[: len(cells) - _index_length(cells[::-1], falling=True)]
    tried = [
        cut
        for start in (0, 1)
        for width in _widths(cells[start:], heights, budget)
        if (cut := _cheapest(cells, start, width, budget))
    ]
    best = min(tried, key=lambda cut: (len(cut.starts) - 1 not in heights, cut.cost), default=None)
    return [list(cells[start:end]) for start, end in pairwise(best.starts)] if best else []


def _index_length(cells: Sequence[Cell], *, falling: bool = False) -> int:
    """The column of shaft diameters may stand at one end as a rising list of its own, which the rows repeat."""
    values = [value_of(cell) or 0 for cell in cells]
    steps = (one - other if falling else other - one for one, other in pairwise(values))
    ordered = 1 + len(list(takewhile(lambda step: step > 0, steps)))
    repeated = list(takewhile(set(values[ordered:]).__contains__, values[:ordered]))
    return len(repeated) if len(repeated) >= _LEAST_INDEX else 0


def _widths(cells: Sequence[Cell], heights: Collection[int], budget: Budget) -> list[int]:
    """Those at which the second row is most like the first, and those among the rest that give an expected height."""

    def unlikeness(width: int) -> float:
        budget.spend(width * width)
        # No column is known yet to have merged cells.
        model = Model(tuple(cells[:width]), (NEXT_SIZE,) * width)
        return min(model.prefix_costs(cells[width : 2 * width])[width // 2 :], default=width) / width

    found = sorted((unlikeness(width), width) for width in range(2, min(MOST_COLUMNS, 2 * len(cells) // 3) + 1))
    likely = [width for cost, width in found if cost < NEXT_SIZE]
    expected = [width for width in likely if any(-1 < width - len(cells) / n < _MOST_MISSING for n in heights)]
    return sorted({*expected, *likely[:_WIDTHS_TRIED]})


def _cheapest(cells: Sequence[Cell], start: int, width: int, budget: Budget) -> _Cut | None:
    first = start + width
    cuts = {first: _Cut(LEFT_OVER * start + _FIRST_ROW * width, (start, first), Model.of(cells[start:first]))}
    for at in range(first, len(cells)):
        cut = cuts.get(at)
        rivals = (cuts[n].cost for n in range(at - _MOST_MISSING, at + _MOST_MISSING + 1) if n in cuts)
        if not cut or cut.cost > min(rivals) + _BEHIND:
            continue
        budget.spend(width * width)
        model = cut.model
        if len(cut.starts) > 2:
            above = cells[cut.starts[-2] : at]
            model = model.after(above, model.fit(above).columns)
        for length, cost in enumerate(model.prefix_costs(cells[at : at + width])):
            end, total = at + length, cut.cost + cost
            is_row = length >= max(width - _MOST_MISSING, (width + 1) // 2) and cost < NEXT_SIZE * width
            if is_row and (end not in cuts or total < cuts[end].cost):
                cuts[end] = _Cut(total, (*cut.starts, end), model)
    whole = [_Cut(c.cost + LEFT_OVER * (len(cells) - end), c.starts, c.model) for end, c in cuts.items() if end > first]
    return min(whole, key=lambda cut: cut.cost, default=None)


def roughness(cells: Sequence[Cell]) -> float:
    """How unlike each cell is to the next. Down a column they are alike, and along a row they are not."""
    return fmean(distance(one, other) for one, other in pairwise(cells)) if len(cells) > 1 else 0.0


def rows_of_bands(cells: Sequence[Cell]) -> list[list[Cell]]:
    """Rows that each begin with a band, where each band begins at the end of the one before. By row or by column."""
    texts = [cell.text for cell in cells]
    for start in (0, 1):
        for count in range(len(cells) // 3, 2, -1):
            over, up_to = texts[start : start + count], texts[start + count : start + 2 * count]
            if over[1] == up_to[0] and over[1:] == up_to[:-1] and _rises(cells[start + 1 : start + count]):
                end = len(cells) - (len(cells) - start) % count
                return [list(cells[start + row : end : count]) for row in range(count)]
        for width in range(3, min(MOST_COLUMNS, len(cells) // 2) + 1):
            firsts = range(start + width, len(cells) - width + 1, width)
            chained = list(takewhile(lambda at: texts[at] == texts[at - width + 1], firsts))  # noqa: B023
            if len(chained) == len(firsts) > 1 and _rises([cells[at] for at in chained]):
                return [list(cells[at : at + width]) for at in (start, *chained)]
    return []


def _rises(cells: Sequence[Cell]) -> bool:
    return all(0 < one < other for one, other in pairwise(value_of(cell) or 0 for cell in cells))
