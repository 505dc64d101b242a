"""Find where a table's columns part: at upright rules, and in the gutters that run down between its phrases."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from rollbook.read.layout.text.flush import Side, offsets, prevailing, shared_side
from rollbook.read.layout.text.lines import TextLine
from rollbook.read.layout.text.patterns import SIGNS, is_grouped_number, is_number
from rollbook.read.layout.text.phrases import Phrase, by_left
from rollbook.read.layout.tolerances import Em

# What it costs a gutter to run through text, against one line that it parts.
_HEADER_COST = 0.12
_LABEL_COST = 0.3
_BODY_COST = 1.05
_SPACE_COST = 0.01
_FLUSH_BONUS = 4.0
_ROWS_MEASURED = 40
# The shares of a ruled table's rows that show a column without a rule: under its own header, or between numbers.
_HEADED_ROWS = 0.4
_ROWS_OF_NUMBERS = 0.15


@dataclass(frozen=True, slots=True)
class Gutter:
    """The space between two columns. Text that reaches across `at` stands in both."""

    at: float
    ruled: bool = False
    ruled_in_body: bool = False


class _Gap(NamedTuple):
    before: Phrase
    after: Phrase
    in_header: bool


def find_gutters(
    lines: Sequence[TextLine], head: int, walls: Sequence[Sequence[float]], drawn: set[float]
) -> list[Gutter]:
    """From left to right.

    `head` counts the header's lines. `walls` has the upright rules that cross each line, and `drawn` those of them
    that are more than the edge of a shaded area.
    """
    gutters = _ruled_gutters(lines, head, walls)
    places = [gutter.at for gutter in gutters]
    near = lines[0].tolerance.aligned
    gaps = [_Gap(a, b, index < head) for index, line in enumerate(lines) for a, b in pairwise(line.phrases)]
    gaps += _staggered_gaps(lines[head:])
    if places:
        gaps = [
            g for g in gaps if bisect_left(places, g.before.right - near) == bisect_right(places, g.after.left + near)
        ]
    if gaps:
        walled = any(gutter.ruled_in_body and gutter.at in drawn for gutter in gutters)
        gutters += [Gutter(at) for at in _open_gutters(lines, head, gaps, walled)]
    return sorted(gutters, key=lambda gutter: gutter.at)


def flush_side(body: Sequence[TextLine]) -> Side:
    """The side to which the figures are set."""
    votes = (
        shared_side(offsets(a, b), a.tolerance.flush, a.tolerance.distinct)
        for upper, lower in pairwise(body[:_ROWS_MEASURED])
        if len(upper.phrases) == len(lower.phrases)
        for a, b in zip(upper.phrases, lower.phrases, strict=True)
        if a.looks_numeric and b.looks_numeric
    )
    return prevailing(votes, lead=2)


def _staggered_gaps(lines: Sequence[TextLine]) -> Iterator[_Gap]:
    """A cell that is merged down two rows stands half a row lower, and is still their neighbour."""
    for upper, lower in pairwise(lines):
        if lower.level - upper.level < Em.HALF_ROW * upper.size:
            pairs = list(pairwise(sorted([*upper.phrases, *lower.phrases], key=by_left)))
            if all(after.left - before.right > Em.INK * after.size for before, after in pairs):
                yield from (
                    _Gap(a, b, False) for a, b in pairs if abs(a.baseline - b.baseline) > Em.OFF_ITS_ROWS * a.size
                )


def _ruled_gutters(lines: Sequence[TextLine], head: int, walls: Sequence[Sequence[float]]) -> list[Gutter]:
    crossed: dict[float, set[int]] = {}
    for index, places in enumerate(walls):
        for at in places:
            crossed.setdefault(at, set()).add(index)
    if not crossed:
        return []
    near, double = lines[0].tolerance.aligned, lines[0].tolerance.double_rule
    lefts = sorted([phrase.left for line in lines for phrase in line.phrases])
    rights = sorted([phrase.right for line in lines for phrase in line.phrases])
    # Rules with no text between them, such as a double rule, are one gutter.
    groups: list[list[float]] = []
    for at in sorted(crossed):
        through = bisect_left(lefts, at - near) - bisect_right(rights, at + near)
        if not rights[0] - near <= at <= lefts[-1] + near or through > max(len(crossed[at]), len(lines) / 2) + head:
            continue
        if groups and (at - groups[-1][-1] < double or _is_empty(groups[-1][-1], at, lefts, rights, near)):
            groups[-1].append(at)
        else:
            groups.append([at])
    gutters = []
    for group in groups:
        in_body = {index for at in group for index in crossed[at] if index >= head}
        at = max(group, key=lambda at: len(crossed[at]))
        gutters.append(Gutter(at, True, 3 * len(in_body) >= len(lines) - head > 0))
    return gutters


def _is_empty(start: float, end: float, lefts: list[float], rights: list[float], near: float) -> bool:
    begins = bisect_left(lefts, end - near) - bisect_left(lefts, start - near)
    ends = bisect_right(rights, end + near) - bisect_right(rights, start + near)
    return not begins or not ends


def _valleys(lines: Sequence[TextLine], head: int) -> list[tuple[float, float, float]]:
    """Each stretch with less text than on either side: its two ends, and the cost of the text that it does hold."""
    steps = []
    for index, line in enumerate(lines):
        cost = _HEADER_COST if index < head else _BODY_COST if len(line.phrases) > 1 else _LABEL_COST
        by_word = index >= head and line.is_data
        for phrase in line.phrases:
            steps += [(phrase.left, cost), (phrase.right, -cost)]
            if by_word and len(phrase.words) > 1:
                # Tight columns leave no more than a space, so a gutter may pass between the words of a body row.
                for before, after in pairwise(phrase.words):
                    if after.left - before.right > Em.THIN_SPACE * phrase.size:
                        steps += [(before.right, _SPACE_COST - cost), (after.left, cost - _SPACE_COST)]
    steps.sort()
    depths = accumulate(step for _, step in steps)
    return [
        (start, end, max(depth, 0.0))
        for ((start, fall), (end, rise)), depth in zip(pairwise(steps), depths, strict=False)
        if fall < 0 < rise
    ]


def _open_gutters(lines: Sequence[TextLine], head: int, gaps: list[_Gap], walled: bool) -> list[float]:
    """Take the valley that parts the most neighbours at the least cost, until no valley is worth its cost."""
    valleys = _valleys(lines, head)
    places = [(start + end) / 2 for start, end, _ in valleys]
    unparted: dict[tuple[int, int], list[_Gap]] = {}
    for gap in gaps:
        unparted.setdefault((bisect_left(places, gap.before.right), bisect_right(places, gap.after.left)), []).append(
            gap
        )
    candidates = set(range(len(valleys)))
    # A header lies to the left of figures that are set flush right, however far off, and the other way round.
    side = flush_side(lines[head:])
    ends = {p.right if side > 0 else p.left for line in lines[head:] for p in line.phrases if side and p.looks_numeric}
    beside = {bisect_left(places, end) - (side < 0) for end in ends}
    chosen = []
    while candidates and unparted:
        steps = [0] * (len(valleys) + 1)
        for (first, end), group in unparted.items():
            steps[first] += len(group)
            steps[end] -= len(group)
        counts = list(accumulate(steps))
        candidates = {n for n in candidates if counts[n] > valleys[n][2] + 0.001}
        if not candidates:
            break
        scores = {n: round(counts[n] - valleys[n][2] + _FLUSH_BONUS * (n in beside), 3) for n in candidates}
        best = max(candidates, key=lambda n: (scores[n], -side * n, valleys[n][1] - valleys[n][0], n))
        candidates.remove(best)
        spans = [span for span in unparted if span[0] <= best < span[1]]
        if _parts_columns([gap for span in spans for gap in unparted[span]], places[best], lines[head:], walled):
            chosen.append(places[best])
            for span in spans:
                del unparted[span]
    return chosen


def _parts_columns(gaps: list[_Gap], at: float, body: Sequence[TextLine], walled: bool) -> bool:
    """Whether these gaps are a gutter, and not spaces that happen to line up inside one column."""
    in_body = [gap for gap in gaps if not gap.in_header]
    headed = any(gap.in_header for gap in gaps)
    if walled:
        return _lacks_only_its_rule(in_body, headed, body)
    if headed and in_body:
        return True
    cut = [phrase for line in body for phrase in line.phrases if phrase.left < at < phrase.right]
    if not in_body:
        return headed and all(map(_may_be_two_numbers, cut)) if cut else not _are_spaces(gaps, Em.HEADER_SPACE)
    if all(map(_follows_sign, in_body)):
        return False
    if all(map(_may_part_thousands, in_body)):
        return not _part_thousands(in_body)
    spaces = _are_spaces(in_body, Em.JUSTIFIED_SPACE)
    return not _part_codes(in_body, len(cut)) and len(in_body) > len(cut) / (1 if spaces else 3)


def _lacks_only_its_rule(gaps: list[_Gap], headed: bool, body: Sequence[TextLine]) -> bool:
    """Where rules part the other columns, it takes many rows to show one more."""
    numbers = sum(is_number(gap.before.text) and is_number(gap.after.text) for gap in gaps)
    rows = sum(len(line.phrases) > 1 for line in body)
    return (headed and len(gaps) >= max(2, _HEADED_ROWS * rows)) or numbers >= max(2, _ROWS_OF_NUMBERS * rows)


def _may_be_two_numbers(phrase: Phrase) -> bool:
    return phrase.looks_numeric and [len(word.text) for word in phrase.words] == [3, 3]


def _are_spaces(gaps: list[_Gap], ems: float) -> bool:
    return all(_is_close(gap, ems) for gap in gaps)


def _follows_sign(gap: _Gap) -> bool:
    return gap.before.text in SIGNS and _is_close(gap, Em.SIGN_APART) and gap.after.text[0].isdigit()


def _may_part_thousands(gap: _Gap) -> bool:
    return _is_close(gap, Em.WIDEST_SPACE) and is_grouped_number(f"{gap.before.text} {gap.after.text}")


def _part_thousands(gaps: list[_Gap]) -> bool:
    """Thousands are parted by one and the same space, and seldom do all figures of a column have six digits."""
    widths = [gap.after.left - gap.before.right for gap in gaps]
    return max(widths) - min(widths) <= gaps[0].after.tolerance.flush and any(len(g.before.text) != 3 for g in gaps)


def _part_codes(gaps: list[_Gap], unparted: int) -> bool:
    """Whether these are codes whose letters are set flush left and whose digits flush right."""
    prefixes = {gap.before.text for gap in gaps}
    return (
        len(gaps) + unparted > 2
        and len(prefixes) <= max(1, len(gaps) // 3)
        and all(prefix.isalpha() and prefix.isupper() for prefix in prefixes)
        and all(gap.after.text[0].isdigit() and _is_close(gap, Em.PREFIX_APART) for gap in gaps)
    )


def _is_close(gap: _Gap, ems: float) -> bool:
    return gap.after.left - gap.before.right < ems * gap.after.size
