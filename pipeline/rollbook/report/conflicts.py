"""The report's conflicts: source rows side by side, and revised tables as one grid of old and new."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from rollbook.model.places import place
from rollbook.model.schema.frames import Frames, lazy, to_records
from rollbook.model.schema.review import Conflict, ConflictCandidate
from rollbook.model.schema.sources import Observation, SourceCell, SourceTable
from rollbook.query.folding import RevisedTable, fold_conflicts
from rollbook.query.source_rows import is_converted, source_row
from rollbook.query.wording import number

MAX_CONFLICTS = 300
MAX_TABLES = 100
"""The page shows this many, the worst first, and says how many more `rollbook conflicts` lists."""


@dataclass(frozen=True)
class RowEntry:
    heading: str
    text: str
    marked: bool


@dataclass(frozen=True)
class Side:
    """One printing's row."""

    where: str
    edition: str | None
    chosen: bool
    read_by: str
    entries: list[RowEntry]


@dataclass(frozen=True)
class Comparison:
    conflict: Conflict
    sides: list[Side]


@dataclass(frozen=True)
class Figure:
    text: str
    published: bool


@dataclass(frozen=True)
class GridCell:
    cell: SourceCell | None
    """None where the table has a gap."""
    figures: tuple[Figure, ...] = ()
    """Where editions differ: what each prints, oldest first."""


@dataclass(frozen=True)
class Revision:
    revised: RevisedTable
    table: SourceTable
    editions: list[str]
    units: list[str]
    """Those in which the table prints the figures that differ."""
    grid: list[list[GridCell]]
    unplaced: list[Conflict]
    """Those that have no pair of cells to show."""


@dataclass(frozen=True)
class Review:
    comparisons: list[Comparison]
    revisions: list[Revision]
    not_shown: int


def review(frames: Frames) -> Review:
    single, revised = fold_conflicts(to_records(Conflict, frames["conflicts"]))
    single, revised = single[:MAX_CONFLICTS], revised[:MAX_TABLES]
    shown = [*single, *(conflict for table in revised for conflict in table.conflicts)]
    sources = _Sources(frames, shown)
    revisions = [sources.revision(table, single) for table in revised]
    revisions.sort(
        key=lambda revision: (revision.table.document_id, revision.table.page or 0, revision.table.line or 0)
    )
    return Review(list(map(sources.comparison, single)), revisions, frames["conflicts"].height - len(shown))


class _Sources:
    """The printings of some conflicts, and the tables that hold them."""

    def __init__(self, frames: Frames, conflicts: Sequence[Conflict]) -> None:
        ids = [conflict.conflict_id for conflict in conflicts]
        candidates = frames["conflict_candidates"].filter(pl.col("conflict_id").is_in(ids))
        cells = (
            lazy(frames, "observations")
            .filter(pl.col("observation_id").is_in(candidates["observation_id"].implode()))
            .collect()
        )
        by_id = {cell.observation_id: cell for cell in to_records(Observation, cells)}
        self._dates: dict[str, str | None] = dict(frames["documents"].select("document_id", "edition_date").iter_rows())
        self._printings: dict[str, list[tuple[Observation, bool]]] = defaultdict(list)
        for candidate in sorted(to_records(ConflictCandidate, candidates), key=lambda c: self._age(c.document_id)):
            self._printings[candidate.conflict_id].append((by_id[candidate.observation_id], candidate.chosen))
        tables = frames["source_tables"].join(cells, on="table_id", how="semi")
        self._tables = {table.table_id: table for table in to_records(SourceTable, tables)}
        self._cells: dict[str | None, dict[tuple[int | None, int | None], SourceCell]] = defaultdict(dict)
        printed = lazy(frames, "source_cells").filter(pl.col("table_id").is_in(tables["table_id"].implode()))
        for cell in to_records(SourceCell, printed.collect()):
            self._cells[cell.table_id][cell.row_index, cell.column_index] = cell

    def comparison(self, conflict: Conflict) -> Comparison:
        rows: dict[tuple[str | None, int | None], list[tuple[Observation, bool]]] = defaultdict(list)
        for cell, chosen in self._printings[conflict.conflict_id]:
            rows[cell.table_id or cell.observation_id, cell.row_index].append((cell, chosen))
        return Comparison(conflict, [self._side([cell for cell, _ in row], row[0][1]) for row in rows.values()])

    def revision(self, revised: RevisedTable, single: Sequence[Conflict]) -> Revision:
        """The table's unfolded conflicts are marked too, or a misprint in it would look published."""
        marks: dict[tuple[int | None, int | None], tuple[Figure, ...]] = {}
        unplaced, printed = [], []
        for conflict in (*revised.conflicts, *(c for c in single if c.table_id == revised.table_id)):
            printings = self._printings[conflict.conflict_id]
            printed += [cell for cell, _ in printings]
            found = {
                (cell.row_index, cell.column_index): figures
                for cell, _ in printings
                if cell.table_id == revised.table_id and len(figures := self._figures(cell, printings)) > 1
            }
            marks |= found
            unplaced += [] if found else [conflict]
        documents = sorted({cell.document_id for cell in printed}, key=self._age)
        editions = list(dict.fromkeys(self._dates[name] or name for name in documents))
        units = {cell.printed_unit or cell.unit for cell in printed if cell.table_id == revised.table_id}
        grid = list(_grid(self._cells[revised.table_id], marks))
        return Revision(revised, self._tables[revised.table_id], editions, sorted(filter(None, units)), grid, unplaced)

    def _age(self, document_id: str) -> tuple[str, str]:
        return self._dates[document_id] or "", document_id

    def _side(self, cells: Sequence[Observation], chosen: bool) -> Side:
        first = cells[0]
        entries = [RowEntry(cell.heading or "", cell.raw_text, True) for cell in cells]
        if first.row_index is not None and (table := self._cells[first.table_id]):
            row = source_row(list(table.values()), first.row_index)
            marked = {cell.column_index for cell in cells}
            entries = [RowEntry(row.heading(n), text, n in marked) for n, text in enumerate(row.cells)]
        entries = [entry for entry in entries if entry.text or entry.marked]
        where = place(first.document_id, first.page, first.line)
        return Side(where, self._dates[first.document_id], chosen, first.read_by, entries)

    def _figures(self, newest: Observation, printings: Sequence[tuple[Observation, bool]]) -> tuple[Figure, ...]:
        """One for each value that the editions give the cell."""
        by_value: dict[float | None, Figure] = {}
        for cell, chosen in (printing for printing in printings if printing[0].attribute == newest.attribute):
            printed = self._cells[cell.table_id].get((cell.row_index, cell.column_index))
            text = (printed.text if printed else cell.raw_text) or "–"
            if cell.value is not None and cell.printed_unit != newest.printed_unit:
                text = (
                    f"{text} {cell.printed_unit}" if is_converted(cell) else f"{number(cell.value)} {cell.unit or ''}"
                )
            earlier = by_value.pop(cell.value, None)
            by_value[cell.value] = Figure(text, chosen or bool(earlier and earlier.published))
        return tuple(by_value.values())


def _grid(
    cells: dict[tuple[int | None, int | None], SourceCell],
    marks: dict[tuple[int | None, int | None], tuple[Figure, ...]],
) -> Iterator[list[GridCell]]:
    covered = {
        (row, column)
        for cell in cells.values()
        for row in range(cell.row_index, cell.row_index + cell.row_span)
        for column in range(cell.column_index, cell.column_index + cell.column_span)
    }
    width = max((column + 1 for _, column in covered), default=0)
    for row in sorted({row for row, _ in covered}):
        places = [(row, column) for column in range(width)]
        yield [GridCell(cells.get(at), marks.get(at, ())) for at in places if at in cells or at not in covered]
