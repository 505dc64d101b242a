"""Rows that are pieces of their neighbours: a wrapped suffix, or figures that a merged cell left between its rows."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.dimensions.columns import columns_of
from rollbook.interpret.dimensions.labels import label_of
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.holes import looks_like_holes
from rollbook.interpret.notation.numbers import is_numeric
from rollbook.interpret.tables.table import Slot, Table, joined, texts_of
from rollbook.interpret.vocabulary import Vocabulary

Rows = list[list[Slot | None]]

_SUFFIX = re.compile(r"[-/(+]?[A-Z]{1,5}\d?\)?(?:[ /-]?[A-Z]{1,3}\d?){0,4}")
_SERIES = re.compile(r"[A-Z]{2,8}-?")
_SIZE = re.compile(r"\d{2,7}(?:[ -]?[A-Z]{1,4}\d?){0,4}")
_MOST_LINES = 3
"""A row whose designation is wrapped has its figures on the first line, on the last, or on one between."""


def with_strays_joined(table: Table, vocabulary: Vocabulary) -> Table:
    columns = columns_of(table, vocabulary)
    named = sorted({c.index for c in columns if c.kind == "designation" or "designation" in c.heading.terms})
    if not named:
        return table
    holes = {column.index for column in columns if column.kind == "holes"}
    # A lone bore or width has the designations to say whose it is, and `with_sizes_filled` asks them.
    spelled = {n for n, h in enumerate(table.headings) if label_of(h, vocabulary).role in ("bore_mm", "width_mm")}
    rows = _unwrapped([*map(list, table.rows), *_last_wrap(table, named[0])], named, holes, vocabulary)
    return replace(table, rows=tuple(map(tuple, _with_lone_figures_given(rows, named, spelled))))


def _last_wrap(table: Table, column: int) -> Rows:
    """A suffix alone under the last row looks like a line of text. It is that row's if others wrap the same."""
    lines = [texts_of(row) for row in table.rows]
    last = next((slot for slot in reversed(table.column(column)) if slot), None)
    if not (last and table.below and [table.below[0].text] in lines[:-1]) or last.text.endswith(table.below[0].text):
        return []
    return [[Slot(last.cell, table.below[0].text) if n == column else None for n in range(len(table.headings))]]


def _unwrapped(rows: Rows, named: Sequence[int], holes: set[int], vocabulary: Vocabulary) -> Rows:
    texts = [text for row in rows for text in texts_of([row[n] for n in named])]
    series = {names[0].series for text in texts for names in parse_designations(text)}
    kept: Rows = []
    for row in rows:
        own = {n: slot for n, slot in enumerate(row) if slot and slot.own}
        ends = {n: slot for n, slot in own.items() if n in named}
        start = next((n for n in reversed(range(len(kept))[1 - _MOST_LINES :]) if _has_name(kept[n], named)), None)
        lines = [] if start is None else [*kept[start:], row]
        if (
            ends
            and sum(_has_figures(line, named) for line in lines) == 1
            and all(_goes_on(lines[0][n], slot, series, vocabulary) for n, slot in ends.items())
        ):
            kept[start:] = [_as_one(lines, named, texts)]
        elif kept and own and all(n in holes and _ends_holes(kept[-1][n], slot) for n, slot in own.items()):
            kept[-1] = _as_one([kept[-1], row], named, texts)
        else:
            kept.append(row)
    return kept


def _goes_on(begun: Slot | None, rest: Slot, series: set[str], vocabulary: Vocabulary) -> bool:
    """Whether the second is the suffix of the first, or the size of its series."""
    if not begun or rest.text in series or vocabulary.phrase(rest.text).terms:
        return False
    if _SERIES.fullmatch(begun.text):
        return bool(series and _SIZE.fullmatch(rest.text))
    return bool(parse_designations(begun.text) and _SUFFIX.fullmatch(rest.text))


def _ends_holes(begun: Slot | None, rest: Slot) -> bool:
    """Such as the counterbore, on a line of its own."""
    return bool(begun) and not looks_like_holes(rest.text) and not is_numeric(rest.cell.text)


def _as_one(lines: Rows, named: Sequence[int], names: Sequence[str]) -> list[Slot | None]:
    row: list[Slot | None] = []
    for column, slots in enumerate(zip(*lines, strict=True)):
        first, *more = [slot for slot in slots if slot and slot.own] or [next(filter(None, slots), None)]
        for rest in more:
            assert first and rest
            text = first.text + ("" if first.text.endswith("-") or rest.text[0] in "-/" else " ") + rest.text
            unique = column in named and not rest.text[0].isdigit() and sum(n.endswith(rest.text) for n in names) < 2
            doubt = (
                f'"{rest.text}" stands on a line of its own, and may be no part of the designation' if unique else None
            )
            repair = joined(first.repair, "joined with its rest on the next line")
            first = replace(first, text=text, repair=repair, doubt=joined(first.doubt, rest.doubt, doubt))
        row.append(first)
    return row


def _with_lone_figures_given(rows: Rows, named: Sequence[int], spelled: set[int]) -> Rows:
    """Figures on a line without a designation go to the rows beside it that have none in those columns."""

    def lone(n: int) -> set[int]:
        columns = {c for c, slot in enumerate(rows[n]) if slot and slot.own} if n < len(rows) else set()
        return columns if columns - spelled and not _has_name(rows[n], named) else set()

    def lacking(start: int, step: int, columns: set[int]) -> list[int]:
        found: list[int] = []
        n = start + step
        while 0 <= n < len(rows) and _size(rows[n], named) and not any(rows[n][c] for c in columns):
            if found and _size(rows[n], named) != _size(rows[found[0]], named):
                break
            found.append(n)
            n += step
        return found

    given = set()
    for index in range(len(rows)):
        columns = lone(index)
        above, below = (lacking(index, step, columns) if columns else [] for step in (-1, 1))
        two_sizes = bool(above and below) and _size(rows[above[0]], named) != _size(rows[below[0]], named)
        if two_sizes and lone(below[-1] + 1) >= columns:
            below, two_sizes = [], False
        elif above and below and lone(below[-1] + 1) >= columns:
            # Two groups of one size: a centred cell reaches as far down as up.
            below = below[: min(len(above), len(below) - 1)]
        doubt = "it stands between two sizes, and may be only one's" if two_sizes else None
        for row, column in ((rows[n], column) for n in above + below for column in columns):
            if slot := rows[index][column]:
                repair = joined(slot.repair, "printed on a line of its own, beside its row")
                row[column] = replace(slot, repair=repair, doubt=joined(slot.doubt, doubt))
                given.add(index)
    return [row for index, row in enumerate(rows) if index not in given]


def _has_name(row: Sequence[Slot | None], named: Sequence[int]) -> bool:
    return any((slot := row[n]) and slot.own for n in named)


def _has_figures(row: Sequence[Slot | None], named: Sequence[int]) -> bool:
    return any(slot and slot.own and is_numeric(slot.text) for n, slot in enumerate(row) if n not in named)


def _size(row: Sequence[Slot | None], named: Sequence[int]) -> str | None:
    found = (parse_designations(text) for text in texts_of([row[n] for n in named]))
    return next((names[0][0].size for names in found if names), None)
