"""Transcriptions: tables that a person typed. The ordinary reader reads them, and the print must bear them out."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.tables.table import joined
from rollbook.interpret.typed.figures import Figure, checksum_of, printed_rows
from rollbook.interpret.typed.replacing import without_replaced
from rollbook.interpret.typed.sheets import Lookup, Sheet, typed_blocks
from rollbook.model.content import Content, Line
from rollbook.model.places import place
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import TYPED_IN, Observation, SourceTable
from rollbook.model.schema.staging import PrintedTolerance
from rollbook.project.statements import parsed_ranges
from rollbook.project.transcriptions import Span, Transcription

NOT_IN_PRINT = "not_in_print"
NO_TEXT = frozenset({"page_without_text", "ocr_unavailable", "unmapped_text", "scan_too_poor"})
"""The notices that part of a document cannot be read as text."""
_PICTURED = "it was typed from a picture, and cannot be checked against the print"
_ELSEWHERE = "most of the figures typed with it are not in the print"
_MANY = 8
"""Of so many typed cells, half are not mistyped: the range is wrong, or it is a picture."""


def open_sheets(
    content: Content, document_id: str, sha256: str, transcriptions: Sequence[Transcription]
) -> tuple[list[Sheet], list[Finding]]:
    """Those that hold, and a finding for each that has lapsed."""
    sheets, lapsed = [], []
    for number, source in enumerate(transcriptions):
        entry, rows = source.entry, printed_rows(content, source.entry)
        has_picture = is_pictured(content, entry)
        if fault := outside(content, entry):
            why = f"{fault}. Correct the range"
        elif entry.checksum not in (None, checksum := checksum_of(rows, sha256)):
            why = (
                f"the print has changed in {entry}. If the table has moved, correct the range. Else compare the typing "
                f'with the print again, and set checksum = "{checksum}"'
            )
        else:
            sheets.append(Sheet(source, typed_blocks(source, number), rows, number, has_picture))
            continue
        message = f"{source.name} has lapsed and gives nothing: {why} in its [[transcription]] entry of catalog.toml."
        lapsed.append(_finding("transcription_lapsed", document_id, f"raw/{document_id}: {message}"))
    return sheets, lapsed


def is_pictured(content: Content, span: Span) -> bool:
    notices = (notice for notice in content.notices if notice.check_name in NO_TEXT)
    unseen = (*((p.page, p.line) for p in content.pictures), *((n.page, n.line) for n in notices))
    return any(at == (None, None) or span.covers(*at) for at in unseen) or (
        not content.blocks and bool(content.notices)
    )


def outside(content: Content, span: Span) -> str | None:
    """Why the range is not one of this document."""
    if printed_rows(content, span) or is_pictured(content, span):
        return None
    ends = [block if isinstance(block, Line) else block.cells[-1] for block in content.blocks]
    last = max(((end.page or 0, end.line or 0) for end in ends), default=(0, 0))
    return f"the document has nothing in {span}; its text ends at{place('', *last).removeprefix('raw/')}"


def take_in(sheet: Sheet, ledger: Ledger) -> int:
    """Checks what was read of it against the print, and puts it in the place of the print's own reading.

    Returns how many of its cells were found.
    """
    name, entry = sheet.source.name, sheet.source.entry
    table_ids = {r.table_id for r in ledger.records if isinstance(r, SourceTable) and sheet.owns(r.page)}
    lookups = list(sheet.lookups(ledger.series))
    is_lost = 2 * sum(bool(lookup.absent) for lookup in lookups) > len(lookups)
    unchecked = None
    if is_lost and sheet.has_picture:
        unchecked = _PICTURED
    elif is_lost and len(lookups) >= _MANY:
        unchecked = _ELSEWHERE
        said = f"most figures of {name} are not in {entry}: the range is wrong, or the document has changed"
        ledger.flag("warning", NOT_IN_PRINT, None, f"{said}. Correct its [[transcription]] entry.")
    elif not table_ids and any(isinstance(block, Line) and block.text[-1].isdigit() for block in sheet.blocks):
        ledger.flag("warning", "no_tables", None, f"{name} has no columns. Give each figure a cell of its own.")
    cells = [r for r in ledger.records if isinstance(r, Observation) and sheet.owns(r.page)]
    checked = {one.cell.observation_id: one for one in _checked(cells, lookups, unchecked, sheet, ledger.parts)}
    placed = [_placed(record, checked, sheet) for record in ledger.records]
    placed += (_not_in_print(one, sheet, ledger) for one in checked.values() if one.absent)
    ledger.records[:] = without_replaced(placed, sheet.source, table_ids, ledger.vocabulary)
    return sum(lookup.place is not None for lookup in lookups)


class _Checked(NamedTuple):
    cell: Observation
    """At its place in the print."""
    typed_line: int | None
    absent: str | None
    """A figure of it that the print lacks."""


def _checked(
    cells: Sequence[Observation], lookups: Sequence[Lookup], unchecked: str | None, sheet: Sheet, parts: Collection[str]
) -> Iterator[_Checked]:
    """`unchecked` says why the print bears out none of them.

    A designation or a band gives no value, and bears on all of its row. A part needs to hear of it only once.
    """
    rows: dict[tuple[int | None, int | None], list[Lookup]] = defaultdict(list)
    for lookup in () if unchecked else lookups:
        rows[lookup.cell.page, lookup.cell.line].append(lookup)
    valued = {(cell.page, cell.line, cell.raw_text) for cell in cells}
    firsts = {(cell.page, cell.line, cell.subject): cell for cell in reversed(cells)}
    for cell in cells:
        row = rows[cell.page, cell.line]
        same = [lookup for lookup in row if lookup.cell.raw == cell.raw_text]
        own = sorted(same, key=lambda lookup: lookup.cell.column != cell.column_index)[:1]
        at = next((lookup.place for lookup in (*own, *row) if lookup.place), _start(sheet))
        if cell.subject not in parts or cell is firsts[cell.page, cell.line, cell.subject]:
            own += (lookup for lookup in row if (cell.page, cell.line, lookup.cell.raw) not in valued)
        placed = replace(
            cell,
            page=at.page,
            line=at.line,
            box=" ".join(f"{edge:.1f}" for edge in at.box) if at.box else None,
            doubt=joined(cell.doubt, unchecked, *(lookup.doubt for lookup in own)),
            read_by="transcription",
        )
        yield _Checked(placed, cell.line, next((text for lookup in own for text in lookup.absent), None))


def _placed(record: object, checked: Mapping[str, _Checked], sheet: Sheet) -> object:
    """A record of this sheet gets its place in the print, and a tolerance the doubts on its cells."""
    if isinstance(record, Observation) and record.observation_id in checked:
        return checked[record.observation_id].cell
    if isinstance(record, PrintedTolerance):
        own = [
            checked[cell]
            for cell in (record.upper_observation_id, record.lower_observation_id)
            if cell and cell in checked
        ]
        doubts = [f"{one.absent} is not in the print" if one.absent else one.cell.doubt for one in own]
        return replace(record, doubt=joined(record.doubt, *doubts)) if own else record
    if not isinstance(record, SourceTable | Finding) or not sheet.owns(record.page):
        return record
    at, name, by = _start(sheet), sheet.source.name, sheet.source.entry.by
    if isinstance(record, Finding):
        said = record.message.removeprefix(place(record.document_id or "", record.page, record.line))
        return replace(record, page=at.page, line=at.line, message=f"{name} line {record.line}{said}")
    reason = joined(f"{TYPED_IN} {name}" + (f" by {by}" if by else ""), record.reason)
    # Nobody types a legend or the labels of a drawing.
    status = "unread" if record.status == "ignored" and record.kind != "unwanted" else record.status
    return replace(record, page=at.page, line=at.line, status=status, reason=reason)


def _not_in_print(checked: _Checked, sheet: Sheet, ledger: Ledger) -> Finding:
    """It is folded with the others of its table, unless it marks a part."""
    cell = checked.cell
    message = (
        f"{sheet.source.name} line {checked.typed_line}: {checked.absent} is not printed in raw/{cell.document_id} "
        f"{sheet.source.entry}. Type it as printed, even if it is a misprint; `rollbook decide` corrects those."
    )
    found = replace(
        _finding(NOT_IN_PRINT, cell.document_id, message), table_id=cell.table_id, page=cell.page, line=cell.line
    )
    if cell.subject not in ledger.parts:
        return found
    return replace(
        found,
        finding_id=content_id("f", NOT_IN_PRINT, cell.observation_id),
        part_id=cell.subject,
        attribute=cell.attribute,
        value=cell.value,
        observation_id=cell.observation_id,
    )


def _start(sheet: Sheet) -> Figure:
    """The beginning of its range stands for a place that is not known."""
    entry = sheet.source.entry
    page, line = (parsed_ranges(ranges)[0].start if ranges else None for ranges in (entry.pages, entry.lines))
    return Figure("", frozenset(), page, line)


def _finding(check_name: str, document_id: str, message: str) -> Finding:
    finding_id = content_id("f", document_id, message)
    return Finding(
        finding_id=finding_id, severity="warning", check_name=check_name, document_id=document_id, message=message
    )
