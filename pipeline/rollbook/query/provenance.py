"""Where each value of a part came from, and why it won."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import get_args

from rollbook.model.errors import RollbookError
from rollbook.model.limits import limits_text
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.accuracy import PartTolerance, Tolerance
from rollbook.model.schema.declare import unit_of
from rollbook.model.schema.review import Conflict, ConflictCandidate, Decided, Finding
from rollbook.model.schema.sources import Observation, SourceCell
from rollbook.model.schema.terms import Quantity, Rule
from rollbook.query.connection import Connection, fetch, records
from rollbook.query.datasheet import DataSheet, data_sheets, set_aside
from rollbook.query.formulas import formulas
from rollbook.query.source_rows import SourceRow, source_row
from rollbook.query.wording import RULES, number, rounded

_TRAITS = ("split_ring", "roller_guidance", "sealing", "has_mounting_holes")
_STANDINGS = ("in_latest_edition", "quality")
_BASES = {"rating_basis": "static_rating_kn", "pitch_basis": "dpw_mm", "speed_basis": "max_speed_rpm"}


@dataclass(frozen=True)
class Printing:
    observation: Observation
    chosen: bool
    row: SourceRow | None
    """None for a figure in running text."""


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """One value, or one pair of limits."""

    subject: str
    attribute: str
    grade: str | None = None
    value: float | None = None
    text: str
    """What is published, with its unit."""
    rule: Rule | None = None
    reasons: tuple[str, ...] = ()
    """The rule in words, or the formula with its inputs."""
    printings: tuple[Printing, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    findings: tuple[Finding, ...] = ()


def explain(connection: Connection, name: str, attribute: str | None) -> list[Explanation]:
    """`name` is a part, an order code, or the id of a conflict or finding. With no attribute: all its values."""
    tracer = _Tracer(connection)
    # A command line can hold bytes that are no text, which DuckDB refuses to bind.
    name = name.encode(errors="replace").decode()
    if conflicts := records(connection, Conflict, "conflict_id = $1", name):
        return [tracer.conflict(conflicts[0])]
    if findings := records(connection, Finding, "finding_id = $1", name):
        return [tracer.finding(findings[0])]
    aside = {error.part_id or "" for error in set_aside(connection, name)}
    found = [explanation for part_id in sorted(aside) for explanation in tracer.set_aside(part_id)]
    try:
        sheets = data_sheets(connection, name)
    except RollbookError:
        if not aside:
            raise
        sheets = []
    if attribute is None:
        return found + [explanation for sheet in sheets for explanation in tracer.part(sheet)]
    names = [explanation.attribute for explanation in found] + [name for sheet in sheets for name in _names(sheet)]
    meant = _meant(attribute, list(dict.fromkeys(names)))
    found = [explanation for explanation in found if explanation.attribute in (*meant, "part")]
    return found + [explanation for sheet in sheets for explanation in tracer.attributes(sheet, meant)]


def _names(sheet: DataSheet) -> list[str]:
    """All that can be asked about a part, though it may not be printed."""
    return [
        *(column.name for column in PUBLISHED["parts"].columns if column.type == "number"),
        *(value.attribute for value in sheet.values),
        *(finding.attribute for finding in sheet.findings if finding.attribute and not finding.observation_id),
        *(formula.attribute for formula in formulas(sheet.part, sheet.limits, sheet.speeds)),
        *get_args(Quantity),
        *_TRAITS,
        *_STANDINGS,
    ]


def _meant(typed: str, names: Sequence[str]) -> list[str]:
    """The name itself; else those that it gives without unit, ring or case. `d1` and `D1` stay apart."""
    typed = _BASES.get(typed, typed)
    field = "thread_mm" if typed == "thread" else typed
    forms = {name: (name, name.rpartition("_")[0]) if unit_of(name) else (name,) for name in names}
    tests = (
        lambda name: name == typed,
        lambda name: typed in forms[name],
        lambda name: "_holes_" in name and any(form.split("_", 3)[-1] == field for form in forms[name]),
        lambda name: any(form.endswith(f"_{typed}") for form in forms[name]),
        lambda name: typed.lower() in map(str.lower, forms[name]),
    )
    for test in tests:
        if found := list(filter(test, names)):
            return found
    raise RollbookError(f'There is no attribute "{typed}" of this part. Give one of {", ".join(names)}.')


class _Tracer:
    """Follows ids to cells, fetching each table's cells once."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._cells: dict[str, tuple[SourceCell, ...]] = {}
        self._printed: dict[str, tuple[Observation, ...]] = {}

    def part(self, sheet: DataSheet) -> Iterator[Explanation]:
        published = {value.attribute for value in sheet.values}
        computed = {formula.attribute for formula in formulas(sheet.part, sheet.limits, sheet.speeds)}
        flagged = {finding.attribute for finding in sheet.findings}
        wanted = [name for name in dict.fromkeys(_names(sheet)) if name in published | computed | flagged]
        return self.attributes(sheet, [*wanted, "quality"] if sheet.findings else wanted)

    def attributes(self, sheet: DataSheet, names: Sequence[str]) -> Iterator[Explanation]:
        """A computed value is followed by its inputs."""
        computed = {formula.attribute: formula for formula in formulas(sheet.part, sheet.limits, sheet.speeds)}
        inputs = [printed for name in names if name in computed for printed in computed[name].inputs]
        for name in dict.fromkeys([*names, *inputs]):
            if formula := computed.get(name):
                figures = [speed.observation_id for speed in sheet.speeds] if name == "max_speed_rpm" else []
                cells = records(self._connection, Observation, "observation_id IN $1", figures)
                yield Explanation(
                    subject=sheet.part.part_id,
                    attribute=name,
                    value=formula.value,
                    text=f"{rounded(formula.value)} {unit_of(name)}",
                    reasons=formula.steps,
                    printings=tuple(self._printing(cell, True) for cell in cells),
                )
            elif name in get_args(Quantity):
                rows = [row for row in sheet.tolerances if row.quantity == name]
                yield from map(self._tolerance, rows)
                if not rows:
                    yield Explanation(subject=sheet.part.part_id, attribute=name, text="not printed")
            elif name in _TRAITS + _STANDINGS:
                yield _trait(sheet, name)
            else:
                yield self._value(sheet, name)

    def set_aside(self, part_id: str) -> Iterator[Explanation]:
        findings = records(self._connection, Finding, "part_id = $1", part_id)
        yield Explanation(subject=part_id, attribute="part", text="set aside", findings=findings)
        cells = self._observations(part_id)
        faulty = [finding.attribute for finding in findings if finding.attribute]
        for name in dict.fromkeys([*faulty, *sorted(cell.attribute for cell in cells)]):
            printings = tuple(self._printing(cell, False) for cell in cells if cell.attribute == name)
            text = "not published" if printings else "not printed"
            yield Explanation(subject=part_id, attribute=name, text=text, printings=printings)

    def conflict(self, conflict: Conflict) -> Explanation:
        candidates = records(self._connection, ConflictCandidate, "conflict_id = $1", conflict.conflict_id)
        chosen = {candidate.observation_id: candidate.chosen for candidate in candidates}
        cells = records(self._connection, Observation, "observation_id IN $1", list(chosen))
        return Explanation(
            subject=conflict.subject,
            attribute=conflict.attribute,
            value=conflict.chosen_value,
            text=f"{conflict.chosen_text} {cells[0].unit or ''}".strip() if conflict.chosen_text else "not published",
            rule=conflict.rule,
            reasons=(RULES[conflict.rule],),
            printings=tuple(self._printing(cell, chosen[cell.observation_id]) for cell in _in_order(cells)),
            conflicts=(conflict,),
        )

    def finding(self, finding: Finding) -> Explanation:
        """With every printing of its value."""
        cells = records(
            self._connection,
            Observation,
            """(subject, attribute) IN (SELECT subject, attribute FROM observations WHERE observation_id = $1)
               OR (subject = $2 AND attribute = $3)""",
            finding.observation_id,
            finding.part_id,
            finding.attribute,
        )
        unit = next((cell.unit for cell in cells), None) or ""
        hint = finding.suggested_value
        return Explanation(
            subject=finding.part_id or finding.subject or finding.document_id or finding.finding_id,
            attribute=finding.attribute or finding.check_name,
            value=finding.value,
            text=finding.severity if finding.value is None else f"{number(finding.value)} {unit}".strip(),
            reasons=() if hint is None else (f"Perhaps {number(hint)} {unit}".strip() + " was meant.",),
            printings=tuple(self._printing(cell, cell.value == finding.value) for cell in _in_order(cells)),
            findings=(finding,),
        )

    def _value(self, sheet: DataSheet, name: str) -> Explanation:
        value = next((value for value in sheet.values if value.attribute == name), None)
        cells = [cell for cell in self._observations(sheet.part.part_id) if cell.attribute == name]
        ids = {cell.observation_id for cell in cells}
        findings = tuple(f for f in sheet.findings if f.attribute == name or f.observation_id in ids)
        decided = records(self._connection, Decided, "covers = $1 AND attribute = $2", sheet.part.part_id, name)
        unpublished = "not published" if cells or findings else "not printed"
        return Explanation(
            subject=sheet.part.part_id,
            attribute=name,
            value=value.value if value else None,
            text=f"{number(value.value)} {value.unit or ''}".strip() if value else unpublished,
            rule=value.rule if value else None,
            reasons=(
                *(filter(None, (RULES[value.rule], value.decision_reason)) if value else ()),
                *map(_said, decided),
            ),
            printings=tuple(self._printing(cell, value is not None and cell.value == value.value) for cell in cells),
            conflicts=tuple(conflict for conflict in sheet.conflicts if conflict.attribute == name),
            findings=findings,
        )

    def _tolerance(self, row: PartTolerance) -> Explanation:
        connection = self._connection
        band = next(iter(records(connection, Tolerance, "tolerance_id = $1", row.tolerance_id)), None)
        ids = [band.upper_observation_id, band.lower_observation_id] if band else []
        in_conflict = "conflict_id IN (SELECT conflict_id FROM conflict_candidates WHERE observation_id IN $1)"
        twins = (
            "SELECT b.observation_id FROM observations a JOIN observations b USING (subject, attribute) "
            f"WHERE a.observation_id IN $1 UNION SELECT observation_id FROM conflict_candidates WHERE {in_conflict}"
        )
        others = [found["observation_id"] for found in fetch(connection, twins, ids)]
        cells = _in_order(records(connection, Observation, "observation_id IN $1", others))
        sources = {cell.table_id for cell in cells if cell.observation_id in ids}
        reasons = [f"{band.tolerance_id}: {RULES[band.rule]}"] if band else []
        reasons += [f"catalog.toml: {row.footnote}"] if row.footnote else []
        used = band is not None and band.rule != "decision"
        return Explanation(
            subject=row.part_id,
            attribute=row.quantity,
            grade=f"{row.grade} for {row.only_for_grade}" if row.only_for_grade else row.grade,
            value=row.upper_um if row.lower_um is None else None,
            text=f"{limits_text(row.quantity, row.upper_um, row.lower_um)} µm",
            rule=band.rule if band else None,
            reasons=tuple(reasons),
            printings=tuple(self._printing(cell, used and cell.table_id in sources) for cell in cells),
            conflicts=records(connection, Conflict, in_conflict, ids),
            findings=records(connection, Finding, "observation_id IN $1", ids),
        )

    def _observations(self, part_id: str) -> tuple[Observation, ...]:
        if part_id not in self._printed:
            self._printed[part_id] = _in_order(records(self._connection, Observation, "subject = $1", part_id))
        return self._printed[part_id]

    def _printing(self, cell: Observation, chosen: bool) -> Printing:
        if cell.table_id is None or cell.row_index is None:
            return Printing(cell, chosen, None)
        if cell.table_id not in self._cells:
            self._cells[cell.table_id] = records(self._connection, SourceCell, "table_id = $1", cell.table_id)
        return Printing(cell, chosen, source_row(self._cells[cell.table_id], cell.row_index))


def _said(decision: Decided) -> str:
    who = f" by {decision.decided_by}" if decision.decided_by else ""
    when = f" on {decision.decided_at:%Y-%m-%d}" if decision.decided_at else ""
    withheld = f" It withholds the value: {decision.reason}" if decision.action == "withhold" else ""
    state = {"applies": "applies", "fulfilled": "is fulfilled", "lapsed": "has lapsed"}[decision.status]
    return f"The decision{who}{when} {state}.{withheld} {decision.explanation or ''}".strip()


def _in_order(cells: Sequence[Observation]) -> tuple[Observation, ...]:
    return tuple(sorted(cells, key=lambda c: (c.document_id, c.page or 0, c.line or 0, c.column_index or 0)))


def _trait(sheet: DataSheet, name: str) -> Explanation:
    value = getattr(sheet.part, name)
    description = next(column.description for column in PUBLISHED["parts"].columns if column.name == name)
    stated = ("Stated by the part's table, or by the maker's catalog.toml.",) if name in _TRAITS else ()
    return Explanation(
        subject=sheet.part.part_id,
        attribute=name,
        text="not printed" if value is None else str(value).lower(),
        reasons=(description,) if value is None else (description, *stated),
        conflicts=tuple(c for c in sheet.conflicts if name == "quality" and c.status == "open"),
        findings=sheet.findings if name == "quality" else (),
    )
