"""Join the two halves of a table that is printed across facing pages, row to row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rollbook.model.content import Aside, Cell, Grid, Line
from rollbook.read.layout.blocks import PageBlocks, PageTable
from rollbook.read.layout.text.patterns import is_article, is_unit_note, is_unit_or_limit, looks_numeric
from rollbook.read.layout.tolerances import Em

_FEWEST_ROWS = 2
_FEWEST_ROWS_WITHOUT_KEY = 3
_SHARED_HEADERS = 0.5
"""Halves have fewer than this share of their headers in common. Two tables of one design have more."""
_MAX_TABLES = 12
"""Of one page, that are tried as a half."""


@dataclass(frozen=True, slots=True)
class _Column:
    header: str
    """The lowest that says more than a unit."""
    texts: dict[int, str]
    """By row."""

    @property
    def names_rows(self) -> bool:
        return 2 * sum(map(is_article, self.texts.values())) > len(self.texts)


def with_spreads_joined(pages: Sequence[PageBlocks]) -> list[PageBlocks]:
    """A joined table stands where its left half did. The halves may also share one wide page."""
    pages = list(pages)
    for index in range(len(pages)):
        for other in (index, index + 1):
            if other < len(pages) and pages[other].number - pages[index].number <= 1:
                for left in _halves(pages[index]):
                    _join_one(pages, index, other, left)
    return pages


def _halves(page: PageBlocks) -> list[PageTable]:
    tables = (block for block in page.blocks if isinstance(block, PageTable))
    return [table for table in tables if table.levels and table.header_rows and not table.is_spread][:_MAX_TABLES]


def _join_one(pages: list[PageBlocks], index: int, other: int, left: PageTable) -> None:
    for right in _halves(pages[other]):
        if index == other and right.borders[0] < left.borders[-1] - left.size:
            continue
        if (rows := _facing_rows(left, right)) and (repeats := _repeated_columns(left, right, rows)) is not None:
            table, aside = _joined(left, right, rows, repeats)
            # The unit of a spread is often stated over its right half.
            place = next(n for n, block in enumerate(pages[other].blocks) if block is right)
            before = pages[other].blocks[max(place - 2, 0) : place]
            notes = [block for block in before if isinstance(block, Line) and is_unit_note(block.text)]
            kept = tuple(block for block in pages[other].blocks if block is not right and block not in notes)
            pages[other] = replace(pages[other], blocks=kept, set_aside=(*pages[other].set_aside, *aside))
            blocks = list(pages[index].blocks)
            place = next(n for n, block in enumerate(blocks) if block is left)
            blocks[place : place + 1] = *notes, table
            pages[index] = replace(pages[index], blocks=tuple(blocks))
            return


def _facing_rows(left: PageTable, right: PageTable) -> dict[int, int] | None:
    """The left row for each right one, if their rows of figures stand level with each other from first to last."""
    ours, theirs = _rows_of_figures(left), _rows_of_figures(right)
    if len(ours) != len(theirs) or len(ours) < _FEWEST_ROWS:
        return None
    shift = left.levels[ours[0]] - right.levels[theirs[0]]
    if abs(shift) > Em.FACING_SHIFT * left.size:
        return None
    rows = {}
    body = range(left.header_rows, len(left.levels))
    for row in range(right.header_rows, len(right.levels)):
        off, rows[row] = min((abs(left.levels[n] - right.levels[row] - shift), n) for n in body)
        if off > Em.FACING_ROWS * left.size:
            return None
    return rows if [rows[row] for row in theirs] == ours and len(set(rows.values())) == len(rows) else None


def _rows_of_figures(table: PageTable) -> list[int]:
    cells = (cell for cell in table.grid.cells if cell.row >= table.header_rows and cell.column_span == 1)
    return sorted({cell.row for cell in cells if looks_numeric(cell.text) and cell.row_span == 1})


def _repeated_columns(left: PageTable, right: PageTable, rows: dict[int, int]) -> set[int] | None:
    """The right half's columns that repeat one of the left. None where the two are tables in their own right."""
    ours = _columns(left)
    theirs = [replace(c, texts={rows[row]: text for row, text in c.texts.items()}) for c in _columns(right)]
    shared = [(n, a, b) for n, b in enumerate(theirs) for a in ours if a.header == b.header and a.texts and b.texts]
    if len({n for n, _, _ in shared}) >= max(_SHARED_HEADERS * min(len(ours), len(theirs)), 2):
        return None
    repeats = {n for n, a, b in shared if a.texts == b.texts}
    named = [[column for column in side if column.names_rows] for side in (ours, theirs)]
    if all(named):
        return repeats if any(a.texts == b.texts for a in named[0] for b in named[1]) else None
    # Where both open with the same column, it is the key of their rows.
    opens_alike = ours[0].header == theirs[0].header
    if not any(named) or (opens_alike and 0 not in repeats):
        return None
    return repeats if repeats or len(rows) >= _FEWEST_ROWS_WITHOUT_KEY else None


def _columns(table: PageTable) -> list[_Column]:
    width = table.grid.width
    headers = [""] * width
    texts: list[dict[int, str]] = [{} for _ in range(width)]
    for cell in table.grid.cells:
        if cell.row >= table.header_rows:
            texts[cell.column][cell.row] = cell.text
        elif not (is_unit_or_limit(cell.text) or looks_numeric(cell.text)):
            headers[cell.column : cell.column + cell.column_span] = ["".join(cell.text.split())] * cell.column_span
    return [_Column(*column) for column in zip(headers, texts, strict=True)]


def _joined(
    left: PageTable, right: PageTable, rows: dict[int, int], repeats: set[int]
) -> tuple[PageTable, list[Aside]]:
    head, width = max(left.header_rows, right.header_rows), left.grid.width
    kept = [n for n in range(right.grid.width) if n not in repeats]
    cells = list(_under_header_of(head, left.header_rows, left.grid.cells, {}))
    aside = []
    moved = {row: own + head - left.header_rows for row, own in rows.items()}
    for cell in _under_header_of(head, right.header_rows, right.grid.cells, moved):
        if columns := [place for place, n in enumerate(kept) if cell.column <= n < cell.column + cell.column_span]:
            cells.append(replace(cell, column=width + columns[0], column_span=len(columns)))
        else:
            aside.append(Aside("repeated on the facing page", cell.text, cell.page, cell.box, cell.words))
    widths = [right.borders[n + 1] - right.borders[n] for n in kept]
    table = replace(
        left,
        grid=Grid(tuple(sorted(cells, key=lambda cell: (cell.row, cell.column))), "spans"),
        header_rows=head,
        header_text=left.header_text + right.header_text,
        borders=(*left.borders[: width + 1], *(left.borders[width] + sum(widths[: n + 1]) for n in range(len(kept)))),
        tag=None,
        overhangs={},
        is_spread=True,
    )
    return table, aside


def _under_header_of(head: int, own: int, cells: Sequence[Cell], moved: dict[int, int]) -> Iterator[Cell]:
    """With the first of its `own` header rows drawn out, so that there are `head` of them."""
    for cell in cells:
        first, last = (moved.get(row, row + head - own) for row in (cell.row, cell.row + cell.row_span - 1))
        first = first if cell.row else 0
        yield replace(cell, row=first, row_span=last - first + 1)
