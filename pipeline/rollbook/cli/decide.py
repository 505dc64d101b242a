"""`rollbook decide`."""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import click

from rollbook.cli.terminal import printable
from rollbook.model.errors import RollbookError
from rollbook.project.decisions import FILE_NAME, Decision, change_decisions, load_decisions
from rollbook.project.folder import Project
from rollbook.query.connection import Connection, connect
from rollbook.query.wording import counted
from rollbook.review.deciding import BadValue, Prepared, Refused, Request, decided_place, prepare

Answer = TypeVar("Answer")


# Limits such as -10/0 begin like an option.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("part", required=False)
@click.argument("attribute", required=False)
@click.argument("value", required=False)
@click.option("--reason", metavar="TEXT", help="Why. It is kept with the decision.")
@click.option("--by", metavar="NAME", help="Who decides. The default is your login name.")
@click.option("--force", is_flag=True, help="Record a value although a rule speaks against it.")
@click.option("--undo", is_flag=True, help="Take back the decision on PART and ATTRIBUTE, or on an ID.")
@click.option(
    "--from",
    "listing",
    metavar="FILE.csv",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Record each row of a CSV with the columns part, attribute, value and reason.",
)
@click.pass_obj
def decide(
    project: Project,
    part: str | None,
    attribute: str | None,
    value: str | None,
    reason: str | None,
    by: str | None,
    force: bool,
    undo: bool,
    listing: Path | None,
) -> None:
    """Decide on a value, a conflict, a finding or a misread table.

    \b
    rollbook decide PART ATTRIBUTE VALUE
    rollbook decide ID VALUE             for a conflict or a finding
    rollbook decide FINDING_ID accept    for any finding, until its cause changes
    rollbook decide TABLE reject         the table was misread, and gives no value

    VALUE is a number in the attribute's unit, two limits such as 0/-10, the word accept to keep what is published, or
    the word withhold to publish nothing. TABLE is a table_id, the id of a finding about it, or a place in it such as
    "raw/acme/2024.md line 88". The decision is recorded in raw/decisions.toml.
    """
    if value is None and not undo and "_" not in (attribute or "_"):
        attribute, value = None, attribute
    if listing and (part or undo):
        raise click.UsageError("--from takes its decisions from the file. Give no PART and no --undo with it.")
    if listing:
        from rollbook.review.listed import prepare_listed

        standing = load_decisions(project.raw)
        prepared, left_open = _asking(
            project, lambda connection: prepare_listed(connection, listing, standing, reason=reason, by=by, force=force)
        )
        if left_open:
            click.echo(f"Left open for want of a value or a reason: {counted(left_open, 'row')}.")
        _record(project, prepared)
    elif undo and part:
        place = _asking(project, lambda connection: decided_place(project.raw, connection, part, attribute or ""))
        change_decisions(project.raw, {place: None})
        click.echo(printable(f"The decision on {' '.join(place)} is taken back. Run `rollbook refresh` to publish it."))
    elif part and value is not None:
        if reason is None:
            raise click.UsageError("Missing option '--reason'.")
        request = Request(subject=part, attribute=attribute or "", value=value, reason=reason, by=by, force=force)
        standing = load_decisions(project.raw)
        try:
            prepared = _asking(project, lambda connection: prepare(connection, [request], standing))
            new = prepared[0].decision
            # To accept again what stands accepted can only be meant for the draft, where its cause has changed.
            if new.action == "acknowledge" and new.printed in [old.printed for old in standing]:
                with suppress(RollbookError), connect(project, "draft") as connection:
                    prepared = prepare(connection, [request], standing)
        except BadValue as error:
            raise click.UsageError(printable(str(error))) from error
        _record(project, prepared)
    else:
        raise click.UsageError("Give PART ATTRIBUTE VALUE, or ID VALUE, or PART ATTRIBUTE --undo, or --from FILE.csv.")


def _asking(project: Project, ask: Callable[[Connection], Answer]) -> Answer:
    """What the publication does not know may be in the draft, as a new part is."""
    try:
        with connect(project) as connection:
            return ask(connection)
    except RollbookError as error:
        if isinstance(error, BadValue | Refused) or project.at is not None or not project.draft.exists():
            raise
    with connect(project, "draft") as connection:
        return ask(connection)


def _record(project: Project, prepared: Sequence[Prepared]) -> None:
    warnings = [one.warning for one in prepared if one.warning]
    for warning in warnings:
        click.echo(printable(warning))
    if warnings and sys.stdin.isatty():
        click.confirm("Withhold it all the same?", abort=True)
    change_decisions(project.raw, {one.decision.place: one.decision for one in prepared})
    for one in prepared:
        click.echo(printable(_in_words(one.decision)))
        if one.objection:
            click.echo(printable(f"Note: {one.objection} It will be flagged, unless you add --force."))
    them = "it" if len(prepared) == 1 else "them"
    click.echo(printable(f"Recorded in {project.raw / FILE_NAME}. Run `rollbook refresh` to publish {them}."))


def _in_words(decision: Decision) -> str:
    if not decision.is_about_a_value:
        verdict = "is rejected as misread" if decision.action == "reject" else "is accepted until its cause changes"
        return f"{decision.attribute}, {decision.printed[0]}, {verdict}."
    verdict = "is withheld" if decision.withholds else f"= {decision.text}"
    printed = " and ".join(decision.printed) or "nothing"
    return f"{decision.subject} {decision.attribute} {verdict}; the sources print {printed}."
