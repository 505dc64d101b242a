"""The bands between a frame's rules: what each holds, and which of them are one table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from rollbook.model.content import Box
from rollbook.read.layout.geometry import middle
from rollbook.read.layout.regions.growth import MOST, is_row, is_title, next_header
from rollbook.read.layout.regions.rules import Ruling
from rollbook.read.layout.text.lines import TextLine, lines_in
from rollbook.read.layout.text.patterns import is_caption, is_wordy
from rollbook.read.layout.tolerances import Em

_FEW_LINES = 3
"""A label or a header row has no more."""
_STRAY_SENTENCES = 0.15
"""The share of a table's lines that may be remarks across its width."""
_STUB = 0.2
"""The share of a table's width in which a title at its left begins."""
_TALLER = 1.45
"""A label's band is at most so many times as tall as a row."""


class Kind(Enum):
    WALLED = auto()
    """Upright rules part it."""
    ROWS = auto()
    LABEL = auto()
    """A few lines of one phrase each."""
    EMPTY = auto()
    TEXT = auto()


@dataclass(frozen=True, slots=True)
class Band:
    """The space between two rules of one length."""

    box: Box
    lines: list[TextLine]
    kind: Kind
    boxed: bool

    @property
    def height(self) -> float:
        return self.box[3] - self.box[1]

    @property
    def has_data(self) -> bool:
        return any(line.is_data for line in self.lines)


def band_in(box: Box, lines: Sequence[TextLine], ruling: Ruling) -> Band:
    left, top, right, bottom = box
    reach, end = ruling.tolerance.double_rule, ruling.tolerance.same_end
    inside = lines_in(lines, box)
    posts = [r for r in ruling.down if left - reach < r.at < right + reach]
    whole = [r for r in posts if r.start < top + reach and r.end > bottom - reach]
    boxed = len(whole) > 1
    if any(left + end < r.at < right - end for r in whole):
        return Band(box, inside, Kind.WALLED, True)
    if not inside:
        return Band(box, inside, Kind.EMPTY, boxed)
    if not _holds_rows(box, inside):
        kind = Kind.TEXT
    elif any(len(line.phrases) > 1 for line in inside):
        kind = Kind.ROWS
    else:
        kind = Kind.LABEL if len(inside) <= _FEW_LINES else Kind.TEXT
    return Band(box, inside, kind, boxed)


def _holds_rows(box: Box, lines: list[TextLine]) -> bool:
    left, _, right, _ = box
    size = lines[0].size
    overflow = Em.OVERFLOW * size
    if not _is_padded_like_rows(box, lines):
        return False
    if any(b.level - a.level > Em.BLANK_LINES * size for a, b in pairwise(lines)):
        return False
    sentences = 0
    for line in lines:
        first, last = line.phrases[0], line.phrases[-1]
        if first.left < left - overflow or last.right > right + overflow:
            return False
        if len(line.phrases) < 4 and is_title(line) and (is_caption(first.text) or len(lines) < _FEW_LINES):
            return False
        is_long = first.right - first.left > MOST * (right - left)
        sentences += len(line.phrases) < 3 and is_long and is_wordy(first.text)
    is_prose = sentences >= max(2, _STRAY_SENTENCES * len(lines))
    return not is_prose and (len(lines) < 2 or next_header(lines) is None)


def _is_padded_like_rows(box: Box, lines: list[TextLine]) -> bool:
    size = lines[0].size
    above, below = (lines[0].box[1] - box[1]) / size, (box[3] - lines[-1].box[3]) / size
    is_header_row = len(lines) <= _FEW_LINES and len(lines[0].phrases) > 1
    if is_header_row and abs(above - below) < Em.EVEN_PADDING and above < Em.TALL_PADDING:
        return True
    return min(above, below) <= Em.PADDING and max(above, below) <= Em.MOST_PADDING and above <= below + Em.TOP_HEAVY


@dataclass(frozen=True, slots=True)
class _Setting:
    """What stands around a band."""

    run: list[Band]
    """The bands of the table so far."""
    body: Band | None
    """The last of them that has figures."""
    after: Band | None
    """The next band that is more than a label."""
    follows_table: bool

    @property
    def rows_follow(self) -> bool:
        return self.after is not None and self.after.kind is not Kind.TEXT

    @property
    def is_between_lattices(self) -> bool:
        """Whether a ruled table ends above it, and the header of another begins below."""
        after = self.after
        return bool(self.run and after and self.run[-1].kind is Kind.WALLED is after.kind and not after.has_data)

    def header_follows(self, band: Band) -> bool:
        """Whether the next band heads another table."""
        if self.after is None or not self.after.lines or self.after.has_data:
            return False
        if self.body is None:
            return band.has_data
        return not is_row(self.after.lines[0], [line for line in self.body.lines if line.is_data])


def tables_among(bands: list[Band]) -> Iterator[list[Band]]:
    """The runs of bands that are one table each."""
    run: list[Band] = []
    body: Band | None = None
    follows_table = False
    for index, band in enumerate(bands):
        after = next((b for b in bands[index + 1 : index + 4] if b.kind not in (Kind.LABEL, Kind.EMPTY)), None)
        if _belongs(band, _Setting(run, body, after, follows_table)):
            run.append(band)
            body = band if band.has_data else body
        else:
            follows_table = bool(run) or band.has_data
            yield from _trimmed(run)
            run, body = [], None
    yield from _trimmed(run)


def _belongs(band: Band, setting: _Setting) -> bool:
    """Whether it is part of the table so far, or begins one."""
    if not band.boxed and not band.has_data and setting.is_between_lattices:
        return False
    if band.kind is Kind.ROWS:
        return band.boxed or not _lies_between_tables(band, setting)
    if setting.run and (band.kind is Kind.LABEL or (band.kind is Kind.EMPTY and band.boxed)):
        is_boxed_in = band.boxed and setting.run[-1].boxed and (bool(band.lines) or not setting.header_follows(band))
        return is_boxed_in or _stands_among_rows(band, setting)
    return band.kind is Kind.WALLED or (band.kind is Kind.LABEL and _heads_all_columns(band, setting))


def _lies_between_tables(band: Band, setting: _Setting) -> bool:
    """Whether the band also holds the space between two tables, as it does where one of them has no outer rule."""
    first, last = band.lines[0], band.lines[-1]
    more_above = (first.box[1] - band.box[1]) - (band.box[3] - last.box[3])
    if band.has_data:
        return (not last.is_data or -more_above > Em.FOOT_HEAVY * last.size) and setting.header_follows(band)
    if setting.body is None and not setting.follows_table:
        return False
    return more_above > Em.EVEN_PADDING * first.size


def _heads_all_columns(band: Band, setting: _Setting) -> bool:
    """A title stands at the left, and outside the table's box."""
    left, _, right, _ = band.box
    indented = band.lines[0].phrases[0].left > left + _STUB * (right - left)
    return (
        setting.rows_follow
        and len(band.lines) < _FEW_LINES
        and (band.boxed or (indented and not setting.follows_table))
    )


def _stands_among_rows(band: Band, setting: _Setting) -> bool:
    usual = middle(other.height / max(len(other.lines), 1) for other in setting.run)
    low = band.height < _TALLER * usual * max(len(band.lines), 1)
    return low and setting.rows_follow and not setting.header_follows(band)


def _trimmed(run: list[Band]) -> Iterator[list[Band]]:
    while run and (run[-1].kind is Kind.EMPTY or (run[-1].kind is Kind.LABEL and not run[-1].boxed)):
        run = run[:-1]
    if any(band.lines and band.kind in (Kind.WALLED, Kind.ROWS) for band in run):
        yield run
