import datetime
import re
import zipfile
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
    assert displayed(value, number_format) == (text, None)


def test_a_format_that_hides_much_of_a_value_is_reported():
    assert displayed(0.14, "0.0") == ("0.1", "the cell holds 0.14 but shows 0.1")


SIZES = [["Model", "d", "D", "C"], ["XR 10", 10, 52, 2.9], ["XR 20", 20, 70, 7.3], ["XR 30", 30, 80, 8.1]]
ALL = ["|".join(map(str, row)) for row in SIZES]


def written(change, rows=SIZES):
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet("Rings")
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
        change(sheet, book.add_format)
    return file.getvalue()


def rewritten(data, *replacements):
    file = BytesIO()
    with zipfile.ZipFile(BytesIO(data)) as source, zipfile.ZipFile(file, "w") as copy:
        for member in source.namelist():
            part = source.read(member)
            for old, new in replacements:
                part = re.sub(old, new, part)
            copy.writestr(member, part)
    return file.getvalue()


def hide(sheet, row=2):
    sheet.set_row(row, None, None, {"hidden": True})


@pytest.mark.parametrize(
    "change",
    [
        lambda sheet, _: hide(sheet),
        lambda sheet, _: sheet.set_row(2, 0.75),
        lambda sheet, _: (sheet.autofilter("A1:D4"), hide(sheet)),
        lambda sheet, _: (sheet.autofilter("A1:D4"), sheet.filter_column_list("B", [10, 20, 30]), hide(sheet)),
        lambda sheet, style: sheet.write_row(2, 0, SIZES[2], style({"font_color": "white"})),
        lambda sheet, style: sheet.write_row(2, 0, SIZES[2], style({"num_format": ";;;"})),
        lambda sheet, style: sheet.write_row(2, 0, SIZES[2], style({"font_strikeout": True})),
    ],
)
def test_a_hidden_or_struck_row_is_reported_and_not_read(read, outline, change):
    data = written(change)
    assert outline(data) == [[*ALL[:2], ALL[3]]]
    assert [(notice.page, notice.line) for notice in read(data).notices] == [(1, 3)]


@pytest.mark.parametrize(
    "change",
    [
        lambda sheet, _: (sheet.autofilter("A1:D4"), sheet.filter_column_list("B", [10, 30]), hide(sheet)),
        lambda sheet, _: (sheet.autofilter("A1:D4"), sheet.filter_column("C", "x > 75"), hide(sheet, 1), hide(sheet)),
        lambda sheet, style: sheet.write_row(0, 0, SIZES[0], style({"font_color": "white", "bg_color": "navy"})),
        lambda sheet, style: (
            sheet.add_table("A1:D4", {"header_row": False}),
            sheet.write_row(0, 0, SIZES[0], style({"font_color": "white"})),
        ),
    ],
)
def test_filtered_rows_and_white_text_on_a_colour_are_data(read, outline, change):
    assert (outline(written(change)), read(written(change)).notices) == ([ALL], ())


def test_a_hidden_column_is_closed_up_under_its_merged_heading(read):
    def change(sheet, _):
        sheet.merge_range("B1:C1", "Size")
        sheet.set_column("B:B", None, None, {"hidden": True})

    content = read(written(change))
    assert [(cell.text, cell.column, cell.column_span) for cell in content.blocks[0].cells[:5]] == [
        ("Model", 0, 1), ("Size", 1, 1), ("C", 2, 1), ("XR 10", 0, 1), ("52", 1, 1),
    ]  # fmt: skip
    assert "1 column" in content.notices[0].message


def test_a_cell_merged_from_a_hidden_row_still_shows(outline):
    def change(sheet, _):
        sheet.merge_range("B2:B3", 10)
        hide(sheet, 1)

    assert outline(written(change))[0][1] == "XR 20|10|70|7.3"


@pytest.mark.parametrize(
    ("style", "runs", "text"),
    [
        ({"font_strikeout": True}, ("7.9", " 7.3"), "7.3"),
        ({"font_name": "Symbol"}, ("f", "7"), "φ7"),
        ({"font_size": 7, "font_color": "red"}, ("NEW", "XR 7"), "^(NEW)XR 7"),
    ],
)
def test_each_run_of_a_cell_is_read_as_it_is_set(grids, style, runs, text):
    data = written(lambda sheet, new: sheet.write_rich_string("D4", new(style), *runs))
    assert grids(data)[0].cells[-1].text == text


@pytest.mark.parametrize("number_format", [27, 31, 56, 58, '[$-411]ggge"年"', 'm"月"d"日"'])
def test_an_east_asian_date_is_never_a_number(grids, number_format):
    data = written(lambda sheet, style: sheet.write("D4", 45295, style({"num_format": number_format})))
    if isinstance(number_format, int):
        data = rewritten(data, (rb"<numFmts.*</numFmts>", b""))
    cell = grids(data)[0].cells[-1]
    assert (cell.text, "date" in cell.doubt) == ("2024-01-04", True)


def test_a_strict_workbook_is_read_like_any_other(outline):
    strict = (
        rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/",
        rb"http://purl.oclc.org/ooxml/\1/",
    )
    assert outline(rewritten(workbook(SIZES), strict)) == [ALL]


def test_ranges_of_any_size_cost_nothing(outline):
    ranges = b'<mergeCells><mergeCell ref="H9:XFD1048576"/></mergeCells><hyperlinks><hyperlink ref="H:N" location="A1"/></hyperlinks>'
    assert outline(rewritten(workbook(SIZES), (b"</sheetData>", b"</sheetData>" + ranges))) == [ALL]


def test_a_figure_under_a_text_box_is_in_doubt(grids):
    data = written(lambda sheet, _: sheet.insert_textbox("D3", "7.9", {"width": 60, "height": 20}))
    assert [cell.text for cell in grids(data)[0].cells if cell.doubt] == ["7.3"]
