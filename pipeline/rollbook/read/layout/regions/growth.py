"""Extend a table over the header above it, and the ends of its last row below."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from rollbook.read.layout.geometry import middle
from rollbook.read.layout.text.flush import offsets
from rollbook.read.layout.text.lines import TextLine
from rollbook.read.layout.text.patterns import (
    are_like_codes,
    is_caption,
    is_unit_note,
    is_wordy,
)
from rollbook.read.layout.text.phrases import Phrase
from rollbook.read.layout.tolerances import Em, Pitch

MOST = 0.7
"""The share of a row's cells, or of its width, that stands for all of it."""
_LINED_UP = 0.6
"""The share of a line's phrases that must stand in columns."""
_MAX_LINES_ABOVE = 16
_LINES_MEASURED = 30


def is_title(line: TextLine) -> bool:
    """Whether a line is a caption, a note or a statement of the unit."""
    if is_caption(line.phrases[0].text):
        return len(line.phrases) < 4 or not line.is_data
    return len(line.phrases) < 3 and not line.is_data and any(is_unit_note(phrase.text) for phrase in line.phrases)


def bridges(phrase: Phrase, line: TextLine) -> int:
    """How many of a line's gaps lie wholly under a phrase."""
    return sum(phrase.left < a.right and b.left < phrase.right for a, b in pairwise(line.phrases))


def pitch_of(lines: Sequence[TextLine]) -> float:
    """The usual distance between rows. A line that stands between two rows does not count."""
    steps = []
    for index, (upper, lower) in enumerate(pairwise(lines[-_LINES_MEASURED:]), max(len(lines) - _LINES_MEASURED, 0)):
        if not _share_a_column(upper, lower) and index + 2 < len(lines):
            lower = lines[index + 2]
        if lower.level - upper.level > upper.size:
            steps.append(lower.level - upper.level)
    return middle(steps) if steps else Em.USUAL_PITCH * lines[0].size


def _share_a_column(one: TextLine, other: TextLine) -> bool:
    return any(a.left < b.right and b.left < a.right for a in one.phrases for b in other.phrases)


def fullest(lines: Sequence[TextLine]) -> TextLine:
    return max(reversed(lines), key=lambda line: len(line.phrases))


def lines_up(line: TextLine, model: TextLine) -> bool:
    """Whether most phrases of a line stand over one phrase each of the model."""
    rights = [phrase.right + Em.IN_COLUMN * phrase.size for phrase in model.phrases]
    met = set()
    for phrase in line.phrases:
        index = bisect_left(rights, phrase.left)
        if index < len(rights) and model.phrases[index].left - Em.IN_COLUMN * phrase.size < phrase.right:
            met.add(-1 if bridges(phrase, model) else index)
    return len(met - {-1}) >= max(2, _LINED_UP * min(len(line.phrases), len(model.phrases)))


def next_header(lines: Sequence[TextLine]) -> int | None:
    """Where the header of another table begins: words in columns, set off from the rows of figures above them."""
    last: int | None = None
    first: int | None = None
    for index, line in enumerate(lines):
        if line.is_data:
            last, first = index, None
        elif last is not None and len(line.phrases) > 1 and 4 * line.figures < len(line.phrases):
            # Figures that two rows share stand between those rows' codes.
            shared = last > 0 and lines[last].level - lines[last - 1].level < Em.SHARED_ROW * line.size
            if is_row(line, lines[last - shared : last + 1]):
                last, first = index, None
                continue
            first = index if first is None else first
            pitch = pitch_of(lines[: last + 1]) if last else pitch_of(lines)
            if any(b.level - a.level > Pitch.SET_OFF * pitch for a, b in pairwise(lines[last : index + 1])):
                return first
    return None


def header_above(table: Sequence[TextLine], above: Sequence[TextLine], closed: bool) -> int:
    """How many of the lines above, nearest first, belong to the table. `closed` says that it has a boxed header."""
    model, pitch = fullest(table), pitch_of(table)
    taken, last = 0, table[0]
    has_header = _is_header(last, table[1:3])
    for count, line in enumerate(above[:_MAX_LINES_ABOVE], 1):
        space = last.box[1] - line.box[3]
        if (
            space > max(Pitch.HEADER * pitch, Em.HEADER_GAP * model.size) - model.size
            or line.size > Em.LARGEST_HEADER * model.size
        ):
            break
        if is_title(line) or count - taken > 2 or (line.is_data and has_header):
            break
        if len(line.phrases) > 1:
            full = len(line.phrases) >= MOST * len(model.phrases) and lines_up(line, model)
            # Headers of two rows stand over the columns that the lower row leaves empty.
            tall = has_header and not _share_a_column(line, last) and _share_a_column(line, model)
            titled = _is_title_and_remark(line, table) and not tall
            if not full and (closed or titled):
                break
            taken = count
        elif closed:
            break
        elif _heads(line, last, table) or _is_staggered(line, above[count : count + 1]):
            taken = count
        elif bridges(line.phrases[0], model) or line.phrases[0].left > model.phrases[0].right:
            break
        last, has_header = line, has_header or _is_header(line, [last, *table[:2]])
    return taken


def _is_header(line: TextLine, below: Sequence[TextLine]) -> bool:
    return len(line.phrases) > 1 and not is_row(line, [row for row in below if row.figures])


def _is_staggered(line: TextLine, higher: Sequence[TextLine]) -> bool:
    """Headers of one row with different numbers of lines stand half a line apart."""
    return any(line.level - other.level < Em.STAGGERED * line.size and not is_title(other) for other in higher)


def _is_title_and_remark(line: TextLine, table: Sequence[TextLine]) -> bool:
    """Whether it has one text at the table's left end, and one at its right."""
    first, last, model = line.phrases[0], line.phrases[-1], fullest(table)
    at_right = last.right > max(row.phrases[-1].right for row in table) - line.size
    return len(line.phrases) == 2 < len(model.phrases) - 1 and first.left <= model.phrases[0].right and at_right


def _heads(line: TextLine, below: TextLine, table: Sequence[TextLine]) -> bool:
    """Whether a lone phrase is a header or a row, and not the table's title."""
    phrase, model = line.phrases[0], fullest(table)
    step = below.level - line.level
    if step < Em.INTERLOCKED * line.size or is_one_more(phrase, table[:3]):
        return True
    if phrase.left <= model.phrases[0].right:
        return False
    left, right = min(row.phrases[0].left for row in table), max(row.phrases[-1].right for row in table)
    # A centred title is told from a centred group header by its distance, size or length.
    centred = abs(phrase.centre - (left + right) / 2) < Em.CENTRED_TITLE * line.size
    return not (
        centred and (step > Pitch.NEXT * pitch_of(table) or line.size > Em.TITLE * below.size or is_wordy(phrase.text))
    )


def is_one_more(phrase: Phrase, rows: Sequence[TextLine]) -> bool:
    """Whether a phrase is one more code of a column, in a row whose other cells are merged or empty."""
    others = (other for row in rows for other in row.phrases)
    return any(are_like_codes(other.text, phrase.text) and _are_aligned(other, phrase) for other in others)


def _are_aligned(one: Phrase, other: Phrase) -> bool:
    return min(offsets(one, other)) < one.tolerance.aligned


def is_row(line: TextLine, rows: Sequence[TextLine]) -> bool:
    """Whether a line has figures, or else one more code for a column of these rows."""
    return line.is_data or any(is_one_more(phrase, rows) for phrase in line.phrases)


def last_lines(table: Sequence[TextLine], below: Sequence[TextLine]) -> int:
    """How many of the lines below end the last row: the rest of a wrapped cell, or a code that shares its figures."""
    model, last, pitch = fullest(table), table[-1], pitch_of(table)
    for count, line in enumerate(below):
        phrase = line.phrases[0]
        step = line.level - last.level
        tight = step < min(Pitch.WRAPPED * pitch, Em.CELL_LEADING * line.size)
        inner = phrase.left > model.phrases[0].right and step < Em.CELL_LEADING * line.size
        one_more = step < Pitch.NEXT * pitch and is_one_more(phrase, table[-3:])
        if (
            (len(line.phrases) > 1 and not one_more)
            or bridges(phrase, model)
            or is_title(line)
            or not (tight or inner or one_more)
        ):
            return count
        last = line
    return len(below)
