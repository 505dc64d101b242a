"""Every label has its translations."""

import re
from importlib.resources import files
from pathlib import Path

from rollbook.query.wording import RULES
from rollbook.report.labels import label, translations


def test_every_label_is_translated_with_the_same_values():
    package = Path(str(files("rollbook")))
    pages = [
        path
        for folder in ("report", "review")
        for path in (package / folder).rglob("*")
        if path.suffix in (".html", ".js")
    ]
    used = {
        text
        for path in pages
        for text in re.findall(r'(?:\blabel\(|\bsaid\(|data-hint=)"([^"]+)"', path.read_text(encoding="utf-8"))
    }
    known = translations()["labels"]
    assert len(used) > 80
    assert (used | {*RULES.values(), *translations()["titles"].values()}) - known.keys() == set()
    slots = {text: [set(re.findall(r"\{\d\}|`", form)) for form in (text, *forms)] for text, forms in known.items()}
    assert [text for text, found in slots.items() if found != found[:1] * 4] == []


def test_a_value_in_a_label_stays_text():
    assert "<b>" not in label("{0} more", "<b>")
