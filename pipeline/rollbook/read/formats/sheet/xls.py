"""The sheets of an Excel 97-2003 file, by xlrd, which also tells how each cell looks."""

from collections.abc import Iterator
from io import StringIO
from itertools import chain, pairwise, repeat
from struct import unpack_from
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from rollbook.model.errors import UnreadableFile
from rollbook.read import limits
from rollbook.read.characters import is_symbol_font
from rollbook.read.formats.package import LOCKED
from rollbook.read.formats.sheet.cells import (
    AN_ERROR,
    COVERED,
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
_START, _FILTER_ON, _DRAWING, _OBJECT, _TEXT, _CONTINUED = 0x809, 0x9B, 0xEC, 0x5D, 0x1B6, 0x3C
_WORKSHEET, _COMMENT, _ANCHOR = b"\x10\0", b"\x19\0", b"\x10\xf0\x12\0\0\0"


def sheets_of(data: bytes, name: str) -> Iterator[Sheet]:
    file = CompDoc(data, logfile=StringIO())
    for entry in (entry for entry in file.dirlist if entry.name.lower() in ("workbook", "book")):
        sector = entry.first_SID if entry.tot_size < file.min_size_std_stream else -1
        for _ in file.SSAT:
            sector = file.SSAT[sector] if sector >= 0 else -1
        if sector >= 0:
            raise ValueError("its short sectors run in a circle, which xlrd would follow for ever")
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise UnreadableFile(f"{name}: the workbook {LOCKED}.") from None
        raise
    slots = 0
    for source, records in zip(book, _records_by_sheet(file.get_named_stream("Workbook") or b""), strict=False):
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
        _add_unparsed(sheet, records)
        yield sheet


def _records_by_sheet(stream: bytes) -> Iterator[list[tuple[int, bytes]]]:
    """Of each worksheet, those that xlrd passes over. Files before Excel 97 have another stream, and give none."""
    records: list[tuple[int, bytes]] | None = None
    position = 0
    while position + 4 <= len(stream):
        code, size = unpack_from("<HH", stream, position)
        body, position = stream[position + 4 : position + 4 + size], position + 4 + size
        if code == _START and body[2:4] == _WORKSHEET:
            yield from [records] if records is not None else ()
            records = []
        elif records is not None and code in (_FILTER_ON, _DRAWING, _OBJECT, _TEXT, _CONTINUED):
            records.append((code, body))
    yield from chain([records or []], repeat([]))


def _add_unparsed(sheet: Sheet, records: list[tuple[int, bytes]]) -> None:
    """Text boxes, and whether a filter hides the rows."""
    area, is_comment = Area(1, 1, 0, 0), False
    for (code, body), (_, following) in pairwise([*records, (0, b"")]):
        if code == _FILTER_ON:
            sheet.hidden_rows.clear()
        elif code in (_DRAWING, _CONTINUED) and _ANCHOR in body[:-18]:
            left, _, top, _, right, _, bottom = unpack_from("<7H", body, body.index(_ANCHOR) + len(_ANCHOR) + 2)
            area = Area(left + 1, top + 1, max(right, left + 1), max(bottom, top + 1))
        elif code == _OBJECT:
            is_comment = body[4:6] == _COMMENT
        elif code == _TEXT and not is_comment and any(body[10:12]):
            text = following[1:].decode("utf-16-le" if following[0] & 1 else "latin-1", "replace")
            sheet.notes += [(area.top, line) for line in text.split("\n")]
            sheet.covers.append((area, COVERED))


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
