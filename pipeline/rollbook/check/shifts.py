"""A column that has slipped by a row: each figure in a run of implausible ones fits the next size instead."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

import polars as pl

_SHORTEST_RUN = 3
"""Two implausible neighbours of which one fits the other may well be chance."""

Trial = Callable[[pl.DataFrame, str, Mapping[str, float | None]], set[str]]
"""Which of these parts are still faulted for an attribute, once it has the values given by part_id."""


@dataclass(frozen=True)
class Shift:
    part_id: str
    source: str
    meant: float | None
    """None at the end of the run, whose figure is lost."""
    printed_in: str
    """`above` or `below`: the row that holds it."""


def shifts(
    parts: pl.DataFrame, faulted: Iterable[tuple[str, str]], values: pl.DataFrame, still_faulted: Trial
) -> Iterator[Shift]:
    """`faulted` holds part_id and attribute. A catalog's rows are taken to go by size."""
    homes = {part_id: (maker, series) for part_id, maker, series in parts.select("part_id", "maker", "series").rows()}
    columns: dict[tuple[str, str, str], set[str]] = defaultdict(set)
    for part_id, source in faulted:
        columns[*homes[part_id], source].add(part_id)
    for (maker, series, source), flagged in sorted(columns.items()):
        if len(flagged) >= _SHORTEST_RUN:
            members = parts.filter(maker=maker, series=series)
            printed = dict(values.filter(attribute=source).select("part_id", "value").iter_rows())
            yield from _in_column(members, source, flagged, printed, still_faulted)


def _in_column(
    members: pl.DataFrame, source: str, flagged: set[str], printed: Mapping[str, float], still_faulted: Trial
) -> list[Shift]:
    size = ("bore_mm", "outside_diameter_mm", "width_mm")
    rows: list[list[str]] = members.group_by(size).agg("part_id").sort(size)["part_id"].to_list()
    marked = [place for place, row in enumerate(rows) if flagged.intersection(row)]
    run = rows[marked[0] : marked[-1] + 1]
    # The variants of one size must share the cell, and most of the run must be faulted.
    cells = [{printed.get(part_id) for part_id in row} for row in run]
    if len(marked) < max(_SHORTEST_RUN, len(run) / 2) or any(len(cell) > 1 for cell in cells):
        return []
    figures = [cell.pop() for cell in cells]
    curing = []
    for printed_in, moved in (("above", [None, *figures[:-1]]), ("below", [*figures[1:], None])):
        meant = {part_id: figure for row, figure in zip(run, moved, strict=True) for part_id in row}
        if still_faulted(members, source, meant).isdisjoint(meant):
            curing.append(
                [Shift(part_id, source, meant[part_id], printed_in) for part_id in meant if part_id in printed]
            )
    return curing[0] if len(curing) == 1 else []
