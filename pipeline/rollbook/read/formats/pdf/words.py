"""Fetch a page's glyphs from pdfium and string them into words.

This is the only code that touches every glyph, so it asks pdfium in bulk and keeps its one loop plain.
"""

import ctypes
from array import array
from collections import defaultdict
from collections.abc import Callable, Container, Iterator
from ctypes import c_double, c_int, c_size_t, c_uint, c_void_p
from functools import cache, lru_cache
from itertools import repeat
from math import hypot
from typing import Any, NamedTuple

import pypdfium2.raw as pdfium

from rollbook.model.page import UNMAPPED, WORD_GAP, Word
from rollbook.read.characters import SYMBOL_FONT, is_symbol_font
from rollbook.read.formats.pdf.characters import character, symbol
from rollbook.read.formats.pdf.document import MAX_GLYPHS_PER_PAGE, Handle, address, bare, too_large
from rollbook.read.formats.pdf.missing_fonts import font_of
from rollbook.read.layout.geometry import middle

INVISIBLE = "the text is invisible, as a scan's machine-read text is"
NOT_MAPPED = "a glyph has no entry in its font's character map"
SLANTED = -1
_ON_ORIGIN = 0.01
"""In points. The box of an ordinary glyph begins no further from its origin."""
_WIDEST_BEARING, _DIGIT_WIDTH = 0.1, 0.5
"""In ems."""
_SYMBOL_LETTERS = frozenset("fFjDm´Æ£³")
"""What the signs that catalogs take from the Symbol font come out as where its character map is wrong."""

_unicode = bare("FPDFText_GetUnicode", c_uint, c_void_p, c_int)
_unmapped = bare("FPDFText_HasUnicodeMapError", c_int, c_void_p, c_int)
_font_size = bare("FPDFText_GetFontSize", c_double, c_void_p, c_int)
_box = bare("FPDFText_GetLooseCharBox", c_int, c_void_p, c_int, c_void_p)
_matrix = bare("FPDFText_GetMatrix", c_int, c_void_p, c_int, c_void_p)
_origin = bare("FPDFText_GetCharOrigin", c_int, c_void_p, c_int, c_void_p, c_void_p)
_text_object = bare("FPDFText_GetTextObject", c_void_p, c_void_p, c_int)
_mark = bare("FPDFPageObj_GetMarkedContentID", c_int, c_void_p)
_font_name = bare("FPDFFont_GetBaseFontName", c_size_t, c_void_p, c_void_p, c_size_t)
_character = cache(character)


class PlacedWord(NamedTuple):
    frame: int
    """`SLANTED` for a watermark or a drawing's label that no quarter turn stands upright."""
    word: Word
    item: int
    """The text object in which it starts."""


def read_words(page: Handle, name: str, number: int, apart: Container[int]) -> list[PlacedWord]:
    """The words of the page's active objects, seen or not. Those `apart` share no word with another object."""
    text_page = pdfium.FPDFText_LoadPage(page)
    try:
        count = pdfium.FPDFText_CountChars(text_page)
        if count > MAX_GLYPHS_PER_PAGE:
            raise too_large(name, f"page {number} has {count:,} characters, and the limit is {MAX_GLYPHS_PER_PAGE:,}")
        found = _string_together(text_page, count, apart) if count > 0 else []
    finally:
        pdfium.FPDFText_ClosePage(text_page)
    for _, word, _ in found:
        if not word.text.isascii():
            word.text = word.text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            if UNMAPPED in word.text:
                word.doubt = word.doubt or NOT_MAPPED
    return found


def _string_together(text_page: Handle, count: int, apart: Container[int]) -> list[PlacedWord]:
    handle = address(text_page)
    texts = _texts(text_page, count)
    inked = [index for index, text in enumerate(texts) if text and text != " "]
    boxes = _fill(_box, handle, inked, 4)
    origins = array("d", bytes(16 * len(inked)))
    first = origins.buffer_info()[0]
    end = first + 16 * len(inked)
    sum(map(_origin, repeat(handle), inked, range(first, end, 16), range(first + 8, end, 16)))
    objects = list(map(_text_object, repeat(handle), inked))
    _respell_symbols(texts, inked, objects)

    found: list[PlacedWord] = []
    word = Word(-1, "", 0, 0, 0, 0)
    style = _Styles(handle)
    frame, size, mark = 0, 0.0, -1
    last_index, last_object, last_frame, last_left, last_top, last_bottom = -9, 0, -1, 0.0, 0.0, 0.0
    glyphs = zip(inked, objects, *(boxes[n::4] for n in range(4)), origins[::2], origins[1::2], strict=True)
    for index, owner, x0, y1, x1, y0, x, y in glyphs:
        if not (goes_on := owner == last_object):
            if owner in apart or last_object in apart:
                last_frame = SLANTED
            last_object, mark = owner, _mark(owner)
            # Some writers give each glyph an object of its own. One as tall as the last and level with it is alike.
            if frame or index != last_index + 1 or y1 != last_top or y0 != last_bottom or -y != word.baseline:
                frame, size = style.of(index)
        last_top, last_bottom = y1, y0
        if frame == 0:
            left, right, start, baseline = x0, x1, x, -y
        elif frame == 1:
            left, right, start, baseline = y0, y1, y, x
        elif frame == 2:
            left, right, start, baseline = -x1, -x0, -x, y
        elif frame == 3:
            left, right, start, baseline = -y1, -y0, -y, -x
        else:
            if found and found[-1].item == owner:
                found[-1].word.text += texts[index] if index == last_index + 1 else f" {texts[index]}"
            else:
                found.append(PlacedWord(SLANTED, Word(index, texts[index], x0, x1, -y, size), owner))
            last_index, last_frame = index, frame
            continue
        text = texts[index]
        if is_actual_text := left > start + _ON_ORIGIN:
            left, right = _with_bearings(text, left, right, left - start, size)
            left = max(left, last_left) if goes_on else left
        gap = left - word.right
        same = frame == last_frame and size == word.size and -0.05 * size < baseline - word.baseline < 0.05 * size
        touches = gap < WORD_GAP * size and left >= last_left and (index == last_index + 1 or gap < 0.05 * size)
        if same and touches:
            if is_actual_text:
                # It is squeezed into the first object that it stands for, so its gaps say nothing.
                word.text += f" {text}" if goes_on and index > last_index + 1 else text
            # The letters of a ligature share one box. A glyph that is printed again slightly aside is a fake bold.
            elif not (0 < left - last_left < 0.1 * size and text == texts[last_index]):
                word.text += text
            word.right = max(right, word.right) if gap < 0 else right
        else:
            spaced = same and index == last_index + 2 and 0.35 * size < gap < 0.7 * size
            spaced = spaced and not pdfium.FPDFText_IsGenerated(text_page, index - 1)
            word = Word(index, text, left, right, baseline, size, spaced, None, mark)
            found.append(PlacedWord(frame, word, owner))
        last_index, last_frame, last_left = index, frame, left
    return _resized(found)


def _with_bearings(text: str, left: float, right: float, bearing: float, size: float) -> tuple[float, float]:
    """For /ActualText pdfium gives the box of the ink alone, which leaves the gap of a space beside a `1`."""
    bearing = min(bearing, _WIDEST_BEARING * size)
    return left - bearing, max(right + bearing, left - bearing + _DIGIT_WIDTH * size * text.isdigit())


def _texts(text_page: Handle, count: int) -> list[str]:
    handle = address(text_page)
    codes = list(map(_unicode, repeat(handle), range(count)))
    texts = list(map(_character, codes))
    if UNMAPPED in texts:
        font = ctypes.create_string_buffer(256)
        for index, code in enumerate(codes):
            if 0xF020 <= code <= 0xF0FF:
                pdfium.FPDFText_GetFontInfo(text_page, index, font, len(font), None)
                texts[index] = symbol(code, font.value.decode("latin-1"))
    # Without a map pdfium reports the glyph's number as its character, and that may well look like a digit.
    errors = list(map(_unmapped, repeat(handle), range(count)))
    if 1 in errors:
        return [UNMAPPED if error == 1 else text for text, error in zip(texts, errors, strict=True)]
    return texts


def _respell_symbols(texts: list[str], inked: list[int], objects: list[int]) -> None:
    buffer = ctypes.create_string_buffer(256)

    @cache
    def is_symbol(font: int) -> bool:
        return _font_name(font, buffer, len(buffer)) > 0 and is_symbol_font(buffer.value.decode("latin-1"))

    for index, owner in zip(inked, objects, strict=True):
        if texts[index] in _SYMBOL_LETTERS and is_symbol(font_of(owner)):
            texts[index] = texts[index].translate(SYMBOL_FONT)


def _fill(function: Callable[..., Any], handle: int, indexes: list[int], floats: int) -> "array[float]":
    """Let pdfium write one record for each glyph straight into an array."""
    values = array("f", bytes(4 * floats * len(indexes)))
    start = values.buffer_info()[0]
    sum(map(function, repeat(handle), indexes, range(start, start + 4 * len(values), 4 * floats)))
    return values


class _Styles:
    """Looks up how a glyph is set."""

    def __init__(self, handle: int) -> None:
        self._handle = handle
        self._values = array("f", bytes(24))
        self._address = self._values.buffer_info()[0]

    def of(self, index: int) -> tuple[int, float]:
        """Its frame, and its size in points."""
        _matrix(self._handle, index, self._address)
        a, b, c, d, _, _ = self._values
        return orientation(a, b, c, d, _font_size(self._handle, index))


@lru_cache(maxsize=256)
def orientation(a: float, b: float, c: float, d: float, font_size: float) -> tuple[int, float]:
    if font_size < 0:
        a, b = -a, -b
    if abs(b) < 0.05 * abs(a):
        return (0 if a > 0 else 2), abs(font_size * d) or 1.0
    if abs(a) < 0.05 * abs(b):
        return (1 if b > 0 else 3), abs(font_size * c) or 1.0
    return SLANTED, hypot(c, d)


def _resized(found: list[PlacedWord]) -> list[PlacedWord]:
    """Correct sizes that say nothing about the glyphs: a Type 3 font may have any scale of its own."""
    by_size: dict[float, list[Word]] = defaultdict(list)
    for frame, word, _ in found:
        if frame != SLANTED:
            by_size[word.size].append(word)
    for size, words in by_size.items():
        advance = middle(_advances(words[:50]))
        if advance > 0 and not 0.12 * size < advance < 2.2 * size:
            for word in words:
                word.size = advance / 0.52
    return found


def _advances(words: list[Word]) -> Iterator[float]:
    return ((word.right - word.left) / len(word.text) for word in words)
