"""Write down the limits in the body of an accuracy table whose header has been read."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import mode

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.accuracy.entries import LimitColumns, limits_in
from rollbook.interpret.accuracy.scope import Scope
from rollbook.interpret.accuracy.shapes import UNEVEN
from rollbook.interpret.accuracy.signs import Limit, with_signs_checked
from rollbook.interpret.notation.numbers import Style, evident_style, is_dash, is_numeric, parse_number, split_bracketed
from rollbook.interpret.notation.units import tidy
from rollbook.interpret.tables.keys import Key, Keys
from rollbook.interpret.tables.table import Row, Slot, Table, joined, texts_of
from rollbook.model.limits import limit_subject, tolerance_id
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.staging import PrintedTolerance
from rollbook.model.schema.terms import Quantity

_LIKELY_UM = (0.5, 2000.0)
"""From the runout of the finest small bearing to the width tolerance of a slewing ring."""
_OPEN_BANDS_MM = (20, 500)
"""The band of the smallest bearings ends by the first, and that of the largest begins no sooner than the second."""
_UNLIKELY = "is no likely limit: the unit may be wrong, or two cells run together"


def write_limits(table: Table, keys: Keys, entries: Sequence[tuple[LimitColumns, Scope]], ledger: Ledger) -> None:
    style = evident_style(text for row in table.rows for text in texts_of(row)) or "point"
    units = {column: _unit(table, column, style) for entry, _ in entries for column in entry.columns}
    keyed = [(key, row) for key, row in zip(keys.rows, table.rows, strict=True) if key]
    _report_keyless([row for key, row in zip(keys.rows, table.rows, strict=True) if not key], table, ledger)
    for entry, scope in entries:
        figures = [_figures(row, entry) for _, row in keyed]
        bracketed = [any(len(texts) > 1 for _, _, texts in found.values()) for found in figures]
        if any(bracketed) and not scope.bracketed:
            message = "cells hold a second figure in brackets. Name its series with `bracketed_series`"
            ledger.flag("warning", "unread_column", table, f"{message} in catalog.toml.")
        for position in (0, -1) if any(bracketed) else (0,):
            pairs = [
                {
                    bound: _limit(slot, texts[position], table.headings[column].text, units[column], style)
                    for bound, (column, slot, texts) in found.items()
                }
                for found in figures
            ]
            pairs = with_signs_checked(_doubted_together(pairs), entry, table)
            for (key, _), limits, second in zip(keyed, pairs, bracketed, strict=True):
                covers = scope.covers_row(key) if position == 0 else scope.bracketed if second else ()
                for quantity in dict.fromkeys(quantity for _, quantity in covers if limits):
                    series = [name for name, own in covers if own == quantity]
                    _write(table, key, entry, scope, quantity, series, limits, ledger)


def _doubted_together(pairs: list[dict[str, Limit]]) -> list[dict[str, Limit]]:
    """One unlikely figure is a misprint. Several show that the column is not what its heading says."""
    if sum(any(_UNLIKELY in (limit.doubt or "") for limit in pair.values()) for pair in pairs) < 2:
        return pairs
    why = "other figures of its column are no likely limits, so the heading or the unit may be wrong"
    return [{bound: replace(limit, doubt=limit.doubt or why) for bound, limit in pair.items()} for pair in pairs]


def _report_keyless(rows: Sequence[Row], table: Table, ledger: Ledger) -> None:
    if rows:
        more = f" The same holds for {len(rows) - 1} more in this table." if len(rows) > 1 else ""
        at = next((slot.cell for slot in rows[0] if slot), None)
        ledger.flag(
            "warning", "row_left_out", table, f"the row has no band or designation that can be read.{more}", at=at
        )


def with_rows_checked(table: Table, keys: Keys, entries: Sequence[LimitColumns]) -> Table:
    """With each cell under all the columns that it spans, and a doubt on rows that are longer or shorter than the rest.

    Limits all look alike, so nothing shows where such a row has lost or gained a cell.
    """
    used = {column for entry in entries for column in entry.columns}
    rows = [list(row) for row in table.rows]
    for row, printed in zip(rows, table.rows, strict=True):
        for column, slot in ((n, slot) for n, slot in enumerate(printed) if slot and n not in keys.columns):
            for spanned in range(column + 1, min(column + slot.cell.column_span, len(row))):
                row[spanned] = slot if spanned in used else row[spanned]
    regular = [n for n in range(len(table.headings)) if n in used or len(texts_of(table.column(n))) < len(rows) / 2]
    ends = [max((n for n in regular if row[n]), default=0) for row in rows]
    usual = mode(ends)
    doubts = [UNEVEN if end != usual else _doubt_on_band(table, keys, n) for n, end in enumerate(ends)]
    checked = [
        tuple(slot and replace(slot, doubt=joined(slot.doubt, doubt)) if doubt else slot for slot in row)
        for row, doubt in zip(rows, doubts, strict=True)
    ]
    return replace(table, rows=tuple(checked))


def _doubt_on_band(table: Table, keys: Keys, row: int) -> str | None:
    """A dash says that a band is open. An empty cell says so only where the sizes of all bearings begin or end."""
    key, ends = keys.rows[row], texts_of([table.rows[row][column] for column in keys.columns])
    if len(keys.columns) != 2 or len(ends) != 1 or not key or not is_numeric(ends[0]):
        return None
    is_first = not row and key.up_to and key.up_to <= _OPEN_BANDS_MM[0]
    is_last = row + 1 == len(keys.rows) and key.over and key.over >= _OPEN_BANDS_MM[1]
    return None if is_first or is_last else "one end of its band is an empty cell"


def _unit(table: Table, column: int, style: Style) -> tuple[str, float]:
    """A note such as `Unit: mm` is about the bands alone where the figures are too large for it."""
    if stated := table.headings[column].unit("deviation"):
        return stated
    noted = table.noted_unit("deviation")
    figures = [abs(number.value) for text in texts_of(table.column(column)) if (number := parse_number(text, style))]
    return noted if noted and max(figures, default=0) * noted[1] < _LIKELY_UM[1] else ("μm", 1.0)


def _figures(row: Row, entry: LimitColumns) -> dict[str, tuple[int, Slot, tuple[str, ...]]]:
    """For each limit that has a cell: its column, the cell, and its figure followed by any in brackets."""
    if entry.lower == entry.upper and (both := row[entry.upper]) and (pair := limits_in(both.text)):
        return {"upper": (entry.upper, both, pair[:1]), "lower": (entry.upper, both, pair[1:])}
    columns = {"upper": entry.upper, "lower": None if entry.lower == entry.upper else entry.lower}
    return {
        bound: (column, slot, split_bracketed(slot.text) or (slot.text,))
        for bound, column in columns.items()
        if column is not None and (slot := row[column])
    }


def _limit(slot: Slot, text: str, heading: str, unit: tuple[str, float], style: Style) -> Limit:
    number = parse_number(text, style) or parse_number(text, "point")
    value = tidy(number.value * unit[1]) if number else None
    doubt = None if number or is_dash(text) else f'"{slot.text}" is not a number'
    if value and not _LIKELY_UM[0] <= abs(value) <= _LIKELY_UM[1]:
        doubt = f"{text} {unit[0]} {_UNLIKELY}"
    return Limit(slot, heading, unit[0], value, joined(slot.doubt, doubt))


def _write(
    table: Table,
    key: Key,
    entry: LimitColumns,
    scope: Scope,
    quantity: Quantity,
    series: Sequence[str | None],
    limits: dict[str, Limit],
    ledger: Ledger,
) -> None:
    basis, grades, only = scope.bases[quantity], entry.meaning.grades, entry.meaning.only_for_grade
    subject = limit_subject(ledger.maker, series, basis, str(key), grades, only)
    cells = {
        bound: ledger.observe(
            table,
            limit.slot.cell,
            subject,
            f"{quantity}_{bound}_um",
            limit.value,
            heading=limit.heading,
            printed_unit=limit.unit,
            repair=joined(limit.slot.repair, table.repair),
            doubt=limit.doubt,
        )
        for bound, limit in limits.items()
    }
    doubt = joined(entry.doubt, scope.doubt, *(limit.doubt for limit in limits.values()))
    for name, grade in ((name, grade) for name in series for grade in grades):
        meaning = tolerance_id(ledger.maker, name, quantity, basis, str(key), grade, only)
        ledger.records.append(
            PrintedTolerance(
                printing_id=content_id("p", meaning, cells),
                document_id=ledger.document_id,
                tolerance_id=meaning,
                table_id=table.table_id,
                maker=ledger.maker,
                series=name,
                quantity=quantity,
                grade=grade,
                only_for_grade=only,
                basis=basis,
                over_mm=key.over,
                up_to_mm=key.up_to,
                size_mm=key.size,
                designation=key.designation,
                lower_um=limits["lower"].value if "lower" in limits else None,
                upper_um=limits["upper"].value if "upper" in limits else None,
                lower_observation_id=cells.get("lower"),
                upper_observation_id=cells.get("upper"),
                doubt=doubt,
            )
        )
