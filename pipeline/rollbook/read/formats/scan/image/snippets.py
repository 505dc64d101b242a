"""Gather the ink of a sheet into snippets: what stands on one line with no more than a space between."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from rollbook.model.content import Box
from rollbook.read.formats.scan.image.ink import INKED, above, block, blots
from rollbook.read.formats.scan.image.raster import Grey
from rollbook.read.formats.scan.image.ruling import Ruling
from rollbook.read.formats.scan.image.straightening import DIGIT

_DUST = 5
"""In pixels of area. A full stop has ten or more."""
_SPACE = 0.85
"""In heights of a digit, the widest gap within a snippet: a space between two narrow digits."""
_TALLEST = 6 * DIGIT
"""Above it, ink is a drawing."""
_FLAT = 0.3 * DIGIT
"""The most that a dash, a dot or a dotted rule is high."""
_LONGEST = 60
"""In its own heights. A longer line is cut at a gap, which bounds the network's memory."""


class Blot(NamedTuple):
    """Ink that hangs together, or several such that stand over one another as in `i` and `=`."""

    left: int
    top: int
    right: int
    bottom: int
    labels: tuple[int, ...]

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top


@dataclass(frozen=True, eq=False)
class Snippet:
    glyphs: list[Blot]
    """From left to right. An ideograph may be several, and letters that touch are one."""
    ink: Grey
    """Within its box, without that of any neighbour."""
    raised: bool = False
    """Whether it is a superscript of the snippet before it."""

    @cached_property
    def box(self) -> Blot:
        return united(self.glyphs)

    @property
    def is_dash(self) -> bool:
        return len(self.glyphs) == 1 and self.box.height <= _FLAT and self.box.width > 1.4 * self.box.height

    @cached_property
    def levelled(self) -> Grey:
        """Its ink with each subscript lifted to the baseline. The network takes a lowered `r` for a comma."""
        ink = self.ink.copy()
        base, lift = self.glyphs[0], 0
        for before, glyph in pairwise(self.glyphs):
            lowered = glyph.bottom > base.bottom + 0.12 * DIGIT and glyph.top > base.bottom - 0.58 * DIGIT
            if lowered and glyph.height > 0.38 * DIGIT and glyph.left - before.right < 0.4 * DIGIT:
                lift = min(lift or glyph.bottom - base.bottom, glyph.top - self.box.top)
                columns = np.s_[:, max(glyph.left, before.right) - self.box.left + 1 : glyph.right - self.box.left + 2]
                ink[columns] = np.roll(ink[columns], -lift, axis=0)
            elif glyph.height > 0.6 * DIGIT:
                base, lift = glyph, 0
        return ink[: np.flatnonzero(ink.max(axis=1) > INKED // 2)[-1] + 2]

    def ink_of(self, glyph: Blot) -> Grey:
        left, top = glyph.left - self.box.left + 1, glyph.top - self.box.top + 1
        return self.ink[top : top + glyph.height, left : left + glyph.width]


@dataclass(frozen=True, slots=True)
class Gathered:
    snippets: list[Snippet]
    dotted_lines: list[Box]
    drawings: list[Box]


def united(parts: Sequence[Blot]) -> Blot:
    lefts, tops, rights, bottoms, labels = zip(*parts, strict=True)
    return Blot(min(lefts), min(tops), max(rights), max(bottoms), tuple(n for own in labels for n in own))


def gather(ruling: Ruling) -> Gathered:
    ink = np.pad(ruling.text_ink[1:-1, 1:-1], 1)
    labels, stats = blots(above(ink, INKED))
    found = Gathered([], [], [])
    marks = []
    for index in np.flatnonzero(stats[:, 4] >= _DUST).tolist():
        left, top, width, height, area = stats[index].tolist()
        blot = Blot(left, top, left + width, top + height, (index + 1,))
        if height > _TALLEST or (height > 2.2 * DIGIT and area < 0.12 * width * height):
            found.drawings.append(blot[:4])
        else:
            marks.append(blot)
    for group in _with_strays_joined(_side_by_side(marks, ruling.lines, ink.shape)):
        for line in _single_lines(group):
            box = united(line)
            if box.height <= _FLAT and box.width > 3 * DIGIT and len(line) > 3:
                found.dotted_lines.append((box.left, box.top + box.height / 2, box.right, box.top + box.height / 2 + 1))
            elif not _is_speck(box):
                for glyphs, raised in _pieces(_stacked(line)):
                    found.snippets.append(Snippet(glyphs, _own_ink(united(glyphs), ink, labels), raised))
    found.snippets.sort(key=lambda snippet: (snippet.box.top, snippet.box.left))
    return found


def _is_speck(box: Blot) -> bool:
    is_dash = box.width >= 0.22 * DIGIT and box.width > 1.4 * box.height and box.height > 1
    return box.height < 0.4 * DIGIT and not is_dash


def _side_by_side(marks: list[Blot], rules: list[Box], shape: tuple[int, ...]) -> list[list[Blot]]:
    """Marks that reach one another along the line. None reaches across a rule."""
    canvas = np.zeros(shape, np.uint8)
    for mark in marks:
        reach = round(_SPACE / 2 * max(DIGIT, 0.7 * mark.height))
        canvas[mark.top : mark.bottom, max(mark.left - reach, 0) : mark.right + reach] = 1
    for left, top, right, bottom in rules:
        if bottom - top > right - left:
            canvas[int(top) : int(bottom), max(int(left) - 1, 0) : int(left) + 2] = 0
    _, areas = cv2.connectedComponents(canvas, connectivity=4)
    groups: dict[int, list[Blot]] = defaultdict(list)
    for mark in marks:
        groups[int(areas[(mark.top + mark.bottom) // 2, (mark.left + mark.right) // 2]) or -mark.labels[0]].append(mark)
    return list(groups.values())


def _with_strays_joined(groups: list[list[Blot]]) -> list[list[Blot]]:
    """The dot of a lone `i`, or the bars of `≤` and `三`, share no height with the rest of their glyph."""
    boxes = np.array([united(group)[:4] for group in groups]).reshape(-1, 4)
    for index in np.flatnonzero(boxes[:, 3] - boxes[:, 1] < 0.7 * DIGIT).tolist():
        left, top, right, bottom = boxes[index].tolist()
        gaps = np.maximum(boxes[:, 1] - bottom, top - boxes[:, 3])
        heights = np.maximum(boxes[:, 3], bottom) - np.minimum(boxes[:, 1], top)
        fits = heights < np.maximum(1.5 * DIGIT, boxes[:, 3] - boxes[:, 1] + 0.3 * DIGIT)
        near = (boxes[:, 0] < right) & (boxes[:, 2] > left) & (gaps < 0.3 * DIGIT) & fits
        near[index] = False
        if near.any():
            host = int(np.where(near, gaps, DIGIT).argmin())
            groups[host], groups[index] = groups[host] + groups[index], []
            boxes[host], boxes[index] = united(groups[host])[:4], (0, 0, 0, 0)
    return [group for group in groups if group]


def _single_lines(group: list[Blot]) -> Iterator[list[Blot]]:
    """A group may have grown over several lines, by a descender or by a cell that stands between two rows."""
    box = united(group)
    usual = max(sorted(mark.height for mark in group)[3 * len(group) // 4], DIGIT)
    if box.height <= 1.9 * usual:
        yield group
        return
    levels: list[float] = []
    lines: list[list[Blot]] = []
    for mark in sorted(group, key=lambda mark: -min(mark.height, usual)):
        middle = (mark.top + mark.bottom) / 2
        nearest = min(range(len(levels)), key=lambda n: abs(levels[n] - middle), default=None)
        if nearest is None or abs(levels[nearest] - middle) > (0.55 if mark.height > 0.7 * usual else 0.9) * usual:
            levels.append(middle)
            lines.append([mark])
        else:
            lines[nearest].append(mark)
    for line in lines:
        run: list[Blot] = []
        for mark in sorted(line):
            if run and mark.left - max(other.right for other in run) > _SPACE * usual:
                yield run
                run = []
            run.append(mark)
        yield run


def _stacked(marks: list[Blot]) -> list[Blot]:
    """One blot for those that stand over one another."""
    glyphs: list[Blot] = []
    for mark in sorted(marks):
        if (
            glyphs
            and glyphs[-1].right - mark.left > 0.6 * min(mark.width, glyphs[-1].width)
            and not (_is_tucked(mark, glyphs[-1]))
        ):
            glyphs[-1] = united((glyphs[-1], mark))
        else:
            glyphs.append(mark)
    return glyphs


def _is_tucked(mark: Blot, before: Blot) -> bool:
    """A point that is kerned under the arm of a `7` is a glyph of its own."""
    low = mark.height <= _FLAT and abs(mark.bottom - before.bottom) <= 2 and before.height > 0.7 * DIGIT
    return low and mark.right >= before.right - 1 and before.width < 0.8 * before.height


def _pieces(glyphs: list[Blot]) -> Iterator[tuple[list[Blot], bool]]:
    """A footnote mark at the end is read apart, or it would become one more digit. So is each part of a long line."""
    cut = _superscript_start(glyphs)
    start, limit = 0, _LONGEST * united(glyphs).height
    while glyphs[cut - 1].right - glyphs[start].left > limit and cut - start > 2:
        within = [n for n in range(start + 1, cut) if limit / 2 < glyphs[n].left - glyphs[start].left < limit]
        end = max(within, key=lambda n: glyphs[n].left - glyphs[n - 1].right, default=start + 1)
        yield glyphs[start:end], False
        start = end
    yield glyphs[start:cut], False
    if cut < len(glyphs):
        yield glyphs[cut:], True


def _superscript_start(glyphs: list[Blot]) -> int:
    for cut in range(max(len(glyphs) - 5, 1), len(glyphs)):
        tail = united(glyphs[cut:])
        base = max(glyphs[max(cut - 2, 0) : cut], key=lambda glyph: glyph.height)
        floor = sorted(glyph.bottom for glyph in glyphs[:cut])[(cut - 1) // 2]
        height = max(floor - base.top, 1)
        # The `m` of `μm` also ends above the letter before it, but by less.
        lift, excess = (floor - tail.bottom) / height, (base.top - tail.top) / height
        raised = (lift > 0.2 and excess > 0.1) or (lift > 0.35 and excess > -0.1)
        small = any(0.45 * height < glyph.height < 0.85 * height for glyph in glyphs[cut:])
        if raised and small and height > 0.7 * DIGIT:
            return cut
    return len(glyphs)


def _own_ink(box: Blot, ink: Grey, labels: np.ndarray) -> Grey:
    """With a pixel around it, for the soft edge. Faint ink inside is kept: it may be a thin stroke."""
    window = np.s_[box.top - 1 : box.bottom + 1, box.left - 1 : box.right + 1]
    foreign = (labels[window] > 0) & ~np.isin(labels[window], box.labels)
    return np.where(cv2.dilate(foreign.view(np.uint8), block(3, 3)), np.uint8(0), ink[window])
