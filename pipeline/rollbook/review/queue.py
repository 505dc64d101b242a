"""What waits for a decision, worst first, with those of one cause together."""

from dataclasses import dataclass

from rollbook.model.schema.review import Conflict, Finding
from rollbook.query.connection import Connection, records
from rollbook.query.folding import worst_conflicts_first, worst_findings_first


@dataclass(frozen=True, kw_only=True)
class Item:
    id: str
    """That of the finding or the conflict."""
    tone: str
    """`error`, `disputed` or `warning`."""
    check: str
    subject: str | None
    attribute: str | None
    cell: str | None = None
    """Tells apart the holes of one part, whose fields have the same name in a finding."""
    value: float | None
    suggested: float | None = None
    group: str

    @property
    def can_be_decided(self) -> bool:
        """A finding about a table or a file is settled by mending its cause."""
        return bool(self.subject and self.attribute)

    def shares_its_value_with(self, other: "Item") -> bool:
        same_cell = self.cell == other.cell or None in (self.cell, other.cell) or " " in (self.subject or "")
        return (self.subject, self.attribute) == (other.subject, other.attribute) and same_cell


def waiting(connection: Connection) -> list[Item]:
    findings = records(connection, Finding, "severity != 'info' OR folded_into IS NOT NULL")
    heads = {finding.finding_id: finding for finding in findings}
    folding = {finding.folded_into for finding in findings}
    flagged = [_of_finding(f, heads.get(f.folded_into or "", f), folding) for f in worst_findings_first(findings)]
    disputed = map(_of_conflict, worst_conflicts_first(records(connection, Conflict, "status = 'open'")))
    groups: dict[str, list[Item]] = {}
    for item in sorted([*disputed, *flagged], key=lambda item: ("error", "disputed", "warning").index(item.tone)):
        groups.setdefault(item.group, []).append(item)
    return [item for group in groups.values() for item in group]


def _of_finding(finding: Finding, head: Finding, folding: set[str | None]) -> Item:
    alone = head.finding_id in folding or not finding.table_id
    return Item(
        id=finding.finding_id,
        tone=head.severity,
        check=finding.check_name,
        subject=finding.part_id or finding.subject,
        attribute=finding.attribute,
        cell=finding.observation_id,
        value=finding.value,
        suggested=finding.suggested_value,
        group=head.finding_id if alone else f"{finding.check_name} {finding.table_id}",
    )


def _of_conflict(conflict: Conflict) -> Item:
    return Item(
        id=conflict.conflict_id,
        tone="disputed",
        check="conflict",
        subject=conflict.subject,
        attribute=conflict.attribute,
        value=conflict.chosen_value,
        group=f"conflict {conflict.table_id}",
    )
