"""Find wrapped cells by the order of printing: most writers finish one cell before they begin the next.

Each becomes one tall phrase, which stands on a line with its neighbours as if it had not been wrapped.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from rollbook.read.layout.geometry import union
from rollbook.read.layout.regions.rules import Ruling
from rollbook.read.layout.text.flush import offsets
from rollbook.read.layout.text.lines import TextLine
from rollbook.read.layout.text.patterns import are_like_codes, has_word, is_caption, is_code, is_unit_note
from rollbook.read.layout.text.phrases import Phrase
from rollbook.read.layout.tolerances import Em

_MAX_LINES = 7
_ANCHORS = (0.5, 0.0, 1.0)
"""How far down a cell its neighbours may be level with it: at the middle, the top or the bottom."""

_Chain = list[Phrase]


def with_wrapped_cells(lines: Sequence[TextLine], ruling: Ruling) -> list[Phrase] | None:
    """All phrases of the lines. None where nothing shows that the page is printed cell by cell."""
    rows: list[list[_Chain]] = []
    in_body = {phrase for line in lines if line.is_data for phrase in line.phrases}
    for chain in _chains(lines, ruling):
        is_cell = len(chain) == 1 or (len(chain) <= _MAX_LINES and len(in_body.intersection(chain)) < 2)
        for cell in [chain] if is_cell else [[phrase] for phrase in chain]:
            if not (rows and _follows(rows[-1][-1], cell)):
                rows.append([])
            rows[-1].append(cell)
    if not any(_goes_back_up(*pair) for row in rows for pair in pairwise(row)):
        return None
    votes = [_votes(row) for row in rows]
    usual = max(_ANCHORS, key=lambda anchor: sum(own[anchor] for own in votes))
    phrases = []
    for row, own in zip(rows, votes, strict=True):
        # One vote may be chance: a cell over two rows can be level with a line of either.
        own[usual] += 1
        anchor = max((usual, *_ANCHORS), key=own.__getitem__)
        phrases += row[0] if len(row) == 1 else [_joined(cell, anchor) if len(cell) > 1 else cell[0] for cell in row]
    return phrases


def _chains(lines: Sequence[TextLine], ruling: Ruling) -> Iterator[_Chain]:
    chain: _Chain = []
    for phrase in sorted((p for line in lines for p in line.phrases), key=lambda phrase: phrase.words[0].id):
        if chain and not _wraps_to(chain[-1], phrase, ruling):
            yield chain
            chain = []
        chain.append(phrase)
    if chain:
        yield chain


def _wraps_to(upper: Phrase, lower: Phrase, ruling: Ruling) -> bool:
    if not Em.TIGHTEST_LEADING * lower.size < lower.baseline - upper.baseline < Em.MAX_LEADING * upper.size:
        return False
    return (
        min(offsets(upper, lower)) < Em.SAME_EDGE * upper.size + upper.tolerance.blur
        and not (upper.looks_numeric or lower.looks_numeric or upper.upright_box or lower.upright_box)
        and not (are_like_codes(upper.text, lower.text) or is_caption(upper.text) or is_unit_note(upper.text))
        and not (is_code(lower.text) and has_word(upper.text))
        and not any(rule.start < lower.centre < rule.end for rule in ruling.between(upper.level, lower.level))
    )


def _follows(before: _Chain, after: _Chain) -> bool:
    """Whether it is the next cell of the row. It may stand a little higher, if the one before spans several rows."""
    if max(phrase.right for phrase in before) > min(phrase.left for phrase in after):
        return False
    size = after[0].size
    lower, higher = after[0].baseline - before[-1].baseline, before[0].baseline - after[-1].baseline
    return lower < Em.NEXT_CELL[0] * size and higher < Em.NEXT_CELL[1] * size


def _goes_back_up(before: _Chain, after: _Chain) -> bool:
    """Which a writer that prints line by line never does."""
    return len(before) + len(after) > 2 and after[0].baseline < before[-1].baseline - Em.CENTRED_ON_ROWS * after[0].size


def _votes(row: Sequence[_Chain]) -> Counter[float]:
    return Counter(
        anchor
        for before, after in pairwise(row)
        if len(before) != len(after)
        for anchor in _ANCHORS
        if abs(_baseline(before, anchor) - _baseline(after, anchor)) < Em.SHIFTED * after[0].size
    )


def _baseline(cell: _Chain, anchor: float) -> float:
    return cell[0].baseline + anchor * (cell[-1].baseline - cell[0].baseline)


def _joined(cell: _Chain, anchor: float) -> Phrase:
    first, box = cell[0], union(phrase.box for phrase in cell)
    words = [word for phrase in cell for word in phrase.words]
    doubt = next((phrase.doubt for phrase in cell if phrase.doubt), None)
    raw = "\n".join(phrase.raw for phrase in cell)
    place = box[0], box[2], _baseline(cell, anchor), first.size
    return Phrase(words, raw, first.text, *place, False, doubt, first.tolerance, box, cell)
