"""Where the interpreters of one document write down what they read, and what they could not."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Literal

from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.tables.table import Table, joined
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell, Line
from rollbook.model.places import place
from rollbook.model.schema.declare import content_id, unit_of
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation, Product, SourceCell, SourceTable
from rollbook.model.schema.terms import Severity
from rollbook.project.profile import Profile


@dataclass(frozen=True, slots=True)
class ColumnNote:
    """How a column was understood. `meaning` is None if it was not."""

    table_id: str
    column: int
    heading: str
    meaning: str | None


@dataclass
class Ledger:
    document_id: str
    maker: str
    profile: Profile
    vocabulary: Vocabulary
    records: list[object] = field(default_factory=list)
    """Rows of the staging tables."""
    columns: list[ColumnNote] = field(default_factory=list)
    parts: dict[str, Designation] = field(default_factory=dict)
    """The designations met so far, by part_id."""
    series: set[str] = field(default_factory=set)
    """Their series."""
    values: dict[str, dict[str, float]] = field(default_factory=dict)
    """Their values so far, against which a second table about the same parts is tested."""
    traits: dict[str, dict[str, str]] = field(default_factory=dict)
    """What their own tables say of their build."""
    products: dict[str, Product] = field(default_factory=dict)
    """What each table is about, by table_id."""
    lines_read: set[Line] = field(default_factory=set)
    """The running text from which a figure was taken."""
    key_cells: set[Cell] = field(default_factory=set)
    """Those that name a row which was read: designations, and the bands of a table that was read in another shape."""
    _seen: Counter[str] = field(default_factory=Counter)

    def for_maker(self, maker: str) -> "Ledger":
        """A ledger for the rows of another maker in this document. Only its parts are kept apart."""
        return replace(self, maker=maker, parts={}, series=set(), values={}, traits={})

    def part_id(self, designation: Designation) -> str:
        return f"{self.maker}:{designation.key}"

    def observe(
        self,
        table: Table | None,
        source: Cell | Line,
        subject: str,
        attribute: str,
        value: float | None,
        *,
        heading: str | None = None,
        printed_unit: str | None = None,
        rounding: float | None = None,
        repair: str | None = None,
        doubt: str | None = None,
    ) -> str:
        """Record a value, and return its observation_id."""
        table_id = table.table_id if table else None
        row, column = (source.row, source.column) if isinstance(source, Cell) else (None, None)
        at = (row, column) if table else (source.page, source.line, source.text)
        stem = content_id("o", self.document_id, table_id, *at, subject, attribute)
        if isinstance(source, Line):
            self.lines_read.add(source)
        # One cell may print the same thing twice.
        self._seen[stem] = count = self._seen.get(stem, 0) + 1
        observation_id = stem if count == 1 else content_id("o", stem, count)
        self.records.append(
            Observation(
                observation_id=observation_id,
                document_id=self.document_id,
                table_id=table_id,
                page=source.page,
                line=source.line,
                row_index=row,
                column_index=column,
                subject=subject,
                attribute=attribute,
                raw_text=source.raw,
                value=value,
                unit=unit_of(attribute),
                repair=repair,
                printed_unit=printed_unit,
                rounding=rounding,
                heading=heading or None,
                doubt=doubt or (source.doubt if source.read_by == "ocr" else None),
                box=" ".join(f"{edge:.1f}" for edge in source.box) if source.box else None,
                read_by=source.read_by,
            )
        )
        return observation_id

    def flag(
        self,
        severity: Severity,
        check_name: str,
        table: Table | None,
        message: str,
        *,
        at: Cell | Line | None = None,
        part_id: str | None = None,
        attribute: str | None = None,
    ) -> None:
        """Record a finding. The message is given the file and the place. Those of one cause are folded later."""
        at = at or (table.cells[0] if table else None)
        page, line = (at.page, at.line) if at else (None, None)
        self.records.append(
            Finding(
                finding_id=content_id("f", self.document_id, table and table.table_id, page, line, message),
                severity=severity,
                check_name=check_name,
                document_id=self.document_id,
                part_id=part_id,
                attribute=attribute,
                message=f"{place(self.document_id, page, line)}: {message}",
                table_id=table.table_id if table else None,
                page=page,
                line=line,
            )
        )

    def explain(self, table: Table, column: int, meaning: str | None) -> None:
        self.columns.append(ColumnNote(table.table_id, column, table.headings[column].text, meaning))

    def account(
        self, table: Table, kind: str, status: Literal["read", "ignored", "unread"], reason: str | None = None
    ) -> None:
        """Record what became of a table. One that is unread gets its warning when coverage is known."""
        self.records.append(
            SourceTable(
                table_id=table.table_id,
                document_id=self.document_id,
                page=table.page,
                line=table.line,
                caption=table.caption.text or None,
                kind=kind,
                status=status,
                reason=joined(reason, table.repair),
                product=self.products.get(table.table_id, "unknown"),
            )
        )
        if status == "read":
            self.records += [
                SourceCell(
                    table_id=table.table_id,
                    row_index=cell.row,
                    column_index=cell.column,
                    row_span=cell.row_span,
                    column_span=cell.column_span,
                    is_header=cell.row < table.body_start,
                    text=cell.text,
                )
                for cell in table.cells
            ]
