"""Each plausibility rule fires on the slip that it is for, and leaves the neighbours alone."""

import pytest

from catalogs import HEADER, rows, sizes, table, warehouse_of
from rollbook.check.plausibility import RULES
from rollbook.check.slips import suggestion
from rollbook.project.decisions import Decision

COLUMNS = [*HEADER, "dp", "da", "Da", "PCD1", "Inner ring holes", "Ca (kN)", "C0a (kN)"]


def spoiled(changes, name="XR {bore}13", bores=(50, 60, 70, 80, 90, 100)):
    """A sound series, with the cells of its third row changed."""
    body = [
        [
            name.format(bore=d, mean=d + 15, frame=n + 1),
            d,
            D,
            B,
            c,
            c0,
            kg,
            d + 15,
            d + 7,
            D - 8,
            d + 5,
            "8-M3",
            round(1.5 * c, 1),
            round(c0 / 0.44, 1),
        ]
        for n, (_, d, D, B, c, c0, kg) in enumerate(sizes(bores=bores))
    ]
    for column, value in changes.items():
        body[min(2, len(body) - 1)][COLUMNS.index(column)] = value
    return table(body, COLUMNS)


CASES = {
    "bore_matches_designation": (spoiled({"d": 7}), 70),
    "width_matches_designation": (spoiled({"B": 31}), 13),
    "bore_matches_size": (spoiled({"d": 60}, "XV {bore}"), 70),
    "mean_diameter_matches_size": (spoiled({"D": 130}, "XU {mean}"), None),
    "section_suits_series": (spoiled({"D": 1000}), 100),
    "bore_leaves_a_ring": (spoiled({"d": 7}, "XG {frame}0", bores=(70,)), None),
    "width_suits_section": (spoiled({"B": 1.3}, "XG {frame}0"), None),
    "shoulder_clears_bore": (spoiled({"da": 7.7}), 77),
    "shoulder_clears_outer_ring": (spoiled({"da": 770}), 77),
    "shoulder_follows_series": (spoiled({"da": 71}), 77),
    "housing_shoulder_holds_ring": (spoiled({"Da": 920}), 92),
    "housing_shoulder_clears_inner_ring": (spoiled({"Da": 29}), 92),
    "housing_shoulder_follows_series": (spoiled({"Da": 99}), 92),
    "rollers_run_between_rings": (spoiled({"dp": 58}), 85),
    "bolt_circle_is_on_bearing": (spoiled({"PCD1": 57}), 75),
    "bolt_circle_is_on_its_ring": (spoiled({"PCD1": 95}), 75),
    "bolt_circle_follows_series": (spoiled({"PCD1": 85}), 75),
    "holes_fit_their_circle": (spoiled({"Inner ring holes": "88-M3"}), None),
    "hole_ends_within_ring": (spoiled({"Inner ring holes": "8-M3 depth 66"}), None),
    "counterbore_ends_within_ring": (spoiled({"Inner ring holes": "8-φ3.4 φ6.5 depth 33"}), None),
    "counterbore_takes_a_bolt_head": (spoiled({"Inner ring holes": "8-φ3.4 φ65 depth 3.3"}), None),
    "mass_fits_in_ring": (spoiled({"Mass (kg)": 3.6}), 0.36),
    "mass_fills_ring": (spoiled({"Mass (kg)": 0.036}), 0.36),
    "mass_follows_series": (spoiled({"Mass (kg)": 0.26}), 0.36),
    "static_rating_follows_series": (spoiled({"C0 (kN)": 72.2}), 27.2),
    "dynamic_rating_follows_series": (spoiled({"C (kN)": 14.9}), 19.4),
    "static_axial_rating_follows_series": (spoiled({"C0a (kN)": 16.8}), 61.8),
    "dynamic_axial_rating_follows_series": (spoiled({"Ca (kN)": 92.1}), 29.1),
    "static_rating_suits_size": (spoiled({"C0 (kN)": 140, "C (kN)": 100}, bores=(70,)), None),
    "static_axial_rating_suits_size": (spoiled({"C0a (kN)": 300, "Ca (kN)": 100}, bores=(70,)), None),
    "static_rating_reaches_dynamic": (spoiled({"C (kN)": 27.2, "C0 (kN)": 19.4}, bores=(70,)), 27.2),
    "ratings_are_in_order": (spoiled({"C (kN)": 21, "C0 (kN)": 20}, bores=(70,)), 21),
    "dynamic_rating_suits_static": (spoiled({"C (kN)": 1.94}, bores=(70,)), None),
}


CASES |= {
    f"{rating}_is_in_step": (spoiled({column: value}), None)
    for rating, column, value in (
        ("static_rating", "C0 (kN)", 29.1),
        ("dynamic_rating", "C (kN)", 18.1),
        ("static_axial_rating", "C0a (kN)", 57.8),
        ("dynamic_axial_rating", "Ca (kN)", 31.2),
    )
}
TWINS = [spoiled({}, name) for name in ("XA {bore}13", "XB {bore}13")]
CASES |= {
    f"{rating}_matches_twins": ("\n".join((spoiled({column: value}), *TWINS)), meant)
    for rating, column, value, meant in (
        ("static_rating", "C0 (kN)", 27.7, 27.2),
        ("dynamic_rating", "C (kN)", 19.1, 19.4),
        ("static_axial_rating", "C0a (kN)", 62.8, 61.8),
        ("dynamic_axial_rating", "Ca (kN)", 29.7, 29.1),
    )
}


@pytest.mark.parametrize(("decided", "left"), [("c0_kn", "dynamic"), ("c_kn", "static")])
def test_the_other_half_of_a_swap_stays_flagged(decided, left):
    printed, value = (20, 21) if decided == "c0_kn" else (21, 20)
    decision = Decision(subject="ACME:XR7013", attribute=decided, value=value, printed=(str(printed),), reason="r")
    frames = warehouse_of(spoiled({"C (kN)": 21, "C0 (kN)": 20}, bores=(70,)), [decision])
    assert rows(frames, "findings", "check_name", severity="warning") == [f"{left}_rating_is_not_left_behind"]


def test_every_rule_has_a_case():
    # These speak only in a conflict or after a decision, and have tests of their own.
    apart = {"bore_is_below_outside_diameter", "static_rating_is_not_left_behind", "dynamic_rating_is_not_left_behind"}
    assert {rule.name for rule in RULES} - CASES.keys() == apart


def test_a_bore_above_the_outside_diameter_loses_a_conflict():
    frames = warehouse_of({"acme/2020-01.txt": spoiled({}), "acme/2022-01.txt": spoiled({"d": 700})})
    assert rows(frames, "conflicts", "rule", "chosen_value") == [("impossible", 70)]


def test_a_sound_series_raises_nothing():
    assert warehouse_of(spoiled({}))["findings"].is_empty()


@pytest.mark.parametrize("name", CASES)
def test_rule_fires_on_one_part_alone(name):
    text, meant = CASES[name]
    frames = warehouse_of(text)
    ((part_id, attribute, value, suggested),) = rows(
        frames, "findings", "part_id", "attribute", "value", "suggested_value", check_name=name
    )
    assert (
        rows(frames, "parts", "part_id", quality="suspect")
        == rows(frames, "part_limits", "part_id", quality="suspect")
        == [part_id]
    )
    assert suggested == meant
    if attribute in frames["parts"].columns:
        assert rows(frames, "parts", attribute, part_id=part_id) == [value], "the printed value stays published"


def test_a_bad_row_does_not_accuse_its_neighbours_in_a_series_of_three():
    frames = warehouse_of(spoiled({"C (kN)": 13}, bores=(50, 60, 70)))
    assert rows(frames, "parts", "part_id", quality="suspect") == ["ACME:XR7013"]


def test_a_dip_in_both_ratings_is_a_change_of_rollers():
    assert warehouse_of(spoiled({"C (kN)": 14.4, "C0 (kN)": 21.2}))["findings"].is_empty()


def test_no_value_is_suggested_where_no_one_slip_explains_it():
    assert suggestion(15.1, 8.6, 0.5) is None
