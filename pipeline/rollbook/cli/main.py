"""The `rollbook` command. A command's module is imported only when it runs, which keeps queries quick."""

import sys
from importlib import import_module
from pathlib import Path

import click

from rollbook.cli.terminal import printable
from rollbook.model.errors import RollbookError
from rollbook.model.version import __version__
from rollbook.project.folder import Project
from rollbook.runner.collector import collect_rarely_until_exit
from rollbook.warehouse.publications.shelf import finish_interrupted

COMMANDS = {
    "init": "running.project",
    "refresh": "running.project",
    "publish": "running.publishing",
    "publications": "running.publishing",
    "rollback": "running.publishing",
    "tag": "running.releases",
    "export": "running.releases",
    "ui": "running.project",
    "show": "parts",
    "duty": "parts",
    "select": "parts",
    "mount": "parts",
    "equivalents": "parts",
    "match": "parts.purchasing",
    "sql": "sql",
    "explain": "explain",
    "conflicts": "lists",
    "findings": "lists",
    "coverage": "coverage",
    "transcribe": "coverage",
    "changes": "running.history",
    "diff": "running.history",
    "decide": "decide",
    "review": "review",
    "tables": "tables",
}
"""Each command, and the module of this package that defines it under the same name."""

_ON_THE_FOLDER = ("init", "refresh", "publish", "publications", "rollback", "diff", "ui", "tables")
"""These read no one publication, and get the folder's path. All others get a `Project` that says which to read."""
_SERVERS = ("review", "ui")
"""All other commands end soon."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"rollbook.cli.{COMMANDS[cmd_name]}"), cmd_name)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args and args[0] not in _SERVERS:
            collect_rarely_until_exit()
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader of a pipe has left
        except (RollbookError, OSError) as error:
            raise click.ClickException(printable(str(error))) from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "-C",
    "folder",
    metavar="DIR",
    default=".",
    type=click.Path(file_okay=False, path_type=Path),
    help="Work on this project folder, not the current one.",
)
@click.option(
    "--at",
    metavar="draft|N|TAG|DATE",
    help="Work on the draft or on a kept publication. A date, YYYY-MM-DD, means the one current at its end in UTC.",
)
@click.version_option(__version__, prog_name="rollbook")
@click.pass_context
def main(ctx: click.Context, folder: Path, at: str | None) -> None:
    """Turn crossed roller bearing catalogs into one traceable DuckDB warehouse."""
    # Catalog text must not crash a terminal whose code page lacks its characters.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    finish_interrupted(Project(folder))
    if ctx.invoked_subcommand not in _ON_THE_FOLDER:
        ctx.obj = Project(folder, at)
    elif at is None:
        ctx.obj = folder
    else:
        raise click.UsageError(f"--at is for commands that read a warehouse, and {ctx.invoked_subcommand} does not.")
