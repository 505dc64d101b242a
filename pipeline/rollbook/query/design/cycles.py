"""A duty cycle, from a CSV file or from Python."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import isclose
from os import PathLike
from pathlib import Path
from statistics import fmean

from rollbook.model.errors import RollbookError
from rollbook.query.design.cycle_columns import (
    LOADS,
    SECONDS,
    UNITS,
    WANTED,
    Heading,
    columns_of,
    heading_of,
    is_listed,
    packed,
    says,
    split_unit,
    understood,
    with_row_of_units,
)
from rollbook.read.listing import ListedRow, Mark, decimal_mark, read_listing, read_number
from rollbook.warehouse.macros.duties import STEP_FIELDS

Step = dict[str, float]
Cycle = str | PathLike[str] | Iterable[Mapping[str, float] | Sequence[float]]
"""A CSV file; or the steps, each by the names in `STEP_FIELDS` or as five numbers in that order."""

_NONE = ("-", "–", "—")
_ROUNDING = 0.02
"""A total or an average is typed within this share of its true value."""
_LAST_ROWS = 3
"""A total, an average and a maximum may follow each other under the steps."""


@dataclass(frozen=True)
class CycleFile:
    steps: list[Step]
    understood: list[str]
    """What each column was taken for, and which rows were left out."""


def steps_of(cycle: Cycle) -> list[Step]:
    """As the macros take them. A load that a step does not name is 0."""
    if isinstance(cycle, str | PathLike):
        return read_cycle(Path(cycle)).steps
    steps = []
    for number, step in enumerate(cycle, 1):
        try:
            named = dict(step) if isinstance(step, Mapping) else dict(zip(STEP_FIELDS, step, strict=True))
            whole = dict.fromkeys(LOADS, 0.0) | {name: float(value) for name, value in named.items()}
        except (TypeError, ValueError):
            whole = {}
        if whole.keys() != set(STEP_FIELDS):
            raise RollbookError(f"Step {number} of the cycle is {step!r}. Give each step the numbers {WANTED}.")
        steps.append({name: whole[name] for name in STEP_FIELDS})
    if not steps:
        raise RollbookError("The cycle has no step. Give at least one.")
    return steps


def read_cycle(path: Path) -> CycleFile:
    listing = with_row_of_units(read_listing(path, heading_of, WANTED))
    totals = [row for row in listing.rows if any(is_listed(cell, "total") for cell in row.cells)]
    listing = replace(listing, rows=tuple(row for row in listing.rows if row not in totals))
    header, rows, columns = listing.header, listing.rows, columns_of(path, listing)
    if not rows:
        raise RollbookError(f"{path}: there is no step under the header. Add a row for each step.")
    mark = decimal_mark((split_unit(row.cells[place])[0] for row in rows for place in columns), listing.separator)
    steps = [dict.fromkeys(STEP_FIELDS, 0.0) for _ in rows]
    for place, heading in columns.items():
        for row, step in zip(rows, steps, strict=True):
            try:
                step[heading.field] = _value(row.cells[place], heading, mark)
            except ValueError as error:
                cell = f'"{row.cells[place]}"' if row.cells[place] else "the cell"
                raise RollbookError(f'{path} line {row.line}: {cell} under "{header.cells[place]}" {error}.') from None
    place, heading = next((place, heading) for place, heading in columns.items() if heading.field == "share")
    unit = _unit_of_shares(path, rows, place, heading)
    _refuse_summaries(path, rows, steps, is_time=unit == "time")
    shares, at = (
        [step["share"] for step in steps],
        f'{path} line {header.line}: the figures under "{header.cells[place]}"',
    )
    if unit == "%" and sum(shares) > 100 * (1 + _ROUNDING):
        raise RollbookError(f"{at} add up to {sum(shares):g} %. Give each step its own share, and delete any totals.")
    rises = all(a <= b for a, b in pairwise(shares)) and (len(set(shares)) > 2 or shares[0] == 0 < shares[-1])
    if heading.may_be_clock and unit != "%" and rises:
        raise RollbookError(
            f"{at} only rise, as the times do at which steps begin or end. "
            'Give how long each step lasts, and head the column "duration".'
        )
    return CycleFile(
        steps, [*understood(header.cells, columns), *(f"Line {r.line} is a total, and no step." for r in totals)]
    )


def _refuse_summaries(path: Path, rows: Sequence[ListedRow], steps: Sequence[Step], *, is_time: bool) -> None:
    """A row above or below the steps that sums them up would count as one more step."""
    others = {0: steps[1:]} | {n: steps[:n] for n in range(max(len(steps) - _LAST_ROWS, 1), len(steps))}
    for place, rest in others.items():
        is_named = place == len(steps) - 1 > 0 and any(says(cell, "average") for cell in rows[place].cells)
        if is_named or (len(rest) > 1 and _sums_up(steps[place], rest, is_time=is_time, is_first=not place)):
            raise RollbookError(
                f"{path} line {rows[place].line}: this row looks like a total or an average of the other steps. "
                "Delete it. If it is a step, give it as two rows that each have a part of its share."
            )


def _sums_up(row: Step, steps: Sequence[Step], *, is_time: bool, is_first: bool) -> bool:
    time = sum(step["share"] for step in steps)
    columns = {field: [step[field] for step in steps] for field in STEP_FIELDS}

    def is_among(field: str, figures: Iterable[float]) -> bool:
        return any(isclose(row[field], figure, rel_tol=_ROUNDING) for figure in figures)

    summed = {
        field
        for field, values in columns.items()
        if is_among(field, (sum(values), fmean(values), fmean(values, columns["share"]) if time else 0))
    }
    if is_among("share", [time]):
        is_whole = not is_time and is_among("share", (1, 100))
        return is_whole or any(not is_among(field, columns[field]) for field in summed - {"share"})
    is_new = not any(all(is_among(field, [step[field]]) for field in STEP_FIELDS[:-1]) for step in steps)
    return is_new and not is_first and all(f in summed or is_among(f, [max(columns[f])]) for f in STEP_FIELDS)


def _value(cell: str, heading: Heading, mark: Mark | None) -> float:
    if not cell:
        raise ValueError("is empty. Write 0 where there is none")
    if cell in _NONE:
        return 0.0
    number, unit = split_unit(cell)
    value, units = read_number(number, mark), UNITS[heading.field]
    if unit and unit not in units:
        raise ValueError("has a unit that is not known. Write the number alone")
    if value < 0:
        raise ValueError("is negative. Give its size without the sign")
    return value * units.get(unit or packed(heading.unit), 1.0)


def _unit_of_shares(path: Path, rows: Sequence[ListedRow], place: int, heading: Heading) -> str:
    """`%`, `time` or empty, and the same in all rows: beside 20 %, a bare 0.5 may be a half or a two-hundredth."""
    filled = (row for row in rows if row.cells[place].strip("0.,-–—"))
    units = {row: split_unit(row.cells[place])[1] or packed(heading.unit) for row in filled}
    kinds = {row: "time" if unit in SECONDS else unit for row, unit in units.items()}
    for row in kinds:
        if kinds[row] != kinds[first := next(iter(kinds))]:
            raise RollbookError(
                f'{path} line {row.line}: the share "{row.cells[place]}" is not in the unit of '
                f'"{first.cells[place]}" in line {first.line}. Write all shares alike.'
            )
    return next(iter(kinds.values()), "")
