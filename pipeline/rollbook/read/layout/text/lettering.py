"""Undo the typesetter's ways with single letters: dot leaders, letter spacing, and words written downwards."""

import re
from dataclasses import replace
from itertools import groupby

from rollbook.model.page import Word
from rollbook.read.layout.text.patterns import is_ideograph
from rollbook.read.layout.tolerances import Em

_LEADER = re.compile(r"(?:[.·．・_] ?){4,}|[…‥]{2,}|[-=─]{6,}")
_DOTS = frozenset(".·・…")
_DOWNWARDS = 3


def without_leaders(words: list[Word]) -> list[Word]:
    """Drop the dots that lead the eye to a figure, and rules typed as dashes."""
    runs = (list(run) for _, run in groupby(words, key=lambda word: word.text in _DOTS))
    kept = (word for run in runs if len(run) < 4 or run[0].text not in _DOTS for word in run)
    return [part for word in kept for part in (_around_leader(word) if _LEADER.search(word.text) else (word,))]


def is_leader(text: str) -> bool:
    return not text.strip(".·．・_…‥-=─ ")


def _around_leader(word: Word) -> list[Word]:
    before, *_, after = _LEADER.split(word.text)
    # The glyphs' own boxes are gone, so the two ends are placed by a typical width.
    width = min(Em.LETTER * word.size, (word.right - word.left) / (len(before) + len(after) + 2))
    ends = (
        (before, word.left, word.left + width * len(before)),
        (after, word.right - width * len(after), word.right),
    )
    return [replace(word, text=text, left=left, right=right, after_space=False) for text, left, right in ends if text]


def without_tracking(words: list[Word]) -> list[Word]:
    """Join letters that are spaced out evenly, which would each be a word."""
    kept: list[Word] = []
    run: list[Word] = []
    step = 0.0
    for word in [*words, Word(-1, "", 0, 0, 0, 1)]:
        if run:
            gap = (word.left - run[-1].right) / word.size
            even = len(run) == 1 or abs(gap - step) < Em.EVEN_TRACKING
            if len(word.text) == 1 and word.baseline == run[0].baseline and 0 < gap < Em.SPACE and even:
                run.append(word)
                step = gap
                continue
            text = "".join([letter.text for letter in run])
            if len(run) > 1 and (step < Em.WIDEST_TRACKING or (len(run) > 3 and text.isalpha())):
                run = [replace(_as_one(run), right=run[-1].right)]
            kept += run
            run = []
        (run if len(word.text) == 1 else kept).append(word)
    return kept[:-1]


def _as_one(letters: list[Word]) -> Word:
    """In the place of the first."""
    return replace(
        letters[0],
        text="".join([letter.text for letter in letters]),
        doubt=next((letter.doubt for letter in letters if letter.doubt), None),
        joined=tuple(number for letter in letters for number in (letter.id, *letter.joined))[1:],
    )


def with_downward_words(frames: dict[int, list[Word]]) -> dict[int, list[Word]]:
    """Ideographs set solid, one under the other, become a word of the frame that reads downwards."""
    upright: list[Word] = []
    downward: list[Word] = []
    stack: list[Word] = []
    for word in [*frames.get(0, ()), Word(-1, "", 0, 0, 0, 1)]:
        stands_alone = len(word.text) == 1 and word.text > "\u2e7f" and is_ideograph(word.text)
        if stack and not (stands_alone and _is_under(stack[-1], word)):
            if len(stack) > 1:
                first = stack[0]
                ascent = Em.IDEOGRAPH_ASCENT * first.size
                top, bottom = first.baseline - ascent, stack[-1].baseline - ascent + first.size
                baseline = -first.left - Em.IDEOGRAPH_SIDE * first.size
                downward.append(replace(_as_one(stack), left=top, right=bottom, baseline=baseline, after_space=False))
            else:
                upright += stack
            stack = []
        (stack if stands_alone else upright).append(word)
    if not downward:
        return frames
    return {**frames, 0: upright[:-1], _DOWNWARDS: [*frames.get(_DOWNWARDS, ()), *downward]}


def _is_under(upper: Word, lower: Word) -> bool:
    least, most = Em.SOLID
    return (
        abs(lower.left - upper.left) < Em.KERN * lower.size
        and least < (lower.baseline - upper.baseline) / lower.size < most
    )
