"""Boxes, and the quarter turns that stand sideways text upright."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import cos, radians, sin

from rollbook.model.content import Box


def turn(box: Box, quarters: int) -> Box:
    """The same box, seen from a frame so many quarter turns further on."""
    left, top, right, bottom = box
    for _ in range(quarters % 4):
        left, top, right, bottom = -bottom, left, -top, right
    return left, top, right, bottom


def union(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def contains(outer: Box, inner: Box, slack: float = 0.0) -> bool:
    return (
        outer[0] - slack <= inner[0]
        and outer[1] - slack <= inner[1]
        and inner[2] <= outer[2] + slack
        and inner[3] <= outer[3] + slack
    )


def overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def widened(box: Box, by: float) -> Box:
    return box[0] - by, box[1] - by, box[2] + by, box[3] + by


def area(box: Box) -> float:
    return (box[2] - box[0]) * (box[3] - box[1])


def middle(values: Iterable[float]) -> float:
    """The lower median. The `statistics` module takes longer to import than a page takes to read."""
    ordered = sorted(values)
    return ordered[(len(ordered) - 1) // 2]


@dataclass(frozen=True, slots=True)
class View:
    """The page as a viewer shows it."""

    crop: Box
    """The visible part, in frame 0."""
    rotation: int
    """In quarter turns."""

    def shown(self, box: Box, frame: int) -> Box:
        """A box of the given frame, measured from the top left corner that a viewer shows."""
        x, y, _, _ = turn(self.crop, self.rotation)
        left, top, right, bottom = turn(box, self.rotation - frame)
        return left - x, top - y, right - x, bottom - y


def skewed(box: Box, degrees: float, centre: tuple[float, float]) -> Box:
    """A box of the same size, whose middle is turned clockwise about a point."""
    x, y = (box[0] + box[2]) / 2 - centre[0], (box[1] + box[3]) / 2 - centre[1]
    sine, cosine = sin(radians(degrees)), cos(radians(degrees))
    right, down = x * cosine - y * sine - x, x * sine + y * cosine - y
    return round(box[0] + right, 2), round(box[1] + down, 2), round(box[2] + right, 2), round(box[3] + down, 2)
