"""From a document's lines and grids to tables: title rows, header rows, the body and the caption."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.tables.breaks import continued, goes_on, with_rows_of
from rollbook.interpret.tables.captions import caption_of, notes_of, with_captions_dealt
from rollbook.interpret.tables.headings import headings_of, with_tiers_aligned
from rollbook.interpret.tables.rows import begins_body, is_band, is_footnote, is_title, stacked_tables
from rollbook.interpret.tables.slots import body_of, with_signs_mended
from rollbook.interpret.tables.table import Table, joined
from rollbook.interpret.tables.unstacking import with_rows_unstacked
from rollbook.interpret.vocabulary import Phrase, Vocabulary
from rollbook.model.content import Cell, Grid, Line
from rollbook.model.schema.declare import content_id

_CONTEXT_LINES = 30
_ALIGNED = "a row of the header was flush left, and was put under its groups"


def tables_in(blocks: Sequence[Line | Grid], document_id: str, vocabulary: Vocabulary) -> list[Table]:
    bodies: list[list[list[Cell]]] = []
    gaps: list[list[str]] = [[]]
    for block in blocks:
        if isinstance(block, Line):
            gaps[-1].append(block.text)
            continue
        width = block.width
        for rows in stacked_tables(with_rows_unstacked(with_signs_mended(block)), vocabulary):
            while len(rows) > 1 and is_title(rows[0], width, vocabulary):
                gaps[-1] += [cell.text for cell in rows.pop(0)]
            gaps.append([])
            while len(rows) > 2 and is_footnote(rows[-1], width, vocabulary):
                gaps[-1].insert(0, rows.pop()[0].text)
            bodies.append(rows)
    gaps = with_captions_dealt(gaps, vocabulary)
    tables: list[Table] = []
    seen: Counter[str] = Counter()
    for index, rows in enumerate(bodies):
        above = tuple(map(vocabulary.phrase, reversed(gaps[index][-_CONTEXT_LINES:])))
        below = tuple(map(vocabulary.phrase, gaps[index + 1][:_CONTEXT_LINES]))
        table = _table(_table_id(document_id, rows, seen), rows, above, vocabulary)
        notes = notes_of(above, below, first=not index, last=index + 1 == len(bodies))
        table = replace(table, notes=notes, below=below)
        if tables and not above and goes_on(table, tables[-1]):
            tables[-1] = replace(with_rows_of(tables[-1], table), notes=tables[-1].notes + table.notes, below=below)
        else:
            tables.append(continued(table, tables[-1]) if tables else table)
    return tables


def _table_id(document_id: str, rows: Sequence[Sequence[Cell]], seen: Counter[str]) -> str:
    """From its place and its first rows, so that finding one more table changes no other's id."""
    first = rows[0][0]
    corner = first.box and (round(first.box[0]), round(first.box[1]))
    texts = [cell.text for row in rows[:2] for cell in row]
    stem = content_id("t", document_id, first.page, first.line, corner, first.column, texts)
    seen[stem] += 1
    return stem if seen[stem] == 1 else content_id("t", stem, seen[stem])


def _table(table_id: str, rows: list[list[Cell]], context: tuple[Phrase, ...], vocabulary: Vocabulary) -> Table:
    cells = tuple(cell for row in rows for cell in row)
    first = next((n for n in range(len(rows)) if begins_body(rows, n, vocabulary)), None)
    while first and first > 1 and is_band(rows[first - 1], rows[first:], vocabulary):
        first -= 1
    # A header that was left alone at the foot of the page before is no title.
    stranded = {_letters("".join(cell.text for cell in row)) for row in rows[:first] if len(row) > 2}
    context = tuple(phrase for phrase in context if _letters(phrase.text) not in stranded)
    whole = Table(table_id, cells, 0, (), (), caption_of(context, vocabulary), context)
    return _split_at(whole, rows[-1][0].row + 1 if first is None else rows[first][0].row, vocabulary)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))


def with_body_from(table: Table, pattern: re.Pattern[str], vocabulary: Vocabulary) -> Table | None:
    """For tables of words and codes: the body begins at the first cell that matches."""
    start = next((cell.row for cell in table.cells if pattern.match(cell.text)), None)
    return None if start is None else table if start == table.body_start else _split_at(table, start, vocabulary)


def _split_at(table: Table, body_start: int, vocabulary: Vocabulary) -> Table:
    width = max(cell.column + cell.column_span for cell in table.cells)
    header = [row for row in table.printed_rows() if row[0].row < body_start]
    aligned = with_tiers_aligned(header, width, vocabulary)
    return replace(
        table,
        body_start=body_start,
        repair=joined(table.repair, _ALIGNED if aligned else None),
        headings=headings_of(aligned or header, width, vocabulary),
        rows=body_of([cell for cell in table.cells if cell.row >= body_start], width, vocabulary),
    )
