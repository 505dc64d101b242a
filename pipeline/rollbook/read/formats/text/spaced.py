"""Find tables in text whose cells are parted by spaces, as it is copied or dumped from a PDF."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from rollbook.model.content import Cell, Grid, Line
from rollbook.read.figures import (
    has_digit,
    is_figure,
    is_line_of_codes,
    is_line_of_figures,
    is_number,
    is_sentence,
    is_unit_note,
)
from rollbook.read.formats.text.aligned import aligned_grid
from rollbook.read.markup import clean

HEADER_LINES = 25
_PARTS = 8
"""The most lines that the pieces of rows take up between two whole rows."""
_GAP = re.compile(r"\S(?:\s{2,}|[\t\u3000])(?=\S)")
_RULE = re.compile(r"[-=_─━+| ]*(?:[-=_─━]{3})[-=_─━+| ]*|(?:```|~~~)\w*")
_CAPTION = re.compile(r"(?:Table|TABLE|Tab\.|Fig\.?|Figure|[表图圖図]) ?\d")
_NOTE = re.compile(r"(?:Notes?|NOTES?|Remarks?)\b|[注註※]|[备備][注註考]")


def read_spaced(lines: Sequence[Line]) -> Iterator[Line | Grid]:
    """The lines again, with tables in place of those that form one. Blank lines, which are given too, are dropped."""
    lines = [line for line in lines if not _RULE.fullmatch(line.text)]
    done = 0
    for start, end in _bodies(lines):
        top = _header_start(lines, start, done)
        notes = [line for line in lines[top:start] if is_unit_note(line.text) and len(line.text.split()) <= 3]
        header = [line for line in lines[top:start] if line.text and line not in notes]
        body = [line for line in lines[start:end] if line.text]
        if len(body) == 1 and not _stands_alone(body[0], header):
            continue
        # A value between two rows is merged over rows above and below it, which empty slots cannot say.
        whole_rows = all(map(_is_row, body)) and not (header and _is_row_part(header[-1], body[:1]))
        titles, grid = aligned_grid(header, body) if whole_rows else (0, None)
        if grid is None and len(body) < 3 and not any(is_line_of_figures(line.text.split()) for line in body):
            continue
        yield from (line for line in lines[done:top] if line.text)
        yield from (line for line in lines[top:start] if line in notes or line in header[:titles])
        yield grid or _ragged_grid([*header, *body])
        done = end
    yield from (line for line in lines[done:] if line.text)


def _is_row(line: Line) -> bool:
    """Wide gaps are evidence of a table, so with them fewer figures will do."""
    words = line.text.split()
    if is_line_of_figures(words):
        return True
    if "=" in line.text or is_sentence(line.text):
        return False
    if not _GAP.search(line.raw):
        return is_line_of_codes(words)
    cells = [clean(cell) for cell in re.split(r"\s{2,}|[\t\u3000]", line.raw.strip())]
    figures = sum(map(is_figure, cells))
    return any(map(is_number, cells)) and 3 * figures >= len(cells) and 2 * sum(map(has_digit, words)) >= len(words)


def _bodies(lines: Sequence[Line]) -> Iterator[tuple[int, int]]:
    """Where each run of rows starts and ends."""
    rows = [index for index, line in enumerate(lines) if line.text and _is_row(line)]
    start = None
    for index, following in pairwise([*rows, len(lines)]):
        start = index if start is None else start
        between = lines[index + 1 : following]
        if following < len(lines) and _bridges(between, [lines[index], lines[following]]):
            continue
        # A number alone under the last row is more often a page number than a merged value.
        parts = [_is_row_part(line, [lines[index]]) and not line.text.isdigit() for line in between[:_PARTS]]
        yield start, index + 1 + [*parts, False].index(False)
        start = None


def _is_row_part(line: Line, rows: Sequence[Line]) -> bool:
    """Whether a short line looks like a piece of the rows beside it: a merged value, or another name for the row."""
    words = line.text.split()
    if not has_digit(line.text) or _is_prose(line):
        return False
    shapes = {_shape(word) for row in rows for word in row.text.split()}
    alike = sum(is_figure(word) or _shape(word) in shapes or (word.isupper() and word.isalpha()) for word in words)
    starts_alike = any(word[:2] == words[0][:2] for row in rows for word in row.text.split())
    return (starts_alike and 2 * alike >= len(words) - 1) or all(is_figure(w) or _shape(w) in shapes for w in words)


def _shape(word: str) -> str:
    return re.sub(r"[\d.]+", "0", word)


def _is_prose(line: Line) -> bool:
    text = line.text
    return is_sentence(text) or bool(_CAPTION.match(text) or _NOTE.match(text)) or line.raw.startswith("#")


def _bridges(between: Sequence[Line], rows: Sequence[Line]) -> bool:
    """Whether what stands between two rows belongs to the table: pieces of rows, and at most one short label."""
    filled = [line for line in between if line.text]
    if len(filled) > _PARTS or len(between) - len(filled) > len(filled) + 2 or any(map(_is_prose, filled)):
        return False
    others = [line.text.split() for line in filled if not _is_row_part(line, rows)]
    labels = [words for words in others if 2 * sum(has_digit(word) or is_figure(word) for word in words) < len(words)]
    return len(labels) <= 1 and len(others) <= 3 and all(len(label) <= 2 for label in labels)


def _header_start(lines: Sequence[Line], start: int, floor: int) -> int:
    top, count = start, 0
    for index in range(start - 1, floor - 1, -1):
        line = lines[index]
        if not line.text:
            continue
        blanks = top - index - 1
        # A dump leaves blank lines inside a table too, but then the line above them is plainly a row of headings.
        is_heading_row = len(_GAP.findall(line.raw)) >= 2 or (top == start and len(line.text.split()) >= 3)
        if count == HEADER_LINES or blanks > (2 if is_heading_row else 0) or not _is_heading(line):
            break
        top, count = index, count + 1
    return top


def _is_heading(line: Line) -> bool:
    text = line.text
    if len(text) > 500:
        return False
    # A statement with a long number in it may matter to the reader of the lines.
    if _is_prose(line) or (re.search(r"[^\W\dA-Z].*(?<![\w-])\d{2,3}[, ]?000(?!\d)", text) and len(text.split()) > 2):
        return False
    little_words = re.findall(r"\b(?:the|is|are|be|that|this|which|was|it|you|we)\b", text.lower())
    return len(little_words) < 2 and all(len(word) <= 30 for word in text.split())


def _stands_alone(row: Line, header: Sequence[Line]) -> bool:
    """A single row of figures is a table only under headings. Otherwise it is the scale of a chart, or an address."""
    words = row.text.split()
    headings = sum(len(line.text.split()) for line in header)
    symbols = any(sum(len(word) <= 3 for word in line.text.split()) >= 3 for line in header)
    return sum(map(is_figure, words)) >= 3 and (symbols or bool(_GAP.search(row.raw))) and 2 * headings >= len(words)


def _ragged_grid(lines: Sequence[Line]) -> Grid:
    cells = []
    for row, line in enumerate(lines):
        words, printed = line.text.split(), line.raw.split()
        # Markup may span spaces, and then no piece of the line is the word as printed.
        raws = printed if [clean(word) for word in printed] == words else words
        starts = [match.start() for match in re.finditer(r"\S+", line.raw)] if len(printed) == len(words) else []
        for column, word in enumerate(words):
            before = line.raw[: starts[column]] if starts else ""
            offset = (
                len(before) + sum(unicodedata.east_asian_width(char) in "WF" for char in before) if starts else None
            )
            cells.append(Cell(row, column, word, raws[column], line=line.line, offset=offset))
    return Grid(tuple(cells), "ragged")
