"""Find the parts of a page that rules or shades mark out as tables."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from operator import attrgetter

from rollbook.model.content import Box
from rollbook.read.layout.geometry import area, contains, middle, overlap, union
from rollbook.read.layout.regions.growth import is_row, is_title, next_header
from rollbook.read.layout.regions.rules import Rule, Ruling, joined
from rollbook.read.layout.text.phrases import TextLine, text_line
from rollbook.read.layout.text.wording import is_caption, is_wordy

_TOUCH = 2.5
_SAME_END = 5.0
_BREAK_IN_RULE = 7.0
"""In points. A rule may be broken between columns. Tables side by side stand further apart."""
_MAX_RULES = 4000
_level = attrgetter("level")


class _Kind(Enum):
    WALLED = auto()
    ROWS = auto()
    LABEL = auto()
    EMPTY = auto()
    TEXT = auto()


@dataclass(frozen=True, slots=True)
class _Band:
    """The space between two rules of one length."""

    box: Box
    lines: list[TextLine]
    kind: _Kind
    boxed: bool

    @property
    def height(self) -> float:
        return self.box[3] - self.box[1]

    @property
    def has_data(self) -> bool:
        return any(line.is_data for line in self.lines)


def lines_in(lines: Sequence[TextLine], box: Box) -> list[TextLine]:
    """The lines, cut down to the phrases whose centres lie in a box."""
    left, top, right, bottom = box
    found = []
    for line in lines[bisect_left(lines, top, key=_level) : bisect_right(lines, bottom, key=_level)]:
        if left <= line.phrases[0].left and line.phrases[-1].right <= right:
            found.append(line)
        elif phrases := [phrase for phrase in line.phrases if left <= phrase.centre <= right]:
            found.append(text_line(phrases))
    return found


def find_frames(lines: Sequence[TextLine], ruling: Ruling) -> list[Box]:
    """Boxes that do not overlap, from the top of the page down."""
    if len(ruling.across) + len(ruling.down) > _MAX_RULES:
        # A detailed drawing: most of its strokes are short.
        across, down = ([r for r in rules if r.end - r.start > 30] for rules in (ruling.across, ruling.down))
        ruling = Ruling(across, down, [])
    boxes = []
    for left, right, heights in dict.fromkeys([*_lattices(ruling), *_stacks(ruling)]):
        bands = [_band((left, a, right, b), lines, ruling) for a, b in pairwise(heights) if b - a > 3.5]
        boxes += [union(band.box for band in run) for run in _runs(bands)]
    frames: list[Box] = []
    for box in sorted(boxes, key=area, reverse=True):
        inner = box[0] + 2, box[1] + 2, box[2] - 2, box[3] - 2
        met = [frame for frame in frames if overlap(frame, inner)]
        if all(abs(frame[0] - box[0]) + abs(frame[2] - box[2]) < 4 * _SAME_END for frame in met):
            frames = [frame for frame in frames if frame not in met] + [union([box, *met])]
    return sorted(frames, key=lambda box: (box[1], box[0]))


def _lattices(ruling: Ruling) -> Iterator[tuple[float, float, tuple[float, ...]]]:
    """Each set of rules that touch one another: its two ends, and the heights that divide it."""
    groups = {rule: [rule] for rule in ruling.across}
    posts: dict[Rule, list[Rule]] = {}
    for post in ruling.down:
        near = ruling.between(post.start - _TOUCH, post.end + _TOUCH)
        met = [rule for rule in near if rule.start - _TOUCH <= post.at <= rule.end + _TOUCH]
        if met:
            posts.setdefault(met[0], []).append(post)
        for rule in met[1:]:
            if groups[rule] is not groups[met[0]]:
                small, large = sorted((groups[rule], groups[met[0]]), key=len)
                large += small
                groups.update(dict.fromkeys(small, large))
    found = []
    for rules in {id(group): group for group in groups.values()}.values():
        uprights = [post for rule in rules for post in posts.get(rule, ())]
        box = union([(r.start, r.at, r.end, r.at) for r in rules] + [(p.at, p.start, p.at, p.end) for p in uprights])
        if any(box[0] + _SAME_END < post.at < box[2] - _SAME_END for post in uprights):
            wide = [rule.at for rule in rules if rule.end - rule.start > 0.9 * (box[2] - box[0])]
            found.append((box, tuple(sorted({box[1], *wide, box[3]})), len(rules) + len(uprights)))
    for box, heights, count in found:
        # A border round the page, with its title block, holds the real tables.
        if not any(other != box and others > count and contains(box, other) for other, _, others in found):
            yield box[0], box[2], heights


def _stacks(ruling: Ruling) -> Iterator[tuple[float, float, tuple[float, ...]]]:
    """Each set of rules that begin and end together."""
    stacks: list[list[Rule]] = []
    for rule in joined(ruling.across, _BREAK_IN_RULE):
        if rule.end - rule.start > 30:
            alike = (s for s in stacks if abs(s[-1].start - rule.start) < _SAME_END > abs(s[-1].end - rule.end))
            stack = next(alike, None)
            if stack is None:
                stacks.append([rule])
            else:
                stack.append(rule)
    for stack in stacks:
        yield min(rule.start for rule in stack), max(rule.end for rule in stack), tuple(rule.at for rule in stack)


def _band(box: Box, lines: Sequence[TextLine], ruling: Ruling) -> _Band:
    left, top, right, bottom = box
    inside = lines_in(lines, box)
    posts = [r for r in ruling.down if r.start < bottom - 2 and r.end > top + 2 and left - 3 < r.at < right + 3]
    inner = [r for r in posts if left + _SAME_END < r.at < right - _SAME_END]
    walled = any(r.start < top + 3 and r.end > bottom - 3 for r in inner)
    boxed = sum(r.start < top + 3 and r.end > bottom - 3 for r in posts) > 1
    if walled or (boxed and inner and bottom - top < 80 and _holds_rows(box, inside)):
        return _Band(box, inside, _Kind.WALLED, True)
    if not inside:
        kind = _Kind.EMPTY
    elif not _holds_rows(box, inside) or _is_crossed(box, ruling):
        kind = _Kind.TEXT
    elif any(len(line.phrases) > 1 for line in inside):
        kind = _Kind.TEXT if _holds_table_of_its_own(box, inside, ruling) else _Kind.ROWS
    else:
        kind = _Kind.LABEL if len(inside) < 4 else _Kind.TEXT
    return _Band(box, inside, kind, boxed)


def _holds_rows(box: Box, lines: list[TextLine]) -> bool:
    if not lines:
        return False
    left, top, right, bottom = box
    size = lines[0].size
    above, below = lines[0].box[1] - top, bottom - lines[-1].box[3]
    # A tall header row is padded evenly.
    padded = len(lines) < 4 and abs(above - below) < 0.5 * size and above < 4 * size and len(lines[0].phrases) > 1
    if not padded and (min(above, below) > 2.2 * size or max(above, below) > 3.2 * size or above > below + 1.1 * size):
        return False
    if any(b.level - a.level > 4.5 * size for a, b in pairwise(lines)):
        return False
    sentences = 0
    for line in lines:
        first, last = line.phrases[0], line.phrases[-1]
        if first.left < left - 1.5 * size or last.right > right + 1.5 * size:
            return False
        if len(line.phrases) < 4 and is_title(line) and (is_caption(first.text) or len(lines) < 3):
            return False
        if len(line.phrases) < 3 and is_wordy(first.text):
            sentences += first.right - first.left > 0.7 * (right - left) or (last is not first and is_wordy(last.text))
    return (sentences < 2 or sentences < 0.15 * len(lines)) and (len(lines) < 2 or next_header(lines) is None)


def _is_crossed(box: Box, ruling: Ruling) -> bool:
    """Whether the rule of a wider table runs between these two."""
    left, top, right, bottom = box
    rules = ruling.between(top + 3, bottom - 3)
    return any(r.start < x - _SAME_END and x + _SAME_END < r.end for r in rules for x in (left, right))


def _holds_table_of_its_own(box: Box, lines: list[TextLine], ruling: Ruling) -> bool:
    """Whether these are the rules over and under a whole page, with tables side by side between them."""
    if len(lines) < 6:
        return False
    rules = [rule for rule in ruling.between(box[1] + 3, box[3] - 3) if box[0] - 3 < rule.start < rule.end < box[2] + 3]
    closing = [rule for rule in rules if rule.at > lines[-1].level]
    return any(sum(abs(r.start - last.start) + abs(r.end - last.end) < 4 for r in rules) > 2 for last in closing)


def _runs(bands: list[_Band]) -> Iterator[list[_Band]]:
    """The runs of bands that are one table each."""
    run: list[_Band] = []
    follows_table = False
    for index, band in enumerate(bands):
        after = next((b for b in bands[index + 1 : index + 4] if b.kind not in (_Kind.LABEL, _Kind.EMPTY)), None)
        if _belongs(band, run, after, follows_table):
            run.append(band)
        else:
            follows_table = bool(run) or band.has_data
            yield from _trimmed(run)
            run = []
    yield from _trimmed(run)


def _belongs(band: _Band, run: list[_Band], after: _Band | None, follows_table: bool) -> bool:
    if band.kind is _Kind.WALLED:
        return True
    if band.kind is _Kind.TEXT:
        return False
    rows_follow = after is not None and after.kind is not _Kind.TEXT
    body = [other for other in run if other.has_data]
    header_follows = (bool(body) or band.has_data) and after is not None and bool(after.lines) and not after.has_data
    if header_follows and after is not None and body:
        header_follows = not is_row(after.lines[0], [line for line in body[-1].lines if line.is_data])
    if (
        band.kind is _Kind.ROWS
        and not band.boxed
        and _lies_between_tables(band, bool(body) or follows_table, header_follows)
    ):
        return False
    if band.kind is _Kind.ROWS:
        # A title on the left and a remark on the right, between two tables.
        few = bool(body) and all(len(line.phrases) == 2 < len(body[-1].lines[-1].phrases) for line in band.lines[:1])
        between_lattices = (
            bool(run) and run[-1].kind is _Kind.WALLED and after is not None and after.kind is _Kind.WALLED
        )
        return band.boxed or band.has_data or not ((few and header_follows) or between_lattices)
    if not run:
        if band.kind is _Kind.EMPTY or not rows_follow or len(band.lines) > 2:
            return False
        phrase = band.lines[0].phrases[0]
        return band.boxed or (not follows_table and phrase.left > band.box[0] + 0.2 * (band.box[2] - band.box[0]))
    usual = middle(other.height / max(len(other.lines), 1) for other in run)
    if band.boxed and run[-1].boxed:
        return not header_follows or (band.kind is _Kind.LABEL and run[-1].kind is _Kind.WALLED)
    if run[-1].kind is _Kind.WALLED and after is not None and after.kind is _Kind.WALLED and not after.has_data:
        return False
    if band.kind is _Kind.EMPTY and not (run[-1].has_data and after is not None and after.has_data):
        return False
    return rows_follow and not header_follows and band.height < 1.45 * usual * max(len(band.lines), 1)


def _lies_between_tables(band: _Band, follows_body: bool, header_follows: bool) -> bool:
    """Whether the band also holds the space between two tables, as it does where one of them has no outer rule."""
    first, last = band.lines[0], band.lines[-1]
    above, below = first.box[1] - band.box[1], band.box[3] - last.box[3]
    if band.has_data:
        return header_follows and (not last.is_data or below > above + 0.6 * last.size)
    titled = len(first.phrases) == 1 and first.phrases[0].left < band.box[0] + 2 * first.size
    headers = titled and any(len(line.phrases) > 2 and not line.figures for line in band.lines[1:])
    return follows_body and (
        above > below + 0.5 * first.size or headers or (titled and above > below + 0.2 * first.size)
    )


def _trimmed(run: list[_Band]) -> Iterator[list[_Band]]:
    while run and (run[-1].kind is _Kind.EMPTY or (run[-1].kind is _Kind.LABEL and not _is_short(run[-1]))):
        run = run[:-1]
    if any(band.lines and band.kind in (_Kind.WALLED, _Kind.ROWS) for band in run):
        yield run


def _is_short(band: _Band) -> bool:
    return band.boxed and not is_wordy(band.lines[0].phrases[0].text)
