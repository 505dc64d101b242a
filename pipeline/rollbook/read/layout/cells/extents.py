"""Measure where the text of each column lies, and guess from that where its cells end."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from rollbook.read.layout.cells.gutters import flush_side
from rollbook.read.layout.cells.plan import Plan, Slot
from rollbook.read.layout.geometry import middle
from rollbook.read.layout.text.flush import Offsets, Side, shared_side, spreads
from rollbook.read.layout.tolerances import Em


class Usual(NamedTuple):
    """The medians of a column's texts."""

    left: float
    centre: float
    right: float

    def offsets(self, slot: Slot) -> Offsets:
        return abs(slot.left - self.left), abs(slot.centre - self.centre), abs(slot.right - self.right)

    def misalignment(self, slot: Slot) -> float:
        return min(self.offsets(slot))


@dataclass(frozen=True, slots=True)
class Columns:
    """Where the text of each column lies."""

    lefts: list[float]
    rights: list[float]
    edges: list[float]
    """The best guess at the borders of the cells. One more than there are columns."""
    typical: list[Usual | None]
    """None where the body has no text."""
    edges_are_sure: bool = False

    def off_centre(self, slot: Slot, first: int, last: int) -> float:
        """In points. Cells may be padded evenly or not, so anything between the two readings counts as centred."""
        one, other = (self.edges[first] + self.edges[last + 1]) / 2, (self.lefts[first] + self.rights[last]) / 2
        other = one if self.edges_are_sure else other
        return max(min(one, other) - slot.centre, slot.centre - max(one, other), 0.0)


def measure_columns(plan: Plan) -> Columns:
    body: list[list[Slot]] = [[] for _ in range(plan.width)]
    for line in plan.slots[plan.head :]:
        for slot in line:
            if slot.first_column == slot.last_column:
                body[slot.first_column].append(slot)
    typical = [
        Usual(
            middle([s.left for s in slots]),
            middle([s.left + s.right for s in slots]) / 2,
            middle([s.right for s in slots]),
        )
        if slots
        else None
        for slots in body
    ]
    stacks = [list(slots) for slots in body]
    for slot in (slot for line in plan.slots[: plan.head] for slot in line if slot.first_column == slot.last_column):
        usual = typical[slot.first_column]
        if usual is None or usual.misalignment(slot) < Em.IN_COLUMN * plan.size:
            body[slot.first_column].append(slot)
    borders = [plan.box[0], *(gutter.at for gutter in plan.gutters), plan.box[2]]
    lefts = [min([s.left for s in slots], default=borders[n]) for n, slots in enumerate(body)]
    rights = [max([s.right for s in slots], default=borders[n + 1]) for n, slots in enumerate(body)]
    inner = [gutter.at if gutter.ruled else (rights[n] + lefts[n + 1]) / 2 for n, gutter in enumerate(plan.gutters)]
    edges = [borders[0], *inner, borders[-1]]
    if inner and not plan.ruling.across:
        edges[0], edges[-1] = lefts[0] - max(inner[0] - rights[0], 0), rights[-1] + max(lefts[-1] - inner[-1], 0)
    return _with_flush_edges(Columns(lefts, rights, edges, typical), plan, stacks)


def _with_flush_edges(columns: Columns, plan: Plan, stacks: list[list[Slot]]) -> Columns:
    """Cells end where their texts do, if those are flush with one side and the headers then stand more central."""
    if not plan.head or any(gutter.ruled_in_body for gutter in plan.gutters):
        return columns
    usual_side, edges = flush_side(plan.lines[plan.head :]), columns.edges
    own = (shared_side(spreads(slots), plan.tolerance.flush_column, plan.tolerance.distinct) for slots in stacks)
    sides = [usual_side if side is None else side for side in own]
    padding = min(max(min(columns.lefts[0] - edges[0], edges[-1] - columns.rights[-1]), 0), plan.size)
    inner = [
        columns.lefts[n] - padding
        if after is Side.LEFT
        else columns.rights[n - 1] + padding
        if before is Side.RIGHT
        else edges[n]
        for n, (before, after) in enumerate(pairwise(sides), 1)
    ]
    flush = replace(columns, edges=[edges[0], *inner, edges[-1]], edges_are_sure=True)
    leaves = plan.slots[plan.head - 1]
    usual, tried = (middle([c.off_centre(s, s.first_column, s.last_column) for s in leaves]) for c in (columns, flush))
    return flush if tried < usual and flush.edges == sorted(flush.edges) else columns
