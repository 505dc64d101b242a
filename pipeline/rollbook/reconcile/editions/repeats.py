"""The same edition twice: as a copy, as its PDF, or as a scan. A repeat is no second witness."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from rollbook.check.agreement import part_observations
from rollbook.model.schema.frames import Frames, to_records
from rollbook.model.schema.sources import Document

_SAME_EDITION = 0.9
"""The share of its sure figures in which a scan agrees with a text of its edition, where no dates tell."""
_KEY = ["subject", "attribute"]


def with_duplicates_marked(staging: Frames) -> list[Document]:
    """A document is a duplicate if another of the same edition prints all that it prints: a copy, or its PDF."""
    values = part_observations(staging).select("document_id", fact=pl.struct("subject", "attribute", "value").hash())
    limits = staging["printed_tolerances"].select(
        "document_id", fact=pl.struct("tolerance_id", "upper_um", "lower_um").hash()
    )
    speeds = staging["printed_speeds"].select("document_id", fact=pl.struct(pl.exclude("^.*_id$")).hash())
    facts = dict(pl.concat([values, limits, speeds]).group_by("document_id").agg("fact").iter_rows())
    scanned = set(staging["observations"].filter(read_by="ocr")["document_id"])
    by_maker: dict[str, list[Document]] = defaultdict(list)
    for document in to_records(Document, staging["documents"]):
        by_maker[document.maker].append(document)
    marked = []
    for documents in by_maker.values():
        printed = {document.document_id: set(facts.get(document.document_id, ())) for document in documents}
        kept: list[Document] = []
        # Text comes before scans, then the fullest, then the one with a date, then the one with line numbers.
        ranks = {d: (d.document_id in scanned, -len(printed[d.document_id]), not d.edition_date) for d in documents}
        for document in sorted(documents, key=lambda d: (ranks[d], d.format == "pdf", d.document_id)):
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


def without_outranked_scans(staging: Frames, documents: Sequence[Document]) -> Frames:
    """Less what was read off a picture where a text of the same edition prints it too, and the findings on it."""
    cells = staging["observations"]
    if not (cells["read_by"] == "ocr").any():
        return staging
    limits = staging["printed_tolerances"].join(
        cells.select("read_by", cell="observation_id"),
        left_on=pl.coalesce("upper_observation_id", "lower_observation_id"),
        right_on="cell",
    )
    common = ["document_id", "read_by", "doubt"]
    facts = pl.concat(
        [
            part_observations(staging).select(*common, *_KEY, id="observation_id", fact=pl.struct("value").hash()),
            limits.select(
                *common,
                subject="tolerance_id",
                attribute="quantity",
                id="printing_id",
                fact=pl.struct("upper_um", "lower_um").hash(),
            ),
        ]
    )
    pairs = facts.filter(read_by="ocr").join(facts.filter(pl.col("read_by") != "ocr"), on=_KEY, suffix="_text")
    outranked = pairs.join(_same_editions(pairs, documents), on=["document_id", "document_id_text"], how="semi")
    gone = outranked["id"].implode()
    findings = staging["findings"].join(
        outranked, left_on=["document_id", "part_id", "attribute"], right_on=["document_id", *_KEY], how="anti"
    )
    return staging | {
        "observations": cells.filter(~pl.col("observation_id").is_in(gone)),
        "printed_tolerances": staging["printed_tolerances"].filter(~pl.col("printing_id").is_in(gone)),
        "findings": findings,
    }


def _same_editions(pairs: pl.DataFrame, documents: Sequence[Document]) -> pl.DataFrame:
    """The pairs of a scan and a text that have one date, or that lack a date and nearly agree."""
    dates = {document.document_id: document.edition_date for document in documents}
    agreeing = (pl.col("fact") == pl.col("fact_text")).filter(pl.col("doubt").is_null()).mean()
    shares = pairs.group_by("document_id", "document_id_text").agg(share=agreeing)
    scan, text = (pl.col(name).replace_strict(dates, return_dtype=pl.String) for name in shares.columns[:2])
    return shares.filter((scan == text).fill_null(pl.col("share").fill_null(1.0) >= _SAME_EDITION))
