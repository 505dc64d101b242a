"""Find the rules and the shaded areas of a straightened sheet, and take the rules out of its ink."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from rollbook.model.content import Box
from rollbook.read.formats.scan.image.ink import INKED, Separation, above, blots, closed, grown, opened
from rollbook.read.formats.scan.image.raster import Grey
from rollbook.read.formats.scan.image.straightening import DIGIT

_FAINT = 45
"""Of 255. A hairline is paler than any glyph, and still darker than the grain of paper."""
_LEVEL_LENGTH, _UPRIGHT_LENGTH = 3.2 * DIGIT, 1.9 * DIGIT
"""Longer than a dash or two ideographs that touch, and than a bracket or an ideograph's stem."""
_THICKEST = 0.4 * DIGIT
_TITLE_GLYPH = 6 * DIGIT
"""What is smaller both ways, and well filled, is a large letter. Its stems are no rules."""
_STEP = 12
"""Of 255, the least difference in brightness that is seen as the edge of a shaded cell."""
_EDGE_WIDTH = 5
"""In pixels, the distance over which that difference is taken."""


@dataclass(frozen=True, slots=True)
class Ruling:
    """In pixels."""

    lines: list[Box]
    """Dark ones, and light ones between shaded cells."""
    shades: list[Box]
    text_ink: Grey
    """All other ink."""


def find_ruling(separation: Separation) -> Ruling:
    ink = separation.ink
    faint = above(ink, _FAINT) & ~_title_glyphs(ink)
    level, level_lines = _strokes(faint, _LEVEL_LENGTH, upright=False)
    upright, upright_lines = _strokes(faint, _UPRIGHT_LENGTH, upright=True)
    text_ink = np.where(grown(level | upright, 3, 3), np.uint8(0), ink)
    ground = separation.ground
    solid = opened(ground, _THICKEST, _THICKEST)
    light = above(cv2.subtract(ground, solid), _STEP)
    # What a dark rule leaves in the ground looks like a light line beside it.
    light &= ~grown(level | upright, _THICKEST, _THICKEST)
    shades = list(_shades(solid))
    light_lines = [*_strokes(light, _LEVEL_LENGTH / 2, False)[1], *_strokes(light, DIGIT, True)[1]]
    between = [line for line in light_lines if any(_holds(shade, line) for shade in shades)]
    return Ruling([*level_lines, *upright_lines, *between], shades, text_ink)


def _title_glyphs(ink: Grey) -> Grey:
    labels, stats = blots(above(ink, INKED))
    width, height, area = stats[:, 2], stats[:, 3], stats[:, 4]
    glyph = (height > _UPRIGHT_LENGTH - 4) & (np.maximum(width, height) < _TITLE_GLYPH)
    glyph &= area > 0.25 * width * height
    # An `l` is as thin as a short rule, but it stands on the baseline of the letter beside it.
    lefts, bottoms, stout = stats[:, 0], stats[:, 1] + height, (height < 8 * width) & (height < _TITLE_GLYPH)
    for thin in np.flatnonzero(glyph & ~stout):
        beside = (abs(lefts - lefts[thin]) < height[thin]) & (abs(bottoms - bottoms[thin]) < 0.1 * height[thin])
        glyph[thin] = (stout & beside & (height > 0.6 * height[thin])).any()
    found = np.zeros_like(ink)
    for label in np.flatnonzero(glyph):
        left, top, wide, tall, _ = stats[label]
        window = np.s_[top : top + tall, left : left + wide]
        found[window] |= labels[window] == label + 1
    return grown(found, 5, 5)


def _strokes(mask: Grey, length: float, upright: bool) -> tuple[Grey, list[Box]]:
    """The long thin runs of a mask in one direction: their pixels, and their middle lines."""
    runs = opened(mask, *((1, length) if upright else (length, 1)))
    # A ragged edge is too short to be a run, but it belongs to the rule.
    pixels = grown(runs, *((3, 1) if upright else (1, 3))) & mask
    joined = closed(runs, *((1, DIGIT / 3) if upright else (DIGIT / 3, 1)))
    _, labels, stats, centres = cv2.connectedComponentsWithStats(joined, connectivity=8)
    lines: list[Box] = []
    for label in range(1, len(stats)):
        (left, top, width, height, area), (x, y) = stats[label].tolist(), centres[label].tolist()
        if area > _THICKEST * (height if upright else width):
            window = np.s_[top : top + height, left : left + width]
            pixels[window][labels[window] == label] = 0
        else:
            lines.append((x, top, x + 1, top + height) if upright else (left, y, left + width, y + 1))
    return np.asarray(pixels, np.uint8), lines


def _shades(solid: Grey) -> Iterator[Box]:
    """Areas that are darker than the paper and have a sharp edge, which a shadow has not."""
    paper = float(np.percentile(solid[::8, ::8], 90))
    shaded = opened(above(255 - solid, 255 - paper + _STEP), 1.5 * DIGIT, DIGIT)
    labels, stats = blots(shaded)
    for label, (left, top, width, height, _) in enumerate(stats.tolist(), 1):
        for box in _bands(labels[top : top + height, left : left + width] == label):
            placed = left + box[0], top + box[1], left + box[2], top + box[3]
            if _has_edge(solid, placed):
                yield placed


def _bands(area: np.ndarray) -> Iterator[tuple[int, int, int, int]]:
    """An area as rectangles, cut wherever its width changes: a shaded header and first column are two."""
    widths = area.sum(axis=1)
    changes = np.flatnonzero(abs(widths[2:] - widths[:-2]) > DIGIT) + 1
    start = 0
    for end in [*changes.tolist(), len(area)]:
        if end - start >= DIGIT:
            edges = np.flatnonzero(np.diff(area[(start + end) // 2], prepend=False, append=False)).tolist()
            yield from ((left, start, right, end) for left, right in zip(edges[::2], edges[1::2], strict=True))
            start = end


def _has_edge(solid: Grey, box: tuple[int, int, int, int]) -> bool:
    left, top, right, bottom = box
    pairs = (
        (solid[max(top - _EDGE_WIDTH, 0), left:right], solid[top + _EDGE_WIDTH, left:right]),
        (solid[min(bottom + _EDGE_WIDTH, len(solid) - 1), left:right], solid[bottom - _EDGE_WIDTH, left:right]),
        (solid[top:bottom, max(left - _EDGE_WIDTH, 0)], solid[top:bottom, left + _EDGE_WIDTH]),
    )
    return any(np.median(outside.astype(int) - inside) > 0.7 * _STEP for outside, inside in pairs)


def _holds(shade: Box, line: Box) -> bool:
    x, y = (line[0] + line[2]) / 2, (line[1] + line[3]) / 2
    return shade[0] <= x <= shade[2] and shade[1] <= y <= shade[3]
