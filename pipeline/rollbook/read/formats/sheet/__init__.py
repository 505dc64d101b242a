"""Workbooks: xlsx, xls and ods. A cell's page is its sheet and its line is its row."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from rollbook.model.content import Aside, Cell, Content, Grid, Line, Notice, Picture
from rollbook.read import limits
from rollbook.read.formats.rows import Row, grid_of, line_of, part_rows
from rollbook.read.formats.sheet.cells import Area, Sheet
from rollbook.read.markup import cell_text, clean
from rollbook.read.withheld import without_hidden

_WIDEST_GAP = 50
"""More empty columns than this are closed up, so that a stray cell far to the right costs nothing."""


def read_workbook(sheets: Iterable[Sheet], kind: str, name: str) -> Content:
    blocks: list[Line | Grid] = []
    notices: list[Notice] = []
    asides: list[Aside] = []
    titles: list[Line] = []
    pictures: list[Picture] = []
    for page, sheet in enumerate(sheets, 1):
        if not sheet.visible:
            message = f'sheet "{sheet.name}" is hidden and was not read. Unhide it to have it read.'
            notices += [Notice("hidden_sheet", message, page)] if sheet.cells else []
            continue
        cells = list(_uncovered(sheet, page))
        hidden = {place for place, shown in sheet.cells.items() if shown.hidden}
        cells = without_hidden(cells, sheet.hidden_rows, sheet.hidden_columns | _spare_columns(cells), asides, hidden)
        parts = part_rows(list(_rows(cells, f"{name} sheet {page}")), padded=True)
        own = [line_of(part) if isinstance(part, Row) else grid_of(part, "spans") for part in parts]
        own += [Line(clean(raw), raw, row, page) for row, raw in sheet.notes if clean(raw)]
        blocks += sorted(own, key=lambda block: (block if isinstance(block, Line) else block.cells[0]).line or 0)
        titles.append(Line(clean(sheet.name), sheet.name, page=page))
        pictures += [replace(picture, page=page) for picture in sheet.pictures]
    return Content(kind, tuple(blocks), tuple(notices), tuple(asides), tuple(titles), tuple(pictures))


def _uncovered(sheet: Sheet, page: int) -> Iterator[Cell]:
    """In reading order, without the values that lie under a merged cell."""
    waiting = sorted(sheet.merged, key=lambda area: -area.top)
    reaching: list[Area] = []
    current = 0
    for (row, column), shown in sorted(sheet.cells.items()):
        if row != current:
            while waiting and waiting[-1].top <= row:
                reaching.append(waiting.pop())
            current, reaching = row, sorted(area for area in reaching if area.bottom >= row)
        index = bisect_right(reaching, column, key=lambda area: area.left) - 1
        area = reaching[index] if index >= 0 and reaching[index].holds(row, column) else Area(column, row, column, row)
        if (area.top, area.left) == (row, column) and (text := cell_text(shown.raw)):
            spans = area.bottom - row + 1, area.right - column + 1
            covers = (doubt for cover, doubt in sheet.covers[: limits.SHEET_AREAS] if cover.holds(row, column))
            yield Cell(row, column, text, shown.raw, *spans, row, page, doubt=next(covers, shown.doubt))


def _spare_columns(cells: Sequence[Cell]) -> set[int]:
    """Those before the first, wide gaps, and what a merged title covers far beyond the last value."""
    starts = sorted({0, *(cell.column for cell in cells)})
    ends = {cell.column + cell.column_span - 1 for cell in cells}
    edges = sorted({*starts, *(end for end in ends if end <= starts[-1] + _WIDEST_GAP)})
    gaps = (range(left + 1, right - 1) for left, right in pairwise(edges) if right - left > _WIDEST_GAP)
    return {0}.union(*gaps, range(edges[-1] + 1, min(max(ends, default=0), limits.SHEET_COLUMNS) + 1))


def _rows(cells: Sequence[Cell], place: str) -> Iterator[Row]:
    """Numbered as they show. Two empty rows stand for any number of them."""
    filled: Mapping[int, list[Cell]] = defaultdict(list)
    for cell in cells:
        filled[cell.row].append(cell)
    width = max((cell.column + cell.column_span for cell in cells), default=0)
    limits.refuse_sparse(sum(cell.column_span for cell in cells), len(cells), place)
    previous, covered_until = min(filled, default=0), 0
    for number, row in filled.items():
        yield from (Row((), width, empty) for empty in range(max(previous + 1, covered_until), number)[:2])
        yield Row(tuple(row), width, number, under_merged=number < covered_until)
        previous, covered_until = number, max(covered_until, *(number + cell.row_span for cell in row))
