"""Word documents, read as the web pages that look the same. A line is a paragraph, or a row of a table."""

import html
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from rollbook.model.content import Content, Line, Picture
from rollbook.read.characters import is_symbol_font
from rollbook.read.formats.package import Package, is_on, setting
from rollbook.read.formats.web import read_page
from rollbook.read.formats.web.spans import Slot, rows_as_html
from rollbook.read.markup import clean

_SIGNS = {"tab": " ", "br": "<br>", "cr": "<br>", "noBreakHyphen": "-"}
_TAGS = {"del": "del", "sub": "sub", "sup": "sup", "txbxContent": "div style=background-image:any"}
"""A tracked deletion, the scripts of a formula, and a text box, whose ground is not known."""
_SKIPPED = ("pPr", "rPr", "tcPr", "moveFrom", "rt", "sdtPr")
_SCRIPTS: dict[str | None, str] = {"superscript": "super", "subscript": "sub"}
_DEEPEST_STYLE = 10
_PLAIN_SIZE = 10
"""In points, where no style gives one."""


def read_word(package: Package, path: str) -> Content:
    document, writer = package.xml(path), _Writer(package, path)
    notes = [note for kind in ("/footnotes", "/endnotes") for note in package.part(path, kind)]
    body = "".join(writer.written(part) for part in (document, *notes))
    ground = html.escape(setting(document, "background", "color") or "white")
    content = read_page(f'<body style="color:auto;background:{ground}">{body}</body>', package.name, lambda *_: [])
    margins = [package.xml(part) for kind in ("/header", "/footer") for part in package.related(path, kind).values()]
    texts = ("".join(text.text or "" for text in p.iter("t")) for margin in margins for p in margin.iter("p"))
    furniture = tuple(Line(clean(text), text) for text in texts if clean(text))
    return replace(content, format="docx", furniture=furniture, pictures=tuple(writer.pictures))


class _Writer:
    def __init__(self, package: Package, path: str) -> None:
        self._package, self._images = package, package.related(path, "/image")
        styles = package.part(path, "/styles")
        self._styles = {style.get("styleId"): style for style in styles.iter("style")}
        self._defaults = [*styles.findall("style[@type='paragraph'][@default='1']"), *styles.iter("rPrDefault")]
        self._line = 1
        self.pictures: list[Picture] = []

    def written(self, element: Element, counted: bool = True) -> str:
        """`counted` is false inside a paragraph or a table, where no new line starts."""
        tag = element.tag
        if tag in _SKIPPED or tag in _SIGNS:
            return _SIGNS.get(tag, "")
        if tag in ("t", "delText"):
            return html.escape((element.text or "").replace("\n", " "))
        if tag == "sym":
            font, code = html.escape(element.get("font", "")), int(element.attrib["char"], 16)
            return f'<font face="{font}">&#{code & 0xFF if is_symbol_font(font) else code};</font>'
        if tag in ("footnoteReference", "endnoteReference"):
            return f"<sup>{int(element.attrib['id'])}</sup>"
        if tag == "tbl":
            return self._table(element, counted)
        if tag in ("blip", "imagedata"):
            file = self._images.get(element.get("embed") or element.get("id", ""))
            self.pictures.append(self._package.picture(file, "", self._line))
        inner = "".join(self.written(child, counted and tag != "p") for child in element)
        if tag == "r":
            return f'<span style="{_css(self._inherited(element, "rPr/rStyle"), "rPr")}">{inner}</span>'
        if tag == "p":
            self._line += counted
            return self._paragraph(element, inner) + "\n" * counted
        return f"<{_TAGS[tag]}>{inner}</{_TAGS[tag].split()[0]}>" if tag in _TAGS else inner

    def _paragraph(self, paragraph: Element, inner: str) -> str:
        """Word breaks runs anywhere and may give each its size. None is small print if all are as small."""
        sources = [*self._inherited(paragraph, "pPr/pStyle"), *self._defaults]
        runs = [run for run in paragraph.iter("r") if run.findtext("t", "").strip()]
        size = max((_points(_first([run, *sources], "rPr/sz")) or _PLAIN_SIZE for run in runs), default=_PLAIN_SIZE)
        level = _first(sources, "pPr/outlineLvl")
        tag = f"h{int(level) + 1}" if level in tuple("012345") else "p"
        style = f"{_css(sources, 'rPr')};{_css(sources, 'pPr')};font-size:{size}pt"
        return f'<{tag} style="{style}">{inner}</{tag}>'

    def _table(self, table: Element, counted: bool) -> str:
        rows = []
        for row in _children(table, "tr"):
            before, after = (int(setting(row, f"trPr/grid{side}") or 0) for side in ("Before", "After"))
            slots = [Slot("", before)] if before else []
            for cell in _children(row, "tc"):
                markup, columns = self.written(cell, False), int(setting(cell, "tcPr/gridSpan") or 1)
                if slots and setting(cell, "tcPr/hMerge") in ("", "continue"):
                    slots[-1].columns += columns
                else:
                    continues = setting(cell, "tcPr/vMerge") in ("", "continue")
                    slots.append(Slot(markup, columns, continues, _css([cell], "tcPr")))
            rows.append([*slots, Slot("", after)] if after else slots)
            self._line += counted
        # A table's style may colour any of its rows.
        is_coloured = _first(self._inherited(table, "tblPr/tblStyle")[1:], ".//shd") is not None
        style = "background-image:any" if is_coloured else _css([table], "tblPr")
        body = "".join(f"<tr>{row}</tr>" + "\n" * counted for row in rows_as_html(rows))
        return f'<table style="{style}">{body}</table>'

    def _inherited(self, element: Element, reference: str) -> list[Element]:
        """The element, its style, and the styles on which that is based."""
        sources = [element]
        while (name := setting(sources[-1], reference)) and name in self._styles and len(sources) < _DEEPEST_STYLE:
            sources, reference = [*sources, self._styles[name]], "basedOn"
        return sources


def _children(parent: Element, tag: str) -> Iterator[Element]:
    """Also those inside content controls."""
    for child in parent:
        yield from [child] if child.tag == tag else _children(child, tag)


def _first(sources: list[Element], path: str, attribute: str = "val") -> str | None:
    return next((value for source in sources if (value := setting(source, path, attribute)) is not None), None)


def _css(sources: list[Element], holder: str) -> str:
    def value(name: str, attribute: str = "val") -> str | None:
        return _first(sources, f"{holder}/{name}", attribute)

    ground = value("highlight") if is_on(value("highlight")) else value("shd", "fill")
    declarations = {
        "display": is_on(value("vanish")) and "none",
        "text-decoration": (is_on(value("strike")) or is_on(value("dstrike"))) and "line-through",
        "vertical-align": _SCRIPTS.get(value("vertAlign")) or (value("position") and f"{_points(value('position'))}pt"),
        "font-size": (size := _points(value("sz"))) and f"{size}pt",
        "color": value("color"),
        "background": "any" if value("shd") not in (None, "clear", "nil") else ground != "auto" and ground,
        "font-family": value("rFonts", "ascii"),
    }
    return html.escape(";".join(f"{name}:{said}" for name, said in declarations.items() if said))


def _points(halves: str | None) -> float:
    return int(halves) / 2 if halves and halves.removeprefix("-").isdecimal() else 0
