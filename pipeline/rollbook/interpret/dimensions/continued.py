"""A table that goes on after a page break with no header, and without the columns that are empty on that page."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from rollbook.interpret import judge
from rollbook.interpret.dimensions.columns import Column, columns_of, designations_by_row
from rollbook.interpret.dimensions.labels import INNER_DIAMETERS
from rollbook.interpret.dimensions.reading import Subjects, try_reading
from rollbook.interpret.tables.breaks import is_announced
from rollbook.interpret.tables.table import Table
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.physics import LAWS

_MOST_DROPPED = 3
_CLEAR_LEAD = 0.5
"""How much nearer to the table before one choice of columns must be than any other. One shoulder for the other is 1."""
_REPAIR = "continues the table before, under its header, without the columns that are empty here"


def under_header_before(table: Table, before: Table, vocabulary: Vocabulary) -> Table | None:
    """None unless its figures clearly go on from just one choice of the columns before."""
    dropped = len(before.headings) - len(table.headings)
    headless = table.rows and not any(heading.phrases for heading in table.headings)
    if not headless or not 0 < dropped <= _MOST_DROPPED or is_announced(table, before):
        return None
    whole, pieces = columns_of(before, vocabulary), columns_of(table, vocabulary)
    designations = designations_by_row(whole)
    if len(whole) - len(pieces) != dropped or len(whole) != len(before.headings):
        return None
    read = try_reading(whole, Subjects(designations, [{} for _ in designations]), vocabulary).columns
    options = [
        (_distance([replace(column, slots=own.slots) for column, own in zip(kept, pieces, strict=True)], read), kept)
        for kept in combinations(read, len(pieces))
        if all(column.kind == own.kind for column, own in zip(kept, pieces, strict=True))
    ]
    options.sort(key=lambda option: option[0])
    best, second, *_ = *(distance for distance, _ in options), math.inf, math.inf
    if best + _CLEAR_LEAD >= second:
        return None
    # The symbol of one shoulder says what it is only beside the other's, which may be the column that is gone.
    headings = tuple(
        replace(c.heading, role=c.attribute) if c.attribute in INNER_DIAMETERS else c.heading for c in options[0][1]
    )
    return replace(
        table, headings=headings, repair=_REPAIR, caption=before.caption, context=before.context, notes=before.notes
    )


def _distance(columns: Sequence[Column], before: Sequence[Column]) -> float:
    """How far each column jumps at the break, and each law's measure with it. Infinite if the judge objects."""
    now, then = ({c.attribute: c.values for c in own if c.attribute} for own in (columns, before))
    envelopes, earlier = judge.envelopes_of(now), judge.envelopes_of(then)
    if not any(envelopes) or judge.objections(now, envelopes):
        return math.inf
    jumps = [
        _apart(next(filter(None, column.values), None), next(filter(None, before[column.index].values[::-1]), None))
        for column in columns
    ]
    laws = [_apart(judge.typical(law, now, envelopes), judge.typical(law, then, earlier)) / law.spread for law in LAWS]
    return sum(jumps) + sum(laws)


def _apart(one: float | None, other: float | None) -> float:
    return abs(math.log(one / other)) if one and other and one * other > 0 else 0.0
