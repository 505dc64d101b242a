"""The tables that were seen and not read: one warning each, unless a missing series already speaks for it."""

import re
from collections.abc import Collection, Iterator, Sequence

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.coverage import how_to_type
from rollbook.interpret.coverage.passages import TABLE_FIGURES, Passages
from rollbook.interpret.tables.captions import is_caption
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.places import place
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import SourceTable
from rollbook.model.schema.staging import PrintedName

KIND = "tolerances"
_LIMITS = frozenset({"tolerance", "runout", "clearance", "accuracy"})
_OTHER_SUBJECTS = frozenset({"fit", "shaft", "housing", "code", "torque", "bolt"})
_TITLE = re.compile(r"\W?\D{1,10}?\s*\d++(?:[.-]\d+)?+[\s.:·・–-]*+(?![a-z,、]|[のにをはで与和及至为是中所]).*[^.。]")
"""A number and a title. A sentence that begins with a table's number goes on in small letters, or ends in a stop."""
_NUMBER = re.compile(r"\d+(?:[.-]\d+)?")


def caption_number(text: str | None, vocabulary: Vocabulary) -> str | None:
    """The `6.1` of `Table 6.1 Clearance`."""
    return found[0] if text and is_caption(text, vocabulary) and (found := _NUMBER.search(text)) else None


def captioned_tolerances(passages: Passages, ours: Collection[int], ledger: Ledger) -> Iterator[SourceTable]:
    """A table for each caption of tolerances that stands among figures and heads no table that was met."""
    met = [r for r in ledger.records if isinstance(r, SourceTable) and (r.status != "ignored" or r.kind == "unwanted")]
    captions = {"".join((table.caption or "").split()) for table in met}
    for index, strip in enumerate(passages.strips):
        if id(strip.first) not in ours or not _TITLE.fullmatch(strip.text) or strip.is_row:
            continue
        if not caption_number(strip.text, ledger.vocabulary):
            continue
        terms, text = ledger.vocabulary.phrase(strip.text).terms, "".join(strip.text.split())
        is_met = any(caption.startswith(text) or (caption and text.startswith(caption)) for caption in captions)
        has_figures = passages.figures(passages.around(index)) >= TABLE_FIGURES
        if terms & _LIMITS and not terms & _OTHER_SUBJECTS and has_figures and not is_met:
            captions.add(text)
            yield SourceTable(
                table_id=content_id("t", ledger.document_id, strip.first.page, strip.first.line, strip.text),
                document_id=ledger.document_id,
                page=strip.first.page,
                line=strip.first.line,
                caption=strip.text,
                kind=KIND,
                status="unread",
                reason="its figures stand in no rows and columns",
                product="crossed_roller",
            )


def with_unread_tables_named(records: Sequence[object], passages: Passages) -> list[object]:
    """Puts one warning for each unread table in the place of those about its rows and figures."""
    unread = [r for r in records if isinstance(r, SourceTable) and r.status == "unread"]
    missing = {(r.range_start, r.range_end) for r in records if isinstance(r, PrintedName) and r.outcome == "unread"}
    ranges = {table.table_id: passages.ends(passages.at(table.page, table.line)) for table in unread}
    limits = {ranges[table.table_id] for table in unread if table.kind == KIND}

    def lies_in(about: Finding | SourceTable, spans: Collection[tuple[int | None, int | None]]) -> bool:
        return any((first or 0) <= (about.page or about.line or 0) <= (last or 0) for first, last in spans)

    kept = [
        record
        for record in records
        if not isinstance(record, Finding)
        or record.check_name not in ("unread_table", "unread_row")
        or (record.check_name == "unread_row" and not lies_in(record, missing | limits))
    ]
    for table in unread:
        if (
            table.is_typed
            or table.kind == KIND
            or not lies_in(table, missing if table.kind != "unknown" else missing | limits)
        ):
            kept.append(_finding(table, ranges[table.table_id]))
    return kept


def _finding(table: SourceTable, span: tuple[int | None, int | None]) -> Finding:
    title = f'"{table.caption}"' if table.caption and table.kind == KIND else "this table"
    advice = how_to_type(table.document_id, table.page is not None, [span])
    if table.is_typed:
        advice = "Mend its header; `rollbook tables` shows how a file is read."
    return Finding(
        finding_id=content_id("f", table.table_id, "unread_table"),
        severity="warning",
        check_name="unread_table",
        document_id=table.document_id,
        message=f"{place(table.document_id, table.page, table.line)}: {title} was not read: {table.reason}. {advice}",
        table_id=table.table_id,
        page=table.page,
        line=table.line,
    )
