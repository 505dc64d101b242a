"""The symbols of a dimension table's broken header, in their order, and what each may stand for."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from rollbook.interpret.recover.words import centre_of, joined_cell, words_of
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell

BORE, OUTSIDE, WIDTH, MASS = "bore_mm", "outside_diameter_mm", "width_mm", "mass_kg"
PITCH, SHAFT_SHOULDER, HOUSING_SHOULDER = "pitch_diameter_mm", "shaft_abutment_mm", "housing_abutment_mm"
WITHIN = (PITCH, SHAFT_SHOULDER, HOUSING_SHOULDER)
IMPLIED = -1
"""The line of a symbol that the header has lost."""
LOADS = ("c_kn", "c0_kn", "ca_kn", "c0a_kn")

_BY_SYMBOL = {role.rpartition("_")[0]: role for role in (BORE, OUTSIDE, *WITHIN, *LOADS, WIDTH)}
_BY_WORD = {
    "bore": BORE,
    "outside_diameter": OUTSIDE,
    "width": WIDTH,
    "pitch_diameter": PITCH,
    "dynamic": "c_kn",
    "static": "c0_kn",
    "mass": MASS,
}
_MENDED = (
    (re.compile(r"(?<=[A-Za-z\d]) ?\(\d\)|(?<=[A-Za-z]) ?\d\)(?<!\(.\d\))(?<!\(..\d\))|\^\([^)]*\)"), " "),
    (re.compile(r"(?<![A-Za-z])(C[0o]?[ra]?)(k?N)\b"), r"\1 \2"),
    (re.compile(r"(?<![A-Za-z\d])([A-Za-z]) ([0-2])(?![\d.])"), r"\1\2"),
    (re.compile(r"(?<![A-Za-z\d])([BTH])1? ?[,/ ] ?(?:(?<=[,/])|(?<=[,/] ))[BT]1?\b"), r"\1"),
)
"""Footnote marks; a unit run into its symbol; a subscript parted from it; two symbols that head one column."""
_FIT = re.compile(r"[Hh][4-9]|IT\d")
_LONGEST_SYMBOL = 2
"""Of those that the vocabulary does not know."""


@dataclass(frozen=True)
class Symbol:
    text: str
    role: str | None
    """Set where the figures can bear it out. The others only keep the distances."""
    line: int
    centre: float
    is_word: bool = False
    doubt: str | None = None


def symbols_in(lines: Sequence[Sequence[Cell]], vocabulary: Vocabulary, *, by_position: bool = False) -> list[Symbol]:
    """In reading order, or from left to right. A word stands in for a symbol that the header lacks."""
    found = [
        symbol
        for number, line in enumerate(lines)
        for pieces in ([[piece] for piece in line] if by_position else [line])
        for symbol in _symbols_of(pieces, number, vocabulary)
    ]
    if by_position:
        found.sort(key=lambda symbol: symbol.centre)
    text = " ".join(cell.text for line in lines for cell in line)
    found = _with_sizes_once(_with_true_ratings(found, text, vocabulary), vocabulary)
    lettered = {symbol.role for symbol in found if not symbol.is_word}
    lettered |= {role and role.replace("a_", "_") for role in lettered}
    found = [symbol for symbol in found if not (symbol.is_word and symbol.role in lettered | {None})]
    return _with_directions(found, text, vocabulary)


def _symbols_of(pieces: Sequence[Cell], line: int, vocabulary: Vocabulary) -> Iterator[Symbol]:
    words = [word for piece in pieces for word in words_of(piece)]
    printed = text = joined_cell(words).text
    for pattern, meant in _MENDED:
        text = pattern.sub(meant, text)
    starts = list(accumulate((len(word.text) + 1 for word in words), initial=0))
    found: list[tuple[int, str, str | None, bool]] = []
    at = 0
    for token in vocabulary.phrase(text).tokens:
        place = re.compile(rf"(?<![A-Za-z]){re.escape(token)}(?![A-Za-z])").search(text, at)
        at = place.end() if place else at
        meanings = vocabulary.phrase(token).symbols
        if not vocabulary.is_unit(token) and not _FIT.fullmatch(token) and (meanings or len(token) <= _LONGEST_SYMBOL):
            found.append((at - 1, token, next((_BY_SYMBOL[m] for m in _BY_SYMBOL if m in meanings), None), False))
    for start, end, terms in vocabulary.words_in(text):
        found += [(start, text[start:end], _BY_WORD[term], True) for term in sorted(terms & _BY_WORD.keys())]
    alone = sum(not is_word for *_, is_word in found) <= 1 and len(pieces) == 1
    for start, token, role, is_word in sorted(found, key=lambda entry: entry[0]):
        word = words[min(bisect(starts, start * len(printed) // len(text)), len(words)) - 1]
        yield Symbol(token, role, line, centre_of(pieces[0] if alone else word), is_word)


def _with_true_ratings(symbols: list[Symbol], text: str, vocabulary: Vocabulary) -> list[Symbol]:
    """`C` is a ring's width too, and `Ca` a fillet. Each is a rating as often as its static partner is printed."""
    lettered = [n for n, symbol in enumerate(symbols) if not symbol.is_word]
    phrase = vocabulary.phrase(text)
    symbols = list(symbols)
    for dynamic, static in (LOADS[:2], LOADS[2:]):
        own = [n for n in lettered if symbols[n].role == dynamic]
        partners = [n for n in lettered if symbols[n].role == static]
        if partners:
            own.sort(key=lambda n: min(abs(lettered.index(n) - lettered.index(m) + 0.5) for m in partners))
            spare = own[len(partners) :]
        else:
            ambiguous = [n for n in own if len(vocabulary.phrase(symbols[n].text).symbols) > 1]
            said = "dynamic" if dynamic == "c_kn" else "axial"
            spare = ambiguous[:-1] if said in phrase.terms else ambiguous
        for index in spare:
            symbols[index] = replace(symbols[index], role=None)
    return symbols


def _with_sizes_once(symbols: list[Symbol], vocabulary: Vocabulary) -> list[Symbol]:
    """The first symbol for each size has the role. Letters that mean it only where no other does come next."""
    letters = [(n, vocabulary.phrase(s.text).symbols) for n, s in enumerate(symbols) if not s.is_word and not s.role]
    first: dict[tuple[str | None, bool], int] = {}
    for index, symbol in enumerate(symbols):
        first.setdefault((symbol.role, symbol.is_word), index)
    inner = next((n for n, meanings in letters if "bore_fallback" in meanings), None)
    if inner is not None and (BORE, False) not in first:
        first[BORE, False] = inner
        # In the German manner, di and Da are the bore and the outside diameter.
        if (OUTSIDE, False) not in first and (HOUSING_SHOULDER, False) in first:
            first[OUTSIDE, False] = first.pop((HOUSING_SHOULDER, False))
    for index, meanings in letters:
        if "width_fallback" in meanings:
            first.setdefault((WIDTH, False), index)
    # One shoulder symbol alone is some other diameter of the drawing.
    if (SHAFT_SHOULDER, False) not in first or (HOUSING_SHOULDER, False) not in first:
        first = {key: index for key, index in first.items() if key[0] not in WITHIN[1:]}
    roles = {index: role for (role, _), index in first.items() if role}
    return [symbol if symbol.role in LOADS else replace(symbol, role=roles.get(n)) for n, symbol in enumerate(symbols)]


def _with_directions(symbols: list[Symbol], text: str, vocabulary: Vocabulary) -> list[Symbol]:
    """Plain pairs of C and C0 take the directions that the header names, in their order."""
    said = [min(found) for _, _, terms in vocabulary.words_in(text) if (found := terms & {"radial", "axial"})]
    if "axial" not in said or any(symbol.role in LOADS[2:] for symbol in symbols):
        return symbols
    for radial, axial in zip(LOADS[:2], LOADS[2:], strict=True):
        places = [index for index, symbol in enumerate(symbols) if symbol.role == radial]
        directions = said if len(said) == len(places) else ["" if "radial" in said else "axial"] * len(places)
        for index, direction in zip(places, directions, strict=True):
            doubt = None if direction else "the header does not show whether it is radial or axial"
            symbols[index] = replace(symbols[index], role=axial if direction == "axial" else radial, doubt=doubt)
    return symbols
