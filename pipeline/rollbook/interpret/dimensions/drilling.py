"""Which ring each bolt circle and each column of holes belongs to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.account.ledger import joined
from rollbook.interpret.dimensions import evidence
from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.dimensions.labels import BOLT_CIRCLE

OIL_HOLES = "oil_hole"


def circle_attribute(ring: str, circle: int) -> str:
    return f"{ring}_pcd_mm" if circle == 1 else f"{ring}_pcd_{circle}_mm"


def with_rings(columns: Sequence[Column], envelopes: evidence.Envelopes) -> list[Column]:
    """A bolt circle is in the ring where its diameter puts it, whatever stands above; holes go with their circle.

    A column of holes gets an attribute such as `outer_holes_1`, to which each set in a cell adds a letter and a field.
    """
    columns = list(columns)
    holes = [n for n, c in enumerate(columns) if c.kind == "holes" and "oil_hole" not in c.heading.terms]
    circles: dict[int, tuple[str, int]] = {}
    counts: Counter[str] = Counter()
    for index, column in enumerate(columns):
        if column.kind == "holes" and index not in holes:
            columns[index] = replace(column, attribute=OIL_HOLES)
        if (column.attribute or "").startswith("hole_count") and (counted := _ring_said(column)):
            columns[index] = replace(column, attribute=f"{counted}_holes_1a_count")
        if column.attribute != BOLT_CIRCLE:
            continue
        said, place = _ring_said(column), evidence.position(column, envelopes)
        drilled = holes or said or "mounting_hole" in column.heading.terms
        if not drilled and place is not None and 0.35 < place < 0.65:
            taken = any(other.attribute == "pitch_diameter_mm" for other in columns)
            columns[index] = replace(column, attribute=None if taken else "pitch_diameter_mm")
            continue
        ring = said if place is None else "inner" if place < 0.5 else "outer"
        if not ring:
            columns[index] = replace(column, attribute=None)
            continue
        counts[ring] += 1
        circles[index] = ring, counts[ring]
        repair = (
            f"it stands under the {said} ring's header, but lies in the {ring} ring"
            if said not in (ring, None)
            else None
        )
        columns[index] = replace(
            column, attribute=circle_attribute(*circles[index]), repair=joined(column.repair, repair)
        )
    holes_first = bool(holes and circles and holes[0] < min(circles) and holes[-1] < max(circles))
    used: set[int] = set()
    for index in holes:
        near = (
            min((n for n in circles if n > index), default=None)
            if holes_first
            else max((n for n in circles if n < index), default=None)
        )
        said = _ring_said(columns[index])
        home = None if near is None else circles[near]
        if said and (not home or (said != home[0] and (near in used or abs(index - (near or 0)) > 1))):
            # The other ring's circle may stand further off, or be lost; a slipped header cannot be told from that.
            free = [n for n in circles if circles[n][0] == said and n not in used and not _has_holes(columns, n)]
            if free or not counts[said]:
                near, home = (free[0], circles[free[0]]) if free else (None, (said, 1))
        if home:
            blind = near in used and not columns[index].heading.terms
            unsure = "its header is not known, and its bolt circle has other holes" if blind else None
            used |= set() if near is None else {near}
            doubt = joined(columns[index].doubt, unsure)
            columns[index] = replace(columns[index], attribute=f"{home[0]}_holes_{home[1]}", doubt=doubt)
    return columns


def _has_holes(columns: Sequence[Column], circle: int) -> bool:
    following = columns[circle + 1] if circle + 1 < len(columns) else None
    return bool(following and following.kind == "holes" and _ring_said(following) in (None, _ring_of(columns[circle])))


def _ring_of(circle: Column) -> str:
    return (circle.attribute or "").partition("_")[0]


def _ring_said(column: Column) -> str | None:
    said = (phrase.terms & {"inner", "outer"} for phrase in reversed(column.heading.phrases))
    return next((min(rings) for rings in said if len(rings) == 1), None)
