"""`show`, `select` and `equivalents`, and part names as people type them."""

import csv
import io
import re
import subprocess
import sys

import duckdb
import pytest

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.query.names import match_part, match_parts


@pytest.mark.parametrize(
    "name", ["crba40035", "CRBA 400 35", "ＣＲＢＡ　４００３５", "hiwin:crba-40035", "Hiwin CRBA40035"]
)
def test_a_name_is_taken_as_typed(name):
    assert match_part(name, ["HIWIN:CRBA40035", "HIWIN:CRBB40035"]) == "HIWIN:CRBA40035"


def test_a_shared_name_needs_its_maker_where_one_part_is_wanted():
    assert match_parts("xr1", ["B:XR1", "A:XR1"]) == ["A:XR1", "B:XR1"]
    with pytest.raises(RollbookError, match="A:XR1, B:XR1"):
        match_part("xr1", ["B:XR1", "A:XR1"])


def test_a_full_part_id_tells_apart_names_that_differ_in_a_hyphen():
    assert match_part("a:XR1-10", ["A:XR110", "A:XR1-10"]) == "A:XR1-10"


def test_show_prints_values_limits_and_the_conflict(cli, published):
    output = " ".join(cli(published, "show", "CRBA", "400", "35").output.split())
    for expected in ("HIWIN:CRBA40035", "c0_kn 523.9 kN", "m0_knm 115.26 kN·m", "misprint", "532.9"):
        assert expected in output


def test_show_marks_a_suspect_value_and_an_assumed_speed(cli, published):
    output = " ".join(cli(published, "show", "srau8005").output.split())
    assert "mass_kg 0.5 kg suspect" in output
    assert "rpm assumed" in output


def test_a_name_that_two_makers_share_lists_both(as_json, published):
    assert [sheet["part_id"] for sheet in as_json(published, "show", "crbc10020")] == [
        "HIWIN:CRBC10020",
        "IKO:CRBC10020",
    ]


@pytest.mark.parametrize("name", ["crba40053", "CRBA 400355", "CRBA 40035 ZZ"])
def test_an_unknown_name_suggests_the_nearest(cli, published, name):
    result = cli(published, "show", name)
    assert result.exit_code == 1
    assert "HIWIN:CRBA40035" in result.stderr


@pytest.mark.parametrize(
    ("code", "part_id", "codes", "offered"),
    [
        ("CRBD 080 22 A WW C8 P5", "HIWIN:CRBD08022A", ["WW", "C8", "P5"], True),
        ("CRBD 080 22 A WW C8 P2", "HIWIN:CRBD08022A", ["WW", "C8", "P2"], False),
        ("CRBD 080 22 A UU", "HIWIN:CRBD08022A", ["UU"], False),
        ("CRBHV 150 25 A UU C1 P6", "IKO:CRBHV15025AUU", ["C1", "P6"], True),
        ("CRBFV 8022 A T1", "IKO:CRBFV8022A", ["T1"], True),
        ("CRBC 10020 WW C8 P4", "HIWIN:CRBC10020", ["WW", "C8", "P4"], True),
        ("CRB 10020 C1 /4OH", "IKO:CRB10020", ["C1", "/4OH"], True),
        ("CRB 80070 UU", "IKO:CRB80070", ["UU"], False),
        ("bnb10020uucc0p5", "LYBN:BNB10020", ["UU", "CC0", "P5"], True),
        ("SRU124 UU S1", "UNNAMED:SRU124", ["UU", "S1"], None),
    ],
)
def test_order_codes(as_json, published, code, part_id, codes, offered):
    (sheet,) = as_json(published, "show", code)
    assert (sheet["part_id"], [choice["code"] for choice in sheet["order"]], sheet["offered"]) == (
        part_id,
        codes,
        offered,
    )


def test_an_order_code_narrows_the_sheet_to_its_build(as_json, published):
    (sheet,) = as_json(published, "show", "BNB 10020 UU CC0 USP")
    assert {(speed["sealing"], speed["clearance"]) for speed in sheet["speeds"]} == {("sealed", "preload")}
    clearances = [(t["grade"], t["only_for_grade"]) for t in sheet["tolerances"] if "clearance" in t["quantity"]]
    assert clearances == [("CC0", "USP")]
    assert {t["grade"] for t in sheet["tolerances"]} <= {"USP", "any", "CC0"}


def test_show_says_what_is_offered_instead(cli, published):
    assert "Grade P2 is not offered. The catalog has P4, P5." in cli(published, "show", "CRBD08022A WW P2").output


def test_show_says_why_a_part_was_set_aside(cli, troubled):
    result = cli(troubled, "show", "xr12013")
    assert result.exit_code == 1
    assert "is set aside" in result.stderr


def test_select_gives_what_the_macro_gives(as_json, cli, published, query):
    options = ("select", "--radial", 3, "--axial", 3, "--moment", 0.64, "--speed", 100, "--life-hours", 20000)
    expected = query("FROM select_bearings(3, 3, 0.64, speed_rpm := 100, min_life_hours := 20000)")
    assert as_json(published, *options) == expected
    rows = list(csv.DictReader(io.StringIO(cli(published, *options, "--csv", "--limit", 3).stdout)))
    assert [row["part_id"] for row in rows] == [row["part_id"] for row in expected[:3]]


def test_select_shows_quality_and_assumed_speeds(cli, published):
    lines = cli(published, "select", "--radial", 0.1, "--limit", 0).output.splitlines()
    assert next(line for line in lines if "SRAU8005 " in line).split()[-2:] == ["assumed", "suspect"]


def test_select_says_when_nothing_fits(cli, published):
    assert cli(published, "select", "--radial", 1e6).output.startswith("No part carries this duty")
    assert cli(published, "select", "--radial", 1e6, "--csv").output.startswith("part_id,bore_mm")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "Give a load"),
        (("--radial", -1), "--radial is -1"),
        (("--axial", 1, "--life-hours", 9), "--life-hours needs a speed: give --speed"),
        (("--axial", 1, "--json", "--csv"), "not both"),
    ],
)
def test_select_refuses_wrong_usage(cli, published, options, message):
    result = cli(published, "select", *options)
    assert result.exit_code == 2
    assert message in result.stderr


def test_equivalents(as_json, cli, published):
    others = {row["other_part_id"] for row in as_json(published, "equivalents", "crbe 080 22 a")}
    assert {"IKO:CRBFV8022AT", "LYBN:BNU124X", "UNNAMED:SRU124X"} <= others
    assert "LYBN:BNU124X 0.82 0.80 yes ok" in " ".join(cli(published, "equivalents", "crbe08022a").output.split())


def test_queries_import_no_heavy_library(published):
    script = (
        "import sys; from rollbook.cli.main import main\n"
        "for words in ('show crba40035', 'select --radial 1', 'explain crba40035', 'conflicts', 'findings', 'changes'):\n"
        "    main(['-C', sys.argv[1], *words.split()], standalone_mode=False)\n"
        "print({'polars', 'pandas', 'dagster', 'pyarrow', 'numpy'} & sys.modules.keys(), file=sys.stderr)"
    )
    assert subprocess.run([sys.executable, "-c", script, published], capture_output=True).stderr.strip() == b"set()"


def test_a_missing_damaged_or_newer_warehouse_is_named(cli, tmp_path):
    database = Project(tmp_path).database
    assert "rollbook refresh" in cli(tmp_path, "show", "x").stderr
    database.parent.mkdir()
    database.write_text("not a database")
    assert "cannot be opened" in cli(tmp_path, "show", "x").stderr
    database.unlink()
    with duckdb.connect(database) as connection:
        connection.execute("CREATE TABLE meta AS SELECT 99 AS schema_version")
    result = cli(tmp_path, "show", "x")
    assert (result.exit_code, "Upgrade rollbook" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("code", "part_id", "rpm"),
    [
        ("BNB 200 30 A UU CC0 P2", "LYBN:BNB20030", 167),
        ("BNB 200 30 C0", "LYBN:BNB20030", 312),
        ("BNU 124 V UU C0 P5 X", "LYBN:BNU124X", 490),
        ("BNU 148 UU CC0 P4 G-N", "LYBN:BNU148G", 267),
        ("BSU 744 UU C0 P6 N", "LYBN:BSU744", 81),
        ("SRAU8008 UU S1 P5 B", "UNNAMED:SRAU8008", 455),
        ("CRBS 508 A U", "IKO:CRBS508AUU", 1034),
        ("CRBC 150 25 U C1", "IKO:CRBC15025", 333),
        ("CRBC 150 25 C1 UU", "IKO:CRBC15025", 333),
    ],
)
def test_an_order_code_has_the_speed_of_its_build_in_show_and_in_duty(as_json, published, code, part_id, rpm):
    (sheet,), (duty,) = as_json(published, "show", code), as_json(published, "duty", code, "--radial", 1)
    assert {(row["part_id"], round(row["max_speed_rpm"])) for row in (sheet, duty)} == {(part_id, rpm)}
    assert (sheet["sealing"], sheet["offered"] is False) == ("sealed" if "U" in code[4:] else "open", False)


def test_a_code_that_changes_the_inside_puts_the_ratings_in_doubt(cli, as_json, published):
    assert "printed ratings may not hold" in cli(published, "show", "BNU 124 V UU C0 P5 X").output
    (row,) = as_json(published, "duty", "BNU 124 V U C0 P5 X", "--radial", 1)
    assert (row["cautions"], row["order_code"]) == (["other_design"], "BNU 124 V U C0 P5 X")


def test_a_size_lists_every_makers_parts(cli, as_json, published):
    sheets = as_json(published, "show", "Ø80 × 165 × 22 mm")
    assert (len(sheets), len({sheet["maker"] for sheet in sheets})) == (18, 4)
    assert {row["part_id"] for row in as_json(published, "equivalents", "80x165x22")} == {s["part_id"] for s in sheets}
    assert "opposite sides" in cli(published, "equivalents", "80x165x22").output
    assert "The nearest sizes are 80x165x22" in cli(published, "show", "80x166x22").stderr


@pytest.fixture
def cycle(tmp_path):
    path = tmp_path / "joint.csv"
    path.write_text("Fr;Fa;M;rpm;share\n2;1;0,45;15;20 %\n1,5;1;0,2;40;50 %\n1;1;0,1;20;30 %\n")
    return path


def test_duty_over_a_cycle_shows_the_steps_the_life_and_each_caution(cli, published, cycle):
    output = " ".join(cli(published, "duty", "CRBA 07013", "--cycle", cycle, "--load-factor", 1.2).output.split())
    for expected in (
        "2 1 0.45 15 20",
        "life_hours 9490.3 h",
        "static_safety 2.3487",
        "load_too_high_for_life: A running",
    ):
        assert expected in output
    assert "Leave out --speed" in cli(published, "duty", "CRBA07013", "--cycle", cycle, "--speed", 1).stderr
    assert "disagree" in cli(published, "duty", "CRBA07013 WW", "--radial", 1, "--open").stderr


def test_every_order_code_that_select_gives_is_offered_at_the_speed_given(as_json, published, cycle):
    rows = as_json(published, "select", "--cycle", cycle, "--sealed", "--clearance", "preload", "--grade", "P4")
    sample = {re.sub(r"\d.*", "", row["part_id"]): row for row in rows}
    assert len(sample) > 12
    for row in sample.values():
        (sheet,) = as_json(published, "show", f"{row['part_id'].partition(':')[0]}:{row['order_code']}")
        assert (sheet["part_id"], sheet["offered"], sheet["max_speed_rpm"]) == (
            row["part_id"],
            True,
            row["max_speed_rpm"],
        )


def test_select_marks_and_explains_cautions(cli, published):
    output = cli(published, "select", "--radial", 20, "--maker", "hiwin", "--limit", 1).output
    assert output.splitlines()[1].split()[:8] == ["HIWIN:CRBA05013", "CRBA", "05013", "NN", "C1", "P5", "a", "b"]
    assert "Caution a, below_makers_static_safety: The static safety is below" in output


def test_select_says_which_demand_failed_and_what_came_nearest(cli, published):
    options = ("--radial", 3, "--axial", 3, "--moment", 0.64, "--speed", 100, "--life-hours", 20000)
    result = cli(published, "select", *options, "--max-outside-diameter", 120, "--json")
    assert result.stdout.strip() == "[]"
    assert "but for a life of at least 20000 h. Nearest: IKO:CRBHV8016A (1346.8 h)" in result.stderr
    assert "No part at all has the grade P9" in cli(published, "select", *options, "--grade", "P9").output
    assert "It has HIWIN, IKO" in cli(published, "select", *options, "--maker", "hiwn").stderr
