"""A table in the making: where its header ends, and which column each phrase stands in."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from rollbook.model.content import Box
from rollbook.read.layout.cells.gutters import Gutter, find_gutters
from rollbook.read.layout.regions.growth import MOST, is_row
from rollbook.read.layout.regions.rules import Rule, Ruling
from rollbook.read.layout.text.lines import TextLine, text_line
from rollbook.read.layout.text.patterns import SIGNS, has_word, is_article, is_grouped_number, is_ideograph
from rollbook.read.layout.text.phrases import Phrase, split_at
from rollbook.read.layout.tolerances import Em, Tolerance

STRADDLES = "the text runs across the border between two columns"
TWO_FIGURES = "the cell holds two figures side by side"
_MAX_HEADER_LINES = 18
_DECIMAL = re.compile(r"\d+[.,]\d+")
_LONGEST_SYMBOL = 6
_WHOLE_WIDTH = 0.93
"""The share of a table that the rule under its header covers."""


@dataclass(slots=True, eq=False)
class Slot:
    """A cell whose place is still being worked out. All its ranges include both ends."""

    pieces: list[list[Phrase]]
    """The phrases of each of its lines."""
    first_column: int
    last_column: int
    first_line: int
    last_line: int
    left: float
    right: float
    doubt: str | None = None
    first_row: int = 0
    last_row: int = 0

    @property
    def columns(self) -> range:
        return range(self.first_column, self.last_column + 1)

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def level(self) -> float:
        return (self.pieces[0][0].level + self.pieces[-1][0].level) / 2

    @property
    def looks_numeric(self) -> bool:
        return self.pieces[0][0].looks_numeric

    def absorb(self, lower: "Slot") -> None:
        self.pieces += lower.pieces
        self.last_line = max(self.last_line, lower.last_line)
        self.left, self.right = min(self.left, lower.left), max(self.right, lower.right)
        self.doubt = self.doubt or lower.doubt


@dataclass(frozen=True, slots=True)
class Plan:
    box: Box
    ruling: Ruling
    lines: list[TextLine]
    head: int
    """How many lines the header has."""
    walls: list[list[float]]
    """The upright rules that cross each line."""
    gutters: list[Gutter]
    slots: list[list[Slot]]
    """For each line, from left to right."""
    size: float
    titles: frozenset[int]
    """The lines of the body that are the title of a section of rows."""

    @property
    def width(self) -> int:
        return len(self.gutters) + 1

    @property
    def tolerance(self) -> Tolerance:
        return self.ruling.tolerance

    def fences(self, index: int) -> set[int]:
        """The borders that are ruled on a line. Border n is the left one of column n."""
        if not self.walls[index]:
            return set()
        borders = [self.box[0], *(gutter.at for gutter in self.gutters), self.box[2]]
        fences = set()
        for at in self.walls[index]:
            place = min(max(bisect_left(borders, at), 1), self.width)
            fences.add(place if borders[place] - at < at - borders[place - 1] else place - 1)
        return fences

    def is_fenced(self, fences: set[int], index: int, first: int, last: int) -> bool:
        """Whether rules enclose these columns on a line, and part them on other lines."""
        return (
            bool(fences)
            and {first, last + 1} <= fences | {0, self.width}
            and all(gutter.ruled if index < self.head else gutter.ruled_in_body for gutter in self.gutters[first:last])
        )


def plan_table(lines: list[TextLine], box: Box, ruling: Ruling) -> Plan:
    walls = [ruling.walls(line.level) for line in lines]
    lines = [_parted(line, places) if places else line for line, places in zip(lines, walls, strict=True)]
    head = count_header_lines(lines, ruling)
    gutters = find_gutters(lines, head, walls, {rule.at for rule in ruling.down if rule.drawn})
    places = [gutter.at for gutter in gutters]
    lines = [_parted(line, places) if n >= head and line.is_data else line for n, line in enumerate(lines)]
    if head:
        lines[head - 1] = _parted_header(lines[head - 1], places)
    slots = [_slots(line, n, n >= head, places, walls[n]) for n, line in enumerate(lines)]
    _doubt_shared_columns(slots, head)
    return Plan(
        box, ruling, lines, head, walls, gutters, slots, lines[len(lines) // 2].size, _section_titles(slots, head)
    )


def _section_titles(slots: list[list[Slot]], head: int) -> frozenset[int]:
    """Words alone on a line, in a first column of codes or figures, and no nearer to the row above than below."""
    lone = [
        n
        for n in range(head, len(slots) - 1)
        if len(slots[n]) == 1 < len(slots[n + 1]) and not slots[n][0].first_column
    ]
    if not lone:
        return frozenset()
    firsts = [line[0].pieces[0][0] for line in slots[head:] if len(line) > 1 and not line[0].first_column]
    if sum(phrase.looks_numeric or is_article(phrase.text) for phrase in firsts) <= MOST * len(firsts):
        return frozenset()
    levels = [line[0].level for line in slots]
    return frozenset(
        n
        for n in lone
        if has_word(slots[n][0].pieces[0][0].text)
        and (n == head or levels[n] - levels[n - 1] > MOST * (levels[n + 1] - levels[n]))
    )


def _parted(line: TextLine, places: Sequence[float]) -> TextLine:
    if not any(len(p.words) > 1 and bisect_left(places, p.left) != bisect_left(places, p.right) for p in line.phrases):
        return line
    return text_line([part for phrase in line.phrases for part in split_at(phrase, places)])


def _parted_header(line: TextLine, places: Sequence[float]) -> TextLine:
    """Over tight columns, the lowest headers are as close as the words of one."""
    phrases = []
    for phrase in line.phrases:
        crossed = [at for at in places if phrase.left + Em.INK * line.size < at < phrase.right - Em.INK * line.size]
        parts = split_at(phrase, crossed) if crossed else [phrase]
        phrases += (
            parts if len(parts) == len(crossed) + 1 and all(len(p.text) <= _LONGEST_SYMBOL for p in parts) else [phrase]
        )
    return text_line(phrases)


def count_header_lines(lines: Sequence[TextLine], ruling: Ruling) -> int:
    """The header ends above the first row of figures, or else at the first rule across the whole table."""
    left = min(line.phrases[0].left for line in lines)
    right = max(line.phrases[-1].right for line in lines)
    top = lines[: _MAX_HEADER_LINES + 1]
    under_rule = [n for n in range(1, len(top)) if _reach(ruling.between(top[n - 1].level, top[n].level), left, right)]
    first = next((n for n, line in enumerate(top) if line.is_data), None)
    if first is None:
        return under_rule[0] if under_rule else min(1, len(lines) - 1)
    if first and _is_in_header(lines, first, under_rule):
        return under_rule[0]
    above = [n for n in under_rule if n <= first]
    full = MOST * len(lines[first].phrases)
    if above and all(len(line.phrases) < full for line in lines[above[-1] : first]):
        # The title of the body's first section may have a ruled row of its own.
        titled = above[-1] - 1 in above and _is_label(lines[above[-1] - 1], lines[first])
        return above[-1] - titled
    row = lines[first]
    while first and is_row(lines[first - 1], lines[first : first + 2]) and not lines[first - 1].is_data:
        first -= 1
    while first > 1 and (
        lines[first].level - lines[first - 1].level < Em.INTERLOCKED * lines[first].size
        or _is_label(lines[first - 1], row)
    ):
        first -= 1
    return first


def _is_label(line: TextLine, row: TextLine) -> bool:
    return len(line.phrases) == 1 and line.phrases[0].left <= row.phrases[0].right


def _is_in_header(lines: Sequence[TextLine], index: int, under_rule: list[int]) -> bool:
    """Whether a line of figures, such as a row of classes, is still header: the table's first rule runs under it."""
    if not under_rule or not index < under_rule[0] <= index + 2 or len(lines) < under_rule[0] + 2:
        return False
    line, row = lines[index], lines[under_rule[0]]
    if sum(bool(_DECIMAL.fullmatch(phrase.text)) for phrase in line.phrases) > 1 and line.figures > MOST * row.figures:
        return False
    return sum(other.is_data for other in lines[: under_rule[0]]) == 1 and (
        len(line.phrases) < len(row.phrases) or line.figures < row.figures
    )


def _reach(rules: Sequence[Rule], left: float, right: float) -> bool:
    return sum(max(min(rule.end, right) - max(rule.start, left), 0) for rule in rules) > _WHOLE_WIDTH * (right - left)


def _slots(line: TextLine, index: int, in_body: bool, places: list[float], walls: list[float]) -> list[Slot]:
    slots: list[Slot] = []
    for phrase in line.phrases:
        left, right = phrase.left, phrase.right
        first, last = bisect_right(places, left), bisect_left(places, right)
        doubt = phrase.doubt
        if first != last:
            # A glyph's box is wider than its ink, so a slight overlap means nothing.
            slack = min(Em.INK * phrase.size, (right - left) / 2.01)
            first, last = bisect_right(places, left + slack), bisect_left(places, right - slack)
            last = max(first, last)
            if first != last and any(left + slack < at < right - slack for at in walls):
                doubt = doubt or STRADDLES
        if slots and first <= slots[-1].last_column:
            slot = slots[-1]
            if (
                in_body
                and slot.pieces[0][-1].looks_numeric
                and phrase.looks_numeric
                and _are_two(slot.pieces[0][-1], phrase)
            ):
                doubt = doubt or TWO_FIGURES
            slot.pieces[0].append(phrase)
            slot.last_column, slot.right = max(last, slot.last_column), max(right, slot.right)
            slot.doubt = slot.doubt or doubt
        else:
            slots.append(Slot([[phrase]], first, last, index, index, left, right, doubt))
    return slots


def _are_two(before: Phrase, after: Phrase) -> bool:
    return after.text[0] not in "(*" and before.text[-1] not in "~/" and before.text[-1] not in SIGNS


def _doubt_shared_columns(slots: list[list[Slot]], head: int) -> None:
    """Under two headers in one column, `120 150` may be two numbers."""
    for slot in slots[head - 1] if head else ():
        phrases = slot.pieces[0]
        if any(b.left - a.right > Em.GUTTER * a.size and not is_ideograph(a.text) for a, b in pairwise(phrases)):
            for below in (below for line in slots[head:] for below in line if below.first_column in slot.columns):
                if is_grouped_number(below.pieces[0][0].text):
                    below.doubt = below.doubt or "the figure stands under two headers and may be two figures"
