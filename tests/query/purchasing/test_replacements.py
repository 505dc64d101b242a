"""Verdicts on replacements, and codes translated by their limits."""

import random
from collections import defaultdict

import pytest

import rollbook
from rollbook.query.connection import fetch
from rollbook.query.design.index import PartIndex
from rollbook.query.design.order_codes import read_codes
from rollbook.query.purchasing.replacements import Judge, equivalents_of


@pytest.fixture(scope="module")
def warehouse(published):
    with rollbook.Warehouse(published) as opened:
        yield opened


@pytest.fixture(scope="module")
def index(warehouse):
    return PartIndex(warehouse.connection)


def judged(index, name):
    return {row["other_part_id"]: row for row in equivalents_of(index, name)}


def test_a_grade_is_translated_by_its_limits_and_the_best_come_first(warehouse):
    frame = warehouse.equivalents("BNB 10020 UU CC0 P5")
    rows = {row["other_part_id"]: (row["verdict"], row["order_code"]) for row in frame.iter_rows(named=True)}
    assert rows["HIWIN:CRBA10020"] == ("drop_in", "CRBA 10020 WW C8 PD5")
    assert rows["UNNAMED:SRB10020"] == ("unknown", "SRB10020 UU S1 PS5")
    assert rows["IKO:CRB10020"] == ("differs", None)
    assert list(dict.fromkeys(frame["verdict"])) == ["drop_in", "unknown", "differs"]


def test_the_least_demanding_grade_is_ordered(index):
    assert judged(index, "CRBA 10020 NN C8 P5")["IKO:CRBHV10020A"]["order_code"] == "CRBHV 10020 A T1 RP5"


def test_a_clearance_is_not_translated_by_its_name(index):
    row = judged(index, "IKO CRBC 10020 C1")["LYBN:BNB10020"]
    assert (row["verdict"], row["order_code"]) == ("differs", "BNB 10020 C0")
    assert "radial clearance: 0 to 40 against 0 to 15 µm" in row["differences"]
    assert judged(index, "BNB 10020 C1")["IKO:CRB10020"]["order_code"] is None


def test_where_no_grade_is_as_good_there_is_no_order_code(index):
    row = judged(index, "BNB 10020 P2")["HIWIN:CRBA10020"]
    assert (row["verdict"], row["order_code"]) == ("differs", None)
    assert any(text.startswith("accuracy: no grade is as good") for text in row["differences"])


def test_ratings_rings_and_holes_are_given_in_figures(index):
    rows = judged(index, "BNB 10020")
    assert "C0: 45.1 against 50.9 kN (-11 %)" in rows["IKO:CRBC10020"]["differences"]
    assert "split ring: inner against outer" in rows["HIWIN:CRBB10020"]["differences"]
    drilled = judged(index, "CRBE 08022 B")
    assert "counterbores: opposite sides against same side" in drilled["LYBN:BNU124G"]["differences"]
    assert drilled["LYBN:BNU124X"]["differences"][0].startswith("holes: inner 10 M5 on 97 mm")


def test_no_drop_in_has_a_worse_limit(index):
    """Held against the tables themselves, for order codes drawn at random."""
    chance, limits, options = random.Random(24), defaultdict(dict), defaultdict(lambda: defaultdict(list))
    for row in fetch(index.connection, "FROM part_tolerances WHERE only_for_grade IS NULL"):
        limits[row["part_id"], row["grade"]][row["quantity"]] = row
    for row in fetch(index.connection, "FROM part_options WHERE code NOT IN ('none', 'normal') ORDER BY ALL"):
        options[row["part_id"]][row["option"]].append(row["code"])

    def limits_of(part_id, code):
        grades = [*code.split(), "any"]
        grades += ["P0"] * (not set(grades) & set(options[part_id]["grade"]))
        grades += ["normal"] * (not set(grades) & set(options[part_id]["clearance"]))
        return {quantity: row for grade in grades for quantity, row in limits[part_id, grade].items()}

    judge, drop_ins = Judge(index, index.series), 0
    for part_id in index.series:
        codes = [chance.choice(options[part_id][option] or [""]) for option in ("clearance", "grade")]
        named = read_codes(index, part_id, "".join(codes), after_stem=False)
        for row in (row for row in judge.replacements(named) if row["verdict"] == "drop_in"):
            drop_ins += 1
            own, other = named.part, index.part(row["other_part_id"])
            assert (own.quality, other.quality, other.split_ring in ("none", own.split_ring)) == ("ok", "ok", True)
            assert (own.bore_mm, own.outside_diameter_mm, own.width_mm) == (
                other.bore_mm,
                other.outside_diameter_mm,
                other.width_mm,
            )
            assert min(other.c_kn / own.c_kn, other.c0_kn / own.c0_kn) >= 0.99
            theirs = limits_of(other.part_id, row["order_code"])
            for quantity, wanted in limits_of(own.part_id, row["compared_with"]).items():
                assert theirs[quantity]["quality"] == "ok", row
                assert theirs[quantity]["upper_um"] <= wanted["upper_um"], row
                assert (theirs[quantity]["lower_um"] or 0) >= (wanted["lower_um"] or 0), row
    assert drop_ins > 50


def test_an_order_code_is_built_from_python(warehouse):
    assert warehouse.order_code("bnu124x", sealed=True, clearance="preload", grade="P4") == "BNU 124 UU CC0 P4 X"
    assert warehouse.order_code("IKO CRBC 15025 T1", sealed=True) == "CRBC 15025 UU T1"
    assert warehouse.order_code("BNB 20030 V U", grade="P5") == "BNB 20030 V U C0 P5"
    with pytest.raises(rollbook.RollbookError, match="does not list HIWIN:CRBD08022A with this grade"):
        warehouse.order_code("CRBD08022A", grade="P2")
