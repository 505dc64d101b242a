"""The SQL macros and the view `equivalents`."""

import duckdb
import pytest
from pytest import approx

from rollbook.project.folder import Project


@pytest.fixture
def duty(query):
    return lambda arguments: query(f"FROM duty({arguments})")[0]


def test_the_catalogs_worked_examples(duty):
    first, second = duty("'HIWIN:CRBA15025', 3, 3, 0.64"), duty("'unnamed:SRB 11020', 2.5, 2.7, 0.49")
    assert (first["p_kn"], first["p0_kn"]) == approx((11.461, 11.431), abs=5e-4)
    assert (round(first["life_million_rev"]), round(first["static_safety"], 1)) == (481, 11.5)
    assert (round(second["p_kn"], 3), round(second["life_million_rev"], 2)) == (10.974, 43.35)


@pytest.mark.parametrize(
    ("radial", "axial", "p_kn"), [(0, 10, 6.7), (2, 3, 3.35), (0.7, 1.05, 1.1725), (2, 4, 4.02), (5, 0, 5)]
)
def test_the_factors_change_above_an_axial_ratio_of_one_and_a_half(duty, radial, axial, p_kn):
    assert duty(f"'HIWIN:CRBA15025', {radial}, {axial}, 0")["p_kn"] == approx(p_kn)


def test_load_factor_speed_and_swing(duty):
    base = "'HIWIN:CRBA15025', 3, 3, 0.64"
    life = duty(base)["life_million_rev"]
    assert duty(f"{base}, load_factor := 2")["life_million_rev"] == approx(life / 2 ** (10 / 3))
    assert duty(f"{base}, speed_rpm := 100")["life_hours"] == approx(life * 1e6 / 6000)
    swinging = duty(f"{base}, swing_deg := 45, cycles_per_min := 10")
    assert swinging["life_million_cycles"] == approx(4 * life)
    assert swinging["life_hours"] == approx(4 * life * 1e6 / 600)


def test_a_part_with_axial_ratings_only_has_a_life_under_axial_load_alone(query, duty):
    part = query("FROM parts WHERE c0_kn IS NULL ORDER BY part_id")[0]
    axial = duty(f"'{part['part_id']}', 0, 2, 0")
    assert axial["life_million_rev"] == approx((part["ca_kn"] / 2) ** (10 / 3))
    assert axial["static_safety"] == approx(part["c0a_kn"] / 2)
    assert duty(f"'{part['part_id']}', 0, 2, 0.01")["life_million_rev"] is None


def test_the_static_limits_are_the_loads_of_safety_one(query):
    rows = query("SELECT d.static_safety FROM part_limits l, duty(l.part_id, 0, 0, l.m0_knm) d")
    assert [row["static_safety"] for row in rows] == approx([1] * 749)


def test_arguments_may_be_columns_named_like_the_macros_own(query):
    rows = query("SELECT d.part_id = parts.part_id AS same FROM parts, duty(part_id, bore_mm, 0, 0) d")
    assert [row["same"] for row in rows] == [True] * 749


@pytest.mark.parametrize("wrapper", ["FROM {}", "SELECT count(*) FROM {}", "SELECT quality FROM {} LIMIT 1"])
@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("duty('HIWIN:CRBA15025', -1, 0, 0)", "radial_kn is -1"),
        ("duty('HIWIN:CRBA15025', 1, NULL, 0)", "axial_kn is missing"),
        ("duty('HIWIN:CRBA15025', 1, 0, 'nan')", "moment_knm is nan"),
        ("duty('HIWIN:CRBA15025', 0, 0, 0)", "All three loads are 0"),
        ("duty('HIWIN:CRBA15025', 1, 0, 0, load_factor := 0.5)", "1 or more"),
        ("duty('HIWIN:CRBA15025', 1, 0, 0, cycles_per_min := 5)", "give swing_deg"),
        ("duty('ACME:XR1', 1, 0, 0)", "No part has the part_id ACME:XR1"),
        ("select_bearings(-1, 0, 0)", "radial_kn is -1"),
        ("select_bearings(0, -1, 0, max_bore_mm := 1)", "axial_kn is -1"),
        ("select_bearings(1, 0, 0, min_life_hours := 100)", "needs a speed"),
        ("select_bearings(1, 0, 0, order_by := 'price')", "order_by must be"),
    ],
)
def test_nonsense_is_refused_in_words(query, wrapper, call, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        query(wrapper.format(call))


def test_selection_is_exactly_the_parts_that_meet_every_demand(query):
    chosen = query(
        "FROM select_bearings(3, 3, 0.64, speed_rpm := 250, min_life_hours := 5000, min_static_safety := 7, "
        "min_bore_mm := 100, max_bore_mm := 140, max_outside_diameter_mm := 200, max_width_mm := 25)"
    )
    expected = query(
        "SELECT part_id FROM parts JOIN part_duties(3, 3, 0.64) USING (part_id) WHERE max_speed_rpm >= 250 "
        "AND life_million_rev >= 75 AND static_safety >= 7 AND bore_mm BETWEEN 100 AND 140 "
        "AND outside_diameter_mm <= 200 AND width_mm <= 25"
    )
    assert len(chosen) > 10
    assert {row["part_id"] for row in chosen} == {row["part_id"] for row in expected}
    sizes = [(row["outside_diameter_mm"], row["width_mm"]) for row in chosen]
    assert sizes == sorted(sizes)


def test_lightest_first_keeps_flagged_parts_and_unknown_masses(query):
    rows = query("FROM select_bearings(0.1, 0, 0, order_by := 'mass')")
    masses = [row["mass_kg"] or float("inf") for row in rows]
    assert masses == sorted(masses)
    assert len(rows) == 749
    assert {"suspect", "ok"} <= {row["quality"] for row in rows}
    assert {row["speed_basis"] for row in rows} == {"catalog", "assumed"}


def test_equivalents_compare_ratings_and_bolt_patterns(query):
    found = {row["other_part_id"]: row for row in query("FROM equivalents WHERE part_id = 'HIWIN:CRBE08022A'")}
    assert not any(name.startswith("HIWIN:") for name in found)
    assert found["LYBN:BNU124X"]["c_ratio"] == approx(33.1 / 40.4)
    patterns = {name: row["same_bolt_pattern"] for name, row in found.items()}
    assert (patterns["LYBN:BNU124X"], patterns["UNNAMED:SRU124X"]) == (True, True)
    assert patterns["LYBN:BNU124"] is False  # its inner ring is not tapped
    assert patterns["IKO:CRBFV8022AT"] is None  # its outer bolt circle is not printed


def test_equivalence_is_mutual(query):
    pairs = {(row["part_id"], row["other_part_id"]): row["same_bolt_pattern"] for row in query("FROM equivalents")}
    assert pairs == {(other, part): same for (part, other), same in pairs.items()}


def test_a_bare_client_uses_the_macros_under_any_name(published):
    with duckdb.connect() as client:
        client.execute(f"ATTACH '{Project(published).database}' AS other (READ_ONLY)")
        assert client.execute("SELECT count(*) FROM other.equivalents").fetchone()[0] > 1000
        client.execute("USE other")
        assert client.execute("SELECT round(p_kn, 3) FROM duty('HIWIN:CRBA15025', 3, 3, 0.64)").fetchall() == [
            (11.461,)
        ]
