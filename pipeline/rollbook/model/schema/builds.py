"""What it takes to order and to mount a part, beyond its figures. Most of it comes from catalog.toml."""

from dataclasses import dataclass
from typing import Annotated, Literal

from rollbook.model.schema.declare import References
from rollbook.model.schema.terms import Maker, PartId, Ring, Sealing

UNCODED = ("none", "normal", "P0")
"""What `part_options` holds for a choice that is ordered without a code."""

Counterbores = Literal["same_side", "opposite_sides"]
CodeKind = Literal["design", "accessory", "accuracy"]
Topic = Literal[
    "fit",
    "shoulders",
    "housing_wall",
    "housing_depth",
    "flange_thickness",
    "flange_gap",
    "flange_interference",
    "inner_flange_bolts",
    "bolt_torque",
    "assembly",
    "temperature",
    "continuous_temperature",
    "relubrication",
    "friction",
    "static_safety",
]

Position = Annotated[int, "The position of its entry in catalog.toml, from 1."]
Patterns = Annotated[str | None, "The series that it holds for, parted by spaces. NULL: all of the maker's."]
Source = Annotated[str, "Where the catalog says so."]


@dataclass(frozen=True, slots=True, kw_only=True)
class PartBuild:
    """How each part's order code is put together, and how the part relates to its variants."""

    part_id: PartId
    suffix: Annotated[str, "What follows the size in the designation, without spaces."]
    order_stem: Annotated[str, "What stands before the codes of seal, clearance and grade."]
    order_tail: Annotated[str | None, "The part of the designation that stands after those codes."]
    seal_code: Annotated[str | None, "The seal code that the designation itself holds."]
    twin_part_id: Annotated[
        str | None, "The sealed twin of an open part, or the open twin of a sealed one.", References("parts")
    ]
    counterbores: Annotated[Counterbores | None, "From where the two rings are counterbored, if both are."]


@dataclass(frozen=True, slots=True, kw_only=True)
class SeriesCode:
    """The order codes that choose neither seal, clearance, grade nor oil holes."""

    maker: Maker
    entry: Position
    code: Annotated[str, "The order code."]
    series: Patterns
    option: Annotated[CodeKind, "design: it changes the inside, so the printed ratings may not hold."]
    meaning: Annotated[str, "What it orders."]
    source: Source


@dataclass(frozen=True, slots=True, kw_only=True)
class MountingAdvice:
    """What a maker's running text says on mounting and upkeep. A condition that is NULL holds for any part."""

    maker: Maker
    entry: Position
    series: Patterns
    topic: Annotated[Topic, "What it is about."]
    minimum: Annotated[float | None, "The least figure. `unit` says of what."]
    maximum: Annotated[float | None, "The greatest figure."]
    unit: Annotated[str | None, "The unit of the figures, or the size of which they are multiples."]
    shaft_fit: Annotated[str | None, "Tolerance class of the shaft."]
    housing_fit: Annotated[str | None, "Tolerance class of the housing."]
    note: Annotated[str | None, "The advice in words, or the condition on the figures."]
    sealing: Annotated[Sealing | None, "It holds for such parts alone."]
    roller_guidance: Annotated[str | None, "It holds for such parts alone."]
    clearance: Annotated[str | None, "The clearance classes that it holds for, parted by spaces."]
    rotating_ring: Annotated[Ring | None, "It holds where this ring rotates."]
    source: Source


UNITS: dict[Topic, str] = {
    "housing_wall": "times (D - d) / 2",
    "housing_depth": "mm over the width",
    "flange_thickness": "times the width",
    "flange_gap": "mm",
    "flange_interference": "mm",
    "temperature": "°C",
    "continuous_temperature": "°C",
    "relubrication": "months",
    "static_safety": "times the static load",
}
"""Of the topics that take figures."""
