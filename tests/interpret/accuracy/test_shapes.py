"""Accuracy tables of other shapes, bands with an open end, and lost minus signs."""

import pytest

from catalogs import checks_of, of_kind, rows, sizes, table, warehouse_of
from rollbook.model.schema.staging import PrintedTolerance

PARTS = table(sizes("XA")) + "\n"
BORES = {
    ("bore", grade, over, up_to, lower, 0)
    for grade, lowers in (("P0", (-12, -15, -20)), ("P5", (-8, -9, -10)))
    for (over, up_to), lower in zip(((30, 50), (50, 80), (80, 120)), lowers, strict=True)
}


def sure(text, *, doubted=False):
    found = of_kind(PrintedTolerance, PARTS + text + "\n")
    return {
        (t.quantity, t.grade, t.over_mm, t.up_to_mm, t.lower_um, t.upper_um) for t in found if bool(t.doubt) == doubted
    }


@pytest.mark.parametrize(
    "body",
    [
        "Bore d (mm)|over|30|50|80\n|incl.|50|80|120\nClass 0|high|0|0|0\n|low|-12|-15|-20\nP5|high|0|0|0\n|low|-8|-9|-10",
        "Bore d (mm)|30-50|50-80|80-120\nP0|0/-12|0/-15|0/-20\nP5|0/-8|0/-9|0/-10",
        "Class|Bore d (mm)||\n|30 < d ≤ 50|50 < d ≤ 80|80 < d ≤ 120\n0|0/-12|0/-15|0/-20\n5|0/-8|0/-9|0/-10",
        "等级|30~50||50~80||80~120|\n|上|下|上|下|上|下\nP0|0|-12|0|-15|0|-20\nP5|0|-8|0|-9|0|-10",
        "Class|Bore over|Bore incl.|high|low\nP0|30|50|0|-12\n|50|80|0|-15\n|80|120|0|-20\nP5|30|50|0|-8\n|50|80|0|-9\n|80|120|0|-10",
        "内径 d (mm)|等級|上|下\n30~50|0|0|-12\n|5|0|-8\n50~80|0|0|-15\n|5|0|-9\n80~120|0|0|-20\n|5|0|-10",
        "Bore over|Bore incl.|high|low\nClass P0|||\n30|50|0|-12\n50|80|0|-15\n80|120|0|-20\nClass P5|||\n30|50|0|-8\n50|80|0|-9\n80|120|0|-10",
        "Bore d (mm)||Class 0||P5|\nover|incl.|high|low|high|low\n>30|≤50|0|-12|0|-8\n>50|≤80|0|-15|0|-9\n>80|≤120|0|-20|0|-10",
        "Bore d (mm)|Class 0||P5|\nhigh|low|high|low|\n30-50|0|-12|0|-8\n50-80|0|-15|0|-9\n80-120|0|-20|0|-10",
        "Bohrung d (mm)|Klasse P0||Klasse P5|\n|oben|unten|oben|unten\nüber 30 bis 50|0|-12|0|-8\nüber 50 bis 80|0|-15|0|-9\nüber 80 bis 120|0|-20|0|-10",
        "내경 d (mm)||0급||P5급|\n초과|이하|상|하|상|하\n30|50|0|-12|0|-8\n50|80|0|-15|0|-9\n80|120|0|-20|0|-10",
    ],
)
def test_the_same_limits_in_many_shapes(body):
    text = f"Bore tolerance of series XA\n{body}"
    assert (sure(text), checks_of(f"{PARTS}{text}\n")) == (BORES, [])


def test_quantities_in_rows_and_parts_across_the_top():
    text = "Series XA\nModel|XA 5013|XA 6013|XA 7013\nInner ring radial runout (μm)|4|5|6\nOuter ring axial runout (μm)|7|8|9\n"
    found = {(t.designation, t.quantity): t.upper_um for t in of_kind(PrintedTolerance, PARTS + text)}
    assert (len(found), found["XA6013", "inner_radial_runout"], found["XA7013", "outer_axial_runout"]) == (6, 5, 9)


def test_grades_in_rows_that_hold_for_every_size():
    text = "Inner ring runout of series XA\nClass|Radial|Axial\nP0|15|16\nP5|5|6"
    assert {(quantity[6:], grade, upper) for quantity, grade, *_, upper in sure(text)} == {
        ("radial_runout", "P0", 15), ("axial_runout", "P0", 16), ("radial_runout", "P5", 5), ("axial_runout", "P5", 6)
    }  # fmt: skip


def test_grades_whose_rows_cannot_be_told_apart_are_unread():
    text = "Inner ring radial runout of series XA\nClass|Bore over|Bore incl.|max\n|30|50|15\nP0|50|80|20\n|30|50|5\nP5|50|80|6\n"
    assert (sure(text), bool(checks_of(PARTS + text))) == (set(), True)


@pytest.mark.parametrize(
    "bands",
    [("~50", "50~80", "80~"), ("–50", "50–80", "80–"), ("≤50", "≤80", ">80"), ("50以下", "50~80", "80以上"), ("d ≤ 50", "50 < d ≤ 80", "80 < d"), ("bis 50", "über 50 bis 80", "über 80")],
)  # fmt: skip
def test_bands_with_an_open_end(bands):
    body = "".join(f"{band}|{figure}|{figure}\n" for band, figure in zip(bands, (5, 6, 7), strict=True))
    found = sure(f"Inner ring radial runout of series XA\nBore d (mm)|P5|P4\n{body}")
    assert {row[2:4] for row in found} == {(None, 50), (50, 80), (80, None)}


@pytest.mark.parametrize(
    ("header", "body", "lowers"),
    [
        ("Radial clearance of series XA\nBore d|min|max", "30-50|-6|8\n50-80|7|10\n80-120|-8|12", {-7}),
        ("Bore tolerance of series XA\nBore d|high|low", "30-50|0|12\n50-80|0|15", {-12, -15}),
        ("Bore tolerance of series XA\nBore d|P0|", "30-50|0|12\n50-80|0|15", {-12, -15}),
        ("Bore tolerance of series XA\nBore d|P0", "30-50|0/-12\n50-80|0/15\n80-120|0/-20", {-15}),
        ("Radial clearance of series XA\nBore d|CC0|", "30-50|8|0\n50-80|10|0", {-8, -10}),
        ("Radial clearance of series XA\nBore d|C1|", "30-50|0|8\n50-80|0|10", set()),
        ("Bore tolerance of series XA\nBore d|P0", "30-50|+12/0\n50-80|+15/0", set()),
    ],
)
def test_a_lost_minus_sign_is_put_back_with_a_doubt(header, body, lowers):
    assert {row[4] for row in sure(f"{header}\n{body}", doubted=True)} == lowers
    assert len(sure(f"{header}\n{body}")) == body.count("\n") + 1 - len(lowers)


RUNOUTS = (
    "Runout of series XA\nBore d (mm)||Inner ring radial runout||Inner ring axial runout|\nover|incl.|P5|P4|P5|P4\n"
)


def flagged(text):
    frames = warehouse_of(PARTS + text)
    return set(rows(frames, "tolerances", "up_to_mm", "grade", "upper_um", quality="suspect"))


def test_a_runout_above_both_its_neighbours_is_flagged_itself():
    assert (80, "P4", 8) in flagged(f"{RUNOUTS}30|50|8|4|8|4\n50|80|8|8|8|5\n80|120|10|6|10|6\n")


def test_a_band_without_a_lower_end_amid_others_is_flagged():
    assert (80, "P4", 5) in flagged(f"{RUNOUTS}30|50|8|4|8|4\n|80|8|5|8|5\n80|120|10|6|10|6\n")


def test_a_header_that_stands_a_column_to_the_right_is_doubted():
    head = "Accuracy of series XA\n|Model|Inner ring radial runout|Inner ring axial runout\n"
    assert not sure(f"{head}XA 5013|2|3\nXA 6013|2|3\nXA 7013|3|4")


def test_a_limit_whose_partner_is_blank_is_a_warning():
    text = "Bore tolerance of series XA\nBore d (mm)||P5|\nover|incl.|high|low\n30|50|0|-8\n50|80||-9\n80|120|0|-10\n"
    assert "half_printed" in rows(warehouse_of(PARTS + text), "findings", "check_name", severity="warning")
