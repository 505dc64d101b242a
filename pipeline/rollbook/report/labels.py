"""The labels of the report and the review page. They are written in English, and the browser translates them."""

import json
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from markupsafe import Markup, escape


@cache
def translations() -> dict[str, Any]:
    """`languages`; under `labels` each English label with a text for each of them; and the `titles` of attributes."""
    return tomllib.loads(files(__package__).joinpath("labels.toml").read_text(encoding="utf-8"))


def label(text: str, *values: object) -> Markup:
    """`{0}` stands for the first value, `|` parts singular from plural, and backticks mark a command."""
    texts = [f"{value:,}" if isinstance(value, int) else str(value) for value in values]
    form = text.split("|")[0 if texts[:1] == ["1"] else -1]
    pieces = (escape(piece.format(*texts)) for piece in form.split("`"))
    inside = Markup().join(Markup("<code>{}</code>").format(p) if n % 2 else p for n, p in enumerate(pieces))
    return Markup('<span data-label="{}" data-values="{}">{}</span>').format(text, json.dumps(texts), inside)
