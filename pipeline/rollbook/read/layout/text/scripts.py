"""Give each raised or lowered word to the word that it belongs to."""

from bisect import bisect_left, bisect_right, insort
from operator import attrgetter

from rollbook.model.page import WORD_GAP, Word
from rollbook.read.layout.tolerances import Em

_LONGEST_MARK = 4
_SAME_SIZE = 0.1
"""In points."""
_by_left = attrgetter("left")


def adopt_scripts(rows: list[list[Word]]) -> None:
    """Move each script into the row of its base. A row holds the words of one baseline, from left to right."""
    baselines = [row[0].baseline for row in rows]
    # From the bottom up, so that a footnote mark finds the subscript that it follows already in place.
    for index, row in reversed(list(enumerate(rows))):
        at, reach = baselines[index], Em.QUAD * max([word.size for word in row])
        near = range(bisect_left(baselines, at - reach), bisect_right(baselines, at + reach))
        if len(near) < 2:
            continue
        hosts = [rows[n] for n in sorted(near, key=lambda n: abs(baselines[n] - at)) if n != index]
        kept: list[Word] = []
        host: list[Word] | None = None
        for before, word in zip([row[0], *row], row, strict=False):
            if host is None or not _goes_on(before, word):
                host = next((h for h in hosts if _follows_base(word, h) or _leads_base(word, h, kept)), None)
            insort(kept if host is None else host, word, key=_by_left)
        row[:] = kept


def script_of(word: Word, base: Word, gap: float) -> str:
    """`sup`, `sub`, or nothing for a word on the baseline."""
    rise = _rise(word, base)
    if word.size < Em.SMALLER * base.size:
        return "sup" if rise > Em.RAISED else "sub" if rise < -Em.LOWERED else ""
    return "sup" if rise > Em.SHIFTED else "sub" if rise < -Em.SHIFTED and gap < WORD_GAP * base.size else ""


def _rise(word: Word, base: Word) -> float:
    return (base.baseline - word.baseline) / base.size


def _goes_on(script: Word, word: Word) -> bool:
    return word.left - script.right < Em.SPACE * word.size and abs(word.size - script.size) < _SAME_SIZE


def _follows_base(word: Word, host: list[Word]) -> bool:
    """Whether one of the words just before it, which may have scripts already, is its base."""
    place = bisect_right(host, word.left, key=_by_left)
    if not place:
        return False
    end = max(host[place - 1].right, host[max(place - 2, 0)].right)
    for base in reversed(host[max(place - 3, 0) : place]):
        gap = (word.left - end) / base.size
        if word.size < Em.SMALLER * base.size:
            return _is_small_script(word, base, gap)
        alike = word.size * Em.SMALLER < base.size
        if alike and (_is_shifted(word, base, gap) or _is_full_size_mark(word, base, gap)):
            return True
    return False


def _is_small_script(word: Word, base: Word, gap: float) -> bool:
    beside = word.left > base.right - Em.INK * base.size and gap < Em.SPACE
    lowest, highest = Em.SCRIPT_RISE
    return beside and lowest < _rise(word, base) < highest and word.size > Em.SMALLEST_SCRIPT * base.size


def _is_shifted(word: Word, base: Word, gap: float) -> bool:
    """Another font may stand a little off the baseline."""
    return -Em.KERN < gap < Em.SPACE and abs(_rise(word, base)) < Em.SHIFTED


def _is_full_size_mark(word: Word, base: Word, gap: float) -> bool:
    lowest, highest = Em.MARK_RISE
    return -Em.KERN < gap < WORD_GAP and lowest < _rise(word, base) < highest and len(word.text) <= _LONGEST_MARK


def _leads_base(word: Word, host: list[Word], own: list[Word]) -> bool:
    """Whether it is a raised mark before a word, and not the next word of its own row."""
    place = bisect_right(host, word.left, key=_by_left)
    if place == len(host) or (own and word.left - own[-1].right < Em.SPACE * word.size):
        return False
    base = host[place]
    return (
        Em.SMALLEST_SCRIPT * base.size < word.size < Em.SMALLER * base.size
        and -Em.KERN < (base.left - word.right) / base.size < Em.SPACE
        and Em.SAME_BASELINE < _rise(word, base) < Em.SCRIPT_RISE[1]
    )
