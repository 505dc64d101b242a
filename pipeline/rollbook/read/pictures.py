"""Tell a picture of a table from a drawing or a photograph, without reading it."""

import warnings
from io import BytesIO
from statistics import median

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
_LEAST_ROWS, _LEAST_COLUMNS = 4, 3
_FULL_ROW = 0.7
"""The share of a table's columns in which a row of it has ink. The labels of a drawing are scattered."""
_STRIPS = (1, 3)
"""Lines are also sought in thirds of the width, where a slant does not run them together."""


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
    """Whether lines of like height follow each other, with their ink in common columns."""
    picture.thumbnail((_WIDTH, 4 * _WIDTH))
    if picture.has_transparency_data:
        picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA"))
    grey = np.asarray(picture.convert("L"), dtype=np.int16)
    if min(grey.shape) <= _RULE:
        return False
    # Changes along a row of pixels show letters, and neither level rules nor shaded bands.
    edges = _without_rules(np.abs(grey[:, 2:] - grey[:, :-2]) > _CONTRAST)
    strips = [(strip, count) for count in _STRIPS for strip in np.array_split(edges, count, axis=1)]
    return any(_has_rows(strip, _LEAST_ROWS + count - 1) for strip, count in strips)


def _without_rules(edges: NDArray[np.bool_]) -> NDArray[np.bool_]:
    wide = edges | np.roll(edges, 1, axis=1) | np.roll(edges, -1, axis=1)
    sums = np.cumsum(np.pad(wide, ((1, 0), (0, 0))), axis=0, dtype=np.int32)
    starts = sums[_RULE:] - sums[:-_RULE] == _RULE
    near = np.cumsum(np.pad(starts, ((_RULE, _RULE - 1), (0, 0))), axis=0, dtype=np.int32)
    return np.asarray(edges & (near[_RULE:] == near[:-_RULE]))


def _has_rows(edges: NDArray[np.bool_], least: int) -> bool:
    bands = [(top, bottom) for top, bottom in _runs(edges.sum(axis=1) > 2 * _LEAST_COLUMNS, 1) if bottom - top > 3]
    for start in range(len(bands) - least + 1):
        lines = bands[start : start + least]
        heights = [bottom - top for top, bottom in lines]
        height = median(heights)
        if max(heights) > 1.6 * min(heights) or lines[-1][1] - lines[0][0] > 4.5 * least * height:
            continue
        inks = [edges[top:bottom].sum(axis=0) > 1 for top, bottom in lines]
        columns = [(a, b) for a, b in _runs(np.any(inks, axis=0), round(height)) if b - a > height / 2]
        filled = min(sum(bool(ink[left:right].any()) for left, right in columns) for ink in inks)
        if filled >= max(_LEAST_COLUMNS, _FULL_ROW * len(columns)):
            return True
    return False


def _runs(marked: NDArray[np.bool_], gap: int) -> list[tuple[int, int]]:
    """Where the marks start and end, across gaps narrower than `gap`."""
    places = np.flatnonzero(marked)
    groups = np.split(places, np.flatnonzero(np.diff(places) > gap) + 1)
    return [(int(group[0]), int(group[-1]) + 1) for group in groups if len(group)]
