"""A converter may write all the captions of a page before its tables, or after them. Give each table its own."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

from rollbook.interpret.search.printed import Found, is_caption, is_prose
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Grid, Line

Item = Line | Grid | Found

_MOST_TABLES = 5
"""On one page, for which every way to pair them with captions is tried."""
_LEAST_ROWS = 2
_ROW_END = re.compile(r"(\d| [○●◎△×—–-])$")
_OPPOSITES = ({"inner", "outer"}, {"bore", "outside_diameter"})
_SUBJECTS = frozenset({"runout", "clearance", "fit", "rating"})
_UNPAIRED = "several captions stand apart from their tables, and nothing shows which is this table's"


def with_captions_in_place(page: Sequence[Item], vocabulary: Vocabulary) -> list[Item]:
    return [item for part in _parts(page, vocabulary) for item in _paired(part, vocabulary)]


def _is_table(item: Item) -> bool:
    """A running header in two pieces is a grid too."""
    return isinstance(item, Found) or (isinstance(item, Grid) and item.height > 1)


def _is_caption(item: Item, vocabulary: Vocabulary) -> bool:
    return isinstance(item, Line) and is_caption(item.text, vocabulary)


def _parts(page: Sequence[Item], vocabulary: Vocabulary) -> Iterator[list[Item]]:
    """Captions with the tables that follow them. A page on which all tables come before their captions is one part."""
    order = "".join("t" if _is_table(item) else "c" * _is_caption(item, vocabulary) for item in page)
    if order == "t" * (len(order) // 2) + "c" * (len(order) // 2) and len(order) > 2:
        yield list(page)
        return
    part: list[Item] = []
    has_table = False
    for item in page:
        if has_table and _is_caption(item, vocabulary):
            yield part
            part, has_table = [], False
        has_table |= _is_table(item)
        part.append(item)
    yield part


def _paired(part: list[Item], vocabulary: Vocabulary) -> list[Item]:
    captions = [n for n, item in enumerate(part) if _is_caption(item, vocabulary)]
    captions = [n for n, end in pairwise([*captions, 0]) if not _is_table_of_words(part[n + 1 : end], vocabulary)]
    tables = [n for n, item in enumerate(part) if _is_table(item)][: len(captions)]
    found = {n: item for n in tables if isinstance(item := part[n], Found) and item.caption is None}
    if not tables or len(found) < len(tables) or (len(captions) == 1 and captions < tables):
        return part
    texts = {n: item.text for n in captions if isinstance(item := part[n], Line)}
    ways = [
        way
        for way in (permutations(captions, len(tables)) if len(captions) <= _MOST_TABLES else ())
        if not any(_contradict(texts[c], found[t], vocabulary) for c, t in zip(way, tables, strict=True))
    ]
    # Captions and tables keep their order, where there are as many of each.
    chosen = tuple(captions) if tuple(captions) in ways else ways[0] if len(ways) == 1 else None
    if chosen is None:
        # The rows of a dimension table name their own series.
        unnamed = {
            n: t.as_lost(_UNPAIRED) for n, t in found.items() if not any("designation" in h.terms for h in t.headings)
        }
        return [unnamed.get(n, item) for n, item in enumerate(part)]
    own = dict(zip(tables, chosen, strict=True))
    return [part[m] for n in range(len(part)) if n not in chosen for m in ([own[n], n] if n in own else [n])]


def _is_table_of_words(items: Sequence[Item], vocabulary: Vocabulary) -> bool:
    """Whether the lines between two captions are the first one's table, which has too few figures to be found."""
    texts = [item.text for item in items if isinstance(item, Line) and not is_prose(item.text, vocabulary)]
    return sum(bool(_ROW_END.search(text)) for text in texts) >= _LEAST_ROWS


def _contradict(caption: str, table: Found, vocabulary: Vocabulary) -> bool:
    titled, headed = vocabulary.phrase(caption).terms, vocabulary.phrase(" ".join(c.text for c in table.header)).terms
    headed |= {"fit"} if {"shaft", "housing"} <= headed else set()
    kinds = (*_OPPOSITES, _SUBJECTS) if "width" not in titled else (_SUBJECTS,)
    return any(titled & kind and headed & kind and not titled & headed & kind for kind in kinds)
