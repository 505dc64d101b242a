"""What a file holds and a person does not read in it: hidden text, struck text and glyphs without a character.

A format says what it hides or strikes, and `looks` which text shows. Here all formats get the same treatment.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from functools import partial
from operator import itemgetter

from rollbook.model.content import Aside, Cell, Content, Grid, Line, Notice
from rollbook.model.page import UNMAPPED
from rollbook.read.figures import has_digit, is_number
from rollbook.read.markup import is_name, is_struck

Place = tuple[int, int]
"""Row and column."""

HIDDEN, HIDDEN_COLUMN, COMMENT, SOURCE_CODE = "hidden", "hidden column", "comment", "source code"
STRUCK, STRUCK_COLUMN, GLYPH_NUMBERS = "struck out", "struck column", "glyph numbers"
ANNOTATION = "annotation"

_SHOW = "If that is in force, save a copy of the file that shows it."
_NOTICES = {
    HIDDEN: ("hidden_text", "row", "that the file does not show", _SHOW),
    HIDDEN_COLUMN: ("hidden_text", "column", "that the file does not show", _SHOW),
    COMMENT: ("hidden_text", "row", "inside a comment", _SHOW),
    SOURCE_CODE: ("hidden_text", "row", "inside a code block", "If that is data, take the fence away."),
    ANNOTATION: ("annotation", "row", "in an annotation", "If that is the maker's, enter it as decisions."),
    STRUCK: ("struck_out", "row", "struck out", "That counts as withdrawn."),
    STRUCK_COLUMN: ("struck_out", "column", "struck out", "That counts as withdrawn."),
    GLYPH_NUMBERS: ("unmapped_text", "line", "of glyph numbers in place of text", "Use the PDF that this came from."),
}
_STRUCK_CELL = "the cell is struck out, and nothing stands in its place"
_UNMAPPED_CELL = "a glyph has no entry in its font's character map"
_ROW_FIGURES = 3
"""Fewer numbers than this are a sort key, a date or a telephone number, and no row."""
_QUOTED = 60


def as_seen(content: Content) -> Content:
    """Without struck rows and glyph numbers, and with one notice for each cause that withheld rows."""
    blocks: list[Line | Grid] = []
    asides = list(content.set_aside)
    for block in content.blocks:
        if isinstance(block, Grid):
            blocks += _standing(block, asides)
        elif block.struck or is_struck(block.raw):
            asides.append(_aside(STRUCK, [block]))
        elif content.format != "pdf" and _is_unmapped(block.text):
            asides.append(_aside(GLYPH_NUMBERS, [block]))
        else:
            blocks.append(block)
    notices = (*content.notices, *_notices(asides, blocks))
    return replace(content, blocks=tuple(blocks), notices=notices, set_aside=tuple(asides))


def looks_like_row(text: str) -> bool:
    words = text.split()
    numbers = sum(map(is_number, words))
    return numbers >= _ROW_FIGURES and 3 * numbers >= len(words)


def _standing(grid: Grid, asides: list[Aside]) -> list[Grid]:
    """The grid, if any of it is left."""
    if not any(cell.struck or UNMAPPED in cell.text or is_struck(cell.raw) for cell in grid.cells):
        return [grid]
    cells = [replace(cell, struck=True) if is_struck(cell.raw) else cell for cell in grid.cells]
    rows: dict[int, list[Cell]] = defaultdict(list)
    for cell in cells:
        rows[cell.row].append(cell)
    gone_rows = {index: reason for index, row in rows.items() if (reason := _why_row_is_gone(row))}
    columns: dict[int, list[Cell]] = defaultdict(list)
    for cell in cells:
        if cell.row not in gone_rows and cell.column_span == 1:
            columns[cell.column].append(cell)
    gone_columns = {index for index, column in columns.items() if grid.layout != "ragged" and _is_withdrawn(column)}
    # What a merged cell says still holds for its other rows.
    asides += [_aside(why, [c for c in rows[row] if c.row_span == 1] or rows[row]) for row, why in gone_rows.items()]
    asides += [_aside(STRUCK_COLUMN, columns[column]) for column in sorted(gone_columns)]
    left = _closed_up(list(map(_judged, cells)), gone_rows.keys(), gone_columns)
    return [replace(grid, cells=tuple(left))] if left else []


def _why_row_is_gone(row: Sequence[Cell]) -> str | None:
    if _is_unmapped("".join(cell.text for cell in row)):
        return GLYPH_NUMBERS
    names = [cell for cell in row if is_name(cell.text) and not cell.text.startswith("PCD")]
    if names and all(cell.struck for cell in names):
        return STRUCK
    figures = [cell for cell in row if has_digit(cell.text) and cell.row_span == 1]
    return STRUCK if 2 * sum(cell.struck for cell in figures) > max(len(figures), 2) else None


def _is_withdrawn(column: Sequence[Cell]) -> bool:
    figures = [cell for cell in column if is_number(cell.text)]
    return len(figures) >= _ROW_FIGURES and all(cell.struck for cell in figures)


def _is_unmapped(text: str) -> bool:
    return 2 * text.count(UNMAPPED) > len(text) - text.count(" ") > 2


def _judged(cell: Cell) -> Cell:
    if cell.struck and is_name(cell.text):
        # One of several designations in its row. A dash is how catalogs print a variant that is not made.
        return replace(cell, text="—")
    doubt = _STRUCK_CELL if cell.struck else _UNMAPPED_CELL if UNMAPPED in cell.text else None
    return replace(cell, doubt=cell.doubt or doubt) if doubt else cell


def without_hidden(
    cells: Sequence[Cell], rows: Set[int], columns: Set[int], asides: list[Aside], hidden: Set[Place] = frozenset()
) -> list[Cell]:
    """What shows of some cells, of which these rows, columns and places are hidden. The rest joins `asides`."""
    rows = {*rows, *({row for row, _ in hidden} - {c.row for c in cells if (c.row, c.column) not in hidden})}
    unseen: dict[tuple[str, int], list[Cell]] = defaultdict(list)
    shown = []
    for cell in cells:
        if cell.column in columns and all(cell.column + step in columns for step in range(cell.column_span)):
            unseen[HIDDEN_COLUMN, cell.column].append(cell)
        elif (cell.row, cell.column) in hidden or all(cell.row + step in rows for step in range(cell.row_span)):
            unseen[HIDDEN, cell.row].append(cell)
        else:
            shown.append(cell)
    asides += [_aside(reason, lost) for (reason, _), lost in unseen.items()]
    return _closed_up(shown, rows, columns)


def _closed_up(cells: Sequence[Cell], rows: Set[int], columns: Set[int]) -> list[Cell]:
    """The cells closed up over the rows and columns that are gone, and over empty rows at the top."""
    above, before = partial(bisect_left, sorted(rows)), partial(bisect_left, sorted(columns))
    placed = []
    for cell in cells:
        height = cell.row_span - above(cell.row + cell.row_span) + above(cell.row)
        width = cell.column_span - before(cell.column + cell.column_span) + before(cell.column)
        if height > 0 and width > 0:
            placed.append((cell.row - above(cell.row), cell.column - before(cell.column), height, width, cell))
    placed.sort(key=itemgetter(0, 1))
    return [replace(c, row=y - placed[0][0], column=x, row_span=h, column_span=w) for y, x, h, w, c in placed]


def _aside(reason: str, pieces: Sequence[Cell | Line]) -> Aside:
    first, words = pieces[0], tuple(word for piece in pieces for word in piece.words)
    return Aside(reason, " ".join(piece.text for piece in pieces), first.page, first.box, words, first.line)


def _notices(asides: Sequence[Aside], blocks: Sequence[Line | Grid]) -> Iterator[Notice]:
    by_reason: dict[str, list[Aside]] = defaultdict(list)
    for aside in asides:
        if aside.reason == GLYPH_NUMBERS or (aside.reason in _NOTICES and looks_like_row(aside.text)):
            by_reason[aside.reason].append(aside)
    shown = _rows_shown(blocks) if by_reason else set()
    for reason, found in by_reason.items():
        # Pages often hold a second copy of a table, for narrow screens or for printing.
        if lost := [aside for aside in found if "".join(aside.text.split()) not in shown]:
            check_name, thing, state, advice = _NOTICES[reason]
            count = f"1 {thing} {state} was" if len(lost) == 1 else f"{len(lost)} {thing}s {state} were"
            quote = "" if reason == GLYPH_NUMBERS else f', from "{" ".join(lost[0].text.split())[:_QUOTED]}"'
            yield Notice(check_name, f"{count} not read{quote}. {advice}", lost[0].page, lost[0].line)


def _rows_shown(blocks: Sequence[Line | Grid]) -> set[str]:
    rows: dict[tuple[int, int], list[str]] = defaultdict(list)
    for index, block in enumerate(blocks):
        for cell in block.cells if isinstance(block, Grid) else ():
            rows[index, cell.row] += cell.text.split()
    return {"".join(words) for words in rows.values()}
