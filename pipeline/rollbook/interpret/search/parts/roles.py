"""Which column is which attribute, in which unit. The header says what there is to find, and the judge scores it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import mean
from typing import NamedTuple

from rollbook.interpret import judge
from rollbook.interpret.dimensions.labels import RATINGS, SIZES
from rollbook.interpret.notation.units import FACTORS, METRIC, Dimension
from rollbook.interpret.search.parts.header import Header
from rollbook.interpret.tables.table import mostly
from rollbook.model.physics import LAWS, Envelope, Law

_ORDER = (
    *SIZES,
    "c0_kn",
    "c_kn",
    "c0a_kn",
    "ca_kn",
    "mass_kg",
    "pitch_diameter_mm",
    "shaft_abutment_mm",
    "housing_abutment_mm",
)
_USUAL_UNITS: dict[Dimension, list[str]] = {"length": ["mm"], "force": ["kN", "N"], "mass": ["kg", "g"]}
_BEAM, _BEHIND = 60, 12.0
"""The budget: so many readings are carried on, and none that is this far behind the best."""
_UNFOUND = 7.0
"""The price of finding no column for what the header names."""
_SPELLED = -5.0
"""For the column that the designations spell."""
_INVERTED, _IN_STEP = 4.0, -1.5
"""For two columns that stand the other way round than their symbols do, and for two that stand just as far apart."""
_BEYOND = 4.0
"""For each column that looks like a diameter or a width of the bearing, and exceeds it."""
_POOR = 2.0
"""The mean distance from the laws. Sound tables stay under half of this."""
_CONVERTED = 0.02
"""A figure and its rounded conversion to another unit differ by no more than this share."""
_TIE = 0.25
"""With less of a lead than this, no column is read as the attribute at all."""
_AGAIN = 0.25
"""What a further rating pays, as a share, for being far from the sizes' law as the first one is."""
_NEAR = 1.4
"""Figures within this factor of the bore or the outside diameter, in every row, are diameters too."""


class Role(NamedTuple):
    attribute: str
    build: int = 0
    """Where twins share a row, which of them it is about."""

    @property
    def dimension(self) -> Dimension:
        return "force" if self.attribute in RATINGS else "mass" if self.attribute == "mass_kg" else "length"


class Choice(NamedTuple):
    column: int
    unit: str


Reading = dict[Role, Choice]


@dataclass(frozen=True)
class Assignment:
    reading: Reading
    leads: dict[Role, float]
    """By how much any reading is dearer that gives the role other figures."""


class Assigner:
    """`figures` has the same few rows of each column, or None where it holds no figures; `lines` where it begins."""

    def __init__(
        self, figures: Sequence[judge.Figures | None], lines: Sequence[int], header: Header, spelled: dict[str, int]
    ) -> None:
        self._figures, self._lines, self._header, self._spelled = figures, lines, header, spelled
        self._distances: dict[tuple[object, ...], float] = {}

    def best(self, builds: dict[str, int]) -> Assignment | None:
        """`builds` says of how many twins each attribute has a column. None if even the best reading is poor."""
        named = [attribute for attribute in _ORDER if attribute in self._header.places]
        roles = [Role(attribute, build) for attribute in named for build in range(builds.get(attribute, 1))]
        beam: list[tuple[float, Reading]] = [(0.0, {})]
        for role in sorted(roles, key=lambda role: (role.build > 0 and role.attribute in RATINGS) * role.build):
            beam = sorted((o for price, reading in beam for o in self._options(price, reading, role)), key=_price)
            if not beam:
                return None
            beam = [one for one in beam if one[0] <= beam[0][0] + _BEHIND][
                : _BEAM * (4 if role.attribute in SIZES[:2] else 1)
            ]
        (price, best), *others = sorted(((p + self._beyond(r), r) for p, r in beam), key=_price)
        leads = {
            role: min((p - price for p, other in others if self._differs(role, best, other)), default=math.inf)
            for role in best
        }
        distances = [self._distance(law, best, 0) for law in LAWS if all(Role(name) in best for name in law.attributes)]
        best = {role: choice for role, choice in best.items() if leads[role] >= _TIE}
        return Assignment(best, leads) if mean(distances) < _POOR else None

    def _options(self, price: float, reading: Reading, role: Role) -> Iterator[tuple[float, Reading]]:
        if role.attribute not in SIZES[:2]:
            yield price + _UNFOUND, reading
        dimension = role.dimension
        used = {choice.column for choice in reading.values()}
        twin = reading.get(Role(role.attribute, role.build - 1), Choice(-1, ""))
        alike = [choice.unit for other, choice in reading.items() if other.dimension == dimension]
        free = [n for n, figures in enumerate(self._figures) if figures and n > twin.column and n not in used]
        for column in (n for n in free if self._header.may_head(role.attribute, self._lines[n])):
            for unit in alike[:1] or self._header.units(dimension) or _USUAL_UNITS[dimension]:
                more = reading | {role: Choice(column, unit)}
                if (added := self._physics(more, role)) < _UNFOUND + _BEHIND:
                    spelled = _SPELLED * (self._spelled.get(role.attribute) == column)
                    yield price + added + spelled + (unit not in METRIC) + self._order(more, role), more

    def _values(self, role: Role, choice: Choice) -> judge.Figures:
        return converted(self._figures[choice.column] or (), role, choice)

    def _envelopes(self, reading: Reading) -> list[Envelope | None]:
        return judge.envelopes_of({r.attribute: self._values(r, c) for r, c in reading.items() if r.attribute in SIZES})

    def _physics(self, reading: Reading, role: Role) -> float:
        """The distance from the laws that this role brings into play."""
        if role.attribute == "bore_mm":
            return 0.0
        if role.attribute == "outside_diameter_mm" and not mostly(map(bool, self._envelopes(reading))):
            return math.inf
        about = "bore_mm" if role.attribute == "outside_diameter_mm" else role.attribute
        # A series that carries little for its size does so in all its ratings, and pays for that once.
        again = about in RATINGS and sum(other.attribute in RATINGS for other in reading) > 1
        laws = (law for law in LAWS if about in law.attributes)
        return sum(
            self._distance(law, reading, role.build) * (_AGAIN if again and not law.attributes[1:] else 1)
            for law in laws
        )

    def _distance(self, law: Law, reading: Reading, build: int) -> float:
        roles = [Role(attribute, build) for attribute in law.attributes]
        key = (id(law), *(reading.get(role) for role in (*roles, *map(Role, SIZES))))
        if key not in self._distances:
            columns = {role.attribute: self._values(role, reading[role]) for role in roles if role in reading}
            self._distances[key] = judge.distance(law, columns, self._envelopes(reading))
        return self._distances[key]

    def _order(self, reading: Reading, role: Role) -> float:
        """The symbols of loads keep their order among themselves, and so do all others."""
        places, prices = self._header.places, [0.0]
        for other, choice in reading.items():
            if other != role and (other.attribute in RATINGS, other.build) == (role.attribute in RATINGS, role.build):
                apart = reading[role].column - choice.column
                printed = [own - theirs for own in places[role.attribute] for theirs in places[other.attribute]]
                # The word for the mass stands in another line of the header than the symbols.
                inverted = (
                    bool(printed)
                    and "mass_kg" not in (role.attribute, other.attribute)
                    and all(gap * apart < 0 for gap in printed)
                )
                prices.append(_IN_STEP if apart in printed else _INVERTED * inverted)
        static = reading.get(Role("c0_kn")) or reading.get(Role("c0a_kn"))
        if role.attribute == "mass_kg" and static and self._header.mass_comes_last is not None:
            prices.append(_INVERTED * ((reading[role].column > static.column) != self._header.mass_comes_last))
        return min(prices) + max(prices)

    def _beyond(self, reading: Reading) -> float:
        envelopes, used = self._envelopes(reading), {choice.column for choice in reading.values()}
        factor = FACTORS["length"][reading[Role("bore_mm")].unit]
        free = (figures for n, figures in enumerate(self._figures) if figures and n not in used)
        rows = (
            [(size, mm * factor) for size, mm in zip(envelopes, figures, strict=True) if size and mm]
            for figures in free
        )
        tests = [_lies_beyond, *[_is_wider] * (len(self._header.places.get("width_mm", ())) > 1)]
        return _BEYOND * sum(bool(own) and all(test(*row) for row in own) for own in rows for test in tests)

    def _differs(self, role: Role, one: Reading, other: Reading) -> bool:
        if role not in other:
            return True
        pairs = zip(self._values(role, one[role]), self._values(role, other[role]), strict=True)
        return any(
            a and b and not math.isclose(a, b, rel_tol=_CONVERTED * (one[role].unit != other[role].unit))
            for a, b in pairs
        )


def converted(figures: judge.Figures, role: Role, choice: Choice) -> judge.Figures:
    return [figure and figure * FACTORS[role.dimension][choice.unit] for figure in figures]


def _lies_beyond(size: Envelope, mm: float) -> bool:
    """Within the bore of a thick ring a figure may well be a width."""
    return size.outside < mm < size.outside * _NEAR or max(size.bore / _NEAR, size.outside / 2) < mm < size.bore


def _is_wider(size: Envelope, mm: float) -> bool:
    """Of several widths the largest is the bearing's."""
    return size.width is not None and size.width < mm < size.width * _NEAR


def _price(option: tuple[float, Reading]) -> float:
    return option[0]
