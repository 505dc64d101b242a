"""Find tables that no rules mark out: runs of lines whose gaps line up."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from rollbook.model.content import Box
from rollbook.read.layout.geometry import overlap
from rollbook.read.layout.regions.growth import bridges, fullest, header_above, is_title, last_lines, next_header
from rollbook.read.layout.regions.rules import Ruling
from rollbook.read.layout.text.lines import TextLine, text_lines
from rollbook.read.layout.text.patterns import is_code, is_wordy
from rollbook.read.layout.text.phrases import Phrase
from rollbook.read.layout.tolerances import Em

_MAX_DEPTH = 6
_FILLED = 0.8
"""The share of its measure that a line of running text fills."""


def find_runs(lines: list[TextLine], taken: Sequence[Box], ruling: Ruling, depth: int = 0) -> Iterator[list[TextLine]]:
    """Candidates for tables. No run reaches across a box that is already taken."""
    used = 0
    for start, end in _stretches(lines, taken):
        run = lines[start:end]
        sides = _sides(run, ruling) if depth < _MAX_DEPTH else None
        if sides is not None:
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


def _near(upper: TextLine, lower: TextLine) -> bool:
    return lower.level - upper.level < Em.UNRULED_GAP * max(upper.size, lower.size)


def _has_columns(line: TextLine) -> bool:
    """Whether a line has gaps that are not just the stretched spaces of justified text."""
    if len(line.phrases) < 2:
        return False
    return line.figures > 1 or any(b.left - a.right > Em.GUTTER * line.size for a, b in pairwise(line.phrases))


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
        if _has_columns(line):
            start, last = index if start is None else start, index
    if start is not None and last is not None:
        yield start, last + 1


def _interrupts(line: TextLine, run: Sequence[TextLine]) -> bool:
    if _has_columns(line):
        return False
    model = fullest(run[-3:])
    wide = [phrase for phrase in line.phrases if bridges(phrase, model)]
    return bool(wide) and (len(line.phrases) > 1 or (is_wordy(wide[0].text) and wide[0].left <= model.phrases[0].right))


def _sides(run: list[TextLine], ruling: Ruling) -> float | None:
    """The gutter beside a column of running text, or between two tables."""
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
        if _is_prose(strips[index - 1]) or _is_prose(strips[index]):
            return (start + end) / 2
        if end - start > Em.TABLES_APART * size and all(map(_is_named_table, (strips[:index], strips[index:]))):
            return (start + end) / 2
    return None


def _is_named_table(strips: list[list[Phrase]]) -> bool:
    """Whether these columns open with the names of their rows, and have figures of their own."""
    lines = text_lines(phrase for strip in strips for phrase in strip)
    return len(strips) > 2 and lines[-1].is_data and is_code(lines[-1].phrases[0].text)


def _is_prose(strip: list[Phrase]) -> bool:
    """Running text fills its measure line after line. Labels do not, and begin with a capital."""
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
    return 2 * len(filled) >= len(lines) and 3 * runs_on >= len(filled)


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
