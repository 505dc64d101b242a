"""Join words into phrases: what stands on one baseline with no more than a space between, with its scripts."""

import re
from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter

from rollbook.model.content import Box, ReadBy
from rollbook.model.page import WORD_GAP, Word
from rollbook.read.layout.geometry import turn, union
from rollbook.read.layout.text.lettering import SPACE, without_leaders, without_tracking
from rollbook.read.layout.text.wording import is_code, is_figure, is_grouped_number, is_number, is_year, looks_fused

_SMALLER = 0.9
_MARKUP = re.compile(r"<(?=[A-Za-z/])|&(?=#?\w+;)")
_NARROW_OR_WIDE = frozenset(".,()-ilmCDMN")
LEADS = frozenset("•▪‣◦$€£¥")
"""Marks that belong to what follows them, however far off it stands."""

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
    is_figure: bool
    doubt: str | None
    upright_box: Box | None = None
    """Only for text that runs across the page's other text, and for a wrapped cell."""
    lines: Sequence["Phrase"] = ()
    """Those of a wrapped cell."""

    @property
    def box(self) -> Box:
        return self.upright_box or (
            self.left,
            self.baseline - 0.85 * self.size,
            self.right,
            self.baseline + 0.2 * self.size,
        )

    @property
    def level(self) -> float:
        """Half way up its capitals."""
        return self.baseline - 0.35 * self.size

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2


@dataclass(frozen=True, slots=True, eq=False)
class TextLine:
    """Phrases on one baseline, from left to right."""

    phrases: list[Phrase]
    level: float
    size: float
    figures: int
    is_data: bool
    """Whether it reads like a row of a table's body."""

    @property
    def box(self) -> Box:
        return union(phrase.box for phrase in self.phrases)


def text_line(phrases: list[Phrase]) -> TextLine:
    phrases.sort(key=by_left)
    typical = phrases[len(phrases) // 2]
    figures = [phrase.text for phrase in phrases if phrase.is_figure]
    return TextLine(phrases, typical.level, typical.size, len(figures), _is_data(phrases, figures))


def _is_data(phrases: list[Phrase], figures: list[str]) -> bool:
    """A row of years is a header. A row of codes needs few figures."""
    if len(phrases) < 2 or all(map(is_year, figures)):
        return False
    enough = 0.4 * min(len(phrases), 10)
    return len(figures) >= enough or len(figures) + sum([is_code(phrase.text) for phrase in phrases]) > 2 * enough


def text_lines(phrases: Iterable[Phrase]) -> list[TextLine]:
    """From top to bottom."""
    groups: list[list[Phrase]] = []
    limit = float("-inf")
    for phrase in sorted(phrases, key=by_baseline):
        if phrase.baseline > limit:
            groups.append([])
            limit = phrase.baseline + 0.33 * phrase.size
        groups[-1].append(phrase)
    return [text_line(group) for group in groups]


def find_phrases(words: list[Word]) -> list[Phrase]:
    rows = _rows(without_tracking(without_leaders(words)))
    _adopt_scripts(rows)
    pitches = _fixed_pitches(words)
    phrases = []
    for row in filter(None, rows):
        run = [row[0]]
        right, size = row[0].right, row[0].size
        for word in row[1:]:
            gap = (word.left - right) / (size if size > word.size else word.size)
            if gap > 2.5 and run[-1].text not in LEADS:
                joins = False
            elif gap > SPACE:
                joins = _is_wide_space(run, word, gap, pitches)
            else:
                joins = word.size < 2.5 * size and size < 2.5 * word.size
            if joins:
                run.append(word)
                right, size = max(right, word.right), max(size, word.size)
            else:
                phrases += _parted(run)
                run, right, size = [word], word.right, word.size
        phrases += _parted(run)
    return phrases


def _is_wide_space(run: list[Word], word: Word, gap: float, pitches: set[float]) -> bool:
    if len(run) == 1 and run[0].text in LEADS:
        return is_figure(word.text) if run[0].text in "$€£¥" else gap < 2.5 and len(word.text) > 1
    if gap >= 0.7:
        return False
    tracking = max(run[-1].tracking, word.tracking) / word.size
    if tracking > 0.03 and gap - 2 * tracking < SPACE - 0.03:
        return True
    if word.after_space or any(abs(gap - pitch) < 0.02 for pitch in pitches):
        return True
    before = run[-1].text
    if gap < 0.5 and len(before) > 3 and before.isascii() and before.isalpha() and not word.text[0].isdigit():
        return True
    # A figure space is exactly as wide as a digit.
    digit = (word.right - word.left) / 3 / word.size
    return len(word.text) == 3 and abs(gap - digit) < 0.005 and is_grouped_number(f"{before} {word.text}")


def _fixed_pitches(words: list[Word]) -> set[float]:
    """The advances, in ems, of fonts in which narrow and wide letters take the same room. So does their space."""
    seen: dict[float, set[str]] = {0.5: set(), 0.6: set()}
    for word in words:
        pitch = (word.right - word.left) / len(word.text) / word.size
        if 0.496 < pitch < 0.504 or 0.596 < pitch < 0.604:
            seen[round(pitch, 1)].add(word.text)
    return {pitch for pitch, texts in seen.items() if _show_fixed_pitch(texts)}


def _show_fixed_pitch(texts: set[str]) -> bool:
    """Words of one length may have these advances on average, as `102.5` has in Helvetica."""
    telling = [text for text in texts if not _NARROW_OR_WIDE.isdisjoint(text)]
    return (len(telling) > 2 or any("." in text for text in telling)) and any(map(str.isdigit, texts))


def _parted(run: list[Word]) -> list[Phrase]:
    """Numbers that only a space parts, and that cannot be one number, belong to tight columns."""
    phrase = phrase_of(run)
    if len(run) > 1 and looks_fused(phrase.text):
        cuts = [n for n in range(1, len(run)) if _starts_number(run[n - 1], run[n])]
        return [phrase_of(run[start:end]) for start, end in pairwise([0, *cuts, len(run)])]
    return [phrase]


def _starts_number(before: Word, word: Word) -> bool:
    return word.left - before.right >= WORD_GAP * word.size and looks_fused(f"{before.text} {word.text}")


def _rows(words: list[Word]) -> list[list[Word]]:
    rows: list[list[Word]] = []
    limit = float("-inf")
    for word in sorted(words, key=by_baseline):
        if word.baseline > limit:
            rows.append([])
            limit = word.baseline + 0.1 * word.size
        rows[-1].append(word)
    return [sorted(row, key=by_left) for row in rows]


def _adopt_scripts(rows: list[list[Word]]) -> None:
    """Move each raised or lowered word into the row of the word that it belongs to."""
    baselines = [row[0].baseline for row in rows]
    # From the bottom up, so that a footnote mark finds the subscript that it follows already in place.
    for index, row in reversed(list(enumerate(rows))):
        reach = 1.1 * max([word.size for word in row])
        near = range(
            bisect_left(baselines, baselines[index] - reach), bisect_right(baselines, baselines[index] + reach)
        )
        hosts = [rows[n] for n in sorted(near, key=lambda n: abs(baselines[n] - baselines[index])) if n != index]
        if not hosts:
            continue
        kept: list[Word] = []
        last: tuple[Word, list[Word]] | None = None
        for word in row:
            follows = last and word.left - last[0].right < SPACE * word.size and abs(word.size - last[0].size) < 0.1
            host = last[1] if last and follows else next((h for h in hosts if _belongs(word, h, kept)), None)
            last = (word, host) if host is not None else None
            insort(kept if host is None else host, word, key=by_left)
        row[:] = kept


def _belongs(word: Word, host: list[Word], own: list[Word]) -> bool:
    place = bisect_right(host, word.left, key=by_left)
    end = max([other.right for other in host[max(place - 2, 0) : place]], default=0.0)
    for base in reversed(host[max(place - 3, 0) : place]):
        gap, rise = (word.left - end) / base.size, (base.baseline - word.baseline) / base.size
        if word.size < _SMALLER * base.size:
            beside = word.left > base.right - 0.3 * base.size and gap < SPACE
            if beside and -0.45 < rise < 0.7 and word.size > 0.35 * base.size:
                return True
            break
        if word.size * _SMALLER < base.size:
            shifted = -0.1 < gap < SPACE and abs(rise) < 0.2
            marks = -0.1 < gap < WORD_GAP and -0.35 < rise < 0.6 and len(word.text) < 5
            twice = word.text == base.text and abs(word.left - base.left) < 0.15 * base.size and abs(rise) < 0.2
            if shifted or marks or twice:
                return True
    if place == len(host) or (own and word.left - own[-1].right < SPACE * word.size):
        return False
    base = host[place]
    gap, rise = (base.left - word.right) / base.size, (base.baseline - word.baseline) / base.size
    return 0.35 * base.size < word.size < _SMALLER * base.size and -0.1 < gap < SPACE and 0.1 < rise < 0.7


def phrase_of(words: list[Word]) -> Phrase:
    """One phrase of words that are sorted from left to right."""
    first = words[0]
    if len(words) == 1:
        text = first.text
        raw = _marked_up(first) if "<" in text or "&" in text or first.struck else text
        return Phrase(
            words, raw, text, first.left, first.right, first.baseline, first.size, is_figure(text), first.doubt
        )
    words, doubt = _printed_once(words)
    largest = max([word.size for word in words])
    base = anchor = next(word for word in words if word.size >= _SMALLER * largest)
    raw = text = mode = ""
    right = first.left
    limits = []
    for word in words:
        script = _script(word, base, word.left - right)
        if script == "sub" and mode != "sub" and _is_limit(word, base):
            limits.append(word.text)
            right, doubt = max(right, word.right), doubt or word.doubt
            continue
        space = " " if text and word.left - right >= WORD_GAP * base.size else ""
        lengthens_number = not (script or space or mode) and text[-1:].isdigit() and word.text[0].isdigit()
        if lengthens_number and abs(word.size - base.size) > 0.08 * largest:
            doubt = doubt or "the digits differ in size"
        if not script and word.size >= _SMALLER * largest:
            base = word
        if script != mode:
            raw += (f"</{mode}>" if mode else "") + (f"<{script}>" if script else space)
            text += "^" if script == "sup" else "" if script else space
        else:
            raw, text = raw + space, text + space
        raw, text, mode = raw + _marked_up(word), text + word.text, script
        right, doubt = max(right, word.right), doubt or word.doubt
    raw += (f"</{mode}>" if mode else "") + ("\n" + " ".join(limits) if limits else "")
    return Phrase(words, raw, text, first.left, right, anchor.baseline, largest, is_figure(text), doubt)


def _script(word: Word, base: Word, gap: float) -> str:
    rise = (base.baseline - word.baseline) / base.size
    if word.size < _SMALLER * base.size:
        return "sup" if rise > 0.15 else "sub" if rise < -0.05 else ""
    return "sup" if rise > 0.2 else "sub" if rise < -0.2 and gap < WORD_GAP * base.size else ""


def _is_limit(word: Word, base: Word) -> bool:
    """A lowered figure after a number is a tolerance. As a subscript it would become more digits of that number."""
    return is_number(base.text) and is_figure(word.text)


def _printed_once(words: Sequence[Word]) -> tuple[list[Word], str | None]:
    """Without the second printing of a fake bold or a shadow, and with a doubt if other text overlaps."""
    kept = [words[0]]
    doubt = None
    for word in words[1:]:
        last = kept[-1]
        shared = min(last.right, word.right) - word.left
        if shared > 0.6 * min(word.right - word.left, last.right - last.left) > 0 and (
            abs(word.baseline - last.baseline) < 0.2 * last.size
        ):
            if word.text in last.text and (word.text != last.text or word.left - last.left < 0.2 * last.size):
                continue
            if last.text in word.text:
                kept.pop()
            elif word.text[0] == last.text[-1] and shared < 1.1 * word.size and word.right > last.right + 0.1:
                word = replace(word, text=word.text[1:], left=last.right, after_space=False)
            elif last.text[-1].isalnum() and word.text[0].isalnum():
                doubt = "text is printed over other text"
        if word.text:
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
    baseline = (box[1] + box[3]) / 2 + 0.35 * phrase.size
    return Phrase(
        phrase.words, phrase.raw, phrase.text, box[0], box[2], baseline, phrase.size, False, phrase.doubt, box
    )


def split_at(phrase: Phrase, places: Iterable[float]) -> list[Phrase]:
    """Part a phrase wherever one of the places falls between two of its words."""
    words = phrase.words
    if len(words) == 1 or phrase.upright_box:
        return [phrase]
    inside = [x for x in places if phrase.left < x < phrase.right]
    cuts = [
        n for n in range(1, len(words)) if any(words[n - 1].right - 0.4 <= x <= words[n].left + 0.4 for x in inside)
    ]
    return [phrase_of(words[start:end]) for start, end in pairwise([0, *cuts, len(words)])] if cuts else [phrase]
