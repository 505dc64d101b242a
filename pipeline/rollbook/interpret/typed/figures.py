"""The figures and designations of a range of a document, in the order of its text."""

import hashlib
import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from rollbook.interpret.coverage.mentions import names_in, plain_key, plain_text
from rollbook.interpret.notation.numbers import STYLES, is_dash, parse_number
from rollbook.interpret.scope.strips import strips_of
from rollbook.model.content import Box, Cell, Content, Grid, Line
from rollbook.project.transcriptions import Span

_DIGITS = re.compile(r"(?:(?<![A-Za-z])(?P<letter>[A-WYZ]))?(?P<digits>\d+(?:[.,']\d+)*|(?<![\w.])\.\d+)")
"""A capital before them makes them a code, such as a thread or a grade."""
_THOUSANDS = re.compile(r"(?: \d{3})+(?:[.,]\d+)?(?!\d)")
_GROUP = len(" 000")

Key = float | str
"""What is looked up: a number without its sign, a code, or a designation."""


class Figure(NamedTuple):
    text: str
    keys: frozenset[Key]
    """All that it may be read as: `1,234` is two numbers, and the 12 of `12 400` may be 12400."""
    page: int | None = None
    line: int | None = None
    box: Box | None = None
    row: int = 0
    """Counts the lines and rows of the range."""
    is_name: bool = False


def printed_rows(content: Content, span: Span) -> list[list[Cell | Line]]:
    """The cells of each row in the range. A line, or a row of text that has no columns, is one."""
    rows: list[list[Cell | Line]] = []
    for strip in strips_of(content.blocks):
        block, first = content.blocks[strip.block], strip.first
        if not span.covers(first.page, first.line):
            continue
        if isinstance(block, Grid) and block.layout != "ragged":
            rows.append(list(strip.cells))
        else:
            rows.append([Line(strip.text, strip.text, first.line, first.page, first.box, read_by=first.read_by)])
    # A table that the layout did not find may have passed for the labels of a drawing.
    labels = (a for a in content.set_aside if a.reason == "drawing label" and span.covers(a.page, a.line))
    rows += ([Line(label.text, label.text, label.line, label.page, label.box)] for label in labels)
    return rows


def checksum_of(rows: Sequence[Sequence[Cell | Line]], sha256: str) -> str:
    """Of the runs of digits, in no order: so it outlasts a move of the range, and another reading of its layout.

    A picture has only the checksum of its file, `sha256`.
    """
    texts = (source.text for row in rows for source in row if source.read_by == "text")
    digits = sorted(run for text in texts for run in re.findall(r"\d+", text))
    return (hashlib.sha256(" ".join(digits).encode()).hexdigest() if digits else sha256)[:12]


def printed_figures(rows: Sequence[Sequence[Cell | Line]], series: Collection[str]) -> list[Figure]:
    return [
        figure._replace(page=source.page, line=source.line, box=source.box, row=index)
        for index, row in enumerate(rows)
        for source in row
        for part in source.text.split("\n")
        # A dash holds the place of a figure.
        for figure in ([Figure(part, frozenset())] if is_dash(part) else figures_in(part, series))
    ]


def figures_in(printed: str, series: Collection[str]) -> Iterator[Figure]:
    """A designation of these series is one figure, so that its size is not taken for a value."""
    text, position = plain_text(printed), 0
    if whole := _numbers(text):
        # `600 700` may as well be two cells.
        parts = map(_numbers, text.split()) if re.fullmatch(r"[1-9]\d\d( [1-9]\d\d)+", text) else ()
        yield Figure(text, whole.union(*parts))
        return
    for start, end, names in (found for found in names_in(text) if found[2][0].series in series):
        yield from _figures_between(text[position:start])
        yield Figure(text[start:end], frozenset(plain_key(name.text) for name in names), is_name=True)
        position = end
    yield from _figures_between(text[position:])


def _figures_between(text: str) -> Iterator[Figure]:
    for match in _DIGITS.finditer(text):
        digits, rest = match["digits"], _THOUSANDS.match(text, match.end())
        if match["letter"]:
            yield Figure(match[0], frozenset({match[0].replace(",", ".")}))
            continue
        longer = [digits + rest[0][:end] for end in (*range(_GROUP, len(rest[0]), _GROUP), None)] if rest else []
        keys = _numbers(digits) or frozenset().union(*map(_numbers, digits.split(",")))
        yield Figure(digits, keys.union(*map(_numbers, longer)) or frozenset({digits}))


def _numbers(text: str) -> frozenset[Key]:
    return frozenset(abs(number.value) for style in STYLES if (number := parse_number(text, style)))
