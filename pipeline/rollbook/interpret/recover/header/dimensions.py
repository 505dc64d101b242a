"""Propose readings of a dimension table's broken header. The dimension reader judges them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from rollbook.interpret.notation.units import FACTORS, METRIC
from rollbook.interpret.recover.budget import Budget, Unrecoverable
from rollbook.interpret.recover.draft import Draft
from rollbook.interpret.recover.header.builds import series_of_pairs, series_of_pitches
from rollbook.interpret.recover.header.columns import Columns, columns_of
from rollbook.interpret.recover.header.figures import Sizes, is_spelled, spells_other_bores
from rollbook.interpret.recover.header.placing import Placing, Search, pairs_among
from rollbook.interpret.recover.header.symbols import (
    BORE,
    IMPLIED,
    LOADS,
    MASS,
    OUTSIDE,
    PITCH,
    WIDTH,
    Symbol,
    symbols_in,
)
from rollbook.interpret.tables.table import Heading, mostly
from rollbook.interpret.vocabulary import Phrase, Vocabulary

_STEPS = 60_000
"""Columns tried for one header. An ordinary one takes a few thousand."""
_MOST_PROPOSALS = 6
_MOST_STRAIN = 1.1
"""For each symbol placed. Beyond it even the best placing is in doubt."""
_OVERALL = (1.0, 1.35)
"""The overall width, where a header has several, lies within this of a ring's."""
_BESIDE = 3


@dataclass(frozen=True)
class Before:
    """The last dimension table with sizes, whose other half the next may be."""

    height: int
    sizes: Sizes


def is_about_dimensions(draft: Draft, vocabulary: Vocabulary) -> bool:
    phrase = vocabulary.phrase(draft.header_text)
    roles = {symbol.role for symbol in symbols_in(draft.header, vocabulary)}
    if "rating" in phrase.terms or (roles & set(LOADS) and set(phrase.units) & FACTORS["force"].keys()):
        return True
    if phrase.terms & {"tolerance", "runout", "clearance", "accuracy"}:
        return "mass" in phrase.terms
    return {BORE, OUTSIDE} <= roles or {"c_kn", "c0_kn"} <= roles or ("name" in draft.kinds and MASS in roles)


def propose(draft: Draft, earlier: Sequence[Before], vocabulary: Vocabulary) -> tuple[list[Heading], Before | None]:
    """The headings, and what a later half needs of this table. `earlier` are the tables before it, nearest first."""
    header = _Header(draft, vocabulary)
    halves = (before for before in earlier if before.height == header.columns.height)
    other = None if header.is_sized else next(halves, None)
    placings = header.search(other.sizes if other else None).placings()[:_MOST_PROPOSALS]
    best = placings[0] if placings else Placing()
    if header.is_sized and (not best.sizes or (header.is_implied and not is_spelled(best.sizes, header.columns.names))):
        raise Unrecoverable("its header is broken up, and no two columns can be told as bore and outside diameter")
    bare = any(header.symbols[n].line == IMPLIED and header.symbols[n].role in LOADS for n in best.columns)
    rated = any(symbol.role in LOADS and not symbol.is_word for symbol in header.printed)
    unrated = rated and all(header.symbols[n].role not in LOADS for n in best.columns)
    if not best.columns or unrated or (bare and not best.sizes):
        raise Unrecoverable("its header is broken up, and its symbols fit no columns")
    first, *rivals = map(header.headings, placings)
    doubts = {column: doubt for n, column in best.columns.items() if (doubt := header.symbols[n].doubt)}
    belied = best.sizes and header.is_sized and spells_other_bores(best.sizes, header.columns.names)
    unplaced = {s.role for n, s in enumerate(header.printed) if s.role and n not in best.columns}
    if (
        belied
        or (len(unplaced) > 1 and MASS in unplaced and best.sizes)
        or best.strain > _MOST_STRAIN * len(best.columns)
    ):
        doubt = "the header is broken up, and its symbols do not fit the columns well"
        doubts |= {column: doubt for n, column in best.columns.items() if header.symbols[n].role in (*LOADS, BORE)}
    before = Before(header.columns.height, best.sizes) if header.is_sized and best.sizes else None
    headings = [replace(own, rivals=tuple(r[n] for r in rivals), doubt=doubts.get(n)) for n, own in enumerate(first)]
    return headings, before


@dataclass(frozen=True)
class _Header:
    draft: Draft
    vocabulary: Vocabulary

    @cached_property
    def phrase(self) -> Phrase:
        return self.vocabulary.phrase(self.draft.header_text)

    @cached_property
    def units(self) -> list[str]:
        cells = (cell for line in self.draft.header for cell in line)
        glued = ["N"] if {"CN", "C0N"} & set(self.phrase.tokens) else []
        return [unit for cell in cells for word in cell.text.split() for unit in self._units_in(word)] + glued

    def _units_in(self, word: str) -> tuple[str, ...]:
        return () if word == "in" and "mm" in self.phrase.units else self.vocabulary.phrase(word).units

    @cached_property
    def columns(self) -> Columns:
        return columns_of(self.draft, self.units)

    @cached_property
    def printed(self) -> list[Symbol]:
        symbols = symbols_in(self.draft.header, self.vocabulary, by_position=bool(self.draft.centres))
        # Ratings in two units may print their symbols twice.
        copies = sum(unit in FACTORS["force"] for _, unit in self.columns.conversions.values())
        pairs = pairs_among(symbols)
        spare = {n for pair in pairs[len(pairs) // 2 :] for n in pair} if len(pairs) == copies > 1 else set()
        return [symbol for n, symbol in enumerate(symbols) if n not in spare]

    @cached_property
    def symbols(self) -> list[Symbol]:
        """With those that the header has lost, where its other words or the designations imply them."""
        roles = {symbol.role for symbol in self.printed}
        implied = []
        if self.is_implied:
            implied += [(BORE, "d"), (OUTSIDE, "D"), (WIDTH, "B")]
        elif OUTSIDE in roles:
            implied += [(BORE, "d")]
        if "rating" in self.phrase.terms and not roles & set(LOADS):
            implied += [("c_kn", "C"), ("c0_kn", "C0")]
        if "kg" in self.units:
            implied += [(MASS, "kg")]
        return [*self.printed, *(Symbol(text, role, IMPLIED, 0) for role, text in implied if role not in roles)]

    @cached_property
    def is_implied(self) -> bool:
        """Whether the header names dimensions and has lost their symbols."""
        lost = all(symbol.role != OUTSIDE for symbol in self.printed) and "name" in self.draft.kinds
        return lost and "dimensions" in self.phrase.terms and "holes" not in self.draft.kinds

    @cached_property
    def is_sized(self) -> bool:
        return {BORE, OUTSIDE} <= {symbol.role for symbol in self.symbols}

    @cached_property
    def unit_of(self) -> dict[str, str]:
        """The first metric unit of each dimension that the header prints, or else the first. `N` may be a symbol."""
        units = sorted(self.units, key=lambda unit: (unit not in METRIC, unit == "N"))
        forces = (unit for unit in units if unit in FACTORS["force"] and unit not in ("kg", "lb"))
        masses = (unit for unit in units if unit in FACTORS["mass"] and unit != "kgf")
        lengths = (unit for unit in units if unit in ("mm", "inch"))
        return {"force": next(forces, ""), "mass": next(masses, ""), "length": next(lengths, "")}

    def search(self, known: Sizes | None) -> Search:
        force, mass, length = self.unit_of.values()
        words = self.vocabulary.words_in(self.draft.header_text)
        order = [min(found) for _, _, terms in words if (found := terms & {"mass", "dimensions"})]
        return Search(
            self.symbols,
            self.draft,
            self.columns,
            known,
            millimetres=FACTORS["length"][length or "mm"],
            kilonewtons=[FACTORS["force"][unit] for unit in dict.fromkeys(filter(None, (force, "kN", "N")))],
            kilograms=[FACTORS["mass"][unit] for unit in ([mass] if mass else ["kg", "g"])],
            stated_force=bool(force),
            mass_first=order[0] == "mass" if len(set(order)) == 2 else None,
            budget=Budget(_STEPS),
        )

    def headings(self, placing: Placing) -> list[Heading]:
        placed = self._with_overall_width(placing)
        found = {column: self._heading(self.symbols[index]) for index, column in placed.items()}
        pairs = [[placed[n] for n in pair if n is not None and n in placed] for pair in pairs_among(self.symbols)]
        series = series_of_pairs(self.draft, pairs, self.vocabulary) if all(pairs) else {}
        pitch = next((column for column, heading in found.items() if heading.role == PITCH), None)
        if pitch is not None:
            free = {n: values for n, values in self.columns.values.items() if n == pitch or n not in found}
            pitches = series_of_pitches(self.draft, pitch, free, self.vocabulary)
            found |= dict.fromkeys(pitches, found[pitch])
            series |= pitches
        for column, text in series.items():
            found[column] = replace(found[column], phrases=(self.vocabulary.phrase(text), *found[column].phrases))
        found = self._lesser(placed, found) | self._repeats(found) | found
        return [found.get(column, self._word_for("")) for column in range(self.draft.width)]

    def _heading(self, symbol: Symbol, unit: str | None = None) -> Heading:
        dimension = "force" if symbol.role in LOADS else "mass" if symbol.role == MASS else "length"
        texts = dict.fromkeys(filter(None, (symbol.text, unit or self.unit_of[dimension])))
        return Heading(tuple(map(self.vocabulary.phrase, texts)), own=True, role=symbol.role)

    def _with_overall_width(self, placing: Placing) -> dict[int, int]:
        """Where the rings have widths of their own, the larger is the bearing's."""
        index = next((n for n in placing.columns if self.symbols[n].role == WIDTH), None)
        meanings = (self.vocabulary.phrase(symbol.text).symbols for symbol in self.printed if not symbol.is_word)
        if index is None or sum(bool(found & {"width", "width_fallback"}) for found in meanings) < 2:
            return placing.columns
        own, values = placing.columns[index], self.columns.values
        wider = [
            column
            for column in values.keys() - placing.columns.values()
            if abs(column - own) <= _BESIDE
            and mostly(
                _OVERALL[0] < x / b < _OVERALL[1] for x, b in zip(values[column], values[own], strict=True) if x and b
            )
        ]
        return placing.columns | {index: max([own, *wider], key=lambda n: sum(filter(None, values[n])))}

    def _repeats(self, found: dict[int, Heading]) -> dict[int, Heading]:
        """The shaft diameter that indexes the rows, and figures printed again in another unit."""
        shaft = Heading((self.vocabulary.phrase("shaft diameter"),), own=True)
        indexed = "shaft_diameter" in self.phrase.terms and not self.is_sized
        repeats = {n: shaft for n in self.columns.values if indexed and self.columns.spell_bores(n)}
        for column, heading in found.items():
            for other, values in self.columns.values.items():
                pairs = [(x, y) for x, y in zip(values, self.columns.values[column], strict=True) if x and y]
                if heading.role == BORE and other != column and mostly(x == y for x, y in pairs):
                    repeats[other] = shaft
        for copy, (source, unit) in self.columns.conversions.items():
            if source in found:
                repeats[copy] = replace(found[source], phrases=(found[source].phrases[0], self.vocabulary.phrase(unit)))
        return repeats

    def _lesser(self, placed: dict[int, int], found: dict[int, Heading]) -> dict[int, Heading]:
        """The columns that have no role: designations, holes, and the other letters of the drawing."""
        if self.draft.centres:
            lesser = self._by_position(found)
        else:
            lesser = {column: self._heading(symbol) for column, symbol in self._by_order(placed).items()}
        holes = [n for n, kind in enumerate(self.draft.kinds) if kind == "holes"]
        if "oil_hole" not in self.phrase.terms:
            lesser |= dict.fromkeys(holes, self._word_for("mounting_hole"))
        elif len(holes) == 1 and not self.phrase.terms & {"mounting_hole", "bolt_circle"}:
            lesser |= dict.fromkeys(holes, self._word_for("oil_hole"))
        names = (n for n, kind in enumerate(self.draft.kinds) if kind == "name")
        # A part is better off without a chamfer than under suspicion for it.
        sure = [n for n in lesser if not any((slot := row[n]) and slot.doubt for row in self.draft.rows)]
        unclaimed = {n: _as_length(lesser[n]) for n in sure if not self._claims_role(lesser[n])}
        return unclaimed | dict.fromkeys(names, self._word_for("designation"))

    def _word_for(self, term: str) -> Heading:
        text = self.draft.header_text
        words = [text[start:end] for start, end, terms in self.vocabulary.words_in(text) if term in terms]
        return Heading((self.vocabulary.phrase(words[0] if words else "?"),), own=True)

    def _claims_role(self, heading: Heading) -> bool:
        """Whether the dimension reader could take it for a column that the figures have put elsewhere."""
        placed = {symbol.role.rpartition("_")[0] for symbol in self.symbols if symbol.role} - {"width", "c", "ca"}
        loads = {"rating", "dynamic", "static", "mass"}
        return bool((heading.terms | heading.symbols) & (placed | loads)) or bool(heading.unit("force"))

    def _by_position(self, found: dict[int, Heading]) -> dict[int, Heading]:
        """The lowest piece of the header over each column, with the word for an oil hole if that stands higher."""
        over: dict[int, list[Phrase]] = {}
        for piece in (piece for line in self.draft.header for piece in line):
            column = self.draft.nearest_column((piece.offset or 0) + len(piece.text) / 2)
            over.setdefault(column, []).append(self.vocabulary.phrase(piece.text))
        return {
            column: Heading((*(p for p in phrases[:-1] if "oil_hole" in p.terms), phrases[-1]), own=True)
            for column, phrases in over.items()
            if column not in found
        }

    def _by_order(self, placed: dict[int, int]) -> dict[int, Symbol]:
        """Wherever just as many columns as letters stand between two placed symbols, or beyond the outermost."""
        headed = [n for n in self.columns.ranks if self.draft.kinds[n] != "holes"]
        masses = {column for n, column in placed.items() if self.symbols[n].role == MASS}
        spots = sorted((n, column) for n, column in placed.items() if n < len(self.printed) and column not in masses)
        found: dict[int, Symbol] = {}
        for (one, left), (other, right) in pairwise([*spots, (len(self.printed), self.draft.width)]):
            letters = [symbol for symbol in self.printed[one + 1 : other] if symbol.role != MASS]
            columns = [column for column in headed if left < column < right and column not in masses]
            if len(letters) == len(columns) and not set(columns) & set(placed.values()):
                found |= {column: s for column, s in zip(columns, letters, strict=True) if not s.role}
        return found


def _as_length(heading: Heading) -> Heading:
    """The ratings have been placed, so a `C` or `Ca` that is left is a length."""
    if not heading.symbols & {"c", "ca"}:
        return heading
    return replace(heading, role="fillet" if "fillet" in heading.symbols else "dimension")
