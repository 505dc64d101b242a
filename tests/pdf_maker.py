"""Typeset catalog-style PDFs for tests.

    make_pdf("Table 1 Sizes", table('''
        Model | Size | <  | Mass
        ^     | d    | D  | ^
        XR 20 | 20   | 36 | 0.04
    ''', header_rows=2), style=STYLES["open"])

Cells are parted by tabs or `|`. `<` merges a slot with its left neighbour and `^` with the one above. Text may hold
`<sub>`, `<sup>` and `<br>`. `typeset(text)` takes a whole tab-separated catalog, in which empty slots merge.
"""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, groupby

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfgen.canvas import Canvas

from rollbook.model.content import Grid, Line
from rollbook.read.formats.pdf import read_pdf
from rollbook.read.markup import clean

PAGE_BREAK = "\f"
MARGIN = 50


@dataclass(frozen=True)
class Style:
    across: str = "all"
    """Level rules: all, booktabs, groups (booktabs and every third row), header (under it only) or none."""
    down: str = "all"
    """Upright rules: all, inner, header or none."""
    shade: str = "none"
    """zebra, header or none."""
    thin_rectangles: bool = False
    """Draw rules as filled rectangles."""
    align: str = "centre"
    """Of figures: left, right, centre or decimal."""
    header_align: str = "centre"
    merged_at_top: bool = False
    font: str = "Helvetica"
    cjk_font: str = "STSong-Light"
    """For what `font` lacks. HeiseiKakuGo-W5 and HeiseiMin-W3 are Japanese."""
    size: float = 8
    padding: float = 5
    row_padding: float = 3
    repeat_header: bool = True
    page_size: tuple[float, float] = (842, 595)
    """A page is widened to fit its widest table."""
    rotate: int = 0
    """Draw the page turned, and let /Rotate turn it back."""
    sideways: bool = False
    """Draw the page turned, with no /Rotate."""
    fake_bold: bool = False
    watermark: str = ""
    running_header: str = ""
    """Also turns on page numbers."""
    in_form: bool = False


STYLES = {
    "ruled": Style(),
    "boxes": Style(thin_rectangles=True, align="right", padding=2, font="Times-Roman"),
    "open": Style(down="none", shade="header"),
    "booktabs": Style(across="booktabs", down="none", align="decimal", font="Times-Roman"),
    "groups": Style(across="groups", down="inner", align="right"),
    "zebra": Style(across="none", down="none", shade="zebra"),
    "upright": Style(across="none", down="inner"),
    "plain": Style(across="none", down="none", align="left", header_align="left", padding=6),
    "typewriter": Style(across="header", down="none", align="right", font="Courier", padding=7),
}


@dataclass(frozen=True)
class Entry:
    row: int
    column: int
    text: str
    row_span: int = 1
    column_span: int = 1


@dataclass(frozen=True)
class Table:
    entries: tuple[Entry, ...]
    header_rows: int = 1

    @property
    def height(self) -> int:
        return max(entry.row + entry.row_span for entry in self.entries)

    @property
    def width(self) -> int:
        return max(entry.column + entry.column_span for entry in self.entries)


Block = str | Table | Callable[[Canvas], None]
"""A line of text, PAGE_BREAK, a table, or a function that draws what it likes on the current page."""


def table(text: str | list[list[str]], header_rows: int = 1) -> Table:
    rows = text
    if isinstance(text, str):
        rows = [[cell.strip() for cell in re.split(r"[\t|]", line)] for line in text.split("\n") if line.strip()]
    entries = []
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if cell not in ("<", "^"):
                across = 1 + _count(row[c + 1 :], "<")
                down = 1 + _count([below[c] if c < len(below) else "" for below in rows[r + 1 :]], "^")
                entries.append(Entry(r, c, cell, down, across))
    return Table(tuple(entries), header_rows)


def _count(cells: list[str], mark: str) -> int:
    return next((n for n, cell in enumerate(cells) if cell != mark), len(cells))


def table_from_blanks(rows: list[list[str]]) -> Table:
    """An empty header slot merges to the left where it can, and any other empty slot upwards."""
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    figures = [sum(bool(re.fullmatch(r"[-+]?[\d., ]+", cell)) for cell in row) for row in rows]
    head = max(next((n for n, count in enumerate(figures) if count >= max(1, width / 4)), 1), 1)
    for r, row in enumerate(rows):
        for c in range(width):
            if row[c]:
                continue
            above = rows[r - 1] if r not in (0, head) else None
            free_above = above and above[c] not in ("", "<") and above[c + 1 : c + 2] != ["<"]
            heads_group = c and row[c - 1] not in ("", "^") and r < head - 1
            row[c] = "^" if free_above else "<" if heads_group else ""
    return table(rows, head)


def typeset(text: str, style: Style = STYLES["ruled"]) -> bytes:
    """A catalog in which each run of lines with tabs is a table."""
    blocks: list[Block] = []
    for has_tabs, lines in groupby(text.split("\n"), lambda line: "\t" in line):
        if has_tabs:
            blocks.append(table_from_blanks([[cell.strip() for cell in line.split("\t")] for line in lines]))
        else:
            blocks += [line.strip() for line in lines if line.strip()]
    return make_pdf(*blocks, style=style)


def make_pdf(*blocks: Block, style: Style = STYLES["ruled"], **canvas_options) -> bytes:
    """`canvas_options` go to reportlab's Canvas, such as `encrypt`."""
    widest = max((sum(_column_widths(block, style)) for block in blocks if isinstance(block, Table)), default=0)
    style = replace(style, page_size=(max(style.page_size[0], widest + 2 * MARGIN), style.page_size[1]))
    output = io.BytesIO()
    sheet = _Sheet(Canvas(output, invariant=True, **canvas_options), style)
    for block in blocks:
        if block == PAGE_BREAK:
            sheet.turn_page()
        elif isinstance(block, str):
            sheet.line(block)
        elif isinstance(block, Table):
            sheet.table(block)
        else:
            block(sheet.canvas)
    sheet.close_page()
    sheet.canvas.save()
    return output.getvalue()


def raw_pdf(
    content: str, font: str = "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>", *streams: bytes
) -> bytes:
    """One page of content operators, with the font as /F1. Further streams are objects 6, 7 and so on."""
    page = (
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Resources << /Font << /F1 4 0 R >> >> /Contents 5 0 R >>"
    )
    bodies = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        page.encode(),
        font.encode(),
    ]
    bodies += [b"<< /Length %d >>\nstream\n%s\nendstream" % (len(body), body) for body in (content.encode(), *streams)]
    parts = [b"%PDF-1.4\n", *(b"%d 0 obj\n%s\nendobj\n" % item for item in enumerate(bodies, 1))]
    *offsets, end = accumulate(map(len, parts))
    index = b"xref\n0 %d\n0000000000 65535 f \n" % len(parts) + b"".join(b"%010d 00000 n \n" % at for at in offsets)
    return (
        b"".join(parts) + index + b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (len(parts), end)
    )


def grids_of(data: bytes) -> list[Grid]:
    return [block for block in read_pdf(data, "test.pdf").blocks if isinstance(block, Grid)]


def lines_of(data: bytes) -> list[str]:
    return [block.text for block in read_pdf(data, "test.pdf").blocks if isinstance(block, Line)]


def slots_of(grid: Grid) -> list[tuple[int, int, int, int, str]]:
    """Row, column, row span, column span and text of each cell that was read."""
    return [(cell.row, cell.column, cell.row_span, cell.column_span, cell.text) for cell in grid.cells]


def printed(source: Table) -> list[tuple[int, int, int, int, str]]:
    """What `slots_of` should give for a table."""
    return [(e.row, e.column, e.row_span, e.column_span, clean(e.text)) for e in source.entries if e.text]


@cache
def _runs(text: str, font: str, cjk_font: str, size: float) -> list[tuple[str, str, float, float]]:
    """Text, font, size and rise."""
    runs = []
    for tag, inner, plain in re.findall(r"<(su[bp])>(.*?)</\1>|((?:(?!<su[bp]>).)+)", text):
        for wide, letters in groupby(inner or plain, lambda letter: letter > "\xff" and letter not in "–—"):
            if wide and cjk_font not in pdfmetrics.getRegisteredFontNames():
                pdfmetrics.registerFont(UnicodeCIDFont(cjk_font))
            rise = {"sub": -0.2, "sup": 0.38, "": 0}[tag] * size
            runs.append(("".join(letters), cjk_font if wide else font, 0.7 * size if tag else size, rise))
    return runs


def text_width(text: str, style: Style) -> float:
    lines = (_runs(line, style.font, style.cjk_font, style.size) for line in text.split("<br>"))
    return max(sum(pdfmetrics.stringWidth(*run[:3]) for run in runs) for runs in lines)


def draw_text(canvas: Canvas, x: float, y: float, text: str, style: Style) -> None:
    for shift in (0, 0.25) if style.fake_bold else (0,):
        at = x + shift
        for letters, font, size, rise in _runs(text, style.font, style.cjk_font, style.size):
            canvas.setFont(font, size)
            canvas.drawString(at, y + rise, letters)
            at += pdfmetrics.stringWidth(letters, font, size)


def _decimals(entries: list[Entry], style: Style) -> dict[Entry, float]:
    """How far each figure stands back from the right, so that the decimal points line up."""
    figures = [e for e in entries if style.align == "decimal" and re.fullmatch(r"-?[\d ]+(\.\d+)?", e.text)]
    tails = {entry: text_width("".join(entry.text.partition(".")[1:]), style) for entry in figures}
    return {e: max(tails[o] for o in figures if o.column == e.column) - tails[e] for e in figures}


def _column_widths(source: Table, style: Style) -> list[float]:
    widths = [2 * style.padding] * source.width
    indents = _decimals([entry for entry in source.entries if entry.row >= source.header_rows], style)
    for entry in sorted(source.entries, key=lambda entry: entry.column_span):
        columns = range(entry.column, entry.column + entry.column_span)
        lack = (
            text_width(entry.text, style) + indents.get(entry, 0) + 2 * style.padding - sum(widths[c] for c in columns)
        )
        for column in columns:
            widths[column] += max(lack, 0) / len(columns)
    return widths


def _row_heights(source: Table, style: Style) -> list[float]:
    heights = [1.2 * style.size + 2 * style.row_padding] * source.height
    for entry in source.entries:
        needed = 1.2 * style.size * (entry.text.count("<br>") + 1) + 2 * style.row_padding
        heights[entry.row] += max(needed - sum(heights[entry.row : entry.row + entry.row_span]), 0)
    return heights


def draw_table(canvas: Canvas, left: float, top: float, source: Table, style: Style, rows: list[int] | None = None):
    """Draw some or all rows of a table with its top left corner at a point. Returns the y of its foot."""
    rows = list(range(source.height)) if rows is None else rows
    heights = _row_heights(source, style)
    xs = list(accumulate(_column_widths(source, style), initial=left))
    ys = list(accumulate((-heights[row] for row in rows), initial=top))
    head = source.header_rows
    for n, row in enumerate(rows):
        if (style.shade != "none" and row < head) or (style.shade == "zebra" and (row - head) % 2):
            canvas.setFillGray(0.8 if row < head else 0.92)
            canvas.rect(xs[0], ys[n + 1], xs[-1] - xs[0], heights[row], stroke=0, fill=1)
    canvas.setFillGray(0)
    canvas.setLineWidth(0.4)
    entries = [entry for entry in source.entries if entry.row in rows]
    indents = _decimals([entry for entry in entries if entry.row >= head], style)
    for entry in entries:
        n = rows.index(entry.row)
        box = xs[entry.column], ys[n], xs[entry.column + entry.column_span], ys[n + entry.row_span]
        _draw_rules(canvas, box, entry, source, style, n == 0, n + entry.row_span == len(rows))
        _draw_entry(canvas, box, entry.text, _alignment(entry, head, style), indents.get(entry, 0), style)
    return ys[-1]


def _alignment(entry: Entry, head: int, style: Style) -> str:
    if entry.row < head:
        return style.header_align
    if entry.column_span > 1 or style.align == "centre":
        return "centre"
    return "left" if re.match(r"[^\W\d]", entry.text) else style.align


def _draw_entry(canvas: Canvas, box, text: str, align: str, indent: float, style: Style) -> None:
    left, top, right, bottom = box
    lines = text.split("<br>")
    leading = 1.2 * style.size
    y = top - style.row_padding if style.merged_at_top else (top + bottom + leading * len(lines)) / 2
    for n, line in enumerate(lines):
        room = right - left - 2 * style.padding - text_width(line, style) - indent
        x = left + style.padding + {"left": 0, "centre": room / 2}.get(align, room)
        draw_text(canvas, x, y - n * leading - 0.95 * style.size, line, style)


def _draw_rules(canvas: Canvas, box, entry: Entry, source: Table, style: Style, first: bool, last: bool) -> None:
    left, top, right, bottom = box
    head, end = source.header_rows, entry.row + entry.row_span
    lines = []
    if first and style.across in ("all", "booktabs", "groups"):
        lines.append((left, top, right, top))
    under = {
        "all": True,
        "booktabs": end == head or last,
        "groups": end <= head or last or (end - head) % 3 == 0,
        "header": end == head,
    }
    if under.get(style.across):
        lines.append((left, bottom, right, bottom))
    elif style.across == "booktabs" and end < head and entry.column_span > 1:
        lines.append((left + 2, bottom, right - 2, bottom))
    if style.down == "all" or (entry.column and (style.down == "inner" or (style.down == "header" and end <= head))):
        lines.append((left, top, left, bottom))
    if style.down == "all":
        lines.append((right, top, right, bottom))
    for x0, y0, x1, y1 in lines:
        if style.thin_rectangles:
            canvas.rect(x0 - 0.25, y1 - 0.25, x1 - x0 + 0.5, y0 - y1 + 0.5, stroke=0, fill=1)
        else:
            canvas.line(x0, y0, x1, y1)


class _Sheet:
    """Flows lines and tables down the pages."""

    def __init__(self, canvas: Canvas, style: Style) -> None:
        self.canvas, self.style = canvas, style
        self._open_page()

    def _open_page(self) -> None:
        canvas, style = self.canvas, self.style
        width, height = style.page_size
        angle = 90 if style.sideways else style.rotate
        # reportlab itself swaps the sides of a page that has /Rotate.
        canvas.setPageSize((height, width) if style.sideways else (width, height))
        canvas.setPageRotation(style.rotate)
        canvas.translate(*{0: (0, 0), 90: (height, 0), 180: (width, height), 270: (0, width)}[angle])
        canvas.rotate(angle)
        if style.watermark:
            canvas.saveState()
            canvas.setFillGray(0.85)
            canvas.translate(MARGIN, height - 250)
            canvas.rotate(35)
            draw_text(canvas, 0, 0, style.watermark, replace(style, size=48))
            canvas.restoreState()
        if style.running_header:
            draw_text(canvas, MARGIN, height - 25, style.running_header, style)
            draw_text(canvas, width / 2, 22, f"- {canvas.getPageNumber()} -", style)
        self.y = height - MARGIN

    def close_page(self) -> None:
        self.canvas.showPage()

    def turn_page(self) -> None:
        self.close_page()
        self._open_page()

    def line(self, text: str) -> None:
        if self.y - 1.6 * self.style.size < MARGIN:
            self.turn_page()
        draw_text(self.canvas, MARGIN, self.y - self.style.size, text, self.style)
        self.y -= 1.6 * self.style.size

    def table(self, source: Table) -> None:
        heights = _row_heights(source, self.style)
        merged = {row for entry in source.entries for row in range(entry.row + 1, entry.row + entry.row_span)}
        header = list(range(source.header_rows))
        starts = [row for row in range(source.header_rows, source.height) if row not in merged]
        rows, has_body = list(header), False
        for start, end in zip(starts, [*starts[1:], source.height], strict=False):
            if self.y - sum(heights[row] for row in [*rows, *range(start, end)]) < MARGIN:
                if has_body:
                    self._draw(source, rows)
                    rows = list(header) if self.style.repeat_header else []
                self.turn_page()
            rows, has_body = [*rows, *range(start, end)], True
        self._draw(source, rows)

    def _draw(self, source: Table, rows: list[int]) -> None:
        canvas, style = self.canvas, self.style
        if style.in_form:
            name = f"table{canvas.getPageNumber()}x{round(self.y)}"
            canvas.beginForm(name, -1, -style.page_size[1], style.page_size[0], 1)
            foot = self.y + draw_table(canvas, 0, 0, source, style, rows)
            canvas.endForm()
            canvas.saveState()
            canvas.translate(MARGIN, self.y)
            canvas.doForm(name)
            canvas.restoreState()
        else:
            foot = draw_table(canvas, MARGIN, self.y, source, style, rows)
        self.y = foot - 1.8 * style.size
