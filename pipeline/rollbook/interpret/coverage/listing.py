"""Which of a document's mentions name its own crossed roller parts, and which are standards, examples or rivals."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from statistics import median

from rollbook.interpret.coverage.mentions import Mention, plain_key
from rollbook.interpret.coverage.passages import Passages
from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.vocabulary import Vocabulary

_STANDARDS = frozenset({"ISO", "DIN", "JIS", "JISB", "GB", "GBT", "JB", "EN", "ANSI", "ABMA", "ABEC", "ASTM", "GOST"})
_CODE = re.compile(r"\b[A-Z]{1,2}\d\b")
"""A grade or a clearance. A designation with several is an order code."""
_FIGURES_OF_A_PART = 4
"""A table of parts has more than so many figures for each size."""
_SERIES = 3
"""So many sizes make a series, in whatever language their table is headed."""
_SHORTEST_SIZE = 3
"""In digits, after a single letter. With fewer it is a thread, a fit, a grade or a page."""
_EXAMPLE_LINES = 2
"""An order code stands within so many lines of the word that calls it an example."""
_TABLE_END = 3
"""The last variant of a table may stand so many lines below its figures."""


def own_parts(
    ours: Sequence[Mention],
    others: Iterable[Mention],
    read: Collection[Designation],
    passages: Passages,
    vocabulary: Vocabulary,
) -> list[Mention]:
    """Of the mentions in crossed roller sections. `others` are those in other products', `read` gave parts."""
    elsewhere = Counter(mention.name.series for mention in others if mention.is_entry)
    by_series: dict[str, list[Mention]] = defaultdict(list)
    codes = {word for name in read for word in name.text.split()[1:]}
    for mention in (mention for mention in ours if mention.name.series not in codes):
        if _may_be_a_part(mention.name, vocabulary) and not _is_example(mention, passages, vocabulary):
            by_series[mention.name.series].append(mention)
    known: dict[str, set[Designation]] = defaultdict(set)
    for name in read:
        known[name.series].add(name)
    entries = {series: [m for m in own if m.is_entry] for series, own in by_series.items()}
    entries = {series: own for series, own in entries.items() if series in known or len(own) > elsewhere[series]}
    for series, own in entries.items():
        if series in known or _is_tabulated(own, passages):
            known[series].update(mention.name for mention in own)
    lone = (m for series, own in entries.items() if series not in known for m in own)
    for name in [m.name for m in lone if _has_kin(m.name, known) and passages.has_ratings(passages.around(m.strip))]:
        known[name.series].add(name)
    return [m for series in known for m in _of_series(by_series[series], known[series], passages)]


def _may_be_a_part(name: Designation, vocabulary: Vocabulary) -> bool:
    is_short = len(name.series) == 1 and len(name.size) < _SHORTEST_SIZE
    phrase = vocabulary.phrase(name.series)
    is_word = len(name.series) > 2 and bool(phrase.terms or phrase.symbols or phrase.units)
    return not (is_short or is_word or name.series in _STANDARDS or name.series in vocabulary.standard_series)


def _is_example(mention: Mention, passages: Passages, vocabulary: Vocabulary) -> bool:
    near = passages.strips[max(mention.strip - _EXAMPLE_LINES, 0) : mention.strip + 1]
    is_ordered = len(_CODE.findall(near[-1].text)) > 1
    return not near[-1].is_row and (is_ordered or any("example" in vocabulary.phrase(s.text).terms for s in near))


def _is_tabulated(entries: Sequence[Mention], passages: Passages) -> bool:
    """Whether several sizes of the series stand among figures, or one heads a row under the words of ratings."""
    sizes: dict[range, set[str]] = defaultdict(set)
    for mention in entries:
        passage = passages.around(mention.strip)
        strip = passages.strips[mention.strip]
        if strip.is_row and strip.series == mention.name.series and passages.has_ratings(passage):
            return True
        sizes[passage].add(mention.name.size)
    for passage, own in sizes.items():
        figures = passages.figures(passages.with_other_half(passage))
        if figures > _FIGURES_OF_A_PART * len(own) and (
            len(own) >= _SERIES or (len(own) > 1 and passages.has_ratings(passage))
        ):
            return True
    return False


def _has_kin(name: Designation, known: Mapping[str, Collection[Designation]]) -> bool:
    """A series of one size begins with the letter of another series, and has as many digits."""
    related = (other for series, names in known.items() if series[:1] == name.series[:1] for other in names)
    return any(len(other.size) == len(name.size) for other in related)


def _of_series(mentions: Sequence[Mention], listed: Collection[Designation], passages: Passages) -> Iterable[Mention]:
    """Without the series' own name, as `XS 14` is of `XS 14 0414`, and without order codes of listed sizes."""
    digits = median(len(name.size) for name in listed)
    suffixes = Counter(suffix for _, suffix in {(name.size, plain_key(name.suffix)) for name in listed})
    variants = Counter(size for size, _ in {(name.size, plain_key(name.suffix)) for name in listed})
    for mention in mentions:
        name = mention.name
        if 2 * len(name.size) <= digits:
            continue
        if suffixes[plain_key(name.suffix)] > 1 or (mention.is_entry and variants[name.size] == 1):
            is_part = True
        elif not mention.is_entry:
            is_part = not variants[name.size] and suffixes[plain_key(name.suffix)] > 0
        else:
            above = passages.strips[max(mention.strip - _TABLE_END, 0) : mention.strip + 1]
            is_part = above[-1].is_row or any(strip.is_row and name.size in strip.text for strip in above)
        if is_part:
            yield mention
