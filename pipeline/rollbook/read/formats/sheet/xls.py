"""The sheets of an Excel 97-2003 file, by xlrd, which also tells how each cell looks."""

from collections.abc import Iterator
from io import StringIO
from itertools import pairwise
from typing import Any

import xlrd

from rollbook.model.errors import UnreadableFile
from rollbook.read import limits
from rollbook.read.characters import is_symbol_font
from rollbook.read.formats.package import LOCKED
from rollbook.read.formats.sheet.cells import (
    AN_ERROR,
    THINNEST_COLUMN,
    THINNEST_ROW,
    Area,
    Sheet,
    Shown,
    shown_number,
    shown_text,
)  # fmt: skip
from rollbook.read.formats.sheet.numberformat import BUILT_IN
from rollbook.read.looks import WHITE, Colour, Look

_PER_POINT = 20
_THINNEST_ROW, _THINNEST_COLUMN = THINNEST_ROW * _PER_POINT, THINNEST_COLUMN * 256


def sheets_of(data: bytes, name: str) -> Iterator[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise UnreadableFile(f"{name}: the workbook {LOCKED}.") from None
        raise
    slots = 0
    for source in book:
        slots += sum(map(source.row_len, range(source.nrows)))
        limits.refuse_above(limits.CELLS, slots, "cells", name)
        sheet = Sheet(source.name, not source.visibility)
        for row in range(source.nrows):
            for column, kind in enumerate(source.row_types(row)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    sheet.cells[row + 1, column + 1] = _shown(book, source, row, column)
        sheet.merged = [Area(left + 1, top + 1, right, bottom) for top, bottom, left, right in source.merged_cells]
        rows, columns = source.rowinfo_map.items(), source.colinfo_map.items()
        sheet.hidden_rows = {n + 1 for n, row in rows if row.hidden or 0 < row.height < _THINNEST_ROW}
        sheet.hidden_columns = {n + 1 for n, column in columns if column.hidden or column.width < _THINNEST_COLUMN}
        yield sheet


def _shown(book: Any, source: Any, row: int, column: int) -> Shown:
    cell = source.cell(row, column)
    style = book.xf_list[cell.xf_index]
    number_format = book.format_map[style.format_key].format_str or BUILT_IN.get(style.format_key, "General")
    fill = style.background
    ground = {0: WHITE, 1: _colour(book, fill.pattern_colour_index)}.get(fill.fill_pattern)
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return shown_number(cell.value, _look(book, style.font_index, ground), number_format, bool(book.datemode))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Shown(xlrd.error_text_from_code.get(cell.value, "#N/A"), AN_ERROR)
    text = cell.value if cell.ctype == xlrd.XL_CELL_TEXT else str(bool(cell.value)).upper()
    starts = [(0, style.font_index), *source.rich_text_runlist_map.get((row, column), ()), (len(text), 0)]
    runs = [(text[start:end], _look(book, font, ground)) for (start, font), (end, _) in pairwise(starts) if start < end]
    return shown_text(runs, number_format)


def _look(book: Any, index: int, ground: Colour | None) -> Look:
    font = book.font_list[index]
    return Look(
        size=font.height / _PER_POINT,
        colour=_colour(book, font.colour_index),
        ground=ground,
        struck=bool(font.struck_out),
        symbol_font=is_symbol_font(font.name),
        script={1: "sup", 2: "sub"}.get(font.escapement),
    )


def _colour(book: Any, index: int) -> Colour | None:
    channels = book.colour_map.get(index)
    return (*(channel / 255 for channel in channels), 1.0) if channels else None
