"""A document as printed lines, whatever its reader took them for, and the tables that are found among them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from itertools import groupby
from typing import Any

from rollbook.interpret.tables.rows import is_collapsed
from rollbook.interpret.tables.table import Heading, HeadingCell
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell, Grid, Line
from rollbook.read.figures import parts_pages
from rollbook.read.markup import clean

_PIECE = re.compile(r"\S+(?:[ \xa0\u2009\u202f]\S+)*")
_NUMBERED = re.compile(r"\W?(\D{1,8}?)\s*\d+(?:[.-]\d+)?(?!\d|[.,)]?$|[.,)] [a-z]| [a-z]{2}|[.,] ?\d| - )")
_FOOTNOTE = re.compile(r"\(?\d\) ")
_PROSE_WORDS = 8
"""A line with so many plain words is running text."""
_BETTER_WAY = "The PDF itself, or its conversion by `pdftotext -layout`, may read better than this text"


class Unreadable(Exception):
    """The text says why no layout suits a table, and becomes its finding."""


@dataclass(frozen=True, slots=True)
class Printed:
    """A line of text, or a row of a grid."""

    block: int
    pieces: tuple[Cell, ...]
    """What tabs or wide gaps part."""
    stated: bool = False
    """Whether it is a row of a grid whose columns can be trusted."""
    begins_page: bool = False

    @property
    def text(self) -> str:
        return " ".join(piece.text for piece in self.pieces)

    def as_line(self) -> Line:
        cell = joined_cell(self.pieces)
        return Line(cell.text, cell.raw, cell.line, cell.page, cell.box, cell.doubt, cell.words, cell.read_by)


@dataclass(frozen=True)
class Found:
    """A table in columns again."""

    lines: frozenset[int]
    """The printed lines that it takes the place of."""
    header: Sequence[Cell]
    """Its words as they were printed."""
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell | None]]
    caption: int | None = None
    """The line of its caption, where that stands among its own."""

    def grid(self) -> Grid:
        """One row of headings over the body. Its first cell keeps the header as it was printed."""
        whole = joined_cell(self.header or [next(cell for row in self.rows for cell in row if cell)])
        printed = {field.name: getattr(whole, field.name) for field in fields(Cell)}
        cells: list[Cell] = []
        for column, heading in enumerate(self.headings):
            text = heading.text or "?"
            own: dict[str, Any] = {} if self.header and not column else {"text": text, "raw": text, "words": ()}
            cells.append(HeadingCell(**(printed | own | _at(0, column)), heading=heading))
        for number, row in enumerate(self.rows, bool(self.headings)):
            cells += [replace(cell, **_at(number, column)) for column, cell in enumerate(row) if cell]
        return Grid(tuple(cells), "spans")

    def as_lost(self, why: str) -> "Found":
        """So that a person can see the table, and every figure is accounted for."""
        width = max(2, *map(len, self.rows))
        return replace(self, headings=[Heading(lost=f"{why}. {_BETTER_WAY}")] * width)


def _at(row: int, column: int) -> dict[str, Any]:
    return {"row": row, "column": column, "row_span": 1, "column_span": 1}


def printed_lines(blocks: Sequence[Line | Grid], vocabulary: Vocabulary) -> list[Printed]:
    lines: list[Printed] = []
    for index, block in enumerate(blocks):
        if isinstance(block, Line):
            turns = block.page is None and (parts_pages(block.text) or block.raw.startswith("\f"))
            turns |= bool(lines) and lines[-1].pieces[0].page != block.page
            lines += [Printed(index, pieces, False, turns) for pieces in (_pieces(block),) if pieces]
            continue
        rows = [tuple(cells) for _, cells in groupby(block.cells, key=lambda cell: cell.row)]
        if block.layout == "ragged":
            lines += [Printed(index, _closed_up(row), False, row[0].raw.startswith("\f")) for row in rows]
        else:
            # Stray tabs make a grid of a list, or of a formula.
            listed = (
                block.layout == "blanks"
                and 2 * sum(len(row) > 1 for row in rows) <= len(rows)
                and max(map(len, rows)) <= 3
            )
            stated = not (listed or is_collapsed(block, vocabulary))
            lines += [Printed(index, row, stated) for row in rows]
    return lines


def _pieces(line: Line) -> tuple[Cell, ...]:
    whole = Cell(0, 0, line.text, line.raw, line=line.line, page=line.page, box=line.box, doubt=line.doubt)
    whole = replace(whole, words=line.words, read_by=line.read_by)
    found = [(clean(match[0]), match) for match in _PIECE.finditer(line.raw.lstrip("\f"))]
    if " ".join(text for text, _ in found) != line.text:
        return (whole,) if line.text.strip() else ()
    return tuple(replace(whole, text=text, raw=match[0], offset=match.start()) for text, match in found)


def _closed_up(row: Sequence[Cell]) -> tuple[Cell, ...]:
    """A ragged grid may have a cell for each word."""
    pieces: list[list[Cell]] = []
    for cell in row:
        last = pieces[-1][-1] if pieces else None
        if last and last.offset is not None and cell.offset == last.offset + len(last.text) + 1:
            pieces[-1].append(cell)
        else:
            pieces.append([cell])
    return tuple(map(joined_cell, pieces))


def joined_cell(words: Iterable[Cell]) -> Cell:
    first, *more = words = list(words)
    if not more:
        return first
    return replace(
        first,
        text=" ".join(word.text for word in words),
        raw=" ".join(word.raw for word in words),
        words=tuple(dict.fromkeys(n for word in words for n in word.words)),
        doubt=next((word.doubt for word in words if word.doubt), None),
    )


def is_caption(text: str, vocabulary: Vocabulary) -> bool:
    """`Table 3 Fits`, but not the end of a sentence that mentions table 3."""
    numbered = _NUMBERED.match(text)
    return bool(numbered and "table" in vocabulary.phrase(numbered[1]).terms)


def is_prose(text: str, vocabulary: Vocabulary) -> bool:
    """A note, a sentence, or a line of one. Headings are short, and end in a full stop only after an abbreviation."""
    words = text.split()
    plain = sum(word.isalpha() and word.islower() for word in words)
    if (
        "。" in text
        or (text.endswith((".", ",")) and 2 * plain >= _PROSE_WORDS)
        or (plain > 1 and _FOOTNOTE.match(text))
    ):
        return True
    phrase = vocabulary.phrase(text)
    noted = "note" in vocabulary.phrase(words[0]).terms
    return noted or (plain >= _PROSE_WORDS and len(phrase.tokens) > len(phrase.terms))
