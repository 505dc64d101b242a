"""Which CSS declarations hold for each element, on a desktop screen and with no script run."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import tinycss2  # type: ignore[import-untyped]
from selectolax.lexbor import LexborNode, SelectolaxError

from rollbook.read import limits
from rollbook.read.formats.web.tree import Tree

Style = tuple[tuple[str, str], ...]
"""Properties and values, weakest first. `::before` and `::after` stand for the content of those."""

SCREEN_PIXELS = 1280
_WANTED = re.compile(
    r"display|visibility|content(?:-visibility)?|opacity|color|background(?:-color|-image)?|font(?:-size|-family)?"
    r"|font-variant-position|vertical-align|text-(?:decoration(?:-line)?|indent)|position|top|bottom|left|clip(?:-path)?"
    r"|(?:max-)?(?:height|width)|overflow(?:-[xy])?|padding(?:-left|-inline)?|border(?:-radius)?|animation(?:-name)?"
    r"|transform|mso-hide"
)
_PSEUDO_ELEMENT = re.compile(r"(.*?)::?(before|after)", re.DOTALL)
_WIDTH_TEST = re.compile(r"\( ?(?:(min|max)-(?:device-)?width ?:|width ?([<>])=?) ?([\d.]+) ?(px|r?em) ?\)")
_DEEPEST = 8
_MATCH_STEPS = 50
"""A match is noted in Python, which costs about as much as testing this many elements."""

Declaration = tuple[bool, str, str]
"""Whether it is important, its property, and its value."""


@dataclass(frozen=True, slots=True)
class Rule:
    selector: str
    specificity: tuple[int, int, int]
    classes: frozenset[str]
    """Those that a page must use for the selector to match anything."""
    declarations: tuple[Declaration, ...]


def rules_of(sheets: Iterable[tuple[str, str]]) -> list[Rule]:
    """The rules of some style sheets, each given with its `media`, weakest first."""
    parsed = (tinycss2.parse_stylesheet(css, True, True) for css, media in sheets if _media_applies(media))
    return sorted((rule for nodes in parsed for rule in _rules(nodes, 0)), key=lambda rule: rule.specificity)


class Cascade:
    def __init__(self, tree: Tree, rules: Sequence[Rule], name: str) -> None:
        self._matched: dict[int, list[Declaration]] = defaultdict(list)
        classed = tree.parser.css("[class]") if rules else []
        used = {word for node in classed for word in (node.attributes["class"] or "").lower().split()}
        steps = 0
        for rule in (rule for rule in rules if rule.classes <= used):
            try:
                nodes = tree.parser.css(rule.selector)
            except SelectolaxError:  # A browser drops a selector that it does not know, too.
                continue
            steps += tree.elements + _MATCH_STEPS * len(nodes) * len(rule.declarations)
            limits.refuse_above(limits.STYLE_STEPS, steps, "steps to apply its style sheets", name)
            for node in nodes:
                self._matched[node.mem_id] += rule.declarations

    def style(self, node: LexborNode, attributes: Mapping[str, str | None]) -> Style:
        declarations = [*self._matched.get(node.mem_id, ()), *_inline(attributes.get("style") or "")]
        return tuple((name, value) for _, name, value in sorted(declarations, key=lambda entry: entry[0]))


@lru_cache(maxsize=1024)
def _inline(style: str) -> tuple[Declaration, ...]:
    return _declarations(style)


def _declarations(block: Any) -> tuple[Declaration, ...]:
    found = []
    for node in tinycss2.parse_blocks_contents(block, True, True):
        if node.type == "declaration" and _WANTED.fullmatch(node.lower_name):
            if node.lower_name == "content":
                value = "".join(token.value for token in node.value if token.type == "string")
            else:
                value = " ".join(_written(node.value).lower().split())
            found.append((node.important, node.lower_name, value))
    return tuple(found)


def _written(tokens: Any) -> str:
    try:
        return str(tinycss2.serialize(tokens)).strip()
    except (RecursionError, TypeError):  # Brackets without end, or a token that is itself an error.
        return ""


def _rules(nodes: Iterable[Any], depth: int) -> Iterator[Rule]:
    for node in nodes:
        if node.type == "qualified-rule" and (declarations := _declarations(node.content)):
            for tokens in _selectors(node.prelude):
                selector, own = _written(tokens), declarations
                if pseudo := _PSEUDO_ELEMENT.fullmatch(selector):
                    selector = pseudo[1] or "*"
                    own = tuple((rank, f"::{pseudo[2]}", value) for rank, name, value in own if name == "content")
                if selector and own:
                    yield Rule(selector, _specificity(tokens), _classes(tokens), own)
        elif node.type == "at-rule" and node.content and depth < _DEEPEST and _holds(node):
            yield from _rules(tinycss2.parse_rule_list(node.content, True, True), depth + 1)


def _holds(rule: Any) -> bool:
    condition = _written(rule.prelude).lower()
    if rule.lower_at_keyword == "media":
        return _media_applies(condition)
    return rule.lower_at_keyword in ("layer", "supports") and not condition.startswith("not ")


def _media_applies(queries: str) -> bool:
    return any(_query_applies(" ".join(query.lower().split())) for query in queries.split(","))


def _query_applies(query: str) -> bool:
    tests = query.removeprefix("only ").removeprefix("not ").split(" and ")
    return all(map(_test_applies, tests)) != query.startswith("not ")


def _test_applies(test: str) -> bool:
    if (width := _WIDTH_TEST.fullmatch(test)) and width[3].count(".") < 2 and width[3] != ".":
        pixels = float(width[3]) * (1 if width[4] == "px" else 16)
        return pixels <= SCREEN_PIXELS if width[1] == "min" or width[2] == ">" else pixels >= SCREEN_PIXELS
    return test in ("", "all", "screen") or "landscape" in test


def _selectors(prelude: Iterable[Any]) -> list[list[Any]]:
    selectors: list[list[Any]] = [[]]
    for token in prelude:
        if token == ",":
            selectors.append([])
        else:
            selectors[-1].append(token)
    return selectors


def _classes(tokens: Sequence[Any]) -> frozenset[str]:
    pairs = pairwise(tokens)
    return frozenset(token.lower_value for before, token in pairs if before == "." and token.type == "ident")


def _specificity(tokens: Sequence[Any]) -> tuple[int, int, int]:
    """Ids, classes and tags. A function such as `:not()` counts as one class."""
    ids = sum(token.type == "hash" for token in tokens)
    marked = sum(token in (".", ":") for token in tokens)
    brackets = sum(token.type == "[] block" for token in tokens)
    return ids, marked + brackets, max(sum(token.type in ("ident", "function") for token in tokens) - marked, 0)
