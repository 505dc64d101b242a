"""The report, in a real browser."""

import polars as pl
import pytest

from catalogs import sizes, table, warehouse_of
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import to_frames
from rollbook.project.folder import Project
from rollbook.report import write_report

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.fixture
def visit(browser):
    """Opens a report. A console error or a request for anything but the page fails the test."""
    faults = []

    def open_page(path, address="", **options):
        page = browser.new_page(**options)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith(path.as_uri()) or faults.append(request.url))
        page.goto(path.as_uri() + address)
        return page

    yield open_page
    for context in browser.contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(visit, published):
    return visit(Project(published).report)


def column(page, number):
    return page.locator(f"#parts-table tbody td:nth-child({number})")


def test_search_takes_names_as_typed(page):
    page.fill("#search", "ｃｒｂｃ 100 20")
    expect(column(page, 1)).to_have_text(["HIWIN:CRBC10020", "IKO:CRBC10020", "IKO:CRBC10020UU"])
    page.select_option("#maker-filter", "HIWIN")
    expect(column(page, 1)).to_have_text(["HIWIN:CRBC10020"])
    page.select_option("#quality-filter", "disputed")
    expect(page.locator("#parts-count")).to_have_text("No part matches.")


def test_sorting_is_by_number_with_blanks_last_and_holds_across_pages(page, query):
    masses = [row["mass_kg"] for row in query("FROM parts WHERE mass_kg > 0 ORDER BY mass_kg")]
    page.get_by_role("button", name="Mass, kg").click()
    assert list(map(float, column(page, 9).all_inner_texts())) == masses[:25]
    page.get_by_role("button", name="Mass, kg").click()
    page.click("#next-page")
    assert list(map(float, column(page, 9).all_inner_texts())) == masses[::-1][25:50]


def test_a_data_sheet_opens_with_its_sources_and_opens_again(page):
    page.fill("#search", "crba40035")
    for _ in range(2):
        column(page, 1).get_by_role("link").click()
        sheet = page.get_by_role("dialog")
        for text in ("523.9 kN", "532.9", "raw/hiwin/crb-2019-12-ja.txt line 758", "115.3 kN·m", "静荷重 C0"):
            expect(sheet).to_contain_text(text)
        page.keyboard.press("Escape")
        expect(page).not_to_have_url(page.url.partition("#")[0] + "#part=HIWIN%3ACRBA40035")


def test_a_conflict_marks_the_cell_and_a_revised_table_has_old_and_new(page):
    expect(page.locator(".conflict mark.won")).to_have_text(["523.9"])
    expect(page.locator(".conflict mark.lost")).to_have_text(["532.9"])
    expect(page.locator(".revision")).to_have_count(6)
    row = page.locator(".revision").first.locator("tr", has=page.locator("td:first-child:text-is('120')"))
    assert row.locator("td").all_inner_texts()[:4] == ["120", "150", "-4 → 0", "-18 → -25"]
    assert row.locator("ins").all_inner_texts()[:2] == ["0", "-25"]


def test_revised_ratings_are_a_grid_too(visit, tmp_path):
    revised = [[*row[:4], round(row[4] * 1.1, 1), *row[5:]] for row in sizes()]
    frames = warehouse_of({"acme/2020-01.txt": table(sizes()), "acme/2024-01.txt": table(revised)})
    write_report(to_frames(PUBLISHED, []) | frames, tmp_path / "index.html")
    page = visit(tmp_path / "index.html")
    expect(page.locator(".revision del")).to_have_text([f"{row[4]:g}" for row in sizes()])
    expect(page.locator(".revision ins")).to_have_text([f"{row[4]:g}" for row in revised])


def test_every_suspect_part_is_plotted_or_listed(page, query):
    page.locator("#suspects summary").click()
    expect(page.locator("#suspects circle.flagged")).to_have_count(page.locator(".suspect-value").count())
    shown = page.locator("#suspects").inner_text() + page.locator("#findings").text_content()
    assert all(row["part_id"] in shown for row in query("FROM parts WHERE quality = 'suspect'"))
    expect(page.locator("#maker-plots svg")).to_have_count(4)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_page_fits_a_phone(visit, published, scheme):
    page = visit(Project(published).report, viewport={"width": 360, "height": 740}, color_scheme=scheme)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_summary_names_what_waits_and_what_changed(visit, troubled):
    page = visit(Project(troubled).report)
    for text in ("1 error", "1 open conflict"):
        expect(page.locator("#verdict")).to_contain_text(text)
    expect(page.locator("#changes tr", has_text="c0_kn").locator("td")).to_have_text(
        ["ACME:XR7013", "c0_kn", "27.2", "28.1", "+3.3%"]
    )
    expect(page.locator("#changes")).to_contain_text("raw/acme/2024-01.txt")


def test_markup_in_a_catalog_cell_is_shown_as_text(visit, troubled, markup):
    page = visit(Project(troubled).report, "#part=ACME:XR7013")
    expect(page.locator(".conflict")).to_contain_text(markup)
    expect(page.get_by_role("dialog")).to_contain_text(markup)
    assert (page.locator("img").count(), page.evaluate("window.attacked")) == (0, None)


def test_markup_in_a_makers_name_is_shown_as_text(visit, troubled, markup, tmp_path):
    frames = {name: pl.read_parquet(Project(troubled).export / f"{name}.parquet") for name in PUBLISHED}
    renamed = {
        name: frame.with_columns(pl.col(pl.String).str.replace("ACME", markup)) for name, frame in frames.items()
    }
    write_report(renamed, tmp_path / "index.html")
    page = visit(tmp_path / "index.html")
    column(page, 1).get_by_role("link").first.click()
    expect(page.locator("#sheet-title")).to_contain_text(f"{markup}:XR10013")
    assert (page.locator("img").count(), page.evaluate("window.attacked")) == (0, None)


def test_an_empty_warehouse_has_a_report(visit, tmp_path):
    write_report(to_frames(PUBLISHED, []), tmp_path / "index.html")
    expect(visit(tmp_path / "index.html").locator("#verdict")).to_contain_text("Nothing waits for a decision")


def test_labels_follow_the_browsers_language_and_catalog_text_does_not(visit, published):
    page = visit(Project(published).report, locale="ja-JP")
    expect(page.locator("h1")).to_have_text("公開レポート")
    page.select_option("#language", "zh-CN")
    expect(page.locator("#parts-count")).to_have_text("第 1–25 项，共 749 项")
    expect(page.locator(".conflict")).to_contain_text("静荷重 C0")
