"""One finding for one cause and table, however often a reader met it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rollbook.model.content import Content
from rollbook.model.places import place
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation, SourceTable
from rollbook.model.schema.staging import PrintedName

_SHOWN = 3
"""So many messages are quoted in a folded finding. So many of one kind about a whole document stay apart."""
_PLACES = 20


def folded(records: Iterable[object]) -> list[object]:
    """Each record once. A finding about a part stays, since it is what marks that part and what a decision settles."""
    kept: list[object] = []
    causes: dict[tuple[object, ...], list[Finding]] = {}
    tables: dict[str, SourceTable] = {}
    for record in dict.fromkeys(records):
        if isinstance(record, Finding) and not record.part_id:
            causes.setdefault((record.table_id, record.check_name, record.severity), []).append(record)
        elif isinstance(record, SourceTable):
            # A distributor's list is accounted for once for each of its makers.
            if record.table_id not in tables or record.status == "read":
                tables[record.table_id] = record
        else:
            kept.append(record)
    for (table_id, check_name, _), found in causes.items():
        if check_name == "unread_column" and table_id in tables and tables[table_id].status == "unread":
            continue
        kept += [_one(found)] if len(found) > (1 if found[0].table_id else _SHOWN) else found
    return [*tables.values(), *kept]


def with_one_finding_if_idle(records: list[object], content: Content) -> list[object]:
    """For a document that never speaks of crossed rollers. If nothing was read from it, that is all there is to say.

    One without any text keeps its findings, which say why it has none.
    """
    if not content.blocks or any(isinstance(record, Observation) for record in records):
        return records
    found = sorted((r for r in records if isinstance(r, Finding)), key=lambda finding: finding.severity == "info")
    rest = [record for record in records if not isinstance(record, Finding | PrintedName)]
    if len(found) < 2 or found[0].severity == "info":
        return records if found and found[0].check_name == "missing_parts" else [*rest, *found[:1]]
    document_id = found[0].document_id or ""
    withheld = "".join(f" Part of it could not be read: {notice.message}" for notice in content.notices[:1])
    message = (
        f"raw/{document_id}: it never speaks of crossed roller bearings and no table in it was read, so it gives "
        'nothing. If it is about them, say so with product = "crossed_roller" in a [[document]] entry of '
        f"catalog.toml, and `rollbook coverage` will name what is missing. Else move it out of raw/.{withheld}"
    )
    finding_id = content_id("f", document_id, "no_crossed_rollers")
    return [
        *rest,
        Finding(
            finding_id=finding_id,
            severity="warning",
            check_name="no_crossed_rollers",
            document_id=document_id,
            message=message,
        ),
    ]


def _one(found: Sequence[Finding]) -> Finding:
    """The first, with what the next few say of their own, and the places of all."""
    first = found[0]
    said = list(dict.fromkeys(map(_said, found)))
    advice = said[0].partition(". ")[2]
    shared = advice if all(text.endswith(advice) for text in said) else ""
    quoted = "; ".join(text.removesuffix(shared).rstrip(". ") for text in said[:_SHOWN])
    unit = "line" if first.line else "page"
    places = list(dict.fromkeys(str(at) for finding in found if (at := finding.line or finding.page)))
    listed = ", ".join(places[:_PLACES]) + (" and more" if len(places) > _PLACES else "")
    count = f" ({len(found)} in all" + (f", on {unit}s {listed})" if len(places) > 1 else ")")
    message = f"{place(first.document_id or '', first.page, first.line)}: {quoted}{count}. {shared}".rstrip()
    return replace(first, message=message)


def _said(finding: Finding) -> str:
    return finding.message.removeprefix(f"{place(finding.document_id or '', finding.page, finding.line)}: ")
