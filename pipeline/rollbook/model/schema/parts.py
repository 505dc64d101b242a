"""The tables about parts: what the catalogs print, and what is computed from it."""

from dataclasses import dataclass
from typing import Annotated, Literal

from rollbook.model.schema.declare import POSITIVE, References
from rollbook.model.schema.terms import (
    Clearance,
    Guidance,
    HoleKind,
    Lubricant,
    Maker,
    Option,
    PartId,
    Quality,
    Ring,
    Rule,
    Sealing,
    SplitRing,
)

PartQuality = Annotated[Quality, "suspect: a warning is undecided. disputed: a conflict is open."]
LimitBasis = Literal["printed", "computed"]
SpeedBasis = Annotated[Literal["catalog", "assumed"], "assumed where the maker states no speed figure."]


@dataclass(frozen=True, slots=True, kw_only=True)
class Part:
    """One row for each bearing, with its reconciled main values. What is not printed is NULL."""

    part_id: Annotated[str, "Maker, colon, designation in capitals without spaces."]
    maker: Maker
    series: Annotated[str, "The letters before the size."]
    designation: Annotated[str, "As the newest edition prints it."]
    bore_mm: Annotated[float, "Bore d.", POSITIVE]
    outside_diameter_mm: Annotated[float, "Outside diameter D.", POSITIVE]
    width_mm: Annotated[float | None, "Overall width.", POSITIVE]
    pitch_diameter_mm: Annotated[float | None, "Pitch diameter of the rollers, where printed.", POSITIVE]
    shaft_abutment_mm: Annotated[float | None, "Diameter of the shaft shoulder.", POSITIVE]
    housing_abutment_mm: Annotated[float | None, "Diameter of the housing shoulder.", POSITIVE]
    c_kn: Annotated[float | None, "Basic dynamic radial load rating C.", POSITIVE]
    c0_kn: Annotated[float | None, "Basic static radial load rating C0.", POSITIVE]
    ca_kn: Annotated[float | None, "Basic dynamic axial load rating Ca.", POSITIVE]
    c0a_kn: Annotated[float | None, "Basic static axial load rating C0a.", POSITIVE]
    mass_kg: Annotated[float | None, "Mass.", POSITIVE]
    inner_pcd_mm: Annotated[float | None, "The inner ring's first printed bolt circle.", POSITIVE]
    outer_pcd_mm: Annotated[float | None, "The outer ring's first printed bolt circle.", POSITIVE]
    split_ring: Annotated[SplitRing | None, "Which ring is made in two halves."]
    roller_guidance: Annotated[Guidance | None, "What keeps the rollers apart."]
    sealing: Annotated[Literal["open", "sealed", "either"] | None, "either: the seal is chosen when ordering."]
    has_mounting_holes: Annotated[bool | None, "Whether the rings are drilled for bolts."]
    in_latest_edition: Annotated[bool, "False where the newest edition of its series no longer lists it."]
    quality: PartQuality


@dataclass(frozen=True, slots=True, kw_only=True)
class PartValue:
    """Every chosen value of every part, those without a column in `parts` too."""

    part_id: PartId
    attribute: Annotated[str, "A column of `parts`, or another name that ends in its unit. Case matters."]
    value: Annotated[float, "The published value."]
    unit: Annotated[str | None, "The unit of `value`."]
    observation_id: Annotated[
        str | None, "The chosen printing, or the one that a decision overrides.", References("observations")
    ]
    rule: Annotated[Rule, "Why this value: the sole printing, all printings agreed, or a conflict rule."]
    decision_reason: Annotated[str | None, "The reason given, where the rule is `decision`."] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class MountingHole:
    """One row for each set of equal holes in a ring."""

    part_id: PartId
    ring: Annotated[Ring, "The ring that is drilled."]
    hole_set: Annotated[str, "Bolt circle and set on it, in printed order: 1a, 1b, 2a."]
    pcd_mm: Annotated[float | None, "Diameter of the bolt circle.", POSITIVE]
    count: Annotated[int | None, "Number of holes.", POSITIVE]
    kind: Annotated[HoleKind | None, "NULL where only the bolt circle is printed."]
    thread: Annotated[str | None, "Thread of a tapped hole, such as M5."]
    diameter_mm: Annotated[float | None, "Diameter of a hole without thread.", POSITIVE]
    depth_mm: Annotated[float | None, "Depth of a blind hole.", POSITIVE]
    counterbore_diameter_mm: Annotated[float | None, "Diameter of the counterbore.", POSITIVE]
    counterbore_depth_mm: Annotated[float | None, "Depth of the counterbore.", POSITIVE]
    quality: Annotated[Quality, "suspect: a warning on a figure of this row is undecided. disputed: a conflict."] = "ok"
    pattern_quality: Annotated[Quality, "The same for circle, count, thread and diameter alone."] = "ok"


@dataclass(frozen=True, slots=True, kw_only=True)
class PartLimit:
    """The static limits and the headline speed of each part."""

    part_id: PartId
    m0_knm: Annotated[float, "Permissible static moment: C0 · Dpw / 2, or the printed one if lower.", POSITIVE]
    fa0_kn: Annotated[float, "Permissible static axial load: C0 / 0.44, or the printed C0a if lower.", POSITIVE]
    rating_basis: Annotated[Literal["radial", "axial"], "axial: no radial rating is printed, so C0 = 0.44 · C0a."]
    pitch_basis: Annotated[Literal["printed", "mean"], "mean: Dpw = (d + D) / 2, which is high for flanged rings."]
    max_speed_rpm: Annotated[float, "The lowest of its speed limits with grease.", POSITIVE]
    speed_basis: SpeedBasis
    static_rating_kn: Annotated[float, "The C0 that the limits rest on.", POSITIVE]
    dpw_mm: Annotated[float, "The Dpw that the limits rest on.", POSITIVE]
    quality: PartQuality
    m0_basis: Annotated[LimitBasis, "printed: the maker's own permissible moment holds."] = "computed"
    fa0_basis: Annotated[LimitBasis, "printed: the maker's own static axial rating or limit holds."] = "computed"


@dataclass(frozen=True, slots=True, kw_only=True)
class SpeedLimit:
    """The speed limit of each part under each condition that its maker lists."""

    part_id: PartId
    lubricant: Annotated[Lubricant, "The lubricant."]
    sealing: Annotated[Sealing, "Without or with seals."]
    clearance: Annotated[Clearance, "any where the maker makes no difference."]
    dmn: Annotated[float, "Mean diameter times speed.", POSITIVE]
    max_speed_rpm: Annotated[float, "dmn / ((d + D) / 2).", POSITIVE]
    basis: SpeedBasis
    observation_id: Annotated[str | None, "Where the figure is printed.", References("observations")]
    quality: PartQuality


@dataclass(frozen=True, slots=True, kw_only=True)
class PartOption:
    """The codes with which each part can be ordered. A part has no row for an option on which its catalog is silent."""

    part_id: PartId
    option: Annotated[Option, "What the code chooses. grease_fill lists the seal codes that come filled."]
    code: Annotated[str, "The order code. What needs none is P0 for a grade, normal for a clearance, else none."]
    meaning: Annotated[str | None, "open or sealed for a seal; positive or preload for a clearance."]
    preference: Annotated[int | None, "Where a selection leaves the option open, the lowest is ordered."] = None
    starting_torque_min_nm: Annotated[float | None, "Where a starting torque defines a preload: its least."] = None
    starting_torque_max_nm: Annotated[float | None, "Its greatest."] = None
