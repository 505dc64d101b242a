"""The things that a column of a dimension table can be."""

from dataclasses import dataclass
from enum import IntEnum

from rollbook.interpret.notation.units import Dimension

RATINGS = ("c_kn", "c0_kn", "ca_kn", "c0a_kn")
STATIC_RATINGS = ("c0_kn", "c0a_kn")
SIZES = ("bore_mm", "outside_diameter_mm", "width_mm")
SHOULDERS = ("shaft_abutment_mm", "housing_abutment_mm")
INNER_DIAMETERS = ("pitch_diameter_mm", *SHOULDERS)
MAIN = (*SIZES, *INNER_DIAMETERS, *RATINGS, "mass_kg")
VARIANTS = frozenset({"cage", "separator", "full_complement", "open", "sealed"})

PERMISSIBLE_MOMENT, PERMISSIBLE_AXIAL = "permissible_moment", "permissible_axial"
OTHER_NAMES = frozenset({"interchange", "former", "successor"})
"""The terms that head a column of references."""

BOLT_CIRCLE = "bolt circle"
BARE_RATING = "rating"
LIMIT = "limit"
"""A runout, clearance or preload whose heading gives no unit."""
MUDDLED = "muddled"
"""A heading that contradicts itself, as kN under `mass`."""


class Strength(IntEnum):
    """Of several columns that claim one role, the strongest gets it."""

    INDEX = 0
    """It only repeats the role for the reader's eye, as a shaft diameter does the bore."""
    GUESS = 1
    WORD_OR_SYMBOL = 2
    WORD_AND_SYMBOL = 3


@dataclass(frozen=True)
class Label:
    """`role` is one of MAIN, a marker above, or the stem of another attribute; empty if the heading is not known."""

    role: str
    dimension: Dimension | None = None
    strength: Strength = Strength.WORD_OR_SYMBOL


UNKNOWN = Label("")


def length(role: str, strength: Strength = Strength.WORD_OR_SYMBOL) -> Label:
    return Label(role, "length", strength)


def main_label(role: str, strength: Strength = Strength.WORD_OR_SYMBOL) -> Label:
    """The label of one of MAIN."""
    return Label(role, "force" if role in RATINGS else "mass" if role == "mass_kg" else "length", strength)
