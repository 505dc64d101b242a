"""`publish`, `publications` and `rollback`."""

from pathlib import Path
from typing import Any

import click

from rollbook.cli.output import Format, formats, print_data, print_table, say
from rollbook.cli.running.summary import command_for, print_summary
from rollbook.project.folder import Project
from rollbook.runner.options import Options
from rollbook.warehouse.publications import Publication, draft_of, kept
from rollbook.warehouse.publications.ledger import Ledger

_COLUMNS = (
    *("publication", "published_at", "current", "documents", "parts", "suspect_parts", "disputed_parts"),
    *("changes", "causes", "restores", "database", "tags"),
)


@click.command()
@click.option("--draft", "draft_id", metavar="ID", help="Publish the draft of this id, and no other.")
@click.option("--strict", is_flag=True, help="Stop on errors, open conflicts and undecided warnings.")
@click.option("--no-new-findings", is_flag=True, help="Stop on those of them that the last publication lacks.")
@click.option("--allow-removals", is_flag=True, help="Publish even if published parts, values or tolerances go.")
@click.option("--keep", metavar="N", type=click.IntRange(1), help="Keep the last N publications from now on.")
@click.pass_obj
def publish(root: Path, /, draft_id: str | None, **options: Any) -> None:
    """Publish the draft, through the gates.

    `refresh --draft` makes it and gives its id. If raw/ has changed since, nothing is published. Nor is a draft that
    the sensor has put in place of yours, unless you give its id.
    """
    from rollbook.runner.publishing import publish_draft

    print_summary(publish_draft(Project(root), Options(**options), draft_id), root)


@click.command()
@formats
@click.pass_obj
def publications(root: Path, form: Format) -> None:
    """List the kept publications."""
    project = Project(root)
    found, ledger = kept(project), Ledger.of(project)
    rows = [_row(publication, ledger, is_current=publication is found[-1]) for publication in found]
    if form != "text":
        print_data(form, _COLUMNS, rows)
        return
    if rows:
        header = (
            "publication",
            "made (UTC)",
            "documents",
            "parts",
            "suspect",
            "disputed",
            "changes",
            "why",
            "",
            "tags" * bool(ledger.tags),
        )
        print_table(header, map(_cells, rows))
    else:
        say(f"Nothing has been published yet. Run `{command_for(root)} refresh`.")
    if draft := draft_of(project):
        maker = " by the sensor" if draft.receipt.by_sensor else ""
        named = f", {draft.receipt.draft_id}{maker}," if draft.receipt.draft_id else ""
        say(f"A draft of publication {draft.number}{named} is waiting: `{command_for(root)} --at draft changes`.")


@click.command()
@click.argument("number", metavar="[N|TAG]", required=False)
@click.pass_obj
def rollback(root: Path, number: str | None) -> None:
    """Make an earlier publication the current one.

    That is the one named, or else the one before the current one; each further rollback goes further back. Its tables
    are published again under a new number, and the history records what that changes. raw/ is left as it is.
    """
    from rollbook.runner.publishing import roll_back

    print_summary(roll_back(Project(root), Project(root, number).at or number), root)


def _row(publication: Publication, ledger: Ledger, *, is_current: bool) -> dict[str, Any]:
    receipt, tally = publication.receipt, publication.receipt.tally
    counts = (tally.documents, tally.parts, tally.suspect_parts, tally.disputed_parts, receipt.changes)
    causes = list(dict.fromkeys(caused.cause for caused in receipt.causes))
    values = (receipt.number, receipt.published_at, is_current, *counts, causes, receipt.restores)
    return dict(zip(_COLUMNS, (*values, str(publication.files.database), ledger.tags_of(receipt.number)), strict=True))


def _cells(row: dict[str, Any]) -> list[object]:
    counts = [row[name] for name in ("documents", "parts", "suspect_parts", "disputed_parts", "changes")]
    why = f"rollback to {row['restores']}" if row["restores"] else ", ".join(row["causes"]) or None
    made = row["published_at"][:19].replace("T", " ")
    return [row["publication"], made, *counts, why, "current" if row["current"] else "", " ".join(row["tags"])]
