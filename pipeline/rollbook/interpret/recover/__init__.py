"""Text copied from a PDF, in which only the order of the words is left: give it columns again."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from rollbook.interpret.account.ledger import joined
from rollbook.interpret.notation.numbers import is_figure
from rollbook.interpret.recover.body import in_columns, size_in, unwrapped
from rollbook.interpret.recover.headings import header_row
from rollbook.interpret.recover.loose import with_loose_tables
from rollbook.interpret.recover.symbols import rating_pairs
from rollbook.interpret.recover.thousands import with_thousands_joined
from rollbook.interpret.recover.words import cells_of, joined_cell
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell, Grid, Line


def recovered(blocks: Sequence[Line | Grid], vocabulary: Vocabulary) -> list[Line | Grid]:
    """The blocks, with columns given back to the tables that have lost them."""
    return [
        aligned(block, vocabulary) if isinstance(block, Grid) and block.layout == "ragged" else block
        for block in with_loose_tables(blocks, vocabulary)
    ]


def aligned(grid: Grid, vocabulary: Vocabulary) -> Grid:
    """A grid with its title rows, one row of headings and the body."""
    lines = [list(words) for _, words in groupby(grid.cells, key=lambda cell: cell.row)]
    first = next((n for n, words in enumerate(lines) if _is_row(words, vocabulary)), None)
    if first is None:
        return Grid(tuple(replace(joined_cell(words), column=0) for words in lines), "blanks")
    while first and all(is_figure(cell.text) or size_in([cell]) for cell in cells_of(lines[first - 1], vocabulary)):
        first -= 1
    titles = [words for words in lines[:first] if _is_title(joined_cell(words).text, vocabulary)]
    header = [words for words in lines[:first] if words not in titles]
    rows = unwrapped([cells_of(words, vocabulary) for words in lines[first:]])
    body = in_columns(with_thousands_joined(rows, *rating_pairs(header, vocabulary)))
    headings = header_row(header, body, vocabulary)
    cells = [replace(joined_cell(words), row=n, column=0) for n, words in enumerate(titles)]
    cells += [replace(cell, row=len(titles), column=column) for column, cell in sorted(headings.items())]
    for number, row in enumerate(body, len(titles) + 1):
        for column, slot in ((column, slot) for column, slot in enumerate(row) if slot):
            doubt = joined(slot.doubt, headings[column].doubt if column in headings else None)
            cells.append(replace(slot.cell, row=number, column=column, doubt=doubt))
    return Grid(tuple(cells), "spans")


def _is_row(words: list[Cell], vocabulary: Vocabulary) -> bool:
    figures = sum(is_figure(word.text.removeprefix("φ")) for word in words)
    return (
        figures >= 3 and 3 * figures >= len(words) and "grade" not in vocabulary.phrase(joined_cell(words).text).terms
    )


def _is_title(text: str, vocabulary: Vocabulary) -> bool:
    phrase = vocabulary.phrase(text)
    headings = {"rating", "mass", "bore", "outside_diameter", "radial", "axial", "designation"}
    titled = "table" in phrase.terms or (phrase.terms & {"unit", "series"} and not phrase.terms & headings)
    return bool(titled) and not phrase.symbols & {"bore", "c0"}
