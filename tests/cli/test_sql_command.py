"""`rollbook sql`, and how results are printed."""

import csv
import io

import pytest
from rich.cells import cell_len


def test_wide_characters_are_aligned_and_numbers_go_right(cli, published):
    lines = cli(published, "sql", "FROM (VALUES ('内径の寸法', 1), ('bore', 250)) t(name, n)").output.splitlines()
    assert len({cell_len(line) for line in lines}) == 1
    assert lines[1].endswith("  1")


def test_json_holds_every_type_and_every_column(as_json, published):
    query = "SELECT 1 AS a, 2.50 AS a, 'inf'::DOUBLE AS b, DATE '2020-01-02' AS c, [{x: NULL}] AS d"
    assert as_json(published, "sql", query) == [{"a": 1, "a:2": 2.5, "b": "inf", "c": "2020-01-02", "d": [{"x": None}]}]


def test_csv_defuses_formulas_and_keeps_negative_numbers(cli, published):
    output = cli(published, "sql", "SELECT '=1+1', ' @x', '-1 / -6', '-10', -2.5, NULL, 'a,\"b'", "--csv").stdout
    assert list(csv.reader(io.StringIO(output)))[1] == ["'=1+1", "' @x", "'-1 / -6", "-10", "-2.5", "", 'a,"b']


@pytest.mark.parametrize("form", [(), ("--csv",), ("--json",)])
def test_text_cannot_act_on_the_terminal(cli, published, form):
    output = cli(published, "sql", "SELECT chr(27) || '[2J' || chr(155) || '[bold]x' AS t", *form).output
    assert "[bold]x" in output
    assert "[2J" in output
    assert not {"\x1b", "\x9b"} & set(output)


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM parts",
        "SELECT 1; DROP TABLE parts",
        "COPY parts TO '{}'",
        "EXPLAIN ANALYZE COPY parts TO '{}'",
        "ATTACH '{}' AS other",
    ],
)
def test_nothing_can_be_written(cli, published, tmp_path, statement):
    result = cli(published, "sql", statement.format(tmp_path / "out"))
    assert (result.exit_code, "read-only" in result.stderr) == (1, True)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("query", ["DESCRIBE parts", "PIVOT parts ON maker USING count(*) GROUP BY quality"])
def test_duckdbs_other_kinds_of_query_run(cli, published, query):
    assert "quality" in cli(published, "sql", query).stdout


@pytest.mark.parametrize(("query", "message"), [("FROM prts", "prts"), ("SELEC 1", "SELEC"), ("", "Give one query")])
def test_a_faulty_query_gets_its_cause(cli, published, query, message):
    result = cli(published, "sql", query)
    assert (result.exit_code, message in result.stderr) == (1, True)
