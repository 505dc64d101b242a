"""Kills, interrupts, a full disk, rivals and damage: the last publication stays whole, and the next refresh works."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import duckdb
import polars as pl
import psutil
import pytest

from rollbook.defs.instance import open_instance
from rollbook.model.errors import RollbookError
from rollbook.runner import publication
from rollbook.runner.lock import locked
from rollbook.warehouse import publish
from rollbook.warehouse.receipt import is_intact, read_receipt

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")

# Stops at the report, when the other outputs are half written, and says so.
PAUSE = """
import time, rollbook.runner.publication as publication
publication.write_report = lambda *_: (print("paused", flush=True), time.sleep(600))
"""


def wait_for_line(process, wanted):
    assert any(line.startswith(wanted) for line in process.stdout)


def leftovers(site):
    return [path for path in site.root.rglob("*") if path.name.startswith(".draft") or path.suffix == ".partial"]


def test_a_crash_before_any_rename_or_removal_leaves_the_old_or_the_new_publication(site, tmp_path, monkeypatch):
    """The folder is copied as a kill would leave it, before each step that changes what is under a name."""
    old, states, step = site.outputs(), [], {name: getattr(os, name) for name in ("rename", "replace", "unlink")}

    def copying(name):
        def changed(path, *arguments, **options):
            if ".draft" in str(path):
                states.append(shutil.copytree(site.root, tmp_path / str(len(states)), ignore=lambda *_: [".rollbook"]))
            return step[name](path, *arguments, **options)

        return changed

    def watched_commit(*arguments, commit=publish.commit):
        with monkeypatch.context() as patch:
            for name in step:
                patch.setattr(os, name, copying(name))
            return commit(*arguments)

    monkeypatch.setattr(publish, "commit", watched_commit)
    site.add_maker()
    site.refresh()
    new, outcomes = site.outputs(), []
    for crashed in map(type(site), states):
        assert crashed.rows("SELECT count(*) FROM parts") in ([(6,)], [(12,)])
        publish.recover(crashed.project)
        assert leftovers(crashed) == []
        outcomes.append([old, new].index(crashed.outputs()))
    assert (set(outcomes), outcomes) == ({0, 1}, sorted(outcomes))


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
    with open_instance(site.project) as instance:
        assert [run.status.value for run in instance.get_runs()] == ["SUCCESS", "FAILURE", "SUCCESS"]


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
        "rollbook.runner.cache.Cache.store",
        "rollbook.runner.store.Store.write",
        "rollbook.runner.publication.build_database",
        "rollbook.runner.publication.write_exports",
        "rollbook.warehouse.publish.commit",
    ],
)
def test_a_disk_that_fills_up_is_reported_and_the_publication_stands(site, monkeypatch, writer):
    """From the given step on, the system refuses every write past a file's first 500 bytes."""
    import pkgutil
    import resource

    limits, write = resource.getrlimit(resource.RLIMIT_FSIZE), pkgutil.resolve_name(writer)

    def on_a_full_disk(*arguments):
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
        try:
            return write(*arguments)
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
@pytest.mark.parametrize("read_only", [True, False])
def test_a_client_with_the_warehouse_open_does_not_block_and_keeps_its_view(site, read_only):
    client = f"""
import duckdb
connection = duckdb.connect({str(site.project.database)!r}, read_only={read_only})
{"" if read_only else "connection.execute('CREATE TABLE mine AS SELECT 1')"}
print("open", flush=True)
input()
print(connection.sql("SELECT count(*) FROM parts").fetchall()[0][0])
"""
    with subprocess.Popen([sys.executable, "-c", client], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        site.add_maker()
        site.refresh()
        assert site.rows("SELECT count(*) FROM parts") == [(12,)]
        assert process.communicate(b"\n")[0] == b"6\n"
    assert is_intact(site.project, read_receipt(site.project))
    assert site.rows("FROM duckdb_tables() WHERE table_name = 'mine'") == []


def test_a_system_that_forbids_replacing_an_open_file_is_named_as_the_cause(site, monkeypatch):
    def forbid(self, target):
        if target == site.project.database:
            raise PermissionError(13, "Access is denied")
        return replace(self, target)

    before, replace = site.outputs(), Path.replace
    monkeypatch.setattr(Path, "replace", forbid)
    with pytest.raises(RollbookError, match="while another program has it open"):
        site.refresh(full=True)
    assert site.outputs() == before


def test_a_warehouse_of_a_newer_schema_is_left_alone(site):
    with duckdb.connect(site.project.database) as connection:
        connection.execute("UPDATE meta SET schema_version = 99; DROP TABLE part_values")
    before = site.outputs()
    with pytest.raises(RollbookError, match=r"newer rollbook \(schema version 99"):
        site.refresh(allow_removals=True)
    assert site.outputs() == before


def test_a_history_that_cannot_be_recovered_is_not_dropped_silently(site):
    site.project.database.write_bytes(site.project.database.read_bytes()[:20_000])
    (site.project.export / "changes.parquet").write_bytes(b"PAR1")
    with pytest.raises(RollbookError, match="history of changes would be lost"):
        site.refresh()
    site.project.database.unlink()
    shutil.rmtree(site.project.export)
    assert site.refresh().parts == 6


def test_a_clock_that_was_set_back_does_not_reorder_the_history(site):
    with duckdb.connect(site.project.database) as connection:
        connection.execute(
            "UPDATE meta SET published_at = '2999-01-01'; UPDATE changes SET published_at = '2999-01-01'"
        )
    site.add_maker()
    site.refresh()
    assert site.rows("SELECT subject FROM changes")[-1] == ("BOLT:XB9013",)
    assert site.rows("SELECT published_at > '2999-01-01' FROM meta") == [(True,)]


def test_damaged_dagster_records_and_a_damaged_receipt_do_not_stop_a_refresh(site):
    for path in (site.project.state / "dagster/history/runs.db", site.project.warehouse / ".receipt.json"):
        path.write_bytes(b"\xff" * 5000)
    assert (site.refresh().published, site.last_changes()) == (True, [])


def test_tables_that_break_their_schema_are_not_published(site, monkeypatch):
    from rollbook.runner import steps

    def negative(*arguments, calculate=steps.calculate):
        frames = calculate(*arguments)
        return frames | {"part_limits": frames["part_limits"].with_columns(m0_knm=pl.lit(-1.0))}

    monkeypatch.setattr(steps, "calculate", negative)
    monkeypatch.setattr(publication, "build_database", pytest.fail)
    with pytest.raises(RollbookError, match=r"part_limits\.m0_knm: is not positive in 6 rows"):
        site.refresh(full=True)
