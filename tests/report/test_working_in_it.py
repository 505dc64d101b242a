"""What an analyst does in the report: filter, compare, look for a replacement, send a link and print."""

import re

import pypdfium2
import pytest

from rollbook.project.folder import Project
from rollbook.query.connection import connect
from rollbook.query.datasheet import UnknownPart, find_parts
from rollbook.query.design.index import PartIndex
from rollbook.query.purchasing.replacements import equivalents_of
from rollbook.report import replacements, write_report

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.fixture
def index(published):
    with connect(published) as connection:
        yield PartIndex(connection)


def listed(page):
    return page.locator("#parts-table tbody a")


def ids(query, condition):
    return [row["part_id"] for row in query(f"FROM parts JOIN part_limits USING (part_id) WHERE {condition}")]


def show(page, address):
    page.evaluate("address => { location.hash = address }", address)
    return page.get_by_role("dialog")


def printed(page):
    """The text of the PDF, as far as it lies on the paper."""
    document = pypdfium2.PdfDocument(page.pdf(format="A4"))
    return " ".join(" ".join(sheet.get_textpage().get_text_bounded().split()) for sheet in document)


def test_filters_give_what_the_warehouse_gives_and_count_what_they_cannot_judge(page, query):
    for box, figure in {"bore_mm-from": "80", "bore_mm-to": "90", "c0_kn-from": "43.4"}.items():
        page.fill(f"#{box}", figure)
    page.select_option("#sealing-filter", "sealed")
    page.select_option("#split_ring-filter", "none")
    page.select_option("#has_mounting_holes-filter", "false")
    tests = ["bore_mm BETWEEN 80 AND 90", "c0_kn >= 43.4", "sealing <> 'open'", "split_ring = 'none'"]
    met = " AND ".join([*tests, "NOT has_mounting_holes"])
    assert 3 < len(ids(query, met)) < 25
    expect(listed(page)).to_have_text(sorted(ids(query, met)))
    page.select_option("#roller_guidance-filter", "cage")
    unknown = len(ids(query, f"({met} AND roller_guidance = 'cage') IS NULL"))
    expect(page.locator("#unknown-count")).to_contain_text(f"{unknown} more parts")
    page.click("#clear-filters")
    expect(page.locator("#parts-count")).to_have_text("1–25 of 749")


def test_the_tile_of_assumed_speeds_lists_those_parts_whatever_was_filtered(page, query):
    page.fill("#search", "crba")
    page.get_by_role("link", name="Assumed speeds").click()
    assumed = ids(query, "speed_basis = 'assumed'")
    expect(page.locator("#parts-count")).to_have_text(f"1–25 of {len(assumed)}")
    expect(page.locator("#search")).to_be_in_viewport()


def test_a_comparison_marks_what_differs_and_not_what_is_unknown(page):
    for name in ("CRBA08016", "BNB8016"):
        page.fill("#search", name)
        page.get_by_role("checkbox").check()
    page.click("#compare")

    def row(title):
        return page.locator("#comparison tr", has=page.get_by_role("rowheader", name=title, exact=True))

    expect(row("Static rating C0").locator("td")).to_have_text(["44.8 kN", "42.1 kN (-6 %)"])
    expect(row("Mass").locator("td")).to_have_text(["–", "0.7 kg"])
    assert [row(title).locator(".differs").count() for title in ("Static rating C0", "Bore d", "Mass")] == [1, 0, 0]


def test_a_link_opens_what_its_sender_saw(page, visit, published):
    page.select_option("#language", "zh-TW")
    page.fill("#bore_mm-to", "100")
    page.select_option("#maker-filter", "IKO")
    for _ in range(2):
        page.click("th[data-key=c_kn] button")
    page.click("#next-page")
    page.get_by_role("checkbox").nth(3).check()
    listed(page).first.click()
    expect(page.get_by_role("dialog")).to_be_visible()
    other = visit(Project(published).report, "#" + page.url.partition("#")[2], locale="de-DE")
    expect(other.get_by_role("dialog")).to_be_visible()
    assert other.locator("body").inner_text() == page.locator("body").inner_text()
    other.keyboard.press("Escape")
    expect(other.locator("#bore_mm-to")).to_have_value("100")
    expect(other.locator("#parts-count")).to_contain_text("第 26–50 項")
    expect(other.locator("#parts-table")).to_be_in_viewport()
    expect(other.get_by_role("checkbox").nth(3)).to_be_checked()


def test_a_damaged_link_still_opens(visit, published, markup):
    address = f"#lang=constructor&sort=x&page=99&c_kn=a..b&maker={markup}&compare=%ff&compare=CRBA40035"
    page = visit(Project(published).report, address)
    expect(page.get_by_role("dialog")).to_contain_text("523.9 kN")
    expect(page.locator("#parts-count")).to_have_text("No part matches.")


def test_the_address_takes_a_name_as_the_commands_do(page, index):
    names = ["CRBA40035", "hiwin ｃｒｂａ-400 35", "СRВА 40035", "CRBC10020", "CRBA 8016", "80x165x22"]
    names += ["CRBA40035WWC8P5", "IKO CRBC 10020 UU C1 P6", "BNU 445 UU CC0 P5 X", "CRBA4003", "CRBA40035A"]
    for name in names:
        try:
            meant = sorted(named.part.part_id for named in find_parts(index, name))
        except UnknownPart:
            meant = []
        sheet = show(page, f"part={name}")
        expect(page.locator("#sheet-title")).to_have_text(re.compile(f"^{meant[0]} " if len(meant) == 1 else name))
        if not meant:
            expect(sheet).to_contain_text("No part of this publication")
        elif len(meant) > 1:
            expect(sheet.locator("li a")).to_have_text(meant)
        show(page, "")
        expect(sheet).to_be_hidden()


def test_tolerances_have_their_source_and_their_footnote(page, query):
    joined = "part_tolerances p JOIN tolerances USING (tolerance_id) JOIN observations o"
    wanted = "observation_id = upper_observation_id AND footnote IS NOT NULL AND p.quantity = 'bore'"
    row = query(f"SELECT part_id, footnote, document_id, line FROM {joined} ON {wanted} ORDER BY ALL LIMIT 1")[0]
    sheet = show(page, f"part={row['part_id']}")
    bore = sheet.locator("tr", has_text="Bore tolerance")
    expect(bore).to_contain_text(f"raw/{row['document_id']} line {row['line']}")
    mark = sheet.locator(".footnote", has_text=row["footnote"]).locator("sup").inner_text()
    assert mark in bore.locator("sup").all_inner_texts()


def test_replacements_are_those_of_the_command_and_none_is_lost(page, index):
    rows = equivalents_of(index, "LYBN:BNB8016")
    sheet = show(page, "part=LYBN:BNB8016")
    expect(sheet.locator(".replacement").first).to_contain_text(rows[0]["order_code"])
    verdicts = {row["other_part_id"]: row["verdict"] for row in rows}
    judged = dict(
        re.findall(
            r"^(\S+)\n(\w+)", "\n".join(sheet.locator(".replacement > :first-child").all_inner_texts()), re.MULTILINE
        )
    )
    others = sheet.locator("#same-size + div td:first-child a").all_inner_texts()
    assert len(judged) > 1 and judged | dict.fromkeys(others, "differs") == verdicts
    sheet.locator(".replacement").first.get_by_role("link", name="Compare").click()
    expect(page.locator("#comparison thead")).to_contain_text(rows[0]["verdict"])


def test_with_too_many_pairs_the_same_sizes_are_listed_unjudged(
    visit, published, tables_of, index, monkeypatch, tmp_path
):
    monkeypatch.setattr(replacements, "MAX_PAIRS", 100)
    write_report(tables_of(published), tmp_path / "index.html")
    page = visit(tmp_path / "index.html", "#part=LYBN:BNB8016")
    expect(page.locator("#same-size")).to_contain_text("too many parts")
    expected = sorted(row["other_part_id"] for row in equivalents_of(index, "LYBN:BNB8016"))
    expect(page.locator("#same-size + div td:first-child a")).to_have_text(expected)


def test_a_data_sheet_is_printed_once_whole_and_alone(page):
    expect(show(page, "part=CRBE08022C")).to_be_visible()
    text = printed(page)
    assert [text.count(title) for title in ("Values and their sources", "Source rows", "What changed")] == [1, 1, 0]
    assert "Publication 1" in text and text.count("40.4 63.6 117 132") == 2


def test_a_wide_comparison_is_printed_with_all_its_parts(page, query):
    expect(show(page, "compare=80x165x22")).to_be_visible()
    text, part_ids = printed(page), ids(query, "bore_mm = 80 AND outside_diameter_mm = 165")
    assert len(part_ids) > 12 and all(f"{part_id.partition(':')[2]} " in text for part_id in part_ids)


def test_the_printed_report_has_every_card_column_and_filtered_part(visit, published, query):
    page = visit(Project(published).report, "#maker=HIWIN")
    text = printed(page)
    speeds = query("FROM part_limits WHERE part_id LIKE 'HIWIN:%'")
    assert len(speeds) > 100 and "Maker: HIWIN" in text
    for row in speeds:
        assert re.search(rf"{row['part_id']} ok (\S+ ){{7}}{int(row['max_speed_rpm'] + 0.5)}\b", text)
    assert text.count("rollbook conflicts --table") == page.locator(".revision").count()
    assert page.locator(".suspect-value h3 a").last.text_content() in text
    expect(listed(page)).to_have_count(25)
    expect(page.locator(".revision[open]")).to_have_count(1)
    expect(page.locator("#search")).to_be_in_viewport()
