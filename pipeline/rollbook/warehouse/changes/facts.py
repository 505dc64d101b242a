"""A publication flattened into facts, so that one join finds every change. A fact is a subject's number or text."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import Frames

KINDS = pl.Enum(
    [
        *("part", "part value", "trait", "speed", "tolerance", "part tolerance"),
        *("option", "build", "order code", "cross-reference", "guidance", "derived", "decision"),
    ]
)
VALUE_ACTIONS = ("accept", "correct", "withhold")
"""Of the decisions that are about a value."""

_TRAITS = ("quality", "split_ring", "roller_guidance", "sealing", "has_mounting_holes", "in_latest_edition")
_BUILD = ("order_stem", "order_tail", "seal_code", "counterbores")
_DERIVED = ("m0_knm", "fa0_kn")
_NOT_CONTENT = (
    "observation_id",
    "document_id",
    "table_id",
    "page",
    "line",
    "entry",
    "source",
    "quality",
    "pattern_quality",
)
_NO_TEXT = pl.lit(None, pl.String)
_NO_NUMBER = pl.lit(None, pl.Float64)


@dataclass(frozen=True)
class _Rows:
    """A table of which each row is one fact, about a part or a maker. Its other columns are the fact's text."""

    table: str
    kind: str
    names: tuple[str, ...]
    """The columns that tell a row from its owner's others, wherever it is printed."""

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The owner's first."""
        declared = [column.name for column in PUBLISHED[self.table].columns if column.name not in _NOT_CONTENT]
        return tuple(dict.fromkeys(("part_id" if "part_id" in declared else "maker", *self.names, *declared)))

    def facts(self, frames: Frames) -> pl.LazyFrame:
        owner, *rest = self.columns
        name = _joined(map(_as_text, self.names), " ").replace("", "any")
        text = _joined((f"{column} " + _as_text(column) for column in rest[len(self.names) :]), ", ")
        of_part = {"subject": pl.col(owner), "attribute": f"{self.table} " + name}
        of_maker = {"subject": pl.format("{}:{} {}", owner, pl.lit(self.table), name), "attribute": pl.lit(self.table)}
        rows = frames[self.table].lazy().with_columns(**(of_part if owner == "part_id" else of_maker), text=text)
        if (owner, *self.names) != PUBLISHED[self.table].key:  # two tables may each print such a row
            rows = rows.group_by("subject", "attribute").agg(pl.col("text").unique().sort().str.join("; "))
        return _facts(rows, self.kind, pl.col("attribute"), text=pl.col("text").replace("", None), subject="subject")


_BY_ROW = (
    _Rows("part_options", "option", ("option", "code")),
    _Rows("mounting_holes", "derived", ("ring", "hole_set")),
    _Rows("cross_references", "cross-reference", ("relation", "name")),
    _Rows("series_codes", "order code", ("code",)),
    _Rows(
        "mounting_advice", "guidance", ("topic", "series", "sealing", "roller_guidance", "clearance", "rotating_ring")
    ),
    _Rows("recommended_fits", "guidance", ("series", "grade", "clearance", "rotating_ring", "load")),
    _Rows("fit_limits", "guidance", ("series", "seat", "fit", "rotating_ring", "over_mm", "up_to_mm", "size_mm")),
    _Rows("bolt_counts", "guidance", ("series", "over_mm", "up_to_mm")),
    _Rows("bolt_torques", "guidance", ("series", "thread")),
    _Rows("design_factors", "guidance", ("factor", "condition")),
)

COMPARED = {
    "parts": ("part_id", "designation", "series", *_TRAITS),
    "part_values": ("part_id", "attribute", "value"),
    "part_limits": ("part_id", "max_speed_rpm", "speed_basis", *_DERIVED),
    "speed_limits": ("part_id", "lubricant", "sealing", "clearance", "dmn", "basis"),
    "part_builds": ("part_id", "twin_part_id", *_BUILD),
    "tolerances": ("tolerance_id", "quantity", "lower_um", "upper_um"),
    "part_tolerances": ("part_id", "quantity", "grade", "only_for_grade", "lower_um", "upper_um", "tolerance_id"),
    "decisions": ("subject", "attribute", "action", "value", "status", "covers"),
    **{rows.table: rows.columns for rows in _BY_ROW},
}
"""The columns from which facts are made; the first begins with the maker. The other tables are evidence."""


def facts_of(frames: Frames, schema_version: int = 2) -> pl.DataFrame:
    """A row for each subject and attribute: a number or a text, and the tolerance_id that it was looked up from.

    Beside a publication of schema version 1, only what that had is compared.
    """
    return pl.concat([*_of_values(frames), *(_of_builds(frames) if schema_version > 1 else ())]).collect()


def _of_values(frames: Frames) -> Iterator[pl.LazyFrame]:
    parts, limits = frames["parts"], frames["part_limits"]
    is_runout = pl.col("quantity").str.ends_with("runout")
    upper, lower = (_as_text(name).fill_null("-") for name in ("upper_um", "lower_um"))
    runout, pair = pl.when(is_runout).then("upper_um"), pl.when(~is_runout).then(pl.format("{} / {}", upper, lower))
    graded = _joined((pl.col("quantity"), pl.col("grade"), "for " + pl.col("only_for_grade")), " ")
    yield _facts(parts, "part", pl.lit("part"))
    yield from _texts(parts, "trait", *_TRAITS)
    yield _facts(frames["part_values"], "part value", pl.col("attribute"), pl.col("value"))
    yield _facts(limits, "speed", pl.lit("max_speed_rpm"), pl.col("max_speed_rpm"))
    yield from _texts(limits, "speed", "speed_basis")
    yield _facts(frames["tolerances"], "tolerance", pl.col("quantity"), runout, pair, subject="tolerance_id")
    yield _facts(frames["part_tolerances"], "part tolerance", graded, runout, pair, source=pl.col("tolerance_id"))
    decided = frames["decisions"].filter(
        pl.col("action").is_in(VALUE_ACTIONS), pl.col("status") != "lapsed", ~pl.col("covers").str.contains(" ")
    )
    withheld = pl.when(action="withhold").then(pl.lit("withheld"))
    yield _facts(decided, "decision", pl.col("attribute"), pl.col("value"), withheld, subject="covers")


def _of_builds(frames: Frames) -> Iterator[pl.LazyFrame]:
    yield from _texts(frames["parts"], "trait", "designation", "series")
    yield from _texts(frames["part_builds"], "trait", "twin_part_id")
    yield from _texts(frames["part_builds"], "build", *_BUILD)
    yield from (_facts(frames["part_limits"], "derived", pl.lit(name), pl.col(name)) for name in _DERIVED)
    # An assumed dmn is the same under every condition, and shows in max_speed_rpm.
    condition = pl.format("dmn {} {} {}", "lubricant", "sealing", "clearance")
    yield _facts(frames["speed_limits"].filter(basis="catalog"), "speed", condition, pl.col("dmn"))
    yield from (rows.facts(frames) for rows in _BY_ROW)


def _texts(frame: pl.DataFrame, kind: str, *columns: str) -> Iterator[pl.LazyFrame]:
    for name in columns:
        yield _facts(frame.drop_nulls(name), kind, pl.lit(name), text=pl.col(name).cast(pl.String))


def _as_text(column: str) -> pl.Expr:
    return pl.col(column).cast(pl.String).str.strip_suffix(".0")


def _joined(texts: Iterable[pl.Expr], separator: str) -> pl.Expr:
    return pl.concat_str(list(texts), separator=separator, ignore_nulls=True)


def _facts(
    frame: pl.DataFrame | pl.LazyFrame,
    kind: str,
    attribute: pl.Expr,
    value: pl.Expr = _NO_NUMBER,
    text: pl.Expr = _NO_TEXT,
    *,
    subject: str = "part_id",
    source: pl.Expr = _NO_TEXT,
) -> pl.LazyFrame:
    columns = {"subject": pl.col(subject), "attribute": attribute, "value": value, "text": text, "source": source}
    return frame.lazy().with_columns(kind=pl.lit(kind, KINDS), **columns).select("kind", *columns)
