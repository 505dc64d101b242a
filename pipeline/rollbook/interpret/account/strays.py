"""A row that came out of its table as a line of text, or alone on the next page: put it back."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from rollbook.interpret.account.cells import ROW_FIGURES
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import any_number, is_dash
from rollbook.model.content import Cell, Grid, Line

_BETWEEN = 3
"""So many lines, such as a page number and a running header, may part a row from its table."""
_NEIGHBOURLY = 4.0
"""Each figure of a row is within this factor of that in the row before."""
_NAME_WORDS = 4


def with_stray_rows(blocks: Sequence[Line | Grid]) -> list[Line | Grid]:
    """Only where the columns are plain: the same series, as many cells as the last row, and figures like its own."""
    kept: list[Line | Grid] = []
    for block in blocks:
        near = range(len(kept) - 1, max(len(kept) - 2 - _BETWEEN, -1), -1)
        at = next((index for index in near if isinstance(kept[index], Grid)), None)
        grid = None if at is None else kept[at]
        longer = _extended(grid, block) if isinstance(grid, Grid) and grid.layout != "ragged" else None
        if at is not None and longer:
            kept[at] = longer
        else:
            kept.append(block)
    return kept


def _extended(grid: Grid, block: Line | Grid) -> Grid | None:
    if isinstance(block, Grid) and block.cells[-1].row != block.cells[0].row:
        return None
    words = _words(block)
    if len(words) <= ROW_FIGURES:
        return None
    last = [list(row) for _, row in groupby(grid.cells, key=lambda cell: cell.row)][-1]
    named = [index for index, cell in enumerate(last) if parse_designations(cell.text)]
    extra = len(words) - len(last)
    if len(named) != 1 or not 0 <= extra < _NAME_WORDS:
        return None
    start, end = named[0], named[0] + extra + 1
    text = " ".join(word.text for word in words[start:end])
    cells = [*words[:start], replace(words[start], text=text, raw=text), *words[end:]]
    if not all(_follows(cell.text, above.text) for cell, above in zip(cells, last, strict=True)):
        return None
    # A figure too many would pass for the end of the designation.
    if _numbers(text) != _numbers(last[start].text):
        return None
    row = (replace(cell, row=grid.height, column=above.column) for cell, above in zip(cells, last, strict=True))
    return replace(grid, cells=(*grid.cells, *row))


def _words(block: Line | Grid) -> list[Cell]:
    if isinstance(block, Grid):
        return [replace(cell, row_span=1, column_span=1) for cell in block.cells]
    return [
        Cell(
            0, 0, word, word, line=block.line, page=block.page, box=block.box, doubt=block.doubt, read_by=block.read_by
        )
        for word in block.text.split()
    ]


def _numbers(text: str) -> int:
    """How many numbers a designation is written with."""
    return sum(is_digit for is_digit, _ in groupby(text, str.isdecimal))


def _follows(text: str, above: str) -> bool:
    if names := parse_designations(above):
        own = parse_designations(text)
        return bool(own) and own[0][0].series == names[0][0].series
    value, before = any_number(text), any_number(above)
    if value and before:
        return 1 / _NEIGHBOURLY < value / before < _NEIGHBOURLY
    return text == above or is_dash(text) or (is_dash(above) and value is not None)
