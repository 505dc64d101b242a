"""Open a stored warehouse of any schema version as one of today's, without changing it."""

import glob
from dataclasses import MISSING, fields
from pathlib import Path

import duckdb

from rollbook.model.errors import RollbookError
from rollbook.model.schema import PUBLISHED, SCHEMA_VERSION
from rollbook.model.schema.declare import Column, ColumnType, TableSchema

Connection = duckdb.DuckDBPyConnection

SQL_TYPES: dict[ColumnType, str] = {
    "text": "VARCHAR",
    "number": "DOUBLE",
    "integer": "BIGINT",
    "boolean": "BOOLEAN",
    "timestamp": "TIMESTAMP",
}


class Newer(RollbookError):
    """A later release wrote it."""


def open_database(path: Path) -> Connection:
    """Read-only. Raises `Newer`, or DuckDB's own error for a file that is damaged or that a writer holds."""
    connection = _connection()
    try:
        connection.execute(f"ATTACH {quoted(str(path.resolve()))} AS rollbook (READ_ONLY, TYPE duckdb); USE rollbook")
        if _version(connection, path, "meta") < SCHEMA_VERSION:
            listed = "SELECT table_name FROM duckdb_tables() WHERE database_name = 'rollbook'"
            _lay_views(connection, {name: f"rollbook.{name}" for (name,) in connection.execute(listed).fetchall()})
    except (duckdb.Error, Newer) as error:
        connection.close()
        if "newer version of DuckDB" in str(error):
            raise _newer(path, "a newer DuckDB format") from error
        raise
    return connection


def open_exports(folder: Path) -> Connection:
    """The Parquet files of a publication, as if they were its database."""
    connection = _connection()
    sources = {name: parquet(folder / f"{name}.parquet") for name in PUBLISHED}
    try:
        if _version(connection, folder, sources["meta"]) < SCHEMA_VERSION:
            sources = {name: source for name, source in sources.items() if name not in _since_version_2(folder)}
        _lay_views(connection, sources)
    except (duckdb.Error, Newer):
        connection.close()
        raise
    return connection


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def parquet(path: Path) -> str:
    """The file as a table. Left to itself, DuckDB would see a pattern or a column in a folder's name."""
    return f"read_parquet({quoted(glob.escape(str(path.absolute())))}, hive_partitioning = false)"


def _since_version_2(folder: Path) -> set[str]:
    """The tables that an older export does not have. The history and the parts it must have."""
    return {name for name in PUBLISHED if not (folder / f"{name}.parquet").exists()} - {"changes", "parts"}


def _connection() -> Connection:
    # duckdb.connect(path) would share the instance of an earlier connection, and so miss a refresh made since.
    return duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": ""})


def _version(connection: Connection, path: Path, meta: str) -> int:
    version: int = connection.execute(f"SELECT coalesce(max(schema_version), 0) FROM {meta}").fetchall()[0][0]
    if version > SCHEMA_VERSION:
        raise _newer(path, f"schema version {version}, where this one reads up to {SCHEMA_VERSION}")
    return version


def _newer(path: Path, what: str) -> Newer:
    return Newer(f"{path} was published by a newer rollbook ({what}), and is left as it is. Upgrade rollbook.")


def _lay_views(connection: Connection, sources: dict[str, str]) -> None:
    """In memory: a view for each of today's tables, empty where it is new, and today's macros over them."""
    from rollbook.warehouse import macros

    connection.execute("USE memory")
    for name, table in PUBLISHED.items():
        source = sources.get(name, "(SELECT 1 LIMIT 0)")
        present = {column[0] for column in connection.execute(f"FROM {source} LIMIT 0").description}
        # A bare name would clash with a macro's parameter of the same name.
        columns = (
            f'stored."{c.name}"'
            if c.name in present
            else f'{_stand_in(table, c, present)}::{SQL_TYPES[c.type]} AS "{c.name}"'
            for c in table.columns
        )
        connection.execute(f"CREATE VIEW {name} AS SELECT {', '.join(columns)} FROM {source} AS stored")
    for name, source in sources.items():
        if name not in PUBLISHED:  # a user's own
            own = name.replace('"', '""')
            connection.execute(f'CREATE VIEW "{own}" AS FROM {source.removesuffix(name)}"{own}"')
    for statement in macros.statements():
        connection.execute(statement)


def _stand_in(table: TableSchema, column: Column, present: set[str]) -> str:
    """What a column holds in a warehouse from before it was declared."""
    if column.name == "quality" and "part_id" in present:
        return "(SELECT parts.quality FROM parts WHERE parts.part_id = stored.part_id)"
    default = next(field.default for field in fields(table.record) if field.name == column.name)
    return "NULL" if default is None or default is MISSING else quoted(str(default))
