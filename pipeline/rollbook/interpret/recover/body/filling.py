"""Set rows of unequal length in columns, each by its likeness to the rows before it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.recover.body.likeness import LEFT_OVER, NEXT_SIZE, Fit, Model, distance, size_of
from rollbook.interpret.recover.budget import MOST_COLUMNS, Unrecoverable
from rollbook.interpret.recover.draft import slots_of
from rollbook.interpret.recover.words import count_figures, joined_cell
from rollbook.interpret.tables.table import Row, Slot
from rollbook.model.content import Cell

_ROW_FIGURES = 3
_SHORT = "its row is short of cells, and it could stand under another column"
_LONG = "its row has more cells than the table has columns"


def full_length(rows: Sequence[Sequence[Cell]]) -> int:
    """Merged cells leave most rows short. But a row that alone is longer than all others has a cell too many."""
    whole = [row for row in rows if count_figures(row) >= _ROW_FIGURES] or rows
    lengths = Counter(map(len, whole))
    usual = max(lengths, key=lambda length: (lengths[length], length))
    # A converter writes a merged cell with the first of its rows, so the first row of all lacks none.
    first = len(whole[0])
    shared = max((length for length, count in lengths.items() if count > 1), default=0)
    return max(first, usual, shared)


def with_long_figures_joined(rows: Sequence[Sequence[Cell]]) -> list[list[Cell]]:
    """`1 250` is one figure where its row is too long, and the row above has about as much in that place."""
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    above: Sequence[Cell] = ()
    mended = []
    for printed in rows:
        row = list(printed)
        for at in range(len(above)):
            if len(row) > usual and re.fullmatch(r"\d{1,3} \d{3}(?:[.,]\d+)?", _pair(row, at)):
                whole = joined_cell(row[at : at + 2])
                if distance(whole, above[at]) < NEXT_SIZE < distance(row[at], above[at]):
                    row[at : at + 2] = [whole]
        above = row if len(row) == usual else above
        mended.append(row)
    return mended


def _pair(row: Sequence[Cell], at: int) -> str:
    return " ".join(cell.text for cell in row[at : at + 2])


def in_columns(rows: Sequence[Sequence[Cell]], whole: Sequence[Cell]) -> list[Row]:
    """`whole` is a row with a cell in every column. From there on, each column is known by the last cell set in it."""
    if max(map(len, rows)) > MOST_COLUMNS:
        raise Unrecoverable("its rows have run together")
    model = Model.of(whole)
    body: list[Row] = []
    for cells in rows:
        sizes = [size] * len(whole) if (size := size_of(cells)) else []
        fit = model.fit(cells, sizes)
        columns, doubts = _placed(cells, model, fit, sizes)
        slots: dict[int | None, Slot] = {
            column: slots_of([cell], doubt)[0] for column, cell, doubt in zip(columns, cells, doubts, strict=True)
        }
        body.append(tuple(map(slots.get, range(len(whole)))))
        if count_figures(cells) >= _ROW_FIGURES and None not in fit.columns:
            model = model.after(cells, columns)
    return body


def _placed(
    cells: Sequence[Cell], model: Model, fit: Fit, sizes: Sequence[str]
) -> tuple[Sequence[int | None], Sequence[str | None]]:
    """A cell that is left over may be a misprint, or a cell too many. Only a doubled one is plainly the latter."""
    over = [n for n, column in enumerate(fit.columns) if column is None]
    if len(cells) == len(model.cells) and fit.cost > model.in_order(cells) - LEFT_OVER:
        return range(len(cells)), [None] * len(cells)
    if not all(cells[n].text in (cell.text for cell in (*cells[n - 1 : n], *cells[n + 1 : n + 2])) for n in over):
        return range(len(cells)) if len(cells) == len(model.cells) else fit.columns, [_LONG] * len(cells)
    unsure = model.unsure(cells, fit, sizes) if len(cells) - len(over) < len(model.cells) else [False] * len(cells)
    return fit.columns, [_SHORT if doubted else None for doubted in unsure]


def doubting(rows: Sequence[Row], doubt: str) -> list[Row]:
    return [tuple(slot and replace(slot, doubt=slot.doubt or doubt) for slot in row) for row in rows]
