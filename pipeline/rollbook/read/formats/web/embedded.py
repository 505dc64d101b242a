"""Markdown as a viewer shows it: without comments, examples of source code, and the HTML in it that hides.

All that is taken out leaves its line ends, so that every cell keeps its line.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from rollbook.model.content import Content, Grid, Line
from rollbook.read.formats.web import read_html, style_rules, table_spans
from rollbook.read.formats.web.cascade import Cascade, Rule
from rollbook.read.formats.web.gathered import Blocks
from rollbook.read.formats.web.latex import with_tables_as_html
from rollbook.read.formats.web.linked import picture_of
from rollbook.read.formats.web.looks import look_of, own_style
from rollbook.read.formats.web.tree import parse
from rollbook.read.formats.web.walk import Findings, TextReader
from rollbook.read.looks import Look
from rollbook.read.withheld import COMMENT, HIDDEN, SOURCE_CODE, looks_like_row

_FENCE = re.compile(r"^[ >]*(`{3,}+|~{3,}+)[ \t]*([^\s`~]*)[^`~\n]*$", re.MULTILINE)
_OPENING = re.compile(rf"(?<![`\\])<!--|{_FENCE.pattern}", re.MULTILINE)
_LINK_COMMENT = re.compile(r"^\[[^\[\]\n]*\]: *(?:#|<>) +[(\"'].*", re.MULTILINE)
_PLACEHOLDER = re.compile(r"<!-- *image *-->")
_TABLE_SOURCE = re.compile(r"^[ >]*\|?(?: *:?-+:? *\|)+ *(?::?-+:?)? *$|<t[rd][\s>]", re.MULTILINE | re.IGNORECASE)
_PLAIN_LANGUAGES = ("", "text", "txt", "plain", "plaintext")
_TAG = re.compile(r"<(/?)(div|span|font|p|section|details|template|style|script|a|small)(\s[^<>]*)?>", re.IGNORECASE)
_IMAGE = re.compile(r"!\[([^\[\]\n]*)\](?:\(<?([^()\s>]*)[^()\n]*\)|\[[^\[\]\n]*\])|<img\s[^<>]*>", re.IGNORECASE)
_HEADING = re.compile(r" {0,3}(#{1,6}) +(?!of )")


def read_markdown(text: str, name: str, read_text: TextReader, read_rest: Callable[[str], Content]) -> Content:
    """`read_rest` reads a text that has no HTML table. Plain text passes through unchanged."""
    findings = Findings()
    text = with_tables_as_html(_without_asides(text, findings))
    rules = style_rules(parse(text, 1, name)) if "<style" in text else []
    spans = list(table_spans(text := _styled(text, rules, name, findings)))
    blocks: Blocks = []
    position, line = 0, 1
    for start, end in spans:
        blocks += read_text(_without_pictures(text[position:start], line, name, findings), line)
        line += text.count("\n", position, start)
        blocks += read_html(text[start:end], line, name, read_text, findings, rules)
        line += text.count("\n", start, end)
        position = end
    rest = _without_pictures(text[position:], line, name, findings)
    content = Content("markdown", (*blocks, *read_text(rest, line))) if spans else read_rest(rest)
    return replace(
        content,
        blocks=tuple(map(_with_level, content.blocks)),
        set_aside=(*content.set_aside, *findings.set_aside),
        pictures=tuple(findings.pictures),
    )


def _with_level(block: Line | Grid) -> Line | Grid:
    if isinstance(block, Line) and (marks := _HEADING.match(block.raw)):
        return replace(block, heading=len(marks[1]))
    return block


def _without_asides(text: str, findings: Findings) -> str:
    """A file whose only rows stand in code blocks shows them that way. Beside real tables, they are examples."""
    if "<!--" not in text and "```" not in text and "~~~" not in text and "]:" not in text:
        return text
    text = _LINK_COMMENT.sub("", _PLACEHOLDER.sub("![]()", text))
    parts = list(_parts(text))
    shown = "".join(part for kind, part in parts if not kind)
    has_tables = _TABLE_SOURCE.search(shown) or any(map(looks_like_row, shown.replace("|", " ").split("\n")))
    kept, line = [], 1
    for kind, part in parts:
        if kind == COMMENT or (kind == SOURCE_CODE and has_tables):
            findings.withhold(kind, part.removeprefix("<!--").removesuffix("-->"), line)
            kept.append(_blank(part))
        else:
            kept.append(_FENCE.sub("", part) if kind else part)
        line += part.count("\n")
    return _closed_up(kept)


def _parts(text: str) -> Iterator[tuple[str, str]]:
    """Each with its kind: a comment, source code, "fenced" for other text in a fence, or nothing."""
    done = position = 0
    last_comment_end = text.rfind("-->")
    unclosed: set[str] = set()
    while opening := _OPENING.search(text, position):
        position = opening.end()
        if not opening[1]:
            if position > last_comment_end:
                continue
            kind, end = COMMENT, text.find("-->", position) + len("-->")
        else:
            later = _FENCE.finditer(text, position) if opening[1][0] not in unclosed else ()
            closing = next((fence for fence in later if fence[1].startswith(opening[1]) and not fence[2]), None)
            if closing is None:
                unclosed.add(opening[1][0])
                continue
            end = closing.end()
            is_source = opening[2].lower() not in _PLAIN_LANGUAGES or _TABLE_SOURCE.search(text, position, end)
            # A row of tildes is also how plain text underlines a heading.
            if not is_source and opening[1][0] == "~":
                continue
            kind = SOURCE_CODE if is_source else "fenced"
        yield "", text[done : opening.start()]
        yield kind, text[opening.start() : end]
        done = position = end
    yield "", text[done:]


def _blank(source: str) -> str:
    return "\n".join("\0" for _ in source.split("\n"))


def _closed_up(parts: Sequence[str]) -> str:
    """A row that is taken out of a pipe table leaves an empty one, so that the table goes on below it."""
    text = "".join(parts)
    if "\0" not in text:
        return text
    lines = text.split("\n")
    for index, line in enumerate(lines):
        if "\0" in line:
            lines[index] = line.replace("\0", "")
            if index and not lines[index].strip() and lines[index - 1].startswith("|"):
                lines[index] = "| " * lines[index - 1].count("|")
    return "\n".join(lines)


def _styled(text: str, rules: Sequence[Rule], name: str, findings: Findings) -> str:
    """Outside HTML tables, take out what is hidden, and put what is raised or struck under the tags that say so."""

    @cache
    def effect(start_tag: str, tag: str) -> str | None:
        tree = parse(start_tag, 1, name)
        node = tree.parser.css_first(tag)
        if tag in ("template", "style", "script") or node is None:
            return HIDDEN
        attributes = node.attributes
        look = look_of(
            Look(), own_style(tag, attributes, not rules) + Cascade(tree, rules, name).style(node, attributes)
        )
        if not look.shows_text:
            return HIDDEN
        return "s" if look.struck else look.script or ("sup" if look.badge and not look.block else None)

    if "</" not in text:
        return text
    tables = iter(table_spans(text))
    table = next(tables, None)
    kept: list[str] = []
    done, line = 0, 1
    for start, end in _elements(text):
        while table and table[1] <= start.start():
            table = next(tables, None)
        if start.start() < done or (table and table[0] <= start.start()):
            continue
        inner, does = text[start.end() : end.start()], effect(start[0], start[2].lower())
        if does == HIDDEN or (does and "\n" not in inner and "|" not in inner):
            line += text.count("\n", done, start.start())
            whole = text[start.start() : end.end()]
            if does == HIDDEN and start[2].lower() not in ("style", "script"):
                findings.withhold(HIDDEN, inner, line)
            kept += [text[done : start.start()], _blank(whole) if does == HIDDEN else f"<{does}>{inner}</{does}>"]
            done, line = end.end(), line + whole.count("\n")
    return _closed_up([*kept, text[done:]])


def _elements(text: str) -> list[tuple[re.Match[str], re.Match[str]]]:
    """The start and end tags of those that may be styled, outermost first."""
    open_tags: dict[str, list[re.Match[str]]] = {}
    pairs = []
    for tag in _TAG.finditer(text):
        started = open_tags.setdefault(tag[2].lower(), [])
        if not tag[1]:
            started.append(tag)
        elif started:
            pairs.append((started.pop(), tag))
    return sorted(pairs, key=lambda pair: pair[0].start())


def _without_pictures(text: str, line: int, name: str, findings: Findings) -> str:
    kept, done = [], 0
    for image in _IMAGE.finditer(text) if "![" in text or "<img" in text else ():
        line += text.count("\n", done, image.start())
        if image[0].startswith("<"):
            read_html(image[0], line, name, lambda *_: [], findings)
        elif picture := picture_of(image[2] or "", image[1], line):
            findings.pictures.append(picture)
        kept += [text[done : image.start()], " " + "\n" * image[0].count("\n")]
        done, line = image.end(), line + image[0].count("\n")
    return "".join([*kept, text[done:]])
