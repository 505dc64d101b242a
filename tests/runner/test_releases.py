"""Tags, dates, differences, a part's history, and releases."""

import codecs
import hashlib
import json
import shutil
import zipfile
from datetime import date, datetime

import frictionless
import pytest

import rollbook
from catalogs import sizes, table
from refreshes import TOLERANCES, Site
from rollbook.model.errors import RollbookError
from rollbook.runner import publishing


@pytest.fixture(scope="module")
def dated(tmp_path_factory, cli):
    """A publication on each 10th from January, and a draft. It keeps two, and the first is tagged.

    2 revises a rating and is pruned, 3 drops a band, and 4 brings a maker; 4 was drafted on the 1st of April.
    """
    site = Site(tmp_path_factory.mktemp("dated"))
    with pytest.MonkeyPatch.context() as patch:

        def on(month, day=10):
            patch.setattr(publishing, "_now", lambda: datetime(2025, month, day, 23))

        on(1)
        site.write("acme/交叉滚子.txt", table(sizes()) + TOLERANCES)
        site.refresh(keep=2)
        assert cli(site.root, "tag", "v1.0").exit_code == 0
        on(2)
        site.edit("|20.8|", "|20.9|", "acme/交叉滚子.txt")
        site.refresh()
        on(3)
        site.edit("30|50|0|-12", "40|50|0|-11", "acme/交叉滚子.txt")
        site.refresh(allow_removals=True)
        on(4, 1)
        site.add_maker()
        site.refresh(draft=True)
        on(4)
        rollbook.publish(site.root)
    site.add_maker("cog")
    site.refresh(draft=True)
    shutil.rmtree(site.project.state)
    return site


def number_at(root, at=None):
    with rollbook.Warehouse(root, at=at) as warehouse:
        return warehouse.table("meta")["publication"].item()


def test_a_tagged_publication_outlives_the_others(dated, as_json):
    listed = [(row["publication"], row["tags"]) for row in as_json(dated.root, "publications")]
    assert listed == [(1, ["v1.0"]), (3, []), (4, [])]


@pytest.mark.parametrize(
    ("at", "number"), [("v1.0", 1), ("2025-01-10", 1), ("2025-02-09", 1), (date(2025, 4, 9), 3), ("2999-01-01", 4)]
)
def test_a_tag_or_a_date_finds_the_publication_that_was_current(dated, at, number):
    assert number_at(dated.root, at) == number


@pytest.mark.parametrize(
    ("at", "words"),
    [
        ("2025-02-10", r"Publication 2 \(2025-02-10\) is no longer kept"),
        ("2025-01-09", "No publication is as old"),
        ("2025-02-30", "is no date"),
        ("v2", r"names no publication.*v1\.0"),
    ],
)
def test_no_other_publication_answers_for_one_that_is_not_there(dated, at, words):
    with pytest.raises(RollbookError, match=words):
        number_at(dated.root, at)


def test_a_name_never_moves_in_silence(dated, tmp_path, cli, as_json):
    root = shutil.copytree(dated.root, tmp_path / "copy")
    for refused in (["v1.0"], ["7"], ["2025-01-01"], ["Draft"], ["../x"], ["v9", "--remove"]):
        assert cli(root, "tag", *refused).exit_code == 1
    assert cli(root, "--at", "draft", "tag", "next").exit_code == 1
    assert as_json(root, "tag") == [{"tag": "v1.0", "publication": 1}]
    assert "It named 1." in cli(root, "--at", 3, "tag", "v1.0", "--move").stdout
    assert as_json(root, "tag", "v1.0", "--remove") == []


def test_a_damaged_ledger_prunes_nothing(dated, tmp_path, cli):
    site = Site(shutil.copytree(dated.root, tmp_path / "copy"))
    (site.project.publications / "ledger.json").write_text("{")
    assert "ledger.json is damaged" in cli(site.root, "publish").stderr
    assert (number_at(site.root, 1), number_at(site.root)) == (1, 4)


def test_diff_compares_any_two_in_either_direction(dated, as_json):
    def diff(*names):
        rows = as_json(dated.root, "diff", *names)
        return [(r["subject"], r["change"], r["old_value"], r["new_value"], r["document_id"]) for r in rows]

    assert diff("v1.0", 3)[0] == ("ACME:XR5013", "changed", 20.8, 20.9, "acme/交叉滚子.txt")
    assert diff(3, "2025-01-31")[0] == ("ACME:XR5013", "changed", 20.9, 20.8, "acme/交叉滚子.txt")
    assert {(subject[:3], change) for subject, change, *_ in diff("draft")} == {("COG", "removed")}
    assert diff(4, "current") == []


def test_the_history_of_a_part_has_its_tolerances_and_their_publications(dated, as_json):
    rows = as_json(dated.root, "changes", "xr 50 13")
    assert [(row["publication"], row["subject"], row["change"]) for row in rows] == [
        (3, "ACME:XR d 30..50 P0 bore", "removed"),
        (3, "ACME:XR d 40..50 P0 bore", "added"),
        (2, "ACME:XR5013", "changed"),
        (1, "ACME:XR5013", "added"),
        (1, "ACME:XR d 30..50 P0 bore", "added"),
    ]


def test_a_release_is_unpacked_elsewhere_checked_and_queried(dated, tmp_path, cli):
    assert cli(dated.root, "--at", "v1.0", "export", tmp_path / "v1.zip").exit_code == 0
    with zipfile.ZipFile(tmp_path / "v1.zip") as archive:
        archive.extractall(there := tmp_path / "there")
    listed = dict(line.split("  ")[::-1] for line in (there / "SHA256SUMS").read_text().splitlines())
    files = {path.relative_to(there).as_posix(): path for path in there.rglob("*.*")}
    assert listed == {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in files.items()}
    assert (number_at(there), number_at(tmp_path / "v1.zip"), "index.html" in files) == (1, 1, True)
    package = frictionless.Package(str(there / "datapackage.json"))
    assert (package.version, package.validate().flatten(["message"])) == ("v1.0", [])
    assert {row["suffix"] for row in package.get_resource("part_builds").read_rows()} == {""}
    for_excel = files["excel/documents.excel.csv"].read_bytes()
    assert for_excel == codecs.BOM_UTF8 + files["documents.csv"].read_bytes()
    assert "交叉滚子" in for_excel.decode()


def test_a_release_overwrites_nothing_and_takes_no_damaged_file(dated, tmp_path, cli):
    site, out = Site(shutil.copytree(dated.root, tmp_path / "copy")), tmp_path / "out"
    out.mkdir()
    assert cli(site.root, "export", out).exit_code == 0
    assert json.loads((out / "datapackage.json").read_bytes())["version"] == "4"
    assert "already there" in cli(site.root, "export", out).stderr
    assert "lies in" in cli(site.root, "export", site.project.raw / "release").stderr
    (site.project.publications / "4" / "export" / "parts.csv").write_text("part_id\n")
    assert "parts.csv has been changed" in cli(site.root, "export", tmp_path / "bad.zip").stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["copy", "out"]


def test_an_empty_project_has_no_catalog_and_says_where_they_go(tmp_path, cli):
    assert "Put each maker's catalogs" in cli(tmp_path, "init", "--empty").stdout
    assert [path.name for path in (tmp_path / "raw").iterdir()] == []
    assert "holds no catalog" in cli(tmp_path, "refresh").stderr
