"""What a publication changed, by cause, with the large changes first. The review page shows the same."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import polars as pl

from rollbook.query.folding import TOLERANCE_SUBJECT
from rollbook.query.wording import number
from rollbook.warehouse.changes.causes import largest_first

MAX_CHANGES = 1000
"""Of each cause. `rollbook changes` lists the rest."""


@dataclass(frozen=True)
class Changed:
    subject: str
    attribute: str
    change: str
    old: str | None
    new: str | None
    share: str | None
    """By how much a number changed."""
    is_listed: bool
    """Whether the subject is a part that has a data sheet."""


@dataclass(frozen=True)
class Cause:
    cause: str | None
    document_id: str | None
    added: int
    removed: int
    changed: int
    rows: list[Changed]
    more: int


@dataclass(frozen=True)
class Changes:
    """Those of the last publication that changed anything."""

    published_at: datetime
    is_first: bool
    causes: list[Cause]


def latest_changes(history: pl.LazyFrame) -> Changes | None:
    time, is_new = pl.col("published_at"), pl.col("change") == "added"
    last, is_first = history.select(time.max(), is_first=(is_new & (time == time.max())).all()).collect().row(0)
    if last is None:
        return None
    if not is_first:
        return Changes(last, False, causes_of(history.filter(time == last).collect(), MAX_CHANGES))
    counts = history.group_by("cause", "document_id").len().sort("cause", "document_id").collect()
    return Changes(last, True, [Cause(cause, source, count, 0, 0, [], count) for cause, source, count in counts.rows()])


def causes_of(changes: pl.DataFrame, shown: int) -> list[Cause]:
    """`changes` are those of one publication."""
    went = (pl.col("attribute") == "part") & (pl.col("change") == "removed")
    ordered = largest_first(changes).with_columns(is_listed=~went & ~pl.col("subject").str.contains(TOLERANCE_SUBJECT))
    return [
        Cause(
            cause=cause,
            document_id=document_id,
            **{change: int((rows["change"] == change).sum()) for change in ("added", "removed", "changed")},
            rows=[_changed(row) for row in rows.head(shown).iter_rows(named=True)],
            more=max(rows.height - shown, 0),
        )
        for (cause, document_id), rows in ordered.partition_by("cause", "document_id", as_dict=True).items()
    ]


def _changed(row: dict[str, Any]) -> Changed:
    was, now = row["old_value"], row["new_value"]
    old, new = (row[f"{side}_text"] if value is None else number(value) for value, side in ((was, "old"), (now, "new")))
    share = f"{now / was - 1:+.1%}" if was and now is not None else None
    return Changed(row["subject"], row["attribute"], row["change"], old, new, share, row["is_listed"])
