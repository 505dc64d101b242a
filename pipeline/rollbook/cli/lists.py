"""`rollbook conflicts` and `findings`."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import get_args

import click

from rollbook.cli.output import Format, formats, heading, plain_data, print_data, print_table, say
from rollbook.model.errors import RollbookError
from rollbook.model.places import place
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.review import Conflict, ConflictCandidate, Finding
from rollbook.model.schema.sources import SourceTable
from rollbook.model.schema.terms import Severity
from rollbook.project.folder import Project
from rollbook.query.connection import connect, records
from rollbook.query.folding import (
    RevisedTable,
    fold_conflicts,
    fold_findings,
    worst_conflicts_first,
    worst_findings_first,
)
from rollbook.query.wording import counted

_ALL = click.option("--all", "unfolded", is_flag=True, help="List every row, with nothing folded.")
_SEVERITIES = get_args(Severity)
_NAMES_SHOWN = 12


def _columns(table: str) -> list[str]:
    return [column.name for column in PUBLISHED[table].columns]


@click.command()
@_ALL
@click.option("--open", "only_open", is_flag=True, help="Only those that wait for a decision.")
@click.option("--table", "table_id", metavar="ID", help="Only those of one revised table, unfolded.")
@formats
@click.pass_obj
def conflicts(project: Project, unfolded: bool, only_open: bool, table_id: str | None, form: Format) -> None:
    """List where printings of one maker disagree.

    Open conflicts and misprints come first. A table that a newer edition revised is folded into one line.
    """
    with connect(project) as connection:
        found = worst_conflicts_first(records(connection, Conflict))
        candidates = records(connection, ConflictCandidate)
        tables = records(connection, SourceTable, "table_id IN (SELECT table_id FROM conflicts)")
    if table_id and all(table.table_id != table_id for table in tables):
        raise RollbookError(f'No conflict is in a table "{table_id}". `rollbook conflicts` gives the ids.')
    found = [c for c in found if (c.status == "open" or not only_open) and table_id in (None, c.table_id)]
    printed: dict[str, list[ConflictCandidate]] = defaultdict(list)
    for candidate in sorted(candidates, key=lambda candidate: candidate.document_id):
        printed[candidate.conflict_id].append(candidate)
    if form != "text":
        rows = [plain_data(conflict) | {"candidates": printed[conflict.conflict_id]} for conflict in found]
        print_data(form, _columns("conflicts"), rows)
        return
    open_count = sum(conflict.status == "open" for conflict in found)
    if not found:
        say("No open conflicts." if only_open else "No conflicts: wherever a value is printed twice, it is the same.")
        return
    if unfolded or table_id:
        _print_conflict_table(found, printed)
    else:
        _print_folded(*fold_conflicts(found), {table.table_id: table for table in tables})
    say()
    say(f"{counted(len(found), 'conflict')}, {open_count} open. `rollbook explain ID` shows the source rows of one.")
    if open_count:
        say("Settle one with `rollbook decide PART ATTRIBUTE VALUE --reason TEXT`; its id may stand for PART.")


def _print_conflict_table(found: Sequence[Conflict], printed: dict[str, list[ConflictCandidate]]) -> None:
    texts = {name: " | ".join(dict.fromkeys(c.text for c in candidates)) for name, candidates in printed.items()}
    print_table(
        ("conflict_id", "subject", "attribute", "printed", "chosen", "kind", "status", "rule"),
        (
            (c.conflict_id, c.subject, c.attribute, texts.get(c.conflict_id), c.chosen_text, c.kind, c.status, c.rule)
            for c in found
        ),
    )


def _print_folded(single: Sequence[Conflict], revised: Sequence[RevisedTable], tables: dict[str, SourceTable]) -> None:
    for index, c in enumerate(single):
        if index:
            say()
        title = f"{c.subject} {c.attribute} = {c.chosen_text or 'not published'}"
        heading(f"{title}  ({c.kind}, {c.status} by {c.rule})  {c.conflict_id}", "error" if c.status == "open" else "")
        say(c.explanation, 2)
    if not revised:
        return
    if single:
        say()
    heading("Revised tables (--table ID unfolds one, --all every one)")
    placed = [(tables[table.table_id], table) for table in revised]
    placed.sort(key=lambda pair: (pair[0].document_id, pair[0].page or 0, pair[0].line or 0))
    print_table(
        None,
        (
            (t.table_id, len(run.conflicts), f"({run.summary})", place(t.document_id, t.page, t.line), t.caption or "")
            for t, run in placed
        ),
        2,
    )


@click.command()
@_ALL
@click.option("--severity", type=click.Choice(_SEVERITIES), default="info", help="Leave out what is milder than this.")
@formats
@click.pass_obj
def findings(project: Project, unfolded: bool, severity: Severity, form: Format) -> None:
    """List what needs a look, worst first.

    An error sets a part aside, a warning flags a value, and info is for the record. Findings of one check on one table
    are folded into the first of them.
    """
    with connect(project) as connection:
        wanted = list(_SEVERITIES[: _SEVERITIES.index(severity) + 1])
        found = worst_findings_first(records(connection, Finding, "severity IN $1", wanted))
    if form != "text":
        print_data(form, _columns("findings"), plain_data(found))
        return
    runs = [[finding] for finding in found] if unfolded else fold_findings(found)
    for first, *rest in runs:
        about = " ".join(filter(None, (first.part_id or first.subject, first.attribute)))
        title = "  ".join(filter(None, (first.severity, first.check_name, about, first.finding_id)))
        heading(title, first.severity)
        say(first.message, 2)
        if rest:
            names = [finding.part_id for finding in rest if finding.part_id]
            listed = ", ".join(names[:_NAMES_SHOWN]) + (", …" if len(names) > _NAMES_SHOWN else "")
            say(f"And {len(rest)} more like it in this table{': ' if names else ''}{listed}.", 2)
        say()
    counts = Counter(finding.severity for finding in found)
    told = ", ".join(f"{counts[name]} {name}" for name in wanted)
    say(f"{counted(len(found), 'finding')}: {told}.{' --all lists each.' if len(runs) < len(found) else ''}")
