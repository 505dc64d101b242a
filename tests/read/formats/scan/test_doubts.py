"""Each check, shown real ink and a reading of it that is wrong in the way that OCR goes wrong."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

from machine import installed_font
from rollbook.read.formats.scan.engine.recogniser import Letter
from rollbook.read.formats.scan.image.ruling import Ruling
from rollbook.read.formats.scan.image.snippets import gather
from rollbook.read.formats.scan.words.doubts import doubts
from rollbook.read.formats.scan.words.lookalikes import mended
from rollbook.read.formats.scan.words.readings import Reading

OTHERS = ["1038", "2468", "3579", "8305", "3846", "2790", "4567", "1229"]


def snippet_of(text):
    ink = Image.new("L", (300, 80))
    ImageDraw.Draw(ink).text((10, 50), text, 255, installed_font("DejaVuSans.ttf", 33), "ls")
    (snippet,) = gather(Ruling([], [], np.array(ink))).snippets
    return snippet


def reading_of(snippet, text, confidence=1.0):
    step = snippet.box.width / len(text)
    return Reading(snippet, [Letter(c, snippet.box.left + (n + 0.5) * step, confidence) for n, c in enumerate(text)])


def doubt_about(printed, read, again=None, confidence=1.0):
    snippet = snippet_of(printed)
    page = [reading_of(snippet_of(text), text) for text in OTHERS]
    second = {reading.snippet: reading for reading in (*page, reading_of(snippet, again or read, confidence))}
    found = doubts([*page, reading_of(snippet, read, confidence)], second, 1.0)
    assert set(found) <= {snippet}
    return found.get(snippet)


@pytest.mark.parametrize("text", ["23.5", "-40", "+4", "0.08", "1", "XR5013", "1,25"])
def test_a_right_reading_passes(text):
    assert doubt_about(text, text) is None


@pytest.mark.parametrize(
    ("printed", "read", "cause"),
    [
        ("23.5", "235", "decimal point that OCR did not read"),
        ("-12", "12", "minus sign"),
        ("1100", "110", "more digits"),
        ("23.5", "28.5", "read as 8 looks like this page's 3"),
        ("XR5013", "XR6013", "read as 6 looks like this page's 5"),
        ("23 5", "235", "gap between its digits"),
    ],
)
def test_a_mistake_that_both_readings_make_is_seen_in_the_ink(printed, read, cause):
    assert cause in doubt_about(printed, read)


@pytest.mark.parametrize(("read", "again"), [("23.5", "28.5"), ("-12", "12"), ("XRB50", "XRE50"), ("d", "D")])
def test_readings_that_differ_are_doubted(read, again):
    assert doubt_about(read, read, again) == f'OCR read "{read}" once and "{again}" once'


def test_the_case_of_a_kilo_is_no_disagreement():
    assert doubt_about("kN", "kN", "KN") is None


def test_a_low_score_is_doubted():
    assert doubt_about("23.5", "23.5", confidence=0.6) == "OCR is unsure of a digit"


@pytest.mark.parametrize(
    ("printed", "read"),
    [
        ("P0", "PO"),
        ("0", "O"),
        ("1", "l"),
        ("/", "1"),
        ("1", "1"),
        ("C", "c"),
        ("6-φ35", "6-035"),
        ("μm", "Hm"),
        ("-5", "一5"),
        ("c", "c"),
        ("O", "O"),
        ("XR02008", "XR02008"),
    ],
)
def test_lookalikes_are_settled_by_size_and_place(printed, read):
    assert mended(reading_of(snippet_of(printed), read)).text == printed
