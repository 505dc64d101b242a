"""What became of each designation that the documents print, once decisions have had their say."""

from collections.abc import Collection

import polars as pl

from rollbook.interpret.coverage import MISSING_PARTS, missing_parts
from rollbook.model.schema import DESIGN, TABLES
from rollbook.model.schema.frames import Frames, to_frame, to_records
from rollbook.model.schema.staging import PrintedName
from rollbook.reconcile.editions.spellings import unhyphenated

REJECTED = "a decision rejects its reading"
_OF_A_PART = ["document_id", "part_id"]


def without_rejected(staging: Frames, table_ids: Collection[str]) -> Frames:
    """As if these tables had not been read. Their cells stay, to show what was rejected."""
    if not table_ids:
        return staging
    rejected = pl.col("table_id").is_in(table_ids).fill_null(False)
    kept = {name: staging[name].filter(~rejected) for name in ("observations", "printed_tolerances", *DESIGN)}
    gave = [frame.select("document_id", part_id="subject") for frame in (staging["observations"], kept["observations"])]
    lost = gave[0].join(gave[1], on=_OF_A_PART, how="anti").unique()
    names = staging["printed_names"].update(
        lost.with_columns(outcome=pl.lit("unread"), reason=pl.lit(REJECTED)), on=_OF_A_PART
    )
    return staging | {
        **kept,
        "printed_names": names,
        "printed_parts": staging["printed_parts"].join(lost, on=_OF_A_PART, how="anti"),
        "findings": staging["findings"].filter(~rejected).join(lost, on=_OF_A_PART, how="anti"),
        "source_tables": staging["source_tables"].with_columns(
            status=pl.when(rejected).then(pl.lit("unread")).otherwise("status"),
            reason=pl.when(rejected).then(pl.lit(REJECTED)).otherwise("reason"),
        ),
    }


def with_missing_parts(staging: Frames) -> Frames:
    """The warnings on missing series, made anew in view of rejected tables and of the maker's other documents."""
    unread = to_records(PrintedName, staging["printed_names"].filter(outcome="unread"))
    if not unread:
        return staging
    found = to_frame("findings", missing_parts(unread, set(staging["printed_parts"]["part_id"])))
    return staging | {"findings": pl.concat([staging["findings"].filter(pl.col("check_name") != MISSING_PARTS), found])}


def coverage_of(names: pl.DataFrame, published: pl.Series, withheld: Collection[str]) -> pl.DataFrame:
    """`published` and `withheld` are part_ids. A part that any document gives is not missing."""
    spellings = {unhyphenated(part_id): part_id for part_id in published}
    others = set(names["part_id"]) - set(published)
    ids = {part_id: spellings[key] for part_id in others if (key := unhyphenated(part_id)) in spellings}
    names = names.with_columns(pl.col("part_id").replace(ids)).unique(_OF_A_PART, keep="first", maintain_order=True)
    status = (
        pl.when(pl.col("part_id").is_in(published.implode()))
        .then(pl.lit("published"))
        .when(pl.col("part_id").is_in(withheld) | (pl.col("outcome") == "unwanted"))
        .then(pl.lit("withheld"))
        .otherwise(pl.lit("missing"))
    )
    return names.with_columns(status=status).select(column.name for column in TABLES["coverage"].columns)
