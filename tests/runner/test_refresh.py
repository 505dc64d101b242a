"""The refresh from end to end: what it publishes, what it reads again, and what it refuses."""

import shutil
import subprocess
import sys

import duckdb
import pytest

from rollbook.model.errors import RollbookError
from rollbook.model.schema import PUBLISHED
from rollbook.runner import inputs, staging
from rollbook.runner.workers import tasks

BINARY = bytes(range(256)) * 4


def test_the_command_prints_progress_and_a_summary_and_no_log(fresh, cli):
    result = cli(fresh.root, "refresh")
    assert result.stdout.startswith("Published 6 parts of 1 maker from 1 document (1 read anew).")
    assert str(fresh.project.database) in result.stdout
    steps = ["Starting", "Reading 1 document", "Checking", "Reconciling", "Calculating", "Publishing"]
    assert result.stderr.splitlines() == steps
    assert (fresh.project.staging / "observations.parquet").is_file()
    assert "RUN_SUCCESS" in cli(fresh.root, "refresh", "--full", "--verbose").stderr


def test_the_warehouse_is_commented_sorted_and_in_the_format_of_duckdb_1(published):
    with duckdb.connect(published / "warehouse" / "rollbook.duckdb", read_only=True) as connection:
        for listing in ("duckdb_tables()", "duckdb_views()", "duckdb_columns()"):
            assert connection.sql(f"FROM {listing} WHERE NOT internal AND coalesce(comment, '') = ''").fetchall() == []
        for name, declared in PUBLISHED.items():
            keys = connection.sql(f"SELECT {', '.join(declared.key)} FROM {name}").fetchall()
            assert keys == sorted(set(keys)), name
        tags = connection.sql("SELECT tags FROM duckdb_databases() WHERE database_name = 'rollbook'").fetchall()
    assert tags[0][0]["storage_version"].startswith("v1.0.0")


def test_nothing_to_do_touches_nothing_and_imports_nothing_heavy(fresh):
    script = "import sys, atexit; atexit.register(lambda: print({'dagster', 'polars', 'duckdb'} & set(sys.modules)))"
    assert "'polars'" in fresh.start("refresh", prelude=script).communicate()[0]
    before = fresh.outputs()
    output = fresh.start("refresh", prelude=script).communicate()[0]
    assert output.startswith("Nothing to do")
    assert output.endswith("set()\n")
    assert fresh.outputs() == before


def test_only_what_changed_is_read_again_and_full_gives_the_same_tables(site):
    site.add_maker()
    assert site.refresh().documents_read == 1
    site.write("acme/catalog.toml", "assumed_dmn = 30000")
    assert site.refresh().documents_read == 1
    site.write("decisions.toml", "# none yet")
    assert site.refresh().documents_read == 0
    incremental = site.tables()
    summary = site.refresh(full=True)
    assert (summary.documents_read, summary.changes, site.tables()) == (2, 0, incremental)
    assert len(list((site.project.state / "cache").iterdir())) == 2


def test_a_new_name_new_words_or_new_code_have_a_document_read_again(site, monkeypatch):
    (site.project.raw / "acme/2020-01.txt").rename(site.project.raw / "acme/2021-05.txt")
    site.refresh()
    assert site.rows("SELECT edition_date FROM documents") == [("2021-05",)]
    site.write("vocabulary.toml", '[words]\nmass = ["Gewicht"]')
    assert site.refresh().documents_read == 1
    for module in (inputs, staging, tasks):
        monkeypatch.setattr(module, "code_fingerprint", lambda: "another release")
    assert site.refresh().documents_read == 1


@pytest.mark.parametrize(
    ("name", "deleted"),
    [
        ("warehouse/rollbook.duckdb", True),
        ("warehouse/rollbook.duckdb", False),
        ("warehouse/export/parts.csv", False),
        ("reports/index.html", True),
    ],
)
def test_a_lost_or_damaged_output_is_made_again_with_its_history(site, name, deleted):
    history = site.rows("FROM changes")
    (site.root / name).write_bytes(BINARY)
    if deleted:
        (site.root / name).unlink()
    assert site.refresh().published
    assert (site.root / name).read_bytes() != BINARY
    assert site.rows("FROM changes") == history


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("acme/scan.bin", BINARY, "raw/acme/scan.bin"),
        ("acme/catalog.toml", "[[series", "catalog.toml: not valid TOML"),
        ("decisions.toml", "[[decision]]\nsubject = 1", "decisions.toml: decision, entry 1"),
        ("2024.txt", "text", "raw/2024.txt: a catalog belongs in a folder"),
    ],
    ids=["binary", "profile", "decisions", "no maker"],
)
def test_bad_input_is_named_and_the_publication_stands(site, cli, name, content, message):
    before = site.outputs()
    site.write(name, content)
    result = cli(site.root, "refresh")
    assert (result.exit_code, site.outputs()) == (1, before)
    assert message in result.stderr


def test_an_empty_raw_leaves_the_publication(site):
    before = site.outputs()
    shutil.rmtree(site.project.raw / "acme")
    with pytest.raises(RollbookError, match="holds no catalog"):
        site.refresh(allow_removals=True)
    assert site.outputs() == before


def test_a_skipped_file_is_an_error_finding_and_must_be_skipped_each_time(site):
    site.write("bolt/scan.bin", BINARY)
    assert site.refresh(skip_unreadable=True).skipped == ("bolt/scan.bin",)
    found = site.rows("SELECT check_name, document_id FROM findings WHERE severity = 'error'")
    assert found == [("unreadable_file", "bolt/scan.bin")]
    assert not site.refresh(skip_unreadable=True).published
    with pytest.raises(RollbookError, match="--skip-unreadable"):
        site.refresh()


def test_skipping_a_file_does_not_remove_its_parts_unasked(site):
    site.write("acme/2020-01.txt", BINARY)
    with pytest.raises(RollbookError, match=r"6 parts \(ACME 6\)"):
        site.refresh(skip_unreadable=True)
    assert site.refresh(skip_unreadable=True, allow_removals=True).parts == 0


def test_a_fault_in_a_reader_is_that_files_failure(fresh, monkeypatch):
    monkeypatch.setattr(tasks, "interpret", lambda *_: [][0])
    with pytest.raises(RollbookError, match=r"raw/acme/2020-01.txt: reading it failed unexpectedly \(IndexError"):
        fresh.refresh()


def test_readable_files_without_parts_publish_their_findings(fresh, cli):
    fresh.write("acme/2020-01.txt", "Thank you for your order.\n")
    result = cli(fresh.root, "refresh")
    assert (result.exit_code, fresh.rows("SELECT check_name FROM findings")) == (0, [("no_tables",)])
    assert "No part was found in any document" in result.stdout


def test_a_folder_of_any_name_will_do(fresh):
    root = fresh.root.rename(fresh.root.with_name("it's 型錄 [1] #2 50%"))
    moved = type(fresh)(root)
    moved.refresh()
    moved.add_maker()
    assert (moved.refresh().parts, len(moved.last_changes())) == (12, 6)


def test_a_script_without_a_main_guard_runs_once_with_workers(fresh, tmp_path):
    script = tmp_path / "script.py"
    call = f"run_refresh({str(fresh.root)!r}, jobs=2)"
    script.write_text(f"from rollbook.defs.refresh import run_refresh\nprint('begin')\nprint({call}.parts)")
    result = subprocess.run([sys.executable, script], capture_output=True, text=True, check=False)
    assert (result.stdout, result.stderr) == ("begin\n6\n", "")
