"""Lay the words of a broken header on columns of limits.

The words come in tiers: quantities, rings, series, classes, grades. A tier keeps its order, and must share out its
columns evenly.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.search.limits import grades
from rollbook.interpret.search.limits.bands import Bands
from rollbook.interpret.search.printed import Unreadable
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Vocabulary

SUBJECTS = frozenset({"tolerance", "runout", "clearance", "accuracy", "fit"})
_RUNOUTS = frozenset(f"{ring}_{way}_runout" for ring in ("inner", "outer") for way in ("radial", "axial"))
_WIDTHS = frozenset({"inner_width", "outer_width"})
_DIAMETERS = frozenset({"bore_deviation", "outside_diameter_deviation"})
_SIZES = frozenset({"bore", "outside_diameter", "width"})
_CLASS = re.compile(r"(?<![A-Za-z\d])[A-Z]{1,3}\d(?![A-Za-z\d])|(?<![A-Za-z\d])CN(?![A-Za-z\d])")
_CONJUNCTION = 12
"""In characters: what may stand between two quantities that share a column."""
_NEAR = 30
"""In characters: how far the word for a size may stand from that for its tolerance."""
_FRAGMENT = 4
"""Fewer rows than this, among strewn ones, may have been cut at the wrong figure."""
_MISFIT = "its header has lost its columns, and its words do not share them out"
_UNSURE = "its columns were dumped one by one, and only the order of the header says which this is"

Limits = tuple[int, ...]
"""The columns of one runout, or of one pair of limits."""
Said = tuple[str, ...]


@dataclass(frozen=True)
class Words:
    lines: Sequence[str]
    caption: str
    page: Sequence[str]
    """All the short lines of its page, among which a dump may have strewn the grades."""
    vocabulary: Vocabulary
    strewn: bool = False
    """Whether they stand among the columns or after them, and so in no order that can be trusted."""

    @cached_property
    def text(self) -> str:
        return " ".join(self.lines)

    @cached_property
    def terms(self) -> frozenset[str]:
        return self.vocabulary.phrase(self.text).terms

    @cached_property
    def subjects(self) -> frozenset[str]:
        symbols = (
            {"runout"} if self.symbols(_RUNOUTS) else {"tolerance"} if self.symbols(_WIDTHS | _DIAMETERS) else set()
        )
        return (self.terms | self.vocabulary.phrase(self.caption).terms | symbols) & SUBJECTS

    def symbols(self, meanings: Iterable[str]) -> list[str]:
        tokens = (token for line in self.lines for token in self.vocabulary.phrase(line).tokens)
        return list(dict.fromkeys(t for t in tokens if self.vocabulary.phrase(t).symbols.intersection(meanings)))

    def words(self, *terms: str) -> list[str]:
        return [self.text[a:b] for a, b, found in self.vocabulary.words_in(self.text) if found.intersection(terms)]

    @cached_property
    def series(self) -> list[str]:
        phrase = self.vocabulary.phrase
        return [p for p in series_patterns(self.text) if not (phrase(p).symbols or phrase(p).units or phrase(p).terms)]


def headings_of(body: Bands, words: Words) -> list[Heading]:
    """Raises Unreadable."""
    figures = [[row[n].value for row in body.rows] for n in range(len(body.rows[0]))]
    paired = (
        bool(words.subjects & {"clearance", "fit"} or {"shaft", "housing"} <= words.terms)
        and "runout" not in words.subjects
    )
    pairs, singles = _limits(figures, body.keys, paired)
    spans = {own: [_span(figures, own, row) for row in range(len(body.rows))] for own in (*pairs, *singles)}
    if body.by_column and _is_reversed(pairs, singles, figures, paired):
        pairs, singles = pairs[::-1], singles[::-1]
    labels = grades.labels_in(words.text, words.vocabulary)
    said = _conditions(pairs, words) if paired else _deviations(pairs, spans, labels, words)
    said |= _runouts(singles, spans, labels, words, body.by_column)
    unit = words.vocabulary.phrase("μm" if "μm" in words.vocabulary.phrase(words.text).units else "")
    headings = [_key_heading(body, words)] * body.keys + [Heading()] * (len(figures) - body.keys)
    for own, texts in said.items():
        rivals = [o for o in said if len(o) == len(own) and said[o][1:] == texts[1:] and spans[o] != spans[own]]
        doubt = _UNSURE if words.strewn and (rivals or paired or body.by_column or len(body.rows) < _FRAGMENT) else None
        phrases = (
            *([unit] if unit.text and not words.words("starting_torque") else []),
            *map(words.vocabulary.phrase, filter(None, texts)),
        )
        for column in own:
            headings[column] = Heading(phrases, own=True, doubt=doubt)
    return headings


def _key_heading(body: Bands, words: Words) -> Heading:
    if body.rows[0][0].kind == "name":
        return Heading((words.vocabulary.phrase("designation"),), own=True)
    lettered = words.symbols({"bore", "outside_diameter"})
    size = (
        words.words("pitch_diameter")[:1] or lettered or words.words("bore", "outside_diameter", "both_diameters")[:1]
    )
    ends = words.words("below", "at_least") if body.keys == 2 else []
    return Heading(tuple(map(words.vocabulary.phrase, [*(size or ["dimensions"]), *ends])), own=True)


def _limits(figures: Sequence[Sequence[float | None]], start: int, paired: bool) -> tuple[list[Limits], list[Limits]]:
    """A runout is above zero. Of two limits one is not, unless they are clearances. One cell may hold both."""
    pairs: list[Limits] = []
    singles: list[Limits] = []
    own: Limits
    while start < len(figures):
        low = [any(value is not None and value <= 0 for value in column) for column in figures[start : start + 2]]
        if not any(value is not None for value in figures[start]) and not low[-1]:
            (singles if singles else pairs).append(own := (start,))
        elif paired or low[0] or (low[-1] and not singles):
            pairs.append(own := (start, start + 1))
        else:
            singles.append(own := (start,))
        start += len(own)
    if start > len(figures):
        raise Unreadable(_MISFIT)
    return pairs, singles


def _span(figures: Sequence[Sequence[float | None]], own: Limits, row: int) -> float:
    return max(abs(figures[column][row] or 0) for column in own)


def _is_reversed(
    pairs: Sequence[Limits], singles: Sequence[Limits], figures: Sequence[Sequence[float | None]], paired: bool
) -> bool:
    """Runouts stand right of deviations, and clearances rise from left to right."""
    if paired:
        return bool(pairs) and min(figures[c][-1] or 0 for c in pairs[0]) > min(figures[c][-1] or 0 for c in pairs[-1])
    return bool(pairs and singles) and singles[0] < pairs[0]


def _shared_out(count: int, *tiers: Sequence[str]) -> list[Said]:
    """For each of so many, its label in each tier. A word that is repeated at once may be one label or several."""
    said: list[list[str]] = [[] for _ in range(count)]
    for tier in filter(None, tiers):
        labels = list(tier) if count % len(tier) == 0 else [label for label, _ in groupby(tier, str.casefold)]
        if count % len(labels):
            raise Unreadable(_MISFIT)
        for index, own in enumerate(said):
            own.append(labels[index * len(labels) // count])
    return [tuple(own) for own in said]


def _conditions(pairs: Sequence[Limits], words: Words) -> dict[Limits, Said]:
    """Classes of clearance, or the seats and rings of fits."""
    if {"shaft", "housing"} <= words.terms:
        said = _shared_out(
            len(pairs), words.words("shaft", "housing"), words.words("inner", "outer")[-len(pairs) // 2 :]
        )
        return dict(zip(pairs, said, strict=True))
    found = [(m.start(), m[0]) for m in _CLASS.finditer(words.text) if not grades.labels_in(m[0], words.vocabulary)]
    found += [(a, words.text[a:b]) for a, b, terms in words.vocabulary.words_in(words.text) if "normal" in terms]
    classes = [name for _, name in sorted(found)]
    kinds = [line for line in words.lines if words.vocabulary.phrase(line).terms & {"starting_torque", "clearance"}]
    ways = words.words("radial", "axial")
    named = (
        kinds[-len(pairs) :]
        if words.words("starting_torque")
        else [f"{way} clearance" for way in ways] or ["clearance"]
    )
    if len(set(classes)) * len({name.casefold() for name in ways or "?"}) < len(pairs) > 1 or words.series:
        raise Unreadable(_MISFIT)
    only = ["/".join(label) for label in grades.labels_in(words.text, words.vocabulary)]
    return dict(zip(pairs, _shared_out(len(pairs), named, classes, only), strict=True))


def _deviations(
    pairs: Sequence[Limits], spans: dict[Limits, list[float]], labels: list[grades.Label], words: Words
) -> dict[Limits, Said]:
    """Each width has one pair of limits, and each diameter one for each grade. The labels that it uses are removed."""
    if not pairs:
        return {}
    captioned = ["width"] * (_means(words.caption, words) & _SIZES == {"width"})
    quantities = words.symbols(_DIAMETERS | _WIDTHS) or captioned or _worded_sizes(words)
    widths = [q for q in quantities if _means(q, words) & (_WIDTHS | {"width"})]
    if widths and len(widths) == len(quantities) and (words.series or len(widths) != len(pairs)):
        return dict(zip(pairs, _by_series(len(pairs), widths, words), strict=True))
    diameters = [q for q in quantities if q not in widths] if widths else quantities or ["tolerance"]
    ladders = grades.ladders_of(labels)
    depth = len(ladders[0]) if ladders and diameters else 1
    if len(pairs) - depth * len(diameters) == 1 < len(widths):
        quantities, widths = (
            [" ".join(widths) if q == widths[0] else q for q in quantities if q not in widths[1:]],
            [" ".join(widths)],
        )
    if len(pairs) != depth * len(diameters) + len(widths) or (words.series and diameters):
        raise Unreadable(_MISFIT)
    said: dict[Limits, Said] = {}
    for quantity in quantities or diameters:
        own = pairs[len(said) : len(said) + (1 if quantity in widths else depth)]
        ladder = [()] if quantity in widths or not ladders else ladders[0]
        if not grades.tightens([spans[limits] for limits in own]):
            raise Unreadable("its limits do not tighten with the grades in the order of its header")
        said |= {
            limits: (f"{quantity.removesuffix('tolerance')} tolerance", " ".join(label))
            for limits, label in zip(own, ladder, strict=True)
        }
        if ladder[0] and ladders[1:2] == [ladder] and len(diameters) > 1:
            del labels[: len(ladders.pop(0))]
    del labels[: len(ladders[0]) if ladders and diameters else 0]
    wide, narrow = (
        [max(spans[p]) for p in pairs if (said[p][0].removesuffix(" tolerance") in widths) == w] for w in (True, False)
    )
    if wide and narrow and min(wide) < max(narrow):
        raise Unreadable("its widths would be held closer than its diameters")
    return said


def _means(text: str, words: Words) -> frozenset[str]:
    phrase = words.vocabulary.phrase(text)
    return phrase.terms | phrase.symbols


def _worded_sizes(words: Words) -> list[str]:
    """The size that stands nearest to each word for a tolerance, on its line."""
    found = []
    for line in words.lines:
        hits = list(words.vocabulary.words_in(line))
        sizes = [(a, line[a:b]) for a, b, terms in hits if terms & _SIZES]
        sizes += [(m.start(), "width") for m in re.finditer(r"(?<![A-Za-z])B ?1?(?![A-Za-z])", line)]
        for at in (a for a, _, terms in hits if "tolerance" in terms):
            near = [(abs(start - at), text) for start, text in sizes if abs(start - at) <= _NEAR]
            found += [min(near)[1]] if near else []
    return found if "width" in found else list(dict.fromkeys(found))


def _by_series(count: int, widths: Sequence[str], words: Words) -> list[Said]:
    """Columns that are headed by which ring of which series they hold for. Each must name every series once."""
    ringed = [
        line
        for line in words.lines
        if _means(line, words) & {"inner", "outer"} and set(words.series) & set(series_patterns(line))
    ]
    if not words.series:
        return (
            [(f"{' '.join(widths)} width tolerance",)]
            if count == 1
            else _shared_out(count, [*["width tolerance"] * count], _just(count, words.words("inner", "outer")))
        )
    mentions = re.split(rf"(?=(?:{'|'.join(map(re.escape, set(words.words('inner', 'outer'))))}))", " ".join(ringed))
    ring_first = not set(series_patterns(mentions[0])) & set(words.series)
    names = "|".join(sorted(set(words.series), key=len, reverse=True))
    parts = mentions[1:] if ring_first else re.split(rf"(?=(?<![A-Z])(?:{names})(?![A-Z]))", " ".join(ringed))[1:]
    size = len(parts) // count
    groups = [" ".join(parts[n * size : (n + 1) * size]) for n in range(count)]
    if (
        not size
        or len(parts) % count
        or any(sorted(p for p in series_patterns(g) if p in words.series) != sorted(set(words.series)) for g in groups)
    ):
        raise Unreadable(_MISFIT)
    return [("width tolerance", group) for group in groups]


def _just(count: int, labels: Sequence[str]) -> Sequence[str]:
    if len(labels) != count:
        raise Unreadable(_MISFIT)
    return labels


def _runouts(
    singles: Sequence[Limits],
    spans: dict[Limits, list[float]],
    labels: Sequence[grades.Label],
    words: Words,
    by_column: bool,
) -> dict[Limits, Said]:
    if not singles:
        return {}
    ways = words.words("radial", "axial")
    quantities = words.symbols(_RUNOUTS) or [f"{way} runout" for way in ways]
    strewn = grades.labels_in(" ".join(words.page), words.vocabulary) if by_column and words.strewn else []
    ladder = grades.by_rank(labels) or grades.by_rank([label for label in strewn if len(label) < 3]) or [()]
    mentions = [re.escape(text) for text in words.symbols(_RUNOUTS) or ways]
    shared = len(mentions) > 1 and re.search(rf"{mentions[0]}.{{1,{_CONJUNCTION}}}{mentions[1]}", words.text)
    if shared and len(singles) == len(ladder) * len(quantities) / 2:
        # One column holds for both directions.
        quantities = [" and ".join(quantities[n : n + 2]) for n in range(0, len(quantities), 2)]
    if "runout" not in words.subjects | _means(words.caption, words) and "accuracy" not in words.subjects:
        raise Unreadable(_MISFIT)
    if not quantities or len(singles) != len(ladder) * len(quantities):
        raise Unreadable(_MISFIT)
    rings = [] if words.symbols(_RUNOUTS) else words.words("inner", "outer")
    heads = _shared_out(len(quantities), quantities, rings)
    # Series head columns only where nothing else tells those apart. Otherwise the table holds for them all.
    series = words.series if len(set(heads)) < len(heads) else [" ".join(words.series)]
    heads = _shared_out(len(quantities), quantities, rings, series)
    said: dict[Limits, Said] = {}
    for index, head in enumerate(heads):
        own = list(singles[index * len(ladder) : (index + 1) * len(ladder)])
        backwards = (
            not grades.tightens([spans[limits] for limits in own])
            if by_column
            else len(labels) > 1 and grades.runs_fine_to_coarse(labels[: len(ladder)])
        )
        own = own[::-1] if backwards else own
        if not grades.tightens([spans[limits] for limits in own]):
            raise Unreadable("its limits do not tighten with the grades in the order of its header")
        said |= {limits: (" ".join(head).strip(), " ".join(label)) for limits, label in zip(own, ladder, strict=True)}
    return said
