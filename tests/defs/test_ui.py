"""`rollbook ui` in a real browser."""

import os
import signal
import socket
from contextlib import closing
from http.client import HTTPConnection

import psutil
import pytest

from rollbook.defs.instance import open_instance

WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec_WebSocket_Version": "13",
    "Sec_WebSocket_Key": "A" * 22 + "==",
    "Sec_WebSocket_Protocol": "graphql-ws",
}


def test_a_port_in_use_is_named(fresh, cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli(fresh.root, "ui", "--port", taken.getsockname()[1])
    assert (result.exit_code, "Choose another --port" in result.stderr) == (1, True)


def status_of(port, path="/server_info", method="GET", **headers):
    with closing(HTTPConnection("127.0.0.1", port)) as connection:
        connection.request(method, path, headers={name.replace("_", "-"): value for name, value in headers.items()})
        return connection.getresponse().status


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_the_ui_shows_the_runs_refreshes_when_raw_changes_and_answers_no_other_page(fresh, eventually, browser):
    expect = pytest.importorskip("playwright.sync_api").expect
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    with fresh.start("ui", "--port", port) as server:
        try:
            assert any(address in line for line in server.stdout)
            assert status_of(port, Origin=address) == 200
            assert status_of(port, Host=f"other.example:{port}") == 403
            assert status_of(port, "/graphql", "POST", Origin="http://other.example") == 403
            assert status_of(port, "/graphql", Origin=address, **WEBSOCKET) == 101
            assert status_of(port, "/graphql", Origin="http://other.example", **WEBSOCKET) == 403
            eventually(fresh.project.report.exists)
            processes = psutil.Process(server.pid).children(recursive=True)
            with open_instance(fresh.project) as instance:
                eventually(lambda: instance.get_runs()[0].is_success)
            assert fresh.rows("SELECT count(*) FROM parts") == [(6,)]
            with browser.new_page() as page:
                page.route(lambda url: not url.startswith(address), lambda route: route.abort())
                page.goto(f"{address}/runs")
                expect(page.get_by_text("raw_changed").first).to_be_visible(timeout=120_000)
                page.goto(f"{address}/assets/reconciled/parts")
                expect(page.get_by_text("Outside diameter D.")).to_be_visible(timeout=120_000)
        finally:
            server.send_signal(signal.SIGTERM)
    assert server.returncode == 0
    eventually(lambda: all(not process.is_running() or process.status() == "zombie" for process in processes))
