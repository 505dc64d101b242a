"""The stretch of a document that holds a table whose columns nobody has found: what a person would type from."""

import re
from bisect import bisect_left
from collections.abc import Collection, Sequence
from itertools import accumulate, groupby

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
    """The pages of a document. Where it marks none, each table with its header, or what lies between paragraphs."""

    def __init__(self, strips: Sequence[Strip], vocabulary: Vocabulary) -> None:
        self.strips, self._vocabulary = strips, vocabulary
        is_paged = bool(strips) and (strips[0].first.page is not None or strips[-1].leaf > 0)
        marks = [strip.leaf for strip in strips] if is_paged else _numbered_without_pages(strips)
        self._around: list[range] = []
        for _, run in groupby(marks):
            own = range(len(self._around), len(self._around) + len(list(run)))
            self._around += [own] * len(own)
        self._figures: dict[range, int] = {}
        self._next: dict[range, range | None] = {}
        self._rates: dict[range, bool] = {}

    def around(self, index: int) -> range:
        """Positions among the strips."""
        return self._around[index]

    def at(self, page: int | None, line: int | None) -> range:
        index = bisect_left(self.strips, (page or 0, line or 0), key=lambda s: (s.first.page or 0, s.first.line or 0))
        return self._around[min(index, len(self.strips) - 1)]

    def with_other_half(self, passage: range, named: Collection[range] = ()) -> range:
        """With the next one, if that can be the rest of a spread: figures without a caption, and not `named`."""
        if passage not in self._next:
            after = self.around(passage.stop) if passage.stop < len(self.strips) else range(0)
            titled = any(is_caption(self.strips[index].text, self._vocabulary) for index in after)
            goes_on = not titled and self.figures(after) >= TABLE_FIGURES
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


def _numbered_without_pages(strips: Sequence[Strip]) -> list[int]:
    starts, prose, after_table = set(), 0, 0
    for index, strip in enumerate(strips):
        prose = prose + 1 if not strip.cells and not strip.is_row and is_prose(strip.text) else 0
        if strip.level or prose >= _PARAGRAPH:
            starts.add(index)
        opens_block = bool(strip.cells) and strips[index - 1].block != strip.block
        if (
            opens_block
            and not strip.is_row
            and any(s.is_row and s.block == strip.block for s in strips[index : index + 2 * _HEADER_LINES])
        ):
            starts.add(max(index - _HEADER_LINES, after_table))
        after_table = index + 1 if strip.cells else after_table
    return list(accumulate(index in starts for index in range(len(strips))))
