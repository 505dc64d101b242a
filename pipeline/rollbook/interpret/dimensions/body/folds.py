"""Join the half of a table that a page fold left without designations to the half that has them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby, pairwise

from rollbook.interpret.dimensions.body.merged import size_groups
from rollbook.interpret.dimensions.columns import Column, Envelopes, designations_by_row
from rollbook.interpret.dimensions.labels import MAIN, label_of, qualifiers
from rollbook.interpret.tables.table import Slot, joined
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.physics import Envelope

_REPAIR = "printed in a table without designations, and joined by position"
_REACH = 3
"""How many dimension tables back the other half of a folded one may stand."""
_ASKEW = 0.04
"""Of the span from bore to outside diameter. A row's diameters lie nearer than this to where their column's do."""


def partners(index: int, halves: Collection[int]) -> list[int]:
    """Where the other half may stand among a document's dimension tables, likeliest first.

    Each page of a spread may hold several tables. Then so many halves follow one another, and pair up in their order.
    """
    first = next(n for n in count(index, -1) if n - 1 not in halves)
    run = next(n for n in count(index) if n not in halves) - first
    return list(dict.fromkeys([index - run, *range(index - 1, index - 1 - _REACH, -1), index + run, index + 1]))


def completes(named: Sequence[Column], half: Sequence[Column], vocabulary: Vocabulary) -> bool:
    """Whether the half adds columns and repeats none but the bore, by which a right-hand page may be indexed."""

    def roles(columns: Sequence[Column]) -> set[tuple[str, frozenset[str]]]:
        found = {(label_of(c.heading, vocabulary).role, qualifiers(c.heading)) for c in columns if c.kind == "number"}
        holes = {("holes", frozenset[str]())} if any(column.kind == "holes" for column in columns) else set()
        return {(role, confined) for role, confined in found if role in MAIN and role != "bore_mm"} | holes

    return bool(roles(half)) and not roles(half) & roles(named)


def join(named: Sequence[Column], half: Sequence[Column]) -> list[Column] | None:
    """The columns of both, row by row. None if the rows do not pair up."""
    designations = designations_by_row(named)
    listed = [row for row, names in enumerate(designations) if names]
    sources: dict[int, int] | None
    if len(half[0].slots) in (len(listed), len(designations)):
        rows = listed if len(half[0].slots) == len(listed) else range(len(designations))
        sources, unsure = {row: source for source, row in enumerate(rows)}, set[int]()
    else:
        sources, unsure = _by_size(named, half, [g for g in size_groups(designations) if designations[g[0]]])
    if sources is None:
        return None

    def slot_of(column: Column, row: int) -> Slot | None:
        slot = column.slots[sources[row]] if row in sources else None
        if slot and slot.own and row in unsure:
            return replace(slot, doubt=joined(slot.doubt, "it may belong to another variant of this size"))
        return slot

    rows = range(len(designations))
    return [*named, *(replace(c, slots=tuple(slot_of(c, row) for row in rows), repair=_REPAIR) for c in half)]


def exchanged_rows(inside: Sequence[Column], envelopes: Envelopes) -> set[int]:
    """Those of two neighbouring sizes whose diameters in the joined half each suit the other size far better."""
    usual = [(column.values, place) for column in inside if (place := column.position(envelopes)) is not None]

    def misfit(row: int, size: Envelope) -> float:
        shares = ((mm - size.bore) / (size.outside - size.bore) - place for v, place in usual if (mm := v[row]))
        return sum(map(abs, shares)) / len(usual)

    rows = [row for row in range(len(envelopes)) if usual and all(values[row] for values, _ in usual)]
    sizes = [(size, list(own)) for size, own in groupby(rows, envelopes.__getitem__) if size]
    found: set[int] = set()
    for (one, upper), (other, lower) in pairwise(sizes):
        printed = misfit(upper[-1], one), misfit(lower[0], other)
        if min(printed) > _ASKEW and misfit(upper[-1], other) + misfit(lower[0], one) < sum(printed) / 2:
            found |= {*upper, *lower}
    return found


def with_rows_doubted(half: Sequence[Column], rows: Collection[int]) -> list[Column]:
    why = "its row and the next seem to have changed places in one half of the table"

    def doubted(column: Column) -> Iterator[Slot | None]:
        for row, slot in enumerate(column.slots):
            yield replace(slot, doubt=joined(slot.doubt, why)) if slot and row in rows else slot

    return [replace(column, slots=tuple(doubted(column))) for column in half]


def lacks_designations(columns: Sequence[Column]) -> bool:
    return not any(designations_by_row(columns))


def _by_size(
    named: Sequence[Column], half: Sequence[Column], groups: list[list[int]]
) -> tuple[dict[int, int] | None, set[int]]:
    """Where merged cells left the half with fewer rows, each of its full rows begins the next size."""
    counts = _own_cells(half)
    starts = [row for row, own in enumerate(counts) if 2 * own > max(counts)]
    if len(starts) != len(groups) or starts[0] != 0:
        return None, set()
    printing = _own_cells([column for column in named if column.kind == "number"] or named)
    sources: dict[int, int] = {}
    unsure: set[int] = set()
    for group, start, end in zip(groups, starts, [*starts[1:], len(counts)], strict=True):
        if end - start > len(group):
            return None, set()
        # The variants that print figures of their own in one half are those that do so in the other.
        distinct = [row for row in group if printing[row]]
        rows = distinct if len(distinct) == end - start else group
        sources |= dict(zip(rows, range(start, end), strict=False))
        if end - start not in (1, len(rows)):
            unsure |= set(group[1:])
    return sources, unsure


def _own_cells(columns: Sequence[Column]) -> list[int]:
    return [sum(bool(slot and slot.own) for slot in row) for row in zip(*(c.slots for c in columns), strict=True)]
