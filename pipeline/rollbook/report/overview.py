"""The report's summary, what changed, and how much of each document was read."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime

import polars as pl

from rollbook.model.schema.frames import Frames, to_records
from rollbook.model.schema.history import Change
from rollbook.model.schema.sources import Document, SourceTable
from rollbook.query.folding import TOLERANCE_SUBJECT

MAX_CHANGES = 1000
"""Of each kind. `rollbook changes` lists the rest."""


@dataclass(frozen=True)
class Totals:
    makers: int
    documents: int
    parts: int
    values: int
    tolerances: int
    assumed_speeds: int
    qualities: Counter[str]
    conflicts: Counter[str]
    findings: Counter[str]
    tables: Counter[str]


@dataclass(frozen=True)
class ChangeGroup:
    change: str
    noun: str
    count: int
    rows: list[Change]


@dataclass(frozen=True)
class Changes:
    """Those of the last publication that changed anything."""

    published_at: datetime
    is_first: bool
    count: int
    groups: list[ChangeGroup]


@dataclass(frozen=True)
class Coverage:
    document: Document
    parts: int
    values: int
    repaired: int
    tables: Counter[str]
    passed_over: list[SourceTable]


def totals(frames: Frames) -> Totals:
    return Totals(
        makers=frames["parts"]["maker"].n_unique(),
        documents=frames["documents"].height,
        parts=frames["parts"].height,
        values=frames["part_values"].height,
        tolerances=frames["tolerances"].height,
        assumed_speeds=frames["part_limits"].filter(speed_basis="assumed").height,
        qualities=Counter(frames["parts"]["quality"]),
        conflicts=Counter(frames["conflicts"]["status"]),
        findings=Counter(frames["findings"]["severity"]),
        tables=Counter(frames["source_tables"]["status"]),
    )


def latest_changes(frames: Frames) -> Changes | None:
    history = frames["changes"]
    if history.is_empty():
        return None
    latest = history.filter(pl.col("published_at") == pl.col("published_at").max())
    is_part, is_tolerance = pl.col("attribute") == "part", pl.col("subject").str.contains(TOLERANCE_SUBJECT)
    nouns = {"part": is_part, "value": ~is_part & ~is_tolerance, "tolerance": is_tolerance}
    groups = [
        ChangeGroup(change, noun, rows.height, to_records(Change, rows.head(MAX_CHANGES)))
        for noun, condition in nouns.items()
        for change in ("removed", "changed", "added")
        if (rows := latest.filter(condition, change=change)).height
    ]
    is_first = latest.height == history.height and all(group.change == "added" for group in groups)
    return Changes(latest["published_at"][0], is_first, latest.height, groups)


def coverage(frames: Frames) -> list[Coverage]:
    read = (
        frames["observations"]
        .group_by("document_id")
        .agg(
            parts=pl.col("subject").filter(pl.col("subject").is_in(frames["parts"]["part_id"].implode())).n_unique(),
            values=pl.len(),
            repaired=pl.col("repair").count(),
        )
    )
    counts = {document_id: figures for document_id, *figures in read.iter_rows()}
    tables: dict[str, list[SourceTable]] = defaultdict(list)
    for table in to_records(SourceTable, frames["source_tables"].sort("page", "line", "table_id")):
        tables[table.document_id].append(table)
    covered = []
    for document in to_records(Document, frames["documents"]):
        parts, values, repaired = counts.get(document.document_id, (0, 0, 0))
        own = tables[document.document_id]
        passed_over = sorted((table for table in own if table.status != "read"), key=lambda t: t.status != "unread")
        covered.append(Coverage(document, parts, values, repaired, Counter(t.status for t in own), passed_over))
    return covered
