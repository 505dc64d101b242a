"""The macros on cycles, cautions and builds."""

import duckdb
import pytest
from pytest import approx

from rollbook.warehouse.macros.cautions import CAUTIONS


def steps(*rows):
    names = ("radial_kn", "axial_kn", "moment_knm", "speed_rpm", "share")
    return str([dict(zip(names, row, strict=True)) for row in rows]).replace("None", "NULL")


JOINT = steps((2, 1, 0.45, 15, 20), (1.5, 1, 0.2, 40, 50), (1, 1, 0.1, 20, 30))


@pytest.fixture
def one(query):
    def run(call):
        (row,) = query(f"FROM {call}")
        return row

    return run


def test_the_life_of_a_joint_over_its_cycle(one):
    row = one(f"duty_cycle('HIWIN:CRBA07013', {JOINT}, load_factor := 1.2)")
    assert (round(row["life_hours"], -1), round(row["static_safety"], 2)) == (9490, 2.35)
    assert (row["mean_speed_rpm"], row["top_speed_rpm"]) == (29, 40)


@pytest.mark.parametrize("part", ["HIWIN:CRBA15025", "LYBN:BSU744"])
@pytest.mark.parametrize("loads", [(3, 3, 0.64), (0, 8, 0)])
def test_a_cycle_of_one_step_is_that_duty(one, part, loads):
    single = one(f"duty('{part}', {str(loads)[1:-1]}, speed_rpm := 20, load_factor := 1.5)")
    cycle = one(f"duty_cycle('{part}', {steps((*loads, 20, 7))}, load_factor := 1.5)")
    assert list(cycle.items()) == [(name, approx(v) if isinstance(v, float) else v) for name, v in single.items()]


def test_a_step_at_rest_counts_for_the_static_safety_and_the_hours_but_not_the_load(one):
    running = one("duty('HIWIN:CRBA15025', 3, 0, 0, speed_rpm := 10)")
    row = one(f"duty_cycle('HIWIN:CRBA15025', {steps((3, 0, 0, 10, 1), (60, 0, 0, 0, 1))})")
    assert (row["p_kn"], row["p0_kn"], row["life_hours"]) == approx((3, 60, 2 * running["life_hours"]))
    assert row["cautions"] == []
    assert one(f"duty_cycle('HIWIN:CRBA15025', {steps((3, 0, 0, 0, 1))})")["life_hours"] is None


def test_the_fastest_step_must_keep_the_speed_limit(query):
    cycle = steps((1, 0, 0, 10, 99), (1, 0, 0, 2000, 1))
    assert min(row["max_speed_rpm"] for row in query(f"FROM select_by_cycle({cycle})")) >= 2000


@pytest.mark.parametrize("wrapper", ["FROM {}", "SELECT count(*) FROM {}"])
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (f"duty_cycle('HIWIN:CRBA15025', {steps((1, 0, 0, 1, 1), (-1, 0, 0, 1, 1))})", "radial_kn is -1"),
        (f"duty_cycle('HIWIN:CRBA15025', {steps((1, 0, 0, 1, 1), (1, 0, 0, None, 1))})", "speed_rpm is missing"),
        (f"duty_cycle('HIWIN:CRBA15025', {steps((1, 0, 0, 1, 0))})", "Every share is 0"),
        (f"duty_cycle('HIWIN:CRBA15025', {JOINT}[:0])", "no step"),
        (f"duty_cycle('ACME:XR1', {JOINT})", "No part has"),
        (f"select_by_cycle({steps((0, 0, 0, 1, 1))})", "All loads"),
        (f"select_by_cycle({steps((1, 0, 0, 0, 1))}, min_life_hours := 1)", "needs a step that turns"),
        ("select_bearings(1, 0, 0, rotating := 'both')", "rotating must be"),
        ("duty('HIWIN:CRBA15025', 1, 0, 0, lubricant := 'wax')", "lubricant must be"),
    ],
    ids=lambda value: value[:12],
)
def test_nonsense_is_refused_in_words(query, wrapper, call, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        query(wrapper.format(call))


CAUTIONED = {
    "'HIWIN:CRBA15025', 3, 3, 0.64, speed_rpm := 100, rotating := 'inner'": [],
    "'HIWIN:CRBA15025', 100, 0, 0": ["below_makers_static_safety", "load_too_high_for_life"],
    "'IKO:CRBC15025', 70, 0, 0": ["load_too_high_for_life"],
    "'IKO:CRBC15025', 90, 0, 0": ["static_overload", "load_too_high_for_life"],
    "'HIWIN:CRBA15025', 30, 0, 0, load_factor := 1.5": ["load_too_high_for_life"],
    "'HIWIN:CRBA15025', 1, 0, 0, speed_rpm := 400": ["above_speed_limit"],
    "'HIWIN:CRBA15025', 1, 0, 0, swing_deg := 5": ["small_swing"],
    "'HIWIN:CRBA15025', 1, 0, 0, swing_deg := 30": [],
    "'HIWIN:CRBA15025', 1, 0, 0, rotating := 'outer'": ["split_ring_rotates"],
    "'HIWIN:CRBD08022A', 1, 0, 0, grade := 'P2'": ["build_not_listed"],
    "'UNNAMED:SRB11020', 1, 0, 0": ["assumed_speed"],
    "'LYBN:BNW463', 1, 0, 0": ["flagged_input"],
    "'IKO:CRBFV108AT', 0.1, 0, 0": ["mean_diameter_too_high"],
    "'LYBN:CSD32', 1, 0, 0": ["pitch_diameter_unknown"],
}


@pytest.mark.parametrize("arguments", CAUTIONED)
def test_cautions(one, arguments):
    assert one(f"duty({arguments})")["cautions"] == CAUTIONED[arguments]


def test_every_caution_has_a_case():
    assert {code for codes in CAUTIONED.values() for code in codes} == {caution.code for caution in CAUTIONS}


def test_friction_torque(one):
    assert one("duty('HIWIN:CRBA15025', 10, 0, 0)")["friction_torque_nm"] == approx(9)


@pytest.mark.parametrize(
    ("part", "build", "code", "rpm"),
    [
        ("LYBN:BNB20030", "", "BNB 20030 C0", 40_000 / 240),
        ("LYBN:BNB20030", ", sealed := true, clearance := 'c0', grade := 'P5'", "BNB 20030 UU C0 P5", 60_000 / 240),
        ("LYBN:BNB20030", ", lubricant := 'oil', clearance := 'preload'", "BNB 20030 CC0", 75_000 / 240),
        ("LYBN:BNU124X", ", sealed := true, clearance := 'preload'", "BNU 124 UU CC0 P5 X", 40_000 / 122.5),
        ("IKO:CRBC15025", ", sealed := true", "CRBC 15025 UU C1", 60_000 / 180),
        ("IKO:CRBC15025UU", ", lubricant := 'oil'", "CRBC 15025 UU C1", None),
        ("hiwin:crba-150 25", ", sealed := true", "CRBA 15025 WW C1 P5", 60_000 / 180),
    ],
)
def test_a_build_has_its_own_order_code_and_speed_limit(one, part, build, code, rpm):
    grade = ", grade := '5'" if "BNU" in part else ""
    row = one(f"duty('{part}', 1, 0, 0{build}{grade})")
    assert (row["order_code"], row["max_speed_rpm"]) == (code, approx(rpm))


def test_selection_by_build_is_exactly_the_parts_that_are_made_so(query):
    build = "maker := 'hiwin, iko', rotating := 'outer', holes := false, sealed := true, grade := 'P4', clearance := 'preload'"
    expected = query("""
        SELECT part_id FROM parts p WHERE maker IN ('HIWIN', 'IKO') AND split_ring IS DISTINCT FROM 'outer'
        AND NOT has_mounting_holes AND sealing <> 'open' AND 2 = (
            SELECT count(*) FROM part_options o WHERE o.part_id = p.part_id AND (code = 'P4' OR meaning = 'preload'))""")
    chosen = query(f"SELECT part_id FROM select_bearings(0.1, 0, 0, {build})")
    assert len(chosen) > 50
    assert sorted(map(str, chosen)) == sorted(map(str, expected))


def test_the_nearest_part_misses_fewest_demands_by_the_least(query):
    first, *_ = query(
        "FROM nearest_bearings(3, 3, 0.64, speed_rpm := 100, min_life_hours := 1500, max_outside_diameter_mm := 120)"
    )
    assert (first["part_id"], first["unmet"]) == ("IKO:CRBHV8016A", ["min_life_hours"])


def test_equivalents_say_how_the_parts_are_built_and_leave_a_flagged_pattern_open(query):
    found = {(row["part_id"], row["other_part_id"]): row for row in query("FROM equivalents")}
    row = found["HIWIN:CRBD08022B", "LYBN:BNU124G"]
    assert [row[name] for name in ("split_ring", "other_split_ring", "counterbores", "other_counterbores")] == [
        *("outer", "none", "same_side", "opposite_sides")
    ]
    assert found["LYBN:SHG14", "UNNAMED:SSH14"]["same_bolt_pattern"] is None
    assert found["LYBN:BNU228X", "UNNAMED:SRU228X"]["same_bolt_pattern"] is True, "only a counterbore is flagged"
