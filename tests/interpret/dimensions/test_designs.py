"""Dimension tables in the designs that makers print, with invented names and figures."""

from dataclasses import replace

import pytest

from catalogs import HEADER, NO_PROFILE, VOCABULARY, checks_of, of_kind, parts_of, rows, sizes, table, warehouse_of
from rollbook.interpret import interpret
from rollbook.model.content import Grid
from rollbook.model.schema.sources import Observation
from rollbook.read import read_document

PLAIN = parts_of(table(sizes()))
SLIM = """
QX011814|0,31|80|70|90|10|8,8|80,5|79,5|0,010|0,010|17,6|58|11,2|28,4|1 900|950
QX011818|0,42|102|90|115|13|11,8|102,5|101,5|0,010|0,010|27|97|17,3|47,5|1 500|750
QX0118/500|18,9|560|500|620|56|53|561,2|558,8|0,040|0,010|570|2 540|362|1 245|270|135
"""


@pytest.mark.parametrize(
    "header",
    [
        "Dimensions in mm\nDesignation|Mass|Dimensions|||||||Running accuracy||Basic load ratings||||Limiting speeds|\n"
        "|m|DM|di|Da|H|h|Di|da|radial|axial|axial||radial||oil|grease\n"
        "|||K6|h6|||||||dyn. Ca|stat. C0a|dyn. Cr|stat. C0r||\n|≈ kg||||||||||kN|kN|kN|kN|min-1|min-1",
        "Abmessungen in mm\nKurzzeichen|Masse|Abmessungen|||||||Laufgenauigkeit||Tragzahlen||||Grenzdrehzahlen|\n"
        "|m|DM|di|Da|H|h|Di|da|radial|axial|axial||radial||Öl|Fett\n"
        "|||K6|h6|||||||dyn. Ca|stat. C0a|dyn. Cr|stat. C0r||\n|≈ kg||||||||||kN|kN|kN|kN|min-1|min-1",
    ],
    ids=["en", "de"],
)
def test_german_symbols_with_axial_and_radial_ratings(header):
    parts = parts_of(header + SLIM)
    wanted = {"bore_mm": 500, "outside_diameter_mm": 620, "width_mm": 56, "pitch_diameter_mm": 560, "mass_kg": 18.9}
    wanted |= {
        "ca_kn": 570,
        "c0a_kn": 2540,
        "c_kn": 362,
        "c0_kn": 1245,
        "runout_radial_um": 40,
        "speed_grease_rpm": 135,
    }
    assert {name: parts["QX0118/500"].get(name) for name in wanted} == wanted
    assert (len(parts), checks_of(header + SLIM)) == (3, [])


@pytest.mark.parametrize("letters", ["Da|di", "Da|Di", "De|Di", "D|di", "Da|d"])
def test_a_slewing_ring_with_gear_teeth(letters):
    source = f"""
        Designation|Dimensions (mm)|||Fixing holes||||Gear teeth|||Load ratings (kN)||Weight (kg)
        |{letters}|H|La|na|Li|ni|Pitch diameter|m|z|C0a|C0r|
        QSA 14 0414-N|503,3|344|56|455|20|368|24|495|5|99|520|250|32
        QSA 14 0544-N|640,3|474|56|585|28|498|32|630|6|105|680|330|44
    """
    part = parts_of(source)["QSA140414-N"]
    assert [part.get(f"{name}_mm") for name in ("bore", "outside_diameter", "pitch_diameter")] == [344, 503.3, None]
    assert (part["outer_pcd_mm"], part["outer_holes_1a_count"], part["inner_holes_1a_count"]) == (455, 20, 24)
    assert (part["c0a_kn"], part["mass_kg"], checks_of(source)) == (520, 32, [])


@pytest.mark.parametrize(
    "header",
    [
        "호칭번호|주요 치수 (mm)|||기본 정격 하중 (kN)||질량 (kg)\n|내경|외경|폭|동정격|정정격|",
        "형번|내경 d|외경 D|폭 B|기본동정격하중 C (kN)|기본정정격하중 C0 (kN)|중량 kg",
        "Bezeichnung|Innendurchmesser [mm]|Außendurchmesser [mm]|Bauhöhe [mm]|Dynamische Tragzahl [kN]|Statische Tragzahl [kN]|Gewicht [kg]",
    ],
)
def test_german_and_korean_words(header):
    assert parts_of(header + table(sizes(), [])) == PLAIN


def test_axial_and_radial_headings_that_are_exchanged():
    source = "Model|d|D|B|Radial||Axial|\n||||C kN|C0 kN|C kN|C0 kN\nXR 5013|50|80|13|25|47|16.7|20.9\n"
    assert not {"c0_kn", "c0a_kn"} & parts_of(source)["XR5013"].keys()


@pytest.mark.parametrize(
    "note",
    [
        "(2) Load ratings are based on 500 rpm for 3,000 hours.",
        "1) For a life of 90 million revolutions.",
        "Tragzahlen gelten für 90 x 10⁶ Umdrehungen",
        "定格荷重は500 rpm、3000時間の値",
    ],
)
def test_a_rating_on_another_basis_is_not_c(note):
    frames = warehouse_of(table(sizes()) + note + "\n")
    assert set(rows(frames, "parts", "c_kn", "quality")) == {(None, "suspect")}
    assert len(rows(frames, "findings", "message", severity="warning")) == 1


@pytest.mark.parametrize(
    "note", ["Load ratings are for 1 million revolutions.", "* Ratings for 500 hours at 33 1/3 rpm."]
)
def test_a_rating_for_a_million_revolutions_is_c(note):
    assert parts_of(table(sizes()) + note + "\n") == PLAIN


@pytest.mark.parametrize("ratings", ["Load ratings (kN)|\n||||Radial|Axial", "Dynamic ratings (kN)|\n||||C90|Ca90"])
def test_ratings_that_are_not_said_to_be_c_and_c0(ratings):
    cells = of_kind(Observation, f"Part number|d|D|T|{ratings}\nQXR 637|300|400|37|63|80\n")
    assert [(c.attribute, bool(c.doubt)) for c in cells[3:]] == [("load_radial_kn", True), ("load_axial_kn", True)]


GROUPS = [
    (100, 125, 13),
    (100, 140, 16),
    (100, 150, 20),
    (110, 135, 13),
    (110, 145, 16),
    (120, 150, 16),
    (120, 180, 25),
]


def grouped(name, printed):
    lines = [
        [name(n, d), d if n in printed else "", D, B, round(0.00616e-3 * (D * D - d * d) * B * 0.9, 2)]
        for n, (d, D, B) in enumerate(GROUPS)
    ]
    return "Crossed roller bearings\n" + table(lines, ["Model", "d", "D", "B", "Mass kg"])


def test_a_bore_printed_once_holds_for_the_designations_that_begin_with_it():
    source = grouped(lambda n, d: f"XV {d}{n}", {0, 3, 5})
    assert [part.get("bore_mm") for part in parts_of(source).values()] == [d for d, _, _ in GROUPS]


def test_bores_in_the_middle_of_their_groups_are_not_taken_from_above():
    found = [part.get("bore_mm") for part in parts_of(grouped(lambda n, d: f"XV {n + 71}", {0, 4, 6})).values()]
    assert found == [100, None, None, None, 110, None, 120]


@pytest.mark.parametrize("again", ["70 cont.", "70 (Forts.)", "70(続き)"])
def test_a_bore_printed_again_after_a_page_break(again):
    assert parts_of(table(sizes()).replace("|70|", f"|{again}|")) == PLAIN


def test_facing_pages_with_two_tables_each():
    series = sizes("XA"), [[*row[:4], row[4] * 2, row[5] * 2, row[6]] for row in sizes("XB")]
    left = [table([[*row[:4], row[6]] for row in own], [*HEADER[:4], HEADER[6]]) for own in series]
    right = [table([row[4:6] for row in own], HEADER[4:6]) for own in series]
    parts = parts_of("\nNext\n\n".join(left + right))
    assert (parts["XA5013"]["c0_kn"], parts["XB5013"]["c0_kn"]) == (20.8, 41.6)


def test_a_facing_page_with_only_shoulders():
    right = table([[row[1] + 7, row[2] - 7] for row in sizes()], ["Abutment da (mm)", "Abutment Da (mm)"])
    assert parts_of(table(sizes()) + "\nNext\n\n" + right)["XR6013"]["shaft_abutment_mm"] == 67


def test_blocks_side_by_side():
    source = table(
        [[*one, "", *other] for one, other in zip(sizes()[:3], sizes()[3:], strict=True)], [*HEADER, "", *HEADER]
    )
    assert (parts_of(source), checks_of(source)) == (PLAIN, [])


@pytest.mark.parametrize(
    ("groups", "letters", "doubted"),
    [
        ("Dimensions (mm)|||Load rating (kN)||Mass (kg)", "d|D|B|C|C0|m", set()),
        (
            "Dimensions (mm)|||Radial load rating (kN)|Axial load rating (kN)|Mass (kg)",
            "d|D|B|dyn.|stat.|m",
            {"c_kn", "c0a_kn"},
        ),
    ],
)
def test_a_group_heading_that_may_be_a_column_off(groups, letters, doubted):
    content = read_document(f"Model|{groups}\n|{letters}{table(sizes(), [])}".replace("|", "\t").encode(), "a.txt")
    (grid,) = content.blocks
    cells = tuple(
        replace(cell, doubt="a column off?") if cell.row == 0 and cell.column else cell for cell in grid.cells
    )
    records = interpret(
        replace(content, blocks=(Grid(cells, "blanks"),)), "acme/a.txt", "", NO_PROFILE, VOCABULARY
    ).records
    assert {cell.attribute for cell in records if isinstance(cell, Observation) and cell.doubt} == doubted


def test_a_preload_that_is_a_maximum():
    assert parts_of("Model|d|D|B|C0 kN|Max. preload (μm)\nXR 5013|50|80|13|20.9|15\n")["XR5013"]["preload_max_um"] == 15
