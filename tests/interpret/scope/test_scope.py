"""Which product a table is about. Both series have crossed rollers' figures, so only the words can tell them apart."""

import io

import pytest
import xlsxwriter

from catalogs import HEADER, checks_of, of_kind, parts_of, sizes, table
from pdf_maker import PAGE_BREAK, Style, make_pdf, table_from_blanks
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation, SourceTable
from rollbook.model.schema.staging import PrintedSpeed
from rollbook.project.profile import Profile
from rollbook.project.statements import DocumentEntry

XR, MORE_XR = table(sizes("XR")), table(sizes("XR", (110, 120, 130)))
ZL, MORE_ZL = (
    table([[f"ZL {row[1] + 7}", *row[1:]] for row in sizes(bores=bores)]) for bores in ((50, 60, 70), (80, 90, 100))
)
CLEARANCE = "Bore d (mm)||Radial clearance (μm)|\nover|incl.|min|max\n18|50|{}|30\n50|120|{}|40\n"
OUR_CLEARANCE, THEIR_CLEARANCE = CLEARANCE.format(3, 3), CLEARANCE.format(17, 17)


def series_of(source, **options):
    return {name[:2] for name in parts_of(source, **options) if name[:2] in ("XR", "ZL")}


def clearances_of(source):
    return {seen.value for seen in of_kind(Observation, source) if "clearance" in seen.attribute + seen.subject} - {
        30,
        40,
    }


def speeds_of(source):
    return {speed.dmn for speed in of_kind(PrintedSpeed, source)}


def paged(*pages):
    return "".join(f"-- {number} of {len(pages)} --\n\n{page}\n" for number, page in enumerate(pages, 1))


@pytest.mark.parametrize("ours_first", [True, False])
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Crossed roller bearings", "Deep groove ball bearings"),
        ("CROSS-ROLLER RINGS", "Cross Roller Guide"),
        ("Crossed roller slewing rings", "Four-point contact slewing rings"),
        ("Tapered roller bearings – crossed roller bearings", "Tapered roller bearings"),
        ("Crossed roller bearings for ball screws", "Linear guides, crossed roller type"),
        ("Crossed roller rotary table bearings", "Crossed roller tables"),
        ("3.2 Kreuzrollenlager", "3.3 Axial-Schrägkugellager"),
        ("Kreuzrollen-Drehverbindungen", "Kreuzrollenführungen"),
        ("クロスローラーベアリング", "クロスローラーガイド"),
        ("■ クロスローラリング", "■ ローラフォロア"),
        ("谐波减速器用交叉滚子轴承", "圆锥滚子轴承"),
        ("交叉滾柱軸承", "交叉滾柱滑軌"),
        ("크로스롤러 베어링", "깊은 홈 볼베어링"),
        ("크로스 롤러 링", "LM 가이드"),
    ],
)
def test_a_heading_holds_until_the_next(ours, theirs, ours_first):
    chapters = [f"{ours}\n\n{XR}\n", f"{theirs}\n\n{ZL}\n"]
    source = "".join(chapters if ours_first else reversed(chapters))
    assert series_of(source) == {"XR"}
    assert [(found.severity, found.check_name) for found in of_kind(Finding, source)] == [("info", "other_products")]
    assert sorted(account.product for account in of_kind(SourceTable, source)) == ["crossed_roller", "other"]


def test_other_products_give_no_speed_and_no_tolerance():
    source = (
        f"Crossed roller bearings\n\n{XR}\nThe permissible DN value is 60000.\n\nXR series\n{OUR_CLEARANCE}\n"
        "Ball screws\nThe permissible DN value is 70000.\n\n"
        f"Spherical plain bearings\n{THEIR_CLEARANCE}"
    )
    assert (speeds_of(source), clearances_of(source)) == ({60000}, {3})


@pytest.mark.parametrize(
    "passing",
    [
        "They are three times as stiff as angular contact ball bearings.",
        "Comparison with angular contact ball bearings",
        "Ball bearings ........ 24\nBall screws ........ 48",
        "Ball bearings 24\nBall screws 48\nCrossed roller bearings 60\nLinear guides 72",
        "Applications\nIndustrial robots\nBall screws\nThe bearing carries the nut.",
        "Applications\n- Ball screws\n- Rotary tables",
        "Fig. 3 Deep groove ball bearing",
        "Shaft\nMotor\nNut\nCover\nBolt\nBall screw\nHousing\nA\nB\nC\nD",
        "Oil seals\nUse them where coolant splashes.",
        "Bearings for harmonic drives",
        "アンギュラ玉軸受との比較",
        "可替代两套角接触球轴承",
        "Siehe auch Kugelgewindetriebe",
    ],
)
def test_a_product_named_in_passing_ends_no_crossed_roller_chapter(passing):
    source = f"Crossed roller bearings\nThey take every load.\n\n{passing}\n\n{OUR_CLEARANCE}\n{XR}"
    assert (series_of(source), clearances_of(source)) == ({"XR"}, {3})


@pytest.mark.parametrize(
    "passing",
    [
        "For turntables see Crossed Roller Bearings",
        "Crossed roller bearings ⇒ B-120",
        "Where moments are high, a crossed roller bearing is the better choice.",
        "Needle roller bearings\nCrossed roller bearings\nRod ends\nSelection",
        "Fig. 8 Crossed roller bearing",
        "Crossed roller bearings and ball screws",
    ],
)
def test_crossed_rollers_named_in_passing_begin_no_chapter(passing):
    source = f"Ball bearings\n\n{ZL}\n{passing}\n\n{THEIR_CLEARANCE}\n{MORE_ZL}"
    assert (series_of(source), clearances_of(source)) == (set(), set())


def test_a_caption_holds_for_its_table_alone():
    theirs, ours = (
        f"Clearance of ball bearings\n{THEIR_CLEARANCE}",
        f"Clearance of crossed roller bearings\n{OUR_CLEARANCE}",
    )
    among_ours = f"Crossed roller bearings\n\n{XR}\nTable 2 {theirs}\nTable 3 Clearance\n{OUR_CLEARANCE}"
    among_theirs = f"Ball bearings\n\n{ZL}\nTable 2 {ours}\nTable 3 Clearance\n{THEIR_CLEARANCE}"
    assert clearances_of(among_ours) == clearances_of(among_theirs) == {3}


def test_a_subheading_ends_at_the_next_of_its_rank():
    source = (
        f"# Crossed roller bearings\n\n## Ball screws\n\nWe make these too.\n\n## Clearance\n\n{OUR_CLEARANCE}\n{XR}"
    )
    assert (series_of(source), clearances_of(source)) == ({"XR"}, {3})


def test_a_series_brings_its_product_back():
    source = f"Crossed roller bearings\n\n{XR}\nBall bearings\n\n{ZL}\nLarge sizes\n\n{MORE_XR}"
    assert (series_of(source), len(parts_of(source))) == ({"XR"}, 9)


def test_a_running_footer_holds_for_the_page_above_it():
    source = paged(
        f"{XR}\nCrossed roller bearings 1",
        f"{MORE_XR}\n2 Crossed roller bearings",
        f"{ZL}\nRod ends 3",
        f"{MORE_ZL}\n4 Rod ends",
    )
    assert (series_of(source), len(parts_of(source))) == ({"XR"}, 9)


def test_a_header_that_runs_through_all_chapters_names_none():
    top = "Needle Roller Bearings\n\n"
    source = paged(
        top + ZL,
        f"{top}Crossed roller bearings\n\n{XR}",
        top + OUR_CLEARANCE,
        top + MORE_XR,
        f"{top}Cam followers\n\n{MORE_ZL}",
    )
    assert (series_of(source), "XR13013" in parts_of(source), clearances_of(source)) == ({"XR"}, True, {3})


def test_a_chapter_of_other_bearings_in_a_crossed_roller_catalog_goes_on_over_the_page():
    top = "Crossed Roller Bearings\n\n"
    source = paged(top + XR, f"{top}Angular contact ball bearings\n\n{ZL}", top + MORE_ZL, top + MORE_XR)
    assert (series_of(source), len(parts_of(source))) == ({"XR"}, 9)


def test_thumb_tabs_of_all_chapters_name_none():
    tabs = "Ball screws\nCrossed roller bearings\nRod ends\n"
    pages = [
        ("Ball screws", ZL),
        ("Ball screws", MORE_ZL),
        ("Crossed roller bearings", XR),
        ("Crossed roller bearings", MORE_XR),
        ("Rod ends", ZL),
    ]
    source = paged(*(f"{name}\n\n{rows}\n{tabs}" for name, rows in pages))
    assert (series_of(source), len(parts_of(source))) == ({"XR"}, 9)


def test_the_running_header_of_a_pdf_names_the_product():
    def pdf(header):
        first, second = (table_from_blanks([line.split("|") for line in rows.splitlines()]) for rows in (ZL, MORE_ZL))
        return make_pdf("Small sizes", first, PAGE_BREAK, "Large sizes", second, style=Style(running_header=header))

    assert series_of(pdf("Cam followers"), document_id="acme/a.pdf") == set()
    assert series_of(pdf("Crossed roller bearings"), document_id="acme/a.pdf") == {"ZL"}


def test_band_rows_cut_one_table_into_products():
    body = ZL.split("\n", 1)[1], XR.split("\n", 1)[1]
    source = f"{'|'.join(HEADER)}\nBall bearings||||||\n{body[0]}Crossed roller bearings||||||\n{body[1]}"
    assert parts_of(source) == parts_of(XR)


def test_a_list_gives_the_product_of_each_row():
    rows = [[*row, "Crossed roller bearing"] for row in sizes("XR")]
    rows[2:2] = [[*row, "Ball bearing"] for row in sizes("ZL", (55, 65))]
    assert parts_of(table(rows, [*HEADER, "Remark"])) == parts_of(XR)


def test_a_column_of_applications_gives_none():
    rows = [[*row, "Ball screws"] for row in sizes("XR")]
    assert parts_of(table(rows, [*HEADER, "Remark"])) == parts_of(XR)


def test_each_sheet_of_a_workbook_stands_alone():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in (("Ball bearings", ZL), ("Sheet2", XR)):
            sheet = book.add_worksheet(name)
            for number, line in enumerate(rows.splitlines()):
                sheet.write_row(number, 0, line.split("|"))
    assert series_of(data.getvalue(), document_id="acme/a.xlsx") == {"XR"}


def test_parts_that_look_like_crossed_rollers_under_another_name_are_reported():
    source = f"Crossed roller bearings\n\n{XR}\nThin ball bearings\n\n{table(sizes('ZL'))}"
    assert (series_of(source), sorted(checks_of(source))) == ({"XR"}, ["other_products", "product_unsure"])


def test_a_table_that_names_nothing_is_read():
    assert [account.product for account in of_kind(SourceTable, XR)] == ["unknown"]
    assert (series_of(XR), checks_of(XR)) == ({"XR"}, [])


BALLS = [
    [f"QD {n}", d, D, B, c, c0, kg]
    for n, d, D, B, c, c0, kg in (
        (1, 30, 62, 16, 20, 11, 0.2),
        (2, 40, 80, 18, 30, 18, 0.37),
        (3, 50, 90, 20, 36, 23, 0.46),
    )
]
ROLLERS = [[f"QR 2{d // 5:02}", d, D, B, c * 2, c0 * 3.4, kg] for _, d, D, B, c, c0, kg in BALLS]
BUSHES = [[f"QB {d}{d}", d, d + 4, d, d * 2, d * 6, d * d / 25000] for d in (20, 30, 40)]


@pytest.mark.parametrize("rows", [BALLS, ROLLERS, BUSHES])
def test_figures_of_another_kind_of_bearing_give_no_part_and_one_warning(rows):
    source = f"{table(rows)}\n{THEIR_CLEARANCE}\nThe permissible DN value is 400000."
    assert (of_kind(Observation, source), checks_of(source)) == ([], ["product_unsure"])


def test_a_chapter_whose_name_is_unknown_is_told_by_its_figures():
    source = f"Crossed roller bearings\n\n{XR}\nRoulements à rouleaux\n\n{table(ROLLERS)}"
    assert (parts_of(source), checks_of(source)) == (parts_of(XR), ["product_unsure"])


def stating(*entries):
    return Profile(document=tuple(DocumentEntry(match="*.txt", reason="Seen on paper", **entry) for entry in entries))


def test_catalog_toml_outranks_headings_and_figures():
    ours = stating({"product": "crossed_roller"})
    assert series_of(f"Ball bearings\n\n{ZL}", profile=ours) == {"ZL"}
    assert len(parts_of(table(BALLS), profile=ours)) == 3
    only_the_second = stating({"product": "other"}, {"product": "crossed_roller", "lines": "9-"})
    assert series_of(f"{XR}\n{ZL}", profile=only_the_second) == {"ZL"}


def test_a_sentence_may_stand_in_place_of_a_heading():
    ours = "The table below gives the sizes of the crossed roller bearings that we keep in stock."
    theirs = "Cylindrical roller bearings are made in these sizes."
    assert series_of(f"Ball screws\n\n{ZL}\n{ours}\n\n{XR}") == {"XR"}
    assert parts_of(f"Crossed roller bearings\n\n{XR}\n{theirs}\n\n{table(ROLLERS)}") == parts_of(XR)


def test_a_speed_that_is_another_products_is_not_taken_from_a_sentence_or_a_row():
    sentence = "The DN value of ball bearings is 500000."
    rows = "Kind|dmn with grease\nCrossed roller bearings|60000\nAngular contact ball bearings|500000\n"
    source = f"Crossed roller bearings\n\n{sentence}\n\n{rows}\n{XR}"
    assert (speeds_of(source), series_of(source)) == ({60000}, {"XR"})


def test_a_comparison_gives_no_part():
    rows = "|Crossed roller bearing|Ball bearing\nModel|XR 5013|ZL 6910\nd|50|50\nD|80|72\nB|13|12\nC (kN)|16.9|14.5\nC0 (kN)|20.8|11.7\n"
    assert parts_of(f"Crossed roller bearings\n\n{rows}\n{XR}") == parts_of(XR)


def test_left_pages_may_carry_the_title_and_right_pages_the_chapter():
    pages = [
        f"{top}\n\n{rows}"
        for top, rows in zip(
            ["Crossed roller bearings", "Linear Motion"] * 2, (XR, MORE_XR, OUR_CLEARANCE, ZL), strict=True
        )
    ]
    assert series_of(paged(*pages)) == {"XR", "ZL"}


@pytest.mark.parametrize(
    "names",
    [
        "Needle bearings ..... 4\nWe stock these.\nBall screws\nRod ends\nCam followers",
        "Игольчатые подшипники\nПодшипники скольжения\nЛинейные направляющие\nШарикоподшипники",
    ],
)
def test_a_general_catalog_that_names_no_crossed_rollers_gives_no_part(names):
    source = f"{XR}\n{names}\n"
    assert (parts_of(source), checks_of(source)) == ({}, ["other_products"])
    assert series_of(source, document_id="acme/crossed-roller-bearings.txt") == {"XR"}


def test_among_tables_of_other_bearings_one_that_passes_by_chance_is_not_read():
    source = f"{table(BALLS)}\n{table(ROLLERS)}\n{ZL}"
    assert (parts_of(source), checks_of(source)) == ({}, ["product_unsure"])


def test_russian_headings_name_products():
    source = f"Подшипники с перекрёстными роликами\n\n{XR}\nРадиально-упорные шарикоподшипники\n\n{ZL}"
    assert (series_of(source), checks_of(source)) == ({"XR"}, ["other_products"])
