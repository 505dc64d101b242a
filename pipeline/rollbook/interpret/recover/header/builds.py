"""Columns that hold for one series alone, where a row lists several."""

import re
from collections.abc import Sequence
from itertools import pairwise

from rollbook.interpret.notation.designations import parse_designations, series_of, series_patterns
from rollbook.interpret.recover.draft import Draft
from rollbook.interpret.recover.header.figures import Values
from rollbook.interpret.recover.words import centre_of
from rollbook.interpret.tables.table import mostly
from rollbook.interpret.vocabulary import Vocabulary

_SAME_RACEWAY = 0.1
"""The pitch diameters of two series of one size lie within this share of each other."""
_SEALED = re.compile(r"U+$")


def series_of_pairs(draft: Draft, pairs: Sequence[list[int]], vocabulary: Vocabulary) -> dict[int, str]:
    """The series over each column of several pairs of ratings. Nothing unless there are just as many as pairs."""
    pairs, mentions = sorted(pairs), _mentions(draft, vocabulary)
    if draft.centres and pairs:
        over = [mention for mention in mentions if draft.nearest_column(mention[1]) >= pairs[0][0] - 1]
        mentions = sorted(over, key=lambda mention: mention[1])
    # The open and the sealed form of one build share their ratings.
    builds: dict[str, list[str]] = {}
    for pattern in dict.fromkeys(pattern for pattern, _ in mentions):
        build = _SEALED.sub("", pattern).removesuffix("...") if "..." in pattern else pattern
        builds.setdefault(build, []).append(pattern)
    if len(pairs) < 2 or len(builds) != len(pairs):
        return {}
    return {column: " ".join(own) for pair, own in zip(pairs, builds.values(), strict=True) for column in pair}


def series_of_pitches(draft: Draft, pitch: int, free: dict[int, Values], vocabulary: Vocabulary) -> dict[int, str]:
    """The series over each of two columns of pitch diameters."""
    series = list(dict.fromkeys(pattern for pattern, _ in _mentions(draft, vocabulary)))
    for left, right in pairwise(range(pitch - 1, pitch + 2)) if len(series) == 2 else ():
        both = zip(free.get(left, ()), free.get(right, ()), strict=False)
        if mostly(abs(one / other - 1) < _SAME_RACEWAY for one, other in both if one and other):
            return {left: series[0], right: series[1]}
    return {}


def _mentions(draft: Draft, vocabulary: Vocabulary) -> list[tuple[str, float]]:
    """Each series that the header names, and where. In a half without designations, any code may be one,
    but for a rating's symbol that has run into its unit."""
    texts = (text for n, kind in enumerate(draft.kinds) if kind == "name" for text in draft.texts(n))
    listed = {names[0].series for text in texts for names in parse_designations(text)}

    def is_series(code: str) -> bool:
        phrase = vocabulary.phrase(code)
        return code in listed if listed else not (phrase.symbols or phrase.units or phrase.terms or code == "CN")

    pieces = (piece for line in draft.header for piece in line)
    return [(p, centre_of(piece)) for piece in pieces for p in series_patterns(piece.text) if is_series(series_of(p))]
