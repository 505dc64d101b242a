"""Figures that stand a row off, and so with another size. They are doubted, and never moved."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise, takewhile
from statistics import mode

from rollbook.interpret import judge
from rollbook.interpret.dimensions.body.merged import Designations
from rollbook.interpret.dimensions.columns import Column, Envelopes
from rollbook.interpret.dimensions.labels import MAIN, RATINGS
from rollbook.interpret.notation.numbers import split_numbers
from rollbook.interpret.tables.table import joined

Sizes = Sequence[Sequence[int]]
"""The rows of each size: those of its variants, or one row that has no designation."""

_SLIPPED = "its column seems to have slipped by a row, so it may be the figure of the size beside it"
_SHARED = "the size beside it has the same rating, so a cell that variants share may be a row off"


def with_slips_doubted(columns: Sequence[Column], designations: Designations, envelopes: Envelopes) -> list[Column]:
    def size_of(row: int) -> object:
        return (envelopes[row] or designations[row][0].size) if designations[row] else row

    sizes = [list(rows) for _, rows in groupby(range(len(designations)), size_of)]
    named = [rows for rows in sizes if designations[rows[0]]]
    checked = []
    for column in columns:
        doubts: dict[int, str] = {}
        # Sizes share bores and widths, and the designations say whose those are.
        if column.attribute in MAIN and column.attribute not in ("bore_mm", "width_mm"):
            doubts |= dict.fromkeys(_between_spare_and_gap(column, sizes, designations), _SLIPPED)
        if column.attribute in (*RATINGS, "mass_kg") and _is_off_throughout(column, named, envelopes):
            doubts |= dict.fromkeys(range(len(designations)), _SLIPPED)
        if column.attribute in RATINGS:
            doubts |= dict.fromkeys(_facing_a_gap(column, named), _SLIPPED)
            doubts |= dict.fromkeys(_rated_like_next_size(column, named, designations), _SHARED)
        slots = (
            replace(slot, doubt=joined(slot.doubt, doubts[row])) if slot and row in doubts else slot
            for row, slot in enumerate(column.slots)
        )
        checked.append(replace(column, slots=tuple(slots)) if doubts else column)
    return checked


def _between_spare_and_gap(column: Column, sizes: Sizes, designations: Designations) -> Iterator[int]:
    """The rows from a size with a figure too many to one with none."""

    def count(rows: Sequence[int]) -> int:
        slots = {slot.text: slot for row in rows if (slot := column.slots[row])}
        return sum(1 + bool(not column.number(slot) and split_numbers(text, 2)) for text, slot in slots.items())

    counts = [count(rows) for rows in sizes]
    named = [bool(designations[rows[0]]) for rows in sizes]
    usual = mode([own for own, is_named in zip(counts, named, strict=True) if own and is_named] or [1])
    spare = {n for n, own in enumerate(counts) if own > usual * named[n]}
    gaps = {n for n, own in enumerate(counts) if named[n] and not own}
    for first, last in pairwise(sorted(spare | gaps)):
        if (first in gaps) != (last in gaps):
            yield from (row for rows in sizes[first : last + 1] for row in rows)


def _facing_a_gap(column: Column, sizes: Sizes) -> Iterator[int]:
    """Around a size with no figure, the sizes that print theirs only beside the variant nearest to it.

    A table that always prints it beside the first variant, or always beside the last, does so on one side alone.
    """

    def prints_only_at(end: int, rows: Sequence[int]) -> bool:
        return len(rows) > 1 and [row for row in rows if (slot := column.slots[row]) and slot.own] == [rows[end]]

    for gap in (n for n, rows in enumerate(sizes) if not any(column.slots[row] for row in rows)):
        above = list(takewhile(partial(prints_only_at, -1), reversed(sizes[:gap])))
        below = list(takewhile(partial(prints_only_at, 0), sizes[gap + 1 :]))
        if (above or gap == 0) and (below or gap + 1 == len(sizes)):
            yield from (row for rows in (*above, *below) for row in rows)


def _is_off_throughout(column: Column, sizes: Sizes, envelopes: Envelopes) -> bool:
    """Whether the first or the last size has no figure, and the others would follow their law if moved towards it."""
    figures = [next(filter(None, (column.values[row] for row in rows)), None) for rows in sizes]
    if not figures or (figures[0] and figures[-1]) or not column.attribute:
        return False
    step = judge.row_off(column.attribute, {column.attribute: figures}, [envelopes[rows[0]] for rows in sizes])
    return bool(step) and not figures[-1 if step > 0 else 0]


def _rated_like_next_size(column: Column, sizes: Sizes, designations: Designations) -> Iterator[int]:
    """Where two sizes meet with one rating: rows that differ from their variants, else all that one cell spans."""
    for upper, lower in pairwise(sizes):
        above, below = column.slots[upper[-1]], column.slots[lower[0]]
        value = column.values[upper[-1]]
        if not (above and below and value) or value != column.values[lower[0]]:
            continue
        odd = [rows for rows in (upper, lower) if any(column.values[row] != value for row in rows)]
        differently_named = designations[upper[-1]][0].size != designations[lower[0]][0].size
        spanned = [upper, lower] if above.cell == below.cell and differently_named else []
        yield from (row for rows in odd or spanned for row in rows if column.values[row] == value)
