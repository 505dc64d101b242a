"""Write the tables into a new DuckDB file, with the types and comments of their declarations."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.declare import Column, TableSchema
from rollbook.warehouse import macros
from rollbook.warehouse.stored import SQL_TYPES, parquet, quoted

STORAGE_VERSION = "v1.0.0"
"""DuckDB's own default is a format that 1.x clients cannot open."""


def build_database(export: Path, path: Path, wait: Callable[[], object] = lambda: None) -> None:
    """From the Parquet files in the folder `export`, whose order is kept. They are read once `wait` has returned."""
    with _created(path) as connection:
        definitions = [statement for table in PUBLISHED.values() for statement in _definition(table)]
        connection.execute("BEGIN")
        for statement in (";".join(definitions), *macros.statements()):
            connection.execute(statement)
        wait()
        for name in PUBLISHED:
            connection.execute(f"INSERT INTO {name} BY NAME FROM {parquet(export / f'{name}.parquet')}")
        connection.execute("COMMIT")
        # Closing would do this too, but would hide a failure.
        connection.execute("CHECKPOINT")


@contextmanager
def _created(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection of its own, so that nothing is shared with a file that this process has open."""
    with duckdb.connect(
        config={"temp_directory": str(path.with_name("spill")), "memory_limit": "300MB", "threads": 2}
    ) as connection:
        connection.execute("SET enable_progress_bar = false")
        # The commit then writes the tables straight into the file, and not first into a log beside it.
        connection.execute("SET checkpoint_threshold = '1KB'")
        options = f"STORAGE_VERSION '{STORAGE_VERSION}'"
        connection.execute(f"ATTACH {quoted(str(path.absolute()))} AS rollbook (TYPE duckdb, {options}); USE rollbook")
        yield connection


def _definition(table: TableSchema) -> Iterator[str]:
    columns = (f'"{c.name}" {SQL_TYPES[c.type]}{" NOT NULL" if c.required else ""}' for c in table.columns)
    yield f"CREATE TABLE {table.name} ({', '.join(columns)})"
    key = ", ".join(table.key)
    yield f"COMMENT ON TABLE {table.name} IS {quoted(f'{table.description} Key: {key}.')}"
    for column in table.columns:
        yield f'COMMENT ON COLUMN {table.name}."{column.name}" IS {quoted(comment_on(column))}'


def comment_on(column: Column) -> str:
    unit = f" In {column.unit}." if column.unit else ""
    choices = f" One of: {', '.join(column.choices)}." if column.choices else ""
    return column.description + unit + choices
