"""How ill a column's figures suit a role, given the bearings' sizes. None where they cannot have it at all.

A strain of 1 is as bad as a symbol that stands a column or two from where its neighbours would put it.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median

from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.recover.header.symbols import HOUSING_SHOULDER, PITCH, SHAFT_SHOULDER
from rollbook.interpret.tables.table import mostly
from rollbook.model import physics
from rollbook.model.constants import STATIC_AXIAL_FACTOR

Values = Sequence[float | None]

_SPELLED = -4.0
"""Designations that spell a bore and a width outweigh any order of the header."""
_WEIGHED = -1.5
"""Some column holds the masses of rings of this size."""
_OUTDONE = (0.7, 2.0)
"""Another column lies just outside the bore or the outside diameter, and would be that instead."""
_AS_DIAMETER = 2.5
"""A column of loads that lies between bore and outside diameter in every row is a diameter."""

_WIDTH_SHARE = (0.06, 1.5)
"""Of the difference of the diameters."""
_JUST_OUTSIDE = (0.75, 1.35)
"""Of the bore, and of the outside diameter."""
_PLACES = {PITCH: (0.25, 0.75), SHAFT_SHOULDER: (0.0, 0.65), HOUSING_SHOULDER: (0.4, 1.0)}
_MASS_SHARE, _USUAL_MASS_SHARE = (0.35, 1.6), 0.88
"""Of a solid ring's mass."""
_STRESS, _USUAL_STRESS = (4.0, 90.0), (12.0, 45.0)
_RATIO_FACTOR, _RATIO_POWER = 0.47, 0.62
"""C0 / C grows with the number of rollers, as about 0.47 (mean diameter / section)^0.62."""
_RATIO_LEEWAY = (0.25, 0.7)
"""Below and above that, as natural logarithms. Flanged rings have smaller rollers than their section suggests."""
_RATIO_WEIGHT = 4.0
_UNSTEADY_WEIGHT = 3.0
"""Through a series the stress stays much the same, as it does not for a length that is taken for a load."""
_SMALLEST_KN = 0.3


@dataclass(frozen=True)
class Sizes:
    """In millimetres, row by row."""

    bores: Values
    outsides: Values
    widths: Values = ()

    @cached_property
    def rows(self) -> list[tuple[int, float, float, float]]:
        """Row, bore, outside diameter and width. A ring without a printed width is taken as wide as it is thick."""
        sizes = enumerate(zip(self.bores, self.outsides, self.widths or [None] * len(self.bores), strict=True))
        return [(n, d, D, B or (D - d) / 2) for n, (d, D, B) in sizes if d and D and 0 < d < D]

    def measures(self, values: Values, measure: Callable[[float, float, float, float], float]) -> list[float]:
        return [measure(value, d, D, B) for n, d, D, B in self.rows if (value := values[n]) and value > 0]

    def places(self, values: Values) -> list[float]:
        """0 at the bore, 1 at the outside diameter."""
        return self.measures(values, lambda x, d, D, _: (x - d) / (D - d))


def _within(found: Iterable[float], bounds: tuple[float, float]) -> bool:
    return mostly(bounds[0] < value < bounds[1] for value in found)


def envelope_strain(sizes: Sizes, others: Iterable[Values]) -> float | None:
    pairs = [(d, D) for d, D in zip(sizes.bores, sizes.outsides, strict=True) if d and D]
    if not mostly(0.1 * D < d < D - 2 for d, D in pairs):
        return None
    below = above = False
    for values in others:
        below |= _within(sizes.measures(values, lambda x, d, *_: x / d), (_JUST_OUTSIDE[0], 1))
        above |= _within(sizes.measures(values, lambda x, _, D, __: x / D), (1, _JUST_OUTSIDE[1]))
    return _OUTDONE[0] * below + _OUTDONE[1] * above


def is_spelled(sizes: Sizes, names: Sequence[Designation | None]) -> bool:
    rows = zip(names, sizes.bores, sizes.widths, strict=False)
    return mostly(name.spells(bore, width) for name, bore, width in rows if name and bore and width)


def spells_other_bores(sizes: Sizes, names: Sequence[Designation | None]) -> bool:
    """Whether the designations end in these widths, and begin with something else than these bores."""
    rows = [(name.size, f"{width:02.0f}") for name, width in zip(names, sizes.widths, strict=False) if name and width]
    ends = mostly(len(size) > 3 and size.endswith(width) for size, width in rows)
    return len(rows) > 2 and ends and not is_spelled(sizes, names)


def width_strain(sizes: Sizes, names: Sequence[Designation | None], masses: Iterable[Values]) -> float | None:
    """`masses` are the columns that may hold them, in kilograms."""
    if not _within(sizes.measures(sizes.widths, lambda x, d, D, _: x / (D - d)), _WIDTH_SHARE):
        return None
    strains = (strain for values in masses if (strain := mass_strain(sizes, values)) is not None)
    return _SPELLED * is_spelled(sizes, names) + min(_WEIGHED + min(strains, default=-_WEIGHED), 0)


def mass_strain(sizes: Sizes, kilograms: Values) -> float | None:
    shares = sizes.measures(kilograms, lambda kg, d, D, B: kg / physics.ring_mass_kg(d, D, B))
    if not _within(shares, _MASS_SHARE):
        return None
    return 4 * fmean(min(abs(math.log(share / _USUAL_MASS_SHARE)), 1) for share in shares)


def diameter_strain(sizes: Sizes, role: str, values: Values) -> float | None:
    return 0.0 if _within(sizes.places(values), _PLACES[role]) else None


def pair_strain(sizes: Sizes | None, dynamic: Values | None, static: Values | None, axial: bool) -> float | None:
    """Of the two ratings in kN, or of the one that is printed."""
    printed = static or dynamic or ()
    ratios = [c0 / c for c, c0 in zip(dynamic or (), static or (), strict=False) if c and c0 and c > 0 < c0]
    if dynamic and static and not _within(ratios, (0.4, 7.0)):
        return None
    if not sizes:
        return 0.0 if mostly(value > _SMALLEST_KN for value in printed if value) else None
    share = STATIC_AXIAL_FACTOR if axial else 1.0
    stresses = sizes.measures(printed, lambda kn, d, D, B: physics.static_stress(kn * share, d, D, _section(d, D, B)))
    if not _within(stresses, _STRESS if static else (_STRESS[0] / 2, _STRESS[1])):
        return None
    strain = float(bool(static) and not _within(stresses, _USUAL_STRESS))
    usual = median(stresses)
    strain += _UNSTEADY_WEIGHT * bool(static) * median(abs(math.log(stress / usual)) for stress in stresses)
    return strain + (_ratio_strain(sizes, dynamic, static, axial) if dynamic and static else 0)


def _ratio_strain(sizes: Sizes, dynamic: Values, static: Values, axial: bool) -> float:
    def excess(ratio: float, d: float, D: float, B: float) -> float:
        usual = _RATIO_FACTOR * ((d + D) / 2 / _section(d, D, B)) ** _RATIO_POWER
        off = math.log(ratio / usual)
        return max(-off - _RATIO_LEEWAY[0], off - _RATIO_LEEWAY[1] - axial * _RATIO_LEEWAY[0], 0)

    ratios = [c0 / c if c and c0 else None for c, c0 in zip(dynamic, static, strict=True)]
    return _RATIO_WEIGHT * median(sizes.measures(ratios, excess) or [0])


def as_diameter_strain(sizes: Sizes | None, values: Values) -> float:
    places = sizes.places(values) if sizes else []
    return _AS_DIAMETER * (bool(places) and all(0 <= place <= 1 for place in places))


def _section(bore: float, outside: float, width: float) -> float:
    return physics.section_mm(bore, outside, width)
