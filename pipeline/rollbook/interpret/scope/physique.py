"""Whether the parts of a table are built like crossed roller bearings, by their figures and designations."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model import physics
from rollbook.model.schema.sources import Observation

_ENOUGH = 3
"""The figures of fewer parts may be misprints."""
_WIDEST = 1.6
"""Width over section height. A square roller leaves crossed roller bearings below 1.25; needles and bushes have 2."""
_DENSE = (46.0, 400.0)
"""C0 by `physics.static_stress`. Crossed rollers reach 42, since half of them bear a radial load, and at 45°. Radial
rollers begin at 50. Above the range lies a wrong unit, which no kind of bearing explains."""
_POINT_CONTACT = (0.08, 0.23)
"""C0 / C over the cube root of the mean diameter in mm: 0.27 to 0.45 for crossed rollers, 0.13 to 0.21 for balls."""
_BALL_RATIO = (0.3, 0.7)
"""C0 / C where no size is known. Only the smallest crossed roller bearings come down to this."""
_ISO_NUMBER = re.compile(r"(?:[1-7]\d{3,4})(?!\d)")
_BORE_CODE = 5
"""ISO 15: the last two digits of a designation times this are the bore."""


@dataclass(frozen=True)
class _Part:
    name: Designation
    values: dict[str, float]

    @property
    def sizes(self) -> tuple[float, float, float] | None:
        bore, outside, width = (self.values.get(f"{name}_mm", 0.0) for name in ("bore", "outside_diameter", "width"))
        return (bore, outside, width) if 0 < bore < outside and width > 0 else None


@dataclass(frozen=True)
class Physique:
    """What the parts of one table show."""

    against: tuple[str, ...]
    """How its figures are those of another kind of bearing."""
    standard_names: bool
    """Whether its designations are those of standard bearings."""
    too_wide: bool
    spelled: bool
    """Whether its designations are bore and width, as is the custom for crossed rollers."""
    rated_alike: bool
    """Whether it has ratings, and they are those of crossed rollers."""

    @property
    def objections(self) -> tuple[str, ...]:
        return (*self.against, *["its designations are those of standard bearings"] * self.standard_names)

    @property
    def suits(self) -> bool:
        return not self.against and (self.rated_alike or (self.spelled and not self.standard_names))

    def refutes(self, *, named: bool) -> bool:
        """Under the name of crossed rollers one objection is likelier a damaged column than another product."""
        if self.spelled and not self.too_wide:
            return False
        if named:
            return len(self.objections) > 1
        return bool(self.against) or (self.standard_names and not self.rated_alike)


def physiques(
    records: Iterable[object], names: Mapping[str, Designation], vocabulary: Vocabulary
) -> dict[str, Physique]:
    """For each table that is the first to print some part."""
    parts: dict[str, _Part] = {}
    by_table: dict[str, list[_Part]] = defaultdict(list)
    for seen in records:
        if isinstance(seen, Observation) and seen.table_id and seen.value and seen.subject in names:
            if seen.subject not in parts:
                parts[seen.subject] = _Part(names[seen.subject], {})
                by_table[seen.table_id].append(parts[seen.subject])
            parts[seen.subject].values.setdefault(seen.attribute, seen.value)
    return {table_id: _physique(found, vocabulary) for table_id, found in by_table.items()}


def _physique(parts: Sequence[_Part], vocabulary: Vocabulary) -> Physique:
    def typical(measure: Callable[[_Part], float | None]) -> float | None:
        found = list(filter(None, map(measure, parts)))
        return median(found) if len(found) >= _ENOUGH else None

    def within(value: float | None, bounds: tuple[float, float]) -> bool:
        return value is not None and bounds[0] < value < bounds[1]

    width, stress, contact = typical(_width_share), typical(_stress), typical(_contact)
    too_wide = width is not None and width > _WIDEST
    balls = within(contact, _POINT_CONTACT) if contact else within(typical(_ratio), _BALL_RATIO)
    signs = {
        "its rings are too wide for their height": too_wide,
        "its static ratings are too high for crossed rollers of these sizes": within(stress, _DENSE),
        "its static ratings are as low beside the dynamic ones as those of ball bearings": balls,
    }
    return Physique(
        against=tuple(text for text, holds in signs.items() if holds),
        standard_names=_has_standard_names(parts, vocabulary),
        too_wide=too_wide,
        spelled=_most([bool(part.sizes and part.name.spells(part.sizes[0], part.sizes[2])) for part in parts]),
        rated_alike=within(stress, (physics.STATIC_STRESS.bounds[0], _DENSE[0])) and not balls,
    )


def _width_share(part: _Part) -> float | None:
    return part.sizes and 2 * part.sizes[2] / (part.sizes[1] - part.sizes[0])


def _stress(part: _Part) -> float | None:
    sizes, static = part.sizes, part.values.get("c0_kn")
    return physics.static_stress(static, *sizes[:2], physics.section_mm(*sizes)) if sizes and static else None


def _ratio(part: _Part) -> float | None:
    return part.values["c0_kn"] / part.values["c_kn"] if {"c_kn", "c0_kn"} <= part.values.keys() else None


def _contact(part: _Part) -> float | None:
    sizes, ratio = part.sizes, _ratio(part)
    return ratio / ((sizes[0] + sizes[1]) / 2) ** (1 / 3) if sizes and ratio else None


def _has_standard_names(parts: Sequence[_Part], vocabulary: Vocabulary) -> bool:
    """By the series, by a number such as 6205, or by bore codes that hold for several bores."""
    coded = [part.values["bore_mm"] for part in parts if _has_bore_code(part)]
    if len(set(coded)) >= _ENOUGH and 2 * len(coded) > len(parts):
        return True
    numbered = [not part.name.series and bool(_ISO_NUMBER.match(part.name.text)) for part in parts]
    return _most(numbered) or _most([part.name.series in vocabulary.standard_series for part in parts])


def _has_bore_code(part: _Part) -> bool:
    numbers = re.findall(r"\d{3,}", part.name.text)
    return bool(numbers) and int(numbers[0][-2:]) * _BORE_CODE == part.values.get("bore_mm")


def _most(verdicts: Sequence[bool]) -> bool:
    return 2 * sum(verdicts) > len(verdicts)
