"""The report's findings. A suspect value is shown among its neighbours in its series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from rollbook.model.places import place
from rollbook.model.schema.frames import Frames, lazy, to_records
from rollbook.model.schema.review import Finding
from rollbook.query.folding import fold_findings

MAX_PLOTS = 300
MAX_RUNS = 1000
"""Further suspect values are listed without a plot, and further findings left to `rollbook findings`."""

_NEIGHBOURS = 14


@dataclass(frozen=True)
class Suspect:
    """One flagged value, which several parts may share."""

    findings: Sequence[Finding]
    plot: dict[str, object]

    @property
    def reason(self) -> str:
        """The message without the place and the part, which the page shows apart."""
        first = self.findings[0]
        where = place(first.document_id or "", first.page, first.line)
        return first.message.removeprefix(f"{where}: ").removeprefix(f"{first.part_id} ")


@dataclass(frozen=True)
class Review:
    suspects: list[Suspect]
    others: list[Sequence[Finding]]
    not_shown: int
    typed: set[str]
    """The observation_ids of the values that were typed."""


def review(frames: Frames) -> Review:
    runs = fold_findings(to_records(Finding, frames["findings"]))
    warned = [run for run in runs if run[0].severity == "warning" and run[0].part_id and run[0].observation_id]
    plots = _plots(frames, [run[0] for run in warned[:MAX_PLOTS]])
    suspects = [Suspect(run, plots[run[0].finding_id]) for run in warned if run[0].finding_id in plots]
    others = [run for run in runs if run[0].finding_id not in plots]
    typed = lazy(frames, "observations").filter(read_by="transcription").select("observation_id").collect()
    return Review(suspects, others[:MAX_RUNS], sum(map(len, others[MAX_RUNS:])), set(typed.to_series()))


def _plots(frames: Frames, findings: Sequence[Finding]) -> dict[str, dict[str, object]]:
    """By finding_id: the flagged attribute throughout the series of the flagged part."""
    flagged = pl.DataFrame(
        [(finding.finding_id, finding.part_id, finding.observation_id) for finding in findings],
        schema=dict.fromkeys(("finding_id", "part_id", "observation_id"), pl.String),
        orient="row",
    )
    parts = frames["parts"].select("part_id", "maker", "series", "bore_mm", "outside_diameter_mm")
    # A finding names a hole's field short, so the attribute is found by the cell.
    wanted = flagged.join(frames["part_values"], on=["part_id", "observation_id"]).join(parts, on="part_id")
    siblings = wanted.select("finding_id", "maker", "series", "attribute").join(parts, on=["maker", "series"])
    values = siblings.join(frames["part_values"], on=["part_id", "attribute"])
    rows = values.sort("part_id").rows_by_key("finding_id", named=True)
    plotted = (finding for finding in findings if finding.finding_id in rows)
    return {f.finding_id: series_plot(rows[f.finding_id], f.part_id, f.attribute, f.suggested_value) for f in plotted}


def series_plot(
    rows: Sequence[Mapping[str, Any]], part_id: str | None, title: str | None, suggested: float | None
) -> dict[str, object]:
    """What `drawSeries` in axes.js takes. `rows` have one attribute throughout a series, with each part's sizes."""
    own = next(row for row in rows if row["part_id"] == part_id)
    size = "outside_diameter_mm" if own["attribute"] == "bore_mm" else "bore_mm"
    points = {(row[size], row["value"]): row["part_id"] for row in reversed(rows)}
    points.pop((own[size], own["value"]))
    nearest = sorted(points, key=lambda point: max(point[0] / own[size], own[size] / point[0]))[:_NEIGHBOURS]
    return {
        "x": size,
        "y": title,
        "flagged": (own[size], own["value"], part_id),
        "suggested": suggested,
        "others": [(*point, points[point]) for point in nearest],
    }
