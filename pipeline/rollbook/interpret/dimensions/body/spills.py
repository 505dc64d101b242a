"""Figures that stand in a neighbour's cell, across a row or down a column."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from rollbook.interpret.dimensions.columns import Column, Slip
from rollbook.interpret.notation.numbers import Number, any_number, split_numbers
from rollbook.interpret.tables.table import Slot, Table, joined, mostly, texts_of


def with_cells_parted(table: Table) -> Table:
    """A cell with two figures beside an empty one gives that one of them. In single rows, with a doubt."""
    rows = [list(row) for row in table.rows]
    for left in range(len(table.headings) - 1):
        pairs = [(row[left], row[left + 1]) for row in rows]
        void = not all(any(row[n] for row in rows) for n in (left, left + 1))
        found = {
            n: (slot, halves)
            for n, (one, other) in enumerate(pairs)
            if (slot := one or other) and not (one and other)
            if (halves := split_numbers(slot.text, 2)) and (void or any_number(slot.text) is None)
        }
        if not found or not all(table.headings[n].own for n in (left, left + 1)):
            continue
        throughout = void and mostly(n in found for n, pair in enumerate(pairs) if any(pair))
        doubt = None if throughout else "it was run together with the figure beside it"
        for n, (slot, halves) in found.items() if throughout or not void else ():
            repair = joined(slot.repair, "parted from the figure beside it")
            rows[n][left : left + 2] = (
                replace(slot, text=t, repair=repair, doubt=joined(slot.doubt, doubt)) for t in halves
            )
    return replace(table, rows=tuple(map(tuple, rows)))


def slip_in(column: Column, named: Sequence[bool]) -> Slip | None:
    """At one end is a figure too many, in a cell or in a row without a part. At the other is a part with no figure."""
    if column.kind != "number" or all(slot for slot, part in zip(column.slots, named, strict=True) if part):
        return None
    held = [_figures(column, slot) for slot in column.slots]
    excess = [len(figures) - part for figures, part in zip(held, named, strict=True)]
    if not mostly(any_number(text) is not None for text in texts_of(column.slots)):
        return None
    uneven = [row for row, count in enumerate(excess) if count]
    for first, last in pairwise(uneven):
        rows = [row for row in range(first, last + 1) if named[row]]
        if {excess[first], excess[last]} == {1, -1} and not (column.slots[first] and column.slots[last]):
            figures = [figure for row in range(first, last + 1) for figure in held[row]]
            meant = dict(zip(rows, figures, strict=True))
            doubled = {row: meant[row][1] for row in (first, last) if len(held[row]) == 2 and named[row]}
            return Slip("up" if excess[first] > 0 else "down", meant, doubled)
    return None


def _figures(column: Column, slot: Slot | None) -> list[tuple[Slot, Number]]:
    if not slot:
        return []
    texts = (slot.text,) if column.number(slot) else split_numbers(slot.text, 2) or ()
    return [(slot, number) for text in texts if (number := column.number(slot, text))]
