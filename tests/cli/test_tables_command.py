"""`rollbook tables` on a part of a file, and on several files."""

import json

import pytest

import pdf_maker
from catalogs import HEADER, sizes, table


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.tsv").write_text(f"{table(sizes('XA'))}\nSealed\n{table(sizes('XB'))}".replace("|", "\t"))
    first, second = (pdf_maker.table(table(sizes(series), HEADER)) for series in ("XC", "XD"))
    (tmp_path / "b.pdf").write_bytes(pdf_maker.make_pdf(first, pdf_maker.PAGE_BREAK, "Sealed", second))
    return tmp_path


@pytest.mark.parametrize(
    ("arguments", "shown", "left_out"),
    [(("a.tsv", "--lines", "11-12"), "XB", "XA"), (("b.pdf", "--pages", "2"), "XD", "XC")],
)
@pytest.mark.parametrize("form", [(), ("--json",)])
def test_a_range_shows_only_its_tables(cli, folder, arguments, shown, left_out, form):
    output = cli(folder, "tables", *arguments, *form).output
    assert f"{shown} 5013" in output and left_out not in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("a.tsv", "--lines", "90-99"), "no text in lines 90-99. Its last line is 16."),
        (("b.pdf", "--pages", "3-"), "Its last page is 2."),
        (("b.pdf", "--lines", "1-5"), "Use --pages"),
        (("a.tsv", "--lines", "9-2"), "is no range"),
    ],
)
def test_a_range_that_the_file_lacks_is_refused(cli, folder, arguments, message):
    result = cli(folder, "tables", *arguments)
    assert result.exit_code and message in result.output


def test_of_several_files_each_table_names_its_own_and_a_bad_one_stops_none(cli, folder):
    result = cli(folder, "tables", "a.tsv", "missing.pdf", "b.pdf", "--json")
    assert [found["file"] for found in json.loads(result.stdout)] == ["a.tsv", "a.tsv", "b.pdf", "b.pdf"]
    assert result.exit_code == 1 and "missing.pdf: no such file" in result.stderr
    assert list(json.loads(cli(folder, "tables", "a.tsv", "--json").stdout)[0]) == ["page", "line", "cells"]
