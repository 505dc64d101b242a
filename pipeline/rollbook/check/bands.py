"""Plausibility rules for tables that go by size. Each takes one column of a table, in the order of its sizes."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from rollbook.interpret.notation.codes import fineness
from rollbook.model.limits import limits_text
from rollbook.model.schema.design import FitLimit
from rollbook.model.schema.staging import PrintedTolerance


@dataclass(frozen=True)
class Oddity:
    check_name: str
    row: PrintedTolerance
    message: str


Column = Sequence[PrintedTolerance]
Verdicts = Iterator[tuple[PrintedTolerance, str]]


def band_faults(bands: Sequence[PrintedTolerance | FitLimit]) -> Iterator[tuple[int, str, str]]:
    """Position, check name and message for each band that does not begin where the one before ends."""
    for index, (before, band) in enumerate(pairwise(bands), 1):
        if before.up_to_mm is not None and band.over_mm is None and band.up_to_mm is not None:
            yield index, "band_overlap", f"a band has no lower end, but the one before ends at {before.up_to_mm:g} mm"
        elif before.up_to_mm is not None and band.over_mm is not None and band.over_mm != before.up_to_mm:
            fault = "band_overlap" if band.over_mm < before.up_to_mm else "band_gap"
            yield (
                index,
                fault,
                f"a band begins at {band.over_mm:g} mm, but the one before ends at {before.up_to_mm:g} mm",
            )


def limits_leave_room(column: Column, coarser: Sequence[Column]) -> Verdicts:
    """The upper limit must lie above the lower one."""
    for row in column:
        if (room := _room(row)) is not None and room <= 0:
            yield row, f"the limits {_text(row)} µm leave no room"


def finer_grade_is_tighter(column: Column, coarser: Sequence[Column]) -> Verdicts:
    """A finer grade must not allow more than a coarser one."""
    by_size = [{_size(rival): rival for rival in other} for other in coarser]
    for row in column:
        rivals = (other[_size(row)] for other in by_size if _size(row) in other)
        if looser := next((r for r in rivals if 0 < (_room(r) or 0) < (_room(row) or 0)), None):
            yield (
                row,
                f"{row.grade} allows {_text(row)} µm, more than the coarser {looser.grade} with {_text(looser)} µm",
            )


def tolerance_grows_with_size(column: Column, coarser: Sequence[Column]) -> Verdicts:
    """A larger bearing is not made to a tighter tolerance. Clearance ranges do narrow, where their minimum rises."""
    widest = None
    for row in column if _goes_by_size(column) else ():
        room = _room(row)
        if room and widest and room < (_room(widest) or 0):
            yield row, f"{_text(row)} µm is tighter than the {_text(widest)} µm of a smaller size"
        elif room:
            widest = row


def tolerance_has_no_peak(column: Column, coarser: Sequence[Column]) -> Verdicts:
    """A tolerance that is wider than those of the sizes on both sides is the likelier slip, not the next one."""
    rooms = [(row, room) for row in column if (room := _room(row))] if _goes_by_size(column) else []
    for at in range(1, len(rooms) - 1):
        (_, before), (row, room), (_, after) = rooms[at - 1 : at + 2]
        later = [room for _, room in rooms[at + 1 :]]
        # Where all later ones are the same, they are the slip: blanks that were filled.
        if before <= after < room and (len(later) <= 2 or len(set(later)) > 1):
            yield row, f"{_text(row)} µm is wider than the tolerances of the sizes below and above it"


def tolerance_keeps_pace(column: Column, coarser: Sequence[Column]) -> Verdicts:
    """A diameter's tolerance that stands still over its last bands, while a coarser one grows, is a filled blank."""
    last = column[-1]
    if last.quantity not in ("bore", "outside_diameter") or last.up_to_mm is None or not _room(last):
        return
    start = next(n for n in range(len(column)) if all(_room(row) == _room(last) for row in column[n:]))
    sizes = {_size(row) for row in column[start:]}
    rooms = ([room for row in other if _size(row) in sizes and (room := _room(row))] for other in coarser)
    if len(sizes) > 2 and any(found and max(found) > 1.5 * min(found) for found in rooms):
        for row in column[start + 1 :]:
            yield (
                row,
                f"{_text(row)} µm is repeated to the last band while a coarser grade grows, as if blanks were filled",
            )


RULES: tuple[Callable[[Column, Sequence[Column]], Verdicts], ...] = (
    limits_leave_room,
    finer_grade_is_tighter,
    tolerance_grows_with_size,
    tolerance_has_no_peak,
    tolerance_keeps_pace,
)


def oddities(rows: Iterable[PrintedTolerance]) -> Iterator[Oddity]:
    tables: dict[tuple[object, ...], dict[str, list[PrintedTolerance]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        tables[row.table_id, row.series, row.quantity, row.only_for_grade][row.grade].append(row)
    for by_grade in tables.values():
        for grade, unsorted in by_grade.items():
            column = sorted(unsorted, key=lambda row: row.up_to_mm or row.size_mm or _named_size(row))
            coarser = [other for name, other in by_grade.items() if _is_coarser(name, grade)]
            for index, check_name, message in band_faults(column):
                yield Oddity(check_name, column[index], message)
            for rule in RULES:
                yield from (Oddity(rule.__name__, row, message) for row, message in rule(column, coarser))


def _goes_by_size(column: Column) -> bool:
    """Rows for parts do where they are of one series."""
    series = {re.sub(r"\d.*", "", row.designation or "") for row in column}
    return not column[0].quantity.endswith("clearance") and len(series) == 1


def _named_size(row: PrintedTolerance) -> float:
    digits = re.search(r"\d+", row.designation or "")
    return int(digits[0]) if digits else math.inf


def _is_coarser(one: str, other: str) -> bool:
    coarse, fine = fineness(one), fineness(other)
    return bool(coarse and fine and coarse[1] < fine[1] and (coarse[0] == fine[0] or one == "P0"))


def _size(row: PrintedTolerance) -> tuple[object, ...]:
    return row.over_mm, row.up_to_mm, row.size_mm, row.designation


def _room(row: PrintedTolerance) -> float | None:
    if row.quantity.endswith("runout") or row.upper_um is None:
        return row.upper_um
    return None if row.lower_um is None else row.upper_um - row.lower_um


def _text(row: PrintedTolerance) -> str:
    return limits_text(row.quantity, row.upper_um, row.lower_um)
