import pytest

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
