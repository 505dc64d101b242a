"""Figures that stand in no table: why each line of them may be set aside, and which look like lost rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from rollbook.interpret.account.fates import READ, ROW_FIGURES, UNREAD, Fate, flag_row, is_lost_variant
from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import any_number, without_scales
from rollbook.interpret.scope.names import is_caption, is_prose
from rollbook.interpret.scope.strips import Strip

_PAGE_NUMBER = re.compile(
    r"(?i)[-–—(\[ ]*(?:page |p\. ?|第 ?)?(?:[A-Z] ?- ?)?\d{1,4}(?: ?(?:/|of) ?\d+)?[-–—)\]页頁 ]*"
)
_NAME = re.compile(r"(?<![\w-])([A-Z]{2,8})[ -]?\d{2,}")
_WORD = re.compile(r"[a-zäöüß]{3,}|[^\W\x00-\u2e7f]{2}")
_LABEL = "drawing label"
_BREAK = 3
"""The last row of a table may stand so many lines below the rest, behind a page number and a running header."""
_NAME_WORDS = 4
"""A designation with its suffixes is written in no more."""
_DUMP = 24
"""More lone figures in a row than a drawing has dimensions."""


def _is_page_number(strip: Strip, ledger: Ledger) -> bool:
    return not strip.text.isdecimal() and _PAGE_NUMBER.fullmatch(strip.text) is not None


def _is_title(strip: Strip, ledger: Ledger) -> bool:
    return bool(strip.level) or is_caption(strip.text, ledger.vocabulary)


def _is_example(strip: Strip, ledger: Ledger) -> bool:
    return "=" in strip.text or (not strip.is_row and "example" in ledger.vocabulary.phrase(strip.text[:40]).terms)


def _is_running_text(strip: Strip, ledger: Ledger) -> bool:
    words = len(_WORD.findall(strip.text))
    return words > len(numbers_in(strip.text)) or (is_prose(strip.text) and not strip.is_row)


def _is_label(strip: Strip, ledger: Ledger) -> bool:
    """A few figures, or the scale of a graph."""
    return len(without_scales(numbers_in(strip.text))) < ROW_FIGURES


_REASONS: tuple[tuple[Callable[[Strip, Ledger], bool], str], ...] = (
    (_is_page_number, "page number"),
    (_is_title, "heading"),
    (_is_example, "example"),
    (_is_running_text, "running text"),
    (_is_label, _LABEL),
)
"""The first that holds counts."""


def fates_of_lines(strips: Sequence[Strip], outside: Sequence[int], ledger: Ledger) -> dict[int, Fate]:
    """By position in `strips`. Flags each run of lines that look like rows once."""
    fates = {}
    for index in outside:
        strip = strips[index]
        reason = next((reason for holds, reason in _REASONS if holds(strip, ledger)), None)
        reason = None if reason == _LABEL and _is_like_row_above(strips, index) else reason
        read = not strip.cells and strip.source in ledger.lines_read
        fates[index] = READ if read else Fate("set_aside", reason) if reason else UNREAD
    for run in _runs([index for index in outside if len(strips[index].text.split()) <= 3], gap=2):
        if _is_dump([strips[index].text for index in run], ledger):
            fates |= dict.fromkeys(run, UNREAD)
            flag_row(" | ".join(strips[index].text for index in run), None, strips[run[0]].first, ledger)
    for run in _runs([index for index in outside if fates[index] == UNREAD and strips[index].is_row], gap=2):
        beside = (strips[max(run[0] - _BREAK, 0) : run[0]], strips[run[-1] + 1 : run[-1] + 2])
        in_tables = any(strip.is_row for side in beside for strip in side)
        if in_tables or len(run) > 1 or _NAME.search(strips[run[0]].text):
            flag_row(strips[run[0]].text, None, strips[run[0]].first, ledger)
    for index in (index for index in outside if not strips[index].cells and fates[index] != UNREAD):
        near = strips[max(index - _BREAK, 0) : index + _BREAK + 1]
        if any(strip.cells for strip in near) and is_lost_variant(_opening_name(strips[index].text), ledger):
            fates[index] = UNREAD
            flag_row(strips[index].text, None, strips[index].first, ledger)
    return fates


def _opening_name(text: str) -> str:
    """The designation with which a line begins, as a variant's does before its holes. Empty for running text."""
    words = [] if is_prose(text) else text.split()[:_NAME_WORDS]
    openings = (" ".join(words[:end]) for end in range(len(words), 0, -1))
    return next((opening for opening in openings if len(parse_designations(opening)) == 1), "")


def _is_like_row_above(strips: Sequence[Strip], index: int) -> bool:
    """Limits such as 7, 5 and 3 step as evenly as a scale does. A row's figures are as many as its table's cells."""
    count = len(numbers_in(strips[index].text))
    above = strips[max(index - _BREAK, 0) : index]
    return count >= ROW_FIGURES and not strips[index].cells and any(s.is_row and len(s.cells) == count for s in above)


def numbers_in(text: str) -> list[float]:
    """Those that stand alone, outside any designation."""
    return [value for word in _NAME.sub(" ", text).split() if (value := any_number(word)) is not None]


def _runs(indexes: Sequence[int], gap: int) -> Iterator[list[int]]:
    """Those no more than `gap` apart stand together."""
    starts, start = [], 0
    for position, index in enumerate(indexes):
        start = start if position and index - indexes[position - 1] <= gap else index
        starts.append(start)
    return ([index for _, index in run] for _, run in groupby(zip(starts, indexes, strict=True), lambda pair: pair[0]))


def _is_dump(texts: Sequence[str], ledger: Ledger) -> bool:
    """A table with one cell a line. A graph has designations too, but its figures are scales."""
    names = [found[1] for text in texts if (found := _NAME.match(text))]
    figures = len(without_scales([value for text in texts for value in numbers_in(text)]))
    listed = len(names) > 1 or any(series in ledger.series for series in names)
    return figures >= _DUMP or (listed and figures > ROW_FIGURES * len(names) + 1)
