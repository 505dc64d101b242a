"""The fits of shaft and housing that a part's maker recommends, in classes and micrometres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from rollbook.model.places import place
from rollbook.model.schema.builds import MountingAdvice
from rollbook.model.schema.design import FitLimit, RecommendedFit
from rollbook.model.schema.parts import Part
from rollbook.model.schema.terms import Ring
from rollbook.query.connection import Connection, fetch, records
from rollbook.query.design import iso286
from rollbook.query.design.builds import covers

Seat = Literal["shaft", "housing"]


@dataclass(frozen=True, kw_only=True)
class Fit:
    """One seat under one condition. A condition that is None holds always."""

    clearance: str | None = None
    rotating_ring: Ring | None = None
    load: str | None = None
    seat: Seat
    diameter_mm: float
    iso_class: str | None
    upper_um: float | None = None
    lower_um: float | None = None
    limits_from: str | None = None
    """ISO 286, or the place where the maker prints the limits."""
    note: str | None = None
    source: str


@dataclass(frozen=True)
class Use:
    """What is known of how the part is built and used."""

    clearances: tuple[str, ...]
    """The one asked for, else all that it can be had in. Empty where the catalog lists none."""
    grade: str | None
    rotating: str | None
    sealing: str | None

    def allows(self, clearances: str | None, ring: str | None) -> bool:
        in_class = not clearances or not self.clearances or not set(self.clearances).isdisjoint(clearances.split())
        return in_class and (not ring or self.rotating in (None, ring))


def printed_at(connection: Connection, observation_id: str) -> str:
    (row,) = fetch(
        connection, "SELECT document_id, page, line FROM observations WHERE observation_id = $1", observation_id
    )
    return place(row["document_id"], row["page"], row["line"])


def told_by(advice: MountingAdvice) -> str:
    return f"catalog.toml: {advice.source.rstrip('.')}"


def fits_of(connection: Connection, part: Part, use: Use, advice: Sequence[MountingAdvice]) -> tuple[Fit, ...]:
    """From the maker's tables of classes, from its running text, and from its tables of limits."""
    tabled = _class_rows(connection, part, use)
    fits = [fit for row in tabled for fit in _from_table(connection, part, row)]
    # The table for one grade replaces what is said of all grades.
    for entry in () if any(row.grade for row in tabled) else advice:
        told = Fit(seat="shaft", diameter_mm=0, iso_class=None, note=entry.note, source=told_by(entry))
        told = replace(told, clearance=entry.clearance, rotating_ring=entry.rotating_ring)
        fits += _in_classes(told, part, entry.shaft_fit, entry.housing_fit)
    printed = list(_printed_limits(connection, part, use))
    by_class = {fit.iso_class: fit for fit in printed if fit.iso_class}
    named = {fit.iso_class for fit in fits}
    fits = [_with_limits(fit, by_class.get(fit.iso_class or "")) for fit in fits]
    return (*fits, *(fit for fit in printed if not fit.iso_class or fit.iso_class not in named))


def _class_rows(connection: Connection, part: Part, use: Use) -> list[RecommendedFit]:
    """Of the tables that hold, the most particular: that for the grade, then that for the series."""
    rows = [
        row
        for row in records(connection, RecommendedFit, "maker = $1", part.maker)
        if covers(row.series, part) and use.allows(row.clearance, row.rotating_ring)
        if not row.grade or use.grade in row.grade.split()
    ]
    rows = [row for row in rows if row.grade] or rows
    named = {row.clearance for row in rows if row.series}
    rows = [row for row in rows if row.series or row.clearance not in named]
    return sorted(rows, key=lambda row: (row.clearance or "", row.rotating_ring or "", row.load or ""))


def _from_table(connection: Connection, part: Part, row: RecommendedFit) -> Iterator[Fit]:
    particular = "SELECT 1 FROM recommended_fits WHERE maker = $1 AND series IS NOT NULL"
    unsure = not row.series and fetch(connection, particular, part.maker)
    fit = Fit(
        clearance=row.clearance,
        rotating_ring=row.rotating_ring,
        load=row.load,
        seat="shaft",
        diameter_mm=0,
        iso_class=None,
        note="This table names no series, though others do. Check that it is meant for this one." if unsure else None,
        source=printed_at(connection, row.observation_id),
    )
    return _in_classes(fit, part, row.shaft_fit, row.housing_fit)


def _in_classes(fit: Fit, part: Part, shaft: str | None, housing: str | None) -> Iterator[Fit]:
    for name in (shaft or "").split():
        yield replace(fit, seat="shaft", diameter_mm=part.bore_mm, iso_class=name.lower())
    for name in (housing or "").split():
        yield replace(fit, seat="housing", diameter_mm=part.outside_diameter_mm, iso_class=name.upper())


def _with_limits(fit: Fit, printed: Fit | None) -> Fit:
    if printed:
        return replace(fit, upper_um=printed.upper_um, lower_um=printed.lower_um, limits_from=printed.source)
    limits = iso286.limits_um(fit.iso_class or "", fit.diameter_mm)
    return replace(fit, upper_um=limits[0], lower_um=limits[1], limits_from="ISO 286") if limits else fit


def _printed_limits(connection: Connection, part: Part, use: Use) -> Iterator[Fit]:
    """Limits by size are worked out for one series. A table that names none counts only if the maker has just one."""
    several = len(fetch(connection, "SELECT DISTINCT series FROM parts WHERE maker = $1", part.maker)) > 1
    rows = records(connection, FitLimit, "maker = $1", part.maker)
    found: dict[tuple[str, bool, str], Fit] = {}
    for row in sorted(rows, key=lambda row: row.up_to_mm or float("inf")):
        diameter = part.bore_mm if row.seat == "shaft" else part.outside_diameter_mm
        # A table that gives both seats for single sizes goes by the bore.
        by_bore = row.size_mm and any(other.table_id == row.table_id and other.seat == "shaft" for other in rows)
        size = part.bore_mm if by_bore else diameter
        holds = size == row.size_mm if row.size_mm else (row.over_mm or 0) < size <= (row.up_to_mm or size)
        meant = covers(row.series, part) if row.series else not several
        key = row.rotating_ring or "", row.seat == "housing", row.fit or ""
        if holds and meant and use.allows(row.clearance, row.rotating_ring) and key not in found:
            source = printed_at(connection, row.observation_id)
            found[key] = Fit(
                clearance=row.clearance,
                rotating_ring=row.rotating_ring,
                seat=row.seat,
                diameter_mm=diameter,
                iso_class=row.fit,
                upper_um=row.upper_um,
                lower_um=row.lower_um,
                limits_from=source,
                source=source,
            )
    return (found[key] for key in sorted(found))
