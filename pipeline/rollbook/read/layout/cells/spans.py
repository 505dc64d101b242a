"""Widen each cell to the columns that it is about: by the rules around it, else by what it is centred over."""

from bisect import bisect_left, bisect_right

from rollbook.read.layout.cells.extents import Columns
from rollbook.read.layout.cells.groups import share_out
from rollbook.read.layout.cells.plan import STRADDLES, Plan, Slot
from rollbook.read.layout.cells.tiers import header_side, widen_rightwards
from rollbook.read.layout.text.flush import Side
from rollbook.read.layout.tolerances import Em


def widen(plan: Plan, columns: Columns) -> None:
    if not (header_side(plan, columns) is Side.LEFT and widen_rightwards(plan, columns)):
        for index in reversed(range(plan.head)):
            share_out(plan, columns, index, _free_ranges(plan, index))
    for index in range(plan.head, len(plan.lines)):
        if len(plan.slots[index]) < plan.width:
            fences = plan.fences(index)
            for slot, free in zip(plan.slots[index], _free_ranges(plan, index), strict=True):
                _widen_body_cell(plan, columns, slot, free, fences)


def _free_ranges(plan: Plan, index: int) -> list[tuple[int, int]]:
    """How far each cell of a line could reach before it meets a rule or other text."""
    level, slots = plan.lines[index].level, plan.slots[index]
    beside = [
        slot
        for n in range(max(index - 3, 0), min(index + 4, len(plan.lines)))
        if n == index
        or abs(plan.lines[n].level - level) < Em.INTERLOCKED * plan.size
        or (abs(n - index) == 1 and (_is_staggered(plan, index) or _is_staggered(plan, n)))
        for slot in plan.slots[n]
        if n == index or not _is_ruled_off(plan, slot, level)
    ]
    taken = sorted({column for slot in beside for column in slot.columns})
    fences = sorted(plan.fences(index))
    ranges = []
    for slot in slots:
        before, after = bisect_left(taken, slot.first_column), bisect_right(taken, slot.last_column)
        first = taken[before - 1] + 1 if before else 0
        last = taken[after] - 1 if after < len(taken) else plan.width - 1
        before, after = bisect_right(fences, slot.first_column), bisect_right(fences, slot.last_column)
        first = max(first, fences[before - 1]) if before else first
        last = min(last, fences[after] - 1) if after < len(fences) else last
        ranges.append((first, last))
    return ranges


def _is_ruled_off(plan: Plan, slot: Slot, level: float) -> bool:
    top, bottom = sorted((level, slot.level))
    clear = Em.INK * plan.size
    return any(rule.start < slot.centre < rule.end for rule in plan.ruling.between(top + clear, bottom - clear))


def _is_staggered(plan: Plan, index: int) -> bool:
    """Whether a header line stands half way between two that share columns with each other, but none with it."""
    if not 0 < index < plan.head - 1:
        return False
    above, own, below = ({n for slot in line for n in slot.columns} for line in plan.slots[index - 1 : index + 2])
    close = plan.lines[index + 1].level - plan.lines[index - 1].level < Em.STAGGERED_PAIR * plan.size
    return close and own.isdisjoint(above | below)


def _widen_body_cell(plan: Plan, columns: Columns, slot: Slot, free: tuple[int, int], fences: set[int]) -> None:
    own = slot.first_column, slot.last_column
    if free != own and plan.is_fenced(fences, slot.first_line, *free):
        slot.first_column, slot.last_column = free
        return
    if plan.is_fenced(fences, slot.first_line, *own):
        return
    usual = columns.typical[own[0]]
    if own[0] == own[1]:
        if usual is None or usual.misalignment(slot) < Em.OFF_COLUMN * plan.size or free == own:
            return
        if (slot.left < usual.right and slot.right > usual.left) or (own[0] == 0 and not slot.looks_numeric):
            return
    ranges = [(a, b) for a in range(free[0], own[0] + 1) for b in range(own[1], free[1] + 1) if b > a]
    centred = [(b - a, a, b) for a, b in ranges if _between(columns, slot, a, b) < Em.IN_COLUMN * plan.size]
    if centred:
        _, slot.first_column, slot.last_column = max(centred)
    elif own[0] != own[1] and len(plan.slots[slot.first_line]) > 1:
        slot.doubt = slot.doubt or STRADDLES
    elif slot.looks_numeric and any(letter.isdigit() for letter in slot.pieces[0][0].text):
        slot.doubt = slot.doubt or "the figure stands between two columns"


def _between(columns: Columns, slot: Slot, first: int, last: int) -> float:
    """How far a cell is off the centre of some columns. It has itself bent their measured extents."""
    one, other = columns.typical[first], columns.typical[last]
    off = columns.off_centre(slot, first, last)
    return min(off, abs(slot.centre - (one.left + other.right) / 2)) if one and other else off
