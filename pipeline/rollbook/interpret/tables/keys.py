"""What the rows of an accuracy or fit table go by: bands of a diameter, single sizes, or parts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, permutations
from typing import Literal

from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import any_number, is_dash, split_range
from rollbook.interpret.notation.units import tidy
from rollbook.interpret.tables.table import Heading, Slot, Table, mostly, texts_of
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.limits import size_text

SIZE_TERMS = frozenset({"bore", "outside_diameter", "both_diameters", "pitch_diameter", "shaft_diameter", "dimensions"})
_VALUE_TERMS = frozenset({"tolerance", "runout", "clearance", "upper", "lower"})
_END = r"\d{1,3}(?:[ ,]\d{3})+(?!\d)|\d+(?:[.,]\d+)?"
_BAND_WORDS = re.compile(_END)
_FOOTNOTE = re.compile(r"\^\([^)]*\)|(?<=\d) \d\)$|[*※†]")
_OPEN_BELOW = re.compile(r"^[-–—~…]|\.\.+ ?\d|[<≤≦]=? ?φ?\d|\d ?[>≥≧]")
_OPEN_ABOVE = re.compile(r"[>≥≧]=? ?φ?\d|\d ?(?:[<≤≦~…+–—-]|\.\.)")
_AT_LEAST = re.compile(r"[≥≧]|>=|\d ?(?:[≤≦]|<=) ?[A-Za-z]")
_BELOW = re.compile(r"<(?!=) ?(?:φ?\d|$)")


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
    ends: Literal["upper", "lower", "unsure"] = "upper"
    """Which end belongs to a band. Makers who write `over` and `below` may well mean the upper one."""


def keys_of(table: Table, vocabulary: Vocabulary) -> Keys | None:
    keys = _parts(table) or _bands_in_two_columns(table, vocabulary) or _keys_in_one_column(table, vocabulary)
    if keys and any(key and key.is_band for key in keys.rows):
        return replace(keys, ends=_included_end(table, keys.columns, vocabulary))
    return keys or (Keys((), (Key(),)) if len(table.rows) == 1 else None)


def _parts(table: Table) -> Keys | None:
    for column in range(len(table.headings)):
        found = [parse_designations(slot.text) if slot else () for slot in table.column(column)]
        if mostly(map(bool, found)):
            return Keys((column,), tuple(Key(designation=names[0][0].key) if names else None for names in found))
    return None


def _bands_in_two_columns(table: Table, vocabulary: Vocabulary) -> Keys | None:
    width = len(table.headings)
    sized = [n for n in range(width) if n == 0 or is_key_heading(table.headings[n])]
    labelled = [
        (a, b)
        for a, b in permutations(sized, 2)
        if "over" in table.headings[a].terms and "up_to" in table.headings[b].terms and abs(a - b) == 1
    ]
    chained = [pair for pair in (*permutations(sized, 2), (0, 1)) if max(pair) < width and is_chain(table, *pair)]
    for over, up_to in chained or labelled or _under_one_heading(table):
        factor = _millimetres(table.headings[over])
        return Keys((over, up_to), tuple(_band(row[over], row[up_to], factor, vocabulary) for row in table.rows))
    return None


def _under_one_heading(table: Table) -> list[tuple[int, int]]:
    """A single row, as a page break leaves one, is no chain. Its two rising figures under one heading are a band."""
    if len(table.headings) < 2 or not is_key_heading(first := table.headings[0]):
        return []
    rows = [row for row in table.rows if any(row[1:])]  # not the page number
    if len(rows) != 1 or table.headings[1].phrases not in ((), first.phrases):
        return []
    low, high = map(_end, rows[0][:2])
    return [(0, 1)] if low and high and low < high else []


def _keys_in_one_column(table: Table, vocabulary: Vocabulary) -> Keys | None:
    for column, heading in enumerate(table.headings):
        keys = [
            band_in(slot.text, vocabulary, _millimetres(heading)) if slot else None for slot in table.column(column)
        ]
        closed = column == 0 and not heading.terms & _VALUE_TERMS and any(k and k.over and k.up_to for k in keys)
        if (closed or is_key_heading(heading)) and mostly(map(bool, keys)):
            return Keys((column,), tuple(_linked([key and _as_headed(key, heading) for key in keys])))
    return None


def _as_headed(key: Key, heading: Heading) -> Key:
    """Under `up to` alone, or `over` alone, a figure is the end of a band."""
    said = heading.terms & {"over", "up_to"}
    if key.size is None or len(said) != 1:
        return key
    return Key(over=key.size) if "over" in said else Key(up_to=key.size)


def _linked(keys: Sequence[Key | None]) -> Iterator[Key | None]:
    """Bands that each print one end, as `up to 30` and `up to 50`, take the other from their neighbour."""
    for before, key, after in zip([None, *keys], keys, [*keys[1:], None], strict=False):
        if key and key.up_to and not key.over and before and 0 < (before.up_to or 0) < key.up_to:
            yield replace(key, over=before.up_to)
        elif key and key.over and not key.up_to and after and key.over < (after.over or 0):
            yield replace(key, up_to=after.over)
        elif key and key.up_to and not key.over and before and (before.size or 0) >= key.up_to:
            yield None  # amid single sizes, -8 is a limit that has strayed
        else:
            yield key


def _included_end(table: Table, columns: Sequence[int], vocabulary: Vocabulary) -> Literal["upper", "lower", "unsure"]:
    """By the header and by the bands that have both ends, for `under 18` is a loose way to write the first."""
    cells = [text for n in columns for text in texts_of(table.column(n))]
    closed = [text for text in cells if len(columns) > 1 or len(_BAND_WORDS.findall(text)) > 1]
    said = [*(p for n in columns for p in table.headings[n].phrases), *map(vocabulary.phrase, closed)]
    if not any("below" in phrase.terms or _BELOW.search(phrase.text) for phrase in said):
        return "upper"
    return "lower" if any("at_least" in phrase.terms or _AT_LEAST.search(phrase.text) for phrase in said) else "unsure"


def is_chain(table: Table, over: int, up_to: int) -> bool:
    """Whether each row of two columns begins where the row before ended."""
    bands = [[_end(row[n]) for n in (over, up_to)] for row in table.rows]
    return len(bands) > 1 and mostly(
        bool(end and end == start and (last or end + 1) > end > (first or 0))
        for (first, end), (start, last) in pairwise(bands)
    )


def band_in(text: str, vocabulary: Vocabulary, factor: float = 1.0) -> Key | None:
    """`50`, `18-30` or `18 < d ≤ 30`; or open at one end, as `up to 18`, `~18`, `over 500` or `500-`."""
    text = _FOOTNOTE.sub("", text).strip()
    if (size := any_number(text)) and not _OPEN_BELOW.match(text):
        return Key(size=tidy(size * factor))
    ends = split_range(text) or _BAND_WORDS.findall(text)
    numbers = [tidy((any_number(end) or 0) * factor) for end in ends]
    terms = vocabulary.phrase(text).terms
    if len(numbers) == 2 and numbers[0] < numbers[1]:
        return Key(over=numbers[0] or None, up_to=numbers[1])
    if len(numbers) == 1 and ("up_to" in terms or _OPEN_BELOW.search(text)):
        return Key(up_to=numbers[0])
    if len(numbers) == 1 and ("over" in terms or _OPEN_ABOVE.search(text)):
        return Key(over=numbers[0])
    return None


def is_key_heading(heading: Heading) -> bool:
    sized = heading.terms & (SIZE_TERMS | {"over", "up_to"}) or heading.symbols & SIZE_TERMS
    deviation = any(token.startswith("Δ") for token in heading.tokens)
    return bool(sized) and not heading.terms & _VALUE_TERMS and not deviation


def _millimetres(heading: Heading) -> float:
    unit = heading.unit("length")
    return unit[1] if unit and unit[0] != "μm" else 1.0


def _band(over: Slot | None, up_to: Slot | None, factor: float, vocabulary: Vocabulary) -> Key | None:
    """An end is open where its cell is empty or has no figure. One cell may print the whole band, as `up to 18`."""
    texts = texts_of([over, up_to])
    if len(texts) == 1 and any_number(texts[0]) is None and (whole := band_in(texts[0], vocabulary, factor)):
        return whole
    if any(slot and _end(slot) is None and not _is_open_end(slot.text, vocabulary) for slot in (over, up_to)):
        return None
    low, high = (tidy(end * factor) if (end := _end(slot)) else None for slot in (over, up_to))
    is_inverted = high is not None and high <= max(low or 0, 0)
    return Key(over=low, up_to=high) if (low or high) and not is_inverted else None


def _end(slot: Slot | None) -> float | None:
    return any_number(slot.text.lstrip("<>≤≦≥≧= ")) if slot else None


def _is_open_end(text: str, vocabulary: Vocabulary) -> bool:
    worded = vocabulary.phrase(text).terms & {"over", "up_to"} and not _BAND_WORDS.search(text)
    return is_dash(text) or text in ("∞", "~") or bool(worded)
