"""Which parts a table of guidance holds for."""

import re

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.codes import classes_in, known_series, series_in
from rollbook.interpret.tables.directives import entries_for
from rollbook.interpret.tables.table import Heading, Table
from rollbook.model.schema.staging import PrintedPreload

_INTRODUCTION = 4
"""Lines above a table. Further up, a sentence that names a series may be about something else."""


def series_covered(table: Table, subject: str, ledger: Ledger) -> str | None:
    """Parted by spaces: those of the caption, else of catalog.toml, else of the nearest line above on the subject.

    `subject` is a term of the vocabulary, such as `fit`. A note belongs to the table before.
    """
    told = next((entry.series for entry in entries_for(table, ledger) if entry.series), ())
    lines = (line for line in table.context[:_INTRODUCTION] if subject in line.terms and "note" not in line.terms)
    # A line that refers to numbered tables may share out several series among them.
    introductions = (line for line in lines if not ("table" in line.terms and re.search(r"\d", line.text)))
    known = known_series(ledger)
    introduced = ([name for name in series_in(line, ledger) if name in known] for line in introductions)
    return " ".join(series_in(table.caption, ledger) or told or next(filter(None, introduced), ())) or None


def clearance_covered(table: Table, ledger: Ledger) -> str | None:
    return next((entry.clearance for entry in entries_for(table, ledger) if entry.clearance), None)


def preloads_by_torque(heading: Heading, part_id: str, ledger: Ledger) -> list[PrintedPreload]:
    """The clearance classes that stand above a column of starting torques."""
    return [
        PrintedPreload(document_id=ledger.document_id, part_id=part_id, clearance=clearance)
        for clearance in classes_in(heading.phrases, ledger)
    ]
