import pytest

from rollbook.model.errors import UnreadableFile

TABLE = "<table><tr><td>d</td><td>D</td></tr><tr><td>10</td><td>52</td></tr></table>"


def test_merged_cells_keep_their_spans_and_lines(grids):
    (grid,) = grids("<table>\n<tr><th rowspan=2>Model<th colspan='2'>Load\n<tr><th>C<th>C<sub>0</sub></table>")
    assert grid.layout == "spans"
    assert [(c.text, c.row, c.column, c.row_span, c.column_span, c.line) for c in grid.cells] == [
        ("Model", 0, 0, 2, 1, 2),
        ("Load", 0, 1, 1, 2, 2),
        ("C", 1, 1, 1, 1, 3),
        ("C0", 1, 2, 1, 1, 3),
    ]


@pytest.mark.parametrize("name", ["a.html", "a.xls", "a.txt"])
def test_a_page_gives_its_visible_text_and_tables(outline, name):
    head = "<head><title>x</title><style>td{}</style><script>'<td>'</script></head>"
    page = f"<html>{head}<body><h1>Rings</h1><p>Unit:\n mm{TABLE}<!-- <p>old --></body></html>"
    assert outline(page, name) == ["Rings", "Unit: mm", ["d|D", "10|52"]]


def test_tables_inside_markdown_keep_the_lines_of_the_file(read):
    blocks = read(f"<html><body>{TABLE}</body></html>\n\n## Two\n\n{TABLE}\n| a | b |\n|---|---|\n", "a.md").blocks
    assert [block.cells[0].line if hasattr(block, "cells") else block.text for block in blocks] == [1, "Two", 5, 6]


def test_a_layout_table_gives_way_to_the_table_inside_it(outline):
    page = f"<table><tr><td>Menu<td>Rings{TABLE}Note</table>"
    assert outline(page, "a.html") == ["Menu", "Rings", ["d|D", "10|52"], "Note"]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ("100<br>120", "100\n120"),
        ("<p>100</p><p>120</p>", "100\n120"),
        ("100\n 120", "100\n120"),
        ("<table><tr><td>100<tr><td>120</table>", "100\n120"),
        ('12<span style="vertical-align: super">1</span>', "12^(1)"),
        ('<span style="display:none">007</span>12', "12"),
        ("&lt;b&gt; &amp;amp;", "<b> &amp;"),
    ],
)
def test_the_parts_of_a_cell_do_not_fuse(grids, cell, text):
    assert grids(f"<table><tr><td>a<td>{cell}</table>")[0].cells[1].text == text


def test_absurd_spans_are_bounded(grids):
    (grid,) = grids("<table><tr><td colspan=99999999>Title<tr><td rowspan=99999999>1<td colspan=x>2</table>")
    assert (grid.height, grid.width) == (2, 2)


@pytest.mark.parametrize("row", ["<td>20</table>", "<td>20<td>7", "<td>20<td><del>7</del></table>"])
def test_a_short_row_a_cut_cell_and_struck_text_are_in_doubt(grids, row):
    (grid,) = grids(f"<table><tr><td>d<td>D<tr><td>10<td>52<tr>{row}")
    assert [cell for cell in grid.cells if cell.doubt] == [grid.cells[-1]]


def test_preformatted_text_is_read_as_text(outline):
    assert outline("<html><pre>\nd\tD\n10\t52\n</pre></html>") == [["d|D", "10|52"]]


def page(css="", row="<tr class=x>", cell="7.3", name="XR 20"):
    rows = f"<tr><th>Model<th>d<th>D<th>C\n<tr><td>XR 10<td>10<td>52<td>2.9\n{row}<td>{name}<td>20<td>70<td>{cell}</tr>"
    return f"<!DOCTYPE html><style>{css}</style><table id=t>{rows}</table>"


@pytest.mark.parametrize(
    "source",
    [
        page(row="<tr hidden>"),
        page(row="<template><tr>").replace("</table>", "</template></table>"),
        page(row="<!-- <tr>").replace("</table>", "--></table>"),
        page("#t tr:nth-child(3) { DISPLAY: none }"),
        page(".x { display: none !important } #t .x { display: table-row }"),
        page("@media screen and (min-width: 40em) { .x { visibility: collapse } }"),
        page(".x td { color: #fff }"),
        page(".x { background: #123; color: #123 }"),
        page(".x { opacity: 0 }"),
        page(".x { font: 0/0 a }"),
        page(".x { position: absolute; left: -9999px }"),
        '<link rel="stylesheet" href="a.css">' + page(row="<tr class=d-none>"),
        page(".x { text-decoration: line-through }"),
    ],
)
def test_a_row_that_a_browser_hides_or_strikes_is_reported_and_not_read(read, outline, source):
    assert outline(source, "a.html") == [["Model|d|D|C", "XR 10|10|52|2.9"]]
    assert [(notice.line, "XR 20" in notice.message) for notice in read(source, "a.html").notices] == [(3, True)]


@pytest.mark.parametrize(
    "source",
    [
        page("@media print { .x { display: none } } @media (max-width: 600px) { .x { display: none } }"),
        page("#t .x { display: table-row } .x { display: none }"),
        page(".x:hover, .x::selection, .y { display: none }"),
        page(".x { color: white; background: navy }"),
        page(".x { color: white; background: url(a.png) }"),
        page(".x { color: white; background: var(--brand) }"),
        page("table { font-size: 0 } td, th { font-size: 12px }"),
        page("body { display: none }"),
        page("td { position: relative; top: 1px; vertical-align: top; font-size: 80% }"),
        '<link rel="stylesheet" href="a.css">' + page(".x { color: white }", row='<tr class="x hidden md:table-row">'),
    ],
)
def test_a_row_that_a_browser_shows_is_read(outline, source):
    assert outline(source, "a.html")[0][-1] == "XR 20|20|70|7.3"


@pytest.mark.parametrize(
    ("css", "cell", "text"),
    [
        ("i { vertical-align: super }", "7.3<i>1</i>", "7.3^(1)"),
        ("i { position: relative; top: -.5em; font-size: 75% }", "7.3<i>1</i>", "7.3^(1)"),
        ("i { vertical-align: top; font-size: x-small }", "7.3<i>1</i>", "7.3^(1)"),
        ("", '7.3<a href="#n1">1</a>', "7.3^(1)"),
        ("i { position: absolute; clip: rect(0, 0, 0, 0) }", "<i>0073</i>7.3", "7.3"),
        ("i { display: block }", "<i>100</i><i>120</i>", "100\n120"),
        ('i::before { content: "\\2212" }', "<i>7</i>", "-7"),
        ("", '<img src="minus.gif" alt="-">7', "-7"),
        ("", "<font face=Symbol>f</font>7", "φ7"),
        ("i { text-decoration: line-through }", "<i>7.<b>9</b></i> 7.3", "7.3"),
        ("i { background: red; padding: 0 4px }", "XR 20 <i>NEU</i>", "XR 20^(NEU)"),
        ("i { color: red; font-size: 10px }", "<i>新品</i> XR 20", "^(新品) XR 20"),
        ("i { background: yellow }", "XR 20<i>UU</i>", "XR 20UU"),
        ("i { color: grey; font-size: 10px }", "7.3 <i>kN</i>", "7.3 kN"),
        ("i { color: grey; font-size: 10px }", "7.3 <i>(745)</i>", "7.3 (745)"),
    ],
)
def test_styles_decide_what_a_cell_says(grids, css, cell, text):
    assert grids(page(css, cell=cell), "a.html")[0].cells[-1].text == text


@pytest.mark.parametrize(
    "source", [page(cell="7.3<small>1</small>"), "<link rel=stylesheet href=a>" + page(cell="7.3<b class=n>1</b>")]
)
def test_digits_that_may_be_a_mark_are_in_doubt(grids, source):
    assert "footnote" in grids(source, "a.html")[0].cells[-1].doubt


@pytest.mark.parametrize(
    "start",
    ["<style>td:nth-child(2) { display: none }</style><table>", '<table><col><col style="visibility: collapse">'],
)
def test_a_hidden_column_is_closed_up_and_reported(read, outline, start):
    source = start + "".join(f"<tr><td>XR {n}<td>{n}.5<td>{n}.7" for n in (1, 2, 3)) + "</table>"
    assert outline(source, "a.html") == [["XR 1|1.7", "XR 2|2.7", "XR 3|3.7"]]
    assert "1 column" in read(source, "a.html").notices[0].message


def test_a_hidden_copy_of_a_table_needs_no_notice(read):
    assert read(f"{page()}<div hidden>{page()}</div>", "a.html").notices == ()


def test_a_page_gives_its_title_headings_and_pictures(read):
    content = read('<title>Rings</title><h2>XR</h2>\n<img src="img/xr%20sizes.png?v=2"><img src=a width=20>', "a.html")
    assert (content.furniture[0].text, content.blocks[0].heading) == ("Rings", 2)
    assert [(picture.label, picture.line) for picture in content.pictures] == [("xr sizes.png", 2)]


def test_tags_left_open_cost_no_recursion(outline):
    assert outline("<font size=2><div>" * 2000 + TABLE, "a.html") == [["d|D", "10|52"]]


@pytest.mark.parametrize(
    "source",
    [
        "<div>" * 6000,
        "<p>" + "".join(f"<b id={n}>" for n in range(2000)) + "<p>x" * 2000,
        "<table><tr>" + "<td rowspan=9999>1" * 1400 + "<tr><td>2" * 3000 + "</table>",
    ],
    ids=["deep", "copied", "spans"],
)
def test_a_page_that_would_cost_far_more_than_its_length_is_refused(read, source):
    with pytest.raises(UnreadableFile, match=r"a\.html line 1: .* the limit"):
        read(source, "a.html")


@pytest.mark.parametrize(
    ("between", "header", "tables"), [("", "<th>d<th>D<th>", 1), ("<p>Old sizes", "<th>d<th>D", 2), ("", "<th>d", 2)]
)
def test_a_header_that_is_a_table_of_its_own_joins_the_rows_right_under_it(grids, between, header, tables):
    found = grids(
        f"<div><table><tr><th>Model{header}</table></div>{between}<table><tr><td>XR 10<td>10<td>52</table>", "a.html"
    )
    assert (len(found), any(cell.doubt for cell in found[-1].cells)) == (tables, False)


@pytest.mark.parametrize(
    "terms",
    [
        "<dl><dt>Bore<dd>10 mm<dt>Mass<dd>8 kg</dl>",
        "<ul><li>Bore: 10 mm<li>Mass: 8 kg</ul>",
        "<table><tr><th>Bore<td>10 mm<tr><th>Mass<td>8 kg</table>",
    ],
)
def test_terms_under_a_heading_with_a_name_are_that_name_s_row(outline, terms):
    assert outline(f"<body><h1>Ring XR 10 UU</h1><h2>Data</h2>{terms}")[2] == ["|Bore|Mass", "XR 10 UU|10 mm|8 kg"]
    assert "XR" not in str(outline(f"<body><h1>Ring XR 10</h1><h1>Grease</h1>{terms}")[1:])


def test_several_lists_of_terms_keep_their_titles(outline):
    terms = "<dl><dt>Width<dd>8 mm<dt>Mass<dd>1 kg</dl>"
    assert outline(f"<body><h1>XR 10</h1><h2>Ring</h2>{terms}<h2>Box</h2>{terms}")[2][0] == "|Ring||Box"


def test_factors_under_the_name_of_a_standard_stay_as_they_are(outline):
    assert outline("<body><h1>ISO 76</h1><table><tr><td>Calm<td>1<tr><td>Shock<td>2</table>")[1] == [
        "Calm|1",
        "Shock|2",
    ]
