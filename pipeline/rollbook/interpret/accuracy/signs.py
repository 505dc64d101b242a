"""Minus signs that a conversion has lost. The sign is put back, with a doubt."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rollbook.interpret.accuracy.entries import LimitColumns
from rollbook.interpret.accuracy.meaning import bound_of
from rollbook.interpret.tables.table import Slot, Table, joined

_LOST = "its minus sign seems to be lost, and was put back"
_MIXED = "its column has figures of both signs, as if minus signs were lost"
_ZERO_FIRST = re.compile(r"0(?![.,]?\d)|0[.,]0+(?!\d)")


@dataclass(frozen=True)
class Limit:
    slot: Slot
    heading: str
    unit: str
    value: float | None
    doubt: str | None


Pair = dict[str, Limit]
"""The limits of one row, under `upper` and `lower`."""


def with_signs_checked(rows: Sequence[Pair], entry: LimitColumns, table: Table) -> list[Pair]:
    """`rows` are those of one entry, top to bottom."""
    pairs = [_turned(pair) if _lies_on_wrong_side(pair, entry, table) else pair for pair in rows]
    for bound in ("upper", "lower"):
        signed = [(pair, limit) for pair in pairs if (limit := pair.get(bound)) and limit.value]
        negative = sum((limit.value or 0) < 0 for _, limit in signed)
        for pair, limit in signed if 0 < negative < len(signed) else ():
            if 2 * negative < len(signed):
                pair[bound] = replace(limit, doubt=joined(limit.doubt, _MIXED))
            elif (limit.value or 0) > 0 and "+" not in limit.slot.text:
                pair[bound] = _negated(limit)
    return pairs


def _lies_on_wrong_side(pair: Pair, entry: LimitColumns, table: Table) -> bool:
    """Whether limits of 0 and an unsigned figure stand as only 0 and a negative one would.

    A size's deviation above zero is printed with a plus. A clearance needs none, but is printed from least to most.
    """
    upper, lower = pair.get("upper"), pair.get("lower")
    if not (upper and lower and lower.value == 0 and (upper.value or 0) > 0) or "+" in upper.slot.text:
        return False
    one_cell = entry.upper == entry.lower
    if not one_cell and (headed := bound_of(table.headings[entry.upper])):
        return headed == "lower"
    zero_first = bool(_ZERO_FIRST.match(upper.slot.text)) if one_cell else (entry.lower or 0) < entry.upper
    return not (entry.meaning.quantities[0].endswith("clearance") and zero_first)


def _turned(pair: Pair) -> Pair:
    return {"upper": pair["lower"], "lower": _negated(pair["upper"])}


def _negated(limit: Limit) -> Limit:
    slot = replace(limit.slot, repair=joined(limit.slot.repair, _LOST))
    return replace(limit, slot=slot, value=-(limit.value or 0), doubt=joined(limit.doubt, _LOST))
