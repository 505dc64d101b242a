"""The stretch of a document that holds a table whose columns nobody has found: what a person would type from."""

import re
from bisect import bisect_left
from collections.abc import Collection, Sequence
from itertools import groupby

from rollbook.interpret.scope.names import is_prose
from rollbook.interpret.scope.strips import Strip
from rollbook.interpret.tables.captions import is_caption
from rollbook.interpret.vocabulary import Vocabulary

TABLE_FIGURES = 8
"""A passage with fewer figures holds no table."""
_PARAGRAPH = 5
"""So many lines of running text part two tables. A table's notes are fewer."""
_HEADER_LINES = 6
"""So many lines above a block of rows may hold its title and units."""
_FIGURE = re.compile(r"(?<![\w.,])\d[\d.,]*(?!\w)")


class Passages:
    """The pages of a document. Where it marks none, what lies between its headings and paragraphs."""

    def __init__(self, strips: Sequence[Strip], vocabulary: Vocabulary) -> None:
        self.strips, self._vocabulary = strips, vocabulary
        is_paged = bool(strips) and (strips[0].first.page is not None or strips[-1].leaf > 0)
        marks = [strip.leaf for strip in strips] if is_paged else _numbered_between_paragraphs(strips)
        self._around: list[range] = []
        for _, run in groupby(marks):
            own = range(len(self._around), len(self._around) + len(list(run)))
            self._around += [own] * len(own)
        self._figures: dict[range, int] = {}
        self._next: dict[range, range | None] = {}
        self._rates: dict[range, bool] = {}
        self._blocks: dict[int, range] = {}
        for index, strip in enumerate(strips if not is_paged else ()):
            self._blocks[strip.block] = range(self._blocks.get(strip.block, range(index, 0)).start, index + 1)

    def around(self, index: int) -> range:
        """Positions among the strips. Without pages, a row that is whole needs only its own block."""
        if self.strips[index].is_row and len(block := self._blocks.get(self.strips[index].block, range(0))) > 1:
            return range(max(block[0] - _HEADER_LINES, 0), block[-1] + 1)
        return self._around[index]

    def at(self, page: int | None, line: int | None) -> range:
        """The one in which a table begins at this place."""
        index = bisect_left(self.strips, (page or 0, line or 0), key=lambda s: (s.first.page or 0, s.first.line or 0))
        index = min(index, len(self.strips) - 1)
        block = self._blocks.get(self.strips[index].block, ())
        return self.around(next((row for row in block if self.strips[row].is_row), index))

    def with_other_half(self, passage: range, named: Collection[range] = ()) -> range:
        """With the next one, if that can be the rest of a spread: figures without a caption, and not `named`."""
        if passage not in self._next:
            after = self.around(passage.stop) if passage.stop < len(self.strips) else range(0)
            titled = any(is_caption(self.strips[index].text, self._vocabulary) for index in after)
            goes_on = after.start == passage.stop and not titled and self.figures(after) >= TABLE_FIGURES
            self._next[passage] = after if goes_on else None
        following = self._next[passage]
        return range(passage.start, following.stop) if following and following not in named else passage

    def figures(self, passage: range) -> int:
        if passage not in self._figures:
            texts = (self.strips[index] for index in passage)
            self._figures[passage] = sum(
                len(_FIGURE.findall(s.text)) for s in texts if s.is_row or not is_prose(s.text)
            )
        return self._figures[passage]

    def has_ratings(self, passage: range) -> bool:
        """Whether its words are those of a dimension table."""
        if passage not in self._rates:
            phrases = (self._vocabulary.phrase(self.strips[index].text) for index in passage)
            self._rates[passage] = any(phrase.terms & {"rating", "mass"} for phrase in phrases)
        return self._rates[passage]

    def ends(self, passage: range) -> tuple[int | None, int | None]:
        """The first and the last page, or in a document without pages, line."""
        first, last = self.strips[passage[0]].first, self.strips[passage[-1]].first
        return first.page or first.line, last.page or last.line


def _numbered_between_paragraphs(strips: Sequence[Strip]) -> list[int]:
    numbers, number, prose = [], 0, 0
    for strip in strips:
        prose = prose + 1 if not strip.cells and not strip.is_row and is_prose(strip.text) else 0
        number += bool(strip.level) or prose >= _PARAGRAPH
        numbers.append(number)
    return numbers
