"""What a person does not read in a file is not read, in any format, and a notice says where it held rows."""

import pytest

from rollbook.model.content import Grid
from rollbook.read.markup import clean, is_struck

HEAD = "| Model | d | D | C |\n|---|---|---|---|\n"
FIRST, OLD, LAST = "| XR 10 | 10 | 52 | 2.9 |\n", "| XR 20 | 20 | 70 | 7.3 |\n", "| XR 30 | 30 | 80 | 8.1 |\n"
SHOWN = [["Model|d|D|C", "XR 10|10|52|2.9", "XR 30|30|80|8.1"]]


@pytest.mark.parametrize(
    ("raw", "text", "struck"),
    [
        ("~~45.9~~ 43.7", "43.7", False),
        ("43.7 <del>45.9</del>", "43.7", False),
        ("<s>45.9</s> → **43.7**", "43.7", False),
        ("4<del>5</del><ins>3</ins>.7", "43.7", False),
        ("4̶5̶.̶9̶ 43.7", "43.7", False),
        ("~~XR 10~~<br>XR 11", "XR 11", False),
        ("~~45.9~~ —", "—", False),
        ("~~45.9~~ kN", "45.9 kN", True),
        ("<s>45.9</s><sup>1</sup>", "45.9^(1)", True),
        ("~~XR 10~~ until 2024", "XR 10 until 2024", True),
        ("10~20, 30~40", "10~20, 30~40", False),
    ],
)
def test_struck_text_gives_way_to_its_like_only(raw, text, struck):
    assert (clean(raw), is_struck(raw)) == (text, struck)


@pytest.mark.parametrize(
    ("row", "check_name"),
    [
        ("| ~~XR 20~~ | ~~20~~ | ~~70~~ | ~~7.3~~ |\n", "struck_out"),
        ("| ~~XR 20~~ | 20 | 70 | 7.3 |\n", "struck_out"),
        ("| XR 20 | ~~20~~ | ~~70~~ | ~~7.3~~ |\n", "struck_out"),
        (f"<!-- {OLD.strip()} -->\n", "hidden_text"),
        (f"<!--\n{OLD}-->\n", "hidden_text"),
        ("| (cid:5)(cid:7) | (cid:21)(cid:19) | (cid:26)(cid:19) | (cid:26) |\n", "unmapped_text"),
    ],
)
def test_a_row_that_is_not_in_force_leaves_its_table_whole(read, outline, row, check_name):
    text = HEAD + FIRST + row + LAST
    assert outline(text, "a.md") == SHOWN
    assert [(notice.check_name, notice.line in (4, 5)) for notice in read(text, "a.md").notices] == [(check_name, True)]


@pytest.mark.parametrize(
    "wrap",
    ["<!--\n{}-->", "```md\n{}```", "~~~~\n{}~~~~", "<div hidden>\n\n{}\n</div>", "<template>\n{}</template>",
     '<style>.old{{display:none}}</style><div class="old"><div>\n\n{}\n</div></div>'],
)  # fmt: skip
def test_a_markdown_table_that_no_viewer_shows_as_one_is_reported(read, outline, wrap):
    text = wrap.format(HEAD + OLD) + "\n\n" + HEAD + FIRST + LAST
    content = read(text, "a.md")
    assert outline(text, "a.md") == SHOWN
    assert content.blocks[0].cells[-1].line == text.count("\n")
    assert ["XR 20" in notice.message for notice in content.notices] == [True]


def test_a_file_that_is_all_in_one_fence_is_read(outline):
    assert outline(f"```markdown\n{HEAD}{FIRST}{LAST}```\n", "a.md") == SHOWN


def test_styles_inside_a_markdown_cell_count(outline):
    cell = '<span style="display:none">007</span>2.9<span style="vertical-align:super">1</span>'
    assert outline(HEAD + FIRST.replace("2.9", cell), "a.md")[0][1] == "XR 10|10|52|2.9^(1)"


def test_a_merged_cell_outlives_the_struck_row_in_which_it_starts(grids):
    (grid,) = grids("<table><tr><td>d<td>Model<td>C<tr><td rowspan=2>10<td><s>XR 10</s><td>2<tr><td>XR 11<td>3</table>")
    assert [(cell.text, cell.row, cell.row_span) for cell in grid.cells[3:]] == [
        ("10", 1, 1),
        ("XR 11", 1, 1),
        ("3", 1, 1),
    ]


def test_one_struck_designation_of_two_withdraws_only_itself(outline):
    assert outline("| A | B | d |\n|-|-|-|\n| XR 10 | ~~XRC 10~~ | 10 |\n", "a.md")[0][1] == "XR 10|—|10"


def test_a_struck_column_gives_way(outline):
    rows = "".join(f"| XR {n} | ~~{n}.5~~ | {n}.7 |\n" for n in (10, 20, 30))
    assert outline("| Model | C | C |\n|-|-|-|\n" + rows, "a.md")[0][:2] == ["Model|C", "XR 10|10.7"]


@pytest.mark.parametrize("cell", ["~~7.3~~", "(cid:2)7.3"])
def test_a_lone_struck_figure_or_unknown_glyph_is_in_doubt(grids, cell):
    (grid,) = grids(HEAD + FIRST + OLD.replace("7.3", cell), "a.md")
    assert [cell for cell in grid.cells if cell.doubt] == [grid.cells[-1]]


def test_lines_of_glyph_numbers_give_one_notice(read):
    content = read("Rings\n" + "(cid:39)(cid:53)(cid:57) (cid:26)(cid:19)\n" * 3)
    assert not any(isinstance(block, Grid) for block in content.blocks)
    assert [(notice.line, notice.message[:7]) for notice in content.notices] == [(2, "3 lines")]


@pytest.mark.parametrize("raw", ["\uf06650", "\uf0c650", "￠50", "ψ50", "%%c50", "ɸ50"])
def test_every_stand_in_for_the_diameter_sign_is_one(raw):
    assert clean(raw) == "φ50"
