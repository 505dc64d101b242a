"""Closed sets of words, and columns that several tables share."""

from typing import Annotated, Literal

from rollbook.model.schema.declare import References

Quality = Literal["ok", "suspect", "disputed"]
Severity = Literal["error", "warning", "info"]
Rule = Literal[
    "sole", "agreed", "decision", "impossible", "corroborated", "newer_edition", "complete", "safer", "supplement"
]
Ring = Literal["inner", "outer"]
Guidance = Literal["cage", "separator", "full_complement"]
Sealing = Literal["open", "sealed"]
SplitRing = Literal["inner", "outer", "none"]
Lubricant = Literal["grease", "oil"]
Clearance = Literal["positive", "preload", "any"]
HoleKind = Literal["tapped", "plain", "counterbored"]
Option = Literal["grade", "clearance", "seal", "grease_fill", "oil_hole"]
Basis = Literal["bore", "outside_diameter", "pitch_diameter", "designation", "all"]
Quantity = Literal[
    "bore",
    "outside_diameter",
    "inner_width",
    "outer_width",
    "inner_radial_runout",
    "inner_axial_runout",
    "outer_radial_runout",
    "outer_axial_runout",
    "radial_clearance",
    "axial_clearance",
]

MISPRINTED = " as misprinted"
"""Follows the part_id in the subject of a figure that an errata sheet gives as the wrong one."""

Maker = Annotated[str, "The maker: the name of its folder under raw/, or in a distributor's list, in capitals."]
PartId = Annotated[str, "The part.", References("parts")]
DocumentId = Annotated[str, "The document.", References("documents")]
TableId = Annotated[str, "The table that printed it.", References("source_tables")]
ObservationId = Annotated[str, "The cell that printed it.", References("observations")]
Page = Annotated[
    int | None, "The page of a PDF or the sheet of a workbook, from 1. An archive counts them through its files."
]
LineNumber = Annotated[
    int | None, "The line of a text file, the row of a sheet, or the paragraph or table row of a Word file, from 1."
]
Over = Annotated[float | None, "The band holds for sizes above this. NULL: from the smallest."]
UpTo = Annotated[float | None, "The band holds for sizes up to and including this. NULL: to the largest."]
Lower = Annotated[float | None, "Lower limit. NULL for a runout."]
Upper = Annotated[float | None, "Upper limit."]
Grade = Annotated[str, "Accuracy grade (P0 for class 0; any for all), or clearance class (normal if it has no code)."]
OnlyForGrade = Annotated[str | None, "Set on a clearance that holds for one accuracy grade alone."]
