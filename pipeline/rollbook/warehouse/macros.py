"""The SQL macros and views of the warehouse. Loads and lives are computed here and nowhere else.

The SQL keeps to what DuckDB 1.1 reads. A macro's arguments are pasted into its body as written, so each is evaluated
in a subquery without tables, where no column of ours can capture a name of the caller's.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from rollbook.model.constants import AXIAL_RATIO_LIMIT, LIFE_EXPONENT, MAINLY_AXIAL, MAINLY_RADIAL, STATIC_AXIAL_FACTOR

CLEARANCE_HOLE_SLACK_MM = 0.5
"""Through holes for one size of bolt differ by less than this between makers."""


@dataclass(frozen=True)
class Parameter:
    name: str
    description: str
    default: str | None = None
    """As SQL. A parameter that has one is passed by name."""


@dataclass(frozen=True)
class Macro:
    name: str
    description: str
    parameters: tuple[Parameter, ...]
    query: str

    @property
    def signature(self) -> str:
        listed = (p.name if p.default is None else f"{p.name} := {p.default}" for p in self.parameters)
        return f"{self.name}({', '.join(listed)})"


@dataclass(frozen=True)
class View:
    name: str
    description: str
    columns: Mapping[str, str]
    """The description of each column."""
    query: str


_LOADS = (
    Parameter("radial_kn", "Radial load Fr."),
    Parameter("axial_kn", "Axial load Fa."),
    Parameter("moment_knm", "Tilting moment M."),
)
_MOTION = (
    Parameter("load_factor", "fw, 1 or more, by which shock shortens the life.", "1"),
    Parameter("speed_rpm", "Speed of rotation.", "NULL"),
    Parameter("swing_deg", "Angle of an oscillation, from one end to the other.", "NULL"),
    Parameter("cycles_per_min", "Oscillations, there and back, in a minute.", "NULL"),
)
_DEMANDS = (
    Parameter("min_life_hours", "Least life. Needs `speed_rpm`, or `swing_deg` and `cycles_per_min`.", "NULL"),
    Parameter("min_life_million_rev", "Least life in revolutions.", "NULL"),
    Parameter("min_static_safety", "Least C0 / P0.", "1"),
    Parameter("min_bore_mm", "Smallest bore.", "NULL"),
    Parameter("max_bore_mm", "Largest bore.", "NULL"),
    Parameter("max_outside_diameter_mm", "Largest outside diameter.", "NULL"),
    Parameter("max_width_mm", "Largest width.", "NULL"),
)
_ORDER = Parameter("order_by", "'size': smallest first. 'mass': lightest first, unknown masses last.", "'size'")


def _refusals(*refusals: tuple[str, str]) -> str:
    """A condition that is true, or raises the message, given as SQL, of the first fault that holds."""
    return f"CASE {' '.join(f'WHEN {fault} THEN error({message})' for fault, message in refusals)} ELSE true END"


def _below(name: str, bound: str, words: str) -> tuple[str, str]:
    return f"NOT isfinite(_{name}) OR _{name} {bound}", f"concat('{name} is ', _{name}, '. It must be {words}.')"


def _numbers(*parameters: Parameter) -> str:
    return ", ".join(f"CAST({p.name} AS DOUBLE) AS _{p.name}" for p in parameters)


_DUTY_IS_SOUND = _refusals(
    *((f"_{p.name} IS NULL", f"'{p.name} is missing. Give 0 for a load that does not act.'") for p in _LOADS),
    *(_below(p.name, "< 0", "finite and not negative: give the size of a load without its sign") for p in _LOADS),
    ("_radial_kn + _axial_kn + _moment_knm = 0", "'All three loads are 0. Give at least one load above 0.'"),
    _below("load_factor", "< 1", "1 or more"),
    *(_below(p.name, "<= 0", "above 0") for p in _MOTION[1:]),
    ("_cycles_per_min > 0 AND _swing_deg IS NULL", "'cycles_per_min needs the angle of the swing: give swing_deg.'"),
    ("_speed_rpm > 0 AND _swing_deg > 0", "'Give speed_rpm for a rotation or swing_deg for an oscillation, not both.'"),
)
_ALL_DUTIES = f"part_duties(radial_kn, axial_kn, moment_knm, {', '.join(f'{p.name} := {p.name}' for p in _MOTION)})"

PART_DUTIES = Macro(
    "part_duties",
    "Equivalent loads, life and static safety of every part under one duty.",
    (*_LOADS, *_MOTION),
    f"""
    SELECT part_id, p_kn, p0_kn, life_million_rev, static_rating_kn / p0_kn AS static_safety,
        life_million_rev * 1e6 / (60 * mean_speed_rpm) AS life_hours,
        life_million_rev * 180 / _swing_deg AS life_million_cycles,
        mean_speed_rpm, max_speed_rpm, speed_basis, rating_basis, pitch_basis, quality
    FROM (
        SELECT l.*, _swing_deg,
            _radial_kn + 2000 * _moment_knm / l.dpw_mm AS r_kn,
            CASE WHEN round(_axial_kn / nullif(r_kn, 0), 9) <= {AXIAL_RATIO_LIMIT}
                THEN {MAINLY_RADIAL[0]} * r_kn + {MAINLY_RADIAL[1]} * _axial_kn
                ELSE {MAINLY_AXIAL[0]} * r_kn + {MAINLY_AXIAL[1]} * _axial_kn END AS p_kn,
            r_kn + {STATIC_AXIAL_FACTOR} * _axial_kn AS p0_kn,
            pow(
                coalesce(p.c_kn / p_kn, CASE WHEN r_kn = 0 THEN p.ca_kn / _axial_kn END) / coalesce(_load_factor, 1),
                {LIFE_EXPONENT!r}
            ) AS life_million_rev,
            coalesce(_speed_rpm, _cycles_per_min * _swing_deg / 180) AS mean_speed_rpm
        FROM (
            -- Every result is computed from this load, so none can be had without the check.
            SELECT * REPLACE (CASE WHEN {_DUTY_IS_SOUND} THEN _radial_kn END AS _radial_kn)
            FROM (SELECT {_numbers(*_LOADS, *_MOTION)})
        ) AS given, parts AS p JOIN part_limits AS l ON l.part_id = p.part_id
        WHERE _radial_kn IS NOT NULL
    )""",
)

_PART_IS_KNOWN = _refusals(
    (
        "known.part_id IS NULL",
        "concat('No part has the part_id ', coalesce(_part, 'NULL'), '. Give it as parts.part_id does: MAKER:NAME.')",
    )
)

DUTY = Macro(
    "duty",
    "Equivalent loads, life and static safety of one part under a duty.",
    (Parameter("part", "A part_id. Case and spaces do not matter."), *_LOADS, *_MOTION),
    f"""
    SELECT duties.*
    FROM (
        SELECT CASE WHEN {_PART_IS_KNOWN} THEN known.part_id END AS _part_id
        FROM (SELECT CAST(part AS VARCHAR) AS _part) AS given
        LEFT JOIN parts AS known ON replace(known.part_id, ' ', '') = upper(replace(_part, ' ', ''))
    ) AS wanted
    JOIN {_ALL_DUTIES} AS duties ON duties.part_id = _part_id""",
)

_DEMANDS_ARE_SOUND = _refusals(
    *(_below(p.name, "< 0", "0 or more") for p in _DEMANDS),
    (
        "_min_life_hours > 0 AND _speed_rpm IS NULL AND _cycles_per_min IS NULL",
        "'min_life_hours needs a speed: give speed_rpm, or swing_deg and cycles_per_min.'",
    ),
    ("_min_bore_mm > _max_bore_mm", "'min_bore_mm is above max_bore_mm. Swap them.'"),
    ("_order_by NOT IN ('size', 'mass')", "'order_by must be ''size'' or ''mass''.'"),
)
_SELECTION = f"(SELECT {_numbers(*_LOADS, *_MOTION, *_DEMANDS)}, order_by AS _order_by)"

SELECT_BEARINGS = Macro(
    "select_bearings",
    "The parts that carry a duty within their speed limit with grease, smallest or lightest first.",
    (*_LOADS, *_MOTION, *_DEMANDS, _ORDER),
    f"""
    SELECT * EXCLUDE (_order_by) FROM (
        SELECT p.part_id, p.bore_mm, p.outside_diameter_mm, p.width_mm, p.mass_kg, p.c_kn, p.c0_kn,
            d.* EXCLUDE (part_id), p.in_latest_edition, _order_by
        FROM {_SELECTION} AS given, {_ALL_DUTIES} AS d JOIN parts AS p ON p.part_id = d.part_id
        WHERE d.static_safety >= coalesce(_min_static_safety, 1)
            AND d.max_speed_rpm >= coalesce(d.mean_speed_rpm, 0)
            AND coalesce(d.life_hours, 0) >= coalesce(_min_life_hours, 0)
            AND coalesce(d.life_million_rev, 0) >= coalesce(_min_life_million_rev, 0)
            AND p.bore_mm BETWEEN coalesce(_min_bore_mm, 0) AND coalesce(_max_bore_mm, p.bore_mm)
            AND p.outside_diameter_mm <= coalesce(_max_outside_diameter_mm, p.outside_diameter_mm)
            AND (_max_width_mm IS NULL OR p.width_mm <= _max_width_mm)
        -- This yields no row. It runs the checks even where no part is left to run them on.
        UNION ALL BY NAME
        SELECT _order_by FROM {_SELECTION} WHERE NOT ({_DUTY_IS_SOUND} AND {_DEMANDS_ARE_SOUND})
    )
    ORDER BY CASE WHEN _order_by = 'mass' THEN mass_kg END NULLS LAST,
        outside_diameter_mm, width_mm NULLS LAST, mass_kg NULLS LAST, part_id""",
)

EQUIVALENTS = View(
    "equivalents",
    "For each part, the other makers' parts of the same bore, outside diameter and width.",
    {
        "part_id": "The part.",
        "other_part_id": "Another maker's part of the same size.",
        "c_ratio": "The other part's C over this part's; of Ca where both print only that.",
        "c0_ratio": "The other part's C0 over this part's; of C0a where both print only that.",
        "same_bolt_pattern": (
            "Whether bolt circles, hole counts, threads and through holes match. "
            "NULL where a catalog leaves it open, or neither part has holes."
        ),
        "quality": "The quality of the part.",
        "other_quality": "The quality of the other part.",
    },
    f"""
    WITH pairs AS (
        SELECT a.part_id, b.part_id AS other_part_id,
            round(coalesce(b.c_kn / a.c_kn, b.ca_kn / a.ca_kn), 9) AS c_ratio,
            round(coalesce(b.c0_kn / a.c0_kn, b.c0a_kn / a.c0a_kn), 9) AS c0_ratio,
            a.has_mounting_holes = b.has_mounting_holes AS drilled_alike, a.quality, b.quality AS other_quality
        FROM parts AS a JOIN parts AS b
            ON a.bore_mm = b.bore_mm AND a.outside_diameter_mm = b.outside_diameter_mm AND a.width_mm = b.width_mm
            AND a.maker <> b.maker
    ), hole_sets AS (
        -- 2: the other part has this set of holes. 1: it may have. 0: it has not.
        SELECT pairs.part_id, other_part_id, max(coalesce(2 * CAST(
            a.pcd_mm = b.pcd_mm AND a.count = b.count AND (a.kind = 'tapped') = (b.kind = 'tapped')
            AND coalesce(split_part(a.thread, '×', 1) = split_part(b.thread, '×', 1), true)
            AND coalesce(abs(a.diameter_mm - b.diameter_mm) <= {CLEARANCE_HOLE_SLACK_MM}, true)
        AS INTEGER), 1)) AS score
        FROM pairs JOIN mounting_holes AS a ON a.part_id = pairs.part_id
        LEFT JOIN mounting_holes AS b ON b.part_id = other_part_id AND b.ring = a.ring
        GROUP BY pairs.part_id, other_part_id, a.ring, a.hole_set
    ), patterns AS (
        SELECT part_id, other_part_id, min(score) AS score FROM hole_sets GROUP BY part_id, other_part_id
    )
    SELECT pairs.part_id, pairs.other_part_id, c_ratio, c0_ratio,
        CASE WHEN NOT drilled_alike OR there.score = 0 OR back.score = 0 THEN false
            WHEN there.score = 2 AND back.score = 2 THEN true END AS same_bolt_pattern,
        quality, other_quality
    FROM pairs
    LEFT JOIN patterns AS there ON there.part_id = pairs.part_id AND there.other_part_id = pairs.other_part_id
    LEFT JOIN patterns AS back ON back.part_id = pairs.other_part_id AND back.other_part_id = pairs.part_id""",
)

MACROS = (PART_DUTIES, DUTY, SELECT_BEARINGS)
VIEWS = (EQUIVALENTS,)


def statements() -> list[str]:
    """What creates the macros and views, with their comments, once the tables exist in the current database."""
    made = []
    for macro in MACROS:
        made.append(f"CREATE MACRO {macro.signature} AS TABLE {macro.query}")
        made.append(_comment(f"MACRO TABLE {macro.name}", macro.description))
    for view in VIEWS:
        made.append(f"CREATE VIEW {view.name} AS {view.query}")
        made.append(_comment(f"VIEW {view.name}", view.description))
        made += [_comment(f"COLUMN {view.name}.{name}", text) for name, text in view.columns.items()]
    return made


def _comment(target: str, text: str) -> str:
    quoted = text.replace("'", "''")
    return f"COMMENT ON {target} IS '{quoted}'"
