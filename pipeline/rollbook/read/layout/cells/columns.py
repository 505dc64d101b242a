"""Find where a table's columns part: at upright rules, and in the gutters that run down between its phrases."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from rollbook.read.layout.text.phrases import LEADS, Phrase, TextLine, by_left
from rollbook.read.layout.text.wording import SIGNS, is_grouped_number, is_ideograph, is_number

# What it costs a gutter to run through text, against one line that it parts.
_HEADER_COST = 0.12
_LABEL_COST = 0.3
_BODY_COST = 1.05
_FLUSH_BONUS = 4.0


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
    gaps = [
        _Gap(before, after, index < head)
        for index, line in enumerate(lines)
        for before, after in pairwise(line.phrases)
        if bisect_left(places, before.right - 1) == bisect_right(places, after.left + 1)
    ]
    gaps += [
        gap
        for gap in _staggered_gaps(lines[head:])
        if bisect_left(places, gap.before.right - 1) == bisect_right(places, gap.after.left + 1)
    ]
    if gaps:
        walled = any(gutter.ruled_in_body and gutter.at in drawn for gutter in gutters)
        gutters += [Gutter(at) for at in _open_gutters(lines, head, gaps, walled)]
    return sorted(gutters, key=lambda gutter: gutter.at)


def flush_side(body: Sequence[TextLine]) -> int:
    """-1 where the figures are set flush left, 1 flush right, else 0. Figures of unlike widths show it."""
    votes = [0, 0, 0]
    for upper, lower in pairwise(body[:40]):
        for a, b in zip(upper.phrases, lower.phrases, strict=True) if len(upper.phrases) == len(lower.phrases) else ():
            offsets = abs(a.left - b.left), abs(a.centre - b.centre), abs(a.right - b.right)
            if a.is_figure and b.is_figure and min(offsets) < 0.3 and max(offsets) > 1.2:
                votes[offsets.index(min(offsets))] += 1
    return -1 if votes[0] > 2 * (votes[1] + votes[2]) else 1 if votes[2] > 2 * (votes[0] + votes[1]) else 0


def _staggered_gaps(lines: Sequence[TextLine]) -> Iterator[_Gap]:
    """A cell that is merged down two rows stands half a row lower, and is still their neighbour."""
    for upper, lower in pairwise(lines):
        if lower.level - upper.level < 1.7 * upper.size:
            pairs = list(pairwise(sorted([*upper.phrases, *lower.phrases], key=by_left)))
            if all(after.left - before.right > 0.3 * after.size for before, after in pairs):
                yield from (_Gap(a, b, False) for a, b in pairs if abs(a.baseline - b.baseline) > 0.4 * a.size)


def _ruled_gutters(lines: Sequence[TextLine], head: int, walls: Sequence[Sequence[float]]) -> list[Gutter]:
    crossed: dict[float, set[int]] = {}
    for index, places in enumerate(walls):
        for at in places:
            crossed.setdefault(at, set()).add(index)
    if not crossed:
        return []
    lefts = sorted([phrase.left for line in lines for phrase in line.phrases])
    rights = sorted([phrase.right for line in lines for phrase in line.phrases])
    # Rules with no text between them, such as a double rule, are one gutter.
    groups: list[list[float]] = []
    for at in sorted(crossed):
        through = bisect_left(lefts, at - 1) - bisect_right(rights, at + 1)
        if not rights[0] - 1 <= at <= lefts[-1] + 1 or through > max(len(crossed[at]), 0.5 * len(lines)) + head:
            continue
        if groups and (at - groups[-1][-1] < 3 or _is_empty(groups[-1][-1], at, lefts, rights)):
            groups[-1].append(at)
        else:
            groups.append([at])
    gutters = []
    for group in groups:
        in_body = {index for at in group for index in crossed[at] if index >= head}
        at = max(group, key=lambda at: len(crossed[at]))
        gutters.append(Gutter(at, True, 3 * len(in_body) >= len(lines) - head > 0))
    return gutters


def _is_empty(start: float, end: float, lefts: list[float], rights: list[float]) -> bool:
    begins = bisect_left(lefts, end - 1) - bisect_left(lefts, start - 1)
    ends = bisect_right(rights, end + 1) - bisect_right(rights, start + 1)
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
                    if after.left - before.right > 0.15 * phrase.size and before.text not in LEADS:
                        steps += [(before.right, 0.01 - cost), (after.left, cost - 0.01)]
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
    needs = list(unparted)
    candidates = set(range(len(valleys)))
    # A header lies to the left of figures that are set flush right, however far off, and the other way round.
    side = flush_side(lines[head:])
    ends = {p.right if side > 0 else p.left for line in lines[head:] for p in line.phrases if side and p.is_figure}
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
    # A later gutter may do all the work of an earlier one, which would then part a header from its figures.
    for at in list(chosen):
        parted = [(first, end) for first, end in needs if first < end and places[first] <= at <= places[end - 1]]
        if all(any(places[a] <= other <= places[b - 1] for other in chosen if other != at) for a, b in parted):
            chosen.remove(at)
    return chosen


def _parts_columns(gaps: list[_Gap], at: float, body: Sequence[TextLine], walled: bool) -> bool:
    """Whether these gaps are a gutter, and not spaces that happen to line up inside one column."""
    in_body = [gap for gap in gaps if not gap.in_header]
    headed = any(
        gap.in_header and not (is_ideograph(gap.before.text) and is_ideograph(gap.after.text) and _is_close(gap, 1.1))
        for gap in gaps
    )
    if walled:
        numbers = sum(is_number(gap.before.text) and is_number(gap.after.text) for gap in in_body)
        rows = sum(len(line.phrases) > 1 for line in body)
        return (headed and len(in_body) >= max(2, 0.4 * rows)) or numbers >= max(2, 0.15 * rows)
    if headed and 2 * len(in_body) > len(body):
        return True
    cut = [phrase for line in body for phrase in line.phrases if phrase.left < at < phrase.right]
    if cut and not in_body:
        return headed and all([len(word.text) for word in p.words] == [3, 3] and p.is_figure for p in cut)
    if not in_body:
        return not all(_is_close(gap, 0.75) for gap in gaps)
    if headed:
        return True
    if all(gap.before.text in SIGNS and _is_close(gap, 1.8) and gap.after.text[0].isdigit() for gap in in_body):
        return False
    if all(_is_close(gap, 0.7) and is_grouped_number(f"{gap.before.text} {gap.after.text}") for gap in in_body):
        # Thousands are parted by one and the same space, and seldom do all figures of a column have six digits.
        widths = [gap.after.left - gap.before.right for gap in in_body]
        return max(widths) - min(widths) > 0.3 or all(len(gap.before.text) == 3 for gap in in_body)
    # A code whose letters are set flush left and whose digits flush right.
    prefixes = {gap.before.text for gap in in_body}
    is_code = (
        len(in_body) + len(cut) > 2
        and len(prefixes) <= max(1, len(in_body) // 3)
        and all(prefix.isalpha() and prefix.isupper() for prefix in prefixes)
        and all(gap.after.text[0].isdigit() and _is_close(gap, 2.2) for gap in in_body)
    )
    spaces = all(_is_close(gap, 0.5) for gap in in_body)
    return not is_code and len(in_body) > len(cut) / (1 if spaces else 3)


def _is_close(gap: _Gap, ems: float) -> bool:
    return gap.after.left - gap.before.right < ems * gap.after.size
