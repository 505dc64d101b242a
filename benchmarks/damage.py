"""The kinds of damage that `mutations.py` does to a table, and the formats in which it saves the result."""

import csv
import html
import io
import random
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import openpyxl

from rollbook.read.figures import holds_figures
from rollbook.read.markup import clean

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from pdf_maker import PAGE_BREAK, make_pdf, table_from_blanks

Rows = list[list[str]]
Block = str | Rows
BLANK = " "
"""A cell that damage has left empty. In a PDF it is drawn as one, where the catalog's own empty cells are merged."""


@dataclass
class Damaged:
    blocks: list[Block]
    """In place of the table."""
    gone: list[str] = field(default_factory=list)
    """The texts that it no longer prints. No reader can publish those, or know of them."""


Damage = Callable[[Rows, int, random.Random], Damaged]
"""Takes a copy of the table, and the row to damage."""


def header_height(rows: Rows) -> int:
    return next((n for n, row in enumerate(rows) if holds_figures(map(clean, row))), len(rows))


def _filled(row: list[str], chance: random.Random) -> int:
    return chance.choice([n for n, text in enumerate(row) if text])


def empty_cell(rows: Rows, at: int, chance: random.Random) -> Damaged:
    column = _filled(rows[at], chance)
    gone, rows[at][column] = rows[at][column], BLANK
    return Damaged([rows], [gone])


def drop_cell(rows: Rows, at: int, chance: random.Random) -> Damaged:
    return Damaged([rows], [rows[at].pop(_filled(rows[at], chance))])


def split_cell(rows: Rows, at: int, chance: random.Random) -> Damaged:
    column = _filled(rows[at], chance)
    text = rows[at][column]
    cut = chance.randrange(1, len(text)) if len(text) > 1 else 1
    rows[at][column : column + 1] = text[:cut].strip(), text[cut:].strip()
    return Damaged([rows])


def swap_cells(rows: Rows, at: int, chance: random.Random) -> Damaged:
    row = rows[at]
    column = max(_filled(row, chance), 1)
    row[column - 1 : column + 1] = reversed(row[column - 1 : column + 1])
    return Damaged([rows])


def shift_cells(rows: Rows, at: int, chance: random.Random) -> Damaged:
    rows[at].insert(_filled(rows[at], chance), BLANK)
    return Damaged([rows])


def duplicate_cell(rows: Rows, at: int, chance: random.Random) -> Damaged:
    column = _filled(rows[at], chance)
    rows[at].insert(column, rows[at][column])
    return Damaged([rows])


def drop_row(rows: Rows, at: int, chance: random.Random) -> Damaged:
    return Damaged([rows], rows.pop(at))


def split_row(rows: Rows, at: int, chance: random.Random) -> Damaged:
    row = rows[at]
    cut = max(_filled(row, chance), 1)
    rows[at : at + 1] = row[:cut] + [BLANK] * len(row[cut:]), [BLANK] * cut + row[cut:]
    return Damaged([[row for row in rows if "".join(row).strip()]])


def swap_rows(rows: Rows, at: int, chance: random.Random) -> Damaged:
    other = at + 1 if at + 1 < len(rows) else at - 1
    rows[at], rows[other] = rows[other], rows[at]
    return Damaged([rows])


def duplicate_row(rows: Rows, at: int, chance: random.Random) -> Damaged:
    rows.insert(at, rows[at])
    return Damaged([rows])


def break_page(rows: Rows, at: int, chance: random.Random) -> Damaged:
    """With a page number between the halves, and the header again or not."""
    again = rows[: header_height(rows)] * chance.randrange(2)
    return Damaged([block for block in (rows[:at], "17", PAGE_BREAK, again + rows[at:]) if block])


DAMAGES: tuple[Damage, ...] = (
    *(empty_cell, drop_cell, split_cell, swap_cells, shift_cells, duplicate_cell),
    *(drop_row, split_row, swap_rows, duplicate_row, break_page),
)


def _lines(blocks: list[Block]) -> Rows:
    """An empty row follows each table."""
    rows = (row for block in blocks for row in ([[block]] if isinstance(block, str) else [*block, []]))
    return [[text.strip() for text in row] for row in rows]


def as_text(blocks: list[Block]) -> bytes:
    return "".join("\t".join(row) + "\n" for row in _lines(blocks)).encode()


def as_csv(blocks: list[Block]) -> bytes:
    csv.writer(output := io.StringIO()).writerows(_lines(blocks))
    return output.getvalue().encode("utf-8-sig")


def as_markdown(blocks: list[Block]) -> bytes:
    def piped(rows: Rows) -> str:
        return "\n".join(f"| {' | '.join(row)} |" for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]))

    return "".join(f"{block.strip() if isinstance(block, str) else piped(block)}\n\n" for block in blocks).encode()


def as_html(blocks: list[Block]) -> bytes:
    def tagged(rows: Rows) -> str:
        cells = ("".join(f"<td>{html.escape(clean(text))}</td>" for text in row) for row in rows)
        return "<table>\n" + "".join(f"<tr>{row}</tr>\n" for row in cells) + "</table>"

    body = (f"<p>{html.escape(clean(block))}</p>" if isinstance(block, str) else tagged(block) for block in blocks)
    return ('<!DOCTYPE html><meta charset="utf-8">\n' + "\n".join(body)).encode()


def as_workbook(blocks: list[Block]) -> bytes:
    book = openpyxl.Workbook()
    for row in _lines(blocks):
        book.active.append([clean(text) or None for text in row])
    book.save(output := io.BytesIO())
    return output.getvalue()


def as_pdf(blocks: list[Block]) -> bytes:
    def padded(rows: Rows) -> Rows:
        return [row + [BLANK] * (max(map(len, rows)) - len(row)) for row in rows]

    return make_pdf(*(block if isinstance(block, str) else table_from_blanks(padded(block)) for block in blocks))


FORMATS = {"txt": as_text, "csv": as_csv, "md": as_markdown, "html": as_html, "xlsx": as_workbook, "pdf": as_pdf}
