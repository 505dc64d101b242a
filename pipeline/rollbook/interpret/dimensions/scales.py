"""The unit and the decimal mark of each column: as stated, else as the figures allow."""

from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.dimensions.columns import Column, Envelopes, are_spelled
from rollbook.interpret.dimensions.labels import RATINGS
from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.notation.numbers import Style, evident_style, is_ambiguous
from rollbook.interpret.notation.units import FACTORS
from rollbook.interpret.tables.table import joined, texts_of
from rollbook.model.constants import STATIC_AXIAL_FACTOR
from rollbook.model.physics import STATIC_STRESS

_SURELY_NEWTONS = 9.5
"""Below this `static_stress`, figures without a unit could as well be pounds."""


def with_stated_scale(column: Column, columns: Sequence[Column], style: Style) -> Column:
    """The unit from the heading, the cells, a note above the table, or the like columns beside it."""
    column = replace(column, style=evident_style(texts_of(column.slots)) or style)
    dimension = column.dimension
    if not dimension:
        return column
    carried = next((slot.unit for slot in column.slots if slot and slot.unit in FACTORS[dimension]), None)
    beside = {unit for other in columns if other.dimension == dimension and (unit := other.heading.unit(dimension))}
    unit = (
        column.heading.unit(dimension)
        or (carried and (carried, FACTORS[dimension][carried]))
        or column.table.noted_unit(dimension)
        or (beside.pop() if len(beside) == 1 else None)
    )
    return replace(column, unit=unit[0], factor=unit[1]) if unit else column


def with_length_unit(columns: Sequence[Column], designations: Sequence[Sequence[Designation]]) -> list[Column]:
    """Lengths without a unit are millimetres, unless the designations spell them as inches."""
    bare = [column.dimension == "length" and not column.unit for column in columns]
    repair = "no unit is printed; the designations show inches"
    inches = [
        replace(column, unit="inch", factor=FACTORS["length"]["inch"], repair=joined(column.repair, repair))
        if unstated
        else column
        for column, unstated in zip(columns, bare, strict=True)
    ]
    by_name = {column.attribute: column for column in inches}
    if {"bore_mm", "width_mm"} <= by_name.keys() and are_spelled(by_name["bore_mm"], by_name["width_mm"], designations):
        return inches
    return [replace(column, unit="mm") if unstated else column for column, unstated in zip(columns, bare, strict=True)]


def with_fitting_scale(columns: Sequence[Column], envelopes: Envelopes) -> list[Column]:
    """Loads and masses differ a thousandfold by unit and by decimal mark, so the bearing's size can decide both."""
    fitted = [_fitted(c, envelopes) if c.attribute in (*RATINGS, "mass_kg") else c for c in columns]
    static = next((c for c in fitted if c.attribute in ("c0_kn", "c0a_kn") and c.unit), None)
    for index, column in enumerate(fitted):
        if static and not column.unit and column.attribute in ("c_kn", "ca_kn"):
            fitted[index] = replace(column, unit=static.unit, factor=static.factor, repair=static.repair)
    return fitted


def _fitted(column: Column, envelopes: Envelopes) -> Column:
    if not any(envelopes) or (column.unit and not column.objection(envelopes)):
        return column
    texts = texts_of(column.slots)
    styles = [column.style]
    if any(map(is_ambiguous, texts)) and not evident_style(texts):
        styles.append("comma" if column.style == "point" else "point")
    if column.unit and len(styles) > 1:
        restyled = replace(column, style=styles[1], repair=f"read with a decimal {styles[1]}, as the sizes demand")
        if not restyled.objection(envelopes):
            return restyled
    dimension = column.dimension or "force"
    units = ("kg", "g") if dimension == "mass" else ("kN", "N")
    if (column.unit and column.unit not in units) or (not column.unit and column.attribute in ("c_kn", "ca_kn")):
        return column
    for style in styles:
        for unit in units:
            tried = replace(column, style=style, unit=unit, factor=FACTORS[dimension][unit])
            if tried.objection(envelopes):
                continue
            if column.unit:
                note = f"the header says {column.unit}, but only {unit} suits bearings of these sizes"
                return replace(tried, repair=joined(column.repair, note), doubt=joined(column.doubt, note))
            radial = STATIC_AXIAL_FACTOR if column.attribute == "c0a_kn" else 1.0
            if unit == "N" and radial * (tried.typical(STATIC_STRESS, envelopes) or 0) < _SURELY_NEWTONS:
                continue
            return replace(tried, repair=joined(column.repair, f"no unit is printed; only {unit} suits the sizes"))
    return column
