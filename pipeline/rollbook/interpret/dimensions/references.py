"""The other names that a table prints beside a part: counterparts, former names and successors."""

import re
from collections.abc import Iterator, Sequence

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.dimensions.columns import Column, columns_of, designations_by_row, with_own_designations
from rollbook.interpret.notation.numbers import unmarked
from rollbook.interpret.tables.layout import with_body_from
from rollbook.interpret.tables.table import Table
from rollbook.model.schema.references import PrintedReference, Relation

_NAME = re.compile(r"[A-Z]{2,8}[ -]?\d")
_RELATIONS: dict[str, Relation] = {
    "former": "former",
    "successor": "successor",
    "badge": "successor",
    "interchange": "equivalent",
    "other_load": "equivalent",
}
"""By the terms of the heading. `New` is a badge, and `equivalent` is also said of loads."""


def read_references(printed: Table, ledger: Ledger) -> bool:
    """Return whether it is a table of nothing but names: the parts' own, and others."""
    table = with_body_from(printed, _NAME, ledger.vocabulary) or printed
    columns = with_own_designations(columns_of(table, ledger.vocabulary), ledger.vocabulary, ledger.maker)
    named = [column for column in columns if column.kind not in ("text", "empty")]
    headed = "designation" in table.terms and all(column.heading.own and not column.doubt for column in named)
    if not headed or {column.kind for column in named} != {"designation", "reference"}:
        return False
    write_references(columns, ledger)
    ledger.key_cells.update(table.cells)
    for column in columns:
        ledger.explain(table, column.index, column.kind)
    ledger.account(table, "references", "read")
    return True


def write_references(columns: Sequence[Column], ledger: Ledger) -> None:
    """Each name once for a part, however many tables print it."""
    others = [column for column in columns if column.kind == "reference"]
    if others:
        ledger.key_cells.update(slot.cell for column in others for slot in column.slots if slot)
        parts = [[ledger.part_id(name) for name in names] for names in designations_by_row(columns)]
        found = {(one.part_id, one.name): one for column in others for one in _references(column, parts, ledger)}
        known = {(one.part_id, one.name) for one in ledger.records if isinstance(one, PrintedReference)}
        ledger.records += [one for key, one in found.items() if key not in known]


def _references(column: Column, parts: Sequence[Sequence[str]], ledger: Ledger) -> Iterator[PrintedReference]:
    relation: Relation = next((said for term, said in _RELATIONS.items() if term in column.heading.terms), "related")
    for row, slot in enumerate(column.slots):
        if not slot:
            continue
        parsed = [name.text for printed in column.designations(row) for name in printed]
        for name in parsed or [unmarked(line) for line in slot.text.split("\n") if any(map(str.isdigit, line))]:
            for part_id in parts[row]:
                yield PrintedReference(
                    document_id=ledger.document_id,
                    part_id=part_id,
                    name=name,
                    relation=relation,
                    heading=column.heading.text or None,
                    table_id=column.table.table_id,
                    page=slot.cell.page,
                    line=slot.cell.line,
                )
