"""Find all tables among the phrases of one frame: first those that rules mark out, then the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import nextafter

from rollbook.model.content import Box
from rollbook.read.layout.cells.shape import Shape, shape_table
from rollbook.read.layout.geometry import contains, overlap, union, widened
from rollbook.read.layout.regions.frames import find_frames
from rollbook.read.layout.regions.growth import header_above
from rollbook.read.layout.regions.headless import goes_on, header_apart, lacks_header, rows_of_figures
from rollbook.read.layout.regions.rules import Ruling
from rollbook.read.layout.regions.unruled import find_runs
from rollbook.read.layout.text.lines import TextLine, lines_in, text_line, text_lines
from rollbook.read.layout.text.phrases import Phrase
from rollbook.read.layout.tolerances import Em

_FAR = 1e6


@dataclass(frozen=True, slots=True)
class Region:
    shape: Shape
    lines: list[TextLine]
    fragment: bool
    """Too little to be a table by itself, though it may begin or end one on another page."""


def find_regions(
    lines: list[TextLine], ruling: Ruling, crosswise: Sequence[Phrase]
) -> tuple[list[Region], list[Phrase]]:
    """The tables, and the phrases outside them. Crosswise phrases join only a table that they stand in."""
    search = _Search(lines, ruling, list(crosswise))
    search.take_framed()
    search.take_unruled()
    search.mend()
    return search.regions, [*search.crosswise, *(phrase for line in search.lines for phrase in line.phrases)]


@dataclass(slots=True)
class _Search:
    lines: list[TextLine]
    """What no table has taken yet."""
    ruling: Ruling
    crosswise: list[Phrase]
    regions: list[Region] = field(default_factory=list)

    def take_framed(self) -> None:
        ruling = self.ruling
        frames = [box for box in find_frames(self.lines, ruling) if not _is_part_of_header(box, self.lines, ruling)]
        for frame in frames:
            if inside := lines_in(self.lines, frame):
                self._take(*_grown(frame, inside, self.lines, self._boxes(), ruling), True)

    def take_unruled(self) -> None:
        for run in list(find_runs(self.lines, self._boxes(), self.ruling)):
            if len(run) > 1 or (len(run[0].phrases) > 2 and run[0].is_data):
                self._take(run, _with_rules(_padded(run), self.ruling, run[0].size), False)

    def mend(self) -> None:
        """From the top down, give rows of figures to the table that they go on with, or else find their header."""
        for region in sorted(self.regions, key=lambda region: region.shape.box[1]):
            if any(region is other for other in self.regions) and rows_of_figures(region.lines):
                self._mend(region)
        for region in list(self.regions) if any(line.is_data for line in self.lines) else ():
            if rows_of_figures(region.lines):
                self._take_last_rows(region)

    def _take_last_rows(self, region: Region) -> None:
        """A row that is a group by itself is too little to have been found as a table."""
        left, _, right, bottom = region.shape.box
        size = region.lines[-1].size
        self.ruling.budget.spend(len(self.lines))
        rows: list[TextLine] = []
        for line in lines_in(self.lines, (left - size, bottom, right + size, _FAR)):
            if not (rows_of_figures([line]) and goes_on([*region.lines, *rows], [], [line])):
                break
            rows.append(line)
        if rows:
            self._merge([region], rows)

    def _mend(self, region: Region) -> None:
        left, top, right, _ = box = region.shape.box
        self.ruling.budget.spend(len(self.regions) + len(self.lines))
        over = [r for r in self.regions if r.shape.box[1] < top and overlap(r.shape.box, (left, -_FAR, right, top))]
        table = max((r for r in over if rows_of_figures(r.lines)), key=lambda r: r.shape.box[3], default=None)
        ceiling = table.shape.box[3] + self.ruling.tolerance.edge if table else -_FAR
        headers = [other for other in over if other.shape.box[3] > ceiling]
        reach, size = union([box, *(other.shape.box for other in headers)]), region.lines[0].size
        loose = lines_in(self.lines, (reach[0] - size, ceiling, reach[2] + size, region.lines[0].level))
        above = text_lines(p for line in [*loose, *(line for r in headers for line in r.lines)] for p in line.phrases)
        if table and not headers and lacks_header(region.lines) and goes_on(table.lines, above, region.lines):
            self._merge([table, region], above)
        elif count := header_apart(region.lines, box, above[::-1], self.ruling, ceiling):
            first = above[-count].level - size
            self._merge([*(r for r in headers if r.lines[-1].level > first), region], above[-count:])

    def _merge(self, parts: list[Region], lines: list[TextLine]) -> None:
        phrases = dict.fromkeys(
            p for line in [*lines, *(line for r in parts for line in r.lines)] for p in line.phrases
        )
        whole = text_lines(phrases)
        box = union([_padded(whole), *(part.shape.box for part in parts)])
        others = [region for region in self.regions if not any(region is part for part in parts)]
        inner = widened(box, -self.ruling.tolerance.padding)
        if not any(overlap(inner, other.shape.box) for other in others) and self._take(whole, box, True):
            self.regions = [*others, self.regions[-1]]

    def _boxes(self) -> list[Box]:
        return [region.shape.box for region in self.regions]

    def _take(self, inside: list[TextLine], box: Box, framed: bool) -> bool:
        guests = [phrase for phrase in self.crosswise if contains(box, phrase.box, self.ruling.tolerance.edge)]
        whole = text_lines([*guests, *(p for line in inside for p in line.phrases)]) if guests else inside
        shape = shape_table(whole, box, self.ruling, framed)
        if shape:
            rows = len(shape.ys) - 1
            self.regions.append(Region(shape, whole, rows < (2 if framed or len(shape.xs) > 3 else 3)))
            self.lines = _without(self.lines, inside)
            self.crosswise = [phrase for phrase in self.crosswise if phrase not in guests]
        return shape is not None


def _without(lines: list[TextLine], taken: list[TextLine]) -> list[TextLine]:
    whole = set(taken)
    parts = {phrase for line in whole.difference(lines) for phrase in line.phrases}
    kept = []
    for line in lines:
        if line not in whole:
            phrases = [phrase for phrase in line.phrases if phrase not in parts] if parts else line.phrases
            if phrases:
                kept.append(line if len(phrases) == len(line.phrases) else text_line(phrases))
    return kept


def _padded(lines: Sequence[TextLine]) -> Box:
    left, right = min(line.phrases[0].left for line in lines), max(line.phrases[-1].right for line in lines)
    return widened((left, min(line.box[1] for line in lines[:3]), right, lines[-1].box[3]), lines[0].tolerance.aligned)


def _with_rules(box: Box, ruling: Ruling, size: float) -> Box:
    """Widened to the ends of the table's own rules."""
    reach = Em.RULE_OVERHANG * size
    rules = [r for r in ruling.between(box[1], box[3]) if box[0] - reach < r.start < r.end < box[2] + reach]
    return union([box, *((rule.start, rule.at, rule.end, rule.at) for rule in rules)])


def _is_part_of_header(frame: Box, lines: list[TextLine], ruling: Ruling) -> bool:
    """Whether these are rules between the rows of a header, which stop short of the columns that have one row."""
    left, _, right, bottom = frame
    inside = lines_in(lines, frame)
    if not inside or any(line.is_data for line in inside) or len(ruling.within(frame).walls(inside[-1].level)) > 2:
        return False
    below = ruling.between(bottom - ruling.tolerance.edge, bottom + Em.ROW_GAP * inside[0].size)
    end = ruling.tolerance.same_end
    return any(r.start < left + end and r.end > right - end and r.end - r.start > right - left + 2 * end for r in below)


def _grown(
    frame: Box, inside: list[TextLine], lines: list[TextLine], others: list[Box], ruling: Ruling
) -> tuple[list[TextLine], Box]:
    """With the header above the first rule. Rows under the last are found by themselves, and joined later."""
    left, top, right, _ = frame
    slack, edge = inside[0].size, ruling.tolerance.edge
    in_way = [box for box in others if overlap(box, (left + edge, -_FAR, right - edge, _FAR))]
    ceiling = max((box[3] for box in in_way if box[3] <= top + edge), default=-_FAR)
    above = lines_in(lines, (left - slack, ceiling, right + slack, nextafter(top, -_FAR)))[::-1]
    boxed = not inside[0].is_data and bool(ruling.within(frame).walls(inside[0].level))
    before = above[: header_above(inside, above, boxed)][::-1]
    return [*before, *inside], union([frame, _padded(before)]) if before else frame
