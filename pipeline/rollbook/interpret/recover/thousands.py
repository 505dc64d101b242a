"""Loads in newtons may have spaces between their thousands: `2 910 2 430` is then two cells, not four."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rollbook.interpret.recover.words import joined_cell
from rollbook.model.content import Cell

_LOAD = re.compile(r"[1-9]\d{0,2}(?: \d{3}){1,2}|[1-9]\d\d")
_USUAL_RATIO = 1.5
_MOST_CELLS_AFTER = 8


def with_thousands_joined(rows: list[list[Cell]], pairs: int, static_first: bool) -> list[list[Cell]]:
    """The ratings stand side by side, the same number of cells from the end of every row, in pairs of like size.

    Nothing is joined if any figure runs to four digits, for then the catalog does not part its thousands by spaces.
    """
    if pairs and not any(re.match(r"\d{4}|\d+[, ]\d{3}$", cell.text) for row in rows for cell in row):
        tried = (_joined(rows, after, pairs, static_first) for after in range(_MOST_CELLS_AFTER))
        rows = max(tried, key=lambda joined: sum(len(new) < len(old) for new, old in zip(joined, rows, strict=True)))
    doubt = "its row has a group of digits that belongs to no number"
    return [
        [replace(c, doubt=doubt) for c in row] if any(re.fullmatch(r"0\d\d", c.text) for c in row) else row
        for row in rows
    ]


def _joined(rows: list[list[Cell]], after: int, pairs: int, static_first: bool) -> list[list[Cell]]:
    """A digit before a load may be its millions or a cell of its own. The length of the other rows tells which."""
    ways = [
        [
            [*row[:start], *cells, *row[len(row) - after :]]
            for _, start, cells in sorted(_readings(row, len(row) - after, pairs, static_first), key=_unlikeliness)
        ]
        or [row]
        for row in rows
    ]
    lengths = Counter(len(own[0]) for own in ways if len(own) == 1)
    return [max(own, key=lambda row: lengths[len(row)]) for own in ways]


def _unlikeliness(reading: tuple[float, int, list[Cell]]) -> float:
    return reading[0] + 0.3 * reading[1]


def _readings(row: Sequence[Cell], end: int, pairs: int, static_first: bool) -> Iterator[tuple[float, int, list[Cell]]]:
    """Each way to read so many pairs of loads that end here: how unusual their ratios are, their start, their cells."""
    if not pairs:
        yield 0.0, end, []
        return
    for middle in range(max(end - 3, 1), end):
        for start in range(max(middle - 3, 0), middle):
            cells = [joined_cell(row[start:middle]), joined_cell(row[middle:end])]
            if all(_LOAD.fullmatch(cell.text) for cell in cells):
                first, second = (int(cell.text.replace(" ", "")) for cell in cells)
                ratio = first / second if static_first else second / first
                for oddness, begin, earlier in (
                    _readings(row, start, pairs - 1, static_first) if 0.6 < ratio < 5 else ()
                ):
                    yield oddness + abs(math.log(ratio / _USUAL_RATIO)), begin, [*earlier, *cells]
