"""Make a page read the same whether or not the machine has the fonts that the file does not embed."""

from collections.abc import Sequence
from ctypes import c_double, c_float, c_int, c_void_p

import pypdfium2.raw as pdfium

from rollbook.read.formats.pdf.document import bare, records
from rollbook.read.formats.pdf.painting import bounds_of

_FLAT = 0.01
"""In points. Text that is lower has no outlines."""

font_of = bare("FPDFTextObj_GetFont", c_void_p, c_void_p)
render_mode = bare("FPDFTextObj_GetTextRenderMode", c_int, c_void_p)
_set_render_mode = bare("FPDFTextObj_SetTextRenderMode", c_int, c_void_p, c_int)
_set_stroke_width = bare("FPDFPageObj_SetStrokeWidth", c_int, c_void_p, c_float)
_is_embedded = bare("FPDFFont_GetIsEmbedded", c_int, c_void_p)
_transform = bare("FPDFPageObj_Transform", None, c_void_p, *[c_double] * 6)


def keep_blank_glyphs(texts: Sequence[int]) -> None:
    """Give an extent to the text objects for which the machine has no outlines, since pdfium drops those without.

    It measures an object anew when that is moved, and adds the line width if its text is stroked.
    """
    fonts = list(map(font_of, texts))
    borrowed = {font for font in set(fonts) if not _is_embedded(font)}
    items = [item for item, font in zip(texts, fonts, strict=True) if font in borrowed]
    bounds = records(bounds_of, items, "f")
    for item, left, bottom, right, top in zip(items, *(bounds[n::4] for n in range(4)), strict=True):
        if min(right - left, top - bottom) < _FLAT:
            mode = render_mode(item)
            _set_render_mode(item, pdfium.FPDF_TEXTRENDERMODE_STROKE)
            _set_stroke_width(item, 1)
            _transform(item, 1, 0, 0, 1, 0, 0)
            _set_render_mode(item, mode)
