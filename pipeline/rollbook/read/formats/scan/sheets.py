"""Read one picture: straighten it, find its rules and its text, and read that twice."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from rollbook.model.content import Box
from rollbook.model.page import Drawing, Word
from rollbook.read.formats.scan.engine.recogniser import Recogniser
from rollbook.read.formats.scan.image.ink import separate
from rollbook.read.formats.scan.image.raster import Raster
from rollbook.read.formats.scan.image.ruling import Ruling, find_ruling
from rollbook.read.formats.scan.image.snippets import Gathered, Snippet, gather
from rollbook.read.formats.scan.image.straightening import DIGIT, Sheet, straightened
from rollbook.read.formats.scan.recognised import Recognised
from rollbook.read.formats.scan.words.doubts import doubts, needs_second_reading
from rollbook.read.formats.scan.words.lookalikes import mended, script_of
from rollbook.read.formats.scan.words.readings import RENDERINGS, Reading, read_snippets
from rollbook.read.formats.scan.words.typesetting import typeset
from rollbook.read.layout.geometry import turn

MAX_SNIPPETS = 6000
"""A spread of the densest tables has half as many. More are the grain of a photograph."""
_GLANCE = 250
"""In its own heights, how much text is read of a page without a table: some eight lines."""
_PROBES = 8
_LEGIBLE = 0.93
"""The network's mean score for upright text is above this, and for text that is upside down below."""
_NOISE = 0.5
"""Ink that both readings score lower, and that they read differently, is no text."""
_SHADE = (210, 210, 210, 255)


def recognise(raster: Raster, area: Box, recogniser: Recogniser) -> Recognised:
    """`area` is the part of its page that the raster shows."""
    cv2.setNumThreads(1)
    if (sheet := straightened(raster)) is None:
        return Recognised(area)
    ruling, gathered = _surveyed(sheet)
    if _is_upside_down(gathered.snippets, recogniser):
        sheet = sheet.turned(2)
        ruling, gathered = _surveyed(sheet)
    snippets = gathered.snippets
    tabular = _has_table(snippets)
    chosen = snippets[:MAX_SNIPPETS] if tabular else _glanced(snippets)
    first = read_snippets(chosen, RENDERINGS[0], recogniser)
    again = read_snippets(
        [reading.snippet for reading in first if needs_second_reading(reading)], RENDERINGS[1], recogniser
    )
    script = script_of(first)
    first, again = ([mended(reading, script) for reading in readings] for readings in (first, again))
    second = {reading.snippet: reading for reading in again}
    first = [reading for reading in first if not _is_noise(reading, second.get(reading.snippet))]
    first = _surer_first(first, second)
    words = [_in_points(word, sheet) for word in typeset(first, doubts(first, second, sheet.detail))]
    drawing = Drawing(
        _in_frame_0([*ruling.lines, *gathered.dotted_lines], sheet),
        [(box, _SHADE) for box in _in_frame_0(ruling.shades, sheet)],
        _in_frame_0(gathered.drawings, sheet),
    )
    blur = max(1 / sheet.detail, 1.5) / sheet.scale
    return Recognised(area, words, sheet.frame, drawing, sheet.skew, blur, len(snippets) - len(chosen), tabular)


def _surveyed(sheet: Sheet) -> tuple[Ruling, Gathered]:
    ruling = find_ruling(separate(sheet.grey, DIGIT))
    return ruling, gather(ruling)


def _is_upside_down(snippets: Sequence[Snippet], recogniser: Recogniser) -> bool:
    wordy = [snippet for snippet in snippets if 3 <= len(snippet.glyphs) <= 30 and snippet.box.height > 0.8 * DIGIT]
    probes = sorted(wordy, key=lambda snippet: -min(len(snippet.glyphs), 8))[:_PROBES]

    def score(shown: Sequence[Snippet]) -> float:
        return sum(reading.confidence for reading in read_snippets(shown, RENDERINGS[0], recogniser)) / len(shown)

    if not probes or (upright := score(probes)) > _LEGIBLE:
        return False
    return score([replace(snippet, ink=snippet.ink[::-1, ::-1].copy()) for snippet in probes]) > upright


def _has_table(snippets: Sequence[Snippet]) -> bool:
    """Whether a few short snippets each have one beside them and one flush or centred below."""
    short = [s.box[:4] for s in snippets[:MAX_SNIPPETS] if s.box.width < 12 * max(s.box.height, DIGIT)]
    lefts, tops, rights, bottoms = np.array(short).reshape(-1, 4).T
    celled = 0
    for left, top, right, bottom in short:
        beside = (tops < bottom) & (bottoms > top) & (lefts != left)
        aligned = np.minimum.reduce([abs(lefts - left), abs(rights - right), abs(lefts + rights - left - right) / 2])
        below = (tops >= bottom) & (tops < bottom + 5 * DIGIT) & (aligned < DIGIT)
        celled += bool(beside.any() and below.any())
        if celled >= 3:
            return True
    return False


def _glanced(snippets: Sequence[Snippet]) -> list[Snippet]:
    """What names a product or an edition: large type, short lines, and the head and foot of the page."""
    middle = (snippets[0].box.top + snippets[-1].box.top) / 2 if snippets else 0

    def rank(snippet: Snippet) -> tuple[bool, bool, float]:
        box = snippet.box
        return box.height < 1.7 * DIGIT, box.width > 20 * box.height, -abs(box.top - middle)

    chosen, length = [], 0.0
    for snippet in sorted(snippets, key=rank):
        length += snippet.box.width / max(snippet.box.height, DIGIT) + 1
        if length > _GLANCE:
            break
        chosen.append(snippet)
    return chosen


def _is_noise(reading: Reading, other: Reading | None) -> bool:
    """Ink of the height of text is kept whatever it is, so that an illegible figure is flagged and not lost."""
    if other is None or max(reading.confidence, other.confidence) >= _NOISE:
        return False
    return not 0.75 * DIGIT < reading.snippet.box.height < 1.5 * DIGIT


def _surer_first(first: Sequence[Reading], second: dict[Snippet, Reading]) -> list[Reading]:
    """Of two readings that differ, the surer is published. The other stays in `second`, as its witness."""
    surer = []
    for reading in first:
        other = second.get(reading.snippet)
        if other and other.confidence > reading.confidence and len(other.inked) >= len(reading.inked):
            second[reading.snippet], reading = reading, other
        surer.append(reading)
    return surer


def _in_points(word: Word, sheet: Sheet) -> Word:
    left, baseline, right, _ = sheet.points((word.left, word.baseline, word.right, word.baseline))
    return replace(word, left=left, right=right, baseline=baseline, size=word.size / sheet.scale)


def _in_frame_0(boxes: Sequence[Box], sheet: Sheet) -> list[Box]:
    return [turn(sheet.points(box), -sheet.frame) for box in boxes]
