"""Running a query that a user wrote, without letting it write."""

from collections import Counter
from typing import Any

import duckdb

from rollbook.model.errors import RollbookError
from rollbook.query.connection import Connection, cause

# PIVOT counts as MULTI. These are let through for a clear message only: the settings below are the guard.
_QUERIES = ("SELECT", "EXPLAIN", "MULTI", "PRAGMA", "CALL")


def run_query(connection: Connection, query: str) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Column names, made unique, and rows. The connection has no access to other files afterwards."""
    connection.execute("SET enable_external_access = false; SET lock_configuration = true")
    try:
        statements = connection.extract_statements(query.encode(errors="replace").decode())
        if any(statement.type.name not in _QUERIES for statement in statements):
            raise RollbookError(
                "`rollbook sql` is read-only and runs queries only. To change a value, use `rollbook decide`; "
                "to save a result, use --csv."
            )
        if len(statements) != 1:
            raise RollbookError(f"Give one query, such as SELECT * FROM parts; this has {len(statements)}.")
        result = connection.execute(statements[0])
        names, rows = [column[0] for column in result.description], result.fetchall()
    except duckdb.PermissionException as error:
        raise RollbookError(
            "`rollbook sql` is read-only and opens no other file. For that, open the warehouse in a DuckDB client."
        ) from error
    except duckdb.Error as error:
        raise RollbookError(f"The query failed: {cause(error)}") from error
    seen: Counter[str] = Counter()
    unique = []
    for name in names:
        seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name}:{seen[name]}")
    return unique, rows
