"""The tables that say where every number came from."""

from dataclasses import dataclass
from typing import Annotated, Literal

from rollbook.model.schema.declare import References
from rollbook.model.schema.terms import DocumentId, LineNumber, Maker, Page, TableId

Product = Literal["crossed_roller", "other", "unknown"]
TYPED_IN = "typed in"
"""How the reason of a transcribed table begins. Its file follows."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Document:
    """One row for each catalog file that was read."""

    document_id: Annotated[str, "Its path under raw/."]
    maker: Maker
    language: Annotated[str | None, "zh-TW, zh-CN, ja, ko, de, ru or en, by the words of its tables."]
    edition_date: Annotated[str | None, "YYYY-MM, or YYYY where no month is given; see `date_basis`."]
    sha256: Annotated[str, "Checksum of the file."]
    format: Annotated[str, "The file format that was recognised."]
    duplicate_of: Annotated[str | None, "Another file of the same edition. A duplicate is no second witness."] = None
    role: Annotated[Literal["edition", "supplement"], "A supplement amends an edition and retires no part."] = "edition"
    date_basis: Annotated[str | None, "Where its date comes from: catalog.toml, colophon, file name or title."] = None
    figures: Annotated[int | None, "How many figures it prints, other products' sections aside."] = None
    figures_unread: Annotated[int | None, "Those that were neither read nor set aside for a named reason."] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Coverage:
    """Each designation that a document prints in its crossed roller sections, and whether the warehouse has it."""

    document_id: DocumentId
    designation: Annotated[str, "As printed."]
    series: Annotated[str, "The letters before the size."]
    part_id: Annotated[str, "The part that it names. It is in `parts` only if it is published."]
    status: Annotated[Literal["published", "missing", "withheld"], "withheld: a decision or catalog.toml keeps it out."]
    page: Page
    line: LineNumber


@dataclass(frozen=True, slots=True, kw_only=True)
class SourceTable:
    """Every table met in a document, and what became of it."""

    table_id: Annotated[str, "Derived from the document, the table's place and its first rows."]
    document_id: DocumentId
    page: Page
    line: LineNumber
    caption: Annotated[str | None, "The title above the table."]
    kind: Annotated[str, "What it holds: dimensions, tolerances, speeds, fits, contents and so on."]
    status: Annotated[Literal["read", "ignored", "unread"], "An unread table is also a finding."]
    reason: Annotated[str | None, "Why it was ignored or not read, how it was repaired, or where it was typed."]
    product: Annotated[Product, "What it is about. Where nothing says, it is unknown and read."] = "unknown"

    @property
    def is_typed(self) -> bool:
        return (self.reason or "").startswith(TYPED_IN)


@dataclass(frozen=True, slots=True, kw_only=True)
class SourceCell:
    """The cells of every table that was read, to show a value in its row and under its header."""

    table_id: TableId
    row_index: Annotated[int, "Row in the table, from 0."]
    column_index: Annotated[int, "Column in the table, from 0."]
    row_span: Annotated[int, "Rows that the cell covers."]
    column_span: Annotated[int, "Columns that the cell covers."]
    is_header: Annotated[bool, "Whether the cell is part of the header."]
    text: Annotated[str, "Its text without converter markup."]


@dataclass(frozen=True, slots=True, kw_only=True)
class Observation:
    """Every value as printed, once for each subject that it describes."""

    observation_id: Annotated[str, "Derived from the cell, the subject and the attribute."]
    document_id: DocumentId
    table_id: Annotated[str | None, "NULL for a figure in running text.", References("source_tables")]
    page: Page
    line: LineNumber
    row_index: Annotated[int | None, "Row in the table, from 0."]
    column_index: Annotated[int | None, "Column in the table, from 0."]
    subject: Annotated[str, "A part_id where it is about a part; else the maker with a size band or condition."]
    attribute: Annotated[str, "What was measured."]
    raw_text: Annotated[str, "The cell as the file has it, markup included."]
    value: Annotated[float | None, "The number in `unit`. NULL where a dash is printed."]
    unit: Annotated[str | None, "The unit of `value`."]
    repair: Annotated[str | None, "What was mended to read it, such as a shifted row or a merged cell."] = None
    printed_unit: Annotated[str | None, "The unit that the catalog uses."] = None
    rounding: Annotated[float | None, "Half a step of the last printed digit, in `unit`."] = None
    heading: Annotated[str | None, "The header above the cell, top to bottom."] = None
    doubt: Annotated[str | None, "Why the reading is unsure. If it is published, its part is suspect."] = None
    box: Annotated[str | None, "Left, top, right and bottom of the cell on its PDF page, in points."] = None
    read_by: Annotated[
        Literal["text", "ocr", "transcription"],
        "Whether the file holds the text, it was read off a picture, or a person typed it. A typed value has the page, "
        "line and box of the print, and the table, row and column of the typing.",
    ] = "text"
