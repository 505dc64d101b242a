"""The review page, in a real browser."""

from pathlib import Path

import pytest

import rollbook
from catalogs import HEADER, sizes, table
from pdf_maker import make_pdf
from pdf_maker import table as typeset
from rollbook.project.decisions import load_decisions

expect = pytest.importorskip("playwright.sync_api").expect
PATIENCE = 180_000
"""In milliseconds. It only keeps a failing test from hanging."""
PHONE = {"width": 375, "height": 700}


@pytest.fixture
def visit(browser, serve):
    faults = []

    def open_page(root, **options):
        """A page in place of `root` gives a second tab."""
        is_project = isinstance(root, Path)
        page = (browser.new_context(**options) if is_project else root.context).new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.goto(serve(root) if is_project else root.url)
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
    page = visit(make_project({"acme/catalog.pdf": make_pdf(typeset(table(rows)))}), locale="zh-TW", viewport=PHONE)
    page.wait_for_function("() => document.querySelector('.source img')?.naturalWidth > 100", timeout=PATIENCE)
    cell, window = (page.locator(name).bounding_box() for name in (".spot", ".window"))
    assert cell["height"] >= 14
    assert window["x"] <= cell["x"] <= cell["x"] + cell["width"] <= window["x"] + window["width"] <= PHONE["width"]
    expect(page.locator("#keys button").first).to_contain_text("接受")
    page.select_option("#language", "ja")
    page.reload()
    idle(page)
    expect(page.locator("#keys button").first).to_contain_text("承認")

    press(page, "t")
    page.locator("#print .page .figure[title='3.6']").click()
    expect(page.locator("#run")).to_contain_text("3.6 | ")


@pytest.fixture
def slipped(site):
    """Two masses have slipped, and wait in the queue."""
    site.edit("0.36\n", "3.6\n")
    site.edit("0.444\n", "4.44\n")
    return site


def decided(site):
    return {decision.subject: decision.text for decision in load_decisions(site.project.raw)}


def test_a_stale_tab_neither_overwrites_nor_undoes_the_other(slipped, visit):
    first = visit(slipped.root)
    second = visit(first)
    press(first, "c", "Enter")
    press(second, "w", "Enter")
    expect(second.locator("#notice")).to_contain_text("answered meanwhile: 0.36, by Tester")
    expect(second.locator("#subject")).to_have_text("ACME:XR9013 mass_kg")
    press(second, "u", "a", "Enter")
    assert decided(slipped) == {"ACME:XR7013": "0.36", "ACME:XR9013": "4.44"}

    file = slipped.project.raw / "decisions.toml"
    file.write_text((sound := file.read_text()) + "[[")
    press(first, "u")
    expect(first.locator("#notice")).to_contain_text("not valid TOML")
    file.write_text(sound)
    first.reload()
    idle(first)
    press(first, "u")
    assert decided(slipped) == {"ACME:XR9013": "4.44"}

    press(first, "l")
    first.get_by_role("button", name="Take back").click()
    idle(first)
    press(first, "b", "s", "w", "Enter")
    press(second, "u")
    expect(second.locator("#notice")).to_contain_text("decided meanwhile: withhold")
    assert decided(slipped) == {"ACME:XR9013": "withhold"}


def test_only_the_draft_that_a_tab_shows_is_published(slipped, visit):
    first = visit(slipped.root)
    second = visit(first)
    held = []
    first.route("**/draft?*", lambda route: held.append(route), times=1)
    first.keyboard.press("d")
    expect(first.locator("#stage")).to_contain_text("Building the draft")
    first.keyboard.press("p")
    held[0].continue_()
    idle(first)
    expect(first.locator("#stage")).to_contain_text("What publishing would change")

    press(second, "Shift+C", "Enter")
    expect(second.locator(".decisions")).to_contain_text("ACME:XR7013 mass_kg correct: 0.36")
    press(first, "p")
    expect(first.locator("#notice")).to_contain_text("no longer the draft")
    assert len(rollbook.publications(slipped.root)) == 1
    press(second, "p")
    assert slipped.rows("SELECT mass_kg FROM parts WHERE bore_mm IN (70, 90) ORDER BY bore_mm") == [(0.36,), (0.444,)]


def test_the_form_has_no_dead_end_and_leaves_enter_to_an_input_method(slipped, visit):
    slipped.edit("|20.8|", "|208|")
    page = visit(slipped.root)
    expect(page.locator("#subject")).to_have_text("ACME:XR5013 c0_kn")
    press(page, "w", "Enter", "Enter")
    expect(page.locator("#notice")).to_contain_text("the whole of ACME:XR5013 is set aside")
    press(page, "s", "a")

    browser = page.context.new_cdp_session(page)
    browser.send("Input.imeSetComposition", {"text": "けいりょう", "selectionStart": 5, "selectionEnd": 5})
    confirming = {"type": "rawKeyDown", "key": "Enter", "windowsVirtualKeyCode": 229}
    browser.send("Input.dispatchKeyEvent", confirming)
    browser.send("Input.insertText", {"text": "計量"})
    browser.send("Input.dispatchKeyEvent", confirming | {"type": "keyDown", "text": "\r"})
    idle(page)
    assert decided(slipped) == {}
    press(page, "Enter", "a")
    assert [decision.reason for decision in load_decisions(slipped.project.raw)] == ["計量"]
    expect(page.locator("#reason")).to_have_value("Checked against the catalog.")

    press(page, "Escape", "c")
    page.keyboard.type("444")
    press(page, "Enter")
    expect(page.locator("#notice")).to_contain_text("give 0.444")
    expect(page.locator("#notice")).not_to_contain_text("--")
    press(page, "l")
    expect(page.locator(".decisions")).to_contain_text("計量")


def test_a_lapsed_decision_is_renewed_or_taken_back(site, visit):
    site.decide("ACME:XR7013", "mass_kg", 0.365, "0.35")
    page = visit(site.root)
    expect(page.locator("#message")).to_contain_text("has lapsed")
    press(page, "k")
    assert decided(site) == {}
    press(page, "u", "n")
    assert [(one.text, one.printed) for one in load_decisions(site.project.raw)] == [("0.365", ("0.36",))]
    expect(page.locator("#stage")).to_contain_text("Nothing waits")


def test_a_misread_table_is_rejected_and_disputes_nothing(site, visit):
    misread = [[*row[:4], row[4] + 1, row[5] + 1, row[6]] for row in sizes()]
    site.write("acme/leaflet.txt", table(misread))
    page = visit(site.root)
    expect(page.locator("#progress")).to_have_text("12 of 12 left")
    press(page, "x")
    page.select_option("#table", label="raw/acme/leaflet.txt line 1")
    press(page, "Enter")
    [decision] = load_decisions(site.project.raw)
    assert (decision.subject, decision.action) == ("ACME:leaflet.txt", "reject")
    expect(page.locator("#stage .disputed")).to_have_count(0)


SCATTERED = """
Crossed roller bearings of series XT
XT 5013
XT 6013
XT 7013
XT 8013
0.275 0.317 0.36 0.402
50 80 60 90 70 100 80 110
13 13 13 13
16.9 20.8 18.2 24 19.4 27.2 20.5 30.4
"""


def test_a_missing_series_is_typed_in_the_grid_and_published(site, visit):
    site.write("acme/scattered.txt", SCATTERED)
    page = visit(site.root, permissions=["clipboard-read", "clipboard-write"])
    expect(page.locator("#message")).to_contain_text("4 designations of XT")
    press(page, "t")

    def cell(row, heading):
        headings = page.locator(".cells tr:first-child textarea").evaluate_all("all => all.map(one => one.value)")
        column = next(n for n, text in enumerate(headings, 1) if heading in text)
        return page.get_by_label(f"{row + 1}, {column}", exact=True)

    def checked():
        page.wait_for_selector("#tally:not([aria-busy])", timeout=PATIENCE)

    cell(1, "Mass").focus()
    press(page, "F2", "Enter")
    cell(1, "Bore").focus()
    press(page, "F2", "+", "Enter", "Enter")
    expect(cell(4, "Outside")).to_have_value("110")
    page.evaluate("navigator.clipboard.writeText('16.9\\t20.8\\r\\n18.2\\t24\\r\\n19.4\\t27.2\\r\\n20.5\\t30.9\\r\\n')")
    cell(1, "Dynamic").focus()
    press(page, "Control+V")

    cell(1, "Width").focus()
    browser = page.context.new_cdp_session(page)
    browser.send("Input.imeSetComposition", {"text": "１３", "selectionStart": 2, "selectionEnd": 2})
    browser.send("Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "Enter", "windowsVirtualKeyCode": 229})
    browser.send("Input.insertText", {"text": "１３"})
    expect(cell(1, "Width")).to_be_focused()
    page.keyboard.type("\n13\n13\n13")
    page.reload()
    idle(page)
    checked()
    expect(page.locator(".cells .absent textarea")).to_have_value("30.9")
    press(page, "Control+s")

    press(page, "q")
    page.get_by_role("button", name="ACME:XT8013 c0_kn").first.click()
    idle(page)
    expect(page.locator(".source .typed")).to_contain_text("by Tester")
    press(page, "t")
    cell(4, "Static").fill("30.4")
    checked()
    expect(page.locator(".cells .absent")).to_have_count(0)
    press(page, "Control+s", "p")
    expect(page.locator("#published")).to_be_visible()
    columns = "designation, bore_mm, outside_diameter_mm, width_mm, c_kn, c0_kn, mass_kg, quality"
    published = site.rows(f"SELECT {columns} FROM parts WHERE series = 'XT'")
    assert published == [(*row, "ok") for row in sizes("XT", (50, 60, 70, 80))]
    assert len(list(site.project.raw.glob("acme/typed/*"))) == 1
