"""The non-blocking check that finds conflicts: one value for each subject and attribute."""

import pandera.polars as pa
import polars as pl

from rollbook.check.schemas import failures, row_check
from rollbook.model.schema.frames import Frames

_KEY = ("subject", "attribute")
_WIDEST_ROUNDING = 0.005
"""However few digits a value has, it agrees with none that is a hundredth away."""


def part_observations(staging: Frames) -> pl.DataFrame:
    return staging["observations"].join(staging["printed_parts"], left_on="subject", right_on="part_id", how="semi")


def rounding_slack() -> pl.Expr:
    """Printings in one unit agree only if they are equal; across units, if they are roundings of one number."""
    converted = pl.col("printed_unit").n_unique().over(_KEY) > 1
    widest = pl.col("value").abs() * _WIDEST_ROUNDING
    # Makers convert to kgf with 0.102, which is 3 in 10,000 off.
    slack = pl.min_horizontal(pl.col("rounding").fill_null(0) + pl.col("value").abs() * 3e-4, widest)
    return pl.when(converted).then(slack).otherwise(0.0)


def disagreements(staging: Frames) -> pl.DataFrame:
    """The `subject` and `attribute` of each value that differs. For a limit they are its tolerance_id and quantity."""
    # What is printed once cannot differ, and a window over each such value would take more memory than the table.
    repeated = staging["observations"].filter(pl.struct(_KEY).hash().is_duplicated())
    values = part_observations(staging | {"observations": repeated})
    values = values.select(*_KEY, "value", slack=rounding_slack(), pair=pl.lit(""))
    pair = pl.format("{} / {}", *(pl.col(limit).cast(pl.String).fill_null("-") for limit in ("upper_um", "lower_um")))
    limits = staging["printed_tolerances"].select(
        subject="tolerance_id",
        attribute="quantity",
        value=pl.lit(0.0, pl.Float64),
        slack=pl.lit(0.0, pl.Float64),
        pair=pair,
    )
    printings = pl.concat([values, limits])
    overlap = (pl.col("value") - pl.col("slack")).max().over(_KEY) <= (pl.col("value") + pl.col("slack")).min().over(
        _KEY
    )
    agree = overlap & (pl.col("pair").n_unique().over(_KEY) == 1)
    schema = pa.DataFrameSchema(checks=[row_check(agree, "one value for each subject and attribute")], name="printings")
    return printings[failures(schema, printings)["row"]].select(_KEY).unique().sort(_KEY)
