"""Observations and decisions -> chosen values, conflicts and findings."""

from collections.abc import Iterator, Mapping, Sequence

import polars as pl

from rollbook.check.agreement import disagreements, part_observations
from rollbook.check.plausibility import implausible
from rollbook.model.schema import DESIGN, RECONCILED, TABLES
from rollbook.model.schema.frames import Frames, to_frame, to_frames, to_records
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation
from rollbook.model.schema.staging import PrintedOption, PrintedPart, PrintedTolerance
from rollbook.model.schema.terms import MISPRINTED
from rollbook.project.decisions import Decision
from rollbook.project.profile import Profile
from rollbook.reconcile import dismissals, findings
from rollbook.reconcile.coverage import coverage_of, with_missing_parts, without_rejected
from rollbook.reconcile.editions import Editions, editions_of
from rollbook.reconcile.editions.repeats import with_duplicates_marked, without_outranked_scans
from rollbook.reconcile.editions.spellings import with_one_spelling
from rollbook.reconcile.holes import mounting_holes, with_hole_quality
from rollbook.reconcile.offers import Offers
from rollbook.reconcile.parts import identities, parts_frame, schema_errors
from rollbook.reconcile.standing import orphaned, recorded
from rollbook.reconcile.tolerances import Limits, choose_limits
from rollbook.reconcile.values import choose_values

_AS_STAGED = ("observations", "source_cells")
"""The longest tables keep their order, since sorting would hold them twice. Publishing sorts every table."""


def reconcile(
    staging: Frames, disputed: pl.DataFrame, decisions: Sequence[Decision], profiles: Mapping[str, Profile]
) -> Frames:
    """The tables of `schema.RECONCILED`. `disputed` is from `check.agreement`, and `profiles` go by maker."""
    rejections = dismissals.rejections(decisions, staging)
    rejected = {decision.attribute for decision, standing in rejections.items() if standing.holds}
    staging = without_rejected(staging, rejected)
    spelled = with_one_spelling(staging)
    documents = with_duplicates_marked(spelled)
    compared = without_outranked_scans(spelled, documents)
    disputed = disputed if compared is staging and not rejected else disagreements(compared)
    repeated = pl.col("document_id").is_in([d.document_id for d in documents if d.duplicate_of]).fill_null(False)
    printed = to_records(PrintedPart, compared["printed_parts"].filter(~repeated))
    cells = part_observations(compared).filter(~repeated)
    editions = editions_of(documents, printed)
    dates = editions.dates
    named = identities(printed, dates)

    misprinted = staging["observations"].filter(pl.col("subject").str.ends_with(MISPRINTED))
    choices = choose_values(cells, disputed, decisions, {p.part_id: p.series for p in printed}, editions, misprinted)
    offers = Offers(to_records(PrintedOption, staging["printed_options"]), profiles, dates)
    parts = parts_frame(printed, choices.values, offers, dates, editions.still_listed(printed))
    errors = list(schema_errors(parts, choices.values, cells))
    sound = ~pl.col("part_id").is_in([error.part_id for error in errors])
    parts, values = parts.filter(sound), choices.values.filter(sound)
    holes = mounting_holes(values)

    kinds = {name: TABLES[name] for name in ("tolerances", "conflicts", "conflict_candidates", "findings", "decisions")}
    pieces, standings = [to_frames(kinds, choices.records)], orphaned(decisions) | rejections | choices.standings
    for limits in _limits_by_maker(compared, ~repeated, set(disputed["subject"]), decisions, editions):
        pieces.append(to_frames(kinds, limits.records))
        standings |= limits.standings
    pieces.append(to_frames(kinds, recorded(standings)))
    frames = {name: pl.concat([piece[name] for piece in pieces]) for name in kinds}
    frames |= {name: spelled[name] for name in ("source_tables", "source_cells", "observations")}
    frames |= {name: _newest_only(name, staging, ~repeated, editions) for name in DESIGN}

    holding = {(s.covers[0], d.attribute): (d, s) for d, s in choices.standings.items() if s.holds}
    withheld = {place for place, (decision, _) in holding.items() if decision.withholds}
    on_reading = [
        *to_records(Finding, with_missing_parts(compared)["findings"].filter(~repeated)),
        *findings.about_values(findings.doubts(values, cells), values, cells),
    ]
    found = [
        *findings.settled(on_reading, values, withheld),
        *findings.judged(
            findings.about_values(implausible(parts, holes, named, values), values, cells), values, holding
        ),
        *findings.withheld_parts(errors, withheld),
        *to_records(Finding, frames["findings"]),
        *findings.fit_bands(frames),
        *findings.idle_entries(profiles, printed, staging["profile_uses"], documents),
    ]
    frames["findings"] = findings.folded(to_frame("findings", findings.identified(found)), spelled["observations"])
    frames["documents"] = to_frame("documents", documents)
    frames |= dismissals.with_acknowledged(frames, values, decisions)
    frames |= {"parts": _with_quality(parts, frames), "part_values": values, "mounting_holes": holes}
    frames["mounting_holes"] = with_hole_quality(holes, values, frames)
    frames["coverage"] = coverage_of(staging["printed_names"], parts["part_id"], {part_id for part_id, _ in withheld})
    return {
        name: frames[name] if name in _AS_STAGED else frames[name].sort(table.key) for name, table in RECONCILED.items()
    }


def _limits_by_maker(
    staging: Frames, counted: pl.Expr, disputed: set[str], decisions: Sequence[Decision], editions: Editions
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
        yield choose_limits(to_records(PrintedTolerance, rows), by_id, disputed, decisions, editions)


def _newest_only(name: str, staging: Frames, counted: pl.Expr, editions: Editions) -> pl.DataFrame:
    """Design guidance is advice, and a maker's newest edition replaces the older advice. A supplement adds to it."""
    dates = editions.dates | dict.fromkeys(editions.supplements)
    tables = staging["source_tables"].filter(counted).select("table_id", "document_id")
    date = pl.col("document_id").replace_strict(dates, return_dtype=pl.String)
    group = ["maker", "factor"] if name == "design_factors" else ["maker"]
    rows = staging[name].join(tables, on="table_id").with_columns(date=date)
    return rows.filter(pl.col("date").is_null() | (pl.col("date") == pl.col("date").max().over(group))).drop(
        "document_id", "date"
    )


def _with_quality(parts: pl.DataFrame, frames: Frames) -> pl.DataFrame:
    disputed = frames["conflicts"].filter(pl.col("status") == "open")["subject"]
    suspect = frames["findings"].filter(findings.FLAGS)["part_id"].drop_nulls()
    return parts.with_columns(
        quality=pl.when(pl.col("part_id").is_in(disputed.implode()))
        .then(pl.lit("disputed"))
        .when(pl.col("part_id").is_in(suspect.implode()))
        .then(pl.lit("suspect"))
        .otherwise(pl.lit("ok"))
    )
