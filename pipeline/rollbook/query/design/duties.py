"""Duties and selections as the command line and the Python API ask for them. The macros hold all the arithmetic."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, fields
from typing import Any, TypeVar

import duckdb

from rollbook.model.errors import RollbookError
from rollbook.query.connection import Connection, cause, fetch
from rollbook.query.datasheet import find_parts
from rollbook.query.design.builds import Build
from rollbook.query.design.index import PartIndex
from rollbook.query.design.order_codes import Named, written
from rollbook.warehouse.macros.cautions import OTHER_DESIGN
from rollbook.warehouse.macros.declare import Macro
from rollbook.warehouse.macros.duties import DUTY, DUTY_CYCLE
from rollbook.warehouse.macros.orders import PART_ORDERS
from rollbook.warehouse.macros.selections import NEAREST_BEARINGS, NEAREST_BY_CYCLE, SELECT_BEARINGS, SELECT_BY_CYCLE

Result = TypeVar("Result")
Run = Callable[..., Result]
"""`fetch` or its like."""


class UnsoundDuty(RollbookError):
    """Loads or demands that make no sense, such as a negative load."""


def duties_of(connection: Connection, name: str, run: Run[Result], given: Mapping[str, Any]) -> list[Result]:
    """A result for each part that the name means, in the build of its order code. `given` may hold `steps`."""
    return [duty_of(connection, named, run, given) for named in find_parts(PartIndex(connection), name)]


def duty_of(connection: Connection, named: Named, run: Run[Result], given: Mapping[str, Any]) -> Result:
    build = named.build.joined(Build(**{field.name: given.get(field.name) for field in fields(Build)}))
    query, values = _call(
        DUTY_CYCLE if "steps" in given else DUTY, {**given, **asdict(build), "part": named.part.part_id}
    )
    if named.order:
        # The macro knows neither which of two seal codes was typed, nor the codes that change the inside.
        further = [OTHER_DESIGN.code] if any(choice.option == "design" for choice in named.order) else []
        typed = f"${len(values) + 1}" if build == named.build else f"coalesce(order_code, ${len(values) + 1})"
        query = f"SELECT * REPLACE ({typed} AS order_code, cautions || {further!r}::VARCHAR[] AS cautions) {query}"
        values.append(named.order_code)
    return _run(connection, run, query, values)


def order_code(connection: Connection, named: Named, asked: Build) -> str:
    """The codes that the name holds stay, and the macro fills the choices that are left."""
    query, values = _call(PART_ORDERS, asdict(named.build.joined(asked)))
    (row,) = fetch(connection, f"{query} WHERE part_id = ${len(values) + 1}", *values, named.part.part_id)
    if row["not_listed"] or not row["order_code"]:
        choices = " and ".join(row["not_listed"]).replace("sealed", "sealing") or "build"
        raise RollbookError(
            f"The catalog does not list {named.part.part_id} with this {choices}. `rollbook show` gives its codes."
        )
    further = {c.option: c.code for c in named.order if c.option not in ("clearance", "grade")}
    index = PartIndex(connection)
    plain = find_parts(index, f"{named.part.maker}:{row['order_code']}")[0]
    return written(index, plain.part.part_id, {choice.option: choice.code for choice in plain.order} | further)


def selection(connection: Connection, run: Run[Result], given: Mapping[str, Any], *, nearest: bool = False) -> Result:
    """The parts that meet every demand; or with `nearest` all parts, each with the demands that it leaves unmet."""
    by_duty, by_cycle = (NEAREST_BEARINGS, NEAREST_BY_CYCLE) if nearest else (SELECT_BEARINGS, SELECT_BY_CYCLE)
    _refuse_unknown_makers(connection, given.get("maker") or "")
    return _run(connection, run, *_call(by_cycle if "steps" in given else by_duty, given))


def _refuse_unknown_makers(connection: Connection, asked: str) -> None:
    makers = [row["maker"] for row in fetch(connection, "SELECT DISTINCT maker FROM parts ORDER BY 1")] if asked else []
    for name in filter(None, asked.split(",")):
        if name.upper().replace(" ", "") not in (maker.replace(" ", "") for maker in makers):
            raise UnsoundDuty(f'The warehouse has no parts of "{name.strip()}". It has {", ".join(makers)}.')


def _call(macro: Macro, given: Mapping[str, object]) -> tuple[str, list[object]]:
    """`given` goes by parameter name; an optional one that is None keeps its default."""
    if unknown := given.keys() - {parameter.name for parameter in macro.parameters}:
        raise TypeError(f"{macro.signature} has no parameter {', '.join(sorted(unknown))}")
    passed = [p for p in macro.parameters if p.default is None or given.get(p.name) is not None]
    slots = (f"${n}" if p.default is None else f"{p.name} := ${n}" for n, p in enumerate(passed, 1))
    return f"FROM {macro.name}({', '.join(slots)})", [given.get(parameter.name) for parameter in passed]


def _run(connection: Connection, run: Run[Result], query: str, values: list[object]) -> Result:
    try:
        return run(connection, query, *values)
    except (duckdb.InvalidInputException, duckdb.ConversionException) as error:
        raise UnsoundDuty(cause(error)) from error
