"""One pair of limits for each series, quantity, grade and size, matched across editions by meaning."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from rollbook.check.bands import Oddity, oddities
from rollbook.model.limits import impossible_limits, is_complete, limit_subject, limits_text, size_text
from rollbook.model.places import place
from rollbook.model.schema.accuracy import Tolerance
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation
from rollbook.model.schema.staging import PrintedTolerance
from rollbook.model.schema.terms import Quality, Rule
from rollbook.project.decisions import Decision
from rollbook.reconcile.editions import Editions
from rollbook.reconcile.standing import Standing, standing_of
from rollbook.reconcile.verdicts import Printing, Verdict, amended, is_broad, record, turn_of, undecided


@dataclass(frozen=True)
class _Entry:
    """The series and grades that are printed in the very same cells, in every edition. They share one fate."""

    rows: list[list[PrintedTolerance]]
    """For each series and grade, its printings, in the order of `printings`."""
    printings: list[Printing]

    @property
    def first(self) -> PrintedTolerance:
        return self.rows[0][0]

    @property
    def subject(self) -> str:
        row = self.first
        size = size_text(row.over_mm, row.up_to_mm, row.size_mm, row.designation)
        series, grades = ([rows[0].series for rows in self.rows], [rows[0].grade for rows in self.rows])
        return limit_subject(row.maker, series, row.basis, size, grades, row.only_for_grade)


@dataclass
class Limits:
    records: list[object] = field(default_factory=list)
    """Tolerances, conflicts, candidates and findings."""
    standings: dict[Decision, Standing] = field(default_factory=dict)


def choose_limits(
    printed: Sequence[PrintedTolerance],
    cells: dict[str, Observation],
    disputed: set[str],
    decisions: Sequence[Decision],
    editions: Editions,
) -> Limits:
    """For one maker. `disputed` holds the tolerance_ids that failed the agreement check."""
    entries = _entries(printed, cells, editions)
    decided = {decision.place: decision for decision in decisions}
    limits = Limits()
    corrected: dict[PrintedTolerance, Decision] = {}
    for entry in entries:
        if decision := decided.get((entry.subject, entry.first.quantity)):
            covers = sorted(rows[0].tolerance_id for rows in entry.rows)
            limits.standings[decision] = standing_of(decision, entry.printings, covers)
            if limits.standings[decision].holds:
                corrected |= {row: decision for rows in entry.rows for row in rows}
    odd = _oddities_by_row(printed, corrected)
    revised = _revised_tables(entries)
    for entry in entries:
        quantity, printings = entry.first.quantity, entry.printings
        conflicting = entry.first.tolerance_id in disputed and len({printing.text for printing in printings}) > 1
        verdict = _verdict(entry, revised) if conflicting else None
        chosen = verdict.chosen if verdict else max(printings, key=lambda printing: printing.date or "")
        index = printings.index(chosen) if chosen else -1
        upper, lower = (entry.rows[0][index].upper_um, entry.rows[0][index].lower_um) if chosen else (None, None)
        if decision := corrected.get(entry.first):
            upper, lower = (None, None) if decision.withholds else decision.limits()
            index = next((n for n, printing in enumerate(printings) if printing.text == decision.text), index)
            verdict = Verdict(
                chosen, verdict.kind if verdict else "misprint", "decision", f"Decided: {decision.reason}"
            )
        complete = is_complete(quantity, upper, lower)
        if verdict and conflicting:
            published = (
                (upper if lower is None else None, limits_text(quantity, upper, lower)) if complete else (None, None)
            )
            limits.records += record(entry.subject, quantity, printings, verdict, published, editions.dates)
        rule: Rule = verdict.rule if verdict else "agreed" if len(printings) > 1 else "sole"
        findings = list(_findings(entry, index, odd, decision if rule == "decision" else None)) if chosen else []
        if decision and rule == "decision" and not decision.force and decision.text not in decision.printed:
            findings += _against_decision(entry, decision, printed)
        limits.records += findings
        suspect = any(finding.severity == "warning" for finding in findings)
        quality: Quality = "disputed" if verdict and verdict.status == "open" else "suspect" if suspect else "ok"
        limits.records += [_tolerance(rows[index], upper, lower, rule, quality) for rows in entry.rows if complete]
    return limits


def _oddities_by_row(
    printed: Sequence[PrintedTolerance], corrected: dict[PrintedTolerance, Decision]
) -> dict[PrintedTolerance, list[Oddity]]:
    """A row that is odd only beside a misprint stops being so once a decision has corrected that."""

    def as_decided(row: PrintedTolerance) -> PrintedTolerance:
        if not (decision := corrected.get(row)):
            return row
        upper, lower = (None, None) if decision.withholds else decision.limits()
        return replace(row, upper_um=upper, lower_um=lower)

    found = list(oddities(printed))
    left = {(own.row, own.check_name) for own in (oddities(map(as_decided, printed)) if corrected else found)}
    odd: dict[PrintedTolerance, list[Oddity]] = defaultdict(list)
    for oddity in found:
        if oddity.row in corrected or (oddity.row, oddity.check_name) in left:
            odd[oddity.row].append(oddity)
    return odd


def _entries(printed: Sequence[PrintedTolerance], cells: dict[str, Observation], editions: Editions) -> list[_Entry]:
    by_meaning: dict[str, list[PrintedTolerance]] = defaultdict(list)
    for row in printed:
        by_meaning[row.tolerance_id].append(row)
    by_cells: dict[tuple[object, ...], list[list[PrintedTolerance]]] = defaultdict(list)
    for rows in by_meaning.values():
        by_cells[tuple((row.upper_observation_id, row.lower_observation_id) for row in rows)].append(rows)
    return [_Entry(rows, [_printing(row, cells, editions) for row in rows[0]]) for rows in by_cells.values()]


def _printing(row: PrintedTolerance, cells: dict[str, Observation], editions: Editions) -> Printing:
    own = tuple(cells[name] for name in (row.upper_observation_id, row.lower_observation_id) if name)
    # The wider limits are the safe ones to design with.
    risk = (row.lower_um or 0.0) - (row.upper_um or 0.0)
    text = limits_text(row.quantity, row.upper_um, row.lower_um)
    return Printing(text, own, editions.dates[row.document_id], risk, row.document_id in editions.supplements)


def _revised_tables(entries: Sequence[_Entry]) -> dict[tuple[str, str], str]:
    """For each table that differs broadly from an older document: by how much."""
    shared: dict[tuple[str, str], set[int | None]] = defaultdict(set)
    changed: dict[tuple[str, str], set[int | None]] = defaultdict(set)
    for entry in entries:
        for new in entry.printings:
            for old in (printing for printing in entry.printings if (printing.date or "") < (new.date or "")):
                shared[new.table_id, old.document_id].add(new.cells[0].row_index)
                changed[new.table_id, old.document_id] |= {new.cells[0].row_index} if old.text != new.text else set()
    return {
        pair: f"The table was revised: {len(rows)} of its {len(shared[pair])} rows changed."
        for pair, rows in changed.items()
        if is_broad(len(rows), len(shared[pair]))
    }


def _verdict(entry: _Entry, revised: dict[tuple[str, str], str]) -> Verdict:
    pairs = list(zip(entry.rows[0], entry.printings, strict=True))
    whole = [(row, printing) for row, printing in pairs if is_complete(row.quantity, row.upper_um, row.lower_um)]
    if not whole:
        return Verdict(None, "coverage", "complete", "No printing is complete, so nothing is published.")
    if len({printing.text for _, printing in whole}) == 1:
        chosen = max((printing for _, printing in whole), key=lambda printing: printing.date or "")
        return Verdict(chosen, "coverage", "complete", "A complete printing beats a blank or half-printed one.")
    possible = [printing for _, printing in whole if printing.risk < 0] or [printing for _, printing in whole]
    if len({printing.text for printing in possible}) == 1:
        return Verdict(possible[-1], "misprint", "impossible", "Limits that leave no room cannot be.")
    if verdict := amended(possible):
        return verdict
    turn = turn_of(possible)
    if turn and (reason := revised.get((turn.after.table_id, turn.before.document_id))):
        return Verdict(turn.latest, "revision", "newer_edition", reason)
    return undecided(possible)


def _findings(
    entry: _Entry, index: int, odd: dict[PrintedTolerance, list[Oddity]], decision: Decision | None
) -> Iterator[Finding]:
    """About the printing that is published."""
    row, cell = entry.rows[0][index], entry.printings[index].cells[-1]
    said = {oddity.check_name: oddity.message for rows in entry.rows for oddity in odd.get(rows[index], ())}
    if row.doubt:
        said["doubtful_reading"] = row.doubt
    elif (row.upper_um is None) != (row.lower_um is None) and not row.quantity.endswith("runout"):
        said["half_printed"] = "only one of the two limits is printed, so neither is published"
    about = f"{place(row.document_id, cell.page, cell.line)}: {entry.subject} {row.quantity}"
    settled = f" Decided: {decision.reason}" if decision else ""
    for check_name, message in said.items():
        yield Finding(
            severity="info" if decision else "warning",
            check_name=check_name,
            document_id=row.document_id,
            attribute=row.quantity,
            value=cell.value,
            message=f"{about}: {message}.{settled}",
            subject=entry.subject,
            table_id=row.table_id,
            page=cell.page,
            line=cell.line,
            observation_id=cell.observation_id,
        )


def _against_decision(entry: _Entry, decision: Decision, printed: Sequence[PrintedTolerance]) -> Iterator[Finding]:
    columns = {(rows[0].series, rows[0].quantity, rows[0].grade) for rows in entry.rows}
    rooms = [
        row.upper_um - (row.lower_um or 0.0)
        for row in printed
        if row.upper_um is not None and (row.series, row.quantity, row.grade) in columns
    ]
    if not decision.withholds and (fault := impossible_limits(*decision.limits(), [r for r in rooms if r > 0])):
        cell = entry.printings[0].cells[0]
        yield Finding(
            severity="warning",
            check_name="limits_leave_room",
            attribute=decision.attribute,
            message=f"{entry.subject} {decision.attribute} was decided as {decision.text}, but {fault}. Decide again.",
            subject=entry.subject,
            observation_id=cell.observation_id,
        )


def _tolerance(
    row: PrintedTolerance, upper: float | None, lower: float | None, rule: Rule, quality: Quality
) -> Tolerance:
    return Tolerance(
        tolerance_id=row.tolerance_id,
        maker=row.maker,
        series=row.series,
        quantity=row.quantity,
        grade=row.grade,
        only_for_grade=row.only_for_grade,
        basis=row.basis,
        over_mm=row.over_mm,
        up_to_mm=row.up_to_mm,
        size_mm=row.size_mm,
        designation=row.designation,
        lower_um=lower,
        upper_um=upper,
        lower_observation_id=row.lower_observation_id,
        upper_observation_id=row.upper_observation_id,
        table_id=row.table_id,
        rule=rule,
        quality=quality,
    )
