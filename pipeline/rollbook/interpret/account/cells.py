"""Which cells of each table were left unread, by what its reader wrote down."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import any_number
from rollbook.interpret.tables.table import Table, mostly
from rollbook.model.content import Cell, Line
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation, SourceTable

ROW_FIGURES = 3
"""So many figures side by side are a row of data, wherever they stand."""
_SHOWN = 60
"""Of the characters of a row, in a message."""


def cells_left(tables: Sequence[Table], ledger: Ledger) -> Iterator[tuple[Cell, bool]]:
    """Each cell, and whether it is unread. Flags the rows of data that their reader neither took nor reported."""
    statuses: dict[str, str] = {}
    observed: dict[str | None, set[tuple[int | None, int | None]]] = defaultdict(set)
    reported: set[str | None] = set()
    for record in ledger.records:
        if isinstance(record, Observation):
            observed[record.table_id].add((record.row_index, record.column_index))
        elif isinstance(record, SourceTable) and statuses.get(record.table_id) != "read":
            statuses[record.table_id] = record.status
        elif isinstance(record, Finding) and record.severity != "info" and record.check_name != "unread_column":
            reported.add(record.table_id)
    meanings: dict[str, dict[int, str | None]] = defaultdict(dict)
    for note in ledger.columns:
        meanings[note.table_id][note.column] = note.meaning
    for table in tables:
        if (status := statuses[table.table_id]) != "read":
            yield from ((cell, status == "unread") for cell in table.cells)
            continue
        unread = set(_unread(table, observed[table.table_id], meanings[table.table_id])) - ledger.key_cells
        if table.table_id not in reported:
            _flag_rows(table, unread, ledger, by_name="designation" in meanings[table.table_id].values())
            _flag_figures_among_names(table, meanings[table.table_id], ledger)
        yield from ((cell, cell in unread) for cell in table.cells)


def _unread(
    table: Table, observed: set[tuple[int | None, int | None]], meanings: dict[int, str | None]
) -> Iterator[Cell]:
    """A cell that gave no value is read only as the name, band or condition of a row that gave one."""
    valued, rows = {column for _, column in observed}, {row for row, _ in observed}
    for row in table.rows:
        cells = [slot.cell for slot in row if slot]
        if not observed or any((cell.row, cell.column) in observed for cell in cells):
            rows.update(cell.row for cell in cells if cell.column not in valued)
    for cell in table.cells:
        meaning = meanings.get(cell.column, None if meanings else "")
        is_key = meaning is not None and cell.column not in valued and cell.row in rows
        is_passed_over = meaning is not None and meaning.startswith("passed over")
        if not ((cell.row, cell.column) in observed or cell.row < table.body_start or is_key or is_passed_over):
            yield cell


def _flag_rows(table: Table, unread: set[Cell], ledger: Ledger, *, by_name: bool) -> None:
    """In a table of parts, a row without a designation is its reader's to report: it may repeat one in inches."""
    for row in table.printed_rows():
        is_data = unread.issuperset(row) and sum(any_number(cell.text) is not None for cell in row) >= ROW_FIGURES
        if is_data and (not by_name or any(parse_designations(cell.text) for cell in row)):
            flag_row(" | ".join(cell.text for cell in row), table, row[0], ledger)


def _flag_figures_among_names(table: Table, meanings: dict[int, str | None], ledger: Ledger) -> None:
    """A figure in a column of designations has strayed from its own, where a dash or a blank may hide the loss."""
    for column in (n for n, meaning in meanings.items() if meaning == "designation" and n < len(table.headings)):
        cells = [slot.cell for slot in table.column(column) if slot]
        if not mostly(any_number(cell.text) is not None for cell in cells):
            for cell in (c for c in cells if any_number(c.text) is not None and c not in ledger.key_cells):
                message = f'"{cell.text}" stands among the designations, and was not read. It may have left its column.'
                ledger.flag("warning", "value_left_out", table, message, at=cell)


def flag_row(text: str, table: Table | None, at: Cell | Line, ledger: Ledger) -> None:
    shown = text if len(text) <= _SHOWN else f"{text[:_SHOWN]}…"
    advice = "If it holds data, type its table in with `rollbook transcribe`"
    ledger.flag("warning", "unread_row", table, f'"{shown}" looks like a row, but was not read. {advice}.', at=at)
