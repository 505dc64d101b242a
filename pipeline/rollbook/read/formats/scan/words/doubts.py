"""Say which readings may be wrong. A figure passes only if every check bears it out."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import median

import cv2
import numpy as np

from rollbook.read.formats.scan.image.snippets import Blot, Snippet
from rollbook.read.formats.scan.recognised import LOWEST_DIGIT, TOO_COARSE
from rollbook.read.formats.scan.words.readings import Reading

_SURE = 0.8
"""The network's score for a digit, below which it was weighing another."""
_PROOF = re.compile(r"\d(?:[.,]?\d)*|(?<![^\W\d])[-+±](?=\d)|(?<![A-Za-z])(?:[A-Z]{2,}|[dD])(?![a-z])")
"""What two readings must agree on: numbers, their signs, runs of capitals, and d or D."""
_FIGURE = re.compile(r"[-+]?\d+(?:[.,]\d+)*")
_CODE = re.compile(r"[A-Z\d.,+-]+")
_FEWEST_ALIKE = 3
"""So many glyphs on a page show what a digit looks like there."""
_NEARER = 0.8
"""A glyph is misread if its distance to another digit's shape is below this share of that to its own."""
_POINT, _SUBSCRIPT = 0.3, 0.6
"""Shares of a snippet's height: a point is lower, and a digit of full size taller."""
_TILE = 20


def needs_second_reading(reading: Reading) -> bool:
    return bool(_PROOF.search(reading.text)) or len(reading.inked) < 4 or reading.confidence < _SURE


def doubts(first: Sequence[Reading], second: Mapping[Snippet, Reading], detail: float) -> dict[Snippet, str]:
    """`detail` is how many of the file's pixels one of the sheet's stands for."""
    found = dict(_unlike_their_kind(first))
    pitch = _digit_pitch(first)
    for reading in first:
        other = second.get(reading.snippet)
        doubt = other and (
            _disagreement(reading, other)
            or _against_the_ink(reading, pitch)
            or _unsure(reading, other)
            or _too_coarse(reading, detail)
        )
        if doubt:
            found[reading.snippet] = doubt
    return found


def proof_of(text: str) -> list[str]:
    """A k for a K in kN or kg means the same, and so does a comma for a point that cannot part thousands."""
    text = re.sub("K(?=[Ng])", "k", unicodedata.normalize("NFKC", text)).replace(" ", "")
    return _PROOF.findall(re.sub(r",(?!\d{3}(?!\d))|(?<=\b0),", ".", text))


def _too_coarse(reading: Reading, detail: float) -> str | None:
    heights = [glyph.height for one, glyph in zip(reading.inked, reading.glyphs, strict=True) if one.text.isdigit()]
    # A subscript may be the only digit of a heading, so the snippet's other glyphs count too.
    if heights and not reading.snippet.raised and reading.snippet.box.height * detail < LOWEST_DIGIT:
        return TOO_COARSE
    return None


def _disagreement(reading: Reading, other: Reading) -> str | None:
    if proof_of(reading.text) != proof_of(other.text):
        return f'OCR read "{reading.text}" once and "{other.text}" once'
    return None


def _unsure(reading: Reading, other: Reading) -> str | None:
    def least(one: Reading) -> float:
        letters = [letter for letter, glyph in zip(one.inked, one.glyphs, strict=True) if not _is_subscript(glyph, one)]
        return min((letter.confidence for letter in letters if letter.text in "123456789."), default=1.0)

    return "OCR is unsure of a digit" if max(least(reading), least(other)) < _SURE else None


def _is_subscript(glyph: Blot, reading: Reading) -> bool:
    """A small digit in a symbol always scores low. It is enough that both readings agree on it."""
    return any(map(str.isalpha, reading.text)) and _POINT < glyph.height / reading.snippet.box.height < _SUBSCRIPT


def _against_the_ink(reading: Reading, pitch: float) -> str | None:
    """The outlines alone show a point, a minus sign and the number of digits."""
    text, glyphs = reading.text.replace(" ", ""), reading.snippet.glyphs
    if not _FIGURE.fullmatch(text):
        return None
    if text[0] == "+" and reading.is_one_to_one:
        text, glyphs = text[1:], glyphs[1:]
    tallest = max(glyphs, key=lambda glyph: glyph.height)
    tall = [glyph for glyph in glyphs if glyph.height > 0.6 * tallest.height]
    small = [glyph for glyph in glyphs if glyph.height < 0.4 * tallest.height]
    points = [g for g in small if g.top > tallest.bottom - 0.35 * tallest.height and g.left < tall[-1].left]
    digits = sum(map(str.isdigit, text))
    if len(points) > text.count(".") + text.count(","):
        return "the picture shows a decimal point that OCR did not read"
    if glyphs[0] in small and glyphs[0] not in points and _is_bar(glyphs[0]) and text[0] not in "-+":
        return "the picture shows a minus sign that OCR did not read"
    touching = max(len(text) - digits - len(small), 0)
    if sum(max(round(glyph.width / (pitch * tallest.height) + 0.1), 1) for glyph in tall) > digits + touching:
        return "the picture shows more digits than OCR read"
    if min(glyph.height for glyph in tall) < 0.8 * tallest.height and reading.is_one_to_one:
        return "the digits that OCR read differ in size"
    if len(tall) == digits and text.lstrip("-+").isdigit() and _has_hole(tall, pitch * tallest.height):
        return "a gap between its digits may be a decimal point that OCR did not see"
    return None


def _is_bar(glyph: Blot) -> bool:
    return glyph.width > 1.3 * glyph.height


def _has_hole(digits: Sequence[Blot], pitch: float) -> bool:
    """A gap before three digits parts thousands, and one of a whole digit's width parts two numbers."""
    steps = [(b.left + b.right - a.left - a.right) / 2 / pitch for a, b in pairwise(digits)]
    return any(1.32 < step < 1.75 and (len(steps) - n) % 3 for n, step in enumerate(steps))


def _digit_pitch(readings: Sequence[Reading]) -> float:
    """From one digit to the next, in their heights."""
    steps = [
        (b.left + b.right - a.left - a.right) / 2 / a.height
        for reading in readings
        if reading.is_one_to_one
        for (one, a), (other, b) in pairwise(zip(reading.inked, reading.glyphs, strict=True))
        if one.text in "023456789" and other.text in "023456789"
    ]
    return median(steps) if len(steps) >= _FEWEST_ALIKE else 0.8


def _unlike_their_kind(readings: Sequence[Reading]) -> Iterator[tuple[Snippet, str]]:
    """A page prints each digit many times. Their mean shapes make a second engine, which knows just this typeface."""
    tiles: dict[str, list[tuple[Snippet, np.ndarray]]] = defaultdict(list)
    for reading in readings:
        if reading.is_one_to_one and _CODE.fullmatch(reading.text.replace(" ", "")):
            tallest = max(glyph.height for glyph in reading.glyphs)
            for letter, glyph in zip(reading.inked, reading.glyphs, strict=True):
                if letter.text.isdigit() and glyph.height > 0.8 * tallest:
                    tiles[letter.text].append((reading.snippet, _tile(reading.snippet.ink_of(glyph))))
    sums = {digit: sum(tile for _, tile in own) for digit, own in tiles.items()}
    shapes = {digit: sums[digit] / len(own) for digit, own in tiles.items() if len(own) >= _FEWEST_ALIKE}
    for digit in (digit for digit in shapes if len(shapes) > 1):
        for snippet, tile in tiles[digit]:
            own = np.linalg.norm(tile - (sums[digit] - tile) / (len(tiles[digit]) - 1))
            distance, rival = min((np.linalg.norm(tile - shape), d) for d, shape in shapes.items() if d != digit)
            if distance < _NEARER * own:
                yield snippet, f"a digit that OCR read as {digit} looks like this page's {rival}"


def _tile(ink: np.ndarray) -> np.ndarray:
    """A glyph at one height, centred, and blurred so that its weight counts for little."""
    width = min(max(round(ink.shape[1] * _TILE / ink.shape[0]), 1), _TILE)
    tile = np.zeros((_TILE, _TILE), np.float32)
    left = (_TILE - width) // 2
    tile[:, left : left + width] = cv2.resize(ink, (width, _TILE), interpolation=cv2.INTER_AREA)
    flat = cv2.GaussianBlur(tile, (0, 0), 1.0).ravel()
    return np.asarray(flat / (np.linalg.norm(flat) or 1))
