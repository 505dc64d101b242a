"""Dimension tables that were dumped with every cell on a line of its own. A `|` here is a line end."""

import pytest

from catalogs import MAIN, of_kind, parts_of
from rollbook.model.schema.review import Finding
from rollbook.read import read_document

HEADER = "Model No.|Main dimensions|d|D|B|Basic load rating|C|kN|C0|kN|Mass|kg"
NAMES = "QB 9016|QB 10016|QB 10020|QB 11012|QB 11015"
ROWS = "90|130|16|31.4|45.3|0.75|100|140|16|31.7|48.6|0.83|150|20|33.1|50.9|1.45|110|135|12|12.5|24.1|0.4|145|15|23.7|41.5|0.75"
WANTED = {
    "QB9016": [90, 130, 16, 31.4, 45.3, 0.75],
    "QB10016": [100, 140, 16, 31.7, 48.6, 0.83],
    "QB10020": [100, 150, 20, 33.1, 50.9, 1.45],
    "QB11012": [110, 135, 12, 12.5, 24.1, 0.4],
    "QB11015": [110, 145, 15, 23.7, 41.5, 0.75],
}


def dump(*parts):
    return ("|".join(parts) + "|").replace("|", "\n").encode()


def read(*parts, keys=MAIN):
    return {name: [part.get(key) for key in keys] for name, part in parts_of(dump(*parts)).items()}


def warnings(*parts):
    return [finding.message for finding in of_kind(Finding, dump(*parts)) if finding.severity != "info"]


def test_row_after_row_with_figures_before_the_designation():
    rows = (
        "90|130|16|QB 9016|31.4|45.3|0.75|100|140|16|QB 10016|31.7|48.6|0.83|150|20|QB 10020|33.1|50.9|1.45",
        "110|135|12|QB 11012|12.5|24.1|0.4|145|15|QB 11015|23.7|41.5|0.75",
    )
    assert read(HEADER, *rows, "14") == read(*rows, HEADER) == WANTED


@pytest.mark.parametrize("order", [(HEADER, NAMES, ROWS), (ROWS, NAMES, HEADER), ("90|100|110", ROWS, HEADER, NAMES)])
def test_row_after_row_with_the_designations_apart(order):
    assert read(*order) == WANTED


def test_column_after_column_with_the_bores_merged():
    left = "Boundary dimensions|d|D|B|90|100|110|130|140|150|135|145|16|16|20|12|15|Mass|kg|0.75|0.83|1.45|0.4|0.75"
    right = "Basic dynamic|load rating|C|N|Basic static|load rating|C|0|N|31 400|31 700|33 100|12 500|23 700"
    assert read(left, "Identification number", NAMES, right, "45 300|48 600|50 900|24 100|41 500") == WANTED


def test_column_after_column_with_two_builds_and_sizes_that_are_not_sealed():
    parts = read(
        "QC|QF|Identification number|With cage|Full complement|Open Type|Sealed Type|Open Type|Sealed Type",
        "QC 50070|QC 60040|QC 600120|QC 70045|QC 50070 UU|－|－|QC 70045 UU",
        "QF 50070|QF 60040|QF 600120|QF 70045|QF 50070 UU|－|－|QF 70045 UU",
        "Mass|(Ref.)|kg|Boundary dimensions  mm|d|D|B|86.1|30.6|274|46.5|500|600|600|700|680|700|870|815|70|40|120|45",
        "QC|QF|Basic dynamic|load rating|C|N|Basic static|load rating|C0|N",
        "Basic dynamic|load rating|C|N|Basic static|load rating|C0|N",
        "536 000|231 000|1 250 000|250 000|1 020 000|581 000|2 210 000|681 000",
        "653 000|287 000|1 490 000|313 000|1 330 000|774 000|2 800 000|917 000",
    )
    assert len(parts) == 12
    assert parts["QC600120"] == [600, 870, 120, 1250, 2210, 274]
    assert parts["QF70045UU"] == [700, 815, 45, 313, 917, 46.5]


def test_the_right_page_of_a_spread_with_axial_and_radial_ratings():
    parts = read(
        "Dimension table · Dimensions in mm|Designation|No.1)|Mass|Dimensions|dM|di|K6|Da2)|h6|H|da|Di|≈kg",
        "QX 01 1814|①|0,3|80|70+0,004|–0,015|90–0,022|10±0,10|79,5|80,5",
        "QX 01 1818|②|0,4|102|90+0,004|–0,018|115–0,022|13±0,12|101,5|102,5",
        "QX 01 1824|③|0,8|135|120+0,004|–0,018|150–0,025|16±0,12|134,4|135,5",
        "|---|",
        "Basic load ratings|Limiting speeds|axial|radial|dyn.|Ca|stat.|C0a|dyn.|Cr|stat.|C0r|kN|kN|kN|kN|min–1",
        "18|60|12|30|1910|26|96|17|47|1500|41|153|26|75|1130",
        keys=(*MAIN, "ca_kn", "c0a_kn"),
    )
    assert parts["QX011818"] == [90, 115, 13, 17, 47, 0.4, 26, 96]


def test_a_suffix_and_a_hole_that_have_wrapped():
    parts = parts_of(
        dump(
            "Model No.|Dimensions|d|D|B|Load rating|C|C0|kN|Mounting hole|PCD",
            "QU 66|UU|35|95|15|17.5|22.3|83|8-φ4.5 drilled through,|φ8 counterbore depth 4.4",
            "QU 85|UU|55|120|15|20.3|29.5|105|8-φ5.5 drilled through,|φ9.5 counterbore depth 5.4",
        )
    )
    assert parts["QU85UU"]["outer_holes_1a_counterbore_depth_mm"] == 5.4


def test_designations_that_cannot_be_matched_to_rows_are_one_finding():
    (message,) = warnings(HEADER, "QB 7|QB 31|QB 12|QB 48|QB 25", "QB 61", ROWS)
    assert "designations of QB are printed and not read" in message
    assert "PDF itself" in message


def test_rows_that_a_converter_has_thinned_out_give_no_part():
    rows = (
        "QR496051|51|62|0.025 to 0.040|0.48|11500|13800|QR637050|300.000|37.000|63|80|0.45|13.0|11.8110|1.4567|14200",
        "QR652050|425.000|310.000|45.000|82|102|0.46|25.0|16.7323|QR678052|330.200|123|34.8|13.0000|22500|27600",
    )
    header = "Part Number|Load Ratings|Preload|Radial|Axial Load"
    assert parts_of(dump(header, *rows)) == {}
    assert len(warnings(header, *rows)) == 1


def test_decimal_commas_make_no_csv():
    assert read_document(dump(HEADER, NAMES, ROWS.replace(".", ",")), "a.md").format == "text"
    assert read(HEADER, NAMES, ROWS.replace(".", ",")) == WANTED


def test_the_scale_of_a_chart_is_no_table():
    content = dump("Static load diagram|0|200|400|600|800|50|100|150|200|kNm|kN")
    assert [f.check_name for f in of_kind(Finding, content) if f.check_name == "unread_table"] == []


def test_a_range_may_end_the_last_row_of_the_other_half():
    left = "Designation|Mass|Dimensions|Da|di|kg|QS 14 0426|30|498|354|QS 14 0560|40|632|488|QS 14 0662|47|734|590"
    head = "Basic load ratings|axial|radial|Preload|Ca|C0a|Cr|C0r|kN|kN|kN|kN"
    rows = "237|538|151|259|0,01 to 0,03|279|704|176|342|0,01 to 0,03|300|828|191|409|0,01 to 0,04"
    assert read(left, "|---|", head, rows, keys=("c0_kn", "c0a_kn"))["QS140662"] == [409, 828]
