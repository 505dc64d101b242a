"""Which column each symbol of a broken header stands for: they keep their order, and the figures must bear it out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

from rollbook.interpret.account.ledger import joined
from rollbook.interpret.dimensions.evidence import mostly
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import any_number
from rollbook.interpret.notation.units import FACTORS
from rollbook.interpret.recover.budget import Budget, Unrecoverable
from rollbook.interpret.recover.runouts import runout_headings
from rollbook.interpret.recover.symbols import LOADS, WITHIN, Symbol, orders_of, symbols_in
from rollbook.interpret.recover.words import joined_cell
from rollbook.interpret.tables.table import Row
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model import physics
from rollbook.model.content import Cell

_MOST_STRAIN = 6
_LEAST_KN = 0.3
_STEPS = 100_000
"""Cells looked at in placing the symbols of one header."""

Figures = dict[int, list[float]]
Placing = dict[int, int]
"""The column of each symbol, by the symbol's position in its list."""


def header_row(lines: Sequence[Sequence[Cell]], body: Sequence[Row], vocabulary: Vocabulary) -> dict[int, Cell]:
    """The headings by column. One that cannot be told is `?`, and a doubt on one holds for its whole column."""
    if not lines:
        return {}
    symbols = symbols_in(lines, vocabulary)
    # Limits all look alike, so where merged cells have left rows short nothing shows where they belong.
    if all(map(all, body)) and (runouts := runout_headings(lines, len(body[0]), vocabulary)):
        return runouts
    if any(symbol.role in LOADS or symbol.role == "bore" for symbol in symbols):
        try:
            headings = _by_figures(symbols, lines, [row for row in body if all(row)], vocabulary)
        except Unrecoverable:
            headings = {}
    else:
        headings = dict(enumerate(lines[-1])) if len(lines[-1]) == len(body[0]) else {}
    if not headings:
        return {0: joined_cell([word for line in lines for word in line])}
    return {column: headings.get(column) or replace(lines[0][0], text="?") for column in range(len(body[0]))}


def _by_figures(
    symbols: Sequence[Symbol], lines: Sequence[Sequence[Cell]], rows: Sequence[Row], vocabulary: Vocabulary
) -> dict[int, Cell]:
    figures = _figures(rows)
    words = [word for line in lines for word in line]
    units = [unit for word in words for unit in vocabulary.phrase(word.text).units]
    forces = list(dict.fromkeys(unit for unit in units if unit in FACTORS["force"] and unit not in ("kg", "lb")))
    length = "inch" if "inch" in units and "mm" not in units else "mm"
    sizes = _Sizes(figures, FACTORS["length"][length], [FACTORS["force"][unit] for unit in forces[:1] or ("kN", "N")])
    budget = Budget(_STEPS)
    tried = [
        (_strain(order, placing, figures, rows) + (not shown), order, placing)
        for order, shown in orders_of(symbols)
        for placing in _placings(order, sizes, {}, budget)
    ]
    if not tried:
        return {}
    least, order, placing = min(tried, key=lambda entry: entry[0])
    rivals = [{p[n]: o[n].role for n in p} for strain, o, p in tried if strain < least + 0.5]
    sure = {column: order[n] for n, column in placing.items() if all(r.get(column) == order[n].role for r in rivals)}
    # The words that would tell several pairs of ratings apart have lost their places.
    pairs = sum("c0" in vocabulary.phrase(symbol.cell.text).symbols for symbol in symbols)
    doubt = "the header has several pairs of ratings" if pairs > max(len(forces), 1) else None
    placed = {symbol.role for symbol in sure.values()}
    if least > (_MOST_STRAIN if {"bore", "outside_diameter"} <= placed else 0) or len(sure) < len(placing):
        doubt = "the header is broken up, and its symbols do not fit the columns well"
    headings = {}
    for column, symbol in (_between(order, placing, figures) | sure).items():
        unit = "".join(forces[:1]) if symbol.role in LOADS else length
        if symbol.role or not vocabulary.phrase(symbol.cell.text).symbols & {"c0", "ca", "c0a"}:
            text = f"{symbol.cell.text} {unit}".strip()
            headings[column] = replace(
                symbol.cell, text=text, doubt=joined(symbol.cell.doubt, doubt) if symbol.role in LOADS else None
            )
    roles = {symbol.role: column for column, symbol in sure.items()}
    mass = next((word for word in words if _is_mass(word.text, vocabulary)), None)
    if mass and (weighed := _mass_column(sizes, roles, {*placing.values(), *headings}, units)) is not None:
        unit = next((unit for unit in reversed(units) if unit in ("kg", "g", "lb")), "")
        headings[weighed] = replace(mass, text=f"mass {unit}".strip())
    for column in figures.keys() - headings.keys():
        if "bore" in roles and figures[column] == figures[roles["bore"]]:
            headings[column] = replace(words[0], text="shaft diameter")
    return headings


def _is_mass(text: str, vocabulary: Vocabulary) -> bool:
    phrase = vocabulary.phrase(text)
    return "mass" in phrase.terms or "kg" in phrase.units


def _figures(rows: Sequence[Row]) -> Figures:
    columns = {
        n: [any_number(slot.text.removeprefix("φ")) if slot else None for slot in slots]
        for n, slots in enumerate(zip(*rows, strict=True))
    }
    return {n: [value or math.nan for value in values] for n, values in columns.items() if mostly(map(bool, values))}


@dataclass(frozen=True)
class _Sizes:
    figures: Figures
    millimetres: float
    kilonewtons: list[float]

    def suit(self, roles: dict[str | None, int], role: str | None, column: int) -> bool:
        """Whether a column can have this role, given the bore and the outside diameter."""
        if "bore" not in roles or "outside_diameter" not in roles:
            loads = self.figures[column] if role in LOADS else []
            return not loads or any(mostly(x * unit > _LEAST_KN for x in loads) for unit in self.kilonewtons)
        rows = list(zip(*(self.figures[n] for n in (roles["bore"], roles["outside_diameter"], column)), strict=True))
        if not mostly(physics.SMALLEST_BORE * D < d < D for d, D, _ in rows):
            return False
        if role in WITHIN:
            return mostly(d < x < D for d, D, x in rows)
        if role == "width":
            return mostly(0.06 * (D - d) <= x <= D - d for d, D, x in rows)
        if role in LOADS:
            area = self.millimetres**2
            stresses = [physics.static_stress(x, d, D, (D - d) / 2) / area for d, D, x in rows if d < D]
            return any(mostly(2 <= s * unit <= 150 for s in stresses) for unit in self.kilonewtons)
        return True


def _placings(order: Sequence[Symbol], sizes: _Sizes, placed: Placing, budget: Budget) -> Iterator[Placing]:
    left = [n for n, symbol in enumerate(order) if symbol.role and n not in placed]
    roles = {order[n].role: column for n, column in placed.items()}
    if not left:
        if all(sizes.suit(roles, order[n].role, column) for n, column in placed.items()):
            yield placed
        return
    free = [column for column in sizes.figures if column > max(placed.values(), default=-1)]
    for column in free[: len(free) - len(left) + 1] if len(free) >= len(left) else ():
        role = order[left[0]].role
        budget.spend(len(sizes.figures[column]))
        if sizes.suit(roles | {role: column}, role, column):
            yield from _placings(order, sizes, placed | {left[0]: column}, budget)


def _strain(order: Sequence[Symbol], placing: Placing, figures: Figures, rows: Sequence[Row]) -> float:
    """How far the columns are from being spaced as their symbols are, and from what holds for most bearings."""
    rank = {column: n for n, column in enumerate(figures)}
    spots = sorted(placing.items())
    strain = sum(abs((rank[d] - rank[c]) - (m - n)) for (n, c), (m, d) in pairwise(spots))
    roles = {order[n].role: figures[column] for n, column in placing.items()}
    names = [next((f[0][0] for slot in row if slot and (f := parse_designations(slot.text))), None) for row in rows]
    if "bore" in roles and "width" in roles:
        sizes = zip(names, roles["bore"], roles["width"], strict=True)
        strain -= 3 * mostly(bool(name and d > 0 and B > 0 and name.spells(d, B)) for name, d, B in sizes)
    if "c" in roles and "c0" in roles:
        strain += 2 * (not 0.7 <= median(c0 / c for c, c0 in zip(roles["c"], roles["c0"], strict=True)) <= 5)
        strain += 2 * (
            abs(next(c for n, c in spots if order[n].role == "c") - next(c for n, c in spots if order[n].role == "c0"))
            > 1
        )
    return float(strain)


def _between(order: Sequence[Symbol], placing: Placing, figures: Figures) -> dict[int, Symbol]:
    """The other symbols, wherever there are just as many columns as symbols between two placed ones."""
    found: dict[int, Symbol] = {}
    spots = sorted(placing.items())
    for (n, c), (m, d) in pairwise(spots):
        columns = [column for column in figures if c < column < d]
        if len(columns) == m - n - 1:
            found |= dict(zip(columns, order[n + 1 : m], strict=True))
    return found


def _mass_column(sizes: _Sizes, roles: dict[str | None, int], taken: set[int], units: Sequence[str]) -> int | None:
    """The one free column that is, row after row, most of the mass of a solid ring."""
    if not {"bore", "outside_diameter", "width"} <= roles.keys():
        return None
    d, D, B = ([x * sizes.millimetres for x in sizes.figures[roles[r]]] for r in ("bore", "outside_diameter", "width"))
    solid = list(map(physics.ring_mass_kg, d, D, B))
    factors = [FACTORS["mass"][unit] for unit in units if unit in ("kg", "g", "lb")] or [1.0, 1e-3]
    scores = {
        column: max(sum(0.6 <= m * f / s <= 1.15 for m, s in zip(values, solid, strict=True) if s) for f in factors)
        + max(sum(0.4 <= m * f / s <= 1.5 for m, s in zip(values, solid, strict=True) if s) for f in factors)
        for column, values in sizes.figures.items()
        if column not in taken
    }
    best = [column for column, score in scores.items() if score == max(scores.values()) and score >= len(solid)]
    return best[0] if len(best) == 1 else None
