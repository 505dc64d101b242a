"""`rollbook.xlsx`: each bearing on one row, the main tables, and a sheet that describes their columns.

xlsxwriter makes the workbook with its headers and filters. The rows are put into it as XML that polars writes: cell by
cell, the tolerances alone would take longer than all the rest of a publication.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import polars as pl
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.declare import Column
from rollbook.model.schema.frames import Frames, lazy

OVERVIEW = "bearings"
TABLES = (
    *("parts", "part_limits", "speed_limits", "mounting_holes", "conflicts", "findings", "documents"),
    *("part_tolerances", "tolerances"),
)
ROWS_PER_SHEET = 1_048_575
"""Excel's limit, less the header. A longer table goes on in further sheets."""

_SIDE_BY_SIDE = (
    *("part_id", "maker", "designation", "bore_mm", "outside_diameter_mm", "width_mm"),
    *("c_kn", "c0_kn", "ca_kn", "c0a_kn", "m0_knm", "fa0_kn", "max_speed_rpm", "speed_basis", "quality"),
    *("mass_kg", "series", "split_ring", "sealing", "has_mounting_holes", "in_latest_edition"),
)
_FOR_PROGRAMS = {
    "part_tolerances": ("part_tolerance_id", "tolerance_id"),
    "tolerances": ("lower_observation_id", "upper_observation_id", "table_id"),
}
"""Ids that would double the size of the two longest sheets."""

_MAX_WIDTH = 70
_MAX_CHARACTERS = 32_767
_ROWS_AT_ONCE = 50_000
_CREATED = datetime(2000, 1, 1)
"""In place of the time of writing, so that the same input gives the same file."""

_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"} | {
    chr(code): f"_x{code:04X}_" for code in (*range(9), *range(11, 32), 0xFFFE, 0xFFFF)
}


@dataclass(frozen=True)
class _Sheet:
    title: str
    rows: pl.DataFrame


def write_workbook(frames: Frames, path: Path) -> None:
    sheets = [
        _Sheet(f"{name} ({number})" if start else name, frame.slice(start, ROWS_PER_SHEET))
        for name, frame in _contents(frames).items()
        for number, start in enumerate(range(0, max(frame.height, 1), ROWS_PER_SHEET), 1)
    ]
    members = {f"xl/worksheets/sheet{number}.xml": sheet for number, sheet in enumerate(sheets, 1)}
    with (
        zipfile.ZipFile(_headers(sheets, frames["meta"]["publication"].item())) as headers,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, True, 1) as book,
    ):
        for name in headers.namelist():
            content = headers.read(name)
            with book.open(name, "w") as member:
                member.writelines(_filled(content, members[name].rows) if name in members else [content])


def _contents(frames: Frames) -> Frames:
    limits = frames["part_limits"].drop("quality")
    overview = frames["parts"].join(limits, on="part_id", how="left", maintain_order="left").select(_SIDE_BY_SIDE)
    tables = {OVERVIEW: overview} | {
        name: lazy(frames, name).drop(_FOR_PROGRAMS.get(name, ())).collect() for name in TABLES
    }
    described = [
        (sheet, name, (column := _declared(sheet)[name]).unit, column.description)
        for sheet, frame in tables.items()
        for name in frame.columns
    ]
    schema = dict.fromkeys(("sheet", "column", "unit", "description"), pl.String)
    return tables | {"columns": pl.DataFrame(described, schema, orient="row")}


def _declared(sheet: str) -> dict[str, Column]:
    names = ("part_limits", "parts") if sheet == OVERVIEW else (sheet,)
    return {column.name: column for name in names for column in PUBLISHED[name].columns}


def _headers(sheets: list[_Sheet], publication: int) -> io.BytesIO:
    """The workbook without its rows."""
    book = Workbook(buffer := io.BytesIO(), {"in_memory": True})
    book.set_properties({"title": f"Crossed roller bearings, publication {publication}", "created": _CREATED})
    header = book.add_format({"bold": True, "bg_color": "#E8ECF1", "bottom": 1})
    for sheet in sheets:
        page, rows = book.add_worksheet(sheet.title), sheet.rows
        page.write_row(0, 0, rows.columns, header)
        longest = rows.head(1000).select(pl.all().cast(pl.String).str.len_chars().max().fill_null(0)).row(0)
        for column, name in enumerate(rows.columns):
            page.set_column(column, column, min(max(longest[column] + 2, len(name) + 4), _MAX_WIDTH))
        page.freeze_panes(1, 1)
        page.autofilter(0, 0, rows.height, rows.width - 1)
    book.close()
    return buffer


def _filled(sheet: bytes, rows: pl.DataFrame) -> Iterator[bytes]:
    head, end, tail = sheet.partition(b"</sheetData>")
    extent = xl_range(0, 0, rows.height, rows.width - 1)
    yield re.sub(rb'<dimension ref="[^"]*"', f'<dimension ref="{extent}"'.encode(), head)
    for piece in rows.with_row_index("row", 2).iter_slices(_ROWS_AT_ONCE):
        cells = [markup for column in piece.drop("row") for markup in _cell(column)]
        row = pl.concat_str(pl.lit('<row r="'), "row", pl.lit('">'), *cells, pl.lit("</row>"), ignore_nulls=True)
        piece.select(row).write_csv(buffer := io.BytesIO(), include_header=False, quote_style="never")
        yield buffer.getvalue()
    yield end + tail


def _cell(column: pl.Series) -> list[pl.Expr]:
    """Its opening, content and close. The type is the column's, so no catalog text becomes a formula or a link."""
    value = pl.col(column.name)
    if column.dtype == pl.String:
        opening, close = '<c t="inlineStr"><is><t>', "</t></is></c>"
        if not column.str.contains(r"^\s|\s$|[&<>\x00-\x1f\x{FFFE}\x{FFFF}]|_x").any():
            content = value if (column.str.len_bytes() <= _MAX_CHARACTERS).all() else value.str.head(_MAX_CHARACTERS)
        else:
            opening = '<c t="inlineStr"><is><t xml:space="preserve">'
            literal = value.str.head(_MAX_CHARACTERS).str.replace_all(r"(_x[0-9A-Fa-f]{4}_)", "_x005F${1}")
            content = literal.str.replace_many(_ESCAPES)
    elif column.dtype == pl.Boolean:
        opening, content, close = '<c t="b"><v>', value.cast(pl.UInt8), "</v></c>"
    else:
        opening, content, close = "<c><v>", value, "</v></c>"
    if not column.has_nulls():
        return [pl.lit(opening), content, pl.lit(close)]
    is_there = value.is_not_null()
    return [
        pl.when(is_there).then(pl.lit(opening)).otherwise(pl.lit("<c/>")),
        content,
        pl.when(is_there).then(pl.lit(close)),
    ]
