"""What every reader gives back: lines of text and grids of located cells, in reading order."""

from dataclasses import dataclass
from typing import Literal

Box = tuple[float, float, float, float]
"""Left, top, right and bottom in PDF points, from the top left corner of the page as a viewer shows it."""

Layout = Literal["spans", "blanks", "ragged"]
"""How far the positions of a grid can be trusted.

spans   The format says which cells are merged (HTML, xlsx, a PDF).
blanks  Columns line up, but an empty slot may continue its left or upper neighbour (TSV, CSV, Markdown).
ragged  Only the order within a row is known. Each cell is one whitespace-separated word, and `column` counts words.
"""

ReadBy = Literal["text", "ocr"]
"""Whether the file holds the text, or it was read off a picture."""


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell that holds text. Empty slots have no cell.

    `text` is `raw` after `markup.clean`. The lines of a wrapped cell are joined by a newline, never by a space, so
    that two stacked numbers cannot pass for one with a thousands separator.
    """

    row: int
    column: int
    text: str
    raw: str
    row_span: int = 1
    column_span: int = 1
    line: int | None = None
    """Counted from 1: the line of a text file, the row of a sheet, or the paragraph or table row of a Word file."""
    page: int | None = None
    """Counted from 1: the page of a PDF, or the sheet of a workbook. An archive counts them through all its files."""
    box: Box | None = None
    doubt: str | None = None
    """Why the reader is unsure of this cell's text or place. A value taken from it is flagged."""
    offset: int | None = None
    """In a ragged grid, how far along its line the word begins, in display columns."""
    words: tuple[int, ...] = ()
    """The ids of its words on its `Page`. Empty where the format states its cells."""
    read_by: ReadBy = "text"
    struck: bool = False
    """Whether all of it is struck out."""


@dataclass(frozen=True, slots=True)
class Grid:
    """One table. Cells are sorted by row, then column, both counted from 0, and never overlap."""

    cells: tuple[Cell, ...]
    layout: Layout

    @property
    def height(self) -> int:
        return max(cell.row + cell.row_span for cell in self.cells)

    @property
    def width(self) -> int:
        return max(cell.column + cell.column_span for cell in self.cells)


@dataclass(frozen=True, slots=True)
class Line:
    """A line of text outside any table: a caption, a unit note, running text."""

    text: str
    raw: str
    line: int | None = None
    page: int | None = None
    box: Box | None = None
    doubt: str | None = None
    words: tuple[int, ...] = ()
    read_by: ReadBy = "text"
    struck: bool = False
    heading: int | None = None
    """Its level, where the file sets it as a heading: 1 is the largest."""


@dataclass(frozen=True, slots=True)
class Aside:
    """Text that is in no line or cell, for a named reason such as "page number" or "drawing label"."""

    reason: str
    text: str
    page: int | None = None
    box: Box | None = None
    words: tuple[int, ...] = ()
    line: int | None = None


@dataclass(frozen=True, slots=True)
class Picture:
    """A picture large enough to hold a table. Nothing in it has been read."""

    label: str
    """What the file calls it: its alternative text and its file name."""
    line: int | None = None
    page: int | None = None
    box: Box | None = None
    tabular: bool | None = None
    """Whether its ink stands in rows and columns. None where the file only links to it."""


@dataclass(frozen=True, slots=True)
class Notice:
    """Something that a readable file withheld, such as a page without text. It becomes a finding."""

    check_name: str
    message: str
    page: int | None = None
    line: int | None = None


@dataclass(frozen=True, slots=True)
class Content:
    """All that was read from one file."""

    format: str
    blocks: tuple[Line | Grid, ...]
    notices: tuple[Notice, ...] = ()
    set_aside: tuple[Aside, ...] = ()
    """Every word of a `Page` is in a cell, in a line or here."""
    furniture: tuple[Line, ...] = ()
    """What names the document or its pages and is not in their flow: running headers, a sheet's name, a title bar."""
    pictures: tuple[Picture, ...] = ()

    @property
    def has_sheets(self) -> bool:
        """Whether its pages are sheets, which do not go on from one another."""
        return self.format in ("xlsx", "xls", "ods")
