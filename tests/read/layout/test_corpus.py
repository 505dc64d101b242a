"""The catalogs' own PDFs, where ROLLBOOK_TEST_CORPUS names the folder that holds them."""

import re
from collections import Counter
from pathlib import Path

import pytest

from pdf_maker import grids_of
from rollbook.read.markup import clean

RAW = Path(__file__).parents[3] / "raw"


def row_of(cells):
    return tuple((column, "".join(text.split())) for column, text in cells if text)


@pytest.mark.parametrize("tagged", [True, False], ids=["tagged", "untagged"])
@pytest.mark.parametrize("style", ["pdf-ruled", "pdf-open"])
@pytest.mark.parametrize("text", sorted(RAW.glob("*/*.txt")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_every_row_of_figures_equals_the_text(corpus, style, text, tagged):
    lines = (line.split("\t") for line in text.read_text(encoding="utf-8").split("\n"))
    rows = [row for row in lines if sum(bool(re.fullmatch(r"-?[\d. ]+", cell)) for cell in row) > 1]
    wanted = Counter(row_of(enumerate(map(clean, row))) for row in rows)
    data = (corpus / "catalogs" / style / text.relative_to(RAW).with_suffix(".pdf")).read_bytes()
    data = data if tagged else data.replace(b"/StructTreeRoot", b"/WithoutAnyTags")
    found = Counter(
        row_of((cell.column, cell.text) for cell in grid.cells if cell.row == row)
        for grid in grids_of(data)
        for row in range(grid.height)
    )
    assert wanted
    assert not wanted - found
