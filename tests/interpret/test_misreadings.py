"""What a table says against OCR's cells. The texts are typed, since the engine makes no mistake on demand."""

from dataclasses import replace

import pytest

from catalogs import sizes, table
from rollbook.interpret.misreadings import with_misreadings_doubted
from rollbook.read import read_document

SIZES = table(sizes())
LIMITS = "over|incl.|P5 low|P4 low\n18|30|-6|-5\n30|50|-8|-6\n50|80|-9|-7\n80|120|-10|-8\n120|150|-13|-10\n"


def doubted(text, unsure=None, read_by="ocr"):
    content = read_document(text.replace("|", "\t").encode(), "a.tsv")
    (grid,) = content.blocks
    cells = [replace(c, read_by=read_by, doubt="OCR is unsure" if c.text == unsure else None) for c in grid.cells]
    (grid,) = with_misreadings_doubted(replace(content, blocks=(replace(grid, cells=tuple(cells)),))).blocks
    return {(cell.row, cell.column): cell.doubt for cell in grid.cells if cell.doubt}


@pytest.mark.parametrize("text", [SIZES, LIMITS, table(sizes("XRA") + sizes("XRB"))])
def test_a_sound_table_is_not_doubted(text):
    assert doubted(text) == {}


@pytest.mark.parametrize(
    ("misread", "cause"),
    [
        ("XB 7013", "series around it is XR"),
        ("XRR 7013", "series around it"),
        ("XR 7613", "spell"),
        ("XR 701B", "B may be a digit"),
    ],
)
def test_a_misread_designation_doubts_its_row(misread, cause):
    found = doubted(SIZES.replace("XR 7013", misread))
    assert set(found) == {(3, column) for column in range(7)}
    assert cause in found[3, 4]


def test_a_bore_that_is_printed_once_for_two_rows_is_spelled_by_both():
    assert doubted(SIZES + "XR 10016||140|16|31|48|0.8\n") == {}


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (SIZES.replace("|27.2|", "|272|"), (3, 5), "lost its decimal point"),
        (SIZES.replace("|120|", "|12.0|"), (5, 2), "speck"),
        (LIMITS.replace("|-9|", "|9|"), (3, 2), "minus sign"),
    ],
)
def test_a_figure_that_breaks_its_columns_habit(text, place, cause):
    ((found, doubt),) = doubted(text).items()
    assert (found, cause in doubt) == (place, True)


def test_an_unsure_heading_doubts_its_column_and_an_unsure_band_its_row():
    assert set(doubted(LIMITS, "P4 low")) == {(row, 3) for row in range(6)}
    assert set(doubted(LIMITS, "18")) == {(1, column) for column in range(4)}


def test_a_text_layer_is_taken_as_printed():
    assert doubted(SIZES.replace("XR 7013", "XB 7013"), read_by="text") == {}


@pytest.mark.parametrize("unsure", ["XR 7013", "70"])
def test_a_designation_and_the_sizes_that_it_spells_bear_each_other_out(unsure):
    assert doubted(SIZES, unsure) == {}
    assert doubted(SIZES.replace("XR 7013", "XR 7613").replace("|70|", "|78|"), unsure.replace("70", "78")) != {}
