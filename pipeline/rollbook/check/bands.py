"""Plausibility rules for tables that go by size. Each takes one column of a table, in the order of its sizes."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile, pairwise
from operator import attrgetter

from rollbook.interpret.notation.codes import fineness
from rollbook.model.limits import limits_text
from rollbook.model.schema.design import FitLimit
from rollbook.model.schema.staging import PrintedTolerance

_ZEROS = 3
"""So many limits of zero in a column are its rule, and no chance."""
_LEAP = 4
"""From one size to the next a tolerance doubles at most. A cell from another column may be many times as much."""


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


def grades_are_in_place(column: Column, coarser: Sequence[Column]) -> Verdicts:
    """Where a finer grade allows more than a coarser one, both are wrong if each figure fits the other's column.

    So they are where it never allows less.
    """
    for other in coarser:
        places = {_size(rival): index for index, rival in enumerate(other)}
        shared = [(index, at) for index, row in enumerate(column) if (at := places.get(_size(row))) is not None]
        crossed = [(index, at) for index, at in shared if 0 < (_room(other[at]) or 0) < (_room(column[index]) or 0)]
        headings_swapped = len(crossed) > 1 and not any(
            0 < (_room(column[index]) or 0) < (_room(other[at]) or 0) for index, at in shared
        )
        for index, at in crossed:
            row = column[index]
            if headings_swapped or (_fits(other[at], column, index) and _fits(row, other, at)):
                yield other[at], f"{_text(other[at])} µm seems swapped with the {_text(row)} µm of {row.grade}"


def finer_grade_has_no_gap_above(column: Column, coarser: Sequence[Column]) -> Verdicts:
    """A size that is made to a finer grade is made to the coarser one too, if a smaller size is."""
    gaps = {_size(row): row for other in coarser for row in _from_first_limits(other) if _room(row) is None}
    # Before the coarser grade begins, a figure is odd only where a gap parts it from the rest of its column.
    rooms = [_room(row) for row in _from_first_limits(column)]
    if len(rooms) > 2 and rooms[1] is None and any(rooms[2:]):
        first = _size(next(_from_first_limits(column)))
        gaps |= {_size(row): row for other in coarser for row in other if _size(row) == first and _room(row) is None}
    for row in column:
        if _room(row) is not None and (gap := gaps.get(_size(row))):
            yield (
                row,
                f"{row.grade} has {_text(row)} µm where the coarser {gap.grade} has a gap, as if they were swapped",
            )


def clearance_is_in_line(column: Column, coarser: Sequence[Column]) -> Verdicts:
    """A limit of clearance does not leave the course of the sizes on both sides, and come back."""
    rows = [row for row in column if _room(row) is not None] if column[0].quantity.endswith("clearance") else []
    for before, row, after in zip(rows, rows[1:], rows[2:], strict=False):
        for limit in (attrgetter("lower_um"), attrgetter("upper_um")):
            low, high = sorted((limit(before), limit(after)))
            if not low <= limit(row) <= high and len({_series(one) for one in (before, row, after)}) == 1:
                yield row, f"{_text(row)} µm is out of line with the {_text(before)} and {_text(after)} µm around it"


def zero_line_holds(column: Column, coarser: Sequence[Column]) -> Verdicts:
    """Where a size tolerance lies on one side of zero for all other sizes, it does so for this one too."""
    rows = [row for row in column if None not in (row.lower_um, row.upper_um)] if _goes_by_size(column) else []
    for limit in (attrgetter("lower_um"), attrgetter("upper_um")):
        off = [row for row in rows if limit(row)]
        if len(off) == 1 and len(rows) > _ZEROS:
            yield off[0], f"{_text(off[0])} µm has left the zero that all other sizes have as a limit"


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


def last_size_does_not_leap(column: Column, coarser: Sequence[Column]) -> Verdicts:
    """The last size has none after it to show a peak, so it is held against the one before."""
    rooms = [(row, room) for row in column if (room := _room(row))] if len(set(map(_series, column))) == 1 else []
    if len(rooms) > 2 and rooms[-1][1] > _LEAP * rooms[-2][1]:
        yield (
            rooms[-1][0],
            f"{_text(rooms[-1][0])} µm is far wider than the {_text(rooms[-2][0])} µm of the size before",
        )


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
    grades_are_in_place,
    finer_grade_has_no_gap_above,
    clearance_is_in_line,
    zero_line_holds,
    tolerance_grows_with_size,
    tolerance_has_no_peak,
    last_size_does_not_leap,
    tolerance_keeps_pace,
)


def oddities(rows: Iterable[PrintedTolerance]) -> Iterator[Oddity]:
    tables: dict[tuple[object, ...], dict[str, list[PrintedTolerance]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        tables[row.table_id, row.series, row.quantity, row.only_for_grade][row.grade].append(row)
    for by_grade in tables.values():
        for column in by_grade.values():
            column.sort(key=lambda row: row.up_to_mm or row.size_mm or _named_size(row))
        for grade, column in by_grade.items():
            coarser = [other for name, other in by_grade.items() if _is_coarser(name, grade)]
            for index, check_name, message in band_faults(column):
                yield Oddity(check_name, column[index], message)
            for rule in RULES:
                yield from (Oddity(rule.__name__, row, message) for row, message in rule(column, coarser))


def _goes_by_size(column: Column) -> bool:
    """Rows for parts do where they are of one series."""
    return not column[0].quantity.endswith("clearance") and len(set(map(_series, column))) == 1


def _series(row: PrintedTolerance) -> str:
    return re.sub(r"\d.*", "", row.designation or "")


def _fits(row: PrintedTolerance, column: Column, index: int) -> bool:
    """Whether its tolerance lies between those of the sizes around this place."""
    before, after = _room(column[index - 1]) if index else None, next(map(_room, column[index + 1 :]), None)
    return (before or 0) <= (_room(row) or 0) <= (after or math.inf)


def _from_first_limits(column: Column) -> Iterator[PrintedTolerance]:
    return dropwhile(lambda row: _room(row) is None, column)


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
