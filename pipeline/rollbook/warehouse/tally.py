"""The figures of a publication, and what in it most needs a look."""

import polars as pl

from rollbook.model.schema.frames import Frames
from rollbook.warehouse.gates import SHOWN
from rollbook.warehouse.publications.receipt import Tally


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


def worst_of(frames: Frames) -> tuple[str, ...]:
    """The first few of the errors, the open conflicts and the warnings, in that order."""
    findings = frames["findings"].sort(pl.col("part_id").is_null(), "message")
    conflicts = frames["conflicts"].filter(status="open").sort("subject", "attribute")
    lines = (
        findings.filter(severity="error").select(line=pl.format("error: {}", "message")),
        conflicts.select(line=pl.format("open conflict: {} {}: {}", "subject", "attribute", "explanation")),
        findings.filter(severity="warning").select(line=pl.format("warning: {}", "message")),
    )
    return tuple(pl.concat(lines).head(SHOWN)["line"])
