"""Make words of readings, placed as a text layer would place them: on a baseline, in a size, with side bearings."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median, median_high, median_low

from rollbook.model.page import Word
from rollbook.read.formats.scan.image.snippets import Blot, Snippet
from rollbook.read.formats.scan.image.straightening import DIGIT
from rollbook.read.formats.scan.words.readings import Reading

# Proportions of type, in ems.
_CAPITAL, _SMALL_LETTER, _IDEOGRAPH, _IDEOGRAPH_SINKS = 0.72, 0.54, 0.92, 0.09
_BEARING, _DIGIT_WIDTH, _DASH_RISES, _SPACE = 0.05, 0.55, 0.28, 0.25
_NARROWEST_SPACE, _PLAIN_SPACE, _WIDEST_SPACE = 0.1, 0.22, 0.45
"""Between bearings: where the network saw a space, where it saw none, and where a cell may end."""
_FIXED_SPACE = 0.9
"""A space and the bearing of a bracket in fixed-width type."""

_SAME_SIZE = 1.18
"""Sizes within this ratio of a more usual one are that size, measured badly."""
_SAME_BASELINE = 0.22
"""In ems."""
_FULL_HEIGHT = frozenset("0123456789ABCDEFGHIKLMNOPRSTUVWXYZbdfhiklΔ")
_SHORT = frozenset("acemnorsuvwxz")
_HANGING = frozenset("gpqyμφ")
_ROOM_AFTER, _ROOM_BEFORE = frozenset("、。，：；）」】・"), frozenset("（「【・")
"""These take a whole em, and their ink only a corner of it."""


def typeset(readings: Sequence[Reading], doubts: Mapping[Snippet, str]) -> list[Word]:
    """In pixels, line by line. Their ids are not yet set."""
    measured = [_size_and_baseline(reading) for reading in readings]
    sizes = _usual_sizes([size for size, _ in measured], [len(reading.inked) for reading in readings])
    words: list[Word] = []
    for row in _rows([baseline for _, baseline in measured], sizes):
        baseline = median(measured[index][1] for index in row)
        line: list[Word] = []
        for index in sorted(row, key=lambda index: readings[index].snippet.box.left):
            line += _words(readings[index], sizes[index], baseline, doubts.get(readings[index].snippet))
        words += _spaced(line)
    return words


def _size_and_baseline(reading: Reading) -> tuple[float, float]:
    box = reading.snippet.box
    pairs = [(letter.text, glyph) for letter, glyph in zip(reading.inked, reading.glyphs, strict=True)]
    usual = DIGIT / _CAPITAL
    ideographs = [glyph for text, glyph in pairs if "\u4e00" <= text <= "\u9fff" and glyph.height > 0.6 * box.height]
    if ideographs:
        size = max(glyph.height for glyph in ideographs) / _IDEOGRAPH
        return size, median_high(glyph.bottom for glyph in ideographs) - _IDEOGRAPH_SINKS * size
    for letters, share in ((_FULL_HEIGHT, _CAPITAL), (_SHORT, _SMALL_LETTER)):
        if glyphs := [glyph for text, glyph in pairs if text in letters]:
            # Subscripts are smaller, and lower.
            tallest = max(glyph.height for glyph in glyphs)
            main = [glyph for glyph in glyphs if glyph.height > 0.85 * tallest]
            baseline = median_low(glyph.bottom for glyph in main)
            first = pairs[0][1] if pairs[0][0] in _SHORT and pairs[0][1].bottom < baseline - 0.15 * tallest else None
            if first:
                return first.height / _SMALL_LETTER, first.bottom
            return median(glyph.height for glyph in main) / share, baseline
    if pairs and all(text in _HANGING for text, _ in pairs):
        return usual, box.bottom - 0.22 * usual
    size = max(box.height / _IDEOGRAPH, usual)
    return size, (box.top + box.bottom) / 2 + (_DASH_RISES if reading.snippet.is_dash else _CAPITAL / 2) * size


def _usual_sizes(sizes: Sequence[float], weights: Sequence[int]) -> list[float]:
    votes: Counter[int] = Counter()
    whole = [max(round(size), 1) for size in sizes]
    for size, weight in zip(whole, weights, strict=True):
        votes[size] += weight + 1
    settled: dict[int, int] = {}
    for usual in sorted(votes, key=lambda size: (-votes[size - 1] - 2 * votes[size] - votes[size + 1], size)):
        if usual not in settled:
            settled = {size: usual for size in votes if 1 / _SAME_SIZE <= size / usual <= _SAME_SIZE} | settled
    return [settled[size] for size in whole]


def _rows(baselines: Sequence[float], sizes: Sequence[float]) -> Iterator[list[int]]:
    """Runs of near baselines. One that is too deep for a row is cut where it is thinnest."""
    pending = [sorted(range(len(baselines)), key=baselines.__getitem__)] if baselines else []
    while pending:
        row = pending.pop()
        depth = (baselines[row[-1]] - baselines[row[0]]) / min(sizes[row[0]], sizes[row[-1]])
        if depth <= _SAME_BASELINE:
            yield row
        else:
            cut = max(range(1, len(row)), key=lambda n: baselines[row[n]] - baselines[row[n - 1]])
            pending += [row[cut:], row[:cut]]


def _words(reading: Reading, size: float, baseline: float, doubt: str | None) -> list[Word]:
    box = reading.snippet.box
    blank = Word(0, "?", box.left, box.right, baseline, size, doubt=doubt, read_by="ocr")
    if not reading.inked:
        return [replace(blank, confidence=0.0, doubt="OCR could not read it")]
    blank.confidence = round(reading.confidence, 3)
    texts = [letter.text for letter in reading.inked]
    after_space = [a.text == " " for a, b in pairwise([reading.letters[0], *reading.letters]) if b.text != " "]
    words = [replace(blank, text=texts[0], left=box.left - _bearing(texts[0], reading.glyphs[0], size))]
    for n in range(1, len(texts)):
        before, glyph = reading.glyphs[n - 1], reading.glyphs[n]
        end, start = _widest_gap(reading.snippet.glyphs, before, glyph)
        end, start = end + _bearing(texts[n - 1], before, size), start - _bearing(texts[n], glyph, size)
        if _is_space((start - end) / size, after_space[n], texts[n - 1], texts[n]):
            spare = (start - end - _SPACE * size) / 2 if start - end < _WIDEST_SPACE * size else 0
            words[-1].right = end + spare
            words.append(replace(blank, text=texts[n], left=start - spare))
        else:
            words[-1].text += texts[n]
    words[-1].right = box.right + _bearing(texts[-1], reading.glyphs[-1], size)
    return words


def _widest_gap(glyphs: Sequence[Blot], before: Blot, after: Blot) -> tuple[float, float]:
    """An ideograph may be several blots, so two letters need not stand on neighbouring ones."""
    between = [glyph for glyph in glyphs if before.left <= glyph.left <= after.left]
    gaps = [(a.right, b.left) for a, b in pairwise(between)]
    return max(gaps, key=lambda gap: gap[1] - gap[0], default=(before.right, before.right))


def _bearing(text: str, glyph: Blot, size: float) -> float:
    return max(_BEARING * size, (_DIGIT_WIDTH * size - glyph.width) / 2 if text == "1" else 0)


def _is_space(gap: float, seen: bool, before: str, after: str) -> bool:
    if before in _ROOM_AFTER or after in _ROOM_BEFORE:
        return False
    if seen:
        return gap > _NARROWEST_SPACE
    # In fixed-width type a point has wide bearings, and so has many an ideograph.
    plain = before.isascii() and after.isascii() and before.isalnum() and after.isalnum()
    return gap > (_PLAIN_SPACE if plain else _WIDEST_SPACE)


def _spaced(line: list[Word]) -> list[Word]:
    """Give wide punctuation its room, and mark the gaps after letters that may be one wide space."""
    for before, word in pairwise(line):
        gap = word.left - before.right
        if 0 < gap < 1.1 * word.size and (before.text[-1] in _ROOM_AFTER or word.text[0] in _ROOM_BEFORE):
            before.right = word.left
        elif _SPACE < gap / word.size < _FIXED_SPACE and before.text[0].isalpha() and word.text[0] == "(":
            word.left = before.right + _SPACE * word.size
        else:
            word.after_space = before.text[-1].isascii() and before.text[-1].isalpha() and len(before.text) > 1
    return line
