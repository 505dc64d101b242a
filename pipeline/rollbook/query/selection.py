"""Calls of the warehouse's macros, which hold all the arithmetic."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import duckdb

from rollbook.model.errors import RollbookError
from rollbook.query.connection import Connection, cause
from rollbook.warehouse.macros import Macro

Result = TypeVar("Result")


class UnsoundDuty(RollbookError):
    """Loads or demands that make no sense, such as a negative load."""


def call(connection: Connection, macro: Macro, run: Callable[..., Result], given: Mapping[str, object]) -> Result:
    """`run` is `fetch` or its like. `given` goes by parameter name; an optional one that is None keeps its default."""
    if unknown := given.keys() - {parameter.name for parameter in macro.parameters}:
        raise TypeError(f"{macro.signature} has no parameter {', '.join(sorted(unknown))}")
    passed = [p for p in macro.parameters if p.default is None or given.get(p.name) is not None]
    slots = (f"${n}" if p.default is None else f"{p.name} := ${n}" for n, p in enumerate(passed, 1))
    try:
        values = [given.get(parameter.name) for parameter in passed]
        return run(connection, f"FROM {macro.name}({', '.join(slots)})", *values)
    except (duckdb.InvalidInputException, duckdb.ConversionException) as error:
        raise UnsoundDuty(cause(error)) from error
