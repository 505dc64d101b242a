"""A small CSV that a person keeps, such as a duty cycle: one header and a row for each entry, saved in any way."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from rollbook.model.errors import RollbookError
from rollbook.read.formats.decoding import decode

Mark = Literal[".", ","]

_SEPARATORS = ("\t", ";", ",", "|", "，", "；")
_HINT = re.compile(r'"?sep=.\"?[;,\t]*', re.IGNORECASE)
"""The first line by which Excel is told the separator."""
_HEADER_WITHIN = 40
"""Lines. A title and a few notes may stand above the header."""
_LARGEST_BYTES = 20_000_000
_GAPS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""1,500 and 1.500 are one and a half in some countries, and fifteen hundred in others."""


@dataclass(frozen=True)
class ListedRow:
    line: int
    cells: tuple[str, ...]
    """Trimmed, and as many as the header has."""


@dataclass(frozen=True)
class Listing:
    separator: str
    header: ListedRow
    rows: tuple[ListedRow, ...]
    """Without blank rows, rules, comments and repeats of the header."""


def read_listing(path: Path, is_known: Callable[[str], object], wanted: str) -> Listing:
    """The header is the row with the most cells that `is_known` accepts. `wanted` names the columns in messages."""
    with path.open("rb") as file:
        data = file.read(_LARGEST_BYTES + 1)
    if len(data) > _LARGEST_BYTES:
        raise RollbookError(f"{path}: the file is larger than {_LARGEST_BYTES // 10**6} MB. Give a shorter list.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise RollbookError(f"{path}: this is a workbook. Save its sheet as CSV, and give that file.")
    text = decode(data, str(path))
    top = "\n".join(text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN])
    trials = [
        (sum(bool(cell and is_known(cell)) for cell in row.cells), -row.line, separator, row)
        for separator in _SEPARATORS
        for row in _rows(top, separator, path)
    ]
    best = max(trials, key=lambda trial: (*trial[:2], len(trial[3].cells)), default=None)
    if not best or not best[0]:
        raise RollbookError(f"{path}: no line names the columns. Begin the file with a header: {wanted}.")
    _, _, separator, header = best
    rows = [row for row in _rows(text, separator, path) if row.line > header.line and row.cells != header.cells]
    rows = [row for row in rows if not _is_comment(row)]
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
    return Listing(separator, header, tuple(body))


def _is_comment(row: ListedRow) -> bool:
    """A row with figures may begin with the sign too: as `#1`, or as a spreadsheet's `#DIV/0!`."""
    return row.cells[0].startswith("#") and not any(re.match(r"[+-]?\d", cell) for cell in row.cells[1:])


def _rows(text: str, separator: str, path: Path) -> list[ListedRow]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    rows, line = [], 1
    try:
        for cells in reader:
            trimmed = tuple(cell.strip().strip("\u200b\ufeff") for cell in cells)
            if "".join(trimmed).strip("-–—=:`") and not _HINT.fullmatch(separator.join(trimmed)):
                rows.append(ListedRow(line, trimmed))
            line = reader.line_num + 1
    except csv.Error as error:
        raise RollbookError(f"{path} line {line}: not valid CSV: {error}. Look for a quote left open.") from error
    return rows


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
