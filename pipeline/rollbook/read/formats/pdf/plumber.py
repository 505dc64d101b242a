"""The second reader: a page as pdfplumber has it, in the same plain `Page`.

It is twenty times slower than pdfium and shares none of its code, so it may map a font or parse a page that pdfium
cannot. It knows nothing of colours, clips or what covers what, and so it is not asked about a page that hides text.
"""

import logging
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from io import BytesIO
from math import hypot
from typing import Any

import pdfplumber
from pdfminer.pdftypes import resolve1
from pdfminer.psparser import PSLiteral, literal_name

from rollbook.model.content import Box
from rollbook.model.page import UNMAPPED, WORD_GAP, Colour, Drawing, Page, Word
from rollbook.read.characters import SYMBOL_FONT, is_symbol_font
from rollbook.read.formats.pdf.characters import character, symbol
from rollbook.read.formats.pdf.document import MAX_GLYPHS_PER_PAGE
from rollbook.read.formats.pdf.painting import THIN
from rollbook.read.formats.pdf.visibility import on_page, with_text_strokes
from rollbook.read.formats.pdf.words import NOT_MAPPED, SLANTED, PlacedWord, orientation
from rollbook.read.layout.geometry import View, turn

_SAME_BASELINE = 0.05
"""In ems."""
_FAKE_BOLD = 0.1
"""In ems. A glyph that is printed again so little aside is one glyph."""
_PALE = 245


class Plumber:
    """One file. pdfminer raises whatever its parser runs into, and the first reading then stands."""

    def __init__(self, data: bytes) -> None:
        logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
        self._sources: list[Any] = []
        with suppress(Exception):
            self._sources = pdfplumber.open(BytesIO(data)).pages

    def page(self, number: int) -> Page | None:
        """`number` counts from 1."""
        try:
            with closing(self._sources[number - 1]) as source:
                objects, fonts = source.objects, _stated_fonts(source)
        except Exception:
            return None
        if len(objects.get("char", ())) > MAX_GLYPHS_PER_PAGE:
            return None
        # pdfplumber has turned the page as a viewer does, so its frame 0 is the one that is shown.
        view, shift = View(_crop(source), 0), source.mediabox[0]
        frames, asides = on_page(_words(objects.get("char", ()), fonts, shift), view, number)
        page = Page(number, view.crop, frames, _drawing(objects, shift), set_aside=asides)
        return with_text_strokes(page, (), lambda *_: None)


def _stated_fonts(source: Any) -> set[str]:
    """The fonts that say what their glyphs are. In others pdfminer takes a code for its character, even for a digit."""
    names = set()
    for font in map(resolve1, resolve1(source.page_obj.resources.get("Font", {})).values()):
        encoding, characters = resolve1(font.get("Encoding")), resolve1(font.get("ToUnicode"))
        if "DescendantFonts" in font:
            font, is_stated = resolve1(resolve1(font["DescendantFonts"])[0]), not isinstance(characters, PSLiteral)
        else:
            is_stated = isinstance(encoding, PSLiteral) or (encoding is None and "FontDescriptor" not in font)
        if is_stated:
            names.add(literal_name(resolve1(font.get("BaseFont"))))
    return names


def _crop(source: Any) -> Box:
    """In pdfminer's space, which starts at the lower left corner of the turned media box, with y made to point down."""
    stored = source.page_obj
    media, crop = (
        (min(b[0], b[2]), -max(b[1], b[3]), max(b[0], b[2]), -min(b[1], b[3]))
        for b in (stored.mediabox, stored.cropbox)
    )
    quarters = stored.rotate // 90
    x, _, _, y = turn(media, quarters)
    left, top, right, bottom = turn(crop, quarters)
    return left - x, top - y, right - x, bottom - y


def _box(item: Any, shift: float) -> Box:
    """From `y0` and `y1`, which pdfplumber leaves in pdfminer's space. It has moved `x0` and `x1` by the media box."""
    return item["x0"] - shift, -item["y1"], item["x1"] - shift, -item["y0"]


def _words(chars: Sequence[Any], stated_fonts: set[str], shift: float) -> list[PlacedWord]:
    found: list[PlacedWord] = []
    last_left, spaces = 0.0, 0
    for index, char in enumerate(chars):
        text = _text(char) if char["fontname"] in stated_fonts else UNMAPPED
        if not text.strip():
            spaces += len(text)
            continue
        a, b, c, d, x, y = char["matrix"]
        frame, _ = orientation(a, b, c, d, 1.0)
        left, top, right, bottom = turn(_box(char, shift), max(frame, 0))
        baseline = turn((x, -y, x, -y), max(frame, 0))[1]
        size = bottom - top if frame != SLANTED else hypot(c, d)
        word = found[-1].word if found and found[-1].frame == frame else None
        level = word and abs(size - word.size) < _SAME_BASELINE > abs(baseline - word.baseline) / (size or 1)
        if word and level and left >= last_left and left - word.right < (_SAME_BASELINE if spaces else WORD_GAP) * size:
            if left - last_left > _FAKE_BOLD * size or not word.text.endswith(text):
                word.text += text
            word.right = max(right, word.right)
        else:
            word = Word(index, text, left, right, baseline, size or 1.0)
            found.append(PlacedWord(frame, word, 0))
        word.doubt = NOT_MAPPED if text == UNMAPPED else word.doubt
        last_left, spaces = left, 0
    return found


def _text(char: Any) -> str:
    text, font = char["text"], str(char["fontname"])
    if text.startswith("(cid:"):
        return UNMAPPED
    if len(text) == 1 and "\uf020" <= text <= "\uf0ff":
        return symbol(ord(text), font)
    return "".join(map(character, map(ord, text.translate(SYMBOL_FONT) if is_symbol_font(font) else text)))


def _colour(value: Any) -> Colour:
    """Of grey, RGB and CMYK. A single tint may be of any ink, and a pattern has no colour: both count as black."""
    parts = list(value) if isinstance(value, tuple | list) else [value]
    if not all(isinstance(part, int | float) for part in parts) or len(parts) not in (1, 3, 4):
        return 0, 0, 0, 255
    rgb = [(1 - ink) * (1 - parts[3]) for ink in parts[:3]] if len(parts) == 4 else (parts * 3)[:3]
    return *(round(255 * channel) for channel in rgb), 255


def _drawing(objects: Mapping[str, Sequence[Any]], shift: float) -> Drawing:
    drawing = Drawing(pictures=[_box(item, shift) for item in objects.get("image", ())])
    for item in (item for kind in ("line", "rect", "curve") for item in objects.get(kind, ())):
        left, top, right, bottom = box = _box(item, shift)
        colour = _colour(item["non_stroking_color"])
        if min(right - left, bottom - top) <= THIN:
            drawing.lines.append(box)
        elif item["object_type"] != "rect":
            drawing.curves.append(box)
        else:
            if item["stroke"]:
                drawing.lines.extend((x, top, x, bottom) for x in (left, right))
                drawing.lines.extend((left, y, right, y) for y in (top, bottom))
            if item["fill"] and min(colour[:3]) <= _PALE:
                drawing.shades.append((box, colour))
    return drawing
