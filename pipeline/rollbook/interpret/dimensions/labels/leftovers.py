"""The words of a heading that its reading does not explain. `Packing width` is not `width` with a word to spare."""

import re
from collections import Counter
from collections.abc import Sequence

from rollbook.interpret.dimensions.labels.roles import (
    PERMISSIBLE_AXIAL,
    PERMISSIBLE_MOMENT,
    RATINGS,
    SHOULDERS,
    SIZES,
    VARIANTS,
)
from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.notation.lives import stated_revolutions
from rollbook.interpret.notation.numbers import without_flat_marks
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Phrase, Vocabulary, Word

DESIGNATION = "designation"

_ANYWHERE = frozenset(
    {"filler", "unit", "note", "dimensions", "designation", "series", "fitted", "normal", "continued", "open", "sealed"}
)
_BUILDS = VARIANTS | {"split_inner", "split_outer", "one_piece", "seal"}
_PIECES = frozenset({"cage", "separator", "seal"})
_LENGTHS = frozenset(
    {"bore", "outside_diameter", "both_diameters", "width", "height", "pitch_diameter", "shaft_diameter", "abutment"}
    | {"mounting_dimensions", "mounting_hole", "bolt_circle"}
    | {"inner", "outer", "upper", "lower", "tolerance", "radial", "axial"}
)
"""With the group headings that may seem to reach over a neighbour."""
_LOADS = frozenset({"rating", "dynamic", "static", "radial", "axial"})
_EXPLAINED = {
    **dict.fromkeys(SIZES, _LENGTHS),
    **dict.fromkeys(SHOULDERS, _LENGTHS | {"shaft", "housing", "fillet", "chamfer", "at_least", "over", "up_to"}),
    "pitch_diameter_mm": _LENGTHS | {"roller"},
    **dict.fromkeys(RATINGS, _LOADS | _BUILDS),
    **dict.fromkeys((PERMISSIBLE_AXIAL, PERMISSIBLE_MOMENT), _LOADS | _BUILDS | {"permissible", "moment", "upper"}),
    "mass_kg": _BUILDS | {"mass"},
    **dict.fromkeys(("speed_oil", "speed_grease"), _BUILDS | {"speed", "oil", "grease", "upper", "permissible"}),
    DESIGNATION: _BUILDS | {"code", "badge", "roller", "mounting_hole", "inner", "outer", "counterbore", "preload"},
}
"""The terms that may stand in the heading of each role."""
_AMOUNT = re.compile(r"(?<![\w.^(-])\d[\d.,]+(?:\s?[^\W\d]+)?|(?<![A-Za-z])[x×] ?[2-9]\b|\b[2-9] ?(?:[x×]|[a-z]{3})")
"""A speed, a life or a number of pieces. One digit alone is a subscript or a footnote mark."""
_CODE = re.compile(r"(?!C)[A-Z][A-Z\d]")
"""As `DB` for two bearings back to back. It is too short for a word, and no symbol of a rating."""
_FOREIGN, _BILINGUAL = 2, 4
"""So many different headings show another language: of unknown words alone, or with unknown words beside known ones."""


def left_over(
    headings: Sequence[Heading], roles: Sequence[str], series: set[str], vocabulary: Vocabulary
) -> list[tuple[str, ...]]:
    """For each heading of a header, read as its role. `series` are those of the table's parts, and their suffixes."""
    read = {n: heading for n, heading in enumerate(headings) if roles[n] in _EXPLAINED and not heading.role}
    titles = _titles([(heading, roles[n]) for n, heading in read.items()])
    phrases = {n: [phrase for phrase in heading.phrases if phrase not in titles] for n, heading in read.items()}
    spare = {n: tuple(w for w in _spare(own, roles[n], vocabulary) if w not in series) for n, own in phrases.items()}
    if _is_foreign([[w for phrase in own for w in phrase.words if w.text not in series] for own in phrases.values()]):
        enough = [n for n, heading in read.items() if spare[n] and _needs_no_words(heading, roles[n], spare[n])]
        claims = Counter(roles[n] for n in enough)
        spare |= {n: () for n in enough if claims[roles[n]] == 1}
    return [spare.get(n, ()) for n in range(len(headings))]


def _is_foreign(headings: Sequence[Sequence[Word]]) -> bool:
    """Whether the header is in a language that has no word list, alone or beside another."""
    worded = [words for words in headings if words]
    alone = [tuple(words) for words in worded if not any(word.terms for word in words)]
    beside = [unknown for words in worded if (unknown := tuple(word for word in words if not word.terms))]
    signs = ((alone, _FOREIGN), (beside, _BILINGUAL))
    return any(2 * len(found) > len(worded) and len(set(found)) >= enough for found, enough in signs)


def quoted(words: Sequence[str]) -> str:
    return '"' + " ".join(words) + '"'


def _titles(read: Sequence[tuple[Heading, str]]) -> set[Phrase]:
    """A cell over both the bore and a column of another kind is about the whole table."""
    bores = {phrase for heading, role in read if role == "bore_mm" for phrase in heading.phrases[:-1]}
    return bores & {phrase for heading, role in read if role in (*RATINGS, DESIGNATION) for phrase in heading.phrases}


def _spare(cells: Sequence[Phrase], role: str, vocabulary: Vocabulary) -> list[str]:
    """The cells may be the lines of one wrapped text, whose words are known only together."""
    apart = [word for phrase in cells for word in _spare_in(phrase, role, vocabulary)]
    whole = vocabulary.phrase(" ".join(phrase.text for phrase in cells))
    wrapped = len(cells) > 1 and whole.terms >= {term for phrase in cells for term in phrase.terms - {"filler"}}
    return [] if wrapped and not _spare_in(whole, role, vocabulary) else list(dict.fromkeys(apart))


def _spare_in(phrase: Phrase, role: str, vocabulary: Vocabulary) -> list[str]:
    if role in RATINGS and stated_revolutions(phrase.text, vocabulary):
        # The life that it states decides whether the rating is C.
        return []
    # `Mass with cage` is that of a build, and `cage mass` is not.
    of_piece = phrase.terms & {"mass", "rating"} and not phrase.terms & {"fitted", "series"}
    words = list(phrase.left_over(_ANYWHERE | _EXPLAINED[role] - (_PIECES if of_piece else set())))
    if role in RATINGS:
        words += filter(_CODE.fullmatch, (token for token in phrase.tokens if not vocabulary.is_unit(token)))
    if role in (*RATINGS, "mass_kg") and phrase.scale == 1 and not series_patterns(phrase.text):
        words += _AMOUNT.findall(without_flat_marks(phrase.text))
    patterns = {name for pattern in series_patterns(phrase.text) if "..." in pattern for name in pattern.split("...")}
    return [word for word in words if word not in patterns]


def _needs_no_words(heading: Heading, role: str, spare: Sequence[str]) -> bool:
    """In another language the standard symbol is enough. A mass seldom has one, so one word and its unit will do."""
    unknown = {word for phrase in heading.phrases for word in phrase.unknown}
    if not unknown.issuperset(spare):
        return False
    return role == DESIGNATION or bool(heading.symbols) or (role == "mass_kg" and len(spare) == 1)
