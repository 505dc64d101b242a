"""Tables that were dumped with every cell on a line of its own: row after row, or column after column.

The header may come before the figures, after them or in between, and so may the designations.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from statistics import median

from rollbook.interpret.recover.body.columns import columns_in, sizes_among, with_names
from rollbook.interpret.recover.body.filling import in_columns
from rollbook.interpret.recover.body.named import entries_in, rows_around_names, sizes_of
from rollbook.interpret.recover.body.periods import roughness, rows_in_stream, rows_of_bands
from rollbook.interpret.recover.body.staircase import MOST_STRIPS, first_whole_row, rows_of_strips
from rollbook.interpret.recover.budget import Budget, Unrecoverable
from rollbook.interpret.recover.draft import Draft, Item, lost_draft, slots_of
from rollbook.interpret.recover.header.limits import SUBJECTS
from rollbook.interpret.recover.runs import Run, Sheet, sheets_of
from rollbook.interpret.recover.words import count_figures, kind_of, name_in
from rollbook.interpret.tables.table import Row, mostly
from rollbook.interpret.vocabulary import Phrase, Vocabulary
from rollbook.model.content import Cell, Grid

_STEPS, _STEPS_A_CELL = 200_000, 2000
"""Comparisons of two cells in the search for a table's rows: to find its width, and for each of its cells."""
_LEAST_FIGURES = 6
_ROW_FIGURES = 2
_DOWN_A_COLUMN = 0.6
"""Figures that differ less than this from one to the next, as a natural logarithm, run down columns."""
_LEAST_COLUMNS = 2
_UNLIKE_ROWS = "its cells stand one on a line, and its rows differ too much to be set in columns"
_NO_START = "its cells stand one on a line, and nothing shows where its rows begin"
_NO_ROWS = "its cells stand one on a line, and neither rows nor columns can be told in them"


@dataclass(frozen=True)
class _Found:
    draft: Draft
    lines: frozenset[int]
    """Those of its sheet that it has taken."""


def with_dumped_tables(items: Sequence[Item], vocabulary: Vocabulary) -> Iterator[Item]:
    height = 0
    for sheet in sheets_of(items, vocabulary):
        if not isinstance(sheet, Sheet):
            yield sheet
            height = sheet.height if isinstance(sheet, Grid) else height
            continue
        tables = _tables_on(sheet, height)
        height = len(tables[-1].draft.rows) if tables else height
        yield from sheet.with_tables([(found.draft, found.lines) for found in tables])


def _tables_on(sheet: Sheet, height: int) -> list[_Found]:
    """`height` is that of the table before, whose other half this sheet may hold."""
    tables: list[_Found] = []
    loose: list[Run] = []
    for run in _with_strips_joined(sheet):
        if found := _around_names(run, sheet) or _of_bands(run, sheet):
            tables += [*_apart(loose, sheet, height), found]
            loose = []
        elif loose and _begins_anew(loose, run, sheet):
            tables += _apart(loose, sheet, height)
            loose = [run]
        else:
            loose.append(run)
    return [*tables, *_apart(loose, sheet, height)]


def _with_strips_joined(sheet: Sheet) -> list[Run]:
    """The runs, with those that hold pieces of a table's first rows made one with the rest of it."""
    runs = list(sheet.runs)
    done: list[Run] = []
    for index, run in enumerate(runs):
        if done and done[-1].end >= run.end:
            continue
        before = sheet.in_section(run, done[:-MOST_STRIPS:-1])[::-1]
        after = sheet.in_section(run, runs[index + 1 : index + 2])
        tried = ((before[cut:], own) for cut in range(len(before) + 1) for own in ([], after) if before[cut:] or own)
        mended = _mended(run, list(tried)) if before or after else None
        while mended and done and done[-1].start >= mended.start:
            done.pop()
        done.append(mended or run)
    return done


def _mended(run: Run, neighbours: Sequence[tuple[list[Run], list[Run]]]) -> Run | None:
    """One strip runs on into the whole rows, so the run's own first cells are a strip too."""
    row = first_whole_row(run.cells) if _has_named_rows(run) else None
    for before, after in neighbours if row else ():
        assert row
        strips = [*(other.cells for other in (*before, *after)), run.cells[: row.start]]
        if cells := rows_of_strips(strips, run.cells[row]):
            return Run([*cells, *run.cells[row.start :]], (before or [run])[0].start, (after or [run])[-1].end)
    return None


def _has_named_rows(run: Run) -> bool:
    _, entries = entries_in(run.cells)
    if len(entries) < 2 or run.figures < _LEAST_FIGURES or not mostly(len(sizes_of(e)) <= 2 for e in entries):
        return False
    return median(count_figures(entry.tail) for entry in entries[:-1]) >= _ROW_FIGURES


def _begins_anew(loose: Sequence[Run], run: Run, sheet: Sheet) -> bool:
    """Whether a whole table's figures and ratings have gone before, and the ratings are headed again."""
    if run.figures < _LEAST_FIGURES or not any(earlier.figures >= _LEAST_FIGURES for earlier in loose):
        return False
    before = (n for earlier in loose for n in sheet.header_above(earlier))
    named = any(kind_of(cell.text) == "name" for earlier in loose for cell in earlier.cells)
    header = sheet.terms(sheet.header_above(run))
    return named and "rating" in sheet.terms(before) and {"rating", "dimensions"} <= header


def _header(run: Run, sheet: Sheet) -> list[int]:
    above = [*sheet.header_above(run), *sheet.words_between(run.start, run.end)]
    return above if sheet.is_telling(above) else below if sheet.is_telling(below := sheet.header_below(run)) else above


def _found(sheet: Sheet, header: Sequence[int], rows: Sequence[Row], lost: str | None = None) -> _Found:
    used = {slot.cell.row for row in rows for slot in row if slot}
    return _Found(Draft(sheet.lines_at(header), rows, lost=lost), frozenset({*header, *used}))


def _lost(sheet: Sheet, header: Sequence[int], cells: Sequence[Cell], why: str) -> _Found:
    return _found(sheet, header, lost_draft((), [[cell] for cell in cells], why).rows, why)


def _around_names(run: Run, sheet: Sheet) -> _Found | None:
    """Row after row, each with its designation."""
    if not _has_named_rows(run):
        return None
    header = _header(run, sheet)
    try:
        rows = rows_around_names(run.cells, dumped=True)
    except Unrecoverable as error:
        return _lost(sheet, header, run.cells, str(error))
    if not mostly(3 * sum(bool(slot and slot.doubt) for slot in row) < len(row) for row in rows):
        return _lost(sheet, header, run.cells, _UNLIKE_ROWS)
    return _found(sheet, header, rows)


def _of_bands(run: Run, sheet: Sheet) -> _Found | None:
    rows = rows_of_bands(run.cells) if run.figures >= _LEAST_FIGURES else []
    return _found(sheet, _header(run, sheet), [slots_of(row) for row in rows]) if rows else None


def _apart(runs: Sequence[Run], sheet: Sheet, height: int) -> list[_Found]:
    """The runs that have no designations among their figures make one table, with the designations listed nearby."""
    if all(run.figures < _LEAST_FIGURES for run in runs):
        return []
    names = [cell for run in runs for cell in run.cells if kind_of(cell.text) == "name"]
    names = names if len(sizes_among(names)) > 1 else []
    least = min(max(len(sizes_among(names)), _LEAST_COLUMNS + 1), _LEAST_FIGURES) if names else _LEAST_FIGURES
    span = [run for run in runs if run.figures >= least or (names and kind_of(run.cells[0].text) == "name")]
    header = sheet.header_among(span)
    stretches = [stretch for run in span for stretch in _figure_stretches(run.cells)]
    lone_column = not names and len(stretches) == 1 and len(stretches[0]) <= height
    if lone_column or not _heads_table(sheet.phrase(header), bool(names)):
        return []
    try:
        return [_found(sheet, header, _rows_apart(stretches, names, height))]
    except Unrecoverable as error:
        return [_lost(sheet, header, [cell for run in span for cell in run.cells], str(error))]


def _heads_table(header: Phrase, named: bool) -> bool:
    """The axis of a chart names a load too, but has neither designations nor a header's symbols."""
    if named:
        return bool(header.terms & ({"rating", "dimensions", "mass"} | SUBJECTS))
    rated = "rating" in header.terms and (len(header.symbols) > 1 or {"dynamic", "static"} <= header.terms)
    return rated or bool(header.terms & SUBJECTS and header.terms & {"bore", "outside_diameter", "pitch_diameter"})


def _rows_apart(stretches: Sequence[Sequence[Cell]], names: Sequence[Cell], height: int) -> list[Row]:
    """Row after row where the figures look so and the designations agree, and else column after column."""
    try:
        if rows := _by_row(max(stretches, key=len), {len(sizes_among(names)) or height} - {0}):
            return with_names(rows, names) if names else rows
    except Unrecoverable as by_row:
        if not names:
            raise
        try:
            return with_names(_by_column(stretches, names, height), names)
        except Unrecoverable:
            raise by_row from None
    rows = _by_column(stretches, names, height)
    return with_names(rows, names) if names else rows


def _figure_stretches(cells: Sequence[Cell]) -> Iterator[list[Cell]]:
    """What lies between designations, less the dashes that stand for those of variants that are not made."""
    groups = [list(group) for _, group in groupby(cells, key=lambda cell: kind_of(cell.text) == "name")]
    for index, group in enumerate(groups):
        while index and group and kind_of(group[0].text) == "dash":
            group.pop(0)
        if count_figures(group):
            yield group


def _by_row(cells: Sequence[Cell], heights: set[int]) -> list[Row]:
    if roughness(cells) < _DOWN_A_COLUMN:
        return []
    lines = rows_in_stream(cells, heights, Budget(_STEPS + _STEPS_A_CELL * len(cells)))
    if not lines or sum(map(len, lines)) < len(cells) - len(lines) - _ROW_FIGURES:
        return []
    if len(lines[0]) == len(lines[1]) and median(map(roughness, zip(*lines[:2], strict=True))) >= roughness(lines[0]):
        return []
    rows = in_columns(lines, lines[0])
    # If the stream begins in the middle of a row, each row that is cut from it ends with the start of the next.
    if not rows[-1][-1] and all(row[-1] for row in rows[:-1]):
        raise Unrecoverable(_NO_START)
    return rows


def _by_column(stretches: Sequence[Sequence[Cell]], names: Sequence[Cell], height: int) -> list[Row]:
    """As many rows as there are sizes, or as the table before has."""
    sizes = sizes_among(names)
    forms = Counter((name.series, name.suffix) for name in {name_in(cell.text) for cell in names} if name)
    heights = {len(sizes), *(count for _, count in forms.most_common(1))} if names else {height}
    tried = (
        [column for cells in stretches for column in columns_in(cells, sizes if len(sizes) == rows else (), rows)]
        for rows in sorted(heights)
        if rows > 1
    )
    columns = max(tried, key=lambda found: sum(map(len, found)), default=[])
    if len(columns) < _LEAST_COLUMNS or 2 * sum(map(len, columns)) < max(map(len, stretches)):
        raise Unrecoverable(_NO_ROWS)
    return [slots_of(row) for row in zip(*columns, strict=True)]
