"""Text files of every kind: find the tables of each notation and keep the rest as lines."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rollbook.model.content import Content, Grid, Line
from rollbook.read import limits
from rollbook.read.figures import is_line_of_figures
from rollbook.read.formats.rows import Row, Rows, grid_of, line_of, part_rows
from rollbook.read.formats.text.delimited import csv_records, doubt_overlong, find_delimiter, records
from rollbook.read.formats.text.markdown import is_markdown, pipe_tables
from rollbook.read.formats.text.spaced import HEADER_LINES, read_spaced
from rollbook.read.formats.text.tabbed import has_broken_header, is_ragged, words_of
from rollbook.read.markup import clean

Blocks = list[Line | Grid]

_SEPARATOR_LINE = re.compile(r'"?sep=([,;|\t])"?[,;|\t]*', re.IGNORECASE)


def read_text(text: str, name: str, extension: str) -> Content:
    lines = _split(text, 1, name)
    markdown = is_markdown(lines)
    if declared := _SEPARATOR_LINE.fullmatch(lines[0].strip(" ")):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = None if markdown else find_delimiter(lines, extension)
    if delimiter:
        return Content("csv", _doubt_cut_row(list(_read_csv(lines, delimiter)), lines, delimiter))
    return Content("markdown" if markdown else "text", _doubt_cut_row(read_plain(text, 1, name), lines, "\t"))


def _split(text: str, first_line: int, name: str) -> list[str]:
    """Only line ends count: `splitlines` would also split at a form feed, and the numbers would be off."""
    limits.refuse_above(limits.CELLS, sum(map(text.count, "\n\t,;|")), "cells", name)
    lines = text.split("\n")
    for number, line in enumerate(lines, first_line):
        # A picture embedded in Markdown is one very long line.
        if len(line) > limits.LINE_CHARACTERS:
            lines[number - first_line] = line = re.sub(r"data:[\w/+.-]+;base64,[\w+/=]+", "", line)
            limits.refuse_above(limits.LINE_CHARACTERS, len(line), "characters in a line", f"{name} line {number}")
    return lines


def _read_csv(lines: Sequence[str], delimiter: str) -> Iterator[Line | Grid]:
    for part in part_rows([record.row() for record in csv_records(lines, delimiter)]):
        if isinstance(part, Row):
            yield line_of(part)
        elif len(part) == 1 and not part[0].has_figures and '"' not in (raw := lines[part[0].line - 1]):
            # A title with a comma in it.
            yield Line(clean(raw.strip(delimiter)), raw, part[0].line)
        else:
            yield grid_of(doubt_overlong(part) if delimiter == "," else part, "blanks")


def read_plain(text: str, first_line: int, name: str) -> Blocks:
    lines = _split(text, first_line, name)
    blocks: Blocks = []
    done = 0
    for indexes, grid in pipe_tables(lines, first_line):
        blocks += [*_read_tabbed(lines[done : indexes.start], first_line + done), grid]
        done = indexes.stop
    return [*blocks, *_read_tabbed(lines[done:], first_line + done)]


def _read_tabbed(lines: Sequence[str], first_line: int) -> Iterator[Line | Grid]:
    rows = [record.row() for record in records(lines, "\t", first_line)]
    positions = {row.line: index for index, row in enumerate(rows)}
    done = 0
    for table in _sound_tables(list(part_rows(rows))):
        start = positions[table[0].line]
        yield from read_spaced([_whole_line(row, lines[row.line - first_line]) for row in rows[done:start]])
        yield grid_of(table, "blanks")
        done = max(done, positions[table[-1].line] + 1)
    yield from read_spaced([_whole_line(row, lines[row.line - first_line]) for row in rows[done:]])


def _whole_line(row: Row, raw: str) -> Line:
    if not row.cells:
        return Line("", raw, row.line)
    line = line_of(row)
    return line if '"' in raw else replace(line, raw=raw.rstrip("\t"))


def _sound_tables(parts: list[Row | Rows]) -> list[Rows]:
    """The tabbed tables that are neither ragged nor a piece of the header of a ragged one."""
    loose = {part.line: part for part in parts if isinstance(part, Row)}
    sound = []
    ragged_from, headings = None, 0
    for index, part in reversed(list(enumerate(parts))):
        rows = [part] if isinstance(part, Row) else part
        has_figures = any((row.has_figures and len(row.cells) > 1) or is_line_of_figures(words_of(row)) for row in rows)
        if ragged_from == rows[-1].line + 1 and headings < HEADER_LINES and not has_figures:
            ragged_from, headings = rows[0].line, headings + len(rows)
        elif isinstance(part, Row):
            ragged_from, headings = part.line if is_line_of_figures(words_of(part)) else None, 0
        elif is_ragged(part, loose.get(rows[0].line - 1), loose.get(rows[-1].line + 1)) or has_broken_header(
            part, parts[max(index - HEADER_LINES, 0) : index]
        ):
            ragged_from, headings = rows[0].line, 0
        else:
            sound.append(part)
    return sound[::-1]


def _doubt_cut_row(blocks: Blocks, lines: Sequence[str], delimiter: str) -> tuple[Line | Grid, ...]:
    """A file that ends without a line end, in a row shorter than those above it, may have been cut off."""
    grid = blocks[-1] if blocks else None
    if not isinstance(grid, Grid) or grid.cells[-1].line != len(lines):
        return tuple(blocks)
    last = grid.cells[-1]
    empty_fields = len(lines[-1]) - len(lines[-1].rstrip(delimiter))
    above = max((cell.column for cell in grid.cells if last.row - 3 <= cell.row < last.row), default=0)
    open_quote = last.raw.startswith('"') and lines[-1].count('"') % 2 == 1
    if (last.column + empty_fields >= above and not open_quote) or lines[-1].rstrip().endswith(("|", "│")):
        return tuple(blocks)
    cut = replace(last, doubt="the file ends in the middle of this row, so the cell may be cut off")
    return (*blocks[:-1], replace(grid, cells=(*grid.cells[:-1], cut)))
