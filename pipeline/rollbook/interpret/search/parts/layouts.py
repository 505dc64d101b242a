"""The layouts of a body. Each grows from a start: strips propose the columns, and then every cell is placed in them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from rollbook.interpret.search.parts.body import Body, Candidate
from rollbook.interpret.search.parts.placing import EXPLAINED, Placing, cells_in, placed, prices_in
from rollbook.interpret.search.parts.strips import Strip, column_prices, starts_in, strips_in
from rollbook.interpret.search.path import CLEAR_LEAD, Prices
from rollbook.interpret.search.tokens import Kind
from rollbook.interpret.tables.table import mostly

_ROUNDS, _REFITS = 4, 4
"""The budget: how often strips are proposed, and how often all cells are placed anew each time."""
_MOST_PLACES = 4_000_000
"""Candidates times rows times columns. A page of the largest table has a tenth of this."""
_END = 3.0
"""What it says of a column that it has, or lacks, the row at the end of the table."""
FEW_OVER, MANY_OVER = 0.02, 0.3
"""Figures left over for each that is placed: with few no other layout is tried, and with many a layout is wrong."""
_SPARSE = 4
"""A column with one cell in so many rows explains nothing."""
_ALIKE = 0.5
"""As a logarithm: a figure this near to a cell's, and left over beside it, may be that cell."""


@dataclass(frozen=True)
class Layout:
    columns: Sequence[Placing]
    body: Body

    @cached_property
    def taken(self) -> set[int]:
        return {word for cell, _, _ in cells_in(self.columns) for word in range(cell.start, cell.end)}

    @cached_property
    def over(self) -> list[Candidate]:
        """The figures left over beside placed ones, unless they are whole columns, spelled sizes or a page number."""
        body, found = self.body, []
        runs = {cell.run: len(self.columns[n].strip.cells[0]) > 1 for cell, _, n in cells_in(self.columns)}
        cells = [cell for cell in body.candidates if cell.likely and cell.kind == "figure" and cell.run in runs]
        for (run, is_placed), group in groupby(cells, key=lambda cell: (cell.run, cell.start in self.taken)):
            gap = list(group)
            own = [cell for cell in gap if cell.value not in body.spelled_sizes]
            at_edge = len(own) == 1 and not body.breaks.isdisjoint((own[0].start, own[0].end))
            is_columns = not runs[run] and any(len(n) % len(order) == 0 for order in body.orders for n in (gap, own))
            found += [] if is_placed or at_edge or is_columns else own
        return found

    @cached_property
    def share_over(self) -> float:
        counts = [len(column.cells) for column in self.columns]
        sparse = sum(count for count in counts if _SPARSE * count <= len(self.body.sizes))
        return (len(self.over) + sparse) / (sum(counts) - sparse) if sum(counts) > sparse else np.inf

    @cached_property
    def _prices(self) -> Prices:
        return prices_in(self.columns, self.body)

    @cached_property
    def price(self) -> float:
        cells = sum(self._prices[self.body.numbers[cell], row, n] for cell, row, n in cells_in(self.columns))
        return float(cells + CLEAR_LEAD * (len(self.columns) + len(self.over)))

    @cached_property
    def rivals(self) -> dict[Candidate, list[bool]]:
        """For a cell, of each figure left over that would suit it: whether that is beside it or suits better."""
        numbers, found = self.body.numbers, defaultdict(list)
        free = [c for c in self.body.candidates if c.likely and c.value and c.start not in self.taken]
        free = [cell for cell in free if cell.value not in self.body.spelled_sizes]
        for cell, row, column in cells_in(self.columns):
            for rival in (rival for rival in free if rival.value != cell.value):
                price, own = (self._prices[numbers[one], row, column] for one in (rival, cell))
                beside = (rival.end == cell.start or cell.end == rival.start) and abs(rival.log - cell.log) < _ALIKE
                if beside or price < EXPLAINED:
                    found[cell].append(beside or price < own - 1)
        return found


def layouts_of(body: Body) -> Iterator[Layout]:
    """The likeliest start comes first."""
    for start in starts_in(body):
        if columns := _grown(start, body):
            columns = [c for c in placed(columns, body, sure=True) if c.cells and _has_whole_lists(c, body)]
            # Counting places a figure only if those beside it are accounted for.
            edges = {(edge, cell.run) for cell in Layout(columns, body).over for edge in (cell.start, cell.end)}
            loose = {columns[n].strip for c, _, n in cells_in(columns) if edges & {(c.start, c.run), (c.end, c.run)}}
            yield Layout([column for column in columns if not (column.strip.counted and column.strip in loose)], body)


def _has_whole_lists(column: Placing, body: Body) -> bool:
    """A column that was dumped by itself comes in pieces just as long as the lists of the designations."""
    cells = sorted((cell for own in column.cells.values() for cell in own), key=lambda cell: cell.start)
    cuts = [n for n, (a, b) in enumerate(pairwise(cells), 1) if (a.end, a.run) != (b.start, b.run)]
    lengths = {b - a for a, b in pairwise([0, *cuts, len(cells)])}
    return len(column.strip.cells[0]) > 1 or lengths <= {len(order) for order in body.orders}


def _grown(strips: Sequence[Strip], body: Body) -> list[Placing]:
    """Strips are added for as long as there are any."""
    columns: list[Placing] = []
    tried: list[Strip] = []
    for _ in range(_ROUNDS):
        columns = sorted([*columns, *(c for s in strips for c in _columns(s))], key=lambda c: c.strip.cells[0][0].start)
        if len(body.candidates) * len(body.sizes) * len(columns) > _MOST_PLACES:
            return []
        columns = _refitted(columns, body)
        columns = [column for column in columns if _fills_its_rows(column.strip, columns)]
        taken, tried = Layout(columns, body).taken, [*tried, *strips]
        free = [cell for cell in body.candidates if cell.likely and cell.start not in taken]
        if not columns or not (strips := strips_in(free, tried, body)):
            break
    return columns


def _columns(strip: Strip) -> Iterator[Placing]:
    for cells in zip(*strip.cells, strict=True):
        kinds: Counter[Kind] = Counter(cell.kind for cell in cells if cell.kind != "dash")
        kind: Kind = kinds.most_common(1)[0][0] if kinds else "figure"
        yield Placing(kind, strip, {row: [cell] for row, cell in zip(strip.rows, cells, strict=True)})


def _refitted(columns: list[Placing], body: Body) -> list[Placing]:
    """More rows tell more of the rest."""
    for _ in range(_REFITS):
        before, after = Layout(columns, body), Layout(columns := placed(columns, body), body)
        turned = [column for _, own in groupby(columns, lambda c: c.strip) for column in _turned(list(own), body)]
        is_full = sum(len(column.cells) < len(body.sizes) for column in columns) <= bool(body.spelled)
        if turned == columns and (before.taken == after.taken or (is_full and not after.over)):
            break
        columns = turned
    return columns


def _turned(columns: list[Placing], body: Body) -> list[Placing]:
    """A strip may have been cut amid its rows, so that its first columns belong to the row above, or its last below.

    Once all rows are placed, that shows: those columns suit the other row better, and lack the row at the end.
    """
    last = len(body.sizes) - 1

    def moved(column: Placing, step: int) -> Placing:
        return replace(column, cells={row + step: own for row, own in column.cells.items() if 0 <= row + step <= last})

    def gain(column: Placing, step: int) -> float:
        known = moved(column, step).logs
        if column.kind != "figure" or len(known) < 2:
            return -np.inf if column.kind == "name" else 0.0
        rows, logs = np.array([*known]), np.array([*known.values()])[:, None]
        better = column_prices(logs, [*(rows - step)], body) - column_prices(logs, [*rows], body)
        return float(better[0]) + (-_END if (0 if step < 0 else last) in column.cells else _END)

    if columns[0].strip.counted or len(columns) < 2:
        return columns
    ups, downs = np.cumsum([gain(c, -1) for c in columns[:-1]]), np.cumsum([gain(c, 1) for c in columns[:0:-1]])
    if max(*ups, *downs) < CLEAR_LEAD:
        return columns
    if max(ups) > max(downs):
        return [*columns[ups.argmax() + 1 :], *(moved(column, -1) for column in columns[: ups.argmax() + 1])]
    return [*(moved(column, 1) for column in columns[-downs.argmax() - 1 :]), *columns[: -downs.argmax() - 1]]


def _fills_its_rows(strip: Strip, columns: Sequence[Placing]) -> bool:
    """A strip that nothing but its height ties to the designations may be a row off, unless it fills every row."""
    own = [column for column in columns if column.strip is strip]
    return any(column.cells for column in own) and mostly(strip.counted <= column.cells.keys() for column in own)
