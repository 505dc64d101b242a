"""What `rollbook tables` shows a person: each table, each column's meaning, and what was not understood."""

from collections import Counter
from pathlib import Path

from rich.console import Console
from rich.table import Table as Listing
from rich.text import Text

from rollbook.cli.terminal import printable
from rollbook.interpret import Interpretation, interpret
from rollbook.interpret.tables.table import Table, texts_of
from rollbook.interpret.vocabulary import load_vocabulary
from rollbook.model.content import Content
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import SourceTable
from rollbook.model.schema.staging import PrintedPart
from rollbook.project.profile import load_profile
from rollbook.project.transcriptions import Span

_SAMPLES = 3
_COLOURS = {"read": "green", "ignored": "dim", "unread": "red"}


def show_reading(content: Content, path: Path, all_rows: bool, span: Span) -> None:
    """All of the content is interpreted, since captions and units may stand outside the span."""
    home = path.resolve().parent
    result = interpret(content, f"{home.name}/{path.name}", "", load_profile(home), load_vocabulary(home.parent))
    tables = [t for t in result.tables if not span.given or any(span.covers(c.page, c.line) for c in t.cells)]
    shown = {table.table_id for table in tables}
    accounts = {r.table_id: r for r in result.records if isinstance(r, SourceTable) and r.table_id in shown}
    findings = [record for record in result.records if isinstance(record, Finding)]
    console = Console(highlight=False, width=None if Console().is_terminal else 160)
    for table in tables:
        account = accounts[table.table_id]
        place = " ".join(f"{name} {at}" for name, at in (("page", table.page), ("line", table.line)) if at)
        console.print(_text(f"{place}: {account.caption or '(no caption)'}", "bold"))
        reason = f" ({account.reason})" if account.reason else ""
        console.print(
            _text(f"{account.kind}, {len(table.rows)} rows, {account.status}{reason}", _COLOURS[account.status])
        )
        if account.status != "ignored":
            console.print(_columns(table, result, None if all_rows else _SAMPLES))
        for finding in findings:
            if finding.table_id == table.table_id and finding.check_name != "unread_table":
                console.print(_text(f"{finding.severity}: {finding.message.partition(': ')[2]}", "yellow"))
        console.print()
    for finding in (
        finding for finding in findings if not finding.table_id and span.covers(finding.page, finding.line)
    ):
        console.print(_text(f"{finding.severity}: {finding.message.partition(': ')[2]}", "yellow"))
    statuses: Counter[str] = Counter(account.status for account in accounts.values())
    parts = sum(isinstance(record, PrintedPart) for record in result.records)
    tally = ", ".join(f"{statuses[status]} {status}" for status in _COLOURS)
    within = f" in {span}" if span.given else ""
    counted = "Designations in the file" if span.given else "Designations"
    console.print(_text(f"Format: {content.format}. Tables{within}: {tally}. {counted}: {parts}."))


def _columns(table: Table, result: Interpretation, samples: int | None) -> Listing:
    meanings = {note.column: note.meaning for note in result.columns if note.table_id == table.table_id}
    listing = Listing("#", "Heading", "Read as", "Cells", box=None, header_style="dim")
    for column, heading in enumerate(table.headings):
        meaning = meanings.get(column)
        listing.add_row(
            str(column + 1),
            _text(heading.text),
            _text(meaning) if meaning else _text("not understood", "red"),
            _text(" | ".join(texts_of(table.column(column))[:samples])),
        )
    return listing


def _text(text: str, style: str = "") -> Text:
    return Text(printable(" ".join(text.split())), style=style)
