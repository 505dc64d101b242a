"""A document as one run of lines and rows, with what a quick look shows of each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from rollbook.model.content import Cell, Grid, Line

_PAGE_MARK = re.compile(r"(?i)-{3,}|[-=\[(< !]*(?:page ?\d+(?: ?(?:of|/) ?\d+)?|\d+ of \d+|page ?break)[-=\])> ]*")
_MARKED_HEADING = re.compile(r" {0,3}(#{1,6}) ")
_FIGURE = re.compile(r"(?<!\S)[-+−±φ]?\d[\d.,]*(?!\S)")
_DESIGNATION = re.compile(r"(?<![\w-])(?!DIN|ISO|JIS)([A-Z]{2,8})[ -]?\d{2}")
_ROW_FIGURES = 3
"""A line with this many figures, that make up a third of its words, is a row of a table."""
_NAMED_WITHIN = 40
"""A row's designation stands within this many characters of its beginning."""


@dataclass(slots=True)
class Strip:
    """A line, or a row of a grid."""

    text: str
    source: Line | Sequence[Cell]
    block: int
    """Its place among the blocks."""
    leaf: int
    """Its page. In a text file, how many page marks come before it."""
    is_row: bool
    """Whether it holds a row of figures."""
    level: int | None = None
    """Where the file sets it as a heading."""

    @property
    def first(self) -> Line | Cell:
        return self.source if isinstance(self.source, Line) else self.source[0]

    @property
    def cells(self) -> Sequence[Cell]:
        return () if isinstance(self.source, Line) else self.source

    @property
    def series(self) -> str | None:
        """That of the designation with which a row of figures begins, or which is all of a line."""
        found = _DESIGNATION.search(self.text, 0, _NAMED_WITHIN)
        alone = found and not found.start() and isinstance(self.source, Line) and len(self.text.split()) <= 3
        return found[1] if found and (self.is_row or alone) else None


def strips_of(blocks: Sequence[Line | Grid]) -> Iterator[Strip]:
    leaf = 0
    for index, block in enumerate(blocks):
        rows = [block] if isinstance(block, Line) else [list(row) for _, row in groupby(block.cells, lambda c: c.row)]
        for source in rows:
            first = source if isinstance(source, Line) else source[0]
            text = source.text if isinstance(source, Line) else " ".join(cell.text for cell in source)
            if first.page is not None:
                leaf = first.page
            elif "\f" in first.raw or (len(text) < _NAMED_WITHIN and _PAGE_MARK.fullmatch(text)):
                leaf += 1
            yield Strip(text, source, index, leaf, is_row(text), _level(source))


def is_row(text: str) -> bool:
    if text.count(" ") < _ROW_FIGURES - 1:
        return False
    figures = len(_FIGURE.findall(text))
    return figures >= _ROW_FIGURES and 3 * figures >= text.count(" ") + 1


def _level(source: Line | Sequence[Cell]) -> int | None:
    if not isinstance(source, Line):
        return None
    marked = _MARKED_HEADING.match(source.raw)
    return source.heading or (len(marked[1]) if marked else None)
