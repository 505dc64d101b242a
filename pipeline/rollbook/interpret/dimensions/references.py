"""The other names that a dimension table prints beside a part: counterparts, former names and successors."""

from collections.abc import Iterator, Sequence

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.dimensions.columns import Column, designations_by_row
from rollbook.interpret.notation.numbers import unmarked
from rollbook.model.schema.references import PrintedReference, Relation

_RELATIONS: dict[str, Relation] = {
    "former": "former",
    "successor": "successor",
    "badge": "successor",
    "interchange": "equivalent",
    "other_load": "equivalent",
}
"""By the terms of the heading. `New` is a badge, and `equivalent` is also said of loads."""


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
