"""Other names of a part: its counterparts at other makers, and what it was or will be called."""

from dataclasses import dataclass
from typing import Annotated, Literal

from rollbook.model.schema.declare import References
from rollbook.model.schema.terms import DocumentId, LineNumber, Page, PartId, TableId

Relation = Literal["equivalent", "former", "successor", "related"]

OtherName = Annotated[str, "The other designation, as printed."]
NameRelation = Annotated[Relation, "What the name is to the part. related: the heading does not say."]


@dataclass(frozen=True, slots=True, kw_only=True)
class PrintedReference:
    """Each designation that a document prints beside a part, in a column of other names."""

    document_id: DocumentId
    part_id: Annotated[str, "The part."]
    name: OtherName
    relation: NameRelation
    heading: Annotated[str | None, "The header above the cell, which may name the other maker."] = None
    table_id: TableId
    page: Page = None
    line: LineNumber = None


@dataclass(frozen=True, slots=True, kw_only=True)
class CrossReference:
    """The other names that a catalog or a catalog.toml gives a part. Each is a claim, and no verdict of rollbook's."""

    part_id: PartId
    name: OtherName
    relation: NameRelation
    claimed_by: Annotated[str, "The maker, or distributor, in whose folder the claim stands."]
    source: Annotated[str, "The place in the catalog with its heading, or the reason in catalog.toml."]
    other_maker: Annotated[str | None, "Whose name it is, where catalog.toml says so."] = None
    document_id: Annotated[str | None, "NULL for an entry of catalog.toml.", References("documents")] = None
    table_id: Annotated[str | None, "The table that printed it.", References("source_tables")] = None
    page: Page = None
    line: LineNumber = None
