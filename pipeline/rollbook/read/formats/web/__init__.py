"""HTML, as whole pages and as the tables that converters put inside Markdown.

The standard library's parser is used because it reports line numbers. It builds no tree, so the end tags that HTML lets
an author leave out are supplied here.
"""

import html
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from html.parser import HTMLParser

from rollbook.model.content import Grid, Line
from rollbook.read.formats.web.spans import Entry, lay_out
from rollbook.read.markup import clean

Blocks = list[Line | Grid]
TextReader = Callable[[str, int], Blocks]
"""Reads plain text that starts at a given line."""

_SKIPPED = {"script", "style", "title", "template", "svg", "xml", "select", "rt"}
_BLOCKS = {
    "p", "div", "br", "li", "ul", "ol", "dl", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "section",
    "article", "header", "footer", "nav", "blockquote", "figure", "figcaption", "center", "address", "form", "body",
}  # fmt: skip
_TABLE_TAG = re.compile(r"<(/?)table(?:\s[^<>]*)?>", re.IGNORECASE)
_ROW_TAG = re.compile(r"<t[rdh][\s>]", re.IGNORECASE)
_PAGE_START = re.compile(r"\s*(?:<\?xml[^>]*>\s*|<!--.*?-->\s*)*+<(!doctype\s+html|html|head|meta|body)\b", re.I | re.S)
_RAISED = re.compile(r"vertical-align\s*:\s*(su[bp])")
_HIDDEN = re.compile(r"display\s*:\s*none")
_WHITESPACE = re.compile(r"[ \t\n\f]+")


def is_page(text: str, extension: str) -> bool:
    """Converters wrap each table of a Markdown file in `<html>`, so that tag alone does not make a page."""
    if extension in (".html", ".htm", ".xhtml"):
        return re.search(r"<(?:p|div|table|body|pre)[\s>]", text, re.IGNORECASE) is not None
    start = _PAGE_START.match(text)
    if not start:
        return False
    return start[1].lower() != "html" or not re.search(r"</html>\s*[^\s]", text, re.IGNORECASE)


def table_spans(text: str) -> Iterator[tuple[int, int]]:
    """Where each outermost table starts and ends. One that is never closed ends with its last tag."""
    depth = start = 0
    for tag in _TABLE_TAG.finditer(text):
        if not tag[1] and _ROW_TAG.search(text, tag.end(), tag.end() + 5000):
            start = start if depth else tag.start()
            depth += 1
        elif tag[1] and depth:
            depth -= 1
            if not depth:
                yield start, tag.end()
    if depth:
        end = text.find("\n\n", text.rfind("<t"))
        yield start, end if end > start else len(text)


def read_html(text: str, first_line: int, name: str, read_text: TextReader) -> Blocks:
    parser = _Parser(first_line, name, read_text)
    # A tag that the end of the file cuts short is not text.
    parser.feed(re.sub(r"<(?:/?[A-Za-z][^<>]*|/)?\Z", "", text).replace("<![", "<! ["))
    parser.close()
    return parser.finish()


@dataclass(slots=True)
class _Text:
    """The text of a cell or paragraph as it is gathered."""

    line: int
    row_span: int = 1
    column_span: int = 1
    pieces: list[tuple[int, str]] = field(default_factory=list)
    """Each with its line. Text is escaped, so that the only tags are subscripts and superscripts."""
    tables: list[tuple[int, Blocks]] = field(default_factory=list)
    """Each after so many pieces."""
    doubt: str | None = None

    def entry(self) -> Entry:
        markup = "".join(piece for _, piece in self.pieces)
        raw = re.sub(r"\s*\n\s*", "\n", html.unescape(markup)).strip()
        return Entry(clean(markup), raw, self.line, self.row_span, self.column_span, self.doubt)

    def blocks(self) -> Blocks:
        """The same as lines and tables, for a page's own text and for a cell that only lays the page out."""
        blocks: Blocks = []
        start = 0
        for end, tables in [*self.tables, (len(self.pieces), [])]:
            blocks += [*_lines(self.pieces[start:end]), *tables]
            start = end
        return blocks


def _lines(pieces: Sequence[tuple[int, str]]) -> Iterator[Line]:
    markup, first = "", 0
    for line, piece in [*pieces, (0, "\n")]:
        if piece != "\n":
            first = first if markup.strip() else line
            markup += piece
            continue
        if text := clean(markup):
            yield Line(text, html.unescape(markup).strip(), first)
        markup = ""


@dataclass(slots=True)
class _Table:
    outside: _Text
    """The caption, and stray text between the rows."""
    groups: list[list[list[_Text]]] = field(default_factory=lambda: [[]])
    """Head, bodies and foot: a merged cell does not reach from one into the next."""
    in_row: bool = False
    cell: _Text | None = None

    def blocks(self, name: str) -> Blocks:
        cells = [cell for group in self.groups for row in group for cell in row]
        blocks = self.outside.blocks()
        if len(cells) == 1 or any(
            _is_full_table(block) for cell in cells for _, inner in cell.tables for block in inner
        ):
            return blocks + [block for cell in cells for block in cell.blocks()]
        for cell in cells:
            # A small table inside a cell only stacks the cell's lines.
            for position, inner in reversed(cell.tables):
                raws = [raw for b in inner for raw in ([b.raw] if isinstance(b, Line) else [c.raw for c in b.cells])]
                cell.pieces.insert(position, (cell.line, "\n" + "\n".join(raws) + "\n"))
        grid = lay_out([[[cell.entry() for cell in row] for row in group] for group in self.groups], name)
        return [*blocks, grid] if grid else blocks


def _is_full_table(block: Line | Grid) -> bool:
    return isinstance(block, Grid) and block.height > 1 and block.width > 1


class _Parser(HTMLParser):
    def __init__(self, first_line: int, name: str, read_text: TextReader) -> None:
        super().__init__()
        self._first_line, self._name, self._read_text = first_line, name, read_text
        self._page = _Text(first_line)
        self._tables: list[_Table] = []
        self._skipped: list[str] = []
        self._inline: list[tuple[str, str]] = []
        """Open inline tags, each with what it does to its text: "sub", "sup", "hide", "strike" or nothing."""
        self._preformatted = False

    @property
    def _line(self) -> int:
        return self._first_line + self.getpos()[0] - 1

    @property
    def _target(self) -> _Text:
        return (self._tables[-1].cell or self._tables[-1].outside) if self._tables else self._page

    def finish(self) -> Blocks:
        if self._tables and (cell := self._tables[-1].cell):
            cell.doubt = "the file ends inside this cell, so it may be cut off"
        while self._tables:
            self._close_table()
        return self._page.blocks()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {key: value or "" for key, value in attrs}
        if tag in _SKIPPED:
            self._skipped.append(tag)
        elif tag in ("table", "body"):
            self._skipped.clear()
        if self._skipped:
            return
        if tag == "table":
            if self._tables and self._tables[-1].cell is None:
                self._close_table()
            self._tables.append(_Table(_Text(self._line)))
        elif self._tables and tag in ("td", "th", "tr", "thead", "tbody", "tfoot", "caption"):
            self._open_table_part(tag, attributes)
        elif tag in _BLOCKS or tag == "pre":
            self._preformatted = self._preformatted or tag == "pre"
            self._add("\n")
        elif tag == "img":
            self._add(" ")
        elif tag in ("sub", "sup", "span", "font", "s", "del", "strike"):
            self._open_inline(tag, attributes.get("style", "").lower())

    def handle_endtag(self, tag: str) -> None:
        if self._skipped:
            if tag in self._skipped:
                del self._skipped[self._skipped.index(tag) :]
        elif tag == "table" and self._tables:
            self._close_table()
        elif self._tables and tag in ("td", "th", "tr"):
            self._close_inline(0)
            self._tables[-1].cell = None
            self._tables[-1].in_row = self._tables[-1].in_row and tag != "tr"
        elif tag in _BLOCKS or tag in ("pre", "caption"):
            self._preformatted = self._preformatted and tag != "pre"
            self._add("\n")
        elif opened := [depth for depth, (name, _) in enumerate(self._inline) if name == tag]:
            self._close_inline(opened[-1])

    def handle_data(self, data: str) -> None:
        effects = [effect for _, effect in self._inline]
        if self._skipped or "hide" in effects:
            return
        if self._preformatted and not self._tables and "\n" in data.strip():
            self._page.tables.append((len(self._page.pieces), self._read_text(data, self._line)))
            return
        if "strike" in effects and data.strip():
            self._target.doubt = "the cell holds text that is struck out"
        skipped_lines = data[: len(data) - len(data.lstrip())].count("\n")
        # A browser shows a line end as a space, but between digits that would look like a thousands separator.
        stacked = re.split(r"(?<=\d)[ \t]*\n\s*(?=\d)", data)
        text = "\n".join(_WHITESPACE.sub(" ", part) for part in stacked)
        self._target.pieces.append((self._line + skipped_lines, html.escape(text, quote=False)))

    def _add(self, markup: str) -> None:
        self._target.pieces.append((self._line, markup))

    def _open_table_part(self, tag: str, attributes: dict[str, str]) -> None:
        self._close_inline(0)
        table = self._tables[-1]
        table.cell = None
        if tag in ("td", "th"):
            if not table.in_row:
                table.groups[-1].append([])
            table.in_row = True
            table.cell = _Text(self._line, _span(attributes.get("rowspan")), _span(attributes.get("colspan")) or 1)
            table.groups[-1][-1].append(table.cell)
        elif tag == "tr":
            table.groups[-1].append([])
            table.in_row = True
        else:
            table.groups.append([])
            table.in_row = False

    def _close_table(self) -> None:
        self._close_inline(0)
        blocks = self._tables.pop().blocks(self._name)
        self._target.tables.append((len(self._target.pieces), blocks))

    def _open_inline(self, tag: str, style: str) -> None:
        effect = {"sub": "sub", "sup": "sup", "s": "strike", "del": "strike", "strike": "strike"}.get(tag, "")
        if _HIDDEN.search(style):
            effect = "hide"
        elif raised := _RAISED.search(style):
            effect = raised[1]
        if effect in ("sub", "sup"):
            if any(other in ("sub", "sup") for _, other in self._inline):
                effect = ""
            else:
                self._add(f"<{effect}>")
        self._inline.append((tag, effect))

    def _close_inline(self, depth: int) -> None:
        while len(self._inline) > depth:
            if (effect := self._inline.pop()[1]) in ("sub", "sup"):
                self._add(f"</{effect}>")


def _span(attribute: str | None) -> int:
    digits = re.match(r"""[\s\\"']*(\d{1,9})""", attribute or "")
    return int(digits[1]) if digits else 1
