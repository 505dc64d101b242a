"""Find tables in text whose cells are parted by spaces, as it is copied or dumped from a PDF."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from rollbook.model.content import Cell, Grid, Line
from rollbook.read.figures import (
    has_digit,
    is_line_of_codes,
    is_line_of_figures,
    is_number,
    is_number_or_dash,
    is_sentence,
    is_unit_note,
    parts_pages,
)
from rollbook.read.formats.text.aligned import aligned_grid, pieces_of, wide_classes
from rollbook.read.markup import clean

HEADER_LINES = 60
"""A converter may give each word of a header a line of its own."""
_PARTS = 8
"""The most lines that the pieces of rows take up between two whole rows."""
_GAP = re.compile(r"\S(?:\s{2,}|[\t\u3000])(?=\S)")
_RULE = re.compile(r"[-=_─━+| ]*(?:[-=_─━]{3})[-=_─━+| ]*|(?:```|~~~)\w*")
_INDENT = "    "
_PAGE_BREAK = "---"
_CAPTION = re.compile(r"(?:Table|TABLE|Tab\.|Fig\.?|Figure|[表图圖図]) ?\d")
_NOTE = re.compile(r"(?:Notes?|NOTES?|Remarks?)\b|[注註※]|[备備][注註考]")


def read_spaced(lines: Sequence[Line]) -> Iterator[Line | Grid]:
    """The lines again, with tables in place of those that form one. Blank lines, which are given too, are dropped."""
    lines = [line for n, line in enumerate(lines) if not _RULE.fullmatch(line.text) or _is_page_break(lines, n)]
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
        yield grid or _ragged_grid(header, body)
        done = end
    yield from (line for line in lines[done:] if line.text)


def _is_page_break(lines: Sequence[Line], index: int) -> bool:
    """Converters to Markdown part pages by three hyphens with no text above or below them."""
    return lines[index].text == _PAGE_BREAK and sum(bool(ln.text) for ln in lines[max(index - 1, 0) : index + 2]) == 1


def _is_row(line: Line) -> bool:
    """Wide gaps are evidence of a table, so with them fewer figures will do. `1 250 000` is one figure."""
    words = line.text.split()
    if is_number(line.text) and any(word.startswith("0") or len(words[0]) == 1 for word in words):
        return False
    if parts_pages(line.text):
        return False
    if is_line_of_figures(words):
        return True
    if "=" in line.text or is_sentence(line.text):
        return False
    if not _GAP.search(line.raw):
        return is_line_of_codes(words)
    cells = [clean(cell) for cell in re.split(r"\s{2,}|[\t\u3000]", line.raw.strip())]
    figures = sum(map(is_number_or_dash, cells))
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
        last = lines[max(index - 2, start) : index + 1]
        parts = [_is_row_part(line, last) and not line.text.isdigit() for line in between[:_PARTS]]
        yield start, index + 1 + [*parts, False].index(False)
        start = None


def _is_row_part(line: Line, rows: Sequence[Line]) -> bool:
    """Whether a short line looks like a piece of the rows beside it: a merged value, or another name for the row."""
    words = line.text.split()
    if not has_digit(line.text) or _is_prose(line):
        return False
    beside = [word for row in rows for word in row.text.split()]
    shapes = set(map(_shape, beside))
    shaped = [is_number_or_dash(word) or _shape(word) in shapes for word in words]
    alike = sum(like or (word.isupper() and word.isalpha()) for word, like in zip(words, shaped, strict=True))
    starts_alike = any(word[:2] == words[0][:2] for word in beside)
    return (starts_alike and 2 * alike >= len(words) - 1) or all(shaped)


def _shape(word: str) -> str:
    return re.sub(r"[\d.]+", "0", word)


def _is_prose(line: Line) -> bool:
    text = line.text
    marked = line.raw.startswith("#") or parts_pages(text)
    abbreviated = text.isascii() and len(text.split()) <= 3 and text.endswith(".") and len(text.split()[-1]) <= 5
    return marked or (is_sentence(text) and not abbreviated) or bool(_CAPTION.match(text) or _NOTE.match(text))


def _bridges(between: Sequence[Line], rows: Sequence[Line]) -> bool:
    """Whether what stands between two rows belongs to the table: pieces of rows, and at most one short label."""
    filled = [line for line in between if line.text]
    if len(filled) > _PARTS or len(between) - len(filled) > len(filled) + 2 or any(map(_is_prose, filled)):
        return False
    others = [line.text.split() for line in filled if not _is_row_part(line, rows)]
    labels = [words for words in others if 2 * sum(has_digit(w) or is_number_or_dash(w) for w in words) < len(words)]
    return len(labels) <= 1 and len(others) <= 3 and all(len(label) <= 2 for label in labels)


def _header_start(lines: Sequence[Line], start: int, floor: int) -> int:
    top, count, worded = start, 0, 0
    for index in range(start - 1, floor - 1, -1):
        line = lines[index]
        if not line.text:
            continue
        blanks = top - index - 1
        # A dump leaves blank lines inside a table too, but then the line above them is plainly a row of headings.
        is_heading_row = len(_GAP.findall(line.raw)) >= 2 or (top == start and len(line.text.split()) >= 3)
        is_heading_row |= line.raw.startswith(_INDENT) and bool(_GAP.search(lines[start].raw))
        # A lone figure is a merged cell of the first row, or a subscript. Further up it ends another table.
        if worded > 1 and len(line.text) > 1 and line.text[0].isdigit() and is_number(line.text):
            break
        if worded > 1 and is_unit_note(line.text) and not line.raw.startswith(_INDENT):
            break
        if count == HEADER_LINES or blanks > (2 if is_heading_row else 0) or not _is_heading(line):
            break
        top, count = index, count + 1
        worded += not _is_row_part(line, lines[start : start + 3])
    return top


def _is_heading(line: Line) -> bool:
    text = line.text
    if len(text) > 500:
        return False
    # A statement with a long number in it may matter to the reader of the lines.
    if _is_prose(line) or (re.search(r"[^\W\dA-Z].*(?<![\w-])\d{2,3}[, ]?000(?!\d)", text) and len(text.split()) > 2):
        return False
    little_words = re.findall(r"\b(?:the|is|are|be|that|this|which|was|it|you|we)\b", text.lower())
    return len(set(little_words)) < 2 and all(len(word) <= 30 for word in text.split())


def _stands_alone(row: Line, header: Sequence[Line]) -> bool:
    """A single row of figures is a table only under headings. Otherwise it is the scale of a chart, or an address."""
    words = row.text.split()
    headings = sum(len(line.text.split()) for line in header)
    symbols = any(sum(len(word) <= 3 for word in line.text.split()) >= 3 for line in header)
    return (
        sum(map(is_number_or_dash, words)) >= 3
        and (symbols or bool(_GAP.search(row.raw)))
        and 2 * headings >= len(words)
    )


def _ragged_grid(header: Sequence[Line], body: Sequence[Line]) -> Grid:
    """The cells are what tabs or wide gaps part, or the words where most rows have neither."""
    lines = [*header, *body]
    rows = [line for line in body if _is_row(line)]
    parted = 2 * sum(len(_GAP.findall(line.raw)) > 1 or len(line.text.split()) < 4 for line in rows) > len(rows)
    tabbed = any("\t" in line.raw.strip() for line in lines)
    wide = wide_classes(header, body) if parted and not tabbed else ()
    cells = []
    for row, line in enumerate(lines):
        pieces = [(piece.text, piece.raw, piece.start) for piece in pieces_of(line.raw, wide)]
        # Markup may span spaces, and then no part of the line is a piece as printed.
        if " ".join(text for text, _, _ in pieces) != line.text:
            pieces = [(line.text, line.raw.strip(), pieces[0][2] if pieces else 0)]
        for column, (text, raw, start) in enumerate(pieces if parted else _words(pieces)):
            cells.append(Cell(row, column, text, raw, line=line.line, offset=None if tabbed and parted else start))
    return Grid(tuple(cells), "ragged")


def _words(pieces: Sequence[tuple[str, str, int]]) -> Iterator[tuple[str, str, int]]:
    for text, raw, start in pieces:
        printed = raw.split()
        raws = printed if [clean(word) for word in printed] == text.split() else text.split()
        yield from ((m[0], own, start + m.start()) for m, own in zip(re.finditer(r"\S+", text), raws, strict=True))
