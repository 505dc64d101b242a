"""A refresh lays out only those pages of a PDF that may be about crossed rollers."""

import pytest

from catalogs import sizes, table
from pdf_maker import PAGE_BREAK, make_pdf
from pdf_maker import table as pdf_table
from rollbook.runner.workers import dispatch


def chapter(name, series, pages):
    return [block for _ in range(pages) for block in (name, pdf_table(table(sizes(series))), PAGE_BREAK)]


@pytest.mark.parametrize("jobs", [1, 2], ids=["whole", "in ranges"])
def test_pages_of_other_products_get_only_a_glance(fresh, monkeypatch, jobs):
    monkeypatch.setattr(dispatch, "RANGE_PAGES", 2)
    blocks = [
        *chapter("Ball screws", "BS", 8),
        *chapter("Crossed roller bearings", "XG", 1),
        *chapter("Rod ends", "RE", 8),
    ]
    fresh.write("paper/general.pdf", make_pdf(*blocks[:-1]))
    fresh.refresh(jobs=jobs)
    assert fresh.rows("SELECT series, count(*) FROM parts WHERE maker = 'PAPER' GROUP BY ALL") == [("XG", 6)]
    [(severity, message)] = fresh.rows("SELECT severity, message FROM findings WHERE document_id = 'paper/general.pdf'")
    assert severity == "info" and "10 pages got only a glance" in message
