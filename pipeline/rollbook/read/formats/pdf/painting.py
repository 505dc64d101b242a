"""Walk a page's objects: the lines and areas that it draws, and the order in which it paints them and its text."""

from array import array
from collections.abc import Callable, Iterator
from ctypes import c_int, c_void_p
from dataclasses import dataclass, field
from itertools import pairwise, repeat
from typing import NamedTuple

import pypdfium2.raw as pdfium

from rollbook.model.content import Box
from rollbook.model.page import Colour, Drawing
from rollbook.read.formats.pdf.clips import EVERYWHERE, Clips, Matrix, clip_of, common, path_count, segment_point
from rollbook.read.formats.pdf.document import Handle, address, bare

THIN = 2.6
"""In points. Whatever is thinner than this is a line, however it is drawn."""
_MAX_FORM_DEPTH = 16
_LEVEL = 0.6
"""In points, by how much the ends of a level or upright edge may differ."""
_BROAD = 8.0
"""In points. A stroke whose bounds are this thick may blot text out."""
_LARGEST_GLYPH = 16.0
"""In points, of the letters of a table whose text is drawn as outlines."""
_ROUNDED_POINTS = 18
"""A rectangle with rounded corners has no more. A letter that is traced in short straight steps has."""

Point = tuple[float, float, bool]
"""x, y, and whether a straight line leads to it."""

_page_object = bare("FPDFPage_GetObject", c_void_p, c_void_p, c_int)
_form_count = bare("FPDFFormObj_CountObjects", c_int, c_void_p)
_form_object = bare("FPDFFormObj_GetObject", c_void_p, c_void_p, c_void_p)
_kind = bare("FPDFPageObj_GetType", c_int, c_void_p)
bounds_of = bare("FPDFPageObj_GetBounds", c_int, *[c_void_p] * 5)
_matrix = bare("FPDFPageObj_GetMatrix", c_int, c_void_p, c_void_p)
fill_colour = bare("FPDFPageObj_GetFillColor", c_int, *[c_void_p] * 5)
_draw_mode = bare("FPDFPath_GetDrawMode", c_int, *[c_void_p] * 3)
_segment_count = bare("FPDFPath_CountSegments", c_int, c_void_p)
_segment = bare("FPDFPath_GetPathSegment", c_void_p, c_void_p, c_int)
_segment_kind = bare("FPDFPathSegment_GetType", c_int, c_void_p)


class Area(NamedTuple):
    """Something that may hide what was painted before it."""

    order: int
    item: int
    box: Box
    colour: Colour | None
    """Set for a rectangle of one colour."""


@dataclass(slots=True)
class Group:
    """The objects of the page itself, or of one form."""

    matrix: Matrix
    window: Box = EVERYWHERE
    depth: int = 0
    off: bool = False
    """Whether it lies in a layer that is switched off."""
    texts: list[int] = field(default_factory=list)
    orders: list[int] = field(default_factory=list)
    """Of each text, its place in the order of painting."""
    others: list[int] = field(default_factory=list)


@dataclass(slots=True)
class Painting:
    """The objects are pdfium's addresses, good for as long as the page is loaded."""

    drawing: Drawing = field(default_factory=Drawing)
    groups: list[Group] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    stroke_items: dict[Box, int] = field(default_factory=dict)
    """The object of each line and slant."""
    clips: Clips = field(default_factory=Clips)
    slants: list[Box] = field(default_factory=list)
    """Single straight strokes that are neither level nor upright."""
    specks: list[Box] = field(default_factory=list)
    """Filled shapes no larger than a letter."""


def read_painting(page: Handle, is_off: Callable[[int], bool] | None) -> Painting:
    """`is_off` tells the objects of a layer that is switched off. Of those, only the texts are kept."""
    reader = _Reader(is_off)
    objects = map(_page_object, repeat(address(page)), range(pdfium.FPDFPage_CountObjects(page)))
    reader.read(list(objects), Group((1, 0, 0, -1, 0, 0)))
    return reader.painting


class _Reader:
    def __init__(self, is_off: Callable[[int], bool] | None) -> None:
        self.painting = Painting()
        self.drawing, self._is_off, self._order = self.painting.drawing, is_off, 0
        self._floats, self._ints = array("f", bytes(24)), array("i", bytes(16))
        self._float_slots = [self._floats.buffer_info()[0] + 4 * n for n in range(4)]
        self._int_slots = [self._ints.buffer_info()[0] + 4 * n for n in range(4)]

    def read(self, objects: list[int], group: Group) -> None:
        self.painting.groups.append(group)
        a, b, c, d, e, f = outer = group.matrix
        is_off, stroke_items, clips = self._is_off, self.painting.stroke_items, self.painting.clips
        floats, slots, lines = self._floats, self._float_slots, self.drawing.lines
        text, path, form = pdfium.FPDF_PAGEOBJ_TEXT, pdfium.FPDF_PAGEOBJ_PATH, pdfium.FPDF_PAGEOBJ_FORM
        for item, kind in zip(objects, map(_kind, objects), strict=True):
            self._order += 1
            if kind == text:
                group.texts.append(item)
                group.orders.append(self._order)
                continue
            if kind == form:
                if group.depth < _MAX_FORM_DEPTH:
                    inner = [_form_object(item, n) for n in range(_form_count(item))]
                    window, off = clips.window(item, outer, group.window), group.off or bool(is_off and is_off(item))
                    self.read(inner, Group(self._placed(item, outer), window, group.depth + 1, off))
                continue
            group.others.append(item)
            if group.off or (is_off and is_off(item)):
                continue
            bounds_of(item, *slots)
            left, bottom, right, top, _, _ = floats
            x0, y0 = a * left + c * top + e, b * left + d * top + f
            x1, y1 = a * right + c * bottom + e, b * right + d * bottom + f
            if x0 > x1:
                x0, x1 = x1, x0
            if y0 > y1:
                y0, y1 = y1, y0
            shown = x0, y0, x1, y1
            if group.depth or path_count(clip_of(item)) > 0:
                # A drawing is often placed whole and cropped, and the rest of it lies unseen under the text.
                shown = common(shown, clips.window(item, outer, group.window))
                if shown[0] > shown[2] or shown[1] > shown[3]:
                    continue
            if x1 - x0 <= THIN or y1 - y0 <= THIN:
                lines.append(shown)
                stroke_items[shown] = item
            elif kind == path:
                self._read_path(item, outer, shown)
            else:
                self.painting.areas.append(Area(self._order, item, shown, None))
                if kind == pdfium.FPDF_PAGEOBJ_IMAGE:
                    self.drawing.pictures.append(shown)

    def _placed(self, item: int, outer: Matrix) -> Matrix:
        _matrix(item, self._float_slots[0])
        a, b, c, d, e, f = self._floats
        g, h, i, j, k, m = outer
        return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m

    def _read_path(self, item: int, outer: Matrix, bounds: Box) -> None:
        _draw_mode(item, *self._int_slots[:2])
        filled, stroked = self._ints[:2]
        fill_colour(item, *self._int_slots)
        colour = tuple(self._ints)
        shows = filled and colour[3] > 0 and min(colour[:3]) < 253
        bends, painting, first_line = False, self.painting, len(self.drawing.lines)
        for points in self._subpaths(item, self._placed(item, outer)):
            xs, ys, _ = zip(*points, strict=True)
            box = min(xs), min(ys), max(xs), max(ys)
            if box[2] - box[0] <= THIN or box[3] - box[1] <= THIN:
                self.drawing.lines.append(box)
                if stroked and _segment_count(item) == 2 and min(bounds[2] - bounds[0], bounds[3] - bounds[1]) > _BROAD:
                    painting.areas.append(Area(self._order, item, bounds, None))
                continue
            edges = list(_level_edges(points if stroked else [*points, (*points[0][:2], True)]))
            length = sum(right - left + bottom - top for left, top, right, bottom in edges)
            # Rounded corners leave most of a rectangle's outline straight.
            is_small = max(box[2] - box[0], box[3] - box[1]) < _LARGEST_GLYPH
            is_traced = is_small and len(points) > _ROUNDED_POINTS
            is_rectangle = not is_traced and length > 1.5 * (box[2] - box[0] + box[3] - box[1])
            bends = bends or (not is_rectangle and len(edges) < len(points) - 1)
            if stroked:
                self.drawing.lines.extend(edges)
            if shows and is_rectangle:
                self.drawing.shades.append((box, colour))
            if filled and not is_rectangle and is_small:
                painting.specks.append(box)
            elif filled:
                painting.areas.append(Area(self._order, item, box, colour if is_rectangle else None))
            elif len(points) == 2 and not edges:
                painting.slants.append(box)
                painting.stroke_items[box] = item
        painting.stroke_items.update(dict.fromkeys(self.drawing.lines[first_line:], item))
        if bends:
            self.drawing.curves.append(bounds)

    def _subpaths(self, item: int, matrix: Matrix) -> list[list[Point]]:
        a, b, c, d, e, f = matrix
        floats, (x_slot, y_slot, _, _) = self._floats, self._float_slots
        subpaths: list[list[Point]] = []
        for segment in map(_segment, repeat(item), range(_segment_count(item))):
            kind = _segment_kind(segment)
            segment_point(segment, x_slot, y_slot)
            x, y = floats[0], floats[1]
            if kind == pdfium.FPDF_SEGMENT_MOVETO or not subpaths:
                subpaths.append([])
            subpaths[-1].append((a * x + c * y + e, b * x + d * y + f, kind == pdfium.FPDF_SEGMENT_LINETO))
        return subpaths


def _level_edges(points: list[Point]) -> Iterator[Box]:
    for (x0, y0, _), (x1, y1, straight) in pairwise(points):
        if straight and (-_LEVEL < x1 - x0 < _LEVEL or -_LEVEL < y1 - y0 < _LEVEL):
            yield min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
