"""The symbols of a broken header, in their order."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, permutations

from rollbook.interpret.recover.words import joined_cell
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell

LOADS = ("c", "c0", "ca", "c0a")
WITHIN = ("pitch_diameter", "shaft_abutment", "housing_abutment")

_ROLES = ("bore", "outside_diameter", *WITHIN, *LOADS, "width")
_FOR_WORD = {
    "bore": ("d", "bore"),
    "shaft_diameter": ("shaft diameter", "bore"),
    "outside_diameter": ("D", "outside_diameter"),
    "width": ("B", "width"),
    "pitch_diameter": ("dp", "pitch_diameter"),
    "dynamic": ("C", "c"),
    "static": ("C0", "c0"),
}
_MOST_LINES = 4
_INDENT = 12


@dataclass(frozen=True)
class Symbol:
    cell: Cell
    role: str | None
    """Set where the figures can bear it out. The others only keep the distances."""


def symbols_in(lines: Sequence[Sequence[Cell]], vocabulary: Vocabulary) -> list[Symbol]:
    """In reading order. A word stands in for a symbol that the header lacks."""
    found = [entry for line in lines for entry in _entries(line, vocabulary)]
    lettered = {symbol.role for symbol, is_word in found if not is_word}
    worded = {symbol.role for symbol, is_word in found if is_word and symbol.cell.text != "shaft diameter"}
    symbols: list[Symbol] = []
    for symbol, is_word in found:
        spare = symbol.role in lettered or (symbol.cell.text == "shaft diameter" and "bore" in worded)
        # `ID d` is one column's heading.
        again = symbols and symbol.role in ("bore", "outside_diameter") and symbols[-1].role == symbol.role
        if not (is_word and spare) and not again:
            symbols.append(symbol)
    # Catalogs that index their rows by the bore may give that first column no symbol.
    if "outside_diameter" in lettered and all(symbol.role != "bore" for symbol in symbols):
        symbols.insert(0, Symbol(replace(symbols[0].cell, text="shaft diameter", offset=0), "bore"))
    return _with_each_role_once(_with_directions(symbols, lines, vocabulary), vocabulary)


def rating_pairs(lines: Sequence[Sequence[Cell]], vocabulary: Vocabulary) -> tuple[int, bool]:
    """How many pairs of ratings may have spaces between their thousands, and whether the static one comes first."""
    units = {unit for line in lines for word in line for unit in vocabulary.phrase(word.text).units}
    meanings = [vocabulary.phrase(symbol.cell.text).symbols for symbol in symbols_in(lines, vocabulary)]
    static = [bool(found & {"c0", "c0a"}) for found in meanings if found & set(LOADS)]
    fine = units & {"N", "kgf", "lbf", "daN"} and "kN" not in units
    return (sum(static), static[0] and len(static) > 1 and not static[1]) if static and fine else (0, False)


def _entries(line: Sequence[Cell], vocabulary: Vocabulary) -> list[tuple[Symbol, bool]]:
    """The symbols and the telling words of one line, and which of the two each is."""
    whole = joined_cell(line)
    starts = list(accumulate((len(word.text) + 1 for word in line), initial=0))
    found: list[tuple[int, str, str | None, bool]] = []
    at = 0
    for token in vocabulary.phrase(whole.text).tokens:
        place = re.compile(rf"(?<![A-Za-z]){re.escape(token)}(?![A-Za-z])").search(whole.text, at)
        at = place.end() if place else at
        meanings = vocabulary.phrase(token).symbols
        if meanings or (len(token) <= 2 and not vocabulary.is_unit(token)):
            found.append((at - 1, token, next((role for role in _ROLES if role in meanings), None), False))
    for start, _, terms in vocabulary.words_in(whole.text):
        found += [(start, *_FOR_WORD[term], True) for term in terms & _FOR_WORD.keys()]
    return [
        (Symbol(replace(whole, text=text, offset=line[max(bisect(starts, start) - 1, 0)].offset), role), is_word)
        for start, text, role, is_word in sorted(found, key=lambda entry: entry[0])
    ]


def _with_directions(symbols: list[Symbol], lines: Sequence[Sequence[Cell]], vocabulary: Vocabulary) -> list[Symbol]:
    """Plain pairs of C and C0 take the directions that the header names, in their order."""
    text = " ".join(word.text for line in lines for word in line)
    said = [min(found) for _, _, terms in vocabulary.words_in(text) if (found := terms & {"radial", "axial"})]
    if "axial" not in said or any(symbol.role in ("ca", "c0a") for symbol in symbols):
        return symbols
    for role, axial in (("c", "Ca"), ("c0", "C0a")):
        places = [index for index, symbol in enumerate(symbols) if symbol.role == role]
        directions = said if len(said) == len(places) else ["axial" if "radial" not in said else ""] * len(places)
        for index, direction in zip(places, directions, strict=True):
            cell = symbols[index].cell
            if direction == "axial":
                symbols[index] = Symbol(replace(cell, text=axial), f"{role}a")
            elif not direction:
                symbols[index] = Symbol(
                    replace(cell, doubt="the header does not show whether it is radial or axial"), role
                )
    return symbols


def _with_each_role_once(symbols: Sequence[Symbol], vocabulary: Vocabulary) -> list[Symbol]:
    """`C` is the rating where it stands nearest to `C0`, and a ring's width elsewhere."""
    first = {symbol.role: index for index, symbol in reversed(list(enumerate(symbols)))}
    static = first.get("c0", len(symbols))
    if "c" in first:
        first["c"] = min((n for n, symbol in enumerate(symbols) if symbol.role == "c"), key=lambda n: abs(n - static))
    for index, symbol in enumerate(symbols):
        if not symbol.role and "width_fallback" in vocabulary.phrase(symbol.cell.text).symbols:
            first.setdefault("width", index)
    # In the German manner, di and Da are the bore and the outside diameter.
    inner = next((n for n, s in enumerate(symbols) if "bore_fallback" in vocabulary.phrase(s.cell.text).symbols), None)
    if inner is not None and "outside_diameter" not in first and "housing_abutment" in first:
        first.pop("shaft_abutment", None)
        first |= {"bore": inner, "outside_diameter": first.pop("housing_abutment")}
    roles = {index: role for role, index in first.items() if role}
    return [replace(symbol, role=roles.get(index)) for index, symbol in enumerate(symbols)]


def orders_of(symbols: Sequence[Symbol]) -> Iterator[tuple[list[Symbol], bool]]:
    """Each order in which they may stand from left to right, and whether it is one that the text itself shows."""
    lines = [list(group) for _, group in groupby(symbols, key=lambda symbol: symbol.cell.row)]
    telling = [line for line in lines if any(symbol.role for symbol in line)]
    # Text that keeps the layout of its page indents its lines, and their offsets then give the order.
    if any((line[0].cell.offset or 0) > _INDENT for line in lines) and all(s.cell.offset is not None for s in symbols):
        yield sorted(symbols, key=lambda symbol: symbol.cell.offset or 0), True
    yield list(symbols), True
    for number, order in enumerate(permutations(telling) if len(telling) <= _MOST_LINES else ()):
        yield [symbol for line in order for symbol in line], number == 0
