"""The report's summary, and how much of each document was read."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import polars as pl

from rollbook.model.schema.frames import Frames, lazy, to_records
from rollbook.model.schema.sources import Document, SourceTable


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
        values=lazy(frames, "part_values").select(pl.len()).collect().item(),
        tolerances=lazy(frames, "tolerances").select(pl.len()).collect().item(),
        assumed_speeds=frames["part_limits"].filter(speed_basis="assumed").height,
        qualities=Counter(frames["parts"]["quality"]),
        conflicts=Counter(frames["conflicts"]["status"]),
        findings=Counter(frames["findings"]["severity"]),
        tables=Counter(frames["source_tables"]["status"]),
    )


def coverage(frames: Frames) -> list[Coverage]:
    read = (
        lazy(frames, "observations")
        .group_by("document_id")
        .agg(
            parts=pl.col("subject").filter(pl.col("subject").is_in(frames["parts"]["part_id"].implode())).n_unique(),
            values=pl.len(),
            repaired=pl.col("repair").count(),
        )
        .collect()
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
