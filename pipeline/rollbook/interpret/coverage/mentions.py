"""Every place where a document prints something that has the form of a designation."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rollbook.interpret.notation.designations import Designation, parse_designations
from rollbook.interpret.notation.numbers import without_flat_marks
from rollbook.interpret.scope.strips import Strip
from rollbook.model.content import Cell, Grid, Line

_NAME = re.compile(
    r"""(?<![A-Za-z0-9/.])
    (?P<head>(?P<series>[A-Z]{1,8})(?:-[A-Z]{1,3})?(?:\ {0,3}|-)
    (?P<size>\d{2,})(?:(?:-\d+|/\d{3,})(?![\d.,]))*)(?![.,]\d)
    (?P<group>\ (?:\d\d/)?\d{3,4}(?![\d]|[.,]\d))?""",
    re.VERBOSE,
)
"""The series and the size. `group` is the second half of a size such as `14 0414`, or else the row's first figure."""
_TWO_HALVES = re.compile(r"\d+ 0\d+|\d\d (?:\d{4}|\d\d/\d+)")
_SUFFIX = re.compile(r"(?:[-/]?[A-Z][A-Z\d]*+|\ ?\([A-Z]{1,3}\)|\ [A-Z]{1,4}\d?(?![A-Za-z\d.]|[ -]?\d{2,}[A-Z]))*+")
_NEXT_NAME = re.compile(r" ([A-Z]{2,8})$")
_RANGE_MARK = re.compile(r"\s*(?:[-–—~〜]|to|bis|至|到|から|\.\.\.|…)\s*")
_WORDS_FIRST = re.compile(r"\W*[^\W\d]")
_MARK = re.compile(r"\^\([^)]*\)|\(\d\)|[*※†‡]\d?")


class Mention(NamedTuple):
    name: Designation
    strip: int
    """The position of its line or row among the strips."""
    source: Cell | Line
    is_entry: bool
    """Whether it stands as a table's do: in a row of figures, or with no words but after a figure."""


def mentions_in(strips: Sequence[Strip], blocks: Sequence[Line | Grid]) -> Iterator[Mention]:
    """Without the ends of a range, such as a drawing's `XR 50-XR 85`."""
    for index, strip in enumerate(strips):
        block = blocks[strip.block]
        # In ragged text each word is a cell, and elsewhere a series and its size may have a column each.
        is_ragged = isinstance(block, Grid) and block.layout == "ragged"
        is_cut = is_ragged or (strip.first.text.isupper() and not any(_NAME.search(c.text) for c in strip.cells))
        pieces = [(strip.first, strip.text)] if is_cut else [(c, c.text) for c in strip.cells or (strip.first,)]
        for source, printed in pieces:
            if not _NAME.search(printed):
                continue
            text = plain_text(printed)
            found = list(names_in(text))
            is_entry = strip.is_row or not _WORDS_FIRST.match(_without(text, found))
            for at, (start, end, names) in enumerate(found):
                before = at > 0 and _RANGE_MARK.fullmatch(text, found[at - 1][1], start)
                after = at + 1 < len(found) and _RANGE_MARK.fullmatch(text, end, found[at + 1][0])
                if strip.is_row or not (before or after):
                    yield from (Mention(name, index, source, is_entry) for name in names)


def plain_text(text: str) -> str:
    """On one line, and without footnote marks."""
    return " ".join(without_flat_marks(_MARK.sub("", text)).split())


def names_in(text: str) -> Iterator[tuple[int, int, tuple[Designation, ...]]]:
    """Start, end and forms of each designation in a plain text. A bracketed suffix makes two forms."""
    position = 0
    while match := _NAME.search(text, position):
        # The next designation has the same series, or the same size.
        again = re.compile(rf"[ /-](?:{match['series']} ?\d|[A-Z]{{2,8}} ?{match['size']}(?![\d.,]))").search(
            text, match.end()
        )
        end = min(_end_of_suffix(text, match.end()), again.start() if again else len(text))
        is_whole = not text[end:].strip() or (end > match.end() and not text[match.end() : end].isspace())
        if match["group"] and not (is_whole or _TWO_HALVES.fullmatch(match["size"] + match["group"])):
            end = match.end("head")
        position = end
        if not text[end : end + 1].islower() and (parsed := parse_designations(text[match.start() : end])):
            yield match.start(), end, parsed[0]


def _end_of_suffix(text: str, start: int) -> int:
    """Letters before a further size are the series of the next designation, if they begin as one before them does."""
    end = suffix.end() if (suffix := _SUFFIX.match(text, start)) else start
    last = _NEXT_NAME.search(text, start, end)
    is_next = last and _NAME.match(text, last.start(1)) and re.search(rf"\b{last[1][0]}[A-Z]+[ -]*\d", text[:start])
    return last.start() if last and is_next else end


def _without(text: str, found: Sequence[tuple[int, int, object]]) -> str:
    ends = [0, *(edge for start, end, _ in found for edge in (start, end)), len(text)]
    return "".join(text[start:end] for start, end in zip(ends[::2], ends[1::2], strict=True))


def plain_key(designation: str) -> str:
    """Equal for all spellings of a designation."""
    return re.sub(r"[^A-Z0-9]", "", designation)
