"""Widen each cell to the columns that it is about: by the rules around it, else by what it is centred over."""

from bisect import bisect_left, bisect_right
from collections import Counter
from itertools import pairwise

from rollbook.read.layout.cells.draft import STRADDLES, Draft, Slot
from rollbook.read.layout.cells.extents import Columns
from rollbook.read.layout.regions.growth import pitch_of
from rollbook.read.layout.text.flush import Side, prevailing, shared_side
from rollbook.read.layout.tolerances import Em, Pitch

# Scores of a header over a range of columns. Being off centre costs one for each em.
_FENCED = 6.0
_PER_COLUMN = 0.3
_STUB = 1.5
_MAX_SPAN = 40


def widen(draft: Draft, columns: Columns) -> None:
    flush = _header_side(draft, columns)
    for index in reversed(range(draft.head)):
        _widen_header_line(draft, columns, index, flush)
    for index in range(draft.head, len(draft.lines)):
        if len(draft.slots[index]) < draft.width:
            fences = _fences(draft, index)
            for slot, free in zip(draft.slots[index], _free_ranges(draft, index), strict=True):
                _widen_body_cell(draft, columns, slot, free, fences)


def _header_side(draft: Draft, columns: Columns) -> Side:
    """The side to which the headers are set."""
    votes = (
        shared_side(usual.offsets(slot), draft.tolerance.flush_header, draft.tolerance.distinct)
        for line in draft.slots[: draft.head]
        for slot in line
        if 0 < slot.first_column == slot.last_column and (usual := columns.typical[slot.first_column])
    )
    return prevailing(votes, lead=1)


def _free_ranges(draft: Draft, index: int) -> list[tuple[int, int]]:
    """How far each cell of a line could reach before it meets a rule or other text."""
    level, slots = draft.lines[index].level, draft.slots[index]
    beside = [
        slot
        for n in range(max(index - 3, 0), min(index + 4, len(draft.lines)))
        if n == index
        or abs(draft.lines[n].level - level) < Em.INTERLOCKED * draft.size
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
    clear = Em.INK * draft.size
    return any(rule.start < slot.centre < rule.end for rule in draft.ruling.between(top + clear, bottom - clear))


def _is_staggered(draft: Draft, index: int) -> bool:
    """Whether a header line stands half way between two that share columns with each other, but none with it."""
    if not 0 < index < draft.head - 1:
        return False
    above, own, below = ({n for slot in line for n in slot.columns} for line in draft.slots[index - 1 : index + 2])
    close = draft.lines[index + 1].level - draft.lines[index - 1].level < Em.STAGGERED_PAIR * draft.size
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


def _widen_header_line(draft: Draft, columns: Columns, index: int, flush: Side) -> None:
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
    draft: Draft, columns: Columns, slot: Slot, free: tuple[int, int], flush: Side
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
    aligned = own[0] == own[1] and usual is not None and usual.misalignment(slot) < Em.IN_COLUMN * draft.size
    is_leaf = aligned and not any(own[0] in other.columns for other in lower)
    wraps_to = _next_line_of_cell(draft, slot, lower)
    edge = columns.lefts[own[0]] - slot.left if flush < 0 else columns.rights[own[1]] - slot.right
    is_flush = flush != 0 and abs(edge) < draft.tolerance.aligned
    tall = _tall_columns(draft)
    options = []
    for first in range(max(start, own[0] - _MAX_SPAN), own[0] + 1):
        for last in range(own[1], min(end, own[1] + _MAX_SPAN) + 1):
            score = _PER_COLUMN * min(last - first, 2 + (last - first - 2) / 2)
            off = 0.0 if is_flush else columns.off_centre(slot, first, last) / draft.size
            boxed = first > 0 and {first, last + 1} <= fences and not is_flush and off < Em.IN_COLUMN
            if boxed or (first, last) == underlined or _is_fenced(draft, fences, index, first, last):
                options.append((first, last, score + _FENCED))
                continue
            score += 3 * _PER_COLUMN * ((first, last) == wraps_to)
            if (first, last) == own:
                off = min(off, usual.misalignment(slot) / draft.size) if aligned and usual else off
                options.append((first, last, score - min(off, Em.OFF_CENTRE)))
            elif off < Em.OFF_CENTRE and _nests(first, last, lower, upper):
                if is_leaf and any(first <= other.first_column <= last for other in lower):
                    continue
                if is_flush and not _opens_group(own, (first, last), flush, lower, upper):
                    continue
                # The first column names the rows, and seldom belongs to a group.
                stub = first == 0 < own[0] and not (_all_headed(upper, 0, 0) and draft.slots[-1][0].is_numeric)
                strangers = _STUB * stub + sum(first <= column <= last for column in tall if column not in slot.columns)
                options.append((first, last, score - off - 2 * _PER_COLUMN * strangers))
    return options


def _next_line_of_cell(draft: Draft, slot: Slot, lower: list[Slot]) -> tuple[int, int] | None:
    """The columns of the header just under this one, if it is set more closely than rows are."""
    body = draft.lines[draft.head : draft.head + 6]
    limit = min(Em.LOOSE_LEADING * draft.size, Pitch.FULL * pitch_of(body)) if body else 0.0
    for other in lower:
        if (
            other.level - slot.level < limit
            and min(abs(other.centre - slot.centre), abs(other.left - slot.left)) < draft.tolerance.aligned
        ):
            return other.first_column, other.last_column
    return None


def _tall_columns(draft: Draft) -> list[int]:
    """Columns whose one header stands half way down the whole header, as a cell merged over all its rows does."""
    half = (draft.lines[0].level + draft.lines[draft.head - 1].level) / 2
    headers = [slot for line in draft.slots[: draft.head] for slot in line]
    counts = Counter(column for slot in headers for column in slot.columns)
    lone = [
        s.first_column
        for s in headers
        if counts[s.first_column] == 1 and abs(s.level - half) < Em.CENTRED_ON_ROWS * draft.size
    ]
    return lone if draft.head > 1 and 3 * len(lone) <= draft.width else []


def _opens_group(
    own: tuple[int, int], span: tuple[int, int], flush: Side, lower: list[Slot], upper: list[Slot]
) -> bool:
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
        if usual is None or usual.misalignment(slot) < Em.OFF_COLUMN * draft.size or free == own:
            return
        if (slot.left < usual.right and slot.right > usual.left) or (own[0] == 0 and not slot.is_numeric):
            return
    ranges = [(a, b) for a in range(free[0], own[0] + 1) for b in range(own[1], free[1] + 1) if b > a]
    centred = [(b - a, a, b) for a, b in ranges if _between(columns, slot, a, b) < Em.IN_COLUMN * draft.size]
    if centred:
        _, slot.first_column, slot.last_column = max(centred)
    elif own[0] != own[1] and len(draft.slots[slot.first_line]) > 1:
        slot.doubt = slot.doubt or STRADDLES
    elif slot.is_numeric and any(letter.isdigit() for letter in slot.pieces[0][0].text):
        slot.doubt = slot.doubt or "the figure stands between two columns"


def _between(columns: Columns, slot: Slot, first: int, last: int) -> float:
    """How far a cell is off the centre of some columns. It has itself bent their measured extents."""
    one, other = columns.typical[first], columns.typical[last]
    off = columns.off_centre(slot, first, last)
    return min(off, abs(slot.centre - (one.left + other.right) / 2)) if one and other else off
