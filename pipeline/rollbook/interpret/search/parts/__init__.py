"""Dimension tables that have lost their columns: layouts are proposed, and the judge takes the best or none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from rollbook.interpret import judge
from rollbook.interpret.dimensions.labels import INNER_DIAMETERS, RATINGS, STATIC_RATINGS
from rollbook.interpret.search.parts.body import Body, body_of
from rollbook.interpret.search.parts.header import Header
from rollbook.interpret.search.parts.layouts import FEW_OVER, MANY_OVER, Layout, layouts_of
from rollbook.interpret.search.parts.placing import Placing
from rollbook.interpret.search.parts.result import Result, rows_of
from rollbook.interpret.search.parts.roles import Assigner
from rollbook.interpret.search.parts.twins import twins_in
from rollbook.interpret.search.printed import Found
from rollbook.interpret.search.tokens import Token, runs_of

_ROWS_JUDGED = 9
_FIGURES_A_SIZE = 3
"""Designations with fewer figures than this for each are those of a graph or a list, and no table."""
_FULL = 0.65
"""The share of the rows that a column of ratings must fill."""
_FEW_ROWS = 4
"""Up to so many rows, every start is tried, for a wrong layout may explain them all too."""
_AS_GOOD = 0.95
"""A layout that gains less than this share of what a complete one gains is wrong, whatever the judge says."""
_UNRATED = 10.0
"""The price of a size without one of its ratings. Makers print them all, though they merge other cells."""
_NO_LAYOUT = "no way to set its figures in columns obeys the laws of bearings and is clearly the best"


def dimension_table(tokens: Sequence[Token], header: Header, stated: set[int]) -> Found | None:
    """None if these are no dimension table. `stated` are the lines of a half that has its columns, and keeps them."""
    body = body_of(tokens, header) if header.is_sized or header.is_rated else None
    if not body or sum(token.kind == "figure" for token in tokens) < _FIGURES_A_SIZE * len(body.sizes):
        return None
    results = []
    for result in _results(body, header) if header.is_sized else ():
        results.append(result)
        if result.layout.share_over <= FEW_OVER and not _lacking(result) and len(body.sizes) > _FEW_ROWS:
            break
    if results:
        return min(results, key=lambda result: (_lacking(result), _price(result))).table(tokens, stated)
    words = [token for stretch in header.stretches for token in stretch if token.line not in stated]
    lines: dict[int, list[Token]] = {}
    for token in (token for run in runs_of(tokens) if len(run) > 1 for token in run if token.line not in stated):
        lines.setdefault(token.line, []).append(token)
    rows = [[token.cell for token in line] for line in lines.values()]
    lost = Found(frozenset({*lines, *(token.line for token in words)}), [token.cell for token in words], (), rows)
    return lost.as_lost(_NO_LAYOUT) if rows else None


def _results(body: Body, header: Header) -> Iterator[Result]:
    """The layouts that the judge accepts."""
    least = 0.0
    for layout in (layout for layout in layouts_of(body) if layout.share_over <= MANY_OVER):
        least = min(least, layout.price) if layout.share_over <= FEW_OVER else least
        if least and layout.price > _AS_GOOD * least:
            continue
        columns, spelled = _with_spelled(layout)
        rows = list(rows_of(columns, body))
        twins = twins_in([[name for token in row.names for name in token.names] for row in rows], header)
        circles = _bolt_circles(columns, header) - {*spelled.values()}
        starts = [column.strip.cells[0][0].tokens[0].line for column in columns]
        builds = dict.fromkeys(RATINGS[:2] if header.count("c0") > 1 else INNER_DIAMETERS[:1], len(twins))
        assigned = Assigner(_sample(columns, body, circles), starts, header, spelled).best(builds) if rows else None
        if assigned and _is_sound(result := Result(layout, columns, rows, assigned, twins, circles, header)):
            yield result


def _lacking(result: Result) -> int:
    """How many of the ratings that the header names it has no column for."""
    found = {role.attribute for role in result.assigned.reading}
    return len(result.header.places.keys() & set(RATINGS) - found)


def _price(result: Result) -> float:
    rated = (result.columns[own.column] for role, own in result.assigned.reading.items() if role.attribute in RATINGS)
    return result.layout.price + _UNRATED * sum(len(result.layout.body.sizes) - len(column.cells) for column in rated)


def _is_sound(result: Result) -> bool:
    """Where both radial and axial ratings are named, any that is missing may have been taken for another."""
    figures = result.figures(range(len(result.layout.body.sizes)))
    named, envelopes = result.header.places.keys() & set(RATINGS), judge.envelopes_of(figures)
    rated = figures.keys() & set(STATIC_RATINGS) and (len(named) < 3 or named <= figures.keys())
    is_off = any(
        judge.row_off(attribute, figures, envelopes) for attribute in figures if attribute in (*RATINGS, "mass_kg")
    )
    is_full = all(sum(map(bool, figures[name])) >= _FULL * len(envelopes) for name in named & figures.keys())
    return any(envelopes) and bool(rated or not named) and is_full and not is_off


def _with_spelled(layout: Layout) -> tuple[list[Placing], dict[str, int]]:
    """Sizes that share a bore or a width print it once, and the designations say whose it is."""
    columns, body, places = list(layout.columns), layout.body, {}
    for attribute, wanted in zip(("bore_mm", "width_mm"), zip(*body.spelled or (), strict=True), strict=False):
        hits = [sum(column.value(row) == value for row, value in enumerate(wanted)) for column in columns]
        index = max(range(len(columns)), key=lambda n: (hits[n], n))
        if 2 * hits[index] <= len(columns[index].cells):
            index = len(columns)
            columns.append(Placing("figure", columns[0].strip))
        cells = dict(columns[index].cells)
        for row, value in enumerate(wanted):
            near = min((cell.start for column in columns for cell in column.cells.get(row, ())), default=0)
            equal = [cell for cell in body.candidates if cell.value == value]
            if equal and row not in cells:
                cells[row] = [min(equal, key=lambda cell: abs(cell.start - near))]
        columns[index], places[attribute] = replace(columns[index], cells=cells), index
    return columns, places


def _bolt_circles(columns: Sequence[Placing], header: Header) -> set[int]:
    """The figures just before holes are their circle, unless those are oil holes."""
    before = {n for n, pair in enumerate(pairwise(columns)) if (pair[0].kind, pair[1].kind) == ("figure", "holes")}
    return before if header.terms & {"mounting_hole", "bolt_circle"} else set()


def _sample(columns: Sequence[Placing], body: Body, circles: set[int]) -> list[list[float | None] | None]:
    """The fullest rows, spread over the table."""
    counts = [sum(row in column.cells for column in columns) for row in range(len(body.sizes))]
    full = [row for row, count in enumerate(counts) if count >= median(counts)]
    rows = full[:: -(-len(full) // _ROWS_JUDGED)]
    figures = [[column.value(row) for row in rows] for column in columns]
    return [own if 2 * sum(map(bool, own)) > len(own) and n not in circles else None for n, own in enumerate(figures)]
