"""One page as plain data: its words and what is drawn among them. A text layer and OCR both give one.

Lengths are in points, and y points down. Frame 0 is the sheet as it is stored. Frame n is that sheet turned clockwise
n times, so text that runs up the sheet reads from left to right in frame 1, as it does under `/Rotate 90`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from rollbook.model.content import Aside, Box, Notice, Picture, ReadBy

UNMAPPED = "\ufffd"
"""Stands for a glyph whose character is not known."""

WORD_GAP = 0.13
"""In ems, the gap that parts two words: less than the thinnest space between thousands, and more than kerning."""

ASCENT, DESCENT = 0.85, 0.2
"""In ems, how far a word's box reaches above and below its baseline."""

Colour = tuple[int, ...]

TagPath = tuple[int, ...]
"""The way from the root to a tag. It is the same on every page that the tag reaches."""


@dataclass(slots=True, eq=False)
class Word:
    """Glyphs that touch on one baseline, placed in the frame in which they are upright.

    It is not frozen, because a page has thousands to build. Layout never changes one.
    """

    id: int
    """Its own on the page. Ids rise in the order of printing or, where that is unknown, line by line."""
    text: str
    left: float
    right: float
    baseline: float
    size: float
    """The em. Digits and capitals are about 0.7 of it high."""
    after_space: bool = False
    """Whether exactly one space character is known to stand before it, however wide the gap."""
    doubt: str | None = None
    """Why it may be misread. The cell or line that takes the word takes its doubt."""
    mark: int = -1
    """The number by which a tag refers to it."""
    confidence: float = 1.0
    """From 0 to 1. Only a `doubt` flags a value."""
    read_by: ReadBy = "text"
    struck: bool = False
    joined: tuple[int, ...] = ()
    """The ids of further words that layout has made one with it, such as letters that are spaced out."""

    @property
    def box(self) -> Box:
        return self.left, self.baseline - ASCENT * self.size, self.right, self.baseline + DESCENT * self.size


@dataclass(frozen=True, slots=True)
class Drawing:
    """What a page shows besides text, in frame 0."""

    lines: list[Box] = field(default_factory=list)
    """Level and upright strokes as thin boxes. A rule may come in any number of pieces or dots."""
    shades: list[tuple[Box, Colour]] = field(default_factory=list)
    """Filled rectangles."""
    curves: list[Box] = field(default_factory=list)
    """Paths that slant or bend, which mark a chart or a drawing."""
    pictures: list[Box] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class TaggedCell:
    marks: list[int]
    row_span: int | None
    column_span: int | None
    """None where the tag does not say."""


@dataclass(frozen=True, slots=True)
class TaggedTable:
    """The part on this page of a table that the file declares. Empty cells may be missing, and so may empty rows."""

    path: TagPath
    rows: list[list[TaggedCell]]


@dataclass(frozen=True, slots=True)
class Page:
    number: int
    """Counted from 1."""
    crop: Box
    """The visible part, in frame 0."""
    words: Mapping[int, Sequence[Word]]
    """By frame, those that a person sees, in the order of their ids. Upright text is `{0: [...]}`."""
    drawing: Drawing = field(default_factory=Drawing)
    tags: Sequence[TaggedTable] = ()
    rotation: int = 0
    """The frame that a viewer shows."""
    blur: float = 0.0
    """How far a position may be off: 0 for a text layer, a pixel or two for OCR. Layout's tolerances grow by it."""
    set_aside: Sequence[Aside] = ()
    """Text that the reader met and left out of `words`, such as hidden or slanted text."""
    notices: Sequence[Notice] = ()
    pictures: Sequence[Picture] = ()
    """Those that may hold a table and were not read. `Drawing.pictures` has the boxes of all."""
    skew: float = 0.0
    """In degrees, how far the text stood clockwise about the centre of `crop` before it was straightened."""
