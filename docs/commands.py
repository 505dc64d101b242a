"""Writes commands.md from the commands' own help. `make docs` runs it."""

import inspect
import sys

import click

from rollbook.cli.main import main

_INTRODUCTION = """\
# Commands

`make docs` writes this page from `rollbook COMMAND --help`.

The exit status is 0 when done, 1 on a failure, whose cause is given in words, and 2 on wrong usage.

A part may be typed in any case and spacing, full-width too, with or without its maker: `crba40035`, `"CRBA 400 35"`,
`HIWIN:CRBA40035`.

These options go before the command:"""

_BEYOND_THE_HELP = {
    "tables": "`--json` prints a list of tables, each with `cells`: a list of `row`, `column`, `row_span`, "
    "`column_span`, `text`, `page`, `line`, `box` and `doubt`.",
}


def commands_page() -> str:
    top = click.Context(main, info_name="rollbook")
    commands = {name: main.get_command(top, name) for name in main.list_commands(top)}
    overview = [(f"[`{name}`](#{name})", command.get_short_help_str(200)) for name, command in commands.items()]
    blocks = [_INTRODUCTION, _options(top), _table(("Command", "Does"), overview)]
    for name, command in commands.items():
        context = click.Context(command, top, info_name=name)
        usage = " ".join(piece for piece in command.collect_usage_pieces(context) if piece != "[OPTIONS]")
        blocks += [f"## {name}", f"`{f'rollbook {name} {usage}'.strip()}`"]
        blocks += map(_paragraph, inspect.cleandoc(command.help).split("\n\n")[1:])
        blocks += [_options(context), _BEYOND_THE_HELP.get(name)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _paragraph(text: str) -> str:
    """Click leaves a paragraph that begins with a backspace as it is set."""
    return f"```\n{inspect.cleandoc(text[1:])}\n```" if text.startswith("\b") else text


def _options(context: click.Context) -> str | None:
    records = (option.get_help_record(context) for option in context.command.params if isinstance(option, click.Option))
    rows = [(f"`{names}`", meaning) for names, meaning in filter(None, records)]
    return _table(("Option", "Meaning"), rows) if rows else None


def _table(header: tuple[str, str], rows: list[tuple[str, str]]) -> str:
    lines = ([" ".join(cell.split()).replace("|", "\\|") for cell in line] for line in (header, ("---", "---"), *rows))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


if __name__ == "__main__":
    sys.stdout.buffer.write(commands_page().encode())
