"""A table that was written out column after column, and designations that stand apart from their figures."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise, permutations, product

from rollbook.interpret.recover.body.likeness import distance
from rollbook.interpret.recover.budget import MOST_COLUMNS, Unrecoverable
from rollbook.interpret.recover.draft import slots_of
from rollbook.interpret.recover.words import kind_of, name_in, size_in, spells_bore, value_of
from rollbook.interpret.tables.table import Row, mostly
from rollbook.model.content import Cell

_USUAL_STEP = 0.5
"""Down a column, a change up to this costs nothing. As a natural logarithm."""
_LEFT_OUT = 0.45
"""What it costs to take a figure for no part of any column."""
_BREAK = 0.6
"""A column ends for certain where the next figure is less than this share of its last."""
_NEAR_SIZE = 0.05
"""A size that is a rounded diameter lies within this share of it."""
_LEAST_MATCHED = 0.75
"""Where a smaller share of the sizes finds its row, the rows were cut wrongly."""
_UNMATCHED = "its designations stand apart from its figures, and nothing shows which row each belongs to"


def columns_in(cells: Sequence[Cell], sizes: Sequence[str], height: int) -> list[list[Cell]]:
    """The stretches of `height` like figures in a run.

    A column that merged cells have left short is none, unless it holds the bores that the `sizes` spell.
    """
    columns: list[list[Cell]] = []
    done = at = 0
    while at < len(cells):
        bores = _spelled_bores(cells[at : at + height], sizes)
        if bores:
            columns += [*_whole_columns(cells[done:at], height), bores]
            done = at + len(set(bores))
        at = max(at + 1, done)
    return [*columns, *_whole_columns(cells[done:], height)]


def _whole_columns(cells: Sequence[Cell], height: int) -> Iterator[list[Cell]]:
    """A stretch beside figures that are left out may be off by one, unless it plainly begins and ends."""
    starts = _cheapest_starts(cells, height)
    for start in starts:
        end = start + height
        opens = not start or start - height in starts or _breaks(cells[start - 1], cells[start])
        if opens and (end == len(cells) or end in starts or _breaks(cells[end - 1], cells[end])):
            yield list(cells[start:end])


def _cheapest_starts(cells: Sequence[Cell], height: int) -> list[int]:
    # Thin and thick sizes may alternate, so a figure need only be like one of the two before it.
    nearest = (min(distance(other, cells[n]) for other in cells[max(n - 2, 0) : n]) for n in range(1, len(cells)))
    steps = (max(step - _USUAL_STEP, 0) for step in nearest)
    rough = list(accumulate(steps, initial=0.0))
    costs, ends_column = [0.0], [False]
    for end in range(1, len(cells) + 1):
        left_out = costs[-1] + _LEFT_OUT
        whole = costs[end - height] + rough[end - 1] - rough[end - height] if end >= height else left_out
        costs.append(min(whole, left_out))
        ends_column.append(whole < left_out)
    starts, end = [], len(cells)
    while end:
        end -= height if (taken := ends_column[end]) else 1
        starts += [end] if taken else []
    return starts[::-1]


def _breaks(last: Cell, first: Cell) -> bool:
    one, other = value_of(last), value_of(first)
    if one is None or other is None:
        return kind_of(last.text) != kind_of(first.text)
    return other < _BREAK * one or one < _BREAK**3 * other


def _spelled_bores(cells: Sequence[Cell], sizes: Sequence[str]) -> list[Cell]:
    """The bore of each size, if the cells begin with them all in their order, each once or once for every size."""
    if not sizes or not _is_bore(cells[0], sizes[0]):
        return []
    if len(cells) == len(sizes) and all(map(_is_bore, cells, sizes)):
        return list(cells)
    found, rest = [cells[0]], iter(cells[1:])
    for size in sizes[1:]:
        cell = found[-1] if _is_bore(found[-1], size) else next(rest, None)
        if not cell or not _is_bore(cell, size):
            return []
        found.append(cell)
    return found


def _is_bore(cell: Cell, size: str) -> bool:
    return spells_bore(size, cell.text) and size != cell.text


def sizes_among(names: Sequence[Cell]) -> list[str]:
    """Each once, from the smallest."""
    return _from_smallest({size_in(cell) for cell in names})


def _from_smallest(sizes: set[str]) -> list[str]:
    """A size with a width of three digits follows those of its bore that have two."""
    bores = {size[:-2] for size in sizes if len(size) > 4}

    def rank(size: str) -> tuple[int, str, str]:
        usual = f"{size[:-3]}99" if size[:-3] in bores else size
        return len(usual), usual, size

    return sorted(sizes, key=rank)


def with_names(rows: Sequence[Row], names: Sequence[Cell]) -> list[Row]:
    """Each row with the designations of its size before it."""
    by_size: dict[str, dict[object, Cell]] = {}
    for cell in names:
        by_size.setdefault(size_in(cell), {}).setdefault(name_in(cell.text), cell)
    sizes = _by_spelling(rows, set(by_size)) or _by_order(rows, names)
    named = [list(by_size.get(size, {}).values()) for size in sizes]
    most = max(map(len, named))
    if most + len(rows[0]) > MOST_COLUMNS:
        raise Unrecoverable(_UNMATCHED)
    return [(*slots_of(own), *[None] * (most - len(own)), *row) for own, row in zip(named, rows, strict=True)]


def _by_spelling(rows: Sequence[Row], sizes: set[str]) -> list[str] | None:
    """The size that a column of bores and one of widths spell in each row."""
    columns = [[slot.text if slot else "" for slot in slots] for slots in zip(*rows, strict=True)]
    whole = [column for column in columns if mostly(text.isdecimal() for text in column if text)]
    tried = (_spelled(bores, widths, sizes) for bores, widths in permutations(whole, 2))
    best = max(tried, key=lambda found: len(set(found) - {""}), default=[])
    found = [size for size in best if size]
    if 2 * len(found) <= len(rows):
        return None
    # Two rows of one size are variants, and nothing says which designation is whose. A row and a size that are both
    # left over show that the rows have slipped.
    if (
        len(set(found)) < len(found)
        or len(found) < min(len(rows), len(sizes))
        or len(found) < _LEAST_MATCHED * len(sizes)
    ):
        raise Unrecoverable(_UNMATCHED)
    return best


def _spelled(bores: Sequence[str], widths: Sequence[str], sizes: set[str]) -> list[str]:
    """A merged cell is the one above or the one below, whichever gives a size that no whole row has."""
    options = [
        {size for d in ds for b in bs for size in (d + b, d + b.zfill(2))} & sizes
        for ds, bs in zip(_nearest(bores), _nearest(widths), strict=True)
    ]
    ordered = _from_smallest(sizes)
    if len(ordered) == len(options) and all(map(set.__contains__, options, ordered)):
        return ordered
    taken = {size for own, d, b in zip(options, bores, widths, strict=True) if d and b for size in own}
    left = (own if d and b else own - taken for own, d, b in zip(options, bores, widths, strict=True))
    return [min(own) if len(own) == 1 else "" for own in left]


def _nearest(texts: Sequence[str]) -> list[set[str]]:
    above, below = _filled_down(texts), _filled_down(texts[::-1])
    return [{one, other} - {""} for one, other in zip(above, reversed(below), strict=True)]


def _filled_down(texts: Sequence[str]) -> list[str]:
    filled = [""]
    for text in texts:
        filled.append(text or filled[-1])
    return filled[1:]


def _by_order(rows: Sequence[Row], names: Sequence[Cell]) -> list[str]:
    """One size for each row, if the sizes are the rows' diameters or mean diameters, or if both rise as printed."""
    sizes = sizes_among(names)
    if len(sizes) != len(rows):
        raise Unrecoverable(f"{_UNMATCHED}: there are {len(sizes)} sizes for {len(rows)} rows")
    columns = [[(slot and value_of(slot.cell)) or 0 for slot in slots] for slots in zip(*rows, strict=True)]
    listed = [size for size, _ in groupby(map(size_in, names))]
    means = [[(d + D) / 2 for d, D in zip(*pair, strict=True)] for pair in pairwise(columns)]
    for order, column in product((list(dict.fromkeys(listed)), sizes), (*columns, *means)):
        if all(abs(value / int(size or 1) - 1) < _NEAR_SIZE for value, size in zip(column, order, strict=True)):
            return order
    rising = sum(all(one < other for one, other in pairwise(column)) for column in columns)
    if listed == sizes * (len(listed) // len(sizes)) and 2 * rising > len(columns):
        return sizes
    raise Unrecoverable(_UNMATCHED)
