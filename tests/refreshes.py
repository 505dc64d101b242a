"""A tiny published project, and ways to look at what a project has published."""

import hashlib
import shutil
import subprocess
import sys
import time

import duckdb
import pytest

from catalogs import sizes, table
from rollbook.defs.refresh import run_refresh
from rollbook.model.schema import PUBLISHED
from rollbook.project.folder import Project

TOLERANCES = """
Bore tolerance of series XR
Bore d (mm)||Class 0|
over|incl.|high|low
30|50|0|-12
50|120|0|-15
"""


class Site:
    """A project folder, with what the tests do to one."""

    def __init__(self, root):
        self.root, self.project = root, Project(root)

    def write(self, document_id, content):
        path = self.project.raw / document_id
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.replace("|", "\t").encode())

    def edit(self, old, new, document_id="acme/2020-01.txt"):
        text = (self.project.raw / document_id).read_text().replace("\t", "|")
        assert old in text
        self.write(document_id, text.replace(old, new))

    def add_maker(self, name="bolt"):
        self.write(f"{name}/catalog.txt", table(sizes("XB")))

    def refresh(self, **options):
        return run_refresh(self.root, **options)

    def rows(self, query):
        with duckdb.connect(self.project.database, read_only=True) as connection:
            return connection.sql(query).fetchall()

    def tables(self):
        """Every table that does not depend on the time."""
        return {name: self.rows(f"FROM {name}") for name in PUBLISHED if name not in ("changes", "meta")}

    def last_changes(self):
        columns = "* EXCLUDE (published_at, cause, document_id, publication)"
        return self.rows(f"SELECT {columns} FROM changes SEMI JOIN meta USING (published_at)")

    def decide(self, subject, attribute, value, printed):
        entry = f'subject = "{subject}"\nattribute = "{attribute}"\nvalue = {value!r}\nprinted = ["{printed}"]'
        self.write("decisions.toml", f'[[decision]]\n{entry}\nreason = "asked"\n')

    def outputs(self):
        """The checksum of every file under warehouse/ and reports/."""
        files = (path for name in ("warehouse", "reports") for path in (self.root / name).rglob("*") if path.is_file())
        return {path.relative_to(self.root).as_posix(): hashlib.sha256(path.read_bytes()).digest() for path in files}

    def start(self, *arguments, prelude="", **options):
        """The command in a process of its own, after the Python statements in `prelude`."""
        script = f"{prelude}\nfrom rollbook.cli.main import main\nmain()"
        command = [sys.executable, "-c", script, "-C", str(self.root), *map(str, arguments)]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)


def _with_catalog(root):
    site = Site(root)
    site.write("acme/2020-01.txt", table(sizes()) + TOLERANCES)
    return site


@pytest.fixture
def fresh(tmp_path):
    """One maker with six parts and a tolerance table, not yet refreshed."""
    return _with_catalog(tmp_path / "fresh")


@pytest.fixture(scope="session")
def _template(tmp_path_factory):
    site = _with_catalog(tmp_path_factory.mktemp("template"))
    site.refresh()
    return site.root


@pytest.fixture
def site(_template, tmp_path):
    """The same, published."""
    return Site(shutil.copytree(_template, tmp_path / "site", symlinks=True))


@pytest.fixture(scope="session")
def eventually():
    """Wait for something that another process does. The limit only keeps a failing test from hanging."""

    def wait(condition):
        deadline = time.monotonic() + 180
        while not (result := condition()):
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.05)
        return result

    return wait
