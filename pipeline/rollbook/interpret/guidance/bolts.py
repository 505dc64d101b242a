"""Bolt counts by outside diameter, and tightening torques by thread. The two may stand side by side."""

import re

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.numbers import any_number
from rollbook.interpret.notation.units import tidy
from rollbook.interpret.series import series_covered
from rollbook.interpret.tables.keys import Key, band_in
from rollbook.interpret.tables.layout import with_body_from
from rollbook.interpret.tables.table import Row, Table, texts_of
from rollbook.model.schema.design import BoltCount, BoltTorque

KIND = "bolts"
_THREAD = re.compile(r"M\d+(?:\.\d+)?")


def read_bolts(printed: Table, ledger: Ledger) -> bool:
    """Return whether it is a table of bolts at all."""
    table = with_body_from(printed, _THREAD, ledger.vocabulary)
    if not table or not (table.terms | table.caption.terms) & {"bolt", "torque"}:
        return False
    width = len(table.headings)
    threads = [n for n in range(width) if any(_THREAD.match(text) for text in texts_of(table.column(n)))]
    meanings: dict[int, str] = {}
    for column in threads:
        following = table.headings[column + 1] if column + 1 < width and column + 1 not in threads else None
        unit = following and (following.unit("torque") or table.noted_unit("torque"))
        if unit:
            meanings |= {column: "thread", column + 1: f"torque_nm, printed in {unit[0]}"}
            for row in table.rows:
                _write_torque(table, row, column, unit, ledger)
        elif column > 1 and "count" in table.headings[column - 1].terms:
            meanings |= dict.fromkeys(range(column - 1), "size of the row") | {column - 1: "count", column: "threads"}
            for row in table.rows:
                _write_count(table, row, column, ledger)
    for column in range(width):
        ledger.explain(table, column, meanings.get(column))
        if meanings and column not in meanings and any(table.column(column)):
            ledger.flag("warning", "unread_column", table, f"column {column + 1} was not understood.")
    if meanings:
        ledger.account(table, KIND, "read")
    else:
        ledger.account(table, KIND, "unread", "it has neither a count of bolts nor a torque with its unit")
    return True


def _write_torque(table: Table, row: Row, column: int, unit: tuple[str, float], ledger: Ledger) -> None:
    name, slot = row[column], row[column + 1]
    if (
        name
        and slot
        and name.own
        and (thread := _THREAD.match(name.text))
        and (value := any_number(slot.text) or 0) > 0
    ):
        torque = tidy(value * unit[1])
        subject = f"{ledger.maker}:bolt {thread[0]}"
        ledger.records.append(
            BoltTorque(
                observation_id=ledger.observe(table, slot.cell, subject, "torque_nm", torque, printed_unit=unit[0]),
                maker=ledger.maker,
                table_id=table.table_id,
                thread=thread[0],
                torque_nm=torque,
                series=series_covered(table, "torque", ledger),
            )
        )


def _write_count(table: Table, row: Row, column: int, ledger: Ledger) -> None:
    slot, sizes = row[column - 1], texts_of(row[: column - 1])
    count = slot and slot.own and re.search(r"[1-9]\d{0,2}", slot.text)
    if not slot or not count or not sizes:
        return
    key = (
        Key(any_number(sizes[0]), any_number(sizes[1]))
        if len(sizes) == 2
        else band_in(sizes[0], ledger.vocabulary) or Key()
    )
    threads = _THREAD.findall(" ".join(texts_of([row[column]])))
    subject = f"{ledger.maker}:bolts D {key}"
    ledger.records.append(
        BoltCount(
            observation_id=ledger.observe(table, slot.cell, subject, "min_count", float(count[0])),
            maker=ledger.maker,
            table_id=table.table_id,
            over_mm=key.over,
            up_to_mm=key.up_to or key.size,
            min_count=int(count[0]),
            smallest_thread=threads[0] if threads else None,
            largest_thread=threads[1] if len(threads) > 1 else None,
            series=series_covered(table, "bolt", ledger),
        )
    )
