"""Little labels beside a designation or a figure, such as "new" in a coloured box."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from rollbook.model.page import Colour
from rollbook.read.figures import has_digit
from rollbook.read.formats.pdf.strokes import Area
from rollbook.read.formats.pdf.words import Found
from rollbook.read.layout.geometry import contains
from rollbook.read.markup import is_badge

_SMALL = 0.92
"""Of the size of the text that it stands beside."""
_NEAR = 2.0
"""In ems of that text."""
_MARGIN = 1.2
"""In its own ems, how far its box reaches beyond it. A shaded cell reaches further."""
_LONGEST_SUFFIX = 2
"""So few Latin letters in another colour, with no box, may be part of the designation."""
_MOST = 300
"""On one page. More words than this in an odd colour are a style, and no badges."""


def badges(found: Sequence[Found], colours: Mapping[int, Colour], areas: Sequence[Area]) -> Iterator[Found]:
    counts = Counter(colours.values())
    if len(counts) < 2:
        return
    usual = counts.most_common(1)[0][0]
    odd = [one for one in found if colours.get(one.item, usual) != usual and not has_digit(one.word.text)]
    if not odd or len(odd) > _MOST:
        return
    figures = [one.word for one in found if colours.get(one.item) == usual and one.word.text[-1].isalnum()]
    for candidate in (one for one in odd if one.frame == 0):
        word = candidate.word
        beside = (other for other in figures if -word.size < other.baseline - word.baseline < word.size)
        before = next((o for o in beside if 0 <= word.left - o.right < _NEAR * o.size and has_digit(o.text)), None)
        if before and word.size < _SMALL * before.size and is_badge(word.text, before.text, ""):
            margin = _MARGIN * word.size
            boxed = any(contains(word.box, area.box, margin) and contains(area.box, word.box, margin) for area in areas)
            if boxed or len(word.text) > _LONGEST_SUFFIX or not word.text.isascii():
                yield candidate
