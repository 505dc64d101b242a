"""`rollbook match`."""

import csv
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import click
from rich.cells import cell_len

from rollbook.cli.output import Format, formats, print_data, print_table, say
from rollbook.cli.terminal import printable
from rollbook.model.spreadsheets import defused
from rollbook.query.connection import Row, connect
from rollbook.query.design.index import PartIndex
from rollbook.query.design.order_codes import Named
from rollbook.query.purchasing.lists import read_list
from rollbook.query.purchasing.matching import MATCH_COLUMNS, Match, Matcher
from rollbook.query.purchasing.replacements import Judge
from rollbook.query.wording import counted

_CANDIDATES_SHOWN = 3
_REPLACEMENTS = 3
_WIDEST_COLUMN = 50
_ADDED = (
    *("status", "part_id", "order_code", "quality", "candidates", "note", "compared_with"),
    *(
        f"replacement_{place}{what}"
        for place in range(1, _REPLACEMENTS + 1)
        for what in ("", "_order_code", "_verdict", "_differences")
    ),
)


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--column", metavar="NAME", help="The heading of the descriptions, or their column's number from 1.")
@click.option(
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Write your rows, with the parts and their best replacements beside them, as .xlsx or .csv.",
)
@formats
@click.pass_obj
def match(root: Path, file: Path, column: str | None, output: Path | None, form: Format) -> None:
    """Find the parts and order codes in a purchasing list.

    FILE is CSV, a workbook, or a text with one description a line. Each line is matched, ambiguous, a size,
    suggested or unknown. Only a matched line has a part; the others have candidates, best first.
    """
    if output and output.suffix.lower() not in (".xlsx", ".csv"):
        raise click.UsageError(f"--output writes .xlsx or .csv, and {output.name} is neither.")
    if output and output.exists() and output.samefile(file):
        raise click.UsageError("--output would replace the list itself. Give another name.")
    with connect(root) as connection:
        index = PartIndex(connection)
        matcher = Matcher(index)
        listed = read_list(file, matcher, column)
        matches = listed.matches(matcher)
        if output:
            header = [*listed.header, *(f"rollbook_{name}" if name in listed.header else name for name in _ADDED)]
            rows = [[*row.cells, *added] for row, added in zip(listed.rows, _added(index, matches), strict=True)]
            _write(output, [header, *rows], ";" if listed.separator == ";" else ",")
    if form != "text":
        print_data(form, MATCH_COLUMNS, [found.row() for found in matches])
    elif not output:
        lines = ((row.line, *_shown(found)) for row, found in zip(listed.rows, matches, strict=True))
        print_table(("line", "status", "text", "part or candidates", "order code or note"), lines)
        say()
    counts = ", ".join(f"{count:,} {status}" for status, count in Counter(m.status for m in matches).most_common())
    for line in (
        *listed.notes,
        f"{counted(len(matches), 'line')}: {counts or 'none'}.",
        *[f"Wrote {output}."] * bool(output),
    ):
        click.echo(printable(line), err=form != "text")


def _shown(found: Match) -> tuple[str, ...]:
    more = len(found.candidates) - _CANDIDATES_SHOWN
    candidates = ", ".join(found.candidates[:_CANDIDATES_SHOWN]) + (f" and {more} more" if more > 0 else "")
    return found.status, found.text, candidates, ". ".join(filter(None, (found.order_code, found.note)))


def _added(index: PartIndex, matches: Sequence[Match]) -> Iterator[list[str]]:
    """Our cells of each row. Of each maker only the best replacement is given, as a buyer wants several sources."""
    judge = Judge(index, {found.part_id for found in matches if found.part_id})

    @cache
    def replacements(named: Named) -> list[str]:
        rows = judge.replacements(named)
        best: dict[str, Row] = {}
        for row in rows:
            best.setdefault(index.series[row["other_part_id"]][0], row)
        cells = [row["compared_with"] for row in rows[:1]]
        for row in list(best.values())[:_REPLACEMENTS]:
            said = "; ".join(row["differences"] + row["claims"])
            cells += [row["other_part_id"], row["order_code"] or "none as good", row["verdict"], said]
        return cells

    for found in matches:
        quality = found.part_id and index.part(found.part_id).quality
        candidates = None if found.part_id else ", ".join(found.candidates)
        cells = [
            cell or "" for cell in (found.status, found.part_id, found.order_code, quality, candidates, found.note)
        ]
        cells += replacements(found.named) if found.named else ()
        yield cells + [""] * (len(_ADDED) - len(cells))


def _write(path: Path, rows: Sequence[Sequence[str]], separator: str) -> None:
    """Every cell is text, so that none becomes a formula, a date, or a number without its zeros."""
    if path.suffix.lower() == ".csv":
        # Without the byte order mark, Excel takes the file for the system's code page.
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file, delimiter=separator).writerows(map(defused, row) for row in rows)
        return
    from xlsxwriter import Workbook

    with path.open("wb") as binary, Workbook(binary, {"constant_memory": True}) as book:
        sheet, bold = book.add_worksheet("matches"), book.add_format({"bold": True})
        for place, cells in enumerate(zip(*rows, strict=True)):
            sheet.set_column(place, place, min(max(map(cell_len, set(cells))) + 3, _WIDEST_COLUMN))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
        for line, row in enumerate(rows):
            for place, text in ((place, text) for place, text in enumerate(row) if text):
                sheet.write_string(line, place, text, None if line else bold)
