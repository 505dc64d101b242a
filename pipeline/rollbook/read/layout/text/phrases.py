"""Join words into phrases: what stands on one baseline with no more than a space between, with its scripts."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter

from rollbook.model.content import Box, ReadBy
from rollbook.model.page import ASCENT, DESCENT, WORD_GAP, Word
from rollbook.read.layout.geometry import turn
from rollbook.read.layout.text.lettering import without_leaders, without_tracking
from rollbook.read.layout.text.patterns import is_grouped_number, is_number, looks_fused, looks_numeric
from rollbook.read.layout.text.scripts import adopt_scripts, script_of
from rollbook.read.layout.tolerances import Em, Tolerance

_OVERPRINTED = 0.6
"""The share of the shorter word that lies under the other."""
_MARKUP = re.compile(r"<(?=[A-Za-z/])|&(?=#?\w+;)")

by_left = attrgetter("left")
by_baseline = attrgetter("baseline")


@dataclass(slots=True, eq=False)
class Phrase:
    """The usual content of one line of one cell. Not frozen only because a page has thousands to build."""

    words: list[Word]
    raw: str
    """With `<sub>` and `<sup>`."""
    text: str
    """Without subscript marks, and with `^` before a superscript."""
    left: float
    right: float
    baseline: float
    size: float
    looks_numeric: bool
    doubt: str | None
    tolerance: Tolerance
    """That of its page."""
    upright_box: Box | None = None
    """Only for text that runs across the page's other text, and for a wrapped cell."""
    lines: Sequence["Phrase"] = ()
    """Those of a wrapped cell."""

    @property
    def box(self) -> Box:
        return self.upright_box or (
            self.left,
            self.baseline - ASCENT * self.size,
            self.right,
            self.baseline + DESCENT * self.size,
        )

    @property
    def level(self) -> float:
        """Half way up its capitals."""
        return self.baseline - Em.MID_CAPITAL * self.size

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2


def find_phrases(words: list[Word], tolerance: Tolerance) -> list[Phrase]:
    rows = _rows(without_tracking(without_leaders(words)), tolerance)
    adopt_scripts(rows)
    phrases = []
    for row in filter(None, rows):
        run = [row[0]]
        right, size = row[0].right, row[0].size
        for word in row[1:]:
            gap = (word.left - right) / (size if size > word.size else word.size)
            if gap > Em.SPACE:
                joins = gap < Em.WIDEST_SPACE and (word.after_space or _is_figure_space(run[-1], word, gap))
            else:
                joins = word.size < Em.SIZE_JUMP * size and size < Em.SIZE_JUMP * word.size
            if joins:
                run.append(word)
                right, size = max(right, word.right), max(size, word.size)
            else:
                phrases += _parted(run, tolerance)
                run, right, size = [word], word.right, word.size
        phrases += _parted(run, tolerance)
    return phrases


def _is_figure_space(before: Word, word: Word, gap: float) -> bool:
    """Whether it parts thousands, and is exactly as wide as a digit."""
    digit = (word.right - word.left) / 3 / word.size
    return abs(gap - digit) < Em.SAME_ADVANCE and is_grouped_number(f"{before.text} {word.text}")


def _parted(run: list[Word], tolerance: Tolerance) -> list[Phrase]:
    """Numbers that only a space parts, and that cannot be one number, belong to tight columns."""
    phrase = phrase_of(run, tolerance)
    if len(run) > 1 and looks_fused(phrase.text):
        cuts = [n for n in range(1, len(run)) if _starts_number(run[n - 1], run[n])]
        return [phrase_of(run[start:end], tolerance) for start, end in pairwise([0, *cuts, len(run)])]
    return [phrase]


def _starts_number(before: Word, word: Word) -> bool:
    return word.left - before.right >= WORD_GAP * word.size and looks_fused(f"{before.text} {word.text}")


def _rows(words: list[Word], tolerance: Tolerance) -> list[list[Word]]:
    rows: list[list[Word]] = []
    limit = float("-inf")
    for word in sorted(words, key=by_baseline):
        if word.baseline > limit:
            rows.append([])
            limit = word.baseline + Em.SAME_BASELINE * word.size + tolerance.blur
        rows[-1].append(word)
    return [sorted(row, key=by_left) for row in rows]


def phrase_of(words: list[Word], tolerance: Tolerance) -> Phrase:
    """One phrase of words that are sorted from left to right."""
    first = words[0]
    if len(words) == 1:
        text = first.text
        raw = _marked_up(first) if "<" in text or "&" in text or first.struck else text
        return Phrase(
            words,
            raw,
            text,
            first.left,
            first.right,
            first.baseline,
            first.size,
            looks_numeric(text),
            first.doubt,
            tolerance,
        )
    words, doubt = _printed_once(words)
    largest = max([word.size for word in words])
    base = anchor = next(word for word in words if word.size >= Em.SMALLER * largest)
    raw = text = mode = ""
    right = first.left
    limits = []
    for word in words:
        script = script_of(word, base, word.left - right)
        if script == "sub" and mode != "sub" and _is_limit(word, base):
            limits.append(word.text)
            right, doubt = max(right, word.right), doubt or word.doubt
            continue
        space = " " if text and word.left - right >= WORD_GAP * base.size else ""
        lengthens_number = not (script or space or mode) and text[-1:].isdigit() and word.text[0].isdigit()
        if lengthens_number and abs(word.size - base.size) > Em.OTHER_SIZE * largest:
            doubt = doubt or "the digits differ in size"
        if not script and word.size >= Em.SMALLER * largest:
            base = word
        if script != mode:
            raw += (f"</{mode}>" if mode else "") + (f"<{script}>" if script else space)
            text += "^" if script == "sup" else "" if script else space
        else:
            raw, text = raw + space, text + space
        raw, text, mode = raw + _marked_up(word), text + word.text, script
        right, doubt = max(right, word.right), doubt or word.doubt
    raw += (f"</{mode}>" if mode else "") + ("\n" + " ".join(limits) if limits else "")
    return Phrase(words, raw, text, first.left, right, anchor.baseline, largest, looks_numeric(text), doubt, tolerance)


def _is_limit(word: Word, base: Word) -> bool:
    """A lowered figure after a number is a tolerance. As a subscript it would become more digits of that number."""
    return is_number(base.text) and looks_numeric(word.text)


def _printed_once(words: Sequence[Word]) -> tuple[list[Word], str | None]:
    """Without the second printing of a fake bold or a shadow, and with a doubt if other text overlaps."""
    kept = [words[0]]
    doubt = None
    for word in words[1:]:
        last = kept[-1]
        shared = min(last.right, word.right) - word.left
        if shared > _OVERPRINTED * min(word.right - word.left, last.right - last.left) > 0 and (
            abs(word.baseline - last.baseline) < Em.SHIFTED * last.size
        ):
            if word.text in last.text and (word.text != last.text or word.left - last.left < Em.SHIFTED * last.size):
                kept[-1] = replace(last, joined=(*last.joined, word.id, *word.joined))
                continue
            if last.text in word.text:
                word = replace(word, joined=(*word.joined, last.id, *kept.pop().joined))
            elif last.text[-1].isalnum() and word.text[0].isalnum():
                doubt = "text is printed over other text"
        kept.append(word)
    return kept, doubt


def _marked_up(word: Word) -> str:
    text = word.text
    if "<" in text or "&" in text:
        text = _MARKUP.sub(lambda found: "&lt;" if found[0] == "<" else "&amp;", text)
    return f"<s>{text}</s>" if word.struck else text


def origin_of(lines: Sequence[Sequence[Phrase]]) -> tuple[tuple[int, ...], ReadBy, bool]:
    """The ids of the words in these lines, how they were read, and whether all of them are struck out."""
    words = lines[0][0].words
    if len(lines) == len(lines[0]) == len(words) == 1:
        return (words[0].id, *words[0].joined), words[0].read_by, words[0].struck
    words = [word for line in lines for phrase in line for word in phrase.words]
    ids = tuple([number for word in words for number in (word.id, *word.joined)])
    return ids, "ocr" if any(word.read_by == "ocr" for word in words) else "text", all(word.struck for word in words)


def stood_up(phrase: Phrase, quarters: int) -> Phrase:
    """A turned phrase as the page's other text sees it: a tall box."""
    if not quarters % 4:
        return phrase
    box = turn(phrase.box, quarters)
    baseline = (box[1] + box[3]) / 2 + Em.MID_CAPITAL * phrase.size
    return replace(phrase, left=box[0], right=box[2], baseline=baseline, looks_numeric=False, upright_box=box)


def split_at(phrase: Phrase, places: Iterable[float]) -> list[Phrase]:
    """Part a phrase wherever one of the places falls between two of its words."""
    words = phrase.words
    if len(words) == 1 or phrase.upright_box:
        return [phrase]
    inside = [x for x in places if phrase.left < x < phrase.right]
    slack = phrase.tolerance.in_gap
    cuts = [
        n for n in range(1, len(words)) if any(words[n - 1].right - slack <= x <= words[n].left + slack for x in inside)
    ]
    return (
        [phrase_of(words[start:end], phrase.tolerance) for start, end in pairwise([0, *cuts, len(words)])]
        if cuts
        else [phrase]
    )
