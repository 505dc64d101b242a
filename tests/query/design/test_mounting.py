"""The mounting sheet, and the limits of ISO 286."""

import pytest

from rollbook.query.design.iso286 import limits_um


@pytest.fixture
def mount(as_json, published):
    def run(*words):
        (sheet,) = as_json(published, "mount", *words)
        assert all(line["source"] for line in (*sheet["fits"], *sheet["instructions"]))
        return sheet

    return run


def fits(sheet):
    return [(fit["seat"], fit["iso_class"], fit["upper_um"], fit["lower_um"]) for fit in sheet["fits"]]


def figures(sheet, topic):
    lines = (line for line in sheet["instructions"] if line["topic"] == topic)
    return [(line["detail"], line["minimum"], line["maximum"]) for line in lines if line["minimum"] or line["maximum"]]


def test_the_standard_gives_the_limits_that_a_catalog_prints(query):
    printed = query("SELECT fit, up_to_mm, upper_um, lower_um FROM fit_limits WHERE fit IS NOT NULL")
    assert len(printed) == 62
    assert [limits_um(row["fit"], row["up_to_mm"]) for row in printed] == [
        (r["upper_um"], r["lower_um"]) for r in printed
    ]


@pytest.mark.parametrize(
    ("name", "size", "limits"),
    [("g5", 50, (-9, -20)), ("j5", 80, (6, -7)), ("k5", 150, (21, 3)), ("JS6", 210, (14.5, -14.5)), ("J7", 165, (26, -14)),
     ("H7", 50.5, (30, 0)), ("N7", 100, (-10, -45)), ("J7", 600, None), ("h5", 4000, None), ("z9", 50, None)],
)  # fmt: skip
def test_iso_classes(name, size, limits):
    assert limits_um(name, size) == limits


def test_a_clamped_bearing_has_its_wall_flange_and_bolts(mount):
    sheet = mount("CRBA 15025 WW C8 P5", "--rotating", "inner")
    assert (sheet["min_housing_wall_mm"], sheet["min_bolt_count"]) == (18, 16)
    assert set(fits(sheet)) == {("shaft", "h5", 0, -18), ("housing", "H6", 29, 0)}
    assert figures(sheet, "flange_thickness") == [(None, 12.5, 30)]
    assert figures(sheet, "inner_flange_bolts") == [(None, 12, None)]
    assert ("M5", 9, 9) in figures(sheet, "bolt_torque")
    assert figures(sheet, "temperature") == [(None, 10, 80)]


def test_what_a_maker_does_not_state_is_not_borrowed(mount):
    sheet = mount("IKO:CRBC15025")
    assert (sheet["min_housing_wall_mm"], sheet["min_bolt_count"], sheet["min_flange_thickness_mm"]) == (
        None,
        None,
        12.5,
    )
    assert {line["topic"] for line in sheet["instructions"]}.isdisjoint({"bolt_torque", "relubrication"})
    assert all(fit["iso_class"] for fit in sheet["fits"]), "the limits by size are the slim series' alone"
    assert fits(mount("SRAU8008")) == []


def test_a_bearing_with_holes_has_their_torque_and_its_conditions(mount):
    sheet = mount("CRBFV 115 28 A D UU C1 RP6", "--radial", 10)
    assert figures(sheet, "bolt_torque") == [("M8", 32, 32)]
    assert any("12.9" in (line["note"] or "") for line in sheet["instructions"])
    assert sheet["friction_torque_nm"] == pytest.approx(0.010 * 10 * 177.5 / 2)


def test_temperature_and_fits_follow_the_build(mount):
    assert figures(mount("IKO:CRBC15025"), "temperature") == [(None, -20, 120)]
    assert figures(mount("CRBC 150 25 U C1"), "temperature") == [(None, -20, 110)]
    assert fits(mount("CRBS508", "--clearance", "normal", "--rotating", "outer")) == [
        ("shaft", None, -15, -30),
        ("housing", None, -13, -25),
    ]
    assert [fit[1] for fit in fits(mount("BNB 20030 CC0"))] == ["g5", "H7"]
    assert [fit[1] for fit in fits(mount("BNB 20030 CC0 USP", "--rotating", "inner"))] == ["h5", "H7"]
    assert figures(mount("BNU 124 UU CC0"), "starting_torque") == [("CC0", 1, 6)]


def test_the_sheet_warns_of_a_split_ring_and_a_flagged_shoulder(cli, published):
    assert (
        "Caution: The rotating ring is made in two halves"
        in cli(published, "mount", "CRBA15025", "--rotating", "outer").output
    )
    assert "shoulders, shaft: 53.5 mm. This figure is flagged" in cli(published, "mount", "SRAU6008").output
    assert "HIWIN:CRBA15025,housing_wall,,18.0,,mm" in cli(published, "mount", "CRBA15025", "--csv").output


def test_without_a_profile_the_sheet_says_less(as_json, troubled):
    (sheet,) = as_json(troubled, "mount", "XR5013")
    assert (sheet["min_housing_wall_mm"], sheet["fits"], sheet["instructions"]) == (None, [], [])
