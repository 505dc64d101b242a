"""A converter may write all the captions of a page before its tables, or after them. Give each table its own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, permutations

from rollbook.interpret.recover.draft import Draft, Item
from rollbook.interpret.recover.words import is_prose
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Grid, Line
from rollbook.read.figures import parts_pages

_NUMBERED = re.compile(r"\W?(\D{1,8}?)\s*\d+(?:[.-]\d+)?(?!\d|[.,)]?$|[.,)] [a-z]| [a-z]{2})")
_MOST_TABLES = 5
"""On one page, for which every way to pair them with captions is tried."""
_LEAST_ROWS = 2
_OPPOSITES = ({"inner", "outer"}, {"bore", "outside_diameter"})
_SUBJECTS = frozenset({"runout", "clearance", "fit", "rating"})
_UNPAIRED = "several captions stand apart from their tables, and nothing shows which is this table's"


def is_page_mark(item: Item) -> bool:
    return isinstance(item, Line) and item.page is None and parts_pages(item.text)


def pages_of(items: Sequence[Item]) -> Iterator[list[Item]]:
    """Each with its mark at the top, if it has one."""
    page: list[Item] = []
    for item in items:
        if page and (is_page_mark(item) or (isinstance(item, Line) and item.raw.startswith("\f"))):
            yield page
            page = []
        page.append(item)
    yield page


def is_caption(item: Item, vocabulary: Vocabulary) -> bool:
    """`Table 3 Fits`, but not the end of a sentence that mentions table 3."""
    numbered = isinstance(item, Line) and _NUMBERED.match(item.text)
    return bool(numbered and "table" in vocabulary.phrase(numbered[1]).terms)


def with_captions_in_place(items: Sequence[Item], vocabulary: Vocabulary) -> list[Item]:
    return [item for page in pages_of(items) for part in _parts(page, vocabulary) for item in _paired(part, vocabulary)]


def _is_table(item: Item) -> bool:
    """A running header in two pieces is a grid too."""
    return isinstance(item, Draft) or (isinstance(item, Grid) and item.height > 1)


def _parts(page: Sequence[Item], vocabulary: Vocabulary) -> Iterator[list[Item]]:
    """Captions with the tables that follow them. A page on which every table comes before its caption is one part."""
    order = "".join("t" if _is_table(item) else "c" * is_caption(item, vocabulary) for item in page)
    if order.startswith("t") and order.count("t") == order.count("c") and is_page_mark(page[0]):
        yield list(page)
        return
    part: list[Item] = []
    has_table = False
    for item in page:
        if has_table and is_caption(item, vocabulary):
            yield part
            part, has_table = [], False
        has_table |= _is_table(item)
        part.append(item)
    yield part


def _paired(part: list[Item], vocabulary: Vocabulary) -> list[Item]:
    captions = [n for n, item in enumerate(part) if is_caption(item, vocabulary)]
    captions = [n for n, end in pairwise([*captions, 0]) if not _is_table_of_words(part[n + 1 : end])]
    tables = [n for n, item in enumerate(part) if _is_table(item)][: len(captions)]
    drafts = {n: item for n in tables if isinstance(item := part[n], Draft) and not item.centres}
    if not tables or len(drafts) < len(tables) or (len(captions) == 1 and captions < tables):
        return part
    texts = {n: item.text for n in captions if isinstance(item := part[n], Line)}
    ways = [
        way
        for way in (permutations(captions, len(tables)) if len(captions) <= _MOST_TABLES else ())
        if not any(_contradict(texts[c], drafts[t].header_text, vocabulary) for c, t in zip(way, tables, strict=True))
    ]
    # Captions and tables keep their order, where there are as many of each.
    chosen = tuple(captions) if tuple(captions) in ways else ways[0] if len(ways) == 1 else None
    if chosen is None:
        # The rows of a dimension table name their own series.
        unnamed = {n: replace(draft, lost=_UNPAIRED) for n, draft in drafts.items() if "name" not in draft.kinds}
        return [unnamed.get(n, item) for n, item in enumerate(part)]
    own = dict(zip(tables, chosen, strict=True))
    return [part[m] for n in range(len(part)) if n not in chosen for m in ([own[n], n] if n in own else [n])]


def _is_table_of_words(items: Sequence[Item]) -> bool:
    """Whether the lines between two captions are the first one's table, which has too few figures to be found."""
    texts = [item.text for item in items if isinstance(item, Line) and not is_prose(item.text)]
    return sum(text[-1:].isdigit() for text in texts) >= _LEAST_ROWS


def _contradict(caption: str, header: str, vocabulary: Vocabulary) -> bool:
    titled, headed = vocabulary.phrase(caption).terms, vocabulary.phrase(header).terms
    headed |= {"fit"} if {"shaft", "housing"} <= headed else set()
    kinds = (*_OPPOSITES, _SUBJECTS) if "width" not in titled else (_SUBJECTS,)
    return any(titled & kind and headed & kind and not titled & headed & kind for kind in kinds)
