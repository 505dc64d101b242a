"""Read one page into tables and lines."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Literal

from rollbook.model.content import Aside, Box, Grid, Line, Notice, Picture
from rollbook.model.page import UNMAPPED, Drawing, Page, Word
from rollbook.read.layout.budget import Budget, BudgetSpent
from rollbook.read.layout.cells.doubled import undoubled
from rollbook.read.layout.cells.shape import raw_text, to_grid
from rollbook.read.layout.cells.tagged import take_tagged
from rollbook.read.layout.geometry import View, middle, overlap, skewed, turn, union
from rollbook.read.layout.order import reading_order
from rollbook.read.layout.regions.drawings import find_drawings, is_in_drawing, is_label, without_drawings
from rollbook.read.layout.regions.rules import find_rules
from rollbook.read.layout.regions.search import Region, find_regions
from rollbook.read.layout.text.lettering import is_leader, with_downward_words
from rollbook.read.layout.text.lines import TextLine, text_lines
from rollbook.read.layout.text.marks import THUMB_TAB, find_marks
from rollbook.read.layout.text.paragraphs import with_wrapped_cells
from rollbook.read.layout.text.phrases import Phrase, find_phrases, origin_of, stood_up
from rollbook.read.layout.tolerances import Em, Tolerance
from rollbook.read.markup import clean

_STRAY_UNMAPPED = 0.05, 5
"""The share and the number of a page's glyphs that may lack a character, as symbols do, before that is reported."""
_FEWEST_SIDEWAYS = 9
"""Fewer turned phrases make no table of their own."""


@dataclass(frozen=True, slots=True)
class PageTable:
    """A grid on one page, with what it takes to join it to the next page's."""

    grid: Grid
    header_rows: int
    header_text: str
    """In printed order. Its spans cannot be compared, as each page infers its own."""
    borders: tuple[float, ...]
    """Of its columns, along its own rows."""
    tag: tuple[int, ...] | None
    overhangs: Mapping[tuple[int, int], int]
    as_lines: tuple[Line, ...] = ()
    """Set for a fragment, which is a table only as part of one on a neighbouring page."""
    levels: tuple[float, ...] = ()
    """Of the text in each row, as a viewer shows it. Empty for a table that lies on its side."""
    size: float = 0.0
    is_spread: bool = False
    """Whether it has been joined with its facing half."""


@dataclass(frozen=True, slots=True)
class PageBlocks:
    """A page that has been laid out. It can be pickled."""

    number: int
    """Counted from 1."""
    width: float
    height: float
    blocks: tuple[Line | PageTable, ...]
    text: Literal["readable", "none", "unmapped", "partly_unmapped"] = "readable"
    set_aside: tuple[Aside, ...] = ()
    notices: tuple[Notice, ...] = ()
    pictures: tuple[Picture, ...] = ()
    tab: Line | None = None
    """The text of its thumb tabs."""


def lay_out(page: Page) -> PageBlocks:
    """Each word ends in a cell, in a line, or set aside with a reason."""
    view = View(page.crop, page.rotation)
    _, _, width, height = view.shown(view.crop, 0)
    passed_on = tuple(page.set_aside), tuple(page.notices), tuple(page.pictures)
    empty = PageBlocks(page.number, width, height, (), "none", *passed_on)
    texts = {frame: "".join([word.text for word in found]) for frame, found in page.words.items()}
    count, unmapped = sum(map(len, texts.values())), sum(text.count(UNMAPPED) for text in texts.values())
    if not count:
        return empty
    if 2 * unmapped > count:
        ids = tuple(word.id for found in page.words.values() for word in found)
        lost = Aside("no character map", "".join(texts.values()), page.number, None, ids)
        return replace(empty, text="unmapped", set_aside=(*page.set_aside, lost))
    main = max(texts, key=lambda frame: (len(texts[frame]), frame == view.rotation))
    size = middle([word.size for word in page.words[main]])
    tolerance = Tolerance.of(size, page.blur)
    marks = find_marks(page, main, size)
    words = {frame: [word for word in found if word not in marks] for frame, found in page.words.items()}
    tagged, words = take_tagged(page.tags, words, tolerance)
    phrases = {frame: find_phrases(found, tolerance) for frame, found in with_downward_words(words).items()}
    layout = _Layout(view, page.number, main, page.drawing, tagged, size, tolerance)
    blocks = layout.blocks(phrases)
    aside = [*layout.labels]
    aside += [layout.aside(word, frame, marks.get(word)) for frame, word in _left_over(page, blocks, aside)]
    if page.skew:
        move = partial(skewed, degrees=page.skew, centre=(width / 2, height / 2))
        blocks = tuple(_skewed(block, move) for block in blocks)
    tab = clean(" ".join(word.text for word, kind in marks.items() if kind == THUMB_TAB))
    return replace(
        empty,
        blocks=blocks,
        text="partly_unmapped" if unmapped > max(_STRAY_UNMAPPED[0] * count, _STRAY_UNMAPPED[1]) else "readable",
        set_aside=(*page.set_aside, *aside),
        notices=(*page.notices, *([_too_intricate(page.number)] if layout.budget.left < 0 else [])),
        tab=Line(tab, tab, None, page.number) if tab else None,
    )


def _too_intricate(number: int) -> Notice:
    message = (
        f"Page {number} has too many rules or scattered words to search for tables, so its text was read as lines. "
        "If it holds a table, save that as CSV or xlsx."
    )
    return Notice("page_too_intricate", message, number)


def _skewed(block: Line | PageTable, move: Callable[[Box], Box]) -> Line | PageTable:
    """With its boxes where the file's own picture has them."""
    if isinstance(block, Line):
        return replace(block, box=block.box and move(block.box))
    cells = tuple(replace(cell, box=cell.box and move(cell.box)) for cell in block.grid.cells)
    lines = tuple(replace(line, box=line.box and move(line.box)) for line in block.as_lines)
    return replace(block, grid=replace(block.grid, cells=cells), as_lines=lines)


def _left_over(page: Page, blocks: Sequence[Line | PageTable], aside: Sequence[Aside]) -> list[tuple[int, Word]]:
    """The words that are in no block, with their frames. PlacedWord by subtraction, so that no step can forget one."""
    holders = (
        holder for block in blocks for holder in (block.grid.cells if isinstance(block, PageTable) else (block,))
    )
    placed = {number for holder in holders for number in holder.words}
    placed.update(number for text in aside for number in text.words)
    return [(frame, word) for frame, found in page.words.items() for word in found if word.id not in placed]


@dataclass(frozen=True)
class _Layout:
    view: View
    number: int
    main: int
    """The frame in which most of the text is upright."""
    drawing: Drawing
    tagged: dict[int, list[Region]]
    """By frame, the tables that need no finding."""
    size: float
    """Of the page's usual text."""
    tolerance: Tolerance
    budget: Budget = field(default_factory=Budget)
    labels: list[Aside] = field(default_factory=list)
    """Those of the drawings found so far."""

    @cached_property
    def _drawing(self) -> Drawing:
        """Without the rules of the tagged tables, which would frame the text between them."""
        near = [
            turn((left, top - self.tolerance.padding, right, bottom + self.tolerance.padding), -frame)
            for frame, regions in self.tagged.items()
            for left, top, right, bottom in (region.shape.box for region in regions)
        ]
        if not near:
            return self.drawing
        lines = [line for line in self.drawing.lines if not any(overlap(line, box) for box in near)]
        shades = [shade for shade in self.drawing.shades if not any(overlap(shade[0], box) for box in near)]
        return replace(self.drawing, lines=lines, shades=shades)

    def aside(self, word: Word, frame: int, reason: str | None) -> Aside:
        if reason is None:
            reason = "dot leader" if is_leader(word.text) else "not placed" if clean(word.text) else "no visible text"
        return Aside(reason, word.text, self.number, self.view.shown(word.box, frame), (word.id,))

    def blocks(self, phrases: dict[int, list[Phrase]]) -> tuple[Line | PageTable, ...]:
        upright = phrases.get(self.main, [])
        crosswise: list[Phrase] = []
        sideways: list[Line | PageTable] = []
        for frame in sorted({*phrases, *self.tagged} - {self.main}):
            if (found := phrases.get(frame, [])) or frame in self.tagged:
                regions, rest = self._regions(frame, found, []) if len(found) >= _FEWEST_SIDEWAYS else ([], found)
                if frame in self.tagged or any(sum(line.is_data for line in region.lines) > 1 for region in regions):
                    sideways += self._ordered(frame, regions, rest)
                else:
                    crosswise += [stood_up(phrase, self.main - frame) for phrase in found]
        # A row of turned headers counts as a line. A lone turned phrase is more often a tab in the margin.
        in_rows = _in_rows(crosswise)
        lone = [phrase for phrase in crosswise if phrase not in in_rows]
        return (*self._ordered(self.main, *self._regions(self.main, [*upright, *in_rows], lone)), *sideways)

    def _regions(self, frame: int, phrases: list[Phrase], lone: list[Phrase]) -> tuple[list[Region], list[Phrase]]:
        limit = Em.DISPLAY * middle([phrase.size for phrase in phrases] or [0.0])
        lines = text_lines([phrase for phrase in phrases if phrase.size < limit])
        if not lines or (all(len(line.phrases) < 2 for line in lines) and not self.drawing.curves):
            return [], [*lone, *phrases]
        try:
            regions, rest = self._search(frame, lines, lone)
        except BudgetSpent:
            return [], [*lone, *phrases]
        rest = [line for phrase in rest for line in phrase.lines or (phrase,)]
        return regions, [*rest, *(phrase for phrase in phrases if phrase.size >= limit)]

    def _search(self, frame: int, lines: list[TextLine], lone: list[Phrase]) -> tuple[list[Region], list[Phrase]]:
        ruling = find_rules(self._drawing, frame, self.tolerance, turn(self.view.crop, frame), self.budget)
        labels: list[Phrase] = []
        if drawings := find_drawings(lines, ruling, [turn(box, frame) for box in self.drawing.pictures]):
            ruling = without_drawings(ruling, drawings)
            labels = [p for line in lines for p in line.phrases if is_in_drawing(p, drawings, ruling)]
            inside = set(labels)
            lines = text_lines(phrase for line in lines for phrase in line.phrases if phrase not in inside)
        if wrapped := with_wrapped_cells(lines, ruling):
            lines = text_lines(wrapped)
        regions, rest = find_regions(lines, ruling, lone)
        kept = []
        for phrase in (*rest, *labels):
            if not is_label(phrase, drawings):
                kept.append(phrase)
            elif line := self._line([phrase], frame):
                self.labels.append(Aside("drawing label", line.text, line.page, line.box, line.words))
        return regions, kept

    def _ordered(self, frame: int, regions: list[Region], rest: list[Phrase]) -> list[Line | PageTable]:
        regions = [*regions, *self.tagged.get(frame, ())]
        items: list[tuple[Box, Region | list[Phrase]]] = [(region.shape.box, region) for region in regions]
        items += [(union(phrase.box for phrase in piece), piece) for piece in _pieces(rest)]
        merged: list[Region | list[Phrase]] = []
        for _, item in reading_order(items, lambda item: isinstance(item, Region), self.tolerance):
            last = merged[-1] if merged else None
            if isinstance(item, list) and isinstance(last, list) and _reads_on(last[-1], item[0]):
                last += item
            else:
                merged.append(item)
        blocks = [self._line(item, frame) if isinstance(item, list) else self._table(item, frame) for item in merged]
        return [block for block in blocks if block is not None]

    def _line(self, phrases: list[Phrase], frame: int) -> Line | None:
        raw = raw_text(phrases)
        left, top, right, bottom = (round(x, 2) for x in self.view.shown(union(p.box for p in phrases), frame))
        text = clean(raw)
        doubt = next((phrase.doubt for phrase in phrases if phrase.doubt), None)
        box = left, top, right, bottom
        # Its level is settled when all pages are known.
        heading = 1 if phrases[0].size >= Em.HEADING * self.size and not phrases[0].looks_numeric else None
        return Line(text, raw, None, self.number, box, doubt, *origin_of([phrases]), heading) if text else None

    def _table(self, region: Region, frame: int) -> PageTable | None:
        grid = to_grid(region.shape, self.number, partial(self.view.shown, frame=frame))
        lines = [self._line(line.phrases, frame) for line in region.lines] if region.fragment else []
        shape = region.shape
        if grid is None:
            return None
        header = shape.header_rows, shape.header_text
        if stacked := undoubled(grid, shape.header_rows):
            return PageTable(stacked, *header, tuple(shape.xs[: stacked.width + 1]), None, {})
        top = turn(self.view.crop, frame)[1]
        levels = tuple(level - top for level in shape.levels()) if frame == self.view.rotation else ()
        as_lines, size = tuple(filter(None, lines)), shape.cells[-1].pieces[0][0].size
        return PageTable(grid, *header, tuple(shape.xs), shape.tag, shape.overhangs, as_lines, levels, size)


def _in_rows(phrases: Sequence[Phrase]) -> list[Phrase]:
    """Those that stand beside another, each row given one baseline."""
    rows: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda phrase: phrase.box[1]):
        if not rows or phrase.box[1] >= max(other.box[3] for other in rows[-1]):
            rows.append([])
        rows[-1].append(phrase)
    for row in rows:
        baseline = middle(phrase.baseline for phrase in row)
        for phrase in row:
            if phrase.box[1] < baseline < phrase.box[3] + Em.NEXT_CELL[0] * phrase.size:
                phrase.baseline = baseline
    return [phrase for row in rows if row[-1].left != row[0].left for phrase in row]


def _pieces(phrases: list[Phrase]) -> list[list[Phrase]]:
    """Lines, broken wherever a gap may be the gutter between two columns of the page."""
    pieces: list[list[Phrase]] = [[phrase] for phrase in phrases if phrase.upright_box]
    for line in text_lines(phrase for phrase in phrases if not phrase.upright_box):
        pieces.append([line.phrases[0]])
        for phrase in line.phrases[1:]:
            if phrase.left - pieces[-1][-1].right > phrase.size:
                pieces.append([])
            pieces[-1].append(phrase)
    return pieces


def _reads_on(before: Phrase, after: Phrase) -> bool:
    level = abs(before.baseline - after.baseline) < Em.CLEAR_OF_TEXT * after.size
    return (
        level
        and 0 < after.left - before.right < Em.READS_ON * after.size
        and not (before.upright_box or after.upright_box)
    )
