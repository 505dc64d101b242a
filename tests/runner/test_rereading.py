"""pdfplumber's reading of a page replaces pdfium's only where it settles a doubt."""

import pytest

from catalogs import HEADER, sizes
from pdf_maker import raw_pdf

PRINTED = [row[4] for row in sizes()]


def sure_ratings(site, spoken):
    """The values of C, where the file tells pdfium another text for some cells than the glyphs that it prints."""
    content = ""
    for y, row in enumerate([HEADER, *sizes()]):
        for x, cell in enumerate(row):
            shown = f"BT /F1 9 Tf {50 + 70 * x} {700 - 16 * y} Td ({cell}) Tj ET "
            content += f"/Span <</ActualText ({spoken[y, x]})>> BDC {shown} EMC " if (y, x) in spoken else shown
    site.write("paper/a.pdf", raw_pdf(content))
    site.refresh(jobs=1)
    query = "SELECT value FROM observations WHERE document_id = 'paper/a.pdf' AND attribute = 'c_kn' AND doubt IS NULL"
    return sorted(value for (value,) in site.rows(query))


def test_a_doubted_figure_is_settled_by_the_second_reader(fresh):
    assert sure_ratings(fresh, {(2, 4): "1x.2"}) == pytest.approx(PRINTED)


def test_a_second_reading_that_contradicts_a_sure_figure_is_not_taken(fresh):
    assert len(sure_ratings(fresh, {(2, 4): "1x.2", (3, 4): "19.9"})) == len(PRINTED) - 1
