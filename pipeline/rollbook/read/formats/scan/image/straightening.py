"""Turn a picture so that its lines are level, and scale it so that its digits are always of one height."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np

from rollbook.model.content import Box
from rollbook.read.formats.scan.image.ink import INKED, above, blots, closed, ink_on
from rollbook.read.formats.scan.image.raster import MAX_PIXELS, Grey, Raster
from rollbook.read.layout.geometry import turn

DIGIT = 24.0
"""In pixels, the height of the usual digit on a straightened sheet. It is that of 8 points at 300 dpi."""
_MAX_SKEW = 12.0
"""In degrees."""
_SMALLEST_GLYPH = 5
"""In pixels. Nothing lower can be read."""
_FEWEST_GLYPHS = 3
_SAMPLE = 40_000
"""So many inked pixels show the skew as well as all do."""


@dataclass(frozen=True, slots=True)
class Sheet(Raster):
    """The inked part of a raster, straightened. `origin` is in the straightened page's points."""

    skew: float = 0.0
    """In degrees, how far clockwise the text stood about the raster's centre."""

    def points(self, box: Box) -> Box:
        (x, y), (left, top, right, bottom) = self.origin, box
        return x + left / self.scale, y + top / self.scale, x + right / self.scale, y + bottom / self.scale

    def turned(self, quarters: int) -> "Sheet":
        """Clockwise."""
        left, top, _, _ = turn(self.points((0, 0, self.grey.shape[1], self.grey.shape[0])), quarters)
        grey = np.ascontiguousarray(np.rot90(self.grey, -quarters))
        return replace(self, grey=grey, origin=(left, top), frame=(self.frame + quarters) % 4)


def straightened(raster: Raster) -> Iterator[Sheet]:
    """First with the lines across as they seem to run, then the other way. Either may be upside down."""
    reach = max(max(raster.grey.shape) / 200, 15)
    mask = above(ink_on(raster.grey, closed(raster.grey, reach, reach)), 0.7 * INKED)
    stats = blots(mask)[1]
    long, short = stats[:, 2:4].max(axis=1), stats[:, 2:4].min(axis=1)
    glyphs = stats[(long >= _SMALLEST_GLYPH) & (long < 5 * short) & (long < 8 * reach)]
    if len(glyphs) < _FEWEST_GLYPHS:
        return
    likely = _runs_downwards(glyphs, mask.shape)
    for sideways in (likely, not likely):
        height = _usual_height(glyphs[:, 2 if sideways else 3], glyphs[:, 4])
        marks = stats[long > 0.5 * height]
        inked = (*marks[:, :2].min(axis=0).tolist(), *(marks[:, :2] + marks[:, 2:4]).max(axis=0).tolist())
        skew = -_skew(mask.T, height) if sideways else _skew(mask, height)
        sheet = _warped(raster, inked, skew, height)
        yield sheet.turned(1) if sideways else sheet


def _usual_height(heights: np.ndarray, areas: np.ndarray) -> float:
    """Digits and capitals are all of one height, so it stands out. Going by ink keeps dust from outvoting them."""
    votes = np.bincount(heights, weights=np.minimum(areas, np.percentile(areas, 90)))
    peak = int(np.convolve(votes, (1, 2, 1), "same").argmax())
    return float(heights[abs(heights - peak) <= 1].mean())


def _runs_downwards(glyphs: np.ndarray, shape: tuple[int, ...]) -> bool:
    """Glyphs stand closer to their neighbours in the word than to those in the next line."""
    size = _usual_height(glyphs[:, 2:4].max(axis=1), glyphs[:, 4])
    shrink = max(size / 12, 1)
    filled = np.zeros((int(shape[0] / shrink) + 1, int(shape[1] / shrink) + 1), np.uint8)
    for left, top, width, height in (glyphs[glyphs[:, 2:4].max(axis=1) > 0.6 * size, :4] / shrink).round().astype(int):
        filled[top : top + height, left : left + width] = 1
    gap = 0.4 * size / shrink
    across, down = (len(blots(closed(filled, *sides))[1]) for sides in ((gap, 1), (1, gap)))
    return down < 0.8 * across


def _skew(mask: Grey, height: float) -> float:
    """The angle at which the ink gathers most sharply into lines."""
    rows, columns = np.divmod(np.flatnonzero(mask), mask.shape[1])
    chosen = np.random.default_rng(0).integers(len(rows), size=min(len(rows), _SAMPLE))
    # Without the jitter, the rows of pixels would themselves be the sharpest lines.
    ys, xs = rows[chosen] + np.random.default_rng(1).random(len(chosen)), columns[chosen] - columns.mean()

    def sharpness(degrees: float, band: float) -> float:
        levels = (ys - xs * math.tan(math.radians(degrees))) / band
        counts = np.convolve(np.bincount((levels - levels.min()).astype(int)), (1, 2, 1)).astype(float)
        return float(counts @ counts)

    best = 0.0
    for span, step, band in ((_MAX_SKEW, 0.25, height / 6), (0.3, 0.02, height / 24)):
        best = max((best + np.arange(-span, span + step / 2, step)).tolist(), key=lambda a: sharpness(a, band))
    # A slope of under a pixel from end to end is none.
    return round(best, 2) if abs(math.tan(math.radians(best))) * float(np.ptp(xs)) > 1 else 0.0


def _warped(raster: Raster, inked: tuple[int, ...], skew: float, height: float) -> Sheet:
    rows, columns = raster.grey.shape
    rotation = cv2.getRotationMatrix2D((columns / 2, rows / 2), skew, 1)
    corners = np.array([(x, y, 1) for x in inked[::2] for y in inked[1::2]]) @ rotation.T
    start, end = corners.min(axis=0) - 3 * height, corners.max(axis=0) + 3 * height
    zoom = min(DIGIT / height, math.sqrt(MAX_PIXELS / float(np.prod(end - start))))
    rotation[:, 2] -= start
    source = cv2.GaussianBlur(raster.grey, (0, 0), 0.4 / zoom) if zoom < 0.75 else raster.grey
    size = [math.ceil(side * zoom) for side in end - start]
    paper = float(np.median(raster.grey[::16, ::16]))
    grey = cv2.warpAffine(source, rotation * zoom, size, flags=cv2.INTER_CUBIC, borderValue=(paper,))
    origin = raster.origin[0] + float(start[0]) / raster.scale, raster.origin[1] + float(start[1]) / raster.scale
    return Sheet(np.asarray(grey, np.uint8), raster.scale * zoom, origin, raster.frame, raster.detail / zoom, skew)
