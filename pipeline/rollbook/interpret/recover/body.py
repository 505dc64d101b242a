"""The rows of ragged text, put together and set in columns."""

from collections import Counter
from collections.abc import Sequence

from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import is_figure
from rollbook.interpret.recover.budget import MOST_COLUMNS
from rollbook.interpret.tables.alignment import neighbours, shortened, size_of, spread
from rollbook.interpret.tables.table import Row, Slot
from rollbook.model.content import Cell

Line = list[Cell]


def size_in(cells: Sequence[Cell]) -> str | None:
    """The digits of the designation among them, if there is one."""
    found = (names[0] for cell in cells for names in parse_designations(cell.text))
    return next((name.size.lstrip("0") for name in found if len(name.series) > 1 and len(name.size) > 1), None)


def unwrapped(lines: Sequence[Line]) -> list[Line]:
    """A merged cell is dumped on a line of its own, which may cut its row in two."""
    rows: list[Line] = []
    for line in _with_sizes_handed_on(lines):
        named = next((n for n in range(len(rows) - 1, max(len(rows) - 4, -1), -1) if size_in(rows[n])), None)
        if named is not None and len(rows[named]) + len(line) > MOST_COLUMNS:
            named = None
        if named is not None and not size_in(line) and _figures(line) > 2 and all(map(_is_lone, rows[named + 1 :])):
            rows[named:] = [[cell for piece in (*rows[named:], line) for cell in piece]]
        else:
            rows.append(list(line))
    return _with_lone_bores(rows)


def in_columns(rows: Sequence[Line]) -> list[Row]:
    slots = [tuple(Slot(cell, cell.text, doubt=cell.doubt) for cell in row) for row in rows]
    width = _width(slots)
    models: dict[int, Row] = {n: row for n, row in enumerate(slots) if len(row) == width}
    body: list[Row] = []
    for index, row in enumerate(slots):
        if len(row) > width:
            body.append(shortened(row, width - 1, neighbours(models, index))[:width])
        else:
            body.append(row if len(row) == width else spread(row, neighbours(models, index)))
    return body


def _with_sizes_handed_on(lines: Sequence[Line]) -> list[Line]:
    """The sizes that several variants share may be dumped before the first of them, and the loads after one."""
    lines = [list(line) for line in lines]
    for index, line in enumerate(lines):
        if _figures(line) == len(line) > 2:
            below = (other for other in lines[index + 1 : index + 4] if _figures(other) > 1)
            row = next(below, [])
            if size_in(row[:1]) and any(size_in(row) == line[0].text + cell.text.zfill(2) for cell in line[1:]):
                row[:0], line[:] = line, []
    return [line for line in lines if line]


def _figures(line: Line) -> int:
    return sum(is_figure(cell.text) for cell in line)


def _is_lone(line: Line) -> bool:
    return _figures(line) == len(line) <= 2


def _with_lone_bores(rows: list[Line]) -> list[Line]:
    """A bore on a line between rows goes into the row beside it whose designation begins with it."""

    def bore_at(row: Line) -> int | None:
        return next(
            (n for n, cell in enumerate(row) if (size_in(row) or "").startswith(cell.text) and len(cell.text) > 1), None
        )

    places = Counter(place for row in rows if (place := bore_at(row)) is not None)
    place = places.most_common(1)[0][0] if places else 0
    taken = set()
    for index, lone in enumerate(rows):
        for row in (rows[n] for n in (index - 1, index + 1) if len(lone) == 1 and 0 <= n < len(rows)):
            if (size_in(row) or "").startswith(lone[0].text) and _figures(row) > 2 and bore_at(row) is None:
                row.insert(place, lone[0])
                taken.add(index)
    return [row for index, row in enumerate(rows) if index not in taken]


def _is_spelled(text: str, size: str) -> bool:
    """Whether it may be the bore or the width in a designation."""
    return (len(text) > 1 and size.startswith(text)) or size.endswith(text)


def _width(rows: Sequence[tuple[Slot, ...]]) -> int:
    """Merged cells leave most rows short. But a few long ones that hold nothing merged have a cell too many."""
    full = [row for row in rows if sum(is_figure(slot.text) for slot in row) >= 3] or rows
    longest = max(full, key=len)
    lengths = Counter(map(len, full))
    usual = max(full, key=lambda row: (lengths[len(row)], len(row)))
    spelled = [len({slot.text for slot in row if _is_spelled(slot.text, size_of(row))}) for row in (longest, usual)]
    return len(longest) if len(full[0]) == len(longest) or spelled[0] > spelled[1] else max(len(usual), len(full[0]))
