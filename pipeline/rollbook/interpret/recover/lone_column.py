"""The one column of a table that a fold has left on a page: a heading, and lines of one number."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rollbook.interpret.recover.draft import Item
from rollbook.interpret.recover.words import as_cell, kind_of
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Grid, Line

_LONGEST_HEADING = 60


def with_lone_columns(blocks: Sequence[Item], vocabulary: Vocabulary) -> Iterator[Item]:
    above: list[Item] = []
    for is_figures, group in groupby(blocks, key=_is_lone_number):
        run = list(group)
        heading = above[-1] if above and is_figures and len(run) > 1 else None
        if isinstance(heading, Line) and _heads_column(heading.text, vocabulary):
            lines = [heading, *(line for line in run if isinstance(line, Line))]
            yield from above[:-1]
            yield Grid(tuple(as_cell(line, row) for row, line in enumerate(lines)), "blanks")
            above = []
        else:
            yield from above
            above = run
    yield from above


def _is_lone_number(block: Item) -> bool:
    return isinstance(block, Line) and kind_of(block.text) in ("figure", "dash")


def _heads_column(text: str, vocabulary: Vocabulary) -> bool:
    phrase = vocabulary.phrase(text)
    short = len(text) < _LONGEST_HEADING and not text.endswith("。")
    rated = "c0" in phrase.symbols or ("rating" in phrase.terms and bool(phrase.units or phrase.symbols))
    return short and (rated or "mass" in phrase.terms)
