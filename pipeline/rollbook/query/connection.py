"""Opening the warehouse read-only, and running queries on it."""

from pathlib import Path
from typing import Any, TypeVar

import duckdb

from rollbook.model.errors import RollbookError
from rollbook.model.schema import PUBLISHED, SCHEMA_VERSION
from rollbook.project.folder import Project

Connection = duckdb.DuckDBPyConnection
Row = dict[str, Any]
"""A result row by column name."""

Record = TypeVar("Record")


def connect(root: Path | str) -> Connection:
    """The warehouse of the project in the folder `root`, read-only and as it is published now."""
    path = Project(Path(root)).database
    if not path.is_file():
        raise RollbookError(
            f"{path}: there is no warehouse yet. Run `rollbook refresh` to build it, or name the project with -C DIR."
        )
    # duckdb.connect(path) would share the instance of an earlier connection, and so miss a refresh made since.
    connection = duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": ""})
    quoted = str(path.resolve()).replace("'", "''")
    try:
        connection.execute(f"ATTACH '{quoted}' AS rollbook (READ_ONLY, TYPE duckdb); USE rollbook")
        (version,) = connection.execute("SELECT max(schema_version) FROM meta").fetchall()[0]
    except duckdb.Error as error:
        connection.close()
        raise RollbookError(
            f"{path} cannot be opened: {cause(error)} "
            "Close any program that has it open for writing; if it is damaged, delete it and run `rollbook refresh`."
        ) from error
    if version != SCHEMA_VERSION:
        connection.close()
        way_out = "Upgrade rollbook." if (version or 0) > SCHEMA_VERSION else "Run `rollbook refresh --full`."
        raise RollbookError(f"{path} has schema version {version}, and this rollbook reads {SCHEMA_VERSION}. {way_out}")
    return connection


def fetch(connection: Connection, query: str, *values: object) -> list[Row]:
    """The rows of a query, with the values bound to $1, $2 and so on."""
    result = connection.execute(query, values)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def records(connection: Connection, record: type[Record], where: str = "true", *values: object) -> tuple[Record, ...]:
    """The rows of the table that `record` declares, in the order of its key."""
    table = next(table for table in PUBLISHED.values() if table.record is record)
    columns = ", ".join(f'"{column.name}"' for column in table.columns)
    order = ", ".join(f'"{name}"' for name in table.key)
    rows = fetch(connection, f"SELECT {columns} FROM {table.name} WHERE {where} ORDER BY {order}", *values)
    return tuple(record(**row) for row in rows)


def cause(error: duckdb.Error) -> str:
    """DuckDB's message without the name of its class of error."""
    head, _, rest = str(error).partition(" Error: ")
    return (rest or head).strip()
