"""Dimension tables whose cells hold more, or less, than one plain value."""

import pytest

from catalogs import HEADER, checks_of, parts_of, sizes, table

PLAIN = parts_of(table(sizes()))


def test_a_series_beside_its_size():
    rows = [["XR" if row[1] == 70 else "", f"{row[1]}13", *row[1:]] for row in sizes()]
    assert parts_of(table(rows, ["Series", "Size", *HEADER[1:]])) == PLAIN


def test_a_type_beside_its_bore():
    rows = [["XR", *row[1:]] for row in sizes()]
    parts = parts_of("Part number||D|B|C (kN)|C0 (kN)|Mass (kg)\n" + table(rows, ["Type", "d"]))
    assert parts == {name.removesuffix("13"): values for name, values in PLAIN.items()}


def test_sizes_under_the_title_of_their_series():
    source = table([[f"{row[1]}13", *row[1:]] for row in sizes()], ["Size", *HEADER[1:]])
    assert parts_of(f"XR series\n{source}") == PLAIN
    assert parts_of(f"XR and XS series\n{source}") == {}


def test_an_empty_cell_between_two_series_names_no_part():
    rows = [
        [name, f"{row[1]}13", *row[1:]] for name, row in zip(("XR", "XR", "", "XS", "XS", "XS"), sizes(), strict=True)
    ]
    source = table(rows, ["Series", "Size", *HEADER[1:]])
    assert list(parts_of(source)) == ["XR5013", "XR6013", "XS8013", "XS9013", "XS10013"]
    assert checks_of(source) == ["row_left_out"]


@pytest.mark.parametrize("form", ["679{:03}", "X2R_{}-13"])
def test_designations_of_other_forms(form):
    parts = parts_of(table([[form.format(row[1]), *row[1:]] for row in sizes()]))
    assert parts == {form.format(int(values["bore_mm"])): values for values in PLAIN.values()}


@pytest.mark.parametrize("tolerance", [" H7", "h6", " ±0.1", " 0/-0.012", " +0.02 -0.01", "<sub>-0.01</sub>"])
def test_a_size_with_its_tolerance(tolerance):
    assert (
        parts_of(table([[row[0], *(f"{size}{tolerance}" for size in row[1:4]), *row[4:]] for row in sizes()])) == PLAIN
    )


def test_a_tolerance_class_under_a_symbol():
    header = "Model|di|Da|H|C (kN)|C0 (kN)|Mass (kg)\n"
    assert parts_of(header + table(sizes(), ["", "K6", "h6", "", "", "", ""])) == PLAIN


def test_two_units_parted_by_a_stroke():
    rows = [[row[0], *(f"{size} / {size / 25.4:.3f}" for size in row[1:4]), *row[4:]] for row in sizes()]
    assert parts_of(table(rows, ["Model", "d mm/inch", "D mm/inch", "B mm/inch", *HEADER[4:]])) == PLAIN


def test_each_row_again_in_inches():
    factors = (1 / 25.4, 1 / 25.4, 1 / 25.4, 224.8, 224.8, 2.205)
    rows = [
        line
        for row in sizes()
        for line in (row, ["", *(f"{x * f:.4f}" for x, f in zip(row[1:], factors, strict=True))])
    ]
    source = table(rows, ["Model", "d mm (in)", "D mm (in)", "B mm (in)", "C kN (lbf)", "C0 kN (lbf)", "Mass kg (lb)"])
    assert (parts_of(source), checks_of(source)) == (PLAIN, [])


def test_headings_without_spaces():
    assert (
        parts_of(table(sizes(), ["PartNo", "BoreDia", "OuterDia", "Width", "DynLoad_kN", "StatLoad_kN", "Weight_kg"]))
        == PLAIN
    )


def test_a_dynamic_moment_is_no_load_rating():
    header = "Model|d|D|B|Radial load (kN)||Mass (kg)|Moment (kN·m)|\n"
    parts = parts_of(
        header + table([[*row, 0.5, 0.7] for row in sizes()], ["", "", "", "", "Dyn.", "Stat.", "", "Dyn.", "Stat."])
    )
    assert all(values.items() <= parts[name].items() for name, values in PLAIN.items())


def test_a_note_gives_loads_in_kgf_and_masses_in_grams():
    rows = [[*row[:4], round(row[4] * 101.97), round(row[5] * 101.97), round(row[6] * 1000)] for row in sizes()]
    parts = parts_of(
        "Dimensions in mm, load ratings in kgf, mass in g.\n" + table(rows, ["Model", "d", "D", "B", "C", "C0", "Mass"])
    )
    assert parts["XR5013"] == pytest.approx(PLAIN["XR5013"], rel=0.001)


def test_numbers_with_an_exponent():
    assert parts_of(table([[*row[:6], f"{row[6]:.2E}"] for row in sizes()])) == PLAIN


def test_copied_text_whose_ratings_stand_behind_a_fold():
    left = table([[*row[:4], row[6]] for row in sizes()], ["Model", "d", "D", "B", "Mass kg"])
    rows = [[row[1] + 8, row[2] - 8, *(f"{round(kn * 1000):_}" for kn in row[4:6])] for row in sizes()]
    right = "Mounting dimensions mm Dynamic load rating C Static load rating C0\n" + table(rows, ["da", "Da", "N", "N"])
    parts = parts_of(f"{left}\n{right}".replace("|", " ").replace("_", " "))
    assert all(values.items() <= parts[name].items() for name, values in PLAIN.items())


def test_copied_text_with_shared_sizes_before_their_variants():
    lines = ["d D B Model C C0", "mm mm mm kN kN", "50 80 13 XR 5013 16.9 20.8", "60 90 13 XR 6013 18.2 24"]
    parts = parts_of("\n".join([*lines, "70 100 13", "XR 7013 A", "XR 7013 B 19.4 27.2", "XR 7013 C", ""]))
    assert parts["XR7013A"] == parts["XR7013C"] == {name: PLAIN["XR7013"][name] for name in parts["XR5013"]}


def test_ratings_that_a_slipped_heading_puts_under_two_series_are_doubted():
    header = "Model|Model|d|D|B|{}\n|||||C kN|C0 kN|C kN|C0 kN\n"
    body = "".join(
        f"{r[0]}|{r[0].replace('XR', 'XF')}|{r[1]}|{r[2]}|13|{r[4]}|{r[5]}|{r[4] + 5}|{r[5] + 7}\n" for r in sizes()
    )
    assert parts_of(header.format("XR||XF|") + body)["XR5013"]["c_kn"] == PLAIN["XR5013"]["c_kn"]
    assert "c_kn" not in parts_of(header.format("|XR||XF") + body)["XR5013"]


def test_a_designation_that_has_lost_its_first_letter_is_doubted():
    cut = [[row[0].replace("XRB 60", "RB 60"), *row[1:]] for row in sizes("XRB")]
    assert "bore_mm" not in parts_of(table(cut))["RB6013"]


def test_a_variant_in_the_wrong_column_is_reported():
    lines = [*sizes()[:3], ["", "XR 7013 B", "", "", "", "", ""], *sizes()[3:]]
    assert set(checks_of(table(lines))) & {"missing_parts", "row_left_out"}


def test_ratings_that_are_headed_by_another_series_are_doubted():
    lines = [[row[0], row[0].replace("XR", "XF"), *row[1:]] for row in sizes()]
    parts = parts_of(table(lines, ["Model", "Model", "d", "D", "B", "XR C (kN)", "XR C0 (kN)", "Mass (kg)"]))
    assert "c0_kn" in parts["XR5013"] and "c0_kn" not in parts["XF5013"]
