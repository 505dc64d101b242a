"""Lines of purchasing lists, as ERP systems and people write them."""

import csv
import random
from pathlib import Path

import pytest

from rollbook.query.connection import connect, fetch
from rollbook.query.design.index import PartIndex
from rollbook.query.purchasing.matching import Matcher

LIST = Path(__file__).parents[2] / "expected" / "purchase-list.csv"

MATCHED = {
    "Kreuzrollenlager CRBA 08016 WW C8 P5, 4 Stk., Fa. HIWIN": "CRBA 08016 WW C8 P5",
    "KREUZROLLENLAGER-CRBA08016-WW 80X120X16": "CRBA 08016 WW",
    "Lager CRBE 08022 A für Achse 3": "CRBE 08022 A",
    "4xBNB20030UU": "BNB 20030 UU",
    "BRG,CROSS ROLLER,CRBH30025AUUC1P5,IKO": "CRBH 30025 A UU C1 P5",
    "BEARING CROSS ROLLER ID200 OD280 W30 BNB20030": "BNB 20030",
    "100234 MAT-778 BNB 200 30 UU CC0 P5 qty 12": "BNB 20030 UU CC0 P5",
    "BNB20030, UU, CC0, P5": "BNB 20030 UU CC0 P5",
    "BNB20030 (UUCC0P5)": "BNB 20030 UU CC0 P5",
    "BNB20030 w/ certificate": "BNB 20030",
    "BNB20030 a spare for line 2": "BNB 20030",
    "BNB20030 or equivalent": "BNB 20030",
    "CRBA08016 (was RB8016)": "CRBA 08016",
    "HIWIN_CRBC10020_WW_4pcs": "CRBC 10020 WW",
    "IKOCRBC10020": "CRBC 10020",
    "CRBC 10020 C1 UU": "CRBC 10020 UU C1",
    "CRBC8016": "CRBC 8016",
    "CRBC8016 WW": "CRBC 08016 WW",
    "CRBFV8022AT1": "CRBFV 8022 A T1",
    "CRB 10020 C1 /4OH": "CRB 10020 C1 /4OH",
    "BNU 124 x 4pcs": "BNU 124",
    "BNU124X 4pcs": "BNU 124 X",
    "BNU 85 4 pcs": "BNU 85",
    "BNU124 X轴": "BNU 124",
    "BNU124X轴承": "BNU 124 X",
    "交叉滚子轴承|BNB20030|精度P5|游隙CC0|2套": "BNB 20030 CC0 P5",
    "P5级交叉滚柱轴承BNE15025UU×6": "BNE 15025 UU P5",
    "轴承\\SRB10020UU\\100*150*20": "SRB10020 UU",
    "交叉滾柱軸承 CRBA 150 25 WW（上銀）": "CRBA 15025 WW",
    "ｸﾛｽﾛｰﾗﾍﾞｱﾘﾝｸﾞ CRBS508AUU 相当品": "CRBS 508 A UU",
    "ＣＲＢＳー５０８ーＡーＵＵ　２ケ": "CRBS 508 A UU",
    "関節用 CRBT305A2個": "CRBT 305 A",
    "크로스 롤러 베어링 CRBB 10020 WW C8 5개": "CRBB 10020 WW C8",
    "베어링(CRBHV5013A)/EA": "CRBHV5013A",
    "Подшипник с перекрёстными роликами CRBA 08016 WW — 2 шт.": "CRBA 08016 WW",
    "Подшипник СRВА08016 WW С8 Р5 (80х120х16)": "CRBA 08016 WW C8 P5",
    "BNB20030 В наличии": "BNB 20030",
    "CRB10020 for ZYX robot": "CRB 10020",
    "Подш. BNB20030 в сборе": "BNB 20030",
    "CRBA\u200b08016\u00a0WW": "CRBA 08016 WW",
}
UNMATCHED = {
    "BNU 124 X 4": ("ambiguous", "LYBN:BNU124X"),
    "BNB8016 oder RB9016": ("ambiguous", "LYBN:BNB8016"),
    "CRBC10020 HIWIN/IKO": ("ambiguous", "HIWIN:CRBC10020"),
    "BNB20030 P5 / BNB20030 P4": ("ambiguous", "LYBN:BNB20030"),
    "BNB/BNE 8016": ("suggested", "LYBN:BNE8016"),
    "BNB8016/9016": ("suggested", "LYBN:BNB8016"),
    "CRBE08022": ("suggested", "HIWIN:CRBE08022A"),
    "CRBA080160": ("suggested", "HIWIN:CRBA08016"),
    "CRAB08016": ("suggested", "HIWIN:CRBA08016"),
    "CRBH 5013 A UU": ("suggested", "IKO:CRBHV5013AUU"),
    "CRB 80070 UU": ("suggested", "IKO:CRB80070"),
    "CRBA08016 ZZ": ("suggested", "HIWIN:CRBA08016"),
    "CRB10020 sealed": ("suggested", "IKO:CRB10020"),
    "BNU124 (G)": ("suggested", "LYBN:BNU124"),
    "BNB20030 P5 (P4)": ("suggested", "LYBN:BNB20030"),
    "IKO CRBA08016": ("suggested", "HIWIN:CRBA08016"),
    "Подшипник ZYX CRB10020": ("suggested", "IKO:CRB10020"),
    "CRBA08016 90x130x16": ("suggested", "HIWIN:CRBA08016"),
    "CSG-14-50-2UH": ("suggested", "LYBN:CSG14"),
    "Seal kit for bearing BNB20030": ("suggested", "LYBN:BNB20030"),
    "BNB20030用 スペーサ": ("suggested", "LYBN:BNB20030"),
    "BNB20030轴承座": ("suggested", "LYBN:BNB20030"),
    "BNB 8016 / 9016": ("suggested", "LYBN:BNB8016"),
    "CRBE 08022 A or B": ("suggested", "HIWIN:CRBE08022A"),
    "CRB10020 without UU": ("suggested", "IKO:CRB10020UU"),
    "XSU 080168": ("suggested", "LYBN:BSU168"),
    "RU124": ("suggested", "UNNAMED:SRU124"),
    "Ø130 × Ø205 × 25,4 mm": ("size", "LYBN:BSU168"),
    "d=130 D=205": ("size", "LYBN:BSU168"),
    "130mm ID x 205mm OD": ("size", "LYBN:BSU168"),
    "내경130 외경205": ("size", "LYBN:BSU168"),
    "Подшипник 205х130х25": ("size", "LYBN:BSU168"),
    "Innendurchmesser 130, Außendurchmesser 205": ("size", "LYBN:BSU168"),
}


@pytest.fixture(scope="module")
def index(published):
    with connect(published) as connection:
        yield PartIndex(connection)


@pytest.fixture(scope="module")
def match(index):
    return Matcher(index).match


def test_every_line_of_the_purchasing_list(match):
    for line in csv.DictReader(LIST.read_text(encoding="utf-8").splitlines()):
        found = match(line["text"])
        assert found.part_id == (line["part_id"] or None), line
        assert set(line["codes"].split()) <= set((found.order_code or "").split()), line
        assert not line["candidate"] or line["candidate"] in found.candidates, line


@pytest.mark.parametrize(("text", "order_code"), MATCHED.items())
def test_a_designation_is_found_among_words_quantities_and_sizes(match, text, order_code):
    found = match(text)
    assert (found.status, found.order_code, found.note) == ("matched", order_code, None)


@pytest.mark.parametrize(("text", "expected"), UNMATCHED.items())
def test_a_line_that_leaves_any_doubt_gets_candidates_only(match, text, expected):
    found = match(text)
    assert (found.status, found.part_id, found.order_code) == (expected[0], None, None)
    assert expected[1] in (found.candidates if found.status == "ambiguous" else found.candidates[:1])


@pytest.mark.parametrize(
    "text", ["", "2024-01-05", "DIN 912 M8x25", "NU 208 ECP", "ABC 6008-2Z", "PO 8016", "=1+1", "ID", "CRB " * 999]
)
def test_other_articles_are_unknown(match, text):
    assert (match(text).status, match(text).candidates) == ("unknown", ())


def test_an_unknown_makers_designation_leads_to_all_parts_of_its_size(match):
    assert {"UNNAMED:SRAU5008", "LYBN:BNA508"} <= set(match("RA5008 UU").candidates)


def test_every_published_order_code_matches_its_own_part_however_it_is_typed(index, match):
    chance = random.Random(24)
    frames = ("{}", "bearing {}, 2 pcs", "轴承{}（备件）", "3x {}", "Подшипник {} 4 шт", "{} 크로스롤러")
    wide = str.maketrans({code: code + 0xFEE0 for code in range(33, 127)})
    for sealed, clearance, grade in [(None, None, None), (True, "preload", "P4"), (False, "positive", "P5")]:
        query = """
            SELECT part_id, order_code FROM part_orders(sealed := $1, clearance := $2, grade := $3) JOIN parts USING (part_id)
            WHERE len(not_listed) = 0 AND ($1 IS NULL OR sealing IN ('either', if($1, 'sealed', 'open'))) ORDER BY 1"""
        rows = fetch(index.connection, query, sealed, clearance, grade)
        assert len(rows) > 200
        for row in rows:
            code = chance.choice(["", " ", "-", "_", "/", "  "]).join(row["order_code"].split())
            code = chance.choice([str.upper, str.lower, lambda text: text.translate(wide)])(code)
            found = match(chance.choice(frames).format(code))
            assert found.status in ("matched", "ambiguous"), found
            assert row["part_id"] in found.candidates, found


def test_a_slip_of_one_key_is_never_matched_to_the_part_that_was_meant(index, match):
    chance, names = random.Random(24), {part_id.partition(":")[2] for part_id in index.series}
    for name in chance.sample(sorted(names), 300):
        place = chance.choice([n for n, char in enumerate(name) if char.isdigit()])
        slipped = name[:place] + chance.choice("123456789OI".replace(name[place], "")) + name[place + 1 :]
        assert slipped in names or match(slipped).status != "matched", slipped
