"""The second reader: a page as pdfplumber has it, in the same plain `Page`.

It is twenty times slower than pdfium and shares none of its code, so it may map a font or parse a page that pdfium
cannot. It knows nothing of clips, layers or what covers what, and so it is not asked about a page that hides text.
"""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from io import BytesIO
from itertools import islice, pairwise
from math import hypot
from typing import Any

import pdfplumber
from pdfminer.cmapdb import IdentityUnicodeMap
from pdfminer.encodingdb import name2unicode
from pdfminer.pdffont import PDFCIDFont, PDFFont, PDFSimpleFont
from pdfminer.pdfinterp import PDFResourceManager
from pdfminer.pdftypes import resolve1

from rollbook.model.content import Box
from rollbook.model.page import UNMAPPED, WORD_GAP, Colour, Drawing, Page, Word
from rollbook.read.characters import SYMBOL_FONT, is_symbol_font
from rollbook.read.formats.pdf.characters import character, symbol
from rollbook.read.formats.pdf.document import MAX_GLYPHS_PER_PAGE
from rollbook.read.formats.pdf.sight import on_page, set_aside, with_pen
from rollbook.read.formats.pdf.strokes import THIN
from rollbook.read.formats.pdf.words import NOT_MAPPED, SLANTED, Found, orientation
from rollbook.read.layout.geometry import View, contains, turn
from rollbook.read.withheld import HIDDEN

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
            document = pdfplumber.open(BytesIO(data))
            document.rsrcmgr = _StatedFonts()
            self._sources = document.pages

    def page(self, number: int) -> Page | None:
        """`number` counts from 1."""
        with suppress(Exception), closing(self._sources[number - 1]) as source:
            return _page(source)
        return None


class _StatedFonts(PDFResourceManager):
    """Where a font does not say what a glyph is, pdfminer takes its code for its character. That may be any digit."""

    def get_font(self, objid: object, spec: Mapping[str, object]) -> PDFFont:
        font = super().get_font(objid, spec)
        if isinstance(font, PDFCIDFont) and isinstance(font.unicode_map, IdentityUnicodeMap):
            font.unicode_map = None
        elif isinstance(font, PDFSimpleFont):
            encoding = resolve1(spec.get("Encoding"))
            if isinstance(encoding, dict):
                unknown = set(_unknown_codes(resolve1(encoding.get("Differences", []))))
                font.cid2unicode = {code: text for code, text in font.cid2unicode.items() if code not in unknown}
            elif encoding is None and ("FontFile2" in font.descriptor or "FontFile3" in font.descriptor):
                font.cid2unicode = {}
        return font


def _unknown_codes(differences: Sequence[Any]) -> Iterator[int]:
    code = 0
    for entry in differences:
        if isinstance(entry, int):
            code = entry
            continue
        try:
            name2unicode(entry.name)
        except (KeyError, ValueError):
            yield code
        code += 1


def _page(source: Any) -> Page | None:
    """pdfplumber has turned the page as a viewer does, so its frame 0 is the one that is shown."""
    if len(source.chars) > MAX_GLYPHS_PER_PAGE:
        return None
    view = View(_crop(source), 0)
    drawing = _drawing(source)
    found: list[Found] = []
    hidden: list[Found] = []
    for one, pale in _words(source.chars):
        box = turn(one.word.box, -max(one.frame, 0))
        grounds = (*(shade for shade, _ in drawing.shades), *drawing.pictures, *drawing.curves) if pale else ()
        (hidden if pale and not any(contains(ground, box, one.word.size / 2) for ground in grounds) else found).append(
            one
        )
    frames, asides = on_page(found, view, source.page_number)
    asides += set_aside(HIDDEN, hidden, view, source.page_number)
    return with_pen(Page(source.page_number, view.crop, frames, drawing, set_aside=asides), (), lambda *_: None)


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


def _box(item: Any) -> Box:
    """From `y0` and `y1`, which pdfplumber leaves in pdfminer's space. It has moved `x0` and `x1` by the media box."""
    return item["x0"] - item["shift"], -item["y1"], item["x1"] - item["shift"], -item["y0"]


def _words(chars: Sequence[Any]) -> Iterator[tuple[Found, bool]]:
    """Each with whether it is white."""
    last: Found | None = None
    last_left, last_text, spaces, was_pale = 0.0, "", 0, False
    for index, char in enumerate(chars):
        text = _text(char)
        if not text.strip():
            spaces += len(text)
            continue
        a, b, c, d, x, y = char["matrix"]
        frame, _ = orientation(a, b, c, d, 1.0)
        left, top, right, bottom = turn(_box(char), max(frame, 0))
        baseline = turn((x, -y, x, -y), max(frame, 0))[1]
        size = bottom - top if frame != SLANTED else hypot(c, d)
        pale = min(_colour(char["non_stroking_color"])[:3]) > _PALE
        word = last.word if last and last.frame == frame and pale == was_pale else None
        level = word and abs(size - word.size) < _SAME_BASELINE > abs(baseline - word.baseline) / (size or 1)
        if word and level and left >= last_left and left - word.right < (_SAME_BASELINE if spaces else WORD_GAP) * size:
            if not (left - last_left < _FAKE_BOLD * size and text == last_text):
                word.text += text
            word.tracking, word.right = left - word.right, max(right, word.right)
        else:
            if last:
                yield _finished(last), was_pale
            spaced = bool(word and level and spaces == 1 and 0.35 * size < left - word.right < 0.7 * size)
            mark = -1 if char["mcid"] is None else char["mcid"]
            last = Found(frame, Word(index, text, left, right, baseline, size or 1.0, spaced, mark=mark), 0)
        last_left, last_text, spaces, was_pale = left, text, 0, pale
    if last:
        yield _finished(last), was_pale


def _finished(found: Found) -> Found:
    found.word.doubt = NOT_MAPPED if UNMAPPED in found.word.text else None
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


def _drawing(source: Any) -> Drawing:
    for item in (item for items in source.objects.values() for item in items):
        item["shift"] = source.mediabox[0]
    drawing = Drawing(pictures=list(map(_box, source.images)))
    for item in (*source.lines, *source.rects, *source.curves):
        left, top, right, bottom = box = _box(item)
        colour = _colour(item["non_stroking_color"])
        if min(right - left, bottom - top) <= THIN:
            drawing.lines.append(box)
        elif item["object_type"] != "rect":
            drawing.curves.append(box)
        else:
            corners = (left, top), (right, top), (right, bottom), (left, bottom), (left, top)
            sides = ((min(a, c), min(b, d), max(a, c), max(b, d)) for (a, b), (c, d) in pairwise(corners))
            drawing.lines.extend(islice(sides, 4 * bool(item["stroke"])))
            if item["fill"] and min(colour[:3]) <= _PALE:
                drawing.shades.append((box, colour))
    return drawing
