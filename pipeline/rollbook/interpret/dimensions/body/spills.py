"""Figures that stand in a neighbour's cell."""

from dataclasses import replace

from rollbook.interpret.notation.numbers import split_numbers
from rollbook.interpret.tables.table import Table, joined, mostly


def with_cells_parted(table: Table) -> Table:
    """A column whose cells hold two figures gives one of them to the empty column beside it."""
    rows = [list(row) for row in table.rows]
    for left in range(len(table.headings) - 1):
        filled = [n for n in (left, left + 1) if any(row[n] for row in rows)]
        if len(filled) != 1 or not all(table.headings[n].own for n in (left, left + 1)):
            continue
        cells = [(row, slot, split_numbers(slot.text, 2)) for row in rows if (slot := row[filled[0]])]
        for row, slot, halves in cells if mostly(bool(halves) for _, _, halves in cells) else ():
            if halves:
                repair = joined(slot.repair, "parted from the figure beside it")
                row[left : left + 2] = (replace(slot, text=text, repair=repair) for text in halves)
    return replace(table, rows=tuple(map(tuple, rows)))
