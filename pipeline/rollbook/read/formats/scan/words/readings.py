"""Show a snippet to the network, and find each letter that it reads on the sheet."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from rollbook.read.formats.scan.engine.recogniser import HEIGHT, Letter, Recogniser
from rollbook.read.formats.scan.image.raster import Grey
from rollbook.read.formats.scan.image.snippets import Blot, Snippet
from rollbook.read.formats.scan.image.straightening import DIGIT

_SIDE = 8
"""In the network's pixels, the margin at each end."""
_PLAIN = str.maketrans(
    dict.fromkeys("øØ∅⌀ΦϕФф", "φ")
    | dict.fromkeys("−–—―‐‑", "-")
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοµ∆₀₁₂₃₄₅₆₇₈₉ₒı", "ABEZHIKMNOPTYXoμΔ0123456789oi", strict=True))
)


@dataclass(frozen=True, slots=True)
class Rendering:
    """One way to show ink to the network. Two renderings fail on different glyphs."""

    fill: float
    """The share of the picture's height that the ink takes."""
    stretch: float
    hard: bool
    """Whether each pixel is made black or white first."""


RENDERINGS = Rendering(0.66, 1.0, False), Rendering(0.54, 1.25, True)


@dataclass(frozen=True, eq=False)
class Reading:
    snippet: Snippet
    letters: Sequence[Letter]
    """With their places on the sheet."""

    @cached_property
    def text(self) -> str:
        return "".join(letter.text for letter in self.letters)

    @cached_property
    def inked(self) -> list[Letter]:
        return [letter for letter in self.letters if letter.text != " "]

    @property
    def is_one_to_one(self) -> bool:
        return len(self.inked) == len(self.snippet.glyphs) and self.text.isascii()

    @cached_property
    def glyphs(self) -> list[Blot]:
        """For each of `inked`, the blot that it stands on."""
        glyphs = self.snippet.glyphs
        if self.is_one_to_one:
            return glyphs
        return [min(glyphs, key=lambda g: max(g.left - letter.at, letter.at - g.right)) for letter in self.inked]

    @property
    def confidence(self) -> float:
        return sum(letter.confidence for letter in self.inked) / len(self.inked) if self.inked else 0.0


def read_snippets(snippets: Sequence[Snippet], rendering: Rendering, recogniser: Recogniser) -> list[Reading]:
    # A lone dash has too little shape for the network, and its outline is plain enough.
    shown = {snippet: _picture(snippet, rendering) for snippet in snippets if not snippet.is_dash}
    read = dict(zip(shown, recogniser.read([picture for picture, _ in shown.values()]), strict=True))
    readings = []
    for snippet in snippets:
        if snippet.is_dash:
            readings.append(Reading(snippet, [Letter("-", snippet.box.left, 1.0)]))
        else:
            zoom, left = shown[snippet][1], snippet.box.left - 1
            placed = [replace(one, text=_plain(one.text), at=left + (one.at - _SIDE) / zoom) for one in read[snippet]]
            inked = [index for index, letter in enumerate(placed) if letter.text != " "]
            readings.append(Reading(snippet, placed[inked[0] : inked[-1] + 1] if inked else []))
    return readings


def _plain(character: str) -> str:
    wide = character.isalnum() and "\uff00" < character < "\uff5f"
    return (unicodedata.normalize("NFKC", character) if wide else character).translate(_PLAIN).replace("\u3000", " ")


def _picture(snippet: Snippet, rendering: Rendering) -> tuple[Grey, float]:
    """And how many of its pixels one of the sheet's has become, along the line."""
    ink = snippet.levelled
    if rendering.hard:
        ink = np.asarray(cv2.threshold(cv2.resize(ink, None, fx=2, fy=2), 120, 255, cv2.THRESH_BINARY)[1], np.uint8)
    rows, columns = snippet.levelled.shape
    # Small letters stay small, or `c` could not be told from `C`.
    line = rows if snippet.raised else max(rows, DIGIT)
    zoom = HEIGHT * rendering.fill / line * min(max(line / DIGIT, 1), 1.3)
    width, height = max(round(columns * zoom * rendering.stretch), 1), max(round(rows * zoom), 1)
    small = cv2.resize(ink, (width, height), interpolation=cv2.INTER_AREA if height < len(ink) else cv2.INTER_CUBIC)
    picture = np.full((HEIGHT, max(width + 2 * _SIDE, 32)), 255, np.uint8)
    bottom = round((HEIGHT + line * zoom) / 2)
    picture[bottom - height : bottom, _SIDE : _SIDE + width] = 255 - small
    return picture, width / columns
