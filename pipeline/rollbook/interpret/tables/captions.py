"""The lines around a table: which is its caption, and which are notes on its units."""

import re
from collections.abc import Sequence

from rollbook.interpret.vocabulary import Phrase, Vocabulary

_NEAR = 4
"""How many lines from a table its numbered title or a note on it may stand."""
_TITLE_REACH, _RIVAL_TITLES = 6, 3
"""How many lines above a table an unnumbered title may stand, and how many of those are weighed."""
_LONGEST_NUMBERED, _LONGEST_TITLE = 160, 120
"""In characters. A longer line is running text."""
_LONGEST_BARE_UNIT = 6
_PLAIN_NOTE = frozenset({"unit", "filler", "dimensions", "tolerance"})
_SUBJECTS = frozenset(
    {"accuracy", "tolerance", "runout", "clearance", "series", "fit", "dmn", "mounting_hole", "bolt", "torque"}
    | {"load_factor", "safety_factor", "seal", "grade", "contents"}
)


def states_units(phrase: Phrase) -> bool:
    """`Unit: mm`, `(μm)`, or `Loads are in kgf`."""
    return bool(phrase.units) and ("unit" in phrase.terms or len(phrase.text.strip("()[] ")) <= _LONGEST_BARE_UNIT)


def is_unit_note(phrase: Phrase) -> bool:
    """Whether it states units and nothing else."""
    named = any(token.isupper() and len(token) > 2 for token in phrase.tokens)
    return states_units(phrase) and phrase.terms <= _PLAIN_NOTE and not named


def caption_of(above: Sequence[Phrase], vocabulary: Vocabulary) -> Phrase:
    """The nearest numbered title, else the nearest line that says what a table is about, else the nearest line."""
    for phrase in above[:_NEAR]:
        numbered = re.match(r"\W?(\D{1,6}?)\s*[\d一二三四五六七八九十]", phrase.text)
        if numbered and "table" in vocabulary.phrase(numbered[1]).terms and len(phrase.text) < _LONGEST_NUMBERED:
            return phrase
    titles = [phrase for phrase in above[:_TITLE_REACH] if not is_unit_note(phrase) and _is_title(phrase.text)]
    telling = (phrase for phrase in titles[:_RIVAL_TITLES] if phrase.terms & _SUBJECTS and "note" not in phrase.terms)
    return next(telling, titles[0] if titles else vocabulary.phrase(""))


def notes_of(above: Sequence[Phrase], below: Sequence[Phrase], *, first: bool, last: bool) -> tuple[Phrase, ...]:
    """The lines that may be notes on a table, likeliest first. Both lists begin at the table.

    A line between two tables is likelier to be about the nearer one.
    """
    own_above = len(above) if first else (len(above) + 1) // 2
    own_below = len(below) if last else len(below) // 2
    return (*above[: min(own_above, _NEAR)], *below[: min(own_below, _NEAR)], *above[own_above:_NEAR])


def _is_title(text: str) -> bool:
    return len(text) < _LONGEST_TITLE and not text.endswith(("。", "!")) and not text.isdigit()
