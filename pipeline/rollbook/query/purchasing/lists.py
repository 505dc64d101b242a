"""A purchasing list as a file: which of its sheets, rows and columns hold the descriptions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.query.names import in_latin, packed
from rollbook.query.purchasing.lines import words
from rollbook.query.purchasing.matching import Match, Matcher
from rollbook.read.listing import HEADER_WITHIN, ListedRow, Sheet, read_sheets

_SAMPLE = 200
"""Cells of each column, spread over its length, are tried to find the descriptions."""
_WEIGHTS = {"matched": 4, "ambiguous": 4, "size": 1, "suggested": 2, "unknown": 0}
"""What a cell of each status says for its column."""
_LONGEST_HEADING = 30
"""Characters. A longer cell is a title or a description."""


@dataclass(frozen=True)
class PurchasingList:
    header: tuple[str, ...]
    """Made up where the file has none."""
    rows: tuple[ListedRow, ...]
    """Each as wide as the header."""
    column: int
    separator: str | None
    """None in a workbook."""
    notes: tuple[str, ...]
    """Where the descriptions were found, and what was left unread."""

    def matches(self, matcher: Matcher) -> list[Match]:
        """A maker's name in a cell of its own counts for the row. So do three capitals in a column of makers."""
        found, of_makers = [], [n for n, name in enumerate(self.header) if words("<maker>").fullmatch(name)]
        for row in self.rows:
            makers = {cell.upper() for cell in row.cells} & matcher.makers
            makers = makers or {row.cells[n] for n in of_makers if re.fullmatch("[A-Z]{3}", row.cells[n])}
            found.append(matcher.match(row.cells[self.column], makers.pop() if len(makers) == 1 else ""))
        return found


def read_list(path: Path, matcher: Matcher, column: str | None) -> PurchasingList:
    """`column` is a heading, or a position from 1. Without it, the column that names most parts is taken."""
    sheets = [sheet for sheet in read_sheets(path) if sheet.rows]
    if not sheets:
        raise RollbookError(f"{path}: the file is empty. Give a list with a description in each row.")
    if sheets[0].separator:
        sheets = [next((sheet for sheet in sheets if _is_parted(sheet, matcher, column)), sheets[-1])]
    trials = [trial for sheet in sheets for trial in _columns(sheet, matcher, column)]
    if not trials:
        header = _header(sheets[0], matcher, None)
        known = f"Its columns are {', '.join(filter(None, header.cells))}" if header else "It has no header"
        raise RollbookError(f'{path}: no column is headed "{column}". {known}. Give a heading, or a number from 1.')
    _, sheet, header, place = max(trials, key=lambda trial: trial[0])
    body = _body(sheet, header)
    width = max((n + 1 for row in (*body, header) if row for n, cell in enumerate(row.cells) if cell), default=0)
    width = max(width, place + 1)
    given = _padded(header.cells if header else (), width)
    names = tuple(name or f"column {n}" for n, name in enumerate(given, 1))
    notes = [
        f'The descriptions are under "{names[place]}"' + ("." if sheet.separator else f" on sheet {sheet.number}.")
    ]
    for score, other, _, n in trials:
        if score[0] and other is sheet and n != place:
            notes.append(f'"{names[n]}" names parts too; --column takes it instead.')
        elif score[0] and other is not sheet:
            notes.append(f"Sheet {other.number} names parts too, and was not read.")
    if sheet.has_hidden_cells:
        notes.append("Hidden or struck-out cells were not read.")
    # A row of one cell has no columns to go by.
    rows = (ListedRow(row.line, _padded(("",) * place * (len(row.cells) == 1) + row.cells, width)) for row in body)
    return PurchasingList(names, tuple(rows), place, sheet.separator, tuple(dict.fromkeys(notes)))


def _is_parted(sheet: Sheet, matcher: Matcher, column: str | None) -> bool:
    """Whether its separator parts columns, and does not only stand in some descriptions."""
    header = _header(sheet, matcher, column)
    rows = _body(sheet, header)
    if header and len(header.cells) > 1:
        return not rows or 2 * sum(len(row.cells) > 1 for row in rows) >= len(rows)
    return not header and len({len(row.cells) for row in rows}) == 1 and len(rows[0].cells) > 1


def _header(sheet: Sheet, matcher: Matcher, column: str | None) -> ListedRow | None:
    """Above the first part: the row with most headings that we know, or else the first full row without a figure."""
    above = []
    for row in sheet.rows[:HEADER_WITHIN]:
        if column and not column.isdigit() and packed(column) in map(packed, row.cells):
            return row
        if any(matcher.match(cell).status != "unknown" for cell in row.cells):
            break
        above.append(row)
    worded = [row for row in above if not any(cell[:1].isdigit() for cell in row.cells)]
    widest = max((sum(map(bool, row.cells)) for row in worded), default=0)
    full = [row for row in worded if 2 * sum(map(bool, row.cells)) > widest]
    best = max(full, key=lambda row: sum(map(_is_heading, row.cells)), default=None)
    return best if best and (widest > 1 or any(map(_is_heading, best.cells))) else None


def _is_heading(cell: str) -> bool:
    return len(cell) <= _LONGEST_HEADING and bool(words("<heading>").search(in_latin(cell)))


def _body(sheet: Sheet, header: ListedRow | None) -> list[ListedRow]:
    return [row for row in sheet.rows if not header or (row.line > header.line and row.cells != header.cells)]


def _columns(
    sheet: Sheet, matcher: Matcher, column: str | None
) -> Iterator[tuple[tuple[float, int], Sheet, ListedRow | None, int]]:
    """Each column that may be meant, with how much speaks for it: the parts that it names, then its length."""
    header = _header(sheet, matcher, column)
    rows, names = _body(sheet, header), header.cells if header else ()
    for place in range(max(len(row.cells) for row in sheet.rows)):
        if column and column != str(place + 1) and packed(column) not in map(packed, names[place : place + 1]):
            continue
        cells = [row.cells[place] for row in rows if place < len(row.cells) and row.cells[place]]
        step = len(cells) // _SAMPLE + 1
        found = map(matcher.match, cells[::step])
        # A column of our own part ids is the result of an earlier run, and yields to the descriptions beside it.
        score = step * sum(1 if each.text == each.part_id else _WEIGHTS[each.status] for each in found)
        yield (score, sum(map(len, cells))), sheet, header, place


def _padded(cells: Sequence[str], width: int) -> tuple[str, ...]:
    return (*cells, *[""] * width)[:width]
