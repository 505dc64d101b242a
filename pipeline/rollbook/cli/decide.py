"""`rollbook decide`."""

import unicodedata
from pathlib import Path

import click

from rollbook.cli.terminal import printable
from rollbook.model.errors import RollbookError
from rollbook.project.decisions import Decision, save_decision
from rollbook.project.folder import Project
from rollbook.query.connection import connect
from rollbook.query.questions import question


# Limits such as -10/0 begin like an option.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("part")
@click.argument("attribute")
@click.argument("value")
@click.option("--reason", required=True, metavar="TEXT", help="Why. It is kept with the decision.")
@click.pass_obj
def decide(folder: Path, part: str, attribute: str, value: str, reason: str) -> None:
    """Override or accept a value, or settle a conflict.

    PART is a part, or the id of a conflict or finding where the subject is a size band. VALUE is a number in the
    attribute's unit, two limits such as 0/-10, or the word accept to keep what is published. The decision is recorded
    in raw/decisions.toml.
    """
    with connect(folder) as connection:
        asked = question(connection, part, attribute)
    text = asked.published if value == "accept" else unicodedata.normalize("NFKC", value).replace("−", "-")
    if text is None:
        raise RollbookError(f"{asked.subject} has no published {asked.attribute} to accept. Give a value.")
    try:
        decision = Decision(
            subject=asked.subject, attribute=asked.attribute, value=_parsed(text), printed=asked.printed, reason=reason
        )
    except ValueError as error:
        raise click.UsageError(printable(f"Nothing was recorded: {error}.")) from error
    path = save_decision(Project(folder).raw, decision)
    printed = " and ".join(asked.printed) or "nothing"
    click.echo(printable(f"{asked.subject} {asked.attribute} = {text}; the sources print {printed}."))
    click.echo(printable(f"Recorded in {path}. Run `rollbook refresh` to publish it."))


def _parsed(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
