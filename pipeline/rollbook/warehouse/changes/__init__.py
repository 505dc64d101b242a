"""What differs between two publications. Both are flattened into facts, so that one join finds every change."""

from datetime import datetime

import polars as pl

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import Frames, schema_of
from rollbook.warehouse.gates import SHOWN
from rollbook.warehouse.publications.receipt import Loss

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
MAKER = pl.col("subject").str.splitn(":", 2).struct[0]
_WHOLES = ["part", "tolerance"]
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
    )


def differences(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """The facts that differ, less those that follow from another: what a new part has, what a revised band covers."""
    old, new = (
        facts.select("kind", *_KEY, pl.col("value", "text", "source").name.prefix(f"{side}_"), **{side: pl.lit(True)})
        for side, facts in (("old", _respelled(before, after)), ("new", after))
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
    parts, bands = (rows.filter(kind=kind)["subject"].implode() for kind in _WHOLES)
    with_its_part = pl.col("subject").is_in(parts) & (pl.col("kind") != "part")
    with_its_band = pl.coalesce("new_source", "old_source").is_in(bands).fill_null(False)
    kept = rows.filter(~with_its_part & ~with_its_band).drop("old", "new", "old_source", "new_source")
    # A speed that a part's own row prints may go by the name of the computed one.
    return kept.sort("kind").unique(_KEY, keep="first", maintain_order=True)


def with_withheld(different: pl.DataFrame, decisions: pl.DataFrame) -> pl.DataFrame:
    """Adds `withheld`: a decision says to publish nothing there, or nothing of a value that this rests on."""
    withheld = covered(decisions.filter(pl.col("action") == "withhold", pl.col("status") != "lapsed"))
    named = pl.struct(_KEY).is_in(withheld.select(pl.struct(_KEY)).to_series().implode())
    follows = (pl.col("kind") != "part value") & pl.col("subject").is_in(withheld["subject"].implode())
    return different.with_columns(withheld=named | follows)


def covered(decisions: pl.DataFrame) -> pl.DataFrame:
    """The published `subject` and `attribute` on which these decisions bear."""
    subjects = pl.coalesce("covers", "subject").str.split("\n")
    return decisions.select(subjects.alias("subject"), "attribute").explode("subject").drop_nulls()


def as_changes(different: pl.DataFrame, published_at: datetime) -> pl.DataFrame:
    """The `differences`, with their causes, as rows of `changes`, in key order."""
    table = PUBLISHED["changes"]
    rows = different.with_columns(published_at=pl.lit(published_at, pl.Datetime("us")))
    return rows.select(schema_of(table).names()).sort(table.key)


def losses(different: pl.DataFrame) -> list[Loss]:
    """What would go unasked. A revised or withheld value is no loss; a speed that falls back to a guess is."""
    guessed = (pl.col("attribute") == "speed_basis") & (pl.col("new_text") == "assumed")
    lost = different.filter((pl.col("change") == "removed") | guessed, ~pl.col("withheld")).sort(_KEY)
    nouns = {kind: kind for kind in ("part", "part value", "tolerance", "part tolerance")} | {"speed": "stated speed"}
    found = []
    for kind, noun in nouns.items():
        if (rows := lost.filter(kind=kind)).height:
            makers = rows.group_by(maker=MAKER).len().sort("maker")
            words = _KEY if kind in ("part value", "part tolerance") else ["subject"]
            examples = rows.head(SHOWN).select(pl.concat_str(words, separator=" ")).to_series()
            found.append(Loss(noun, dict(makers.iter_rows()), tuple(examples)))
    return found


def _respelled(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """An id that has gone, while one that differs only in hyphens is there, stands for that one."""
    old, new = (set(facts.filter(pl.col("kind").is_in(_WHOLES))["subject"]) for facts in (before, after))
    spellings = {_unhyphenated(subject): subject for subject in sorted(new)}
    ids = {gone: spellings[plain] for gone in old - new if (plain := _unhyphenated(gone)) in spellings}
    if not ids:
        return before
    own_first = before.sort(pl.col("subject").is_in(list(ids)), "subject")
    moved = own_first.with_columns(pl.col("subject", "source").replace(ids))
    return moved.unique(["kind", *_KEY], keep="first", maintain_order=True)


def _unhyphenated(subject: str) -> str:
    maker, _, rest = subject.partition(":")
    designation, _, band = rest.partition(" ")
    return f"{maker}:{designation.replace('-', '')} {band}"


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
