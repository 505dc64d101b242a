"""Judge the readings that are proposed for a header that has lost its columns."""

from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.account.ledger import joined
from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.dimensions.labels import INNER_DIAMETERS
from rollbook.interpret.dimensions.reading import Reading, Subjects, read_header, try_reading
from rollbook.interpret.vocabulary import Vocabulary

_TWO_WAYS = "the header is broken up, and the figures allow another column for it"


def read_proposed(columns: Sequence[Column], subjects: Subjects, vocabulary: Vocabulary) -> Reading:
    """The likeliest reading to which the figures object least, with a doubt where another that does as well differs.

    A header that has kept its columns has one reading, and is read as ever.
    """
    if not any(column.heading.role for column in columns):
        return read_header(columns, subjects, vocabulary)
    chosen = list(columns)
    # The halves of a folded table each bring their own proposals.
    for table_id in dict.fromkeys(column.table.table_id for column in columns if column.heading.rivals):
        chosen = _judged(chosen, table_id, subjects, vocabulary)
    reading = try_reading(chosen, subjects, vocabulary)
    doubted = [
        replace(column, doubt=joined(column.doubt, columns[index].heading.doubt, reading.objections.get(index)))
        for index, column in enumerate(reading.columns)
    ]
    return replace(reading, columns=doubted)


def _judged(columns: list[Column], table_id: str, subjects: Subjects, vocabulary: Vocabulary) -> list[Column]:
    own = {n for n, column in enumerate(columns) if column.table.table_id == table_id and column.heading.rivals}
    proposals = [columns] + [
        [replace(c, heading=c.heading.rivals[rank]) if n in own else c for n, c in enumerate(columns)]
        for rank in range(min(len(columns[n].heading.rivals) for n in own))
    ]
    objections = [len(try_reading(proposal, subjects, vocabulary).objections) for proposal in proposals]
    best, *others = (p for p, count in zip(proposals, objections, strict=True) if count == min(objections))
    return [column if all(_agrees(column, other) for other in others) else _unsure(column) for column in best]


def _agrees(column: Column, proposal: Sequence[Column]) -> bool:
    """Whether the proposal gives the column's role to the same figures."""
    role = column.heading.role
    texts = [slot and slot.text for slot in column.slots]
    return not role or any(
        other.heading.role == role and [slot and slot.text for slot in other.slots] == texts for other in proposal
    )


def _unsure(column: Column) -> Column:
    """A part is better off without a shoulder diameter than under suspicion for it."""
    if column.heading.role in INNER_DIAMETERS:
        return replace(column, heading=replace(column.heading, role=None, phrases=()))
    slots = tuple(slot and replace(slot, doubt=joined(slot.doubt, _TWO_WAYS)) for slot in column.slots)
    return replace(column, slots=slots)
