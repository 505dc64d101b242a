"""The one judge: how well the columns of a table, read in some way, obey the laws of crossed roller bearings.

It goes by the median of the rows, so that one misprint neither refutes a reading nor is read away.
"""

import math
from collections.abc import Mapping, Sequence
from statistics import median

from rollbook.model.physics import LAWS, Envelope, Law

Figures = Sequence[float | None]
Columns = Mapping[str, Figures]
"""The figures of each attribute in its published unit, row by row."""

_SCATTER = 0.6
"""Within one table a law's measure varies by this share of its spread among all series."""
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
        if (measure := typical(law, columns, envelopes)) is not None and not law.allows(measure):
            found = dict.fromkeys(law.attributes, law.objection) | found
    return found


def distance(law: Law, columns: Columns, envelopes: Sequence[Envelope | None]) -> float:
    """How far the rows lie from the law and from each other, in squared spreads. Infinite beyond its bounds."""
    found = measures(law, columns, envelopes)
    if not found:
        return 0.0
    middle = median(found)
    if middle <= 0 or not law.allows(middle):
        return math.inf
    scatter = median(abs(math.log(measure / middle)) if measure > 0 else math.inf for measure in found)
    offset = math.log(middle / law.usual) / law.spread
    return min(abs(offset), _WORST) ** 2 / 2 + min(scatter / (_SCATTER * law.spread), _WORST) ** 2
