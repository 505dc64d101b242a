"""Tables that a document holds only as pictures."""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence

from rollbook.interpret.account.ledger import Ledger
from rollbook.model.content import Box, Cell, Content, Grid, Line, Picture

_DATA = frozenset({"dimensions", "rating", "tolerance", "accuracy", "clearance", "series"})
"""A caption with one of these announces figures."""
_LONGEST_CAPTION = 120
_PLACES_NAMED = 8
_LINES_TO_TABLE = 8
"""So many lines may stand between a drawing and its table."""

Place = tuple[int, float]
"""Page, and line or height on the page."""


def report_pictured_tables(
    content: Content, ledger: Ledger, is_foreign: Callable[[int | None, int | None], bool]
) -> None:
    """One warning for all of them. A picture that OCR has read needs none."""
    pictures = [p for p in content.pictures if p.tabular is not False and not is_foreign(p.page, p.line)]
    if not pictures:
        return
    blocks = sorted(content.blocks, key=_start)
    starts = list(map(_start, blocks))
    recognised = [c for block in blocks if isinstance(block, Grid) for c in block.cells if c.read_by == "ocr"]
    lost = [
        picture
        for picture in pictures
        if not any(cell.page == picture.page and _meet(cell.box, picture.box) for cell in recognised)
        and (picture.tabular or _is_announced(picture, blocks, bisect_right(starts, _place(picture)), ledger))
    ]
    if lost:
        unit = "line" if lost[0].page is None else "sheet" if content.has_sheets else "page"
        others = list(dict.fromkeys(str(picture.page or picture.line) for picture in lost[1:]))[:_PLACES_NAMED]
        more = f" So do {len(lost) - 1} more ({unit} {', '.join(others)})." if others else ""
        label = f' ("{lost[0].label}")' if lost[0].label else ""
        ledger.flag(
            "warning",
            "table_as_picture",
            None,
            f"a picture{label} seems to hold a table, which was not read.{more} "
            "Save such a picture as a PNG file beside the catalog to have it read by OCR, "
            "or type the table in with `rollbook transcribe`.",
            at=Line("", "", lost[0].line, lost[0].page),
        )


def _is_announced(picture: Picture, blocks: Sequence[Line | Grid], after: int, ledger: Ledger) -> bool:
    """For a picture that cannot be looked into: whether words promise a table that only the picture can be."""
    own = ledger.vocabulary.phrase(re.sub(r"[_.-]", " ", picture.label)).terms
    above = [b for b in blocks[max(after - 2, 0) : after] if isinstance(b, Line) and len(b.text) < _LONGEST_CAPTION]
    above = above if after and isinstance(blocks[after - 1], Line) else []
    caption = frozenset().union(*(ledger.vocabulary.phrase(line.text).terms for line in above))
    if "table" in own:
        return True
    if "figure" in own | caption or _table_follows(blocks, after):
        return False
    return bool((own | caption) & (_DATA | {"table"}))


def _table_follows(blocks: Sequence[Line | Grid], after: int) -> bool:
    """Under the same heading. The picture is then that table's drawing."""
    for block in blocks[after : after + _LINES_TO_TABLE]:
        if isinstance(block, Grid) or block.heading:
            return isinstance(block, Grid)
    return False


def _start(block: Line | Grid) -> Place:
    return _place(block if isinstance(block, Line) else block.cells[0])


def _place(item: Line | Cell | Picture) -> Place:
    return item.page or 0, item.line or (item.box[1] if item.box else 0)


def _meet(one: Box | None, other: Box | None) -> bool:
    return not (one and other) or (one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3])
