"""Fixtures for every test: the published bundled catalogs, small projects, and the command line."""

import gc
import os
import shutil
import textwrap
from collections.abc import Callable, Mapping
from pathlib import Path

import pytest
from click.testing import CliRunner, Result
from filelock import FileLock

from machine import installed_program
from rollbook.cli.main import main
from rollbook.defs.refresh import run_refresh
from rollbook.project.folder import Project, initialize
from scan_maker import model_folder

pytest_plugins = ["refreshes", "warehouses"]

# The tests' runs must not land in a developer's own Dagster instance.
os.environ.pop("DAGSTER_HOME", None)
# No test asks the model hub.
os.environ["ROLLBOOK_OCR_MODELS"] = str(model_folder())


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--no-skips", action="store_true", help="fail if a test skips, unless for want of the corpus")


def pytest_collection_finish() -> None:
    """Every library is imported by now. Their objects need not be searched for cycles again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_sessionfinish(session: pytest.Session) -> None:
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter:
        skipped = [r.nodeid for r in reporter.stats.get("skipped", ()) if "ROLLBOOK_TEST_CORPUS" not in str(r.longrepr)]
        if skipped:
            reporter.write_line(f"\n--no-skips: {len(skipped)} skipped, the first being {skipped[0]}", red=True)
            session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def published(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A project refreshed from the repository's raw/. All tests share it, so none may change it."""
    base = tmp_path_factory.getbasetemp()
    root = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "published"
    with FileLock(root.with_suffix(".lock")):
        project = Project(root)
        if not project.database.exists():
            initialize(project)
            run_refresh(root)
    return root


@pytest.fixture
def published_copy(published: Path, tmp_path: Path) -> Path:
    """A copy of `published`, cache included, for a test that changes it."""
    return shutil.copytree(published, tmp_path / "copy", symlinks=True)


@pytest.fixture
def make_project(tmp_path: Path) -> Callable[..., Path]:
    """`make_project({"acme/2024.txt": text_or_bytes})` writes under raw/ and returns the project folder.

    Text is dedented, and None deletes a file. A second call changes the same project, unless it gives another `name`.
    """

    def make(files: Mapping[str, str | bytes | None], name: str = "project") -> Path:
        raw = Project(tmp_path / name).raw
        raw.mkdir(parents=True, exist_ok=True)
        for document_id, content in files.items():
            path = raw / document_id
            path.parent.mkdir(parents=True, exist_ok=True)
            if content is None:
                path.unlink()
            else:
                path.write_bytes(
                    content if isinstance(content, bytes) else textwrap.dedent(content).lstrip("\n").encode()
                )
        return raw.parent

    return make


@pytest.fixture(scope="session")
def cli() -> Callable[..., Result]:
    """`cli(root, "show", "XR5013")` runs `rollbook -C root show XR5013` in this process. A traceback fails the test."""

    def run(root: Path, *arguments: object) -> Result:
        return CliRunner().invoke(main, ["-C", str(root), *map(str, arguments)], catch_exceptions=False)

    return run


@pytest.fixture(scope="module")
def browser():
    path = installed_program("chromium", "chromium-browser", "google-chrome", package="chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        launched = driver.chromium.launch(executable_path=path, args=["--disable-background-networking"])
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def corpus() -> Path:
    """The large test corpus, which is not part of the repository."""
    if not (folder := os.environ.get("ROLLBOOK_TEST_CORPUS")):
        pytest.skip("ROLLBOOK_TEST_CORPUS is not set")
    return Path(folder)
