"""Place the cells of a body in given columns: the series prices each cell, and the aligner finds the cheapest path."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

import numpy as np

from rollbook.interpret.search.parts.body import Body, Candidate
from rollbook.interpret.search.parts.series import MISPRINT, SPELLED, price_of
from rollbook.interpret.search.parts.strips import ANCHOR, Strip, spelled_logs
from rollbook.interpret.search.path import CLEAR_LEAD, Moves, Placed, Prices, Span, align, moves_of
from rollbook.interpret.search.tokens import Kind

EXPLAINED = -MISPRINT
"""For each figure that is given a place: the best layout leaves none over."""
_DASH = -0.5
"""The price of a dash in any column."""
_PASSES = 4
"""The budget: how often the aligner runs to settle the rivals for a cell."""
_ANY_LEAD = 0.25
_VARIANT = 0.03
"""How far the figures of the variants of one size lie apart, as a logarithm."""


@dataclass(frozen=True, eq=False)
class Placing:
    """A column, and what stands in each of its rows: one cell, or one for each of several variants."""

    kind: Kind
    strip: Strip
    cells: dict[int, list[Candidate]] = field(default_factory=dict)

    def value(self, row: int) -> float | None:
        return self.cells[row][0].value if row in self.cells else None

    @property
    def logs(self) -> dict[int, float]:
        return {row: cells[0].log for row, cells in self.cells.items() if not np.isnan(cells[0].log)}


def cells_in(columns: Sequence[Placing]) -> Iterator[tuple[Candidate, int, int]]:
    """Each with its row and column."""
    return ((cell, row, n) for n, column in enumerate(columns) for row, own in column.cells.items() for cell in own)


def prices_in(columns: Sequence[Placing], body: Body) -> Prices:
    """By candidate, row and column."""
    prices = np.full((len(body.candidates), len(body.sizes), len(columns)), np.inf)
    kinds = np.array([cell.kind for cell in body.candidates])
    figures = [cell for cell in body.candidates if cell.kind == "figure"]
    logs = np.array([np.nan_to_num(cell.log, nan=-99.0) for cell in figures])[:, None]
    explained = np.array([EXPLAINED * (cell.end - cell.start - (not cell.likely)) for cell in figures])[:, None]
    for index, column in enumerate(columns):
        own, known = prices[:, :, index], column.logs
        for label in body.labels if column.kind == "name" else ():
            own[body.numbers[label], body.row_of(label)] = ANCHOR
        if column.kind != "name":
            own[kinds == "dash"] = _DASH
            own[kinds == column.kind] = ANCHOR if column.kind == "holes" else _DASH
        if column.kind == "figure" and known:
            spelled = spelled_logs(known, body)
            expected = body.series.expected(known) if spelled is None else (spelled, SPELLED)
            found = price_of(logs, *expected)
            for row in (row for row in known if len(body.variants[row]) > 1 and spelled is None):
                found[:, row] = np.minimum(found[:, row], price_of(logs[:, 0], known[row], _VARIANT))
            own[kinds == "figure"] = found + explained
    for number, cell in enumerate(body.candidates):
        if (beside := body.line_rows.get(cell.tokens[0].line)) is not None:
            prices[number, np.arange(len(body.sizes)) != beside] = np.inf
    return prices


def placed(columns: Sequence[Placing], body: Body, *, sure: bool = False) -> list[Placing]:
    """The aligner may fill a cell twice. Then the longer path keeps it, and the other cells are aligned again.

    With `sure`, a cell is placed only where it is clearly better off than anywhere else.
    """
    room = [max(len(labels), 1) for labels in body.variants]
    moves = moves_of([*Counter(column.strip for column in columns).values()], body.successors, max(room) > 1)
    prices = prices_in(columns, body)
    # The regularity of a strip speaks for its cells, and is all that does in a single row or a dumped column.
    for cell, row, index in cells_in(columns):
        if cell in (strip := columns[index].strip).own:
            prices[body.numbers[cell], row, index] += ANCHOR if len(strip.rows) == 1 or strip.counted else _DASH
    filled: dict[tuple[int, int], list[int]] = defaultdict(list)
    settled: set[int] = set()
    for _ in range(_PASSES):
        spans = [Span(c.start, c.end, own, c.kind == "name") for c, own in zip(body.candidates, prices, strict=True)]
        paths = _paths(align(spans, moves, body.breaks), spans, moves)
        whole = {step.span for path in paths for step in _borne_out_by_number(path, columns, body)}
        waiting, before = [step for path in paths for step in path if step.span not in settled], len(settled)
        for span, row, column, lead in waiting:
            price = prices[span, row, column]
            # Outside a whole row it takes a figure that suits its place, for a page number may stand anywhere.
            suits = price < EXPLAINED - _ANY_LEAD and lead >= (CLEAR_LEAD if sure else _ANY_LEAD)
            if len(filled[row, column]) < room[row] and (suits or (span in whole and lead >= _ANY_LEAD)):
                filled[row, column].append(span)
                settled.add(span)
                prices[span] = np.inf
                prices[span, row, column] = price - CLEAR_LEAD
        if len(settled) in (before, before + len(waiting)):
            break
        unsettled = [n for n in range(len(spans)) if n not in settled]
        for row, column in (place for place, cell in filled.items() if len(cell) == room[place[0]]):
            prices[unsettled, row, column] = np.inf
    cells: list[dict[int, list[Candidate]]] = [{} for _ in columns]
    for (row, column), own in filled.items():
        cells[column] |= {row: [body.candidates[n] for n in sorted(own)]} if own else {}
    return [replace(column, cells=own) for column, own in zip(columns, cells, strict=True)]


def _paths(steps: Sequence[Placed], spans: Sequence[Span], moves: Moves) -> list[list[Placed]]:
    """The stretches that go on without a jump, cheapest first."""
    paths: list[list[Placed]] = []
    for step in steps:
        if paths and moves.goes_on(paths[-1][-1], step):
            paths[-1].append(step)
        else:
            paths.append([step])
    return sorted(paths, key=lambda path: sum(spans[step.span].prices[step.row, step.column] for step in path))


def _borne_out_by_number(path: Sequence[Placed], columns: Sequence[Placing], body: Body) -> Iterator[Placed]:
    """The rows and the columns that have just the cells of their strip. A merged bore may lack."""
    for column, group in groupby(path, key=lambda step: step.column):
        steps, counted = list(group), columns[column].strip.counted
        yield from steps if counted and counted <= {step.row for step in steps} else ()
    for _, group in groupby(path, key=lambda step: step.row):
        steps = list(group)
        own = [n for n, column in enumerate(columns) if column.strip is columns[steps[0].column].strip]
        needed = [n for n in own if columns[n].kind != "name" and spelled_logs(columns[n].logs, body) is None]
        unbroken = all(body.candidates[a.span].end == body.candidates[b.span].start for a, b in pairwise(steps))
        if unbroken and len(needed) > 1 and [step.column for step in steps if step.column in needed] == needed:
            yield from steps
