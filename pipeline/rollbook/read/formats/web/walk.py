"""Walk a page's tree in reading order, and gather what a browser would show."""

import html
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from selectolax.lexbor import LexborNode

from rollbook.model.content import Aside, Picture
from rollbook.read import limits
from rollbook.read.characters import SYMBOL_FONT
from rollbook.read.formats.web.cascade import Cascade
from rollbook.read.formats.web.gathered import Blocks, Piece, Text, WebTable
from rollbook.read.formats.web.linked import picture_of
from rollbook.read.formats.web.looks import look_of, own_style
from rollbook.read.formats.web.tree import END, LINE
from rollbook.read.looks import Look
from rollbook.read.markup import clean, is_badge
from rollbook.read.withheld import COMMENT, HIDDEN

TextReader = Callable[[str, int], Blocks]
"""Reads plain text that starts at a given line."""
Attributes = Mapping[str, str | None]

_SKIPPED = {"head", "script", "style", "title", "svg", "xml", "select", "rt", "rp", "textarea", "iframe", "datalist"}
_WHITESPACE = re.compile(r"[ \t\n\f]+")
_STACKED = re.compile(r"(?<=\d)[ \t]*\n\s*(?=\d)")
_ROW_END = re.compile(r"<(?:tr|p|li|br)\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*>")
_NOTE_MARK = re.compile(r"\s*[\[(*※]?\d{1,2}[\])]?\s*")
_NOTE_DIGITS = re.compile(r"\d{1,2}\s*")
_SIGNS = frozenset("-−±+×φΦøØ")
"""Old pages set these as little pictures."""


@dataclass(slots=True)
class Findings:
    """What a walk meets beside lines and grids."""

    set_aside: list[Aside] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)

    def withhold(self, reason: str, markup: str, line: int) -> None:
        """Set aside source text that is not shown, row by row."""
        for row in _ROW_END.split(markup) if _ROW_END.search(markup) else markup.splitlines(keepends=True):
            if text := " ".join(html.unescape(_TAG.sub(" ", row)).replace("|", " ").split()):
                self.set_aside.append(Aside(reason, text, line=line))
            line += row.count("\n")


@dataclass(frozen=True, slots=True)
class _Place:
    """Where in the page a node stands."""

    look: Look
    text: Text
    table: WebTable | None = None
    in_cell: bool = False
    scripted: bool = False
    heading: int | None = None


Step = Iterator[tuple[LexborNode, _Place]]
"""Reads one element. It yields each child that is to be read before it goes on, so that depth costs no recursion."""


class Walk:
    def __init__(self, cascade: Cascade, name: str, read_text: TextReader, findings: Findings, linked: bool) -> None:
        """`linked` says that the page has style sheets in other files, which cannot be seen from here."""
        self._cascade, self._name, self._read_text, self._findings = cascade, name, read_text, findings
        self._linked, self._line = linked, 1

    def blocks(self, root: LexborNode, first_line: int) -> Blocks:
        self._line = first_line
        page = Text(first_line)
        steps = [self._element(root, _Place(Look(ground=None) if self._linked else Look(), page))]
        while steps:
            node, place = next(steps[-1], (None, None))
            if node is None or place is None:
                steps.pop()
            elif node.is_text_node:
                self._text(node.text_content or "", place)
            elif node.is_comment_node:
                self._comment(node, place)
            elif node.is_element_node:
                steps.append(self._element(node, place))
        return page.blocks()

    def look(self, node: LexborNode, attributes: Attributes, parent: Look) -> Look:
        style = own_style(node.tag or "", attributes, self._linked) + self._cascade.style(node, attributes)
        look = look_of(parent, style)
        # Pages hide themselves whole until their scripts have run.
        return replace(look, gone=False, invisible=False, clear=False) if node.tag in ("html", "body") else look

    def _element(self, node: LexborNode, outer: _Place) -> Step:
        tag, attributes = node.tag or "", node.attributes
        self._line = _count(attributes.get(LINE), self._line)
        if tag in _SKIPPED:
            return
        look = self.look(node, attributes, outer.look)
        place = _Place(look, outer.text, outer.table, outer.in_cell, outer.scripted, outer.heading)
        if outer.table and tag in ("col", "colgroup"):
            yield from self._columns(node, place, outer.table)
        elif look.gone or tag == "template" or (tag in ("tr", "tbody", "table") and _is_blank(look)):
            self._hidden(node, outer)
        elif tag == "table":
            yield from self._table(node, place)
        elif outer.table and tag in ("thead", "tbody", "tfoot", "tr", "td", "th"):
            yield from self._table_part(node, attributes, place, outer.table)
        elif tag == "img":
            self._picture(attributes, place)
        elif tag == "pre" and not place.in_cell and "\n" in node.text().strip():
            yield from self._preformatted(node, place)
        elif look.block:
            heading = int(tag[1]) if re.fullmatch("h[1-6]", tag) else outer.heading
            self._add(place, "\n")
            yield from self._children(node, replace(place, heading=heading))
            self._add(place, "\n")
        else:
            yield from self._inline(node, attributes, place)

    def _children(self, node: LexborNode, place: _Place) -> Step:
        if place.look.before:
            self._text(place.look.before, place)
        child = node.first_child
        while child is not None:
            yield child, place
            child = child.next
        if place.look.after:
            self._text(place.look.after, place)

    def _inline(self, node: LexborNode, attributes: Attributes, place: _Place) -> Step:
        before = "".join(piece.markup for piece in place.text.pieces[-8:])
        script = None if place.scripted else place.look.script or _mark(node, attributes, place, before)
        if script:
            self._add(place, f"<{script}>")
            yield from self._children(node, replace(place, scripted=True))
            self._add(place, f"</{script}>")
            return
        is_apart = (place.look.small or (self._linked and "class" in attributes)) and not place.scripted
        if is_apart and before[-1:].isdigit() and _NOTE_DIGITS.fullmatch(node.text()):
            place.text.doubt = "its last digits are set apart, and may be a footnote mark"
        yield from self._children(node, place)

    def _table(self, node: LexborNode, place: _Place) -> Step:
        table = WebTable(Text(self._line))
        yield from self._children(node, _Place(place.look, table.caption, table))
        place.text.add(table, self._name, self._findings.set_aside)

    def _table_part(self, node: LexborNode, attributes: Attributes, place: _Place, table: WebTable) -> Step:
        if node.tag not in ("tr", "td", "th") or not table.groups:
            table.groups.append([])
        if node.tag == "tr" or (node.tag in ("td", "th") and not table.groups[-1]):
            table.groups[-1].append([])
        if node.tag in ("td", "th"):
            cell = Text(self._line, _count(attributes.get("rowspan"), 1), _count(attributes.get("colspan"), 1) or 1)
            table.groups[-1][-1].append(cell)
            place = _Place(place.look, cell, table, in_cell=True)
        hidden = len(self._findings.set_aside)
        yield from self._children(node, place)
        if node.tag != "tr" or not (unseen := self._findings.set_aside[hidden:]):
            return
        # Text in the colour of its ground is met cell by cell.
        if not any(piece.markup.strip() for cell in table.groups[-1][-1] for piece in cell.pieces):
            self._findings.set_aside[hidden:] = [replace(unseen[0], text=" ".join(aside.text for aside in unseen))]

    def _columns(self, node: LexborNode, place: _Place, table: WebTable) -> Step:
        if node.css_first("col") is not None and node.tag == "colgroup":
            yield from self._children(node, place)
        elif len(table.collapsed) < limits.COLUMNS:
            table.collapsed += [place.look.invisible] * min(_count(node.attributes.get("span"), 1), limits.COLUMNS)

    def _preformatted(self, node: LexborNode, place: _Place) -> Step:
        line, source = self._line, _Verbatim(self._line)
        yield from self._children(node, replace(place, text=source, in_cell=True))
        text = html.unescape("".join(piece.markup for piece in source.pieces))
        place.text.tables.append((len(place.text.pieces), self._read_text(text, line)))

    def _hidden(self, node: LexborNode, outer: _Place) -> None:
        table = outer.table
        if table and node.tag in ("td", "th") and table.groups and table.groups[-1]:
            position = len(table.groups[-1][-1])
            table.hidden_cells.setdefault(position, []).append(Piece(self._line, clean(node.text())))
        else:
            self._findings.withhold(HIDDEN, node.html or "", self._line)

    def _picture(self, attributes: Attributes, place: _Place) -> None:
        alternative = (attributes.get("alt") or "").strip()
        self._add(place, alternative if alternative in _SIGNS else " ")
        source = attributes.get("data-src") or attributes.get("src") or ""
        label = f"{alternative} {attributes.get('title') or ''}"
        if picture := picture_of(source, label, self._line, **{s: attributes.get(s) for s in ("width", "height")}):
            self._findings.pictures.append(picture)

    def _comment(self, node: LexborNode, place: _Place) -> None:
        source = (node.html or "")[len("<!--") : -len("-->")]
        if source != END:
            self._findings.withhold(COMMENT, source, self._line)
            self._line += source.count("\n")
        elif place.in_cell:
            place.text.doubt = "the file ends inside this cell, so it may be cut off"

    def _text(self, data: str, place: _Place) -> None:
        line = self._line + data[: len(data) - len(data.lstrip())].count("\n")
        self._line += data.count("\n")
        if data.strip() and not place.look.shows_text:
            self._findings.set_aside.append(Aside(HIDDEN, " ".join(data.split()), line=line))
            return
        if not isinstance(place.text, _Verbatim):
            # A browser shows a line end as a space, but between digits that would look like a thousands separator.
            data = "\n".join(_WHITESPACE.sub(" ", part) for part in _STACKED.split(data))
        markup = html.escape(data.translate(SYMBOL_FONT) if place.look.symbol_font else data, quote=False)
        if place.look.struck and data.strip() and not place.scripted:
            markup = f"<s>{markup}</s>"
        place.text.pieces.append(Piece(line, markup, place.heading))

    def _add(self, place: _Place, markup: str) -> None:
        place.text.pieces.append(Piece(self._line, markup))


class _Verbatim(Text):
    """Text that keeps its spaces and line ends."""


def _mark(node: LexborNode, attributes: Attributes, place: _Place, before: str) -> str | None:
    """`sup` for a badge or a link to a footnote, which are kept out of the cell's text as a raised mark is."""
    if not place.in_cell or not (place.look.badge or (attributes.get("href") or "").startswith("#")):
        return None
    text = node.text().strip()
    if place.look.badge:
        following = node.next.text() if node.next is not None else ""
        return "sup" if is_badge(text, clean(before), following.strip()) else None
    return "sup" if before.strip() and _NOTE_MARK.fullmatch(text) else None


def _is_blank(look: Look) -> bool:
    return look.invisible or look.clear


def _count(attribute: str | None, default: int) -> int:
    digits = re.match(r"""[\s\\"']*([0-9]{1,9})""", attribute or "")
    return int(digits[1]) if digits else default
