"""Every word of a heading counts, and so does every mark and fraction in a cell."""

import pytest

from catalogs import HEADER, MAIN, VOCABULARY, checks_of, of_kind, parts_of, sizes, table
from rollbook.interpret.tables.captions import with_captions_dealt
from rollbook.model.schema.references import PrintedReference
from rollbook.model.schema.sources import Observation

ROWS = sizes(bores=(50, 60, 70))
PLAIN = parts_of(table(ROWS))
WORDED = ["Model", "Bore d", "Outside diameter D", "Width B", "Dynamic load rating C (kN)", "C0 (kN)", "Mass (kg)"]


def beside(heading, column, factor=1.2, header=WORDED):
    """The table with one more column, whose figures are a little more than those of another."""
    return table([[*row, round(row[column] * factor, 2)] for row in ROWS], [*header, heading])


def headed(column, heading):
    return table(ROWS, [*WORDED[:column], heading, *WORDED[column + 1 :]])


def doubted(text):
    return {cell.attribute for cell in of_kind(Observation, text) if cell.doubt}


@pytest.mark.parametrize(
    ("heading", "column"),
    [
        ("Crate width (mm)", 3),
        ("Housing width (mm)", 3),
        ("BOX HEIGHT", 3),
        ("木箱高度 (mm)", 3),
        ("Высота ящика, мм", 3),
        ("Mass with pallet (kg)", 6),
        ("グリース質量 (kg)", 6),
        ("Dynamic load rating, tandem (kN)", 4),
    ],
)
def test_a_heading_with_a_word_left_over_yields_to_the_plain_one(heading, column):
    assert parts_of(beside(heading, column)) == PLAIN
    assert checks_of(beside(heading, column)) == []


@pytest.mark.parametrize(
    ("heading", "column"),
    [
        ("Wrapped width", 3),
        ("Roller width", 3),
        ("Dynamic load rating at 250 rpm (kN)", 4),
        ("Max. dynamic load (kN)", 4),
        ("双联额定动载荷 C (kN)", 4),
        ("C0 per set (kN)", 5),
        ("C0 ×2 (kN)", 5),
        ("C0, 2 bearings (kN)", 5),
        ("C0 in DB (kN)", 5),
        ("Cage mass (kg)", 6),
        ("箱込み質量 (kg)", 6),
        ("Weight of 10 (kg)", 6),
    ],
)
def test_alone_it_is_doubted(heading, column):
    assert doubted(headed(column, heading)) == {MAIN[column - 1]}


@pytest.mark.parametrize(
    ("heading", "column"),
    [
        ("Bearing part number", 0),
        ("Nominal bore diameter d (mm)", 1),
        ("Overall width B1)", 3),
        ("Basic dynamic radial load rating Cr acc. to ISO 281 (kN)", 4),
        ("XR series basic dynamic load rating (kN)", 4),
        ("基本额定静载荷(径向) C0r (kN)", 5),
        ("Dynamic load rating C, 10⁶ rev (kN)", 4),
        ("Mass with cage (kg)", 6),
        ("Approx. net weight (kg/piece)", 6),
        ("質量(参考) kg", 6),
    ],
)
def test_ordinary_headings_are_explained(heading, column):
    assert parts_of(headed(column, heading)) == PLAIN


def test_a_word_over_a_group_counts_for_its_columns():
    text = "Model|d|D|B|Load rating per pair||Mass\n||||C (kN)|C0 (kN)|kg" + table(ROWS, [])
    assert doubted(text) == {"c_kn", "c0_kn"}


@pytest.mark.parametrize(
    "header",
    [
        "Oznaczenie|Średnica otworu d [mm]|Średnica zewnętrzna D [mm]|Szerokość B [mm]|Nośność C [kN]|C0 [kN]|Masa [kg]",
        "Référence|Diamètre d'alésage d|Diamètre extérieur D|Largeur B|Charge de base C (kN)|C0 (kN)|Poids (kg)",
        "Ürün kodu|İç çap d|Dış çap D|Genişlik B|Dinamik yük C (kN)|Statik yük C0 (kN)|Ağırlık (kg)",
        "Κωδικός|d (mm)|D (mm)|B (mm)|C (kN)|C0 (kN)|m (kg)",
        "Обозначение|Внутренний диаметр d, мм|Наружный диаметр D, мм|Ширина B, мм|"
        "Динамическая грузоподъёмность С, кН|Статическая грузоподъемность С0, кН|Масса, кг",
    ],
)
def test_other_languages(header):
    assert parts_of(table(ROWS, header.split("|"))) == PLAIN


def test_a_second_width_in_a_language_without_a_list_does_not_replace_the_first():
    header = ["Oznaczenie", "Otwór d", "Średnica D", "Szerokość B", "Nośność C (kN)", "C0 (kN)", "Masa (kg)"]
    assert "width_mm" in doubted(beside("Wysokość opakowania H", 3, header=header))


@pytest.mark.parametrize(
    ("own", "other", "relation"),
    [
        ("Model", "Zenith", "related"),
        ("Model", "Equivalent Zenith model", "equivalent"),
        ("New designation", "Old designation", "former"),
        ("Model", "New model", "successor"),
        ("Acme model", "Zenith model", "related"),
        ("新型番", "旧型番", "former"),
        ("型号", "天顶型号", "related"),
    ],
)
def test_other_names_are_references_and_no_parts(own, other, relation):
    text = table([[row[0].replace("XR", "ZT"), *row] for row in ROWS], [other, own, *HEADER[1:]])
    assert parts_of(text) == PLAIN
    first = of_kind(PrintedReference, text)[0]
    assert (first.part_id, first.name, first.relation) == ("ACME:XR5013", "ZT 5013", relation)


def test_min_and_max_are_two_attributes():
    header = [*HEADER, "Shoulder da min", "Shoulder da max", "Shoulder Da min", "Shoulder Da max"]
    rows = [[*row, *(row[1] + more for more in (5, 7, 22, 24))] for row in ROWS]
    assert parts_of(table(rows, header))["XR5013"] == PLAIN["XR5013"] | {
        "shaft_abutment_mm": 55,
        "shaft_abutment_max_mm": 57,
        "housing_abutment_min_mm": 72,
        "housing_abutment_mm": 74,
    }


def test_permissible_loads_have_names_of_their_own():
    header = [*HEADER, "Static permissible moment (kN·m)", "Fa0 (kN)"]
    part = parts_of(table([[*row, 0.7, 47] for row in ROWS], header))["XR5013"]
    assert (part["permissible_moment_knm"], part["permissible_axial_kn"]) == (0.7, 47)


@pytest.mark.parametrize("mark", ["2)", " 2)", "1)2)", "(2)", "[2]", "*2", "注2", "a)"])
def test_marks_that_came_down_to_the_line_are_no_digits(mark):
    rows = [ROWS[0], [f"{cell}{mark}" if n in (0, 4) else cell for n, cell in enumerate(ROWS[1])], ROWS[2]]
    assert parts_of(table(rows) + "\n(2) Made to order.\n") == PLAIN


@pytest.mark.parametrize(
    ("unit", "row"), [(" (in)", "2|3-1/8|1/2"), (" (inch)", "2|3⅛|½"), ("", '2"|3 1/8"|1/2"'), (" in", "2|3.1/8|.5")]
)
def test_fractions_of_an_inch(unit, row):
    part = parts_of(f"Model|d{unit}|D{unit}|B{unit}|C (lbf)|C0 (lbf)|Weight (lb)\nXI 200|{row}|3710|4580|0.59\n")
    assert [round(part["XI200"][name], 3) for name in MAIN] == [50.8, 79.375, 12.7, 16.503, 20.373, 0.268]


@pytest.mark.parametrize("number", ["Table {} ", ""])
def test_captions_that_stand_together_go_to_their_tables_in_order(number):
    first, second = (f"{number.format(n)}Radial clearance of {name}" for n, name in ((3, "XA"), (4, "XB")))
    gaps = [["Clearance is measured without load.", first, second, "Unit: μm"], [], []]
    dealt = with_captions_dealt(gaps, VOCABULARY)
    assert dealt == [[gaps[0][0], first, "Unit: μm"], [second, "Unit: μm"], []]
    captioned = [gaps[0], ["Table 5 Fits"], []]
    assert with_captions_dealt(captioned, VOCABULARY) == captioned


def test_old_and_new_under_one_heading_are_no_errata():
    rows = table([[row[0].replace("XR", "ZT"), *row] for row in ROWS], ["old", "new", *[""] * 6])
    assert parts_of("Designation||" + "|".join(HEADER[1:]) + "\n" + rows) == PLAIN


def test_a_table_of_names_alone_gives_references():
    renamed = table([[row[0].replace("XR", "ZT"), row[0]] for row in ROWS], ["Old designation", "New designation"])
    text = f"{table(ROWS)}\nRenamed\n\n{renamed}"
    assert (parts_of(text), checks_of(text)) == (PLAIN, [])
    assert {one.relation for one in of_kind(PrintedReference, text)} == {"former"}
