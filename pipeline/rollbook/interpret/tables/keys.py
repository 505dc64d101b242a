"""What the rows of an accuracy or fit table go by: bands of a diameter, single sizes, or parts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations

from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import any_number, is_dash, split_range
from rollbook.interpret.notation.units import tidy
from rollbook.interpret.tables.table import Heading, Table, mostly, texts_of
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.limits import size_text

SIZE_TERMS = frozenset({"bore", "outside_diameter", "both_diameters", "pitch_diameter", "shaft_diameter", "dimensions"})
_VALUE_TERMS = frozenset({"tolerance", "runout", "clearance", "upper", "lower"})
_BAND_WORDS = re.compile(r"\d+(?:\.\d+)?")


@dataclass(frozen=True, slots=True)
class Key:
    """All None in a table of one row that holds for every size."""

    over: float | None = None
    up_to: float | None = None
    size: float | None = None
    designation: str | None = None

    @property
    def is_band(self) -> bool:
        return self.over is not None or self.up_to is not None

    def __str__(self) -> str:
        return size_text(self.over, self.up_to, self.size, self.designation)


@dataclass(frozen=True)
class Keys:
    columns: tuple[int, ...]
    rows: tuple[Key | None, ...]
    """None where a row's key cannot be read."""


def keys_of(table: Table, vocabulary: Vocabulary) -> Keys | None:
    width = len(table.headings)
    sized = [n for n in range(width) if n == 0 or _is_key_heading(table.headings[n])]
    for column in range(width):
        found = [parse_designations(slot.text) if slot else () for slot in table.column(column)]
        if mostly(map(bool, found)):
            return Keys((column,), tuple(Key(designation=names[0][0].key) if names else None for names in found))
    labelled = [
        (a, b)
        for a, b in permutations(sized, 2)
        if "over" in table.headings[a].terms and "up_to" in table.headings[b].terms and abs(a - b) == 1
    ]
    chained = [pair for pair in (*permutations(sized, 2), (0, 1)) if max(pair) < width and is_chain(table, *pair)]
    for over, up_to in chained or labelled:
        factor = _millimetres(table.headings[over])
        rows = (_band(texts_of([row[over]]), texts_of([row[up_to]]), factor) for row in table.rows)
        return Keys((over, up_to), tuple(rows))
    for column in (n for n in sized if _is_key_heading(table.headings[n])):
        factor = _millimetres(table.headings[column])
        keys = [band_in(slot.text, vocabulary, factor) if slot else None for slot in table.column(column)]
        if mostly(map(bool, keys)):
            return Keys((column,), tuple(keys))
    return Keys((), (Key(),)) if len(table.rows) == 1 else None


def is_chain(table: Table, over: int, up_to: int) -> bool:
    """Whether each row of two columns begins where the row before ended."""
    bands = [[any_number(slot.text) if (slot := row[n]) else None for n in (over, up_to)] for row in table.rows]
    return len(bands) > 1 and mostly(
        bool(end and end == start and (last or end + 1) > end > (first or 0))
        for (first, end), (start, last) in pairwise(bands)
    )


def band_in(text: str, vocabulary: Vocabulary, factor: float = 1.0) -> Key | None:
    """`50`, `18-30`, `18 < d ≤ 30`, `up to 18` or `over 500`."""
    if size := any_number(text):
        return Key(size=tidy(size * factor))
    ends = split_range(text) or _BAND_WORDS.findall(text)
    numbers = [tidy((any_number(end) or 0) * factor) for end in ends]
    terms = vocabulary.phrase(text).terms
    if len(numbers) == 2 and numbers[0] < numbers[1]:
        return Key(over=numbers[0] or None, up_to=numbers[1])
    if len(numbers) == 1 and ("up_to" in terms or re.search(r"[<≤≦~]\s*\d", text)):
        return Key(up_to=numbers[0])
    if len(numbers) == 1 and ("over" in terms or re.search(r"[>≥≧]\s*\d|\d\s*[<~]", text)):
        return Key(over=numbers[0])
    return None


def _is_key_heading(heading: Heading) -> bool:
    sized = heading.terms & (SIZE_TERMS | {"over", "up_to"}) or heading.symbols & SIZE_TERMS
    deviation = any(token.startswith("Δ") for token in heading.tokens)
    return bool(sized) and not heading.terms & _VALUE_TERMS and not deviation


def _millimetres(heading: Heading) -> float:
    unit = heading.unit("length")
    return unit[1] if unit and unit[0] != "μm" else 1.0


def _band(over: Sequence[str], up_to: Sequence[str], factor: float) -> Key | None:
    ends = [any_number(texts[0]) if texts else None for texts in (over, up_to)]
    if any(texts and end is None and not is_dash(texts[0]) for texts, end in zip((over, up_to), ends, strict=True)):
        return None
    low, high = (tidy(end * factor) if end else None for end in ends)
    return Key(over=low, up_to=high) if low or high else None
