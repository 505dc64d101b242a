"""Shape a table from its tags, if the page bears them out. Tags are often added by machine, and can be wrong."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from rollbook.model.content import Box
from rollbook.model.page import TaggedCell, TaggedTable, Word
from rollbook.read.layout.cells.plan import Slot
from rollbook.read.layout.cells.shape import Shape
from rollbook.read.layout.geometry import union
from rollbook.read.layout.regions.search import Region
from rollbook.read.layout.text.lines import TextLine, text_line, text_lines
from rollbook.read.layout.text.patterns import is_number
from rollbook.read.layout.text.phrases import Phrase, find_phrases, phrase_of, stood_up
from rollbook.read.layout.tolerances import Em, Tolerance

_FAR = 1e6
_MAX_COLUMNS = 200

Marked = Mapping[int, Sequence[tuple[int, Word]]]
"""The words of each mark, with their frames."""


@dataclass(slots=True, eq=False)
class _Cell:
    pieces: list[list[Phrase]]
    box: Box
    row: int
    last_row: int
    """May lie past the end of the page."""
    width: int
    column: int = -1


def take_tagged(
    tables: Sequence[TaggedTable], words: dict[int, list[Word]], tolerance: Tolerance
) -> tuple[dict[int, list[Region]], dict[int, list[Word]]]:
    """The tables whose tags hold, and the words outside them. Both go by frame."""
    marked: dict[int, list[tuple[int, Word]]] = defaultdict(list)
    for frame, found in words.items() if tables else ():
        for word in found:
            marked[word.mark].append((frame, word))
    regions: dict[int, list[Region]] = {}
    for table in tables:
        upright = _frame_of(table, marked)
        if upright is not None and (region := _region(table, marked, upright, tolerance)):
            own = {mark for row in table.rows for cell in row for mark in cell.marks}
            rest = {frame: [word for word in found if word.mark not in own] for frame, found in words.items()}
            if not any(_stands_in(word, region.shape.box) for word in rest[upright]):
                regions.setdefault(upright, []).append(region)
                words = rest
    return regions, words


def _stands_in(word: Word, box: Box) -> bool:
    """Text that the tags leave out may be a value, or a correction printed over one."""
    return box[1] < word.baseline - Em.MID_CAPITAL * word.size < box[3] and box[0] < word.right and word.left < box[2]


def _region(table: TaggedTable, marked: Marked, frame: int, tolerance: Tolerance) -> Region | None:
    """None leaves the table to be read from its layout."""
    rows = [
        [cell for tag in tags if (cell := _cell(tag, number, marked, frame, tolerance))]
        for number, tags in enumerate(table.rows)
    ]
    cells = [cell for row in rows for cell in row]
    if not cells or any(map(_lumps_figures, rows)):
        return None
    # Some writers leave out every span, and then a gap in a row may be a merged cell.
    spans_known = any(tag.row_span or tag.column_span for tags in table.rows for tag in tags)
    width = _place(rows, spans_known)
    if width < 2 or not _columns_hold_together(cells):
        return None
    last = len(rows) - 1
    xs = _borders([(c.column, c.column + c.width - 1, c.box[0], c.box[2]) for c in cells], width, tolerance.ink)
    reach = Em.IN_COLUMN * cells[0].pieces[0][0].size
    ys = _borders([(c.row, min(c.last_row, last), c.box[1], c.box[3]) for c in cells], len(rows), reach)
    if xs is None or ys is None:
        return None
    lines = [text_line([cell.pieces[0][0] for cell in row]) if row else None for row in rows]
    head = next((number for number, line in enumerate(lines) if line and line.is_data), min(1, last))
    header = "".join(p.text for row in rows[:head] for c in row for line in c.pieces for p in line).replace(" ", "")
    slots = [_slot(cell, last) for cell in cells]
    overhangs = {(cell.row, cell.column): cell.last_row - last for cell in cells if cell.last_row > last}
    shape = Shape(slots, xs, ys, head, header, table.path, overhangs)
    return Region(shape, _lines(cells) if not last else [], fragment=not last)


def _cell(tag: TaggedCell, row: int, marked: Marked, frame: int, tolerance: Tolerance) -> _Cell | None:
    found = [pair for mark in tag.marks for pair in marked.get(mark, ())]
    if not found:
        return None
    if len(found) == 1 and found[0][0] == frame:
        phrase = phrase_of([found[0][1]], tolerance)
        pieces, box = [[phrase]], phrase.box
    else:
        pieces, boxes = [], []
        for own, group in groupby(found, key=lambda pair: pair[0]):
            lines = text_lines(find_phrases([word for _, word in group], tolerance))
            pieces += [line.phrases for line in lines]
            boxes += [stood_up(phrase, frame - own).box for line in lines for phrase in line.phrases]
        if not pieces:
            return None
        box = union(boxes)
    return _Cell(pieces, box, row, row + (tag.row_span or 1) - 1, tag.column_span or 1)


def _lumps_figures(row: Sequence[_Cell]) -> bool:
    """Whether its tags hold what the eye sees as several rows or columns."""
    stacked = sum(len(c.pieces) > 1 and sum(line[0].looks_numeric for line in c.pieces) > 1 for c in row)
    return stacked > 1 or any(
        a.looks_numeric and b.looks_numeric and b.left - a.right > Em.GUTTER * a.size
        for cell in row
        for line in cell.pieces
        for a, b in pairwise(line)
    )


def _place(rows: list[list[_Cell]], spans_known: bool) -> int:
    """Give each cell its column, and return how many there are, or 0.

    A full row is placed by counting. In any other, each cell goes where it fits among those of the full rows.
    """
    hanging: list[list[_Cell]] = [[] for _ in rows]
    for cell in (cell for row in rows for cell in row if cell.last_row > cell.row):
        for above in hanging[cell.row + 1 : cell.last_row + 1]:
            above.append(cell)
    filled = [sum([cell.width for cell in (*row, *above)]) for row, above in zip(rows, hanging, strict=True)]
    width = max(filled)
    if width > _MAX_COLUMNS or (not spans_known and min(filled) < width):
        return 0
    starts, ends = [_FAR] * (width + 1), [-_FAR] * (width + 1)
    for only_full in (True, False):
        for row, above, count in zip(rows, hanging, filled, strict=True):
            waits = count < width or any(cell.column < 0 for cell in above)
            if not row or row[0].column >= 0 or (only_full and waits):
                continue
            taken = {column for cell in above for column in range(cell.column, cell.column + cell.width)}
            start = 0
            for cell in row:
                free = (n for n in range(start, width - cell.width + 1) if taken.isdisjoint(range(n, n + cell.width)))
                cell.column = next(free, -1) if count == width else _best_fit(cell, list(free), starts, ends)
                if cell.column < 0:
                    return 0
                start = cell.column + cell.width
                starts[cell.column], ends[start] = min(starts[cell.column], cell.box[0]), max(ends[start], cell.box[2])
    return width


def _best_fit(cell: _Cell, columns: list[int], starts: list[float], ends: list[float]) -> int:
    """`starts` and `ends` say how near the text after and before each border comes to it."""
    left, _, right, _ = cell.box
    slack = cell.pieces[0][0].tolerance.ink
    fitting = [
        n for n in columns if max(ends[: n + 1]) < left + slack and right - slack < min(starts[n + cell.width :])
    ]

    def shared(column: int) -> float:
        start, end = starts[column], ends[column + cell.width]
        return min(right, end) - max(left, start) if start < end else 0.0

    return max(fitting, key=shared, default=-1)


def _columns_hold_together(cells: Sequence[_Cell]) -> bool:
    """Where every row lacks a cell, counting puts two columns into one, whose numbers then stand apart."""
    numbers = sorted(
        (cell.column, cell.box[0], cell.box[2])
        for cell in cells
        if cell.width == 1 and is_number(cell.pieces[0][0].text)
    )
    column, reach, slack = -1, 0.0, cells[0].pieces[0][0].tolerance.ink
    for own, left, right in numbers:
        if own == column and left > reach + slack:
            return False
        column, reach = own, max(reach, right) if own == column else right
    return True


def _borders(extents: Sequence[tuple[int, int, float, float]], count: int, slack: float) -> list[float] | None:
    """Of rows or columns, from each cell's first and last and the ends of its text. None where text crosses one."""
    starts, ends = [_FAR] * (count + 1), [-_FAR] * (count + 1)
    for first, last, start, end in extents:
        starts[first], ends[last + 1] = min(starts[first], start), max(ends[last + 1], end)
    after, before = list(accumulate(reversed(starts), min))[::-1], list(accumulate(ends, max))
    if any(end > start + slack for start, end in zip(after, before, strict=True)):
        return None
    low, high = after[0] - 1, before[-1] + 1
    inner = [(max(end, low) + min(start, high)) / 2 for start, end in zip(after[1:-1], before[1:-1], strict=True)]
    return [low, *inner, high]


def _slot(cell: _Cell, last_row: int) -> Slot:
    doubt = next((phrase.doubt for line in cell.pieces for phrase in line if phrase.doubt), None)
    columns, rows = (cell.column, cell.column + cell.width - 1), (cell.row, min(cell.last_row, last_row))
    return Slot(cell.pieces, *columns, *rows, cell.box[0], cell.box[2], doubt, *rows)


def _lines(cells: Sequence[_Cell]) -> list[TextLine]:
    return text_lines(phrase for cell in cells for line in cell.pieces for phrase in line)


def _frame_of(table: TaggedTable, marked: Marked) -> int | None:
    """That in which most of its words are upright. None if it has no text on this page."""
    marks = (mark for row in table.rows for cell in row for mark in cell.marks)
    frames = Counter([frame for mark in marks for frame, _ in marked.get(mark, ())])
    return frames.most_common(1)[0][0] if frames else None
