"""The static limits of each part."""

import polars as pl

from rollbook.interpret.notation.units import tidy
from rollbook.model.constants import PRINTED_AXIAL_LIMITS, PRINTED_MOMENT_LIMITS, STATIC_AXIAL_FACTOR

MEAN_DIAMETER = (pl.col("bore_mm") + pl.col("outside_diameter_mm")) / 2


def part_limits(parts: pl.DataFrame, values: pl.DataFrame, speeds: pl.DataFrame) -> pl.DataFrame:
    """A part without a static rating has no row."""
    c0 = pl.coalesce("c0_kn", pl.col("c0a_kn") * STATIC_AXIAL_FACTOR)
    dpw = pl.coalesce("pitch_diameter_mm", MEAN_DIAMETER)
    greased = speeds.filter(pl.col("lubricant") == "grease").sort("max_speed_rpm", "basis")
    slowest = greased.unique("part_id", keep="first").select("part_id", "max_speed_rpm", speed_basis="basis")
    printed = (
        values.filter(pl.col("attribute").is_in(PRINTED_MOMENT_LIMITS + PRINTED_AXIAL_LIMITS), pl.col("value") > 0)
        .group_by("part_id")
        .agg(moment=_lowest(PRINTED_MOMENT_LIMITS), axial=_lowest(PRINTED_AXIAL_LIMITS))
    )
    m0, m0_basis = _governing(pl.col("moment"), _tidied(c0 * dpw / 2000))
    fa0, fa0_basis = _governing(pl.col("axial"), _tidied(c0 / STATIC_AXIAL_FACTOR))
    return (
        parts.filter(c0.is_not_null())
        .join(slowest, on="part_id", how="left")
        .join(printed, on="part_id", how="left")
        .select(
            "part_id",
            m0_knm=m0,
            fa0_kn=fa0,
            rating_basis=pl.when(pl.col("c0_kn").is_null()).then(pl.lit("axial")).otherwise(pl.lit("radial")),
            pitch_basis=pl.when(pl.col("pitch_diameter_mm").is_null())
            .then(pl.lit("mean"))
            .otherwise(pl.lit("printed")),
            max_speed_rpm="max_speed_rpm",
            speed_basis="speed_basis",
            static_rating_kn=_tidied(c0),
            dpw_mm=_tidied(dpw),
            quality="quality",
            m0_basis=m0_basis,
            fa0_basis=fa0_basis,
        )
    )


def _lowest(attributes: tuple[str, ...]) -> pl.Expr:
    return pl.col("value").filter(pl.col("attribute").is_in(attributes)).min()


def _governing(printed: pl.Expr, computed: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
    """The limit and its basis. The formula is the makers' own too, so of the two the lower holds."""
    holds = pl.when(printed <= computed)
    return holds.then(printed).otherwise(computed), holds.then(pl.lit("printed")).otherwise(pl.lit("computed"))


def _tidied(number: pl.Expr) -> pl.Expr:
    return number.map_elements(tidy, return_dtype=pl.Float64)
