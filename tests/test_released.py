"""What the released rollbook stored opens whole.

released/format-1.tar.xz is a small project after three refreshes and four decisions, as commit a6c4310 wrote it:
format_version 1 of the three TOML files and schema_version 1 of the warehouse. It is never written again.
"""

import tarfile
from pathlib import Path

import duckdb
import pytest

import rollbook

KEPT = ("parts", "part_values", "tolerances", "part_tolerances", "part_limits", "speed_limits", "conflicts")


@pytest.fixture
def root(tmp_path):
    with tarfile.open(Path(__file__).parent / "released" / "format-1.tar.xz") as archive:
        for member in (member for member in archive if member.isfile()):
            (tmp_path / member.name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / member.name).write_bytes(archive.extractfile(member).read())
    return tmp_path


def stored(root, query):
    with duckdb.connect(root / "warehouse" / "rollbook.duckdb", read_only=True) as connection:
        return connection.execute(query).fetchall()


def test_its_warehouse_answers_before_any_refresh(root, cli):
    commands = {
        ("show", "XR7013"): "0.36",
        ("show", "XB-5013"): "ACME:XB-5013",
        ("explain", "XR5013", "c0_kn"): "The maker says so.",
        ("conflicts",): "by decision",
        ("findings",): "Decided: The maker says so.",
        ("changes", "--history"): "3.6",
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
