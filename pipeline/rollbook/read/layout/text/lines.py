"""Phrases that stand on one baseline, and whether they read like a row of figures."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter

from rollbook.model.content import Box
from rollbook.read.layout.geometry import union
from rollbook.read.layout.text.patterns import is_code, is_year
from rollbook.read.layout.text.phrases import Phrase, by_baseline, by_left
from rollbook.read.layout.tolerances import Em, Tolerance

_FIGURES_IN_A_ROW = 0.4
"""The share of a row's cells, of the first ten, that are figures."""
_level = attrgetter("level")


@dataclass(frozen=True, slots=True, eq=False)
class TextLine:
    """Phrases on one baseline, from left to right."""

    phrases: list[Phrase]
    level: float
    size: float
    figures: int
    is_data: bool
    """Whether it reads like a row of a table's body."""

    @property
    def box(self) -> Box:
        return union(phrase.box for phrase in self.phrases)

    @property
    def tolerance(self) -> Tolerance:
        return self.phrases[0].tolerance


def text_line(phrases: list[Phrase]) -> TextLine:
    phrases.sort(key=by_left)
    typical = phrases[len(phrases) // 2]
    figures = [phrase.text for phrase in phrases if phrase.looks_numeric]
    return TextLine(phrases, typical.level, typical.size, len(figures), _is_data(phrases, figures))


def _is_data(phrases: list[Phrase], figures: list[str]) -> bool:
    """A row of years is a header. A row of codes needs few figures."""
    if len(phrases) < 2 or all(map(is_year, figures)):
        return False
    enough = _FIGURES_IN_A_ROW * min(len(phrases), 10)
    return len(figures) >= enough or len(figures) + sum([is_code(phrase.text) for phrase in phrases]) > 2 * enough


def text_lines(phrases: Iterable[Phrase]) -> list[TextLine]:
    """From top to bottom."""
    groups: list[list[Phrase]] = []
    limit = float("-inf")
    for phrase in sorted(phrases, key=by_baseline):
        if phrase.baseline > limit:
            groups.append([])
            limit = phrase.baseline + Em.SAME_LINE * phrase.size
        groups[-1].append(phrase)
    return [text_line(group) for group in groups]


def lines_in(lines: Sequence[TextLine], box: Box) -> list[TextLine]:
    """The lines, cut down to the phrases whose centres lie in a box."""
    left, top, right, bottom = box
    found = []
    for line in lines[bisect_left(lines, top, key=_level) : bisect_right(lines, bottom, key=_level)]:
        if left <= line.phrases[0].left and line.phrases[-1].right <= right:
            found.append(line)
        elif phrases := [phrase for phrase in line.phrases if left <= phrase.centre <= right]:
            found.append(text_line(phrases))
    return found
