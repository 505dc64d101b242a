"""`rollbook conflicts`, `findings` and `changes`."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import get_args

import click

from rollbook.cli.output import Format, formats, heading, plain_data, print_data, print_table, say
from rollbook.model.errors import RollbookError
from rollbook.model.places import place
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.history import Change, Meta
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
_CHANGES_SHOWN, _SHOWN_OF_A_CAUSE = 20, 3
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


@click.command()
@_ALL
@click.option("--history", is_flag=True, help="Every publication, newest first.")
@formats
@click.pass_obj
def changes(project: Project, unfolded: bool, history: bool, form: Format) -> None:
    """List what the last publication changed.

    That is the last one that changed anything: a refresh that changes nothing is not recorded.
    """
    with connect(project) as connection:
        latest = "true" if history else "published_at = (SELECT max(published_at) FROM changes)"
        found = sorted(records(connection, Change, latest), key=lambda change: change.published_at, reverse=True)
        (meta,) = records(connection, Meta)
    if form != "text":
        print_data(form, _columns("changes"), plain_data(found))
        return
    if not found or found[0].published_at < meta.published_at:
        say(f"The last publication, of {meta.published_at:%Y-%m-%d %H:%M:%S} UTC, changed nothing.")
    for published_at, group in groupby(found, key=lambda change: change.published_at):
        own = list(group)
        if published_at < meta.published_at:
            say()
        counts = Counter(change.change for change in own)
        told = ", ".join(f"{counts[name]:,} {name}" for name in ("added", "removed", "changed"))
        verb = "Drafted" if project.at == "draft" and published_at == meta.published_at else "Published"
        heading(f"{verb} {published_at:%Y-%m-%d %H:%M:%S} UTC: {told}")
        causes = _by_cause(own)
        each = max(_CHANGES_SHOWN // len(causes), _SHOWN_OF_A_CAUSE)
        for (cause, document_id), caused in causes.items():
            if cause:
                say(f"By {f'raw/{document_id}' if document_id else cause}:")
            _print_changes(caused, None if unfolded else each)


def _by_cause(found: Sequence[Change]) -> dict[tuple[str | None, str | None], list[Change]]:
    """The large changes first, and so their causes."""
    groups: dict[tuple[str | None, str | None], list[Change]] = defaultdict(list)
    for change in sorted(found, key=_size_rank):
        groups[change.cause, change.document_id].append(change)
    return groups


def _size_rank(change: Change) -> tuple[object, ...]:
    """The order of `causes.largest_first`, without the time that polars takes to import."""
    old, new, went, is_part = change.old_value, change.new_value, change.change == "removed", change.attribute == "part"
    if old is None or new is None:
        factor = -1.0
    else:
        factor = abs(math.log(abs(new / old))) if old and new else math.inf if old != new else 0.0
    stays = change.change == "changed"
    return not (went and is_part), -factor, not went, not stays, not is_part, change.subject, change.attribute


def _print_changes(found: Sequence[Change], limit: int | None) -> None:
    runs = [[change for change in found if change.change == name] for name in ("changed", "removed", "added")]
    print_table(
        ("change", "subject", "attribute", "old", "new"),
        (
            (c.change, c.subject, c.attribute, _either(c.old_value, c.old_text), _either(c.new_value, c.new_text))
            for run in runs
            for c in run[:limit]
        ),
        2,
    )
    if more := [f"{len(run) - limit:,} more {run[0].change}" for run in runs if limit and len(run) > limit]:
        say(f"And {', '.join(more)}. --all lists each.", 2)


def _either(value: float | None, text: str | None) -> float | str | None:
    return text if value is None else value
