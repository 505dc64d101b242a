"""Tables that print a bore once, at the top of its group of rows."""

import math
from collections.abc import Callable, Sequence
from statistics import median

from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.tables.table import mostly
from rollbook.model import physics

_BORE_CODE = 5
"""ISO 15 ends a designation with a fifth of the bore."""
_FITS, _CLEAR_LEAD = 0.2, 0.05
"""As natural logarithms: how far a row may be from the usual, and how much nearer another bore must bring it."""

Misfit = Callable[[int, float], float | None]


def rows_under_their_bore(columns: Sequence[Column], designations: Sequence[Sequence[Designation]]) -> set[int]:
    """The rows without a bore for which the one above is borne out.

    That takes a designation that spells it, or else a table in groups, where it suits the row's other figures and no
    row is better suited by the bore below.
    """
    by_name = {column.attribute: column.values for column in columns}
    bores = by_name["bore_mm"]
    heads = [row for row, bore in enumerate(bores) if bore]
    blank = [row for row, names in enumerate(designations) if names and not bores[row] and heads and row > heads[0]]
    if not blank:
        return set()
    above = {row: bores[max(n for n in heads if n < row)] or 0.0 for row in blank}
    below = {row: next((bores[n] for n in heads if n > row), None) for row in blank}
    for spells in (_begins_with_bore, _ends_with_bore_code):
        if mostly(spells(designations[n][0], bores[n] or 0) for n in heads if designations[n]):
            return {row for row in blank if spells(designations[row][0], above[row])}
    misfit = _misfit_in(by_name, heads)
    fits = {row: misfit(row, above[row]) for row in blank}
    rivals = {row: misfit(row, bore) for row, bore in below.items() if bore}
    refuted = any(rival is not None and rival + _CLEAR_LEAD < (fits[row] or 0) for row, rival in rivals.items())
    if refuted or len(set(above.values())) < 2 or any(designations[: heads[0]]):
        return set()
    return {row for row, fit in fits.items() if fit is not None and fit < _FITS}


def _begins_with_bore(name: Designation, bore: float) -> bool:
    return name.size.lstrip("0").startswith(f"{bore:g}")


def _ends_with_bore_code(name: Designation, bore: float) -> bool:
    return name.size.endswith((f"{bore / _BORE_CODE:02g}", f"{bore:03g}"))


def _misfit_in(values: dict[str | None, tuple[float | None, ...]], heads: Sequence[int]) -> Misfit:
    """How far a bore puts a row from those that print theirs, by pitch circle, else by mass, else by section."""

    def measure(row: int, bore: float) -> float | None:
        outside, width, pitch, mass = (
            values[name][row] if name in values else None
            for name in ("outside_diameter_mm", "width_mm", "pitch_diameter_mm", "mass_kg")
        )
        if not outside or not 0 < bore < min(outside, pitch or outside):
            return math.inf if outside else None
        if "pitch_diameter_mm" in values:
            return pitch and math.log((pitch - bore) / (outside - bore))
        if not width or width < 0 or (mass or 0) < 0:
            return None
        if "mass_kg" in values:
            return mass and math.log(mass / physics.ring_mass_kg(bore, outside, width))
        return math.log((outside - bore) / width)

    usual = [found for row in heads if (found := measure(row, values["bore_mm"][row] or 0)) is not None]
    return lambda row, bore: abs(own - median(usual)) if usual and (own := measure(row, bore)) is not None else None
