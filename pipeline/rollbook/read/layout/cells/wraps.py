"""Decide which lines of a column are one wrapped cell, and which are rows of their own."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from rollbook.read.layout.cells.extents import Columns
from rollbook.read.layout.cells.plan import Plan, Slot
from rollbook.read.layout.text.patterns import are_like_codes
from rollbook.read.layout.tolerances import Em, Pitch


@dataclass(frozen=True, slots=True)
class Dividers:
    """The heights of the level rules, sorted."""

    anywhere: list[float]
    by_column: list[list[float]]
    drawn_by_column: list[list[float]]
    """Without the edges of shaded areas."""


def find_dividers(plan: Plan, columns: Columns) -> Dividers:
    centres = [(left + right) / 2 for left, right in zip(columns.lefts, columns.rights, strict=True)]
    rules = plan.ruling.between(plan.lines[0].level, plan.lines[-1].level)
    by_column = [[at for at, start, end, _ in rules if start < x < end] for x in centres]
    drawn = [[at for at, start, end, _ in plan.ruling.inked if start < x < end] for x in centres]
    return Dividers(sorted({at for column in by_column for at in column}), by_column, drawn)


def is_divided(heights: list[float], upper: float, lower: float) -> bool:
    return bisect_right(heights, upper) < bisect_left(heights, lower)


def join_wrapped(plan: Plan, dividers: Dividers) -> list[Slot]:
    """The table's cells, in the order of their first lines."""
    spacing = _Spacing(plan, dividers)
    chains: list[list[Slot]] = []
    open_chains: list[list[Slot] | None] = [None] * plan.width
    for line in plan.slots:
        for slot in line:
            chain = open_chains[slot.first_column]
            if chain is not None and spacing.continues(chain[-1], slot, open_chains):
                chain.append(slot)
            else:
                chain = [slot]
                chains.append(chain)
            open_chains[slot.first_column] = chain
            for column in range(slot.first_column + 1, slot.last_column + 1):
                open_chains[column] = chain
    for first, *rest in chains:
        for slot in rest:
            first.absorb(slot)
    return [chain[0] for chain in chains]


def _are_alike(upper: Slot, lower: Slot) -> bool:
    return (upper.looks_numeric and lower.looks_numeric) or are_like_codes(
        upper.pieces[0][0].text, lower.pieces[0][0].text
    )


def _is_printed_next(upper: Slot, lower: Slot, order: list[int]) -> bool:
    one, other = (bisect_left(order, phrase.words[0].id) for phrase in (upper.pieces[-1][-1], lower.pieces[0][0]))
    return abs(other - one) == 1


class _Spacing:
    """What the spacing of a table's lines says about its rows."""

    def __init__(self, plan: Plan, dividers: Dividers) -> None:
        self.plan, self.dividers = plan, dividers
        self.levels = [line.level for line in plan.lines]
        self.bands = [bisect_left(dividers.anywhere, level) for level in self.levels]
        self.full = [n >= plan.head and self._is_full(n) for n in range(len(plan.lines))]
        self.anchors = [level for level, full in zip(self.levels, self.full, strict=True) if full]
        self.rows_in_band = Counter(band for band, full in zip(self.bands, self.full, strict=True) if full)
        body_bands = set(self.bands[plan.head :])
        crowded = sum(count > 1 for count in self.rows_in_band.values())
        boxed = bool(plan.gutters) and all(gutter.ruled for gutter in plan.gutters)
        few_lines = len(plan.lines) - plan.head <= 4
        self.rows_are_ruled = 2 * crowded < len(body_bands) and (
            len(body_bands) > 2 or (boxed and (len(body_bands) > 1 or few_lines))
        )
        self.header_is_ruled = boxed and self.rows_are_ruled
        steps = [b - a for a, b in pairwise(self.anchors) if b - a > Em.INTERLOCKED * plan.size]
        others = sorted(b - a for a, b in pairwise(self.levels[plan.head :])) or [Em.LOOSE_LEADING * plan.size]
        self.pitch = sorted(steps)[len(steps) // 8] if steps else others[len(others) * 4 // 5]
        by_line = [phrase.words[0].id for line in plan.lines[: plan.head] for phrase in line.phrases]
        self._order = sorted(by_line)
        # A header that is not printed line by line is printed cell by cell.
        self._by_cell = by_line != self._order and not self.header_is_ruled

    def _is_full(self, index: int) -> bool:
        """Whether a line is surely a row: figures fill much of it."""
        slots, width = self.plan.slots[index], self.plan.width
        figures = self.plan.lines[index].figures
        return (figures >= 2 and 2 * len(slots) > width) or (figures >= 1 and len(slots) == width > 1)

    def continues(self, upper: Slot, lower: Slot, open_chains: list[list[Slot] | None]) -> bool:
        """Whether two lines are of one cell."""
        above, below = upper.first_line, lower.first_line
        if self.full[above] and self.full[below] and not self._is_merged_down(upper, lower):
            return False
        if not self._adjoin(upper, lower, open_chains):
            return False
        step, size = self.levels[below] - self.levels[above], max(upper.pieces[0][0].size, lower.pieces[0][0].size)
        if below < self.plan.head:
            return self._wraps_in_header(upper, lower, step, size)
        band = self.bands[above]
        if self.rows_are_ruled and band == self.bands[below] and self.rows_in_band[band] < 2:
            return not (_are_alike(upper, lower) and step > max(Pitch.FULL * self.pitch, Em.RULED_LEADING * size))
        if _are_alike(upper, lower) and not self._are_stacked_limits(upper, step, size):
            return False
        return self._is_merged_down(upper, lower) or step < min(Pitch.WRAPPED * self.pitch, Em.MAX_LEADING * size)

    def _adjoin(self, upper: Slot, lower: Slot, open_chains: list[list[Slot] | None]) -> bool:
        """Whether they have the same columns, with no other text, rule or end of the header between."""
        above, below, column = upper.first_line, lower.first_line, lower.first_column
        return (
            upper.columns == lower.columns
            and not above < self.plan.head <= below
            and self.plan.titles.isdisjoint((above, below))
            and all(open_chains[n] is open_chains[column] for n in lower.columns)
            and not is_divided(self.dividers.by_column[column], self.levels[above], self.levels[below])
        )

    def _wraps_in_header(self, upper: Slot, lower: Slot, step: float, size: float) -> bool:
        if self._by_cell and not _is_printed_next(upper, lower, self._order):
            return False
        leading = max(Em.HEADER_LEADING * size, min(Pitch.FULL * self.pitch, Em.LOOSE_LEADING * size))
        return self.header_is_ruled or step < leading

    def _are_stacked_limits(self, upper: Slot, step: float, size: float) -> bool:
        return upper.looks_numeric and step < min(Pitch.WRAPPED * self.pitch, Em.STACKED_FIGURES * size)

    def _is_merged_down(self, upper: Slot, lower: Slot) -> bool:
        """Words in a box that the rules of the other columns stop short of."""
        if not self.header_is_ruled or upper.looks_numeric or len(self.dividers.by_column[upper.first_column]) < 2:
            return False
        passes_rule = self.bands[upper.first_line] != self.bands[lower.first_line]
        close = lower.level - upper.level < Em.MERGED_LEADING * self.plan.size
        texts = upper.pieces[0][0].text + lower.pieces[0][0].text
        return passes_rule and close and not any(letter.isdigit() for letter in texts)
