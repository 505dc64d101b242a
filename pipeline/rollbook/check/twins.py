"""Series that share their rollers, such as one with a split ring and one without, print the same ratings."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

import polars as pl

from rollbook.model.schema.parts import Part

PAIRS = (("c_kn", "c0_kn"), ("ca_kn", "c0a_kn"))
"""A dynamic rating and its static one."""

_SAME = 0.005
"""Two printings of one rating may be rounded this far apart."""
_LEAST_WITNESSES = 2
_USUALLY = 0.75
"""Two series are twins if they agree at this share of their other common sizes, and at two of them at least."""
_CLEARLY_WORSE = 0.025
"""Between just two twins, the tie of C to C0 picks the wrong one only if it speaks this much more against it."""

_Size = tuple[str, float, float, float | None]
_Ratings = tuple[float, float]

SCHEMA = pl.Schema(
    {"part_id": pl.String()}
    | {f"twin_{name}": pl.Float64() for pair in PAIRS for name in pair}
    | {"twins": pl.String(), "outvoted": pl.Boolean(), "borne_out": pl.Boolean()}
)
"""`twin_c_kn` is what twins print in place of the part's C, and `twins` says so in words. The part is `outvoted` where
theirs is the likelier figure, and `borne_out` where a twin prints both of its ratings."""


def twin_ratings(families: Sequence[Sequence[Part]], strain: Mapping[str, float]) -> pl.DataFrame:
    """`strain` is how far a part's ratings are out of step with each other, as a logarithm."""
    rows: dict[str, dict[str, object]] = defaultdict(dict)
    for pair in PAIRS:
        for part, twins in _twins(families, pair):
            own, row = _ratings(part, pair), rows[part.part_id]
            agreeing = [twin for twin in twins if _agree(own, _ratings(twin, pair)) == (True, True)]
            row |= {"borne_out": True} if agreeing else {}
            for name, pattern in zip(pair, ((False, True), (True, False)), strict=True):
                rivals = [twin for twin in twins if _agree(own, _ratings(twin, pair)) == pattern]
                row |= _contest(part, len(agreeing) + 1, rivals, name, strain)
    return pl.DataFrame([{"part_id": part_id, **row} for part_id, row in rows.items()], schema=SCHEMA)


def _contest(
    part: Part, votes: int, rivals: Sequence[Part], name: str, strain: Mapping[str, float]
) -> dict[str, object]:
    """Nothing if the part's figure prevails. In a draw that the strain does not settle, each twin is doubted."""
    for value, count in Counter(getattr(rival, name) for rival in rivals).most_common(1):
        most = [rival for rival in rivals if getattr(rival, name) == value]
        worse = strain.get(part.part_id, 0) - strain.get(most[0].part_id, 0)
        lead = count - votes or (worse if abs(worse) > _CLEARLY_WORSE else 0)
        if lead >= 0:
            said = f"{value:g} is printed for {' and '.join(twin.designation for twin in most)}."
            return {f"twin_{name}": value, "twins": said, "outvoted": lead > 0}
    return {}


def _twins(families: Sequence[Sequence[Part]], pair: tuple[str, str]) -> Iterator[tuple[Part, list[Part]]]:
    """Each part with one of its size from every twin family. Variants within a family share a cell, and one vote."""
    sizes: dict[_Size, dict[int, list[Part]]] = defaultdict(lambda: defaultdict(list))
    for number, family in enumerate(families):
        for part in (part for part in family if all(_ratings(part, pair))):
            sizes[part.maker, part.bore_mm, part.outside_diameter_mm, part.width_mm][number].append(part)
    alike: dict[int, list[list[int]]] = defaultdict(list)
    places: dict[int, set[_Size]] = defaultdict(set)
    for size, listed in sizes.items():
        for number, others in _agreeing({number: _ratings(parts[0], pair) for number, parts in listed.items()}):
            alike[number].append(others)
            places[number].add(size)
    for number, found in alike.items():
        counts = Counter(chain.from_iterable(found))
        related = sorted(
            other
            for other, count in counts.items()
            if other != number and count >= _LEAST_WITNESSES
            if count >= _USUALLY * (len(places[number] & places[other]) - 1)
        )
        for listed in map(sizes.__getitem__, places[number] if related else ()):
            if twins := [listed[other][0] for other in related if other in listed]:
                yield from ((part, twins) for part in listed[number])


def _agreeing(ratings: Mapping[int, _Ratings]) -> Iterator[tuple[int, list[int]]]:
    """Each family with those that print the same ratings, itself among them."""
    printing: dict[_Ratings, list[int]] = defaultdict(list)
    for number, own in ratings.items():
        printing[own].append(number)
    for own, numbers in printing.items():
        same = [number for other, others in printing.items() if all(_agree(own, other)) for number in others]
        yield from ((number, same) for number in numbers)


def _ratings(part: Part, pair: tuple[str, str]) -> _Ratings:
    return getattr(part, pair[0]) or 0.0, getattr(part, pair[1]) or 0.0


def _agree(one: _Ratings, other: _Ratings) -> tuple[bool, bool]:
    return math.isclose(one[0], other[0], rel_tol=_SAME), math.isclose(one[1], other[1], rel_tol=_SAME)
