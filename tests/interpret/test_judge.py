"""The judge of readings, on columns of figures."""

from rollbook.interpret import judge

SIZES = {
    "bore_mm": [90, 100, 100, 110, 110, 120, 120],
    "outside_diameter_mm": [130, 140, 150, 135, 160, 150, 180],
    "width_mm": [16, 16, 20, 12, 20, 16, 25],
}
STATIC = [45.3, 48.6, 60.9, 24.1, 64.7, 43.2, 100]
ENVELOPES = judge.envelopes_of(SIZES)


def test_newtons_taken_for_kilonewtons_are_objected_to():
    assert judge.objections(SIZES | {"c0_kn": STATIC}, ENVELOPES) == {}
    assert list(judge.objections(SIZES | {"c0_kn": [1000 * kn for kn in STATIC]}, ENVELOPES)) == ["c0_kn"]


def test_one_misprint_does_not_refute_a_column():
    assert judge.objections(SIZES | {"c0_kn": [4530, *STATIC[1:]]}, ENVELOPES) == {}


def test_a_column_that_is_a_row_off_is_found():
    assert judge.row_off("c0_kn", {"c0_kn": STATIC}, ENVELOPES) == 0
    assert judge.row_off("c0_kn", {"c0_kn": [*STATIC[1:], 104]}, ENVELOPES) == 1
