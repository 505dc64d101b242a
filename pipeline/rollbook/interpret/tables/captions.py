"""The lines around a table: which is its caption, and which are notes on its units."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from rollbook.interpret.vocabulary import Phrase, Vocabulary

_NEAR = 4
"""How many lines from a table its numbered title or a note on it may stand."""
_TITLE_REACH, _RIVAL_TITLES = 6, 3
"""How many lines above a table an unnumbered title may stand, and how many of those are weighed."""
_LONGEST_NUMBERED, _LONGEST_TITLE = 160, 120
"""In characters. A longer line is running text."""
_LONGEST_BARE_UNIT = 6
_NUMBERED = re.compile(r"\W?(\D{1,10}?)\s*[\d一二三四五六七八九十]")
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


def is_caption(text: str, vocabulary: Vocabulary) -> bool:
    """Whether it begins as `Table 3` does."""
    numbered = _NUMBERED.match(text)
    return numbered is not None and vocabulary.phrase(numbered[1]).terms == {"table"}


def with_captions_dealt(gaps: Sequence[Sequence[str]], vocabulary: Vocabulary) -> list[list[str]]:
    """`gaps` are the lines before each table, and last those after all.

    Where tables stood side by side, a converter gives their captions together, ahead of the first. The tables that
    follow with none get theirs in order.
    """
    dealt = [list(gap) for gap in gaps]
    for index, gap in enumerate(dealt[:-2]):
        starts = _stacked_captions(gap, vocabulary)
        following = dealt[index + 1 : min(index + len(starts), len(dealt) - 1)]
        bare = len(list(takewhile(lambda lines: not _stacked_captions(lines, vocabulary), following)))
        if bare:
            cuts = [*starts[-bare:], len(gap)]
            notes = [text for text in gap[cuts[-2] :] if is_unit_note(vocabulary.phrase(text))]
            for step, (start, end) in enumerate(pairwise(cuts), 1):
                dealt[index + step][:0] = gap[start:end]
            own_note = any(is_unit_note(vocabulary.phrase(text)) for text in gap[starts[-bare - 1] : cuts[0]])
            gap[cuts[0] :] = [] if own_note else notes
    return dealt


def _stacked_captions(lines: Sequence[str], vocabulary: Vocabulary) -> list[int]:
    """Where the last captions stand, with no sentence among them. Unnumbered ones must say the same of other series."""
    block = len(list(takewhile(_is_title, reversed(lines))))
    near = {n: vocabulary.phrase(lines[n]) for n in range(len(lines) - min(block, _TITLE_REACH), len(lines))}
    numbered = [n for n, phrase in near.items() if is_caption(phrase.text, vocabulary)]
    telling = [n for n, phrase in near.items() if phrase.terms & _SUBJECTS and not is_unit_note(phrase)]
    last = near[telling[-1]] if telling else None
    alike = [n for n in telling if last and near[n].terms == last.terms and near[n].tokens != last.tokens]
    return numbered or [*alike, *telling[-1:]]


def caption_of(above: Sequence[Phrase], vocabulary: Vocabulary) -> Phrase:
    """The nearest numbered title, else the nearest line that says what a table is about, else the nearest line."""
    for phrase in above[:_NEAR]:
        if is_caption(phrase.text, vocabulary) and len(phrase.text) < _LONGEST_NUMBERED:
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
