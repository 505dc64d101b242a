"""Find the bodies of tables of limits by their laws: bands abut and rise, and limits widen slowly with the size."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, groupby, pairwise, takewhile

from rollbook.interpret.search.tokens import Token, runs_of, value_of

_MOST_COLUMNS = 40
_GAP = 1.15
"""A misprinted band may begin this far from where the last one ended."""
_LEAP = 5.0
"""No limit is more than so many times that of the band before."""
_FEWEST_BANDS = 3
"""Two shorter columns that rise may have their figures in common by chance."""
_RANGE = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:[-–~〜]|to|\.\.\.) ?(\d+(?:[.,]\d+)?)")

Row = Sequence[Token]


@dataclass(frozen=True)
class Bands:
    rows: Sequence[Row]
    keys: int
    """How many cells of each row say what it goes by."""
    by_column: bool = False

    @property
    def lines(self) -> list[int]:
        return sorted({token.line for row in self.rows for token in row})


def bodies_in(tokens: Sequence[Token]) -> list[Bands]:
    """Those of one page, in their order."""
    cells = [token for token in tokens if token.kind != "code" or re.match(r"[-+±]?\d+[^\w(]*[-\d]|±", token.text)]
    runs = runs_of(cells)
    found = list(_by_column(runs))
    taken = {line for body in found for line in body.lines}
    found += [body for run in runs if run[0].line not in taken for body in _by_row(run)]
    return sorted(found, key=lambda body: body.lines[0])


def _by_row(run: Sequence[Token]) -> Iterator[Bands]:
    """The width at which most rows follow one another."""
    widths = range(2, min(_MOST_COLUMNS, len(run) // 2) + 1)
    proposed = (Bands(_rows(run, width, keys), keys) for width in widths for keys in (2, 1) if width > keys)
    best = max(proposed, key=lambda body: sum(map(len, body.rows)), default=Bands((), 0))
    yield from [best] if len(best.rows) > 1 else []


def _rows(run: Sequence[Token], width: int, keys: int) -> list[Row]:
    """The longest chains of rows that do not overlap. A row counts only where its end is plain too."""
    starts = {n for n in range(len(run) - 2 * width + 1) if _follows(run, n, width, keys)}
    chains = [list(takewhile(starts.__contains__, count(n, width))) for n in sorted(starts) if n - width not in starts]
    kept: list[int] = []
    for chain in sorted(chains, key=len, reverse=True):
        chain = chain[keys == 2 and len(chain) > 1 and _borrows_its_start(run, chain[0]) :]
        chain += [chain[-1] + width] * _is_end(run, chain[-1] + 2 * width)
        kept += chain if all(abs(own - other) >= width for own in chain for other in kept) else []
    rows = [run[n : n + width] for n in sorted(kept)]
    if keys == 1 and rows and rows[0][0].kind == "figure":
        # Single sizes merely rise, as any column does, so it takes more to show that these are rows.
        plain = all(row[0].line == row[-1].line or any(token.value == 0 for token in row) for row in rows)
        return rows if plain and min(width, len(rows)) > 2 and len(run) - len(rows) * width < 2 else []
    return rows


def _borrows_its_start(run: Sequence[Token], at: int) -> bool:
    """A row that has lost the start of its band takes the last limit of the row above for it."""
    over, up_to = run[at].value, run[at + 1].value
    return bool(at and over and up_to and up_to > _LEAP * over and run[at].line != run[at + 1].line)


def _is_end(run: Sequence[Token], at: int) -> bool:
    """At the end of the figures, but for a page number, or at the end of a line of several."""
    return at >= len(run) - (run[-1].line != run[-2].line) or run[at - 2].line == run[at - 1].line != run[at].line


def _follows(run: Sequence[Token], at: int, width: int, keys: int) -> bool:
    above, below = run[at : at + keys], run[at + width : at + width + keys]
    if above[0].kind == "name" or below[0].kind == "name":
        keyed = keys == 1 and above[0].kind == below[0].kind
    else:
        keyed = _abuts(_ends(above), _ends(below))
    return keyed and all(_is_like(run[n], run[n + width]) for n in range(at + keys, at + width))


def _ends(cells: Row) -> list[float | None]:
    if len(cells) == 1 and (band := _RANGE.fullmatch(cells[0].text)):
        return [value_of(band[1]), value_of(band[2])]
    return [cell.value if cell.kind in ("figure", "dash") else -1 for cell in cells]


def _abuts(above: Sequence[float | None], below: Sequence[float | None]) -> bool:
    if len(above) == 1 or len(below) == 1:
        return len(above) == len(below) and 0 < (above[0] or 0) < (below[0] or 0)
    (over, end), (start, up_to) = above, below
    if not end or not start or min(end, start) < 0:
        return False
    return (
        1 / _GAP < start / end < _GAP
        and 0 <= (over or 0) < min(end, start)
        and (up_to is None or up_to > max(start, end))
    )


def _is_like(above: Token, below: Token) -> bool:
    if "name" in (above.kind, below.kind):
        return False
    if above.value is None or below.value is None or above.value == below.value:
        return True
    return (
        1 / _LEAP < below.value / above.value < _LEAP
        if above.value and below.value
        else min(above.value, below.value) >= 0
    )


def _by_column(runs: Sequence[Sequence[Token]]) -> Iterator[Bands]:
    """The two columns of the bands tell the height, and each run of figures near them must be whole columns."""
    keys = list(_band_columns(runs))
    taken = {token.line for columns in keys for column in columns for token in column}
    pieces = [list(group) for run in runs for is_key, group in groupby(run, lambda t: t.line in taken) if not is_key]
    pieces = [piece for piece in pieces if len(piece) >= _FEWEST_BANDS]
    for over, up_to in keys:
        height, first = len(over), min(over[0].line, up_to[0].line)
        others = [column[0].line for pair in keys if pair[0] is not over for column in pair]
        before = [piece for piece in reversed(pieces) if piece[0].line < first]
        columns: list[Row] = []
        for side in (before, [piece for piece in pieces if piece[0].line > first]):
            for piece in side:
                nearer = any(min(first, piece[0].line) < line < max(first, piece[0].line) for line in others)
                own = _columns(piece, height)
                if (
                    nearer
                    or piece[0].line in taken
                    or not own
                    or (_columns(piece, 2 * height) and len({token.value for token in piece}) > 1)
                ):
                    break
                columns += own
                taken.add(piece[0].line)
        if columns:
            yield Bands(list(zip(over, up_to, *sorted(columns, key=lambda c: c[0].line), strict=True)), 2, True)


def _band_columns(runs: Sequence[Sequence[Token]]) -> Iterator[tuple[Row, Row]]:
    rising: list[list[Token]] = []
    for run in runs:
        cuts = [n for n, (a, b) in enumerate(pairwise(run), 1) if (b.value or 0) <= (a.value or 0) or a.line == b.line]
        stretches = [list(run[a:b]) for a, b in pairwise([0, *cuts, len(run)])]
        rising += [stretch for stretch in stretches if len(stretch) >= _FEWEST_BANDS]
    for one, other in pairwise(rising):
        for over, up_to in ((one, other), (other, one)):
            if [token.value for token in over[1:]] == [token.value for token in up_to[:-1]]:
                yield over, up_to


def _columns(piece: Row, height: int) -> list[Row]:
    """None unless each keeps its sign and never tightens."""
    columns = [piece[start : start + height] for start in range(0, len(piece), height)]
    sound = all(
        _is_like(above, below) and abs(above.value or 0) <= abs(below.value if below.value is not None else 1e9)
        for column in columns
        for above, below in pairwise(column)
    )
    return columns if sound and not len(piece) % height else []
