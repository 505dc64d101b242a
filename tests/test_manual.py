"""The pages for analysts say what the warehouse does."""

import re
from pathlib import Path

import pytest

from rollbook.warehouse.dictionary import data_dictionary

DOCS = Path(__file__).parents[1] / "docs"
MANUAL = "\n".join(path.read_text(encoding="utf-8") for path in sorted(DOCS.glob("*.md")))
# Each query with the output that follows it.
EXAMPLES = re.findall(r"```sql\n((?:(?!```).)*)```\n\n```text\n(.*?)```", MANUAL, re.DOTALL)


def test_the_data_dictionary_is_current():
    assert (DOCS / "data-dictionary.md").read_text(encoding="utf-8") == data_dictionary(), "run: make docs"


def test_each_query_on_the_page_of_queries_has_its_output():
    queries = re.findall(r"```sql\n(.*?)```", (DOCS / "queries.md").read_text(encoding="utf-8"), re.DOTALL)
    assert queries
    assert [query for query in queries if query not in dict(EXAMPLES)] == []


@pytest.mark.parametrize(("query", "output"), EXAMPLES, ids=lambda _: "")
def test_a_documented_query_gives_the_output_shown(cli, published, query, output):
    assert cli(published, "sql", query).output == output


def test_the_python_examples_print_what_they_say(published, monkeypatch, capsys):
    blocks = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    examples = {block: said for block in blocks if (said := re.findall(r"print\(.*\)  # (.*)", block))}
    assert examples
    monkeypatch.chdir(published)
    for example, said in examples.items():
        exec(example, {})
        assert capsys.readouterr().out.splitlines() == said
