"""Apply the [[table]] entries of catalog.toml."""

import re
from dataclasses import replace

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.designations import parse_designations, series_patterns
from rollbook.interpret.tables.table import Heading, Table, joined
from rollbook.model.schema.staging import ProfileUse
from rollbook.project.profile import TableEntry
from rollbook.read.markup import clean

_REPAIR = "header read by catalog.toml"


def entries_for(table: Table, ledger: Ledger, quantities: frozenset[str] = frozenset()) -> list[TableEntry]:
    """The entries whose conditions the table meets. Those with `when_quantity` need the quantities of a column."""
    found = []
    for position, entry in enumerate(ledger.profile.table):
        if _meets(table, entry) and (not entry.when_quantity or quantities & set(entry.when_quantity)):
            found.append(entry)
            ledger.records.append(ProfileUse(document_id=ledger.document_id, entry=position))
    return found


def with_directives(table: Table, ledger: Ledger) -> Table:
    """The table under the header that catalog.toml gives it."""
    for entry in entries_for(table, ledger):
        headings = table.headings
        used = [index for index in range(len(headings)) if any(table.column(index))]
        if entry.columns and len(entry.columns) != len(used):
            message = f"catalog.toml gives {len(entry.columns)} columns for this table, which has {len(used)}"
            ledger.flag("warning", "profile_misfit", table, f"{message}. The entry was not applied; mend it.")
        elif entry.columns:
            given = dict(zip(used, entry.columns, strict=True))
            headings = tuple(
                Heading((ledger.vocabulary.phrase(clean(given[n])),), own=True) if n in given else Heading()
                for n in range(len(headings))
            )
        for printed, meant in entry.replace.items():
            word = re.compile(rf"(?<![A-Za-z0-9]){re.escape(printed)}(?![A-Za-z0-9])")
            headings = tuple(
                replace(h, phrases=tuple(ledger.vocabulary.phrase(meant.join(word.split(p.text))) for p in h.phrases))
                for h in headings
            )
        if headings != table.headings:
            repair = joined(table.repair, f"{_REPAIR}: {entry.reason.rstrip('.')}")
            table = replace(table, headings=headings, repair=repair)
    return table


def is_directed(table: Table) -> bool:
    """Whether catalog.toml has changed its headings."""
    return _REPAIR in (table.repair or "")


def _meets(table: Table, entry: TableEntry) -> bool:
    caption = _packed(table.caption.text)
    if entry.when_caption and not any(_packed(text) in caption for text in entry.when_caption):
        return False
    header = "|".join(_packed(cell.text) for cell in table.cells if cell.row < table.body_start)
    if not all(_packed(text) in header for text in entry.when_header):
        return False
    if not entry.when_series:
        return True
    listed = {names[0].series for cell in table.cells for names in parse_designations(cell.text)}
    return bool(set(entry.when_series) & (listed | set(series_patterns(table.caption.text))))


def _packed(text: str) -> str:
    """Converters differ in their spaces and markup."""
    return "".join(clean(text).split())
