"""Scans in a refresh: page by page, kept, and weighed against text."""

from contextlib import closing

import pytest

from catalogs import NO_PROFILE, VOCABULARY, table
from pdf_maker import PAGE_BREAK, make_pdf
from rollbook.read.formats import scan
from rollbook.read.formats.scan.__main__ import first_in_need
from rollbook.runner import inputs
from rollbook.runner.workers import dispatch
from rollbook.runner.workers.pools import LocalProcesses, ThisProcess
from rollbook.runner.workers.tasks import Failed, Order, Staged
from scan_maker import Style, drawn, printed, scan_of, scanned, series_rows

ROWS = series_rows(6)


@pytest.fixture
def paper(fresh):
    first, second, third = (drawn(scanned(printed(ROWS[n : n + 2], Style()), Style()), 200) for n in (0, 2, 4))
    fresh.write("paper/catalog.pdf", make_pdf(first, PAGE_BREAK, second, PAGE_BREAK, third))
    return fresh


@pytest.fixture
def recognised(monkeypatch):
    """The pages that this process has given to OCR."""
    pages, recognise = [], scan.recognise_page
    monkeypatch.setattr(scan, "recognise_page", lambda *given: pages.append(given[2]) or recognise(*given))
    return pages


def read(site, pool=None, on_page=lambda done, total: None):
    sources = [source for source in inputs.scan(site.project.raw).sources if source.folder == "paper"]
    orders = {source: Order(source.document_id, source.sha256, NO_PROFILE, VOCABULARY) for source in sources}
    ((_, result),) = dispatch.Dispatch(pool or ThisProcess(), orders, site.root / "pages", on_page).results()
    return result


def test_an_interrupted_run_keeps_its_pages_and_a_damaged_page_is_read_again(paper, recognised):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        read(paper, on_page=interrupt)
    recognised.clear()
    assert isinstance(read(paper), Staged)
    assert recognised == [2]
    (kept,) = (paper.root / "pages").glob("*/1-*")
    kept.write_bytes(kept.read_bytes()[:-9])
    assert isinstance(read(paper), Staged)
    assert recognised == [2, 1]


def test_workers_take_single_pages_and_each_is_reported(paper, recognised, monkeypatch):
    monkeypatch.setattr(dispatch, "RANGE_PAGES", 2)
    heard = []
    with closing(LocalProcesses(2)) as pool:
        assert isinstance(read(paper, pool, lambda *count: heard.append(count)), Staged)
    assert (heard, recognised) == ([(0, 3), (1, 3), (2, 3), (3, 3)], [])


def test_a_missing_model_fails_the_file_with_the_way_out(paper, tmp_path, monkeypatch):
    monkeypatch.setenv("ROLLBOOK_OCR_MODELS", str(tmp_path / "nowhere"))
    result = read(paper)
    assert isinstance(result, Failed)
    assert result.message.startswith("raw/paper/catalog.pdf: reading it takes OCR, and ROLLBOOK_OCR_MODELS names")


def test_a_scan_is_published_and_a_changed_profile_repeats_no_ocr(paper, recognised):
    paper.refresh(jobs=1)
    found = paper.rows("SELECT designation, c0_kn, quality FROM parts WHERE maker = 'PAPER' ORDER BY bore_mm")
    assert found == [(row[0], float(row[5]), "ok") for row in ROWS]
    assert paper.rows("SELECT DISTINCT read_by, box IS NULL FROM observations WHERE subject LIKE 'PAPER:%'") == [
        ("ocr", False)
    ]
    paper.write(
        "paper/catalog.toml", '[[document]]\nmatch = "*.pdf"\nreason = "The cover says so."\ndate = "1998-04"\n'
    )
    assert paper.refresh(jobs=1).documents_read == 1
    assert recognised == [0, 1, 2]


def test_text_outranks_a_scan_of_the_same_edition(fresh):
    fresh.write("paper/2020-01.txt", table(ROWS))
    fresh.write("paper/2020-01.png", scan_of([[*ROWS[0][:5], "23.8", ROWS[0][6]], *ROWS[1:]]))
    fresh.refresh(jobs=1)
    found = fresh.rows("SELECT c0_kn, quality FROM parts WHERE maker = 'PAPER' ORDER BY bore_mm")
    assert found == [(float(row[5]), "ok") for row in ROWS]
    assert fresh.rows("FROM conflicts") == []


def test_make_refresh_learns_whether_raw_needs_ocr(fresh, tmp_path):
    fresh.write("acme/text.pdf", make_pdf("Crossed roller bearings"))
    assert first_in_need(fresh.project.raw, tmp_path / "stamp") is None
    fresh.write("acme/page.png", scan_of(ROWS))
    assert first_in_need(fresh.project.raw, tmp_path / "stamp") == fresh.project.raw / "acme" / "page.png"
