"""Widen each cell to the columns that it is about: by the rules around it, else by what it is centred over."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

from rollbook.read.layout.cells.columns import flush_side
from rollbook.read.layout.cells.slots import STRADDLES, Draft, Slot
from rollbook.read.layout.geometry import middle
from rollbook.read.layout.regions.growth import pitch_of

# Scores of a header over a range of columns. Being off centre costs one for each em.
_FENCED = 6.0
_PER_COLUMN = 0.3
_OFF_CENTRE_LIMIT = 1.6
_MAX_SPAN = 40


@dataclass(frozen=True, slots=True)
class Columns:
    """Where the text of each column lies."""

    lefts: list[float]
    rights: list[float]
    edges: list[float]
    """The best guess at the borders of the cells. One more than there are columns."""
    typical: list[tuple[float, float, float] | None]
    """The median left end, centre and right end of the body's text."""
    edges_are_sure: bool = False

    def off_centre(self, slot: Slot, first: int, last: int) -> float:
        """In points. Cells may be padded evenly or not, so anything between the two readings counts as centred."""
        one, other = (self.edges[first] + self.edges[last + 1]) / 2, (self.lefts[first] + self.rights[last]) / 2
        other = one if self.edges_are_sure else other
        return max(min(one, other) - slot.centre, slot.centre - max(one, other), 0.0)


def measure_columns(draft: Draft) -> Columns:
    body: list[list[Slot]] = [[] for _ in range(draft.width)]
    for line in draft.slots[draft.head :]:
        for slot in line:
            if slot.first_column == slot.last_column:
                body[slot.first_column].append(slot)
    typical = [
        (
            middle([s.left for s in slots]),
            middle([s.left + s.right for s in slots]) / 2,
            middle([s.right for s in slots]),
        )
        if slots
        else None
        for slots in body
    ]
    stacks = [list(slots) for slots in body]
    for slot in (slot for line in draft.slots[: draft.head] for slot in line if slot.first_column == slot.last_column):
        usual = typical[slot.first_column]
        if usual is None or _misalignment(slot, usual) < 0.5 * draft.size:
            body[slot.first_column].append(slot)
    borders = [draft.box[0], *(gutter.at for gutter in draft.gutters), draft.box[2]]
    lefts = [min([s.left for s in slots], default=borders[n]) for n, slots in enumerate(body)]
    rights = [max([s.right for s in slots], default=borders[n + 1]) for n, slots in enumerate(body)]
    inner = [gutter.at if gutter.ruled else (rights[n] + lefts[n + 1]) / 2 for n, gutter in enumerate(draft.gutters)]
    edges = [borders[0], *inner, borders[-1]]
    if inner and not draft.ruling.across:
        edges[0], edges[-1] = lefts[0] - max(inner[0] - rights[0], 0), rights[-1] + max(lefts[-1] - inner[-1], 0)
    return _with_flush_edges(Columns(lefts, rights, edges, typical), draft, stacks)


def _with_flush_edges(columns: Columns, draft: Draft, stacks: list[list[Slot]]) -> Columns:
    """Cells end where their texts do, if those are flush with one side and the headers then stand more central."""
    if not draft.head or any(gutter.ruled_in_body for gutter in draft.gutters):
        return columns
    usual_side, edges = flush_side(draft.lines[draft.head :]), columns.edges
    sides = [usual_side if side is None else side for side in map(_side_of, stacks)]
    padding = min(max(min(columns.lefts[0] - edges[0], edges[-1] - columns.rights[-1]), 0), draft.size)
    inner = [
        columns.lefts[n] - padding if after == -1 else columns.rights[n - 1] + padding if before == 1 else edges[n]
        for n, (before, after) in enumerate(pairwise(sides), 1)
    ]
    flush = replace(columns, edges=[edges[0], *inner, edges[-1]], edges_are_sure=True)
    leaves = draft.slots[draft.head - 1]
    usual, tried = (middle([c.off_centre(s, s.first_column, s.last_column) for s in leaves]) for c in (columns, flush))
    return flush if tried < usual and flush.edges == sorted(flush.edges) else columns


def _side_of(slots: list[Slot]) -> int | None:
    """-1 flush left, 0 centred, 1 flush right. None where the texts are all as wide, or agree on no side."""
    edges = ([s.left for s in slots], [s.centre for s in slots], [s.right for s in slots])
    spreads = [max(xs, default=0) - min(xs, default=0) for xs in edges]
    return spreads.index(min(spreads)) - 1 if min(spreads) < 0.5 and max(spreads) > 1.2 else None


def _misalignment(slot: Slot, usual: tuple[float, float, float]) -> float:
    return min(abs(slot.left - usual[0]), abs(slot.centre - usual[1]), abs(slot.right - usual[2]))


def widen(draft: Draft, columns: Columns) -> None:
    flush = _flush_side(draft, columns)
    for index in reversed(range(draft.head)):
        _widen_header_line(draft, columns, index, flush)
    for index in range(draft.head, len(draft.lines)):
        if len(draft.slots[index]) < draft.width:
            fences = _fences(draft, index)
            for slot, free in zip(draft.slots[index], _free_ranges(draft, index), strict=True):
                _widen_body_cell(draft, columns, slot, free, fences)


def _flush_side(draft: Draft, columns: Columns) -> int:
    """-1 where the headers are set flush left, 1 flush right, else 0."""
    votes = [0, 0, 0]
    for slot in (slot for line in draft.slots[: draft.head] for slot in line if slot.first_column > 0):
        usual = columns.typical[slot.first_column]
        if usual and slot.first_column == slot.last_column:
            offsets = abs(slot.left - usual[0]), abs(slot.centre - usual[1]), abs(slot.right - usual[2])
            if min(offsets) < 0.6 and max(offsets) > 1.2:
                votes[offsets.index(min(offsets))] += 1
    return -1 if votes[0] > votes[1] + votes[2] else 1 if votes[2] > votes[0] + votes[1] else 0


def _free_ranges(draft: Draft, index: int) -> list[tuple[int, int]]:
    """How far each cell of a line could reach before it meets a rule or other text."""
    level, slots = draft.lines[index].level, draft.slots[index]
    beside = [
        slot
        for n in range(max(index - 3, 0), min(index + 4, len(draft.lines)))
        if n == index
        or abs(draft.lines[n].level - level) < 0.95 * draft.size
        or (abs(n - index) == 1 and (_is_staggered(draft, index) or _is_staggered(draft, n)))
        for slot in draft.slots[n]
        if n == index or not _is_ruled_off(draft, slot, level)
    ]
    taken = sorted({column for slot in beside for column in slot.columns})
    fences = sorted(_fences(draft, index))
    ranges = []
    for slot in slots:
        before, after = bisect_left(taken, slot.first_column), bisect_right(taken, slot.last_column)
        first = taken[before - 1] + 1 if before else 0
        last = taken[after] - 1 if after < len(taken) else draft.width - 1
        before, after = bisect_right(fences, slot.first_column), bisect_right(fences, slot.last_column)
        first = max(first, fences[before - 1]) if before else first
        last = min(last, fences[after] - 1) if after < len(fences) else last
        ranges.append((first, last))
    return ranges


def _is_ruled_off(draft: Draft, slot: Slot, level: float) -> bool:
    top, bottom = sorted((level, slot.level))
    clear = 0.3 * draft.size
    return any(rule.start < slot.centre < rule.end for rule in draft.ruling.between(top + clear, bottom - clear))


def _is_staggered(draft: Draft, index: int) -> bool:
    """Whether a header line stands half way between two that share columns with each other, but none with it."""
    if not 0 < index < draft.head - 1:
        return False
    above, own, below = ({n for slot in line for n in slot.columns} for line in draft.slots[index - 1 : index + 2])
    close = draft.lines[index + 1].level - draft.lines[index - 1].level < 2.8 * draft.size
    return close and own.isdisjoint(above | below)


def _fences(draft: Draft, index: int) -> set[int]:
    """The borders that are ruled on this line. Border n is the left one of column n."""
    borders = [draft.box[0], *(gutter.at for gutter in draft.gutters), draft.box[2]]
    fences = set()
    for at in draft.walls[index]:
        place = min(max(bisect_left(borders, at), 1), draft.width)
        fences.add(place if borders[place] - at < at - borders[place - 1] else place - 1)
    return fences


def _is_fenced(draft: Draft, fences: set[int], index: int, first: int, last: int) -> bool:
    """Whether rules enclose these columns on this line, and part them on other lines."""
    inner = draft.gutters[first:last]
    return (
        bool(fences)
        and {first, last + 1} <= fences | {0, draft.width}
        and all(gutter.ruled if index < draft.head else gutter.ruled_in_body for gutter in inner)
    )


def _underlined(draft: Draft, columns: Columns, slot: Slot) -> tuple[int, int] | None:
    """The columns along the first rule under a header."""
    level = slot.level
    floor = draft.lines[min(draft.head, len(draft.lines) - 1)].level
    rule = next((r for r in draft.ruling.between(level, floor) if r.start < slot.centre < r.end), None)
    if rule is None or any(
        level < other.level < rule.at
        and other.first_column in slot.columns
        and len(line) > len(draft.slots[slot.first_line])
        for line in draft.slots[slot.first_line + 1 : draft.head]
        for other in line
    ):
        return None
    centres = [(left + right) / 2 for left, right in zip(columns.lefts, columns.rights, strict=True)]
    covered = [n for n, centre in enumerate(centres) if rule.start < centre < rule.end]
    if not covered or (len(covered) == draft.width) or rule.at > draft.lines[draft.head - 1].level:
        return None
    return min(covered[0], slot.first_column), max(covered[-1], slot.last_column)


def _widen_header_line(draft: Draft, columns: Columns, index: int, flush: int) -> None:
    """Share the columns out among a line's headers so that their scores add up to the most."""
    slots = draft.slots[index]
    best: dict[int, tuple[float, tuple[tuple[int, int], ...]]] = {-1: (0.0, ())}
    for slot, free in zip(slots, _free_ranges(draft, index), strict=True):
        following: dict[int, tuple[float, tuple[tuple[int, int], ...]]] = {}
        for first, last, score in _options(draft, columns, slot, free, flush):
            earlier = max((entry for end, entry in best.items() if end < first), default=None)
            if earlier and (last not in following or earlier[0] + score > following[last][0]):
                following[last] = earlier[0] + score, (*earlier[1], (first, last))
        best = following
    for slot, (first, last) in zip(slots, max(best.values())[1], strict=True):
        slot.first_column, slot.last_column = first, last


def _options(
    draft: Draft, columns: Columns, slot: Slot, free: tuple[int, int], flush: int
) -> list[tuple[int, int, float]]:
    """The ranges of columns that a header may stand for, each with its score."""
    own = slot.first_column, slot.last_column
    if free == own:
        return [(*own, 0.0)]
    index = slot.first_line
    underlined = _underlined(draft, columns, slot)
    start, end = (max(free[0], underlined[0]), min(free[1], underlined[1])) if underlined else free
    lower = [other for line in draft.slots[index + 1 : draft.head] for other in line]
    upper = [other for line in draft.slots[:index] for other in line]
    fences = _fences(draft, index)
    usual = columns.typical[own[0]]
    aligned = own[0] == own[1] and usual is not None and _misalignment(slot, usual) < 0.5 * draft.size
    is_leaf = aligned and not any(own[0] in other.columns for other in lower)
    wraps_to = _next_line_of_cell(draft, slot, lower)
    edge = columns.lefts[own[0]] - slot.left if flush < 0 else columns.rights[own[1]] - slot.right
    is_flush = flush != 0 and abs(edge) < 1
    tall = _tall_columns(draft)
    options = []
    for first in range(max(start, own[0] - _MAX_SPAN), own[0] + 1):
        for last in range(own[1], min(end, own[1] + _MAX_SPAN) + 1):
            score = _PER_COLUMN * min(last - first, 2 + (last - first - 2) / 2)
            off = 0.0 if is_flush else columns.off_centre(slot, first, last) / draft.size
            boxed = first > 0 and {first, last + 1} <= fences and not is_flush and off < 0.5
            if boxed or (first, last) == underlined or _is_fenced(draft, fences, index, first, last):
                options.append((first, last, score + _FENCED))
                continue
            score += 3 * _PER_COLUMN * ((first, last) == wraps_to)
            if (first, last) == own:
                off = min(off, _misalignment(slot, usual) / draft.size) if aligned and usual else off
                options.append((first, last, score - min(off, _OFF_CENTRE_LIMIT)))
            elif off < _OFF_CENTRE_LIMIT and _nests(first, last, lower, upper):
                if is_leaf and any(first <= other.first_column <= last for other in lower):
                    continue
                if is_flush and not _opens_group(own, (first, last), flush, lower, upper):
                    continue
                # The first column names the rows, and seldom belongs to a group.
                stub = first == 0 < own[0] and not (_all_headed(upper, 0, 0) and draft.slots[-1][0].is_figure)
                strangers = 1.5 * stub + sum(first <= column <= last for column in tall if column not in slot.columns)
                options.append((first, last, score - off - 2 * _PER_COLUMN * strangers))
    return options


def _next_line_of_cell(draft: Draft, slot: Slot, lower: list[Slot]) -> tuple[int, int] | None:
    """The columns of the header just under this one, if it is set more closely than rows are."""
    body = draft.lines[draft.head : draft.head + 6]
    limit = min(1.5 * draft.size, 0.9 * pitch_of(body)) if body else 0.0
    for other in lower:
        if other.level - slot.level < limit and min(abs(other.centre - slot.centre), abs(other.left - slot.left)) < 1:
            return other.first_column, other.last_column
    return None


def _tall_columns(draft: Draft) -> list[int]:
    """Columns whose one header stands half way down the whole header, as a cell merged over all its rows does."""
    half = (draft.lines[0].level + draft.lines[draft.head - 1].level) / 2
    headers = [slot for line in draft.slots[: draft.head] for slot in line]
    counts = Counter(column for slot in headers for column in slot.columns)
    lone = [s.first_column for s in headers if counts[s.first_column] == 1 and abs(s.level - half) < 0.3 * draft.size]
    return lone if draft.head > 1 and 3 * len(lone) <= draft.width else []


def _opens_group(own: tuple[int, int], span: tuple[int, int], flush: int, lower: list[Slot], upper: list[Slot]) -> bool:
    """Whether a header that is set flush with one column may reach over the next ones."""
    first, last = span
    inside = range(first + 1, last + 1) if flush < 0 else range(first, last)
    return (
        span[flush > 0] == own[flush > 0]
        and sum(first <= other.first_column <= last for other in lower) > 1
        and _all_headed(lower, first, last)
        and not any((other.first_column if flush < 0 else other.last_column) in inside for other in upper)
    )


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


def _widen_body_cell(draft: Draft, columns: Columns, slot: Slot, free: tuple[int, int], fences: set[int]) -> None:
    own = slot.first_column, slot.last_column
    if free != own and _is_fenced(draft, fences, slot.first_line, *free):
        slot.first_column, slot.last_column = free
        return
    if _is_fenced(draft, fences, slot.first_line, *own):
        return
    usual = columns.typical[own[0]]
    if own[0] == own[1]:
        if usual is None or _misalignment(slot, usual) < 0.6 * draft.size or free == own:
            return
        if (slot.left < usual[2] and slot.right > usual[0]) or (own[0] == 0 and not slot.is_figure):
            return
    ranges = [(a, b) for a in range(free[0], own[0] + 1) for b in range(own[1], free[1] + 1) if b > a]
    centred = [(b - a, a, b) for a, b in ranges if _between(columns, slot, a, b) < 0.5 * draft.size]
    if centred:
        _, slot.first_column, slot.last_column = max(centred)
    elif own[0] != own[1] and len(draft.slots[slot.first_line]) > 1:
        slot.doubt = slot.doubt or STRADDLES
    elif slot.is_figure and any(letter.isdigit() for letter in slot.pieces[0][0].text):
        slot.doubt = slot.doubt or "the figure stands between two columns"


def _between(columns: Columns, slot: Slot, first: int, last: int) -> float:
    """How far a cell is off the centre of some columns. It has itself bent their measured extents."""
    one, other = columns.typical[first], columns.typical[last]
    off = columns.off_centre(slot, first, last)
    return min(off, abs(slot.centre - (one[0] + other[2]) / 2)) if one and other else off
