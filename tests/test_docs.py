"""The docs name every command, option, rule and key, and their links lead somewhere."""

import re
from dataclasses import fields
from pathlib import Path

import click
import pytest

from rollbook.check import bands
from rollbook.check.plausibility import RULES
from rollbook.cli.main import COMMANDS, main
from rollbook.project.profile import FootnoteEntry, SeriesEntry, TableEntry

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "raw" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_and_option_is_documented(name):
    command = main.get_command(click.Context(main), name)
    options = [max(option.opts, key=len) for option in command.params if isinstance(option, click.Option)]
    assert f"`rollbook {name}" in page("commands.md")
    assert [option for option in options if f"`{option}`" not in page("commands.md")] == []


def test_every_rule_is_documented():
    wanted = [f"`{rule.name}`{' (hard)' if rule.hard else ''} | {rule.reason}" for rule in RULES]
    assert [text for text in wanted if text not in page("plausibility.md")] == []
    assert [rule.__name__ for rule in bands.RULES if f"`{rule.__name__}`" not in page("review.md")] == []


def test_every_key_of_catalog_toml_is_documented():
    keys = {field.name for entry in (SeriesEntry, TableEntry, FootnoteEntry) for field in fields(entry)}
    assert {key for key in keys if f"`{key}`" not in page("catalog-toml.md")} == set()


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [path.name for path in PAGES[2:] if f"docs/{path.name}" not in readme] == []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def test_links_lead_to_a_file_and_a_heading(path):
    broken = []
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", path.read_text(encoding="utf-8")):
        file = path.parent / target if target else path
        headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.M) if anchor and file.exists() else []
        slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
        broken += [] if file.exists() and (not anchor or anchor in slugs) else [f"{target}#{anchor}"]
    assert broken == []
