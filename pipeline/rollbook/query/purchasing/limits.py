"""Grades and clearance classes of two parts, compared by their limits and never by their names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from rollbook.model.schema.accuracy import PartTolerance
from rollbook.model.schema.parts import PartOption
from rollbook.model.schema.terms import Option
from rollbook.query.design.index import PartIndex
from rollbook.query.design.order_codes import sole_grades
from rollbook.query.wording import number

Limits = Mapping[str, PartTolerance]
"""By quantity."""


@dataclass(frozen=True)
class Difference:
    effect: Literal["misfit", "worse", "unknown", "harmless"]
    """misfit: it cannot be put in the same place."""
    text: str


@dataclass(frozen=True)
class Translation:
    """The candidate's code for one option, and how it then differs."""

    code: str | None
    differences: tuple[Difference, ...]
    exists: bool = True
    """False where the catalog shows that no code will do."""


def offers(index: PartIndex, part_id: str, option: Option) -> list[PartOption]:
    """The plainest first."""
    own = (offer for offer in index.rows(PartOption, part_id) if offer.option == option)
    return sorted(own, key=lambda offer: offer.preference or 0)


def accuracy(index: PartIndex, part_id: str, grade: str | None) -> Limits:
    rows = [row for row in index.rows(PartTolerance, part_id) if not row.quantity.endswith("clearance")]
    return {row.quantity: row for code in ("any", grade) for row in rows if row.grade == code and _is_stated(row)}


def clearance(index: PartIndex, part_id: str, code: str | None, grade: str | None) -> Limits:
    """A row for the very grade takes the place of the general one."""
    rows = [
        row for row in index.rows(PartTolerance, part_id) if row.quantity.endswith("clearance") and row.grade == code
    ]
    return {
        row.quantity: row for only in (None, grade) for row in rows if row.only_for_grade == only and _is_stated(row)
    }


def grades(index: PartIndex, part_id: str) -> dict[str, Limits]:
    """The limits of each grade on offer, the least demanding first. The code is empty if the catalog names none."""
    codes = [offer.code for offer in offers(index, part_id, "grade")] or [""]
    return dict(sorted(((code, accuracy(index, part_id, code)) for code in codes), key=lambda pair: _demand(pair[1])))


def translate_grade(wanted: Limits, offered: Mapping[str, Limits]) -> Translation:
    """The least demanding grade whose every limit lies within the wanted one."""
    runouts = any(quantity.endswith("runout") for quantity in wanted)
    unstated = [name for name in ("bore", "outside_diameter") if name not in wanted] + ([] if runouts else ["runout"])
    gaps = _unprinted(unstated, "the original")
    trials = []
    for grade, limits in offered.items():
        failed = [q for q in wanted if q in limits and limits[q].grade != "any" and not _within(limits[q], wanted[q])]
        unsure = any(quantity not in limits or limits[quantity].quality != "ok" for quantity in wanted)
        trials.append(((len(failed), unsure), grade, limits))
    (failures, _), grade, limits = min(trials, key=lambda trial: trial[0])
    differences = tuple(_compared(wanted, limits))
    if failures:
        none = Difference("worse", f"accuracy: no grade is as good; the nearest is {grade}")
        return Translation(grade, (none, *differences, *gaps), exists=False)
    return Translation(grade or None, (*differences, *gaps))


def translate_clearance(
    index: PartIndex, offer: PartOption | None, wanted: Limits, part_id: str, grade: str | None
) -> Translation:
    """The widest class within the wanted limits; for want of one, the nearest that is play or preload as well."""
    classes = [
        o
        for o in offers(index, part_id, "clearance")
        if not (sole := sole_grades(index, part_id, o.code)) or grade in sole
    ]
    if not classes or not offer or not (wanted or offer.meaning):
        return Translation(None, tuple(_unprinted(["clearance"], "the original" if classes else "this part")))
    alike = [other for other in classes if other.meaning in (offer.meaning, None)]
    if not alike:
        sense = "with preload" if offer.meaning == "preload" else "with play"
        return Translation(None, (Difference("worse", f"clearance: it is not made {sense}"),), exists=False)
    trials = []
    for other in alike:
        limits = clearance(index, part_id, other.code, grade)
        differences = tuple(_compared(wanted, limits) if wanted else _by_torque(offer, other))
        pairs = [(limits[quantity], wanted[quantity]) for quantity in wanted if quantity in limits]
        apart = any(_lower(a) >= _upper(b) or _upper(a) <= _lower(b) for a, b in pairs if not _within(a, b))
        beyond = sum(max(_lower(b) - _lower(a), 0) + max(_upper(a) - _upper(b), 0) for a, b in pairs)
        trials.append(((apart, not pairs, beyond, -sum(_span(a) for a, _ in pairs)), other.code, differences))
    (apart, _, beyond, _), code, differences = min(trials, key=lambda trial: trial[0])
    if any(difference.effect == "worse" for difference in differences):
        differences = Difference("worse", f"clearance: no class is as close; the nearest is {code}"), *differences
    return Translation(code, differences, exists=not apart)


def _by_torque(wanted: PartOption, offer: PartOption) -> Iterator[Difference]:
    """For a class without limits in µm. Some makers define a preload by the torque that it takes to start turning."""
    a, b = ((o.starting_torque_min_nm or 0, o.starting_torque_max_nm or 0) for o in (wanted, offer))
    if not (a[1] and b[1]):
        yield Difference("unknown", "clearance: the two are not printed in the same terms")
    elif a != b:
        text = f"starting torque: {number(b[0])} to {number(b[1])} against {number(a[0])} to {number(a[1])} N·m"
        yield Difference("harmless" if a[0] <= b[0] and b[1] <= a[1] else "worse", text)


def _compared(wanted: Limits, limits: Limits) -> Iterator[Difference]:
    for quantity in (quantity for quantity in wanted if quantity in limits):
        own, other = wanted[quantity], limits[quantity]
        text = f"{_words(quantity)}: {_range(other)} against {_range(own)} µm"
        if (own.quality, other.quality) != ("ok", "ok"):
            yield Difference("unknown", f"{text}, and one of these is flagged")
        elif not _within(other, own):
            yield Difference("worse", text)
    yield from _unprinted([quantity for quantity in wanted if quantity not in limits], "this part")


def _unprinted(quantities: list[str], whose: str) -> list[Difference]:
    text = f"{', '.join(map(_words, quantities))}: not printed for {whose}"
    return [Difference("unknown", text)] if quantities else []


def _demand(limits: Limits) -> tuple[float, float]:
    """Lower for a grade that is easier to make: by its runouts first, and then by its other limits."""
    runouts = [_span(row) for quantity, row in limits.items() if quantity.endswith("runout")]
    return -fmean(runouts or [0]), -sum(_span(row) for row in limits.values())


def _is_stated(row: PartTolerance) -> bool:
    return row.upper_um is not None and (row.lower_um is not None or row.quantity.endswith("runout"))


def _within(limits: PartTolerance, wanted: PartTolerance) -> bool:
    return (wanted.lower_um or 0) <= (limits.lower_um or 0) and (limits.upper_um or 0) <= (wanted.upper_um or 0)


def _lower(row: PartTolerance) -> float:
    return row.lower_um or 0


def _upper(row: PartTolerance) -> float:
    return row.upper_um or 0


def _span(row: PartTolerance) -> float:
    return _upper(row) - _lower(row)


def _range(row: PartTolerance) -> str:
    return number(_upper(row)) if row.lower_um is None else f"{number(row.lower_um)} to {number(_upper(row))}"


def _words(quantity: str) -> str:
    is_size = quantity in ("bore", "outside_diameter", "inner_width", "outer_width")
    return quantity.replace("_", " ") + (" tolerance" if is_size else "")
