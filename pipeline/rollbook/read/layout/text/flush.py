"""The edge to which texts are set: left, centre or right."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import Protocol


class Side(IntEnum):
    LEFT = -1
    CENTRE = 0
    RIGHT = 1


class Extent(Protocol):
    @property
    def left(self) -> float: ...

    @property
    def right(self) -> float: ...


Offsets = tuple[float, float, float]
"""How far texts differ at their left ends, their centres and their right ends."""


def offsets(one: Extent, other: Extent) -> Offsets:
    left, right = one.left - other.left, one.right - other.right
    return abs(left), abs(left + right) / 2, abs(right)


def spreads(texts: Sequence[Extent]) -> Offsets:
    if not texts:
        return 0.0, 0.0, 0.0
    lefts, rights = [text.left for text in texts], [text.right for text in texts]
    sums = [left + right for left, right in zip(lefts, rights, strict=True)]
    return max(lefts) - min(lefts), (max(sums) - min(sums)) / 2, max(rights) - min(rights)


def shared_side(apart: Offsets, flush: float, distinct: float) -> Side | None:
    """The side on which texts agree. Only texts of unlike widths can show it."""
    nearest = min(apart)
    return _SIDES[apart.index(nearest)] if nearest < flush and max(apart) > distinct else None


def prevailing(votes: Iterable[Side | None], lead: int) -> Side:
    """The edge that has `lead` times the votes of the other sides together, or else the centre."""
    cast = [vote for vote in votes if vote is not None]
    edges = (side for side in (Side.LEFT, Side.RIGHT) if cast.count(side) > lead * (len(cast) - cast.count(side)))
    return next(edges, Side.CENTRE)


_SIDES = tuple(Side)
