"""Transcriptions: tables that a person typed. The ordinary reader reads them, and the print must bear them out."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from rollbook.interpret.account.ledger import Ledger, joined
from rollbook.interpret.typed.figures import checksum_of, printed_rows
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
NO_TEXT = frozenset({"page_without_text", "ocr_unavailable", "unmapped_text"})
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
    table_ids = {r.table_id for r in ledger.records if isinstance(r, SourceTable) and sheet.owns(r.page)}
    lookups = list(sheet.lookups(ledger.series))
    placed = list(_with_places_in_print(sheet, lookups, ledger))
    ledger.records[:] = without_replaced(placed, sheet.source, table_ids, ledger.vocabulary)
    return sum(lookup.place is not None for lookup in lookups)


def _with_places_in_print(sheet: Sheet, lookups: Sequence[Lookup], ledger: Ledger) -> Iterator[object]:
    """The records, with those of this sheet moved to where the print has their figures, or flagged."""
    rows: dict[tuple[int | None, int | None], list[Lookup]] = defaultdict(list)
    for lookup in lookups:
        rows[lookup.cell.page, lookup.cell.line].append(lookup)
    start = _start(sheet)
    is_lost = 2 * sum(bool(lookup.absent) for lookup in lookups) > len(lookups) and (
        sheet.has_picture or len(lookups) >= _MANY
    )
    if is_lost and not sheet.has_picture:
        said = f"most figures of {sheet.source.name} are not in {sheet.source.entry}"
        said += ". The range is wrong, or the document has changed"
        yield _finding(
            NOT_IN_PRINT,
            ledger.document_id,
            f"raw/{ledger.document_id}: {said}. Correct its [[transcription]] entry.",
            *start,
        )
    typed = [r for r in ledger.records if isinstance(r, Observation) and sheet.owns(r.page)]
    valued = {(cell.page, cell.line, cell.raw_text) for cell in typed}
    moved: dict[str | None, Observation] = {}
    flawed: dict[str | None, str] = {}
    keyed: set[tuple[int | None, int | None, str]] = set()
    for cell in typed:
        row = rows[cell.page, cell.line]
        same = [lookup for lookup in row if lookup.cell.raw == cell.raw_text]
        own = sorted(same, key=lambda lookup: lookup.cell.column != cell.column_index)[:1]
        # A designation or a band gives no value, and bears on all of its row. A part needs to hear of it once.
        keys = [lookup for lookup in row if (cell.page, cell.line, lookup.cell.raw) not in valued]
        is_first = (cell.page, cell.line, cell.subject) not in keyed or cell.subject not in ledger.parts
        keyed.add((cell.page, cell.line, cell.subject))
        checked = [*own, *(keys if is_first else ())]
        absent = [text for lookup in checked for text in lookup.absent]
        doubt = next((lookup.doubt for lookup in checked if lookup.doubt), None)
        if is_lost:
            doubt, absent = _PICTURED if sheet.has_picture else _ELSEWHERE, []
        at = next((lookup.place for lookup in (*own, *row) if lookup.place and not is_lost), None)
        moved[cell.observation_id] = placed = replace(
            cell,
            page=at.page if at else start[0],
            line=at.line if at else start[1],
            box=" ".join(f"{edge:.1f}" for edge in at.box) if at and at.box else None,
            doubt=joined(cell.doubt, doubt),
            read_by="transcription",
        )
        if absent:
            yield _not_in_print(placed, absent[0], f"{sheet.source.name} line {cell.line}", sheet, ledger)
        if flaw := joined(doubt, *(f"{text} is not in the print" for text in absent)):
            flawed[cell.observation_id] = flaw
    yield from (_moved(record, sheet, moved.get, flawed.get) for record in ledger.records)


def _moved(
    record: object,
    sheet: Sheet,
    moved: Callable[[str | None], Observation | None],
    flaw: Callable[[str | None], str | None],
) -> object:
    page, line = _start(sheet)
    if isinstance(record, Observation):
        return moved(record.observation_id) or record
    if isinstance(record, PrintedTolerance):
        doubt = joined(flaw(record.upper_observation_id), flaw(record.lower_observation_id))
        return replace(record, doubt=joined(record.doubt, doubt)) if doubt else record
    if isinstance(record, SourceTable) and sheet.owns(record.page):
        by = f" by {sheet.source.entry.by}" if sheet.source.entry.by else ""
        return replace(
            record, page=page, line=line, reason=joined(f"{TYPED_IN} {sheet.source.name}{by}", record.reason)
        )
    if isinstance(record, Finding) and sheet.owns(record.page):
        said = record.message.removeprefix(place(record.document_id or "", record.page, record.line))
        return replace(record, page=page, line=line, message=f"{sheet.source.name} line {record.line}{said}")
    return record


def _not_in_print(cell: Observation, text: str, typed_at: str, sheet: Sheet, ledger: Ledger) -> Finding:
    """It is folded with the others of its table, unless it marks a part."""
    message = (
        f"{typed_at}: {text} is not printed in raw/{cell.document_id} {sheet.source.entry}. Type it as printed, "
        "even if it is a misprint; `rollbook decide` corrects those."
    )
    found = _finding(NOT_IN_PRINT, cell.document_id, message, cell.page, cell.line)
    if cell.subject not in ledger.parts:
        return replace(found, table_id=cell.table_id)
    return replace(
        found,
        finding_id=content_id("f", NOT_IN_PRINT, cell.observation_id),
        part_id=cell.subject,
        attribute=cell.attribute,
        value=cell.value,
        table_id=cell.table_id,
        observation_id=cell.observation_id,
    )


def _start(sheet: Sheet) -> tuple[int | None, int | None]:
    page, line = (
        parsed_ranges(at)[0].start if at else None for at in (sheet.source.entry.pages, sheet.source.entry.lines)
    )
    return page, line


def _finding(
    check_name: str, document_id: str, message: str, page: int | None = None, line: int | None = None
) -> Finding:
    return Finding(
        finding_id=content_id("f", document_id, message),
        severity="warning",
        check_name=check_name,
        document_id=document_id,
        message=message,
        page=page,
        line=line,
    )
