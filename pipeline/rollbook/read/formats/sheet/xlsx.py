"""The sheets of an xlsx file.

openpyxl's public reader either makes an object for each slot of a merged or linked range, so that a few bytes cost
gigabytes, or leaves out what is merged and hidden. So only its tables and conversions are used.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.escape import unescape

from rollbook.read import limits
from rollbook.read.characters import is_symbol_font
from rollbook.read.formats.package import Package, is_on, setting
from rollbook.read.formats.sheet.cells import (
    A_DATE,
    AN_ERROR,
    NO_RESULT,
    THINNEST_COLUMN,
    THINNEST_ROW,
    Area,
    Sheet,
    Shown,
    shown_number,
    shown_text,
)  # fmt: skip
from rollbook.read.formats.sheet.numberformat import BUILT_IN
from rollbook.read.formats.sheet.overlays import add_overlays
from rollbook.read.looks import WHITE, Colour, Look, colour_of

_SCRIPTS: dict[str | None, str] = {"subscript": "sub", "superscript": "sup"}
_THEME = ("lt1", "dk1", "lt2", "dk2", *(f"accent{number}" for number in range(1, 7)))
_SYSTEM_COLOURS = ("", "FFFFFF")
"""They follow the 64 of the palette: that of text, which a program may choose, and that of the ground."""


def sheets_of(package: Package, path: str) -> Iterator[Sheet]:
    root, paths = package.xml(path), package.related(path, "/worksheet")
    book = _Book(package, path, setting(root, "workbookPr", "date1904") in ("1", "true"))
    for entry in root.iterfind("sheets/sheet"):
        if part := paths.get(entry.get("id", "")):
            sheet = Sheet(entry.get("name", ""), entry.get("state", "visible") == "visible")
            _fill(sheet, package, part, book)
            add_overlays(sheet, package, part)
            yield sheet


def _fill(sheet: Sheet, package: Package, path: str, book: "_Book") -> None:
    blending: dict[tuple[int, int], Element] = {}
    row = 0
    for root in package.elements(path):  # The root ends last.
        if root.tag != "row":
            continue
        row, column = int(float(root.get("r", row + 1))), 0
        for cell in root.iterfind("c"):
            place = _, column = coordinate_to_tuple(cell.get("r")) if cell.get("r") else (row, column + 1)
            if len(cell) and (shown := book.shown(cell)).raw:
                sheet.cells[place] = shown
                blending |= {place: cell} if shown.hidden else {}
        sheet.hidden_rows.update([row] if _is_hidden(root, "ht", THINNEST_ROW) else ())
        root.clear()
    tables = [package.xml(table) for table in package.related(path, "/table").values()]
    ranges = [area for rule in root.iterfind("conditionalFormatting") for area in rule.get("sqref", "").split()]
    for area in map(_area, [*(table.get("ref", "A1") for table in tables), *ranges][: limits.SHEET_AREAS]):
        sheet.cells |= {place: book.shown(blending.pop(place), False) for place in [*blending] if area.holds(*place)}
    sheet.merged = [_area(merge.attrib["ref"]) for merge in root.iterfind("mergeCells/mergeCell")]
    for columns in root.findall("cols/col")[: limits.COLUMNS]:
        if _is_hidden(columns, "width", THINNEST_COLUMN):
            first = max(int(columns.attrib["min"]), 1)
            sheet.hidden_columns.update(range(first, min(int(columns.get("max", first)), limits.SHEET_COLUMNS) + 1))
    filters = [found for part in (root, *tables) for found in part.findall("autoFilter") if found.findall("*/*")]
    # An advanced filter keeps its conditions elsewhere, and the sheet only says that one is on.
    if not filters and setting(root, "sheetPr", "filterMode") in ("1", "true"):
        sheet.hidden_rows.clear()
    for found in filters:
        sheet.hidden_rows -= set(_filtered_rows(found, sheet))


def _area(reference: str) -> Area:
    left, top, right, bottom = range_boundaries(reference)
    return Area(left or 1, top or 1, right or limits.SHEET_COLUMNS, bottom or limits.SHEET_ROWS)


def _is_hidden(element: Element, size: str, least: float) -> bool:
    return is_on(element.get("hidden")) or float(element.get(size, least)) < least


def _filtered_rows(found: Element, sheet: Sheet) -> Iterator[int]:
    """A row that passes every list of values was hidden by hand. Other conditions are taken to have hidden it."""
    area = _area(found.get("ref", "A1"))
    for condition in filter(len, found.iterfind("filterColumn")):
        column = area.left + int(condition.attrib["colId"])
        passing = {value.get("val") for value in condition.iter("filter")}
        rows = (row for row in sheet.hidden_rows if area.top < row <= area.bottom)
        yield from (row for row in rows if sheet.cells.get((row, column), Shown("")).raw not in passing)


class _Book:
    """What the sheets share: strings, styles and colours."""

    def __init__(self, package: Package, path: str, from_1904: bool) -> None:
        self._strings, self._from_1904 = package.part(path, "/sharedStrings").findall("si"), from_1904
        styles, theme = package.part(path, "/styles"), package.part(path, "/theme")
        self._theme = [setting(theme, f".//{n}/sysClr", "lastClr") or setting(theme, f".//{n}/*") for n in _THEME]
        self._theme[0] = self._theme[0] or "FFFFFF"
        own_palette = [colour.get("rgb", "") for colour in styles.iterfind("colors/indexedColors/*")]
        self._palette = [*[*own_palette, *COLOR_INDEX[len(own_palette) :]][:64], *_SYSTEM_COLOURS]
        formats = BUILT_IN | {int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in styles.iterfind("numFmts/*")}
        fonts = [self._look(font, Look()) for font in styles.iterfind("fonts//font")] or [Look()]
        grounds = [self._ground(fill) for fill in styles.iterfind("fills/fill")] or [WHITE]
        self._styles = [
            (
                replace(fonts[int(style.get("fontId", 0))], ground=grounds[int(style.get("fillId", 0))]),
                formats.get(int(style.get("numFmtId", 0))) or "General",
            )
            for style in styles.iterfind("cellXfs//xf")
        ] or [(Look(), "General")]

    def shown(self, cell: Element, plain_ground: bool = True) -> Shown:
        """`plain_ground` says that no table style or conditional format may have coloured the cell."""
        look, number_format = self._styles[int(cell.get("s") or 0)]
        look = look if plain_ground else replace(look, ground=None)
        kind, value = cell.get("t", "n"), cell.findtext("v") or ""
        text = self._strings[int(value)] if kind == "s" and value else cell.find("is")
        if text is not None:
            runs: Sequence[Element] = text.findall("r") or [text]
            looks = (look if (font := run.find("rPr")) is None else self._look(font, look) for run in runs)
            texts = (unescape(run.findtext("t") or "") for run in runs)
            return shown_text(list(zip(texts, looks, strict=True)), number_format)
        if not value:
            return Shown("#N/A", NO_RESULT) if kind != "str" and cell.find("f") is not None else Shown("")
        if kind == "n":
            return shown_number(float(value), look, number_format, self._from_1904)
        value = str(is_on(value)).upper() if kind == "b" else unescape(value)
        return shown_text([(value, look)], number_format, {"e": AN_ERROR, "d": A_DATE}.get(kind))

    def _look(self, font: Element, cell: Look) -> Look:
        return Look(
            size=float(setting(font, "sz") or 0) or cell.size,
            colour=self._colour(font.find("color")),
            ground=cell.ground,
            struck=is_on(setting(font, "strike")),
            symbol_font=is_symbol_font(setting(font, "rFont") or setting(font, "name") or ""),
            script=_SCRIPTS.get(setting(font, "vertAlign")),
        )

    def _ground(self, fill: Element) -> Colour | None:
        grounds = {"solid": self._colour(fill.find("*/fgColor")), "none": WHITE, "": WHITE, None: None}
        return grounds.get(setting(fill, "patternFill", "patternType"))

    def _colour(self, element: Element | None) -> Colour | None:
        if element is None:
            return None
        colours = self._theme if "theme" in element.attrib else self._palette
        index, tint = int(element.get("theme") or element.get("indexed") or -1), float(element.get("tint", 0))
        colour = colour_of((colours[index] if 0 <= index < len(colours) else element.get("rgb")) or "")
        return colour and (*(part + tint * (1 - part if tint > 0 else part) for part in colour[:3]), 1.0)
