"""What the page shows beside one item: each printing among its rows, and the value among its series."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rollbook.model.errors import RollbookError
from rollbook.model.places import place
from rollbook.model.schema.declare import unit_of
from rollbook.model.schema.review import ConflictCandidate
from rollbook.model.schema.sources import Document, Observation, SourceCell, SourceTable
from rollbook.query.connection import Connection, fetch, records
from rollbook.query.provenance import explain
from rollbook.query.questions import Question, question
from rollbook.query.source_rows import source_row
from rollbook.report.suspects import series_plot
from rollbook.review.queue import Item

_ROWS_AROUND = 2
_PRINTINGS_SHOWN = 9
"""As many as there are digit keys to choose by."""
_NAMES_A_FLAG = re.compile(r"(?<=[.?]\s)(?:(?!\.\s).)*?(?<![^\s`])--[a-z].*?(?:\.(?:\s|$)|$)", re.MULTILINE)
"""A sentence after the first."""


@dataclass(frozen=True, kw_only=True)
class Source:
    where: str
    edition: str | None
    text: str | None
    """What deciding for this printing would publish, where printings differ."""
    published: bool
    note: str | None
    typed: str | None
    """In which file and by whom, where it is from a transcription. The rows are then the typed ones."""
    header: tuple[tuple[str, ...], ...]
    rows: list[tuple[str, ...]]
    row: int | None
    """The marked cells: an index into `rows`, and columns."""
    columns: list[int | None]
    document_id: str
    page: int | None
    line: int | None
    box: str | None


@dataclass(frozen=True, kw_only=True)
class Evidence:
    message: str
    published: str | None
    unit: str | None
    sources: list[Source]
    tables: dict[str, str]
    """The place of each table that the reader has read for it, and so may have misread, by table_id."""
    plot: dict[str, object] | None
    at: tuple[str, int | None, int | None] | None
    """Document, page and line of a finding that has no cell."""


def evidence_for(connection: Connection, item: Item) -> Evidence:
    (explained,) = explain(connection, item.id, None)
    finding = next(iter(explained.findings), None)
    asked = _asked(connection, item)
    candidates = {c.observation_id: c for c in records(connection, ConflictCandidate, "conflict_id = $1", item.id)}
    by_row: dict[tuple[str | None, int | None], list[Observation]] = {}
    for printing in sorted(explained.printings, key=lambda printing: printing.observation.observation_id != item.cell):
        cell = printing.observation
        by_row.setdefault((cell.table_id or cell.observation_id, cell.row_index), []).append(cell)
    chosen = {printing.observation.observation_id for printing in explained.printings if printing.chosen}
    sources = [_source(connection, cells, candidates, chosen) for cells in list(by_row.values())[:_PRINTINGS_SHOWN]]
    named = [item.table_id, *(printing.observation.table_id for printing in explained.printings)]
    tables = records(connection, SourceTable, "table_id IN $1 AND status = 'read'", named)
    return Evidence(
        message=without_flags(finding.message) if finding else explained.conflicts[0].explanation,
        published=asked.published if asked else None,
        unit=(unit_of(asked.attribute) if asked else None)
        or next((p.observation.unit for p in explained.printings), None),
        sources=sources,
        tables={t.table_id: place(t.document_id, t.page, t.line) for t in tables if not t.is_typed},
        plot=_plot(connection, asked, item) if asked else None,
        at=(finding.document_id, finding.page, finding.line)
        if finding and finding.document_id and not sources
        else None,
    )


def without_flags(message: str) -> str:
    """The way out on the command line is none on the page, which has keys for it."""
    return _NAMES_A_FLAG.sub("", message).strip()


def _asked(connection: Connection, item: Item) -> Question | None:
    try:
        return question(connection, item.id, item.attribute) if item.subject and item.attribute else None
    except RollbookError:
        return None  # deciding on it gives the reason


def _source(
    connection: Connection, marked: Sequence[Observation], candidates: dict[str, ConflictCandidate], chosen: set[str]
) -> Source:
    cell = marked[0]
    (document,) = records(connection, Document, "document_id = $1", cell.document_id)
    cells = records(connection, SourceCell, "table_id = $1", cell.table_id)
    body = sorted({one.row_index for one in cells if not one.is_header} | {cell.row_index or 0})
    at = body.index(cell.row_index or 0)
    near = body[max(at - _ROWS_AROUND, 0) : at + _ROWS_AROUND + 1] if cells else []
    rows = [source_row(cells, index) for index in near]
    candidate = candidates.get(cell.observation_id)
    tables = records(connection, SourceTable, "table_id = $1", cell.table_id)
    return Source(
        where=place(cell.document_id, cell.page, cell.line),
        edition=document.edition_date,
        text=candidate.text if candidate else None,
        published=cell.observation_id in chosen,
        note="; ".join(filter(None, (cell.repair, cell.doubt))) or None,
        typed=next((table.reason for table in tables if cell.read_by == "transcription"), None),
        header=rows[0].header if rows else (),
        rows=[row.cells for row in rows] or [(cell.raw_text,)],
        row=min(at, _ROWS_AROUND) if rows else 0,
        columns=[one.column_index if rows else 0 for one in marked],
        document_id=cell.document_id,
        page=cell.page,
        line=cell.line,
        box=cell.box,
    )


def _plot(connection: Connection, asked: Question, item: Item) -> dict[str, object] | None:
    rows = fetch(
        connection,
        """SELECT part_id, bore_mm, outside_diameter_mm, attribute, value FROM parts JOIN part_values USING (part_id)
           WHERE attribute = $2 AND (maker, series) IN (SELECT maker, series FROM parts WHERE part_id = $1)
           ORDER BY part_id""",
        asked.subject,
        asked.attribute,
    )
    if all(row["part_id"] != asked.subject for row in rows):
        return None
    return series_plot(rows, asked.subject, item.attribute, item.suggested)
