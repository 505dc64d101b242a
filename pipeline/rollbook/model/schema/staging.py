"""Tables that exist only in staging: what each document prints, before editions are compared."""

from dataclasses import dataclass
from typing import Annotated, Literal

from rollbook.model.schema.terms import (
    Basis,
    Clearance,
    DocumentId,
    Grade,
    Guidance,
    LineNumber,
    Lower,
    Lubricant,
    Maker,
    ObservationId,
    OnlyForGrade,
    Option,
    Over,
    Page,
    Quantity,
    Sealing,
    SplitRing,
    TableId,
    Upper,
    UpTo,
)

Outcome = Literal["read", "unread", "unwanted"]


@dataclass(frozen=True, slots=True, kw_only=True)
class PrintedPart:
    """Each designation that a document lists, with what its headers, captions and legends say of it."""

    document_id: DocumentId
    part_id: Annotated[str, "The part."]
    maker: Maker
    designation: Annotated[str, "As printed."]
    series: Annotated[str, "The letters before the size."]
    size: Annotated[str, "The digits of the size."]
    suffix: Annotated[str, "What follows the size, without spaces."]
    split_ring: Annotated[SplitRing | None, "Which ring is made in two halves."] = None
    roller_guidance: Annotated[Guidance | None, "What keeps the rollers apart."] = None
    sealing: Annotated[Sealing | None, "Set where the designation itself is open or sealed."] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class PrintedName:
    """Each designation in a document's crossed roller sections, whether or not its figures were read."""

    document_id: DocumentId
    part_id: Annotated[str, "The part that it names."]
    designation: Annotated[str, "As printed."]
    series: Annotated[str, "The letters before the size."]
    outcome: Annotated[Outcome, "unwanted: catalog.toml ignores its table."]
    reason: Annotated[str | None, "Why its table was not read, where that is known."]
    page: Page
    line: LineNumber
    range_start: Annotated[int | None, "The first page, or without pages line, of the stretch that holds its table."]
    range_end: Annotated[int | None, "The last."]


@dataclass(frozen=True, slots=True, kw_only=True)
class PrintedTolerance:
    """Each entry of an accuracy or clearance table, once for each series and grade that it covers."""

    printing_id: Annotated[str, "Derived from its meaning and its cells."]
    document_id: DocumentId
    tolerance_id: Annotated[str, "Its meaning: the same in every edition and language."]
    table_id: TableId
    maker: Maker
    series: Annotated[str | None, "The series."]
    quantity: Annotated[Quantity, "What is limited."]
    grade: Grade
    only_for_grade: OnlyForGrade
    basis: Annotated[Basis, "The size by which the row is looked up."]
    over_mm: Over
    up_to_mm: UpTo
    size_mm: Annotated[float | None, "The one size for which it holds."]
    designation: Annotated[str | None, "The part for which it holds."]
    lower_um: Lower
    upper_um: Upper
    lower_observation_id: Annotated[str | None, "The cell of the lower limit."]
    upper_observation_id: Annotated[str | None, "The cell of the upper limit."]
    doubt: Annotated[str | None, "Why the reading is unsure."] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class PrintedSpeed:
    """Each dmn figure that a document states, with the conditions under which it holds. NULL: under any."""

    observation_id: ObservationId
    document_id: DocumentId
    maker: Maker
    series: Annotated[str | None, "The series that it names, parted by spaces."]
    lubricant: Annotated[Lubricant, "The lubricant."]
    sealing: Annotated[Sealing | None, "Without or with seals."]
    roller_guidance: Annotated[str | None, "The kinds of roller guidance, parted by spaces."]
    clearance: Annotated[Clearance, "The clearance."]
    dmn: Annotated[float, "Mean diameter times speed."]


@dataclass(frozen=True, slots=True, kw_only=True)
class PrintedOption:
    """Each order code that an availability table marks as offered."""

    document_id: DocumentId
    pattern: Annotated[str, "The series, with `...` and a suffix where the table names one."]
    option: Annotated[Option, "What the code chooses."]
    code: Annotated[str, "The order code."]


@dataclass(frozen=True, slots=True, kw_only=True)
class PrintedPreload:
    """Each clearance class whose limit for a part is a starting torque. The torque is a value of the part."""

    document_id: DocumentId
    part_id: Annotated[str, "The part."]
    clearance: Annotated[str, "The clearance class."]


@dataclass(frozen=True, slots=True, kw_only=True)
class ProfileUse:
    """Each [[table]] entry of catalog.toml that found a table in a document."""

    document_id: DocumentId
    entry: Annotated[int, "Its position among the [[table]] entries, from 0."]
