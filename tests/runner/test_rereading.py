"""pdfplumber's reading of a page replaces pdfium's only where it settles a doubt."""

import pytest

from catalogs import HEADER, NO_PROFILE, VOCABULARY, sizes
from pdf_maker import raw_pdf
from rollbook.interpret import interpret
from rollbook.model.schema.sources import Observation
from rollbook.read.formats import pdf
from rollbook.runner.rereading import with_second_reading


def ratings(spoken):
    """The values of C, where the file tells pdfium another text for some cells than the glyphs that it prints."""
    content = ""
    for y, row in enumerate([HEADER, *sizes()]):
        for x, cell in enumerate(row):
            shown = f"BT /F1 9 Tf {50 + 70 * x} {700 - 16 * y} Td ({cell}) Tj ET "
            content += f"/Span <</ActualText ({spoken[y, x]})>> BDC {shown} EMC " if (y, x) in spoken else shown
    data = raw_pdf(content)
    pages = pdf.read_pages(data, "a.pdf", [0])

    def staged(replaced):
        content = pdf.assemble([replaced.get(page.number, page) for page in pages], "a.pdf")
        return interpret(content, "acme/a.pdf", "", NO_PROFILE, VOCABULARY).records

    records = with_second_reading(staged({}), data, "a.pdf", staged)
    return [r.value for r in records if isinstance(r, Observation) and r.attribute == "c_kn" and not r.doubt]


PRINTED = [row[4] for row in sizes()]


def test_a_doubted_figure_is_settled_by_the_second_reader():
    assert ratings({(2, 4): "1x.2"}) == pytest.approx(PRINTED)


def test_a_second_reading_that_contradicts_a_sure_figure_is_not_taken():
    assert len(ratings({(2, 4): "1x.2", (3, 4): "19.9"})) == len(PRINTED) - 1
