"""The one judge: how well the columns of a table, read in some way, obey the laws of crossed roller bearings.

It goes by the median of the rows, so that one misprint neither refutes a reading nor is read away.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import mean, median

from rollbook.model.physics import LAWS, Envelope, Law

Figures = Sequence[float | None]
Columns = Mapping[str, Figures]
"""The figures of each attribute in its published unit, row by row."""

_SCATTER = 0.6
"""Within one table a law's measure varies by this share of its spread among all series."""
_WITHOUT_WIDTH = 2.0
"""Where no width is printed, a ring may be so many times flatter than it is thick, and so carry less."""
_FEWEST_ROWS, _FAR_MORE, _SMOOTH = 4, 1.5, 0.03
"""It takes so many rows to show that a column is a row off, and its measure must jump so much more than it would."""
_LUCKY = 0.3
"""The jumps, added up over all rows, that a moved column may lose by chance."""
_TINY = 1e-3
_WORST = 3.0
"""A column is never counted as further than so many spreads from a law that allows it."""


def envelopes_of(columns: Columns) -> list[Envelope | None]:
    """The size of each row's bearing, where its diameters make one."""
    bores, outsides = columns.get("bore_mm", ()), columns.get("outside_diameter_mm", ())
    widths = columns.get("width_mm") or [None] * len(bores)
    return [
        Envelope(bore, outside, width if width and width > 0 else None)
        if bore and outside and 0 < bore < outside
        else None
        for bore, outside, width in zip(bores, outsides, widths, strict=False)
    ]


def measures(law: Law, columns: Columns, envelopes: Sequence[Envelope | None]) -> list[float]:
    """For each row that has all that the law needs."""
    if any(name not in columns for name in law.attributes):
        return []
    rows = zip(envelopes, *(columns[name] for name in law.attributes), strict=False)
    return [law.measure(*row) for row in rows if all(row)]


def typical(law: Law, columns: Columns, envelopes: Sequence[Envelope | None]) -> float | None:
    found = measures(law, columns, envelopes)
    return median(found) if found else None


def objections(columns: Columns, envelopes: Sequence[Envelope | None]) -> dict[str, str]:
    """By attribute, why its figures cannot be what they are read as."""
    found: dict[str, str] = {}
    for law in LAWS:
        if (measure := typical(law, columns, envelopes)) is not None and not _allows(law, measure, envelopes):
            found = dict.fromkeys(law.attributes, law.objection) | found
    return found


def distance(law: Law, columns: Columns, envelopes: Sequence[Envelope | None]) -> float:
    """How far the rows lie from the law and from each other, in squared spreads. Infinite beyond its bounds."""
    found = measures(law, columns, envelopes)
    if not found:
        return 0.0
    middle = median(found)
    if middle <= 0 or not _allows(law, middle, envelopes):
        return math.inf
    scatter = median(abs(math.log(measure / middle)) if measure > 0 else math.inf for measure in found)
    offset = math.log(middle / law.usual) / law.spread / _slack(law, envelopes)
    return min(abs(offset), _WORST) ** 2 / 2 + min(scatter / (_SCATTER * law.spread), _WORST) ** 2


def _slack(law: Law, envelopes: Sequence[Envelope | None]) -> float:
    goes_by_section = len(law.attributes) == 1 and law.attributes[0].endswith("_kn")
    return _WITHOUT_WIDTH if goes_by_section and not any(size and size.width for size in envelopes) else 1.0


def _allows(law: Law, measure: float, envelopes: Sequence[Envelope | None]) -> bool:
    return law.bounds[0] / _slack(law, envelopes) <= measure <= law.bounds[1]


def row_off(attribute: str, columns: Columns, envelopes: Sequence[Envelope | None]) -> int:
    """By how many rows a column's figures would have to move down to follow their law far more closely: -1, 0 or 1."""
    law = next(law for law in LAWS if law.attributes == (attribute,))
    figures = columns[attribute]
    moved = {0: figures, 1: [None, *figures[:-1]], -1: [*figures[1:], None]}
    scatters = {}
    for step, own in moved.items():
        logs = [math.log(max(measure, _TINY)) for measure in measures(law, {attribute: own}, envelopes)]
        if len(logs) < _FEWEST_ROWS:
            return 0
        scatters[step] = mean(abs(a - b) for a, b in pairwise(logs))
    best = min(scatters, key=scatters.__getitem__)
    return best if scatters[0] > _FAR_MORE * scatters[best] + max(_SMOOTH, _LUCKY / len(figures)) else 0
