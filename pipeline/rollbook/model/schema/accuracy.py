"""The tables of tolerances, runout and clearance."""

from dataclasses import dataclass
from typing import Annotated

from rollbook.model.schema.declare import References
from rollbook.model.schema.terms import (
    Basis,
    Grade,
    Lower,
    Maker,
    OnlyForGrade,
    Over,
    PartId,
    Quality,
    Quantity,
    Rule,
    TableId,
    Upper,
    UpTo,
)

LimitQuality = Annotated[Quality, "suspect: a warning about it is undecided. disputed: a conflict is open."]
LimitSource = Annotated[str | None, "The cell that printed this limit.", References("observations")]


@dataclass(frozen=True, slots=True, kw_only=True)
class Tolerance:
    """The reconciled accuracy and clearance tables: one row for each series, quantity, grade and size."""

    tolerance_id: Annotated[str, "Maker, series, quantity, grade and size, in words."]
    maker: Maker
    series: Annotated[str | None, "NULL where the catalog does not say which series the table covers."]
    quantity: Annotated[Quantity, "What is limited."]
    grade: Grade
    only_for_grade: OnlyForGrade
    basis: Annotated[Basis, "The size by which the row is looked up."]
    over_mm: Over
    up_to_mm: UpTo
    size_mm: Annotated[float | None, "The one size for which it holds, where the table has no bands."]
    designation: Annotated[str | None, "The part for which it holds, with its variants, where the table goes by part."]
    lower_um: Lower
    upper_um: Upper
    lower_observation_id: LimitSource
    upper_observation_id: LimitSource
    table_id: TableId
    rule: Annotated[Rule, "Why this printing was chosen."]
    quality: LimitQuality


@dataclass(frozen=True, slots=True, kw_only=True)
class PartTolerance:
    """The tolerances of each part, for the grades and clearance classes in which its series is offered."""

    part_tolerance_id: Annotated[str, "Part, quantity and grade, in words."]
    part_id: PartId
    quantity: Annotated[Quantity, "What is limited."]
    grade: Grade
    only_for_grade: OnlyForGrade
    lower_um: Lower
    upper_um: Upper
    tolerance_id: Annotated[str | None, "The row looked up. NULL for a footnote's figure.", References("tolerances")]
    footnote: Annotated[str | None, "The footnote rule of catalog.toml that led to it."]
    quality: LimitQuality
