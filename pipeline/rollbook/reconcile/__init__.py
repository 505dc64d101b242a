"""Observations and decisions -> chosen values, conflicts and findings."""

from collections.abc import Iterator, Mapping, Sequence

import polars as pl

from rollbook.check.agreement import part_observations
from rollbook.check.plausibility import implausible
from rollbook.model.schema import DESIGN, RECONCILED, TABLES
from rollbook.model.schema.frames import Frames, to_frame, to_frames, to_records
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation
from rollbook.model.schema.staging import PrintedOption, PrintedPart, PrintedTolerance
from rollbook.project.decisions import Decision
from rollbook.project.profile import Profile
from rollbook.reconcile import findings
from rollbook.reconcile.editions import Dates, with_duplicates_marked
from rollbook.reconcile.holes import mounting_holes
from rollbook.reconcile.offers import Offers
from rollbook.reconcile.parts import identities, parts_frame, schema_errors
from rollbook.reconcile.tolerances import Limits, choose_limits
from rollbook.reconcile.values import choose_values


def reconcile(
    staging: Frames, disputed: pl.DataFrame, decisions: Sequence[Decision], profiles: Mapping[str, Profile]
) -> Frames:
    """The tables of `schema.RECONCILED`. `disputed` is from `check.agreement`, and `profiles` go by maker."""
    documents = with_duplicates_marked(staging)
    dates = {document.document_id: document.edition_date for document in documents}
    repeated = pl.col("document_id").is_in([d.document_id for d in documents if d.duplicate_of]).fill_null(False)
    printed = to_records(PrintedPart, staging["printed_parts"].filter(~repeated))
    cells = part_observations(staging).filter(~repeated)
    named = identities(printed, dates)

    choices = choose_values(cells, disputed, decisions, {part.part_id: part.series for part in printed}, dates)
    offers = Offers(to_records(PrintedOption, staging["printed_options"]), profiles, dates)
    parts = parts_frame(printed, choices.values, offers, dates)
    errors = list(schema_errors(parts, choices.values, cells))
    sound = ~pl.col("part_id").is_in([error.part_id for error in errors])
    parts, values = parts.filter(sound), choices.values.filter(sound)
    holes = mounting_holes(values)

    kinds = {name: TABLES[name] for name in ("tolerances", "conflicts", "conflict_candidates", "findings")}
    pieces, applied = [to_frames(kinds, choices.records)], choices.applied
    for limits in _limits_by_maker(staging, ~repeated, set(disputed["subject"]), decisions, dates):
        pieces.append(to_frames(kinds, limits.records))
        applied += limits.applied
    frames = {name: pl.concat([piece[name] for piece in pieces]) for name in kinds}
    frames |= {name: staging[name] for name in ("source_tables", "source_cells", "observations")}
    frames |= {name: _newest_only(name, staging, ~repeated, dates) for name in DESIGN}

    warnings = pl.concat([implausible(parts, holes, named), findings.doubts(values, cells)], how="diagonal")
    found = [
        *to_records(Finding, pl.concat([staging["findings"].filter(~repeated), frames["findings"]])),
        *errors,
        *findings.about_values(warnings, values, cells),
        *findings.fit_bands(frames),
        *findings.idle_entries(profiles, printed, staging["profile_uses"]),
        *findings.lapsed(decisions, applied),
    ]
    frames["findings"] = to_frame("findings", findings.identified(findings.settled(found, values)))
    frames["documents"] = to_frame("documents", documents)
    frames |= {"parts": _with_quality(parts, frames), "part_values": values, "mounting_holes": holes}
    return {name: frames[name].sort(table.key) for name, table in RECONCILED.items()}


def _limits_by_maker(
    staging: Frames, counted: pl.Expr, disputed: set[str], decisions: Sequence[Decision], dates: Dates
) -> Iterator[Limits]:
    """One maker at a time, which bounds the memory that records take."""
    printed = (
        staging["printed_tolerances"].filter(counted).sort("document_id", "table_id", "tolerance_id", "printing_id")
    )
    sources = pl.concat([printed["upper_observation_id"], printed["lower_observation_id"]]).drop_nulls()
    cells = staging["observations"].filter(pl.col("observation_id").is_in(sources.implode()))
    by_document = cells.partition_by("document_id", as_dict=True)
    for rows in printed.partition_by("maker"):
        own = (cell for name in rows["document_id"].unique() for cell in to_records(Observation, by_document[name,]))
        by_id = {cell.observation_id: cell for cell in own}
        yield choose_limits(to_records(PrintedTolerance, rows), by_id, disputed, decisions, dates)


def _newest_only(name: str, staging: Frames, counted: pl.Expr, dates: Dates) -> pl.DataFrame:
    """Design guidance is advice, and a maker's newest advice replaces the older."""
    tables = staging["source_tables"].filter(counted).select("table_id", "document_id")
    date = pl.col("document_id").replace_strict(dates, return_dtype=pl.String)
    group = ["maker", "factor"] if name == "design_factors" else ["maker"]
    rows = staging[name].join(tables, on="table_id").with_columns(date=date)
    return rows.filter(pl.col("date").is_null() | (pl.col("date") == pl.col("date").max().over(group))).drop(
        "document_id", "date"
    )


def _with_quality(parts: pl.DataFrame, frames: Frames) -> pl.DataFrame:
    disputed = frames["conflicts"].filter(pl.col("status") == "open")["subject"]
    suspect = frames["findings"].filter(pl.col("severity") == "warning")["part_id"].drop_nulls()
    return parts.with_columns(
        quality=pl.when(pl.col("part_id").is_in(disputed.implode()))
        .then(pl.lit("disputed"))
        .when(pl.col("part_id").is_in(suspect.implode()))
        .then(pl.lit("suspect"))
        .otherwise(pl.lit("ok"))
    )
