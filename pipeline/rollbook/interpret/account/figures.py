"""The account by subtraction: every figure is read, set aside for a named reason, or else unread.

It starts from what the file's reader gave, so a figure that a later step drops is left over.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from rollbook.interpret.account.fates import Fate, fates_of_cells
from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.account.outside import fates_of_lines
from rollbook.interpret.scope.strips import Strip, strips_of
from rollbook.interpret.tables.table import Table
from rollbook.model.content import Aside, Box, Cell, Grid, Line

_FIGURE = re.compile(r"\d+(?:[.,]\d+)*")
"""Also the digits of a designation or a code."""
_FOREIGN = Fate("set_aside", "other_product")

_Printed = tuple[int, Cell | Line, int, str]
"""A figure's strip, its source, its position there, and its text."""


class Figure(NamedTuple):
    text: str
    source: Cell | Line | Aside
    position: int
    """Among the figures of its source."""
    fate: Fate


@dataclass
class _Claims:
    """The figures in the cells of tables. Cells are cut and joined on the way, but keep their place and digits."""

    by_place: dict[tuple[int | None, int | None, str], dict[Box | None, list[Fate]]]

    @classmethod
    def of(cls, fates: Iterable[tuple[Cell, Fate]]) -> "_Claims":
        claims = cls(defaultdict(dict))
        for cell, fate in reversed(list(fates)):
            found: list[str] = _FIGURE.findall(cell.text)
            if cell.raw != cell.text:
                found += (Counter(_FIGURE.findall(cell.raw)) - Counter(found)).elements()
            for text in found:
                claims.by_place[cell.page, cell.line, text].setdefault(cell.box, []).append(fate)
        return claims

    def take(self, source: Cell | Line, text: str, *, anywhere: bool) -> Fate | None:
        """`anywhere` on its page or line, and not only in its own box."""
        boxes = self.by_place.get((source.page, source.line, text), {})
        fates = next(filter(None, boxes.values()), None) if anywhere else boxes.get(source.box)
        return fates.pop() if fates else None


def account_for_figures(
    blocks: Sequence[Line | Grid],
    asides: Iterable[Aside],
    tables: Sequence[Table],
    foreign: Sequence[Table],
    ledger: Ledger,
) -> list[Figure]:
    """`foreign` are the tables among the blocks that are about other products. Flags what looks like a lost row."""
    in_cells: dict[int | None, tuple[list[Cell], list[Fate]]] = defaultdict(lambda: ([], []))
    for cell, fate in chain(fates_of_cells(tables, ledger), ((c, _FOREIGN) for table in foreign for c in table.cells)):
        in_cells[cell.page][0].append(cell)
        in_cells[cell.page][1].append(fate)
    strips = list(strips_of(blocks))
    on_page: dict[int | None, list[int]] = defaultdict(list)
    for index, strip in enumerate(strips):
        for page in {source.page for source in _sources(strip)}:
            on_page[page].append(index)
    figures: list[Figure] = []
    left: list[_Printed] = []
    # Page by page, since the claims take many times the memory of their cells.
    for page, indexes in on_page.items():
        own = ((index, source) for index in indexes for source in _sources(strips[index]) if source.page == page)
        printed = [
            (index, source, *found) for index, source in own for found in enumerate(_FIGURE.findall(source.text))
        ]
        left += _unclaimed(printed, _Claims.of(zip(*in_cells.pop(page, ((), ())), strict=True)), figures)
    unclaimed = Counter(index for index, _, _, _ in left)
    whole = [index for index, count in unclaimed.items() if 2 * count > _count_figures(strips[index])]
    fates = fates_of_lines(strips, whole, ledger)
    figures += [Figure(text, source, at, fates.get(index, Fate("unread"))) for index, source, at, text in left]
    for aside in asides:
        fate = Fate("set_aside", aside.reason)
        figures += [Figure(text, aside, at, fate) for at, text in enumerate(_FIGURE.findall(aside.text))]
    return [figure for figure in figures if figure.fate != _FOREIGN]


def _unclaimed(printed: list[_Printed], claims: _Claims, figures: list[Figure]) -> list[_Printed]:
    """The others are added to `figures`."""
    for anywhere in (False, True):
        printed, waiting = [], printed
        for index, source, position, text in waiting:
            if fate := claims.take(source, text, anywhere=anywhere):
                figures.append(Figure(text, source, position, fate))
            else:
                printed.append((index, source, position, text))
    return printed


def _count_figures(strip: Strip) -> int:
    return sum(len(_FIGURE.findall(source.text)) for source in _sources(strip))


def _sources(strip: Strip) -> Sequence[Cell | Line]:
    return strip.cells or (strip.first,)
