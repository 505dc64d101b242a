"""`rollbook ui` in a real browser."""

import os
import shutil
import signal
import socket

import psutil
import pytest

from rollbook.defs.instance import open_instance

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
LAUNCH = {"executable_path": BROWSER, "args": ["--disable-background-networking"]}


def test_a_port_in_use_is_named(fresh, cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli(fresh.root, "ui", "--port", taken.getsockname()[1])
    assert (result.exit_code, "Choose another --port" in result.stderr) == (1, True)


@pytest.mark.skipif(not BROWSER or os.name != "posix", reason="needs Chromium and signals")
def test_the_ui_shows_the_assets_and_the_runs_and_refreshes_when_raw_changes(fresh, eventually):
    playwright = pytest.importorskip("playwright.sync_api")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    with fresh.start("ui", "--port", port) as server:
        try:
            assert any(address in line for line in server.stdout)
            processes = psutil.Process(server.pid).children(recursive=True)
            eventually(fresh.project.report.exists)
            assert fresh.rows("SELECT count(*) FROM parts") == [(6,)]
            with open_instance(fresh.project) as instance:
                eventually(lambda: instance.get_runs()[0].is_success)
            with playwright.sync_playwright() as driver, driver.chromium.launch(**LAUNCH) as browser:
                page = browser.new_page()
                page.route(lambda url: not url.startswith(address), lambda route: route.abort())
                page.goto(f"{address}/runs")
                playwright.expect(page.get_by_text("raw_changed").first).to_be_visible(timeout=120_000)
                page.goto(f"{address}/assets/reconciled/parts")
                playwright.expect(page.get_by_text("Outside diameter D.")).to_be_visible(timeout=120_000)
        finally:
            server.send_signal(signal.SIGTERM)
    assert server.returncode == 0
    eventually(lambda: all(not process.is_running() or process.status() == "zombie" for process in processes))
