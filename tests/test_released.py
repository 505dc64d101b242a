"""What the released rollbook stored opens whole.

The files in released/ are never written again. Both have format_version 1 of the three TOML files, and four decisions.

format-1.tar.xz is a small project after three refreshes, as commit a6c4310 wrote it: schema_version 1 of the warehouse.
format-2.tar.xz is one as commit f0ea29e wrote it, at schema_version 2 and with links for its published paths. It keeps
three publications: 1 is pruned, 3 brings a maker, 4 is a rollback to 2, and a draft brings that maker again.
"""

import tarfile
from pathlib import Path

import duckdb
import pytest

import rollbook

KEPT = ("parts", "part_values", "tolerances", "part_tolerances", "part_limits", "speed_limits", "conflicts")


def unpacked(version, folder):
    with tarfile.open(Path(__file__).parent / "released" / f"format-{version}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture
def root(tmp_path):
    return unpacked(1, tmp_path)


def stored(root, query):
    with duckdb.connect(root / "warehouse" / "rollbook.duckdb", read_only=True) as connection:
        return connection.execute(query).fetchall()


@pytest.mark.parametrize("version", [1, 2])
def test_its_warehouse_answers_before_any_refresh(version, tmp_path, cli):
    root = unpacked(version, tmp_path)
    commands = {
        ("show", "XR7013"): "0.36",
        ("show", "XB-5013"): "ACME:XB-5013",
        ("explain", "XR5013", "c0_kn"): "The maker says so.",
        ("conflicts",): "by decision",
        ("findings",): "Decided: The maker says so.",
        ("changes", "--history"): "ACME:XR7013",
        ("changes", "xr 5013"): "ACME:XR d 30..50 P5 bore",
        ("tag", "old"): "kept for good",
        ("--at", "old", "export", tmp_path / "old.zip"): "as version old",
        ("select", "--radial", "1", "--speed", "10"): "ACME:XR5013",
        ("decide", "XR8013", "mass_kg", "accept", "--reason", "Weighed."): "Recorded",
    }
    results = {command: cli(root, *command) for command in commands}
    assert {c: r.output for c, r in results.items() if r.exit_code or commands[c] not in r.output} == {}


def test_a_refresh_keeps_its_values_decisions_history_and_files(root):
    columns = dict(stored(root, "SELECT table_name, list(column_name) FROM information_schema.columns GROUP BY ALL"))
    places = ("table_id", "observation_id")
    queries = [f"SELECT {', '.join(c for c in columns[name] if not c.endswith(places))} FROM {name}" for name in KEPT]
    history = f"SELECT {', '.join(columns['changes'])} FROM changes"
    before, past = [set(stored(root, query)) for query in queries], set(stored(root, history))
    files = {path: path.read_bytes() for path in (root / "raw").rglob("*.toml")}

    rollbook.refresh(root)

    assert [set(stored(root, query)) for query in queries] == before
    assert len({row[0] for row in past}) == 3
    assert past <= set(stored(root, history))
    assert stored(root, "SELECT status FROM decisions") == [("applies",)] * 4
    assert {path: path.read_bytes() for path in files} == files
    now = set(stored(root, "SELECT table_name, column_name FROM information_schema.columns"))
    assert {(name, column) for name, own in columns.items() for column in own} <= now
    assert stored(root, "SELECT max(publication) FROM changes WHERE cause IS NULL") == [(1,)]
    assert rollbook.rollback(root).restores == 1


def test_kept_publications_a_draft_and_links_are_carried_over(tmp_path, cli, as_json):
    root = unpacked(2, tmp_path)
    query = "SELECT count(*) AS n FROM parts"
    assert [as_json(root, "--at", at, "sql", query)[0]["n"] for at in (2, 4, "draft")] == [10, 10, 13]
    assert {(row["subject"][:7], row["cause"]) for row in as_json(root, "diff", 2, "draft")} == {
        ("BOLT:XC", "document")
    }
    assert "rollbook itself has changed" in cli(root, "publish").stderr
    assert "were pruned" in cli(root, "--at", "2001-01-01", "show", "XR5013").stderr
    assert cli(root, "--at", 2, "tag", "v1").exit_code == 0
    past = stored(root, "FROM changes")

    assert [(caused.cause, caused.added) for caused in rollbook.refresh(root).causes] == [("document", 3)]

    assert stored(root, "SELECT * EXCLUDE (publication) FROM changes")[: len(past)] == past
    numbers = "SELECT any_value(publication) FROM changes GROUP BY published_at ORDER BY published_at"
    assert stored(root, numbers) == [(1,), (2,), (3,), (4,), (5,)]
    assert [path for path in root.rglob("*") if path.is_symlink() or path.name in (".served", "draft")] == []
    assert [rollbook.rollback(root).restores, *(own.publication for own in rollbook.publications(root))] == [
        4,
        2,
        4,
        5,
        6,
    ]
