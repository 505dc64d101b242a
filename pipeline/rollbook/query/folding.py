"""Conflicts and findings in the order in which to read them, with runs of like ones folded together."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import get_args

from rollbook.model.schema.review import Conflict, Finding
from rollbook.model.schema.terms import Quantity, Severity

TOLERANCE_SUBJECT = ":.* "
"""Tells a tolerance_id from a part_id, which has no space after the maker."""

_SHORTEST_RUN = 3
_QUANTITIES = get_args(Quantity)
_SEVERITIES = get_args(Severity)


@dataclass(frozen=True)
class RevisedTable:
    """The conflicts of one table that a newer edition revised or completed."""

    table_id: str
    conflicts: tuple[Conflict, ...]

    @property
    def summary(self) -> str:
        """`36 revision, 4 coverage`."""
        return ", ".join(f"{count} {kind}" for kind, count in Counter(c.kind for c in self.conflicts).most_common())

    @property
    def attributes(self) -> list[str]:
        return sorted({conflict.attribute for conflict in self.conflicts})


def worst_conflicts_first(conflicts: Iterable[Conflict]) -> list[Conflict]:
    return sorted(
        conflicts,
        key=lambda c: (c.status != "open", _is_routine(c), c.attribute in _QUANTITIES, c.subject, c.attribute),
    )


def fold_conflicts(conflicts: Iterable[Conflict]) -> tuple[list[Conflict], list[RevisedTable]]:
    """Those to read one by one, and the revised tables. An open conflict, a misprint or a decision is never folded."""
    ordered = worst_conflicts_first(conflicts)
    by_table: dict[str, list[Conflict]] = defaultdict(list)
    for conflict in ordered:
        if conflict.table_id and _is_routine(conflict):
            by_table[conflict.table_id].append(conflict)
    tables = [RevisedTable(table_id, tuple(run)) for table_id, run in by_table.items() if len(run) >= _SHORTEST_RUN]
    folded = {conflict.conflict_id for table in tables for conflict in table.conflicts}
    return [conflict for conflict in ordered if conflict.conflict_id not in folded], tables


def worst_findings_first(findings: Iterable[Finding]) -> list[Finding]:
    """By severity; then values of parts, those furthest from what was probably meant first; then by place."""
    return sorted(
        findings,
        key=lambda f: (
            _SEVERITIES.index(f.severity),
            f.subject is not None,
            -_slip_factor(f),
            f.document_id or "",
            f.page or 0,
            f.line or 0,
            f.message,
        ),
    )


def fold_findings(findings: Iterable[Finding]) -> list[Sequence[Finding]]:
    """Runs of one check: on one table, or on the same value of one table's parts."""
    runs: dict[tuple[object, ...], list[Finding]] = defaultdict(list)
    for f in worst_findings_first(findings):
        about = (f.attribute, f.value, f.suggested_value) if f.part_id else None
        runs[f.severity, f.check_name, f.table_id or f.finding_id, about].append(f)
    return list(runs.values())


def _is_routine(conflict: Conflict) -> bool:
    return conflict.status == "resolved" and conflict.kind in ("revision", "coverage") and conflict.rule != "decision"


def _slip_factor(finding: Finding) -> float:
    sizes = abs(finding.value or 0), abs(finding.suggested_value or 0)
    return max(sizes) / min(sizes) if all(sizes) else 1.0
