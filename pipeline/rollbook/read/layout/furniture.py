"""Find what a page's margins repeat: running headers, running footers and page numbers."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from rollbook.model.content import Line
from rollbook.read.layout.blocks import PageBlocks, PageTable
from rollbook.read.layout.geometry import union
from rollbook.read.layout.text.patterns import is_caption, is_unit_note
from rollbook.read.layout.tolerances import Tolerance

_MARGIN = 0.11
"""The share of a page, on each side, in which furniture is looked for."""
_SAME_HEIGHT = 6.0
"""In points. Lines of two pages within this stand in the same place."""
_INK = Tolerance().edge
_PAGE_NUMBER = re.compile(
    r"[-–—(\[ ]*(?:page |p\. ?|第 ?)?(?:[A-Z]{1,2} ?[-–] ?)?\d{1,5}(?: ?(?:/|of) ?\d{1,5})?(?: ?[页頁])?[-–—)\] ]*",
    re.IGNORECASE,
)


def find_furniture(pages: Sequence[PageBlocks]) -> tuple[set[Line], set[Line]]:
    """The lines to drop, and the running lines that stay but part no table, such as the first printing of each."""
    dropped: set[Line] = set()
    printings: dict[tuple[object, ...], list[Line]] = defaultdict(list)
    titles: set[Line] = set()
    for page in pages:
        for line, place, is_over_table in _in_margins(page):
            if is_over_table:
                titles.add(line)
                printings[place, line.text].append(line)
            elif is_page_number(line.text):
                dropped.add(line)
            elif not is_caption(line.text) and not is_unit_note(line.text):
                printings[place, line.text].append(line)
                # Headings may be numbered in step with the pages by chance.
                for number in () if _is_heading(line, page) else re.finditer(r"\b\d{1,5}\b", line.text):
                    rest = line.text[: number.start()], line.text[number.end() :]
                    printings[place, rest, int(number[0]) - page.number].append(line)
    first: set[Line] = set()
    for lines in printings.values():
        # Left and right pages have a header each. One that comes back after other pages opens a new section.
        for before, line in pairwise(lines):
            if line.page and before.page and 0 < line.page - before.page <= 2:
                first.add(before)
                # What only ever stands right over a table may be its title, which each page needs.
                (first if titles.issuperset(lines) else dropped).add(line)
    return dropped, first - dropped


def is_page_number(text: str) -> bool:
    return _PAGE_NUMBER.fullmatch(text) is not None


def _is_heading(line: Line, page: PageBlocks) -> bool:
    """Whether another line follows closely under it."""
    _, top, _, bottom = line.box or (0, 0, 0, 0)
    tops = (block.box[1] for block in page.blocks if isinstance(block, Line) and block.box)
    return any(0 <= other - bottom + _INK < bottom - top for other in tops)


def _in_margins(page: PageBlocks) -> list[tuple[Line, int, bool]]:
    """Lines near an edge, each with its rough height and whether it stands right over a table."""
    tables = [union(c.box for c in block.grid.cells if c.box) for block in page.blocks if isinstance(block, PageTable)]
    found = []
    for block in page.blocks:
        for line in block.as_lines if isinstance(block, PageTable) else (block,):
            left, top, right, bottom = line.box or (0, 0, 0, 0)
            at_end = bottom < _MARGIN * page.height or top > (1 - _MARGIN) * page.height
            at_side = bottom - top > right - left and (
                right < _MARGIN * page.width or left > (1 - _MARGIN) * page.width
            )
            captions = any(
                0 <= box[1] - bottom + _INK < bottom - top and box[0] < right and left < box[2] for box in tables
            )
            if isinstance(block, Line) and (at_side or at_end):
                found.append((line, round(top / _SAME_HEIGHT), captions and not at_side))
    return found
