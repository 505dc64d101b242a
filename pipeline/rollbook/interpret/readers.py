"""Give each table to the reader of its kind."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.account.remainder import account_for_remainder, is_only_lettering
from rollbook.interpret.accuracy import read_accuracy
from rollbook.interpret.accuracy.general import cover_series
from rollbook.interpret.dimensions import is_dimension_table, read_dimension_tables
from rollbook.interpret.dimensions.continued import under_header_before
from rollbook.interpret.dimensions.references import read_references
from rollbook.interpret.dimensions.traits import printed_parts
from rollbook.interpret.dimensions.transposed import upright
from rollbook.interpret.directives import entries_for, with_directives
from rollbook.interpret.editions.errata import is_errata, read_errata
from rollbook.interpret.editions.makers import by_maker
from rollbook.interpret.guidance.bolts import read_bolts
from rollbook.interpret.guidance.factors import read_factors
from rollbook.interpret.guidance.fits import read_fits
from rollbook.interpret.guidance.options import read_options
from rollbook.interpret.guidance.speeds import read_speed_sentences, read_speed_table
from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.scope.names import names_another
from rollbook.interpret.tables.table import Table
from rollbook.model.content import Line

_READERS: tuple[Callable[[Table, Ledger], bool], ...] = (
    read_errata,
    read_options,
    read_speed_table,
    read_fits,
    read_bolts,
    read_factors,
    read_accuracy,
    read_references,
)
"""Each says whether the table is of its kind, and reads it if so."""


@dataclass(frozen=True)
class PartsRead:
    """A document whose dimension tables have been read. They come first, for the other tables name their series."""

    tables: list[Table]
    """All of them, under the headers that they are read by."""
    waiting: list[Table]
    ledgers: list[Ledger]
    """One for each maker, that of the folder first."""
    only_errata: bool

    @property
    def parts(self) -> dict[str, Designation]:
        return {part_id: name for ledger in self.ledgers for part_id, name in ledger.parts.items()}


def read_parts(printed: Sequence[Table], ledger: Ledger) -> PartsRead:
    vocabulary = ledger.vocabulary
    tables, waiting, errata = [], [], False
    dimensions: dict[str, list[Table]] = defaultdict(list)
    headed: Table | None = None
    for table in printed:
        table = (under_header_before(table, headed, vocabulary) if headed else None) or table
        headed = None if table.body_start else headed
        if unwanted := next((entry for entry in entries_for(table, ledger) if entry.ignore), None):
            ledger.account(table, "unwanted", "ignored", f"catalog.toml: {unwanted.reason}")
        elif is_errata(table, vocabulary):
            waiting.append(table)
            errata = True
        elif (table := with_directives(table, ledger)).lost:
            ledger.account(table, "unknown", "unread", table.lost)
        elif not is_dimension_table(table := upright(table, vocabulary) or table, vocabulary):
            waiting.append(table)
        elif is_only_lettering(table, vocabulary):
            account_for_remainder(table, ledger)
        else:
            headed = headed or table
            for maker, rows in by_maker(table, ledger.maker, vocabulary).items():
                dimensions[maker].append(rows)
        tables.append(table)
    ledgers = [ledger, *(ledger.for_maker(maker) for maker in dimensions if maker != ledger.maker)]
    for own in ledgers:
        read_dimension_tables(dimensions.get(own.maker, []), own)
    return PartsRead(tables, waiting, ledgers, errata and not dimensions)


def read_rest(read: PartsRead, lines: Sequence[Line]) -> None:
    """The other tables and the running text."""
    ledger = read.ledgers[0]
    for table in read.waiting:
        if not any(reader(table, ledger) for reader in _READERS):
            account_for_remainder(table, ledger)
    cover_series(read.waiting, ledger)
    read_speed_sentences([line for line in lines if not names_another(line.text, ledger.vocabulary)], ledger)
    worded = (table for table in read.waiting if not table.rows)
    legends = [" ".join(cell.text for cell in row) for table in worded for row in table.printed_rows()]
    for own in read.ledgers:
        ledger.records += printed_parts([*(line.text for line in lines), *legends], own)
