"""Headers that are set flush left: each stands over its first column, and reaches to where the next one begins."""

from collections.abc import Iterator
from itertools import combinations

from rollbook.read.layout.cells.extents import Columns
from rollbook.read.layout.cells.plan import Plan, Slot
from rollbook.read.layout.text.flush import Side, offsets, prevailing, shared_side
from rollbook.read.layout.text.patterns import is_unit_or_limit
from rollbook.read.layout.tolerances import Em


def header_side(plan: Plan, columns: Columns) -> Side:
    """The side to which the headers are set, as their figures and the headers over them show."""
    return prevailing([*_against_figures(plan, columns), *_against_headers(plan)], lead=1)


def _against_figures(plan: Plan, columns: Columns) -> Iterator[Side | None]:
    for slot in _headers(plan):
        if 0 < slot.first_column == slot.last_column and (usual := columns.typical[slot.first_column]):
            yield shared_side(usual.offsets(slot), plan.tolerance.flush_header, plan.tolerance.distinct)


def _against_headers(plan: Plan) -> Iterator[Side | None]:
    for upper, lower in combinations(plan.slots[: plan.head], 2):
        starts = {slot.first_column: slot for slot in lower}
        for slot in upper:
            if slot.first_column and (other := starts.get(slot.first_column)):
                yield shared_side(offsets(slot, other), plan.tolerance.flush_header, plan.tolerance.distinct)


def _headers(plan: Plan) -> list[Slot]:
    return [slot for line in plan.slots[: plan.head] for slot in line]


def widen_rightwards(plan: Plan, columns: Columns) -> bool:
    """Returns False, having changed nothing, where a header is not flush with its column or rules say more."""
    headers = _headers(plan)
    if all(gutter.ruled for gutter in plan.gutters) or not all(_opens_column(plan, columns, slot) for slot in headers):
        return False
    plan.ruling.budget.spend(len(headers) ** 2)
    lowest = list({slot.first_column: slot for slot in headers}.values())
    reach = {slot: _last_column(plan, slot, headers, lowest) for slot in headers}
    for slot, last in reach.items():
        slot.last_column = last
    if _is_row_of_units(plan):
        _spread_units(plan)
    return True


def _opens_column(plan: Plan, columns: Columns, slot: Slot) -> bool:
    """Figures may be indented, so the header may begin anywhere from the column before to the first of them."""
    if slot.first_column == slot.last_column:
        return True
    usual = columns.typical[slot.first_column]
    return usual is None or slot.left < usual.left + Em.IN_COLUMN * plan.size


def _last_column(plan: Plan, slot: Slot, headers: list[Slot], lowest: list[Slot]) -> int:
    """A group ends before the next header that begins as high as it does, and holds more than one lower header."""
    own, low = slot.first_column, _top(slot) + Em.INTERLOCKED * plan.size
    tier = min((o.level for o in headers if o.first_column == own and o.level >= low), default=low)
    # A header of one tier may stand half way down two.
    halfway = [
        o for o in lowest if slot.level < o.level and abs(2 * o.level - slot.level - tier) < Em.SAME_LINE * plan.size
    ]
    end = min(
        (o.first_column for o in headers if o.first_column > own and (_top(o) < low or o in halfway)),
        default=plan.width,
    )
    end = min([end, *(fence for fence in plan.fences(slot.first_line) if fence > slot.last_column)])
    lower = {o.first_column for o in headers if _top(o) >= low and own <= o.first_column < end}
    if len(lower) < 2:
        return min(slot.last_column, end - 1)
    rule = next((r for r in plan.ruling.between(slot.level, low + plan.size) if r.start < slot.centre < r.end), None)
    ruled = sum(gutter.at < rule.end - plan.size for gutter in plan.gutters) if rule else plan.width
    return max(min(max(*lower, slot.last_column), end - 1, ruled), own)


def _top(slot: Slot) -> float:
    """The level of its first line."""
    phrase = slot.pieces[0][0]
    return (phrase.lines or [phrase])[0].level


def _is_row_of_units(plan: Plan) -> bool:
    """Whether the header's last line is ruled off, and holds units alone."""
    if plan.head < 2:
        return False
    above, line = plan.lines[plan.head - 2 : plan.head]
    units = all(phrase.looks_numeric or is_unit_or_limit(phrase.text) for phrase in line.phrases)
    return units and bool(plan.ruling.between(above.level, line.level))


def _spread_units(plan: Plan) -> None:
    """A unit is printed once for the columns of its group."""
    units = plan.slots[plan.head - 1]
    for slot, end in zip(units, [*(other.first_column for other in units[1:]), plan.width], strict=True):
        group = next((top for top in _headers(plan) if slot.first_column in top.columns), slot)
        slot.last_column = max(slot.last_column, min(group.last_column, end - 1))
