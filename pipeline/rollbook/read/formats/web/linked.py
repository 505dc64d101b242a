"""The pictures that a page or a Markdown file shows."""

import base64
import binascii
from urllib.parse import unquote

from rollbook.model.content import Picture
from rollbook.read.markup import clean

_LEAST_PIXELS = {"width": 200, "height": 60}
"""Anything smaller is a logo or an icon."""
_LABEL_CHARACTERS = 200


def picture_of(source: str, alternative: str, line: int, **size: str | None) -> Picture | None:
    """None for one that is too small for a table. One that the file embeds is looked into."""
    stated = {side: (value or "").removesuffix("px") for side, value in size.items()}
    if any(len(value) < 9 and value.isdecimal() and int(value) < _LEAST_PIXELS[side] for side, value in stated.items()):
        return None
    tabular, file_name = None, unquote(source[-_LABEL_CHARACTERS:].partition("?")[0].rpartition("/")[2])
    if source.startswith("data:"):
        from rollbook.read.pictures import is_tabular_file

        file_name = ""
        try:
            tabular = is_tabular_file(base64.b64decode(source.partition(";base64,")[2] + "=="))
        except (binascii.Error, ValueError):
            tabular = None
    label = f"{clean(alternative[:_LABEL_CHARACTERS])} {file_name}".strip()
    return Picture(label, line, tabular=tabular)
