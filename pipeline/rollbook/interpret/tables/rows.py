"""What a printed row is: a title, a header, a band that heads the rows below it, figures, or a footnote."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from rollbook.interpret.notation.codes import grades_in
from rollbook.interpret.notation.designations import parse_designations, series_of, series_patterns
from rollbook.interpret.notation.holes import looks_like_holes
from rollbook.interpret.notation.numbers import is_dash, is_numeric
from rollbook.interpret.tables.captions import is_unit_note, states_units
from rollbook.interpret.tables.slots import slot_of
from rollbook.interpret.tables.table import Table
from rollbook.interpret.vocabulary import Phrase, Vocabulary
from rollbook.model.content import Cell, Grid

_GRADE_DIGITS = frozenset("02456")
_HEADER_WORDS = 3
"""So many known words or symbols between rows of figures are a new header, and no remark."""
_ROW_OF_FIGURES = 3
"""So many figures make a row of the body, whatever else it holds."""
_BAND_TERMS = frozenset(
    {"series", "split_inner", "split_outer", "one_piece", "cage", "separator", "full_complement", "open", "sealed"}
)


def is_collapsed(grid: Grid, vocabulary: Vocabulary) -> bool:
    """Whether a dimension table was copied without its empty slots, so that its header rows no longer line up."""
    rows = [list(cells) for _, cells in groupby(grid.cells, key=lambda cell: cell.row)]
    if grid.layout != "blanks" or any(row[0].column > 1 or row[-1].column - row[0].column >= len(row) for row in rows):
        return False
    header = [row for row in takewhile(lambda row: not has_figures(row, vocabulary), rows) if len(row) > 1]
    terms = {term for row in header for cell in row for term in vocabulary.phrase(cell.text).terms}
    sized = terms & {"rating", "mass", "mounting_hole"} or ("designation" in terms and "dimensions" in terms)
    short = any(len(row) < grid.width - 1 for row in header if row[0].column == 0)
    return len(header) > 1 and bool(sized) and short and header[-1][-1].column < grid.width - 1


def stacked_tables(grid: Grid, vocabulary: Vocabulary) -> Iterator[list[list[Cell]]]:
    """The rows of a grid, cut wherever a header begins again below rows of figures."""
    rows = [list(cells) for _, cells in groupby(grid.cells, key=lambda cell: cell.row)]
    start, in_body, worded = 0, False, []
    for index, row in enumerate(rows):
        if not has_figures(row, vocabulary):
            worded += [index] if in_body and not any(is_designation(cell, vocabulary) for cell in row) else []
            continue
        known = {vocabulary.phrase(cell.text) for n in worded for cell in rows[n]}
        if (
            any(len(rows[n]) > 1 for n in worded)
            and sum(bool(phrase.terms or phrase.symbols) for phrase in known) >= _HEADER_WORDS
        ):
            yield rows[start : worded[0]]
            start = worded[0]
        in_body, worded = True, []
    yield rows[start:]


def is_designation(cell: Cell, vocabulary: Vocabulary) -> bool:
    found = parse_designations(cell.text)
    return bool(found) and len(found[0][0].size) > 1 and not vocabulary.phrase(cell.text).symbols


def has_figures(row: Sequence[Cell], vocabulary: Vocabulary) -> bool:
    texts = [slot_of(cell, vocabulary).text for cell in row]
    figures = sum(is_numeric(text) or looks_like_holes(text) for text in texts)
    fillers = sum(is_dash(text) or bool(parse_designations(text)) for text in texts if not is_numeric(text))
    return figures >= _ROW_OF_FIGURES or (figures > 0 and 2 * (figures + fillers) >= len(texts))


def is_title(row: Sequence[Cell], width: int, vocabulary: Vocabulary) -> bool:
    notes = [cell for cell in row if is_unit_note(vocabulary.phrase(cell.text))]
    rest = list({cell.text: cell for cell in reversed(row) if cell not in notes}.values())
    if len(rest) == 1 and len(notes) + 1 < len(row) < width:
        return False
    if width < 3 or len(rest) > 1 or has_figures(row, vocabulary) or any(cell.row_span > 1 for cell in row):
        return False
    return len(notes) <= 1 and all(cell.column == 0 or cell.column_span >= width - 1 for cell in rest)


def is_footnote(row: Sequence[Cell], width: int, vocabulary: Vocabulary) -> bool:
    phrase = vocabulary.phrase(row[0].text)
    return width > 2 and len(row) == 1 and len(phrase.text) > 6 and (states_units(phrase) or "note" in phrase.terms)


def begins_body(rows: Sequence[Sequence[Cell]], index: int, vocabulary: Vocabulary) -> bool:
    row = rows[index]
    if index and row[0].column > 0 and {cell.text for cell in row} <= _GRADE_DIGITS:
        return not any("grade" in vocabulary.phrase(cell.text).terms for cell in rows[index - 1])
    # A variant may head its group, where the figures that they share are centred beside them.
    heads_group = index > 0 and len(row) <= 2 and index + 1 < len(rows) and has_figures(rows[index + 1], vocabulary)
    return has_figures(row, vocabulary) or (heads_group and all(is_designation(cell, vocabulary) for cell in row))


def is_band(row: Sequence[Cell], below: Sequence[Sequence[Cell]], vocabulary: Vocabulary) -> bool:
    """Whether the last row above the figures heads them rather than a column. `below` begins with those figures."""
    if not (phrase := _lone_phrase(row, vocabulary)) or phrase.units:
        return False
    width = max(cell.column + cell.column_span for cells in below for cell in cells)
    if sum(cell.column_span for cell in row) >= width > 2:
        return True
    listed = {names[0].series for cell in below[0] for names in parse_designations(cell.text)}
    names = {series_of(pattern) for pattern in series_patterns(phrase.text)}
    if names & listed or (names and "series" in phrase.terms):
        return True
    # The first of several bands stands where the others do.
    column = row[0].column
    again = any(cells[0].column == column and _lone_phrase(cells, vocabulary) for cells in below[1:-1])
    telling = phrase.terms & _BAND_TERMS or grades_in([phrase], vocabulary)
    return (again and bool(telling or column == 0)) or (column == 0 and bool(phrase.terms & _BAND_TERMS - {"series"}))


def without_bands(table: Table, vocabulary: Vocabulary) -> Table:
    """With the rows of its body that hold only a phrase moved to `bands`."""
    rows, bands = [], list(table.bands)
    for row in table.rows:
        cells = [slot.cell for slot in row if slot and slot.own]
        if phrase := _lone_phrase(cells, vocabulary):
            bands.append((cells[0].row, phrase))
        else:
            rows.append(row)
    return replace(table, rows=tuple(rows), bands=tuple(bands)) if rows else table


def _lone_phrase(row: Sequence[Cell], vocabulary: Vocabulary) -> Phrase | None:
    """The words of a row that holds nothing else. A converter may repeat them in each column that they span."""
    texts = {cell.text for cell in row}
    if len(texts) != 1:
        return None
    (text,) = texts
    phrase = vocabulary.phrase(text)
    if is_numeric(slot_of(row[0], vocabulary).text) or is_dash(text) or looks_like_holes(text):
        return None
    named = any(len(names[0].size) > 1 for names in parse_designations(text))
    return None if named or not any(map(str.isalpha, text)) else phrase
