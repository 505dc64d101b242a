"""Loads, life and static safety, under one duty or over a cycle of them."""

from rollbook.model.constants import (
    AXIAL_RATIO_LIMIT,
    FRICTION_COEFFICIENT,
    LIFE_EXPONENT,
    MAINLY_AXIAL,
    MAINLY_RADIAL,
    STATIC_AXIAL_FACTOR,
)
from rollbook.warehouse.macros.cautions import CAUTIONS
from rollbook.warehouse.macros.declare import (
    Macro,
    Parameter,
    arguments,
    codes_where,
    none_of,
    out_of_range,
    refusing,
)
from rollbook.warehouse.macros.orders import BUILD, PART_ORDERS

LOADS = (
    Parameter("radial_kn", "Radial load Fr."),
    Parameter("axial_kn", "Axial load Fa."),
    Parameter("moment_knm", "Tilting moment M."),
)
LOAD_FACTOR = Parameter("load_factor", "fw, 1 or more, by which shock shortens the life.", "1")
MOTION = (
    Parameter("speed_rpm", "Speed of rotation.", "NULL"),
    Parameter("swing_deg", "Angle of an oscillation, from one end to the other.", "NULL"),
    Parameter("cycles_per_min", "Oscillations, there and back, in a minute.", "NULL"),
)
ROTATING = Parameter("rotating", "The ring that rotates: 'inner' or 'outer'.", "NULL", "VARCHAR")
STEP_FIELDS = ("radial_kn", "axial_kn", "moment_knm", "speed_rpm", "share")
STEPS = Parameter("steps", f"A list of structs with {', '.join(STEP_FIELDS)}. A share is of the time, in any unit.")
_PART = Parameter("part", "A part_id. Case, spaces and hyphens do not matter.")

_SIZE_ALONE = "finite and not negative: give the size of a load without its sign"
_LOADS_ARE_GIVEN = (
    *((f"_{p.name} IS NULL", f"'{p.name} is missing. Give 0 for a load that does not act.'") for p in LOADS),
    *(out_of_range(p.name, "< 0", _SIZE_ALONE) for p in LOADS),
)
_SHARED = (out_of_range("load_factor", "< 1", "1 or more"), none_of("rotating", "inner", "outer"))

DUTY_IS_SOUND = refusing(
    *_LOADS_ARE_GIVEN,
    ("_radial_kn + _axial_kn + _moment_knm = 0", "'All three loads are 0. Give at least one load above 0.'"),
    *_SHARED,
    *(out_of_range(p.name, "<= 0", "above 0") for p in MOTION),
    ("_cycles_per_min > 0 AND _swing_deg IS NULL", "'cycles_per_min needs the angle of the swing: give swing_deg.'"),
    ("_speed_rpm > 0 AND _swing_deg > 0", "'Give speed_rpm for a rotation or swing_deg for an oscillation, not both.'"),
)
_STEP_IS_SOUND = refusing(
    *_LOADS_ARE_GIVEN,
    ("_speed_rpm IS NULL", "'speed_rpm is missing in a step. Give 0 for a step at rest.'"),
    ("_share IS NULL", "'share is missing in a step. Give each step its share of the time.'"),
    *(out_of_range(name, "< 0", "0 or more") for name in ("speed_rpm", "share")),
)
_STEP_ROWS = f"""(
    SELECT {", ".join(f"CAST(struct_extract(_step, '{name}') AS DOUBLE) AS _{name}" for name in STEP_FIELDS)}
    FROM (SELECT unnest(steps) AS _step)
)"""
CYCLE_TOTALS = f"""(
    SELECT count(*) FILTER ({_STEP_IS_SOUND}) AS _steps, sum(_share) AS _time, sum(_share * _speed_rpm) AS _turns,
        max(_radial_kn + _axial_kn + _moment_knm) AS _loads
    FROM {_STEP_ROWS}
) AS totals"""
CYCLE_IS_SOUND = refusing(
    ("_steps = 0", "'The cycle has no step. Give at least one.'"),
    ("_time = 0", "'Every share is 0. Give each step its share of the time.'"),
    ("_loads = 0", "'All loads of the cycle are 0. Give at least one load above 0.'"),
    *_SHARED,
)

# Of one load on the part `p` with the limits `l`. `load_share` is fw · P / C, or fw · Fa / Ca where that is more
# or C is wanting. `safety` is C0 / P0, unless a printed limit is lower than the one that C0 gives.
_EQUIVALENT_LOADS = f"""
    _radial_kn + 2000 * _moment_knm / l.dpw_mm AS r_kn,
    CASE WHEN round(_axial_kn / nullif(r_kn, 0), 9) <= {AXIAL_RATIO_LIMIT}
        THEN {MAINLY_RADIAL[0]} * r_kn + {MAINLY_RADIAL[1]} * _axial_kn
        ELSE {MAINLY_AXIAL[0]} * r_kn + {MAINLY_AXIAL[1]} * _axial_kn END AS p_kn,
    r_kn + {STATIC_AXIAL_FACTOR} * _axial_kn AS p0_kn,
    l.static_rating_kn / nullif(_radial_kn
        + _moment_knm * CASE l.m0_basis WHEN 'printed' THEN l.static_rating_kn / l.m0_knm ELSE 2000 / l.dpw_mm END
        + _axial_kn * CASE l.fa0_basis WHEN 'printed' THEN l.static_rating_kn / l.fa0_kn ELSE {STATIC_AXIAL_FACTOR} END,
    0) AS safety,
    CASE WHEN p.c_kn IS NOT NULL OR r_kn = 0 THEN greatest(p_kn / p.c_kn, _axial_kn / p.ca_kn) END
        * coalesce(_load_factor, 1) AS load_share
"""
_RATED = "parts AS p JOIN part_limits AS l ON l.part_id = p.part_id"

_UNDER_ONE_DUTY = f"""
    SELECT p.part_id, _rotating, {_EQUIVALENT_LOADS}, safety AS static_safety,
        pow(1 / load_share, {LIFE_EXPONENT!r}) AS life_million_rev,
        load_share AS peak_share, _swing_deg AS swing,
        coalesce(_speed_rpm, _cycles_per_min * _swing_deg / 180) AS mean_speed_rpm, mean_speed_rpm AS top_speed_rpm
    FROM (
        -- Every result is computed from this load, so none can be had without the check. The coalesce keeps
        -- DuckDB from seeing that a NULL yields no row, and skipping the check.
        SELECT * REPLACE (CASE WHEN {DUTY_IS_SOUND} THEN coalesce(_radial_kn, 0) END AS _radial_kn)
        FROM (SELECT {arguments(*LOADS, LOAD_FACTOR, *MOTION, ROTATING)})
    ) AS given, {_RATED}
    WHERE _radial_kn IS NOT NULL"""

_OVER_A_CYCLE = f"""
    SELECT part_id, _rotating, max(step.p0_kn) AS p0_kn, min(safety) AS static_safety,
        pow(sum(weight * pow(step.p_kn, {LIFE_EXPONENT!r})), 1 / {LIFE_EXPONENT!r}) AS p_kn,
        CASE WHEN bool_or(weight > 0 AND load_share IS NULL) THEN NULL
            WHEN sum(weight * load_share) = 0 THEN CAST('infinity' AS DOUBLE)
            ELSE 1 / sum(weight * pow(load_share, {LIFE_EXPONENT!r})) END AS life_million_rev,
        max(load_share) FILTER (weight > 0) AS peak_share, CAST(NULL AS DOUBLE) AS swing,
        any_value(_turns / _time) AS mean_speed_rpm, max(_speed_rpm) AS top_speed_rpm
    FROM (
        -- A step weighs by its share of the revolutions.
        SELECT p.part_id, _rotating, _speed_rpm, _turns, _time, _share * _speed_rpm / nullif(_turns, 0) AS weight,
            {_EQUIVALENT_LOADS}
        FROM (
            SELECT * REPLACE (CASE WHEN {CYCLE_IS_SOUND} THEN _time END AS _time)
            FROM {CYCLE_TOTALS}, (SELECT {arguments(LOAD_FACTOR, ROTATING)}) AS given
        ) AS cycle, {_STEP_ROWS} AS listed, {_RATED}
        WHERE _time IS NOT NULL
    ) AS step
    GROUP BY part_id, _rotating
    -- This yields no row. It runs the checks even where there is no step to run them on.
    UNION ALL BY NAME
    SELECT _rotating FROM {CYCLE_TOTALS}, (SELECT {arguments(LOAD_FACTOR, ROTATING)}) AS given
    WHERE NOT ({CYCLE_IS_SOUND})"""

LATER_COLUMNS = (
    "cautions",
    "friction_torque_nm",
    "makers_static_safety",
    "top_speed_rpm",
    "order_code",
    "not_listed",
    "m0_basis",
    "fa0_basis",
    "makers_static_safety_basis",
)
"""In a selection these stand behind the part's own columns."""


_SAFETIES_ASKED = """
    SELECT whose, max(least_safety) AS least_safety,
        string_agg(printf('%g by its %s', least_safety, said_in), ' and ' ORDER BY least_safety DESC, said_in) AS stated
    FROM (
        SELECT p.part_id AS whose, min(f.minimum) AS least_safety, 'table' AS said_in
        FROM design_factors AS f JOIN parts AS p ON p.maker = f.maker WHERE f.factor = 'safety' GROUP BY p.part_id
        UNION ALL
        SELECT p.part_id, min(a.minimum), 'text'
        FROM mounting_advice AS a JOIN parts AS p ON p.maker = a.maker
            AND (a.series IS NULL OR list_contains(regexp_split_to_array(upper(a.series), '[ .]+'), p.series))
        WHERE a.topic = 'static_safety' AND a.minimum IS NOT NULL GROUP BY p.part_id
    ) GROUP BY whose"""
"""A maker's table and its running text may ask for different static safeties. The stricter holds."""


def _results(duties: str) -> str:
    return f"""
    SELECT d.part_id, d.p_kn, d.p0_kn, d.life_million_rev, d.static_safety,
        d.life_million_rev * 1e6 / (60 * d.mean_speed_rpm) AS life_hours,
        d.life_million_rev * 180 / d.swing AS life_million_cycles,
        d.mean_speed_rpm, o.max_speed_rpm, o.speed_basis, l.rating_basis, l.pitch_basis, l.quality,
        {codes_where({caution.code: caution.holds for caution in CAUTIONS})} AS cautions,
        {FRICTION_COEFFICIENT} * d.p0_kn * l.dpw_mm / 2 AS friction_torque_nm,
        asked.least_safety AS makers_static_safety, d.top_speed_rpm, o.order_code, o.not_listed,
        l.m0_basis, l.fa0_basis, asked.stated AS makers_static_safety_basis
    FROM ({duties}) AS d, parts AS p
    JOIN part_limits AS l ON l.part_id = p.part_id
    LEFT JOIN ({_SAFETIES_ASKED}) AS asked ON asked.whose = p.part_id,
    {PART_ORDERS.handed_on} AS o
    WHERE p.part_id = d.part_id AND o.part_id = d.part_id"""


_PART_IS_KNOWN = refusing(
    (
        "count(known.part_id) = 0",
        "concat('No part has the part_id ', coalesce(_part, 'NULL'), '. Give it as parts.part_id does: MAKER:NAME.')",
    ),
    ("count(coalesce(known.c0_kn, known.c0a_kn)) = 0", "concat('The catalog prints no load rating for ', _part, '.')"),
)


def _of_one_part(every_part: Macro) -> str:
    """Hyphens count only where they tell two parts apart."""
    return f"""
    SELECT duties.*
    FROM (
        SELECT CASE WHEN {_PART_IS_KNOWN} THEN coalesce(
            min(known.part_id) FILTER (replace(known.part_id, ' ', '') = upper(replace(_part, ' ', ''))),
            min(known.part_id)
        ) END AS _part_id
        FROM (SELECT CAST(part AS VARCHAR) AS _part) AS given
        LEFT JOIN parts AS known ON translate(known.part_id, ' -', '') = upper(translate(_part, ' -', ''))
        GROUP BY _part
    ) AS wanted
    JOIN {every_part.handed_on} AS duties ON duties.part_id = _part_id"""


PART_DUTIES = Macro(
    "part_duties",
    "Equivalent loads, life, static safety and cautions of every part under one duty.",
    (*LOADS, LOAD_FACTOR, *MOTION, ROTATING, *BUILD),
    _results(_UNDER_ONE_DUTY),
)
DUTY = Macro(
    "duty",
    "Equivalent loads, life, static safety and cautions of one part under a duty.",
    (_PART, *PART_DUTIES.parameters),
    _of_one_part(PART_DUTIES),
)
PART_CYCLES = Macro(
    "part_cycles",
    "The columns of `duty` for every part over a cycle of loads and speeds.",
    (STEPS, LOAD_FACTOR, ROTATING, *BUILD),
    _results(_OVER_A_CYCLE),
)
DUTY_CYCLE = Macro(
    "duty_cycle",
    "The columns of `duty` for one part over a cycle of loads and speeds.",
    (_PART, *PART_CYCLES.parameters),
    _of_one_part(PART_CYCLES),
)
