"""Dimension tables in which a line is mostly a row."""

import pytest

from catalogs import MAIN, checks_of, of_kind, parts_of
from rollbook.model.schema.review import Finding

HEADER = "Shaft\ndiameter Model No.\nMain dimensions Basic load rating Mass\nd D B r C C0\nmm mm mm mm kN kN kg\n"
WANTED = {
    "QB9016": [90, 130, 16, 31.4, 45.3, 0.75],
    "QB10016": [100, 140, 16, 31.7, 48.6, 0.83],
    "QB10020": [100, 150, 20, 33.1, 50.9, 1.45],
}


def read(text):
    return {name: [part.get(key) for key in MAIN] for name, part in parts_of(text.encode()).items()}


@pytest.mark.parametrize("gap", [" ", " \t", "\t"])
def test_merged_cells_on_lines_of_their_own(gap):
    body = (
        "90|QB 9016|90|130\n16\n1|31.4|45.3|0.75\n"
        "100\nQB 10016\n100\n140|1|31.7|48.6|0.83\nQB 10020|150|20|1.5|33.1|50.9|1.45\n"
    )
    assert read(HEADER + body.replace("|", gap)) == WANTED


def test_a_shared_bore_on_the_line_between_its_rows():
    body = "90 QB 9016 90 130 16 1 31.4 45.3 0.75\nQB 10016 140 16 1 31.7 48.6 0.83\n100\n"
    assert read(HEADER + body + "QB 10020 150 20 1.5 33.1 50.9 1.45\n") == WANTED


def test_the_designation_may_end_the_row():
    text = (
        "Dimensions Load ratings Weight Designation\nd D B Cr C0r\nmm mm mm kN kN kg\n"
        "90 130 16 31,4 45,3 0,75 QB 9016\n100\n140 16 31,7 48,6 0,83 QB 10016\n150 20 33,1 50,9 1,45 QB 10020\n"
    )
    assert read(text) == WANTED


def test_designations_stacked_above_and_below_their_row():
    text = HEADER + (
        "90 QB 9016 90 130 16 1 31.4 45.3 0.75\nQB 9016X\n"
        "100 QE 10016\nQB 10016 100 140 16 1 31.7 48.6 0.83\nQE 10020\nQB 10020 150 20 1.5 33.1 50.9 1.45\n"
    )
    twins = {"QB9016X": WANTED["QB9016"], "QE10016": WANTED["QB10016"], "QE10020": WANTED["QB10020"]}
    assert read(text) == WANTED | twins


def test_a_second_series_that_is_made_in_some_sizes_only():
    text = (
        "Designation Dimension (mm) Load rating (kN) Mass (kg)\nQB VB d D B C C0\n"
        "QB 9016 - 90 130 16 31.4 45.3 0.75\nQB 10016 VB 10016 100 140 16 31.7 48.6 0.83\n"
        "QB 10020 - 100 150 20 33.1 50.9 1.45\n"
    )
    assert read(text) == WANTED | {"VB10016": WANTED["QB10016"]}


def test_the_bore_is_never_a_load_whatever_the_order_of_the_header():
    text = (
        "Model No.\nMain dimensions Basic load\nrating Permissible load Mass\nOuter\ndiameter C C0 Held Free\n"
        "di dr D B1 B kN kN kN kN g\n"
        "QS 30 30 38 57 10 9.8 7.68 8.61 4.3 0.861 130\nQS 50 50 60 82 13 12.8 17.5 21.5 10.8 2.15 290\n"
        "QS 80 80 93 122 16 15.8 31.5 43.4 21.7 4.34 730\n"
    )
    assert read(text)["QS50"] == [50, 82, 13, 17.5, 21.5, 0.29]


def test_each_series_gets_its_own_pitch_diameter():
    text = (
        "Model No. Main dimensions Basic load rating\nRoller pitch\ndp\nd D QB QE B C C0\nkN kN\n"
        "QB 9016\nQE 9016 90 130 108 112 16 31.4 45.3\nQB 10020\nQE 10020 100 150 123 127 20 33.1 50.9\n"
    )
    parts = parts_of(text.encode())
    assert [parts[name]["pitch_diameter_mm"] for name in ("QB9016", "QE9016")] == [108, 112]


def test_each_series_gets_its_own_pair_of_ratings():
    rows = (
        "QC 5013 QF 5013 50 80 13 10 700 12 600 14 200 18 400\nQC 8016 QF 8016 80 120 16 18 200 25 500 24 300 37 500\n"
    )
    header = "Model Dimensions Load rating\n{}d D B C C0 C C0\nmm N N N N\n"
    parts = parts_of((header.format("QC QF\n") + rows).encode())
    assert [parts[name]["c0_kn"] for name in ("QC5013", "QF5013")] == [12.6, 18.4]
    assert "c0_kn" not in parts_of((header.format("") + rows).encode())["QF5013"]


def test_a_lone_rating_with_spaces_between_its_thousands():
    rows = ["QT 105 10 21 5 1 120", "QT 305 30 41 5 1 970", "QT 405 40 51 5 2 520"]
    parts = parts_of("\n".join(["Model d D B Static load rating C0 N", *rows, ""]).encode())
    assert [part["c0_kn"] for part in parts.values()] == [1.12, 1.97, 2.52]


def test_a_diameter_with_a_space_in_it():
    text = "Model d D B C C0\nkN kN\nQB 70045 700 815 45 281 836\nQB 80070 800 950 70 468 1330\n"
    assert read(text + "QB 90070 900 1 150 70 494 1490\n")["QB90070"][:2] == [900, 1150]


def test_the_labels_of_a_drawing_above_the_header_are_no_part_of_it():
    body = "90 QB 9016 90 130 16 1 31.4 45.3 0.75\n100 QB 10016 100 140 16 1 31.7 48.6 0.83\n"
    assert read("B\nr r\nφ D\nφ Dh\nφ ds\nφ d\n" + HEADER + body)["QB9016"] == WANTED["QB9016"]


def test_a_row_with_a_cell_too_many_is_doubted():
    rows = ["QB 9016 90 130 16 31.4 45.3", "QB 10016 100 140 16 25 31.7 48.6", "QB 10020 100 150 20 33.1 50.9"]
    parts = parts_of("\n".join(["Model d D B C C0", "kN kN", *rows, ""]).encode())
    assert [name for name, part in parts.items() if "c_kn" in part] == ["QB9016", "QB10020"]


def test_ratings_that_fit_two_places_give_no_part():
    rows = ["QB 9016 90 130 16 31.4 45.3 29.8 43.1", "QB 10020 100 150 20 33.1 50.9 31.5 48.2"]
    parts = parts_of("\n".join(["Model Dimensions Load rating kN", "C C0", "d D B", *rows, ""]).encode())
    assert parts == {}


def test_a_header_that_fits_no_columns_is_one_finding_that_names_the_better_way():
    text = b"Model d D B C C0\nkN kN\nQB 9016 3 1 16 0.1 900\nQB 10020 4 2 20 0.2 950\n"
    assert checks_of(text) == ["unread_table"]


def test_rows_that_have_run_together_end_in_a_finding():
    rows = "".join(" ".join(str(n * 7 + row) for n in range(1, 15)) + "\n" for row in range(60))
    named = "QB 9016 90 130 16 31.4 45.3\nQB 10016 100 140 16 31.7 48.6\n" * 12
    assert checks_of(("Crossed roller bearings\nModel d D B C C0\nkN kN\n" + named + rows).encode()) == ["unread_table"]


def test_fixed_width_text_with_cells_merged_over_variants():
    text = """
        Crossed roller bearings
                        Main dimensions (mm)       Load rating (kN)
          Model                                                        Mass kg
                       d       D       B           C        C0

         QF 5515      55      120     15         20.3      29.5         1
         QF 8022 A
                      80      165     22         33.1      50.9        2.6
         QF 8022 X
         QF 9025 A                                                     4.83
         QF 9025 B    90      210     25         49.1      76.8
                                                                       4.67
         QF 9025 C
    """
    parts = parts_of(text)
    assert [parts[name]["c0_kn"] for name in ("QF8022A", "QF8022X", "QF9025A", "QF9025C")] == [50.9, 50.9, 76.8, 76.8]
    # Two masses for three variants could be dealt in two ways.
    assert [part.get("mass_kg") for part in parts.values()] == [1, 2.6, 2.6, None, None, None]
    assert sum("gets no mass_kg" in finding.message for finding in of_kind(Finding, text)) == 3


@pytest.mark.parametrize("heading", ["Zenith", "Former model"])
def test_a_second_column_of_names_gives_no_parts(heading):
    rows = "QB 9016 ZT 9016 90 130 16 31.4 45.3\nQB 10020 ZT 10020 100 150 20 33.1 50.9\n"
    rows += "QB 12025 ZT 12025 120 180 25 66.9 100\n"
    assert list(parts_of(f"Model {heading} d D B C kN C0 kN\n{rows}")) == ["QB9016", "QB10020", "QB12025"]


def test_the_mark_between_two_pages_is_no_row():
    body = "90 QB 9016 90 130 16 1 31.4 45.3 0.75\n100 QB 10016 100 140 16 1 31.7 48.6 0.83\nQB 10016X\n"
    assert read(f"{HEADER}{body}\n-- 304 of 412 --\n")["QB10016X"] == WANTED["QB10016"]


def test_the_axes_of_a_graph_are_no_table():
    graph = "Moment: M \t(kN·m)\nTilt: rad\n0\nQB9016\nQB10016\n1\n2\n3\n0.1 \t0.2 \t0.3 \t0.4\n10 –4\n"
    assert "unread_table" not in checks_of(graph.encode())


def test_merged_cells_on_lines_of_their_own_cost_no_size_its_rating():
    text = """
        Model No. Main dimensions Basic load rating Mass
        d D B a b r C C0
        mm mm mm kN kN kg
        QB 10020 100 150 20 3.5 1.6 1 33.1 50.9 1.45
        QB 12025 120 180 25
        3.5 2 1.5
        66.9 100 2.62
        QB 15025 150 210 25 76.8 128 3.16
        QB 20030 200 280 30
        4.5 3
        2 114 200 6.7
        QB 25030 250 330 30
        2.5
        126 244 8.1
        QB 30035 300 395 35 5 3 183 367 13.4
    """
    assert [part["c_kn"] for part in parts_of(text).values()] == [33.1, 66.9, 76.8, 114, 126, 183]
