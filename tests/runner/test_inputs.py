"""What counts as a document, and what `init` writes."""

import os
from importlib.metadata import version
from unicodedata import normalize

import pytest

from catalogs import sizes, table
from rollbook.interpret import vocabulary
from rollbook.model.errors import RollbookError
from rollbook.project import decisions, profile
from rollbook.project.folder import bundled_raw
from rollbook.runner.inputs import code_fingerprint, library_versions, scan

PASSED_OVER = """
    README.md acme/readme.txt acme/README.zh-CN.md acme/LICENSE acme/Licence.txt acme/.DS_Store acme/._2020.pdf
    acme/~$prices.xlsx acme/.~lock.prices.xlsx# acme/2020.txt~ acme/#2020.txt# acme/2020.txt.bak acme/Thumbs.db
    acme/desktop.ini acme/2021.pdf.crdownload acme/.old/2019.txt .git/config __MACOSX/acme/2020.txt
""".split()  # noqa: SIM905


def faults(site):
    return {source.document_id: source.fault for source in scan(site.project.raw).sources}


def test_clutter_is_passed_over_and_changes_nothing(fresh):
    before = scan(fresh.project.raw)
    for name in PASSED_OVER:
        fresh.write(name, b"\0")
    assert scan(fresh.project.raw) == before


def test_a_notice_is_a_document_if_it_holds_figures_and_paperwork_is_not(fresh):
    fresh.write("acme/notices/notice-of-revision-2024-03.txt", table(sizes("XN")))
    fresh.write("acme/README.md", table(sizes("XM")))
    fresh.write("acme/LICENSE", "Version 2.0, January 2004\n1. Definitions.\n2. Grant.\n3. Redistribution.\n")
    fresh.write("acme/readme.bin", bytes(range(256)) * 4)
    summary = fresh.refresh()
    assert (summary.parts, summary.documents, summary.documents_read, summary.warnings) == (18, 3, 3, 0)
    fresh.write("acme/notice-2025.bin", bytes(range(256)) * 4)
    with pytest.raises(RollbookError, match=r"notice-2025\.bin"):
        fresh.refresh()


def test_names_as_macos_writes_them_give_the_same_ids(make_project):
    files = {
        "ベアリング/カタログ-é.txt": "text",
        "ベアリング/catalog.toml": "",
        "ペン/a.txt": "text",
        "ヘン/b.txt": "text",
    }
    usual = scan(make_project(files) / "raw")
    apart = scan(make_project({normalize("NFD", name): text for name, text in files.items()}, "apart") / "raw")
    assert [source.document_id for source in apart.sources] == [source.document_id for source in usual.sources]
    assert apart.fingerprint == usual.fingerprint


def test_another_version_of_a_reading_library_is_other_code(tmp_path, monkeypatch):
    assert f"pypdfium2 {version('pypdfium2')}" in library_versions()
    (tmp_path / "pypdfium2-99.0.dist-info").mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    other = code_fingerprint.__wrapped__()
    monkeypatch.undo()
    assert other != code_fingerprint.__wrapped__()


def test_subfolders_and_names_without_an_ending_are_documents(fresh):
    for name in ("acme/old/2011.txt", "acme/型錄", "acme/noticeboard.csv"):
        fresh.write(name, "text")
    assert list(faults(fresh)) == ["acme/2020-01.txt", "acme/noticeboard.csv", "acme/old/2011.txt", "acme/型錄"]
    assert not any(faults(fresh).values())


@pytest.mark.parametrize("name", [f"acme/{profile.FILE_NAME}", decisions.FILE_NAME, vocabulary.USER_FILE])
def test_a_settings_file_is_no_document_but_an_input(fresh, name):
    before = scan(fresh.project.raw)
    fresh.write(name, "# a comment")
    after = scan(fresh.project.raw)
    assert after.sources == before.sources
    assert after.fingerprint != before.fingerprint


@pytest.mark.parametrize(
    ("name", "way_out"),
    [
        ("2024.pdf", "Move it to raw/<maker>/2024.pdf"),
        ("catalog.toml", "only as raw/<maker>/catalog.toml"),
        ("acme/old/catalog.toml", "only as raw/<maker>/catalog.toml"),
        ("acme/catalog.toml.txt", "Rename it to raw/acme/catalog.toml"),
        ("acme/catalogue.toml", "Rename it to raw/acme/catalog.toml"),
        ("decisions.toml.txt", "Rename it to raw/decisions.toml"),
        ("notice-2024.pdf", "Move it to raw/<maker>/notice-2024.pdf"),
        ("acme/decisions.toml", "only as raw/decisions.toml"),
    ],
)
def test_a_file_in_the_wrong_place_is_told_where_to_go(fresh, name, way_out):
    fresh.write(name, "1 2 3 4")
    assert way_out in faults(fresh)[name]


@pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")
def test_a_dead_link_and_a_pipe_are_faults_and_a_loop_is_not_followed(fresh):
    folder = fresh.project.raw / "acme"
    (folder / "gone.txt").symlink_to("nowhere")
    (folder / "loop").symlink_to(fresh.project.raw)
    os.mkfifo(folder / "pipe.txt")
    assert [name for name, fault in faults(fresh).items() if fault] == ["acme/gone.txt", "acme/pipe.txt"]
    assert len(faults(fresh)) == 3


def test_two_folders_cannot_name_one_maker(fresh):
    if (fresh.project.raw / "ACME").exists():
        pytest.skip("this file system ignores case")
    fresh.add_maker("ACME")
    with pytest.raises(RollbookError, match="name the same maker"):
        scan(fresh.project.raw)


def test_a_missing_raw_is_an_error_that_leaves_nothing_behind(cli, tmp_path):
    result = cli(tmp_path, "refresh")
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert "rollbook init" in result.stderr


def test_init_copies_the_bundled_catalogs_and_never_overwrites(cli, tmp_path):
    mine = tmp_path / "new" / "raw" / "decisions.toml"
    mine.parent.mkdir(parents=True)
    mine.write_text("# mine")
    assert "kept 1 already there" in cli(tmp_path, "init", "new").stdout
    assert mine.read_text() == "# mine"
    assert [(s.document_id, s.sha256) for s in scan(mine.parent).sources] == [
        (s.document_id, s.sha256) for s in scan(bundled_raw()).sources
    ]
    assert "Wrote 0 files" in cli(tmp_path / "new", "init").stdout
