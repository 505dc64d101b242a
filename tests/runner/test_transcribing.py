"""From a missing series to its publication, and the files that this writes."""

import csv

import pytest
from click.testing import CliRunner

from catalogs import HEADER, sizes, table
from rollbook.cli.main import main
from rollbook.model.errors import RollbookError
from rollbook.project.transcriptions import Span
from rollbook.runner.inputs import scan
from rollbook.runner.options import Options
from rollbook.runner.session import open_session
from rollbook.runner.staging import load_settings
from rollbook.runner.transcribing import Typing

XB = [[*row[:4], round(row[4] * 1000), round(row[5] * 1000), row[6]] for row in sizes("XB")]
CELLS = [text.replace("kN", "N") for text in HEADER] + sorted(n for row in XB for n in row[1:]) + [row[0] for row in XB]
PRINT = "Crossed roller bearings\n" + "".join(f"{cell}\n" for cell in CELLS)
SPAN = Span(lines="1-50")
TYPED = [[text.replace("kN", "N") for text in HEADER], *([str(cell) for cell in row] for row in XB)]


@pytest.fixture
def half_read(fresh):
    fresh.write("acme/xb.md", PRINT)
    return fresh


def run(site, *arguments):
    return CliRunner().invoke(main, ["-C", str(site.root), *arguments])


def test_from_a_missing_series_to_its_publication(half_read):
    half_read.write("acme/catalog.toml", "# Ours.\r\nformat_version = 1\r\n")
    assert "acme/xb.md: no part; 6 designations of XB are missing" in run(half_read, "refresh").output
    advice = run(half_read, "coverage").output.split("`rollbook ")[1].split("`")[0].split()
    assert run(half_read, *advice).exit_code == 0
    (path,) = (half_read.project.raw / "acme/typed").iterdir()
    header, *names = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
    assert header[-3:] == ["Dynamic radial load rating C (N)", "Static radial load rating C0 (N)", "Mass (kg)"]
    assert [row[0] for row in names] == [row[0] for row in XB]
    path.write_text(table([[*row[:4], "", "", *row[4:]] for row in XB], header).replace("|", ","))
    typed, again = path.read_bytes(), run(half_read, *advice)
    assert again.exit_code == 1 and "left as it is" in again.output and path.read_bytes() == typed
    assert "are missing" not in run(half_read, "refresh").output
    assert half_read.rows("SELECT DISTINCT status, quality FROM coverage JOIN parts USING (part_id)") == [
        ("published", "ok")
    ]
    assert len(half_read.rows("FROM documents")) == 2
    assert "typed from this place" in run(half_read, "explain", "XB5013", "c0_kn").output
    assert (half_read.project.raw / "acme/catalog.toml").read_bytes().startswith(b"# Ours.\r\nformat_version = 1\r\n")
    half_read.edit("20800", "20900", "acme/xb.md")
    assert "lapsed" in run(half_read, "refresh").output


def test_each_cell_is_checked_before_it_is_saved(half_read):
    rows = [list(row) for row in TYPED]
    rows[2][5] = "42000"
    checks = Typing(half_read.project, "xb.md").check(SPAN, rows)
    assert len(checks) == 42 and [(c.row, c.column) for c in checks if not c.found] == [(2, 5)]
    assert [(c.row, c.column) for c in checks if c.objection] == [(2, 5)]
    assert not (half_read.project.raw / "acme/catalog.toml").exists()


def test_a_file_that_was_changed_meanwhile_is_not_replaced(half_read):
    first = Typing(half_read.project, "xb.md").save(SPAN, TYPED[:3], reason="scattered")
    typing = Typing(half_read.project, "xb.md")
    assert typing.typed(Span(lines="20-30")) == [first]
    second = typing.save(SPAN, TYPED, reason="scattered", over=first)
    with pytest.raises(RollbookError, match="changed meanwhile"):
        typing.save(SPAN, TYPED[:2], reason="scattered", over=first)
    assert Typing(half_read.project, "xb.md").typed(SPAN) == [second]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ('file = "gone.csv"\ndocument = "xb.md"', "no file raw/acme/gone.csv"),
        ('file = "../t.csv"\ndocument = "xb.md"', "not under the maker's folder"),
        ('file = "/t.csv"\ndocument = "xb.md"', "not under the maker's folder"),
        ('file = "t.csv"\ndocument = "gone.md"', "no document raw/acme/gone.md"),
        ('file = "t.csv"\ndocument = "xb.md"\nlines = "9-3"', "is no range"),
        ('file = 3\ndocument = "xb.md"', "valid string"),
    ],
)
def test_a_bad_entry_is_named_with_its_cause(half_read, keys, cause):
    half_read.write("acme/t.csv", table(XB))
    half_read.write("acme/catalog.toml", f'[[transcription]]\n{keys}\nreason = "scattered"\n')
    with pytest.raises(RollbookError, match=f"catalog.toml: .*transcription.* entry 1.*{cause}"):
        Typing(half_read.project, "xb.md")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["gone.md"], "names no document"),
        (["xb.md", "--lines", "70-90"], "line 50"),
        (["xb.md", "--pages", "2"], "nothing in"),
    ],
)
def test_transcribe_writes_nothing_for_a_range_that_is_not_there(half_read, arguments, cause):
    result = run(half_read, "transcribe", *arguments)
    assert result.exit_code == 1 and cause in result.output and not (half_read.project.raw / "acme/typed").exists()


def test_a_refresh_builds_from_the_settings_that_it_fingerprinted(fresh):
    with open_session(fresh.project, Options()) as session:
        fresh.decide("ACME:XR5013", "c0_kn", 21.0, "20.8")
        fresh.write("acme/catalog.toml", "assumed_dmn = 7")
        settings = load_settings(session)
    assert settings.decisions == () and settings.profiles["ACME"].assumed_dmn != 7


def test_the_parts_of_a_saved_web_page_are_no_documents(fresh):
    for name, text in (
        ("p.html", "<p>"),
        ("p_files/a.js", "1"),
        ("p_files/ad.html", "<p>"),
        ("p_files/s.htm", "<td>5"),
    ):
        fresh.write(f"acme/{name}", text)
    assert [s.document_id for s in scan(fresh.project.raw).sources][1:] == ["acme/p.html", "acme/p_files/s.htm"]
