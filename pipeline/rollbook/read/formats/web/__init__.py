"""HTML, as whole pages and as the tables that converters put inside Markdown."""

import re
from collections.abc import Iterator, Sequence

from rollbook.model.content import Content, Line
from rollbook.read.formats.web.cascade import Cascade, Rule, rules_of
from rollbook.read.formats.web.gathered import Blocks
from rollbook.read.formats.web.terms import with_terms_as_tables
from rollbook.read.formats.web.tree import Tree, parse
from rollbook.read.formats.web.walk import Findings, TextReader, Walk
from rollbook.read.markup import clean

__all__ = ["Blocks", "is_page", "read_html", "read_page", "table_spans"]

_TABLE_TAG = re.compile(r"<(/?)table(?:\s[^<>]*)?>", re.IGNORECASE)
_ROW_TAG = re.compile(r"<t[rdh][\s>]", re.IGNORECASE)
_FIRST_ROW_WITHIN = 5000
"""Characters. A `<table>` that no row follows so soon is only mentioned."""
_PAGE_START = re.compile(r"\s*(?:<\?xml[^>]*>\s*|<!--.*?-->\s*)*+<(!doctype\s+html|html|head|meta|body)\b", re.I | re.S)


def is_page(text: str, extension: str) -> bool:
    """Converters wrap each table of a Markdown file in `<html>`, so that tag alone does not make a page."""
    if extension in (".html", ".htm", ".xhtml"):
        return re.search(r"<(?:p|div|table|body|pre|img)[\s>]", text, re.IGNORECASE) is not None
    start = _PAGE_START.match(text)
    if not start:
        return False
    return start[1].lower() != "html" or not re.search(r"</html>\s*[^\s]", text, re.IGNORECASE)


def table_spans(text: str) -> Iterator[tuple[int, int]]:
    """Where each outermost table starts and ends. One that is never closed ends with its last tag."""
    depth = start = 0
    for tag in _TABLE_TAG.finditer(text):
        if not tag[1] and _ROW_TAG.search(text, tag.end(), tag.end() + _FIRST_ROW_WITHIN):
            start = start if depth else tag.start()
            depth += 1
        elif tag[1] and depth:
            depth -= 1
            if not depth:
                yield start, tag.end()
    if depth:
        end = text.find("\n\n", text.rfind("<t"))
        yield start, end if end > start else len(text)


def read_page(text: str, name: str, read_text: TextReader) -> Content:
    tree, findings = parse(text, 1, name), Findings()
    linked = tree.parser.css_first("link[rel~=stylesheet i]") is not None or "@import" in text
    blocks = _walked(tree, 1, name, read_text, findings, style_rules(tree), linked)
    titles = [node.text() for node in tree.parser.css("head > title")]
    return Content(
        "html",
        tuple(with_terms_as_tables(blocks)),
        set_aside=tuple(findings.set_aside),
        furniture=tuple(Line(clean(title), title) for title in titles if clean(title)),
        pictures=tuple(findings.pictures),
    )


def read_html(
    text: str,
    first_line: int,
    name: str,
    read_text: TextReader,
    findings: Findings | None = None,
    rules: Sequence[Rule] = (),
) -> Blocks:
    """A piece of a file, under the file's style `rules`."""
    return _walked(parse(text, first_line, name), first_line, name, read_text, findings or Findings(), rules, False)


def style_rules(tree: Tree) -> list[Rule]:
    sheets = [node for node in tree.parser.css("style") if node.parent is None or node.parent.tag != "noscript"]
    return rules_of((node.text(), node.attributes.get("media") or "") for node in sheets)


def _walked(
    tree: Tree, line: int, name: str, read_text: TextReader, findings: Findings, rules: Sequence[Rule], linked: bool
) -> Blocks:
    root = tree.parser.root
    return Walk(Cascade(tree, rules, name), name, read_text, findings, linked).blocks(root, line) if root else []
