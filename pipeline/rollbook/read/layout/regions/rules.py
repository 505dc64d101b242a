"""Make rules of a page's drawing: join the pieces of each line, and take the visible edges of shaded areas."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

from rollbook.model.content import Box
from rollbook.model.page import Colour, Drawing
from rollbook.read.layout.budget import Budget
from rollbook.read.layout.geometry import area, contains, turn
from rollbook.read.layout.tolerances import Tolerance

_SQUARE = 0.7
"""A piece whose sides are nearer than this ratio is a dot, which may belong to a rule of either direction."""
_MAX_SHADES_COMPARED = 400
_at = itemgetter(0)


class Rule(NamedTuple):
    """A level or an upright line, at one y or x."""

    at: float
    start: float
    end: float
    drawn: bool = True
    """False for the edge of a shaded area."""


@dataclass(frozen=True, slots=True)
class Ruling:
    """Each list is sorted by position."""

    across: list[Rule]
    down: list[Rule]
    curves: list[Box]
    tolerance: Tolerance
    budget: Budget
    """What is left for the page."""
    inked: list[Rule]
    """The level rules as they are drawn. In `across`, the edge of a shaded area may lengthen one."""

    def between(self, top: float, bottom: float) -> list[Rule]:
        """The level rules from one height to another."""
        return self.across[bisect_left(self.across, top, key=_at) : bisect_right(self.across, bottom, key=_at)]

    def within(self, box: Box) -> "Ruling":
        """The rules that run through a box or along its edge."""
        left, top, right, bottom = box
        edge = self.tolerance.edge
        return Ruling(
            [
                rule
                for rule in self.between(top - edge, bottom + edge)
                if rule.end > left + edge and rule.start < right - edge
            ],
            [
                r
                for r in self.down
                if left - edge <= r.at <= right + edge and r.end > top + edge and r.start < bottom - edge
            ],
            [curve for curve in self.curves if contains(box, curve, edge)],
            self.tolerance,
            self.budget,
            self.inked[bisect_left(self.inked, top, key=_at) : bisect_right(self.inked, bottom, key=_at)],
        )

    def walls(self, level: float) -> list[float]:
        """Where upright rules cross a height."""
        return [at for at, start, end, _ in self.down if start <= level <= end]


def find_rules(drawing: Drawing, frame: int, tolerance: Tolerance, page: Box, budget: Budget) -> Ruling:
    """`page` is what is visible of the frame. Rules that run off it end at its edge."""
    across, down = [], []
    for left, top, right, bottom in [turn(box, frame) for box in drawing.lines] if frame else drawing.lines:
        if right - left > _SQUARE * (bottom - top):
            across.append(((top + bottom) / 2, left, right, True))
        if bottom - top > _SQUARE * (right - left):
            down.append(((left + right) / 2, top, bottom, True))
    inked = joined(across, tolerance.joint, tolerance)
    by_colour: dict[Colour, set[Box]] = defaultdict(set)
    for box, colour in drawing.shades:
        by_colour[colour].add(turn(box, frame))
    for boxes in by_colour.values():
        outer = _outermost(boxes, 2 * tolerance.hairline)
        across += _visible_edges([(top, bottom, left, right) for left, top, right, bottom in outer], tolerance)
        down += _visible_edges([(left, right, top, bottom) for left, top, right, bottom in outer], tolerance)
    inked = _on_page(inked, page)
    level = _on_page(joined(across, tolerance.joint, tolerance), page) if by_colour else inked
    upright = _on_page(joined(down, tolerance.joint, tolerance), (page[1], page[0], page[3], page[2]))
    return Ruling(level, upright, [turn(box, frame) for box in drawing.curves], tolerance, budget, inked)


def _on_page(rules: list[Rule], page: Box) -> list[Rule]:
    start, first, end, last = page
    return [
        rule
        if start <= rule.start and rule.end <= end
        else rule._replace(start=max(rule.start, start), end=min(rule.end, end))
        for rule in rules
        if first <= rule.at <= last and rule.start < end and start < rule.end
    ]


def joined(pieces: Iterable[tuple[float, float, float, bool]], gap: float, tolerance: Tolerance) -> list[Rule]:
    """Pieces on one line, made one rule wherever no more than the gap parts them."""
    groups: list[list[tuple[float, float, float, bool]]] = []
    limit = float("-inf")
    for piece in sorted(pieces):
        if piece[0] > limit:
            groups.append([])
            limit = piece[0] + tolerance.same_line
        groups[-1].append(piece)
    rules = []
    for group in groups:
        at = group[len(group) // 2][0]
        group.sort(key=itemgetter(1))
        _, start, end, drawn = group[0]
        for _, next_start, next_end, next_drawn in group:
            if next_start > end + gap:
                rules.append(Rule(at, start, end, drawn))
                start, end, drawn = next_start, next_end, next_drawn
            elif next_end > end:
                end = next_end
            drawn = drawn or next_drawn
        rules.append(Rule(at, start, end, drawn))
    return [rule for rule in rules if rule.end - rule.start >= tolerance.shortest_rule]


def _outermost(boxes: set[Box], slack: float) -> list[Box]:
    """Word processors shade each line of text again inside its shaded cell."""
    kept: list[Box] = []
    reaching: list[Box] = []
    for box in sorted(boxes, key=lambda box: (round(box[1]), -area(box), box)):
        reaching = [other for other in reaching[-_MAX_SHADES_COMPARED:] if other[3] > box[1]]
        if not any(other[2] + slack >= box[2] and contains(other, box, slack) for other in reaching):
            kept.append(box)
            reaching.append(box)
    return kept


def _visible_edges(extents: list[Box], tolerance: Tolerance) -> list[Rule]:
    """Where one rectangle ends and another of the same colour begins, the eye sees no edge."""
    opening = joined([(near, start, end, False) for near, _, start, end in extents], tolerance.hairline, tolerance)
    closing = joined([(far, start, end, False) for _, far, start, end in extents], tolerance.hairline, tolerance)
    return [*_uncovered(opening, closing, tolerance), *_uncovered(closing, opening, tolerance)]


def _uncovered(edges: list[Rule], covers: list[Rule], tolerance: Tolerance) -> Iterable[Rule]:
    seam = tolerance.hairline
    for at, start, end, _ in edges:
        near = covers[bisect_left(covers, at - seam, key=_at) : bisect_right(covers, at + seam, key=_at)]
        for cover in sorted(near, key=itemgetter(1)):
            if cover.start < end and cover.end > start:
                if cover.start - start > tolerance.aligned:
                    yield Rule(at, start, cover.start, False)
                start = cover.end
        if end - start > tolerance.aligned:
            yield Rule(at, start, end, False)
