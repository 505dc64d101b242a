"""Grids -> observations. Knows nothing about file formats or any one maker."""

from collections.abc import Callable
from dataclasses import dataclass

from rollbook.interpret.account.ledger import ColumnNote, Ledger
from rollbook.interpret.account.remainder import account_for_remainder
from rollbook.interpret.accuracy import read_accuracy
from rollbook.interpret.dimensions import is_dimension_table, read_dimension_tables
from rollbook.interpret.dimensions.transposed import upright
from rollbook.interpret.editions.dates import edition_date, language_of
from rollbook.interpret.guidance.bolts import read_bolts
from rollbook.interpret.guidance.factors import read_factors
from rollbook.interpret.guidance.fits import read_fits
from rollbook.interpret.guidance.options import read_options
from rollbook.interpret.guidance.speeds import read_speed_sentences, read_speed_table
from rollbook.interpret.notation.traits import printed_parts
from rollbook.interpret.tables.directives import entries_for, with_directives
from rollbook.interpret.tables.layout import tables_in
from rollbook.interpret.tables.table import Table
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Content, Line
from rollbook.model.schema.sources import Document
from rollbook.project.profile import Profile

_READERS: tuple[Callable[[Table, Ledger], bool], ...] = (
    read_options,
    read_speed_table,
    read_fits,
    read_bolts,
    read_factors,
    read_accuracy,
)
"""Each says whether the table is of its kind, and reads it if so."""


@dataclass(frozen=True)
class Interpretation:
    records: list[object]
    """Rows of the tables in `schema.STAGED`."""
    tables: list[Table]
    columns: list[ColumnNote]


def maker_of(document_id: str) -> str:
    """The folder under raw/ names the maker."""
    return document_id.partition("/")[0].upper()


def interpret(
    content: Content, document_id: str, sha256: str, profile: Profile, vocabulary: Vocabulary
) -> Interpretation:
    """`document_id` is the file's path under raw/."""
    ledger = Ledger(document_id, maker_of(document_id), profile, vocabulary)
    lines = [block for block in content.blocks if isinstance(block, Line)]
    tables = tables_in(content.blocks, document_id, vocabulary)
    dimensions: list[Table] = []
    others: list[Table] = []
    for index, printed in enumerate(tables):
        if unwanted := next((entry for entry in entries_for(printed, ledger) if entry.ignore), None):
            ledger.account(printed, "unwanted", "ignored", f"catalog.toml: {unwanted.reason}")
            continue
        table = with_directives(printed, ledger)
        tables[index] = table = upright(table, vocabulary) or table
        (dimensions if is_dimension_table(table, vocabulary) else others).append(table)
    # Parts first: the other tables name their series.
    read_dimension_tables(dimensions, ledger)
    for table in others:
        if not any(read(table, ledger) for read in _READERS):
            account_for_remainder(table, ledger)
    read_speed_sentences(lines, ledger)
    legends = [
        " ".join(cell.text for cell in row) for table in others if not table.rows for row in table.printed_rows()
    ]
    ledger.records += printed_parts([*(line.text for line in lines), *legends], ledger)
    for notice in content.notices:
        ledger.flag("warning", notice.check_name, None, notice.message, at=Line("", "", notice.line, notice.page))
    if not tables:
        ledger.flag("warning", "no_tables", None, "no table was found. docs/formats.md says what can be read.")
    headers = [cell.text for table in tables for cell in table.cells if cell.row < table.body_start]
    ledger.records.append(
        Document(
            document_id=document_id,
            maker=ledger.maker,
            language=language_of(headers or [line.text for line in lines[:200]], vocabulary),
            edition_date=edition_date(document_id, (line.text for line in lines), vocabulary),
            sha256=sha256,
            format=content.format,
        )
    )
    return Interpretation(list(dict.fromkeys(ledger.records)), tables, ledger.columns)
