"""Kills, interrupts, a full disk, rivals and damage: the last publication stays whole, and the next refresh works."""

import os
import shutil
import signal
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import duckdb
import polars as pl
import psutil
import pytest

import rollbook
from rollbook.model.errors import RollbookError
from rollbook.runner import publishing
from rollbook.runner.session import locked
from rollbook.warehouse.publications import Files, Publication, disk

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")

# Stops at the report, when the other outputs are half written, and says so.
PAUSE = """
import time, rollbook.runner.publishing as publishing
publishing.write_report = lambda *_: (print("paused", flush=True), time.sleep(600))
"""


def wait_for_line(process, wanted):
    assert any(line.startswith(wanted) for line in process.stdout)


def leftovers(site):
    return [path for path in site.root.rglob("*") if path.name in (".incoming", ".next") or path.suffix == ".partial"]


@posix
def test_a_kill_at_any_rename_of_a_publication_or_a_decision_loses_nothing():
    benchmark = Path(__file__).parents[2] / "benchmarks" / "faults.py"
    result = subprocess.run([sys.executable, benchmark, "--quick"], capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr


@posix
def test_a_killed_refresh_frees_the_lock_and_the_next_one_clears_up(site, cli):
    before = site.outputs()
    site.add_maker()
    with site.start("refresh", prelude=PAUSE) as process:
        wait_for_line(process, "paused")
        rival = cli(site.root, "refresh")
        process.kill()
    assert (rival.exit_code, "Another refresh is already running" in rival.stderr) == (1, True)
    assert leftovers(site)
    assert before.items() <= site.outputs().items()
    assert (site.refresh().changes, leftovers(site)) == (6, [])


@posix
def test_ctrl_c_ends_without_a_traceback_and_leaves_no_draft(site):
    before = site.outputs()
    site.add_maker()
    with site.start("refresh", prelude=PAUSE) as process:
        wait_for_line(process, "paused")
        process.send_signal(signal.SIGINT)
        output = process.stdout.read()
    assert (process.returncode, output.strip()) == (1, "Aborted!")
    assert (site.outputs(), leftovers(site)) == (before, [])


@posix
def test_workers_do_not_outlive_a_killed_refresh(fresh, eventually):
    pause = "import time, rollbook.defs.launch as m; m.launch = lambda *_, **__: (print('paused'), time.sleep(600))"
    with fresh.start("refresh", "--jobs", 2, prelude=pause, env=os.environ | {"PYTHONUNBUFFERED": "1"}) as process:
        wait_for_line(process, "paused")
        workers = psutil.Process(process.pid).children()
        process.kill()
    assert len(workers) >= 2
    eventually(lambda: all(not worker.is_running() or worker.status() == "zombie" for worker in workers))


@posix
@pytest.mark.parametrize(
    "writer",
    [
        "rollbook.runner.store.Store.put",
        "rollbook.runner.steps._write_staging",
        "rollbook.runner.publishing.build_database",
        "rollbook.runner.publishing.write_tables",
        "rollbook.warehouse.publications.shelf.promote",
    ],
)
def test_a_disk_that_fills_up_is_reported_and_the_publication_stands(site, monkeypatch, writer):
    """From the given step on, the system refuses every write past a file's first 500 bytes."""
    import pkgutil
    import resource

    limits, write = resource.getrlimit(resource.RLIMIT_FSIZE), pkgutil.resolve_name(writer)

    def on_a_full_disk(*arguments, **options):
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
        try:
            return write(*arguments, **options)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)

    before = site.outputs()
    site.add_maker()
    with monkeypatch.context() as patch, pytest.raises(RollbookError, match="free space"):
        patch.setattr(writer, on_a_full_disk)
        site.refresh()
    assert (site.outputs(), leftovers(site)) == (before, [])


def test_a_second_refresh_in_the_same_process_is_told_so(site):
    with locked(site.project), pytest.raises(RollbookError, match="already running"):
        site.refresh()


@posix
@pytest.mark.parametrize(("read_only", "writes"), [(True, False), (False, False), (False, True)])
def test_a_client_with_the_warehouse_open_does_not_block_and_keeps_its_view(site, cli, read_only, writes):
    client = f"""
import duckdb
connection = duckdb.connect({str(site.project.database)!r}, read_only={read_only})
{"connection.execute('CREATE TABLE mine AS SELECT 1')" if writes else ""}
print("open", flush=True)
input()
print(connection.sql("SELECT count(*) FROM parts").fetchall()[0][0])
"""
    with subprocess.Popen([sys.executable, "-c", client], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        assert "20.8" in cli(site.root, "show", "XR5013").stdout
        assert cli(site.root, "decide", "XR5013", "c0_kn", "20.9", "--reason", "asked").exit_code == 0
        site.add_maker()
        site.refresh()
        assert site.rows("SELECT count(*) FROM parts") == [(12,)]
        assert process.communicate(b"\n")[0] == b"6\n"
    assert Publication.of(Files.served(site.project)).is_intact()
    assert site.rows("FROM duckdb_tables() WHERE table_name = 'mine'") == []


def test_another_connection_of_this_process_neither_blocks_nor_shows_old_data(site):
    with duckdb.connect(site.project.database), rollbook.Warehouse(site.root) as old:
        site.add_maker()
        site.refresh()
        with rollbook.Warehouse(site.root) as new:
            assert (old.table("parts").height, new.table("parts").height) == (6, 12)


def test_a_mount_that_refuses_permissions_and_hard_links_publishes_all_the_same(site, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(1, "Operation not permitted")

    site.add_maker()
    site.refresh(draft=True)
    monkeypatch.setattr(os, "chmod", refuse)
    monkeypatch.setattr(os, "link", refuse)
    monkeypatch.setattr(disk, "_exchange", lambda *_: False)
    assert rollbook.publish(site.root).parts == 12
    assert (Publication.of(Files.served(site.project)).is_intact(), leftovers(site)) == (True, [])


def test_a_system_that_forbids_replacing_an_open_file_is_named_as_the_cause(site, monkeypatch):
    def forbid(self, target):
        if target == site.project.database:
            raise PermissionError(13, "Access is denied")
        return replace(self, target)

    before, replace = site.outputs(), Path.replace
    monkeypatch.setattr(Path, "replace", forbid)
    site.add_maker()
    with pytest.raises(RollbookError, match="while another program has it open"):
        site.refresh()
    assert site.outputs() == before


def test_a_warehouse_of_a_newer_schema_is_left_alone(site):
    with duckdb.connect(site.project.database) as connection:
        connection.execute("UPDATE meta SET schema_version = 99; DROP TABLE part_values")
    before = site.outputs()
    with pytest.raises(RollbookError, match=r"newer rollbook \(schema version 99"):
        site.refresh(allow_removals=True)
    assert site.outputs() == before


def test_the_history_is_taken_from_any_sound_copy_and_never_dropped_silently(site):
    history, own = site.rows("FROM changes"), Files.inside(site.project.publications / "1")
    for database in (site.project.database, own.database):
        database.write_bytes(database.read_bytes()[:20_000])
    (own.export / "changes.parquet").write_bytes(b"PAR1")
    damaged = type(site)(shutil.copytree(site.root, site.root.with_name("damaged"), symlinks=True))
    assert (site.refresh().publication, site.rows("FROM changes")) == (2, history)
    (damaged.project.export / "changes.parquet").write_bytes(b"PAR1")
    with pytest.raises(RollbookError, match="history of changes would be lost"):
        damaged.refresh()
    shutil.rmtree(damaged.project.warehouse)
    assert damaged.refresh().parts == 6


def test_what_a_client_wrote_before_it_died_is_neither_shown_nor_kept(site, as_json):
    client = f"""
import duckdb, os
connection = duckdb.connect({str(site.project.database)!r})
connection.execute("UPDATE parts SET c0_kn = 1")
os._exit(1)
"""
    subprocess.run([sys.executable, "-c", client], check=False)
    query = "SELECT min(c0_kn) AS least FROM parts"
    assert (site.rows(query), as_json(site.root, "sql", query)) == ([(1,)], [{"least": 20.8}])
    summary = site.refresh()
    assert (summary.published, summary.publication, site.rows(query)) == (True, 1, [(20.8,)])


def test_a_clock_that_was_set_back_does_not_reorder_the_history(site, monkeypatch):
    class Past(datetime):
        now = staticmethod(lambda zone: datetime(2001, 1, 1, tzinfo=zone))

    monkeypatch.setattr(publishing, "datetime", Past)
    site.add_maker()
    site.refresh()
    assert site.rows("SELECT subject FROM changes")[-1] == ("BOLT:XB9013",)
    assert site.rows("SELECT published_at > (SELECT min(published_at) FROM changes) FROM meta") == [(True,)]


def test_panderas_variables_do_not_switch_the_checks_off():
    script = """
import polars as pl
from rollbook.check.schemas import failures, pa
print(failures(pa.DataFrameSchema({"a": pa.Column(int, pa.Check.gt(0))}), pl.DataFrame({"a": [-1, 1]})).height)
"""
    variables = os.environ | {"PANDERA_VALIDATION_ENABLED": "False", "PANDERA_VALIDATION_DEPTH": "SCHEMA_ONLY"}
    assert subprocess.check_output([sys.executable, "-c", script], env=variables, text=True) == "1\n"


def test_a_damaged_receipt_does_not_stop_a_refresh(site):
    (site.project.warehouse / ".receipt.json").write_bytes(b"\xff" * 5000)
    site.add_maker()
    assert (site.refresh().publication, len(site.last_changes())) == (2, 6)


def test_tables_that_break_their_schema_are_not_published(site, monkeypatch):
    from rollbook.runner import steps

    def negative(*arguments, calculate=steps.calculate):
        frames = calculate(*arguments)
        return frames | {"part_limits": frames["part_limits"].with_columns(m0_knm=pl.lit(-1.0))}

    monkeypatch.setattr(steps, "calculate", negative)
    monkeypatch.setattr(publishing, "build_database", pytest.fail)
    with pytest.raises(RollbookError, match=r"part_limits\.m0_knm: is not positive in 6 rows"):
        site.refresh(full=True)
