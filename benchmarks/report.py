"""The report of the bundled catalogs against one with ten times the parts: to write it, and to work in it.

Times are CPU times, of Python or of the browser's main thread. It fails if an action takes over five times as long.
"""

import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from generated import write_catalogs
from playwright.sync_api import Browser, sync_playwright

from rollbook.defs.refresh import run_refresh
from rollbook.project.folder import Project, initialize
from rollbook.report import write_report
from rollbook.warehouse.export import exported

CATALOGS = 62
"""They hold 7,500 parts."""
MOST_SLOWDOWN = 5


def costs(project: Project, browser: Browser) -> dict[str, float]:
    frames, path = exported(project.export), project.root / "measured.html"
    started = time.process_time()
    write_report(frames, path)
    found = {"parts": frames["parts"].height, "file, kB": path.stat().st_size / 1000}
    found["write, ms"] = 1000 * (time.process_time() - started)
    page = browser.new_page()
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy() -> float:
        page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        metrics = session.send("Performance.getMetrics")["metrics"]
        return 1000 * float(next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration"))

    def follow(address: str, selector: str) -> None:
        page.evaluate("address => { location.hash = address }", address)
        page.wait_for_selector(selector)

    first, last = frames["parts"]["part_id"].gather([0, -1])
    actions: dict[str, Callable[[], object]] = {
        "open": lambda: page.goto(path.as_uri()),
        "filter": lambda: page.fill("#bore_mm-from", "100"),
        "sort": lambda: page.click("th[data-key=c0_kn]"),
        "search in vain": lambda: page.fill("#search", "no such part"),
        "data sheet": lambda: follow(f"part={first}", ".sourced"),
        "compare": lambda: follow(f"compare={first}&compare={last}", "#comparison"),
    }
    before = 0.0
    for name, act in actions.items():
        act()
        now = busy()
        found[f"browser: {name}, ms"], before = now - before, now
    page.close()
    return found


def main() -> int:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        projects = bundled, tenfold = Project(Path(folder) / "bundled"), Project(Path(folder) / "tenfold")
        initialize(bundled)
        write_catalogs(tenfold.raw, CATALOGS)
        for project in projects:
            run_refresh(project.root)
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        small, large = (costs(project, browser) for project in projects)
    for name, cost in small.items():
        print(f"{name:30}{cost:8,.0f}{large[name]:8,.0f}{large[name] / cost:6.1f} times")
    return any(large[name] > MOST_SLOWDOWN * cost for name, cost in small.items() if name.startswith("browser"))


if __name__ == "__main__":
    sys.exit(main())
