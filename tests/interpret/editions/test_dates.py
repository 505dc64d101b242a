"""The date and the role of a document."""

import pytest

from catalogs import VOCABULARY
from rollbook.interpret.editions.dates import edition_of
from rollbook.model.content import Line
from rollbook.project.statements import DocumentEntry


def edition(name, *lines, entries=(), **options):
    return edition_of(f"acme/{name}", [Line(text, text) for text in lines], entries, VOCABULARY, **options)


@pytest.mark.parametrize(
    ("name", "date"),
    [
        *((name, "2024-03") for name in ("xr-2024-03", "XR_202403", "xr 2024.3", "2024_03_15 xr", "xr20240315")),
        *((name, "2024-03") for name in ("XR Mar 2024", "xr_march_2024", "2024 Mar", "15 March 2024", "Mar. 15, 2024")),
        *((name, "2024-03") for name in ("xr 03-2024", "xr_15.03.2024", "xr 03-15-2024", "2024-03 (2026-11-30)")),
        *(
            (name, "2024-03")
            for name in ("型録2024年3月", "令和6年3月版", "民國113年3月", "二〇二四年三月", "２０２４年３月")
        ),
        ("令和元年十二月", "2019-12"),
        ("平成30年", "2018"),
        ("catalog 2024", "2024"),
        ("xr 03-04-2024", "2024"),
        ("part-2-2024", "2024"),
        ("market 2024", "2024"),
        ("catalog 5013", None),
    ],
)
def test_a_file_name_dates_the_edition(name, date):
    assert edition(f"{name}.pdf").date == date


def test_a_designation_in_a_file_name_is_no_date():
    assert edition("XR 2008.pdf", parts=["ACME:XR2008"]).date is None
    assert edition("XR 2008.pdf", parts=["ACME:XR5013"]).date == "2008"


@pytest.mark.parametrize(
    ("lines", "date"),
    [
        (["2012年09月第一版印行", "2017年2月第四版印行"], "2017-02"),
        (["3rd edition, November 2021"], "2021-11"),
        (["令和3年11月発行"], "2021-11"),
        (["2021 edition"], "2021"),
        (["Founded in May 1989"], None),
        (["Tolerances to ISO 492, edition 2014-07"], None),
    ],
)
def test_a_colophon_dates_the_edition(lines, date):
    found = edition("catalog.txt", *lines)
    assert (found.date, found.basis) == (date, date and "colophon")


@pytest.mark.parametrize(
    ("name", "date", "warns"),
    [
        ("xr_2026-11-30", "2020-05", True),
        ("xr-2024-03-ja", "2024-03", True),
        ("xr-2020-06", "2020-06", False),
        ("xr 2020", "2020-05", False),
    ],
)
def test_a_colophon_that_contradicts_the_name_is_reported(name, date, warns):
    found = edition(f"{name}.txt", "Printed in May 2020")
    assert (found.date, bool(found.contradiction)) == (date, warns)


def test_catalog_toml_settles_date_and_role():
    entry = DocumentEntry(match="XR_*.TXT", date="2019.7", role="supplement", reason="The maker says so.")
    found = edition("xr_2026-11-30.txt", "Printed in May 2020", entries=[entry])
    assert (found.date, found.basis, found.role, found.contradiction) == ("2019-07", "catalog.toml", "supplement", None)


@pytest.mark.parametrize(
    ("name", "lines", "role"),
    [
        ("正誤表", [], "supplement"),
        ("xr_errata", [], "supplement"),
        ("sheet", ["XR 系列样本勘误"], "supplement"),
        ("catalog", ["XR series", "Sizes", "Ratings", "Supplement"], "edition"),
        ("supplementary-series", [], "edition"),
    ],
)
def test_errata_are_known_by_name_or_title(name, lines, role):
    assert edition(f"{name}.txt", *lines).role == role


def test_the_date_in_the_title_of_errata_is_that_of_the_catalog():
    title = "Errata to the April 2023 edition"
    assert edition("errata.txt", title).date == "2023-04"
    assert (edition("errata-2024-09.txt", title).date, edition("errata-2024-09.txt", title).contradiction) == (
        "2024-09",
        None,
    )
