"""Write the tables into a new DuckDB file, with the types and comments of their declarations."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb
import polars as pl

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.declare import Column, ColumnType, Table
from rollbook.model.schema.frames import Frames
from rollbook.warehouse import macros

STORAGE_VERSION = "v1.0.0"
"""DuckDB's own default is a format that 1.x clients cannot open."""

_ROW_GROUP = 122_880
"""DuckDB writes a full row group straight to the file, and keeps anything less in memory."""

_TYPES: dict[ColumnType, str] = {
    "text": "VARCHAR",
    "number": "DOUBLE",
    "integer": "BIGINT",
    "boolean": "BOOLEAN",
    "timestamp": "TIMESTAMP",
}


@dataclass(frozen=True)
class _Stream:
    """Shows DuckDB only the Arrow interface of a frame. Given the frame itself, it would import pyarrow and pandas."""

    frame: pl.DataFrame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.frame.__arrow_c_stream__(requested_schema)


def build_database(frames: Frames, path: Path) -> None:
    """`frames` holds every table of `schema.PUBLISHED`, in key order."""
    with connect(path, f"STORAGE_VERSION '{STORAGE_VERSION}'") as connection:
        definitions = [statement for table in PUBLISHED.values() for statement in _definition(table)]
        connection.execute("BEGIN")
        for statement in (";".join(definitions), *macros.statements()):
            connection.execute(statement)
        connection.execute("COMMIT")
        # Outside that transaction, which would hold on to every frame until its end.
        for name in PUBLISHED:
            _insert(connection, name, frames[name])
        # Closing would do this too, but would hide a failure.
        connection.execute("CHECKPOINT")


@contextmanager
def connect(path: Path, options: str) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection of its own, so that nothing is shared with a file that this process has open."""
    with duckdb.connect(
        config={"temp_directory": str(path.with_name("spill")), "memory_limit": "300MB", "threads": 2}
    ) as connection:
        connection.execute("SET enable_progress_bar = false")
        connection.execute(f"ATTACH {_text(str(path.absolute()))} AS rollbook (TYPE duckdb, {options}); USE rollbook")
        yield connection


def _insert(connection: duckdb.DuckDBPyConnection, name: str, frame: pl.DataFrame) -> None:
    for rows in frame.iter_slices(_ROW_GROUP):
        connection.register("incoming", _Stream(rows))
        connection.execute(f"INSERT INTO {name} BY NAME FROM incoming")
        connection.unregister("incoming")


def _definition(table: Table) -> Iterator[str]:
    columns = (f'"{c.name}" {_TYPES[c.type]}{" NOT NULL" if c.required else ""}' for c in table.columns)
    yield f"CREATE TABLE {table.name} ({', '.join(columns)})"
    key = ", ".join(table.key)
    yield f"COMMENT ON TABLE {table.name} IS {_text(f'{table.description} Key: {key}.')}"
    for column in table.columns:
        yield f'COMMENT ON COLUMN {table.name}."{column.name}" IS {_text(comment_on(column))}'


def comment_on(column: Column) -> str:
    unit = f" In {column.unit}." if column.unit else ""
    choices = f" One of: {', '.join(column.choices)}." if column.choices else ""
    return column.description + unit + choices


def _text(value: str) -> str:
    return "'" + value.replace("'", "''") + "'"
