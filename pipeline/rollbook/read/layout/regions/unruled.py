"""Find tables that no rules mark out: runs of lines whose gaps line up."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from rollbook.model.content import Box
from rollbook.read.layout.geometry import middle, overlap
from rollbook.read.layout.regions.growth import bridges, fullest, header_above, is_title, last_lines, next_header
from rollbook.read.layout.regions.rules import Ruling
from rollbook.read.layout.text.lines import TextLine, text_lines
from rollbook.read.layout.text.patterns import is_wordy
from rollbook.read.layout.text.phrases import Phrase
from rollbook.read.layout.tolerances import Em

_MAX_DEPTH = 6
_WIDER = 1.6
"""The gutter between two tables is so many times as wide as those inside them."""
_FILLED = 0.8
"""The share of its measure that a line of running text fills."""
_LABELLED = 0.85
"""The share of a column's lines that have figures beside them, if they are labels."""
_RUN_ON = 0.6
"""The share of lines that begin in mid-sentence, if they are running text for all that."""


def find_runs(lines: list[TextLine], taken: Sequence[Box], ruling: Ruling, depth: int = 0) -> Iterator[list[TextLine]]:
    """Candidates for tables. No run reaches across a box that is already taken."""
    used = 0
    for start, end in _stretches(lines, taken):
        run = lines[start:end]
        sides = _sides(run, ruling) if depth < _MAX_DEPTH else None
        if sides is not None:
            # The lines just around belong to one side or the other, and may be its header or last row.
            while start > used and _clears(lines[start - 1], sides) and _near(lines[start - 1], lines[start]):
                start -= 1
            phrases = [phrase for line in lines[start:end] for phrase in line.phrases]
            yield from find_runs(text_lines(p for p in phrases if p.centre < sides), taken, ruling, depth + 1)
            yield from find_runs(text_lines(p for p in phrases if p.centre >= sides), taken, ruling, depth + 1)
        else:
            for first, last in _tables(lines, start, end):
                first -= header_above(lines[first:last], lines[used:first][::-1], closed=False)
                last += last_lines(lines[first:last], lines[last : last + 4])
                used = last
                yield lines[first:last]
        used = max(used, end)


def _clears(line: TextLine, at: float) -> bool:
    return not any(phrase.left < at < phrase.right for phrase in line.phrases)


def _near(upper: TextLine, lower: TextLine) -> bool:
    return lower.level - upper.level < Em.UNRULED_GAP * max(upper.size, lower.size)


def _has_columns(line: TextLine) -> bool:
    """Whether a line has gaps that are not just the stretched spaces of justified text."""
    if len(line.phrases) < 2:
        return False
    return (
        line.figures > 1
        or any(b.left - a.right > Em.GUTTER * line.size for a, b in pairwise(line.phrases))
        or (len(line.phrases) > 2 and not any(is_wordy(p.text) for p in line.phrases) and _is_terse(line))
    )


def _is_terse(line: TextLine) -> bool:
    return 2 * sum(
        phrase.text.isalpha() and phrase.text.islower() and len(phrase.text) > 1 for phrase in line.phrases
    ) < len(line.phrases)


def _stretches(lines: list[TextLine], taken: Sequence[Box]) -> Iterator[tuple[int, int]]:
    """From a line with columns to a line with columns, with nothing between that reaches across them."""
    start = last = None
    for index, line in enumerate(lines):
        if start is not None and last is not None:
            previous = lines[index - 1]
            between = lines[last].phrases[0].left, previous.level, lines[last].phrases[-1].right, line.level
            blocked = any(overlap(between, box) and box[1] > previous.level for box in taken)
            tall = any(phrase.upright_box for phrase in previous.phrases)
            if blocked or not (tall or _near(previous, line)) or _interrupts(line, lines[start : last + 1]):
                yield start, last + 1
                start = last = None
        if _has_columns(line) and not (len(line.phrases) < 3 and _is_sentence(line)):
            start, last = index if start is None else start, index
    if start is not None and last is not None:
        yield start, last + 1


def _is_sentence(line: TextLine) -> bool:
    return line.phrases[1].left - line.phrases[0].right < Em.QUAD * line.size and not line.figures


def _interrupts(line: TextLine, run: Sequence[TextLine]) -> bool:
    if _has_columns(line):
        return False
    model = fullest(run[-3:])
    wide = [phrase for phrase in line.phrases if bridges(phrase, model)]
    return bool(wide) and (len(line.phrases) > 1 or (is_wordy(wide[0].text) and wide[0].left <= model.phrases[0].right))


def _sides(run: list[TextLine], ruling: Ruling) -> float | None:
    """The gutter between two things that stand side by side: columns of running text, or tables."""
    phrases = sorted((phrase for line in run for phrase in line.phrases), key=lambda phrase: phrase.left)
    size = run[0].size
    strips: list[list[Phrase]] = []
    gutters: list[tuple[float, float]] = []
    reach = float("-inf")
    for phrase in phrases:
        if phrase.left > reach + Em.WIDEST_SPACE * size:
            if strips:
                gutters.append((reach, phrase.left))
            strips.append([])
        strips[-1].append(phrase)
        reach = max(reach, phrase.right)
    rules = ruling.between(run[0].level - Em.PADDING * size, run[-1].level + Em.PADDING * size)
    walls = ruling.walls(run[len(run) // 2].level)
    for index, (start, end) in sorted(enumerate(gutters, 1), key=lambda item: item[1][0] - item[1][1]):
        walled = len(walls) > 2 and walls[0] < start and end < walls[-1]
        if walled or sum(rule.start < start and rule.end > end for rule in rules) > 1:
            continue
        left, right = [p for s in strips[:index] for p in s], [p for s in strips[index:] for p in s]
        if _is_prose(strips[index - 1], right) or _is_prose(strips[index], left):
            return (start + end) / 2
        others = [b - a for a, b in gutters if a != start]
        if _are_two_tables(left, right, end - start > max(_WIDER * middle(others or [0.0]), Em.TABLES_APART * size)):
            return (start + end) / 2
    return None


def _is_prose(strip: list[Phrase], beside: list[Phrase]) -> bool:
    """Running text fills its measure line after line. Labels do not, or have their figures on each line."""
    left, right = min(p.left for p in strip), max(p.right for p in strip)
    lines = text_lines(strip)
    filled = [
        line
        for line in lines
        if line.phrases[-1].right - line.phrases[0].left > _FILLED * (right - left)
        and is_wordy(" ".join(phrase.text for phrase in line.phrases))
        and not line.is_data
    ]
    if right - left < Em.PROSE_MEASURE * strip[0].size or len(filled) < 2:
        return False
    runs_on = sum(not line.phrases[0].text[0].isupper() and not line.phrases[0].text[0].isdigit() for line in filled)
    rows = {round(phrase.baseline) for phrase in beside if phrase.looks_numeric}
    labels = sum(round(line.phrases[0].baseline) in rows for line in lines) > _LABELLED * len(lines)
    return (
        2 * len(filled) >= len(lines)
        and 3 * runs_on >= len(filled)
        and not (labels and runs_on < _RUN_ON * len(filled))
    )


def _are_two_tables(left: list[Phrase], right: list[Phrase], wide: bool) -> bool:
    one, other = text_lines(left), text_lines(right)
    rows = [[line for line in side if len(line.phrases) > 1] for side in (one, other)]
    if min(len(rows[0]), len(rows[1])) < 3:
        return False
    if wide and any(is_title(line) for line in other):
        return True
    texts = [[phrase.text for phrase in side[0].phrases] for side in rows]
    named = not rows[1][-1].phrases[0].looks_numeric
    same_width = len(fullest(one).phrases) == len(fullest(other).phrases)
    if texts[0] == texts[1] and same_width and not rows[0][0].is_data and (wide or named):
        return True
    if not wide:
        return False
    both_named = named and not rows[0][-1].phrases[0].looks_numeric and all(side[-1].is_data for side in rows)
    return both_named or (_is_out_of_step(rows[0], other) and _is_out_of_step(rows[1], one))


def _is_out_of_step(rows: list[TextLine], beside: list[TextLine]) -> bool:
    facing = [row for row in rows if beside[0].level < row.level < beside[-1].level]
    return 2 * sum(all(abs(row.level - line.level) > row.tolerance.aligned for line in beside) for row in facing) > len(
        facing
    )


def _tables(lines: list[TextLine], start: int, end: int) -> Iterator[tuple[int, int]]:
    """Part a run at each caption, and where a new header follows rows of figures."""
    while start < end:
        stop = next((n for n in range(start, end) if is_title(lines[n])), end)
        header = next_header(lines[start:stop])
        stop = stop if header is None else start + header
        inside = [n for n in range(start, stop) if _has_columns(lines[n])]
        if inside:
            yield inside[0], inside[-1] + 1
        start = stop + (header is None)
