"""`rollbook.xlsx`: the main tables, and a sheet that describes their columns."""

from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import Frames

SHEETS = ("parts", "part_limits", "speed_limits", "mounting_holes", "conflicts", "findings", "documents")
ROWS_PER_SHEET = 1_048_575
"""Excel's limit, less the header. A longer table goes on in further sheets."""

_MAX_WIDTH = 70
_CREATED = datetime(2000, 1, 1)
"""In place of the time of writing, so that the same input gives the same file."""


def write_workbook(frames: Frames, path: Path) -> None:
    described = [(name, c.name, c.unit, c.description) for name in SHEETS for c in PUBLISHED[name].columns]
    tables = {name: frames[name] for name in SHEETS}
    tables["columns"] = pl.DataFrame(described, schema=["sheet", "column", "unit", "description"], orient="row")
    # Rows wait in files, not in memory. Those lie beside the workbook, so that they go when a failed build does.
    with TemporaryDirectory(dir=path.parent) as scratch:
        book = Workbook(path, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        book.set_properties({"title": "Crossed roller bearings", "created": _CREATED})
        header = book.add_format({"bold": True, "bg_color": "#E8ECF1", "bottom": 1})
        for name, frame in tables.items():
            for number, start in enumerate(range(0, max(frame.height, 1), ROWS_PER_SHEET), 1):
                sheet = book.add_worksheet(f"{name} ({number})" if start else name)
                sheet.write_row(0, 0, frame.columns, header)
                _fill(sheet, frame.slice(start, ROWS_PER_SHEET))
        try:
            book.close()
        except FileCreateError as error:
            raise OSError(f"{path} cannot be written: {error}") from error


def _fill(sheet: Worksheet, frame: pl.DataFrame) -> None:
    def write_text(row: int, column: int, text: str) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # xlsxwriter would take this for its own rich text, and copy it into the file as XML.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:])
        else:
            sheet.write_string(row, column, text)

    # A writer for each type: `write` would guess, and make a formula or a link of catalog text.
    writers = [
        write_text if dtype == pl.String else sheet.write_boolean if dtype == pl.Boolean else sheet.write_number
        for dtype in frame.dtypes
    ]
    longest = frame.head(1000).select(pl.all().cast(pl.String).str.len_chars().max().fill_null(0)).row(0)
    for column, name in enumerate(frame.columns):
        sheet.set_column(column, column, min(max(longest[column] + 2, len(name) + 4), _MAX_WIDTH))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)
    for row, values in enumerate(frame.iter_rows(), 1):
        for column, value in enumerate(values):
            if value is not None:
                writers[column](row, column, value)
