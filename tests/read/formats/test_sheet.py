import datetime
from io import BytesIO

import openpyxl
import pytest
import xlsxwriter

from rollbook.model.errors import UnreadableFile
from rollbook.read.formats.sheet.numberformat import displayed

ROWS = [["Model", "d", "D"], ["XR 10", 10, 52]]
TABLE = ["Model|d|D", "XR 10|10|52"]


def workbook(*sheets, merge=(), change=None):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet() if index else book.active
        for row in rows:
            sheet.append(row)
    for area in merge:
        book.active.merge_cells(area)
    if change:
        change(book)
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def test_titles_are_lines_and_merged_cells_keep_their_spans(read):
    rows = [["Rings"], ["Model", "Size"], [None, "d", "D"], ["XR 10", 10, 52], ["XR 10 B"]]
    title, grid = read(workbook(rows, merge=["A1:C1", "A2:A3", "B2:C2", "B4:B5"])).blocks
    assert (title.text, title.line, title.page) == ("Rings", 1, 1)
    assert {c.text: (c.row_span, c.column_span) for c in grid.cells if c.row_span + c.column_span > 2} == {
        "Model": (2, 1),
        "Size": (1, 2),
        "10": (2, 1),
    }
    assert grid.cells[-1].text == "XR 10 B"


def test_each_table_of_each_sheet_is_read(grids):
    found = grids(workbook([*ROWS, [], *ROWS], [[], *([None, *row] for row in ROWS)]))
    assert [(g.cells[0].page, g.cells[0].line, g.cells[0].column) for g in found] == [(1, 1, 0), (1, 4, 0), (2, 2, 0)]


def test_tables_side_by_side_are_parted(outline):
    assert outline(workbook([[*row, None, *row] for row in ROWS])) == [TABLE, TABLE]


def test_a_spacer_row_does_not_cut_a_table(outline):
    assert outline(workbook([ROWS[0], [], ROWS[1]])) == [TABLE]


def test_a_formatted_cell_in_the_far_corner_is_ignored(outline):
    def format_corner(book):
        book.active["XFD1048576"].number_format = "0.0"

    assert outline(workbook(ROWS, change=format_corner)) == [TABLE]


@pytest.mark.parametrize("value", [datetime.date(2024, 1, 5), "#DIV/0!", "=1+1"])
def test_a_date_an_error_and_an_uncalculated_formula_are_in_doubt(grids, value):
    (grid,) = grids(workbook([*ROWS, ["XR 20", 20, value]]))
    assert [cell for cell in grid.cells if cell.doubt] == [grid.cells[-1]]


def test_saved_results_of_formulas_and_raised_text_are_read(outline):
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_rich_string("A1", "12", book.add_format({"font_script": 1}), "1")
        sheet.write_formula("B1", "=0.1+0.2", value=0.1 + 0.2)
    assert outline(file.getvalue()) == [["12^(1)|0.3"]]


def test_a_hidden_sheet_is_reported_and_not_read(read):
    def hide(book):
        book.worksheets[1].sheet_state = "hidden"

    content = read(workbook(ROWS, ROWS, change=hide))
    assert (len(content.blocks), [notice.page for notice in content.notices]) == (1, [2])


def test_a_cut_workbook_is_refused(read):
    with pytest.raises(UnreadableFile, match=r"a\.xlsx: .*cut off"):
        read(workbook(ROWS)[:-200], "a.xlsx")


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (2.9100000000000001, "General", "2.91"),
        (1e-05, "General", "0.00001"),
        (1200.0, "General", "1200"),
        (2.905, "0.00", "2.91"),
        (0.4, "0.00", "0.40"),
        (0.4, "#.##", "0.4"),
        (2910, "#,##0", "2910"),
        (2910, "# ##0", "2910"),
        (2910, "0.00,", "2.91"),
        (2910, "0.00E+00", "2910"),
        (8022, "00000", "08022"),
        (5.5, '"φ"0.0_)', "φ5.5"),
        (5.5, 'General" kN"', "5.5 kN"),
        (-8, "0", "-8"),
        (-8, "0;[Red]0", "-8"),
        (-8, "0_);\\(0\\)", "-8"),
        (8, "+0;-0;0", "+8"),
        (0, '0;-0;"-"', "-"),
        (0.25, "0%", "25%"),
    ],
)
def test_numbers_are_read_as_displayed(value, number_format, text):
    assert displayed(value, number_format) == (text, False)


def test_a_format_that_hides_much_of_a_value_is_reported():
    assert displayed(0.14, "0.0") == ("0.1", True)
