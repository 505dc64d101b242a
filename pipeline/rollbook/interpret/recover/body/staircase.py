"""Plain `pdftotext` cuts the first rows of a table into upright strips, and writes each strip with its headings.

A strip holds a piece of each of those rows, from the top, and the pieces differ in length like the steps of a stair.
The rows are put together again from the bottom, each like the one below it, until every strip is used up.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations

from rollbook.interpret.recover.body.likeness import CLEAR_LEAD, distance
from rollbook.interpret.recover.body.named import entries_in
from rollbook.interpret.recover.budget import Budget, Unrecoverable
from rollbook.model.content import Cell

MOST_STRIPS = 4
_STEPS = 40_000
_MOST_ROWS = 16
_UNLIKELY = 1.4
"""No cell is so unlike the one below it, as a natural logarithm."""

Strips = Sequence[Sequence[Cell]]
_Way = tuple[float, list[Cell]]
"""How unlike their neighbours the cells are, and the cells row after row."""


def first_whole_row(cells: Sequence[Cell]) -> slice | None:
    """The last row of a run ends with it, which tells how many cells stand before a designation."""
    _, entries = entries_in(cells)
    gap, names = len(entries[-2].tail), max(len(entry.names) for entry in entries)
    lead = gap - len(entries[-1].tail)
    for above, entry in zip([None, *entries], entries[:-1], strict=False) if lead >= 0 else ():
        start = cells.index(entry.names[0]) - lead
        has_lead = not lead or (above and len(above.tail) == gap)
        if has_lead and (len(entry.names), len(entry.tail)) == (names, gap):
            return slice(start, start + names + gap)
    return None


def rows_of_strips(strips: Strips, below: Sequence[Cell]) -> list[Cell]:
    """The cells in their rows, above the whole row `below`. None unless one way is clearly the best."""
    count, odd = divmod(sum(map(len, strips)), len(below))
    if odd or count > _MOST_ROWS or len(strips) > MOST_STRIPS:
        return []
    budget = Budget(_STEPS)
    ways: dict[tuple[str, ...], _Way] = {}
    try:
        for way in (way for order in permutations(strips) for way in _ways(order, below, budget)):
            ways.setdefault(tuple(cell.text for cell in way[1]), way)
    except Unrecoverable:
        return []
    ranked = sorted(ways.values(), key=lambda way: way[0])
    return ranked[0][1] if ranked and all(cost > ranked[0][0] + CLEAR_LEAD for cost, _ in ranked[1:]) else []


def _ways(strips: Strips, below: Sequence[Cell], budget: Budget) -> Iterator[_Way]:
    if not any(strips):
        yield 0.0, []
        return
    for row, rest in _last_rows(strips, below, budget):
        cost = sum(map(distance, row, below))
        yield from ((cost + more, [*above, *row]) for more, above in _ways(rest, row, budget))


def _last_rows(strips: Strips, below: Sequence[Cell], budget: Budget) -> Iterator[tuple[list[Cell], Strips]]:
    """Each row that the ends of the strips can make, and the strips without it."""
    if not strips:
        yield from [([], [])] if not below else []
        return
    strip = strips[0]
    for length in range(min(len(strip), len(below)) + 1):
        budget.spend()
        piece = strip[len(strip) - length :]
        if all(distance(cell, other) < _UNLIKELY for cell, other in zip(piece, below, strict=False)):
            for row, rest in _last_rows(strips[1:], below[length:], budget):
                yield [*piece, *row], [strip[: len(strip) - length], *rest]
