"""Tables with a column for each part and a row for each property."""

from dataclasses import replace

from rollbook.interpret.dimensions.labels import MAIN, label_of
from rollbook.interpret.notation.designations import designation_within
from rollbook.interpret.tables.headings import headings_of
from rollbook.interpret.tables.table import Heading, Slot, Table
from rollbook.interpret.vocabulary import Vocabulary


def upright(table: Table, vocabulary: Vocabulary) -> Table | None:
    """The table with rows and columns exchanged, if its header names parts and its first columns name properties."""
    header = [cell for cell in table.cells if cell.row < table.body_start]
    named = {cell.column: Slot(cell, text) for cell in header if (text := designation_within(cell.text))}
    already = len({label_of(heading, vocabulary).role for heading in table.headings} & set(MAIN)) > 1
    if already or not named or min(named) == 0 or len(table.rows) < 3:
        return None
    stubs = [
        [replace(slot.cell, row=column, column=n, row_span=1, column_span=1) for n, slot in enumerate(slots) if slot]
        for column in range(min(named))
        if any(slots := table.column(column))
    ]
    headings = headings_of(stubs, len(table.rows), vocabulary)
    if sum(label_of(heading, vocabulary).role in MAIN for heading in headings) < 3:
        return None
    return replace(
        table,
        headings=(Heading((vocabulary.phrase("designation"),), own=True), *headings),
        rows=tuple((slot, *table.column(column)) for column, slot in sorted(named.items())),
        repair="read with a column for each part",
    )
