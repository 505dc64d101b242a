import pytest


@pytest.mark.parametrize(
    "text",
    [
        "| d | D | B |\n|:--|--:|---|\n| 10 | | 8 |\n",
        "|d|D|B|\n|-|-|-|\n|10||8|",
        "d | D | B\n--- | --- | ---\n10 | | 8\n",
        "| d | D | B |\n| 10 | | 8 |\n",
        "+----+---+---+\n| d  | D | B |\n+====+===+===+\n| 10 |   | 8 |\n+----+---+---+\n",
        "| | | |\n|---|---|---|\n| **d** | D | B |\n| 10 | | 8 |\n",
    ],
)
def test_pipe_tables_in_each_style(outline, text):
    assert outline(f"# Rings\n\n{text}", "a.md") == ["Rings", ["d|D|B", "10||8"]]


def test_an_escaped_pipe_and_a_row_of_dashes_are_data(grids):
    (grid,) = grids("| a \\| b | c |\n|---|---|\n| - | - |\n")
    assert [(cell.text, cell.line) for cell in grid.cells] == [("a | b", 1), ("c", 1), ("-", 3), ("-", 3)]


def test_an_empty_first_cell_keeps_its_place_without_outer_pipes(outline):
    assert outline("a | b | c\n---|---|---\n | 2 | 3\n") == [["a|b|c", "|2|3"]]


@pytest.mark.parametrize("row", ["| 20 | 9 |\n", "| 20 | 70 | 1"])
def test_a_row_that_lost_a_cell_or_its_end_is_in_doubt(grids, row):
    (grid,) = grids(f"| d | D | B |\n|---|---|---|\n| 10 | 52 | 8 |\n{row}")
    assert {cell.row for cell in grid.cells if cell.doubt} == {2}


def test_a_pipe_in_running_text_is_no_table(grids):
    assert grids("Home | Products\n\nSome text\n") == []


def test_what_a_converter_writes_into_empty_cells_is_empty(outline):
    text = "| Rings | Unnamed: 1 | Col3 |\n|-|-|-|\n| NaN | NaN | NaN |\n| XR 10 | NaN | 52 |\n"
    assert outline(text, "a.md") == [["Rings", "XR 10||52"]]


def test_a_latex_table_keeps_its_merged_cells_and_its_lines(read, outline):
    text = r"""$$
\begin{tabular}{@{}l*{2}{r}@{}} \toprule
\multirow{2}{*}{\textbf{Model}} & \multicolumn{2}{c|}{\makecell[c]{Load\\(kN)}} \\ \cmidrule(lr){2-3}
 & $C$ & C\textsubscript{0} \\[2pt] % was 1 & 2
XR~10 & 16{,}9\textsuperscript{1} & \sout{17} \thead{18.2} \\ \bottomrule
\end{tabular}
$$
after"""
    assert outline(text, "a.md") == [["Model|Load\n(kN)", "|C|C0", "XR 10|16,9^(1)|18.2"], "after"]
    grid, after = read(text, "a.md").blocks
    assert (grid.cells[0].row_span, grid.cells[1].column_span, grid.cells[-1].line, after.line) == (2, 2, 5, 8)
