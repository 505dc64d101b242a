"""Headers that are set flush left: each stands over its first column, and reaches to where the next one begins."""

from collections.abc import Iterator
from itertools import combinations

from rollbook.read.layout.cells.draft import Draft, Slot
from rollbook.read.layout.cells.extents import Columns
from rollbook.read.layout.text.flush import Side, offsets, prevailing, shared_side
from rollbook.read.layout.text.looks import is_unit_or_limit
from rollbook.read.layout.tolerances import Em


def header_side(draft: Draft, columns: Columns) -> Side:
    """The side to which the headers are set, as their figures and the headers over them show."""
    return prevailing([*_against_figures(draft, columns), *_against_headers(draft)], lead=1)


def _against_figures(draft: Draft, columns: Columns) -> Iterator[Side | None]:
    for slot in _headers(draft):
        if 0 < slot.first_column == slot.last_column and (usual := columns.typical[slot.first_column]):
            yield shared_side(usual.offsets(slot), draft.tolerance.flush_header, draft.tolerance.distinct)


def _against_headers(draft: Draft) -> Iterator[Side | None]:
    for upper, lower in combinations(draft.slots[: draft.head], 2):
        starts = {slot.first_column: slot for slot in lower}
        for slot in upper:
            if slot.first_column and (other := starts.get(slot.first_column)):
                yield shared_side(offsets(slot, other), draft.tolerance.flush_header, draft.tolerance.distinct)


def _headers(draft: Draft) -> list[Slot]:
    return [slot for line in draft.slots[: draft.head] for slot in line]


def widen_rightwards(draft: Draft, columns: Columns) -> bool:
    """Returns False, having changed nothing, where a header is not flush with its column or rules say more."""
    headers = _headers(draft)
    if all(gutter.ruled for gutter in draft.gutters) or not all(
        _opens_column(draft, columns, slot) for slot in headers
    ):
        return False
    draft.ruling.budget.spend(len(headers) ** 2)
    lowest = list({slot.first_column: slot for slot in headers}.values())
    reach = {slot: _last_column(draft, slot, headers, lowest) for slot in headers}
    for slot, last in reach.items():
        slot.last_column = last
    if _is_row_of_units(draft):
        _spread_units(draft)
    return True


def _opens_column(draft: Draft, columns: Columns, slot: Slot) -> bool:
    """Figures may be indented, so the header may begin anywhere from the column before to the first of them."""
    if slot.first_column == slot.last_column:
        return True
    usual = columns.typical[slot.first_column]
    return usual is None or slot.left < usual.left + Em.IN_COLUMN * draft.size


def _last_column(draft: Draft, slot: Slot, headers: list[Slot], lowest: list[Slot]) -> int:
    """A group ends before the next header that begins as high as it does, and holds more than one lower header."""
    own, low = slot.first_column, _top(slot) + Em.INTERLOCKED * draft.size
    tier = min((o.level for o in headers if o.first_column == own and o.level >= low), default=low)
    # A header of one tier may stand half way down two.
    halfway = [
        o for o in lowest if slot.level < o.level and abs(2 * o.level - slot.level - tier) < Em.SAME_LINE * draft.size
    ]
    end = min(
        (o.first_column for o in headers if o.first_column > own and (_top(o) < low or o in halfway)),
        default=draft.width,
    )
    end = min([end, *(fence for fence in draft.fences(slot.first_line) if fence > slot.last_column)])
    lower = {o.first_column for o in headers if _top(o) >= low and own <= o.first_column < end}
    if len(lower) < 2:
        return min(slot.last_column, end - 1)
    rule = next((r for r in draft.ruling.between(slot.level, low + draft.size) if r.start < slot.centre < r.end), None)
    ruled = sum(gutter.at < rule.end - draft.size for gutter in draft.gutters) if rule else draft.width
    return max(min(max(*lower, slot.last_column), end - 1, ruled), own)


def _top(slot: Slot) -> float:
    """The level of its first line."""
    phrase = slot.pieces[0][0]
    return (phrase.lines or [phrase])[0].level


def _is_row_of_units(draft: Draft) -> bool:
    """Whether the header's last line is ruled off, and holds units alone."""
    if draft.head < 2:
        return False
    above, line = draft.lines[draft.head - 2 : draft.head]
    units = all(phrase.looks_numeric or is_unit_or_limit(phrase.text) for phrase in line.phrases)
    return units and bool(draft.ruling.between(above.level, line.level))


def _spread_units(draft: Draft) -> None:
    """A unit is printed once for the columns of its group."""
    units = draft.slots[draft.head - 1]
    for slot, end in zip(units, [*(other.first_column for other in units[1:]), draft.width], strict=True):
        group = next((top for top in _headers(draft) if slot.first_column in top.columns), slot)
        slot.last_column = max(slot.last_column, min(group.last_column, end - 1))
