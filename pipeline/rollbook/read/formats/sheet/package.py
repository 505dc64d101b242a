"""Open a workbook with openpyxl, and stream its sheets.

openpyxl's own sheets make an object for each slot of a merged or linked range, so a few bytes can cost gigabytes. Its
parser gives the cells that are written, and the ranges as ranges.
"""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from typing import Any, NamedTuple

from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from rollbook.read import limits

_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAME = re.compile(re.escape(_STRICT) + rb"(\w+)/")
_CELL_TAG = re.compile(rb"<(?:\w+:)?(?:c|si|row|mergeCell)[\s>/]")
_CHUNK = 1 << 20


class Written(NamedTuple):
    """A cell that holds something. A formula without a saved result has the `kind` "f"."""

    row: int
    column: int
    value: Any
    kind: str
    style: int


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    visible: bool
    path: str
    cells: list[Written]
    parsed: Any
    """openpyxl's parser, which has kept the sheet's merged ranges, filter, and sizes of rows and columns."""


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            _check_limits(archive, name)
            if any(_STRICT in archive.read(member) for member in archive.namelist() if member == "_rels/.rels"):
                data = _transitional(archive)
        self._reader = reader = ExcelReader(BytesIO(data), read_only=True, keep_links=False, rich_text=True)
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        reader.read_theme()
        apply_stylesheet(reader.archive, reader.wb)
        self.book = reader.wb

    def sheets(self) -> Iterator[Sheet]:
        book, reader = self.book, self._reader
        for sheet, link in reader.parser.find_sheets():
            if "chartsheet" not in link.Type:
                with reader.archive.open(link.target) as source:
                    dates = book.epoch, book._date_formats, book._timedelta_formats
                    parser = _Parser(source, reader.shared_strings, True, *dates, rich_text=True)
                    cells = [cell for _, row in parser.parse() for cell in row if cell]
                yield Sheet(sheet.name, sheet.state in ("visible", None), link.target, cells, parser)

    def related(self, path: str, kind: str) -> dict[str, str]:
        """The paths of the parts of a kind that a part refers to, by the ids under which it does."""
        files = self._reader.valid_files
        links = get_dependents(self._reader.archive, get_rels_path(path)) if get_rels_path(path) in files else ()
        return {link.Id: link.target for link in links if link.Type.endswith(f"/{kind}") and link.target in files}

    def read(self, path: str) -> bytes:
        return bytes(self._reader.archive.read(path))


class _Parser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Any) -> Written | None:
        cell = super().parse_cell(element)
        kind = cell["data_type"]
        if cell["value"] is None:
            if kind in ("s", "str") or element.find(FORMULA_TAG) is None:
                return None
            kind = "f"
        return Written(cell["row"], cell["column"], cell["value"], kind, cell["style_id"] or 0)


def _check_limits(archive: zipfile.ZipFile, name: str) -> None:
    """Before anything is built."""
    members = archive.infolist()
    limits.refuse_above(limits.WORKBOOK_BYTES, sum(member.file_size for member in members), "bytes once unpacked", name)
    cells = 0
    for member in members:
        if "worksheets/" in member.filename or "sharedStrings" in member.filename:
            with archive.open(member) as source:
                while chunk := source.read(_CHUNK):
                    cells += len(_CELL_TAG.findall(chunk))
                    limits.refuse_above(limits.CELLS, cells, "cells, rows and strings", name)


def _transitional(archive: zipfile.ZipFile) -> bytes:
    """Strict Open XML differs in its namespaces, and openpyxl knows only the others."""
    file = BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for member in dict.fromkeys(archive.namelist()):
            part = archive.read(member)
            if member.endswith((".xml", ".rels")):
                part = _STRICT_NAME.sub(rb"http://schemas.openxmlformats.org/\1/2006/", part)
            copy.writestr(member, part)
    return file.getvalue()
