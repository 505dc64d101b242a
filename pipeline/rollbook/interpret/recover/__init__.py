"""Text as converters dump it, in which only the order of the words is left: give its tables their columns again.

First the figures of each table are set in rows and columns, which makes a `Draft`. Then its header is laid on them.
A table for which either fails keeps its cells, and says why it was lost.
"""

from collections import deque
from collections.abc import Iterator, Sequence

from rollbook.interpret.recover.budget import Unrecoverable
from rollbook.interpret.recover.conditions import with_condition_tables
from rollbook.interpret.recover.draft import Draft, Item
from rollbook.interpret.recover.dumps import with_dumped_tables
from rollbook.interpret.recover.header.dimensions import Before, is_about_dimensions, propose
from rollbook.interpret.recover.header.limits import is_about_limits, limit_headings
from rollbook.interpret.recover.lone_column import with_lone_columns
from rollbook.interpret.recover.ragged import with_ragged_tables
from rollbook.interpret.recover.titles import is_page_mark, with_captions_in_place
from rollbook.interpret.recover.words import words_of
from rollbook.interpret.tables.captions import caption_of
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Phrase, Vocabulary
from rollbook.model.content import Grid, Line

_FOLD_REACH = 3
"""How many dimension tables back the other half of a folded one may stand."""
_CAPTION_REACH = 6


def recovered(blocks: Sequence[Line | Grid], vocabulary: Vocabulary) -> list[Line | Grid]:
    """The blocks, with columns given back to the tables that have lost them."""
    items = with_condition_tables(blocks, vocabulary)
    items = list(with_lone_columns(list(with_dumped_tables(items, vocabulary)), vocabulary))
    items = list(with_ragged_tables(items, vocabulary))
    return list(_with_headers(with_captions_in_place(items, vocabulary), vocabulary))


def aligned(grid: Grid, vocabulary: Vocabulary) -> Grid:
    return next(block for block in recovered([grid], vocabulary) if isinstance(block, Grid))


def _with_headers(items: Sequence[Item], vocabulary: Vocabulary) -> Iterator[Line | Grid]:
    sized: deque[Before] = deque(maxlen=_FOLD_REACH)
    above: deque[str] = deque(maxlen=_CAPTION_REACH)
    for item in items:
        if isinstance(item, Line):
            if not is_page_mark(item):
                above.appendleft(item.text)
                yield item
            continue
        try:
            yield item if isinstance(item, Grid) else _grid(item, _caption(above, vocabulary), sized, vocabulary)
        except Unrecoverable as error:
            assert isinstance(item, Draft)
            yield item.lost_grid(str(error))
        above.clear()


def _caption(above: Sequence[str], vocabulary: Vocabulary) -> Phrase:
    return caption_of([vocabulary.phrase(text) for text in above], vocabulary)


def _grid(draft: Draft, caption: Phrase, sized: deque[Before], vocabulary: Vocabulary) -> Grid:
    if draft.lost:
        raise Unrecoverable(draft.lost)
    if draft.headings or not draft.header:
        return draft.grid(draft.headings)
    if is_about_dimensions(draft, vocabulary):
        headings, before = propose(draft, sized, vocabulary)
        sized.extendleft([before] if before else [])
        return draft.grid(headings)
    if is_about_limits(draft, caption, vocabulary):
        return draft.grid(limit_headings(draft, caption, vocabulary))
    return draft.grid(_plain_headings(draft, vocabulary))


def _plain_headings(draft: Draft, vocabulary: Vocabulary) -> list[Heading]:
    """For any other table: by position, or one for each column if the header has just so many pieces or words."""
    pieces = [cell for line in draft.header for cell in line]
    over: list[list[str]] = [[] for _ in range(draft.width)]
    if draft.centres:
        for piece in pieces:
            over[draft.nearest_column((piece.offset or 0) + len(piece.text) / 2)].append(piece.text)
    else:
        last = draft.header[-1]
        options = (last, [word for piece in last for word in words_of(piece)], pieces)
        fitting = next((cells for cells in options if len(cells) == draft.width), None)
        over = [[cell.text] for cell in fitting] if fitting else [[draft.header_text], *over[1:]]
    return [Heading(tuple(map(vocabulary.phrase, texts)), own=bool(texts)) for texts in over]
