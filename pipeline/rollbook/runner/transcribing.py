"""Making a transcription: its first rows, a check of the typing, and the file with its entry. For command and page."""

import csv
import hashlib
import io
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import polars as pl
import tomlkit
from filelock import FileLock

from rollbook.check.agreement import disagreements
from rollbook.interpret import interpret, maker_of
from rollbook.interpret.account.folding import folded
from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.coverage.passages import Passages
from rollbook.interpret.readers import read_rest
from rollbook.interpret.scope.strips import strips_of
from rollbook.interpret.selection import select
from rollbook.interpret.typed import open_sheets, outside
from rollbook.interpret.typed.figures import Figure, checksum_of, printed_figures, printed_rows
from rollbook.interpret.typed.starting import starting_rows
from rollbook.interpret.vocabulary import load_vocabulary
from rollbook.model.content import Grid, Line
from rollbook.model.errors import RollbookError
from rollbook.model.schema import STAGED
from rollbook.model.schema.frames import to_frames
from rollbook.model.schema.sources import Document
from rollbook.model.schema.staging import PrintedName
from rollbook.model.spreadsheets import defused
from rollbook.project.decisions import load_decisions
from rollbook.project.folder import Project
from rollbook.project.profile import FILE_NAME, load_profile
from rollbook.project.settings import FORMAT_VERSION, read_text
from rollbook.project.statements import is_within
from rollbook.project.transcriptions import Span, Transcription, TranscriptionEntry
from rollbook.read import is_paged, read_document
from rollbook.read.formats.scan import read_paged
from rollbook.reconcile import reconcile
from rollbook.reconcile.findings import FLAGS
from rollbook.runner.inputs import composed, scan, transcriptions_of

Rows = Sequence[Sequence[str]]
_FIGURE = re.compile(r"[-+]?[\d ,.]*")
"""No spreadsheet takes it for a formula, whatever its sign and decimal mark."""


@dataclass(frozen=True)
class Typed:
    """A transcription as it is saved."""

    file: str
    """Its path under the maker's folder."""
    rows: list[list[str]]
    version: str


@dataclass(frozen=True)
class CellCheck:
    row: int
    column: int
    found: bool | None
    """None where the print is a picture."""
    page: int | None
    line: int | None
    doubt: str | None
    """That the print lacks it, or why it seems to belong to another row."""
    objection: str | None
    """Why it is implausible, or was not read."""


class Typing:
    """One document, read once as raw/ has it now. `document` is its id, its path, or its name if no other has that."""

    def __init__(self, project: Project, document: str, within: Span | None = None) -> None:
        """With `within`, OCR is spent on its pages alone."""
        inputs = scan(project.raw)
        given = composed(document).replace("\\", "/")
        named = [
            s
            for s in inputs.sources
            if given in (s.document_id, s.name) or Path(document).resolve() == s.path.resolve()
        ]
        named = named or [source for source in inputs.sources if source.document_id.endswith(f"/{given}")]
        if len(named) != 1:
            listed = ", ".join(source.name for source in named or inputs.sources[:12])
            raise RollbookError(
                f'"{document}" names {"several documents" if named else "no document"}. Give one of: {listed}.'
            )
        if named[0].fault:
            raise RollbookError(named[0].fault)
        source, self._project, self._sha256 = named[0], project, named[0].sha256
        self.document_id, self.folder = source.document_id, project.raw / source.path.relative_to(project.raw).parts[0]
        self._profile = load_profile(self.folder, inputs.snapshot)
        self._vocabulary = load_vocabulary(project.raw, inputs.snapshot)
        self._saved = transcriptions_of(inputs, self.folder, self._profile)[self.document_id]
        data = source.path.read_bytes()
        if is_paged(data) and within:
            self._content = read_paged(data, source.name, is_wanted=lambda page: is_within(within.pages, page))
        else:
            self._content = read_document(data, source.name)
        self.records = interpret(
            self._content, self.document_id, source.sha256, self._profile, self._vocabulary, None, self._saved
        ).records
        self.names = [record for record in self.records if isinstance(record, PrintedName)]

    def span_at(self, page: int | None, line: int | None) -> Span:
        """The range that holds the table at this place."""
        known = ((n.range_start, n.range_end) for n in self.names if (n.page, n.line) == (page, line))
        passages = Passages(list(strips_of(self._content.blocks)), self._vocabulary)
        first, last = (page, page) if page else passages.ends(passages.at(page, line))
        first, last = next(known, (first, last))
        return Span(pages=f"{first}-{last}") if page else Span(lines=f"{first}-{last}") if first else Span()

    def text(self, span: Span) -> list[Line]:
        texts = ((row[0], "  ".join(source.text for source in row)) for row in printed_rows(self._content, span))
        return [Line(text, text, first.line, first.page, first.box) for first, text in texts]

    def figures(self, span: Span) -> list[Figure]:
        found = printed_figures(printed_rows(self._content, span), {name.series for name in self.names})
        return [figure for figure in found if not figure.is_name and not figure.text[0].isalpha()]

    def starting_rows(self, span: Span, *, everything: bool = False) -> list[list[str]]:
        """With `everything`, also the parts that were read."""
        self._require(span)
        rejected = {d.attribute for d in load_decisions(self._project.raw) if d.action == "reject"}
        printed = printed_rows(self._content, span)
        return starting_rows(self.records, span, printed, rejected, self._vocabulary, everything=everything)

    def typed(self, span: Span) -> list[Typed]:
        """The saved transcriptions whose range overlaps this one."""
        places = [(line.page, line.line) for line in self.text(span)]
        return [
            Typed(saved.entry.file, _rows_of(saved), _version(saved.data))
            for saved in self._saved
            if saved.entry.given == span.given or any(saved.entry.covers(*place) for place in places)
        ]

    def check(self, span: Span, rows: Rows) -> list[CellCheck]:
        """What a refresh would say of each cell with a figure or a designation. Nothing is saved."""
        self._require(span)
        if not any(map(any, rows)):
            return []
        entry = TranscriptionEntry(file="typing.csv", document="print", reason="a trial", **span.given)
        (sheet,), _ = open_sheets(self._content, self.document_id, "", [Transcription(entry, entry.file, _csv(rows))])
        series = {name.series for name in self.names}
        chosen = select(
            [sheet.section],
            {},
            lambda: Ledger(
                self.document_id, maker_of(self.document_id), self._profile, self._vocabulary, series=set(series)
            ),
        )
        read_rest(chosen.read, [])
        ledger = chosen.read.ledgers[0]
        objections = _objections(
            [*folded(ledger.records), *(r for r in self.records if isinstance(r, Document))], ledger
        )
        checks = []
        for lookup in sheet.lookups(ledger.series):
            row, column, at = (lookup.cell.line or 1) - 1, lookup.cell.column, lookup.place or Line("", "")
            found = None if lookup.absent and sheet.has_picture else not lookup.absent
            doubt = f"{lookup.absent[0]} is not printed in {span}" if found is False else lookup.doubt
            objection = objections.get((row, column)) or objections.get((None, column)) or objections.get((None, None))
            checks.append(CellCheck(row, column, found, at.page, at.line, doubt, objection))
        return checks

    def save(self, span: Span, rows: Rows, *, reason: str, by: str | None = None, over: Typed | None = None) -> Typed:
        """A new file and its entry. With `over`, that file is replaced if nobody has changed it since."""
        self._require(span)
        if not reason.strip() or not any(map(any, rows)):
            raise RollbookError("Nothing was saved: a transcription needs a reason, and at least a header.")
        data = _csv(rows)
        self._project.state.mkdir(exist_ok=True)
        with FileLock(self._project.state / "transcriptions.lock"):
            file = over.file if over else self._unused_name(span)
            path = self.folder / file
            if over and (path.suffix != ".csv" or not path.is_file() or _version(path.read_bytes()) != over.version):
                raise RollbookError(f"{path} has been changed meanwhile, or is no CSV file. It is left as it is.")
            if over and all(saved.entry.file != file for saved in self._saved):
                raise RollbookError(f"{path} is no transcription of raw/{self.document_id}. It is left as it is.")
            profile = self._with_entry(file, span, reason, by)
            _write(path, data)
            _write(self.folder / FILE_NAME, profile.encode())
        return Typed(file, [list(row) for row in rows], _version(data))

    def _require(self, span: Span) -> None:
        if fault := outside(self._content, span):
            raise RollbookError(f"raw/{self.document_id}: {fault}. `rollbook coverage` gives the ranges to type from.")

    def _unused_name(self, span: Span) -> str:
        stem = re.sub(r"[^\w.]+", "-", f"{PurePosixPath(self.document_id).stem} {span}").strip("-.")
        names = (f"typed/{stem}{f'-{n}' * (n > 1)}.csv" for n in itertools.count(1))
        return next(name for name in names if not (self.folder / name).exists())

    def _with_entry(self, file: str, span: Span, reason: str, by: str | None) -> str:
        """The text of catalog.toml, with its comments and line ends."""
        load_profile(self.folder)  # a file with a fault is left for its author to mend
        text = read_text(self.folder / FILE_NAME) or f"format_version = {FORMAT_VERSION}\n"
        fields = {
            "file": file,
            "document": self.document_id.partition("/")[2],
            **span.given,
            "by": by,
            "reason": reason,
        }
        fields["checksum"] = checksum_of(printed_rows(self._content, span), self._sha256)
        document = tomlkit.parse(text)
        entries = document.setdefault("transcription", tomlkit.aot())
        old = next((entry for entry in entries if entry["file"] == file), None)
        entry = old or (tomlkit.inline_table() if isinstance(entries, tomlkit.items.Array) else tomlkit.table())
        for unit in {"lines", "pages"} - span.given.keys():
            entry.pop(unit, None)
        entry.update({key: value for key, value in fields.items() if value})
        if old is None:
            entry.trivia.indent = "\n"
            entries.append(entry)
        changed = tomlkit.dumps(document)
        return re.sub(r"\r?\n", "\r\n", changed) if "\r\n" in text else changed


def _objections(records: Sequence[object], ledger: Ledger) -> dict[tuple[int | None, int | None], str]:
    """By row and column of the typing. None stands for all."""
    staging = to_frames(STAGED, records)
    findings = reconcile(staging, disagreements(staging), (), {})["findings"].filter(
        FLAGS | (pl.col("severity") == "error")
    )
    columns = dict(staging["observations"].select("observation_id", "column_index").rows())
    said: dict[tuple[int | None, int | None], str] = {
        (line - 1, columns.get(cell, 0)): message.partition(": ")[2]
        for line, cell, message in findings.select("line", "observation_id", "message").rows()
        if line
    }
    said |= {(None, note.column): "its heading is not understood" for note in ledger.columns if note.meaning is None}
    unread = staging["source_tables"].filter(status="unread")["reason"]
    return said | {(None, None): f"the table is not read: {unread[0]}"} if len(unread) else said


def _csv(rows: Rows) -> bytes:
    """With the mark by which Excel knows UTF-8. Every line has all the columns, and no cell a line break."""
    buffer, width = io.StringIO(), max(map(len, rows))
    cells = ([" ".join(text.split()) for text in (*row, *[""] * (width - len(row)))] for row in rows)
    csv.writer(buffer).writerows([text if _FIGURE.fullmatch(text) else defused(text) for text in row] for row in cells)
    return buffer.getvalue().encode("utf-8-sig")


def _rows_of(saved: Transcription) -> list[list[str]]:
    rows: dict[tuple[int, int], dict[int, str]] = {}
    for block in read_document(saved.data, saved.name).blocks:
        for source in block.cells if isinstance(block, Grid) else (block,):
            rows.setdefault((source.page or 0, source.line or 0), {})[getattr(source, "column", 0)] = source.text
    found: list[list[str]] = []
    for (page, line), cells in rows.items():
        found += [[]] * bool(found and (page, line - 1) not in rows)
        found.append([cells.get(column, "") for column in range(max(cells) + 1)])
    return found


def _version(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _write(path: Path, data: bytes) -> None:
    """Whole or not at all."""
    path.parent.mkdir(exist_ok=True)
    partial = path.resolve().with_name(f".{path.name}.partial")
    partial.write_bytes(data)
    partial.replace(path.resolve())
