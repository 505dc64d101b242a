"""Propose strips: stretches of cells that repeat row after row. A column that was dumped by itself is a strip too."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise, zip_longest

import numpy as np

from rollbook.interpret.search.parts.body import Body, Candidate
from rollbook.interpret.search.parts.series import SPELLED, price_of
from rollbook.interpret.search.path import Prices

ANCHOR = -4.0
"""The price of a designation in its own row, and of holes among holes."""
_MOST_COLUMNS = 32
"""More than any maker's table has. A longer row is several rows run together."""
_ALIKE, _UNLIKE, _OTHER_KIND = 0.6, 2.0, 3.0
"""As logarithms of a ratio: the mean for the cells of two neighbouring rows, and the most that two cells count for."""
_FEWEST_COLUMNS = 5
_OTHER_STARTS = 2
_MOST_STRETCHES = 40
"""Of each run, that are judged."""
_SPELLED_SHARE = 0.7
_LEAST_GAIN = 1.0
"""For each cell. Figures that merely happen to stand together gain less."""
_NEW_COLUMN = 1.0
"""The price of each column, so that two rows are not taken for one of twice the width."""
_LINE_START = -1.0
"""The price of a row that begins a line of several cells."""

Rows = Sequence[Sequence[Candidate]]


@dataclass(frozen=True, eq=False)
class Strip:
    cells: Rows
    rows: tuple[int, ...]
    """The row of the table that each of its own is."""
    price: float
    counted: frozenset[int] = frozenset()
    """Where only their number ties it to the designations: the rows that it must come to fill."""

    @cached_property
    def own(self) -> frozenset[Candidate]:
        return frozenset(cell for row in self.cells for cell in row)

    def is_cut_like(self, other: "Strip") -> bool:
        return any(row == theirs for row in self.cells for theirs in other.cells)


def starts_in(body: Body) -> Iterator[list[Strip]]:
    """The best strips together, and the best columns; then by themselves strips cut otherwise, and some single rows."""
    ranked = _ranked([cell for cell in body.candidates if cell.likely], body)
    yield from [best] if (best := _chosen(ranked)) else []
    columns = _chosen([strip for strip in ranked if len(strip.cells[0]) == 1])
    yield from [columns] if len(columns) >= _FEWEST_COLUMNS - 1 and set(columns) != set(best) else []
    others: list[Strip] = []
    for strip in (strip for strip in ranked if len(strip.cells[0]) > _FEWEST_COLUMNS):
        if len(others) < _OTHER_STARTS and not any(strip.is_cut_like(other) for other in (*best, *others)):
            others.append(strip)
    rows = _single_rows(body)
    middling = [rows[n] for n in dict.fromkeys((len(rows) - 1, len(rows) // 2, 0)) if rows]
    yield from ([strip] for pair in zip_longest(middling, others) for strip in pair if strip)


def strips_in(cells: Sequence[Candidate], tried: Sequence[Strip], body: Body) -> list[Strip]:
    """Further ones among the cells that are still free. The rows of a short list would make no column of the table."""
    ranked = [strip for strip in _ranked(cells, body) if not strip.counted or 2 * len(strip.counted) > len(body.sizes)]
    return _chosen([strip for strip in ranked if not any(strip.own == other.own for other in tried)])


def _ranked(cells: Sequence[Candidate], body: Body) -> list[Strip]:
    proposed = (strip for run in _runs(cells) for strip in (*_by_row(run, body), *_by_column(run, body)))
    return sorted((strip for strip in proposed if _net_price(strip) <= 0), key=_net_price)


def _chosen(ranked: Sequence[Strip]) -> list[Strip]:
    """The best that do not overlap. Those of other rows than the very best may be more of it, and wait."""
    by_row, by_column = (_apart(own) for own in (ranked, sorted(ranked, key=lambda strip: len(strip.cells[0]) > 1)))
    chosen: list[Strip] = []
    for strip in sorted(min(by_row, by_column, key=lambda strips: sum(map(_net_price, strips))), key=_net_price):
        # Rows in the same run as a better strip's are likelier more of those.
        again = any(len(other.cells[0]) > 1 and other.cells[0][0].run == strip.cells[0][0].run for other in chosen)
        chosen += [strip] if not chosen or (set(strip.rows) & set(chosen[0].rows) and not again) else []
    return chosen


def _apart(strips: Sequence[Strip]) -> list[Strip]:
    """Each that overlaps none before it."""
    kept, taken = [], set[Candidate]()
    for strip in strips:
        if taken.isdisjoint(strip.own):
            taken.update(strip.own)
            kept.append(strip)
    return kept


def _net_price(strip: Strip) -> float:
    width, height = len(strip.cells[0]), len(strip.rows)
    return strip.price + (_LEAST_GAIN * height + _NEW_COLUMN * (not strip.counted and height > 2)) * width * (
        height > 1
    )


def spelled_logs(figures: Mapping[int, float], body: Body) -> Prices | None:
    """The bores or the widths of all rows, if this column mostly has what the designations spell."""
    for spelled in body.features.T if body.spelled and figures else ():
        if sum(abs(spelled[row] - log) < SPELLED / 10 for row, log in figures.items()) >= _SPELLED_SHARE * len(figures):
            return np.asarray(spelled)
    return None


def _runs(cells: Sequence[Candidate]) -> Iterator[list[Candidate]]:
    run: list[Candidate] = []
    for cell in cells:
        if run and (run[-1].end, run[-1].run) != (cell.start, cell.run):
            yield run
            run = []
        run.append(cell)
    yield from [run] if run else []


def _by_column(run: Sequence[Candidate], body: Body) -> Iterator[Strip]:
    for is_figure, group in groupby(run, key=lambda cell: cell.kind in ("figure", "dash")):
        cells = list(group)
        logs = np.array([cell.log for cell in cells])
        fewest = min(len(cells), 3) if run[0].run in body.headed else 3
        for order in (order for order in body.orders if is_figure and fewest <= len(order) <= len(cells)):
            windows = np.lib.stride_tricks.sliding_window_view(logs, len(order)).T
            for start, price in enumerate(column_prices(windows, order, body)):
                whole = ANCHOR * (len(cells) == len(order) and run[0].run in body.headed)
                yield Strip(
                    [[cell] for cell in cells[start : start + len(order)]], order, price + whole, frozenset(order)
                )


def _by_row(run: Sequence[Candidate], body: Body) -> Iterator[Strip]:
    whole = [(0, len(run) // len(order), len(order)) for order in body.orders if len(run) % len(order) < 2]
    # The first or the last row of a stretch may be one that only looks like the others.
    cut = [(s + a * w, w, h - a - b) for s, w, h in _stretches(run) for a in (0, 1) for b in (0, 1) if h - a - b > 1]
    for start, width, height in dict.fromkeys([*cut, *whole]):
        cells = [run[start + n * width : start + (n + 1) * width] for n in range(height)]
        logs = np.array([[cell.log for cell in row] for row in cells])
        if not 1 < width <= _MOST_COLUMNS or _is_two_rows(logs[0]):
            continue
        others = sum(ANCHOR for row in cells for cell in row if cell.kind in ("name", "holes"))
        others += sum(_LINE_START for row in cells if _begins_line(row))
        others += ANCHOR * height * ((start, width, height) in whole and run[0].run in body.headed)
        for rows, counted in _placings(cells, logs, body, (start / width, (len(run) - start) / width - height)):
            yield Strip(cells, rows, column_prices(logs, rows, body).sum() * (height > 1) + others, counted)


def _is_two_rows(logs: Prices) -> bool:
    lags = range(len(logs) // 2 - 1, len(logs) // 2 + 2) if 2 * len(logs) > _MOST_COLUMNS else ()
    return any(np.nan_to_num(np.abs(logs[lag:] - logs[:-lag]), nan=_UNLIKE).mean() < _ALIKE for lag in lags)


def _single_rows(body: Body) -> list[Strip]:
    """Where no two rows are alike, one may do for a start, shortest first.

    It is the line of a designation, or reaches from one to the next. Else it begins at a spelled bore, and is as long
    as from one width to the next.
    """
    likely = [cell for cell in body.candidates if cell.likely]
    lines = [list(cells) for _, cells in groupby(likely, key=lambda cell: cell.tokens[-1].line)]
    named = [(line, {body.row_of(cell) for cell in line if cell.size}) for line in lines if len(line) > _FEWEST_COLUMNS]
    found = [Strip([line], tuple(rows), 0.0) for line, rows in named if len(rows) == 1]
    for label, following in pairwise(body.labels):
        cells = [cell for cell in likely if label.start <= cell.start < following.start]
        if _FEWEST_COLUMNS < len(cells) <= _MOST_COLUMNS and label.run == following.run:
            found.append(Strip([cells], (body.row_of(label),), 0.0))
    for run in _runs(likely) if body.spelled and not found else ():
        values = [cell.value for cell in run]
        for row, ((bore, width), (next_bore, next_width)) in enumerate(pairwise(body.spelled or ())):
            for start in (n for n, value in enumerate(values) if value == bore):
                rest = values[start : start + _MOST_COLUMNS]
                at = rest.index(width) if width in rest[:_FEWEST_COLUMNS] else len(rest)
                if next_width in rest[at + _FEWEST_COLUMNS :]:
                    length = rest.index(next_width, at + _FEWEST_COLUMNS) - at
                    # The next row is a cell shorter if its bore is merged.
                    found.append(Strip([run[start : start + length + (rest[length] != next_bore)]], (row,), 0.0))
    return sorted(found, key=lambda strip: len(strip.cells[0]))


def _stretches(run: Sequence[Candidate]) -> list[tuple[int, int, int]]:
    """Start, width and height of those whose rows are most alike."""
    logs, kinds = np.array([cell.log for cell in run]), np.array([cell.kind for cell in run])
    found = []
    for width in range(2, min(_MOST_COLUMNS, len(run) // 2) + 1):
        apart = np.nan_to_num(np.minimum(np.abs(logs[width:] - logs[:-width]), _UNLIKE), nan=0.0)
        above, below = kinds[:-width], kinds[width:]
        blank = ((above == "dash") | (below == "dash")) & (above != "name") & (below != "name")
        apart[(above != below) & ~blank] = _OTHER_KIND
        pairs = np.convolve(apart, np.ones(width) / width, mode="valid")
        for start in np.flatnonzero(pairs < _ALIKE):
            if start < width or pairs[start - width] >= _ALIKE:
                chain = pairs[start::width]
                length = int(np.append(chain >= _ALIKE, True).argmax())
                found.append(((chain[:length] - _ALIKE).sum() * width, int(start), width, length + 1))
    return [stretch[1:] for stretch in sorted(found)[:_MOST_STRETCHES]]


def _placings(
    cells: Rows, logs: Prices, body: Body, around: tuple[float, float]
) -> Iterator[tuple[tuple[int, ...], frozenset[int]]]:
    """Rows go by their designations, else by the bores that those spell, else by counting.

    `around` says for how many rows there is room in their run, before and after them.
    """
    named = [{body.row_of(cell) for cell in row if cell.kind == "name"} for row in cells]
    if any(named):
        places = {tuple(cell.kind == "name" for cell in row) for row in cells}
        beside = [{body.line_rows.get(cell.tokens[0].line) for cell in row} - {None} for row in cells]
        if (
            all(len(rows | more) == 1 == len(rows) for rows, more in zip(named, beside, strict=True))
            and len(places) == 1
            and places.pop().count(False) > 1
        ):
            yield tuple(min(rows) for rows in named), frozenset()
        return
    for order in (order for order in body.orders if len(order) >= len(cells)):
        ways = [order[first : first + len(cells)] for first in range(len(order) - len(cells) + 1)]
        spelled = [way for way in ways if body.spelled and _spells(logs, body.features[list(way)])]
        yield from ((way, frozenset()) for way in spelled)
        before, after = map(round, around)
        # A converter cuts the first rows of a table into pieces, and mostly leaves the others whole.
        ends = [
            way
            for way, room in ((ways[0], around[0]), (ways[-1], around[1]))
            if not room and 2 * len(way) >= len(order)
        ]
        counted = [ways[before]] if before + after + 1 == len(ways) else ends
        if not spelled and (len(order) > 2 or cells[0][0].run in body.headed):
            yield from ((way, frozenset(order)) for way in counted)


def _spells(logs: Prices, spelled: Prices) -> bool:
    """Whether the rows begin with these bores, or with their masses and then the bores, and have these widths.

    Where all bores are merged, widths that change often enough tell the rows by themselves.
    """
    bores, widths = ((np.abs(logs.T - own) < SPELLED / 10).all(axis=1) for own in spelled.T)
    telling = np.count_nonzero(np.diff(spelled[:, 1])) > 2
    return bool(bores[:2].any() and (widths.any() or len(logs) > 2)) or bool(
        telling and widths.any() and not bores.any()
    )


def column_prices(logs: Prices, rows: Sequence[int], body: Body) -> Prices:
    means, deviations, _ = body.series.left_out(rows, logs)
    prices = price_of(logs, means, deviations).sum(axis=0)
    for spelled in body.features.T if body.spelled else ():
        prices = np.minimum(prices, price_of(logs, spelled[list(rows), None], SPELLED).sum(axis=0))
    return np.asarray(prices)


def _begins_line(row: Sequence[Candidate]) -> bool:
    return row[0].tokens[0].line == row[-1].tokens[-1].line and len(row) > 1
