"""From the cells of a header to the heading of each column."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from rollbook.interpret.tables.table import Heading, HeadingCell
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell


def headings_of(rows: Sequence[Sequence[Cell]], width: int, vocabulary: Vocabulary) -> tuple[Heading, ...]:
    """The path of header cells above each column.

    An empty slot continues its left neighbour if both stand under the same cells, and else the cell above.
    """
    paths: list[list[Cell]] = [[] for _ in range(width)]
    for row in rows:
        above = [list(path) for path in paths]
        printed = {cell.column + step: cell for cell in row for step in range(cell.column_span)}
        left: Cell | None = None
        for column in range(width):
            covered = above[column] and above[column][-1].row + above[column][-1].row_span > row[0].row
            if column in printed:
                left = printed[column]
            elif covered or above[column] != above[column - 1]:
                left = None
            if left:
                paths[column].append(left)
    return tuple(
        path[-1].heading
        if path and isinstance(path[-1], HeadingCell)
        else Heading(
            tuple(vocabulary.phrase(text) for text in dict.fromkeys(cell.text for cell in path)),
            any(cell.column == column for cell in path),
            unsure=tuple((vocabulary.phrase(cell.text), cell.doubt) for cell in path if cell.doubt),
        )
        for column, path in enumerate(paths)
    )


def with_tiers_aligned(rows: Sequence[Sequence[Cell]], width: int, vocabulary: Vocabulary) -> list[list[Cell]] | None:
    """A converter that forgets the cells that reach down from above sets the next row flush left.

    Such a row is put under the groups above it, if they have just as many columns as it has cells. None if no row is.
    """
    aligned = [list(row) for row in rows[:1]]
    for row in rows[1:]:
        places = [column for cell in row for column in range(cell.column, cell.column + cell.column_span)]
        flush = places == list(range(len(places))) and len(row) > 1
        worded = "designation" in vocabulary.phrase(row[0].text).terms
        free = _grouped_columns(aligned, width) if flush and not worded else []
        fits = len(free) == len(places)
        aligned.append([replace(cell, column=free[cell.column]) if fits else cell for cell in row])
    return aligned if aligned != [list(row) for row in rows] else None


def _grouped_columns(rows: Sequence[Sequence[Cell]], width: int) -> list[int]:
    """The columns that the last row heads together with another. A group ends where any row has its next cell."""
    starts = sorted({cell.column for row in rows for cell in row} | {width})
    heads = {cell.column for cell in rows[-1]}
    return [n for start, end in pairwise(starts) if start in heads and end - start > 1 for n in range(start, end)]
