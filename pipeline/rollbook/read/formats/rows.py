"""Part rows of cells into tables and the lines between them. Delimited text and sheets share these rules."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from operator import itemgetter

from rollbook.model.content import Cell, Grid, Layout, Line
from rollbook.read.figures import has_digit, holds_figures, is_sentence, is_unit_note


@dataclass(frozen=True, slots=True)
class Row:
    """A record of a text file or a row of a sheet."""

    cells: tuple[Cell, ...]
    slots: int
    """How many fields were written, empty ones too."""
    line: int
    under_merged: bool = False
    """Whether a merged cell reaches into it from above."""

    @property
    def has_figures(self) -> bool:
        return holds_figures(cell.text for cell in self.cells)

    @property
    def reach(self) -> int:
        return max((cell.column + cell.column_span for cell in self.cells), default=0)


Rows = list[Row]


def part_rows(rows: Sequence[Row], *, padded: bool | None = None) -> Iterator[Row | Rows]:
    """Tables, and the rows outside them. In a `padded` file, empty fields after a lone text do not make it a header."""
    if padded is None:
        padded = is_padded(rows)
    for run in _rejoin(_runs(rows), padded):
        yield from _part_run(run, padded)


def is_padded(rows: Sequence[Row]) -> bool:
    """Whether every row was filled up to one width, as spreadsheets do."""
    widths = Counter(row.slots for row in rows if row.cells or row.slots > 1)
    return len(widths) == 1


def grid_of(table: Rows, layout: Layout) -> Grid:
    """The grid of some rows, less the empty columns at its left."""
    left = min(cell.column for row in table for cell in row.cells)
    lines = [row.line for row in table]
    cells = []
    for index, row in enumerate(table):
        for cell in row.cells:
            # Empty rows are gone, so a merged cell covers only those of its rows that are left.
            span = bisect_left(lines, row.line + cell.row_span, index + 1) - index
            cells.append(replace(cell, row=index, column=cell.column - left, row_span=span))
    return Grid(tuple(cells), layout)


def doubted(row: Row, doubt: str) -> Row:
    return replace(row, cells=tuple(replace(cell, doubt=cell.doubt or doubt) for cell in row.cells))


def doubt_uneven(table: Rows) -> Rows:
    """For formats that write every empty cell: a row of figures of another width has lost or gained one somewhere."""
    widths = Counter(row.slots for row in table if len(row.cells) > 1)
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    doubt = "the row has {} cells where the others have {}, so its values may stand in the wrong columns"
    return [
        doubted(row, doubt.format(row.slots, usual)) if row.has_figures and row.slots != usual else row for row in table
    ]


def line_of(row: Row) -> Line:
    text = " ".join(cell.text for cell in row.cells)
    return Line(text, "\t".join(cell.raw for cell in row.cells), row.cells[0].line, row.cells[0].page)


def _runs(rows: Iterable[Row]) -> list[tuple[int, Rows]]:
    """Each run of filled rows, with the number of empty rows before it."""
    runs: list[tuple[int, Rows]] = []
    gap = 2
    for row in rows:
        if not row.cells:
            gap += 1
        elif gap:
            runs.append((gap, [row]))
            gap = 0
        else:
            runs[-1][1].append(row)
    return runs


def _rejoin(runs: list[tuple[int, Rows]], padded: bool) -> Iterator[Rows]:
    """Join the runs that a single empty row parts, where the table goes on below it."""
    joined: Rows = []
    for index, (gap, run) in enumerate(runs):
        double_spaced = len(run) == 1 and index > 0 and len(runs[index - 1][1]) == 1
        if joined and not (gap == 1 and _goes_on(joined, run, padded, double_spaced)):
            yield joined
            joined = []
        joined += run
    if joined:
        yield joined


def _goes_on(above: Rows, below: Rows, padded: bool, double_spaced: bool) -> bool:
    last, first = above[-1], below[0]
    if not _is_in_columns(last, padded) and not (len(above) > 1 and _trails(last, above[-2])):
        return False
    if double_spaced and _is_in_columns(first, padded):
        return _fits_under(first, [row for row in above[-8:] if row.has_figures])
    if double_spaced and _trails(first, last):
        return True
    if last.has_figures and len(below) > 1 and len(first.cells) == 1 and not first.has_figures and not _is_prose(first):
        first = below[1]  # A label opens the next group of rows.
    if not first.has_figures or first.slots < 2:
        return False
    recent = above[-8:]
    widest = max(row.slots for row in recent)
    trimmed = first.slots == first.reach and last.slots == last.reach
    as_wide = first.slots == widest or (trimmed and abs(first.slots - widest) <= max(1, widest // 2))
    return as_wide and _fits_under(first, [row for row in recent if row.has_figures])


def _is_in_columns(row: Row, padded: bool) -> bool:
    return _is_tabular(row, padded) or (row.cells[0].column > 0 and not is_unit_note(row.cells[0].text))


def _fits_under(row: Row, body: Rows) -> bool:
    """A header may hold figures too, such as grades, but it puts a word where the body has digits."""
    above = [cell for other in body for cell in other.cells]
    digits = {cell.column for cell in above if has_digit(cell.text)}
    words = {cell.column for cell in above if _is_word(cell.text)}
    return not any(_is_word(cell.text) and cell.column in digits - words for cell in row.cells)


def _is_word(text: str) -> bool:
    return not has_digit(text) and any(character.isalpha() for character in text)


def _part_run(run: Rows, padded: bool) -> Iterator[Row | Rows]:
    inside = [_is_tabular(row, padded) for row in run]
    for index, (above, row) in enumerate(pairwise(run), 1):
        inside[index] = inside[index] or (inside[index - 1] and _trails(row, above))
        inside[index - 1] = inside[index - 1] or (inside[index] and _heads(above, row))
    for top, bottom in pairwise([index for index, flag in enumerate(inside) if flag]):
        # A lone cell between two rows is a row whose empty cells were trimmed, unless a new header follows it.
        between = run[top + 1 : bottom]
        starts_anew = run[top].has_figures and not run[bottom].has_figures
        if len(between) <= 3 and not starts_anew and not any(_is_prose(row) for row in between):
            inside[top:bottom] = [True] * (bottom - top)
    for flag, group in groupby(zip(run, inside, strict=True), key=itemgetter(1)):
        rows = [row for row, _ in group]
        # A table needs two columns: indented or padded lines alone are text.
        if flag and len({cell.column for row in rows for cell in row.cells}) > 1 and not _is_outline(rows):
            yield from _side_by_side(rows)
        else:
            yield from rows


def _is_tabular(row: Row, padded: bool) -> bool:
    return len(row.cells) > 1 or row.under_merged or (not padded and row.slots > 1 and not _is_prose(row))


def _is_outline(rows: Rows) -> bool:
    return all(len(row.cells) == 1 and row.slots == row.reach for row in rows)


def _trails(row: Row, above: Row) -> bool:
    """Whether a lone cell is one more row: a figure, an indented value, or a variant of the name above it."""
    cell = row.cells[0]
    if row.has_figures:
        return row.slots > 1
    if cell.column > above.cells[0].column and has_digit(cell.text) and not is_sentence(cell.text):
        return above.has_figures or len(above.cells) == 1
    twins = [other for other in above.cells if other.column == cell.column and other.text[:2] == cell.text[:2]]
    return any(has_digit(twin.text) and has_digit(cell.text) and len(cell.text) < 2 * len(twin.text) for twin in twins)


def _heads(row: Row, below: Row) -> bool:
    """Whether a lone cell is the top of a header: a title starts at the left, the name of a group further right."""
    cell = row.cells[0]
    if cell.row_span > 1 and below.under_merged:
        return True
    return cell.column > below.cells[0].column and not below.has_figures and not is_unit_note(cell.text)


def _is_prose(row: Row) -> bool:
    return len(row.cells) == 1 and is_sentence(row.cells[0].text) and row.cells[0].column == 0


def _side_by_side(table: Rows) -> Iterator[Rows]:
    """Part tables that stand beside each other: after an empty column the first heading comes again."""
    top = next((row for row in table if len(row.cells) > 3), table[0])
    used = {c.column + offset for row in table for c in row.cells for offset in range(c.column_span)}
    cuts = [c.column for c in top.cells[2:] if c.text == top.cells[0].text and c.column - 1 not in used]
    if not cuts or top.has_figures:
        yield table
        return
    for left, right in pairwise([0, *cuts, max(used) + 1]):
        rows = (replace(row, cells=tuple(c for c in row.cells if left <= c.column < right)) for row in table)
        yield [row for row in rows if row.cells]
