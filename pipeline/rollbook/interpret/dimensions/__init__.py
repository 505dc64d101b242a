"""Dimension tables: sizes, ratings, masses and holes of parts."""

from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.dimensions.body import folds
from rollbook.interpret.dimensions.body.blocks import with_blocks_stacked
from rollbook.interpret.dimensions.body.conversions import with_one_system
from rollbook.interpret.dimensions.body.merged import with_sizes_filled, with_variants_filled
from rollbook.interpret.dimensions.body.naming import with_designations
from rollbook.interpret.dimensions.body.slips import with_slips_doubted
from rollbook.interpret.dimensions.body.spills import with_cells_parted
from rollbook.interpret.dimensions.body.strays import with_strays_joined
from rollbook.interpret.dimensions.columns import Column, columns_of, designations_by_row
from rollbook.interpret.dimensions.drilling import with_rings
from rollbook.interpret.dimensions.labels import BOLT_CIRCLE, INNER_DIAMETERS, MAIN, RATINGS, SIZES, label_of
from rollbook.interpret.dimensions.notes import with_notes_applied
from rollbook.interpret.dimensions.reading import Reading, Subjects, envelopes_of, read_header
from rollbook.interpret.dimensions.values import write_parts
from rollbook.interpret.notation.designations import parse_designations, series_patterns
from rollbook.interpret.tables.alignment import with_rows_realigned
from rollbook.interpret.tables.rows import without_bands
from rollbook.interpret.tables.table import Table, joined, mostly
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.physics import OTHER_KINDS

KIND = "dimensions"
_LONGEST_TITLE = 80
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
    if len(roles & set(INNER_DIAMETERS)) > 1:
        return True
    return "holes" in kinds or bool(roles & set(RATINGS)) or ("designation" in kinds and bool(roles & set(MAIN)))


def read_dimension_tables(tables: Sequence[Table], ledger: Ledger) -> None:
    """All of a document's at once, since a part may be spread over several."""
    sheets: dict[int, list[Column]] = {}
    halves: dict[int, list[Column]] = {}
    for index, table in enumerate(tables):
        mended = _mended(table, ledger.vocabulary)
        columns = with_designations(columns_of(mended, ledger.vocabulary), ledger.vocabulary)
        (halves if folds.lacks_designations(columns) else sheets)[index] = columns
    for index, half in halves.items():
        near = folds.partners(index, halves)
        for partner in (n for n in near if n in sheets and folds.completes(sheets[n], half, ledger.vocabulary)):
            whole = folds.join(sheets[partner], half)
            if whole and _belongs(reading := _read(whole, ledger), start := len(sheets[partner])):
                exchanged = folds.exchanged_rows(_inside(reading, start), reading.envelopes)
                sheets[partner] = [*whole[:start], *folds.with_rows_doubted(whole[start:], exchanged)]
                break
        else:
            _account_for_half(half, ledger)
    # Sizes first: a table with only ratings or holes is tested against them.
    for columns in sorted(sheets.values(), key=lambda sheet: "outside_diameter_mm" not in _roles(sheet, ledger)):
        _write(_read(columns, ledger), ledger)


def _mended(table: Table, vocabulary: Vocabulary) -> Table:
    """With one row for each row of parts, and each figure in a cell of its own."""
    if any(heading.role for heading in table.headings):
        return _under_series_title(table)
    table = with_one_system(with_blocks_stacked(_under_series_title(table)))
    table = without_bands(with_strays_joined(with_cells_parted(table), vocabulary), vocabulary)
    return with_rows_realigned(table)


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
    sized = with_sizes_filled(reading.columns, designations)
    whole = with_slips_doubted(sized, designations, envelopes_of(sized, known))
    return replace(reading, columns=with_notes_applied(whole, ledger.vocabulary))


def _belongs(reading: Reading, start: int) -> bool:
    """Whether the diameters in the joined half lie within the bearings of the named one."""
    bores = [c for c in reading.columns if c.attribute == "bore_mm" or c.passed_over == "repeats bore_mm"]
    indexed = zip(bores[0].values, bores[-1].values, strict=True) if bores and bores[0].unit == bores[-1].unit else ()
    if not mostly([one == other for one, other in indexed if one and other] or [True]):
        return False
    places = [column.position(reading.envelopes) for column in _inside(reading, start)]
    return all(place is None or 0 <= place <= 1 for place in places)


def _inside(reading: Reading, start: int) -> list[Column]:
    """The joined half's diameters that lie between bore and outside diameter."""
    wanted = (BOLT_CIRCLE, "shaft_abutment_mm", "housing_abutment_mm")
    return [column for column in reading.columns[start:] if column.attribute in wanted]


def _account_for_half(half: Sequence[Column], ledger: Ledger) -> None:
    table, roles = half[0].table, _roles(half, ledger)
    unnamed = not any(column.kind == "text" or "designation" in column.heading.terms for column in half)
    if not unnamed or not {"bore_mm", "outside_diameter_mm"} <= roles:
        reason = "it has no designations that can be read, and its rows pair up with no table near it"
        ledger.account(table, KIND, "unread", reason)
    elif roles & set(RATINGS) and "example" not in table.caption.terms:
        ledger.account(table, KIND, "unread", "it rates sizes that have no designations, and so make no parts")
    else:
        ledger.account(table, KIND, "ignored", "it lists sizes without designations, which make no parts")


def _rejection(reading: Reading, ledger: Ledger) -> str | None:
    """A person has vouched for a typed table. One that may be another kind of bearing's is left for the scope."""
    table = reading.columns[0].table
    is_typed = (table.page or 0) < 0
    is_like_others = ledger.products.get(table.table_id) != "crossed_roller" and any(
        low < (column.typical(law, reading.envelopes) or 0) < high
        for law, (low, high, _) in OTHER_KINDS.items()
        for column in reading.columns
        if law.attributes == (column.attribute,)
    )
    return None if is_typed or is_like_others else reading.rejection


def _write(reading: Reading, ledger: Ledger) -> None:
    tables = {column.table.table_id: column.table for column in reading.columns}.values()
    if why := _rejection(reading, ledger):
        for table in tables:
            ledger.account(table, KIND, "unread", f"its figures do not bear out its header: {why}")
        return
    columns = with_rings(reading.columns, reading.envelopes)
    unscaled = [c for c in columns if c.attribute and c.dimension in ("force", "mass") and not c.unit]
    unknown = [c for c in columns if _meaning(c, ledger.vocabulary) is None]
    unfilled = [c for c in columns if c.kind == "empty" and _is_missed(c, columns, ledger.vocabulary)]
    profile = f"raw/{ledger.document_id.partition('/')[0]}/catalog.toml"
    _report(unscaled, f"cannot tell the unit of {{}}. State it with `columns` or `replace` in {profile}.", ledger)
    advice = f"Add the words to raw/vocabulary.toml, or give the table's `columns` in {profile}."
    _report(unknown, f"what stands in {{}} was not understood. {advice}", ledger)
    _report(unfilled, "no figure stands in {}, so the parts go without.", ledger)
    if not (unknown or unfilled) and not any(c.attribute in RATINGS[::2] for c in columns):
        named = [c for c in columns if c.kind == "number" and {"dynamic", "rating"} <= c.table.headings[c.index].terms]
        lost = [c for c in named if (c.attribute or "").startswith("dimension")]
        _report(lost, f"{{}} is headed as a dynamic rating, but was not read as one. {advice}", ledger)
    columns = [replace(c, attribute=None) if any(c is other for other in unscaled) else c for c in columns]
    for column in columns:
        ledger.explain(column.table, column.index, _meaning(column, ledger.vocabulary))
    read = any(column.attribute for column in columns) and write_parts(columns, ledger)
    for table in tables:
        if read:
            ledger.account(table, KIND, "read", joined(*(c.repair for c in columns if c.table is table)))
        else:
            ledger.account(table, KIND, "unread", "none of its columns of figures was understood")


def _report(columns: Sequence[Column], message: str, ledger: Ledger) -> None:
    """One finding for each table, with its columns in place of `{}`."""
    for table in {column.table.table_id: column.table for column in columns}.values():
        about = ", ".join(f'column {c.index + 1} ("{c.heading.text}")' for c in columns if c.table is table)
        ledger.flag("warning", "unread_column", table, message.replace("{}", about, 1))


def _is_missed(column: Column, columns: Sequence[Column], vocabulary: Vocabulary) -> bool:
    """Whether a column without figures is headed as something that no other gives. Dashes excuse a minor one."""
    role = label_of(column.heading, vocabulary).role
    overhangs = column is columns[-1] and bool(column.heading.symbols)
    wanted = role in (*SIZES, "c_kn", "c0_kn", "mass_kg") or ((role in MAIN or overhangs) and not any(column.slots))
    return wanted and column.heading.own and all(other.attribute != role for other in columns)


def _meaning(column: Column, vocabulary: Vocabulary) -> str | None:
    if column.attribute:
        return column.attribute + (f", printed in {column.unit}" if column.unit else "")
    wanted = label_of(column.heading, vocabulary).role in MAIN or "mounting_hole" in column.heading.terms
    if column.kind in ("number", "holes") or (column.kind == "text" and wanted):
        return column.passed_over and f"passed over: {column.passed_over}"
    return "designation" if column.kind == "designation" else f"passed over: {column.kind}"
