"""The figures of a publication, and what in it most needs a look."""

import polars as pl

from rollbook.model.schema.frames import Frames
from rollbook.warehouse.gates import SHOWN
from rollbook.warehouse.publications.receipt import News, Tally

_PLACE = r"\b(?:line|page|row)s? \d+(?:(?:-|, | and | to )\d+)*"


def tally_of(frames: Frames) -> Tally:
    def count(table: str, column: str, value: str) -> int:
        return int((frames[table][column] == value).sum())

    return Tally(
        documents=frames["documents"].height,
        makers=frames["parts"]["maker"].n_unique(),
        parts=frames["parts"].height,
        suspect_parts=count("parts", "quality", "suspect"),
        disputed_parts=count("parts", "quality", "disputed"),
        conflicts=frames["conflicts"].height,
        open_conflicts=count("conflicts", "status", "open"),
        errors=count("findings", "severity", "error"),
        warnings=count("findings", "severity", "warning"),
    )


def worst_of(findings: pl.DataFrame, conflicts: pl.DataFrame) -> tuple[str, ...]:
    """The first few of the errors, the open conflicts and the warnings, in that order, each with its id."""
    findings = findings.sort(pl.col("severity") == "info", pl.col("part_id").is_null(), "message")
    conflicts = conflicts.filter(status="open").sort("subject", "attribute")
    is_warning = (pl.col("severity") == "warning") | pl.col("folded_into").is_not_null()
    words = ("conflict_id", "subject", "attribute", "explanation")
    lines = (
        findings.filter(severity="error").select(line=pl.format("error: {} [{}]", "message", "finding_id")),
        conflicts.select(line=pl.format("open conflict: {} {}: {} [{}]", *words[1:], words[0])),
        findings.filter(is_warning).select(line=pl.format("warning: {} [{}]", "message", "finding_id")),
    )
    return tuple(pl.concat(lines).head(SHOWN)["line"])


def news_of(before: Frames, after: Frames) -> News:
    """What needs a look in `after` and did not in `before`."""
    old, new = _unsettled(before["findings"]), _unsettled(after["findings"])
    findings = new.join(old, on=["about", "repeat"], how="anti").sort("finding_id")
    old, new = (frames["conflicts"].filter(status="open") for frames in (before, after))
    conflicts = new.join(old, on=["conflict_id", "chosen_text"], how="anti", nulls_equal=True).sort("conflict_id")
    old, new = (frames["coverage"].filter(status="missing") for frames in (before, after))
    maker = pl.col("part_id").str.split(":").list.first()
    series = new.join(old, on="part_id", how="anti").select(pl.format("{} {}", maker, "series"))
    return News(
        findings=tuple(findings["finding_id"]),
        conflicts=tuple(conflicts["conflict_id"]),
        missing_series=tuple(series.to_series().drop_nulls().unique().sort()),
        worst=worst_of(findings, conflicts),
    )


def _unsettled(findings: pl.DataFrame) -> pl.DataFrame:
    """Errors and warnings with what they are `about`, which stays the same when a line is inserted above them."""
    loud = findings.filter(pl.col("severity") != "info")["finding_id"].implode()
    rows = findings.filter(pl.coalesce("folded_into", "finding_id").is_in(loud)).sort("page", "line", "finding_id")
    wording = pl.col("message").str.replace_all(_PLACE, "")
    subject = pl.coalesce("part_id", "subject", wording)
    about = pl.concat_str("check_name", subject, "attribute", "value", separator=" ", ignore_nulls=True)
    return rows.with_columns(about=about).with_columns(repeat=pl.int_range(pl.len()).over("about"))
