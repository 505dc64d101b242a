"""Opening the warehouse read-only, and running queries on it."""

from pathlib import Path
from typing import Any, TypeVar

import duckdb

from rollbook.model.errors import RollbookError
from rollbook.model.schema import PUBLISHED
from rollbook.project.folder import Project
from rollbook.warehouse.publications import database_of
from rollbook.warehouse.stored import open_database

Connection = duckdb.DuckDBPyConnection
Row = dict[str, Any]
"""A result row by column name."""

Record = TypeVar("Record")


def connect(root: Project | Path | str, at: int | str | None = None) -> Connection:
    """A warehouse, read-only: the file `root`, or that of the project there. `at` is "draft" or a publication."""
    project = Project(root, at)
    is_file = project.root.is_file() or (project.root.suffix == ".duckdb" and not project.root.is_dir())
    if is_file and project.at is not None:
        raise RollbookError(f"{project.root} is one publication. For another, name the project's folder.")
    path = project.root if is_file else database_of(project)
    if not path.is_file():
        raise RollbookError(
            f"{path}: there is no warehouse yet. Run `rollbook refresh` to build it, or name the project with -C DIR."
        )
    try:
        return open_database(path)
    except duckdb.Error as error:
        raise RollbookError(
            f"{path} cannot be opened: {cause(error)} "
            "Close any program that has it open for writing; if it is damaged, `rollbook refresh` puts it back."
        ) from error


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
