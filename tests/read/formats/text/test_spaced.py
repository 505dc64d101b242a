import pytest


def test_columns_that_line_up_keep_their_empty_slots(outline):
    text = (
        "Rings\nModel   Size        Load\n        d     D     C\nXR 10   10    52    2 910\nXR 11         60    3 100\n"
    )
    assert outline(text) == ["Rings", ["Model|Size||Load", "|d|D|C", "XR 10|10|52|2 910", "XR 11||60|3 100"]]


@pytest.mark.parametrize("header", ["公称型号  内径  外径  宽度", "公称型号      内径    外径    宽度"])
def test_cjk_is_two_columns_wide_or_one(outline, header):
    text = f"{header}\nXR 10     10    52    8\nXR 11           60    9\n"
    assert outline(text) == [["公称型号|内径|外径|宽度", "XR 10|10|52|8", "XR 11||60|9"]]


def test_equal_counts_between_wide_gaps_need_no_alignment(outline):
    text = "Model  d  D\nXR 5  5  20\nXR 100 UU  100  150\n"
    assert outline(text) == [["Model|d|D", "XR 5|5|20", "XR 100 UU|100|150"]]


def test_single_spaces_give_one_cell_per_word_under_the_broken_header(outline, grids):
    text = "All rings are greased.\nModel\nBore\ndiameter\nd D C <sub>0</sub>\nXR 10 10 52 2,4\n20\nXR 20 70 8,3\n12\n"
    rows = ["Model", "Bore", "diameter", "d|D|C0", "XR|10|10|52|2,4", "20", "XR|20|70|8,3"]
    assert outline(text) == ["All rings are greased.", rows, "12"]
    assert grids(text)[0].layout == "ragged"


def test_further_names_of_a_row_stay_in_the_table(grids):
    (grid,) = grids("Model d D B\nXR 10 A 10 52 8\nXR 10 B\nXR 10 C\nXR 20 A 20 70 12\nXR 20 B\n")
    assert grid.height == 6


def test_a_new_header_starts_a_new_table(grids):
    assert [grid.height for grid in grids("Model d D B\nXR 10 10 52 8\nXR 20 20 70 12\n" * 2)] == [3, 3]


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("Model\td D B\nXR10\t10 52\t8\nXR20 20\t70 12\n", id="spaces and tabs mixed"),
        pytest.param("d\tModel\tD\tB\tC\n20\tXR20\t70\t12\t7\nXR21\t72\t14\t8\n", id="first cell lost"),
        pytest.param("Model\td\tD\tB\tC\nXR20\t20\t70\t12\t7\nXR21\t20\t14\t8\n", id="middle cell lost"),
        pytest.param("Model\tSize\nd\tD\tB\nXR10\t10\t52\t8\nXR20\t20\t70\t12\n", id="header cells lost"),
        pytest.param("Model d D B\nXR10\t10\t52\t8\nXR20\t20\t70\t12\n", id="header without tabs"),
        pytest.param("Model\t\td\tD\tB\nXR5\t\t5\t20\t5\nXR 100 UU\t100\t150\t20\n", id="tabs as padding"),
        pytest.param(
            "Model   d    D    B\nXR20         70   12\n        20\nXR21         72   14\n", id="merged value"
        ),
        pytest.param("Model   d   D   B\nXR20    20 70   12\nXR21    20 72   14\n", id="columns touch"),
        pytest.param(
            "Model       Size      Load\n        d    D    B    C\nXR20    20   70   12   7\nXR21    21   72   14\n",
            id="centred group heading",
        ),
    ],
)
def test_a_table_whose_columns_are_in_doubt_is_ragged(grids, text):
    assert [(grid.layout, grid.height) for grid in grids(text)] == [("ragged", text.count("\n"))]


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("Model\td\tD\tB\tm\nXR20\t20\t70\t12\t0.3\nXR21\t21\t72\t14\n", id="trimmed"),
        pytest.param("Model\td\tD\tLimits\nXR20\t20\t70\t0 -8\nXR21\t21\t72\t0 -9\n", id="pairs in one column"),
        pytest.param("Model\td\tD\tC\nXR20\t20\t1 020\t7 600\nXR21\t21\t1 030\t8 100\n", id="thousands"),
    ],
)
def test_a_sound_tabbed_table_is_not_ragged(grids, text):
    assert [grid.layout for grid in grids(text)] == ["blanks"]


@pytest.mark.parametrize(
    "text",
    [
        "Rings of 20 to 400 mm come in 3 grades\nand in 2 or 3 widths from 8 up to 40 mm\n",
        "1. 2010 年 5 月 初版\n2. 2012 年 6 月 第 2 版\n",
        "Load factor\n0 100 120 140 160\n",
        "Tel 04 2359 4510\nFax 04 2359 4420\n",
        "P = 800 + 2200 = 3000 N\nM = 800 × 400 + 2200 × 150\n",
    ],
)
def test_text_that_mentions_numbers_is_no_table(grids, text):
    assert grids(text) == []


def test_a_unit_note_inside_a_broken_header_is_a_line(outline):
    assert outline("Model\nUnit: mm\nd D B\nXR10 10 52 8\n") == ["Unit: mm", ["Model", "d|D|B", "XR10|10|52|8"]]


def test_a_remark_may_follow_the_figures(grids):
    assert [grid.height for grid in grids("d D B C C0\n" + "20 36 8 3.2 3.1 open type with cage\n" * 2)] == [3]
