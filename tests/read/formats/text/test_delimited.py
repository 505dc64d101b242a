import pytest

TABLE = ["Model|d|D", "XR 10|10|52", "XR 20|20|70"]
TABBED = "Model\td\tD\nXR 10\t10\t52\nXR 20\t20\t70\n"


def test_a_table_is_found_inside_running_text(outline):
    assert outline(f"Table 1\n{TABBED}All are greased.\n") == ["Table 1", TABLE, "All are greased."]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_cells_know_their_line_and_their_printed_text(grids, end):
    (grid,) = grids(end.join(["one\x0ctwo\u2028three", "C <sub>0</sub>\tB", "1\t2", ""]))
    assert [(cell.line, cell.raw) for cell in grid.cells[::2]] == [(2, "C <sub>0</sub>"), (3, "1")]


def test_a_quoted_cell_may_hold_line_breaks_and_quotes(grids):
    (grid,) = grids('"Bore\nd"\t"2"" ring"\n10\t52\n')
    assert [(cell.text, cell.line) for cell in grid.cells] == [("Bore\nd", 1), ('2" ring', 2), ("10", 3), ("52", 3)]


def test_ditto_and_inch_marks_do_not_swallow_cells(outline):
    assert outline('a\tb\tc\n1\t"\t"\n2"\t"\t5\n') == [["a|b|c", '1|"|"', '2"|"|5']]


@pytest.mark.parametrize(
    "text",
    [
        TABBED.replace("\n", "\n\n"),
        TABBED.replace("D\n", "D\n\t\t\n"),
        TABBED.replace("52\n", "52\n\n"),
        TABBED.replace("\t", "  \t "),
        "".join(f"\t\t{line}\n" for line in TABBED.splitlines()),
    ],
)
def test_spacing_and_padding_leave_the_table_as_it_is(outline, text):
    assert outline(text) == [TABLE]


def test_a_row_trimmed_to_one_cell_stays_in_its_table(outline):
    assert outline(TABBED.replace("52\n", "52\nXR 10 B\n")) == [[*TABLE[:2], "XR 10 B", TABLE[2]]]


def test_a_header_of_numbers_after_a_blank_line_starts_a_new_table(outline):
    assert outline(f"{TABBED}\nClass\t5\t4\nXR 10\t3\t2\n") == [TABLE, ["Class|5|4", "XR 10|3|2"]]


def test_a_lone_heading_with_tabs_is_a_header_row(outline):
    assert outline("Text\n\n公差\t\n高\t低\n0\t-8\n") == ["Text", ["公差", "高|低", "0|-8"]]


def test_a_padded_caption_is_a_line(outline):
    assert outline(f"Table 1\t\t\n{TABBED}Note: greased\t\t\n") == ["Table 1", TABLE, "Note: greased"]


def test_a_padded_group_heading_is_a_header_row(outline):
    assert outline(f"\tSize\t\n{TABBED}") == [["|Size", *TABLE]]


def test_indented_text_is_no_table(outline):
    assert outline("\tFirst point\n\tSecond point\n") == ["First point", "Second point"]


@pytest.mark.parametrize("name", ["a.csv", "a.txt"])
@pytest.mark.parametrize("delimiter", ",;|")
def test_the_delimiter_is_found(outline, delimiter, name):
    assert outline("Rings\n" + TABBED.replace("\t", delimiter), name) == ["Rings", TABLE]


def test_a_sep_line_names_the_delimiter(outline):
    assert outline("sep=;\na,b,c;d\n1,5,6;2\n", "a.csv") == [["a,b,c|d", "1,5,6|2"]]


@pytest.mark.parametrize("delimiter", ";\t")
def test_decimal_commas_are_not_delimiters(outline, delimiter):
    assert outline("C, kN;m, kg\n1,5;0,1\n2,5;0,2\n".replace(";", delimiter), "a.csv")[0][1] == "1,5|0,1"


def test_quoted_thousands_stay_one_cell(outline):
    assert outline('Model,C\nXR 10,"2,910"\n', "a.csv") == [["Model|C", "XR 10|2,910"]]


def test_empty_rows_part_the_tables_of_a_csv_file(outline):
    table = TABBED.replace("\t", ",")
    assert outline(f"One,,\n{table},,\nTwo,,\n{table}", "a.csv") == ["One", TABLE, "Two", TABLE]


def test_an_unquoted_comma_in_a_number_puts_its_row_in_doubt(grids):
    (grid,) = grids("Model,C,m\nXR 10,910,1\nXR 20,2,910,2\n", "a.csv")
    assert {cell.row for cell in grid.cells if cell.doubt} == {2}


def test_sentences_with_commas_are_no_table(grids):
    assert grids("If the ring is split, handle it with care, and do not open it.\n" * 3) == []


@pytest.mark.parametrize(("tail", "doubted"), [("XR 30\t3", ["3"]), ("XR 30\t3\n", []), ("XR 30\t30\t80", [])])
def test_a_short_last_row_without_a_line_end_may_be_cut_off(grids, tail, doubted):
    (grid,) = grids(TABBED + tail)
    assert [cell.text for cell in grid.cells if cell.doubt] == doubted


def test_comma_separated_rows_are_found_amid_sentences_with_commas(outline):
    sentence = "Rings are greased, and sealed."
    assert outline(f"{sentence}\n" * 9 + TABBED.replace("\t", ",")) == [*[sentence] * 9, TABLE]


def test_long_headings_do_not_hide_the_delimiter(outline):
    assert outline("Bore diameter d (mm);Static load rating C0 (kN)\n20;3,2\n")[0][1] == "20|3,2"


@pytest.mark.parametrize("line", ["415,5+0,5", "(13,5)1)+0,25", "2,5", "XR 10 2,5"])
def test_a_text_with_decimal_commas_is_no_csv_file(read, line):
    assert read("Sizes, as built\nof rings\n" + f"{line}\n" * 9, "a.md").format == "text"
