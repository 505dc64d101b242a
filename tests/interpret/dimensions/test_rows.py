"""Merged cells, shifted rows, and tables in several pieces."""

import pytest

from catalogs import checks_of, of_kind, parts_of, rows, sizes, table, warehouse_of
from rollbook.model.schema.sources import Observation, SourceTable
from rollbook.project.profile import Profile, SeriesEntry


def test_bore_under_a_misplaced_merged_cell_comes_from_the_designation():
    cells = of_kind(
        Observation,
        """
        型號|d|D|B
        XR 24025|240|300|25
        XR 25025||310|25
        XR 25040|250|355|40
        """,
    )
    (bore,) = [cell for cell in cells if (cell.subject, cell.attribute) == ("ACME:XR25025", "bore_mm")]
    assert (bore.value, bore.line, bore.doubt) == (250, 4, None)
    assert "designation" in bore.repair


def test_a_misprint_in_a_merged_bore_does_not_spread_to_the_rows_below():
    damaged = sizes(bores=(50, 60, 70, 70, 80))
    damaged[2][1], damaged[3][:4] = 7, ["XR 7014", "", 100, 14]
    assert parts_of(table(damaged))["XR7014"]["bore_mm"] == 70


def test_a_bore_that_nothing_confirms_is_flagged():
    frames = warehouse_of("Model|d|D|B|C0 kN\nXU 66|35|95|15|22.3\nXU 67||96|15|22.6\n")
    assert rows(frames, "parts", "bore_mm", "quality") == [(35, "ok"), (35, "suspect")]


def test_variants_continue_the_row_of_their_size():
    parts = parts_of("""
        Model|d|D|B|C0 kN|PCD1|Mounting holes
        XU 124(G)|80|165|22|50.9|97|10-φ5.5
        XU 124X||||||10-M5
    """)
    assert {name: part["c0_kn"] for name, part in parts.items()} == {"XU124": 50.9, "XU124G": 50.9, "XU124X": 50.9}
    assert (parts["XU124G"]["inner_holes_1a_diameter_mm"], parts["XU124X"]["inner_holes_1a_thread_mm"]) == (5.5, 5)


def test_footnote_marks_brackets_and_ditto_marks():
    parts = parts_of("Model|d|D|B|C0 kN|kg\n※XR 8013|80|110|13|33*|(0.39)\nXR 8016 1)|〃|120|16|44|0.68\n")
    assert [(name, part["bore_mm"], part["mass_kg"]) for name, part in parts.items()] == [
        ("XR8013", 80, 0.39),
        ("XR8016", 80, 0.68),
    ]


def test_a_missing_rating_is_not_taken_from_another_row():
    text = "Model|d|D|B|C kN|C0 kN|kg\nXR 5013|50|80|13|16.7|20.9|0.27\nXR 5013 V||||22.1||\n"
    assert "c0_kn" not in parts_of(text)["XR5013V"]
    assert "value_left_out" in checks_of(text)


def test_catalog_toml_says_which_variants_are_counterbored():
    profile = Profile(series=(SeriesEntry(match=("XD...B",), inner_holes="counterbored", reason="order code"),))
    text = "Model|d|D|B|C0 kN|PCD1|Mounting holes\nXD 8022 A|80|165|22|50.9|97|10-M5\nXD 8022 B||||||\n"
    holes = rows(warehouse_of(text, profile=profile), "mounting_holes", "kind", "thread", "count", "pcd_mm")
    assert holes == [("tapped", "M5", 10, 97), ("counterbored", None, 10, 97)]


@pytest.mark.parametrize(
    "damage", [lambda row: [*row[:4], *row[3:]], lambda row: [row[0], *row[2:]]], ids=["doubled", "lost"]
)
def test_a_row_shifted_by_one_cell_is_put_back(damage):
    damaged = sizes(bores=(50, 50, 60, 70))
    damaged[1][0] = "XV 5013"
    sound = parts_of(table(damaged))
    damaged[1] = damage(damaged[1])
    assert parts_of(table(damaged)) == sound


def test_a_row_with_a_strange_extra_cell_is_not_ok():
    damaged = sizes()
    damaged[2].insert(4, 17.5)
    assert "ACME:XR7013" not in rows(warehouse_of(table(damaged)), "parts", "part_id", quality="ok")


@pytest.mark.parametrize("fused", ["19.4 27.2", "19 272", "19.427.2", "19.4272"])
def test_two_cells_run_together_are_never_ok(fused):
    damaged = sizes()
    damaged[2][4:6] = ["", fused]
    ok = rows(warehouse_of(table(damaged)), "parts", "part_id", quality="ok")
    assert len(ok) == 5 and "ACME:XR7013" not in ok


def test_each_designation_of_a_row_gets_the_ratings_headed_as_its_own():
    parts = parts_of("""
        Model|||d|D|B|XS|XS...V
        With cage|Full complement|||||C0 N|C0 N
        |Open|Sealed|||||
        XS 508|XS 508 V|XS 508 V UU|50|66|8|6 170|9 800
        XS 608|XS 608 V|—|60|76|8|7 310|11 700
    """)
    ratings = {name: part["c0_kn"] for name, part in parts.items()}
    assert ratings == {"XS508": 6.17, "XS508V": 9.8, "XS508VUU": 9.8, "XS608": 7.31, "XS608V": 11.7}


LEFT = (
    "Model|d|D|B|Mass kg\nXF 5515|55|120|15|0.96\nXF 8022 T|80|165|22|2.63\nXF 8022||||2.6\nXF 8022 D||||\n\nfold\n\n"
)


def test_the_half_behind_a_fold_joins_by_size_where_merged_cells_shortened_it():
    parts = parts_of(
        LEFT + "PCD1|Inner ring holes|C N|C0 N\n65|8-M5|20 100|27 700\n97|10-M5|51 100|72 000\n|10-φ5.5||\n"
    )
    assert [part["c0_kn"] for part in parts.values()] == [27.7, 72, 72, 72]
    assert [part.get("inner_holes_1a_diameter_mm") for part in parts.values()] == [None, None, 5.5, 5.5]


def test_a_last_column_without_separators_joins_too():
    assert parts_of(LEFT + "Static load rating C0 N\n27 700\n72 000\n")["XF8022D"]["c0_kn"] == 72


@pytest.mark.parametrize(
    "half", ["da|Da|C0 N\n76|94|27 700\n107|137|72 000\n150|170|99 000\n", "da|Da|C0 N\n24|31|2 430\n29|36|2 810\n"]
)
def test_a_half_that_does_not_belong_is_unread(half):
    assert [t.status for t in of_kind(SourceTable, LEFT + half)] == ["unread", "read"]


def test_two_specifications_in_a_cell_go_with_two_designations_in_a_cell():
    parts = parts_of("""
        Model|d|D|B|C0 kN|PCD1|Mounting holes
        XU124(G) XU124X|80|165|22|50.9|97|10-Ø5.5 through 10-M5 through
    """)
    assert ["inner_holes_1a_thread_mm" in part for part in parts.values()] == [False, False, True]


def test_a_part_spread_over_two_tables_is_tested_against_its_size():
    part = parts_of("Model|C|C0|Mass\nXH14|6|9|220\n\ntext\n\nModel|D|d|H\nXH14|70|38|15.1\n")["XH14"]
    assert (part["c0_kn"], part["mass_kg"]) == (9, 0.22)


def test_a_table_with_a_column_for_each_part():
    upright = sizes()
    header = ["Model", "Bore (mm)", "Outside diameter (mm)", "Width (mm)", "C (kN)", "C0 (kN)", "Mass (kg)"]
    first, *rest = zip(header, *upright, strict=True)
    assert parts_of(table(rest, first)) == parts_of(table(upright))


def test_titles_notes_and_a_repeated_header_inside_a_table_give_no_parts():
    text = (
        "Series XR||||||\n"
        + table(sizes()[:3])
        + "Larger sizes||||||\n"
        + table(sizes()[3:])
        + "Note: approximate||||||\n"
    )
    assert (parts_of(text), checks_of(text)) == (parts_of(table(sizes())), [])


@pytest.mark.parametrize(("caption", "status"), [("Sizes made to order, for example", "ignored"), ("Sizes", "unread")])
def test_rated_sizes_without_designations_are_unread_unless_they_are_examples(caption, status):
    (account,) = of_kind(SourceTable, f"{caption}\nd|D|B|C N|C0 N\n160|295|35|60 300|167 000\n")
    assert (account.status, "designations" in account.reason) == (status, True)


def test_rows_that_changed_places_in_one_half_of_a_folded_table_are_doubted():
    bores = (50, 60, 70, 80, 90, 100)
    left = "Model|d|D|B\n" + "".join(f"XR {d}25|{d}|{d + 60}|25\n" for d in bores)
    right = [f"{d + 12}|{d + 46}|{d * 0.8:g}\n" for d in bores]

    def sure(rows):
        parts = parts_of(f"{left}\nfold\n\nda|Da|C0 kN\n{''.join(rows)}")
        return [name for name, values in parts.items() if "c0_kn" in values]

    assert len(sure(right)) == 6
    assert sure([right[n] for n in (0, 1, 3, 2, 4, 5)]) == ["XR5025", "XR6025", "XR9025", "XR10025"]
