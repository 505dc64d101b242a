"""What became of the cells of each table, by what its reader wrote down."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import any_number
from rollbook.interpret.tables.table import Table, mostly
from rollbook.model.content import Cell, Line
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation, SourceTable

ROW_FIGURES = 3
"""A designation with so many figures beside it is a row of data, wherever it stands."""


class Fate(NamedTuple):
    outcome: Literal["read", "set_aside", "unread"]
    reason: str | None = None
    """Why it was set aside."""


READ, UNREAD = Fate("read"), Fate("unread")
_HEADER = Fate("set_aside", "header")


def fates_of_cells(tables: Sequence[Table], ledger: Ledger) -> Iterator[tuple[Cell, Fate]]:
    """Flags the rows of data that their table's reader neither took nor reported."""
    accounts: dict[str, SourceTable] = {}
    observed: dict[str | None, list[Observation]] = defaultdict(list)
    reported: set[str | None] = set()
    for record in ledger.records:
        if isinstance(record, Observation):
            observed[record.table_id].append(record)
        elif isinstance(record, SourceTable) and (record.status == "read" or record.table_id not in accounts):
            accounts[record.table_id] = record
        elif isinstance(record, Finding) and record.severity != "info" and record.check_name != "unread_column":
            reported.add(record.table_id)
    meanings: dict[str, dict[int, str | None]] = defaultdict(dict)
    for note in ledger.columns:
        meanings[note.table_id][note.column] = note.meaning
    for table in tables:
        account = accounts[table.table_id]
        if account.status != "read":
            fate = UNREAD if account.status == "unread" else Fate("set_aside", account.kind)
            if account.kind in ("lettering", "legend") and {"rating", "dimensions"} <= _terms_of(table, ledger):
                _flag_names(table, ledger)
            yield from ((cell, fate) for cell in table.cells)
            continue
        places = {(record.row_index, record.column_index) for record in observed[table.table_id]}
        within = _within(table, places, meanings[table.table_id])
        fates = [(cell, READ if fate == UNREAD and cell in ledger.key_cells else fate) for cell, fate in within]
        if table.table_id not in reported:
            rows = {cell.row for cell, fate in fates if fate != UNREAD}
            _flag_rows(table, rows, ledger, by_name="designation" in meanings[table.table_id].values())
            if account.kind == "dimensions":
                _flag_names(table, ledger)
                _flag_figures_among_names(table, meanings[table.table_id], ledger)
        yield from fates


def _terms_of(table: Table, ledger: Ledger) -> frozenset[str]:
    return table.terms.union(*(ledger.vocabulary.phrase(cell.text).terms for cell in table.cells))


def _within(
    table: Table, observed: set[tuple[int | None, int | None]], meanings: dict[int, str | None]
) -> Iterator[tuple[Cell, Fate]]:
    """A cell that gave no value is read only as the name, band or condition of a row that gave one."""
    valued = {column for _, column in observed}
    # Repairs move cells to other rows and columns, so their slots say where they were read.
    place: dict[Cell, int] = {}
    in_use: set[Cell] = set()
    for row in table.rows:
        cells = [(column, slot.cell) for column, slot in enumerate(row) if slot]
        place |= {cell: column for column, cell in cells}
        if not observed or any((cell.row, cell.column) in observed for _, cell in cells):
            in_use.update(cell for _, cell in cells)
    first = min((row for row, _ in observed if row is not None), default=table.body_start)
    rows = {row for row, _ in observed}
    with_figures = {cell.row for cell in table.cells if cell.column in valued}
    for cell in table.cells:
        meaning = meanings.get(place.get(cell, cell.column), None if meanings else "")
        if (cell.row, cell.column) in observed:
            yield cell, READ
        elif cell.row < min(first, table.body_start):
            yield cell, _HEADER
        elif meaning and meaning.startswith("passed over: "):
            yield cell, Fate("set_aside", meaning.removeprefix("passed over: "))
        elif meaning is not None and cell.column not in valued and (cell in in_use or cell.row in rows):
            yield cell, READ
        elif meaning == "designation" and cell.row not in with_figures:
            # It may stand on a line of its own, over the figures that it shares.
            yield cell, READ
        else:
            yield cell, UNREAD


def _flag_rows(table: Table, read: set[int], ledger: Ledger, *, by_name: bool) -> None:
    """In a table of parts, a row without a designation is its reader's to report: it may repeat one in inches."""
    for row in table.printed_rows():
        if by_name and not any(parse_designations(cell.text) for cell in row):
            continue
        figures = [cell for cell in row if any_number(cell.text) is not None]
        if row[0].row >= table.body_start and row[0].row not in read and len(figures) >= ROW_FIGURES:
            flag_row(" | ".join(cell.text for cell in row), table, row[0], ledger)


def _flag_names(table: Table, ledger: Ledger) -> None:
    """A designation of a known series that gave no part: in another column, cut in two, or in or under a header."""
    for row in table.printed_rows():
        whole, left = " ".join(cell.text for cell in row), [cell for cell in row if cell not in ledger.key_cells]
        texts = [cell.text for cell in left if cell.row >= table.body_start]
        texts += [whole] if len(left) == len(row) < ROW_FIGURES else []
        names = [name for text in texts for forms in parse_designations(text) for name in forms[:1]]
        in_header = any(cell.row < table.body_start and is_lost_variant(cell.text, ledger) for cell in left)
        if in_header or any(n.series in ledger.series and ledger.part_id(n) not in ledger.parts for n in names):
            flag_row(whole, table, row[0], ledger)


def _flag_figures_among_names(table: Table, meanings: dict[int, str | None], ledger: Ledger) -> None:
    """A figure in a column of designations has strayed from its own, where a dash or a blank may hide the loss."""
    for column in (n for n, meaning in meanings.items() if meaning == "designation" and n < len(table.headings)):
        cells = [slot.cell for slot in table.column(column) if slot]
        if not mostly(any_number(cell.text) is not None for cell in cells):
            for cell in (c for c in cells if any_number(c.text) is not None and c not in ledger.key_cells):
                message = f'"{cell.text}" stands among the designations, and was not read. It may have left its column.'
                ledger.flag("warning", "value_left_out", table, message, at=cell)


def is_lost_variant(text: str, ledger: Ledger) -> bool:
    """Whether it is a designation alone, and no part, though its size is that of parts with a suffix.

    It must have a suffix that its series knows, or be of the last size, after which a table may have been cut.
    """
    found = parse_designations(text)
    if len(found) != 1 or ledger.part_id(name := found[0][0]) in ledger.parts:
        return False
    series = [part for part in ledger.parts.values() if part.series == name.series]
    is_variant = any(part.suffix and part.size == name.size for part in series)
    return is_variant and (series[-1].size == name.size or any(part.suffix == name.suffix for part in series))


def flag_row(text: str, table: Table | None, at: Cell | Line, ledger: Ledger) -> None:
    shown = text if len(text) <= 60 else f"{text[:60]}…"
    advice = "If it holds data, put it into its table in a copy of the file"
    ledger.flag("warning", "unread_row", table, f'"{shown}" looks like a row, but was not read. {advice}.', at=at)
