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


def latest_changes(history: pl.DataFrame) -> Changes | None:
    if history.is_empty():
        return None
    latest = history.filter(pl.col("published_at") == pl.col("published_at").max())
    is_first = latest.height == history.height and (latest["change"] == "added").all()
    return Changes(latest["published_at"][0], is_first, causes_of(latest, 0 if is_first else MAX_CHANGES))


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
