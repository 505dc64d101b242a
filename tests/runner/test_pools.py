"""Reading in parallel: local processes, page ranges, and a real Dask cluster on loopback."""

import os
import socket
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest

from catalogs import NO_PROFILE, VOCABULARY, sizes, table
from pdf_maker import PAGE_BREAK, make_pdf
from pdf_maker import table as pdf_table
from rollbook.model.errors import RollbookError
from rollbook.runner.inputs import scan
from rollbook.runner.workers import cluster, dispatch
from rollbook.runner.workers.pools import LocalProcesses, ThisProcess
from rollbook.runner.workers.tasks import Failed, Order, Staged


@pytest.fixture
def library(fresh, monkeypatch):
    """Several makers, one with a PDF that is read in three ranges."""
    monkeypatch.setattr(dispatch, "RANGE_PAGES", 2)
    for number in range(10):
        fresh.add_maker(f"maker{number}")
    pages = [block for letter in "ABCDE" for block in (pdf_table(table(sizes(f"X{letter}"))), PAGE_BREAK)]
    fresh.write("paper/catalog.pdf", make_pdf(*pages[:-1]))
    return fresh


def orders_of(site):
    return {s: Order(s.document_id, s.sha256, NO_PROFILE, VOCABULARY) for s in scan(site.project.raw).sources}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def test_workers_and_page_ranges_give_the_same_tables_as_one_process(library, monkeypatch):
    assert library.refresh(jobs=1).parts == 96
    alone, handed, submit = library.tables(), [], LocalProcesses.submit
    monkeypatch.setattr(LocalProcesses, "submit", lambda *given: handed.append(given[-1]) or submit(*given))
    library.refresh(jobs=2, full=True)
    assert library.tables() == alone
    assert [given for given in handed if isinstance(given, tuple) and isinstance(given[0], int)] == [
        (0, 1),
        (2, 3),
        (4,),
    ]


def test_a_file_that_crashes_its_reader_fails_alone(fresh, monkeypatch):
    def crashing(order, data, most_pages):
        return os._exit(1) if order.document_id.startswith("bolt") else Staged({}, [], False)

    fresh.add_maker("bolt")
    fresh.add_maker("cog")
    monkeypatch.setattr(dispatch, "read_whole", crashing)
    with closing(LocalProcesses(2)) as pool:
        results = {source.folder: result for source, result in dispatch.Dispatch(pool, orders_of(fresh)).results()}
    assert {name: type(result) for name, result in results.items()} == {"acme": Staged, "bolt": Failed, "cog": Staged}
    assert results["bolt"].message.startswith("raw/bolt/catalog.txt: the process that read it died")


def test_a_file_that_changes_after_it_was_counted_is_not_read_under_the_old_checksum(fresh):
    orders = orders_of(fresh)
    fresh.edit("|20.8|", "|20.9|")
    ((_, result),) = dispatch.Dispatch(ThisProcess(), orders).results()
    assert "changed during the refresh" in result.message


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{port}", "nonsense://127.0.0.1"])
def test_an_unreachable_scheduler_is_a_clear_error(fresh, cli, monkeypatch, address):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    result = cli(fresh.root, "refresh", "--scheduler", address.format(port=free_port()))
    assert result.exit_code == 1
    assert "No Dask scheduler answers at" in result.stderr
    assert "Traceback" not in result.stderr


def test_a_cluster_that_loses_a_worker_gives_the_same_tables(library, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    library.refresh(jobs=1)
    expected, port = library.tables(), free_port()
    address, elsewhere = f"tcp://127.0.0.1:{port}", tmp_path / "elsewhere"
    elsewhere.mkdir()
    # A relative root, which from the workers' folder leads nowhere.
    monkeypatch.chdir(library.root)
    here = type(library)(".")
    with ExitStack() as stack:

        def start(program, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.{program}", "--host", "127.0.0.1", "--no-dashboard"]
            command += ["--dashboard-address", "127.0.0.1:0", *arguments]
            process = stack.enter_context(subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler = start("dask_scheduler", "--port", str(port))
        workers = [start("dask_worker", address, "--no-nanny", "--nthreads", "2") for _ in range(2)]
        with distributed.Client(address, timeout=180, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=180)

        def kill_one(progress):
            if progress.done == 1:
                workers[0].kill()

        summary = here.refresh(full=True, scheduler=address, progress=kill_one)
        assert (summary.documents_read, workers[0].wait() != 0) == (12, True)
        assert library.tables() == expected

        with monkeypatch.context() as patch, pytest.raises(RollbookError, match="runs other code"):
            patch.setattr(cluster, "code_fingerprint", lambda: "another release")
            here.refresh(full=True, scheduler=address)
        with pytest.raises(RollbookError, match=r"cluster at .* failed: the connection was lost"):
            here.refresh(full=True, scheduler=address, progress=lambda step: step.done == 1 and scheduler.kill())
