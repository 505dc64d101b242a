"""Merged cells: which empty slots take a neighbour's value, and which are simply empty."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from rollbook.interpret.dimensions.columns import Column, are_spelled
from rollbook.interpret.dimensions.labels import RATINGS, label_of
from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.tables.table import Slot, joined, mostly
from rollbook.interpret.vocabulary import Vocabulary

Designations = Sequence[Sequence[Designation]]
_MERGE_REACH = 12
"""How many rows away a merged cell may have landed."""


def size_groups(designations: Designations) -> list[list[int]]:
    """Runs of rows that are variants of one size."""
    rows = groupby(range(len(designations)), key=lambda row: designations[row][0].size if designations[row] else row)
    return [list(group) for _, group in rows]


def with_variants_filled(columns: Sequence[Column], designations: Designations, vocabulary: Vocabulary) -> list[Column]:
    """A variant that prints little of its own shares the rest with the other rows of its size."""
    data = [column for column in columns if column.kind in ("number", "holes")]
    rated = [column for column in data if label_of(column.heading, vocabulary).role in RATINGS]
    rows = range(len(designations))
    sparse = {row for row in rows if sum(not column.slots[row] for column in data) >= min(2, len(data))}
    self_rated = {row for row in rows if any(column.slots[row] for column in rated)}
    groups = [group for group in size_groups(designations) if len(group) > 1]
    filled = []
    for column in columns:
        slots = list(column.slots)
        takers = sparse - self_rated if any(column is other for other in rated) else sparse
        for group in groups if column.kind in ("number", "holes") else ():
            printed = [row for row in group if column.slots[row]]
            for row in set(group) & takers - set(printed) if printed else ():
                source = column.slots[max((n for n in printed if n < row), default=printed[0])]
                slots[row] = source and _borrowed(source, "merged cell, shared by the variants of this size")
        filled.append(replace(column, slots=tuple(slots)))
    return filled


def with_sizes_filled(columns: Sequence[Column], designations: Designations) -> list[Column]:
    """Sizes that share a bore or width print it once, and a converter may leave that cell on the wrong row.

    Where the designations spell bore and width, they say which of the cells nearby is meant. Elsewhere the cell above
    is a guess, unless they at least begin with the bore.
    """
    columns = list(columns)
    place = {column.attribute: index for index, column in enumerate(columns)}
    if "bore_mm" not in place:
        return columns
    bores, widths = columns[place["bore_mm"]], columns[place["width_mm"]] if "width_mm" in place else None
    outside = columns[place["outside_diameter_mm"]].values if "outside_diameter_mm" in place else None
    own = replace(bores, slots=tuple(slot if slot and slot.own else None for slot in bores.slots))
    bore_slots, width_slots = list(bores.slots), list(widths.slots if widths else ())
    spelled = widths is not None and are_spelled(own, widths, designations)
    for row, names in enumerate(designations):
        if not names or (own.slots[row] and (not widths or widths.slots[row])):
            continue
        if widths and spelled:
            fitting = (
                (b, w)
                for b in ([row] if own.slots[row] else _nearby(own, row))
                for w in ([row] if widths.slots[row] else _nearby(widths, row))
                if names[0].spells(bore := own.values[b] or 0, widths.values[w] or 0)
                and not (outside and bore >= (outside[row] or bore + 1))
            )
            if found := next(fitting, None):
                bore_slots[row] = _confirmed(bores.slots[row], own.slots[found[0]])
                width_slots[row] = _confirmed(widths.slots[row], widths.slots[found[1]])
                continue
            if not own.slots[row] and (told := _from_designation(columns, names[0], row, widths.values[row], outside)):
                bore_slots[row] = told
                continue
        above = next((slot for n in range(row - 1, -1, -1) if (slot := bores.slots[n])), None)
        if not bores.slots[row] and above:
            is_named = names[0].size.lstrip("0").startswith(above.text) and _begin_with_bores(own, designations)
            doubt = None if is_named else "the cell is empty, and nothing confirms the bore above it"
            bore_slots[row] = replace(
                _borrowed(above, "merged cell, taken from above"), doubt=joined(above.doubt, doubt)
            )
    columns[place["bore_mm"]] = replace(bores, slots=tuple(bore_slots))
    if widths:
        columns[place["width_mm"]] = replace(widths, slots=tuple(width_slots))
    return columns


def _begin_with_bores(bores: Column, designations: Designations) -> bool:
    rows = zip(designations, bores.slots, strict=True)
    return mostly(names[0].size.lstrip("0").startswith(slot.text) for names, slot in rows if names and slot)


def _from_designation(
    columns: Sequence[Column], name: Designation, row: int, width: float | None, outside: Sequence[float | None] | None
) -> Slot | None:
    """The bore that the designation spells, where the merged cell itself is lost or misprinted."""
    printed = next((c.slots[row] for c in columns if c.kind == "designation" and c.designations(row)), None)
    heads = (name.size[:end] for end in range(len(name.size) - 1, 0, -1))
    limit = (outside[row] if outside else None) or 0
    bore = next((head for head in heads if width and name.spells(int(head), width) and int(head) < limit), None)
    repair = "merged cell, taken from the designation"
    return Slot(printed.cell, bore, "mm", repair=repair) if printed and bore else None


def _nearby(column: Column, row: int) -> list[int]:
    around = range(max(row - _MERGE_REACH, 0), min(row + _MERGE_REACH + 1, len(column.slots)))
    return sorted((n for n in around if column.slots[n]), key=lambda n: (abs(n - row), n))


def _confirmed(present: Slot | None, meant: Slot | None) -> Slot | None:
    if not meant or (present and present.text == meant.text):
        return present
    return _borrowed(meant, "merged cell, confirmed by the designation")


def _borrowed(slot: Slot, repair: str) -> Slot:
    return replace(slot, own=False, repair=joined(slot.repair, repair))
