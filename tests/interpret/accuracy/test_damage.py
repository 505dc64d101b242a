"""Headers and pages that a conversion has broken are read right, or doubted."""

import pytest

from catalogs import checks_of, of_kind, sizes, table
from pdf_maker import PAGE_BREAK, make_pdf
from pdf_maker import table as pdf_table
from rollbook.model.schema.staging import PrintedTolerance

PARTS = table(sizes()) + "\n"


def limits(source):
    return of_kind(PrintedTolerance, PARTS + source)


def test_two_figures_of_a_lone_row_under_one_heading_are_its_band():
    found = limits("Radial runout of the inner ring (μm)\nBore d (mm)||P5|P4\n18|30|4|3\n")
    assert {(row.over_mm, row.up_to_mm, row.grade, row.upper_um) for row in found} == {
        (18, 30, "P5", 4),
        (18, 30, "P4", 3),
    }


def test_the_heading_of_the_bands_counts_where_it_stands_alone_in_its_row():
    found = limits("Radial clearance (μm)\nPitch diameter (mm)|||\n||C1|\nover|incl.|min|max\n18|30|0|14\n30|50|0|16\n")
    assert [row.basis for row in found] == ["pitch_diameter"] * 2


def test_a_limit_that_has_strayed_among_single_sizes_is_no_open_band():
    source = "Radial clearance (μm)\nBore d (mm)|min|max\n50|-8|0\n60|-8|0\n-8|70|0\n80|-8|0\n"
    assert [row.size_mm for row in limits(source)] == [50, 60, 80]
    assert "row_left_out" in checks_of(PARTS + source)


def test_a_heading_of_designations_over_figures_doubts_the_table():
    header = "|Model|Inner ring radial runout||Inner ring axial runout|\n|P4|P2|P4|P2\n"
    found = limits(f"Accuracy (μm)\n{header}XR 5013|4|3|5|4\nXR 6013|5|3|6|4\n")
    assert found and all(row.doubt for row in found)


def test_a_series_named_over_the_bands_doubts_the_table():
    header = "Bore d (mm)||Width tolerance|\n|XB outer ring||\n||XR inner ring|\nover|incl.|high|low\n"
    found = limits(f"{table(sizes('XB'))}\nTable 2 (μm)\n{header}18|30|0|-75\n30|50|0|-100\n")
    assert found and all(row.doubt for row in found)


def test_a_header_that_is_left_at_the_foot_of_a_page_is_no_caption():
    header = "Model|Inner ring radial runout|Inner ring axial runout"
    body = pdf_table(f"{header}\nXR 5013|2|3\nXR 6013|2|3")
    pdf = make_pdf("Accuracy of grade P4 (μm)", pdf_table(header), "17", PAGE_BREAK, body)
    assert {row.grade for row in of_kind(PrintedTolerance, pdf, document_id="acme/a.pdf")} == {"P4"}


def test_a_last_row_alone_behind_a_page_number_is_not_lost_in_silence():
    first = pdf_table("over|incl.|P5|P4|P2\n18|30|4|3|2\n30|50|5|4|2\n50|80|6|4|3")
    pdf = make_pdf(
        "Radial runout of the inner ring, series XR (μm)", first, "17", PAGE_BREAK, pdf_table("80|120|7|5|3")
    )
    assert "unread_row" in checks_of(pdf, document_id="acme/a.pdf")


def test_two_rows_of_grades_that_are_a_column_apart_doubt_the_table():
    header = "Bore d (mm)||Radial runout||Axial runout|\n||PD5|PD4|PD5|PD4\n||P5|P4|{}\nover|incl.|max|max|max|max\n"
    source = f"Accuracy of the inner ring (μm)\n{header}18|30|4|3|4|3\n30|50|5|4|5|4\n"
    assert {bool(row.doubt) for row in limits(source.format("P5|P4"))} == {False}
    assert {bool(row.doubt) for row in limits(source.format("P4|P2"))} == {True}


BORES = "Bore tolerance of series XR (μm)\nBore d (mm)||P5||P4|\nover|incl.|high|low|high|low\n"
CLEARANCE = "Radial clearance of series XR (μm)\nPitch diameter (mm)||T1||C1|\nover|incl.|min|max|min|max\n"
RUNOUTS = "Accuracy of series XR (μm)\nBore d (mm)|Inner ring radial and axial runout|Outer ring radial runout\n"


@pytest.mark.parametrize(
    ("header", "printed", "damaged"),
    [
        (BORES, "||P5|", "|||"),
        (CLEARANCE, "Pitch diameter (mm)", "(mm)"),
        (CLEARANCE.replace("||T1||C1|\nover|incl.", "||Clearance|||\nover|incl.|T1||C1|\n|"), "incl.|T1", "T1|incl."),
        (RUNOUTS, "Outer ring radial runout", "Kia and Sia"),
    ],
    ids=["a grade is lost", "the diameter of a clearance is lost", "a class has moved", "two columns are the same"],
)
def test_a_header_that_has_lost_a_word_doubts_its_table(header, printed, damaged):
    body = "50|13|15\n60|13|15\n" if header is RUNOUTS else "18|30|-6|0|-5|0\n30|50|-8|0|-6|0\n"
    body = body.replace("|-6|0|-5|0", "|0|-6|0|-5").replace("|-8|0|-6|0", "|0|-8|0|-6") if header is BORES else body
    assert {bool(row.doubt) for row in limits(header + body)} == {False}
    assert {bool(row.doubt) for row in limits(header.replace(printed, damaged) + body)} == {True}


@pytest.mark.parametrize(
    ("first", "is_doubted"), [("|18", False), ("-|120", False), ("|120", True), ("10|||||\n|18", True)]
)
def test_an_empty_cell_opens_only_the_band_of_the_smallest_bearings(first, is_doubted):
    end = first.rpartition("|")[2]
    found = limits(f"{BORES}{first}|0|-6|0|-5\n{end}|150|0|-8|0|-6\n150|180|0|-9|0|-7\n180|250|0|-10|0|-8\n")
    assert {(row.over_mm is None, bool(row.doubt)) for row in found} == {(True, is_doubted), (False, False)}


def test_an_empty_cell_opens_only_the_band_of_the_largest_bearings():
    doubts = {over: limits(f"{BORES}18|{over}|0|-6|0|-5\n{over}||0|-8|0|-6\n")[1].doubt for over in (100, 800)}
    assert doubts[100] and not doubts[800]


def test_several_unlikely_figures_doubt_their_whole_column():
    found = limits("Radial clearance (μm)\nModel|min|max\nXR 5013|0.1|0.3\nXR 6013|0.2|0.4\nXR 7013|1|2\n")
    assert len(found) == 3 and all(row.doubt for row in found)


def test_a_grade_that_is_left_without_its_quantity_doubts_the_runouts_beside_it():
    header = "Bore d (mm)||Inner ring radial runout||Inner ring axial runout|\n"
    source = "Accuracy (μm)\n{}over|incl.|P5|P4|P5|P4\n18|30|4|3|5|4\n30|50|5|4|6|5\n"
    assert {bool(row.doubt) for row in limits(source.format(header))} == {False}
    assert {bool(row.doubt) for row in limits(source.format(header.replace("||", "|||", 1)))} == {True}


def test_a_page_number_under_a_lone_band_does_not_make_it_a_size():
    found = limits("Radial runout of the inner ring (μm)\nBore d (mm)||P5|P4\n18|30|4|3\n17|||\n")
    assert {(row.over_mm, row.up_to_mm) for row in found} == {(18, 30)}


def test_a_header_that_is_left_alone_in_a_csv_file_is_no_caption():
    header = "Model,Inner ring radial runout,Inner ring axial runout"
    source = f"Accuracy of grade P4 (μm)\n{header}\n\n17\n\n{header}\nXR 5013,2,3\nXR 6013,2,3\n"
    assert {row.grade for row in of_kind(PrintedTolerance, source, document_id="acme/a.csv")} == {"P4"}


def test_the_width_of_the_outer_ring_is_doubted_where_the_bands_name_no_diameter():
    source = "Width tolerance of the outer ring (μm)\n{}||P5|\nover|incl.|high|low\n18|30|0|-75\n30|50|0|-90\n"
    assert {bool(row.doubt) for row in limits(source.format("Bore d (mm)"))} == {False}
    assert {bool(row.doubt) for row in limits(source.format("(mm)"))} == {True}


def test_limits_that_one_heading_pairs_across_another_are_doubted():
    header = "Model|C0||||C1|\n|{}|Radial|\n|min|max|min|max|min|max\n"
    source = f"Clearance (μm)\n{header}XR 5013|0|10|0|30|10|20\nXR 6013|0|10|0|30|10|20\n"
    assert {bool(row.doubt) for row in limits(source.format("Radial||Axial|"))} == {False}
    assert {bool(row.doubt) for row in limits(source.format("|Axial||Radial"))} == {True}


def test_two_columns_that_overlap_in_what_they_limit_are_both_doubted():
    header = "Bore d (mm)||Inner ring width tolerance||{}|\nover|incl.|high|low|high|low\n"
    source = f"Accuracy (μm)\n{header}18|30|0|-75|0|-100\n30|50|0|-75|0|-100\n"
    assert {bool(row.doubt) for row in limits(source.format("Outer ring width tolerance"))} == {False}
    assert {bool(row.doubt) for row in limits(source.format("Width tolerance"))} == {True}


def test_a_row_that_has_got_above_the_header_does_not_part_the_table_from_its_caption():
    header = "Model|Inner ring radial runout|Inner ring axial runout|Outer ring radial runout"
    found = of_kind(
        PrintedTolerance, f"Accuracy of grade P4 (μm)\nXR 5013|2|3|4\n{header}\nXR 6013|2|3|4\nXR 7013|2|3|4\n"
    )
    assert {row.grade for row in found} == {"P4"}
