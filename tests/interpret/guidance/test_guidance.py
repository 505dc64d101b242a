"""Speed figures, design tables, traits, editions and the tables that hold no data."""

import pytest

from catalogs import checks_of, of_kind, rows, sizes, table, warehouse_of
from rollbook.interpret.vocabulary import load_vocabulary
from rollbook.model.errors import RollbookError
from rollbook.model.schema.sources import SourceTable
from rollbook.project.profile import Profile, load_profile

PART = table(sizes(bores=(50,))) + "\n"


def speeds(text, **options):
    return rows(warehouse_of(text, **options), "speed_limits", "lubricant", "sealing", "clearance", "dmn", "basis")


@pytest.mark.parametrize(
    "sentence",
    [
        "容許 DN 值為 60000 mm·rpm，若滾柱 PCD 約為 65 mm，則轉速為 60000/65，約為 923 rpm。",
        "許容dmn値は6万です。",
        "The permissible dmn value is 60,000.",
        "For example, 300 rpm give a dmn value of 30,000. The limit is n x dm = 60 000 (grease), 120 000 (oil).",
        "dm·n ≤ 6×10⁴",
        "許容dmn値：グリース潤滑 80,000（予圧品は 60,000）",
    ],
)
def test_a_speed_figure_in_running_text(sentence):
    limit = rows(warehouse_of(PART + sentence + "\n"), "part_limits", "max_speed_rpm", "speed_basis")
    assert limit == [(pytest.approx(923.08, abs=0.01), "catalog")]


@pytest.mark.parametrize(
    "sentence",
    [
        "Keep dmn below 75 000 with grease and 150 000 with oil.",
        "dmn (oil/grease) = 150,000/75,000",
        "For grease and oil the dmn limits are 75,000 and 150,000 respectively.",
        "Permissible dmn: 150,000 with oil; half of this with grease.",
    ],
)
def test_a_sentence_may_give_a_figure_for_each_lubricant(sentence):
    found = speeds(f"{PART}{sentence}\n")
    assert {(lubricant, dmn) for lubricant, _, _, dmn, _ in found} == {("grease", 75000), ("oil", 150000)}


def test_a_condition_holds_until_another_of_its_kind_is_named():
    found = speeds(
        PART + "dmn with positive clearance 80,000 (grease), 160,000 (oil); preloaded 40,000 (grease), 90,000 (oil)\n"
    )
    assert {row[2:4] for row in found if row[0] == "oil"} == {("positive", 160000), ("preload", 90000)}


def test_a_speed_that_no_document_states_is_assumed():
    assert {row[3:] for row in speeds(PART)} == {(40000, "assumed")}
    assert {row[3:] for row in speeds(PART, profile=Profile(assumed_dmn=30000))} == {(30000, "assumed")}


def test_a_speed_table_goes_by_the_build_of_the_part_even_where_its_labels_slipped():
    text = """XR: full complement type
Model|d|D|B|C0 kN
Sealed||||
XR 5013 UU|50|80|13|20.9

dmn values
Guidance|Seal|Oil|Oil
|Open|75 000|150 000
Cage or separator|Sealed|60 000|—
|Open|50 000|75 000
Full complement|Sealed|40 000|—
"""
    assert speeds(text) == [("grease", "sealed", "any", 40000, "catalog")]


def test_a_speed_in_the_parts_own_row_outranks_the_assumption():
    frames = warehouse_of("Model|d|D|B|C0 kN|Limiting speed (rpm)\nXR 5013|50|80|13|20.9|400\n")
    assert rows(frames, "part_limits", "max_speed_rpm", "speed_basis") == [(400, "catalog")]


def test_limits_of_a_part_with_axial_ratings_only():
    frames = warehouse_of("Model|d|D|B|Dpw|Ca kN|C0a kN\nXS 414|344|484|56|410|229|520\n")
    limits = rows(frames, "part_limits", "m0_knm", "fa0_kn", "rating_basis", "pitch_basis")
    assert limits == [(pytest.approx(0.44 * 520 * 0.205), 520, "axial", "printed")]


def test_traits_are_null_where_the_catalog_is_silent():
    traits = ("split_ring", "roller_guidance", "sealing", "has_mounting_holes")
    assert rows(warehouse_of(PART), "parts", *traits) == [(None, None, None, None)]
    told = "XR series (split outer ring, with separators)\n" + PART
    assert rows(warehouse_of(told), "parts", *traits) == [("outer", "separator", None, None)]


def test_design_tables():
    frames = warehouse_of("""
        Recommended fits
        Clearance|Load||Shaft|Housing
        C1|Inner ring rotates|Normal|js5 or j5|H6
        ||Shock|k5|

        Bolts
        Outside diameter D|Number of bolts|Size|Bolt|Tightening torque N·m
        up to 100|8 or more|M3-M5|M3|2
        100-200|12 or more|M4-M8|M4|4

        Static safety factor
        Condition|fs
        Normal|1~2
        Shock|≥ 2
    """)
    assert set(rows(frames, "recommended_fits", "clearance", "rotating_ring", "load", "shaft_fit", "housing_fit")) == {
        ("C1", "inner", "normal", "js5 j5", "H6"),
        ("C1", "inner", "shock", "k5", "H6"),
    }
    assert set(rows(frames, "bolt_counts", "over_mm", "up_to_mm", "min_count")) == {(None, 100, 8), (100, 200, 12)}
    assert set(rows(frames, "bolt_torques", "thread", "torque_nm")) == {("M3", 2), ("M4", 4)}
    assert set(rows(frames, "design_factors", "factor", "minimum", "maximum")) == {
        ("safety", 1, 2),
        ("safety", 2, None),
    }


@pytest.mark.parametrize(
    ("text", "kind", "status"),
    [
        ("Features ....|1\nXR series ....|12\n", "contents", "ignored"),
        ("Company|\nBore: ____ mm|Width: ____ mm\n", "form", "ignored"),
        ("Code|Meaning\nUU|Sealed\nC1|Clearance C1\n", "legend", "ignored"),
        ("Year|Turnover\n2020|14\n2021|15\n", "unknown", "unread"),
    ],
)
def test_every_other_table_is_accounted_for(text, kind, status):
    assert [(t.kind, t.status) for t in of_kind(SourceTable, text)] == [(kind, status)]
    assert checks_of(text) == (["unread_table"] if status == "unread" else [])


def test_a_user_adds_words_without_touching_the_package(make_project, cli):
    root = make_project({"acme/a.txt": "Model\tAlesaggio\tD\tB\tC0 kN\nXR 5013\t50\t80\t13\t20.9\n"})
    assert "not understood" in cli(root, "tables", "raw/acme/a.txt").output
    make_project({"vocabulary.toml": '[words]\nbore = ["Alesaggio"]\n'})
    shown = cli(root, "tables", "raw/acme/a.txt").output
    assert "bore_mm" in shown and "not understood" not in shown


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("vocabulary.toml", '[words]\nboar = ["x"]', "no term `boar`"),
        ("vocabulary.toml", '[words]\nbore = "x"', "must be a list"),
        ("catalog.toml", "[[series]\n", "line 1"),
        ("catalog.toml", '[[series]]\nmatch = ["XR"]', "series, entry 1, reason"),
        ("catalog.toml", '[[series]]\nmatch = ["XR"]\nreason = "r"\ngrade = ["P5"]', "grade: no such key"),
        ("catalog.toml", '[[table]]\nreason = "r"', "say which table"),
        ("catalog.toml", "format_version = 2", "Upgrade rollbook"),
    ],
)
def test_a_broken_settings_file_is_named_with_the_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(RollbookError) as error:
        (load_profile if name == "catalog.toml" else load_vocabulary)(tmp_path)
    assert name in str(error.value) and cause in str(error.value)
