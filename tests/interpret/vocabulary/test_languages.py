"""A language is one word list."""

import pickle
import tomllib
from pathlib import Path

import pytest

from catalogs import VOCABULARY, checks_of, of_kind, parts_of, sizes, table, warehouse_of
from rollbook.interpret import vocabulary
from rollbook.interpret.vocabulary import load_vocabulary
from rollbook.model.schema.sources import Document
from rollbook.model.schema.staging import PrintedSpeed

LISTS = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in Path(vocabulary.__file__).parent.glob("*.toml")}
CATALOGS = {
    "de": """Kreuzrollenlager, Baureihe XR

Kurzzeichen|Abmessungen (mm)|||Tragzahlen (kN)||Gewicht (kg)
|Bohrung|AUSSENDURCHMESSER|Breite|dynamisch|statisch|
{rows}
Tabelle 2: Rundlauf des Innenrings, Baureihe XR (μm)
Bohrungsdurchmesser (mm)||Genauigkeitsklasse|
über|bis|P5|P4
30|80|5|4
80|120|6|5

Der Drehzahlkennwert beträgt bei Fettschmierung 60 000 und bei Ölschmierung 120 000.
""",
    "ko": """크로스 롤러 베어링 XR 시리즈

호칭번호|주요 치수 (mm)|||기본정격하중 (kN)||질량 (kg)
|내경|외경|폭|동정격|정정격|
{rows}
표 2 XR형 내륜의 레이디얼 흔들림 (μm)
내경 (mm)||등급|
초과|이하|P5|P4
30|80|5|4
80|120|6|5

허용 dn값은 그리스 윤활에서 60,000, 오일 윤활에서 120,000입니다.
""",
}


@pytest.mark.parametrize("language", sorted(LISTS.keys() - {"symbols"}))
@pytest.mark.parametrize("section", ["words", "products"])
def test_each_language_has_every_term(language, section):
    # What a use follows or precedes depends on the language, and only some words need shielding.
    optional = {"used_for", "used_in", "filler"} if section == "products" else set()
    assert {term for words in LISTS.values() for term in words.get(section, {})} - optional <= LISTS[language][
        section
    ].keys()


@pytest.mark.parametrize("language", CATALOGS)
def test_a_catalog_needs_no_configuration(language):
    rows = table(sizes()).split("\n", 1)[1]
    source = CATALOGS[language].format(rows=rows.replace(".", ",") if language == "de" else rows)
    assert parts_of(table(sizes())).items() <= parts_of(source).items() and checks_of(source) == []
    assert of_kind(Document, source)[0].language == language
    assert {(speed.lubricant, speed.dmn) for speed in of_kind(PrintedSpeed, source)} == {
        ("grease", 60000),
        ("oil", 120000),
    }
    limits = (
        warehouse_of(source)["part_tolerances"].filter(part_id="ACME:XR10013").select("quantity", "grade", "upper_um")
    )
    assert sorted(limits.rows()) == [("inner_radial_runout", "P4", 5), ("inner_radial_runout", "P5", 6)]


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("Außenringbreite", {"outer", "width"}),
        ("Radiallagerluft", {"radial", "clearance"}),
        ("dynamischer Tragzahlen", {"dynamic", "rating"}),
        ("Hoehe", {"width"}),
        ("Maße", {"dimensions"}),
        ("Masse", {"mass"}),
        ("Zentrierbohrung", set()),
        ("내륜폭", {"inner", "width"}),
        ("정 격 하 중", {"rating"}),
        ("고정 방법", set()),
    ],
)
def test_compounds_endings_and_spacing(text, terms):
    assert VOCABULARY.phrase(text).terms - {"filler"} == terms


def test_an_umlaut_cuts_no_symbol_off_a_word():
    assert VOCABULARY.phrase("Dämpfung").symbols == frozenset()


def test_a_user_names_a_product(tmp_path):
    (tmp_path / "vocabulary.toml").write_text('[products]\nother_bearing = ["roulement à billes"]\n', "utf-8")
    words = pickle.loads(pickle.dumps(load_vocabulary(tmp_path)))
    assert [found.terms for found in words.products.scan("Roulement à billes")] == [{"other_bearing"}]
