"""Figures that stand in no table: which lines of them hold no data, and which look like lost rows."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from rollbook.interpret.account.cells import ROW_FIGURES, flag_row
from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.numbers import any_number, without_scales
from rollbook.interpret.scope.names import is_prose
from rollbook.interpret.scope.strips import Strip
from rollbook.interpret.tables.captions import is_caption

_NAME = re.compile(r"(?<![\w-])([A-Z]{2,8})[ -]?\d{2,}")
_WORD = re.compile(r"[a-zäöüß]{3,}|[^\W\x00-\u2e7f]{2}")
_BREAK = 3
"""The last row of a table may stand so many lines below the rest, behind a page number and a running header."""
_CELL_WORDS = 3
"""A line with no more words may be one cell of a table."""
_DUMP = 24
"""More lone figures in a row than a drawing has dimensions."""


def unread_lines(strips: Sequence[Strip], outside: Sequence[int], ledger: Ledger) -> set[int]:
    """Of these positions in `strips`. Flags each run of lines that look like rows once."""
    unread = {index for index in outside if not _is_words(strips[index], ledger) and not _is_label(strips, index)}
    for run in _runs([index for index in outside if len(strips[index].text.split()) <= _CELL_WORDS]):
        if len(without_scales([value for index in run for value in numbers_in(strips[index].text)])) >= _DUMP:
            unread.update(run)
            flag_row(" | ".join(strips[index].text for index in run), None, strips[run[0]].first, ledger)
    for run in _runs([index for index in outside if index in unread and strips[index].is_row]):
        beside = (*strips[max(run[0] - _BREAK, 0) : run[0]], *strips[run[-1] + 1 : run[-1] + 2])
        if any(strip.is_row for strip in beside) or len(run) > 1 or _NAME.search(strips[run[0]].text):
            flag_row(strips[run[0]].text, None, strips[run[0]].first, ledger)
    return unread


def _is_words(strip: Strip, ledger: Ledger) -> bool:
    """A title, a worked example, or running text."""
    is_title = bool(strip.level) or is_caption(strip.text, ledger.vocabulary)
    is_read = not strip.cells and strip.source in ledger.lines_read
    if is_title or is_read or "=" in strip.text or len(_WORD.findall(strip.text)) > len(numbers_in(strip.text)):
        return True
    return not strip.is_row and (is_prose(strip.text) or "example" in ledger.vocabulary.phrase(strip.text).terms)


def _is_label(strips: Sequence[Strip], index: int) -> bool:
    """A page number, a few figures of a drawing, or the scale of a graph.

    Limits such as 7, 5 and 3 step as evenly as a scale does. A row's figures are as many as its table's cells.
    """
    values, above = numbers_in(strips[index].text), strips[max(index - _BREAK, 0) : index]
    is_like_row = not strips[index].cells and any(strip.is_row and len(strip.cells) == len(values) for strip in above)
    return len(values) < ROW_FIGURES or (len(without_scales(values)) < ROW_FIGURES and not is_like_row)


def numbers_in(text: str) -> list[float]:
    """Those that stand alone, outside any designation."""
    return [value for word in _NAME.sub(" ", text).split() if (value := any_number(word)) is not None]


def _runs(indexes: Sequence[int]) -> Iterator[list[int]]:
    """Those with no more than one line between them stand together."""
    starts, start = [], 0
    for position, index in enumerate(indexes):
        start = start if position and index - indexes[position - 1] <= 2 else index
        starts.append(start)
    return ([index for _, index in run] for _, run in groupby(zip(starts, indexes, strict=True), lambda pair: pair[0]))
