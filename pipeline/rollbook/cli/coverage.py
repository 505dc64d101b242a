"""`rollbook coverage`, which names what is missing, and `rollbook transcribe`, which begins to get it in."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import click

from rollbook.cli.output import Format, formats, heading, plain_data, print_data, print_table, say
from rollbook.model.errors import RollbookError
from rollbook.model.places import places
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Coverage, Document
from rollbook.project.folder import Project
from rollbook.project.transcriptions import Span
from rollbook.query.connection import connect, records

_STATUSES = ("published", "missing", "withheld")
_GAPS = [
    "missing_parts",
    "part_set_aside",
    "unread_table",
    "table_as_picture",
    "transcription_lapsed",
    "no_crossed_rollers",
]
"""The findings that say what a document lacks, and how to get it in."""


@click.command()
@click.option("--missing", "only_missing", is_flag=True, help="List each missing designation.")
@formats
@click.pass_obj
def coverage(project: Project, only_missing: bool, form: Format) -> None:
    """Say which of the printed parts are published, missing or withheld.

    It counts them by document and series, names the tables that were not read, and gives the `transcribe` command for
    each gap. --json and --csv give a row for each designation.
    """
    with connect(project) as connection:
        documents = records(connection, Document)
        rows = records(connection, Coverage, "status = 'missing'" if only_missing else "true")
        gaps = records(connection, Finding, "check_name IN $1 AND severity != 'info'", _GAPS)
    ordered = sorted(rows, key=lambda row: (row.document_id, row.page or 0, row.line or 0))
    if form != "text":
        print_data(form, [column.name for column in PUBLISHED["coverage"].columns], plain_data(ordered))
        return
    if only_missing:
        listed = [(row.document_id, row.designation, places([(row.page, row.line)])) for row in ordered]
        print_table(("document", "designation", "printed on") if listed else None, listed)
    for document in () if only_missing else documents:
        heading(f"raw/{document.document_id}")
        _print_series([row for row in ordered if row.document_id == document.document_id])
        for gap in sorted(gaps, key=lambda gap: (gap.check_name, gap.page or 0, gap.line or 0)):
            if gap.document_id == document.document_id:
                say(gap.message.removeprefix(f"raw/{gap.document_id}").lstrip(": "), 2)
        say()
    counts: Counter[str] = Counter(row.status for row in rows)
    say(f"Designations: {', '.join(f'{counts[s]:,} {s}' for s in _STATUSES if s == 'missing' or not only_missing)}.")


@click.command()
@click.argument("document")
@click.option("--lines", metavar="A-B", help="The lines of the document to type from.")
@click.option("--pages", metavar="A-B", help="Its pages, counted in the file, or the sheets of a workbook.")
@click.option("--reason", default="The reader could not read it.", show_default=True, help="Why it is typed.")
@click.option("--by", metavar="NAME", help="Who types it.")
@click.option("--all", "everything", is_flag=True, help="Also give a row to each part of the range that was read.")
@click.option("--another", is_flag=True, help="Begin a further file for a range that has one already.")
@click.pass_obj
def transcribe(
    project: Project,
    document: str,
    lines: str | None,
    pages: str | None,
    reason: str,
    by: str | None,
    everything: bool,
    another: bool,
) -> None:
    """Begin typing in a table that was not read.

    It writes a CSV file into the maker's folder, with a header and a row for each missing designation, and binds it to
    the range in catalog.toml. Fill it in as printed: the next refresh looks up every figure in the print. No file is
    ever overwritten. `rollbook coverage` gives the ranges.
    """
    from rollbook.runner.transcribing import Typing

    try:
        span = Span(lines=lines, pages=pages)
    except ValueError as error:
        raise click.UsageError(str(error)) from error
    typing = Typing(project, document, span)
    rows = typing.starting_rows(span, everything=everything)
    if (begun := typing.typed(span)) and not another:
        files = ", ".join(str(typing.folder / typed.file) for typed in begun)
        raise RollbookError(
            f"{span} has been begun in {files}, which is left as it is. Type on there, or give --another."
        )
    saved = typing.save(span, rows, reason=reason, by=by)
    say(f"Wrote {typing.folder / saved.file} and its entry in {typing.folder / 'catalog.toml'}.")
    say(f"Fill it in from raw/{typing.document_id} {span}, as printed. Check its units, and add columns at need.")
    say("A row or column that stays empty is passed over. Then `rollbook refresh --draft` checks each figure.")


def _print_series(rows: Sequence[Coverage]) -> None:
    by_series: dict[str, list[Coverage]] = defaultdict(list)
    for row in rows:
        by_series[row.series].append(row)
    table = [
        (
            series,
            *(sum(row.status == status for row in own) for status in _STATUSES),
            places((row.page, row.line) for row in own if row.status == "missing"),
        )
        for series, own in by_series.items()
    ]
    if table:
        print_table(("series", *_STATUSES, "missing on"), table, 2)
    else:
        say("No designation of a crossed roller bearing is recorded.", 2)
