"""Tables that print each row twice, in millimetres and in inches."""

from dataclasses import replace

from rollbook.interpret.notation.numbers import any_number, is_numeric, unmarked
from rollbook.interpret.notation.units import FACTORS
from rollbook.interpret.tables.table import Row, Table, joined

_INCH = FACTORS["length"]["inch"]
_ROUNDING = 0.01
"""The share by which a size and its rounded conversion may differ."""


def with_one_system(table: Table) -> Table:
    """Of each two rows, the one in the unit that the headings are read in."""
    pairs = list(zip(table.rows[::2], table.rows[1::2], strict=False))
    units = [unit[0] for heading in table.headings if (unit := heading.unit("length"))]
    in_inches = 2 * units.count("inch") > len(units)
    for ordered in (pairs, [(second, first) for first, second in pairs]):
        if pairs and len(table.rows) % 2 == 0 and all(_converts(*pair) for pair in ordered):
            rows = (_with_words(*(pair[::-1] if in_inches else pair)) for pair in ordered)
            note = f"each row is printed in two units, and was read in {'inches' if in_inches else 'millimetres'}"
            return replace(table, rows=tuple(rows), repair=joined(table.repair, note))
    return table


def _converts(metric: Row, inches: Row) -> bool:
    figures = [
        (any_number(one.text), any_number(unmarked(other.text).strip("()")))
        for one, other in zip(metric, inches, strict=True)
        if one and other
    ]
    return sum(bool(a and b and abs(a / b / _INCH - 1) < _ROUNDING) for a, b in figures) >= 2


def _with_words(kept: Row, dropped: Row) -> Row:
    """The designation and the holes are printed once, on either row."""
    return tuple(
        replace(slot, own=True) if (slot := own or (other if other and not is_numeric(other.text) else None)) else None
        for own, other in zip(kept, dropped, strict=True)
    )
