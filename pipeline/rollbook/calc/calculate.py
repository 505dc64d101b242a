"""All that is computed for every part."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import polars as pl

from rollbook.calc.options import part_options
from rollbook.calc.speeds import PRINTED_SPEEDS, speed_limits
from rollbook.calc.statics import part_limits
from rollbook.calc.tolerances import SeriesTolerances
from rollbook.model.schema import CALCULATED
from rollbook.model.schema.accuracy import Tolerance
from rollbook.model.schema.frames import Frames, to_frames, to_records
from rollbook.model.schema.parts import Part, PartValue
from rollbook.model.schema.staging import PrintedOption, PrintedPart, PrintedSpeed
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
    frames["part_limits"] = part_limits(reconciled["parts"], frames["speed_limits"])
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
    for figure in to_records(PrintedSpeed, staging["printed_speeds"].join(originals, on="document_id", how="semi")):
        stated[figure.maker].append(figure)
    own: dict[str, list[PartValue]] = defaultdict(list)
    for value in to_records(PartValue, reconciled["part_values"].filter(pl.col("attribute").is_in(PRINTED_SPEEDS))):
        own[value.part_id].append(value)
    tolerances = reconciled["tolerances"].partition_by("maker", as_dict=True)
    for (maker,), parts in reconciled["parts"].partition_by("maker", as_dict=True).items():
        by_series: dict[str | None, list[Tolerance]] = defaultdict(list)
        for row in to_records(Tolerance, tolerances[maker,]) if (maker,) in tolerances else ():
            by_series[row.series].append(row)
        tables = {series: SeriesTolerances(by_series[series], table_dates) for series in set(parts["series"])}
        records: list[object] = []
        for part in to_records(Part, parts):
            name = names[part.part_id]
            limits = list(tables[part.series].of(part, name, offers))
            records += [*limits, *part_options(name, limits, offers)]
            records += speed_limits(part, stated[maker], own[part.part_id], offers.profile(maker).assumed_dmn, dates)
        yield records
