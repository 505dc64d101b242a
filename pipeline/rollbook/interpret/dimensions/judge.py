"""Judge a reading that is proposed for rows whose header is in pieces, by the tests that a printed header meets."""

from collections.abc import Sequence
from dataclasses import dataclass

from rollbook.interpret.dimensions.columns import columns_of, designations_by_row
from rollbook.interpret.dimensions.reading import Subjects, try_reading
from rollbook.interpret.tables.table import Heading, Row, Table
from rollbook.interpret.vocabulary import Vocabulary


@dataclass(frozen=True)
class Verdict:
    roles: dict[int, str]
    """The main attribute of each column that has one."""
    objections: dict[int, str]
    """Why the figures of a column cannot be what it is read as, or leave that unsure."""
    sized_rows: int
    """How many rows have a bore below an outside diameter. Only those can object to anything."""
    holds: bool
    """Whether it gives sizes and a static rating, and nothing speaks against it."""


def judge(headings: Sequence[Heading], rows: Sequence[Row], vocabulary: Vocabulary) -> Verdict:
    """There is a heading for each column, and at least one row. The reading is taken as it is: no repair is tried."""
    table = Table("", (), 0, tuple(headings), tuple(rows), vocabulary.phrase(""), ())
    columns = columns_of(table, vocabulary)
    reading = try_reading(columns, Subjects(designations_by_row(columns), [{} for _ in rows]), vocabulary)
    doubts = {n: column.doubt for n, column in enumerate(reading.columns) if column.doubt}
    return Verdict(
        {reading.columns[n].index: role for n, role in reading.main.items()},
        {reading.columns[n].index: text for n, text in (doubts | reading.objections).items()},
        sum(size is not None for size in reading.envelopes),
        reading.holds,
    )
