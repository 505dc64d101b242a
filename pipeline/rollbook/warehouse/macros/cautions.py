"""What a designer must know before relying on the result of a duty.

The conditions see the duty `d`, the part `p`, its limits `l`, its order `o` and its maker's least static safety.
"""

from dataclasses import dataclass

LIFE_FORMULA_LOAD = 0.5
"""The share of C up to which ISO 281 gives its formula for the life of a roller bearing."""

ROLLER_SHARE = 0.5
"""The diameter of a roller, which no catalog prints, as a share of the rings' section."""

LEAST_SAFE_SWING_DEG = 10
"""However many rollers a ring holds, a smaller swing is taken to fret."""

MEAN_OVER_SHOULDERS = 1.05
"""Parts plain rings, whose rollers run within a few per cent of the mean diameter, from lopsided and flanged ones."""

_SECTION = "least((p.outside_diameter_mm - p.bore_mm) / 2, coalesce(p.width_mm, p.outside_diameter_mm))"
_SHOULDERS = "(p.shaft_abutment_mm + p.housing_abutment_mm) / 2"
# The rollers travel at half the ring's speed, so a ring must turn by two of their pitches to move them by one.
_FRETTING_SWING = f"greatest({LEAST_SAFE_SWING_DEG}, 720 * {ROLLER_SHARE} * {_SECTION} / (pi() * l.dpw_mm))"


@dataclass(frozen=True)
class Caution:
    code: str
    explanation: str
    holds: str


CAUTIONS = (
    Caution(
        "static_overload",
        "The static safety is below 1: the raceways will be dented.",
        "round(d.static_safety, 9) < 1",
    ),
    Caution(
        "below_makers_static_safety",
        "The static safety is below the least that this maker asks even in smooth running.",
        "round(d.static_safety, 9) < asked.least_safety",
    ),
    Caution(
        "load_too_high_for_life",
        "A running load, times fw, is above half of C, where the life formula no longer holds.",
        f"d.peak_share > {LIFE_FORMULA_LOAD}",
    ),
    Caution(
        "above_speed_limit",
        "The speed is above the limit of this build.",
        "d.top_speed_rpm > o.max_speed_rpm",
    ),
    Caution(
        "small_swing",
        "The swing does not carry a roller to its neighbour's place, so the raceways may fret. Ask the maker.",
        f"d.swing < {_FRETTING_SWING}",
    ),
    Caution(
        "split_ring_rotates",
        "The rotating ring is made in two halves. This type is meant to turn on its other ring.",
        "p.split_ring = lower(_rotating)",
    ),
    Caution(
        "build_not_listed",
        "The catalog does not list the part with the seals, clearance, grade or lubricant asked for.",
        "len(o.not_listed) > 0",
    ),
    Caution(
        "assumed_speed",
        "The maker states no speed figure. Ask before you rely on the limit.",
        "o.speed_basis = 'assumed'",
    ),
    Caution(
        "flagged_input",
        "A printed value of the part is suspect or disputed. `rollbook show PART` says which.",
        "p.quality <> 'ok'",
    ),
    Caution(
        "mean_diameter_too_high",
        "Dpw is taken as (d + D) / 2, which lies well outside the middle of the shoulders. M0 and the life under a "
        "moment are too high; ask the maker for Dpw.",
        f"l.pitch_basis = 'mean' AND l.dpw_mm > {MEAN_OVER_SHOULDERS} * {_SHOULDERS}",
    ),
    Caution(
        "pitch_diameter_unknown",
        "Dpw is taken as (d + D) / 2 on flanged rings, and no shoulders are printed to check it by. Ask the maker.",
        f"l.pitch_basis = 'mean' AND p.has_mounting_holes AND {_SHOULDERS} IS NULL",
    ),
)

OTHER_DESIGN = Caution(
    "other_design",
    "A code changes the inside of the bearing, so the printed ratings may not hold. Ask the maker for its ratings.",
    "false",
)
"""Only an order code can bring this about, and the macros take none."""

EXPLANATIONS = {caution.code: caution.explanation for caution in (*CAUTIONS, OTHER_DESIGN)}
