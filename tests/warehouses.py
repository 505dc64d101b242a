"""Fixtures for reading warehouses: that of the bundled catalogs, and a small one with every kind of trouble."""

import json
from pathlib import Path

import pytest

from catalogs import HEADER, sizes, table
from rollbook.defs.refresh import run_refresh
from rollbook.query.connection import connect, fetch

MARKUP = '<img src=x onerror="window.attacked=1"></script>[bold red]'


@pytest.fixture
def query(published):
    with connect(published) as connection:
        yield lambda text, *values: fetch(connection, text, *values)


@pytest.fixture(scope="session")
def as_json(cli):
    def run(root, *arguments):
        result = cli(root, *arguments, "--json")
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return run


@pytest.fixture(scope="session")
def troubled(tmp_path_factory) -> Path:
    """Two publications. The second brings an open conflict, a new part, and a part that is set aside."""
    root = tmp_path_factory.mktemp("troubled")
    folder = root / "raw" / "acme"
    folder.mkdir(parents=True)
    rows = sizes()
    (folder / "2020-01.txt").write_text(table(rows).replace("|", "\t"), encoding="utf-8")
    run_refresh(root)
    rows[2][5] = 28.1
    rows += [*sizes(bores=(110,)), ["XR 12013", 120, 150, 13, 24.4, "-", 0.57]]
    # Entities, because the reader takes real tags for a converter's markup and drops them.
    note = MARKUP.replace("<", "&lt;").replace(">", "&gt;")
    newer = table([[*row, note] for row in rows], [*HEADER, "=Remarks"])
    (folder / "2024-01.txt").write_text(newer.replace("|", "\t"), encoding="utf-8")
    run_refresh(root)
    return root


@pytest.fixture(scope="session")
def markup() -> str:
    """What the last cell of each row in the newer edition of `troubled` says."""
    return MARKUP
