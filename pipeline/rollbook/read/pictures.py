"""Tell a picture of a table from a drawing or a photograph, without reading it."""

import warnings
from io import BytesIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from rollbook.read import limits

_WIDTH = 1100
"""In pixels. Enough to keep the lines of a full page apart."""
_CONTRAST = 40
"""Of 255, between neighbouring pixels. Less is shading or the noise of compression."""
_RULE = 30
"""In pixels. An upright edge this long belongs to a rule and to no letter."""
_WORD_GAPS = (4, 9)
"""In pixels, what lies between the edges of one word in small print, and in large."""
_HEIGHTS = 5, 45
"""In pixels, of a word that can be read."""
_LONGEST = 14
"""In heights. What is longer is a line of running text."""
_UNEVEN = 1.6
"""How much taller than its neighbour a word of the same table may be, for its brackets and descenders."""
_GUTTER, _WIDEST_PITCH = 0.9, 5.0
"""In heights: the least gap between two columns, and the most from one row to the next."""
_LEAST_MESHES = 3
"""A table of four rows and three columns has so many pairs. The labels of a drawing or a chart form hardly any."""
_MOST_RUNS, _MOST_WORDS = 60_000, 3_000
"""More is the grain of a photograph."""

Boxes = NDArray[np.int64]
"""Rows of left, top, right and bottom."""


def is_tabular_file(data: bytes) -> bool | None:
    """None for a file that cannot be looked into."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            picture = Image.open(BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP"))
            return is_tabular(picture) if picture.width * picture.height <= limits.PICTURE_PIXELS else None
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None


def is_tabular(picture: Image.Image) -> bool:
    """Whether words of like height stand in rows and in columns."""
    picture.thumbnail((_WIDTH, 4 * _WIDTH))
    if picture.has_transparency_data:
        picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA"))
    grey = np.asarray(picture.convert("L"), dtype=np.int16)
    if min(grey.shape) <= _RULE:
        return False
    # Changes along a row of pixels show letters, and neither level rules nor shaded bands.
    edges = _without_rules(np.abs(grey[:, 2:] - grey[:, :-2]) > _CONTRAST)
    return any(_meshes(_words(edges, gap)) >= _LEAST_MESHES for gap in _WORD_GAPS)


def _without_rules(edges: NDArray[np.bool_]) -> NDArray[np.bool_]:
    wide = edges | np.roll(edges, 1, axis=1) | np.roll(edges, -1, axis=1)
    sums = np.cumsum(np.pad(wide, ((1, 0), (0, 0))), axis=0, dtype=np.int32)
    starts = sums[_RULE:] - sums[:-_RULE] == _RULE
    near = np.cumsum(np.pad(starts, ((_RULE, _RULE - 1), (0, 0))), axis=0, dtype=np.int32)
    return np.asarray(edges & (near[_RULE:] == near[:-_RULE]))


def _words(edges: NDArray[np.bool_], gap: int) -> Boxes:
    """The boxes of the connected blots that the edges make once gaps along each row of pixels are closed."""
    rows, columns = np.nonzero(edges)
    starts = np.flatnonzero((np.diff(rows, prepend=-1) > 0) | (np.diff(columns, prepend=0) > gap))[:_MOST_RUNS]
    ends = np.append(starts[1:], len(rows))[: len(starts)] - 1
    blots: list[list[int]] = []
    growing: list[list[int]] = []
    for y, left, right in zip(rows[starts].tolist(), columns[starts].tolist(), columns[ends].tolist(), strict=True):
        blot, apart = [left, y, right + 1, y + 1], []
        for other in growing:
            if other[3] < y:
                blots.append(other)
            elif other[0] <= right + gap and left - gap < other[2]:
                blot = [min(blot[0], other[0]), min(blot[1], other[1]), max(blot[2], other[2]), y + 1]
            else:
                apart.append(other)
        growing = [*apart, blot]
    boxes = np.array([*blots, *growing], dtype=np.int64).reshape(-1, 4)
    widths, heights = boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1]
    return np.asarray(boxes[(heights >= _HEIGHTS[0]) & (heights <= _HEIGHTS[1]) & (3 * widths > heights)][:_MOST_WORDS])


def _meshes(words: Boxes) -> int:
    """Counts pairs of meshes side by side. In a mesh, right and then down leads to the same word as down and right."""
    left, top, right, bottom = words.T
    height = bottom - top
    beside: dict[int, int] = {}
    below: dict[int, int] = {}
    for index in np.flatnonzero(right - left < _LONGEST * height).tolist():
        own = height[index]
        alike = (height < _UNEVEN * own) & (own < _UNEVEN * height)
        level = np.flatnonzero((np.abs(top + bottom - top[index] - bottom[index]) < own) & (left > left[index]))
        if len(level) and alike[near := level[left[level].argmin()]] and left[near] - right[index] > _GUTTER * own:
            beside[index] = int(near)
        under = np.flatnonzero((left < right[index]) & (right > left[index]) & (top > bottom[index]))
        if len(under) and alike[near := under[top[under].argmin()]] and top[near] - top[index] < _WIDEST_PITCH * own:
            below[index] = int(near)
    meshes = {word for word in beside.keys() & below.keys() if below.get(beside[word], -1) == beside.get(below[word])}
    return sum(beside[word] in meshes for word in meshes)
