"""Columns that hold several: `d×D×B` over `50×80×13`, or `C C0` over `16.7 20.9` where a converter lost the border."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.notation.numbers import any_number, is_numeric, split_numbers
from rollbook.interpret.tables.table import Heading, Slot, texts_of
from rollbook.interpret.vocabulary import Phrase, Vocabulary

Slots = tuple[Slot | None, ...]

_SIGN = re.compile(r"\s*[x×*/]\s*")
_LETTER = re.compile(r"(?<![A-Za-wyz\d])[A-Za-z][0-9A-Za-w]{0,3}(?![A-Za-wyz\d])")
_NAMING = frozenset({"dynamic", "static", "mass", "bore", "outside_diameter", "width", "pitch_diameter"})
"""Words that name a column without a symbol."""
_SHARED = frozenset({"rating", "abutment", "mounting_dimensions", "mounting_hole", "other_load", "moment"})
"""Words that hold for all the columns that a header cell names."""
_DIRECTIONS = frozenset({"radial", "axial"})
_PARTED = _NAMING | _SHARED | _DIRECTIONS
_MOST_FUSED = 8


def parted(heading: Heading, slots: Slots, vocabulary: Vocabulary) -> list[tuple[Heading, Slots]]:
    """A column for each thing that a header cell names, if most cells have a figure for each. Else the one column."""
    texts = texts_of(slots)
    if heading.role or not any(" " in text or any_number(text) is None for text in texts):
        return [(heading, slots)]
    for depth, phrase in reversed(list(enumerate(heading.phrases))):
        for names in _ways_to_part(phrase, vocabulary):
            pieces = [_pieces(slot.text, len(names)) if slot else None for slot in slots]
            if 2 * sum(map(bool, pieces)) > len(texts):
                columns = []
                for n, name in enumerate(names):
                    below = [_nth_unit(lower, n, len(names)) for lower in heading.phrases[depth + 1 :]]
                    own = replace(heading, phrases=(*heading.phrases[:depth], name, *below), own=True)
                    columns.append((own, tuple(_piece(*cell, n) for cell in zip(slots, pieces, strict=True))))
                return columns
    return [(heading, slots)]


def _pieces(text: str, count: int) -> Sequence[str] | None:
    signed = _SIGN.split(text.removesuffix("mm").rstrip())
    found = (
        signed
        if len(signed) == count and all(is_numeric(p.removeprefix("φ")) for p in signed)
        else split_numbers(text, count)
    )
    return found and [piece.removeprefix("φ") for piece in found]


def _piece(slot: Slot | None, pieces: Sequence[str] | None, n: int) -> Slot | None:
    if slot and not pieces and any_number(slot.text) is not None:
        return replace(slot, doubt="its cell has one figure where the others have several")
    return replace(slot, text=pieces[n]) if slot and pieces else slot


def _ways_to_part(phrase: Phrase, vocabulary: Vocabulary) -> list[list[Phrase]]:
    """By its symbols, by its words, or by symbols and the word for the mass, which seldom has one."""
    text = phrase.text
    words = list(vocabulary.words_in(text))
    letters = [
        (match.start(), match[0])
        for match in _LETTER.finditer(text)
        if not any(start <= match.start() < end for start, end, _ in words)
        and match[0] != "x"
        and not vocabulary.is_unit(match[0])
        and (len(match[0]) <= 2 or vocabulary.phrase(match[0]).symbols)
    ]
    named = [(start, text[start:end]) for start, end, terms in words if terms & _NAMING]
    masses = [(start, word) for start, word in named if "mass" in vocabulary.phrase(word).terms]
    directions = [terms & _DIRECTIONS for _, _, terms in words if terms & _DIRECTIONS]
    ways = []
    for anchors in (letters, named, sorted(letters + masses) if masses else []):
        if 1 < len(anchors) <= _MOST_FUSED and len(directions) in (0, 1, len(anchors)):
            ends = [*(start for start, _ in anchors[1:]), len(text)]
            ways.append(
                [
                    _name(
                        phrase, word, start, end, directions[n % len(directions)] if directions else set(), vocabulary
                    )
                    for n, ((start, word), end) in enumerate(zip(anchors, ends, strict=True))
                ]
            )
    return ways


def _name(whole: Phrase, word: str, start: int, end: int, direction: set[str], vocabulary: Vocabulary) -> Phrase:
    """One thing that the cell names, with the unit that follows it, else the last before it, else the next."""
    stretches = (whole.text[start:end], whole.text[:start], whole.text[end:])
    own, before, after = (vocabulary.phrase(stretch).units for stretch in stretches)
    units = own or before[-1:] or after[:1]
    name = vocabulary.phrase(word)
    of_load = name.symbols & {"c", "c0", "ca", "c0a"} or name.terms & {"dynamic", "static"}
    shared = whole.terms & (_SHARED if of_load else _SHARED - {"rating"})
    terms = name.terms | shared | direction
    words = tuple(one for one in whole.words if not one.terms & _PARTED or one.terms & terms)
    return replace(name, text=" ".join((word, *units)), terms=terms, units=units, scale=whole.scale, words=words)


def _nth_unit(phrase: Phrase, n: int, count: int) -> Phrase:
    return replace(phrase, units=phrase.units[n : n + 1]) if len(phrase.units) == count else phrase
