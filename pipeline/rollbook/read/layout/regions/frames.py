"""Find the parts of a page that rules or shades mark out as tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from rollbook.model.content import Box
from rollbook.read.layout.geometry import area, contains, overlap, union, widened
from rollbook.read.layout.regions.bands import band_in, tables_among
from rollbook.read.layout.regions.rules import Rule, Ruling, joined
from rollbook.read.layout.text.lines import TextLine

_MAX_RULES = 4000
_WHOLE_WIDTH = 0.9
"""The share of a lattice that a rule must cross to divide it."""


def find_frames(lines: Sequence[TextLine], ruling: Ruling) -> list[Box]:
    """Boxes that do not overlap, from the top of the page down."""
    tolerance = ruling.tolerance
    if len(ruling.across) + len(ruling.down) > _MAX_RULES:
        # A detailed drawing: most of its strokes are short.
        across, down = (
            [r for r in rules if r.end - r.start > tolerance.long_rule] for rules in (ruling.across, ruling.down)
        )
        ruling = replace(ruling, across=across, down=down, curves=[])
    ruling = replace(ruling, across=sorted(joined(ruling.across, tolerance.break_in_rule, tolerance)))
    boxes = []
    for left, right, heights in dict.fromkeys([*_lattices(ruling), *_stacks(ruling)]):
        bands = [
            band_in((left, a, right, b), lines, ruling) for a, b in pairwise(heights) if b - a > tolerance.thinnest_band
        ]
        boxes += [union(band.box for band in run) for run in tables_among(bands)]
    frames: list[Box] = []
    for box in sorted(boxes, key=area, reverse=True):
        inner = widened(box, -tolerance.edge)
        met = [frame for frame in frames if overlap(frame, inner)]
        if all(abs(frame[0] - box[0]) + abs(frame[2] - box[2]) < 4 * tolerance.same_end for frame in met):
            frames = [frame for frame in frames if frame not in met] + [union([box, *met])]
    return sorted(frames, key=lambda box: (box[1], box[0]))


def _lattices(ruling: Ruling) -> Iterator[tuple[float, float, tuple[float, ...]]]:
    """Each set of rules that touch one another: its two ends, and the heights that divide it."""
    touch, end = ruling.tolerance.touch, ruling.tolerance.same_end
    groups = {rule: [rule] for rule in ruling.across}
    posts: dict[Rule, list[Rule]] = {}
    for post in ruling.down:
        near = ruling.between(post.start - touch, post.end + touch)
        met = [rule for rule in near if rule.start - touch <= post.at <= rule.end + touch]
        if met:
            posts.setdefault(met[0], []).append(post)
        for rule in met[1:]:
            if groups[rule] is not groups[met[0]]:
                small, large = sorted((groups[rule], groups[met[0]]), key=len)
                large += small
                groups.update(dict.fromkeys(small, large))
    found = []
    for rules in {id(group): group for group in groups.values()}.values():
        uprights = [post for rule in rules for post in posts.get(rule, ())]
        box = union([(r.start, r.at, r.end, r.at) for r in rules] + [(p.at, p.start, p.at, p.end) for p in uprights])
        if any(box[0] + end < post.at < box[2] - end for post in uprights):
            wide = [rule.at for rule in rules if rule.end - rule.start > _WHOLE_WIDTH * (box[2] - box[0])]
            found.append((box, tuple(sorted({box[1], *wide, box[3]})), len(rules) + len(uprights)))
    for box, heights, count in found:
        # A border round the page, with its title block, holds the real tables.
        if not any(other != box and others > count and contains(box, other) for other, _, others in found):
            yield box[0], box[2], heights


def _stacks(ruling: Ruling) -> Iterator[tuple[float, float, tuple[float, ...]]]:
    """Each set of rules that begin and end together."""
    end = ruling.tolerance.same_end
    stacks: list[list[Rule]] = []
    for rule in ruling.across:
        if rule.end - rule.start > ruling.tolerance.long_rule:
            alike = (s for s in stacks if abs(s[-1].start - rule.start) < end > abs(s[-1].end - rule.end))
            stack = next(alike, None)
            if stack is None:
                stacks.append([rule])
            else:
                stack.append(rule)
    for stack in stacks:
        yield min(rule.start for rule in stack), max(rule.end for rule in stack), tuple(rule.at for rule in stack)
