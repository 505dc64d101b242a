"""Which pages of a PDF get more than a glance."""

from catalogs import NO_PROFILE, VOCABULARY, sizes, table
from rollbook.interpret import interpret
from rollbook.interpret.scope.skim import skim
from rollbook.model.content import Content
from rollbook.model.schema.review import Finding
from rollbook.project.profile import Profile
from rollbook.project.statements import DocumentEntry


def chapter(name, series, pages=10):
    return [f"{name}\n{table(sizes(series)).replace('|', ' ')}{number}" for number in range(pages)]


def pages_read(texts, profile=NO_PROFILE):
    return [index + 1 for index in skim(texts, "acme/a.pdf", profile, VOCABULARY).to_read]


def test_only_the_chapter_its_neighbours_and_the_covers_are_read():
    texts = [*chapter("Ball screws", "BS"), *chapter("Crossed roller bearings", "XR", 3), *chapter("Rod ends", "RE")]
    assert pages_read(texts) == [1, 2, 10, 11, 12, 13, 14, 22, 23]


def test_a_document_that_names_no_product_is_read_whole():
    assert pages_read(chapter("Dimensions", "XR")) == list(range(1, 11))


def test_a_blank_page_belongs_to_its_chapter_but_many_may_be_a_scan():
    screws = chapter("Ball screws", "BS", 6)
    assert pages_read([*screws, "", *screws]) == [1, 2, 12, 13]
    assert pages_read([*screws, "", "", "", *screws]) == [1, 2, 7, 8, 9, 14, 15]


def test_catalog_toml_says_which_pages_to_read():
    entries = ({"product": "other"}, {"product": "crossed_roller", "pages": "4-5"})
    profile = Profile(document=tuple(DocumentEntry(match="a.pdf", reason="Contents", **entry) for entry in entries))
    assert pages_read([""] * 9, profile) == [4, 5]


def test_skipped_pages_are_reported_once():
    skimmed = skim(chapter("Ball screws", "BS"), "acme/a.pdf", NO_PROFILE, VOCABULARY)
    records = interpret(Content("pdf", ()), "acme/a.pdf", "", NO_PROFILE, VOCABULARY, skimmed).records
    (finding,) = (record for record in records if isinstance(record, Finding))
    assert finding.severity == "info" and '"Ball screws" from page 3. 6 pages' in finding.message
