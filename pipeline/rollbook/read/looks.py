"""What a person reads in text that is set in some way. A format only says how its text looks."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rollbook.read.characters import SYMBOL_FONT
from rollbook.read.markup import clean, is_badge

Colour = tuple[float, ...]
"""Red, green, blue and alpha, each from 0 to 1."""

WHITE: Colour = (1.0, 1.0, 1.0, 1.0)
SMALL = 0.9
"""Of the size of the text around it. Marks and badges are set smaller than this."""
ALIKE = 0.04
"""Colours that differ by less in every channel cannot be told apart on a screen."""
_ILLEGIBLE_SIZE = 2


@dataclass(frozen=True, slots=True)
class Look:
    gone: bool = False
    """It takes no room, and nothing inside it shows."""
    invisible: bool = False
    """It keeps its room."""
    clear: bool = False
    size: float = 16.0
    colour: Colour | None = (0.0, 0.0, 0.0, 1.0)
    ground: Colour | None = WHITE
    """None where it is not known, as on a picture."""
    struck: bool = False
    symbol_font: bool = False
    # The rest is not inherited.
    block: bool = False
    script: str | None = None
    """`sup` or `sub`."""
    small: bool = False
    badge: bool = False
    before: str = ""
    after: str = ""

    @property
    def shows_text(self) -> bool:
        if self.gone or self.invisible or self.clear or self.size < _ILLEGIBLE_SIZE:
            return False
        if self.colour is None or self.ground is None:
            return self.colour is None or self.colour[3] > ALIKE
        contrast = max(abs(a - b) for a, b in zip(self.colour[:3], self.ground[:3], strict=True))
        return contrast * self.colour[3] > ALIKE


Run = tuple[str, Look]


def colour_of(digits: str) -> Colour | None:
    """From six hexadecimal digits at the end of a text."""
    found = re.search(r"[0-9A-Fa-f]{6}$", digits)
    return (*(byte / 255 for byte in bytes.fromhex(found[0])), 1.0) if found else None


def marked(runs: Sequence[Run]) -> str:
    """The runs that show, as one text with tags around what is raised, lowered or struck."""
    runs = [(text, look) for text, look in runs if look.shows_text]
    size = max((look.size for _, look in runs), default=0)
    markup = ""
    for index, (text, look) in enumerate(runs):
        is_apart = look.size < SMALL * size and look.colour != runs[index - 1][1].colour
        if is_apart and not look.script and not look.struck:
            after = runs[index + 1][0] if index + 1 < len(runs) else ""
            look = replace(look, script="sup") if is_badge(text.strip(), clean(markup[-80:]), after) else look
        text = text.translate(SYMBOL_FONT) if look.symbol_font else text
        # A script with no base beside it is only small print.
        tag = (look.script if len(runs) > 1 else None) or ("s" if look.struck else None)
        markup += f"<{tag}>{html.escape(text, quote=False)}</{tag}>" if tag and text.strip() else text
    return with_runs_joined(markup)


def with_runs_joined(markup: str) -> str:
    """Programs break a run at any place, and half a struck figure must not stand for itself."""
    return re.sub("</s>( ?)<s>|</sub><sub>", r"\1", markup)
