"""Share the columns out among the headers of one line, and doubt a header that another range would suit as well."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from rollbook.read.layout.cells.extents import Columns
from rollbook.read.layout.cells.plan import Plan, Slot
from rollbook.read.layout.regions.growth import pitch_of
from rollbook.read.layout.tolerances import Em, Pitch

COLUMN_OFF = "the header may stand for a column more or less"

# Scores of a header over a range of columns. Being off centre costs one for each em.
_FENCED = 6.0
_PER_COLUMN = 0.3
_WRAPPED = 0.9
"""For the range of the line that is set close under it."""
_ORPHAN = 1.0
"""For each column that must have a group header."""
_REPEATED = 0.6
"""For a range whose lower headers are those of the range next to it."""
_STUB = 0.9
"""Against the first column, which names the rows and seldom belongs to a group."""
_CLEAR_LEAD = 0.25
"""A range that wins by less is doubted."""
_MAX_SPAN = 40
_LONGEST_LEAF = 6


class _Option(NamedTuple):
    first: int
    last: int
    score: float


def share_out(plan: Plan, columns: Columns, index: int, free: Sequence[tuple[int, int]]) -> None:
    """So that the scores of a line's headers add up to the most. `free` says how far each of them could reach."""
    slots = plan.slots[index]
    if all(reach == (slot.first_column, slot.last_column) for slot, reach in zip(slots, free, strict=True)):
        return
    line = _HeaderLine(plan, columns, index)
    options = [list(line.options(slot, reach)) for slot, reach in zip(slots, free, strict=True)]
    plan.ruling.budget.spend(sum(len(a) * len(b) for a, b in pairwise(options)))
    before = _best_so_far(options, lambda left, own: left.last < own.first)
    after = _best_so_far(options[::-1], lambda right, own: own.last < right.first)[::-1]
    end = -1
    for slot, own, lefts, rights in zip(slots, options, before, after, strict=True):
        totals = [(round(a + option.score + b, 6), option) for option, a, b in zip(own, lefts, rights, strict=True)]
        best, chosen = max((total, option) for total, option in totals if option.first > end)
        if any(best - total < _CLEAR_LEAD and line.moves_lower_header(chosen, option) for total, option in totals):
            slot.doubt = slot.doubt or COLUMN_OFF
        slot.first_column, slot.last_column, end = chosen.first, chosen.last, chosen.last


def _best_so_far(options: list[list[_Option]], fit: Callable[[_Option, _Option], bool]) -> list[list[float]]:
    """For each option of each header, the most that the headers before it can score."""
    best = [[0.0] * len(options[0])]
    for theirs, ours in pairwise(options):
        reached = [(option, option.score + score) for option, score in zip(theirs, best[-1], strict=True)]
        best.append([max((s for option, s in reached if fit(option, own)), default=float("-inf")) for own in ours])
    return best


class _HeaderLine:
    def __init__(self, plan: Plan, columns: Columns, index: int) -> None:
        self.plan, self.columns, self.index = plan, columns, index
        self.lower = [slot for line in plan.slots[index + 1 : plan.head] for slot in line]
        self.upper = [slot for line in plan.slots[:index] for slot in line]
        self.fences = plan.fences(index)
        self.leaves = {n: slot for slot in reversed(self.lower) for n in slot.columns}
        """By column, the nearest header below this line."""
        self.texts = [self.leaves[n].pieces[0][0].text if n in self.leaves else "" for n in range(plan.width)]

    def moves_lower_header(self, one: _Option, other: _Option) -> bool:
        disputed = set(range(one.first, one.last + 1)) ^ set(range(other.first, other.last + 1))
        return not disputed.isdisjoint(self.leaves)

    def options(self, slot: Slot, free: tuple[int, int]) -> Iterator[_Option]:
        """The ranges of columns that a header may stand for."""
        plan, columns = self.plan, self.columns
        own = slot.first_column, slot.last_column
        if free == own:
            yield _Option(*own, 0.0)
            return
        underlined = _underlined(plan, columns, slot)
        start, end = (max(free[0], underlined[0]), min(free[1], underlined[1])) if underlined else free
        firsts = range(min(max(start, own[0] - _MAX_SPAN), own[0]), own[0] + 1)
        lasts = range(own[1], max(min(end, own[1] + _MAX_SPAN), own[1]) + 1)
        plan.ruling.budget.spend(len(firsts) * len(lasts) * (len(self.lower) + len(self.upper) + 1))
        usual = columns.typical[own[0]]
        aside = usual.misalignment(slot) / plan.size if usual and own[0] == own[1] else Em.OFF_CENTRE
        is_leaf = aside < Em.IN_COLUMN and own[0] not in self.leaves
        wraps_to, orphans = _next_line_of_cell(plan, slot, self.lower), self._orphans(slot)
        for span in product(firsts, lasts):
            first, last = span
            score = _PER_COLUMN * min(last - first, 1 + (last - first) / 2)
            score += _ORPHAN * sum(first <= column <= last for column in orphans)
            off = columns.off_centre(slot, first, last) / plan.size
            if span == underlined or self._is_ruled_round(first, last, orphans, off < Em.IN_COLUMN):
                yield _Option(first, last, score + _FENCED)
                continue
            score += _WRAPPED * (span == wraps_to) + _REPEATED * self._repeats(first, last)
            if span == own:
                yield _Option(first, last, score - min(off, aside if aside < Em.IN_COLUMN else Em.OFF_CENTRE))
            elif (
                off < Em.OFF_CENTRE
                and _nests(first, last, self.lower, self.upper)
                and not (is_leaf and any(first <= other.first_column <= last for other in self.lower))
            ):
                yield _Option(first, last, score - off - _STUB * (first == 0 < own[0]))

    def _orphans(self, slot: Slot) -> set[int]:
        """The columns with nothing but a symbol in the next tier, where headers of one tier stand higher than that."""
        leaf = next((self.leaves[n] for n in slot.columns if n in self.leaves), None) or next(iter(self.lower), None)
        if leaf is None:
            return set()
        tier = self.plan.slots[leaf.first_line]
        taken = {n for other in tier for n in other.columns}
        higher = [other for line in self.plan.slots[: leaf.first_line] for other in line]
        if not any(taken.isdisjoint(other.columns) and self._is_over_figures(other) for other in higher):
            return set()
        covered = {n for other in higher if other is not slot for n in other.columns}
        return {n for n in taken - covered if self.leaves[n] in tier and len(self.texts[n]) <= _LONGEST_LEAF}

    def _is_over_figures(self, slot: Slot) -> bool:
        return slot.first_column == slot.last_column and self.columns.typical[slot.first_column] is not None

    def _is_ruled_round(self, first: int, last: int, orphans: set[int], centred: bool) -> bool:
        """Rules may part only the groups, and then enclose a header that is centred, or columns that need one."""
        if not self.fences or not {first, last + 1} <= self.fences | {0, self.plan.width}:
            return False
        if centred and first > 0 and {first, last + 1} <= self.fences:
            return True
        return orphans >= set(range(first, last + 1)) or self.plan.is_fenced(self.fences, self.index, first, last)

    def _repeats(self, first: int, last: int) -> bool:
        own, count = self.texts[first : last + 1], last + 1 - first
        beside = self.texts[max(first - count, 0) : first], self.texts[last + 1 : last + 1 + count]
        return count > 1 and all(own) and len(set(own)) == count and own in beside


def _underlined(plan: Plan, columns: Columns, slot: Slot) -> tuple[int, int] | None:
    """The columns along the first rule under a header."""
    level = slot.level
    floor = plan.lines[min(plan.head, len(plan.lines) - 1)].level
    rule = next((r for r in plan.ruling.between(level, floor) if r.start < slot.centre < r.end), None)
    if rule is None or any(
        level < other.level < rule.at
        and other.first_column in slot.columns
        and len(line) > len(plan.slots[slot.first_line])
        for line in plan.slots[slot.first_line + 1 : plan.head]
        for other in line
    ):
        return None
    centres = [(left + right) / 2 for left, right in zip(columns.lefts, columns.rights, strict=True)]
    covered = [n for n, centre in enumerate(centres) if rule.start < centre < rule.end]
    if not covered or (len(covered) == plan.width) or rule.at > plan.lines[plan.head - 1].level:
        return None
    return min(covered[0], slot.first_column), max(covered[-1], slot.last_column)


def _next_line_of_cell(plan: Plan, slot: Slot, lower: list[Slot]) -> tuple[int, int] | None:
    """The columns of the header just under this one, if it is set more closely than rows are."""
    body = plan.lines[plan.head : plan.head + 6]
    limit = min(Em.LOOSE_LEADING * plan.size, Pitch.FULL * pitch_of(body)) if body else 0.0
    limit = max(limit, Em.STACKED_FIGURES * plan.size)
    for other in lower:
        if (
            other.level - slot.level < limit
            and min(abs(other.centre - slot.centre), abs(other.left - slot.left)) < plan.tolerance.aligned
        ):
            return other.first_column, other.last_column
    return None


def _all_headed(headers: list[Slot], first: int, last: int) -> bool:
    return {column for slot in headers for column in slot.columns} >= set(range(first, last + 1))


def _nests(first: int, last: int, lower: list[Slot], upper: list[Slot]) -> bool:
    """A group holds the whole of each header under it."""
    for other in lower:
        if (
            other.first_column < first <= other.last_column < last
            or first < other.first_column <= last < other.last_column
        ):
            return False
    above = [other for other in upper if first <= other.first_column <= last]
    side_by_side = any(a.first_line == b.first_line for a, b in pairwise(above))
    # Under several headers only a shared unit spans, and then each column has a header above it.
    return not side_by_side or _all_headed(above, first, last)
