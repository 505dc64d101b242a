"""Of all the lines that name a product, those that head a page or a section."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from rollbook.interpret.notation.numbers import is_numeric
from rollbook.interpret.scope.names import LIST, OTHERS, OURS, Mention, announces_list, is_prose, mention_in
from rollbook.interpret.scope.strips import Strip
from rollbook.interpret.tables.captions import is_caption
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.interpret.vocabulary.wordlist import fold
from rollbook.model.content import Grid, Line

_EDGE = 5
"""Running headers and footers stand within this many lines of either end of a page."""
_FACING = 2
"""Left and right pages may each have their own running header."""
_LIST_GAP = 3
"""The entries of a list are at most this many lines apart."""
_LIST_REACH = 15
"""How many lines a heading such as `Applications` speaks for."""
_BODY_WITHIN = 4
"""A heading has its text or table within this many lines. The labels of a drawing have only each other."""
_LONGEST = 400
_PAGE = re.compile(r"\d{1,4}")
_WORDED = re.compile(r"[^\W\d_]{4}|[^\W\x00-\u2e7f]{2}")


@dataclass
class Headings:
    mentions: dict[int, Mention] = field(default_factory=dict)
    """By strip, wherever a product is named."""
    running: dict[int, Mention] = field(default_factory=dict)
    """By leaf."""
    sections: dict[int, bool] = field(default_factory=dict)
    """The strips that head a section, each with whether it is beyond doubt a heading."""
    rows: dict[int, Mention] = field(default_factory=dict)
    """The rows of figures that have their own product in a cell."""
    comparisons: set[int] = field(default_factory=set)
    """The grids with a column for crossed rollers and one for another product."""
    names_ours: bool = False
    """Whether crossed rollers are named anywhere, however."""
    title: Mention | None = None
    """What the whole document is called, by a header that runs through all its chapters or by its title bar."""


def headings_of(
    strips: Sequence[Strip], blocks: Sequence[Line | Grid], furniture: Iterable[Line], vocabulary: Vocabulary
) -> Headings:
    @cache
    def mention(text: str) -> Mention | None:
        return mention_in(text[:_LONGEST], vocabulary)

    found = Headings()
    for index, strip in enumerate(strips):
        if not _WORDED.search(strip.text) or not (said := mention(strip.text)):
            continue
        if said.kind == "rollers_only" and index + 1 < len(strips):
            # The name may go on in the next line.
            said = _longer(said, mention(f"{strip.text} {strips[index + 1].text}"))
        found.names_ours |= bool(said.kinds & OURS)
        block = blocks[strip.block]
        if len(strip.cells) > 1 and isinstance(block, Grid) and block.layout != "ragged":
            named = [one for cell in strip.cells if (one := mention(cell.text)) and one.form == "heading"]
            _note_row(index, strips, said, named, found)
        elif not strip.is_row:
            found.mentions[index] = said
    named_at = [
        index for index, said in found.mentions.items() if said.form == "heading" and not _runs_on(strips, index)
    ]
    heads = _outside_lists(named_at, strips, found.mentions)
    running = _running(heads, strips)
    by_leaf: dict[int, list[Mention]] = defaultdict(list)
    for index in running:
        by_leaf[strips[index].leaf].append(found.mentions[index])
    for line in furniture:
        if (said := mention(line.text[:_LONGEST])) and said.form == "heading" and line.page:
            by_leaf[line.page].append(said)
        elif said and said.form in ("heading", "title") and said.kind:
            found.title = found.title or said
    _choose_running(by_leaf, found)
    found.names_ours |= any(said.kind in OURS for said in found.running.values())
    found.sections = {index: _is_plain(index, strips, vocabulary) for index in heads if index not in running}
    return found


def _note_row(index: int, strips: Sequence[Strip], said: Mention, named: Sequence[Mention], found: Headings) -> None:
    """A row of a grid whose cells are known. `named` are those that are the name of a product."""
    strip = strips[index]
    in_body = index and strips[index - 1].block == strip.block
    if strip.is_row or (in_body and any(is_numeric(c.text) and not _PAGE.fullmatch(c.text) for c in strip.cells)):
        found.rows |= {index: named[0]} if len(named) == 1 else {}
    elif {one.kind in OURS for one in named if one.kind != "any_bearing"} == {True, False}:
        found.comparisons.add(strip.block)
    elif len(strip.cells) == 2 and said.kind != "related_product":
        found.mentions[index] = said
    elif named and said.kinds <= OURS:
        found.mentions[index] = named[0]


def _longer(said: Mention, joined: Mention | None) -> Mention:
    longer = joined and joined.kind in ("crossed_roller", "other_product") and joined.name.startswith(said.name)
    return Mention(said.form, joined.kind, joined.name, joined.kinds) if joined and longer else said


def _runs_on(strips: Sequence[Strip], index: int) -> bool:
    """Whether the next line goes on with its sentence."""
    words = strips[index + 1].text.split() if index + 1 < len(strips) else []
    lower = [word for word in words if word.isascii() and word.islower() and len(word) > 2]
    return not strips[index].level and len(lower) > 3 and words[0].islower() and len(strips[index].text.split()) > 4


def _outside_lists(named_at: Sequence[int], strips: Sequence[Strip], mentions: dict[int, Mention]) -> list[int]:
    """Contents, selection charts and thumb tabs name one product after another."""
    chains: list[list[int]] = []
    for index in named_at:
        last = chains[-1][-1] if chains else None
        near = last is not None and index - last <= _LIST_GAP and strips[last].leaf == strips[index].leaf
        if near and not any(strip.is_row or is_prose(strip.text) for strip in strips[(last or 0) + 1 : index]):
            chains[-1].append(index)
        else:
            chains.append([index])
    return [index for chain in chains for index in _heads_in(chain, strips, mentions)]


def _heads_in(chain: list[int], strips: Sequence[Strip], mentions: dict[int, Mention]) -> list[int]:
    """A list may stand right under a heading or right over one, which then repeats one of its entries."""
    counts = Counter(mentions[index].key for index in chain)
    if len(counts) < LIST:
        return chain
    ends = [index for index in (chain[0], chain[-1]) if counts[mentions[index].key] > 1]
    # A chapter may open with a list of its own kinds, and a page of them may all be set as headings.
    opens = "" not in counts and _at_top(chain[0], strips)
    return sorted({*ends, *chain[:opens], *(index for index in chain if strips[index].level)})


def _running(heads: Sequence[int], strips: Sequence[Strip]) -> set[int]:
    """Those that come back at the edge of a page nearby, whatever their page numbers."""
    leaves: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index in heads:
        if _at_top(index, strips) or _at_bottom(index, strips):
            leaves[re.sub(r"[\W\d]", "", fold(strips[index].text))][strips[index].leaf].append(index)
    return {
        index
        for printings in leaves.values()
        for leaf, indexes in printings.items()
        if any(leaf + step in printings for step in range(-_FACING, _FACING + 1) if step)
        for index in indexes
    }


def _at_top(index: int, strips: Sequence[Strip]) -> bool:
    return not _clear(strips[index], reversed(strips[max(0, index - _EDGE) : index]), index < _EDGE)


def _at_bottom(index: int, strips: Sequence[Strip]) -> bool:
    return not _clear(strips[index], strips[index + 1 : index + 1 + _EDGE], index + _EDGE >= len(strips))


def _clear(strip: Strip, outwards: Iterable[Strip], reaches_end: bool) -> bool:
    """Whether a table, or more than a few lines, part it from the edge of its page."""
    for other in outwards:
        if other.leaf != strip.leaf or other.is_row:
            return other.leaf == strip.leaf
    return not reaches_end


def _choose_running(by_leaf: dict[int, list[Mention]], found: Headings) -> None:
    """One for each page. A header that also stands on the pages of other chapters is the title of the document."""
    by_leaf = {leaf: _without_tabs(named) for leaf, named in by_leaf.items()}
    pages = Counter(key for named in by_leaf.values() for key in {said.key for said in named})
    titles = {
        said.key: said
        for leaf, named in by_leaf.items()
        for said in named
        for rival in _rivals(said, leaf, by_leaf)
        # Left and right pages may differ by one in number. Such a draw goes to crossed rollers.
        if pages[rival.key] > 1 and pages[said.key] - pages[rival.key] > (1 if said.kind in OURS else -2)
    }
    found.title = found.title or next(iter(titles.values()), None)
    for leaf, named in by_leaf.items():
        own = [said for said in named if said.key not in titles and said.kind != "any_bearing"]
        if own:
            found.running[leaf] = next((said for said in own if said.kind in OURS), own[0])


def _without_tabs(named: list[Mention]) -> list[Mention]:
    """Where a page has the thumb tabs of all chapters, its own chapter is named once more."""
    counts = Counter(said.key for said in named)
    return [said for said in named if len(counts) < LIST or "" not in counts or counts[said.key] > 1]


def _rivals(said: Mention, leaf: int, by_leaf: dict[int, list[Mention]]) -> Iterator[Mention]:
    """The headers of the other side on the same page, or on both pages around it."""
    after = {other.key for other in by_leaf.get(leaf + 1, ())}
    around = (other for other in by_leaf.get(leaf - 1, ()) if other.key in after)
    side = OTHERS if said.kind in OURS else OURS
    return (other for other in (*by_leaf[leaf], *around) if other.kind in side)


def _is_plain(index: int, strips: Sequence[Strip], vocabulary: Vocabulary) -> bool:
    """Whether it stands as a heading does, and not as an example of use or the label of a drawing."""
    strip = strips[index]
    above = [other for other in strips[max(0, index - _LIST_REACH) : index] if other.leaf == strip.leaf]
    for other in reversed(above):
        if other.is_row:
            break
        if announces_list(other.text, vocabulary):
            return bool(strip.level and other.level and strip.level <= other.level)
    if strip.level or _at_top(index, strips) or is_caption(strip.text, vocabulary):
        return True
    below = strips[index + 1 : index + 1 + _BODY_WITHIN]
    return any(other.is_row or is_prose(other.text) or _begins_table(other.text, vocabulary) for other in below)


def _begins_table(text: str, vocabulary: Vocabulary) -> bool:
    return bool(vocabulary.phrase(text).terms & {"table", "unit", "designation", "series", "dmn", "tolerance"})
