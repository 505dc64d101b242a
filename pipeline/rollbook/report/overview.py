"""The report's summary, and how much of each document was read."""

from collections import Counter
from dataclasses import dataclass

import polars as pl

from rollbook.model.schema.frames import Frames, lazy

_IS_OTHER_PRODUCT = (pl.col("product") == "other") & (pl.col("status") == "ignored")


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
    missing: int
    """Parts that some document prints and that are not published."""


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
        missing=frames["coverage"].filter(status="missing")["part_id"].n_unique(),
    )


def documents(frames: Frames) -> pl.DataFrame:
    """Each document, with the counts of what it gave and of its tables."""
    is_part = pl.col("subject").is_in(frames["parts"]["part_id"].implode())
    read = lazy(frames, "observations").group_by("document_id")
    counts = read.agg(
        parts=pl.col("subject").filter(is_part).n_unique(),
        value_count=pl.len(),
        repaired=pl.col("repair").count(),
        typed=(pl.col("read_by") == "transcription").sum(),
    )
    outcome = pl.when(_IS_OTHER_PRODUCT).then(pl.lit("other")).otherwise("status")
    outcomes = {name: (outcome == name).sum() for name in ("read", "ignored", "other", "unread")}
    tables = frames["source_tables"].group_by("document_id").agg(**outcomes)
    joined = frames["documents"].join(counts.collect(), "document_id", "left").join(tables, "document_id", "left")
    return joined.with_columns(pl.col(pl.get_index_type()).fill_null(0)).sort("document_id")


def series(frames: Frames) -> pl.DataFrame:
    """For each document and series: the designations by status, and the `gaps`, which are those not published."""
    status = pl.col("status")
    counts = {name: (status == name).sum() for name in ("published", "missing", "withheld")}
    gaps = pl.struct("designation", "status", "page", "line").filter(status != "published")
    ordered = frames["coverage"].sort("document_id", "page", "line", "designation")
    return ordered.group_by("document_id", "series", maintain_order=True).agg(**counts, gaps=gaps)


def passed_over(frames: Frames) -> pl.DataFrame:
    """The tables that were not read. Those of other products are only counted: a general catalog has thousands."""
    tables = frames["source_tables"].filter(pl.col("status") != "read", ~_IS_OTHER_PRODUCT)
    return tables.sort("document_id", "page", "line", "table_id")
