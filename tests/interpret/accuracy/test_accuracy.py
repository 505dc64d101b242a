"""Accuracy and clearance tables, from the header to the limits of a part."""

import pytest

from catalogs import checks_of, rows, sizes, table, warehouse_of
from rollbook.project.profile import FootnoteEntry, Profile, SeriesEntry, TableEntry

PARTS = table(sizes("XA", (50, 80)) + sizes("XB", (50,))) + "\n"
BORE = """Bore tolerance of series XA
Bore d (mm)||Class 0||P5, P4|
over|incl.|high|low|high|low
30|50|0|-12|0|-8
50|80|0|-15|-|-
"""


def limits(text, part="XA5013", **options):
    frames = warehouse_of(PARTS + text, **options)
    return rows(frames, "part_tolerances", "quantity", "grade", "lower_um", "upper_um", part_id=f"ACME:{part}")


def test_a_band_includes_its_upper_end_and_a_dash_is_not_specified():
    assert limits(BORE) == [("bore", "P0", -12, 0), ("bore", "P4", -8, 0), ("bore", "P5", -8, 0)]
    assert limits(BORE, "XA8013") == [("bore", "P0", -15, 0)]


def test_a_table_covers_only_the_series_that_it_names():
    assert limits(BORE, "XB5013") == []
    unnamed = BORE.replace(" of series XA", "")
    assert checks_of(PARTS + unnamed) == ["no_series"]
    assert set(rows(warehouse_of(PARTS + unnamed), "part_tolerances", "quality")) == {"suspect"}
    entry = TableEntry(when_quantity=("bore",), series=("XB",), reason="running text")
    assert len(limits(unnamed, "XB5013", profile=Profile(table=(entry,)))) == 3


def test_only_the_grades_on_offer_are_looked_up():
    profile = Profile(series=(SeriesEntry(match=("XA",), grades=("P5",), reason="footnote"),))
    assert limits(BORE, profile=profile) == [("bore", "P5", -8, 0)]
    assert limits(BORE + "\nAccuracy classes on offer\nSeries|No symbol|P5\nXA|○|—\n") == [("bore", "P0", -12, 0)]


@pytest.mark.parametrize(
    ("rule", "wanted"),
    [
        ({"use_coarser_grade": True}, [("bore", grade, -15, 0) for grade in ("P0", "P4", "P5")]),
        ({"use_grade": {"P4": "P0"}}, [("bore", "P0", -15, 0), ("bore", "P4", -15, 0)]),
        ({"only_grades": ("P5",)}, []),
        ({"limits_um": (-20, 0)}, [("bore", "P0", -15, 0), ("bore", "any", -20, 0)]),
    ],
)
def test_footnote_rules(rule, wanted):
    profile = Profile(footnote=(FootnoteEntry(match=("XA",), quantities=("bore",), reason="note 1", **rule),))
    assert limits(BORE, "XA8013", profile=profile) == wanted


def test_a_header_may_give_each_series_its_own_ring():
    text = """Width tolerance
d (mm)||XA inner ring, XB outer ring||Outer ring of XA|
over|incl.|high|low|high|low
30|80|0|-75|0|-100
"""
    assert limits(text) == [("inner_width", "any", -75, 0), ("outer_width", "any", -100, 0)]
    assert limits(text, "XB5013") == [("outer_width", "any", -75, 0)]


def test_bands_and_limits_in_one_cell_and_in_millimetres():
    text = "Outside diameter tolerance of XA\nUnit: mm\nOutside diameter|P5\nup to 50|0/-0.007\n50-80|0/-0.009\n"
    assert limits(text) == [("outside_diameter", "P5", -9, 0)]


def test_a_note_under_the_caption_neither_hides_its_grade_nor_is_ignored():
    text = "Inner ring runout of XA, class P5\nMeasured at 20 °C\nValues in 0.0001 inch\nd (mm)||Kia\nover|incl.|max\n30|50|2\n50|80|3\n"
    assert limits(text) == [("inner_radial_runout", "P5", None, 5.08)]


def test_the_only_series_of_a_document_does_not_get_the_table_of_another():
    one = table(sizes("XA")) + "\n"
    assert warehouse_of(one + BORE.replace("series XA", "XZ"))["part_tolerances"].is_empty()
    assert not warehouse_of(one + BORE.replace(" of series XA", ""))["part_tolerances"].is_empty()


def test_a_runout_table_copied_from_a_pdf():
    text = "Inner ring accuracy of series XA\nBore d (mm) Radial runout Axial runout\nOver Incl. P0 P5 P0 P5\n30 50 15 5 16 6\n50 80 20 7 21 8\n80 120 25 8 26 9\n"
    assert [row[::3] for row in limits(text) if row[1] == "P5"] == [
        ("inner_axial_runout", 6),
        ("inner_radial_runout", 5),
    ]


def test_starting_torque_is_no_clearance():
    text = """Radial clearance
Model|CC0||C0|
|Starting torque [N·m]||Radial clearance (μm)|
|min|max|min|max
XA 5013|0.1|0.5|0|25
"""
    assert limits(text) == [("radial_clearance", "C0", 0, 25)]
    assert rows(warehouse_of(PARTS + text), "part_values", "value", attribute="starting_torque_max_nm") == [0.5]


def test_a_clearance_for_one_grade_says_so():
    text = "Radial clearance of series XA in grade USP\nPitch diameter||CC0|\nover|incl.|min|max\n50|80|-10|0\n"
    assert rows(warehouse_of(PARTS + text), "part_tolerances", "grade", "only_for_grade") == [("CC0", "USP")]


def test_a_slipped_header_is_laid_on_the_columns_in_order():
    text = """Accuracy of the XA inner ring
Bore d mm|Δdmp||||ΔBs||Kia||
|P6||P5||P6|P5|||
30|50|0|-10|0|-8|0|-75|10|5
50|80|0|-12|0|-9|0|-75|11|6
"""
    assert limits(text) == [
        ("bore", "P5", -8, 0),
        ("bore", "P6", -10, 0),
        ("inner_radial_runout", "P5", None, 5),
        ("inner_radial_runout", "P6", None, 10),
        ("inner_width", "any", -75, 0),
    ]


def test_bands_headed_as_bores_in_a_table_about_the_outer_ring_are_flagged():
    text = "Outer ring runout of XA\nBore d||Radial runout\nover|incl.|P5\n30|50|7\n50|80|8\n"
    frames = warehouse_of(PARTS + text)
    assert rows(frames, "part_tolerances", "upper_um", "quality") == [(8, "suspect")]
    assert "header_contradiction" in rows(frames, "findings", "check_name")


@pytest.mark.parametrize(
    ("body", "check"),
    [
        ("30|50|0|-12|0|-8\n45|80|0|-15|0|-9\n80|120|0|-20|0|-10", "band_overlap"),
        ("30|50|0|-12|0|-8\n55|80|0|-15|0|-9\n80|120|0|-20|0|-10", "band_gap"),
        ("30|50|0|-12|0|0\n50|80|0|-15|0|-9", "limits_leave_room"),
        ("30|50|0|-12|0|-9\n50|80|0|-15|0|-16\n80|120|0|-15|0|-16", "finer_grade_is_tighter"),
        ("30|50|0|-12|0|-8\n50|80|0|-15|0|-7", "tolerance_grows_with_size"),
        ("30|50|0|-12|0|-8\n50|80|0|-15|0|-8\n80|120|0|-20|0|-8", "tolerance_keeps_pace"),
        ("30|50|0|-12|0|-8\n50|80|0|-15|0|-9x", "doubtful_reading"),
    ],
)
def test_each_rule_for_tables_fires(body, check):
    frames = warehouse_of(PARTS + BORE[: BORE.index("30|")] + body + "\n")
    assert set(rows(frames, "findings", "check_name", severity="warning")) == {check}


def test_rows_under_a_new_title_do_not_continue_the_table_before():
    runouts = "Runout of series XA\nModel|Kia|Sia\nXA 8013|6|7\n\n\n"
    assert limits(runouts + "Page 7\nXA 5013|5|6\n") == [
        ("inner_axial_runout", "any", None, 6),
        ("inner_radial_runout", "any", None, 5),
    ]
    assert limits(runouts + "Radial clearance\nXA 5013|5|6\n") == [("radial_clearance", "normal", 5, 6)]


def test_a_column_of_limits_without_a_partner_puts_the_others_in_doubt():
    slipped = BORE.replace("Class 0||P5, P4|", "|Class 0||P5")
    assert set(rows(warehouse_of(PARTS + slipped), "tolerances", "quality")) == {"suspect"}
