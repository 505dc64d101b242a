"""What the neighbours in its series lead one to expect of a part.

Each neighbour's value is scaled to the part's size by a law of bearings, and the median of those is the expectation.
A part never votes on itself, and the worst outlier is barred before the others are judged again, so one bad row does
not accuse its neighbours.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from statistics import median, median_high, median_low

import polars as pl

from rollbook.model import physics
from rollbook.model.schema.parts import Part
from rollbook.model.schema.staging import PrintedPart

RATING_EXPONENTS = (1.15, -0.62)
"""C grows as C0 and the mean diameter to these powers, whatever the size of the rollers (after ISO 281 and ISO 76)."""

STEP_EXPONENTS = (1.13, -0.675, 0.23)
"""Between neighbours C follows C0, the mean diameter and the width to these powers, typically within 1 or 2 %."""

_REACH = 12
_VOTES = 5
_SECTION_WEIGHT = 3.0

VERY_SMALL_MM = 40
"""A mean diameter below this leaves room for so few rollers that C0 may be below C."""


@dataclass(frozen=True)
class Law:
    """`value / scale` is much the same for neighbours; `leeway` is how far it may differ, as a natural logarithm."""

    name: str
    value: Callable[[Part], float | None]
    scale: Callable[[Part], float | None]
    leeway: float
    across_sections: float
    """The leeway added for each unit by which the logarithm of the neighbours' section differs."""
    when_very_small: float = 3.0
    """Multiplies that for the smallest bearings, which the laws of the larger ones describe only roughly."""
    least_alike: int = 3
    """So many neighbours of the same section are enough to leave the others out."""
    scatter: float = 2.5
    """A series that scatters, as special designs do, has a leeway of at least this many typical deviations."""


def _mean(part: Part) -> float:
    return (part.bore_mm + part.outside_diameter_mm) / 2


def _thickness(part: Part) -> float:
    return (part.outside_diameter_mm - part.bore_mm) / 2


def _section(part: Part) -> float:
    return math.sqrt(_thickness(part) * (part.width_mm or _thickness(part)))


def _solid(part: Part) -> float:
    return physics.ring_mass_kg(part.bore_mm, part.outside_diameter_mm, part.width_mm or _thickness(part))


def _by_static(static: float | None, part: Part) -> float | None:
    return static and static ** RATING_EXPONENTS[0] * _mean(part) ** RATING_EXPONENTS[1]


def _in_step(name: str, dynamic: str, static: str) -> Law:
    def scale(part: Part) -> float | None:
        sizes = (getattr(part, static), _mean(part), part.width_mm or _thickness(part))
        return sizes[0] and math.prod(size**power for size, power in zip(sizes, STEP_EXPONENTS, strict=True))

    return Law(name, attrgetter(dynamic), scale, 0.05, 0.15, when_very_small=8.0, least_alike=2, scatter=1.5)


LAWS = (
    _in_step("radial_step", "c_kn", "c0_kn"),
    _in_step("axial_step", "ca_kn", "c0a_kn"),
    Law("mass_kg", lambda p: p.mass_kg, _solid, 0.17, 0.0),
    Law("thickness_mm", _thickness, lambda p: p.width_mm, 0.3, 0.3),
    Law("c_by_c0", lambda p: p.c_kn, lambda p: _by_static(p.c0_kn, p), 0.13, 0.2),
    Law("ca_by_c0a", lambda p: p.ca_kn, lambda p: _by_static(p.c0a_kn, p), 0.13, 0.2),
    Law("c0_kn", lambda p: p.c0_kn, lambda p: _mean(p) * _section(p) ** 1.2, 0.2, 1.2),
    Law("c0a_kn", lambda p: p.c0a_kn, lambda p: _mean(p) * _section(p) ** 1.2, 0.2, 1.2),
    Law("c_kn", lambda p: p.c_kn, lambda p: _mean(p) ** 0.5 * _section(p) ** 1.4, 0.2, 1.2),
    Law("ca_kn", lambda p: p.ca_kn, lambda p: _mean(p) ** 0.5 * _section(p) ** 1.4, 0.2, 1.2),
)


@dataclass(frozen=True, slots=True)
class _Point:
    """One size of a family, in logarithms."""

    mean: float
    section: float
    level: float


def expectations(families: Sequence[Sequence[Part]]) -> pl.DataFrame:
    """For each part and law: `expected_<law>`, and `excess_<law>`, the deviation in units of its leeway."""
    columns = [f"{kind}_{law.name}" for law in LAWS for kind in ("expected", "excess")]
    rows: dict[str, dict[str, object]] = {}
    for family in families:
        for law in LAWS:
            points = {part.part_id: point for part in family if (point := _point(law, part))}
            judged = _judge(sorted(set(points.values()), key=lambda p: (p.mean, p.section, p.level)), law)
            for part in (part for part in family if points.get(part.part_id) in judged):
                deviation, leeway = judged[points[part.part_id]]
                row = rows.setdefault(part.part_id, {"part_id": part.part_id})
                row[f"expected_{law.name}"] = (law.value(part) or 0.0) / math.exp(deviation)
                row[f"excess_{law.name}"] = deviation / leeway
    return pl.DataFrame(list(rows.values()), schema={"part_id": pl.String} | dict.fromkeys(columns, pl.Float64))


def families_of(parts: Sequence[Part], names: Mapping[str, PrintedPart]) -> Iterator[list[Part]]:
    """A series, parted by suffix where the suffixes are rated differently, as with and without a cage."""
    series: dict[tuple[object, ...], dict[str, list[Part]]] = defaultdict(lambda: defaultdict(list))
    for part in parts:
        series[part.maker, part.series, part.roller_guidance][names[part.part_id].suffix].append(part)
    for variants in series.values():
        families: list[list[Part]] = []
        for members in sorted(variants.values(), key=len, reverse=True):
            own = {names[part.part_id].size: part.c0_kn for part in members}
            for family in families:
                shared = [own[size] == p.c0_kn for p in family if (size := names[p.part_id].size) in own]
                if 2 * sum(shared) >= len(shared):
                    family += members
                    break
            else:
                families.append(list(members))
        yield from families


def _point(law: Law, part: Part) -> _Point | None:
    value, scale = law.value(part), law.scale(part)
    return _Point(math.log(_mean(part)), math.log(_section(part)), math.log(value / scale)) if value and scale else None


def _judge(points: Sequence[_Point], law: Law) -> dict[_Point, tuple[float, float]]:
    """The deviation and the leeway of each point that has at least two neighbours."""
    barred: set[_Point] = set()
    near = {point: _nearest(points, index) for index, point in enumerate(points)}
    while True:
        found = {}
        for point, others in near.items():
            if len(voters := [other for other in others if other not in barred][:_VOTES]) > 1:
                found[point] = _deviation(point, voters, law)
        scatter = law.scatter * median(
            [abs(deviation) for point, (deviation, _) in found.items() if point not in barred] or [0]
        )
        judged = {point: (deviation, max(leeway, scatter)) for point, (deviation, leeway) in found.items()}
        excess = {
            point: abs(deviation) / leeway for point, (deviation, leeway) in judged.items() if point not in barred
        }
        worst = max(excess.values(), default=0.0)
        if worst <= 1 or len(points) - len(barred) <= 3:
            return judged
        barred |= {point for point, own in excess.items() if own > max(1, 0.8 * worst)}


def _nearest(points: Sequence[_Point], index: int) -> list[_Point]:
    point = points[index]
    around = (*points[max(index - _REACH, 0) : index], *points[index + 1 : index + 1 + _REACH])
    return sorted(around, key=lambda other: _distance(point, other))


def _distance(point: _Point, other: _Point) -> float:
    return abs(point.mean - other.mean) + _SECTION_WEIGHT * abs(point.section - other.section)


def _deviation(point: _Point, voters: Sequence[_Point], law: Law) -> tuple[float, float]:
    # Neighbours of the same section have the same rollers, and say more than any others.
    alike = [voter for voter in voters if abs(voter.section - point.section) < 0.02]
    voters = alike if len(alike) >= law.least_alike else voters[:3]
    apart = median(abs(voter.section - point.section) for voter in voters)
    steepness = law.across_sections * (law.when_very_small if point.mean < math.log(VERY_SMALL_MM) else 1.0)
    # Of two middle votes the kinder counts, or in a series of three one bad row would spoil both other verdicts.
    deviations = [point.level - voter.level for voter in voters]
    return min(median_low(deviations), median_high(deviations), key=abs), law.leeway + steepness * apart
