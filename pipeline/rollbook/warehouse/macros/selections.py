"""The parts that meet every demand, and those that come nearest."""

from dataclasses import dataclass

from rollbook.model.constants import LIFE_EXPONENT
from rollbook.warehouse.macros.declare import Macro, Parameter, arguments, codes_where, out_of_range, refusing
from rollbook.warehouse.macros.duties import (
    CYCLE_IS_SOUND,
    CYCLE_TOTALS,
    DUTY_IS_SOUND,
    LATER_COLUMNS,
    LOAD_FACTOR,
    LOADS,
    MOTION,
    PART_CYCLES,
    PART_DUTIES,
    ROTATING,
    STEPS,
)
from rollbook.warehouse.macros.orders import BUILD, BUILD_IS_SOUND

_LIMITS = (
    Parameter("min_life_hours", "Least life. Needs `speed_rpm`, or `swing_deg` and `cycles_per_min`.", "NULL"),
    Parameter("min_life_million_rev", "Least life in revolutions.", "NULL"),
    Parameter("min_static_safety", "Least static safety.", "1"),
    Parameter("min_bore_mm", "Smallest bore.", "NULL"),
    Parameter("max_bore_mm", "Largest bore.", "NULL"),
    Parameter("max_outside_diameter_mm", "Largest outside diameter.", "NULL"),
    Parameter("max_width_mm", "Largest width.", "NULL"),
)
_DEMANDS = (
    *_LIMITS,
    Parameter("order_by", "'size': smallest first. 'mass': lightest first, unknown masses last.", "'size'", "VARCHAR"),
    Parameter("maker", "One maker, or several parted by commas.", "NULL", "VARCHAR"),
    Parameter("holes", "true for rings with mounting holes, false for plain ones.", "NULL", "BOOLEAN"),
    ROTATING,
    *BUILD,
)


@dataclass(frozen=True)
class _Bound:
    """A demand that `high` is at least `low`. A part whose figure is unknown fails it."""

    name: str
    asked: str
    high: str
    low: str
    power: float = 1.0
    """Of the ratio by which it is missed, so that a miss in life counts as the load that would cause it."""

    @property
    def unmet(self) -> str:
        return f"{self.asked} IS NOT NULL AND coalesce({self.high} >= {self.low}, false) = false"

    @property
    def miss(self) -> str:
        ratio = f"ln(nullif({self.low}, 0) / nullif({self.high}, 0))"
        return f"CASE WHEN {self.unmet} THEN coalesce({self.power!r} * {ratio}, {_UNKNOWN_MISS}) ELSE 0 END"


_UNKNOWN_MISS = 99
"""More than any figure can miss by, so that a part that does not print it comes last."""

_BOUNDS = (
    _Bound("min_static_safety", "1", "d.static_safety", "coalesce(_min_static_safety, 1)"),
    _Bound("speed_rpm", "d.top_speed_rpm * d.max_speed_rpm", "d.max_speed_rpm", "d.top_speed_rpm"),
    _Bound("min_life_hours", "nullif(_min_life_hours, 0)", "d.life_hours", "_min_life_hours", 1 / LIFE_EXPONENT),
    _Bound(
        "min_life_million_rev",
        "nullif(_min_life_million_rev, 0)",
        "d.life_million_rev",
        "_min_life_million_rev",
        1 / LIFE_EXPONENT,
    ),
    _Bound("min_bore_mm", "_min_bore_mm", "p.bore_mm", "_min_bore_mm"),
    _Bound("max_bore_mm", "_max_bore_mm", "_max_bore_mm", "p.bore_mm"),
    _Bound("max_outside_diameter_mm", "_max_outside_diameter_mm", "_max_outside_diameter_mm", "p.outside_diameter_mm"),
    _Bound("max_width_mm", "_max_width_mm", "_max_width_mm", "p.width_mm"),
)
_UNMET = {
    **{bound.name: bound.unmet for bound in _BOUNDS},
    "maker": "NOT list_contains(string_split(upper(replace(_maker, ' ', '')), ','), replace(p.maker, ' ', ''))",
    "holes": "_holes <> coalesce(p.has_mounting_holes, false)",
    "rotating": "p.split_ring = lower(_rotating)",
    # Where the sealed build is a part of its own, that part answers, and not its open twin as well.
    "sealed": "list_contains(d.not_listed, 'sealed') OR p.sealing = CASE WHEN _sealed THEN 'open' "
    "WHEN NOT _sealed THEN 'sealed' END",
    **{name: f"list_contains(d.not_listed, '{name}')" for name in ("clearance", "grade", "lubricant")},
}
_DEMAND_FAULTS = (
    *(out_of_range(p.name, "< 0", "0 or more") for p in _LIMITS),
    ("_min_bore_mm > _max_bore_mm", "'min_bore_mm is above max_bore_mm. Swap them.'"),
    ("_order_by NOT IN ('size', 'mass')", "'order_by must be ''size'' or ''mass''.'"),
)
_LIFE_NEEDS_SPEED = (
    "_min_life_hours > 0 AND _speed_rpm IS NULL AND _cycles_per_min IS NULL",
    "'min_life_hours needs a speed: give speed_rpm, or swing_deg and cycles_per_min.'",
)
_LIFE_NEEDS_TURNS = (
    "_turns = 0 AND (_min_life_hours > 0 OR _min_life_million_rev > 0)",
    "'A demand on life needs a step that turns, and every step is at rest.'",
)
_BY_SIZE = """CASE WHEN _order_by = 'mass' THEN mass_kg END NULLS LAST,
        outside_diameter_mm, width_mm NULLS LAST, mass_kg NULLS LAST, part_id"""


def _judged(duties: Macro, given: str, sound: str) -> str:
    """Every part with the demands that it leaves `unmet`, and by how much it misses them."""
    return f"""(
        SELECT p.part_id, p.bore_mm, p.outside_diameter_mm, p.width_mm, p.mass_kg, p.c_kn, p.c0_kn,
            d.* EXCLUDE (part_id, {", ".join(LATER_COLUMNS)}), p.in_latest_edition,
            {", ".join(f"d.{column}" for column in LATER_COLUMNS)}, {codes_where(_UNMET)} AS unmet,
            {" + ".join(bound.miss for bound in _BOUNDS)} AS _miss, _order_by
        FROM (SELECT * FROM {given} WHERE {sound}) AS demands, {duties.handed_on} AS d, parts AS p
        WHERE p.part_id = d.part_id
        -- This yields no row. It runs the checks even where no part is left to run them on.
        UNION ALL BY NAME
        SELECT _order_by, ['refused'][:0] AS unmet FROM {given} WHERE NOT ({sound})
    )"""


def _meeting(judged: str) -> str:
    return f"SELECT * EXCLUDE (unmet, _miss, _order_by) FROM {judged} WHERE len(unmet) = 0 ORDER BY {_BY_SIZE}"


def _nearest(judged: str) -> str:
    """Whoever names a maker wants to hear of that maker's parts first."""
    order = f"list_contains(unmet, 'maker'), len(unmet), _miss, {_BY_SIZE}"
    return f"SELECT * EXCLUDE (_miss, _order_by) FROM {judged} ORDER BY {order}"


_FOR_DUTY = (*LOADS, LOAD_FACTOR, *MOTION, *_DEMANDS)
_BY_DUTY = _judged(
    PART_DUTIES,
    f"(SELECT {arguments(*_FOR_DUTY)}) AS given",
    f"{DUTY_IS_SOUND} AND {BUILD_IS_SOUND} AND {refusing(*_DEMAND_FAULTS, _LIFE_NEEDS_SPEED)}",
)
_FOR_CYCLE = (STEPS, LOAD_FACTOR, *_DEMANDS)
_BY_CYCLE = _judged(
    PART_CYCLES,
    f"{CYCLE_TOTALS}, (SELECT {arguments(*_FOR_CYCLE[1:])}) AS given",
    f"{CYCLE_IS_SOUND} AND {BUILD_IS_SOUND} AND {refusing(*_DEMAND_FAULTS, _LIFE_NEEDS_TURNS)}",
)

SELECT_BEARINGS = Macro(
    "select_bearings",
    "The parts that carry a duty within the speed limit of their build, smallest or lightest first.",
    _FOR_DUTY,
    _meeting(_BY_DUTY),
)
SELECT_BY_CYCLE = Macro("select_by_cycle", "`select_bearings` for a cycle.", _FOR_CYCLE, _meeting(_BY_CYCLE))
NEAREST_BEARINGS = Macro(
    "nearest_bearings",
    "Every part, with the demands of `select_bearings` that it leaves `unmet`: fewest first, then the narrowest miss.",
    _FOR_DUTY,
    _nearest(_BY_DUTY),
)
NEAREST_BY_CYCLE = Macro("nearest_by_cycle", "`nearest_bearings` for a cycle.", _FOR_CYCLE, _nearest(_BY_CYCLE))
