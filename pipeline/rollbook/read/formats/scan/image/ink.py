"""Tell ink from paper, whatever the light, the shading and the screen of a print."""

from dataclasses import dataclass

import cv2
import numpy as np

from rollbook.read.formats.scan.image.raster import Grey

INKED = 110
"""Of 255. Parts the body of a stroke from its blurred edge and from what shows through the paper."""
_DARK = 0.72
"""As a share of the paper's brightness: white text stands on nothing lighter."""
_PALEST_INK = 90
"""Of 255. A page whose darkest strokes are paler holds only stains, which must not be made into text."""
_SCREEN_DOTS = 6
"""Dots to a square as high as a digit. More are a halftone screen, and fewer are dust and full stops."""


@dataclass(frozen=True, slots=True)
class Separation:
    ink: Grey
    """0 where there is none, and 255 in the middle of a stroke. White text on a dark band is ink too."""
    ground: Grey
    """The page without its ink: paper, shaded cells, and the light lines between them."""


def block(width: float, height: float) -> Grey:
    """A rectangle for OpenCV's morphology. Its sides are odd, or the result would shift by a pixel."""
    return np.ones((round(height) | 1, round(width) | 1), np.uint8)


def opened(picture: Grey, width: float, height: float) -> Grey:
    """Only the bright areas in which such a rectangle fits."""
    return np.asarray(cv2.morphologyEx(picture, cv2.MORPH_OPEN, block(width, height)), np.uint8)


def closed(picture: Grey, width: float, height: float) -> Grey:
    """Only the dark areas in which such a rectangle fits."""
    return np.asarray(cv2.morphologyEx(picture, cv2.MORPH_CLOSE, block(width, height)), np.uint8)


def grown(picture: Grey, width: float, height: float) -> Grey:
    return np.asarray(cv2.dilate(picture, block(width, height)), np.uint8)


def above(picture: np.ndarray, level: float) -> Grey:
    return (picture > level).view(np.uint8)


def blots(mask: Grey) -> tuple[np.ndarray, np.ndarray]:
    """The label of each pixel, and for the labels from 1 on: left, top, width, height and area."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask, connectivity=8)
    return labels, stats[1:]


def ink_on(grey: Grey, ground: Grey) -> Grey:
    """How much darker each pixel is than the ground around it, as a share of that."""
    return np.asarray(cv2.divide(cv2.subtract(ground, grey), np.maximum(ground, 64), scale=255), np.uint8)


def separate(grey: Grey, height: float) -> Separation:
    """`height` is that of the usual digit, in pixels."""
    grey = _without_dark_bands(_without_screens(grey, height), height)
    ground = closed(np.asarray(cv2.blur(grey, (3, 3)), np.uint8), 1.4 * height, 1.2 * height)
    ink = ink_on(grey, ground)
    strokes = ink[::2, ::2][ink[::2, ::2] > _PALEST_INK]
    full = float(np.percentile(strokes, 80)) if strokes.size else 255.0
    return Separation(np.asarray(cv2.convertScaleAbs(ink, alpha=255 / full), np.uint8), ground)


def _without_screens(grey: Grey, height: float) -> Grey:
    """Grey that is printed or scanned as fine dots, made grey again."""
    _, stats = blots(above(255 - grey, 127))
    dots = stats[stats[:, 2:4].max(axis=1) < 0.22 * height]
    step = round(height)
    counts = np.zeros((grey.shape[0] // step + 1, grey.shape[1] // step + 1), np.int32)
    np.add.at(counts, (dots[:, 1] // step, dots[:, 0] // step), 1)
    screened = opened(closed(above(counts, _SCREEN_DOTS), 3, 3), 3, 1)
    if not screened.any():
        return grey
    area = cv2.dilate(screened, block(3, 3)).repeat(step, axis=0).repeat(step, axis=1)
    smooth = cv2.GaussianBlur(grey, (0, 0), 0.065 * height)
    return np.where(area[: grey.shape[0], : grey.shape[1]], smooth, grey).astype(np.uint8)


def _without_dark_bands(grey: Grey, height: float) -> Grey:
    """Bands with light text on them, turned into light grey ones with dark text."""
    paper = float(np.percentile(grey[::8, ::8], 90))
    dark = above(255 - grey, 255 - _DARK * paper)
    # The margin above or below a band's text is a bar, thicker than a rule and longer than a stroke.
    if not opened(dark, 3 * height, 0.25 * height).any():
        return grey
    labels, stats = blots(opened(closed(dark, 0.4 * height, 0.4 * height), 3 * height, 1.5 * height))
    grey = grey.copy()
    for label, (left, top, width, tall, _) in enumerate(stats.tolist(), 1):
        window = np.s_[top : top + tall, left : left + width]
        inside = labels[window] == label
        values = grey[window][inside]
        darkest, band, lightest = np.percentile(values, (1, 50, 99)).tolist()
        if dark[window][inside].mean() > 0.65 and lightest - band > max(band - darkest, 40):
            turned = np.interp(np.arange(256), (band, lightest), (0.85 * paper, 0)).astype(np.uint8)
            # The blurred rim of the band would turn into a black frame.
            core = cv2.erode(np.pad(inside, 1).view(np.uint8), block(5, 5))[1:-1, 1:-1].astype(bool)
            grey[window][inside] = np.where(core, turned[grey[window]], turned[0])[inside]
    return grey
