"""Figures with a space in them. `2 910 2 430` may be two loads in newtons, and `0 - 11` two limits."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from rollbook.interpret.recover.words import joined_cell, kind_of, words_of
from rollbook.model.content import Cell

_LOAD = re.compile(r"[1-9]\d{0,2}(?: \d{3}){1,2}|[1-9]\d\d")
_USUAL_RATIO = 1.5
_MOST_CELLS_AFTER = 8


def with_thousands_joined(rows: list[list[Cell]], statics: Sequence[bool], *, parted: bool) -> list[list[Cell]]:
    """`statics` says of each rating in a fine unit whether it is a static one. They stand side by side, the same
    number of cells from the end of every row, in pairs of like size.

    Nothing is joined if any figure runs to four digits, for then the catalog does not part its thousands by spaces.
    """
    texts = [cell.text for row in rows for cell in row]
    spaced = sum(len(_apart(cell)) > 1 for row in rows for cell in row)
    if parted and 2 * spaced < len(rows) and any(re.fullmatch(r"[1-9]\d{3,}", text) for text in texts):
        return [[word for cell in row for word in _apart(cell)] for row in rows]
    if statics and not any(re.match(r"\d{4}|[1-9]\d*[, ]\d{3}$", text) for text in texts):
        rows = _with_pairs_joined(rows, statics) if len(statics) > 1 else _with_lone_load_joined(rows)
    doubt = "its row has a group of digits that belongs to no number"
    return [
        [replace(c, doubt=doubt) for c in row] if any(re.fullmatch(r"0\d\d", c.text) for c in row) else row
        for row in map(_with_zero_groups_joined, rows)
    ]


def _with_pairs_joined(rows: list[list[Cell]], statics: Sequence[bool]) -> list[list[Cell]]:
    static_first = statics[0] and not statics[1]
    tried = (_joined(rows, after, sum(statics), static_first) for after in range(_MOST_CELLS_AFTER))
    return max(tried, key=lambda joined: sum(len(new) < len(old) for new, old in zip(joined, rows, strict=True)))


def _with_lone_load_joined(rows: list[list[Cell]]) -> list[list[Cell]]:
    """A rating without its partner. Joined, its figures rise from row to row, and their last three digits do not."""
    for after in range(_MOST_CELLS_AFTER):
        ends = [slice(len(row) - after - 2, len(row) - after) for row in rows]
        texts = [" ".join(cell.text for cell in row[end]) for row, end in zip(rows, ends, strict=True)]
        found = [text for text in texts if " " in text and _LOAD.fullmatch(text)]
        loads, groups = ([int(text.replace(" ", "")[cut:]) for text in found] for cut in (0, -3))
        if 2 * len(found) > len(rows) and _falls(loads) < _falls(groups):
            return [
                [*row[: end.start], joined_cell(row[end]), *row[end.stop :]] if text in found else row
                for row, end, text in zip(rows, ends, texts, strict=True)
            ]
    return rows


def _falls(values: Sequence[int]) -> int:
    return sum(later < earlier for earlier, later in pairwise(values))


def _apart(cell: Cell) -> list[Cell]:
    return words_of(cell) if re.fullmatch(r"\d+ [1-9]\d\d", cell.text) else [cell]


def _with_zero_groups_joined(row: Sequence[Cell]) -> list[Cell]:
    """No figure begins with a zero, so `1 020` is one."""
    cells: list[Cell] = []
    for cell in row:
        if cells and re.fullmatch(r"[1-9]\d{0,2} 0\d\d(?:[.,]\d+)?", f"{cells[-1].text} {cell.text}"):
            cells[-1] = joined_cell([cells[-1], cell])
        else:
            cells.append(cell)
    return cells


def with_signs_joined(rows: list[list[Cell]]) -> list[list[Cell]]:
    """A dash before a figure is its sign where a zero stands beside the two, as the other limit, in most rows.

    A dash that stands for no value is then another character, or has no figure after it.
    """
    signs = [[n for n in range(len(row) - 1) if _may_be_sign(row, n)] for row in rows]
    marks = Counter(mark for row, own in zip(rows, signs, strict=True) for mark in {row[n].text for n in own})
    mended = []
    for printed, own in zip(rows, signs, strict=True):
        row = list(printed)
        for at in reversed(own):
            if 2 * marks[row[at].text] > len(rows):
                row[at : at + 2] = [joined_cell(row[at : at + 2])]
        mended.append(row)
    # Where the dashes were empty cells after all, rows have become less alike in length.
    return mended if len(set(map(len, mended))) <= len(set(map(len, rows))) else rows


def _may_be_sign(row: Sequence[Cell], at: int) -> bool:
    sign, figure = row[at].text, row[at + 1].text
    if not at or not (kind_of(sign) == "dash" or sign == "+") or not re.fullmatch(r"[\d.,]*[1-9][\d.,]*", figure):
        return False
    return sign == "+" or "0" in (row[at - 1].text, *(cell.text for cell in row[at + 2 : at + 3]))


def _joined(rows: list[list[Cell]], after: int, pairs: int, static_first: bool) -> list[list[Cell]]:
    """A digit before a load may be its millions or a cell of its own. The length of the other rows tells which."""
    ways = [
        [
            [*row[:start], *cells, *row[len(row) - after :]]
            for _, start, cells in sorted(_readings(row, len(row) - after, pairs, static_first), key=_unlikeliness)
        ]
        or [row]
        for row in rows
    ]
    lengths = Counter(len(own[0]) for own in ways if len(own) == 1)
    return [max(own, key=lambda row: lengths[len(row)]) for own in ways]


def _unlikeliness(reading: tuple[float, int, list[Cell]]) -> float:
    return reading[0] + 0.3 * reading[1]


def _readings(row: Sequence[Cell], end: int, pairs: int, static_first: bool) -> Iterator[tuple[float, int, list[Cell]]]:
    """Each way to read so many pairs of loads that end here: how unusual their ratios are, their start, their cells."""
    if not pairs:
        yield 0.0, end, []
        return
    for middle in range(max(end - 3, 1), end):
        for start in range(max(middle - 3, 0), middle):
            cells = [joined_cell(row[start:middle]), joined_cell(row[middle:end])]
            if all(_LOAD.fullmatch(cell.text) for cell in cells):
                first, second = (int(cell.text.replace(" ", "")) for cell in cells)
                ratio = first / second if static_first else second / first
                for oddness, begin, earlier in (
                    _readings(row, start, pairs - 1, static_first) if 0.6 < ratio < 5 else ()
                ):
                    yield oddness + abs(math.log(ratio / _USUAL_RATIO)), begin, [*earlier, *cells]
