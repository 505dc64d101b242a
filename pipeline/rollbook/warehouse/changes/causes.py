"""Why each change came about, and the changes of a publication by cause, the large ones first."""

import json
from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, dataclass, field

import polars as pl

from rollbook.model.schema.frames import Frames
from rollbook.model.schema.history import RATINGS, WEIGHTIEST_FIRST
from rollbook.warehouse.changes import MAKER, covered
from rollbook.warehouse.publications.receipt import Caused

SHOWN = 5
"""How many changes of each cause a summary gives."""

CONSULTED = {
    "documents": ("document_id", "maker", "sha256", "edition_date"),
    "source_tables": ("table_id", "document_id"),
    "observations": ("subject", "attribute", "document_id", "raw_text"),
    "tolerances": ("tolerance_id", "quantity", "lower_um", "upper_um", "table_id"),
    "decisions": ("subject", "attribute", "action", "text", "printed", "forced", "status", "covers"),
}
"""The columns from which causes are told."""

_KEY = ["subject", "attribute"]
_FROM_PROFILE = ("split_ring", "roller_guidance", "sealing", "has_mounting_holes", "max_speed_rpm", "speed_basis")
"""What a catalog.toml can state outright."""


@dataclass(frozen=True)
class MadeWith:
    """Checksums of what a publication depends on beside documents and decisions. `meta.made_with` holds them."""

    software: str = ""
    vocabulary: str = ""
    profiles: Mapping[str, str] = field(default_factory=dict)
    """By maker, for those that have one."""

    def to_json(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)

    def since(self, before: str | None) -> "Altered":
        if before is None:  # schema version 1, of which only the software is known to differ
            return Altered(software=True, profile=lambda _: False)
        old = MadeWith(**json.loads(before))
        return Altered(
            software=old.software != self.software,
            profile=lambda maker: (
                old.vocabulary != self.vocabulary or old.profiles.get(maker) != self.profiles.get(maker)
            ),
        )


@dataclass(frozen=True)
class Altered:
    software: bool
    profile: Callable[[str], bool]
    """Whether a maker's catalog.toml or the project's vocabulary differs."""


def altered_documents(before: pl.DataFrame, after: pl.DataFrame) -> set[str]:
    """Those that came, went or have other bytes."""
    old, new = (set(documents.select("document_id", "sha256").iter_rows()) for documents in (before, after))
    return {document_id for document_id, _ in old ^ new}


def with_causes(
    different: pl.DataFrame, before: Frames, after: Frames, documents: Collection[str], altered: Altered
) -> pl.DataFrame:
    """Adds `cause` and `document_id` to the `differences` of some makers.

    `documents` are the altered ones, and the frames need hold no other's observations. Where several things have
    changed at once, the one that bears most narrowly on the value is named.
    """
    printings = _altered_printings(before, after, documents)
    decisions = _altered_decisions(before["decisions"], after["decisions"])
    rows = different.with_columns(maker=MAKER)
    for name, on in (("of_value", _KEY), ("of_subject", ["subject"]), ("of_maker", ["maker"])):
        sources = printings if name != "of_maker" else _of_makers(before, after, documents, printings)
        newest = sources.unique(on, keep="first", maintain_order=True).select(*on, pl.col("document_id").alias(name))
        rows = rows.join(newest, on=on, how="left")
        decided = decisions.select(on).unique().with_columns(pl.lit(True).alias(f"decided_{name}"))
        rows = rows.join(decided, on=on, how="left")
    profiled = pl.col("maker").is_in([maker for maker in rows["maker"].unique() if altered.profile(maker)])
    is_whole_part = pl.col("attribute") == "part"
    none = pl.lit(None, pl.String)
    rungs: list[tuple[pl.Expr, str, pl.Expr]] = [
        (pl.col("decided_of_value"), "decision", none),
        (pl.col("of_value").is_not_null(), "document", pl.col("of_value")),
        (is_whole_part & ~pl.col("withheld") & pl.col("of_subject").is_not_null(), "document", pl.col("of_subject")),
        (profiled & pl.col("attribute").is_in(_FROM_PROFILE), "profile", none),
        (pl.col("decided_of_subject") & (is_whole_part | pl.col("of_subject").is_null()), "decision", none),
        (pl.col("of_subject").is_not_null(), "document", pl.col("of_subject")),
        (profiled, "profile", none),
        (pl.col("of_maker").is_not_null(), "document", pl.col("of_maker")),
        (pl.col("decided_of_maker") & pl.lit(not altered.software), "decision", none),
        (pl.lit(True), "software", none),
    ]
    found = pl.coalesce(
        pl.when(holds).then(pl.struct(cause=pl.lit(cause), document_id=document)) for holds, cause, document in rungs
    )
    return rows.select(*different.columns, found.struct.unnest())


def largest_first(changes: pl.DataFrame) -> pl.DataFrame:
    return changes.sort(pl.sql_expr(WEIGHTIEST_FIRST))


def highlights(changes: pl.DataFrame) -> tuple[str, ...]:
    """Of the rows of one publication, those that a reader must not miss."""
    groups = {
        "Parts gone": changes.filter(attribute="part", change="removed"),
        "Ratings changed": changes.filter(pl.col("attribute").is_in(RATINGS), pl.col("change") != "added"),
    }
    lines = []
    for title, rows in groups.items():
        lines += [f"{title}: {rows.height:,}"] if rows.height else []
        lines += [f"  {_in_words(**row)}" for row in largest_first(rows).head(SHOWN).iter_rows(named=True)]
        lines += [f"  and {rows.height - SHOWN:,} more"] if rows.height > SHOWN else []
    return tuple(lines)


def by_cause(changes: pl.DataFrame) -> tuple[Caused, ...]:
    """The rows of one publication, in groups. The group with the largest change comes first."""
    groups = largest_first(changes).partition_by("cause", "document_id", as_dict=True, maintain_order=True)
    return tuple(
        Caused(
            cause=cause or "unknown",
            document_id=document_id,
            **{change: int((rows["change"] == change).sum()) for change in ("added", "removed", "changed")},
            largest=tuple(_in_words(**row) for row in rows.head(SHOWN).iter_rows(named=True)),
        )
        for (cause, document_id), rows in groups.items()
    )


def _in_words(*, subject: str, attribute: str, change: str, **sides: float | str | None) -> str:
    if attribute == "part":
        return f"{subject} {change}"
    was, now = sides["old_value"], sides["new_value"]
    old, new = (f"{n:.6g}" if n is not None else sides[f"{side}_text"] for n, side in ((was, "old"), (now, "new")))
    if change != "changed":
        return f"{subject} {attribute} {change}" + (f": {new or old}" if new or old else "")
    share = f" ({now / was - 1:+.1%})" if isinstance(was, float) and isinstance(now, float) and was else ""
    return f"{subject} {attribute}: {old} -> {new}{share}"


def _altered_printings(before: Frames, after: Frames, documents: Collection[str]) -> pl.DataFrame:
    """What the altered documents print on one side only, that of today's newest document first."""
    old, new = (_printings(frames, documents) for frames in (before, after))
    on = [*_KEY, "document_id", "text"]
    either = pl.concat([new.join(old, on=on, how="anti"), old.join(new, on=on, how="anti")])
    return _newest_first(either.select(*_KEY, "document_id", maker=MAKER), after)


def _printings(frames: Frames, documents: Collection[str]) -> pl.DataFrame:
    limits = frames["tolerances"].join(frames["source_tables"].select("table_id", "document_id"), on="table_id")
    pair = pl.concat_str("upper_um", "lower_um", separator="/", ignore_nulls=True)
    rows = [
        frames["observations"].select(*_KEY, "document_id", text="raw_text"),
        limits.select(subject="tolerance_id", attribute="quantity", document_id="document_id", text=pair),
    ]
    return pl.concat(rows).filter(pl.col("document_id").is_in(list(documents)))


def _of_makers(before: Frames, after: Frames, documents: Collection[str], printings: pl.DataFrame) -> pl.DataFrame:
    filed = pl.concat(frames["documents"].select("document_id", "maker") for frames in (before, after))
    listed = printings.select("document_id", "maker").unique()
    return _newest_first(pl.concat([filed.filter(pl.col("document_id").is_in(list(documents))), listed]), after)


def _newest_first(rows: pl.DataFrame, after: Frames) -> pl.DataFrame:
    dates = after["documents"].select("document_id", date=pl.col("edition_date").fill_null(""))
    dated = rows.join(dates, on="document_id", how="left")
    return dated.sort("date", "document_id", descending=True, nulls_last=True).drop("date")


def _altered_decisions(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """Those that were made, changed or taken back. One that merely lapses does so because of a document."""
    on = [*_KEY, "action", "text", "printed", "forced"]
    pairs = ((after, before), (before, after))
    altered = pl.concat(one.join(other, on=on, how="anti", nulls_equal=True) for one, other in pairs)
    return covered(altered).with_columns(maker=MAKER)
