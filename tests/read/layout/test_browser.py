"""PDFs that a real browser prints, with and without tags."""

import pytest

from pdf_maker import grids_of, lines_of, printed, slots_of, table

BARE = "table { border-collapse: collapse } th, td { padding: 2px 8px; text-align: center }"
LEVEL_RULES = BARE + " th, td { border-bottom: 1px solid }"
SHORT_PAGES = " @page { size: 150mm 62mm; margin: 8mm } tr { break-inside: avoid }"

WRAPPED = table(
    """
    Model<br>number|Main<br>dimensions|<|Basic<br>load<br>ratings|<|Mass<br>kg
    ^|Bore<br>d|D|C|Static<br>C0|^
    XR 20|20|36|3.2|3.1|0.04
    XR 25|25|41|3.6|3.8|0.05
    XR 30|30|55|7.4|8.4|0.12
    """,
    header_rows=2,
)


def html_of(source):
    rows = []
    for row in range(source.height):
        tag = "th" if row < source.header_rows else "td"
        entries = (entry for entry in source.entries if entry.row == row)
        rows.append("".join(f"<{tag} rowspan={e.row_span} colspan={e.column_span}>{e.text}</{tag}>" for e in entries))
    head, body = (
        "".join(f"<tr>{row}" for row in part) for part in (rows[: source.header_rows], rows[source.header_rows :])
    )
    return f"<table><thead>{head}<tbody>{body}</table>"


@pytest.fixture(scope="module")
def print_pdf(browser):
    page = browser.new_page()

    def run(html, style=BARE, tagged=True):
        page.set_content(f"<!doctype html><style>body {{ font: 9pt sans-serif }} {style}</style>{html}")
        return page.pdf(tagged=tagged, prefer_css_page_size=True)

    return run


def test_tags_give_spans_that_nothing_on_the_page_shows(print_pdf):
    source = table("Model|d|C\nXR 20|20|3.2\nXR 20 U|^|^\nXR 20 UU|^|\nXR 25||3.6")
    style = BARE + " td { vertical-align: top }"
    tagged, untagged = (grids_of(print_pdf(html_of(source), style, tagged)) for tagged in (True, False))
    assert [slots_of(grid) for grid in tagged] == [printed(source)] != [slots_of(grid) for grid in untagged]


@pytest.mark.parametrize("tagged", [True, False])
@pytest.mark.parametrize("alignment", ["middle", "top", "bottom"])
def test_wrapped_headers_between_level_rules(print_pdf, alignment, tagged):
    data = print_pdf(
        "<p>Table 1 Sizes" + html_of(WRAPPED), LEVEL_RULES + f" th {{ vertical-align: {alignment} }}", tagged
    )
    assert [slots_of(grid) for grid in grids_of(data)] == [printed(WRAPPED)]
    assert lines_of(data) == ["Table 1 Sizes"]


def test_a_merged_cell_goes_on_over_the_end_of_a_page(print_pdf):
    rows = [
        f"XR {bore} {letter}|{bore if letter == 'A' else '^'}|{bore + 30}"
        for bore in (20, 30, 40)
        for letter in "ABCDEFG"
    ]
    source = table("\n".join(["Model|d|D", *rows]))
    [grid] = grids_of(print_pdf(html_of(source), BARE + SHORT_PAGES + " td { vertical-align: top }"))
    assert len({cell.page for cell in grid.cells}) > 2
    assert slots_of(grid) == printed(source)


@pytest.mark.parametrize(
    "body",
    [
        "<tr><td>XR 20<br>XR 25<br>XR 30<td>20<br>25<br>30<td>36<br>41<br>55",
        "<tr><td>XR 20<td>20<td>36<tr><td>XR 25<td style='position: relative; left: 50px'>41<td style='position: relative; left: -50px'>25<tr><td>XR 30<td>30<td>55",
    ],
    ids=["rows lumped into one", "cells out of their order"],
)
def test_the_page_wins_where_its_tags_say_otherwise(print_pdf, body):
    style = BARE + " th, td { width: 34px; white-space: nowrap; line-height: 2 }"
    [grid] = grids_of(print_pdf(f"<table><tr><th>Model<th>d<th>D{body}</table>", style))
    assert slots_of(grid) == printed(table("Model|d|D\nXR 20|20|36\nXR 25|25|41\nXR 30|30|55"))


def test_a_table_that_lays_out_the_page_is_looked_through(print_pdf):
    data = print_pdf(f"<table role=table><tr><td>Contents<td>{html_of(WRAPPED)}</table>")
    assert [slots_of(grid) for grid in grids_of(data)] == [printed(WRAPPED)]


@pytest.mark.parametrize("side", ["left", "right"])
def test_centred_headers_far_from_their_flush_figures(print_pdf, side):
    source = table(
        """
        Model|Shoulders|<|Load ratings|<
        ^|da|Da|C|C0
        ^|^|^|kN|kN
        XR 20|9.5|30.5|3.23|3.1
        XR 25|28|35|13.6|13.83
        XR 30|37.5|147|7.4|8
        """,
        header_rows=3,
    )
    style = LEVEL_RULES + f" table {{ width: 100% }} td {{ text-align: {side} }}"
    assert [slots_of(grid) for grid in grids_of(print_pdf(html_of(source), style, tagged=False))] == [printed(source)]


@pytest.mark.parametrize("tagged", [True, False])
def test_a_running_header_right_over_a_table_does_not_part_it(print_pdf, tagged):
    source = table("\n".join(["Model|d|D", *(f"XR {bore}|{bore}|{bore + 30}" for bore in range(20, 45))]))
    style = LEVEL_RULES + SHORT_PAGES + " @page { @top-left { content: 'Crossed rollers'; font-size: 9pt } }"
    assert [slots_of(grid) for grid in grids_of(print_pdf(html_of(source), style, tagged))] == [printed(source)]
