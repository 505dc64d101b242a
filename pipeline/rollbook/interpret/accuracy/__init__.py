"""Accuracy tables: dimensional tolerances, runout and clearance."""

from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.accuracy.doubts import doubt_on_header, with_rivals_doubted
from rollbook.interpret.accuracy.entries import LimitColumns, entries_of, has_slipped, relaid, value_columns
from rollbook.interpret.accuracy.figures import with_rows_checked, write_limits
from rollbook.interpret.accuracy.meaning import bound_of
from rollbook.interpret.accuracy.scope import Scope, contradicts_caption, scope_of
from rollbook.interpret.accuracy.shapes import reshaped
from rollbook.interpret.notation.codes import grades_in
from rollbook.interpret.notation.numbers import is_numeric, parse_number
from rollbook.interpret.notation.units import tidy
from rollbook.interpret.series import preloads_by_torque, series_in
from rollbook.interpret.tables.keys import Keys, keys_of
from rollbook.interpret.tables.rows import without_bands
from rollbook.interpret.tables.table import Table, joined, texts_of

KIND = "tolerances"
_TERMS = frozenset({"tolerance", "runout", "clearance", "accuracy"})


def read_accuracy(table: Table, ledger: Ledger) -> bool:
    """Return whether it is an accuracy table at all."""
    if not _is_accuracy_table(table, ledger):
        return False
    printed = without_bands(table, ledger.vocabulary)
    other = reshaped(printed, ledger)
    table = other or printed
    keys = keys_of(table, ledger.vocabulary)
    if not keys or any(
        key and key.designation and grades_in([ledger.vocabulary.phrase(key.designation)], ledger.vocabulary)
        for key in keys.rows[:1]
    ):
        ledger.account(table, KIND, "unread", "its rows go by no band, size or designation that can be read")
        return True
    columns = value_columns(table, keys)
    entries = None if has_slipped(table, keys, ledger) else entries_of(table, columns, ledger)
    if entries is None and not other and (mended := relaid(table, keys, columns, ledger)):
        table, entries = mended, entries_of(mended, columns, ledger)
    if not entries:
        why = "its header does not tell its columns apart" if entries is None else "no column's quantity is known"
        ledger.account(table, KIND, "unread", why)
        return True
    if doubt := doubt_on_header(table, keys, entries, ledger, reshaped=bool(other)):
        entries = [replace(entry, doubt=joined(entry.doubt, doubt)) for entry in entries]
    scopes = [scope_of(entry, table, keys, entries, ledger) for entry in entries]
    entries = with_rivals_doubted(entries, scopes)
    _report_header(table, keys, entries, scopes, ledger)
    write_limits(
        table if other else with_rows_checked(table, keys, entries),
        keys,
        list(zip(entries, scopes, strict=True)),
        ledger,
    )
    _account_for_columns(table, keys, columns, entries, ledger)
    if other:
        ledger.key_cells.update(slot.cell for column in keys.columns for slot in table.column(column) if slot)
    ledger.account(table, KIND, "read")
    return True


def _is_accuracy_table(table: Table, ledger: Ledger) -> bool:
    """By its caption or its header, or where the header is at the side, by its first columns."""
    beside = [ledger.vocabulary.phrase(text) for row in table.rows for text in texts_of(row[:2])]
    if not any(len(row) > 2 and all(slot and is_numeric(slot.text) for slot in row[-2:]) for row in table.rows):
        beside = []
    terms = table.terms.union(table.caption.terms, *(phrase.terms - {"accuracy"} for phrase in beside))
    symbols = table.symbols.union(*(phrase.symbols for phrase in beside))
    return bool(table.rows) and bool(_TERMS & terms or any("runout" in s or "deviation" in s for s in symbols))


def _report_header(
    table: Table, keys: Keys, entries: Sequence[LimitColumns], scopes: Sequence[Scope], ledger: Ledger
) -> None:
    if contradicts_caption(table, keys, entries):
        message = f'the bands are headed "{table.headings[keys.columns[0]].text}", in a table about the outer ring.'
        ledger.flag("info", "header_contradiction", table, f"{message} They were read as outside diameters.")
    said = {entry.meaning.contradiction: entry for entry in entries if entry.meaning.contradiction}
    for contradiction, entry in said.items():
        heading = table.headings[entry.upper].phrases[0].text
        ledger.flag("info", "header_contradiction", table, f'in the heading "{heading}", {contradiction}.')
    if any(key and key.designation for key in keys.rows):
        return
    covered = {series for scope in scopes for series, _ in scope.covers}
    if None in covered:
        message = (
            "the table names no series, so no part has its limits for sure. Name them with `series` in catalog.toml."
        )
        ledger.flag("warning", "no_series", table, message)
    if missed := [series for series in series_in(table.caption, ledger) if series not in covered]:
        message = f"the caption names {', '.join(missed)}, but no column is headed as theirs, so they get no limits."
        ledger.flag("info", "no_series", table, message)


def _account_for_columns(
    table: Table, keys: Keys, columns: Sequence[int], entries: Sequence[LimitColumns], ledger: Ledger
) -> None:
    meanings = {
        column: f"{' and '.join(entry.meaning.quantities)}, {' '.join(entry.meaning.grades)}, {bound} limit"
        for entry in entries
        for bound, column in (("lower", entry.lower), ("upper", entry.upper))
    }
    unknown = []
    for column, heading in enumerate(table.headings):
        if column in keys.columns or column not in columns:
            ledger.explain(table, column, "size of the row" if column in keys.columns else "passed over: no limits")
        elif column in meanings:
            ledger.explain(table, column, meanings[column])
        elif "starting_torque" in heading.terms and _write_torques(table, keys, column, ledger):
            ledger.explain(table, column, "starting torque")
        else:
            ledger.explain(table, column, None)
            unknown.append(f'column {column + 1} ("{heading.text}")')
    if unknown:
        verb = "was" if len(unknown) == 1 else "were"
        ledger.flag("warning", "unread_column", table, f"{', '.join(unknown)} {verb} not understood.")


def _write_torques(table: Table, keys: Keys, column: int, ledger: Ledger) -> bool:
    """A preload may be specified by the torque that it causes. That is a value of the part, and no clearance."""
    heading = table.headings[column]
    unit = heading.unit("torque")
    if not unit or not any(key and key.designation for key in keys.rows):
        return False
    attribute = "starting_torque" + {"upper": "_max", "lower": "_min", None: ""}[bound_of(heading)] + "_nm"
    for key, slot in zip(keys.rows, table.column(column), strict=True):
        number = slot and (parse_number(slot.text) or parse_number(slot.text, "comma"))
        for part_id, name in ledger.parts.items() if key and slot and number else ():
            if key and slot and number and key.designation in (name.key, name.series + name.size):
                value = tidy(number.value * unit[1])
                ledger.observe(table, slot.cell, part_id, attribute, value, heading=heading.text, printed_unit=unit[0])
                ledger.records += preloads_by_torque(heading, part_id, ledger)
    return True
