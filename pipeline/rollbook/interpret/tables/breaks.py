"""Tables that go on after a page break."""

from dataclasses import replace

from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.notation.numbers import is_dash, is_numeric
from rollbook.interpret.tables.table import Table
from rollbook.interpret.vocabulary import Phrase

_MATTERS = frozenset(
    {"tolerance", "runout", "clearance", "starting_torque", "radial", "axial", "inner", "outer"}
    | {"bore", "outside_diameter", "width", "rating", "mass"}
)


def goes_on(table: Table, before: Table) -> bool:
    """Whether it has no header, and the columns of the table before."""
    headless = not any(heading.phrases for heading in table.headings)
    return bool(headless and table.rows and before.body_start and before.rows) and _shape(table) == _shape(before)


def is_announced(table: Table, before: Table) -> bool:
    """Whether the lines above it are a new title, or a header that could not be laid on its columns."""
    said = [phrase.terms & _MATTERS for phrase in table.context[:3]]
    known = before.terms.union(*(phrase.terms for phrase in (before.caption, *before.context[:3])))
    numbered = "table" in table.caption.terms and "continued" not in table.caption.terms
    return numbered or any(terms - known or len(terms) > 2 for terms in said)


def with_rows_of(table: Table, rest: Table) -> Table:
    """As one table, so that the other half of a fold finds all its rows."""
    shift = max(cell.row + cell.row_span for cell in table.cells) - rest.cells[0].row
    moved = {cell: replace(cell, row=cell.row + shift) for cell in rest.cells}
    rows = (tuple(slot and replace(slot, cell=moved[slot.cell]) for slot in row) for row in rest.rows)
    return replace(table, cells=(*table.cells, *moved.values()), rows=(*table.rows, *rows))


def continued(table: Table, before: Table) -> Table:
    """A table that goes on after a break: without a header, or with the header and no new caption."""
    if table.rows and not table.context and not before.body_start:
        # Rows without a header have come between it and its caption.
        return replace(table, caption=before.caption, context=before.context, notes=table.notes + before.notes)
    if not (table.rows and before.body_start) or len(table.headings) != len(before.headings):
        return table
    if goes_on(table, before) and not is_announced(table, before):
        table = replace(table, headings=before.headings, repair="continues the table before, under its header")
        return replace(table, caption=before.caption, context=before.context, notes=before.notes)
    if table.headings == before.headings and _is_no_title(table.caption, before.caption):
        return replace(
            table, caption=before.caption, context=table.context + before.context, notes=table.notes + before.notes
        )
    return table


def _shape(table: Table) -> list[bool]:
    """Which columns hold words."""
    columns = (table.column(index) for index in range(len(table.headings)))
    return [any(slot and not (is_numeric(slot.text) or is_dash(slot.text)) for slot in column) for column in columns]


def _is_no_title(caption: Phrase, before: Phrase) -> bool:
    """Nothing, or `Table 3 (continued)`."""
    said = caption.terms - {"table", "continued", "filler"}
    return not caption.text or (
        "continued" in caption.terms and said <= before.terms and not series_patterns(caption.text)
    )
