"""Lay the broken header of an accuracy, clearance or fit table on its columns.

Limits all look alike, so the header must account for every column, and the figures must bear it out: a finer grade
has the closer limit, and each quantity begins anew with its coarsest.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import fmean

from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.recover.budget import Unrecoverable
from rollbook.interpret.recover.draft import Draft
from rollbook.interpret.recover.header.grades import Group, by_class, groups_in, text_of
from rollbook.interpret.recover.words import centre_of, value_of
from rollbook.interpret.tables.table import Heading, mostly
from rollbook.interpret.vocabulary import Phrase, Vocabulary

SUBJECTS = frozenset({"tolerance", "runout", "clearance", "accuracy", "fit"})

Path = tuple[str, ...]
"""The words over one column, or over one pair of limits."""

_SIZES = frozenset({"bore", "outside_diameter", "both_diameters", "pitch_diameter", "shaft_diameter", "designation"})
_RINGS, _DIRECTIONS, _SEATS = {"inner", "outer"}, {"radial", "axial"}, {"shaft", "housing"}
_CLASS = re.compile(r"[A-Z]{1,3}\d|C[NM]")
_FIT = re.compile(r"(?<![A-Za-z])(?:[Jj][Ss]|[e-rE-P])[3-9](?!\d)")
_BOTH_LIMITS = re.compile(r"±|\d ?[/~] ?[-+]?\d")
_UNFIT = "its header is broken up, and does not account for its columns"


def is_about_limits(draft: Draft, caption: Phrase, vocabulary: Vocabulary) -> bool:
    phrase = vocabulary.phrase(draft.header_text)
    symbols = any("runout" in symbol or "deviation" in symbol for symbol in phrase.symbols)
    return bool(symbols or SUBJECTS & (phrase.terms | caption.terms))


def limit_headings(draft: Draft, caption: Phrase, vocabulary: Vocabulary) -> list[Heading]:
    paths = _Header(draft, caption, vocabulary).paths()
    words = (dict.fromkeys(filter(None, paths.get(column, ()))) for column in range(draft.width))
    return [Heading(tuple(map(vocabulary.phrase, texts)), own=bool(texts)) for texts in words]


def key_columns(draft: Draft) -> int:
    """How many columns at the left say what a row is for: the two ends of a band, or a size or designation."""
    if len(draft.rows) == 1 and draft.width <= 2:
        return 0
    return 2 if draft.width > 2 and _is_chain(draft, 0) else max(draft.kinds.count("name"), 1)


def _is_chain(draft: Draft, over: int) -> bool:
    bands = [[slot and slot.text for slot in row[over : over + 2]] for row in draft.rows if row[over + 1]]
    return mostly(above[1] == below[0] != below[1] for above, below in pairwise(bands))


@dataclass(frozen=True)
class _Header:
    draft: Draft
    caption: Phrase
    vocabulary: Vocabulary

    @cached_property
    def text(self) -> str:
        if not self.draft.centres:
            return self.draft.header_text
        return " ; ".join(c.text for c in sorted((c for line in self.draft.header for c in line), key=centre_of))

    @cached_property
    def phrase(self) -> Phrase:
        return self.vocabulary.phrase(self.text)

    @cached_property
    def groups(self) -> list[Group]:
        return groups_in(self.text, self.vocabulary)

    def words(self, wanted: Iterable[str]) -> list[str]:
        """As printed, in their order."""
        found = self.vocabulary.words_in(self.text)
        return [self.text[start:end] for start, end, terms in found if terms & set(wanted)]

    def symbols(self, meaning: str) -> list[str]:
        return [t for t in self.phrase.tokens if any(meaning in s for s in self.vocabulary.phrase(t).symbols)]

    def paths(self) -> dict[int, Path]:
        keys, width = key_columns(self.draft), self.draft.width
        # A second copy of the bands at the right edge holds no limits.
        columns = list(range(keys, width - 2 * (width > keys + 2 and keys == 2 and _is_chain(self.draft, width - 2))))
        terms = self.phrase.terms | self.caption.terms
        if "fit" in terms and terms & _SEATS:
            entries, paths = self._pairs(columns), self._fits(len(columns) // 2)
        elif "clearance" in (self.phrase.terms if self.phrase.terms & SUBJECTS else terms):
            entries = self._pairs(columns)
            paths = self._clearances(entries)
        else:
            pairs = self._deviation_columns(columns)
            singles = columns[sum(map(len, pairs)) :]
            deviations, used = self._deviations(pairs, bool(singles))
            entries = [*pairs, *([column] for column in singles)]
            paths = [*deviations, *self._runouts(singles, self.groups[used:])]
        if not entries or len(paths) != len(entries):
            raise Unrecoverable(_UNFIT)
        unit = "μm" if "μm" in self.phrase.units else ""
        found = {column: (*path, unit) for entry, path in zip(entries, paths, strict=True) for column in entry}
        return self._key_paths(keys) | found

    def _key_paths(self, keys: int) -> dict[int, Path]:
        letters = [t for t in self.phrase.tokens[:2] if self.vocabulary.phrase(t).symbols & _SIZES]
        sizes = [*self.words(_SIZES if "name" in self.draft.kinds else _SIZES - {"designation"}), *letters]
        if keys and not sizes and "name" not in self.draft.kinds and not (keys == 2 and self.words({"over"})):
            raise Unrecoverable("its header is broken up, and does not say what its rows go by")
        ends = [*self.words({"over"})[:1], *self.words({"up_to"})[-1:]]
        ends = ends if keys == len(ends) == 2 else [""] * keys
        return {column: (*sizes[:1], end) for column, end in enumerate(ends)}

    def _pairs(self, columns: Sequence[int]) -> list[list[int]]:
        if all(map(self._holds_both_limits, columns)):
            return [[column] for column in columns]
        if len(columns) % 2:
            raise Unrecoverable(_UNFIT)
        return [list(columns[n : n + 2]) for n in range(0, len(columns), 2)]

    def _holds_both_limits(self, column: int) -> bool:
        return any(map(_BOTH_LIMITS.search, self.draft.texts(column)))

    def _values(self, column: int) -> list[float | None]:
        return [value_of(slot.cell) if (slot := row[column]) else None for row in self.draft.rows]

    def _deviation_columns(self, columns: Sequence[int]) -> list[list[int]]:
        """The pairs of limits that come before any runout. One of each is never positive."""
        pairs: list[list[int]] = []
        rest = list(columns)
        while rest:
            size = 1 if self._holds_both_limits(rest[0]) else 2
            if size == 2 and all((value or 0) > 0 for value in self._values(rest[0]) if value is not None):
                lower = [value for column in rest[1:2] for value in self._values(column) if value is not None]
                if not lower or min(lower) > 0:
                    break
            pairs.append(rest[:size])
            del rest[:size]
        return pairs

    def _widens(self, left: Sequence[int], right: Sequence[int]) -> bool:
        """Whether the limits at the right are mostly the wider ones."""
        spans = (zip(*map(self._values, columns), strict=True) for columns in (left, right))
        both = [[max(map(abs, filter(None, row)), default=0) for row in rows] for rows in zip(*spans, strict=True)]
        return sum((wide > narrow) - (wide < narrow) for narrow, wide in both if narrow and wide) > 0

    def _graded(self, entries: Sequence[Sequence[int]], groups: Sequence[Group]) -> bool:
        """Whether no finer grade has the wider limits."""
        graded = sorted(zip(entries, groups, strict=True), key=lambda pair: min(grade.rank for grade in pair[1]))
        return not any(self._widens(coarse, fine) for (coarse, _), (fine, _) in pairwise(graded))

    def _deviations(self, pairs: Sequence[Sequence[int]], with_runouts: bool) -> tuple[list[Path], int]:
        """Diameters by grade, then widths. Also how many of the header's groups of grades they take."""
        if not pairs:
            return [], 0
        word = "".join((self.words({"tolerance"}) or ["tolerance"])[:1])
        diameters = list(dict.fromkeys(self.symbols("deviation")))
        widths = list(dict.fromkeys(self.symbols("r_width")))
        if not diameters and not widths:
            named = self.words({"bore", "outside_diameter"})[1:]
            diameters, widths = list(dict.fromkeys(named)), self.words({"width"})[:1]
            diameters = diameters or ([] if widths or "width" in self.caption.terms else [""])
        if not diameters:
            return [(word, *widths[:1], *labels) for labels in self._rings_over(pairs)], 0
        for own in dict.fromkeys((tuple(widths), tuple([" ".join(widths)][: len(widths)]))):
            each, odd = divmod(len(pairs) - len(own), len(diameters))
            runs = [pairs[n * each : (n + 1) * each] for n in range(len(diameters))]
            ungraded = not self.groups or (each == 1 and with_runouts)
            if odd or each < 1 or (own and not self._widens(runs[-1][-1], pairs[-len(own)])):
                continue
            if ungraded and each > 1 and diameters == [""]:
                return [(word, *labels) for labels in self._rings_over(pairs)], 0
            used = 0 if ungraded else each * len(diameters)
            if (ungraded and each > 1) or len(self.groups) < used or (len(self.groups) > used and not with_runouts):
                continue
            groups = [self.groups[n * each : (n + 1) * each] if used else [()] for n in range(len(diameters))]
            if not used or all(map(self._graded, runs, groups)):
                graded = [(word, d, text_of(g)) for d, run in zip(diameters, groups, strict=True) for g in run]
                return [*graded, *((word, width) for width in own)], used
        raise Unrecoverable(_UNFIT)

    def _rings_over(self, pairs: Sequence[Sequence[int]]) -> list[Path]:
        """The rings and series that tell pairs of one quantity apart."""
        pieces = [cell for line in self.draft.header for cell in line]
        ringed = [cell for cell in pieces if self.vocabulary.phrase(cell.text).terms & _RINGS]
        if len(pairs) == 1:
            return [tuple(self.symbols("r_width")[1:])]
        if self.draft.centres:
            ringed = [cell for cell in ringed if series_patterns(cell.text)] or ringed
            middles = [fmean(self.draft.centres[column] for column in pair) for pair in pairs]
            nearest = [min(middles, key=lambda middle: abs(middle - centre_of(cell))) for cell in ringed]
            labels = [[c.text for c, near in zip(ringed, nearest, strict=True) if near == m] for m in middles]
        elif len(ringed) == len(pairs) and len(ringed) == len(self.words(_RINGS)):
            labels = [[cell.text] for cell in ringed]
        else:
            labels = self._rings_with_series(len(pairs))
        if len(labels) != len(pairs) or not all(labels):
            raise Unrecoverable(_UNFIT)
        return [("; ".join(texts),) for texts in labels]

    def _rings_with_series(self, count: int) -> list[list[str]]:
        """`inner ring of XA and outer ring of XB`, then the reverse: the same number of each for every pair."""
        rings, series = self.words(_RINGS), [p for p in series_patterns(self.text) if p in self.phrase.tokens]
        each, odd = divmod(len(rings), count)
        if odd or not each or len(series) != len(rings):
            return []
        named = [f"{name} {ring}" for name, ring in zip(series, rings, strict=True)]
        return [named[n : n + each] for n in range(0, len(named), each)]

    def _runouts(self, columns: Sequence[int], groups: Sequence[Group]) -> list[Path]:
        if not columns:
            return []
        quantities = self._runout_quantities()
        # All the quantities of a ring may share one set of columns.
        shared = [(" ".join(dict.fromkeys(word for path in quantities for word in path)),)]
        halves = [tuple(map(" ".join, zip(*quantities[n : n + 2], strict=True))) for n in (0, 2)]
        for paths in (quantities, halves if len(quantities) == 4 else [], shared if len(quantities) == 2 else []):
            each, odd = divmod(len(columns), len(paths) or 1)
            if paths and not odd and (grades := self._runout_grades(columns, each, groups)):
                return [(*paths[n // each], text_of(group)) for n, group in enumerate(grades)]
        raise Unrecoverable(_UNFIT)

    def _runout_quantities(self) -> list[Path]:
        symbols, directions, rings = self.symbols("runout"), self.words(_DIRECTIONS), self.words(_RINGS)
        word = "".join((self.words({"runout"}) or ["runout"])[:1])
        count = len(symbols) or len(directions) or 1
        kinds = {min(self.vocabulary.phrase(ring).terms & _RINGS) for ring in rings}
        if len(kinds) == 1:
            rings = rings[:1]
        elif symbols:
            rings = []
        elif rings and (count % len(rings) or self.words({"width"})):
            raise Unrecoverable(_UNFIT)
        return [
            (_share(rings, n, count), _share(directions, n, count, exact=True), word, _share(symbols, n, count))
            for n in range(count)
        ]

    def _runout_grades(self, columns: Sequence[int], each: int, groups: Sequence[Group]) -> Sequence[Group]:
        """As printed if there is a group for every column, else by class. Each quantity has `each` columns."""
        classes = by_class(groups or self.groups)
        runs = len(columns) // each
        options = [groups, classes * runs, classes[::-1] * runs] if classes else []
        for grades in options:
            if len(grades) == len(columns) and all(
                len({group[0].rank for group in grades[n : n + each]}) == each
                and self._graded([[column] for column in columns[n : n + each]], grades[n : n + each])
                for n in range(0, len(columns), each)
            ):
                return grades
        return [()] * len(columns) if each == 1 and not groups else []

    def _clearances(self, pairs: Sequence[Sequence[int]]) -> list[Path]:
        graded = {grade.text for group in self.groups for grade in group}
        classes = [(m.start(), m[0]) for m in re.finditer(r"[A-Za-z0-9]+", self.text) if _CLASS.fullmatch(m[0])]
        classes += [(a, self.text[a:b]) for a, b, terms in self.vocabulary.words_in(self.text) if "normal" in terms]
        names = list(dict.fromkeys(text for _, text in sorted(classes) if text not in graded)) or [""]
        said = self.words({"clearance", "starting_torque"})
        torques = ["starting_torque" in self.vocabulary.phrase(word).terms for word in said]
        direction = "".join(self.words(_DIRECTIONS)[:1])
        if any(torques):
            unit = next((unit for unit in self.phrase.units if "·" in unit), "")
            # The preloaded class comes first, and is the one that a torque stands for.
            words = [f"{said[torques.index(True)]} {unit}", *[f"{direction} clearance"] * (len(names) - 1)]
        else:
            words = [f"{direction} {(said or ['clearance'])[0]}"] * len(names)
        # Classes are printed from the tightest, so their limits must rise.
        means = [fmean([v for n in pair for v in self._values(n) if v is not None] or [0]) for pair in pairs]
        if not self.draft.centres and means != sorted(means):
            raise Unrecoverable(_UNFIT)
        return list(zip(names, words, strict=True))

    def _fits(self, count: int) -> list[Path]:
        rings, seats = self.words(_RINGS), self.words(_SEATS)
        classes = list(dict.fromkeys(_FIT.findall(self.text)))
        if count % (len(rings) or 1) or len(classes) not in (0, count) or (len(seats) > 1 and len(seats) != count):
            raise Unrecoverable(_UNFIT)
        return [tuple(_share(words, n, count) for words in (rings, seats, classes)) for n in range(count)]


def _share(words: Sequence[str], index: int, count: int, *, exact: bool = False) -> str:
    """The word over one of so many entries, where each word heads an equal share of them."""
    fits = len(words) == count if exact else bool(words) and count % len(words) == 0
    return words[index * len(words) // count] if fits else ""
