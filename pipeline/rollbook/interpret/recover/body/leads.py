"""With one cell a line, the cells between two designations end one row and begin the next. Find where."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from rollbook.interpret.recover.body.filling import full_length
from rollbook.interpret.recover.body.likeness import LEFT_OVER, NEXT_SIZE, Model, distance
from rollbook.interpret.recover.budget import MOST_COLUMNS, Unrecoverable
from rollbook.interpret.recover.words import size_in, spells_bore
from rollbook.model.content import Cell

_TRIED_ROWS = 8
"""A guess at the first row is tried on so many rows, and on the last."""
_CLEAR_LEAD = 0.7
"""How much better the best guess must do than one that puts the designation elsewhere in the row."""
_SPELLING_SHARE = 0.25
"""Of the rows, so many must show the bore at one distance before their designation for it to stand there."""
_USUAL = 0.2
"""The distance of a cell from the one above it."""
_STRAY_CELLS = 2
"""More cells than these before or after a table are those of something else, and cost no more."""

Gaps = Sequence[Sequence[Cell]]
"""The cells before the first designation, between each two, and after the last."""


@dataclass(frozen=True)
class Parted:
    whole: list[Cell]
    """A row with a cell in every column."""
    leads: list[list[Cell]]
    tails: list[list[Cell]]
    cost: float
    is_clear: bool = True


def parted_gaps(gaps: Gaps, names: Sequence[Cell]) -> Parted:
    if max(map(len, gaps[1:-1])) > 2 * MOST_COLUMNS:
        raise Unrecoverable("its rows have run together")
    guesses = {(len(lead), len(tail)): (lead, name, tail) for lead, name, tail in _guesses(gaps, names)}
    tried = sorted(((_trial(gaps, names, *guess), key) for key, guess in guesses.items()))
    (least, key), *others = tried
    parted = _parted(gaps, names, *guesses[key])
    is_clear = all(cost > least + _CLEAR_LEAD for cost, other in others if other[0] != key[0])
    return Parted(parted.whole, parted.leads, parted.tails, least, is_clear)


def _guesses(gaps: Gaps, names: Sequence[Cell]) -> Iterator[tuple[Sequence[Cell], Cell, Sequence[Cell]]]:
    """The first row is whole, unless the converter has scrambled the top of the table. Later guesses prevail."""
    full = full_length(gaps[1:-1])
    at = next(n for n in range(1, len(names)) if len(gaps[n]) == full)
    after = next((gap for gap in gaps[at + 1 : at + 2] if len(gap) == full), gaps[at])
    yield (), names[at - 1], gaps[at]
    for length in _spelled_leads(gaps, names):
        yield gaps[at][-length:], names[at], after[:-length]
    # A page number may stand before the first row.
    for lead in (gaps[0][1:], gaps[0]) if len(gaps[0]) <= MOST_COLUMNS else ():
        for second in range(min(len(lead), len(gaps[1])) + 1):
            if len(lead) + len(gaps[1]) - second >= full:
                yield lead, names[0], gaps[1][: len(gaps[1]) - second]


def _spelled_leads(gaps: Gaps, names: Sequence[Cell]) -> list[int]:
    distances = Counter(
        len(gap) - place
        for gap, (above, own) in zip(gaps[1:], pairwise(map(size_in, names)), strict=False)
        for place, cell in enumerate(gap)
        if spells_bore(own, cell.text) and not spells_bore(above, cell.text)
    )
    return [length for length, count in distances.items() if count > _SPELLING_SHARE * len(names)]


def _trial(gaps: Gaps, names: Sequence[Cell], lead: Sequence[Cell], name: Cell, tail: Sequence[Cell]) -> float:
    """The table's two ends tell most, for only there a row's lead is not followed by its tail."""
    if len(names) <= 2 * _TRIED_ROWS:
        return _parted(gaps, names, lead, name, tail).cost
    top = _parted([*gaps[:_TRIED_ROWS], gaps[_TRIED_ROWS][: len(tail)]], names[:_TRIED_ROWS], lead, name, tail)
    return top.cost + LEFT_OVER * min(max(len(gaps[-1]) - len(tail), 0), _STRAY_CELLS)


def _parted(gaps: Gaps, names: Sequence[Cell], lead: Sequence[Cell], name: Cell, tail: Sequence[Cell]) -> Parted:
    """Each gap is set under the tail's columns followed by the lead's."""
    whole = [*lead, name, *tail]
    model = Model.of(whole).part([*range(len(lead) + 1, len(whole)), *range(len(lead))])
    first = list(gaps[0][-len(lead) :]) if lead else []
    first = first if all(distance(a, b) < 2 * NEXT_SIZE for a, b in zip(first[::-1], lead[::-1], strict=False)) else []
    cost = LEFT_OVER * min(len(gaps[0]) + len(lead) - 2 * len(first), _STRAY_CELLS)
    leads, tails = [first], []
    for gap, (above, own) in zip(gaps[1:-1], pairwise(map(size_in, names)), strict=True):
        fit = model.fit(gap, [above] * len(tail) + [own] * len(lead))
        cut = next((n for n, column in enumerate(fit.columns) if column is not None and column >= len(tail)), len(gap))
        # The guess's own tail costs nothing in its own row, and so is priced as a usual one.
        cost += fit.cost + _USUAL * sum(cell in tail for cell in gap)
        tails.append(list(gap[:cut]))
        leads.append(list(gap[cut:]))
        model = model.after(gap, fit.columns) if 2 * len(gap) > len(whole) else model
    ends = model.part(range(len(tail))).prefix_costs(gaps[-1][: len(tail)])
    strays = [LEFT_OVER * (len(gaps[-1]) - n) for n in range(len(ends))]
    strays = [stray - max(strays[-1] - LEFT_OVER * _STRAY_CELLS, 0) for stray in strays]
    last, end = min((own + stray, n) for n, (own, stray) in enumerate(zip(ends, strays, strict=True)))
    return Parted(whole, leads, [*tails, list(gaps[-1][:end])], cost + last)
