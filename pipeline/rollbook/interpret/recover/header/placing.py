"""Search for the columns that a header's symbols may stand over.

A converter keeps the order of the symbols within a line, and mostly from line to line. So a placing is strained
where it parts neighbouring symbols, and where the figures do not suit their roles. The roles are placed one after
another, sizes first, and only the least strained placings go on to the next.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, permutations

from rollbook.interpret.recover.budget import Budget
from rollbook.interpret.recover.draft import Draft
from rollbook.interpret.recover.header import figures
from rollbook.interpret.recover.header.columns import Columns
from rollbook.interpret.recover.header.figures import Sizes, Values
from rollbook.interpret.recover.header.symbols import (
    BORE,
    HOUSING_SHOULDER,
    IMPLIED,
    LOADS,
    MASS,
    OUTSIDE,
    SHAFT_SHOULDER,
    WIDTH,
    WITHIN,
    Symbol,
)

RIVAL = 0.6
"""A placing that is strained less than so much more than the best is proposed too."""

_KEPT, _BEHIND = 24, 5.0
"""So many placings go on to the next role, unless they are strained so much more than the best."""
_PER_COLUMN = {True: 1.3, False: 0.7}
"""The strain of each column by which two symbols stand further apart or closer than in the header."""
_PARTED = {True: 2.6, False: 1.3}
_EXCHANGED = {True: 4.0, False: 1.7}
"""The most strain of parting two symbols, and that of exchanging them, by whether they share a line."""
_OFF_PLACE = {True: 2.0, False: 0.8}
"""In text that keeps its layout, the strain of setting a symbol one column, or twice that two, from where it stands."""
_OTHER_SIDE = 1.0
"""The strain of masses on the other side of the dimensions than their word is."""
_DISTINCT_MASSES = 0.75
_UNPLACED = {WIDTH: 2.5, MASS: 3.0, "loads": 9.0, "within": 2.5}
_OTHER_UNIT = 1.5
_REORDERED = 1.2
"""The strain of ratings that stand in another order than their symbols, which the lines of the header have broken."""
_UNLIKE_SHOULDERS = 3.0


@dataclass(frozen=True)
class Placing:
    columns: dict[int, int] = field(default_factory=dict)
    """The column of each symbol, by the symbol's position in its list."""
    sizes: Sizes | None = None
    physics: float = 0.0
    strain: float = 0.0
    """That of the physics and of the order together."""


@dataclass(frozen=True)
class Search:
    symbols: Sequence[Symbol]
    draft: Draft
    columns: Columns
    known: Sizes | None
    """The sizes of the same rows in the table before, where this is its other half."""
    millimetres: float
    kilonewtons: Sequence[float]
    kilograms: Sequence[float]
    """The factors of the units that may be meant, the printed one first."""
    stated_force: bool
    mass_first: bool | None
    """Whether the header names the mass before the dimensions."""
    budget: Budget

    def placings(self) -> list[Placing]:
        """The least strained, and its rivals."""
        at = {symbol.role: index for index, symbol in enumerate(self.symbols)}
        found = [Placing(sizes=self.known)]
        if BORE in at and OUTSIDE in at:
            found = self._best(self._envelopes(at[BORE], at[OUTSIDE]))
        if WIDTH in at:
            found = self._best(new for old in found for new in self._widths(old, at[WIDTH], MASS in at))
        if any(role in at for role in LOADS):
            found = self._best(new for old in found for new in self._loads(old))
        if MASS in at:
            found = self._best(new for old in found for new in self._masses(old, at[MASS]))
        for role in (role for role in WITHIN if role in at):
            found = self._best(new for old in found for new in self._diameters(old, at, role))
        return [placing for placing in found if placing.strain < found[0].strain + RIVAL]

    def _best(self, placings: Iterator[Placing]) -> list[Placing]:
        strained = (replace(p, strain=p.physics + self._order_strain(p.columns)) for p in placings)
        ranked = sorted(strained, key=lambda placing: placing.strain)[:_KEPT]
        return [placing for placing in ranked if placing.strain < ranked[0].strain + _BEHIND]

    def _free(self, placing: Placing) -> Iterator[tuple[int, Values]]:
        self.budget.spend(len(self.columns.values))
        return ((n, values) for n, values in self.columns.values.items() if n not in placing.columns.values())

    def _envelopes(self, bore: int, outside: int) -> Iterator[Placing]:
        lengths = {n: _scaled(values, self.millimetres) for n, values in self.columns.values.items()}
        for inner, outer in permutations(lengths, 2):
            self.budget.spend()
            sizes = Sizes(lengths[inner], lengths[outer])
            if (strain := figures.envelope_strain(sizes, lengths.values())) is not None:
                yield Placing({bore: inner, outside: outer}, sizes, strain)

    def _widths(self, placing: Placing, index: int, weighed: bool) -> Iterator[Placing]:
        yield _leaving(placing, WIDTH)
        for column, values in self._free(placing) if placing.sizes and placing.columns else ():
            assert placing.sizes
            sizes = replace(placing.sizes, widths=_scaled(values, self.millimetres))
            others = (other for n, other in self._free(placing) if n != column) if weighed else ()
            masses = (_scaled(other, factor) for other in others for factor in self.kilograms)
            if (strain := figures.width_strain(sizes, self.columns.names, masses)) is not None:
                yield Placing(placing.columns | {index: column}, sizes, placing.physics + strain)

    def _masses(self, placing: Placing, index: int) -> Iterator[Placing]:
        yield _leaving(placing, MASS)
        free = [(n, values) for n, values in self._free(placing) if not self.columns.spell_bores(n)]
        for column, values in free:
            if placing.sizes:
                found = (figures.mass_strain(placing.sizes, _scaled(values, f)) for f in self.kilograms)
                strain = min((strain for strain in found if strain is not None), default=None)
            else:
                strain = 0.0 if self.draft.centres or len(free) == 1 else None
            if strain is not None:
                first = column < min(placing.columns.values(), default=0)
                aside = _OTHER_SIDE * (self.mass_first is not None and first != self.mass_first)
                yield _with(
                    placing, {index: column}, min(strain / 2, 1) + aside + self._oddness_as_mass(placing, column)
                )

    def _oddness_as_mass(self, placing: Placing, column: int) -> float:
        """Every size has a mass of its own, and no maker prints it among the dimensions."""
        values = self.columns.values[column]
        repeats = len(set(values)) < _DISTINCT_MASSES * len(values)
        placed = {n for index, n in placing.columns.items() if self.symbols[index].role not in LOADS}
        loads = [n for n in placing.columns.values() if n not in placed]
        outermost = column == max(self.columns.values) or (column + 1 in loads and self.draft.centres)
        among = min(placed, default=column) < column < min(loads, default=column) and not outermost
        return _OTHER_SIDE * (repeats + among)

    def _diameters(self, placing: Placing, at: dict[str | None, int], role: str) -> Iterator[Placing]:
        yield _leaving(placing, "within")
        shaft = placing.columns.get(at[SHAFT_SHOULDER]) if role == HOUSING_SHOULDER else None
        for column, values in self._free(placing):
            lengths = _scaled(values, self.millimetres)
            if not placing.sizes or figures.diameter_strain(placing.sizes, role, lengths) is not None:
                narrower = shaft is not None and _total(values) <= _total(self.columns.values[shaft])
                yield _with(placing, {at[role]: column}, _UNLIKE_SHOULDERS * narrower)

    def _loads(self, placing: Placing) -> Iterator[Placing]:
        """The ratings stand side by side, or as far apart as their symbols."""
        yield _leaving(placing, "loads")
        numeric, free = list(self.columns.values), dict(self._free(placing))
        printed = [n for n, symbol in enumerate(self.symbols) if symbol.role in LOADS]
        spacings = {tuple(range(len(printed))), tuple(n - printed[0] for n in printed)}
        for order, reordered in self._load_orders(printed):
            for steps in sorted(spacings):
                for start in range(len(numeric) - steps[-1]):
                    chosen = {index: numeric[start + step] for index, step in zip(order, steps, strict=True)}
                    strain = self._load_strain(placing.sizes, chosen) if free.keys() >= {*chosen.values()} else None
                    if strain is not None:
                        yield _with(placing, chosen, strain + reordered)

    def _load_orders(self, printed: list[int]) -> Iterator[tuple[list[int], float]]:
        yield printed, 0.0
        pairs = pairs_among(self.symbols)
        paired = [index for pair in pairs for index in pair if index is not None]
        if paired != printed and len({self.symbols[n].line for n in printed}) > 1:
            yield paired, 0.0
        if len({self.symbols[n].role for n in printed}) == len(LOADS):
            yield [index for pair in reversed(pairs) for index in pair if index is not None], _REORDERED

    def _load_strain(self, sizes: Sizes | None, chosen: dict[int, int]) -> float | None:
        self.budget.spend(len(chosen))
        values = {index: self.columns.values[column] for index, column in chosen.items()}
        axial: set[int | None] = {index for index in chosen if self.symbols[index].role in LOADS[2:]}
        strains = []
        for rank, factor in enumerate(self.kilonewtons):
            loads: dict[int | None, Values] = {index: _scaled(own, factor) for index, own in values.items()}
            found = [
                figures.pair_strain(sizes, loads.get(c), loads.get(c0), bool(axial & {c, c0}))
                for c, c0 in pairs_among(self.symbols)
            ]
            if None not in found:
                strains.append(sum(filter(None, found)) + _OTHER_UNIT * (self.stated_force and rank > 0))
        statics = {self.symbols[index].role: _total(own) for index, own in values.items()}
        # Crossed rollers carry more than twice as much along the axis as across it.
        crossed = statics.get("c0a_kn", float("inf")) < statics.get("c0_kn", 0)
        diameters = sum(figures.as_diameter_strain(sizes, _scaled(own, self.millimetres)) for own in values.values())
        return min(strains) + diameters + _UNLIKE_SHOULDERS * crossed if strains else None

    def _order_strain(self, columns: dict[int, int]) -> float:
        ranks, positional = self.columns.ranks, bool(self.draft.centres)
        # The word for mass stands in the top tier of a header, and so says nothing by its order.
        spots = sorted(spot for spot in columns.items() if self._is_in_line(spot[0]))
        loads = [n for n, _ in spots if self.symbols[n].role in LOADS]
        block = dict(zip(loads, sorted(columns[n] for n in loads), strict=True))
        strain = 0.0
        for (one, left), (other, right) in pairwise((n, block.get(n, column)) for n, column in spots):
            first, second = self.symbols[one], self.symbols[other]
            abreast = first.line == second.line and not first.is_word
            apart = ranks[right] - ranks[left]
            expected = sum(self.symbols[n].role != MASS for n in range(one, other))
            if apart < 0:
                strain += _EXCHANGED[abreast]
            elif not (one in block and other in block):
                strain += min(_PER_COLUMN[abreast] * abs(apart - expected), _PARTED[abreast]) / (1 + positional)
        for index, column in columns.items() if positional else ():
            symbol = self.symbols[index]
            if symbol.line != IMPLIED:
                # The sizes come first, and it is the headings further right that slip.
                weight = _OFF_PLACE[symbol.role in (BORE, OUTSIDE, WIDTH)]
                strain += weight * min(abs(self.draft.nearest_column(symbol.centre) - column), 2)
        return strain

    def _is_in_line(self, index: int) -> bool:
        return self.symbols[index].role != MASS and self.symbols[index].line != IMPLIED


def pairs_among(symbols: Sequence[Symbol]) -> list[tuple[int | None, int | None]]:
    """The dynamic and the static rating of each pair, by their positions in the list."""
    pairs: list[tuple[int | None, int | None]] = []
    for roles in (LOADS[:2], LOADS[2:]):
        dynamic, static = ([n for n, symbol in enumerate(symbols) if symbol.role == role] for role in roles)
        for rank in range(max(len(dynamic), len(static))):
            pairs.append((dynamic[rank] if dynamic[rank:] else None, static[rank] if static[rank:] else None))
    return sorted(pairs, key=lambda pair: min(n for n in pair if n is not None))


def _with(placing: Placing, columns: dict[int, int], strain: float) -> Placing:
    return Placing(placing.columns | columns, placing.sizes, placing.physics + strain)


def _leaving(placing: Placing, what: str) -> Placing:
    return _with(placing, {}, _UNPLACED[what])


def _scaled(values: Values, factor: float) -> Values:
    return values if factor == 1 else [value and value * factor for value in values]


def _total(values: Values) -> float:
    return sum(filter(None, values))
