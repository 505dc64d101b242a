"""xlsx workbooks. A cell's page is its sheet and its line is its row."""

import datetime
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from io import BytesIO
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape

from rollbook.model.content import Cell, Content, Grid, Line, Notice
from rollbook.model.errors import UnreadableFile
from rollbook.read import limits
from rollbook.read.formats.rows import Row, grid_of, line_of, part_rows
from rollbook.read.formats.sheet.numberformat import displayed
from rollbook.read.markup import clean

_MERGED = re.compile(rb'mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>]")
_TAGS = {"subscript": "sub", "superscript": "sup"}


def read_workbook(data: bytes, name: str) -> Content:
    values, formulas = _open(data, name)
    blocks: list[Line | Grid] = []
    notices = []
    for page, sheet in enumerate(values.worksheets, 1):
        rows = list(_rows(sheet, formulas.worksheets[page - 1], page))
        if rows and sheet.sheet_state != "visible":
            message = f'{name}: sheet "{sheet.title}" is hidden and was not read. Unhide it to have it read.'
            notices.append(Notice("hidden_sheet", message, page))
            continue
        blocks += [line_of(p) if isinstance(p, Row) else grid_of(p, "spans") for p in part_rows(rows, padded=True)]
    return Content("xlsx", tuple(blocks), tuple(notices))


def _open(data: bytes, name: str) -> tuple[Any, Any]:
    """The workbook with the saved results of its formulas, and with the formulas themselves."""
    try:
        has_formulas = _survey(data, name)
        with warnings.catch_warnings():
            # openpyxl warns of the features that it would lose on saving.
            warnings.simplefilter("ignore")
            values = load_workbook(BytesIO(data), data_only=True, rich_text=True, keep_links=False)
            return values, load_workbook(BytesIO(data), keep_links=False) if has_formulas else values
    except UnreadableFile:
        raise
    except Exception as error:  # Damage surfaces as whatever the zip, XML or style code happens to raise.
        raise UnreadableFile(
            f"{name}: this workbook is damaged or locked ({type(error).__name__}). "
            "Open it in a spreadsheet program and save it again as .xlsx, without a password."
        ) from error


def _survey(data: bytes, name: str) -> bool:
    """Check the limits before anything is built, and tell whether there are formulas."""
    has_formulas, cells = False, 0
    with zipfile.ZipFile(BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".xml")]
        limits.refuse_above(limits.WORKBOOK_BYTES, sum(m.file_size for m in members), "bytes once unpacked", name)
        for member in members:
            if "worksheets/" in member.filename:
                xml = archive.read(member)
                has_formulas = has_formulas or _FORMULA.search(xml) is not None
                # openpyxl makes an object for each slot of a merged range.
                merged = (range_boundaries(reference.decode()) for reference in _MERGED.findall(xml))
                cells += xml.count(b"<c ") + sum((r - c + 1) * (b - t + 1) for c, t, r, b in merged)
                limits.refuse_above(limits.CELLS, cells, "cells", name)
    return has_formulas


def _rows(sheet: Any, formulas: Any, page: int) -> Iterator[Row]:
    spans = {(area.min_row, area.min_col): area.size for area in sheet.merged_cells.ranges}
    filled: dict[int, list[Cell]] = defaultdict(list)
    covered: set[int] = set()
    # `iter_rows` would create every cell up to the last one that was ever formatted, which may be the sheet's corner.
    for (line, column), source in sorted(sheet._cells.items()):
        raw, doubt = _printed(source, formulas._cells.get((line, column)))
        if text := clean(raw):
            size = spans.get((line, column), {"rows": 1, "columns": 1})
            filled[line].append(Cell(0, column - 1, text, raw, size["rows"], size["columns"], line, page, doubt=doubt))
            covered.update(range(line + 1, line + size["rows"]))
    width = max((cell.column + cell.column_span for cells in filled.values() for cell in cells), default=0)
    previous = min(filled, default=0)
    for line, cells in filled.items():
        empty = [number for number in range(previous + 1, line) if number not in covered]
        yield from (Row((), width, number) for number in empty[:2])
        yield Row(tuple(cells), width, line, under_merged=line in covered)
        previous = line


def _printed(cell: Any, formula: Any) -> tuple[str, str | None]:
    """A cell's text, and the reason to doubt it."""
    value = cell.value
    if value is None:
        if formula is not None and formula.data_type == "f" and cell.data_type not in ("s", "str"):
            return "#N/A", "the formula has no saved result; open the workbook and save it again"
        return "", None
    if cell.data_type == "e":
        return str(value), "the cell holds an error in place of a value"
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return str(value).removesuffix(" 00:00:00"), "the spreadsheet has turned this cell into a date or time"
    doubt = "the cell is struck out" if cell.font.strike else None
    if isinstance(value, CellRichText):
        if any(isinstance(run, TextBlock) and run.font.strike for run in value):
            doubt = "the cell holds text that is struck out"
        return "".join(map(_run_text, value)), doubt
    if isinstance(value, bool):
        return str(value).upper(), doubt
    if isinstance(value, int | float):
        text, coarse = displayed(value, cell.number_format or "General")
        return text, f"the cell holds {value:.15g} but shows {text}" if coarse else doubt
    return unescape(str(value)), doubt


def _run_text(run: Any) -> str:
    tag = _TAGS.get(run.font.vertAlign) if isinstance(run, TextBlock) else None
    text = unescape(str(run))
    return f"<{tag}>{text}</{tag}>" if tag else text
