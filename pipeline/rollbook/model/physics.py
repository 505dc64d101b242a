"""What is true of any crossed roller bearing. The judge of readings and the plausibility rules share this one table."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from rollbook.model.constants import STATIC_AXIAL_FACTOR

Amount = TypeVar("Amount", bound=Any)
"""A number, or a polars expression."""

STEEL_KG_PER_MM3 = 7.85e-6
_USUAL_FLATNESS = 0.75
"""Width over section. Where no width is printed, it still tells kilograms from grams."""
_DYNAMIC_AXIAL_FACTOR = 0.64
"""C over Ca, for rollers at 45°."""
_DYNAMIC_EXPONENTS = (0.7, 1.15)
"""C grows with these powers of the mean diameter and of the section, as ISO 281 has it for more and larger rollers."""


def ring_mass_kg(bore: Amount, outside_diameter: Amount, width: Amount) -> Amount:
    """The mass of a solid steel ring of the bearing's size."""
    mass: Amount = math.pi / 4 * (outside_diameter**2 - bore**2) * width * STEEL_KG_PER_MM3
    return mass


def static_stress(c0_kn: Amount, bore: Amount, outside_diameter: Amount, section: Amount) -> Amount:
    """C0 over mean diameter times section, which varies little from the smallest bearing to the largest."""
    stress: Amount = c0_kn * 2000 / ((bore + outside_diameter) * section)
    return stress


@dataclass(frozen=True, slots=True)
class Envelope:
    """The size of one bearing, in millimetres."""

    bore: float
    outside: float
    width: float | None = None

    @property
    def mean(self) -> float:
        return (self.bore + self.outside) / 2

    @property
    def section(self) -> float:
        """The room that the rings leave for a roller."""
        return min((self.outside - self.bore) / 2, self.width or math.inf)

    def position(self, diameter: float) -> float:
        """Where a diameter lies: 0 at the bore, 1 at the outside diameter."""
        return (diameter - self.bore) / (self.outside - self.bore)


@dataclass(frozen=True)
class Law:
    """A measure that is about the same for bearings of every size."""

    attributes: tuple[str, ...]
    """The values that `measure` takes after the envelope."""
    measure: Callable[..., float]
    usual: float
    spread: float
    """How far sound series lie from the usual, as a natural logarithm."""
    bounds: tuple[float, float]
    """Beyond these, the figures cannot be what they are read as."""
    objection: str

    def allows(self, measure: float) -> bool:
        return self.bounds[0] <= measure <= self.bounds[1]


def _static(size: Envelope, kn: float) -> float:
    return static_stress(kn, size.bore, size.outside, size.section)


def _dynamic(size: Envelope, kn: float) -> float:
    return float(1000 * kn / (size.mean ** _DYNAMIC_EXPONENTS[0] * size.section ** _DYNAMIC_EXPONENTS[1]))


def _mass_share(size: Envelope, kg: float) -> float:
    return kg / ring_mass_kg(size.bore, size.outside, size.width or _USUAL_FLATNESS * size.section)


def _contact(size: Envelope, dynamic: float, static: float) -> float:
    """C0 / C grows with the number of rollers. This is 0.27 to 0.45 for crossed rollers, and 0.13 to 0.21 for balls."""
    return float(static / dynamic / size.mean ** (1 / 3))


def _ratio(_: Envelope, first: float, second: float) -> float:
    return second / first


_LOADS = "its loads do not suit bearings of these sizes"
_PAIR = "the static and the dynamic rating do not suit each other"
_AXIAL = "crossed rollers carry more axial load than radial, not less"
_BETWEEN = "it does not lie between bore and outside diameter"

BORE_SHARE = Law(("bore_mm",), lambda size, mm: mm / size.outside, 0.7, 0.6, (0.1, 1), "its bores are too small")
WIDTH_SHARE = Law(
    ("width_mm",),
    lambda size, mm: mm / (size.outside - size.bore),
    0.42,
    0.35,
    (0.06, 2),
    "its widths do not suit rings of these diameters",
)
"""From a flat flange to a ring four times as wide as its section."""
STATIC_STRESS = Law(("c0_kn",), _static, 22, 0.4, (6, 70), _LOADS)
"""In N/mm². ISO 76 gives about 25 for rollers half as thick as the ring's section."""
CONTACT = Law(("c_kn", "c0_kn"), _contact, 0.32, 0.2, (0.08, 1.3), _PAIR)
MASS_SHARE = Law(("mass_kg",), _mass_share, 0.88, 0.25, (0.35, 1.25), "its masses do not suit rings of these sizes")
PITCH_POSITION = Law(("pitch_diameter_mm",), Envelope.position, 0.48, 0.12, (0.3, 0.7), "it is not midway in the ring")

LAWS = (
    BORE_SHARE,
    WIDTH_SHARE,
    STATIC_STRESS,
    Law(("c_kn",), _dynamic, 37, 0.4, (8, 130), _LOADS),
    Law(("c0a_kn",), lambda size, kn: _static(size, kn * STATIC_AXIAL_FACTOR), 22, 0.5, (6, 70), _LOADS),
    Law(("ca_kn",), lambda size, kn: _dynamic(size, kn * _DYNAMIC_AXIAL_FACTOR), 37, 0.5, (8, 130), _LOADS),
    CONTACT,
    Law(("ca_kn", "c0a_kn"), _contact, 0.43, 0.2, (0.1, 1.8), _PAIR),
    Law(("c0_kn", "c0a_kn"), _ratio, 2.2, 0.15, (1, 10), _AXIAL),
    Law(("c_kn", "ca_kn"), _ratio, 1.57, 0.15, (0.5, 10), _AXIAL),
    MASS_SHARE,
    PITCH_POSITION,
    Law(("shaft_abutment_mm",), Envelope.position, 0.25, 0.45, (0, 1), _BETWEEN),
    Law(("housing_abutment_mm",), Envelope.position, 0.73, 0.2, (0, 1), _BETWEEN),
)

OTHER_KINDS = {
    WIDTH_SHARE: (0.8, math.inf, "its rings are too wide for their height"),
    STATIC_STRESS: (46.0, 400.0, "its static ratings are too high for crossed rollers of these sizes"),
    CONTACT: (0.08, 0.23, "its static ratings are as low beside the dynamic ones as those of ball bearings"),
}
"""Where needles and bushes, radial rollers and balls lie. Beyond is a wrong unit, which no kind of bearing explains.

A square roller keeps the width share below 0.63. Only half of all crossed rollers bear a radial load, and at 45°, so
their static stress stays below 42, while radial rollers begin at 50.
"""

MOST_STATIC_TO_DYNAMIC = 7.0
"""C0 / C of a bearing with very many rollers."""
