"""`tag` and `export`."""

from dataclasses import replace
from pathlib import Path

import click

from rollbook.cli.output import Format, formats, print_data, print_table, say
from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.warehouse.publications import find, shelf, shelved
from rollbook.warehouse.publications.ledger import Ledger, check_tag


@click.command()
@click.argument("name", required=False)
@click.option("--move", is_flag=True, help="Take NAME off the publication that has it now.")
@click.option("--remove", is_flag=True, help="Remove the tag. The next publication may then prune the one it named.")
@formats
@click.pass_obj
def tag(project: Project, name: str | None, move: bool, remove: bool, form: Format) -> None:
    """Name a publication and keep it for good, or list the tags.

    NAME goes to the current publication, or to the one that --at chooses.
    """
    if name is None and (move or remove):
        raise click.UsageError("Give the NAME of the tag.")
    if name is not None:
        check_tag(name)
        find(project, None)  # before the lock leaves a file in a folder that is no project
        with shelf.locked(project):
            told = _remove_tag(project, name) if remove else _set_tag(project, name, move=move)
        if form == "text":
            say(told)
            return
    rows = [{"tag": own, "publication": number} for own, number in Ledger.of(project).tags.items()]
    if form != "text":
        print_data(form, ("tag", "publication"), rows)
    elif rows:
        print_table(("tag", "publication"), (list(row.values()) for row in rows))
    else:
        say("There are no tags. `rollbook tag NAME` names the current publication.")


@click.command()
@click.argument("target", metavar="DIR|FILE.zip", type=click.Path(path_type=Path))
@click.pass_obj
def export(project: Project, target: Path) -> None:
    """Write one publication, whole and free-standing.

    That is the current one, or the one that --at chooses: the database, the exports with their data package, CSV files
    for Excel, the report, and checksums. Its version is its tag, or else its number.
    """
    from rollbook.warehouse.release import write_release

    publication = find(project, project.at)
    if project.at == "draft":
        version = f"draft-{publication.receipt.draft_id or publication.number}"
    else:
        names = [str(publication.number), *Ledger.of(project).tags_of(publication.number)]
        version = str(project.at) if project.at in names else names[-1]
    write_release(project, publication, version, target)
    say(f"Wrote publication {publication.number} to {target}, as version {version}.")


def _set_tag(project: Project, name: str, *, move: bool) -> str:
    if project.at == "draft":
        raise RollbookError("A draft cannot be tagged. Publish it first.")
    ledger, number = Ledger.of(project), find(project, project.at).number
    if (was := ledger.tags.get(name, number)) != number and not move:
        raise RollbookError(
            f"{name} names publication {was}, and others may rely on that. Choose another name, or add --move."
        )
    if number not in shelved(project):
        from rollbook.runner.publishing import keep_served

        keep_served(project)
    replace(ledger, tags=ledger.tags | {name: number}).write(project)
    return f"{name} names publication {number}, which is kept for good." + (
        f" It named {was}." if was != number else ""
    )


def _remove_tag(project: Project, name: str) -> str:
    ledger = Ledger.of(project)
    if name not in ledger.tags:
        raise RollbookError(f'There is no tag "{name}". `rollbook tag` lists them.')
    replace(ledger, tags={own: number for own, number in ledger.tags.items() if own != name}).write(project)
    return f"{name} no longer names publication {ledger.tags[name]}."
