"""The text of cells and paragraphs as it is gathered from a page, and the lines and grids that it gives."""

import html
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rollbook.model.content import Aside, Grid, Line
from rollbook.read.figures import holds_figures
from rollbook.read.formats.web.spans import UnplacedCell, lay_out
from rollbook.read.looks import with_runs_joined
from rollbook.read.markup import cell_text, clean
from rollbook.read.withheld import HIDDEN_COLUMN, without_hidden

Blocks = list[Line | Grid]

_HEADER_ROWS = 5


class Piece(NamedTuple):
    line: int
    markup: str
    """Text is escaped, so that the only tags are those for raised, lowered and struck text."""
    heading: int | None = None


@dataclass(slots=True)
class Text:
    line: int
    row_span: int = 1
    column_span: int = 1
    pieces: list[Piece] = field(default_factory=list)
    tables: list[tuple[int, Blocks]] = field(default_factory=list)
    """Each after so many pieces."""
    doubt: str | None = None
    last_table: "WebTable | None" = None

    def add(self, table: "WebTable", name: str, asides: list[Aside]) -> None:
        """A header that stays in view while its rows scroll is a table of its own, right before theirs."""
        above, self.last_table = self.last_table, table
        between = self.pieces[self.tables[-1][0] :] if above else []
        if above and not any(piece.markup.strip() for piece in between) and above.heads(table):
            self.tables.pop()
            table.groups[:0], table.caption = above.groups, above.caption
        self.tables.append((len(self.pieces), table.blocks(name, asides)))

    def entry(self) -> UnplacedCell:
        markup = _joined(self.pieces)
        raw = "\n".join(filter(None, map(str.strip, html.unescape(markup).split("\n"))))
        return UnplacedCell(cell_text(markup), raw, self.line, self.row_span, self.column_span, self.doubt)

    def blocks(self) -> Blocks:
        """The same as lines and tables, for a page's own text and for a cell that only lays the page out."""
        blocks: Blocks = []
        start = 0
        for end, tables in [*self.tables, (len(self.pieces), [])]:
            blocks += [*_lines(self.pieces[start:end]), *tables]
            start = end
        return blocks


@dataclass(slots=True)
class WebTable:
    caption: Text
    groups: list[list[list[Text]]] = field(default_factory=list)
    """Head, bodies and foot: a merged cell does not reach from one into the next."""
    collapsed: list[bool] = field(default_factory=list)
    """For each column that a `<col>` describes."""
    hidden_cells: dict[int, list[Piece]] = field(default_factory=dict)
    """By their place in their rows."""

    @property
    def rows(self) -> list[list[Text]]:
        return [row for group in self.groups for row in group]

    def heads(self, body: "WebTable") -> bool:
        """Whether it is a header alone, and the other has only rows, as wide. A cell over the scroll bar is dropped."""
        if len(self.rows) > _HEADER_ROWS or any(cell.tables for row in self.rows for cell in row):
            return False
        texts = ([cell.entry().text for cell in row] for row in (*self.rows, *body.rows[:_HEADER_ROWS]))
        figures = [(index, holds_figures(row)) for index, row in enumerate(texts) if any(row)]
        header = [has for index, has in figures if index < len(self.rows)]
        if not header or any(header) or not any(has for _, has in figures[len(header) :][:1]):
            return False
        width = max(sum(cell.column_span for cell in row) for row in body.rows)
        top = self.rows[0]
        if sum(cell.column_span for cell in top) == width + 1 and not top[-1].entry().text:
            top.pop()
        return sum(cell.column_span for cell in top) == width

    def blocks(self, name: str, asides: list[Aside]) -> Blocks:
        for pieces in self.hidden_cells.values():
            asides.append(Aside(HIDDEN_COLUMN, " ".join(piece.markup for piece in pieces), line=pieces[0].line))
        cells = [cell for row in self.rows for cell in row]
        blocks = self.caption.blocks()
        inner = (block for cell in cells for _, found in cell.tables for block in found)
        if len(cells) == 1 or any(map(_is_full_table, inner)):
            return blocks + [block for cell in cells for block in cell.blocks()]
        for cell in cells:
            # A small table inside a cell only stacks the cell's lines.
            for position, found in reversed(cell.tables):
                raws = [raw for b in found for raw in ([b.raw] if isinstance(b, Line) else [c.raw for c in b.cells])]
                cell.pieces.insert(position, Piece(cell.line, "\n" + "\n".join(raws) + "\n"))
        grid = lay_out([[[cell.entry() for cell in row] for row in group] for group in self.groups], name)
        if grid and (collapsed := {column for column, flag in enumerate(self.collapsed) if flag}):
            left = without_hidden(grid.cells, set(), collapsed, asides)
            grid = Grid(tuple(left), grid.layout) if left else None
        return [*blocks, grid] if grid else blocks


def _joined(pieces: Sequence[Piece]) -> str:
    return with_runs_joined("".join(piece.markup for piece in pieces))


def _lines(pieces: Sequence[Piece]) -> Iterator[Line]:
    run: list[Piece] = []
    for piece in [*pieces, Piece(0, "\n")]:
        if piece.markup != "\n":
            run.append(piece)
            continue
        if run and (text := clean(markup := _joined(run))):
            first = next(piece for piece in run if piece.markup.strip())
            heading = next((piece.heading for piece in run if piece.heading), None)
            yield Line(text, html.unescape(markup).strip(), first.line, heading=heading)
        run = []


def _is_full_table(block: Line | Grid) -> bool:
    return isinstance(block, Grid) and block.height > 1 and block.width > 1
