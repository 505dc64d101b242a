"""The order of a maker's documents, and which of them are the same edition twice."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from rollbook.check.agreement import part_observations
from rollbook.model.schema.frames import Frames, to_records
from rollbook.model.schema.sources import Document

Dates = dict[str, str | None]
"""The edition date by document_id."""


def with_duplicates_marked(staging: Frames) -> list[Document]:
    """A document is a duplicate if another of the same edition prints all that it prints: a copy, or its PDF."""
    values = part_observations(staging).select("document_id", fact=pl.struct("subject", "attribute", "value").hash())
    limits = staging["printed_tolerances"].select(
        "document_id", fact=pl.struct("tolerance_id", "upper_um", "lower_um").hash()
    )
    speeds = staging["printed_speeds"].select("document_id", fact=pl.struct(pl.exclude("^.*_id$")).hash())
    facts = dict(pl.concat([values, limits, speeds]).group_by("document_id").agg("fact").iter_rows())
    by_maker: dict[str, list[Document]] = defaultdict(list)
    for document in to_records(Document, staging["documents"]):
        by_maker[document.maker].append(document)
    marked = []
    for documents in by_maker.values():
        printed = {document.document_id: set(facts.get(document.document_id, ())) for document in documents}
        kept: list[Document] = []
        # The fullest comes first, and among equals the one with a date, then the one with line numbers.
        for document in sorted(
            documents,
            key=lambda d: (-len(printed[d.document_id]), not d.edition_date, d.format == "pdf", d.document_id),
        ):
            own = printed[document.document_id]
            same = (
                other
                for other in kept
                if document.edition_date in (None, other.edition_date)
                and (other.sha256 == document.sha256 or (own and own <= printed[other.document_id]))
            )
            original = next(same, None)
            kept += [] if original else [document]
            marked.append(replace(document, duplicate_of=original.document_id if original else None))
    return marked


def newest(document_ids: Iterable[str], dates: Dates) -> set[str]:
    """Those that no other is known to follow. A document without a date may be the newest."""
    found = set(document_ids)
    latest = max((dates[document_id] or "" for document_id in found), default="")
    return {document_id for document_id in found if dates[document_id] in (None, latest)}


def edition_name(document_id: str, dates: Dates) -> str:
    return f"the {dates[document_id]} edition" if dates[document_id] else f"raw/{document_id}"
