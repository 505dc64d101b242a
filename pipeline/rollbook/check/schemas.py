"""The pandera schema of each table, built from its declaration."""

from collections.abc import Callable, Mapping
from functools import cache

import pandera.polars as pa
import polars as pl
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaErrors

from rollbook.model.schema import TABLES
from rollbook.model.schema.declare import TableSchema
from rollbook.model.schema.frames import DTYPES, Frames, schema_of

_RATED = pl.coalesce("c0_kn", "c0a_kn").is_not_null()
_UNRATED_SIZE = pl.coalesce("c_kn", "ca_kn").is_null() & _RATED.any().over("maker", "series")
"""A catalog may leave one size of a rated series without any rating."""

ROW_RULES: dict[str, dict[str, pl.Expr]] = {
    "parts": {
        "the bore is not below the outside diameter": pl.col("bore_mm") < pl.col("outside_diameter_mm"),
        "it has no static load rating": _RATED | _UNRATED_SIZE,
    },
}
"""What must hold across the columns of a row, by what is wrong where it does not."""

FAILURES = pl.Schema({"row": pl.Int64(), "column": pl.String(), "check": pl.String(), "value": pl.String()})


def row_check(holds: pl.Expr, error: str) -> pa.Check:
    test: Callable[[pa.PolarsData], pl.LazyFrame] = lambda data: data.lazyframe.select(holds.fill_null(True))  # noqa: E731
    return pa.Check(test, name=error, error=error)


@cache
def pandera_schema(name: str) -> pa.DataFrameSchema:
    table = TABLES[name]
    columns = {
        column.name: pa.Column(
            DTYPES[column.type],
            checks=[
                *([pa.Check.gt(0, error="is not positive")] if column.positive else []),
                *([pa.Check.isin(column.choices, error="is none of its choices")] if column.choices else []),
            ],
            nullable=not column.required,
            description=column.description,
        )
        for column in table.columns
    }
    checks = [row_check(holds, error) for error, holds in ROW_RULES.get(name, {}).items()]
    return pa.DataFrameSchema(columns, checks=checks, unique=list(table.key), strict=True, name=name)


def failures(schema: pa.DataFrameSchema, frame: pl.DataFrame) -> pl.DataFrame:
    """A row for each failure case. The frame is eager, because pandera skips the values of a lazy one."""
    try:
        # PANDERA_* variables that were set for another pipeline must not switch these checks off.
        with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
            schema.validate(frame, lazy=True)
    except SchemaErrors as errors:
        cases: pl.DataFrame = errors.failure_cases
        return cases.select(row="index", column="column", check="check", value="failure_case").cast(FAILURES)
    return pl.DataFrame(schema=FAILURES)


def breaches(tables: Mapping[str, TableSchema], frames: Frames) -> list[str]:
    """What breaks the declarations of these tables, in words. References count where `frames` has their target."""
    found = []
    for name, table in tables.items():
        if frames[name].is_empty() and frames[name].schema == schema_of(table):
            continue  # no row can fail, and pandera takes as long over none as over a thousand
        cases = failures(pandera_schema(name), frames[name]).group_by("column", "check", maintain_order=True)
        for column, check, count, example in cases.agg(pl.len(), pl.col("value").first()).iter_rows():
            found.append(f"{name}.{column}: {check} in {count} rows, such as {example}")
        for declared in table.columns:
            if declared.references and declared.references in frames:
                keys = frames[declared.references][TABLES[declared.references].key[0]]
                values = frames[name][declared.name].drop_nulls()
                if (loose := values.filter(~values.is_in(keys.implode()))).len():
                    found.append(f"{name}.{declared.name}: not in {declared.references}, such as {loose[0]}")
    return found
