"""Which ring each bolt circle and each column of holes belongs to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.dimensions.labels import BOLT_CIRCLE
from rollbook.interpret.tables.table import joined
from rollbook.model.physics import Envelope

OIL_HOLES = "oil_hole"
_MIDDLE = 0.5
_RACEWAY = 0.15
"""A circle this near to the middle, on a scale from bore (0) to outside diameter (1), is that of the rollers."""

Circles = dict[int, tuple[str, int]]
"""The ring and the number within it of each bolt circle, by column."""


def circle_attribute(ring: str, circle: int) -> str:
    return f"{ring}_pcd_mm" if circle == 1 else f"{ring}_pcd_{circle}_mm"


def with_rings(columns: Sequence[Column], envelopes: Sequence[Envelope | None]) -> list[Column]:
    """A bolt circle is in the ring where its diameter puts it, whatever stands above; holes go with their circle.

    A column of holes gets an attribute such as `outer_holes_1`, to which each set in a cell adds a letter and a field.
    """
    columns = list(columns)
    holes = [n for n, c in enumerate(columns) if c.kind == "holes" and "oil_hole" not in c.heading.terms]
    for index, column in enumerate(columns):
        if column.kind == "holes" and index not in holes:
            columns[index] = replace(column, attribute=OIL_HOLES)
        if (column.attribute or "").startswith("hole_count") and (
            counted := _ring_said(column) or _ring_by_letter(column)
        ):
            columns[index] = replace(column, attribute=f"{counted}_holes_1a_count")
    circles = _name_circles(columns, envelopes, drilled=bool(holes))
    _name_holes(columns, holes, circles)
    return columns


def _name_circles(columns: list[Column], envelopes: Sequence[Envelope | None], *, drilled: bool) -> Circles:
    circles: Circles = {}
    counts: Counter[str] = Counter()
    for index, column in enumerate(columns):
        if column.attribute != BOLT_CIRCLE:
            continue
        places = [size.position(mm) for size, mm in zip(envelopes, column.values, strict=False) if size and mm]
        said, place = _ring_said(column), median(places) if places else None
        of_holes = drilled or said or "mounting_hole" in column.heading.terms
        if not of_holes and place is not None and abs(place - _MIDDLE) < _RACEWAY:
            taken = any(other.attribute == "pitch_diameter_mm" for other in columns)
            columns[index] = replace(column, attribute=None if taken else "pitch_diameter_mm")
        elif ring := said if place is None else "inner" if place < _MIDDLE else "outer":
            counts[ring] += 1
            circles[index] = ring, counts[ring]
            misplaced = f"it stands under the {said} ring's header, but lies in the {ring} ring"
            repair = joined(column.repair, None if said in (ring, None) else misplaced)
            columns[index] = replace(column, attribute=circle_attribute(*circles[index]), repair=repair)
        else:
            columns[index] = replace(column, attribute=None)
    return circles


def _name_holes(columns: list[Column], holes: Sequence[int], circles: Circles) -> None:
    holes_first = bool(holes and circles and holes[0] < min(circles) and holes[-1] < max(circles))
    used: set[int] = set()
    for index in holes:
        before, after = [n for n in circles if n < index], [n for n in circles if n > index]
        near = min(after, default=None) if holes_first else max(before, default=None)
        home = None if near is None else circles[near]
        said = _ring_said(columns[index])
        if said and (not home or (said != home[0] and (near in used or abs(index - (near or 0)) > 1))):
            # The other ring's circle may stand further off, or be lost; a slipped header cannot be told from that.
            own = [n for n in circles if circles[n][0] == said]
            free = [n for n in own if n not in used and not _has_holes(columns, n)]
            if free or not own:
                near, home = (free[0], circles[free[0]]) if free else (None, (said, 1))
        if home:
            blind = near in used and not columns[index].heading.terms
            unsure = "its header is not known, and its bolt circle has other holes" if blind else None
            used |= set() if near is None else {near}
            doubt = joined(columns[index].doubt, unsure)
            columns[index] = replace(columns[index], attribute=f"{home[0]}_holes_{home[1]}", doubt=doubt)


def _has_holes(columns: Sequence[Column], circle: int) -> bool:
    following = columns[circle + 1] if circle + 1 < len(columns) else None
    return bool(following and following.kind == "holes" and _ring_said(following) in (None, _ring_of(columns[circle])))


def _ring_of(circle: Column) -> str:
    return (circle.attribute or "").partition("_")[0]


def _ring_said(column: Column) -> str | None:
    said = (phrase.terms & {"inner", "outer"} for phrase in reversed(column.heading.phrases))
    return next((min(rings) for rings in said if len(rings) == 1), None)


def _ring_by_letter(count: Column) -> str | None:
    """In the German manner, na counts the holes outside (außen) and ni those inside."""
    return next((ring for letter, ring in (("na", "outer"), ("ni", "inner")) if letter in count.heading.tokens), None)
