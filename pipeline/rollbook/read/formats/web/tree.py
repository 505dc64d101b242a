"""Parse HTML as a browser does, and keep the line of each element."""

import re
from collections import Counter
from dataclasses import dataclass

from selectolax.lexbor import LexborHTMLParser

from rollbook.read import limits

LINE = "data-rollbook-line"
"""The parser reports no positions, so each start tag gets its line as this attribute beforehand."""
END = "rollbook: end of the file"
"""A comment put after the text. It lands in the element that the file leaves open."""

_TAG = re.compile(r"<(/?)([A-Za-z][^\s<>/]*)([^<>]*>\n?)?")
_SELF_CLOSED = re.compile(r"<(script|style|title|textarea|iframe)\b([^<>]*)/>", re.IGNORECASE)
_CUT_TAG = re.compile(r"<(?:/?[A-Za-z][^<>]*|/)?\Z")
# The parser copies those that are left open into each later paragraph, but only three that are alike.
_FORMATTING = {"b", "big", "code", "em", "font", "i", "nobr", "s", "small", "strike", "strong", "tt", "u"}
_NEVER_NESTED = {
    "a", "area", "base", "br", "col", "colgroup", "dd", "dt", "embed", "hr", "img", "input", "li", "link", "meta",
    "option", "p", "param", "rp", "rt", "source", "tbody", "tfoot", "thead", "track", "wbr",
}  # fmt: skip
_COPIES = 3


@dataclass(frozen=True, slots=True)
class Tree:
    parser: LexborHTMLParser
    elements: int


def parse(text: str, first_line: int, name: str) -> Tree:
    """Refuses a page that would cost the parser far more than its length."""
    numbering = _Numbering(first_line, name)
    # XHTML may close any element in its start tag. To an HTML parser, these would swallow the rest of the page.
    text = _SELF_CLOSED.sub(r"<\1\2></\1>", _CUT_TAG.sub("", text))
    return Tree(LexborHTMLParser(f"{_TAG.sub(numbering.numbered, text)}<!--{END}-->"), numbering.elements)


class _Numbering:
    def __init__(self, line: int, name: str) -> None:
        self._line, self._position, self._name = line, 0, name
        self._open: Counter[str] = Counter()
        self._formatting: list[str] = []
        self._depth = self._tables = self.elements = 0

    def numbered(self, match: re.Match[str]) -> str:
        tag, rest = match[2].lower(), match[3] or ""
        self._line += match.string.count("\n", self._position, match.start())
        self._position = match.start()
        if match[1]:
            self._close(tag)
            return match[0]
        self._start(tag, rest)
        if tag in _FORMATTING:
            return match[0]
        # The parser drops a line end that follows <pre>.
        return f"<{match[2]} {LINE}={self._line + (rest.count(chr(10)) if tag == 'pre' else 0)} {rest}"

    def _start(self, tag: str, rest: str) -> None:
        self.elements += 1
        if tag in ("td", "th", "tr"):
            self._open.clear()
            self._formatting.clear()
            self._depth = 0
        elif tag == "table":
            self._tables += 1
        elif tag not in _NEVER_NESTED and not rest.rstrip().endswith("/>"):
            self._open[tag] += 1
            self._depth += 1
        if tag in _FORMATTING and self._formatting.count(f"{tag} {rest}") < _COPIES:
            self._formatting.append(f"{tag} {rest}")
        elif tag in ("p", "li", "dd", "dt", "div"):
            self.elements += len(self._formatting)
        if self.elements > limits.ELEMENTS or self._depth + self._tables > limits.HTML_DEPTH:
            place = f"{self._name} line {self._line}"
            limits.refuse_above(limits.ELEMENTS, self.elements, "elements", place)
            limits.refuse_above(limits.HTML_DEPTH, self._depth + self._tables, "elements inside one another", place)

    def _close(self, tag: str) -> None:
        if tag == "table":
            self._tables = max(self._tables - 1, 0)
        elif self._open[tag]:
            self._open[tag] -= 1
            self._depth -= 1
            for index in reversed(range(len(self._formatting)) if tag in _FORMATTING else ()):
                if self._formatting[index].startswith(f"{tag} "):
                    del self._formatting[index]
                    break
