"""Choose the reading of a header: as printed if the figures bear it out, else the one repair that they do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rollbook.interpret.account.ledger import joined
from rollbook.interpret.dimensions import evidence, labels, scales
from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.dimensions.labels import MAIN, RATINGS, Label
from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.notation.numbers import STYLES, Style, evident_style, is_ambiguous
from rollbook.interpret.tables.table import Heading, texts_of
from rollbook.interpret.vocabulary import Vocabulary


@dataclass(frozen=True)
class Subjects:
    """The parts of each row, and what earlier tables printed about them."""

    designations: Sequence[Sequence[Designation]]
    known: Sequence[dict[str, float]]


@dataclass(frozen=True)
class Reading:
    columns: list[Column]
    envelopes: list[evidence.Envelope | None]
    objections: dict[int, str]

    @property
    def main(self) -> dict[int, str]:
        return {n: column.attribute for n, column in enumerate(self.columns) if column.attribute in MAIN}

    @property
    def holds(self) -> bool:
        """Whether it gives sizes and a static rating, and nothing speaks against it."""
        rated = any(c.attribute in ("c0_kn", "c0a_kn") and c.unit and not c.doubt for c in self.columns)
        return rated and any(self.envelopes) and not self.objections


def read_header(columns: Sequence[Column], subjects: Subjects, vocabulary: Vocabulary) -> Reading:
    literal = _doubting_neighbours(try_reading(columns, subjects, vocabulary))
    slipped = _has_slipped(columns, vocabulary)
    if literal.holds and not slipped:
        return literal
    tried = (try_reading(relaid, subjects, vocabulary) for relaid in _repairs(columns, slipped, vocabulary))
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
    named = labels.with_attributes(columns, [labels.label_of(c.heading, vocabulary) for c in columns], vocabulary)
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
    envelopes = evidence.envelopes_of(columns, subjects.known)
    columns = scales.with_fitting_scale(columns, envelopes)
    return Reading(columns, envelopes, evidence.objections(columns, envelopes, subjects.designations))


def _with_overall_width(columns: list[Column], subjects: Subjects, vocabulary: Vocabulary) -> list[Column]:
    """Of several widths the overall one is the largest that can be a width at all."""
    widths = [index for index, column in enumerate(columns) if column.attribute == "width_mm"]
    if len(widths) < 2:
        return columns
    envelopes = evidence.envelopes_of(columns, subjects.known)

    def rank(index: int) -> tuple[bool, float]:
        column = columns[index]
        return not evidence.objection(column, envelopes), sum(value or 0 for value in column.values)

    metric = [index for index in widths if columns[index].unit != "inch"] or widths
    overall = max(metric, key=rank)
    for index in set(widths) - {overall}:
        name = labels.other_name("dimension", columns[index], vocabulary) + "_mm" if index in metric else None
        columns[index] = replace(columns[index], attribute=name, passed_over=None if name else "repeats a width")
    return columns


def _doubting(reading: Reading, doubts: dict[int, str]) -> Reading:
    columns = [
        replace(column, doubt=joined(column.doubt, doubts[index])) if index in doubts else column
        for index, column in enumerate(reading.columns)
    ]
    return replace(reading, columns=columns)


def _has_slipped(columns: Sequence[Column], vocabulary: Vocabulary) -> bool:
    """Whether some heading stands over a column of the wrong kind."""
    for column in columns:
        role = labels.label_of(column.heading, vocabulary).role
        if column.kind == "number" and (role == labels.MUDDLED or column.heading.terms - {"filler"} == {"designation"}):
            return True
        if column.kind in ("holes", "designation") and role in MAIN and column.heading.own:
            return "designation" not in column.heading.terms or role in RATINGS
    return False


def _repairs(columns: Sequence[Column], slipped: bool, vocabulary: Vocabulary) -> Iterator[list[Column]]:
    found = [labels.label_of(column.heading, vocabulary) for column in columns]
    stranded = any(label.role in MAIN and c.kind == "empty" for c, label in zip(columns, found, strict=True))
    if slipped or stranded:
        yield from _headings_in_order(columns, found, vocabulary)
        yield from _loads_on_free_columns(columns, found, vocabulary)
    yield from _diameters_exchanged(columns, found)


def _headings_in_order(
    columns: Sequence[Column], found: Sequence[Label], vocabulary: Vocabulary
) -> Iterator[list[Column]]:
    """The headings of figures have slipped but kept their order: lay them on the columns of figures again."""
    headings = [
        _without_strange_parent(column.heading, label, vocabulary)
        for column, label in zip(columns, found, strict=True)
        if column.heading.own and label.role not in ("", labels.MUDDLED)
    ]
    numeric = [index for index, column in enumerate(columns) if column.kind == "number"]
    if len(headings) == len(numeric):
        relaid = dict(zip(numeric, headings, strict=True))
        yield _relaid(columns, relaid, "the header has slipped; its headings were laid on the columns in their order")


def _without_strange_parent(heading: Heading, label: Label, vocabulary: Vocabulary) -> Heading:
    alone = Heading(heading.phrases[-1:], own=True)
    return alone if label.dimension == "length" and labels.label_of(alone, vocabulary).role else heading


def _loads_on_free_columns(
    columns: Sequence[Column], found: Sequence[Label], vocabulary: Vocabulary
) -> Iterator[list[Column]]:
    """The header names ratings and mass somewhere, and just as many columns of figures are no dimension."""
    phrases = list(dict.fromkeys(phrase for column in columns for phrase in column.heading.phrases))
    group = next((phrase for phrase in phrases if "rating" in phrase.terms), None)
    mass = next((phrase for phrase in phrases if "mass" in phrase.terms), None)
    if not group:
        return
    unit = [phrase for phrase in phrases if set(phrase.units) & {"kN", "kgf", "lbf"}][:1]
    named = (
        phrase
        for phrase in phrases
        if phrase.symbols & {"c", "c0", "ca", "c0a"} and "width_fallback" not in phrase.symbols
    )
    headings = [Heading((group, *unit, phrase), own=True) for phrase in named]
    if mass:
        headings.insert(0 if phrases.index(mass) < phrases.index(group) else len(headings), Heading((mass,), own=True))
    free = [
        index
        for index, (column, label) in enumerate(zip(columns, found, strict=True))
        if column.kind == "number"
        and label.dimension != "length"
        and not (index + 1 < len(columns) and columns[index + 1].kind == "holes")
    ]
    if len(free) == len(headings):
        relaid = dict(zip(free, headings, strict=True))
        yield _relaid(columns, relaid, "the header has slipped; ratings and mass were laid on the unclaimed columns")


def _diameters_exchanged(columns: Sequence[Column], found: Sequence[Label]) -> Iterator[list[Column]]:
    place = {label.role: n for n, label in enumerate(found) if columns[n].kind == "number" and label.strength > 1}
    if "bore_mm" in place and "outside_diameter_mm" in place:
        bore, outside = place["bore_mm"], place["outside_diameter_mm"]
        relaid = {bore: columns[outside].heading, outside: columns[bore].heading}
        yield _relaid(columns, relaid, "the headings of bore and outside diameter are exchanged")


def _relaid(columns: Sequence[Column], headings: dict[int, Heading], repair: str) -> list[Column]:
    return [
        replace(column, heading=headings[index], repair=joined(column.repair, repair))
        if index in headings and headings[index].phrases[-1:] != column.heading.phrases[-1:]
        else replace(column, heading=headings.get(index, column.heading))
        for index, column in enumerate(columns)
    ]
