"""Fetch the straight lines and the filled rectangles that a page draws."""

from array import array
from collections.abc import Iterator
from ctypes import c_int, c_void_p
from itertools import pairwise, repeat

import pypdfium2.raw as pdfium

from rollbook.model.content import Box
from rollbook.model.page import Drawing
from rollbook.read.formats.pdf.document import Handle, address, bare

THIN = 2.6
"""In points. Whatever is thinner than this is a line, however it is drawn."""
_MAX_FORM_DEPTH = 16

Matrix = tuple[float, float, float, float, float, float]
Point = tuple[float, float, bool]
"""x, y, and whether a straight line leads to it."""

_page_object = bare("FPDFPage_GetObject", c_void_p, c_void_p, c_int)
_form_count = bare("FPDFFormObj_CountObjects", c_int, c_void_p)
_form_object = bare("FPDFFormObj_GetObject", c_void_p, c_void_p, c_void_p)
_kind = bare("FPDFPageObj_GetType", c_int, c_void_p)
_bounds = bare("FPDFPageObj_GetBounds", c_int, *[c_void_p] * 5)
_matrix = bare("FPDFPageObj_GetMatrix", c_int, c_void_p, c_void_p)
_fill_colour = bare("FPDFPageObj_GetFillColor", c_int, *[c_void_p] * 5)
_draw_mode = bare("FPDFPath_GetDrawMode", c_int, *[c_void_p] * 3)
_segment_count = bare("FPDFPath_CountSegments", c_int, c_void_p)
_segment = bare("FPDFPath_GetPathSegment", c_void_p, c_void_p, c_int)
_segment_point = bare("FPDFPathSegment_GetPoint", c_int, *[c_void_p] * 3)
_segment_kind = bare("FPDFPathSegment_GetType", c_int, c_void_p)


def read_drawing(page: Handle) -> Drawing:
    reader = _Reader()
    objects = map(_page_object, repeat(address(page)), range(pdfium.FPDFPage_CountObjects(page)))
    reader.read(list(objects), (1, 0, 0, -1, 0, 0), 0)
    return reader.drawing


class _Reader:
    def __init__(self) -> None:
        self.drawing = Drawing()
        self._floats, self._ints = array("f", bytes(24)), array("i", bytes(16))
        self._float_slots = [self._floats.buffer_info()[0] + 4 * n for n in range(4)]
        self._int_slots = [self._ints.buffer_info()[0] + 4 * n for n in range(4)]

    def read(self, objects: list[int], outer: Matrix, depth: int) -> None:
        a, b, c, d, e, f = outer
        floats, slots, lines = self._floats, self._float_slots, self.drawing.lines
        text, path, form = pdfium.FPDF_PAGEOBJ_TEXT, pdfium.FPDF_PAGEOBJ_PATH, pdfium.FPDF_PAGEOBJ_FORM
        for item, kind in zip(objects, map(_kind, objects), strict=True):
            if kind == text:
                continue
            if kind == form:
                if depth < _MAX_FORM_DEPTH:
                    inner = [_form_object(item, n) for n in range(_form_count(item))]
                    self.read(inner, self._placed(item, outer), depth + 1)
                continue
            _bounds(item, *slots)
            left, bottom, right, top, _, _ = floats
            x0, y0 = a * left + c * top + e, b * left + d * top + f
            x1, y1 = a * right + c * bottom + e, b * right + d * bottom + f
            if x0 > x1:
                x0, x1 = x1, x0
            if y0 > y1:
                y0, y1 = y1, y0
            if x1 - x0 <= THIN or y1 - y0 <= THIN:
                lines.append((x0, y0, x1, y1))
            elif kind == path:
                self._read_path(item, outer, (x0, y0, x1, y1))
            elif kind == pdfium.FPDF_PAGEOBJ_IMAGE:
                self.drawing.pictures.append((x0, y0, x1, y1))

    def _placed(self, item: int, outer: Matrix) -> Matrix:
        _matrix(item, self._float_slots[0])
        a, b, c, d, e, f = self._floats
        g, h, i, j, k, m = outer
        return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m

    def _read_path(self, item: int, outer: Matrix, bounds: Box) -> None:
        _draw_mode(item, *self._int_slots[:2])
        filled, stroked = self._ints[:2]
        _fill_colour(item, *self._int_slots)
        colour = tuple(self._ints)
        shows = filled and colour[3] > 0 and min(colour[:3]) < 253
        bends = False
        for points in self._subpaths(item, self._placed(item, outer)):
            xs, ys = [point[0] for point in points], [point[1] for point in points]
            box = min(xs), min(ys), max(xs), max(ys)
            if box[2] - box[0] <= THIN or box[3] - box[1] <= THIN:
                self.drawing.lines.append(box)
                continue
            edges = list(_level_edges(points if stroked else [*points, (*points[0][:2], True)]))
            length = sum(right - left + bottom - top for left, top, right, bottom in edges)
            # Rounded corners leave most of a rectangle's outline straight.
            is_rectangle = length > 1.5 * (box[2] - box[0] + box[3] - box[1])
            bends = bends or (not is_rectangle and len(edges) < len(points) - 1)
            if stroked:
                self.drawing.lines.extend(edges)
            if shows and is_rectangle:
                self.drawing.shades.append((box, colour))
        if bends:
            self.drawing.curves.append(bounds)

    def _subpaths(self, item: int, matrix: Matrix) -> list[list[Point]]:
        a, b, c, d, e, f = matrix
        floats, (x_slot, y_slot, _, _) = self._floats, self._float_slots
        subpaths: list[list[Point]] = []
        for segment in map(_segment, repeat(item), range(_segment_count(item))):
            kind = _segment_kind(segment)
            _segment_point(segment, x_slot, y_slot)
            x, y = floats[0], floats[1]
            if kind == pdfium.FPDF_SEGMENT_MOVETO or not subpaths:
                subpaths.append([])
            subpaths[-1].append((a * x + c * y + e, b * x + d * y + f, kind == pdfium.FPDF_SEGMENT_LINETO))
        return subpaths


def _level_edges(points: list[Point]) -> Iterator[Box]:
    for (x0, y0, _), (x1, y1, straight) in pairwise(points):
        if straight and (abs(x1 - x0) < 0.6 or abs(y1 - y0) < 0.6):
            yield min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
