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
_NEXT_SIZE = 0.7
"""The misfit that the next size of a series may have: a factor of two."""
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
            rows[index] = shortened(row, last, neighbours(models, index))
        elif ends[index] < last and _filled(row) > 2:
            rows[index] = _lengthened(row, neighbours(models, index))
    return replace(table, rows=tuple(rows))


def neighbours(models: dict[int, Row], index: int) -> list[Row]:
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


def spread(slots: Sequence[Slot], models: Sequence[Row]) -> Row:
    """The cells in their order, each under the column where it fits best. One that fits two gets a doubt."""
    width, count = len(models[0]), len(slots)
    cost = [[misfit(slot, models, column) for column in range(width)] for slot in slots]
    # A column that the designation begins with (the bore) or ends with (the width) takes no other number.
    for spells in (str.startswith, str.endswith):
        spelled = [
            n for n in range(width) if all((cell := row[n]) and spells(size_of(row), cell.text) for row in models)
        ]
        merged = not size_of(slots) and count <= len(spelled) and len({slot.text for slot in slots}) == 1
        if merged and misfit(slots[0], models, spelled[0]) < _NEXT_SIZE:
            return tuple(slots[0] if column in spelled else None for column in range(width))
        for column in spelled if size_of(slots) else ():
            for line, slot in zip(cost, slots, strict=True):
                line[column] += 0 if spells(size_of(slots), slot.text) else _WRONG_KIND
    before = _cheapest(cost)
    after = [line[::-1] for line in _cheapest([line[::-1] for line in cost[::-1]])][::-1]
    row: list[Slot | None] = [None] * width
    start = 0
    for index, slot in enumerate(slots):
        totals = {n: before[index][n] + after[index][n] - cost[index][n] for n in range(width)}
        best = min(range(start, width - count + index + 1), key=lambda n: round(totals[n], 9))
        rival = min((total for n, total in totals.items() if n != best), default=math.inf)
        unsure = rival - totals[best] < _CLEAR_LEAD or cost[index][best] >= _WRONG_KIND
        doubt = "its row is short of cells, and it could stand under another column" if unsure else None
        row[best], start = replace(slot, doubt=joined(slot.doubt, doubt)), best + 1
    return tuple(row)


def _cheapest(cost: Sequence[Sequence[float]]) -> list[list[float]]:
    """For each cell and column, the least cost of the cells up to it if it stands there."""
    totals = [list(cost[0])]
    for line in cost[1:]:
        least, sums = math.inf, []
        for own, previous in zip(line, totals[-1], strict=True):
            sums.append(own + least)
            least = min(least, previous)
        totals.append(sums)
    return totals


def size_of(row: Sequence[Slot | None]) -> str:
    """The digits of the row's designation."""
    return next((found[0][0].size.lstrip("0") for slot in row if slot and (found := parse_designations(slot.text))), "")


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


def shortened(row: Row, last: int, models: Sequence[Row]) -> Row:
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


def _lengthened(row: Row, models: Sequence[Row]) -> Row:
    if not models:
        return row
    best = spread([slot for slot in row if slot], models)
    if _misfit(best, models) + 2 * _CLEAR_LEAD >= _misfit(row, models):
        return row
    return _moved(row, best, "moved right: the row is short of cells")


def _moved(old: Row, new: Row, repair: str) -> Row:
    return tuple(
        slot if not slot or (was and was.cell is slot.cell) else replace(slot, repair=joined(slot.repair, repair))
        for was, slot in zip(old, new, strict=True)
    )
