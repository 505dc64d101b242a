"""The window outside which an object is not painted."""

from ctypes import c_float, c_int, c_void_p, pointer

from rollbook.model.content import Box
from rollbook.read.formats.pdf.document import bare
from rollbook.read.layout.geometry import union

Matrix = tuple[float, float, float, float, float, float]

EVERYWHERE: Box = (-1e9, -1e9, 1e9, 1e9)

clip_of = bare("FPDFPageObj_GetClipPath", c_void_p, c_void_p)
path_count = bare("FPDFClipPath_CountPaths", c_int, c_void_p)
"""pdfium drops a clip that is one rectangle around its object, so this is below 1 for most objects."""
segment_point = bare("FPDFPathSegment_GetPoint", c_int, *[c_void_p] * 3)
_segment_count = bare("FPDFClipPath_CountPathSegments", c_int, c_void_p, c_int)
_segment = bare("FPDFClipPath_GetPathSegment", c_void_p, c_void_p, c_int, c_int)


class Clips:
    """Of one page. A clip of any shape counts as the box around it."""

    def __init__(self) -> None:
        self._boxes: dict[tuple[int, Matrix], Box] = {}

    def window(self, item: int, matrix: Matrix, outer: Box) -> Box:
        """In frame 0. `outer` is the window of the form that the object lies in."""
        clip = clip_of(item)
        for path in range(path_count(clip)):
            # Objects under one clip share its points.
            key = _segment(clip, path, 0), matrix
            if key not in self._boxes:
                self._boxes[key] = placed(_path_box(clip, path), matrix)
            outer = common(outer, self._boxes[key])
        return outer


def placed(box: Box, matrix: Matrix) -> Box:
    """In frame 0."""
    a, b, c, d, e, f = matrix
    xs, ys = zip(*((a * x + c * y + e, b * x + d * y + f) for x in box[::2] for y in box[1::2]), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def common(one: Box, other: Box) -> Box:
    """Where two boxes overlap. It is inside out where they do not."""
    return max(one[0], other[0]), max(one[1], other[1]), min(one[2], other[2]), min(one[3], other[3])


def _path_box(clip: int, path: int) -> Box:
    x, y = c_float(), c_float()
    points = []
    for index in range(_segment_count(clip, path)):
        segment_point(_segment(clip, path, index), pointer(x), pointer(y))
        points.append((x.value, y.value, x.value, y.value))
    return union(points) if points else (0, 0, 0, 0)
