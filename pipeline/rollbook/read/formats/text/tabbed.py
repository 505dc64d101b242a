"""Tell tabs that keep cells in their columns from tabs that a copy out of a PDF strewed between words."""

import math
from collections import Counter
from collections.abc import Sequence

from rollbook.read.figures import (
    holds_several_numbers,
    is_line_of_codes,
    is_line_of_figures,
    is_number,
    is_number_or_dash,
    is_sentence,
    is_unit_note,
)
from rollbook.read.formats.rows import Row, Rows

_BROKEN_LINES = 3
"""Fewer lines above a table without a header may be its title and its unit."""
_MANY_ROWS = 4
"""So many rows that end in the same slot show where the columns of a table are."""
_MISMATCH = 1.5
"""What it costs to set a word under a number, as the logarithm of a ratio between two numbers."""


def is_ragged(table: Rows, before: Row | None, after: Row | None) -> bool:
    """Whether the columns of a tabbed table cannot be trusted. `before` and `after` are the lines that touch it."""
    body = [row for row in table if is_line_of_figures(words_of(row)) or is_line_of_codes(words_of(row))]
    if not body:
        return False
    header = table[: table.index(body[0])]
    if _is_aligned_by_eye(body):
        return True
    even = len({row.slots for row in table}) == 1
    keeps_empty_cells = any(cell.column != index for row in table for index, cell in enumerate(row.cells))
    if even and header and (keeps_empty_cells or not _is_crowded(body, 3)):
        return False
    if any(row and _is_untabbed_row(row, body[0]) for row in (before, after)) or _is_crowded(
        body, 2, keeps_empty_cells
    ):
        return True
    if keeps_empty_cells or any(row.slots > row.reach for row in table):
        return False
    return _has_lost_cells(body) or _lacks_headings(header, body, before) or _has_lone_figure(table)


def has_broken_header(table: Rows, before: Sequence[Row | Rows]) -> bool:
    """Whether rows of figures follow at once on several lines of headings, none of which is as wide as they are."""
    if not table[0].has_figures or any(cell.column != n for row in table for n, cell in enumerate(row.cells)):
        return False
    above = [row for part in before for row in ([part] if isinstance(part, Row) else part)][-_BROKEN_LINES:]
    touching = [row.line for row in above] == list(range(table[0].line - _BROKEN_LINES, table[0].line))
    prose = any(
        (is_sentence(" ".join(words_of(row))) and len(words_of(row)) > 3) or is_line_of_figures(words_of(row))
        for row in above
    )
    return touching and not prose and is_line_of_figures(words_of(table[0]))


def words_of(row: Row) -> list[str]:
    return [word for cell in row.cells for word in cell.text.split()]


def _is_aligned_by_eye(body: Rows) -> bool:
    """As many tabs as it took to reach the next stop: the same cells in every row, but in other slots."""
    counts = {len(row.cells) for row in body}
    trailing = any(row.slots > row.reach for row in body)
    usual = max(Counter(row.reach for row in body).values())
    # One row out of line among many is a damaged row, in a table that has its columns.
    uneven = len(body) - usual > (usual >= _MANY_ROWS)
    return len(counts) == 1 and min(counts) > 3 and not trailing and uneven


def _is_untabbed_row(row: Row, model: Row) -> bool:
    words = words_of(row)
    return (is_line_of_figures(words) or is_line_of_codes(words)) and 2 * len(words) > len(words_of(model))


def _is_crowded(body: Rows, numbers: int, keeps_empty_cells: bool = False) -> bool:
    """Whether cells often hold several numbers. A column that always holds a pair, such as two limits, is in order."""
    crowded = [
        [cell for cell in row.cells if holds_several_numbers(cell.text) and _count_figures(cell.text) >= numbers]
        for row in body
    ]
    columns = Counter(cell.column for cells in crowded for cell in cells)
    pairs_only = all(_count_figures(cell.text) == 2 for cells in crowded for cell in cells)
    if pairs_only and (keeps_empty_cells or len({row.slots for row in body}) == 1) and len(body) > 1:
        return not keeps_empty_cells and any(2 * count <= len(body) for count in columns.values()) and len(columns) > 1
    return 4 * sum(map(bool, crowded)) >= len(body)


def _count_figures(text: str) -> int:
    return sum(map(is_number_or_dash, text.split()))


def _has_lost_cells(body: Rows) -> bool:
    """Whether a short row fits its nearest full neighbour better with a gap inside it than with one at its end."""
    width = max(row.slots for row in body)
    full = next(row for row in body if row.slots == width)
    for row in body:
        if row.slots == width:
            full = row
            continue
        texts, model = [cell.text for cell in row.cells], [cell.text for cell in full.cells]
        missing = len(model) - len(texts)
        costs = [_misfit(texts, model[:gap] + model[gap + missing :]) for gap in range(len(texts) + 1)]
        if min(costs) < costs[-1] - 0.4:
            return True
    return False


def _misfit(texts: Sequence[str], model: Sequence[str]) -> float:
    cost = 0.0
    for text, other in zip(texts, model, strict=True):
        size, other_size = _size(text), _size(other)
        if size and other_size:
            cost += min(abs(math.log(size / other_size)), _MISMATCH)
        elif is_number_or_dash(text) != is_number_or_dash(other):
            cost += _MISMATCH
        elif text != other and is_number_or_dash(text):
            cost += _MISMATCH / 2
    return cost


def _size(text: str) -> float | None:
    try:
        size = abs(float(text.replace(" ", "").replace(",", "."))) if is_number(text) else 0.0
    except ValueError:
        return None
    return size if 1e-9 < size < 1e12 else None


def _lacks_headings(header: Rows, body: Rows, before: Row | None) -> bool:
    """Whether the header has lost its empty cells, or its tabs. Trimming would have left some between the headings."""
    widths = [row.slots for row in header if row.slots > 1 and not is_unit_note(row.cells[-1].text)]
    if widths:
        return min(widths) < max(row.slots for row in body)
    if before is None or is_sentence(before.cells[0].text):
        return False
    return 3 * len(words_of(before)) >= 2 * body[0].slots and sum(len(word) <= 3 for word in words_of(before)) >= 3


def _has_lone_figure(table: Rows) -> bool:
    """A merged value on a line of its own, under a first column that holds names."""
    named = all(not is_number_or_dash(row.cells[0].text) for row in table if row.slots > 1)
    return named and any(row.slots == 1 and row.has_figures for row in table)
