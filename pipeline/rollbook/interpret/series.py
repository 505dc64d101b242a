"""Which series and clearance classes a heading names, and which of them a table holds for."""

import re
from collections.abc import Iterable

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.directives import entries_for
from rollbook.interpret.notation.codes import grades_in
from rollbook.interpret.notation.designations import series_of, series_patterns
from rollbook.interpret.tables.table import Heading, Table
from rollbook.interpret.vocabulary import Phrase
from rollbook.model.schema.staging import PrintedPreload

_CLASS = re.compile(r"[A-Z]{1,3}\d?")
_INTRODUCTION = 4
"""Lines above a table. Further up, a sentence that names a series may be about something else."""


def classes_in(phrases: Iterable[Phrase], ledger: Ledger) -> tuple[str, ...]:
    """Clearance classes have no fixed form: any short code that is no unit, grade or series."""
    series = known_series(ledger)
    return tuple(
        dict.fromkeys(
            token
            for phrase in phrases
            for token in phrase.tokens
            if _CLASS.fullmatch(token) and len(token) > 1 and token not in series
            if not ledger.vocabulary.is_unit(token)
            and not grades_in([ledger.vocabulary.phrase(token)], ledger.vocabulary)
        )
    )


def known_series(ledger: Ledger) -> set[str]:
    listed = {series_of(pattern) for entry in ledger.profile.series for pattern in entry.match}
    return listed | ledger.series


def series_in(phrase: Phrase, ledger: Ledger) -> tuple[str, ...]:
    """The series of this document that a text names; and others where the word `series` goes with them."""
    patterns = [series_of(pattern) for pattern in series_patterns(phrase.text)]
    known = known_series(ledger)
    if "series" in phrase.terms and not known & set(patterns):
        plain = [p for p in patterns if p in phrase.tokens and not ledger.vocabulary.phrase(p).symbols]
        return tuple(p for p in plain if p != ledger.maker and not ledger.vocabulary.is_unit(p))
    return tuple(dict.fromkeys(pattern for pattern in patterns if pattern in known))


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
