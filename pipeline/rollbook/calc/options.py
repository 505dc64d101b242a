"""The order codes of each part."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from rollbook.interpret.notation.codes import fineness
from rollbook.model.schema.accuracy import PartTolerance
from rollbook.model.schema.builds import UNCODED
from rollbook.model.schema.parts import PartOption
from rollbook.model.schema.staging import PrintedPart
from rollbook.model.schema.terms import Option, Sealing
from rollbook.reconcile.offers import Offers

STARTING_TORQUES = ("starting_torque_min_nm", "starting_torque_max_nm")


@dataclass(frozen=True)
class Listed:
    """What the catalog prints for one size."""

    name: PrintedPart
    limits: Sequence[PartTolerance]
    seals: Mapping[str, Sealing]
    """The seal codes of its series that this size is made with."""
    preloads: Sequence[str]
    """The clearance classes that a starting torque defines."""
    values: Mapping[str, float]


def series_options(sizes: Sequence[Listed], offers: Offers) -> Iterator[PartOption]:
    """For the sizes of one series. Where the catalog lists no grades or classes, those with limits are on offer."""
    graded: dict[str, set[str]] = defaultdict(set)
    senses: dict[str, str] = {}
    for size in sizes:
        for ring, grades in _runout_grades(size).items():
            graded[ring] |= grades
        senses |= {row.grade: _sense(row) for row in _clearances(size).values()}
    for size in sizes:
        yield from _ranked(size, "grade", dict.fromkeys(_grades(size, graded, offers)))
        yield from _ranked(size, "clearance", _classes(size, senses, offers))
        # The plain build first, and seals on both sides before one.
        yield from _ranked(size, "seal", dict(sorted(size.seals.items(), key=lambda seal: (seal[1], -len(seal[0])))))
        gone = offers.seals(size.name).keys() - size.seals.keys()
        filled = (code for code in offers.codes(size.name, "grease_fill") or () if code not in gone)
        yield from _ranked(size, "grease_fill", dict.fromkeys(filled))
        yield from _ranked(size, "oil_hole", dict.fromkeys(offers.codes(size.name, "oil_hole") or ()))


def _ranked(size: Listed, option: Option, meanings: Mapping[str, str | None]) -> Iterator[PartOption]:
    for preference, (code, meaning) in enumerate(meanings.items(), 1):
        least, most = (size.values.get(name) if code in size.preloads else None for name in STARTING_TORQUES)
        yield PartOption(
            part_id=size.name.part_id,
            option=option,
            code=code,
            meaning=meaning,
            preference=preference,
            starting_torque_min_nm=least,
            starting_torque_max_nm=most,
        )


def _runout_grades(size: Listed) -> dict[str, set[str]]:
    """For each ring, the grades in which its runout is printed."""
    found: dict[str, set[str]] = defaultdict(set)
    for row in size.limits:
        if row.quantity.endswith("runout") and row.upper_um is not None:
            found[row.quantity.partition("_")[0]].add(row.grade)
    return found


def _grades(size: Listed, in_series: Mapping[str, set[str]], offers: Offers) -> list[str]:
    """Coarsest first. A grade is not made at a size for which the table of runouts gives other grades, but not this.

    The ring decides whose runout the series gives in most grades: the inner, unless that is split.
    """
    limited = (row.grade for row in size.limits if not row.quantity.endswith("clearance") and row.grade != "any")
    ring = max(("inner", "outer"), key=lambda ring: len(in_series.get(ring, ())))
    own = _runout_grades(size)[ring]
    blank = in_series[ring] - own if own else set()
    return sorted(set(offers.codes(size.name, "grade") or limited) - blank, key=_coarseness)


def _coarseness(grade: str) -> tuple[bool, int, int, str]:
    rank = fineness(grade)
    return rank is None, rank[1] if rank else 0, len(grade), grade


def _clearances(size: Listed) -> dict[str, PartTolerance]:
    return {row.grade: row for row in size.limits if row.quantity.endswith("clearance") and not row.only_for_grade}


def _classes(size: Listed, in_series: Mapping[str, str], offers: Offers) -> dict[str, str | None]:
    """That without a code first, then those with play before the preloaded, each from the tightest."""
    limits = _clearances(size)
    senses = {**in_series, **{code: _sense(row) for code, row in limits.items()}}
    senses |= dict.fromkeys(size.preloads, "preload")

    def order(code: str) -> tuple[bool, bool, float, str]:
        most = limits[code].upper_um if code in limits else None
        return code not in UNCODED, senses.get(code) != "positive", most or 0, code

    codes = offers.codes(size.name, "clearance") or (*limits, *size.preloads)
    return {code: senses.get(code) for code in sorted(codes, key=order)}


def _sense(clearance: PartTolerance) -> str:
    return "preload" if (clearance.lower_um or 0) < 0 else "positive"
