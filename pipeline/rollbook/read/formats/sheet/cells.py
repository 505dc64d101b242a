"""What a cell shows, by its value and its style."""

import datetime
import html
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils.datetime import from_excel
from openpyxl.utils.escape import unescape

from rollbook.read.characters import SYMBOL_FONT, is_symbol_font
from rollbook.read.formats.sheet.numberformat import displayed, is_date_format, shows_nothing
from rollbook.read.formats.sheet.package import Written
from rollbook.read.markup import clean, is_badge

_TAGS = {"subscript": "sub", "superscript": "sup"}
_LOCAL_DATES = {*range(27, 37), *range(50, 59), *range(71, 82)}
"""The built-in number formats for dates and times in East Asian and Thai editions. A file gives only their numbers."""
_LOCAL_NUMBERS = {59: "0", 60: "0.00", 61: "#,##0", 62: "#,##0.00", 67: "0%", 68: "0.00%"}
_A_DATE = "the spreadsheet has turned this cell into a date or time"
_WHITE = "FFFFFF"
_SYSTEM_GROUND = 65
_SMALL = 0.9
"""Of the size of the cell's other text. Badges are set smaller than this."""


@dataclass(frozen=True, slots=True)
class Shown:
    raw: str
    doubt: str | None = None
    hidden: bool = False
    """By its number format, or by the colour of its ground."""


@dataclass(frozen=True, slots=True)
class _Style:
    font: Any
    ground: str | None
    number_format: str
    is_date: bool


class Cells:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._style = cache(self._look_up)

    def shown(self, cell: Written, plain_ground: bool) -> Shown:
        """`plain_ground` says that no table style or conditional format may have coloured the cell."""
        style, value = self._style(cell.style), cell.value
        if cell.kind == "f":
            return Shown("#N/A", "the formula has no saved result; open the workbook and save it again")
        if cell.kind == "e":
            return Shown(str(value), "the cell holds an error in place of a value")
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta) or (is_number and style.is_date):
            return Shown(self._date(value), _A_DATE)
        ground = style.ground if plain_ground else None
        if isinstance(value, CellRichText):
            return Shown(_rich_text(value, style.font, ground), hidden=shows_nothing(None, style.number_format))
        text, doubt = str(value).upper() if isinstance(value, bool) else unescape(str(value)), None
        if is_number:
            text, coarse = displayed(value, style.number_format)
            doubt = f"the cell holds {value:.15g} but shows {text}" if coarse else None
        hidden = shows_nothing(value if is_number else None, style.number_format) or _blends(style.font, ground)
        return Shown(_marked(text, style.font, None), doubt, hidden)

    def _date(self, value: Any) -> str:
        try:
            value = from_excel(value, self._book.epoch) if isinstance(value, int | float) else value
        except (OverflowError, ValueError):
            return "#VALUE!"
        return str(value).removesuffix(" 00:00:00")

    def _look_up(self, index: int) -> _Style:
        book = self._book
        ids = book._cell_styles[index]
        number = ids.numFmtId
        if number < BUILTIN_FORMATS_MAX_SIZE:
            number_format = BUILTIN_FORMATS.get(number) or _LOCAL_NUMBERS.get(number, "General")
        else:
            number_format = book._number_formats[number - BUILTIN_FORMATS_MAX_SIZE] or "General"
        fill = book._fills[ids.fillId]
        pattern = getattr(fill, "patternType", "gradient")
        ground = _WHITE if pattern is None else _colour(fill.fgColor) if pattern == "solid" else None
        is_date = number in _LOCAL_DATES or is_date_format(number_format)
        return _Style(book._fonts[ids.fontId], ground, number_format, is_date)


def _colour(colour: Any) -> str | None:
    """A name by which equal colours compare equal."""
    if colour is None:
        return None
    if colour.type == "indexed":
        known = 0 <= colour.indexed < min(len(COLOR_INDEX), _SYSTEM_GROUND - 1)
        name = COLOR_INDEX[colour.indexed][-6:] if known else _WHITE if colour.indexed == _SYSTEM_GROUND else None
    elif colour.type == "theme":
        name = f"theme {colour.theme}" if colour.theme else _WHITE
    else:
        name = colour.rgb[-6:].upper() if colour.type == "rgb" else None
    return f"{name} {colour.tint:.2f}" if name and colour.tint else name


def _blends(font: Any, ground: str | None) -> bool:
    return ground is not None and _colour(font.color) == ground


def _marked(text: str, font: Any, script: str | None) -> str:
    if is_symbol_font(getattr(font, "rFont", None) or getattr(font, "name", None) or ""):
        text = text.translate(SYMBOL_FONT)
    tag = script or ("s" if font.strike else None)
    return f"<{tag}>{html.escape(text, quote=False)}</{tag}>" if tag and text.strip() else text


def _rich_text(runs: Any, cell_font: Any, ground: str | None) -> str:
    styled = [(unescape(str(run)), run.font if isinstance(run, TextBlock) else cell_font) for run in runs]
    styled = [(text, font) for text, font in styled if not _blends(font, ground)]
    size = max((font.sz or cell_font.sz or 0 for _, font in styled), default=0)
    raw = ""
    for index, (text, font) in enumerate(styled):
        script = _TAGS.get(font.vertAlign)
        if not script and not font.strike and (font.sz or size) < _SMALL * size:
            after = styled[index + 1][0] if index + 1 < len(styled) else ""
            is_coloured = _colour(font.color) != _colour(styled[index - 1][1].color)
            script = "sup" if is_coloured and is_badge(text.strip(), clean(raw[-80:]), after) else None
        raw += _marked(text, font, script)
    return re.sub("</s>( ?)<s>", r"\1", raw)
