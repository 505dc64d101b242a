"""A list that a person keeps, such as a duty cycle: one header and a row for each entry, saved in any way."""

import csv
import io
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Literal

from rollbook.model.content import Content, Grid
from rollbook.model.errors import RollbookError
from rollbook.read import read_document
from rollbook.read.formats.decoding import decode
from rollbook.read.formats.signatures import is_old_office, is_zip, refuse_other_formats
from rollbook.read.formats.text.delimited import records

Mark = Literal[".", ","]

_SEPARATORS = ("\t", ";", ",", "|", "，", "；")
_UNPARTED = "\x1f"
"""A separator that no text holds."""
_HINT = re.compile(r'"?sep=.\"?[;,\t]*', re.IGNORECASE)
"""The first line by which Excel is told the separator."""
HEADER_WITHIN = 40
"""Rows. A title and a few notes may stand above the header."""
_LARGEST_BYTES = 20_000_000
_GAPS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""1,500 and 1.500 are one and a half in some countries, and fifteen hundred in others."""


@dataclass(frozen=True)
class ListedRow:
    line: int
    cells: tuple[str, ...]
    """Trimmed. In a `Listing`, as many as the header has."""


@dataclass(frozen=True)
class Listing:
    separator: str
    header: ListedRow
    rows: tuple[ListedRow, ...]
    """Without blank rows, rules, comments and repeats of the header."""
    notes: tuple[ListedRow, ...] = ()
    """The rows above the header, and the comments."""


@dataclass(frozen=True)
class Sheet:
    """The filled rows of a workbook's sheet, or of a text as one separator parts it."""

    rows: tuple[ListedRow, ...]
    separator: str | None = None
    """None in a workbook."""
    number: int = 1
    has_hidden_cells: bool = False


def read_sheets(path: Path) -> list[Sheet]:
    """Each sheet of a workbook. For a text, one for each separator that it holds, and the last for its whole lines."""
    data = _read(path)
    if is_zip(data) or is_old_office(data):
        return _of_workbook(read_document(data, str(path)))
    refuse_other_formats(data, str(path))
    text = decode(data, str(path))
    separators = [separator for separator in _SEPARATORS if separator in text] + [_UNPARTED]
    return [Sheet(_filled(_parted(text, mark), mark), mark) for mark in separators]


def read_listing(path: Path, is_known: Callable[[str], object], wanted: str) -> Listing:
    """The header is the row with the most cells that `is_known` accepts. `wanted` names the columns in messages."""
    if is_zip(data := _read(path)) or is_old_office(data):
        raise RollbookError(f"{path}: this is a workbook. Save its sheet as CSV, and give that file.")
    trials = [
        (sum(bool(cell and is_known(cell)) for cell in row.cells), -row.line, sheet, row)
        for sheet in read_sheets(path)
        for row in sheet.rows[:HEADER_WITHIN]
    ]
    best = max(trials, key=lambda trial: (*trial[:2], len(trial[3].cells)), default=None)
    if not best or not best[0]:
        raise RollbookError(f"{path}: no line names the columns. Begin the file with a header: {wanted}.")
    _, _, sheet, header = best
    separator = sheet.separator or ""
    notes = tuple(row for row in sheet.rows if row is not header and (row.line < header.line or _is_comment(row)))
    rows = [row for row in sheet.rows if row.line > header.line and row.cells != header.cells and not _is_comment(row)]
    width = max(place + 1 for place, cell in enumerate(header.cells) if cell)
    for row in rows:
        if any(row.cells[len(header.cells) :]):
            hint = " A number with a decimal comma must stand in quotes." if separator == "," else ""
            raise RollbookError(
                f"{path} line {row.line}: the row has {len(row.cells)} cells, and the header {width}. "
                f"Give every column a heading.{hint}"
            )
    padding = ("",) * len(header.cells)
    body = (ListedRow(row.line, (row.cells + padding)[: len(padding)]) for row in rows)
    return Listing(separator, header, tuple(body), notes)


def _read(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(_LARGEST_BYTES + 1)
    if len(data) > _LARGEST_BYTES:
        raise RollbookError(f"{path}: the file is larger than {_LARGEST_BYTES // 10**6} MB. Give a shorter list.")
    return data


def _parted(text: str, separator: str) -> list[tuple[int, Sequence[str]]]:
    """Each row with its first line. Where the text is not valid CSV, a stray quote must not swallow the rows below."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t", strict=True)
    try:
        rows = [(reader.line_num, cells) for cells in reader]
    except csv.Error:
        return [(record.line, record.fields) for record in records(text.split("\n"), separator)]
    return [(end - "".join(cells).count("\n"), cells) for end, cells in rows]


def _of_workbook(content: Content) -> list[Sheet]:
    pages: dict[int, list[tuple[int, Sequence[str]]]] = defaultdict(list)
    for block in content.blocks:
        if not isinstance(block, Grid):
            pages[block.page or 1].append((block.line or 0, block.raw.split("\t")))
            continue
        width = block.width
        for _, row in groupby(block.cells, key=lambda cell: cell.row):
            cells = {cell.column: cell for cell in row}
            first = cells[min(cells)]
            texts = [cells[column].raw if column in cells else "" for column in range(width)]
            pages[first.page or 1].append((first.line or 0, texts))
    hidden = {aside.page for aside in content.set_aside}
    return [Sheet(_filled(rows, ""), None, page, page in hidden) for page, rows in pages.items()]


def _is_comment(row: ListedRow) -> bool:
    """A row with figures may begin with the sign too: as `#1`, or as a spreadsheet's `#DIV/0!`."""
    return row.cells[0].startswith("#") and not any(re.match(r"[+-]?\d", cell) for cell in row.cells[1:])


def _filled(rows: Iterable[tuple[int, Sequence[str]]], separator: str) -> tuple[ListedRow, ...]:
    trimmed = (ListedRow(line, tuple(cell.strip().strip("\u200b\ufeff") for cell in cells)) for line, cells in rows)
    return tuple(
        row for row in trimmed if "".join(row.cells).strip("-–—=:`") and not _HINT.fullmatch(separator.join(row.cells))
    )


def decimal_mark(numbers: Iterable[str], separator: str) -> Mark | None:
    """The mark that these numbers show. Where none tells, a point, unless the separator speaks of decimal commas."""
    texts = [_tidied(number) for number in numbers]
    shown = {mark for text in texts if not _EITHER_WAY.fullmatch(text) for mark in _marks(text)}
    if len(shown) == 1:
        return shown.pop()
    return "." if not shown and separator != ";" and not any("," in text for text in texts) else None


def read_number(text: str, mark: Mark | None) -> float:
    """`mark` is the file's `decimal_mark`. The ValueError says what is wrong with the text."""
    text = _tidied(text)
    if _EITHER_WAY.fullmatch(text) and not mark:
        whole, rest = re.split("[.,]", text)
        raise ValueError(f"may be {whole}{rest} or {whole}.{rest}. Write {whole}{rest}, or {text}0 for the fraction")
    own = mark if _EITHER_WAY.fullmatch(text) else next(iter(_marks(text)), ".")
    point, group = (r"\.", ",") if own == "." else (",", r"\.")
    if not re.fullmatch(rf"[+-]?(?=\D?\d)(\d*|[1-9]\d{{0,2}}({group}\d{{3}})+)({point}\d*)?([eE][+-]?\d\d?)?", text):
        raise ValueError("is no number. Write it in digits")
    return float(re.sub(group, "", text).replace(",", "."))


def _tidied(text: str) -> str:
    return _GAPS.sub("", unicodedata.normalize("NFKC", text).replace("−", "-").strip())


def _marks(text: str) -> Sequence[Mark]:
    """The decimal mark of one number: its last sign, or the other one where that sign repeats between thousands."""
    signs = re.findall("[.,]", text)
    if not signs:
        return ()
    return ("." if (signs[-1] == ".") == (signs.count(signs[-1]) == 1) else ",",)
