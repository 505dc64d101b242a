"""Columns from the positions of text on a fixed-width display. Any doubt gives no grid, and the table stays ragged."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from rollbook.model.content import Cell, Grid, Line
from rollbook.read.figures import holds_several_numbers, is_number_or_dash, is_unit_note
from rollbook.read.markup import clean

_PIECE = re.compile(r"\S+(?:[ \xa0\u2009\u202f]\S+)*")
_WIDE_CLASSES = (("W", "F"), (), ("W", "F", "A"))
"""The characters that take two columns: on a terminal, to a program that counts characters, on a CJK terminal."""

_CLEARLY_NEARER = 0.6
"""`pdftotext` counts characters, so another measure must bring headings this much nearer to their columns."""


@dataclass(frozen=True, slots=True)
class Piece:
    """Words that only single spaces part."""

    row: int
    start: int
    end: int
    text: str
    raw: str


_Extent = tuple[int, int]
_Placed = dict[int, Piece]
"""The pieces of a line by column."""


def aligned_grid(header: Sequence[Line], body: Sequence[Line]) -> tuple[int, Grid | None]:
    """How many lines at the top are titles, and the grid of the rest."""
    titles = _count_titles(header, body)
    lines = [*header[titles:], *body]
    depth = len(header) - titles
    if any("\t" in line.raw.strip() for line in lines):
        return 0, None
    measures = [[pieces_of(line.raw, wide, row) for row, line in enumerate(lines)] for wide in _WIDE_CLASSES]
    if not all(measures[0]) or any(holds_several_numbers(piece.text) for row in measures[0][depth:] for piece in row):
        return 0, None
    # The width that the writer gave to CJK characters is the one under which most edges meet.
    best = max(map(_alignment, measures))
    grids = {_grid(rows, depth, lines) for rows in measures if _alignment(rows) == best}
    grid = grids.pop() if len(grids) == 1 else None
    return (titles if grid else 0), grid


def wide_classes(header: Sequence[Line], body: Sequence[Line]) -> tuple[str, ...]:
    """The characters that the writer took for two columns wide: those that bring the headings nearest to columns."""
    longest = max(body, key=lambda line: len(line.text.split()))

    def astray(wide: tuple[str, ...]) -> int:
        middles = [piece.start + piece.end for piece in pieces_of(longest.raw, wide)]
        pieces = (piece for line in header for piece in pieces_of(line.raw, wide))
        return sum(min(abs(piece.start + piece.end - middle) for middle in middles) for piece in pieces)

    terminal, counted = _WIDE_CLASSES[:2]
    return terminal if astray(terminal) < _CLEARLY_NEARER * astray(counted) else counted


def _grid(rows: list[list[Piece]], depth: int, lines: Sequence[Line]) -> Grid | None:
    placed = _by_count(rows, rows[depth:]) or _by_position(rows[:depth], rows[depth:]) or []
    cells = tuple(
        Cell(row, column, piece.text, piece.raw, line=lines[piece.row].line)
        for row, pieces in enumerate(filter(None, placed))
        for column, piece in sorted(pieces.items())
    )
    return Grid(cells, "blanks") if cells else None


def _alignment(rows: list[list[Piece]]) -> int:
    pieces = [piece for row in rows for piece in row]
    starts, ends = Counter(piece.start for piece in pieces), Counter(piece.end for piece in pieces)
    middles = Counter(piece.start + piece.end + slack for piece in pieces for slack in (-1, 0, 1))
    return sum(max(starts[piece.start], ends[piece.end], middles[piece.start + piece.end]) for piece in pieces)


def _count_titles(header: Sequence[Line], body: Sequence[Line]) -> int:
    """A title is one piece at the left margin. If all the lines are such, they are a header broken into lines."""
    margin = min((piece.end for line in body for piece in pieces_of(line.raw, ())[:1]), default=0)
    for index, line in enumerate(header):
        pieces = pieces_of(line.raw, ())
        is_note = bool(pieces) and len(pieces) <= 2 and is_unit_note(pieces[-1].text)
        if not is_note and (len(pieces) != 1 or pieces[0].start > margin or _leads_blank(header[index + 1 :], margin)):
            return index if index <= 3 else 0
    return 0


def _leads_blank(lines: Sequence[Line], margin: int) -> bool:
    """Whether no line has a heading for the first column, so that a lone piece above them must be it."""
    return bool(lines) and all(piece.start > margin for line in lines for piece in pieces_of(line.raw, ())[:1])


def pieces_of(raw: str, wide: tuple[str, ...], row: int = 0) -> list[Piece]:
    raw = raw.lstrip("\f").expandtabs()
    positions = [0]
    for character in raw:
        positions.append(positions[-1] + (2 if unicodedata.east_asian_width(character) in wide else 1))
    pieces = (Piece(row, positions[m.start()], positions[m.end()], clean(m[0]), m[0]) for m in _PIECE.finditer(raw))
    return [piece for piece in pieces if piece.text]


def _by_count(rows: list[list[Piece]], body: list[list[Piece]]) -> list[_Placed] | None:
    """Where every line has as many pieces, order decides, unless the positions show that rows skip other columns."""
    width = len(rows[0])
    if width < 2 or any(len(row) != width for row in rows):
        return None
    columns = _columns(body)
    placed = [_place(row, columns) for row in body]
    if len(columns) > width and all(placed):
        shared = sum(all(column in row for row in placed) for column in range(len(columns)))
        if 2 * shared >= width:
            return None
    return [dict(enumerate(row)) for row in rows]


def _by_position(header: list[list[Piece]], body: list[list[Piece]]) -> list[_Placed] | None:
    # Short values may miss each other in a wide column, and a column may be empty: headings close both gaps.
    for rows in (body, [*header[-1:], *body], [*header, *body]):
        columns = _columns(rows)
        placed = [_place(row, columns) for row in body]
        if len(columns) < 2 or any(2 * len(row) < min(len(columns), max(map(len, body))) for row in placed):
            continue
        top = _place_header(header, columns, placed)
        if top is not None and not _has_split_column(placed, top, len(columns)):
            return [*top, *placed]
    return None


def _columns(rows: list[list[Piece]]) -> list[_Extent]:
    columns: list[_Extent] = []
    for start, end in sorted((piece.start, piece.end) for row in rows for piece in row):
        if columns and start < columns[-1][1]:
            columns[-1] = (columns[-1][0], max(end, columns[-1][1]))
        else:
            columns.append((start, end))
    return columns


def _overlaps(piece: Piece, column: _Extent) -> bool:
    return piece.start < column[1] and column[0] < piece.end


def _place(row: list[Piece], columns: list[_Extent]) -> _Placed:
    """Empty unless each piece has one column, and has it to itself."""
    placed = {}
    for piece in row:
        hits = [index for index, column in enumerate(columns) if _overlaps(piece, column)]
        if len(hits) != 1 or hits[0] in placed:
            return {}
        placed[hits[0]] = piece
    return placed


def _has_split_column(body: list[_Placed], header: list[_Placed], width: int) -> bool:
    """Rows that drift sideways make two columns of one: they are never filled together and share one heading."""
    headed = {column for row in header for column in row}
    for left, right in pairwise(range(width)):
        figures = [any(n in row and is_number_or_dash(row[n].text) for row in body) for n in (left, right)]
        if all(figures) and not {left, right} <= headed and not any(left in row and right in row for row in body):
            return True
    return False


def _place_header(header: list[list[Piece]], columns: list[_Extent], body: list[_Placed]) -> list[_Placed] | None:
    """None where a heading is centred over a group of columns: nothing tells for certain where such a group starts."""
    flush = [_place_flush(row, columns, body) for row in header]
    placed = flush if all(flush) else [_place(row, columns) for row in header]
    below: set[int] = set()
    for row in reversed(placed):
        is_grouping = below & row.keys() and not below <= row.keys()
        if not row or (is_grouping and placed is not flush):
            return None
        below |= row.keys()
    filled = {column for row in body for column in row}
    # An empty column beside one without a heading means that the headings stand off their values.
    agreed = filled <= below or (placed is flush and len(filled) == len(columns))
    return placed if agreed else None


def _place_flush(row: list[Piece], columns: list[_Extent], body: list[_Placed]) -> _Placed:
    """Empty unless each heading starts just where all the values of a column start."""
    starts = {
        start: index
        for index, (start, _) in enumerate(columns)
        if all(cells[index].start == start for cells in body if index in cells)
    }
    return {starts[piece.start]: piece for piece in row} if all(piece.start in starts for piece in row) else {}
