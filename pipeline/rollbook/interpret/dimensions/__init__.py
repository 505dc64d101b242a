"""Dimension tables: sizes, ratings, masses and holes of parts."""

from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.account.ledger import Ledger, joined
from rollbook.interpret.dimensions import evidence
from rollbook.interpret.dimensions.body import folds
from rollbook.interpret.dimensions.body.conversions import with_one_system
from rollbook.interpret.dimensions.body.merged import with_sizes_filled, with_variants_filled
from rollbook.interpret.dimensions.body.naming import with_designations
from rollbook.interpret.dimensions.columns import Column, columns_of, designations_by_row
from rollbook.interpret.dimensions.drilling import with_rings
from rollbook.interpret.dimensions.labels import BOLT_CIRCLE, MAIN, RATINGS, label_of
from rollbook.interpret.dimensions.reading import Reading, Subjects, read_header
from rollbook.interpret.dimensions.values import write_parts
from rollbook.interpret.notation.designations import parse_designations, series_patterns
from rollbook.interpret.tables.alignment import with_rows_realigned
from rollbook.interpret.tables.table import Table, mostly
from rollbook.interpret.vocabulary import Vocabulary

KIND = "dimensions"
_FOLD_REACH = 3
"""How many dimension tables away the other half of a folded one may stand."""
_LONGEST_TITLE = 80
_LONGEST_NOTE = 120
"""In characters. A longer line is running text, which may mention anything."""


def is_dimension_table(table: Table, vocabulary: Vocabulary) -> bool:
    roles = {label_of(heading, vocabulary).role for heading in table.headings}
    if not table.rows:
        return False
    # C0 is a clearance class too, so only words and units can outweigh what says that the table is about accuracy.
    if "mass_kg" in roles or "rating" in table.terms or any(h.unit("force") and h.symbols for h in table.headings):
        return True
    if (table.terms | table.caption.terms) & {"tolerance", "runout", "clearance"}:
        return False
    kinds = {column.kind for column in columns_of(table, vocabulary)}
    return "holes" in kinds or bool(roles & set(RATINGS)) or ("designation" in kinds and bool(roles & set(MAIN)))


def read_dimension_tables(tables: Sequence[Table], ledger: Ledger) -> None:
    """All of a document's at once, since a part may be spread over several."""
    sheets: dict[int, list[Column]] = {}
    halves: dict[int, list[Column]] = {}
    for index, table in enumerate(tables):
        mended = with_rows_realigned(with_one_system(_under_series_title(table)))
        columns = with_designations(columns_of(mended, ledger.vocabulary), ledger.vocabulary)
        (halves if folds.lacks_designations(columns) else sheets)[index] = columns
    for index, half in halves.items():
        near = [*range(index - 1, index - 1 - _FOLD_REACH, -1), index + 1]
        for partner in (n for n in near if n in sheets and folds.completes(sheets[n], half, ledger.vocabulary)):
            whole = folds.join(sheets[partner], half)
            if whole and _belongs(_read(whole, ledger), len(sheets[partner])):
                sheets[partner] = whole
                break
        else:
            _account_for_half(half, ledger)
    # Sizes first: a table with only ratings or holes is tested against them.
    for columns in sorted(sheets.values(), key=lambda sheet: "outside_diameter_mm" not in _roles(sheet, ledger)):
        _write(_read(columns, ledger), ledger)


def _under_series_title(table: Table) -> Table:
    """Drawings and order codes often stand between a dimension table and the title that names its series."""
    series = {names[0].series for cell in table.cells for names in parse_designations(cell.text)}
    titles = [
        phrase
        for phrase in table.context
        if len(phrase.text) < _LONGEST_TITLE
        and not phrase.text.endswith("。")
        and series & set(series_patterns(phrase.text))
    ]
    title = next((phrase for phrase in titles if "series" in phrase.terms), None)
    return replace(table, caption=title) if title and "table" not in table.caption.terms else table


def _roles(columns: Sequence[Column], ledger: Ledger) -> set[str]:
    return {label_of(column.heading, ledger.vocabulary).role for column in columns if column.kind == "number"}


def _read(columns: Sequence[Column], ledger: Ledger) -> Reading:
    designations = designations_by_row(columns)
    known = [ledger.values.get(ledger.part_id(names[0]), {}) if names else {} for names in designations]
    filled = with_variants_filled(columns, designations, ledger.vocabulary)
    reading = read_header(filled, Subjects(designations, known), ledger.vocabulary)
    return replace(reading, columns=_with_noted_direction(with_sizes_filled(reading.columns, designations)))


def _with_noted_direction(columns: list[Column]) -> list[Column]:
    """A plain C or C0 is radial, unless a note beside the table says that its ratings are axial."""
    table = columns[0].table
    notes = (phrase.terms for phrase in (table.caption, *table.notes) if len(phrase.text) < _LONGEST_NOTE)
    if not any({"rating", "axial"} <= terms and "radial" not in terms for terms in notes):
        return columns
    axial, doubt = {"c_kn": "ca_kn", "c0_kn": "c0a_kn"}, "a note, and not the header, says that the rating is axial"
    if any(c.attribute in axial.values() or "radial" in c.heading.terms for c in columns if c.attribute in RATINGS):
        return columns
    return [
        replace(column, attribute=axial[column.attribute], doubt=joined(column.doubt, doubt))
        if column.attribute in axial
        else column
        for column in columns
    ]


def _belongs(reading: Reading, start: int) -> bool:
    """Whether the diameters in the joined half lie within the bearings of the named one."""
    added = reading.columns[start:]
    bores = [c for c in reading.columns if c.attribute == "bore_mm" or c.passed_over == "repeats bore_mm"]
    indexed = zip(bores[0].values, bores[-1].values, strict=True) if bores and bores[0].unit == bores[-1].unit else ()
    if not mostly([one == other for one, other in indexed if one and other] or [True]):
        return False
    inside = [c for c in added if c.attribute in (BOLT_CIRCLE, "shaft_abutment_mm", "housing_abutment_mm")]
    places = [evidence.position(column, reading.envelopes) for column in inside]
    return all(place is None or 0 <= place <= 1 for place in places)


def _account_for_half(half: Sequence[Column], ledger: Ledger) -> None:
    table = half[0].table
    if {"bore_mm", "outside_diameter_mm"} <= _roles(half, ledger) and not any(
        column.kind == "text" or "designation" in column.heading.terms for column in half
    ):
        ledger.account(table, KIND, "ignored", "it lists sizes without designations, which make no parts")
    else:
        reason = "it has no designations that can be read, and its rows pair up with no table near it"
        ledger.account(table, KIND, "unread", reason)


def _write(reading: Reading, ledger: Ledger) -> None:
    columns = with_rings(reading.columns, reading.envelopes)
    for index, column in enumerate(columns):
        about = f'column {column.index + 1} ("{column.heading.text}")'
        if column.attribute and column.dimension in ("force", "mass") and not column.unit:
            advice = f"State it with `columns` or `replace` in raw/{ledger.document_id.partition('/')[0]}/catalog.toml"
            ledger.flag("warning", "unread_column", column.table, f"cannot tell the unit of {about}. {advice}.")
            columns[index] = replace(column, attribute=None)
        elif _meaning(column, ledger.vocabulary) is None:
            advice = "Add its word to raw/vocabulary.toml, or give the table's `columns` in catalog.toml"
            ledger.flag("warning", "unread_column", column.table, f"{about} was not understood. {advice}.")
        ledger.explain(column.table, column.index, _meaning(columns[index], ledger.vocabulary))
    read = any(column.attribute for column in columns) and write_parts(columns, ledger)
    for table in {column.table.table_id: column.table for column in columns}.values():
        if read:
            ledger.account(table, KIND, "read", joined(*(c.repair for c in columns if c.table is table)))
        else:
            ledger.account(table, KIND, "unread", "none of its columns of figures was understood")


def _meaning(column: Column, vocabulary: Vocabulary) -> str | None:
    if column.attribute:
        return column.attribute + (f", printed in {column.unit}" if column.unit else "")
    wanted = label_of(column.heading, vocabulary).role in MAIN or "mounting_hole" in column.heading.terms
    if column.kind in ("number", "holes") or (column.kind == "text" and wanted):
        return column.passed_over and f"passed over: {column.passed_over}"
    return "designation" if column.kind == "designation" else f"passed over: {column.kind}"
