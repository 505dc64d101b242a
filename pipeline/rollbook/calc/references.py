"""The other names of each part, from the columns of its catalogs and from its maker's catalog.toml."""

from collections.abc import Iterator, Sequence

from rollbook.model.places import place
from rollbook.model.schema.parts import Part
from rollbook.model.schema.references import CrossReference, PrintedReference
from rollbook.project.profile import FILE_NAME, Profile
from rollbook.reconcile.editions.spellings import unhyphenated


def cross_references(
    parts: Sequence[Part], printed: Sequence[PrintedReference], profile: Profile
) -> Iterator[CrossReference]:
    """For the parts of one maker. A name that is printed beside a part that was set aside is left out."""
    published = {unhyphenated(part.part_id): part for part in parts} | {part.part_id: part for part in parts}
    for row in printed:
        if part := published.get(row.part_id) or published.get(unhyphenated(row.part_id)):
            yield CrossReference(
                part_id=part.part_id,
                name=row.name,
                relation=row.relation,
                claimed_by=part.maker,
                source=place(row.document_id, row.page, row.line) + (f', under "{row.heading}"' if row.heading else ""),
                document_id=row.document_id,
                table_id=row.table_id,
                page=row.page,
                line=row.line,
            )
    for position, entry in enumerate(profile.cross_reference, 1):
        for part in parts:
            for name in entry.names_of(part.series, part.designation):
                yield CrossReference(
                    part_id=part.part_id,
                    name=name,
                    relation=entry.relation,
                    claimed_by=part.maker,
                    source=f"{FILE_NAME}, cross_reference {position}: {entry.reason}",
                    other_maker=entry.maker and entry.maker.upper(),
                )
