"""Results as aligned text, JSON or CSV. In each, catalog text stays text."""

import csv
import io
import json
import math
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from datetime import date, time
from decimal import Decimal
from functools import wraps
from typing import Any, Literal

import click
from rich.cells import cell_len

from rollbook.cli.terminal import printable
from rollbook.model.spreadsheets import defused
from rollbook.query.wording import number

Format = Literal["text", "json", "csv"]

_COLOURS = {
    **dict.fromkeys(("error", "disputed"), "red"),
    **dict.fromkeys(("warning", "suspect", "assumed"), "yellow"),
}


class Figure(str):
    """A number that is already formatted, and is aligned as one."""


def formats(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command --json and --csv, which reach it as the argument `form`."""

    @click.option("--json", "as_json", is_flag=True, help="Print JSON.")
    @click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
    @wraps(command)
    def choose(*arguments: object, as_json: bool, as_csv: bool, **options: object) -> None:
        if as_json and as_csv:
            raise click.UsageError("Give --json or --csv, not both.")
        command(*arguments, form="json" if as_json else "csv" if as_csv else "text", **options)

    return choose


def say(text: str = "", indent: int = 0) -> None:
    """A paragraph. It is wrapped for a terminal, and stays one line for a pipe."""
    line, margin = _one_line(text), " " * indent
    if sys.stdout.isatty():
        lines = textwrap.wrap(line, max(line_width() - indent, 40), break_long_words=False, break_on_hyphens=False)
        line = f"\n{margin}".join(lines)
    click.echo(margin + line if line else "")


def heading(text: str, tone: str = "") -> None:
    """`tone` is a severity or a quality."""
    click.secho(_one_line(text), bold=True, fg=_COLOURS.get(tone))


def line_width() -> int:
    return shutil.get_terminal_size((120, 24)).columns


def print_table(header: Sequence[str] | None, rows: Iterable[Sequence[object]], indent: int = 0) -> None:
    """Aligned by display width, with numbers to the right. Nothing is cut off."""
    values = list(rows)
    texts = [[cell_text(value) for value in row] for row in ([header] if header else []) + values]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    numeric = [any(map(_is_number, column)) for column in zip(*values, strict=True)] or [False] * len(widths)
    for index, row in enumerate(texts):
        cells = []
        for text, width, right in zip(row, widths, numeric, strict=True):
            padding = " " * (width - cell_len(text))
            is_header = bool(header) and index == 0
            styled = click.style(text, bold=is_header, fg=_COLOURS.get(text)) if is_header or text in _COLOURS else text
            cells.append(padding + styled if right else styled + padding)
        click.echo((" " * indent + "  ".join(cells)).rstrip())


def cell_text(value: object) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return number(value) if isinstance(value, float) else _one_line(str(value))


def print_json(content: object) -> None:
    text = json.dumps(plain_data(content), ensure_ascii=False, indent=2)
    # JSON escapes the C0 controls, but not the others on which a terminal acts.
    _write_utf8(
        "".join(c if c == printable(c) else f"\\u{ord(c):04x}" for c in text) if text != printable(text) else text
    )
    _write_utf8("\n")


def print_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_csv_value, header))
    writer.writerows(map(_csv_value, row) for row in rows)
    _write_utf8(buffer.getvalue())


def print_data(form: Format, columns: Sequence[str], rows: Sequence[Mapping[str, object]]) -> None:
    """Rows as JSON, whole, or as CSV of the given columns."""
    if form == "json":
        print_json(rows)
    else:
        print_csv(columns, ([row[name] for name in columns] for row in rows))


def plain_data(value: object) -> Any:
    """In the types that JSON has."""
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else str(value)
    if value is None or isinstance(value, str | int):
        return value
    if is_dataclass(value):
        return {field.name: plain_data(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _csv_value(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or _is_number(value):
        return value
    data = plain_data(value)
    return defused(printable(data if isinstance(data, str) else json.dumps(data, ensure_ascii=False)))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal | Figure) and not isinstance(value, bool)


def _one_line(text: str) -> str:
    return printable(text.replace("\n", " ").replace("\t", " "))


def _write_utf8(text: str) -> None:
    """Data is UTF-8 whatever the terminal's code page, because another program reads it."""
    click.echo(text.encode(), nl=False)
