"""Strokes that are part of the text: lines that strike it out, and signs that are drawn and not set."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from rollbook.model.content import Box
from rollbook.model.page import Word
from rollbook.read.figures import has_digit, is_number
from rollbook.read.markup import is_name

PARTLY_STRUCK = "a line strikes out part of the text"

_BAND = 0.12, 0.6
"""In ems above the baseline, where a strike or a minus sign lies. Underlines and row rules keep clear of it."""
_THICKEST = 0.35
"""In ems. pdfium's bounds of a stroke are twice as thick as the stroke."""
_WHOLE, _PART = 0.75, 0.3
"""Shares of a word's width. The end of a leader or a dimension line may reach into a word by less."""
_OVERHANG = 4.0
"""In ems, how far a strike may reach beyond one or two words. A longer line through so few is a rule or an axis."""
_ROW_WORDS = 3
_SIGN_LENGTH = 0.22, 1.25
_SIGN_GAP = 0.6
"""In ems, from a drawn sign to its figure."""
_DASH_GAP = 0.9
"""In ems. A stroke with another so near on its left is a dash of a broken line."""
_BESIDE = 1.1
"""In ems, from a struck figure to the one that replaces it. The next column is further off."""
_SLANT_HEIGHT = 0.35, 2.5
_CAPITALS = 0.7
_INK = 0.02, 0.55
"""Of a word's box. A stroke that paints less is not seen, and one that paints more is a highlight."""
_STRIPS = 0.9
"""In ems, the height that lines fill around a word where they are its ground."""
_MOST_STRIPS = 400
"""More lines than this beside one row of text are a hatching."""


@dataclass(frozen=True, slots=True)
class Strokes:
    """In the frame of the words."""

    lines: Sequence[Box]
    slants: Sequence[Box]
    ink: Callable[[Box, Box], float | None]
    """The share of a box that a stroke visibly paints, if that can be told."""

    def shows(self, stroke: Box, word: Word) -> bool:
        """Whether it is seen as a line at the height of a word."""
        _, top, _, bottom = ink_of(word)
        left, right = max(stroke[0], word.left), min(stroke[2], word.right)
        share = self.ink(
            stroke, (left, top, right, bottom) if left < right - 1 else (stroke[0], top, stroke[2], bottom)
        )
        return share is None or _INK[0] < share < _INK[1]


def ink_of(word: Word) -> Box:
    """Where its digits and capitals are."""
    return word.left, word.baseline - _CAPITALS * word.size, word.right, word.baseline


def apply_strokes(words: Sequence[Word], strokes: Strokes) -> set[Box]:
    """Mark the words that are struck, and give figures their signs. Returns the lines that are thereby no rules."""
    level = sorted((line for line in strokes.lines if line[2] - line[0] > line[3] - line[1]), key=_height)
    heights = list(map(_height, level))
    rows: dict[tuple[float, float], list[Word]] = defaultdict(list)
    for word in words:
        rows[word.baseline, word.size].append(word)
    crossed: dict[Box, list[Word]] = defaultdict(list)
    used: set[Box] = set()
    for (baseline, size), row in rows.items():
        first, last = (
            bisect_left(heights, baseline - _BAND[1] * size),
            bisect_right(heights, baseline - _BAND[0] * size),
        )
        if first == last:
            continue
        near = sorted({line for line in level[first:last] if line[3] - line[1] < _THICKEST * size})
        around = level[bisect_left(heights, baseline - size) : bisect_right(heights, baseline + size / 5)]
        row.sort(key=lambda word: word.left)
        lefts = [word.left for word in row]
        for index, line in enumerate(near):
            start, end = max(bisect_right(lefts, line[0]) - 1, 0), bisect_left(lefts, line[2])
            met = [word for word in row[start:end] if _share(word, line) > _PART and not _is_on_strips(word, around)]
            met = [word for word in met if strokes.shows(line, word)]
            crossed[line] += met
            following = next((word for word in row[start : end + 1] if word.left > (line[0] + line[2]) / 2), None)
            if not met and following and _is_sign(line, following, near[max(index - 2, 0) : index]):
                used |= _sign(line, following, strokes)
    for line, met in crossed.items():
        if met and (len(met) >= _ROW_WORDS or _fits(line, met)):
            strike(met, line)
            used.add(line)
    _read_slants(rows, strokes)
    return used


def strike(words: Sequence[Word], stroke: Box) -> None:
    for word in words:
        if _share(word, stroke) > _WHOLE:
            word.struck = True
        elif _share(word, stroke) > _PART:
            word.doubt = word.doubt or PARTLY_STRUCK


def replaced(words: Sequence[Word], lines: Sequence[Box]) -> Iterator[Word]:
    """The struck figures that have another close beside them. Layout would take the two for two columns."""
    for level in {(word.baseline, word.size) for word in words if word.struck}:
        baseline, size = level
        row = sorted((word for word in words if abs(word.baseline - baseline) < size / 2), key=lambda word: word.left)
        runs = [list(run) for _, run in groupby(row, key=lambda word: word.struck)]
        for index, run in enumerate(runs):
            if run[0].struck and len(run) == 1 and is_number(run[0].text) and run[0].baseline == baseline:
                before = [word for other in runs[max(index - 1, 0) : index] for word in other]
                # The figure of a designation such as `XR 50` is not replaced by the bore beside it.
                if before and is_name(f"{before[-1].text} {run[0].text}") and _adjoin(before[-1], run[0], lines):
                    continue
                pairs = [(word, run[0]) for word in before[-1:]] + [(run[0], r[0]) for r in runs[index + 1 : index + 2]]
                if any(has_digit(a.text) and has_digit(b.text) and _adjoin(a, b, lines) for a, b in pairs):
                    yield run[0]


def _adjoin(left: Word, right: Word, lines: Sequence[Box]) -> bool:
    parted = any(left.right <= x0 and x1 <= right.left and y0 < left.baseline - 1 < y1 for x0, y0, x1, y1 in lines)
    return right.left - left.right < _BESIDE * left.size and not parted


def _height(line: Box) -> float:
    return (line[1] + line[3]) / 2


def _share(word: Word, stroke: Box) -> float:
    return (min(word.right, stroke[2]) - max(word.left, stroke[0])) / ((word.right - word.left) or 1)


def _is_on_strips(word: Word, lines: Sequence[Box]) -> bool:
    """A shade or a gradient may be painted as thin strips, one against the next."""
    strips = {(line[1], line[3]) for line in lines[:_MOST_STRIPS] if _share(word, line) > _WHOLE}
    return sum(bottom - top for top, bottom in strips) > _STRIPS * word.size or len(lines) > _MOST_STRIPS


def _fits(stroke: Box, words: Sequence[Word]) -> bool:
    reach = _OVERHANG * words[0].size
    return min(word.left for word in words) - stroke[0] < reach > stroke[2] - max(word.right for word in words)


def _is_sign(line: Box, word: Word, before: Sequence[Box]) -> bool:
    size = word.size
    is_dash = any(line[0] - _DASH_GAP * size < other[2] and other[0] < line[0] - 1 for other in before)
    is_short = _SIGN_LENGTH[0] * size < line[2] - line[0] < _SIGN_LENGTH[1] * size
    return is_short and word.text.lstrip(".")[:1].isdigit() and word.left - line[2] < _SIGN_GAP * size and not is_dash


def _sign(bar: Box, word: Word, strokes: Strokes) -> set[Box]:
    """Put the sign before the word. With an upright through it, a bar is a plus; with a second bar too, both signs."""
    if not strokes.shows(bar, word):
        return set()
    middle, top, bottom = (bar[0] + bar[2]) / 2, word.baseline - word.size, word.baseline + word.size / 4
    parts = {
        line
        for line in strokes.lines
        if top < line[1]
        and line[3] < bottom
        and bar[0] - 1 < line[0] <= middle + 1
        and middle - 1 <= line[2] < bar[2] + 1
    }
    uprights = [line for line in parts if line[3] - line[1] > line[2] - line[0]]
    bars = {round(_height(line)) for line in parts.difference(uprights)}
    sign = ("±" if len(bars) > 1 else "+") if uprights else "=" if len(bars) > 1 else "-"
    word.text, word.left = sign + word.text, min(bar[0], word.left)
    return parts


def _read_slants(rows: dict[tuple[float, float], list[Word]], strokes: Strokes) -> None:
    """A slash or a cross through a word or two."""
    keys = sorted(rows) if strokes.slants else []
    for slant in strokes.slants:
        for baseline, size in keys[bisect_left(keys, (_height(slant), 0)) : bisect_left(keys, (slant[3] + 4, 0))]:
            is_centred = _BAND[0] * size < baseline - _height(slant) < _BAND[1] * size
            if is_centred and _SLANT_HEIGHT[0] * size < slant[3] - slant[1] < _SLANT_HEIGHT[1] * size:
                met = [
                    word for word in rows[baseline, size] if _share(word, slant) > _WHOLE and strokes.shows(slant, word)
                ]
                if met and (len(met) >= _ROW_WORDS or _fits(slant, met)):
                    strike(met, slant)
