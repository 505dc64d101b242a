"""Choose the reading of a header: as printed if the figures bear it out, else the one repair that they do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import eq

from rollbook.interpret import judge
from rollbook.interpret.dimensions import scales
from rollbook.interpret.dimensions.columns import Column, Envelopes, are_spelled
from rollbook.interpret.dimensions.labels import INNER_DIAMETERS, MAIN, RATINGS, SIZES, STATIC_RATINGS, qualifiers
from rollbook.interpret.dimensions.labels.claims import other_name, with_attributes
from rollbook.interpret.dimensions.repairs import has_slipped, repairs, with_neighbours_group
from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.notation.numbers import STYLES, Style, evident_style, is_ambiguous
from rollbook.interpret.tables.table import UNNAMED, joined, mostly, texts_of
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.physics import Envelope

_FAILING_TOGETHER = (("width_mm",), RATINGS, ("mass_kg",), INNER_DIAMETERS)
"""One slip in a header, such as a wrong unit, may fault all of a group. It does not fault two groups."""


@dataclass(frozen=True)
class Subjects:
    """The parts of each row, and what earlier tables printed about them."""

    designations: Sequence[Sequence[Designation]]
    known: Sequence[dict[str, float]]


@dataclass(frozen=True)
class Reading:
    columns: list[Column]
    envelopes: list[Envelope | None]
    objections: dict[int, str]

    @property
    def main(self) -> dict[int, str]:
        return {n: column.attribute for n, column in enumerate(self.columns) if column.attribute in MAIN}

    @property
    def holds(self) -> bool:
        """Whether it gives sizes and a static rating, and nothing speaks against it."""
        rated = any(c.attribute in STATIC_RATINGS and c.unit and not c.doubt for c in self.columns)
        return rated and any(self.envelopes) and not self.objections

    @property
    def rejection(self) -> str | None:
        """Why the judge takes it for a misreading: no one misprinted column or unit explains what is wrong."""
        figures = {column.attribute: column.values for column in self.columns if column.attribute}
        diameters = zip(figures.get("bore_mm", ()), figures.get("outside_diameter_mm", ()), strict=False)
        if mostly(bore >= outside for bore, outside in diameters if bore and outside):
            return "its bores are no smaller than its outside diameters"
        faulted = judge.objections(figures, self.envelopes)
        if "width_mm" in faulted:
            # Ratings and mass go by the width, so they are judged without a wrong one.
            rest = {name: own for name, own in figures.items() if name not in ("width_mm", "mass_kg")}
            flat = [size and replace(size, width=None) for size in self.envelopes]
            faulted = {"width_mm": faulted["width_mm"]} | judge.objections(rest, flat)
        causes = [next((faulted[name] for name in group if name in faulted), None) for group in _FAILING_TOGETHER]
        return joined(*causes) if sum(map(bool, causes)) > 1 else None


def read_header(columns: Sequence[Column], subjects: Subjects, vocabulary: Vocabulary) -> Reading:
    if any(column.heading.role for column in columns):
        why = "the header has lost its columns, and nothing names this one"
        named = [replace(c, passed_over=why) if c.heading.role == UNNAMED else c for c in columns]
        found = try_reading(named, subjects, vocabulary)
        return _doubting(
            _doubting(found, found.objections), {n: c.heading.doubt for n, c in enumerate(columns) if c.heading.doubt}
        )
    reading = _as_printed_or_repaired(columns, subjects, vocabulary)
    reading = _doubting(reading, dict(_beside_unclaimed_loads(reading.columns)))
    if not any(column.heading.unsure for column in columns):
        return reading
    return _doubting(reading, dict(_unsettled(columns, reading, subjects, vocabulary)))


def _beside_unclaimed_loads(columns: Sequence[Column]) -> Iterator[tuple[int, str]]:
    """A static rating that lacks its partner or its unit, next to figures in a unit of force that are no rating."""
    has_dynamic = any(column.attribute in RATINGS and column.attribute not in STATIC_RATINGS for column in columns)
    for index, column in enumerate(columns):
        if column.attribute in STATIC_RATINGS and not (has_dynamic and column.heading.unit("force")):
            for other in columns[max(index - 1, 0) : index + 2]:
                unclaimed = not other.passed_over and (other.attribute or "dimension").startswith("dimension")
                if other.kind == "number" and unclaimed and other.heading.unit("force"):
                    yield index, "the column beside it has a unit of force but is no rating, so a heading may be lost"


def _unsettled(
    columns: Sequence[Column], reading: Reading, subjects: Subjects, vocabulary: Vocabulary
) -> Iterator[tuple[int, str]]:
    """The columns under a doubted header cell that the figures would let mean something else."""

    def meaning(column: Column) -> tuple[object, ...]:
        return column.attribute, column.factor, qualifiers(column.heading)

    for index, column in enumerate(reading.columns):
        if column.attribute in MAIN and column.heading.unsure and not reading.holds and any(reading.envelopes):
            yield index, column.heading.unsure[0][1]
        for moved in with_neighbours_group(columns, index) if column.attribute in MAIN else ():
            other = try_reading(moved, subjects, vocabulary)
            as_good = len(other.main) >= len(reading.main) and _faults(other) <= _faults(reading)
            if as_good and meaning(other.columns[index]) != meaning(column):
                yield index, "the heading of its group may be a column off, and the figures allow both"


def _as_printed_or_repaired(columns: Sequence[Column], subjects: Subjects, vocabulary: Vocabulary) -> Reading:
    literal = _doubting_neighbours(try_reading(columns, subjects, vocabulary))
    slipped = has_slipped(columns, vocabulary)
    if literal.holds and not slipped:
        return literal
    tried = (try_reading(relaid, subjects, vocabulary) for relaid in repairs(columns, slipped, vocabulary))
    sound = [reading for reading in (*tried, literal) if reading.holds]
    if sound:
        first = sound[0].main
        rivals = {
            n for n in first for other in sound for m, name in other.main.items() if (m == n) != (name == first[n])
        }
        return _doubting(sound[0], dict.fromkeys(rivals, "the header has slipped, and can be read in two ways"))
    if not slipped:
        return _doubting(literal, literal.objections)
    # Under a header that has slipped, loads and masses that merely look right are not worth publishing.
    refused = [replace(c, attribute=None) if c.attribute in (*RATINGS, "mass_kg") else c for c in literal.columns]
    return _doubting(replace(literal, columns=refused), literal.objections)


def try_reading(columns: Sequence[Column], subjects: Subjects, vocabulary: Vocabulary) -> Reading:
    """Read the columns by their headings as they stand."""
    named = with_attributes(columns, vocabulary)
    texts = [text for column in named if column.kind == "number" for text in texts_of(column.slots)]
    style = evident_style(texts)
    if style or not any(map(is_ambiguous, texts)):
        return _scaled(named, style or "point", subjects, vocabulary)
    point, comma = (_scaled(named, style, subjects, vocabulary) for style in STYLES)
    if _faults(point) != _faults(comma):
        return min(point, comma, key=_faults)
    unsure = {
        index: "its comma may be a decimal mark or part thousands"
        for index, (one, other) in enumerate(zip(point.columns, comma.columns, strict=True))
        if one.values != other.values and any("," in text for text in texts_of(one.slots))
    }
    return _doubting(point, unsure)


def _doubting_neighbours(reading: Reading) -> Reading:
    """Figures under no heading just before the ratings suggest that the headings of the ratings have slipped."""
    rated = [index for index, column in enumerate(reading.columns) if column.attribute in RATINGS]
    before = reading.columns[rated[0] - 1] if rated and rated[0] else None
    if before and before.kind == "number" and not (before.heading.own or before.attribute or before.passed_over):
        return _doubting(
            reading, dict.fromkeys(rated, "the column before it has no heading, so its own may have slipped")
        )
    return reading


def _faults(reading: Reading) -> int:
    return len(reading.objections) + reading.envelopes.count(None) + sum(bool(c.doubt) for c in reading.columns)


def _scaled(named: Sequence[Column], style: Style, subjects: Subjects, vocabulary: Vocabulary) -> Reading:
    columns = [scales.with_stated_scale(column, named, style) for column in named]
    columns = _with_overall_width(scales.with_length_unit(columns, subjects.designations), subjects, vocabulary)
    envelopes = envelopes_of(columns, subjects.known)
    columns = scales.with_fitting_scale(columns, envelopes)
    return Reading(columns, envelopes, _objections(columns, envelopes, subjects.designations))


def envelopes_of(columns: Sequence[Column], known: Sequence[dict[str, float]]) -> list[Envelope | None]:
    """The size of each row's bearing, from this table or, in `known`, from an earlier one."""
    earlier: dict[str, judge.Figures] = {name: [row.get(name) for row in known] for name in SIZES}
    return judge.envelopes_of(earlier | {c.attribute: c.values for c in columns if c.attribute in SIZES})


def _objections(
    columns: Sequence[Column], envelopes: Envelopes, designations: Sequence[Sequence[Designation]]
) -> dict[int, str]:
    """By position in `columns`. Where builds share a row, each one's columns are judged together."""
    found = {index: text for index, column in enumerate(columns) if (text := column.objection(envelopes))}
    for build in dict.fromkeys(qualifiers(column.heading) for column in columns):
        own = {c.attribute: n for n, c in enumerate(columns) if c.attribute and qualifiers(c.heading) == build}
        faulted = judge.objections({name: columns[n].values for name, n in own.items()}, envelopes)
        found = {own[name]: text for name, text in faulted.items()} | found
    return found | _against_designations(columns, designations)


def _against_designations(columns: Sequence[Column], designations: Sequence[Sequence[Designation]]) -> dict[int, str]:
    place = {column.attribute: index for index, column in enumerate(columns)}
    if "bore_mm" not in place or "width_mm" not in place:
        return {}
    bore, width = columns[place["bore_mm"]], columns[place["width_mm"]]
    others = [column for column in columns if column.attribute and column.dimension == "length"]
    if are_spelled(bore, width, designations):
        return {}
    if any(are_spelled(other, width, designations) for other in others if other.attribute != "pitch_diameter_mm"):
        return {place["bore_mm"]: "the designations spell another column as the bore"}
    # A designation may well spell one ring's width, where the overall width is another.
    if any(
        are_spelled(bore, other, designations)
        for other in others
        if not (other.attribute or "").startswith(("dimension", "outside"))
    ):
        return {place["width_mm"]: "the designations spell another column as the width"}
    return {}


def _with_overall_width(columns: list[Column], subjects: Subjects, vocabulary: Vocabulary) -> list[Column]:
    """Of several widths the overall one is the largest that can be a width at all."""
    widths = [index for index, column in enumerate(columns) if column.attribute == "width_mm"]
    if len(widths) < 2:
        return columns
    envelopes = envelopes_of(columns, subjects.known)

    metric = [index for index in widths if columns[index].unit != "inch"] or widths
    possible = [index for index in metric if not columns[index].objection(envelopes)] or metric
    largest = [max(value or 0 for value in row) for row in zip(*(columns[n].values for n in possible), strict=True)]

    def rank(index: int) -> tuple[int, float]:
        """By the rows in which it is the largest, so that one damaged row does not decide for all."""
        values = columns[index].values
        return sum(map(eq, values, largest)), sum(value or 0 for value in values)

    overall = max(possible, key=rank)
    for index in set(widths) - {overall}:
        name = other_name("dimension", columns[index], vocabulary) + "_mm" if index in metric else None
        columns[index] = replace(columns[index], attribute=name, passed_over=None if name else "repeats a width")
    return columns


def _doubting(reading: Reading, doubts: dict[int, str]) -> Reading:
    columns = [
        replace(column, doubt=joined(column.doubt, doubts[index])) if index in doubts else column
        for index, column in enumerate(reading.columns)
    ]
    return replace(reading, columns=columns)
