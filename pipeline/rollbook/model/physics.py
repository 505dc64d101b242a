"""What is true of any crossed roller bearing. Header readings and plausibility rules are both tested against it."""

import math
from typing import Any, TypeVar

Amount = TypeVar("Amount", bound=Any)
"""A number, or a polars expression."""

STEEL_KG_PER_MM3 = 7.85e-6

SMALLEST_BORE = 0.1
"""As a share of the outside diameter."""

STATIC_STRESS = (6.0, 70.0)
"""The range of `static_stress` in N/mm². ISO 76 gives about 25 for rollers half as thick as the ring's section."""

STATIC_TO_DYNAMIC = (0.4, 7.0)
"""The range of C0 / C. It grows with the number of rollers."""


def ring_mass_kg(bore: Amount, outside_diameter: Amount, width: Amount) -> Amount:
    """The mass of a solid steel ring of the bearing's size."""
    mass: Amount = math.pi / 4 * (outside_diameter**2 - bore**2) * width * STEEL_KG_PER_MM3
    return mass


def section_mm(bore: float, outside_diameter: float, width: float | None) -> float:
    """The room that the rings leave for a roller."""
    return min((outside_diameter - bore) / 2, width or math.inf)


def static_stress(c0_kn: Amount, bore: Amount, outside_diameter: Amount, section: Amount) -> Amount:
    """C0 over mean diameter times section, which varies little from the smallest bearing to the largest."""
    stress: Amount = c0_kn * 2000 / ((bore + outside_diameter) * section)
    return stress
