"""The pages for analysts say what the warehouse does."""

import re
from pathlib import Path

import pytest

from rollbook.warehouse.dictionary import data_dictionary

DOCS = Path(__file__).parents[1] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def examples(name):
    """Each query with the output that follows it."""
    return re.findall(r"```sql\n(.*?)```\n\n```text\n(.*?)```", page(name), re.DOTALL)


def test_the_data_dictionary_is_current():
    assert page("data-dictionary.md") == data_dictionary(), (
        "run: python -m rollbook.warehouse.dictionary > docs/data-dictionary.md"
    )


def test_there_are_ten_queries_each_with_its_output():
    assert len(examples("queries.md")) == page("queries.md").count("```sql") == 10


@pytest.mark.parametrize(("query", "output"), examples("queries.md") + examples("calculations.md"), ids=lambda _: "")
def test_a_documented_query_gives_the_output_shown(cli, published, query, output):
    assert cli(published, "sql", query).output == output


def test_the_python_example_prints_what_it_says(published, monkeypatch, capsys):
    (example,) = re.findall(r"```python\n(.*?)```", page("downstream.md"), re.DOTALL)
    monkeypatch.chdir(published)
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", example)
