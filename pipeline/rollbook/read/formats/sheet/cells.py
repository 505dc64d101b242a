"""A sheet as every kind of workbook gives it, and what a cell shows by its value and its style."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from rollbook.model.content import Picture
from rollbook.read.formats.sheet.numberformat import displayed, is_date_format, shows_nothing
from rollbook.read.looks import Look, Run, marked

A_DATE = "the spreadsheet has turned this cell into a date or time"
AN_ERROR = "the cell holds an error in place of a value"
NO_RESULT = "the formula has no saved result; open the workbook and save it again"
COVERED = "a text box or a shape lies over the cell"
THINNEST_ROW, THINNEST_COLUMN = 2.0, 0.3
"""In points, and in characters. What is thinner is hidden."""


class Area(NamedTuple):
    """Counted from 1, and all included."""

    left: int
    top: int
    right: int
    bottom: int

    def holds(self, row: int, column: int) -> bool:
        return self.left <= column <= self.right and self.top <= row <= self.bottom


class Shown(NamedTuple):
    raw: str
    doubt: str | None = None
    hidden: bool = False


@dataclass(slots=True)
class Sheet:
    name: str
    visible: bool
    cells: dict[tuple[int, int], Shown] = field(default_factory=dict)
    """By row and column, counted from 1."""
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    """Without those that a filter hides. They are data: it only narrows the view."""
    hidden_columns: set[int] = field(default_factory=set)
    notes: list[tuple[int, str]] = field(default_factory=list)
    """The paragraphs of text boxes, each with the row in which its box starts."""
    covers: list[tuple[Area, str]] = field(default_factory=list)
    """What shapes lie over, each with the reason to doubt the cells there."""
    pictures: list[Picture] = field(default_factory=list)


def shown_text(runs: Sequence[Run], number_format: str = "", doubt: str | None = None) -> Shown:
    if shows_nothing(None, number_format) or not any(look.shows_text for _, look in runs):
        return Shown("".join(text for text, _ in runs), hidden=True)
    return Shown(marked(runs), doubt)


def shown_number(value: float, look: Look, number_format: str, from_1904: bool) -> Shown:
    if is_date_format(number_format):
        try:
            date = from_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
        except (OverflowError, ValueError):
            return Shown("#VALUE!", A_DATE)
        return Shown(str(date).removesuffix(" 00:00:00"), A_DATE)
    text, doubt = displayed(value, number_format)
    if shows_nothing(value, number_format) or not look.shows_text:
        return Shown(text, hidden=True)
    return Shown(marked([(text, look)]) if look.struck else text, doubt)
