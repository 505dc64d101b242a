"""The report, in a real browser."""

import re

import polars as pl
import pytest

from catalogs import sizes, table, warehouse_of
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import to_frames
from rollbook.project.folder import Project
from rollbook.report import write_report
from rollbook.warehouse.publications import Files

expect = pytest.importorskip("playwright.sync_api").expect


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
        expect(page).not_to_have_url(re.compile("part="))


def test_a_conflict_marks_the_cell_and_a_revised_table_has_old_and_new(page):
    expect(page.locator(".conflict mark.won")).to_have_text(["523.9"])
    expect(page.locator(".conflict mark.lost")).to_have_text(["532.9"])
    expect(page.locator(".revision")).to_have_count(6)
    expect(page.locator(".revision strong").first).to_have_text("Bore tolerance (μm)")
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


def test_the_page_and_its_language_switch_fit_a_phone(visit, published):
    page = visit(Project(published).report, "#bore_mm=50..", viewport={"width": 360, "height": 740})
    for language in ("en", "ja", "zh-CN", "zh-TW"):
        page.select_option("#language", language)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        expect(page.locator("#language")).to_be_in_viewport(ratio=1)


def test_the_summary_names_what_waits_and_what_changed(visit, troubled):
    page = visit(Project(troubled).report)
    for text in ("1 error", "1 open conflict"):
        expect(page.locator("#verdict")).to_contain_text(text)
    expect(page.locator("#changes tr", has_text="c0_kn").locator("td")).to_have_text(
        ["ACME:XR7013", "c0_kn", "27.2", "28.1", "+3.3%"]
    )
    expect(page.locator("#news")).to_contain_text("1 open conflict")
    expect(page.locator(".conflict h3 .noted")).to_have_text("new")
    expect(page.locator("#changes")).to_contain_text("raw/acme/2024-01.txt")


def test_markup_in_a_catalog_cell_is_shown_as_text(visit, troubled, markup):
    page = visit(Project(troubled).report, "#part=ACME:XR7013")
    expect(page.locator(".conflict")).to_contain_text(markup)
    expect(page.get_by_role("dialog")).to_contain_text(markup)
    assert (page.locator("img").count(), page.evaluate("window.attacked")) == (0, None)


def test_markup_in_a_makers_name_is_shown_as_text(visit, troubled, tables_of, markup, tmp_path):
    frames = tables_of(troubled)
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
    expect(page.locator("h1")).to_have_text("公開 第 1 号")
    page.select_option("#language", "zh-CN")
    expect(page.locator("#parts-count")).to_have_text("第 1–25 项，共 749 项")
    expect(page.locator(".conflict")).to_contain_text("静荷重 C0")


def test_a_draft_and_a_rollback_say_so_in_the_title_and_at_the_top(visit, site, cli):
    site.edit("20.8", "21.0")
    site.refresh(draft=True)
    page = visit(Files.inside(site.project.draft).report)
    expect(page).to_have_title("Draft of publication 2 · rollbook")
    command = page.locator("#standing code").inner_text().split()
    assert cli(site.root, *command[1:]).exit_code == 0
    page = visit(site.project.report)
    expect(page.locator("h1")).to_have_text("Publication 2")
    expect(page.locator("#standing")).to_have_count(0)
    assert cli(site.root, "rollback").exit_code == 0
    page.reload()
    expect(page).to_have_title("Publication 3, a rollback to 1 · rollbook")
    expect(page.locator("#standing")).to_contain_text("tables of publication 1 again")


def test_missing_parts_are_named_and_typed_values_lead_to_the_print(visit, site):
    printed = sizes("XB")
    scattered = [str(row[column]) for column in range(len(printed[0])) for row in printed]
    site.write("acme/xb.txt", "Crossed roller bearings XB\n\n" + "\n\n".join(scattered))
    site.write("acme/typed.csv", table(printed[:4]).replace("|", ","))
    site.write("acme/catalog.toml", '[[transcription]]\nfile = "typed.csv"\ndocument = "xb.txt"\nreason = "scattered"')
    site.refresh()
    page = visit(site.project.report)
    expect(page.locator("#news")).to_contain_text("Series with missing parts: ACME XB")
    expect(page.locator("#verdict")).to_contain_text("2 missing parts")
    expect(page.locator(".gaps td")).to_have_text(
        ["raw/acme/xb.txt", "XB", "4", "2", "0", re.compile(r"lines 11-13.*XB 9013.*XB 10013", re.DOTALL)]
    )
    page.goto(page.url + "&part=XB5013")
    rating = page.locator(".sourced tr", has_text="c0_kn")
    expect(rating.locator(".badge")).to_have_text("typed")
    expect(rating.get_by_role("link")).to_have_text(f"raw/acme/xb.txt line {3 + 2 * scattered.index('20.8')}")
    assert rating.get_by_role("link").evaluate("link => link.href") == (site.project.raw / "acme/xb.txt").as_uri()


def test_tables_of_other_products_are_counted_and_not_listed(visit, troubled, tables_of, tmp_path):
    frames = tables_of(troubled)
    write_report(frames, small := tmp_path / "small.html")
    other = frames["source_tables"].head(1).with_columns(product=pl.lit("other"), status=pl.lit("ignored"))
    others = pl.concat([other] * 5000).with_columns(table_id=pl.format("t-{}", pl.row_index()))
    write_report(frames | {"source_tables": pl.concat([frames["source_tables"], others])}, large := tmp_path / "l.html")
    expect(visit(large).locator("#documents")).to_contain_text("5,000")
    assert large.stat().st_size < small.stat().st_size + 100
