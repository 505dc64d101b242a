"""Twins are the series and builds that share the rows of a table, and have ratings of their own in it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import median

from rollbook.interpret.notation.designations import Designation, best_pattern
from rollbook.interpret.search.parts.header import Header
from rollbook.interpret.search.parts.placing import Placing


def twins_in(rows: Sequence[Sequence[Designation]], header: Header) -> list[list[str]]:
    """The patterns of those that the header gives columns of their own: a pair of ratings, or else a pitch diameter."""
    # Most rows decide the order, for the labels of a drawing may have joined the first.
    places: dict[tuple[str, str], list[float]] = defaultdict(list)
    for row in rows:
        for place, name in enumerate(row):
            places[name.series, name.suffix].append((place + 0.5) / len(row))
    names = sorted((name for row in rows for name in row), key=lambda name: median(places[name.series, name.suffix]))
    if (pairs := header.count("c0")) > 1:
        return _grouped(names, pairs) or [[]]
    series = [[name] for name in dict.fromkeys(name.series for name in names)]
    return (_in_header_order(series, header) if len(series) > 1 else None) or [[]]


def owners_of(static: Sequence[Placing], twins: Sequence[list[str]], header: Header) -> tuple[list[list[str]], bool]:
    """The twins in the order of their static ratings, and whether that is sure.

    It is where rows, header and designations keep one order. And a full complement of rollers carries the most.
    """
    headed = _in_header_order(twins, header) if len(twins) > 1 else None
    by_row = all(len(column.strip.cells[0]) > 1 for column in static)
    owners = list(twins if by_row and static[1:] else headed or twins)
    agreed = headed == twins or not static[1:]
    if len(static) != len(owners) or len(owners) != len(header.builds) or "full_complement" not in header.builds:
        return owners, agreed and by_row
    rows = set.intersection(*(set(column.logs) for column in static))
    strongest = max(range(len(static)), key=lambda n: sum(static[n].logs[row] for row in rows))
    said = header.builds.index("full_complement")
    owners.insert(strongest, owners.pop(said))
    return owners, agreed and (strongest == said if by_row else len(owners) == 2)


def _grouped(names: Sequence[Designation], count: int) -> list[list[str]] | None:
    """So many groups of patterns, in the order of the designations. Within one they differ by an ending alone."""
    forms = list(dict.fromkeys((name.series, name.suffix) for name in names))
    endings = Counter(suffix[cut:] for _, suffix in forms for cut in range(len(suffix)))
    for ending in ("", *sorted(endings, key=lambda ending: (-endings[ending], -len(ending)))):
        groups: dict[tuple[str, str], list[str]] = {}
        for series, suffix in forms:
            groups.setdefault((series, suffix.removesuffix(ending)), []).append(
                f"{series}...{suffix}" if suffix else series
            )
        if len(groups) == count:
            return list(groups.values())
    return None


def _in_header_order(twins: Sequence[list[str]], header: Header) -> list[list[str]] | None:
    """None unless the header names each of them."""
    place: dict[int, int] = {}
    for at, printed in enumerate(header.patterns):
        for index, patterns in enumerate(twins):
            series, _, suffix = printed.partition("...")
            every = [pattern for group in twins for pattern in group]
            own = [p for p in every if p.partition("...")[0] == series]
            if (best_pattern(every, series, suffix) or (own[0] if len(own) == 1 else None)) in patterns:
                place.setdefault(index, at)
    return [twins[index] for index in sorted(place, key=place.__getitem__)] if len(place) == len(twins) else None
