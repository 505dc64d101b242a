"""`changes` and `diff`."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import fields
from itertools import groupby
from pathlib import Path

import click

from rollbook.cli.output import Format, formats, heading, plain_data, print_data, print_table, say
from rollbook.model.schema.history import Change, Meta
from rollbook.project.folder import Project
from rollbook.query.connection import connect, records
from rollbook.query.history import LATEST, changes_in, changes_of_part
from rollbook.warehouse.publications import find

_ALL = click.option("--all", "unfolded", is_flag=True, help="List every row, with nothing folded.")
_COLUMNS = [field.name for field in fields(Change)]
_CHANGES_SHOWN, _SHOWN_OF_A_CAUSE = 20, 3


@click.command()
@click.argument("part", required=False)
@_ALL
@click.option("--history", is_flag=True, help="Every publication, newest first.")
@formats
@click.pass_obj
def changes(project: Project, part: str | None, unfolded: bool, history: bool, form: Format) -> None:
    """List what the last publication changed, or one part's whole history.

    The last publication is the last one that changed anything. The history of a PART, newest first, has the changes
    of its tolerances too.
    """
    with connect(project) as connection:
        found = (
            changes_of_part(connection, project, part)
            if part
            else changes_in(connection, "true" if history else LATEST)
        )
        (meta,) = records(connection, Meta)
    if form != "text":
        print_data(form, _COLUMNS, plain_data(found))
        return
    if not part and (not found or found[0].published_at < meta.published_at):
        say(f"The last publication, of {meta.published_at:%Y-%m-%d %H:%M:%S} UTC, changed nothing.")
    for index, (published_at, group) in enumerate(groupby(found, key=lambda change: change.published_at)):
        own = list(group)
        if index:
            say()
        verb = "Drafted" if project.at == "draft" and published_at == meta.published_at else "Published"
        number = f" (publication {own[0].publication})" if own[0].publication else ""
        _print_by_cause(f"{verb} {published_at:%Y-%m-%d %H:%M:%S} UTC{number}", own, unfolded=unfolded or bool(part))


@click.command()
@click.argument("one", metavar="A")
@click.argument("other", metavar="[B]", default="current")
@_ALL
@formats
@click.pass_obj
def diff(root: Path, one: str, other: str, unfolded: bool, form: Format) -> None:
    """List the differences from publication A to B.

    Each is a number, a tag, a date, draft or current. B is the current one unless it is given. The columns are those
    of `changes`, with the time and the number of B.
    """
    from rollbook.warehouse.changes import as_changes
    from rollbook.warehouse.changes.causes import largest_first
    from rollbook.warehouse.changes.comparison import between
    from rollbook.warehouse.previous import open_publication

    with ExitStack() as stack:
        sides = [Project(root, name) for name in (one, other)]
        old, new = (stack.enter_context(open_publication(find(side, side.at))) for side in sides)
        rows = as_changes(between(old, new), new.meta.published_at, new.meta.publication)
    found = [Change(**row) for row in largest_first(rows).iter_rows(named=True)]
    if form != "text":
        print_data(form, _COLUMNS, plain_data(found))
    elif found:
        _print_by_cause(f"From {one} to {other}", found, unfolded=unfolded)
    else:
        say(f"No value differs between {one} and {other}.")


def _print_by_cause(title: str, found: Sequence[Change], *, unfolded: bool) -> None:
    counts = Counter(change.change for change in found)
    heading(f"{title}: " + ", ".join(f"{counts[name]:,} {name}" for name in ("added", "removed", "changed")))
    causes: dict[tuple[str | None, str | None], list[Change]] = defaultdict(list)
    for change in found:
        causes[change.cause, change.document_id].append(change)
    for (cause, document_id), caused in causes.items():
        if cause:
            say(f"By {f'raw/{document_id}' if document_id else cause}:")
        _print_changes(caused, None if unfolded else max(_CHANGES_SHOWN // len(causes), _SHOWN_OF_A_CAUSE))


def _print_changes(found: Sequence[Change], limit: int | None) -> None:
    runs = [[change for change in found if change.change == name] for name in dict.fromkeys(c.change for c in found)]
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
