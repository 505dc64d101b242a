"""`init`, `refresh` and `ui`: making a project and running it."""

import sys
from pathlib import Path
from typing import Any

import click

from rollbook.cli.running.summary import command_for, print_summary, progress_shown, write_summary
from rollbook.cli.terminal import printable
from rollbook.defs.refresh import run_refresh
from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project, initialize
from rollbook.warehouse.gates import Stopped, counted
from rollbook.warehouse.publications import current


@click.command()
@click.argument("folder", metavar="[DIR]", default=".", type=click.Path(file_okay=False, path_type=Path))
@click.option("--empty", is_flag=True, help="Leave out the bundled catalogs, for a project of your own.")
@click.pass_obj
def init(base: Path, folder: Path, empty: bool) -> None:
    """Make a project folder with the bundled catalogs.

    No file that is already there is overwritten.
    """
    project = Project(base / folder)
    written, kept = initialize(project, empty=empty)
    if empty:
        told = f"Made {project.raw}. Put each maker's catalogs in a folder of its name, such as {project.raw / 'acme'}"
    else:
        told = f"Wrote {counted(len(written), 'file')} to {project.raw}"
        told += f"; kept {len(kept)} already there" if kept else ""
    click.echo(printable(f"{told}.\nNext: {command_for(project.root)} refresh"))


@click.command()
@click.option("--draft", is_flag=True, help="Publish nothing: make a draft, and say what it would change.")
@click.option("--full", is_flag=True, help="Read and reckon everything again, whatever is kept.")
@click.option("--strict", is_flag=True, help="Stop on errors, open conflicts and undecided warnings.")
@click.option("--no-new-findings", is_flag=True, help="Stop on those of them that the last publication lacks.")
@click.option("--allow-removals", is_flag=True, help="Publish even if published parts, values or tolerances go.")
@click.option("--skip-unreadable", is_flag=True, help="Publish without the files that cannot be read.")
@click.option(
    "--baseline",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Take gates and history from this warehouse if the project has none, as in a clone or in CI.",
)
@click.option(
    "--summary",
    "summary_file",
    metavar="FILE.json|.md",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the summary there too, for a program or a pull request, even if the refresh is stopped.",
)
@click.option("--keep", metavar="N", type=click.IntRange(1), help="Keep N publications from now on. [default: 10]")
@click.option("--jobs", "-j", metavar="N", type=click.IntRange(1), help="Read in N processes. [default: the cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Read on this Dask cluster, such as tcp://HOST:8786.")
@click.option("--verbose", "-v", is_flag=True, help="Show Dagster's log.")
@click.pass_obj
def refresh(root: Path, /, summary_file: Path | None, **options: Any) -> None:
    """Read raw/ and publish the warehouse, exports and report.

    Only what has changed is read again. If the refresh fails or is stopped, the last publication stands.
    """
    if options["jobs"] and options["scheduler"]:
        raise click.UsageError("--jobs is for this machine and --scheduler for a cluster. Give one of them.")
    if summary_file and summary_file.suffix.lower() not in (".json", ".md"):
        raise click.UsageError("--summary takes a file whose name ends in .json or .md.")
    if options["baseline"] and current(Project(root)):
        click.echo("The project has a publication of its own, so --baseline is not used.", err=True)
    try:
        with progress_shown(animated=sys.stderr.isatty() and not options["verbose"]) as progress:
            summary = run_refresh(root, progress=progress, **options)
    except RollbookError as error:
        stopped = error.summary if isinstance(error, Stopped) else None
        if stopped and stopped.draft:
            print_summary(stopped, root)
        if summary_file:
            write_summary(stopped or error, root, summary_file)
        raise
    print_summary(summary, root)
    if summary_file:
        write_summary(summary, root, summary_file)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on. There is no login.")
@click.option("--port", "-p", default=3000, show_default=True, type=click.IntRange(1, 65535), help="The port.")
@click.option("--verbose", "-v", is_flag=True, help="Show Dagster's log.")
@click.pass_obj
def ui(root: Path, host: str, port: int, verbose: bool) -> None:
    """Serve the Dagster UI, and refresh when raw/ changes."""
    from rollbook.defs.server import serve

    serve(Project(root), host, port, verbose=verbose, announce=click.echo)
