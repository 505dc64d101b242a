"""The pull-request workflow of docs/publishing.md, with the commands that the page gives."""

import json
import re
import shlex
import shutil
from pathlib import Path

from catalogs import sizes, table
from refreshes import TOLERANCES

PAGE = (Path(__file__).parents[2] / "docs" / "publishing.md").read_text(encoding="utf-8")
SECTION = PAGE.partition("## A pull-request check")[2].partition("\n## ")[0]
CHECK, GATE, ACCEPT, DRAFT, PUBLISH = re.findall(r"^rollbook (.*?)(?: +#.*)?$", SECTION, re.MULTILINE)


def test_a_new_finding_fails_the_check_until_it_is_accepted_and_what_was_checked_is_published(
    site, fresh, cli, monkeypatch
):
    def run(where, command, **values):
        monkeypatch.chdir(where.root)
        return cli(".", *(values.get(word, word) for word in shlex.split(command)))

    shutil.copy(site.project.database, fresh.root / "published.duckdb")
    unread = "\n\n``` @team|7|8|9\nfoo|1.5|2.5|3.5\nbar|4.5|5.5|6.5\n"
    fresh.write("acme/2020-01.txt", table(sizes()).replace("|20.8|", "|20.9|") + TOLERANCES + unread)
    assert run(fresh, CHECK).exit_code == 1
    summary = (fresh.root / "summary.md").read_text(encoding="utf-8")
    leads = ["1 new finding", "Ratings changed: 1", "1 table not read", "Because of document"]
    assert sorted(leads, key=summary.index) == leads
    assert run(fresh, GATE).exit_code == 1

    (finding_id,) = set(re.findall(r"\[(f-\w+)\]", summary))
    assert run(fresh, ACCEPT, FINDING_ID=finding_id).exit_code == 0
    assert run(fresh, CHECK).exit_code == 0
    (checked,) = re.findall(r"Draft +(\w+)", (fresh.root / "summary.md").read_text(encoding="utf-8"))
    assert run(fresh, GATE).exit_code == 0

    shutil.copytree(fresh.project.raw, site.project.raw, dirs_exist_ok=True)
    assert run(site, DRAFT).exit_code == 0
    assert json.loads((site.root / "summary.json").read_bytes())["draft"] == checked
    assert run(site, PUBLISH, ID=checked).stdout.startswith("Published 6 parts")


def test_a_refresh_that_is_stopped_or_fails_says_so_in_its_summary(site, cli):
    def summary():
        assert cli(site.root, "refresh", "--summary", site.root / "summary.json").exit_code == 1
        return json.loads((site.root / "summary.json").read_bytes())

    site.write("acme/2020-01.txt", table(sizes()[1:]) + TOLERANCES)
    stopped = summary()
    assert (stopped["published"], stopped["draft"], stopped["highlights"][0]) == (False, None, "Parts gone: 1")
    assert "--allow-removals" in stopped["stopped"]
    site.write("acme/catalog.toml", "[")
    assert "catalog.toml" in summary()["stopped"]
    assert cli(site.root, "refresh", "--summary", "summary.txt").exit_code == 2
