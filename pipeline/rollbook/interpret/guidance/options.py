"""Availability tables: a mark for each seal, clearance or grade in which a series is offered."""

import re

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.codes import grades_in
from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.tables.layout import with_body_from
from rollbook.interpret.tables.table import Heading, Table
from rollbook.model.schema.staging import PrintedOption
from rollbook.model.schema.terms import Option

KIND = "options"
_OFFERED = re.compile("[○◯〇●◎✓✔√]$")
_OPTIONS: tuple[Option, ...] = ("grease_fill", "oil_hole", "grade", "clearance", "seal")
_UNCODED = {"grade": "P0", "clearance": "normal"}


def read_options(printed: Table, ledger: Ledger) -> bool:
    """Return whether it is an availability table at all."""
    marked = [cell.row for cell in printed.cells if _OFFERED.match(cell.text)]
    named = re.compile(r"[A-Z]{2,8}\s*(?:(?:\.\.\.|…)[A-Z]*)?$")
    first = next((c for c in printed.cells if c.column == 0 and named.match(c.text)), None)
    if not marked or not first:
        return False
    table = with_body_from(printed, re.compile(f"{re.escape(first.text)}$"), ledger.vocabulary) or printed
    terms = table.terms.union(*(phrase.terms for phrase in (table.caption, *table.context[:1])))
    option = next((option for option in _OPTIONS if option in terms), None)
    if not option:
        ledger.account(table, KIND, "unread", "it marks what is offered, but not whether seals, clearances or grades")
        return True
    for column, heading in enumerate(table.headings):
        codes = _codes(heading, option, ledger) if column else ()
        ledger.explain(table, column, f"{option} {' '.join(codes)}" if column else "series")
        ledger.records += [
            PrintedOption(document_id=ledger.document_id, pattern=pattern, option=option, code=code)
            for row in table.rows
            if (name := row[0]) and (mark := row[column]) and _OFFERED.match(mark.text)
            for pattern in series_patterns(name.text)
            for code in codes
        ]
    ledger.account(table, KIND, "read")
    return True


def _codes(heading: Heading, option: Option, ledger: Ledger) -> tuple[str, ...]:
    if not heading.phrases:
        return ()
    leaf = heading.phrases[-1]
    if leaf.terms & {"no_code", "normal"} or (not leaf.tokens and "open" in leaf.terms):
        return (_UNCODED.get(option, "none"),)
    if option == "grade":
        return grades_in([leaf], ledger.vocabulary)
    return (leaf.text,) if option == "oil_hole" else leaf.tokens
