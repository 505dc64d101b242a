"""Decide which lines of a column are one wrapped cell, and which are rows of their own."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from rollbook.read.layout.cells.column_spans import Columns
from rollbook.read.layout.cells.slots import Draft, Slot
from rollbook.read.layout.text.paragraphs import MAX_LEADING
from rollbook.read.layout.text.wording import are_like_codes


@dataclass(frozen=True, slots=True)
class Dividers:
    """The heights of the level rules, sorted."""

    anywhere: list[float]
    by_column: list[list[float]]
    drawn_by_column: list[list[float]]
    """Without the edges of shaded areas."""


def find_dividers(draft: Draft, columns: Columns) -> Dividers:
    centres = [(left + right) / 2 for left, right in zip(columns.lefts, columns.rights, strict=True)]
    rules = draft.ruling.between(draft.lines[0].level, draft.lines[-1].level)
    by_column = [[at for at, start, end, _ in rules if start < x < end] for x in centres]
    drawn = [[at for at, start, end, drawn in rules if drawn and start < x < end] for x in centres]
    return Dividers(sorted({at for column in by_column for at in column}), by_column, drawn)


def is_divided(heights: list[float], upper: float, lower: float) -> bool:
    return bisect_right(heights, upper) < bisect_left(heights, lower)


def join_wrapped(draft: Draft, dividers: Dividers) -> list[Slot]:
    """The table's cells, in the order of their first lines."""
    spacing = _Spacing(draft, dividers)
    chains: list[list[Slot]] = []
    open_chains: list[list[Slot] | None] = [None] * draft.width
    for line in draft.slots:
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
    cells = []
    for chain in chains:
        for first, *rest in spacing.one_for_each_row(chain) if len(chain) > 1 else (chain,):
            for slot in rest:
                first.absorb(slot)
            cells.append(first)
    return sorted(cells, key=lambda slot: slot.first_line)


def _is_printed_next(upper: Slot, lower: Slot, order: list[int]) -> bool:
    one, other = (bisect_left(order, phrase.words[0].id) for phrase in (upper.pieces[-1][-1], lower.pieces[0][0]))
    return abs(other - one) == 1


class _Spacing:
    """What the spacing of a table's lines says about its rows."""

    def __init__(self, draft: Draft, dividers: Dividers) -> None:
        self.draft, self.dividers = draft, dividers
        self.levels = [line.level for line in draft.lines]
        self.bands = [bisect_left(dividers.anywhere, level) for level in self.levels]
        self.full = [n >= draft.head and self._is_full(n) for n in range(len(draft.lines))]
        self.anchors = [level for level, full in zip(self.levels, self.full, strict=True) if full]
        self.rows_in_band = Counter(band for band, full in zip(self.bands, self.full, strict=True) if full)
        body_bands = set(self.bands[draft.head :])
        crowded = sum(count > 1 for count in self.rows_in_band.values())
        boxed = bool(draft.gutters) and all(gutter.ruled for gutter in draft.gutters)
        few_lines = len(draft.lines) - draft.head <= 4
        self.rows_are_ruled = 2 * crowded < len(body_bands) and (
            len(body_bands) > 2 or (boxed and (len(body_bands) > 1 or few_lines))
        )
        self.header_is_ruled = boxed and self.rows_are_ruled
        steps = [b - a for a, b in pairwise(self.anchors) if b - a > 0.95 * draft.size]
        names = [line[0].pieces[0][0] for line in draft.slots[draft.head :] if line[0].first_column == 0]
        if len(names) > len(self.anchors) and not self.rows_are_ruled:
            # Where codes share their figures, rows are closer together than the lines of figures.
            steps += [b.level - a.level for a, b in pairwise(names) if are_like_codes(a.text, b.text)]
        others = sorted(b - a for a, b in pairwise(self.levels[draft.head :])) or [1.5 * draft.size]
        self.pitch = sorted(steps)[len(steps) // 8] if steps else others[len(others) * 4 // 5]
        self._leading: dict[int, float] = {}
        by_line = [phrase.words[0].id for line in draft.lines[: draft.head] for phrase in line.phrases]
        self._order = sorted(by_line)
        # A header that is not printed line by line is printed cell by cell.
        self._by_cell = by_line != self._order and not self.header_is_ruled

    def _is_full(self, index: int) -> bool:
        """Whether a line is surely a row: figures fill much of it."""
        slots, width = self.draft.slots[index], self.draft.width
        figures = self.draft.lines[index].figures
        return (figures >= 2 and 2 * len(slots) > width) or (figures >= 1 and len(slots) == width > 1)

    def continues(self, upper: Slot, lower: Slot, open_chains: list[list[Slot] | None]) -> bool:
        above, below, column = upper.first_line, lower.first_line, lower.first_column
        if self.full[above] and self.full[below] and not self._is_merged_down(upper, lower):
            return False
        if upper.first_column != column or upper.last_column != lower.last_column:
            return False
        head = self.draft.head
        if above < head <= below or any(open_chains[n] is not open_chains[column] for n in lower.columns):
            return False
        top, bottom = self.levels[above], self.levels[below]
        if is_divided(self.dividers.by_column[column], top, bottom):
            return False
        step, size = bottom - top, max(upper.pieces[0][0].size, lower.pieces[0][0].size)
        same_band = self.bands[above] == self.bands[below]
        if below < head:
            if self._by_cell and not _is_printed_next(upper, lower, self._order):
                return False
            return self.header_is_ruled or step < max(1.33 * size, min(0.9 * self.pitch, 1.5 * size))
        alike = (upper.is_figure and lower.is_figure) or are_like_codes(
            upper.pieces[0][0].text, lower.pieces[0][0].text
        )
        if self.rows_are_ruled and same_band and self.rows_in_band[self.bands[above]] < 2:
            return not (alike and step > max(0.92 * self.pitch, 1.45 * size))
        if alike and not (upper.is_figure and step < min(0.87 * self.pitch, 1.3 * size)):
            return False
        if self._is_merged_down(upper, lower):
            return True
        if step > MAX_LEADING * size:
            return False
        if step < 0.87 * self.pitch and step < 1.12 * self._leading_of(column):
            return True
        if upper.is_figure or lower.is_figure:
            return False
        return self._reads_on(upper, lower) or (
            self.rows_are_ruled and not same_band and not self.full[below] and step < 1.45 * size
        )

    def _is_merged_down(self, upper: Slot, lower: Slot) -> bool:
        """Words in a box that the rules of the other columns stop short of."""
        if not self.header_is_ruled or upper.is_figure or len(self.dividers.by_column[upper.first_column]) < 2:
            return False
        passes_rule = self.bands[upper.first_line] != self.bands[lower.first_line]
        close = lower.level - upper.level < 2.3 * self.draft.size
        texts = upper.pieces[0][0].text + lower.pieces[0][0].text
        return passes_rule and close and not any(letter.isdigit() for letter in texts)

    def _leading_of(self, column: int) -> float:
        if column not in self._leading:
            body = self.draft.slots[self.draft.head :]
            levels = [slot.level for line in body for slot in line if slot.first_column == column]
            self._leading[column] = max(min(b - a for a, b in pairwise(levels)), self.draft.size)
        return self._leading[column]

    def _reads_on(self, upper: Slot, lower: Slot) -> bool:
        """With rows as close as lines, only the words can tell."""
        line = self.draft.slots[lower.first_line]
        before, text = upper.pieces[0][-1].text, lower.pieces[0][0].text
        if before[0].isdigit() and text[0].isdigit():
            return False
        broken = text[0].islower() or text[0] == "(" or before[-1] in ",，、-/&"
        if self.draft.lines[lower.first_line].figures == 0:
            opening = line[0].pieces[0][0].text[0]
            if line[0].first_column > 0:
                return broken or not self.anchors or 3 * len(line) <= self.draft.width
            return (opening.islower() or opening == "(" or broken) and (
                bool(self.anchors) or len(line) < self.draft.width
            )
        if len(self.draft.slots[upper.first_line]) > 1 or len(before) < 10 or before.endswith(":"):
            return False
        return broken or self._hangs(upper, lower)

    def _hangs(self, upper: Slot, lower: Slot) -> bool:
        """Whether only this one line is indented. Several would be the rows under a heading."""
        indent = upper.left + 0.2 * self.draft.size
        following = self.draft.slots[lower.first_line + 1 : lower.first_line + 2]
        return lower.left > indent and all(line[0].left < indent for line in following)

    def one_for_each_row(self, chain: list[Slot]) -> list[list[Slot]]:
        """Break up a run of lines that passes several rows of figures, as wrapped cells without padding do."""
        slack = 0.35 * self.draft.size
        top, bottom = self.levels[chain[0].first_line], self.levels[chain[-1].first_line]
        anchors = self.anchors[bisect_left(self.anchors, top - slack) : bisect_right(self.anchors, bottom + slack)]
        if (
            len(anchors) < 2
            or len(chain) <= len(anchors)
            or (is_divided(self.dividers.anywhere, top, bottom) and len(chain) < 4)
        ):
            return [chain]
        if self.full[chain[0].first_line] and not self.full[chain[1].first_line]:
            limits = [anchor - slack for anchor in anchors[1:]]
        elif self.full[chain[-1].first_line]:
            limits = [anchor + slack for anchor in anchors[:-1]]
        else:
            limits = [(a + b) / 2 for a, b in pairwise(anchors)]
        groups: dict[int, list[Slot]] = {}
        for slot in chain:
            groups.setdefault(bisect_left(limits, self.levels[slot.first_line]), []).append(slot)
        return list(groups.values())
