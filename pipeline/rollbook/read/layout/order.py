"""Put the tables and lines of a page in reading order: down each column, and the columns from left to right."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from rollbook.model.content import Box
from rollbook.read.layout.tolerances import Tolerance

Item = TypeVar("Item")
_Placed = tuple[Box, Item]
_CAPTION_LINES = 2


def reading_order(
    items: Sequence[_Placed[Item]], is_table: Callable[[Item], bool], tolerance: Tolerance
) -> list[_Placed[Item]]:
    slabs = _slabs(items, tolerance.edge)
    gutter = partial(_gutter, width=tolerance.page_gutter)
    ordered: list[_Placed[Item]] = []
    start = 0
    while start < len(slabs):
        group, end = slabs[start], start + 1
        while end < len(slabs) and gutter(slabs[start]) is not None and gutter([*group, *slabs[end]]) is not None:
            group, end = [*group, *slabs[end]], end + 1
        if end < len(slabs) and any(is_table(item) for _, item in slabs[end]):
            # The caption of a wide table under both columns is no part of the left one.
            for _ in range(_CAPTION_LINES):
                if end - 1 > start and len(slabs[end - 1]) == 1 and not is_table(slabs[end - 1][0][1]):
                    group, end = group[:-1], end - 1
        at = gutter(group)
        sides = [] if at is None else [[i for i in group if i[0][2] <= at], [i for i in group if i[0][2] > at]]
        # A remark at the right margin is no column.
        if sides and all(len(side) > 2 or any(is_table(item) for _, item in side) for side in sides):
            ordered += [item for side in sides for item in reading_order(side, is_table, tolerance)]
            start = end
        else:
            ordered += _by_line(slabs[start], 2 * tolerance.edge)
            start += 1
    return ordered


def _slabs(items: Sequence[_Placed[Item]], slack: float) -> list[list[_Placed[Item]]]:
    """Groups that a level line across the page can part."""
    slabs: list[list[_Placed[Item]]] = []
    reach = float("-inf")
    for item in sorted(items, key=lambda item: item[0][1]):
        if item[0][1] > reach - slack:
            slabs.append([])
        slabs[-1].append(item)
        reach = max(reach, item[0][3])
    return slabs


def _gutter(items: Sequence[_Placed[Item]], width: float) -> float | None:
    """The right end of the leftmost column."""
    boxes = sorted(box for box, _ in items)
    reach = boxes[0][2]
    for left, _, right, _ in boxes[1:]:
        if left > reach + width:
            return reach
        reach = max(reach, right)
    return None


def _by_line(items: Sequence[_Placed[Item]], slack: float) -> list[_Placed[Item]]:
    lines: list[list[_Placed[Item]]] = []
    for item in sorted(items, key=lambda item: item[0][1]):
        if not lines or item[0][1] > lines[-1][0][0][1] + slack:
            lines.append([])
        lines[-1].append(item)
    return [item for line in lines for item in sorted(line, key=lambda item: item[0][0])]
