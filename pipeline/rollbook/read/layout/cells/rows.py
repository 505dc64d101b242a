"""Give each cell its rows, and stretch a cell over the rows that it stands beside."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, pairwise

from rollbook.read.layout.cells.plan import Plan, Slot
from rollbook.read.layout.cells.wraps import Dividers, is_divided
from rollbook.read.layout.geometry import middle
from rollbook.read.layout.tolerances import Em, Pitch

_HALF_WAY = 0.4
"""How unlike the steps above and below a line may be, as a share of both, if it stands between two rows."""


@dataclass(frozen=True, slots=True)
class Rows:
    tops: list[float]
    """The level of each row's first line."""
    bottoms: list[float]
    """The level of each row's last line."""
    head: int
    """How many rows the header has."""
    titles: frozenset[int]
    """The rows that are the title of a section."""

    def is_divided(self, heights: list[float], row: int) -> bool:
        """Whether one of these rules runs above a row."""
        return is_divided(heights, self.bottoms[row - 1], self.tops[row])

    def after_blank_lines(self, size: float) -> set[int]:
        """The rows of the body that more space than usual sets off from the row above."""
        steps = {row: self.tops[row] - self.bottoms[row - 1] for row in range(self.head + 1, len(self.tops))}
        wide = min(steps.values(), default=0.0) + Em.BLANK_LINE * size
        return {row for row, step in steps.items() if step > wide}


def find_rows(plan: Plan, cells: list[Slot], dividers: Dividers) -> Rows:
    """Also sets the rows of each cell."""
    stacks: list[list[Slot]] = [[] for _ in range(plan.width)]
    for cell in cells:
        for column in range(cell.first_column, cell.last_column + 1):
            stacks[column].append(cell)
    # Two cells of one column need a border somewhere between their lines.
    needs = {(upper.last_line, lower.first_line) for stack in stacks for upper, lower in pairwise(stack)}
    needs |= {pair for n in plan.titles for pair in ((n - 1, n), (n, n + 1)) if pair[0] >= 0}
    floating = _floating_lines(plan, needs, dividers)
    fixed = [n for n in range(len(plan.lines)) if n not in floating]
    starts = _row_starts(plan, cells, fixed, needs, dividers)
    ends = [fixed[bisect_left(fixed, start) - 1] for start in starts[1:]] + [fixed[-1]]
    row_of = [bisect_right(starts, n) - 1 for n in range(len(plan.lines))]
    for cell in cells:
        cell.first_row, cell.last_row = row_of[cell.first_line], row_of[cell.last_line]
        if cell.last_line in floating and cell.first_line == cell.last_line:
            cell.last_row = row_of[cell.last_line + 1]
    rows = Rows(
        [plan.lines[n].level for n in starts],
        [plan.lines[n].level for n in ends],
        bisect_left(starts, plan.head),
        frozenset(row_of[n] for n in plan.titles),
    )
    sparse = {n: tuple(cell.first_row for cell in stack) for n, stack in enumerate(stacks) if len(stack) < len(starts)}
    for column in sparse:
        _stretch_to_rules(rows, dividers, stacks, column)
    patterns = Counter(tuple(row for row in pattern if row >= rows.head) for pattern in sparse.values())
    keys = 0, next((n for n, stack in enumerate(stacks) if stack and stack[-1].looks_numeric), 0)
    for column, pattern in sparse.items():
        shared = patterns[tuple(row for row in pattern if row >= rows.head)] > 2
        _stretch_to_centre(rows, dividers, stacks, column, plan.size, shared or column in keys)
    return rows


def _floating_lines(plan: Plan, needs: set[tuple[int, int]], dividers: Dividers) -> set[int]:
    """Lines half way between two rows. Their cells belong to both."""
    floating = set()
    for n in range(1, len(plan.lines) - 1):
        if (n - 1, n + 1) not in needs or (n - 1, n) in needs or (n, n + 1) in needs or n - 1 in floating:
            continue
        above, level, below = (line.level for line in plan.lines[n - 1 : n + 2])
        clear = Em.CLEAR_OF_TEXT * plan.size
        parted = any(
            is_divided(heights, above, level - clear) or is_divided(heights, level + clear, below)
            for heights in (dividers.by_column[slot.first_column] for slot in plan.slots[n])
        )
        if not parted and abs(above + below - 2 * level) < _HALF_WAY * (below - above) and plan.head not in (n, n + 1):
            floating.add(n)
    return floating


def _row_starts(
    plan: Plan, cells: list[Slot], fixed: list[int], needs: set[tuple[int, int]], dividers: Dividers
) -> list[int]:
    """The first line of each row."""
    steps = [0] * (len(plan.lines) + 1)
    for cell in cells:
        if cell.last_line > cell.first_line:
            steps[cell.first_line + 1] += 1
            steps[cell.last_line + 1] -= 1
    wrapped = list(accumulate(steps))
    levels = [line.level for line in plan.lines]
    distances = {lower: levels[lower] - levels[upper] for upper, lower in pairwise(fixed)}
    starts = {0}
    for upper, lower in pairwise(fixed):
        if is_divided(dividers.anywhere, levels[upper], levels[lower]) or upper < plan.head <= lower:
            starts.add(lower)
    for upper, lower in sorted(needs, key=lambda need: need[1] - need[0]):
        between = fixed[bisect_right(fixed, upper) : bisect_right(fixed, lower)]
        if between and starts.isdisjoint(between):
            starts.add(min(between, key=lambda n: (wrapped[n], -distances[n])))
    # Lines that share no column are still two rows if they lie as far apart as rows do, and no rules say otherwise.
    ruled = sum(is_divided(dividers.anywhere, levels[a], levels[b]) for a, b in pairwise(fixed))
    if 2 * ruled < len(starts) > 1:
        pitch = middle(distances[n] for n in starts if n)
        starts |= {n for n in fixed[1:] if not wrapped[n] and distances[n] > max(Pitch.WRAPPED * pitch, plan.size)}
    return sorted(starts)


def _stretch(stacks: list[list[Slot]], cell: Slot, first: int, last: int) -> None:
    others = (other for n in cell.columns for other in stacks[n] if other is not cell)
    if not any(other.first_row <= last and first <= other.last_row for other in others):
        cell.first_row, cell.last_row = min(first, cell.first_row), max(last, cell.last_row)


def _stretch_to_rules(rows: Rows, dividers: Dividers, stacks: list[list[Slot]], column: int) -> None:
    """A cell fills its box, where the rules of other columns stop short of it."""
    for first, last, cells in _compartments(rows, dividers.by_column[column], stacks[column]):
        boxed = all(rows.is_divided(dividers.anywhere, row) for row in range(first + 1, last + 1))
        if len(cells) == 1 and first < last and (boxed or last < rows.head):
            _stretch(stacks, cells[0], first, last)


def _stretch_to_centre(
    rows: Rows, dividers: Dividers, stacks: list[list[Slot]], column: int, size: float, likely: bool
) -> None:
    """A cell spans the empty rows that it is centred on, unless that may be chance.

    `likely` says that the column is of a kind that is often merged: the first, the first of figures, or one of several
    with the same gaps.
    """
    spanning = [cell for cell in stacks[column] if cell.first_row >= rows.head and cell.last_row > cell.first_row]
    if any(_off_centre(rows, cell, cell.first_row, cell.last_row) > Em.OFF_ITS_ROWS * size for cell in spanning):
        return
    openings = rows.after_blank_lines(size)
    later = {cell.first_row for cell in stacks[column] if cell.first_row > rows.head}
    if not spanning and later and later <= openings:
        return  # Each value stands at the top of a group.
    for first, last, cells in _compartments(rows, dividers.drawn_by_column[column], stacks[column]):
        if first < rows.head or sum(cell.last_row - cell.first_row + 1 for cell in cells) > last - first:
            continue
        ranges = _centred_ranges(rows, first, last, cells, size)
        heights = [end - start + 1 for _, start, end in ranges]
        whole = len(ranges) == len(cells) and sum(heights) == last - first + 1
        fenced = len(cells) == 1 and (first > rows.head or last + 1 < len(rows.tops))
        set_off = len(ranges) > 1 and all(start in openings for _, start, _ in ranges[1:])
        borne_out = likely or set_off or fenced or sum(height > 1 for height in heights) > 1
        lead = 1 if spanning or set_off else _lead_over_top(first, last, cells, heights)
        for index, (cell, start, end) in enumerate(ranges):
            if (whole and (spanning or borne_out) and lead >= 0) or cell in spanning or len(spanning) > 1:
                _stretch(stacks, cell, start, end)
            if whole and borne_out and lead <= 0 and start < end:
                # Left at the top of its group, the value before it stands for the rows in dispute.
                for unsure in cells[max(index - (lead < 0), 0) : index + 1]:
                    unsure.doubt = unsure.doubt or "no rule shows which rows the value belongs to"


def _lead_over_top(first: int, last: int, cells: list[Slot], heights: list[int]) -> int:
    """How much more regular the groups are with each value at their centre than with each value at their top."""
    if cells[0].first_row > first:
        return 1
    from_top = [b - a for a, b in pairwise([*(cell.first_row for cell in cells), last + 1])]
    changes = [sum(a != b for a, b in pairwise(groups)) for groups in (from_top, heights)]
    return changes[0] - changes[1]


def _off_centre(rows: Rows, cell: Slot, first: int, last: int) -> float:
    return abs((rows.tops[first] + rows.bottoms[last]) / 2 - cell.level)


def _compartments(rows: Rows, heights: list[float], stack: list[Slot]) -> list[tuple[int, int, list[Slot]]]:
    """The runs of rows that no rule parts in one column, each with its cells."""
    count = len(rows.tops)
    spanned = {row for cell in stack for row in range(cell.first_row + 1, cell.last_row + 1)}
    breaks = {rows.head, *rows.titles, *(row + 1 for row in rows.titles)}
    starts = [0] + [r for r in range(1, count) if r not in spanned and (r in breaks or rows.is_divided(heights, r))]
    groups: list[list[Slot]] = [[] for _ in starts]
    for cell in stack:
        groups[bisect_right(starts, cell.first_row) - 1].append(cell)
    return [(a, b - 1, cells) for (a, b), cells in zip(pairwise([*starts, count]), groups, strict=True) if cells]


def _centred_ranges(rows: Rows, first: int, last: int, cells: list[Slot], size: float) -> list[tuple[Slot, int, int]]:
    """From the top down, give each cell the most free rows that it is centred on."""
    ranges = []
    free = first
    for cell, following in zip(cells, [*cells[1:], None], strict=True):
        limit = following.first_row - 1 if following else last
        found = None
        for start in range(free, cell.first_row + 1):
            ends = range(cell.last_row, limit + 1)
            off, end = min(((_off_centre(rows, cell, start, end), end) for end in ends), default=(size, 0))
            if off < Em.CENTRED_ON_ROWS * size:
                found = cell, start, end
                break
        if found:
            ranges.append(found)
        free = found[2] + 1 if found else cell.last_row + 1
    return ranges
