"""The columns of a dimension table, typed by what they hold."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from rollbook.interpret.dimensions.fused import parted
from rollbook.interpret.notation.designations import Designation, parse_designations
from rollbook.interpret.notation.holes import looks_like_holes
from rollbook.interpret.notation.numbers import (
    Number,
    Style,
    is_dash,
    is_numeric,
    parse_number,
    split_bracketed,
    unmarked,
)
from rollbook.interpret.notation.units import FACTORS, Dimension, tidy
from rollbook.interpret.tables.table import Heading, Slot, Table, texts_of
from rollbook.interpret.vocabulary import Vocabulary

Kind = Literal["number", "designation", "holes", "text", "empty"]

_THREAD = re.compile(r"M\d\d?(?:\.\d)?")
_LIMIT = r"(?:[+±–-] ?0[.,]\d+|\+?0)"
_TOLERANCED = re.compile(
    r"φ? ?([1-9]\d*(?:[.,]\d+)?)"
    rf"(?: ?[HhKkJjGg][Ss]?[4-9]|\s*[_^]?\(?(?<![\d.,](?=0)){_LIMIT}\)?(?:\s*/?\s*[_^]?\(?{_LIMIT}\)?)?(?<!\d 0))"
)


@dataclass(frozen=True)
class Slip:
    """A stretch of a column whose figures each stand one row off."""

    direction: str
    meant: dict[int, tuple[Slot, Number]]
    """For each row, the figure that is probably its own."""
    printed: dict[int, Number]
    """What is left to a row whose cell has two figures."""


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
    slip: Slip | None = None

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
        for heading, slots in parted(table.headings[index], tuple(map(_nominal, table.column(index))), vocabulary)
    ]
    return _with_own_designations(columns)


def _nominal(slot: Slot | None) -> Slot | None:
    """`50 H7`, `13 ±0.1` and `50 0/-0.012` are sizes with their tolerances."""
    match = slot and _TOLERANCED.fullmatch(slot.text)
    return replace(slot, text=match[1]) if slot and match else slot


def _with_own_designations(columns: list[Column]) -> list[Column]:
    """Further columns of codes name parts only if they are variants of the same sizes, and not article numbers."""

    def sizes(column: Column) -> set[tuple[int, str]]:
        return {(row, names[0].size) for row in range(len(column.slots)) for names in column.designations(row)}

    def rank(column: Column) -> tuple[bool, int]:
        numbers = [other.values for other in columns if other.kind == "number"]
        spelled = sum(
            any(size.lstrip("0").startswith(f"{v[row] or 0:g}") for v in numbers) for row, size in sizes(column)
        )
        return "designation" in column.heading.terms, spelled

    named = [column for column in columns if column.kind == "designation"]
    if len(named) < 2:
        return columns
    first = max(named, key=rank)
    rows = {row for row, _ in sizes(first)}
    foreign = [c for c in named if not sizes(c) & sizes(first) and {row for row, _ in sizes(c)} & rows]
    return [replace(column, kind="text") if any(column is other for other in foreign) else column for column in columns]


def designations_by_row(columns: Sequence[Column]) -> list[list[Designation]]:
    named = [column for column in columns if column.kind == "designation"]
    return [
        [one for column in named for printed in column.designations(row) for one in printed]
        for row in range(len(columns[0].slots))
    ]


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
    if kind == "designation" and "interchange" in heading.terms:
        return "text"
    if kind == "designation" and heading.terms & {"grade", "clearance", "mounting_hole", "oil_hole", "bolt"}:
        return kind if "designation" in heading.terms else "text"
    return "number" if kind == "text" and 3 * kinds["number"] >= kinds.total() else kind
