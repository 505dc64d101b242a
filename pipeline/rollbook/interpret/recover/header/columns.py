"""The figures of a draft as the search for its header's reading sees them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.notation.numbers import evident_style, parse_number
from rollbook.interpret.notation.units import FACTORS, METRIC, Dimension
from rollbook.interpret.recover.draft import Draft
from rollbook.interpret.recover.header.figures import Values
from rollbook.interpret.recover.words import count_figures, name_in, nominal, spells_bore, value_of
from rollbook.interpret.tables.table import Row, mostly

_SAMPLE = 12
"""So many rows, spread over the table, are enough to tell its columns apart."""
_CONVERTED = 0.02
"""How far rounding may move a figure that is printed in a second unit."""
_SYSTEMS: tuple[Dimension, ...] = ("length", "force", "mass")


@dataclass(frozen=True)
class Columns:
    values: dict[int, Values]
    """Of each column of numbers, in the sampled rows."""
    names: Sequence[Designation | None]
    ranks: dict[int, int]
    """How many columns that a symbol may head stand before each."""
    conversions: dict[int, tuple[int, str]]
    """Each column that repeats another in a unit that is not metric, with that other and its own unit."""
    height: int
    """How many rows of figures the table has."""

    def spell_bores(self, column: int) -> bool:
        rows = zip(self.names, self.values[column], strict=True)
        return mostly(spells_bore(name.size.lstrip("0"), f"{value:g}") for name, value in rows if name and value)


def columns_of(draft: Draft, units: Sequence[str]) -> Columns:
    least = min(2, draft.kinds.count("figure"))
    full = [row for row in draft.rows if count_figures(slot.cell for slot in row if slot) >= least]
    most = max((count_figures(slot.cell for slot in row if slot) for row in full), default=0)
    full = [row for row in full if 2 * count_figures(slot.cell for slot in row if slot) > most]
    rows = full[:: -(-len(full) // _SAMPLE) or 1]
    style = evident_style(slot.text for row in full for slot in row if slot) or "point"

    def value(row: Row, column: int) -> float | None:
        slot = row[column]
        number = slot and parse_number(nominal(slot.text), style)
        return number.value if number else value_of(slot.cell) if slot else None

    values: dict[int, Values] = {n: [value(row, n) for row in rows] for n in range(draft.width)}
    values = {n: found for n, found in values.items() if draft.kinds[n] == "figure" and any(found)}
    conversions = _conversions(values, units)
    headed = [n for n, kind in enumerate(draft.kinds) if kind != "name" and n not in conversions]
    return Columns(
        {n: found for n, found in values.items() if n not in conversions},
        [next(filter(None, (name_in(slot.text) for slot in row if slot)), None) for row in rows],
        {column: rank for rank, column in enumerate(headed)},
        conversions,
        len(full),
    )


def _conversions(values: dict[int, Values], units: Sequence[str]) -> dict[int, tuple[int, str]]:
    """The second unit stands in the next column, or in the next but one where ratings go in pairs."""
    factors = [
        (foreign, table[foreign] / table[metric])
        for table in (FACTORS[dimension] for dimension in _SYSTEMS)
        for foreign in sorted(set(units) & table.keys() - METRIC)
        for metric in sorted(set(units) & table.keys() & METRIC)
    ]
    columns = list(values)
    near = [*pairwise(columns), *zip(columns, columns[2:], strict=False)]
    return {
        copy: (source, unit)
        for one, other in near
        for source, copy in ((one, other), (other, one))
        for unit, factor in factors
        if factor != 1 and _is_converted(values[source], values[copy], factor)
    }


def _is_converted(source: Values, copy: Values, factor: float) -> bool:
    return mostly(abs(y * factor / x - 1) < _CONVERTED for x, y in zip(source, copy, strict=True) if x and y)
