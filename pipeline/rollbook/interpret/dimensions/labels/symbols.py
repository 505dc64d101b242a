"""The letters and the qualifying words in a heading."""

import re

from rollbook.interpret.dimensions.labels.roles import VARIANTS
from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Vocabulary

_FIT = re.compile(r"[HhKkJjGgMm][Ss]?[4-9]")
"""The class of a diameter's tolerance, which may stand under its symbol."""
_LONGEST_SYMBOL = 4
"""A longer run of letters is a word that the vocabulary lacks."""


def symbol_of(heading: Heading, vocabulary: Vocabulary) -> str | None:
    """The drawing's letter for the column, from the lowest cell that has one."""
    for depth, phrase in reversed(list(enumerate(heading.phrases))):
        if depth and heading.phrases[depth - 1].tokens and _FIT.fullmatch(phrase.text):
            continue
        tokens = [t for t in phrase.tokens if len(t) <= _LONGEST_SYMBOL or vocabulary.phrase(t).symbols]
        plain = [token for token in tokens if not vocabulary.is_unit(token)]
        if phrase.unknown and (standard := [token for token in plain if vocabulary.phrase(token).symbols]):
            # The short words of another language stand before it.
            return standard[-1]
        if plain or phrase.text == "N":
            return (plain or tokens)[0]
    return None


def qualifiers(heading: Heading) -> frozenset[str]:
    """The series or builds to which a column is confined."""
    tokens = [pattern for phrase in heading.phrases for pattern in series_patterns(phrase.text)]
    return frozenset(tokens) | (heading.terms & VARIANTS)


def says(heading: Heading, yes: str, no: str) -> bool | None:
    """Which of two opposite terms the lowest cell has that has just one."""
    said = (phrase.terms & {yes, no} for phrase in reversed(heading.phrases))
    return next((yes in terms for terms in said if len(terms) == 1), None)
