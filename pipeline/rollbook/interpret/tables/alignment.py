"""Put the cells of a row that is too short or too long back under their columns, by the rows around it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import mode

from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.holes import looks_like_holes
from rollbook.interpret.notation.numbers import any_number, is_dash
from rollbook.interpret.tables.table import Row, Slot, Table, joined

_WRONG_KIND = 6.0
"""The misfit of words among numbers. A number's is the natural logarithm of its ratio to the nearest neighbour."""
_UNCOMPARED = 1.0
"""The misfit of a cell of the right kind that has no number to be compared with."""
_ODD_DASH = 0.5
"""The misfit of a dash between two figures."""
_CLEAR_LEAD = 0.35
"""How much better than any other a place must fit, as a natural logarithm: about a factor of 1.4."""


def with_rows_realigned(table: Table) -> Table:
    """Undo a doubled or lost cell wherever other rows show the shape that a row should have."""
    last = max((n for n, heading in enumerate(table.headings) if heading.own), default=len(table.headings) - 1)
    ends = [max((n for n, slot in enumerate(row) if slot), default=-1) for row in table.rows]
    if last not in ends:
        last = mode(ends) if ends else last
    fullest = max((_filled(row) for row, end in zip(table.rows, ends, strict=True) if end == last), default=0)
    models = {n: row for n, row in enumerate(table.rows) if ends[n] == last and _filled(row) == fullest}
    rows = list(table.rows)
    for index, row in enumerate(table.rows):
        if ends[index] > last and (len(models) > 1 or _doubles(row)):
            rows[index] = _shortened(row, last, _neighbours(models, index))
        elif ends[index] < last and _filled(row) > 2:
            rows[index] = _lengthened(row, ends[index], last, _neighbours(models, index))
    return replace(table, rows=tuple(rows))


def _neighbours(models: dict[int, Row], index: int) -> list[Row]:
    """The nearest whole rows above and below."""
    above = next((n for n in range(index - 1, -1, -1) if n in models), None)
    below = next((n for n in range(index + 1, next(reversed(models), 0) + 1) if n in models), None)
    return [models[n] for n in (above, below) if n is not None]


def misfit(slot: Slot | None, models: Sequence[Row], column: int) -> float:
    """How unlike the cells above and below it a cell would be in this column."""
    others = [other.text for row in models if (other := row[column]) and not is_dash(other.text)]
    if not slot or is_dash(slot.text):
        return 0.0 if not slot or len(others) < len(models) else _ODD_DASH
    if not others:
        return _UNCOMPARED if any(row[column] for row in models) else _WRONG_KIND
    if _kind(slot.text) not in map(_kind, others):
        return _WRONG_KIND
    value = any_number(slot.text)
    near = [number for text in others if (number := any_number(text)) and value and number * value > 0]
    if value is None or not near:
        return 0.0 if value is None or slot.text in others else _UNCOMPARED
    return min(abs(math.log(value / number)) for number in near)


def _kind(text: str) -> str:
    if any_number(text) is not None:
        return "number"
    return "holes" if looks_like_holes(text) else "designation" if parse_designations(text) else "text"


def _filled(row: Row) -> int:
    return sum(slot is not None for slot in row)


def _misfit(row: Row, models: Sequence[Row]) -> float:
    width = len(models[0]) if models else len(row)
    return sum(misfit(slot, models, column) for column, slot in enumerate(row[:width]))


def _doubles(row: Row) -> list[int]:
    return [n for n in range(1, len(row)) if (a := row[n - 1]) and (b := row[n]) and a.text == b.text]


def _shortened(row: Row, last: int, models: Sequence[Row]) -> Row:
    """The row without its doubled or empty cell, so that it ends in column `last`; or with a doubt on every cell."""
    spare = [*_doubles(row), *(n for n in range(last + 1) if row[n] is None)]
    options = sorted(((*row[:n], *row[n + 1 :], None) for n in spare), key=lambda option: _misfit(option, models))
    as_printed = _misfit(row[: last + 1], models)
    if options and not any(options[0][last + 1 :]) and _misfit(options[0], models) + _CLEAR_LEAD < as_printed:
        return _moved(row, options[0], "moved one column left: the row has a cell too many")
    if as_printed < _CLEAR_LEAD * (last + 1) and not any(s and any_number(s.text) for s in row[last + 1 :]):
        return row
    doubt = "its row has more cells than the others, and none is plainly the extra one"
    return tuple(slot and replace(slot, doubt=joined(slot.doubt, doubt)) for slot in row)


def _lengthened(row: Row, end: int, last: int, models: Sequence[Row]) -> Row:
    """The row with one gap that makes it end in column `last`, if that fits better. With a doubt if two gaps do."""
    gap = (None,) * (last - end)
    options = {(*row[:n], *gap, *row[n:])[: len(row)]: None for n in range(end + 1)}
    best, *others = sorted(options, key=lambda option: _misfit(option, models))
    if not models or _misfit(best, models) + 2 * _CLEAR_LEAD >= _misfit(row, models):
        return row
    rivals = [other for other in others if _misfit(other, models) < _misfit(best, models) + _CLEAR_LEAD]

    def checked(column: int, slot: Slot) -> Slot:
        unsure = any(rival[column] is not slot for rival in rivals) or misfit(slot, models, column) > _UNCOMPARED
        doubt = "its row is short of cells, and it could stand under another column" if unsure else None
        return replace(slot, doubt=joined(slot.doubt, doubt))

    moved = tuple(slot and checked(column, slot) for column, slot in enumerate(best))
    return _moved(row, moved, "moved right: the row is short of cells")


def _moved(old: Row, new: Row, repair: str) -> Row:
    return tuple(
        slot if not slot or (was and was.cell is slot.cell) else replace(slot, repair=joined(slot.repair, repair))
        for was, slot in zip(old, new, strict=True)
    )
