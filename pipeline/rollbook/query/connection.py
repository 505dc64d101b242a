"""Opening the warehouse read-only, and running queries on it."""

import re
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import duckdb

from rollbook.model.errors import RollbookError
from rollbook.model.schema import PUBLISHED
from rollbook.project.folder import At, Project
from rollbook.warehouse.publications import DATABASE, current, find, shelf, write_logs
from rollbook.warehouse.stored import open_database, open_exports

Connection = duckdb.DuckDBPyConnection
Row = dict[str, Any]
"""A result row by column name."""

Record = TypeVar("Record")

_IN_USE = re.compile(r"set lock|another process|already open|handle conflict|already attached", re.IGNORECASE)
"""How DuckDB says that a client has the file open for writing. It has no class of error for that."""


def connect(root: Project | Path | str, at: At | date = None) -> Connection:
    """A warehouse, read-only: of the project at `root`, of the release there, or the file itself.

    `at` is "draft", or the number, tag or date of a publication.
    """
    project = Project(root, at)
    path = _single_publication(project)
    try:
        return open_database(path) if path else _open_in(project)
    except duckdb.Error as error:
        raise RollbookError(
            f"{path or project.database} cannot be opened: {cause(error)} "
            "Close any program that has it open for writing; if it is damaged, `rollbook refresh` puts it back."
        ) from error


def _single_publication(project: Project) -> Path | None:
    """The database, where the root is no project but a file or a release."""
    root = project.root
    is_file = root.is_file() or (root.suffix in (".duckdb", ".zip") and not root.is_dir())
    if not is_file and (project.warehouse.exists() or not (root / DATABASE).is_file()):
        return None
    if project.at is not None:
        raise RollbookError(f"{root} is one publication. For another, name the project's folder.")
    if is_file and root.suffix.lower() == ".zip":
        from rollbook.warehouse.release import unpacked_database

        return unpacked_database(_existing(root))
    return _existing(root) if is_file else root / DATABASE


def _open_in(project: Project) -> Connection:
    """What a client is writing to the served database is no part of the publication, and does not keep it shut."""
    shelf.finish_interrupted(project)
    publication = find(project, project.at) if project.at is not None else None
    if not publication and any(log.exists() for log in write_logs(project.database)):
        publication = current(project)
    try:
        return open_database(_existing(publication.files.database if publication else project.database))
    except duckdb.Error as error:
        if not _IN_USE.search(str(error)) or not (publication := publication or current(project)):
            raise
    return open_exports(publication.files.export)


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise RollbookError(
            f"{path}: there is no warehouse yet. Run `rollbook refresh` to build it, or name the project with -C DIR."
        )
    return path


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
