"""`init`, `refresh` and `ui`: making a project and running it."""

import atexit
import gc
import os
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from rollbook.cli.terminal import printable
from rollbook.defs.refresh import run_refresh
from rollbook.project.folder import Project, initialize
from rollbook.runner.options import Progress
from rollbook.runner.summary import Summary
from rollbook.warehouse.gates import counted


@click.command()
@click.argument("folder", metavar="[DIR]", default=".", type=click.Path(file_okay=False, path_type=Path))
@click.pass_obj
def init(base: Path, folder: Path) -> None:
    """Make a project folder with the bundled catalogs.

    No file that is already there is overwritten.
    """
    project = Project(base / folder)
    written, kept = initialize(project)
    untouched = f"; kept {len(kept)} already there" if kept else ""
    click.echo(printable(f"Wrote {counted(len(written), 'file')} to {project.raw}{untouched}."))
    click.echo(printable(f"Next: {_command(project.root)} refresh"))


@click.command()
@click.option("--full", is_flag=True, help="Read every document again, whatever the cache holds.")
@click.option("--strict", is_flag=True, help="Stop on errors, open conflicts and undecided warnings.")
@click.option("--allow-removals", is_flag=True, help="Publish even if published parts, values or tolerances go.")
@click.option("--skip-unreadable", is_flag=True, help="Publish without the files that cannot be read.")
@click.option("--jobs", "-j", metavar="N", type=click.IntRange(1), help="Read in N processes. [default: the cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Read on this Dask cluster, such as tcp://HOST:8786.")
@click.option("--verbose", "-v", is_flag=True, help="Show Dagster's log.")
@click.pass_obj
def refresh(root: Path, /, **options: Any) -> None:
    """Read raw/ and publish the warehouse, exports and report.

    Only what has changed is read again. If the refresh fails or is stopped, the last publication stands.
    """
    if options["jobs"] and options["scheduler"]:
        raise click.UsageError("--jobs is for this machine and --scheduler for a cluster. Give one of them.")
    # Python would spend most of a second on collecting Dagster's classes, just before the system frees them all.
    atexit.register(gc.freeze)
    with _progress(animated=sys.stderr.isatty() and not options["verbose"]) as progress:
        summary = run_refresh(root, progress=progress, **options)
    click.echo(printable("\n".join(_closing_lines(summary, _command(root)))))


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on. There is no login.")
@click.option("--port", "-p", default=3000, show_default=True, type=click.IntRange(1, 65535), help="The port.")
@click.option("--verbose", "-v", is_flag=True, help="Show Dagster's log.")
@click.pass_obj
def ui(root: Path, host: str, port: int, verbose: bool) -> None:
    """Serve the Dagster UI, and refresh when raw/ changes."""
    from rollbook.defs.server import serve

    serve(Project(root), host, port, verbose=verbose, announce=click.echo)


@contextmanager
def _progress(*, animated: bool) -> Iterator[Callable[[Progress], None]]:
    """On a terminal, one line that changes; in a log, a line for each step and each tenth of the documents."""
    if not animated:
        yield _log
        return
    from rich.console import Console

    with Console(stderr=True).status("Looking at raw/") as status:
        yield lambda progress: status.update(_words(progress))


def _log(progress: Progress) -> None:
    done, total = progress.done, progress.total
    if not done or (total > 10 and done * 10 // total > (done - 1) * 10 // total):
        click.echo(_words(progress), err=True)


def _words(progress: Progress) -> str:
    if not progress.total:
        return progress.step
    return f"{progress.step} {f'{progress.done:,} of ' if progress.done else ''}{counted(progress.total, 'document')}"


def _closing_lines(summary: Summary, command: str) -> Iterator[str]:
    held = f"{counted(summary.parts, 'part')} of {counted(summary.makers, 'maker')}"
    documents = counted(summary.documents, "document")
    if summary.published:
        yield f"Published {held} from {documents} ({summary.documents_read:,} read anew)."
    else:
        yield f"Nothing to do: up to date since {summary.published_at:%Y-%m-%d %H:%M} UTC, {held} from {documents}."
    if not summary.parts:
        yield f"No part was found in any document. `{command} findings` says what was not understood."
    for document_id in summary.skipped:
        yield f"Skipped as unreadable: raw/{document_id}"
    if summary.published:
        sound = summary.parts - summary.suspect_parts - summary.disputed_parts
        yield f"  Parts      {sound:,} ok, {summary.suspect_parts:,} suspect, {summary.disputed_parts:,} disputed"
        figures = {
            "conflicts": f"{summary.conflicts - summary.open_conflicts:,} resolved, {summary.open_conflicts:,} open",
            "findings": f"{counted(summary.errors, 'error')}, {counted(summary.warnings, 'warning')}",
            "changes": f"{summary.changes:,}" if summary.changes else "none",
        }
        for name, text in figures.items():
            yield f"  {name.capitalize():<10} {text:<28} {command} {name}"
        yield f"  Warehouse  {summary.database}"
        yield f"  Exports    {summary.export}{os.sep}"
        yield f"  Report     {summary.report}"


def _command(root: Path) -> str:
    return "rollbook" if root == Path() else f"rollbook -C {shlex.quote(str(root))}"
