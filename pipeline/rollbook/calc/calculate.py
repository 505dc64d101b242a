"""All that is computed for every part."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import polars as pl

from rollbook.calc.advice import mounting_advice, series_codes
from rollbook.calc.builds import SeriesBuilds
from rollbook.calc.options import STARTING_TORQUES, Listed, series_options
from rollbook.calc.references import cross_references
from rollbook.calc.speeds import PRINTED_SPEEDS, speed_limits
from rollbook.calc.statics import part_limits
from rollbook.calc.tolerances import SeriesTolerances
from rollbook.model.schema import CALCULATED
from rollbook.model.schema.accuracy import Tolerance
from rollbook.model.schema.frames import Frames, to_frames, to_records
from rollbook.model.schema.parts import Part, PartValue
from rollbook.model.schema.references import PrintedReference
from rollbook.model.schema.staging import PrintedOption, PrintedPart, PrintedSpeed
from rollbook.model.schema.terms import Quality
from rollbook.project.profile import Profile
from rollbook.reconcile.offers import Offers
from rollbook.reconcile.parts import identities


def calculate(staging: Frames, reconciled: Frames, profiles: Mapping[str, Profile]) -> Frames:
    """The tables of `schema.CALCULATED`."""
    pieces = [
        to_frames(CALCULATED, []),
        *(to_frames(CALCULATED, rows) for rows in _by_maker(staging, reconciled, profiles)),
    ]
    frames = {name: pl.concat([piece[name] for piece in pieces]) for name in CALCULATED}
    frames["part_limits"] = part_limits(reconciled["parts"], reconciled["part_values"], frames["speed_limits"])
    return {name: frames[name].sort(table.key) for name, table in CALCULATED.items()}


def _by_maker(staging: Frames, reconciled: Frames, profiles: Mapping[str, Profile]) -> Iterator[list[object]]:
    """One maker at a time, which bounds the memory that records take."""
    documents = reconciled["documents"]
    dates = dict(documents.select("document_id", "edition_date").iter_rows())
    homes = reconciled["source_tables"].select("table_id", "document_id").iter_rows()
    table_dates = {table_id: dates[document_id] or "" for table_id, document_id in homes}
    names = identities(to_records(PrintedPart, staging["printed_parts"]), dates)
    offers = Offers(to_records(PrintedOption, staging["printed_options"]), profiles, dates)
    stated: dict[str, list[PrintedSpeed]] = defaultdict(list)
    originals = documents.filter(pl.col("duplicate_of").is_null())
    speeds = staging["printed_speeds"].join(reconciled["observations"], on="observation_id", how="semi")
    for figure in to_records(PrintedSpeed, speeds.join(originals, on="document_id", how="semi")):
        stated[figure.maker].append(figure)
    own: dict[str, list[PartValue]] = defaultdict(list)
    for value in to_records(PartValue, reconciled["part_values"].filter(pl.col("attribute").is_in(PRINTED_SPEEDS))):
        own[value.part_id].append(value)
    preloads, torques = _preloads(staging, reconciled)
    flags = _flags(reconciled)
    other_names = to_records(
        PrintedReference, staging["printed_references"].join(originals, on="document_id", how="semi")
    )
    counterbored = _counterbored(reconciled["mounting_holes"])
    tolerances = reconciled["tolerances"].partition_by("maker", as_dict=True)
    for (maker,), parts in reconciled["parts"].partition_by("maker", as_dict=True).items():
        by_series: dict[str | None, list[Tolerance]] = defaultdict(list)
        for row in to_records(Tolerance, tolerances[maker,]) if (maker,) in tolerances else ():
            by_series[row.series].append(row)
        profile = offers.profile(maker)
        records: list[object] = [*series_codes(maker, profile), *mounting_advice(maker, profile)]
        records += dict.fromkeys(cross_references(to_records(Part, parts), other_names, profile))
        for (series,), members in parts.partition_by("series", as_dict=True).items():
            named = [(part, names[part.part_id]) for part in to_records(Part, members)]
            table, builds = SeriesTolerances(by_series[series], table_dates), SeriesBuilds(named, offers)
            sizes = []
            for part, name in named:
                limits, seals = list(table.of(part, name, offers, flags[part.part_id])), builds.seals(part, name)
                sizes.append(Listed(name, limits, seals, preloads[part.part_id], torques[part.part_id]))
                records += [*limits, builds.build(part, name, part.part_id in counterbored)]
                records += speed_limits(part, stated[maker], own[part.part_id], profile.assumed_dmn, dates)
            records += series_options(sizes, offers)
        yield records


def _flags(reconciled: Frames) -> dict[str, dict[str, Quality]]:
    """By part: the attributes with an undecided warning or an open conflict."""
    flags: dict[str, dict[str, Quality]] = defaultdict(dict)
    warned = reconciled["findings"].filter((pl.col("severity") == "warning") | pl.col("folded_into").is_not_null())
    for part_id, attribute in warned.select("part_id", "attribute").drop_nulls().iter_rows():
        flags[part_id][attribute] = "suspect"
    for part_id, attribute in reconciled["conflicts"].filter(status="open").select("subject", "attribute").iter_rows():
        flags[part_id][attribute] = "disputed"
    return flags


def _preloads(staging: Frames, reconciled: Frames) -> tuple[dict[str, list[str]], dict[str, dict[str, float]]]:
    """By part: the clearance classes that a starting torque defines, and that torque."""
    classes: dict[str, list[str]] = defaultdict(list)
    for part_id, clearance in staging["printed_preloads"].select("part_id", "clearance").unique().iter_rows():
        classes[part_id].append(clearance)
    torques: dict[str, dict[str, float]] = defaultdict(dict)
    values = reconciled["part_values"].filter(pl.col("attribute").is_in(STARTING_TORQUES))
    for part_id, attribute, value in values.select("part_id", "attribute", "value").iter_rows():
        torques[part_id][attribute] = value
    return classes, torques


def _counterbored(holes: pl.DataFrame) -> set[str]:
    """The parts with counterbores in both rings."""
    rings = holes.filter(kind="counterbored").group_by("part_id").agg(pl.col("ring").n_unique())
    return set(rings.filter(ring=2)["part_id"])
