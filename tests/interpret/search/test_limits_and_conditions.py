"""Accuracy, clearance, speed and fit tables that have lost their columns."""

import pytest

from catalogs import checks_of, of_kind, sizes, table
from rollbook.model.schema.design import FitLimit, RecommendedFit
from rollbook.model.schema.staging import PrintedSpeed, PrintedTolerance

PARTS = (table(sizes("QA")) + "\n\n" + table(sizes("QB"))).replace("|", "\t") + "\n\n"


def by_row(header, rows):
    return "\n".join([*header, *(cell for row in rows for cell in row)])


def by_column(header, rows):
    return "\n".join([*header, *(cell for column in zip(*rows, strict=True) for cell in column)])


def ragged(header, rows):
    return "\n".join([*header, *map(" ".join, rows)])


def tabbed(header, rows):
    return "\n".join([*header, *map(" \t".join, rows)])


FORMS = pytest.mark.parametrize("form", [by_row, by_column, ragged, tabbed])


def cells(*rows):
    return [row.split("|") for row in rows]


def limits(text):
    found = of_kind(PrintedTolerance, (PARTS + text + "\n").encode())
    return {(r.series, r.quantity, r.grade): (r.lower_um, r.upper_um) for r in found if r.over_mm == 50 and not r.doubt}


@FORMS
def test_deviations_widths_and_runouts_in_one_table(form):
    header = (
        "d|Nominal bore diameter|mm|Δdmp (1)|Single plane mean bore dia. deviation|ΔBs|Deviation of a single"
        "|inner ring width|Kia|Radial runout of assembled|bearing inner ring|Sia|Assembled bearing inner ring"
        "|face runout with raceway|Class 0|Class 6|Class 5 and 4|Class 0|Class 6|Class 5|Class 0|Class 6|Class 5"
        "|Over|Incl.|High|Low|High|Low|High|Low|High|Low"
    )
    rows = cells(
        "－|30|0|－10|0|－ 8|0|－6|0|－ 75|13|8|4|14|9|5",
        "30|50|0|－12|0|－10|0|－8|0|－ 75|15|10|5|16|11|6",
        "50|80|0|－15|0|－12|0|－9|0|－ 75|20|10|5|21|11|6",
        "80|120|0|－20|0|－15|0|－10|0|－100|25|13|6|26|14|7",
    )
    found = limits("Table 6 Tolerances of inner rings of series QA\nunit: μm\n" + form(header.split("|"), rows))
    assert found["QA", "bore", "P4"] == found["QA", "bore", "P5"] == (-9, 0)
    assert found["QA", "inner_width", "any"] == (-75, 0)
    assert (found["QA", "inner_radial_runout", "P6"], found["QA", "inner_axial_runout", "P0"]) == (
        (None, 10),
        (None, 21),
    )


RUNOUTS = cells("30|50|15|5|16|6", "50|80|20|7|21|8", "80|120|25|8|26|9")


def runouts(ring, size):
    words = [f"Radial runout of the {ring} ring", f"Axial runout of the {ring} ring"]
    return [f"Nominal {size} diameter (mm)", *words, "Grade", "0", "Grade PE5", "Grade", "0", "Grade PE5", "Grade P5"]


@FORMS
@pytest.mark.parametrize("place", ["before", "after"])
def test_captions_that_stand_apart_go_to_their_own_tables(form, place):
    captions = "Table3 Accuracy of the Inner Ring of Model QA\nTable4 Accuracy of the Outer Ring of Model QB"
    tables = "\n".join(form(runouts(*words), RUNOUTS) for words in (("inner", "inner"), ("outer", "outer")))
    found = limits("\n-- 7 of 90 --\n\n" + "\n".join([captions, tables][:: 1 if place == "before" else -1]))
    assert {key[:2] for key in found} == {
        (series, f"{ring}_{direction}_runout")
        for series, ring in (("QA", "inner"), ("QB", "outer"))
        for direction in ("radial", "axial")
    }
    assert found["QB", "outer_axial_runout", "P5"] == found["QB", "outer_axial_runout", "PE5"] == (None, 8)


def test_a_table_under_two_captions_that_both_suit_it_is_unread():
    text = "Table3 Accuracy of Model QA\nTable4 Accuracy of Model QB\n" + ragged(runouts("inner", "inner"), RUNOUTS)
    assert limits(text) == {}
    assert checks_of((PARTS + text + "\n").encode()) == ["unread_table"]


def test_grades_that_the_figures_belie_are_not_published():
    header = ["Bore d (mm) Tolerance Δdmp", "P5 P0", "Over Incl. High Low High Low"]
    rows = cells("30|50|0|-12|0|-8", "50|80|0|-15|0|-9", "80|120|0|-20|0|-10")
    assert limits("Table 1 Series QA\n" + ragged(header, rows)) == {}


@FORMS
def test_clearances(form):
    header = ["Pitch circle diameter", "of the roller (dp) (mm)", "CC0", "C0", "C1", "Above", "Or less"]
    rows = cells("18|30|– 8|0|0|15|15|35", "30|50|– 8|0|0|25|25|50", "50|80|– 10|0|0|30|30|60")
    found = limits("Table 9 Radial Clearance of Model QA\nUnit: μm\n" + form(header + ["Min.", "Max."] * 3, rows))
    assert {key[2]: value for key, value in found.items()} == {"CC0": (-10, 0), "C0": (0, 30), "C1": (30, 60)}


@FORMS
def test_widths_by_ring_and_series(form):
    header = [
        *("Nominal inner diameter (mm)", "Tolerance of B", "Tolerance of B1"),
        *("Applied to the inner ring of QA", "and outer ring of QB", "Applied to the outer ring of QA"),
        *("and inner ring of QB", "Above", "Or less", "Upper", "Lower", "Upper", "Lower"),
    ]
    rows = cells("18|30|0|-75|0|-100", "30|50|0|-75|0|-100", "50|80|0|-80|0|-120")
    found = limits("Table 7 Tolerance in the Width of Models QA and QB\nUnit: μm\n" + form(header, rows))
    assert {key[:2]: value[0] for key, value in found.items()} == {
        ("QA", "inner_width"): -80,
        ("QB", "outer_width"): -80,
        ("QA", "outer_width"): -120,
        ("QB", "inner_width"): -120,
    }


@pytest.mark.parametrize("form", [by_row, ragged, tabbed])
def test_runouts_by_designation(form):
    header = ["Model No.", "Radial runout of the inner ring", "Axial runout of the inner ring"]
    rows = cells("QA 5013|4|3|5|4", "QA 6013|5|4|6|5", "QA 7013|6|5|7|6")
    text = "Table 2 Accuracy of Model QA\n" + form(header + ["Grade P5", "Grade P4"] * 2, rows)
    found = of_kind(PrintedTolerance, (PARTS + text + "\n").encode())
    assert [r.upper_um for r in found if r.designation == "QA6013" and not r.doubt] == [5, 4, 6, 5]


def fits(text):
    found = of_kind(RecommendedFit, (PARTS + "Table 5 Fits for Model QA\n" + text + "\n").encode())
    return [" ".join(filter(None, (r.clearance, r.rotating_ring, r.load, r.shaft_fit, r.housing_fit))) for r in found]


@pytest.mark.parametrize("gap", [" ", " \t", "\n"])
def test_fits_with_merged_conditions_on_lines_of_their_own(gap):
    text = (
        "Radial clearance|Service condition|Shaft|Housing\nC0\nInner ring\nrotational load\nNormal load|h6|H7\n"
        "Large impact and\nvibration|h5|H6\nOuter ring\nrotational load\nNormal load|g6|Js7\n"
        "C1|Inner ring\nrotational load|Normal load|j6 or js6|H7"
    )
    assert fits(text.replace("|", gap)) == [
        "C0 inner normal h6 H7",
        "C0 inner shock h5 H6",
        "C0 outer normal g6 JS7",
        "C1 inner normal j6 js6 H7",
    ]


@pytest.mark.parametrize("gap", [" ", "\n"])
def test_fits_with_the_rings_in_the_header(gap):
    text = (
        "Radial clearance\nInner ring rotating load\nOuter ring rotating load\nShaft|Housing bore|Shaft|Housing bore\n"
    )
    assert fits((text + "C1 clearance|h5|H7|g5|J7 (1)\nC2 clearance|j5|H7|g6|J7 (1)").replace("|", gap)) == [
        "C1 inner h5 H7",
        "C1 outer g5 J7",
        "C2 inner j5 H7",
        "C2 outer g6 J7",
    ]


def test_fits_with_conditions_in_the_middle_of_their_rows():
    text = "Clearance Condition Shaft Housing\nInner ring h5 H7\nC0\nOuter ring g5 J7\nInner ring j5 H7\nC1\nOuter ring g6 K7"
    assert fits(text) == ["C0 inner h5 H7", "C0 outer g5 J7", "C1 inner j5 H7", "C1 outer g6 K7"]


def test_fits_whose_conditions_cannot_be_told_are_unread():
    text = "Clearance Condition Shaft Housing\nInner ring h5 H7\nOuter ring g5 J7\nC0\nInner ring j5 H7\nC1\nC2\nOuter ring g6 K7"
    assert fits(text) == []


@FORMS
def test_limits_of_fits(form):
    header = ["Nominal bore diameter mm", "Inner ring rotating", "Shaft", "Housing", "Over", "Incl."]
    rows = cells("30|50|+15|0|+13|0", "50|80|+18|0|+15|0", "80|120|+20|0|+18|0")
    text = "Table 12 Recommended fits for series QA\n" + form(header + ["High", "Low"] * 2, rows)
    found = of_kind(FitLimit, (PARTS + text + "\n").encode())
    assert [(r.seat, r.upper_um) for r in found if r.over_mm == 50] == [("shaft", 18), ("housing", 15)]


@pytest.mark.parametrize("gap", [" ", " \t", "\n"])
def test_speeds(gap):
    text = (
        "Table 13 dmn values\nLubricant\nType|Grease|Oil\nWith cage or\nseparator\nOpen type|75 000|150 000\n"
        "Sealed type|60 000|－\nFull complement\nOpen type|50 000|76 000\nSealed type|40 000|－\n"
    )
    found = of_kind(PrintedSpeed, (PARTS + text.replace("|", gap)).encode())
    assert [(r.roller_guidance, r.sealing, r.lubricant, r.dmn) for r in found] == [
        ("cage separator", "open", "grease", 75_000),
        ("cage separator", "open", "oil", 150_000),
        ("cage separator", "sealed", "grease", 60_000),
        ("full_complement", "open", "grease", 50_000),
        ("full_complement", "open", "oil", 76_000),
        ("full_complement", "sealed", "grease", 40_000),
    ]


def test_fixed_width_text_orders_its_grades_by_their_places():
    text = """Table 1 Accuracy of model QA
Unit: μm
                          Tolerance of bore Δdmp
  Bore d (mm)                                       P4
                   Class 0 RP6-2        P6
  Over   Incl.     High    Low     High    Low     High    Low
   18     30        0      -10      0      -8       0      -5
   30     50        0      -12      0      -10      0      -6
   50     80        0      -15      0      -12      0      -7"""
    found = {grade: low for (_, _, grade), (low, _) in limits(text).items()}
    assert found == {"P0": -15, "RP6": -15, "RP5": -15, "RP4": -15, "RP2": -15, "P6": -12, "P4": -7}


def test_a_table_that_names_no_series_holds_for_all_with_a_doubt():
    text = "Table 1 Radial clearance\nBore d (mm)\t\tC1 (μm)\t\nOver\tIncl.\tMin\tMax\n30\t50\t0\t15\n50\t80\t0\t20\n"
    found = of_kind(PrintedTolerance, (PARTS + text).encode())
    assert {record.series for record in found} == {"QA", "QB"}
    assert all("names no series" in record.doubt for record in found)
