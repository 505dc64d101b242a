"""The one aligner: the cheapest way for a run of cells to go through the rows and columns of a table.

From a cell the text may go on to the right, down, to the next row, or anywhere; each has its price. What a cell costs
in each place is for the caller to say. All prices are natural logarithms of odds.
"""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Prices = NDArray[np.float64]

_SKIP, _EACH_FURTHER = 2.5, 0.25
"""For leaving out the next cell, as where it is merged with another, and for each one after that."""
_STRAY = 4.0
"""For a cell amid a row that belongs to no column, and for a table that begins or ends amid figures."""
_JUMP = 8.0
"""For going on at any place in the table, as where a converter has cut it into strips."""
_ROUNDING = 1e-6
CLEAR_LEAD = 2.0
"""How much cheaper than any other a choice must be to count as sure: odds of seven to one."""


class Span(NamedTuple):
    """Words that may be one cell, such as the thousands of a figure."""

    start: int
    end: int
    prices: Prices
    """In each row and column, against its being no part of the table."""
    free: bool = False
    """Whether it may stand anywhere without interrupting a row, as a designation does."""


class Placed(NamedTuple):
    span: int
    row: int
    column: int
    lead: float


@dataclass(frozen=True)
class Moves:
    """The price of going from each column to each other: within a row, to the row after, and to any row."""

    across: Prices
    down: Prices
    anywhere: Prices
    successors: Sequence[tuple[int, int]]
    """Each row with one that may follow it."""
    ends: tuple[Prices, Prices]
    """For a table that begins, and one that ends, in each column."""

    def goes_on(self, last: Placed, step: Placed) -> bool:
        """Whether the one follows on the other without a jump."""
        if last.row == step.row:
            return bool(self.across[last.column, step.column] < _JUMP)
        return (last.row, step.row) in self.successors and bool(self.down[last.column, step.column] < _JUMP)


def moves_of(widths: Sequence[int], successors: Sequence[tuple[int, int]], repeats: bool) -> Moves:
    """For strips of so many columns, each written row by row. With `repeats`, variants may print a row again."""
    total = sum(widths)
    across, down, anywhere = np.full((3, total, total), _JUMP)
    start = 0
    starts, ends = (_SKIP * np.concatenate([np.arange(width)[::step] > 0 for width in widths]) for step in (1, -1))
    for width in widths:
        own = slice(start, start + width)
        steps = np.arange(width)
        left_out = steps[None, :] - steps[:, None] - 1
        # A variant prints what is its own and no more.
        rest = np.minimum(_skipping(width - 1 - steps), _SKIP / 2 if repeats else np.inf)
        down[own, own] = rest[:, None] + _skipping(steps)[None, :]
        across[own, own] = np.where(left_out >= 0, _skipping(left_out), _SKIP if repeats else _JUMP)
        # One strip mostly follows on the one before it.
        anywhere[start + width - 1, start + width : start + width + 1] = _JUMP / 2
        start += width
    return Moves(across, down, anywhere, successors, (starts, ends))


def _skipping(count: NDArray[np.int_]) -> Prices:
    return np.where(count > 0, _SKIP + _EACH_FURTHER * (count - 1), 0.0)


def align(spans: Sequence[Span], moves: Moves, breaks: Set[int]) -> list[Placed]:
    """Where each span stands on the cheapest path, and by how much any path that has it otherwise is dearer.

    `breaks` are the places between two words where a run of figures begins or ends.
    """
    length = max(span.end for span in spans)
    flipped = Moves(
        moves.across.T, moves.down.T, moves.anywhere.T, [(b, a) for a, b in moves.successors], moves.ends[::-1]
    )
    before = _sweep(spans, moves, length, breaks)
    backwards = [Span(length - s.end, length - s.start, s.prices, s.free) for s in spans]
    after = _sweep(backwards, flipped, length, {length - place for place in breaks})
    through = [before.entering[s.start] + s.prices + after.entering[length - s.end] for s in spans]
    # Each word's cheapest path on which it is no cell of the table, and those on which it is, by span.
    rivals = np.array([_left_out(before, after, word, length) for word in range(length)])
    options: list[list[tuple[float, int]]] = [[] for _ in range(length)]
    for index, span in enumerate(spans):
        for word in range(span.start, span.end):
            options[word].append((through[index].min(), index))
    placed = []
    for index, span in enumerate(spans):
        best, second = np.partition(np.append(through[index], np.inf), 1)[:2]
        others = [price for word in range(span.start, span.end) for price, other in options[word] if other != index]
        if (lead := min(second, rivals[span.start : span.end].min(), *others) - best) > -_ROUNDING:
            row, column = np.unravel_index(through[index].argmin(), span.prices.shape)
            placed.append(Placed(index, int(row), int(column), lead))
    return placed


@dataclass(frozen=True)
class _Sweep:
    """For each place between two words, the least price of all that comes before it."""

    last: list[Prices]
    """By the cell that was filled last."""
    outside: list[float]
    """Wherever that was."""
    entering: list[Prices]
    """By the cell that is to be filled next."""
    straying: list[float]


def _sweep(spans: Sequence[Span], moves: Moves, length: int, breaks: Set[int]) -> _Sweep:
    """A path pays half a jump to enter the table and half to leave it, so that it reads the same from both ends."""
    shape = spans[0].prices.shape
    starting: list[list[Span]] = [[] for _ in range(length + 1)]
    for span in spans:
        starting[span.start].append(span)
    sweep = _Sweep([np.full(shape, np.inf) for _ in range(length + 1)], [], [], [])
    # One table of all moves, with the column that is left as its first axis, is the quickest to take minima of.
    steps = np.concatenate([moves.across, moves.down], axis=1)[:, None, :]
    earlier = [[row for row, later in moves.successors if later == own] or [shape[0]] for own in range(shape[0])]
    sources = np.array([[rows[min(n, len(rows) - 1)] for rows in earlier] for n in range(max(map(len, earlier)))])
    edges = [[_JUMP / 2 + (_STRAY + own) * amid for own in moves.ends] for amid in (False, True)]
    reached, outside = np.full((shape[0] + 1, 2 * shape[1]), np.inf), 0.0
    for word, last in enumerate(sweep.last):
        by_column = last.min(axis=0)
        # Amid figures a table begins and ends only with a whole row.
        starts, ends = edges[word not in breaks]
        outside = min(outside, (by_column + ends).min())
        (last.T[:, :, None] + steps).min(axis=0, out=reached[:-1])
        entering = np.minimum((by_column[:, None] + moves.anywhere).min(axis=0), outside + starts)
        entering = np.minimum(entering, reached[:-1, : shape[1]])
        for rows in sources:
            np.minimum(entering, reached[rows, shape[1] :], out=entering)
        sweep.entering.append(entering)
        sweep.outside.append(outside)
        sweep.straying.append(0.0 if any(span.free for span in starting[word]) else _STRAY)
        if word < length:
            np.minimum(sweep.last[word + 1], last + sweep.straying[word], out=sweep.last[word + 1])
        for span in starting[word]:
            np.minimum(sweep.last[span.end], entering + span.prices, out=sweep.last[span.end])
    return sweep


def _left_out(before: _Sweep, after: _Sweep, word: int, length: int) -> float:
    rest = length - word - 1
    # What follows is priced by the cell that it leaves, which from the other end is the cell that it enters.
    amid = (before.last[word] + after.entering[rest]).min() + before.straying[word]
    return float(min(amid, before.outside[word] + after.outside[rest]))
