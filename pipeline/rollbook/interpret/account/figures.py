"""The account by subtraction: every figure is read, set aside for a reason, or else unread.

It starts from what the file's reader gave, so a figure that a later step drops is left over.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from rollbook.interpret.account.cells import cells_left
from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.account.outside import unread_lines
from rollbook.interpret.scope.strips import strips_of
from rollbook.interpret.tables.table import Table
from rollbook.model.content import Aside, Box, Cell, Grid, Line

_FIGURE = re.compile(r"\d+(?:[.,]\d+)*")
"""Also the digits of a designation or a code."""


class Account(NamedTuple):
    figures: int
    unread: int


def account_for_figures(
    blocks: Sequence[Line | Grid],
    asides: Iterable[Aside],
    tables: Sequence[Table],
    foreign: Sequence[Table],
    ledger: Ledger,
) -> Account:
    """`foreign` are the tables among the blocks that are about other products. Flags what looks like a lost row."""
    in_tables = list(cells_left(tables, ledger))
    strips = list(strips_of(blocks))
    printed: dict[int | None, list[tuple[int, Cell | Line]]] = defaultdict(list)
    for index, strip in enumerate(strips):
        for source in strip.cells or (strip.first,):
            printed[source.page].append((index, source))
    claimed: dict[int | None, list[Cell]] = defaultdict(list)
    for cell in chain((cell for cell, _ in in_tables), *(table.cells for table in foreign)):
        claimed[cell.page].append(cell)
    # Page by page, since the claims take many times the memory of their cells.
    left = Counter(index for page, own in printed.items() for index in _unclaimed(own, claimed[page]))
    counts = [_count(strip.cells or (strip.first,)) for strip in strips]
    outside = sorted(index for index, count in left.items() if 2 * count > counts[index])
    accounted = set(outside) - unread_lines(strips, outside, ledger)
    figures = sum(counts) + _count(asides) - sum(_count(table.cells) for table in foreign)
    unread = sum(left[index] for index in left.keys() - accounted) + _count(c for c, is_left in in_tables if is_left)
    return Account(figures, min(unread, figures))


def _unclaimed(printed: Sequence[tuple[int, Cell | Line]], cells: Iterable[Cell]) -> list[int]:
    """The strip of each figure that is in no table. Cells are cut and joined on the way, but keep place and digits."""
    claims: dict[tuple[int | None, str], Counter[Box | None]] = defaultdict(Counter)
    for cell in cells:
        for text in (Counter(_FIGURE.findall(cell.text)) | Counter(_FIGURE.findall(cell.raw))).elements():
            claims[cell.line, text][cell.box] += 1
    left = [(index, source, text) for index, source in printed for text in _FIGURE.findall(source.text)]
    for in_own_box in (True, False):
        left, waiting = [], left
        for index, source, text in waiting:
            boxes = claims[source.line, text]
            box = source.box if in_own_box else next((box for box, count in boxes.items() if count), None)
            if boxes[box]:
                boxes[box] -= 1
            else:
                left.append((index, source, text))
    return [index for index, _, _ in left]


def _count(sources: Iterable[Cell | Line | Aside]) -> int:
    return sum(len(_FIGURE.findall(source.text)) for source in sources)
