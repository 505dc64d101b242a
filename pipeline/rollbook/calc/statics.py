"""The static limits of each part."""

import polars as pl

from rollbook.interpret.notation.units import tidy
from rollbook.model.constants import STATIC_AXIAL_FACTOR

MEAN_DIAMETER = (pl.col("bore_mm") + pl.col("outside_diameter_mm")) / 2


def part_limits(parts: pl.DataFrame, speeds: pl.DataFrame) -> pl.DataFrame:
    c0 = pl.coalesce("c0_kn", pl.col("c0a_kn") * STATIC_AXIAL_FACTOR)
    dpw = pl.coalesce("pitch_diameter_mm", MEAN_DIAMETER)
    greased = speeds.filter(pl.col("lubricant") == "grease").sort("max_speed_rpm", "basis")
    slowest = greased.unique("part_id", keep="first").select("part_id", "max_speed_rpm", speed_basis="basis")
    return parts.join(slowest, on="part_id", how="left").select(
        "part_id",
        m0_knm=tidied(c0 * dpw / 2000),
        fa0_kn=tidied(c0 / STATIC_AXIAL_FACTOR),
        rating_basis=pl.when(pl.col("c0_kn").is_null()).then(pl.lit("axial")).otherwise(pl.lit("radial")),
        pitch_basis=pl.when(pl.col("pitch_diameter_mm").is_null()).then(pl.lit("mean")).otherwise(pl.lit("printed")),
        max_speed_rpm="max_speed_rpm",
        speed_basis="speed_basis",
        static_rating_kn=tidied(c0),
        dpw_mm=tidied(dpw),
        quality="quality",
    )


def tidied(number: pl.Expr) -> pl.Expr:
    return number.map_elements(tidy, return_dtype=pl.Float64)
