"""The columns of a dimension table, typed by what they hold."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from rollbook.interpret import judge
from rollbook.interpret.dimensions.fused import parted
from rollbook.interpret.dimensions.labels import label_of
from rollbook.interpret.dimensions.labels.leftovers import left_over, quoted
from rollbook.interpret.dimensions.labels.roles import OTHER_NAMES
from rollbook.interpret.notation.designations import Designation, parse_designations
from rollbook.interpret.notation.holes import looks_like_holes
from rollbook.interpret.notation.numbers import (
    Number,
    Style,
    is_dash,
    is_fraction,
    is_numeric,
    nominal,
    parse_number,
    split_bracketed,
    unmarked,
    with_fractions_as_decimals,
)
from rollbook.interpret.notation.units import FACTORS, Dimension, tidy
from rollbook.interpret.tables.table import Heading, Slot, Table, mostly, texts_of
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.physics import PITCH_POSITION, Envelope, Law

Envelopes = Sequence[Envelope | None]
Kind = Literal["number", "designation", "reference", "holes", "text", "empty"]
"""A reference is the name of the part's counterpart at another maker, of its predecessor or of its successor."""

_THREAD = re.compile(r"M\d\d?(?:\.\d)?")
_NOTE = re.compile(r"(?:[^\W\d]{1,8} ?)?\^?\(?(\d)\)")
_INCH_SIGN = re.compile(r' ?(?:"|′′|in\.?|inch)$')


@dataclass(frozen=True)
class Column:
    """A column with one slot for each row of parts, also where it is printed in another table."""

    table: Table
    index: int
    heading: Heading
    kind: Kind
    slots: tuple[Slot | None, ...]
    attribute: str | None = None
    """What its values are published as."""
    dimension: Dimension | None = None
    unit: str | None = None
    factor: float = 1.0
    style: Style = "point"
    passed_over: str | None = None
    """Why it is left out on purpose."""
    repair: str | None = None
    doubt: str | None = None

    @cached_property
    def values(self) -> tuple[float | None, ...]:
        """In the published unit."""
        return tuple(number.value if slot and (number := self.number(slot)) else None for slot in self.slots)

    @cached_property
    def spaced(self) -> list[Slot]:
        """The cells with a space between digits."""
        return [slot for slot in self.slots if slot and re.search(r"\d \d", slot.text)]

    def number(self, slot: Slot, text: str | None = None) -> Number | None:
        text = text or slot.text
        # Under a heading with two units, as `mm (inch)`, the first number goes with the first unit.
        if self._units > 1 and (both := split_bracketed(text.replace("/", "\n"))):
            text = both[0]
        other: Style = "comma" if self.style == "point" else "point"
        number = parse_number(text, self.style) or parse_number(text, other)
        factor = self.factor
        if slot.unit and self.dimension:
            if slot.unit not in FACTORS[self.dimension]:
                return None
            factor = FACTORS[self.dimension][slot.unit]
        return number and Number(tidy(number.value * factor), number.step * factor)

    @cached_property
    def _units(self) -> int:
        printed = {unit for phrase in self.heading.phrases for unit in phrase.units}
        return len(printed & FACTORS[self.dimension].keys()) if self.dimension else 0

    def objection(self, envelopes: Envelopes) -> str | None:
        """Why its figures, taken by themselves, cannot be what they are read as."""
        return judge.objections({self.attribute or "": self.values}, envelopes).get(self.attribute or "")

    def typical(self, law: Law, envelopes: Envelopes) -> float | None:
        return judge.typical(law, {law.attributes[0]: self.values}, envelopes)

    def position(self, envelopes: Envelopes) -> float | None:
        """Where its diameters lie: 0 at the bore, 1 at the outside diameter."""
        return self.typical(PITCH_POSITION, envelopes)

    def designations(self, row: int) -> tuple[tuple[Designation, ...], ...]:
        slot = self.slots[row]
        if slot and slot.text.isdecimal() and self.kind == "designation" and all(map(str.isdecimal, self._texts)):
            return ((Designation(slot.text, "", slot.text, ""),),)
        return parse_designations(slot.text, "designation" in self.heading.terms) if slot else ()

    @cached_property
    def _texts(self) -> list[str]:
        return texts_of(self.slots)


def columns_of(table: Table, vocabulary: Vocabulary) -> list[Column]:
    columns = [
        Column(table, index, heading, _kind(heading, slots), slots)
        for index in range(len(table.headings))
        for heading, slots in parted(table.headings[index], _plain_slots(table, index), vocabulary)
    ]
    return with_own_designations(columns, vocabulary)


def _plain_slots(table: Table, index: int) -> tuple[Slot | None, ...]:
    """Without tolerances and the marks of the table's notes, and with fractions of an inch as decimals."""
    heading = table.headings[index]
    stated = [unit for phrase in heading.phrases for unit in phrase.units] or table.noted_unit("length") or ()
    noted = {f"({mark[1]})" for phrase in (*table.notes, *table.below) if (mark := _NOTE.match(phrase.text))}

    def plain(slot: Slot) -> Slot:
        text, unit = (
            nominal(
                slot.text[:-3] if slot.text[3:] and slot.text[-3:] in noted and slot.text[-4] != "^" else slot.text
            ),
            slot.unit,
        )
        if (signed := _INCH_SIGN.sub("", text)) != text and is_fraction(signed):
            text, unit = signed, "inch"
        text = with_fractions_as_decimals(text) if "inch" in (unit, *stated) else text
        return slot if text == slot.text else replace(slot, text=text.strip(), unit=unit)

    return tuple(slot and plain(slot) for slot in table.column(index))


def spare_words(columns: Sequence[Column], roles: Sequence[str], vocabulary: Vocabulary) -> list[tuple[str, ...]]:
    """The words of each heading that are left over when its figures are read as its role."""
    read = [role if c.kind == "number" else c.kind for c, role in zip(columns, roles, strict=True)]
    series = {code for names in designations_by_row(columns) for name in names for code in (name.series, name.suffix)}
    return left_over([column.heading for column in columns], read, series, vocabulary)


def with_own_designations(columns: Sequence[Column], vocabulary: Vocabulary, maker: str | None = None) -> list[Column]:
    """Of several columns of names, the plainest names the parts. The others name variants, or only refer to them.

    Columns whose headings all have words left over wait for the `maker`, whose name may be one of those words.
    """
    named = [index for index, column in enumerate(columns) if column.kind == "designation"]
    spare = spare_words(columns, [label_of(column.heading, vocabulary).role for column in columns], vocabulary)
    spare = [tuple(word for word in words if word.upper() not in (maker or "").split()) for words in spare]
    if not named or (maker is None and all(spare[index] for index in named)):
        return list(columns)

    def rank(index: int) -> tuple[bool, bool, bool, int]:
        terms = columns[index].heading.terms
        return not spare[index], "badge" not in terms, "designation" in terms, _spelled(columns[index], columns)

    first = max(named, key=rank) if named[1:] else named[0]
    settled = list(columns)
    for index in named:
        column = columns[index]
        if index != first and not _names_variants(
            column, columns[first], plain=rank(index)[:2] == (True, rank(first)[1])
        ):
            settled[index] = replace(column, kind="reference")
        elif spare[index] and (named[1:] or _qualifies_name(column.heading, spare[index])):
            doubt = f"the heading of its designation also says {quoted(spare[index])}, so it may not be the part's own"
            settled[index] = replace(column, doubt=doubt)
    return settled


def _qualifies_name(heading: Heading, spare: Sequence[str]) -> bool:
    """Over a table's only names, a known word has slipped there, and unknown ones alone just mean `designation`."""
    return "designation" in heading.terms and any(word in spare for p in heading.phrases for word in p.unknown)


def _names(column: Column) -> list[tuple[int, Designation]]:
    return [(row, printed[0]) for row in range(len(column.slots)) for printed in column.designations(row)]


def _spelled(column: Column, columns: Sequence[Column]) -> int:
    """How many of its names begin with a figure of their row."""
    numbers = [other.values for other in columns if other.kind == "number"]
    return sum(
        any(name.size.lstrip("0").startswith(f"{v[row] or 0:g}") for v in numbers) for row, name in _names(column)
    )


def _names_variants(column: Column, first: Column, *, plain: bool) -> bool:
    """Variants have the same sizes, unlike article numbers. With a word left over, also the same group and series."""
    own, others = ({(row, name.size) for row, name in _names(one)} for one in (column, first))
    if not own & others and {row for row, _ in own} & {row for row, _ in others}:
        return False
    grouped = set(column.heading.phrases[:-1]) & set(first.heading.phrases[:-1])
    series, known = ({name.series for _, name in _names(one)} for one in (column, first))
    return plain or (bool(grouped) and series <= known)


def designations_by_row(columns: Sequence[Column]) -> list[list[Designation]]:
    named = [column for column in columns if column.kind == "designation"]
    return [
        [one for column in named for printed in column.designations(row) for one in printed]
        for row in range(len(columns[0].slots))
    ]


def are_spelled(bores: Column, widths: Column, designations: Sequence[Sequence[Designation]]) -> bool:
    """Whether the designations are these bores followed by these widths."""
    rows = zip(designations, bores.values, widths.values, strict=True)
    return mostly(names[0].spells(bore, width) for names, bore, width in rows if names and bore and width)


def _kind(heading: Heading, slots: Sequence[Slot | None]) -> Kind:
    def kind_of(text: str) -> Kind:
        if looks_like_holes(text):
            return "holes"
        found = not _THREAD.fullmatch(text) and parse_designations(text, "designation" in heading.terms)
        # One letter and a number is a grade or a class, unless the header says otherwise.
        if found and (len(found[0][0].series) > 1 or len(found[0][0].size) > 2 or "designation" in heading.terms):
            return "designation"
        return "number" if is_numeric(text) else "text"

    kinds = Counter(kind_of(text) for text in texts_of(slots) if unmarked(text) and not is_dash(text))
    if not kinds:
        return "empty"
    kind = kinds.most_common(1)[0][0]
    if kind in ("designation", "text") and heading.terms & OTHER_NAMES:
        return "reference"
    if kind == "designation" and heading.terms & {"grade", "clearance", "mounting_hole", "oil_hole", "bolt"}:
        return kind if "designation" in heading.terms else "text"
    return "number" if kind == "text" and 3 * kinds["number"] >= kinds.total() else kind
