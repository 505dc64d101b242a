"""One id for a part whose designation is printed with and without hyphens."""

import re
from collections import defaultdict
from collections.abc import Iterable

import polars as pl

from rollbook.model.schema.frames import Frames

_BETWEEN_DIGITS = re.compile(r"(?<=\d)-(?=\d)")


def unhyphenated(part_id: str) -> str:
    maker, _, designation = part_id.partition(":")
    return f"{maker}:{designation.replace('-', '')}"


def with_one_spelling(staging: Frames) -> Frames:
    """The oldest edition's spelling is kept, so that a new edition changes no id."""
    printed = staging["printed_parts"]
    if not printed["part_id"].str.contains("-", literal=True).any():
        return staging
    dated = printed.join(staging["documents"].select("document_id", "edition_date"), on="document_id")
    ids = _ids(dated.sort("edition_date", "part_id", nulls_last=True)["part_id"].unique(maintain_order=True))
    if not ids:
        return staging
    respelled = printed.with_columns(pl.col("part_id").replace(ids)).sort("document_id", "part_id", "designation")
    return staging | {
        "printed_parts": respelled.unique(["document_id", "part_id"], keep="first", maintain_order=True),
        "observations": staging["observations"].with_columns(pl.col("subject").replace(ids)),
        "findings": staging["findings"].with_columns(pl.col("part_id").replace(ids)),
        "printed_tolerances": _respelled_limits(staging["printed_tolerances"], ids),
    }


def _ids(part_ids: Iterable[str]) -> dict[str, str]:
    """Each later spelling with the first. `XR 50-13` and `XR 501-3` group their digits differently, and stay two."""
    alike: dict[str, list[str]] = defaultdict(list)
    for part_id in part_ids:
        alike[unhyphenated(part_id)].append(part_id)
    ids = {}
    for spellings in alike.values():
        groupings = {part_id: _grouping(part_id) for part_id in spellings}
        apart = len(set(groupings.values()) - {unhyphenated(spellings[0])}) > 1
        first: dict[str, str] = {}
        for part_id in spellings:
            ids[part_id] = first.setdefault(groupings[part_id] if apart else "", part_id)
    return {later: first for later, first in ids.items() if later != first}


def _grouping(part_id: str) -> str:
    maker, _, designation = part_id.partition(":")
    return unhyphenated(f"{maker}:{_BETWEEN_DIGITS.sub(' ', designation)}")


def _respelled_limits(limits: pl.DataFrame, ids: dict[str, str]) -> pl.DataFrame:
    """A tolerance that goes by part has the part_id at the head of its own."""
    printed = pl.format("{}:{}", "maker", "designation")
    kept = printed.replace(ids)
    moved = (kept != printed).fill_null(False)
    rest = pl.col("tolerance_id").str.strip_prefix(printed)
    return limits.with_columns(
        tolerance_id=pl.when(moved).then(kept + rest).otherwise("tolerance_id"),
        designation=pl.when(moved).then(kept.str.strip_prefix(pl.col("maker") + ":")).otherwise("designation"),
    )
