"""Turn the lines of one region into a grid, if they are a table."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from rollbook.model.content import Box, Cell, Grid
from rollbook.read.layout.cells.extents import measure_columns
from rollbook.read.layout.cells.plan import TWO_FIGURES, Plan, Slot, plan_table
from rollbook.read.layout.cells.rows import Rows, find_rows
from rollbook.read.layout.cells.spans import widen
from rollbook.read.layout.cells.wraps import Dividers, find_dividers, join_wrapped
from rollbook.read.layout.regions.rules import Ruling
from rollbook.read.layout.text.lines import TextLine
from rollbook.read.layout.text.patterns import is_ideograph, is_list_mark, is_wordy, looks_fused
from rollbook.read.layout.text.phrases import Phrase, origin_of
from rollbook.read.markup import clean

# Shares of a grid's slots that hold text.
_SCATTERED = 0.3
_SPARSE = 0.6
_FULL_BESIDE_AXIS = 0.85


@dataclass(frozen=True, slots=True)
class Shape:
    """A table in its upright frame."""

    cells: list[Slot]
    xs: list[float]
    ys: list[float]
    header_rows: int
    header_text: str
    tag: tuple[int, ...] | None = None
    """The path to its tag, where it was shaped by that."""
    overhangs: Mapping[tuple[int, int], int] = field(default_factory=dict)
    """By row and column, the cells that go on over the end of the page, and for how many rows."""

    @property
    def box(self) -> Box:
        return self.xs[0], self.ys[0], self.xs[-1], self.ys[-1]

    def levels(self) -> list[float]:
        """Of the text in each row: that of its last cell of one row, or else its middle."""
        last = {cell.first_row: cell for cell in self.cells if cell.first_row == cell.last_row}
        return [last[n].level if n in last else (a + b) / 2 for n, (a, b) in enumerate(pairwise(self.ys))]


def shape_table(lines: list[TextLine], box: Box, ruling: Ruling, framed: bool) -> Shape | None:
    """`framed` says that rules or shades mark the region out, so that less proof is needed."""
    plan = plan_table(lines, box, ruling.within(box))
    if plan.width < 2:
        return None
    columns = measure_columns(plan)
    widen(plan, columns)
    dividers = find_dividers(plan, columns)
    cells = join_wrapped(plan, dividers)
    rows = find_rows(plan, cells, dividers)
    cells = _without_overlaps(cells)
    if _is_drawing(plan, cells, rows) or (not framed and _is_text(plan, cells, rows)):
        return None
    header = "".join(p.text for line in plan.lines[: plan.head] for p in line.phrases).replace(" ", "")
    xs = [min(box[0], columns.lefts[0]), *columns.edges[1:-1], max(box[2], columns.rights[-1])]
    return Shape(cells, xs, [box[1], *_row_borders(rows, dividers), box[3]], rows.head, header)


def _row_borders(rows: Rows, dividers: Dividers) -> list[float]:
    pairs = zip(rows.bottoms, rows.tops[1:], strict=False)
    return [next((at for at in dividers.anywhere if a < at < b), (a + b) / 2) for a, b in pairs]


def _without_overlaps(cells: list[Slot]) -> list[Slot]:
    """Cells that claim the same place become one, which is doubted."""
    while True:
        owners: dict[tuple[int, int], Slot] = {}
        clash = next(((other, cell) for cell in cells if (other := _claim(owners, cell))), None)
        if clash is None:
            return sorted(cells, key=lambda cell: (cell.first_row, cell.first_column))
        kept, lost = clash
        kept.absorb(lost)
        kept.first_row, kept.last_row = min(kept.first_row, lost.first_row), max(kept.last_row, lost.last_row)
        kept.first_column = min(kept.first_column, lost.first_column)
        kept.last_column = max(kept.last_column, lost.last_column)
        kept.doubt = kept.doubt or "the texts of two cells overlap"
        cells.remove(lost)


def _claim(owners: dict[tuple[int, int], Slot], cell: Slot) -> Slot | None:
    for row in range(cell.first_row, cell.last_row + 1):
        for column in range(cell.first_column, cell.last_column + 1):
            if (other := owners.setdefault((row, column), cell)) is not cell:
                return other
    return None


def _is_drawing(plan: Plan, cells: list[Slot], rows: Rows) -> bool:
    """Charts and drawings have rules and labels too, but their labels are few and scattered."""
    filled = sum([(c.last_row - c.first_row + 1) * (c.last_column - c.first_column + 1) for c in cells])
    share = filled / (plan.width * len(rows.tops))
    if _has_axis(cells) and (plan.width < 4 or len(cells) < _FULL_BESIDE_AXIS * plan.width * len(rows.tops)):
        return True
    return share < _SCATTERED


def _has_axis(cells: list[Slot]) -> bool:
    """Whether the first columns count down to zero in even steps."""
    texts = [line[0].text for cell in cells if cell.first_column < 2 for line in cell.pieces if line[0].looks_numeric]
    values = [int(digits) for text in texts if (digits := re.sub(r"[^0-9]", "", text)[:12])]
    if 0 not in values[3:]:
        return False
    values = [*dict.fromkeys(values[: values.index(0, 3) + 1])][-4:]
    return len(values) == 4 and values == [3 * values[2], 2 * values[2], values[2], 0]


def _is_text(plan: Plan, cells: list[Slot], rows: Rows) -> bool:
    """Lists, and justified paragraphs whose wide spaces line up by chance."""
    plain = [cell for cell in cells if cell.first_column == cell.last_column]
    body = [cell for cell in cells if cell.first_row >= rows.head]
    if 3 * sum(cell.first_column != cell.last_column for cell in body) > len(body):
        return True
    if 3 * sum(cell.looks_numeric and cell.first_column > 0 for cell in body) >= len(body):
        return False
    if len(rows.tops) < 3 or len(plain) < _SPARSE * plan.width * len(rows.tops):
        return True
    marks = [is_list_mark(cell.pieces[0][0].text) or cell.looks_numeric for cell in cells if cell.first_column == 0]
    wordy = sum(is_wordy(cell.pieces[0][0].text) for cell in cells)
    if plan.width == 2 and (2 * sum(marks) > len(marks) or 3 * wordy > len(cells)):
        return True
    gaps = [b.left - a.right for line in plan.slots for a, b in pairwise(line)]
    return 2 * wordy > len(cells) or 2 * sum(gap < plan.size for gap in gaps) > len(gaps)


def raw_text(phrases: list[Phrase]) -> str:
    return phrases[0].raw if len(phrases) == 1 else " ".join([phrase.raw for phrase in phrases])


def to_grid(shape: Shape, page: int, shown: Callable[[Box], Box]) -> Grid | None:
    """`shown` takes a box from the table's frame to the page as a viewer shows it."""
    left, top, _, _ = shape.box
    # Borders are placed once for the table, so that its cells share them.
    across = [shown((x, top, x, top)) for x in shape.xs]
    down = [shown((left, y, left, y)) for y in shape.ys]
    upright = across[0][1] == across[-1][1]
    xs = [round(point[0 if upright else 1], 2) for point in across]
    ys = [round(point[1 if upright else 0], 2) for point in down]
    plain = upright and xs[0] < xs[-1]
    cells = []
    for slot in shape.cells:
        is_wrapped = len(slot.pieces) > 1 or slot.pieces[0][0].lines
        raw = _wrapped_text(slot) if is_wrapped else raw_text(slot.pieces[0])
        text = clean(raw)
        if not text:
            continue
        row, column, end_row, end_column = slot.first_row, slot.first_column, slot.last_row + 1, slot.last_column + 1
        box = xs[column], ys[row], xs[end_column], ys[end_row]
        if not plain:
            (x0, x1), (y0, y1) = sorted(box[::2]), sorted(box[1::2])
            box = (x0, y0, x1, y1) if upright else (y0, x0, y1, x1)
        doubt = slot.doubt
        if " " in text and not doubt and row >= shape.header_rows and any(map(looks_fused, text.split("\n"))):
            doubt = TWO_FIGURES
        place = end_row - row, end_column - column, None, page, box
        cells.append(Cell(row, column, text, raw, *place, doubt, None, *origin_of(slot.pieces)))
    return Grid(tuple(cells), "spans") if cells else None


def _wrapped_text(slot: Slot) -> str:
    lines = [line for phrases in slot.pieces for line in raw_text(phrases).split("\n")]
    # Ideographs set one under the other are a word written downwards.
    return "".join(lines) if all(map(is_ideograph, lines)) else "\n".join(lines)
