"""What differs between two publications. Both are flattened into facts, so that one join finds every change."""

from datetime import datetime

import polars as pl

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import Frames, schema_of
from rollbook.warehouse.gates import SHOWN, Loss

COMPARED = {
    "parts": (
        "part_id",
        "quality",
        "split_ring",
        "roller_guidance",
        "sealing",
        "has_mounting_holes",
        "in_latest_edition",
    ),
    "part_values": ("part_id", "attribute", "value"),
    "part_limits": ("part_id", "max_speed_rpm", "speed_basis"),
    "tolerances": ("tolerance_id", "quantity", "lower_um", "upper_um"),
    "part_tolerances": ("part_id", "quantity", "grade", "only_for_grade", "lower_um", "upper_um", "tolerance_id"),
}
"""The columns from which facts are made."""

_KEY = ["subject", "attribute"]
_KINDS = pl.Enum(["part", "part value", "trait", "speed", "tolerance", "part tolerance"])
_MAKER = pl.col("subject").str.splitn(":", 2).struct[0]
_NO_TEXT = pl.lit(None, pl.String)
_NO_NUMBER = pl.lit(None, pl.Float64)


def facts_of(frames: Frames) -> pl.DataFrame:
    """A row for each subject and attribute: a number or a text, and the tolerance_id that it was looked up from."""
    parts, limits = frames["parts"], frames["part_limits"]
    is_runout = pl.col("quantity").str.ends_with("runout")
    upper, lower = (pl.col(n).cast(pl.String).str.strip_suffix(".0").fill_null("-") for n in ("upper_um", "lower_um"))
    runout, pair = pl.when(is_runout).then("upper_um"), pl.when(~is_runout).then(pl.format("{} / {}", upper, lower))
    graded = pl.concat_str("quantity", "grade", "for " + pl.col("only_for_grade"), separator=" ", ignore_nulls=True)
    traits = [
        _facts(parts.drop_nulls(name), "trait", pl.lit(name), text=pl.col(name).cast(pl.String))
        for name in COMPARED["parts"][1:]
    ]
    return pl.concat(
        [
            _facts(parts, "part", pl.lit("part")),
            *traits,
            _facts(frames["part_values"], "part value", pl.col("attribute"), pl.col("value")),
            _facts(limits, "speed", pl.lit("max_speed_rpm"), pl.col("max_speed_rpm")),
            _facts(limits, "speed", pl.lit("speed_basis"), text=pl.col("speed_basis")),
            _facts(frames["tolerances"], "tolerance", pl.col("quantity"), runout, pair, subject="tolerance_id"),
            _facts(frames["part_tolerances"], "part tolerance", graded, runout, pair, source=pl.col("tolerance_id")),
        ]
    ).with_columns(maker=_MAKER)


def differences(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """The facts that differ, less those that follow from another: what a new part has, what a revised band covers."""
    old, new = (
        facts.select("kind", *_KEY, pl.col("value", "text", "source").name.prefix(f"{side}_"), **{side: pl.lit(True)})
        for side, facts in (("old", before), ("new", after))
    )
    came, went = pl.col("old").is_null(), pl.col("new").is_null()
    revised = pl.col("old_value").ne_missing(pl.col("new_value")) | pl.col("old_text").ne_missing(pl.col("new_text"))
    rows = (
        old.lazy()
        .join(new.lazy(), on=["kind", *_KEY], how="full", coalesce=True)
        .filter(came | went | revised)
        .with_columns(change=pl.when(came).then(pl.lit("added")).when(went).then(pl.lit("removed")))
        .with_columns(pl.col("change").fill_null("changed"))
        .collect()
    )
    parts, bands = (rows.filter(kind=kind)["subject"].implode() for kind in ("part", "tolerance"))
    with_its_part = pl.col("subject").is_in(parts) & (pl.col("kind") != "part")
    with_its_band = pl.coalesce("new_source", "old_source").is_in(bands).fill_null(False)
    kept = rows.filter(~with_its_part & ~with_its_band).drop("old", "new", "old_source", "new_source")
    # A speed that a part's own row prints may go by the name of the computed one.
    return kept.sort("kind").unique(_KEY, keep="first", maintain_order=True)


def as_changes(different: pl.DataFrame, published_at: datetime) -> pl.DataFrame:
    """The `differences` as rows of `changes`, in key order."""
    table = PUBLISHED["changes"]
    rows = different.with_columns(published_at=pl.lit(published_at, pl.Datetime("us")))
    return rows.select(schema_of(table).names()).sort(table.key)


def losses(different: pl.DataFrame) -> list[Loss]:
    """What was published and would be no longer. A revised value is no loss; a speed that falls back to a guess is."""
    guessed = (pl.col("attribute") == "speed_basis") & (pl.col("new_text") == "assumed")
    lost = different.filter((pl.col("change") == "removed") | guessed).sort(_KEY)
    nouns = {kind: kind for kind in ("part", "part value", "tolerance", "part tolerance")} | {"speed": "stated speed"}
    found = []
    for kind, noun in nouns.items():
        if (rows := lost.filter(kind=kind)).height:
            makers = rows.group_by(maker=_MAKER).len().sort("maker")
            words = _KEY if kind in ("part value", "part tolerance") else ["subject"]
            examples = rows.head(SHOWN).select(pl.concat_str(words, separator=" ")).to_series()
            found.append(Loss(noun, dict(makers.iter_rows()), tuple(examples)))
    return found


def _facts(
    frame: pl.DataFrame,
    kind: str,
    attribute: pl.Expr,
    value: pl.Expr = _NO_NUMBER,
    text: pl.Expr = _NO_TEXT,
    *,
    subject: str = "part_id",
    source: pl.Expr = _NO_TEXT,
) -> pl.DataFrame:
    columns = {"subject": pl.col(subject), "attribute": attribute, "value": value, "text": text, "source": source}
    return frame.with_columns(kind=pl.lit(kind, _KINDS), **columns).select("kind", *columns)
