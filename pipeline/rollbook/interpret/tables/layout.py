"""From a document's lines and grids to tables: title rows, header rows, the body and the caption."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.holes import looks_like_holes
from rollbook.interpret.notation.numbers import any_number, is_dash, is_numeric
from rollbook.interpret.recover import recovered
from rollbook.interpret.tables.captions import caption_of, is_unit_note, notes_of, states_units
from rollbook.interpret.tables.table import Heading, HeadingCell, Row, Slot, Table
from rollbook.interpret.vocabulary import Phrase, Vocabulary
from rollbook.model.content import Cell, Grid, Line
from rollbook.model.schema.declare import content_id

_CONTEXT_LINES = 30
_WITH_UNIT = re.compile(r"φ?\s*([+-]?\d[\d.,' ]*?)\s*([A-Za-zμ]{1,4}|\")?")
_DITTO = frozenset({"〃", "″", "′′", '"', "↑"})
_MATTERS = frozenset(
    {"tolerance", "runout", "clearance", "starting_torque", "radial", "axial", "inner", "outer"}
    | {"bore", "outside_diameter", "width", "rating", "mass"}
)
_GRADE_DIGITS = frozenset("02456")
_HEADER_WORDS = 3
"""So many known words or symbols between rows of figures are a new header, and no remark."""
_ROW_OF_FIGURES = 3
"""So many figures make a row of the body, whatever else it holds."""


def tables_in(blocks: Sequence[Line | Grid], document_id: str, vocabulary: Vocabulary) -> list[Table]:
    bodies: list[list[list[Cell]]] = []
    gaps: list[list[str]] = [[]]
    marked = [
        replace(block, layout="ragged") if isinstance(block, Grid) and _is_collapsed(block, vocabulary) else block
        for block in blocks
    ]
    for block in recovered(marked, vocabulary):
        if isinstance(block, Line):
            gaps[-1].append(block.text)
            continue
        width = block.width
        for rows in _stacked_tables(block, vocabulary):
            while len(rows) > 1 and _is_title(rows[0], width, vocabulary):
                gaps[-1] += [cell.text for cell in rows.pop(0)]
            gaps.append([])
            while len(rows) > 2 and _is_footnote(rows[-1], width, vocabulary):
                gaps[-1].insert(0, rows.pop()[0].text)
            bodies.append(rows)
    tables: list[Table] = []
    seen: Counter[str] = Counter()
    for index, rows in enumerate(bodies):
        above = tuple(map(vocabulary.phrase, reversed(gaps[index][-_CONTEXT_LINES:])))
        below = tuple(map(vocabulary.phrase, gaps[index + 1][:_CONTEXT_LINES]))
        table = _table(_table_id(document_id, rows, seen), rows, above, vocabulary)
        table = replace(table, notes=notes_of(above, below, first=not index, last=index + 1 == len(bodies)))
        if tables and not above and _goes_on(table, tables[-1]):
            tables[-1] = replace(_with_rows_of(tables[-1], table), notes=tables[-1].notes + table.notes)
        else:
            tables.append(_continued(table, tables[-1]) if tables else table)
    return tables


def _table_id(document_id: str, rows: Sequence[Sequence[Cell]], seen: Counter[str]) -> str:
    """From its place and its first rows, so that finding one more table changes no other's id."""
    first = rows[0][0]
    corner = first.box and (round(first.box[0]), round(first.box[1]))
    texts = [cell.text for row in rows[:2] for cell in row]
    stem = content_id("t", document_id, first.page, first.line, corner, first.column, texts)
    seen[stem] += 1
    return stem if seen[stem] == 1 else content_id("t", stem, seen[stem])


def _is_collapsed(grid: Grid, vocabulary: Vocabulary) -> bool:
    """Whether a dimension table was copied without its empty slots, so that its header rows no longer line up."""
    rows = [list(cells) for _, cells in groupby(grid.cells, key=lambda cell: cell.row)]
    if grid.layout != "blanks" or any(row[0].column > 1 or row[-1].column - row[0].column >= len(row) for row in rows):
        return False
    header = [row for row in takewhile(lambda row: not _has_figures(row, vocabulary), rows) if len(row) > 1]
    terms = {term for row in header for cell in row for term in vocabulary.phrase(cell.text).terms}
    sized = terms & {"rating", "mass", "mounting_hole"} or ("designation" in terms and "dimensions" in terms)
    short = any(len(row) < grid.width - 1 for row in header if row[0].column == 0)
    return len(header) > 1 and bool(sized) and short and header[-1][-1].column < grid.width - 1


def _stacked_tables(grid: Grid, vocabulary: Vocabulary) -> Iterator[list[list[Cell]]]:
    """The rows of a grid, cut wherever a header begins again below rows of figures."""
    rows = [list(cells) for _, cells in groupby(grid.cells, key=lambda cell: cell.row)]
    start, in_body, worded = 0, False, []
    for index, row in enumerate(rows):
        if not _has_figures(row, vocabulary):
            worded += [index] if in_body and not any(_is_designation(cell, vocabulary) for cell in row) else []
            continue
        known = [vocabulary.phrase(cell.text) for n in worded for cell in rows[n]]
        if worded and sum(bool(phrase.terms or phrase.symbols) for phrase in known) >= _HEADER_WORDS:
            yield rows[start : worded[0]]
            start = worded[0]
        in_body, worded = True, []
    yield rows[start:]


def _is_designation(cell: Cell, vocabulary: Vocabulary) -> bool:
    found = parse_designations(cell.text)
    return bool(found) and len(found[0][0].size) > 1 and not vocabulary.phrase(cell.text).symbols


def _has_figures(row: Sequence[Cell], vocabulary: Vocabulary) -> bool:
    texts = [_slot(cell, vocabulary).text for cell in row]
    figures = sum(is_numeric(text) or looks_like_holes(text) for text in texts)
    fillers = sum(is_dash(text) or bool(parse_designations(text)) for text in texts if not is_numeric(text))
    return figures >= _ROW_OF_FIGURES or (figures > 0 and 2 * (figures + fillers) >= len(texts))


def _is_title(row: Sequence[Cell], width: int, vocabulary: Vocabulary) -> bool:
    notes = [cell for cell in row if is_unit_note(vocabulary.phrase(cell.text))]
    rest = [cell for cell in row if cell not in notes]
    if width < 3 or len(rest) > 1 or _has_figures(row, vocabulary) or any(cell.row_span > 1 for cell in row):
        return False
    return len(notes) <= 1 and all(cell.column == 0 or cell.column_span >= width - 1 for cell in rest)


def _is_footnote(row: Sequence[Cell], width: int, vocabulary: Vocabulary) -> bool:
    phrase = vocabulary.phrase(row[0].text)
    return width > 2 and len(row) == 1 and len(phrase.text) > 6 and (states_units(phrase) or "note" in phrase.terms)


def _table(table_id: str, rows: list[list[Cell]], context: tuple[Phrase, ...], vocabulary: Vocabulary) -> Table:
    cells = tuple(cell for row in rows for cell in row)
    first = next((n for n in range(len(rows)) if _begins_body(rows, n, vocabulary)), None)
    whole = Table(table_id, cells, 0, (), (), caption_of(context, vocabulary), context)
    return _split_at(whole, rows[-1][0].row + 1 if first is None else rows[first][0].row, vocabulary)


def with_body_from(table: Table, pattern: re.Pattern[str], vocabulary: Vocabulary) -> Table | None:
    """For tables of words and codes: the body begins at the first cell that matches."""
    start = next((cell.row for cell in table.cells if pattern.match(cell.text)), None)
    return None if start is None else table if start == table.body_start else _split_at(table, start, vocabulary)


def _split_at(table: Table, body_start: int, vocabulary: Vocabulary) -> Table:
    width = max(cell.column + cell.column_span for cell in table.cells)
    return replace(
        table,
        body_start=body_start,
        headings=headings_of([row for row in table.printed_rows() if row[0].row < body_start], width, vocabulary),
        rows=_body([cell for cell in table.cells if cell.row >= body_start], width, vocabulary),
    )


def _begins_body(rows: Sequence[Sequence[Cell]], index: int, vocabulary: Vocabulary) -> bool:
    row = rows[index]
    if index and row[0].column > 0 and {cell.text for cell in row} <= _GRADE_DIGITS:
        return not any("grade" in vocabulary.phrase(cell.text).terms for cell in rows[index - 1])
    # A variant may head its group, where the figures that they share are centred beside them.
    heads_group = index > 0 and len(row) <= 2 and index + 1 < len(rows) and _has_figures(rows[index + 1], vocabulary)
    return _has_figures(row, vocabulary) or (heads_group and all(_is_designation(cell, vocabulary) for cell in row))


def headings_of(rows: Sequence[Sequence[Cell]], width: int, vocabulary: Vocabulary) -> tuple[Heading, ...]:
    """The path of header cells above each column.

    An empty slot continues its left neighbour if both stand under the same cells, and else the cell above.
    """
    paths: list[list[Cell]] = [[] for _ in range(width)]
    for row in rows:
        above = [list(path) for path in paths]
        printed = {cell.column + step: cell for cell in row for step in range(cell.column_span)}
        left: Cell | None = None
        for column in range(width):
            covered = above[column] and above[column][-1].row + above[column][-1].row_span > row[0].row
            if column in printed:
                left = printed[column]
            elif covered or above[column] != above[column - 1]:
                left = None
            if left:
                paths[column].append(left)
    return tuple(
        path[-1].heading
        if path and isinstance(path[-1], HeadingCell)
        else Heading(
            tuple(vocabulary.phrase(text) for text in dict.fromkeys(cell.text for cell in path)),
            any(cell.column == column for cell in path),
        )
        for column, path in enumerate(paths)
    )


def _slot(cell: Cell, vocabulary: Vocabulary) -> Slot:
    if any_number(cell.text) is None and (match := _WITH_UNIT.fullmatch(cell.text)):
        units = ("inch",) if match[2] == '"' else vocabulary.phrase(match[2] or "").units
        if units or not match[2]:
            return Slot(cell, match[1], units[0] if units else None, doubt=cell.doubt)
    return Slot(cell, cell.text, doubt=cell.doubt)


def _body(cells: Sequence[Cell], width: int, vocabulary: Vocabulary) -> tuple[Row, ...]:
    rows: dict[int, list[Slot | None]] = {cell.row: [None] * width for cell in cells}
    for cell in cells:
        slot = _slot(cell, vocabulary)
        if cell.text in _DITTO or (cell.text.isalpha() and vocabulary.phrase(cell.text).terms == {"ditto"}):
            above = rows.get(cell.row - 1, [None] * width)[cell.column]
            slot = replace(above, own=False, repair="a ditto mark stands for the cell above") if above else slot
        rows[cell.row][cell.column] = slot
        for below in range(cell.row + 1, cell.row + cell.row_span):
            if below in rows:
                rows[below][cell.column] = replace(slot, own=False)
    return tuple(map(tuple, rows.values()))


def _goes_on(table: Table, before: Table) -> bool:
    """Whether it has no header, and the columns of the table before."""
    headless = not any(heading.phrases for heading in table.headings)
    return bool(headless and table.rows and before.body_start and before.rows) and _shape(table) == _shape(before)


def _is_announced(table: Table, before: Table) -> bool:
    """Whether the lines above it are a new title, or a header that could not be laid on its columns."""
    said = [phrase.terms & _MATTERS for phrase in table.context[:3]]
    known = before.terms.union(*(phrase.terms for phrase in (before.caption, *before.context[:3])))
    return "table" in table.caption.terms or any(terms - known or len(terms) > 2 for terms in said)


def _with_rows_of(table: Table, rest: Table) -> Table:
    """As one table, so that the other half of a fold finds all its rows."""
    shift = max(cell.row + cell.row_span for cell in table.cells) - rest.cells[0].row
    moved = {cell: replace(cell, row=cell.row + shift) for cell in rest.cells}
    rows = (tuple(slot and replace(slot, cell=moved[slot.cell]) for slot in row) for row in rest.rows)
    return replace(table, cells=(*table.cells, *moved.values()), rows=(*table.rows, *rows))


def _continued(table: Table, before: Table) -> Table:
    """A table that goes on after a break: without a header, or with the header and no new caption."""
    if not (table.rows and before.body_start and before.rows) or len(table.headings) != len(before.headings):
        return table
    if _goes_on(table, before) and not _is_announced(table, before):
        table = replace(table, headings=before.headings, repair="continues the table before, under its header")
        return replace(table, caption=before.caption, context=before.context, notes=before.notes)
    if table.headings == before.headings and not table.caption.text:
        return replace(
            table, caption=before.caption, context=table.context + before.context, notes=table.notes + before.notes
        )
    return table


def _shape(table: Table) -> list[bool]:
    """Which columns hold words."""
    columns = (table.column(index) for index in range(len(table.headings)))
    return [any(slot and not (is_numeric(slot.text) or is_dash(slot.text)) for slot in column) for column in columns]
