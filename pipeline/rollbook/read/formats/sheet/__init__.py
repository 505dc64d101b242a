"""xlsx workbooks. A cell's page is its sheet and its line is its row."""

import warnings
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from itertools import pairwise

from rollbook.model.content import Aside, Cell, Content, Grid, Line, Notice, Picture
from rollbook.model.errors import UnreadableFile
from rollbook.read import limits
from rollbook.read.formats.rows import Row, grid_of, line_of, part_rows
from rollbook.read.formats.sheet.cells import Cells, Shown
from rollbook.read.formats.sheet.hiding import Area, area_of, hidden_columns, hidden_rows, tables_of
from rollbook.read.formats.sheet.overlays import overlays_of
from rollbook.read.formats.sheet.package import Package, Sheet
from rollbook.read.markup import clean
from rollbook.read.withheld import HIDDEN, HIDDEN_COLUMN

Places = dict[tuple[int, int], Shown]
"""By row and column."""

_WIDEST_GAP = 50
"""More empty columns than this are closed up, so that a stray cell far to the right costs nothing."""
_MOST_AREAS = 200
"""Of a sheet's shapes, and of its coloured ranges, so many are held against each cell."""


def read_workbook(data: bytes, name: str) -> Content:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of the features that it would lose on saving.
            warnings.simplefilter("ignore")
            return _content(Package(data, name), name)
    except (UnreadableFile, MemoryError):
        raise
    except Exception as error:  # Damage surfaces as whatever the zip, XML or style code happens to raise.
        raise UnreadableFile(
            f"{name}: this workbook is damaged or locked ({type(error).__name__}). "
            "Open it in a spreadsheet program and save it again as .xlsx, without a password."
        ) from error


def _content(package: Package, name: str) -> Content:
    blocks: list[Line | Grid] = []
    notices: list[Notice] = []
    asides: list[Aside] = []
    titles: list[Line] = []
    pictures: list[Picture] = []
    cells = Cells(package.book)
    for page, sheet in enumerate(package.sheets(), 1):
        if not sheet.visible:
            message = f'sheet "{sheet.name}" is hidden and was not read. Unhide it to have it read.'
            notices += [Notice("hidden_sheet", message, page)] if sheet.cells else []
            continue
        overlays = overlays_of(package, sheet, page)
        seen = _seen(package, sheet, cells, overlays.covers[:_MOST_AREAS], page, asides)
        parts = part_rows(list(_rows(seen, f"{name} sheet {page}")), padded=True)
        blocks += [line_of(part) if isinstance(part, Row) else grid_of(part, "spans") for part in parts]
        titles.append(Line(clean(sheet.name), sheet.name, page=page))
        pictures += overlays.pictures
    return Content("xlsx", tuple(blocks), tuple(notices), tuple(asides), tuple(titles), tuple(pictures))


def _seen(
    package: Package, sheet: Sheet, cells: Cells, covers: Sequence[tuple[Area, str]], page: int, asides: list[Aside]
) -> list[Cell]:
    """The cells that show, with rows and columns counted as they show. The others are added to `asides`."""
    tables = tables_of(package, sheet)
    ranges = [str(area) for rule in sheet.parsed.formatting for area in rule.sqref.ranges]
    coloured = [area_of(reference) for reference in [*(table.get("ref") for table in tables), *ranges][:_MOST_AREAS]]
    places: Places = {}
    for cell in sheet.cells:
        shown = cells.shown(cell, True)
        if shown.hidden and any(_holds(area, cell.row, cell.column) for area in coloured):
            shown = cells.shown(cell, False)
        if doubt := next((doubt for area, doubt in covers if _holds(area, cell.row, cell.column)), None):
            shown = replace(shown, doubt=doubt)
        places[cell.row, cell.column] = shown
    merged = [area_of(area.ref) for area in sheet.parsed.merged_cells.mergeCell] if sheet.parsed.merged_cells else []
    places = _uncovered(places, merged)
    rows = hidden_rows(sheet, tables, lambda row, column: places.get((row, column), Shown("")).raw)
    return list(_placed(places, merged, rows, hidden_columns(sheet), page, asides))


def _holds(area: Area, row: int, column: int) -> bool:
    return area[0] <= column <= area[2] and area[1] <= row <= area[3]


def _uncovered(places: Places, merged: Sequence[Area]) -> Places:
    """In reading order, without the values that lie under a merged cell."""
    waiting = sorted(merged, key=lambda area: -area[1])
    reaching: list[Area] = []
    left: Places = {}
    current = 0
    for row, column in sorted(places):
        if row != current:
            while waiting and waiting[-1][1] <= row:
                reaching.append(waiting.pop())
            current, reaching = row, sorted(area for area in reaching if area[3] >= row)
        index = bisect_right(reaching, column, key=lambda area: area[0]) - 1
        if index < 0 or reaching[index][2] < column or reaching[index][:2] == (column, row):
            left[row, column] = places[row, column]
    return left


def _placed(
    places: Places, merged: Sequence[Area], rows: Set[int], columns: Set[int], page: int, asides: list[Aside]
) -> Iterator[Cell]:
    ends = {(top, left): (bottom, right) for left, top, right, bottom in merged}
    gone_rows = sorted(rows)
    kept_columns = _kept_columns({column for _, column in places}, ends.values(), columns)
    unseen: dict[tuple[str, int], list[tuple[int, str]]] = defaultdict(list)
    for (row, column), shown in places.items():
        bottom, right = ends.get((row, column), (row, column))
        top, below = (edge - bisect_left(gone_rows, edge) for edge in (row, bottom + 1))
        start, end = bisect_left(kept_columns, column), bisect_right(kept_columns, right)
        if not (text := clean(shown.raw)):
            continue
        if top == below or (shown.hidden and start < end):
            unseen[HIDDEN, row].append((row, text))
        elif start == end:
            unseen[HIDDEN_COLUMN, column].append((row, text))
        else:
            yield Cell(top, start, text, shown.raw, below - top, end - start, row, page, doubt=shown.doubt)
    for (reason, _), texts in unseen.items():
        asides.append(Aside(reason, " ".join(text for _, text in texts), page, line=texts[0][0]))


def _kept_columns(filled: Set[int], ends: Iterable[tuple[int, int]], hidden: Set[int]) -> list[int]:
    """Those that show, less wide gaps and what a merged title covers far beyond the last value."""
    last = max(filled, default=0)
    edges = sorted({0, *filled, *(right for _, right in ends if right <= last + _WIDEST_GAP)})
    near = (range(left + 1 if right - left <= _WIDEST_GAP else right - 1, right + 1) for left, right in pairwise(edges))
    return [column for columns in near for column in columns if column not in hidden]


def _rows(cells: Sequence[Cell], place: str) -> Iterator[Row]:
    """Numbered as they show. Two empty rows stand for any number of them."""
    filled: Mapping[int, list[Cell]] = defaultdict(list)
    for cell in cells:
        filled[cell.row].append(cell)
    width = max((cell.column + cell.column_span for cell in cells), default=0)
    limits.refuse_sparse(sum(cell.column_span for cell in cells), len(cells), place)
    previous, covered_until = min(filled, default=0), 0
    for number in sorted(filled):
        yield from (Row((), width, empty) for empty in range(max(previous + 1, covered_until), number)[:2])
        row = sorted(filled[number], key=lambda cell: cell.column)
        yield Row(tuple(row), width, number, under_merged=number < covered_until)
        previous, covered_until = number, max(covered_until, *(number + cell.row_span for cell in row))
