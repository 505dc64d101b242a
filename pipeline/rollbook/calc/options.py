"""The order codes of each part."""

from collections.abc import Iterator, Sequence

from rollbook.model.schema.accuracy import PartTolerance
from rollbook.model.schema.parts import PartOption
from rollbook.model.schema.staging import PrintedPart
from rollbook.model.schema.terms import Option
from rollbook.reconcile.offers import Offers


def part_options(name: PrintedPart, limits: Sequence[PartTolerance], offers: Offers) -> Iterator[PartOption]:
    """Where the catalog lists no grades or classes, those for which it prints limits are on offer."""
    clearances = {row.grade: row for row in limits if row.quantity.endswith("clearance") and not row.only_for_grade}
    graded = [row.grade for row in limits if not row.quantity.endswith("clearance") and row.grade != "any"]
    codes: dict[Option, dict[str, str | None]] = {
        "grade": dict.fromkeys(offers.codes(name, "grade") or graded),
        "clearance": {code: _sense(clearances.get(code)) for code in offers.codes(name, "clearance") or clearances},
        "seal": dict(offers.seals(name)),
        "grease_fill": dict.fromkeys(offers.codes(name, "grease_fill") or ()),
        "oil_hole": dict.fromkeys(offers.codes(name, "oil_hole") or ()),
    }
    for option, meanings in codes.items():
        for code, meaning in meanings.items():
            yield PartOption(part_id=name.part_id, option=option, code=code, meaning=meaning)


def _sense(clearance: PartTolerance | None) -> str | None:
    return None if clearance is None else "preload" if (clearance.lower_um or 0) < 0 else "positive"
