"""A ragged table, in which a line is mostly a row: part its titles, its header and its body."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.notation.numbers import without_scales
from rollbook.interpret.recover.body.filling import doubting, full_length, in_columns, with_long_figures_joined
from rollbook.interpret.recover.body.named import rows_around_names
from rollbook.interpret.recover.body.positions import rows_by_position
from rollbook.interpret.recover.body.thousands import with_signs_joined, with_thousands_joined
from rollbook.interpret.recover.budget import Unrecoverable
from rollbook.interpret.recover.draft import Draft, Item, lines_of, lost_draft
from rollbook.interpret.recover.header.limits import SUBJECTS
from rollbook.interpret.recover.header.symbols import LOADS, symbols_in
from rollbook.interpret.recover.titles import is_page_mark
from rollbook.interpret.recover.words import (
    as_cell,
    as_line,
    cells_of,
    count_figures,
    joined_cell,
    kind_of,
    value_of,
    words_of,
)
from rollbook.interpret.tables.table import Row, mostly
from rollbook.interpret.vocabulary import Phrase, Vocabulary
from rollbook.model.content import Cell, Grid, Line

Lines = Sequence[Sequence[Cell]]

OF_COLUMNS = frozenset(
    {"designation", "shaft_diameter", "dimensions", "bore", "outside_diameter", "pitch_diameter", "rating", "mass"}
    | {"abutment", "mounting_dimensions", "mounting_hole", "over", "up_to", "grade", "radial", "axial", "tolerance"}
)
_FINE_UNITS = frozenset({"N", "kgf", "lbf", "daN"})
_PIECE = re.compile(r"\S+(?: \S+)*")
_ROW_FIGURES = 3
_LOOK_AHEAD = 4
_MOST_BLANKS = 2
_OFF_SCALE = 4
"""A table of data has more figures than this that stand in no even run."""


def with_ragged_tables(items: Sequence[Item], vocabulary: Vocabulary) -> Iterator[Item]:
    """The reader knows no designations or holes, and may have ended a table at one, or run two tables together."""
    at = 0
    while at < len(items):
        item, at = items[at], at + 1
        if not isinstance(item, Grid) or item.layout != "ragged":
            yield item
            continue
        lines = lines_of(item)
        parted = _is_parted([line for line in lines if _is_row(line, vocabulary)])
        while more := _going_on(items[at : at + _LOOK_AHEAD], lines[-1][0], parted, vocabulary):
            lines += more
            at += 1
        for table in _apart(lines, vocabulary):
            yield from _from_lines(table, parted, vocabulary)


def _going_on(items: Sequence[Item], last: Cell, parted: bool, vocabulary: Vocabulary) -> list[list[Cell]]:
    """The lines of the first item, if they are more of the table. A lone figure is only where rows follow it."""
    found = []
    for item in items:
        if isinstance(item, Draft) or is_page_mark(item) or (isinstance(item, Grid) and item.layout != "ragged"):
            break
        lines = lines_of(item) if isinstance(item, Grid) else [_pieces(item, parted, last.offset is not None)]
        cells = cells_of(lines[0], vocabulary, parted=parted)
        if last.line is None or (cells[0].line or 0) - last.line > _MOST_BLANKS or cells[0].page != last.page:
            break
        if not _is_row_part(cells, vocabulary):
            break
        found.append(lines)
        if len(cells) > 1 or kind_of(cells[0].text) != "figure":
            return found[0] if isinstance(item, Grid) or _is_like_row(cells, last) else []
        last = cells[0]
    return []


def _is_like_row(cells: Sequence[Cell], last: Cell) -> bool:
    """Designations alone, after a blank line, are the labels of a drawing or the tabs of a page."""
    return any(kind_of(cell.text) != "name" for cell in cells) or cells[0].line == (last.line or 0) + 1


def _pieces(line: Line, parted: bool, placed: bool) -> list[Cell]:
    found = list(_PIECE.finditer(line.raw))
    cell = replace(as_cell(line), offset=found[0].start() if placed and found else None)
    if not parted or len(line.raw.split()) != len(line.text.split()):
        return words_of(cell)
    words = iter(words_of(cell))
    pieces = (joined_cell([next(words) for _ in match[0].split()]) for match in found)
    return [replace(piece, offset=m.start() if placed else None) for piece, m in zip(pieces, found, strict=True)]


def _apart(lines: Lines, vocabulary: Vocabulary) -> Iterator[Lines]:
    """A line among the rows that heads columns begins another table, with the lines of words above it."""
    start, last_row = 0, None
    for index, line in enumerate(lines):
        phrase = vocabulary.phrase(joined_cell(line).text)
        holes = kind_of(phrase.text) == "holes"
        if _is_row(line, vocabulary) or holes or _is_row_part(cells_of(line, vocabulary, parted=False), vocabulary):
            last_row = index if last_row is not None or _is_row(line, vocabulary) else None
        elif last_row is not None and (phrase.terms & (OF_COLUMNS | {"series"}) or len(phrase.symbols) > 2):
            yield lines[start : last_row + 1]
            start, last_row = last_row + 1, None
    yield lines[start:]


def _from_lines(lines: Lines, parted: bool, vocabulary: Vocabulary) -> list[Item]:
    first = next((n for n, line in enumerate(lines) if _is_row(line, vocabulary)), None)
    if first is None:
        return [as_line(line) for line in lines]
    while first and _is_row_part(cells_of(lines[first - 1], vocabulary, parted=parted), vocabulary):
        first -= 1
    titles = _count_titles(lines[:first], vocabulary)
    titles += _count_labels(lines[titles:first], vocabulary)
    header, body = lines[titles:first], [cells_of(line, vocabulary, parted=parted) for line in lines[first:]]
    if _is_graph(header, body, vocabulary):
        return [as_line(line) for line in lines]
    try:
        draft = _draft(header, body, parted, vocabulary)
    except Unrecoverable as error:
        draft = lost_draft(header, body, str(error))
    return [*map(as_line, lines[:titles]), draft]


def _is_graph(header: Lines, body: Lines, vocabulary: Vocabulary) -> bool:
    """No word heads a column, and but for a power of ten or so the figures are the scales of axes."""
    words = vocabulary.phrase(" ".join(cell.text for line in header for cell in line))
    if words.terms & (OF_COLUMNS | SUBJECTS) or any(kind_of(cell.text) == "name" for line in body for cell in line):
        return False
    values = [value for line in body for cell in line if (value := value_of(cell)) is not None]
    left = len(without_scales(values))
    return left < len(values) - left and left <= _OFF_SCALE


def _count_labels(lines: Lines, vocabulary: Vocabulary) -> int:
    """The labels of a drawing above the header: no line of them names a column, and the header has their symbols."""
    phrases = [vocabulary.phrase(joined_cell(line).text) for line in lines]
    first = next((n for n, phrase in enumerate(phrases) if phrase.terms & (OF_COLUMNS | SUBJECTS)), 0)
    above, below = (frozenset().union(*(p.symbols for p in part)) for part in (phrases[:first], phrases[first:]))
    if not above or not {"outside_diameter", "c0"} <= below or not above & {"c", "c0"} <= below:
        return 0
    return first + _count_titles(lines[first:], vocabulary)


def _is_parted(lines: Lines) -> bool:
    """Whether the reader has cut the lines at tabs or wide gaps, and not at every space."""
    if any(" " in cell.text for line in lines for cell in line):
        return True
    gaps = [
        right.offset - left.offset - len(left.text)
        for line in lines
        for left, right in pairwise(line)
        if left.offset is not None and right.offset is not None
    ]
    return not gaps or mostly(gap > 1 for gap in gaps)


def _is_row(line: Sequence[Cell], vocabulary: Vocabulary) -> bool:
    text = joined_cell(line).text
    kinds = [kind_of(word) for word in text.split()]
    figures = kinds.count("figure") + kinds.count("dash")
    enough = figures >= _ROW_FIGURES or (kinds.count("figure") == 2 and ("holes" in kinds or len(kinds) <= 4))
    graded = "grade" in vocabulary.phrase(text).terms or (len(kinds) > 2 and set(text.split()) <= set("06542"))
    return (
        (enough or (figures == 1 and "holes" in kinds))
        and (3 * figures >= len(kinds) or "holes" in kinds)
        and not graded
    )


def _is_row_part(cells: Sequence[Cell], vocabulary: Vocabulary) -> bool:
    """A designation or a merged value may stand above the first whole row. A grade or a subscript may not."""
    if {cell.text for cell in cells} <= set("012456") or vocabulary.phrase(joined_cell(cells).text).symbols - {"x"}:
        return all(kind_of(cell.text) in ("name", "holes") for cell in cells)
    return all(kind_of(cell.text) in ("figure", "name", "holes", "dash") for cell in cells)


def _count_titles(lines: Lines, vocabulary: Vocabulary) -> int:
    """How many lines at the top name the table, and none of its columns. All, where the header is on another page."""
    whole = vocabulary.phrase(" ".join(cell.text for line in lines for cell in line))
    if not whole.terms - {"filler", "series", "unit"} and not whole.symbols and all(len(line) < 3 for line in lines):
        return len(lines)
    count = 0
    for index, line in enumerate(lines[:-1]):
        phrase = vocabulary.phrase(joined_cell(line).text)
        at_margin = len(line) == 1 and line[0].offset == 0 and any(other[0].offset for other in lines)
        if at_margin or _is_title(phrase, index == count, vocabulary):
            count = index + 1
        elif phrase.terms & OF_COLUMNS or phrase.symbols:
            break
    return count


def _is_title(phrase: Phrase, at_top: bool, vocabulary: Vocabulary) -> bool:
    """A numbered caption, a note on the unit, or a line that names a series."""
    if "table" in phrase.terms:
        return True
    if phrase.symbols - {"x"} or phrase.terms & {"rating", "mass", "shaft_diameter"}:
        return False
    if "unit" in phrase.terms and phrase.units:
        return not phrase.terms & {"bore", "outside_diameter", "pitch_diameter"} or "series" in phrase.terms
    named = any(not vocabulary.is_unit(name) for name in series_patterns(phrase.text))
    return named and ("series" in phrase.terms or (at_top and bool(phrase.terms & SUBJECTS)))


def _draft(header: Lines, body: Lines, parted: bool, vocabulary: Vocabulary) -> Draft:
    if parted and (placed := rows_by_position(body)) and _stands_in_columns(body):
        return Draft(header, placed[0], placed[1] if all(c.offset is not None for ln in header for c in ln) else ())
    phrase = vocabulary.phrase(" ".join(cell.text for line in header for cell in line))
    lines = with_thousands_joined([list(line) for line in body], _fine_ratings(header, vocabulary), parted=parted)
    sized = bool(phrase.terms & {"rating", "mass"}) or ({"c0", "outside_diameter"} <= phrase.symbols)
    if not sized:
        lines = with_signs_joined(lines)
    named = sum(any(kind_of(cell.text) == "name" for cell in line) for line in lines)
    if named and 2 * named >= sum(count_figures(line) >= _ROW_FIGURES for line in lines) / 2:
        cells = [replace(cell, row=number) for number, line in enumerate(lines) for cell in line]
        rows = rows_around_names(cells, dumped=False)
    else:
        lines = with_long_figures_joined(lines)
        width = full_length(lines)
        rows = in_columns(lines, next(line for line in lines if len(line) == width))
    return Draft(header, rows if sized or not phrase.terms & SUBJECTS else _doubting_short(rows))


def _stands_in_columns(body: Lines) -> bool:
    """Lines that all begin at the margin and hold unequal numbers of cells have lost their empty ones."""
    return len(set(map(len, body))) == 1 or any(line[0].offset for line in body) or _share_edges(body)


def _share_edges(body: Lines) -> bool:
    longest = max(body, key=len)
    starts = {cell.offset for cell in longest} | {(cell.offset or 0) + len(cell.text) for cell in longest}
    return all(cell.offset in starts or (cell.offset or 0) + len(cell.text) in starts for ln in body for cell in ln)


def _doubting_short(rows: Sequence[Row]) -> list[Row]:
    """Limits all look alike, so nothing shows where a short row has lost its cells."""
    doubt = "its row is short of cells, and nothing shows which are missing"
    return [row if all(row) else doubting([row], doubt)[0] for row in rows]


def _fine_ratings(header: Lines, vocabulary: Vocabulary) -> list[bool]:
    """For each rating in a unit so fine that it may have spaces between its thousands, whether it is static."""
    words = (word for line in header for cell in line for word in re.sub(r"\bC0?(?=N\b)", "", cell.text).split())
    units = {unit for word in words for unit in vocabulary.phrase(word).units}
    roles = [symbol.role for symbol in symbols_in(header, vocabulary) if symbol.role in LOADS]
    return [role in LOADS[1::2] for role in roles] if units & _FINE_UNITS and "kN" not in units else []
