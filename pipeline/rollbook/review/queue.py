"""What waits for a decision, worst first, with those of one cause together."""

from dataclasses import dataclass

from rollbook.interpret.coverage import MISSING_PARTS
from rollbook.model.places import place
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.review import Conflict, Finding
from rollbook.project.decisions import Place
from rollbook.query.connection import Connection, fetch, records
from rollbook.query.folding import worst_conflicts_first, worst_findings_first
from rollbook.query.names import bare

_TONES = ("error", "disputed", "warning")


@dataclass(frozen=True, kw_only=True)
class Item:
    id: str
    """That of the finding or the conflict."""
    version: str
    """Changes with anything that it says. An answer names the version that it is for."""
    tone: str
    """`error`, `disputed` or `warning`."""
    check: str
    subject: str | None
    attribute: str | None
    """A hole's field with its ring and set, as a decision names it."""
    where: str | None = None
    cell: str | None = None
    table_id: str | None
    value: float | None
    suggested: float | None = None
    head: str
    """The finding that it is folded into, or itself. As in every summary, those with one head count as one."""
    group: str

    @property
    def is_about_a_value(self) -> bool:
        return bool(self.subject and self.attribute)

    @property
    def key(self) -> str:
        return key_of((self.subject or "", self.attribute or ""))

    @property
    def keys(self) -> set[str]:
        """It is answered by a decision that has one of these as its `key_of`."""
        return {self.key, self.id, self.head, self.table_id or self.id}


def key_of(about: Place) -> str:
    """The id of the finding or table that a decision is about, or its value however the part is spelled."""
    subject, attribute = about
    return (
        attribute
        if attribute.startswith(("f-", "t-"))
        else f"{subject if ' ' in subject else bare(subject)} {attribute}"
    )


def waiting(connection: Connection) -> list[Item]:
    findings = records(connection, Finding, "severity != 'info' OR folded_into IS NOT NULL")
    heads = {finding.finding_id: finding for finding in findings}
    folding = {finding.folded_into for finding in findings}
    query = """SELECT finding_id, cell.attribute FROM findings JOIN observations AS cell USING (observation_id)
               WHERE part_id IS NOT NULL AND ends_with(cell.attribute, '_' || findings.attribute)"""
    holes = {row["finding_id"]: row["attribute"] for row in fetch(connection, query)}
    flagged = [
        _of_finding(f, heads.get(f.folded_into or "", f), folding, holes.get(f.finding_id, f.attribute))
        for f in worst_findings_first(findings)
    ]
    disputed = map(_of_conflict, worst_conflicts_first(records(connection, Conflict, "status = 'open'")))
    groups: dict[str, list[Item]] = {}
    # What is missing comes first, since typing a table may settle much of the rest.
    for item in sorted([*disputed, *flagged], key=lambda item: (item.check != MISSING_PARTS, _TONES.index(item.tone))):
        groups.setdefault(item.group, []).append(item)
    return [item for group in groups.values() for item in group]


def _of_finding(finding: Finding, head: Finding, folding: set[str | None], attribute: str | None) -> Item:
    alone = head.finding_id in folding or not finding.table_id
    return Item(
        id=finding.finding_id,
        version=content_id("v", finding),
        tone=head.severity,
        check=finding.check_name,
        subject=finding.part_id or finding.subject,
        attribute=attribute,
        where=finding.document_id and place(finding.document_id, finding.page, finding.line),
        cell=finding.observation_id,
        table_id=finding.table_id,
        value=finding.value,
        suggested=finding.suggested_value,
        head=head.finding_id,
        group=head.finding_id if alone else f"{finding.check_name} {finding.table_id}",
    )


def _of_conflict(conflict: Conflict) -> Item:
    return Item(
        id=conflict.conflict_id,
        version=content_id("v", conflict),
        tone="disputed",
        check="conflict",
        subject=conflict.subject,
        attribute=conflict.attribute,
        table_id=conflict.table_id,
        value=conflict.chosen_value,
        head=conflict.conflict_id,
        group=f"conflict {conflict.table_id}",
    )
