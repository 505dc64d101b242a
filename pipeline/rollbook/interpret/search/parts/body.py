"""What the body of a dimension table is made of: the cells that its words may form, and a row for each size."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from rollbook.interpret.search.parts.header import Header
from rollbook.interpret.search.parts.series import Series
from rollbook.interpret.search.path import Prices
from rollbook.interpret.search.printed import joined_cell
from rollbook.interpret.search.tokens import Kind, Token, runs_of, value_of
from rollbook.model.content import Cell

_ROUND_DIGITS = 3
"""Loads are rounded to so many digits, so `2 910` is likely one figure and `86 107` two."""
_MOST_GROUPS = 3
_FEWEST_IN_A_ROW = 3
_SPELLING = 0.6
"""The share of sizes that must be a bore and a width in the table, for that to be the rule of the series."""
_STEP = 0.2
"""How much larger each size is taken to be than the last, as a logarithm, where the designations do not say."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """Words that may be one cell. The designations of one size that stand together are one."""

    start: int
    end: int
    run: int
    tokens: tuple[Token, ...]
    likely: bool = True
    """The likely candidates are one way to part all the words."""

    @property
    def kind(self) -> Kind:
        return self.tokens[0].kind

    @cached_property
    def cell(self) -> Cell:
        return joined_cell(token.cell for token in self.tokens)

    @cached_property
    def value(self) -> float | None:
        return self.tokens[0].value if len(self.tokens) == 1 or self.kind != "figure" else value_of(self.cell.text)

    @cached_property
    def log(self) -> float:
        return math.log(self.value) if self.value and self.value > 0 else math.nan

    @cached_property
    def size(self) -> str:
        return self.tokens[0].names[0].size.lstrip("0") if self.kind == "name" else ""


@dataclass(frozen=True)
class Body:
    candidates: Sequence[Candidate]
    sizes: Sequence[str]
    """The digits of each row's designations."""
    spelled: Sequence[tuple[int, int]] | None
    """The bore and the width of each row, where the designations spell them."""
    headed: frozenset[int]
    """The runs that follow at once on a header of ratings."""

    @cached_property
    def labels(self) -> list[Candidate]:
        return [one for one in self.candidates if one.kind == "name"]

    @cached_property
    def numbers(self) -> dict[Candidate, int]:
        return {one: number for number, one in enumerate(self.candidates)}

    @cached_property
    def spelled_sizes(self) -> set[int]:
        return {size for pair in self.spelled or () for size in pair}

    @cached_property
    def series(self) -> Series:
        return Series(self.features)

    def row_of(self, label: Candidate) -> int:
        return self._rows[label.size]

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {size: row for row, size in enumerate(self.sizes)}

    @cached_property
    def lists(self) -> list[list[Candidate]]:
        """Designations that follow one another with no figure between them. A size that comes again begins another."""
        found: list[list[Candidate]] = []
        for label in self.labels:
            last = found[-1] if found else None
            if last and (last[-1].end, last[-1].run) == (label.start, label.run) and label.size != last[0].size:
                last.append(label)
            else:
                found.append([label])
        return [labels for labels in found if len(labels) > 1]

    @cached_property
    def variants(self) -> list[list[Candidate]]:
        """For each row, the designations that figures follow, which may be their own."""
        figures = {(one.start, one.run) for one in self.candidates if one.kind != "name"}
        listed = {labels[-1] for labels in self.lists if len(labels) > 2}
        found: list[dict[str, Candidate]] = [{} for _ in self.sizes]
        for label in (label for label in self.labels if (label.end, label.run) in figures and label not in listed):
            found[self.row_of(label)].setdefault(label.tokens[0].names[0].key, label)
        return [list(own.values()) for own in found]

    @cached_property
    def orders(self) -> list[tuple[int, ...]]:
        """The orders in which the rows, or those of one list, may have been written."""
        printed = [self.row_of(label) for label in self.labels]
        inline = sorted((label.start, row) for row, labels in enumerate(self.variants) for label in labels)
        whole = [range(len(self.sizes)), dict.fromkeys(printed), [row for _, row in inline]]
        lists = [[self.row_of(label) for label in labels] for labels in self.lists if len(labels) > 2]
        orders = [order for order in map(tuple, whole) if len(order) >= len(self.sizes)]
        return list(dict.fromkeys([*orders, *map(tuple, lists)]))

    @cached_property
    def line_rows(self) -> dict[int, int]:
        """For each line that holds the designations of one size, its row. The figures on that line are that row's."""
        rows: dict[int, set[int]] = {}
        for label in self.labels:
            for token in label.tokens:
                rows.setdefault(token.line, set()).add(self.row_of(label))
        return {line: min(own) for line, own in rows.items() if len(own) == 1}

    @cached_property
    def breaks(self) -> set[int]:
        """The places between two words where figures begin or end."""
        edges = {edge for label in self.labels for edge in (label.start, label.end)} | {0, self.candidates[-1].end}
        return edges | {one.start for before, one in pairwise(self.candidates) if before.run != one.run}

    @cached_property
    def successors(self) -> list[tuple[int, int]]:
        return sorted({(a, b) for order in self.orders for a, b in pairwise(order) if a != b})

    @cached_property
    def features(self) -> Prices:
        """For each row, logarithms with which its figures grow."""
        if self.spelled:
            return np.asarray(np.log(self.spelled))
        ends = {self.row_of(label): _last_number(label) for label in self.labels}
        numbers = np.log([max(ends[row], 1) for row in range(len(self.sizes))])
        steps = np.diff(numbers)
        tells = len(steps) and np.median(steps) > _STEP / 10
        return np.array(numbers if tells else _STEP * np.arange(len(self.sizes)), dtype=np.float64)[:, None]


def body_of(tokens: Sequence[Token], header: Header) -> Body | None:
    """None without designations."""
    thousands = bool(set(header.units("force")) - {"kN", "tf", "kip"})
    tokens = [token for token in tokens if token.kind != "code"]
    ends = {stretch[-1] for stretch in header.stretches if replace(header, stretches=[stretch]).count("c0")}
    after_header = {token for before, token in pairwise(tokens) if before in ends}
    headed = frozenset(number for number, run in enumerate(runs_of(tokens)) if run[0] in after_header)
    candidates: list[Candidate] = []
    for number, run in enumerate(runs_of(tokens)):
        # A designation among words labels a drawing, or is an example.
        words = _words(run)
        labels = [word for word in words if word[0].kind == "name"]
        if len(labels) == 1 and len(words) <= _FEWEST_IN_A_ROW:
            words.remove(labels[0])
        if words:
            candidates += _candidates(words, candidates[-1].end if candidates else 0, number, thousands)
    sizes = list(dict.fromkeys(one.size for one in candidates if one.size))
    spelled = _spelled(sizes, {one.value for one in candidates if one.value})
    if spelled:
        sizes.sort(key=spelled.__getitem__)
    return Body(candidates, sizes, [spelled[size] for size in sizes] if spelled else None, headed) if sizes else None


def _words(run: Sequence[Token]) -> list[tuple[Token, ...]]:
    """A dash after a designation stands for a variant that is not made."""
    words: list[tuple[Token, ...]] = []
    for token in run:
        before = words[-1][0] if words else None
        if before and before.kind == "name" and (token.kind == "dash" or _size(token) == _size(before)):
            words[-1] += (token,) * (token.kind == "name")
        else:
            words.append((token,))
    return words


def _size(token: Token) -> str:
    return token.names[0].size.lstrip("0") if token.kind == "name" else ""


def _candidates(words: Sequence[tuple[Token, ...]], first: int, run: int, thousands: bool) -> Iterator[Candidate]:
    """Each word, and each way to join the thousands of a figure. The last that is yielded ends the run."""
    likely_from = 0
    for start, word in enumerate(words):
        ways = [word]
        for rest in words[start + 1 : start + _MOST_GROUPS]:
            joined = (*ways[-1], *rest)
            if not (rest[0].close and len(rest[0].text) == 3 and rest[0].text.isdigit() and _is_number(joined)):
                break
            ways.append(joined)
        sure = [way for way in ways if not _is_cut(words[start + len(way) :]) or way is ways[-1]]
        round_ = [way for way in sure if thousands and len("".join(t.text for t in way).rstrip("0")) <= _ROUND_DIGITS]
        likely = (round_[-1] if round_ else sure[0]) if start == likely_from else None
        for way in sure:
            length = len(way) if way[0].kind == "figure" else 1
            likely_from += length * (way is likely)
            yield Candidate(first + start, first + start + length, run, way, way is likely)


def _is_number(tokens: Sequence[Token]) -> bool:
    return tokens[0].kind == "figure" and value_of(" ".join(token.text for token in tokens)) is not None


def _is_cut(rest: Sequence[tuple[Token, ...]]) -> bool:
    """Whether what follows is `000` or `020`, which cannot begin a figure."""
    return bool(rest) and rest[0][0].close and len(text := rest[0][0].text) == 3 and text.isdigit() and text[0] == "0"


def _spelled(sizes: Sequence[str], figures: set[float]) -> dict[str, tuple[int, int]] | None:
    """Most series name the bore and then the width. `1008` is 100 and 8, or 10 and 8: the other rows say which."""

    def ways(size: str) -> list[tuple[int, int]]:
        pairs = [(int(size[:cut]), int(size[cut:])) for cut in range(max(len(size) - 3, 1), len(size))]
        return [(bore, width) for bore, width in pairs if 1 < width < bore]

    printed = {size: [way for way in ways(size) if figures.issuperset(way)] for size in sizes}
    sure = [found[-1] for found in printed.values() if found]
    if not sure or len(sure) < _SPELLING * len(sizes) or not all(map(ways, sizes)):
        return None
    usual = median(math.log(bore / width) for bore, width in sure)
    return {
        size: min(printed[size] or ways(size), key=lambda way: abs(math.log(way[0] / way[1]) - usual)) for size in sizes
    }


def _last_number(label: Candidate) -> int:
    name = label.tokens[0].names[0]
    return int([*("".join(digits) for is_digit, digits in groupby(name.text, str.isdigit) if is_digit)][-1])
