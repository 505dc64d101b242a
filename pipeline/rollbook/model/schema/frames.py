"""Between records and polars frames of their declared schema."""

from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from typing import TypeVar

import polars as pl

from rollbook.model.schema import TABLES
from rollbook.model.schema.declare import ColumnType, TableSchema

Frames = dict[str, pl.DataFrame]
"""Frames by table name."""

Record = TypeVar("Record")

DTYPES: dict[ColumnType, pl.DataType] = {
    "text": pl.String(),
    "number": pl.Float64(),
    "integer": pl.Int64(),
    "boolean": pl.Boolean(),
    "timestamp": pl.Datetime("us"),
}


class OnDemand(dict[str, pl.DataFrame]):
    """Frames that are loaded at each use and not kept, so that only what a writer holds on to is in memory."""

    def __init__(self, load: Callable[[str], pl.DataFrame], scan: Callable[[str], pl.LazyFrame] | None = None) -> None:
        self._load, self.scan = load, scan

    def __missing__(self, name: str) -> pl.DataFrame:
        return self._load(name)


def lazy(frames: Frames, name: str) -> pl.LazyFrame:
    """A table of which only the rows and columns that are asked for are loaded, where `frames` allows that."""
    scan = frames.scan if isinstance(frames, OnDemand) and name not in frames else None
    return scan(name) if scan else frames[name].lazy()


def schema_of(table: TableSchema) -> pl.Schema:
    return pl.Schema({column.name: DTYPES[column.type] for column in table.columns})


def to_frame(name: str, records: Iterable[object]) -> pl.DataFrame:
    """The records of one table, in the order given."""
    rows = list(records)
    schema = schema_of(TABLES[name])
    return pl.DataFrame({column: list(map(attrgetter(column), rows)) for column in schema}, schema=schema)


def to_frames(tables: Mapping[str, TableSchema], records: Iterable[object]) -> Frames:
    """Sort records of mixed kinds into a frame for each of the tables."""
    by_type: dict[type, list[object]] = {table.record: [] for table in tables.values()}
    for record in records:
        by_type[type(record)].append(record)
    return {name: to_frame(name, by_type[table.record]) for name, table in tables.items()}


def to_records(record: type[Record], frame: pl.DataFrame) -> list[Record]:
    return [record(**row) for row in frame.iter_rows(named=True)]
