"""One value for each part and attribute."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import polars as pl

from rollbook.check.agreement import rounding_slack
from rollbook.check.plausibility import impossibilities
from rollbook.interpret.notation.units import METRIC
from rollbook.model.schema.declare import unit_of
from rollbook.model.schema.frames import to_frame, to_records
from rollbook.model.schema.parts import PartValue
from rollbook.model.schema.sources import Observation
from rollbook.project.decisions import Decision, number_text
from rollbook.reconcile.editions import Dates
from rollbook.reconcile.verdicts import Printing, Verdict, record, turn_of, undecided
from rollbook.reconcile.witnesses import Witnesses

_KEY = ["subject", "attribute"]
Place = tuple[str, str]
"""A part_id and an attribute."""


@dataclass
class Choices:
    values: pl.DataFrame
    """`part_values`."""
    records: list[object] = field(default_factory=list)
    """Conflicts and their candidates."""
    applied: list[Decision] = field(default_factory=list)


def choose_values(
    cells: pl.DataFrame, disputed: pl.DataFrame, decisions: Sequence[Decision], series: dict[str, str], dates: Dates
) -> Choices:
    """`cells` are the observations of parts, `disputed` the failure cases of the agreement check."""
    cells = _ranked(cells, dates)
    values = cells.group_by(_KEY, maintain_order=True).agg(
        pl.col("value", "unit", "observation_id").first(),
        rule=pl.when(pl.col("table_id").n_unique() > 1).then(pl.lit("agreed")).otherwise(pl.lit("sole")),
        decision_reason=pl.lit(None, pl.String),
    )
    choices = Choices(values.rename({"subject": "part_id"}))
    decided = {(d.subject, d.attribute): d for d in decisions if not d.is_about_limits and d.subject in series}
    places = set(disputed.join(cells, on=_KEY, how="semi").iter_rows()) | decided.keys()
    by_maker: dict[str, list[Place]] = defaultdict(list)
    for place in sorted(places):
        by_maker[place[0].partition(":")[0]].append(place)
    makers = cells.with_columns(maker=pl.col("subject").str.split(":").list.first()).filter(
        pl.col("maker").is_in(by_maker)
    )
    settled = [
        value
        for (maker,), frame in makers.partition_by("maker", as_dict=True, include_key=False).items()
        for value in _settle(frame, by_maker[maker], decided, series, dates, choices)
    ]
    overrides = to_frame("part_values", settled)
    choices.values = pl.concat([choices.values.join(overrides, on=["part_id", "attribute"], how="anti"), overrides])
    return choices


def _ranked(cells: pl.DataFrame, dates: Dates) -> pl.DataFrame:
    """Best witness first: free of doubt, in a unit that needs no rounding, new, and in need of no repair."""
    cells = cells.with_columns(date=pl.col("document_id").replace_strict(dates, return_dtype=pl.String).fill_null(""))
    # Holes that a new edition specifies differently must not keep fields of the old specification.
    holes = pl.col("attribute").str.extract(r"^(\w+_holes_\d+)")
    current = holes.is_null() | (pl.col("date").max().over(_KEY) == pl.col("date").max().over("subject", holes))
    converted = ~pl.col("printed_unit").is_in(METRIC).fill_null(True)
    order = [pl.col("doubt").is_not_null(), converted, "date", pl.col("repair").is_not_null(), "observation_id"]
    return cells.filter(current).sort(order, descending=[False, False, True, False, False]).drop("date")


def _settle(
    frame: pl.DataFrame,
    places: Sequence[Place],
    decided: dict[Place, Decision],
    series: dict[str, str],
    dates: Dates,
    choices: Choices,
) -> Iterator[PartValue]:
    """The conflicts and decisions of one maker."""
    printings: dict[Place, list[Printing]] = defaultdict(list)
    slacks = frame.select(rounding_slack()).to_series()
    spans: dict[Place, list[tuple[float, float, str]]] = defaultdict(list)
    for cell, slack in zip(to_records(Observation, frame), slacks, strict=True):
        place, value = (cell.subject, cell.attribute), cell.value or 0.0
        text = next((text for other, room, text in spans[place] if abs(other - value) <= room + slack), None)
        if text is None:
            spans[place].append((value, slack, text := number_text(value)))
        # A low rating is the safe one to design with, and so is a high mass or size.
        printings[place].append(
            Printing(text, (cell,), dates[cell.document_id], value if cell.unit == "kN" else -value)
        )
    witnesses = Witnesses(((p.cells[0], p.text) for found in printings.values() for p in found), series)
    broken = impossibilities(frame, [p.cells[0] for place in places for p in printings[place]])
    for place in places:
        found = printings[place]
        conflicting = len({printing.text for printing in found}) > 1
        verdict = _verdict(place, found, broken, witnesses) if conflicting else None
        decision = decided.get(place)
        if decision and decision.fits(number_text(p.cells[0].value or 0.0) for p in found):
            choices.applied.append(decision)
            value = float(decision.value)
            source = next((p for p in found if p.text == number_text(value)), found[0] if found else None)
            verdict = Verdict(
                source, verdict.kind if verdict else "misprint", "decision", f"Decided: {decision.reason}"
            )
        elif verdict and verdict.chosen:
            source = next(printing for printing in found if printing.text == verdict.chosen.text)
            value = source.cells[0].value or 0.0
        else:
            continue
        if conflicting:
            choices.records += record(*place, found, verdict, (value, number_text(value)), dates)
        yield PartValue(
            part_id=place[0],
            attribute=place[1],
            value=value,
            unit=unit_of(place[1]),
            observation_id=source.cells[0].observation_id if source else None,
            rule=verdict.rule,
            decision_reason=decision.reason if decision and verdict.rule == "decision" else None,
        )


def _verdict(place: Place, printings: Sequence[Printing], broken: dict[str, str], witnesses: Witnesses) -> Verdict:
    possible = [printing for printing in printings if printing.cells[0].observation_id not in broken]
    if len({printing.text for printing in possible}) == 1:
        lost = next(printing for printing in printings if printing.text != possible[0].text)
        reason = f"{lost.text} cannot be. {broken[lost.cells[0].observation_id]}"
        return Verdict(possible[0], "misprint", "impossible", reason)
    turn = turn_of(possible or printings)
    return (turn and witnesses.verdict(*place, turn)) or undecided(possible or printings)
