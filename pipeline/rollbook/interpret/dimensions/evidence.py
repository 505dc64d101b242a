"""Test a reading of the header against the figures under it."""

from collections.abc import Callable, Sequence
from statistics import median

from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.dimensions.labels import INNER_DIAMETERS, RATINGS, qualifiers
from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.tables.table import mostly as mostly
from rollbook.model import physics
from rollbook.model.constants import STATIC_AXIAL_FACTOR
from rollbook.model.physics import Envelope as Envelope

MASS_SHARE = (0.25, 1.9)
"""The range of mass over that of a solid ring, wide enough for any column that does hold masses."""

_DYNAMIC_STRESS = (2.0, 60.0)
"""What `physics.STATIC_STRESS` is to C0, for C."""
_WIDTH_SHARE = (0.06, 2.0)
"""The range of the width over the difference of the diameters, from a flat flange to a ring four times its section."""


Envelopes = Sequence[Envelope | None]


def envelopes_of(columns: Sequence[Column], known: Sequence[dict[str, float]]) -> list[Envelope | None]:
    """The size of each row's bearing, from this table or, in `known`, from an earlier one."""
    by_name = {column.attribute: column for column in columns}

    def size(name: str, row: int) -> float | None:
        return by_name[name].values[row] if name in by_name else known[row].get(name)

    sizes = ((size("bore_mm", n), size("outside_diameter_mm", n), size("width_mm", n)) for n in range(len(known)))
    return [Envelope(d, D, B if B and B > 0 else None) if d and D and 0 < d < D else None for d, D, B in sizes]


def typical(column: Column, envelopes: Envelopes, measure: Callable[[float, Envelope], float]) -> float | None:
    """The median, so that a misprint in one row does not refute a header."""
    found = [measure(value, size) for value, size in zip(column.values, envelopes, strict=True) if value and size]
    return median(found) if found else None


def stress(column: Column, envelopes: Envelopes) -> float | None:
    radial = STATIC_AXIAL_FACTOR if column.attribute in ("ca_kn", "c0a_kn") else 1.0
    return typical(column, envelopes, lambda kn, e: physics.static_stress(kn * radial, e.bore, e.outside, e.section))


def mass_share(column: Column, envelopes: Envelopes) -> float | None:
    # Without a printed width, a ring about as wide as it is thick tells kilograms from grams just as well.
    return typical(column, envelopes, lambda kg, e: kg / physics.ring_mass_kg(e.bore, e.outside, e.width or e.section))


def position(column: Column, envelopes: Envelopes) -> float | None:
    """Where a diameter lies: 0 at the bore, 1 at the outside diameter."""
    return typical(column, envelopes, lambda mm, e: (mm - e.bore) / (e.outside - e.bore))


def objection(column: Column, envelopes: Envelopes) -> str | None:
    """Why the figures cannot be what the column is read as."""
    name = column.attribute
    if name in RATINGS:
        bounds = physics.STATIC_STRESS.bounds if "0" in name else _DYNAMIC_STRESS
        return _outside(stress(column, envelopes), bounds, "its loads do not suit bearings of these sizes")
    if name == "mass_kg":
        return _outside(mass_share(column, envelopes), MASS_SHARE, "its masses do not suit rings of these sizes")
    if name == "width_mm":
        share = typical(column, envelopes, lambda mm, e: mm / (e.outside - e.bore))
        return _outside(share, _WIDTH_SHARE, "its widths do not suit rings of these diameters")
    if name in INNER_DIAMETERS:
        return _outside(position(column, envelopes), (0.0, 1.0), "it does not lie between bore and outside diameter")
    return None


def objections(
    columns: Sequence[Column], envelopes: Envelopes, designations: Sequence[Sequence[Designation]]
) -> dict[int, str]:
    """By position in `columns`."""
    found = {index: text for index, column in enumerate(columns) if (text := objection(column, envelopes))}
    place = {(column.attribute, qualifiers(column.heading)): index for index, column in enumerate(columns)}
    for (name, confined), index in place.items():
        if name in ("c_kn", "ca_kn") and (other := place.get((name.replace("c", "c0"), confined))) is not None:
            pairs = zip(columns[index].values, columns[other].values, strict=True)
            ratios = [static / dynamic for dynamic, static in pairs if dynamic and static]
            text = "the static and the dynamic rating do not suit each other"
            if ratios and _outside(median(ratios), (0.4, 7.0), text):
                found |= {index: text, other: text}
        if name == "c0_kn" and (other := place.get(("c0a_kn", confined))) is not None:
            pairs = zip(columns[index].values, columns[other].values, strict=True)
            if mostly(axial < radial for radial, axial in pairs if radial and axial):
                found |= dict.fromkeys((index, other), "crossed rollers carry more axial load than radial, not less")
    return found | _against_designations(columns, designations)


def spelled(bores: Column, widths: Column, designations: Sequence[Sequence[Designation]]) -> bool:
    """Whether the designations are these bores followed by these widths."""
    rows = zip(designations, bores.values, widths.values, strict=True)
    return mostly(names[0].spells(bore, width) for names, bore, width in rows if names and bore and width)


def _against_designations(columns: Sequence[Column], designations: Sequence[Sequence[Designation]]) -> dict[int, str]:
    place = {column.attribute: index for index, column in enumerate(columns)}
    if "bore_mm" not in place or "width_mm" not in place:
        return {}
    bore, width = columns[place["bore_mm"]], columns[place["width_mm"]]
    others = [column for column in columns if column.attribute and column.dimension == "length"]
    if spelled(bore, width, designations):
        return {}
    if any(spelled(other, width, designations) for other in others if other.attribute != "pitch_diameter_mm"):
        return {place["bore_mm"]: "the designations spell another column as the bore"}
    # A designation may well spell one ring's width, where the overall width is another.
    if any(
        spelled(bore, other, designations)
        for other in others
        if not (other.attribute or "").startswith(("dimension", "outside"))
    ):
        return {place["width_mm"]: "the designations spell another column as the width"}
    return {}


def _outside(value: float | None, bounds: tuple[float, float], text: str) -> str | None:
    return text if value is not None and not bounds[0] <= value <= bounds[1] else None
