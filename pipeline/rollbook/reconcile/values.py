"""One value for each part and attribute."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from rollbook.check.agreement import rounding_slack
from rollbook.check.plausibility import impossibilities
from rollbook.interpret.notation.units import METRIC
from rollbook.model.schema.declare import unit_of
from rollbook.model.schema.frames import to_frame, to_records
from rollbook.model.schema.parts import PartValue
from rollbook.model.schema.sources import Observation
from rollbook.project.decisions import Decision, Place, number_text
from rollbook.reconcile.editions import Dates, Editions
from rollbook.reconcile.editions.spellings import unhyphenated
from rollbook.reconcile.standing import Standing, standing_of, without_corrected
from rollbook.reconcile.verdicts import Printing, Verdict, amended, record, turn_of, undecided
from rollbook.reconcile.witnesses import Witnesses

_KEY = ["subject", "attribute"]


@dataclass
class Choices:
    values: pl.DataFrame
    """`part_values`."""
    records: list[object] = field(default_factory=list)
    """Conflicts and their candidates."""
    standings: dict[Decision, Standing] = field(default_factory=dict)


def choose_values(
    cells: pl.DataFrame,
    disputed: pl.DataFrame,
    decisions: Sequence[Decision],
    series: dict[str, str],
    editions: Editions,
    misprinted: pl.DataFrame,
) -> Choices:
    """`cells` are the observations of parts, and `misprinted` those that errata give as wrong. `disputed` are the
    failure cases of the agreement check."""
    cells = _ranked(cells, editions.dates)
    values = cells.group_by(_KEY, maintain_order=True).agg(
        pl.col("value", "unit", "observation_id").first(),
        rule=pl.when(pl.col("table_id").n_unique() > 1).then(pl.lit("agreed")).otherwise(pl.lit("sole")),
        decision_reason=pl.lit(None, pl.String),
    )
    choices = Choices(values.rename({"subject": "part_id"}))
    decided = _by_place(decisions, series, choices)
    places = set(disputed.join(cells, on=_KEY, how="semi").iter_rows()) | decided.keys()
    by_maker: dict[str, list[Place]] = defaultdict(list)
    for place in sorted(places):
        by_maker[place[0].partition(":")[0]].append(place)
    makers = cells.with_columns(maker=pl.col("subject").str.split(":").list.first()).filter(
        pl.col("maker").is_in(by_maker)
    )
    wrong = {(c.table_id, c.row_index, c.attribute): c.value for c in to_records(Observation, misprinted)}
    settled: dict[Place, PartValue | None] = {}
    for (maker,), frame in makers.partition_by("maker", as_dict=True, include_key=False).items():
        printings = _printings(frame, editions, wrong)
        witnesses = Witnesses(((p.cells[0], p.text) for found in printings.values() for p in found), series)
        broken = impossibilities(frame, [p.cells[0] for place in by_maker[maker] for p in printings[place]])
        for place in by_maker[maker]:
            settled |= _settle(place, printings[place], decided.get(place), broken, witnesses, editions.dates, choices)
    replaced = pl.DataFrame(list(settled), schema=dict.fromkeys(("part_id", "attribute"), pl.String), orient="row")
    kept = choices.values.join(replaced, on=replaced.columns, how="anti")
    choices.values = pl.concat([kept, to_frame("part_values", filter(None, settled.values()))])
    return choices


def _by_place(decisions: Sequence[Decision], series: dict[str, str], choices: Choices) -> dict[Place, Decision]:
    """A decision finds its part with or without hyphens. Of two on one value, the later entry counts."""
    spelled = {unhyphenated(part_id): part_id for part_id in series} if decisions else {}
    decided: dict[Place, Decision] = {}
    for decision in (decision for decision in decisions if decision.is_about_a_value and not decision.is_about_limits):
        part_id = decision.subject if decision.subject in series else spelled.get(unhyphenated(decision.subject))
        if part_id and (earlier := decided.get((part_id, decision.attribute))) and earlier.text != decision.text:
            why = f"The entry for {decision.subject} decides the same value otherwise."
            choices.standings[earlier] = Standing("lapsed", why, (part_id,))
        elif part_id and earlier:
            choices.standings[earlier] = Standing("fulfilled", f"The entry for {decision.subject} agrees.", (part_id,))
        if part_id:
            decided[part_id, decision.attribute] = decision
    return decided


def _ranked(cells: pl.DataFrame, dates: Dates) -> pl.DataFrame:
    """Best witness first: free of doubt, in a unit that needs no rounding, new, and in need of no repair."""
    cells = cells.with_columns(date=pl.col("document_id").replace_strict(dates, return_dtype=pl.String).fill_null(""))
    # Holes that a new edition specifies differently must not keep fields of the old specification.
    holes = pl.col("attribute").str.extract(r"^(\w+_holes_\d+)")
    is_outdated = pl.col("date").max().over(_KEY) != pl.col("date").max().over("subject", holes)
    outdated = cells.filter(holes.is_not_null()).filter(is_outdated)["observation_id"]
    current = ~pl.col("observation_id").is_in(outdated.implode())
    converted = ~pl.col("printed_unit").is_in(METRIC).fill_null(True)
    order = [pl.col("doubt").is_not_null(), converted, "date", pl.col("repair").is_not_null(), "observation_id"]
    return cells.filter(current).sort(order, descending=[False, False, True, False, False]).drop("date")


def _printings(
    frame: pl.DataFrame, editions: Editions, wrong: dict[tuple[str | None, int | None, str], float | None]
) -> dict[Place, list[Printing]]:
    printings: dict[Place, list[Printing]] = defaultdict(list)
    slacks = frame.select(rounding_slack()).to_series()
    spans: dict[Place, list[tuple[float, float, str]]] = defaultdict(list)
    for cell, slack in zip(to_records(Observation, frame), slacks, strict=True):
        place, value = (cell.subject, cell.attribute), cell.value or 0.0
        text = next((text for other, room, text in spans[place] if abs(other - value) <= room + slack), None)
        if text is None:
            spans[place].append((value, slack, text := number_text(value)))
        replaced = wrong.get((cell.table_id, cell.row_index, cell.attribute))
        printings[place].append(
            Printing(
                text,
                (cell,),
                editions.dates[cell.document_id],
                # A low rating is the safe one to design with, and so is a high mass or size.
                risk=value if cell.unit == "kN" else -value,
                amends=cell.document_id in editions.supplements or replaced is not None,
                replaces=None if replaced is None else number_text(replaced),
                own_text=number_text(value) if slack else None,
            )
        )
    return printings


def _settle(
    place: Place,
    found: Sequence[Printing],
    decision: Decision | None,
    broken: dict[str, str],
    witnesses: Witnesses,
    dates: Dates,
    choices: Choices,
) -> dict[Place, PartValue | None]:
    """The value that takes the place of the best witness's, if any does. None: it is withheld."""
    conflicting = len({printing.text for printing in found}) > 1
    if decision:
        choices.standings[decision] = standing_of(decision, found, [place[0]])
    verdict = _verdict(place, found, broken, witnesses) if conflicting else None
    if decision and choices.standings[decision].holds:
        value = None if decision.withholds else float(decision.value)
        source = next((p for p in found if decision.text in p.texts), found[0] if found else None)
        verdict = Verdict(source, verdict.kind if verdict else "misprint", "decision", f"Decided: {decision.reason}")
    elif verdict and verdict.chosen:
        running = without_corrected(found, decision)
        if all(printing.text != verdict.chosen.text for printing in running):
            reason = f"{verdict.chosen.text} was decided to be wrong, so it is not published again."
            verdict = Verdict(undecided(running).chosen, "undecided", "safer", reason)
        source = next(printing for printing in found if verdict.chosen and printing.text == verdict.chosen.text)
        value = source.cells[0].value or 0.0
    else:
        return {}
    if conflicting:
        choices.records += record(*place, found, verdict, (value, None if value is None else number_text(value)), dates)
    if value is None:
        return {place: None}
    published = PartValue(
        part_id=place[0],
        attribute=place[1],
        value=value,
        unit=unit_of(place[1]),
        observation_id=source.cells[0].observation_id if source else None,
        rule=verdict.rule,
        decision_reason=decision.reason if decision and verdict.rule == "decision" else None,
    )
    return {place: published}


def _verdict(place: Place, printings: Sequence[Printing], broken: dict[str, str], witnesses: Witnesses) -> Verdict:
    possible = [printing for printing in printings if printing.cells[0].observation_id not in broken]
    if len({printing.text for printing in possible}) == 1:
        lost = next(printing for printing in printings if printing.text != possible[0].text)
        reason = f"{lost.text} cannot be. {broken[lost.cells[0].observation_id]}"
        return Verdict(possible[0], "misprint", "impossible", reason)
    running = possible or list(printings)
    return amended(running) or _by_witnesses(place, running, witnesses) or undecided(running)


def _by_witnesses(place: Place, printings: Sequence[Printing], witnesses: Witnesses) -> Verdict | None:
    """An undated printing that repeats a dated one cannot bring a misprint back, but may undo a revision."""
    dated = [printing for printing in printings if printing.date]
    if {printing.text for printing in dated} != {printing.text for printing in printings}:
        return None
    verdict = (turn := turn_of(dated)) and witnesses.verdict(*place, turn)
    return verdict if verdict and (len(dated) == len(printings) or verdict.kind == "misprint") else None
