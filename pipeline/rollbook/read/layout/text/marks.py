"""Words that stand among a table's cells and are none of its text: thumb tabs, badges and marks of continuation."""

from collections.abc import Iterator, Sequence

from rollbook.model.content import Box
from rollbook.model.page import Page, Word
from rollbook.read.layout.geometry import contains, turn, widened
from rollbook.read.layout.text.patterns import is_badge, is_continuation_mark, looks_numeric
from rollbook.read.layout.tolerances import Em

THUMB_TAB, BADGE, CONTINUATION = "thumb tab", "badge", "continuation mark"

_TAB_DEPTH = 0.09
"""The share of a page's width that a tab reaches in from the edge."""
_MAX_MARKS = 300
"""Of one kind on a page. Each is compared with all its words."""


def find_marks(page: Page, main: int, size: float) -> dict[Word, str]:
    """With the kind of each. `main` is the frame of most text, and `size` its usual size."""
    words = page.words[main]
    marks = dict.fromkeys(_in_tabs(page, size), THUMB_TAB)
    worded = [word for word in words if not word.text[-1].isdigit()]
    for word in [word for word in worded if is_continuation_mark(word.text)][:_MAX_MARKS]:
        if _marks_figure(word, words):
            marks[word] = CONTINUATION
    for word in [word for word in worded if is_badge(word.text)][:_MAX_MARKS]:
        if _marks_entry(word, words):
            marks[word] = BADGE
    return marks


def _in_tabs(page: Page, size: float) -> Iterator[Word]:
    """A tab is a patch of colour at the left or right edge."""
    left, _, right, _ = turn(page.crop, page.rotation)
    depth, bleed = _TAB_DEPTH * (right - left), Em.TAB_BLEED * size
    drawing = page.drawing
    patches = [*(box for box, _ in drawing.shades), *drawing.curves, *drawing.pictures]
    tabs = [
        box
        for box in ([turn(box, page.rotation) for box in patches] if page.rotation else patches)
        if (box[0] < left + bleed and box[2] < left + depth) or (box[2] > right - bleed and box[0] > right - depth)
    ]
    tabs = [box for box in tabs[:_MAX_MARKS] if not _is_in_row_of_patches(box, patches, page.rotation, size)]
    for frame, words in page.words.items() if tabs else ():
        boxes = [turn(widened(box, Em.INK * size), frame - page.rotation) for box in tabs]
        yield from (w for box in boxes for w in words if box[0] < w.left < box[2] and contains(box, w.box))


def _is_in_row_of_patches(box: Box, patches: Sequence[Box], rotation: int, size: float) -> bool:
    """Whether it is a shaded cell of a table that fills the page to its edge."""
    near = Em.INK * size
    return any(
        abs(top - box[1]) < near and min(abs(left - box[2]), abs(right - box[0])) < near < right - left
        for left, top, right, _ in (turn(other, rotation) for other in patches)
    )


def _marks_figure(mark: Word, words: Sequence[Word]) -> bool:
    """Whether it stands beside or under a figure that opens a row, as a bore does whose group goes on."""
    near = [w for w in words if -Em.SAME_LINE * w.size < mark.baseline - w.baseline < Em.MERGED_LEADING * w.size]
    for figure in near:
        if looks_numeric(figure.text) and figure.left < mark.right and mark.left < figure.right + Em.QUAD * mark.size:
            row = [word for word in near if abs(word.baseline - figure.baseline) < Em.SAME_LINE * word.size]
            if sum(looks_numeric(word.text) for word in row) > 2:
                return True
    return False


def _marks_entry(badge: Word, words: Sequence[Word]) -> bool:
    """Whether it stands in a row of figures, with no word of a sentence or a name next to it."""
    row = [
        word for word in words if word is not badge and abs(word.baseline - badge.baseline) < Em.STAGGERED * word.size
    ]
    reach = Em.WIDEST_SPACE * badge.size
    beside = (word for word in row if word.left - reach < badge.right and badge.left < word.right + reach)
    return sum(looks_numeric(word.text) for word in row) > 2 and not any(word.text.islower() for word in beside)
