"""The review page, in a real browser."""

import pytest

import rollbook
from catalogs import HEADER, sizes, table
from pdf_maker import make_pdf
from pdf_maker import table as typeset
from rollbook.project.decisions import load_decisions

expect = pytest.importorskip("playwright.sync_api").expect
PATIENCE = 180_000
"""In milliseconds. It only keeps a failing test from hanging."""


@pytest.fixture
def visit(browser, serve):
    faults = []

    def open_page(root, **options):
        page = browser.new_page(**options)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.goto(serve(root))
        idle(page)
        return page

    yield open_page
    for context in browser.contexts:
        context.close()
    assert faults == []


def idle(page):
    page.wait_for_selector("body:not([aria-busy]) #keys", state="attached", timeout=PATIENCE)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
        idle(page)


def test_a_new_edition_goes_from_draft_through_the_page_to_publication_and_back(site, visit, cli, markup):
    rows = sizes(bores=(50, 60, 70, 80, 90, 100, 110))
    rows[2][5], rows[6][6] = 27.3, 5.28
    note = markup.replace("<", "&lt;").replace(">", "&gt;")
    site.write("acme/2024-01.txt", table([[*row, note] for row in rows], [*HEADER, "Remarks"]))
    site.write("decisions.toml", "# Our own note.\n")
    before = site.rows("FROM parts")
    page = visit(site.root)

    expect(page.locator("#subject")).to_have_text("ACME:XR7013 c0_kn")
    expect(page.locator(".source mark")).to_have_text(["27.2", "27.3"])
    expect(page.locator(".source").last).to_contain_text(markup)
    assert (page.locator("img").count(), page.evaluate("window.attacked")) == (0, None)
    press(page, "w", "Enter", "u")
    assert load_decisions(site.project.raw) == ()
    press(page, "2", "Enter")

    expect(page.locator("#subject")).to_have_text("ACME:XR11013 mass_kg")
    expect(page.locator(".plot circle.suggested")).to_have_count(1)
    press(page, "c")
    page.keyboard.type("528")
    press(page, "Enter")
    expect(page.locator("#notice")).to_contain_text("if you meant 528 g, give 0.528")
    press(page, "Escape", "c", "Enter")

    expect(page.locator("#stage")).to_contain_text("the newest edition is raw/acme/2024-01.txt")
    expect(page.locator(".cause tr", has_text="c0_kn")).to_contain_text("27.3")
    assert site.rows("FROM parts") == before
    press(page, "p")
    expect(page.locator("#published")).to_contain_text("number 2")
    assert site.rows("SELECT mass_kg, quality FROM parts WHERE part_id = 'ACME:XR11013'") == [(0.528, "ok")]
    assert site.rows("SELECT DISTINCT decided_by, status FROM decisions") == [("Tester", "applies")]
    assert (site.project.raw / "decisions.toml").read_text().startswith("# Our own note.")

    assert cli(site.root, "rollback").exit_code == 0
    assert site.rows("FROM parts") == before


def test_a_cell_of_a_pdf_is_marked_on_its_page_and_labels_follow_the_language(make_project, visit):
    rows = sizes()
    rows[2][6] = 3.6
    page = visit(make_project({"acme/catalog.pdf": make_pdf(typeset(table(rows)))}), locale="zh-TW")
    page.wait_for_function("() => document.querySelector('.source img')?.naturalWidth > 100", timeout=PATIENCE)
    expect(page.locator("#keys button").first).to_contain_text("接受")
    page.select_option("#language", "ja")
    expect(page.locator("#keys button").first).to_contain_text("承認")


def test_the_suspect_parts_of_the_bundled_catalogs_take_two_keys_each(published_copy, visit, query):
    suspect = {row["part_id"] for row in query("FROM parts WHERE quality != 'ok'")}
    page, keys = visit(published_copy), 0
    while page.locator("#subject").count() and page.inner_text("#subject").rpartition(" ")[0] in suspect:
        press(page, "Shift+A", "Enter")
        keys += 2
    press(page, "d", "p")
    expect(page.locator("#published")).to_be_visible()
    with rollbook.Warehouse(published_copy) as warehouse:
        assert set(warehouse.table("parts")["quality"]) == {"ok"}
    assert 0 < keys <= 2 * len(suspect)
