"""The docs name every command, option, rule and key, and their links lead somewhere."""

import re
import runpy
from dataclasses import fields, is_dataclass
from pathlib import Path

import click
import pytest

from rollbook.check import bands
from rollbook.check.plausibility import RULES
from rollbook.cli.main import COMMANDS, main
from rollbook.project import profile

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "raw" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


MANUAL = "\n".join(path.read_text(encoding="utf-8") for path in PAGES)


def test_the_page_of_commands_is_current():
    written = runpy.run_path(str(ROOT / "docs" / "commands.py"))["commands_page"]()
    assert (ROOT / "docs" / "commands.md").read_text(encoding="utf-8") == written, "run: make docs"


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_and_option_has_its_help(name):
    command = main.get_command(click.Context(main), name)
    assert command.help
    assert [option.name for option in command.params if isinstance(option, click.Option) and not option.help] == []


def test_every_rule_is_documented():
    wanted = [f"`{rule.name}`{' (hard)' if rule.hard else ''} | {rule.reason}" for rule in RULES]
    wanted += [f"`{rule.__name__}`" for rule in bands.RULES]
    assert [text for text in wanted if text not in MANUAL] == []


def test_every_key_of_catalog_toml_is_documented():
    entries = [kind for name, kind in vars(profile).items() if name.endswith("Entry") and is_dataclass(kind)]
    keys = {field.name for entry in entries for field in fields(entry)}
    assert keys
    assert {key for key in keys if f"`{key}`" not in MANUAL} == set()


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
