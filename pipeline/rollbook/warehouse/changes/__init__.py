"""What differs between the facts of two publications, and what of that is a loss."""

from datetime import datetime

import polars as pl

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import Frames, schema_of
from rollbook.warehouse.changes.facts import VALUE_ACTIONS
from rollbook.warehouse.gates import SHOWN
from rollbook.warehouse.publications.receipt import Loss

MAKER = pl.col("subject").str.splitn(":", 2).struct[0]

_KEY = ["subject", "attribute"]
_WHOLES = ["part", "tolerance"]
_LOSSES = {
    **{kind: kind for kind in ("part", "part value", "tolerance", "part tolerance")},
    **{kind: kind for kind in ("option", "build", "order code", "cross-reference")},
    "speed": "stated speed",
    "guidance": "guidance row",
    "derived": "hole set",
}
"""The kinds of fact whose going stops a publication, and what a message calls them."""


def differences(before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """The facts that differ, less those that follow from another: what a new part has, what a revised band covers.

    A decision shows as the change that it makes. On a part that was not there before, it is listed itself.
    """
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
    # Grades and clearances are offered where a table has limits for them.
    rebanded = pl.col("subject").is_in(rows.filter(with_its_band, came | went)["subject"].implode())
    with_its_band |= pl.col("attribute").str.contains("^part_options (grade|clearance) ") & rebanded
    revalued = pl.col("subject").is_in(rows.filter(kind="part value")["subject"].implode())
    with_its_value = (pl.col("kind") == "derived") & revalued
    is_new = ~went & ~pl.col("subject").is_in(before.filter(kind="part")["subject"].implode())
    is_listed = pl.when(kind="decision").then(is_new).otherwise(~with_its_part & ~with_its_band & ~with_its_value)
    kept = rows.filter(is_listed).drop("old", "new", "old_source", "new_source")
    # A speed that a part's own row prints may go by the name of the computed one.
    return kept.sort("kind").unique(_KEY, keep="first", maintain_order=True)


def with_withheld(different: pl.DataFrame, decisions: pl.DataFrame) -> pl.DataFrame:
    """Adds `withheld`: a decision says to publish nothing there, or nothing of a value that this rests on."""
    holding = decisions.filter(pl.col("status") != "lapsed")
    withheld, rejected = (covered(holding.filter(action=action)) for action in ("withhold", "reject"))
    named = pl.struct(_KEY).is_in(withheld.select(pl.struct(_KEY)).to_series().implode())
    follows = (pl.col("kind") != "part value") & pl.col("subject").is_in(withheld["subject"].implode())
    return different.with_columns(withheld=named | follows | pl.col("subject").is_in(rejected["subject"].implode()))


def covered(decisions: pl.DataFrame) -> pl.DataFrame:
    """The published `subject` and `attribute` on which these decisions bear."""
    subjects = pl.coalesce("covers", "subject").str.split("\n")
    return decisions.select(subjects.alias("subject"), "attribute").explode("subject").drop_nulls()


def as_changes(different: pl.DataFrame, published_at: datetime, publication: int) -> pl.DataFrame:
    """The `differences`, with their causes, as rows of `changes`, in key order."""
    table = PUBLISHED["changes"]
    rows = different.with_columns(published_at=pl.lit(published_at, pl.Datetime("us")))
    rows = rows.with_columns(publication=pl.lit(publication, pl.Int64))
    return rows.select(schema_of(table).names()).sort(table.key)


def losses(different: pl.DataFrame) -> list[Loss]:
    """What would go unasked. A revised or withheld value is no loss; a speed that falls back to a guess is."""
    guessed = (pl.col("attribute") == "speed_basis") & (pl.col("new_text") == "assumed")
    went, came = pl.col("change") == "removed", pl.col("change") == "added"
    # A new edition may word the conditions of its guidance otherwise, so there only fewer rows are a loss.
    reworded = (pl.col("kind") == "guidance") & (came.sum() >= went.sum()).over(MAKER, "attribute")
    lost = different.filter(went | guessed, ~pl.col("withheld"), ~reworded)
    found = []
    for kind, noun in _LOSSES.items():
        words = ["subject"] if kind in ("part", "tolerance", "speed", "order code", "guidance") else _KEY
        found += _loss(noun, lost.filter(kind=kind).select(words).unique())
    return found


def stranded_decisions(before: Frames, decisions: pl.DataFrame) -> list[Loss]:
    """Decisions that have lost their subject. Under a new name, what they withheld or corrected would be published."""
    known = pl.concat([before["parts"]["part_id"], before["decisions"].drop_nulls("covers")["subject"]])
    has_none = decisions.filter(pl.col("action").is_in(VALUE_ACTIONS), pl.col("covers").is_null(), status="lapsed")
    return _loss("decision", has_none.filter(pl.col("subject").is_in(known.implode())).select(*_KEY, "action"))


def _loss(noun: str, rows: pl.DataFrame) -> list[Loss]:
    """The columns of `rows` are the words of an example."""
    makers = rows.group_by(maker=MAKER).len().sort("maker")
    examples = rows.select(pl.concat_str(pl.all(), separator=" ")).to_series().sort().head(SHOWN)
    return [Loss(noun, dict(makers.iter_rows()), tuple(examples))] if rows.height else []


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
