"""Read one picture: straighten it, find its rules and its text, and read that twice."""

from collections.abc import Sequence
from dataclasses import replace

import cv2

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
from rollbook.read.formats.scan.words.lookalikes import mended
from rollbook.read.formats.scan.words.readings import RENDERINGS, Reading, read_snippets
from rollbook.read.formats.scan.words.typesetting import typeset
from rollbook.read.layout.geometry import turn

MAX_SNIPPETS = 6000
"""A spread of the densest tables has half as many. More are the grain of a photograph."""
_PROBES = 24
"""So many short snippets, from all over a sheet, show which way up it reads best."""
_FEW_PROBES = 1
"""Counted as illegible besides, so that a word or two cannot outvote a page."""
_LEGIBLE = 0.85
"""Their mean score. Below it either way up, the lines may run the other way."""
_NOISE = 0.5
"""Ink that both readings score lower, and that they read differently, is no text."""
_SHADE = (210, 210, 210, 255)


def recognise(raster: Raster, area: Box, recogniser: Recogniser) -> Recognised:
    """`area` is the part of its page that the raster shows."""
    cv2.setNumThreads(1)
    if (survey := _upright(raster, recogniser)) is None:
        return Recognised(area)
    sheet, ruling, gathered = survey
    chosen = gathered.snippets[:MAX_SNIPPETS]
    first = read_snippets(chosen, RENDERINGS[0], recogniser)
    again = read_snippets(
        [reading.snippet for reading in first if needs_second_reading(reading)], RENDERINGS[1], recogniser
    )
    first, again = list(map(mended, first)), list(map(mended, again))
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
    return Recognised(area, words, sheet.frame, drawing, sheet.skew, blur, len(gathered.snippets) - len(chosen))


def _upright(raster: Raster, recogniser: Recogniser) -> tuple[Sheet, Ruling, Gathered] | None:
    """Turned the way that reads best. None where nothing on it is like a glyph."""
    trials = []
    for sheet in straightened(raster):
        survey = _surveyed(sheet)
        short = [s for s in survey[2].snippets if 2 <= len(s.glyphs) <= 12 and s.box.height > 0.8 * DIGIT]
        probes = short[:: len(short) // _PROBES + 1]
        turned = [replace(snippet, ink=snippet.ink[::-1, ::-1].copy()) for snippet in probes]
        trials += [(_score(probes, recogniser), False, survey), (_score(turned, recogniser), True, survey)]
        if max(score for score, _, _ in trials) > _LEGIBLE:
            break
    if not trials:
        return None
    _, is_upside_down, survey = max(trials, key=lambda trial: trial[0])
    return _surveyed(survey[0].turned(2)) if is_upside_down else survey


def _surveyed(sheet: Sheet) -> tuple[Sheet, Ruling, Gathered]:
    ruling = find_ruling(separate(sheet.grey, DIGIT))
    return sheet, ruling, gather(ruling)


def _score(snippets: Sequence[Snippet], recogniser: Recogniser) -> float:
    """The network reads many a figure upside down too, but is less sure of it."""
    readings = read_snippets(snippets, RENDERINGS[0], recogniser)
    return sum(reading.confidence for reading in readings) / (len(readings) + _FEW_PROBES)


def _is_noise(reading: Reading, other: Reading | None) -> bool:
    """Ink of the height of text is kept whatever it is, so that an illegible figure is flagged and not lost."""
    if other is None or max(reading.confidence, other.confidence) >= _NOISE:
        return False
    return not 0.75 * DIGIT < reading.snippet.box.height < 1.5 * DIGIT


def _surer_first(first: Sequence[Reading], second: dict[Snippet, Reading]) -> list[Reading]:
    """Of two readings that differ, the surer is published. The other stays in `second`, to be compared."""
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
