"""A transcription takes the place of what was read, or left unread, of the same table."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from rollbook.interpret.coverage.mentions import plain_key
from rollbook.interpret.coverage.tables import KIND, caption_number
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation, SourceTable
from rollbook.model.schema.staging import PrintedTolerance
from rollbook.project.transcriptions import Transcription

_WHOLE_ROW = frozenset({"bore_mm", "outside_diameter_mm"})
"""A typed row with these is the part's row of its dimension table, and no addition to it such as its holes."""


def without_replaced(
    records: Sequence[object], source: Transcription, table_ids: Collection[str], vocabulary: Vocabulary
) -> list[object]:
    """`table_ids` are those of the transcription's own tables."""
    cells = [r for r in records if isinstance(r, Observation)]
    typed = [cell for cell in cells if cell.table_id in table_ids]
    read = [cell for cell in cells if cell.read_by != "transcription" and source.entry.covers(cell.page, cell.line)]
    limits = [r for r in records if isinstance(r, PrintedTolerance)]
    gone_limits = _same_limits(limits, table_ids, {cell.observation_id for cell in read})
    gone = _same_values(typed, read) | _cells_of(gone_limits)
    gone -= _cells_of([limit for limit in limits if limit not in gone_limits])
    kept = [cell for cell in cells if cell.observation_id not in gone]
    emptied = {cell.table_id for cell in read} - {cell.table_id for cell in kept} - {None}
    emptied |= _typed_over([r for r in records if isinstance(r, SourceTable)], source, table_ids, vocabulary)
    nameless = {cell.subject for cell in read} - {cell.subject for cell in kept}
    retyped = {(cell.table_id, cell.subject) for cell in read} - {(cell.table_id, cell.subject) for cell in kept}
    given = {(cell.subject, cell.attribute) for cell in typed}

    def is_gone(record: object) -> bool:
        if isinstance(record, Finding) and record.table_id not in table_ids:
            is_given = (record.part_id, record.attribute) in given or (
                bool(typed) and record.check_name == "unread_row"
            )
            is_settled = is_given and source.entry.covers(record.page, record.line)
            return is_settled or record.table_id in emptied or (record.table_id, record.part_id) in retyped
        if isinstance(record, PrintedTolerance):
            return record in gone_limits
        return getattr(record, "observation_id", None) in gone or getattr(record, "part_id", None) in nameless

    reason = f"{source.name} takes its place"
    return [
        replace(r, status="ignored", reason=reason) if isinstance(r, SourceTable) and r.table_id in emptied else r
        for r in records
        if not is_gone(r)
    ]


def _same_values(typed: Sequence[Observation], read: Sequence[Observation]) -> set[str]:
    given: dict[str, set[str]] = defaultdict(set)
    for cell in typed:
        given[plain_key(cell.subject)].add(cell.attribute)
    same = [cell for cell in read if cell.attribute in given[plain_key(cell.subject)]]
    rows = {(cell.table_id, cell.subject) for cell in same if given[plain_key(cell.subject)] >= _WHOLE_ROW}
    return {cell.observation_id for cell in (*same, *(c for c in read if (c.table_id, c.subject) in rows))}


def _same_limits(
    limits: Sequence[PrintedTolerance], table_ids: Collection[str], read: Collection[str]
) -> set[PrintedTolerance]:
    """Of the same quantity and grade, for the same part or a band that overlaps. A misread one may lack a series."""
    typed: dict[tuple[object, ...], list[PrintedTolerance]] = defaultdict(list)
    for limit in (limit for limit in limits if limit.table_id in table_ids):
        typed[limit.quantity, limit.grade, limit.designation, limit.size_mm].append(limit)
    return {
        limit
        for limit in limits
        if (limit.upper_observation_id or limit.lower_observation_id) in read
        for other in typed[limit.quantity, limit.grade, limit.designation, limit.size_mm]
        if limit.series in (None, other.series)
        and max(limit.over_mm or 0, other.over_mm or 0) < min(limit.up_to_mm or math.inf, other.up_to_mm or math.inf)
    }


def _cells_of(limits: Collection[PrintedTolerance]) -> set[str]:
    return {cell for limit in limits for cell in (limit.upper_observation_id, limit.lower_observation_id) if cell}


def _typed_over(
    tables: Sequence[SourceTable], source: Transcription, table_ids: Collection[str], vocabulary: Vocabulary
) -> set[str]:
    """The unread tables of the range that were typed. Of several tables of tolerances, the captions tell which."""
    typed = [table for table in tables if table.table_id in table_ids and table.status == "read"]
    numbers = {caption_number(table.caption, vocabulary) for table in typed} - {None}
    unread = [t for t in tables if t.status == "unread" and not t.is_typed and source.entry.covers(t.page, t.line)]
    kinds = {table.kind for table in typed} | ({"unknown"} if typed else set())
    if numbers or sum(table.kind == KIND for table in unread) > len(typed):
        kinds.discard(KIND)
    return {t.table_id for t in unread if t.kind in kinds or caption_number(t.caption, vocabulary) in numbers}
