"""Settle what the network cannot: characters of one shape, which only size or place tell apart."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import median_low

import numpy as np

from rollbook.read.formats.scan.image.ink import INKED
from rollbook.read.formats.scan.image.raster import Grey
from rollbook.read.formats.scan.image.snippets import Blot
from rollbook.read.formats.scan.image.straightening import DIGIT
from rollbook.read.formats.scan.words.readings import Reading

_SLANT = 0.2
"""Run by rise: a slash leans further, and an upright 1 not at all."""
_COMMA_DROP = 0.13
"""In capitals, how far below the baseline a comma reaches and a point does not."""
_ROUND = 0.8
"""Width by height: a zero is narrower, and an O, a circle or a diameter sign is wider."""


@dataclass(frozen=True, slots=True)
class _Shape:
    """A glyph beside the capitals and digits of its snippet."""

    glyph: Blot
    capital: float
    baseline: float
    ink: Grey

    @property
    def is_narrow(self) -> bool:
        return self.glyph.width < _ROUND * self.glyph.height

    @property
    def is_capital(self) -> bool:
        return self.glyph.height > 0.88 * self.capital and self.glyph.width < 1.1 * self.capital

    @property
    def hangs(self) -> bool:
        return self.glyph.bottom > self.baseline + 0.17 * self.capital and self.glyph.height > 0.8 * self.capital

    @property
    def is_slashed_circle(self) -> bool:
        rows, columns = self.ink.shape
        middle = self.ink[2 * rows // 5 : 3 * rows // 5 + 1, 2 * columns // 5 : 3 * columns // 5 + 1]
        return self.is_capital and bool((middle > INKED).mean() > 0.3)

    @property
    def is_slash(self) -> bool:
        """One slanting stroke. An italic 1 has a flag, and so is broader near its top than half way down."""
        rows = [np.flatnonzero(row) for row in self.ink > INKED if row.any()]
        widths = [row[-1] - row[0] + 1 for row in rows]
        return bool(rows[0][0] - rows[-1][0] > _SLANT * len(rows) and max(widths) <= median_low(widths) + 2)

    @property
    def is_larger_than_a_point(self) -> bool:
        return 0.25 * self.capital < min(self.glyph.width, self.glyph.height) < 0.5 * self.capital


@dataclass(frozen=True, slots=True)
class _Mend:
    pattern: str
    """Its last character is the one that is mended."""
    meant: str | None
    """None: its capital."""
    shows: Callable[[_Shape], bool] = lambda _: True


_MENDS = (
    _Mend(r"(?<![\dA-Za-z.])[0oOpq49中¢$](?=\d)", "φ", lambda shape: shape.hangs),
    _Mend(
        r"(?<![\dA-Za-z.])(?<![A-Z][ -])[0oO中](?=[1-9]\d{0,2}(?![\d-]))", "φ", lambda shape: shape.is_slashed_circle
    ),
    _Mend(r"(?<![A-Za-z])[Hp](?= ?m(?![A-Za-z]))", "μ", lambda shape: shape.hangs),
    _Mend(r"(?<![A-Za-z])u(?= ?m(?![A-Za-z]))", "μ"),
    _Mend(r"△(?= ?[A-Za-z])", "Δ"),
    _Mend(r"(?<![^\W\d])[一ー_](?=\d)|^[一ー_]$", "-"),
    _Mend(r"(?<=\d)[·。．](?=\d)", "."),
    _Mend(r"(?<=\d)\.(?=\d)", ",", lambda shape: shape.glyph.bottom > shape.baseline + _COMMA_DROP * shape.capital),
    _Mend(r"(?<=\w)\.$", "、", lambda shape: shape.is_larger_than_a_point),
    _Mend(r"^[1lI|丨]$", "/", lambda shape: shape.is_slash),
    _Mend(r"^[lI|丨]$", "1", lambda shape: shape.is_capital),
    _Mend(r"^-?[Oo。〇]$|\dO|O(?=\.\d)|(?<![A-Za-z])[A-Z]{1,2}[Oo。](?![A-Za-z])", "0", lambda shape: shape.is_narrow),
    _Mend(r"(?<![A-Za-z])(?:CC|R?P)[Oo](?![A-Za-z]| ?\d)", "0"),
    # A symbol's case is its meaning, and these have one shape in both cases.
    _Mend(r"(?<![A-Za-z])[cosuvwxz](?![a-z]{3})", None, lambda shape: shape.is_capital),
)


def mended(reading: Reading) -> Reading:
    """Each mend puts one character for one, so that all keep their places."""
    shapes = _shapes(reading)
    text = [letter.text for letter in reading.letters]
    for mend in _MENDS:
        for found in re.finditer(mend.pattern, "".join(text)):
            place = found.end() - 1
            if mend.shows(shapes[place]):
                text[place] = mend.meant or text[place].upper()
    return Reading(reading.snippet, [replace(one, text=new) for one, new in zip(reading.letters, text, strict=True)])


def _shapes(reading: Reading) -> dict[int, _Shape]:
    places = [index for index, letter in enumerate(reading.letters) if letter.text != " "]
    pairs = list(zip(reading.inked, reading.glyphs, strict=True))
    capitals = [glyph.height for letter, glyph in pairs if letter.text in "ABDEFGLMNPRTbdhk1235678"]
    standing = [glyph.bottom for letter, glyph in pairs if letter.text in "ABDEFGLMNPRTbdhkm0123456789"]
    capital = median_low(capitals) if len(capitals) > 2 else max(capitals, default=DIGIT)
    baseline = median_low(standing or [reading.snippet.box.bottom])
    own = (_own_part(reading, index) for index in range(len(places)))
    return {
        place: _Shape(glyph, capital, baseline, reading.snippet.ink_of(glyph))
        for place, glyph in zip(places, own, strict=True)
    }


def _own_part(reading: Reading, index: int) -> Blot:
    """Letters that touch share their blot evenly."""
    blot = reading.glyphs[index]
    sharing = [n for n in range(max(index - 4, 0), min(index + 5, len(reading.glyphs))) if reading.glyphs[n] is blot]
    if not 1 < len(sharing) <= blot.width:
        return blot
    left, right = (blot.left + blot.width * (sharing.index(index) + n) // len(sharing) for n in (0, 1))
    rows = np.flatnonzero(reading.snippet.ink_of(blot._replace(left=left, right=right)).max(axis=1) > INKED).tolist()
    return Blot(left, blot.top + rows[0], right, blot.top + rows[-1] + 1, blot.labels) if rows else blot
