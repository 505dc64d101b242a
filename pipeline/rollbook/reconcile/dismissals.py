"""The decisions that are about no value: a table's reading is rejected, or a finding is acknowledged.

Each records a checksum of what it was made on, and lapses when that changes.
"""

from collections.abc import Iterable, Sequence

import polars as pl

from rollbook.model.schema import TABLES
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.frames import Frames, to_frames, to_records
from rollbook.model.schema.review import Finding
from rollbook.project.decisions import Decision
from rollbook.reconcile.standing import Standing, recorded

ACKNOWLEDGED = " Accepted by a decision: "
"""It parts the message of an acknowledged finding from the reason."""


def table_checksum(cells: Iterable[tuple[int, int, str]]) -> str:
    """Of the row, the column and the text of each cell."""
    return content_id("sum", sorted(cells))


def cause_checksum(
    finding: Finding, values: Iterable[tuple[str, float]], cells: Sequence[tuple[int, int, str]], sha256: str | None
) -> str:
    """Of what a finding says, the values of its part, and the cells of its table or else its whole document."""
    printed = table_checksum(cells) if cells else sha256
    return content_id("sum", finding.message.partition(ACKNOWLEDGED)[0], sorted(values), printed)


def rejections(decisions: Sequence[Decision], staging: Frames) -> dict[Decision, Standing]:
    """Whether each rejection holds. It covers the parts and tolerances that its table gives."""
    standings = {}
    for decision in (decision for decision in decisions if decision.action == "reject"):
        own = pl.col("table_id") == decision.attribute
        if table_checksum(_cells(staging, decision.attribute)) in decision.printed:
            parts = set(staging["observations"].filter(own)["subject"]) & set(staging["printed_parts"]["part_id"])
            limits = set(staging["printed_tolerances"].filter(own)["tolerance_id"])
            standings[decision] = Standing("applies", None, tuple(sorted(parts | limits)))
        else:
            standings[decision] = Standing("lapsed", "The table has changed, or is now read in another way.", ())
    return standings


def with_acknowledged(frames: Frames, values: pl.DataFrame, decisions: Sequence[Decision]) -> Frames:
    """`findings` and `decisions`. An acknowledged finding is info, and those folded into it flag no more."""
    standings, findings = {}, frames["findings"]
    for decision in (decision for decision in decisions if decision.action == "acknowledge"):
        own = pl.col("finding_id") == decision.attribute
        finding = next(iter(to_records(Finding, findings.filter(own))), None)
        if finding is None:
            standings[decision] = Standing("lapsed", "The finding is no longer raised at that place.", ())
        elif _cause(finding, frames, values) not in decision.printed:
            standings[decision] = Standing("lapsed", "The cause of the finding has changed.", ())
        else:
            standings[decision] = Standing("applies", None, ())
            run = own | pl.col("folded_into").eq_missing(decision.attribute)
            findings = findings.with_columns(
                severity=pl.when(run).then(pl.lit("info")).otherwise("severity"),
                message=pl.when(run).then(pl.col("message") + (ACKNOWLEDGED + decision.reason)).otherwise("message"),
                folded_into=pl.when(~run).then("folded_into"),
            )
    rows = to_frames({"decisions": TABLES["decisions"]}, recorded(standings))["decisions"]
    return {"findings": findings, "decisions": pl.concat([frames["decisions"], rows])}


def _cause(finding: Finding, frames: Frames, values: pl.DataFrame) -> str:
    own = values.filter(pl.col("part_id").eq_missing(finding.part_id)).select("attribute", "value")
    files = frames["documents"].filter(pl.col("document_id").eq_missing(finding.document_id))
    return cause_checksum(finding, own.rows(), _cells(frames, finding.table_id), next(iter(files["sha256"]), None))


def _cells(frames: Frames, table_id: str | None) -> list[tuple[int, int, str]]:
    own = frames["source_cells"].filter(pl.col("table_id").eq_missing(table_id))
    return own.select("row_index", "column_index", "text").rows()
