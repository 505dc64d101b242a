"""Two cells of an accuracy table that have changed places leave no wrong limit `ok`."""

import pytest

from catalogs import sizes, table, warehouse_of

RUNOUT = """
Radial runout of the inner ring, series XR (μm)
Bore d (mm)||P5|P4|P2
over|incl.|max|max|max
30|50|5|4|2.5
50|80|8|5|3
80|120|10|6|4
120|180|12|8|-
"""
CLEARANCE = """
Radial clearance of series XR (μm)
Bore d (mm)||C0||C1|
over|incl.|min|max|min|max
30|50|0|15|30|56
50|80|0|15|30|56
80|120|0|20|41|66
"""


def sure_limits(source):
    rows = warehouse_of(table(sizes()) + source)["tolerances"].filter(quality="ok")
    return set(rows.select("tolerance_id", "lower_um", "upper_um").rows())


@pytest.mark.parametrize(
    ("source", "printed", "swapped"),
    [
        (RUNOUT, "50|80|8|5|3", "50|80|5|8|3"),
        (RUNOUT, "12|8|-", "12|-|8"),
        (RUNOUT, "50|80|8|5|3", "50|8|80|5|3"),
        (CLEARANCE, "50|80|0|15|30|56", "50|80|0|30|15|56"),
        (CLEARANCE, "0|20|41|66", "0|20|41|660"),
    ],
    ids=["two grades", "a figure and a dash", "a limit and the end of its band", "two classes", "a leap at the end"],
)
def test_swapped_cells_leave_only_right_limits_ok(source, printed, swapped):
    sound, damaged = sure_limits(source), sure_limits(source.replace(printed, swapped))
    assert len(sound) == (11 if source is RUNOUT else 6)
    assert damaged and damaged < sound


def test_a_limit_that_has_left_the_zero_of_its_column_is_not_ok():
    header = "Width tolerance of the inner ring, series XR (μm)\nBore d (mm)||P5|\nover|incl.|high|low\n"
    source = header + "18|30|0|-75\n30|50|0|-75\n50|80|0|-100\n80|120|0|-120\n120|150|0|-120\n"
    assert len(sure_limits(source)) == 5
    assert sure_limits(source.replace("0|-100", "-10|-100")) == {row for row in sure_limits(source) if row[1] != -100}


def test_grades_whose_headings_are_swapped_leave_no_limit_ok():
    source = "Radial runout of the inner ring, series XR (μm)\nBore d (mm)||P5|P4\n18|30|4|3\n30|50|4|3\n50|80|4|3\n"
    assert len(sure_limits(source)) == 6
    assert not sure_limits(source.replace("P5|P4", "P4|P5"))


def test_a_figure_apart_from_its_column_where_the_coarser_grade_has_none_is_not_ok():
    source = RUNOUT.replace("30|50|5|4|2.5", "10|18|4|-|-\n18|30|4|-|-\n30|50|5|4|2.5")
    assert sure_limits(source.replace("10|18|4|-", "10|18|-|4")) < sure_limits(source)
