"""Tables that have no separators at all, and so were read as lines of text."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise, takewhile

from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import any_number, is_dash
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell, Grid, Line

_HEADER_LINES = 40
_LONGEST_HEADING = 60


def with_loose_tables(blocks: Sequence[Line | Grid], vocabulary: Vocabulary) -> list[Line | Grid]:
    """Runs of lines that hold one cell each become grids, with the lines above them that are their header."""
    merged: list[Line | Grid] = []
    for loose, group in groupby(blocks, key=lambda block: isinstance(block, Line) and _is_cell(block.text, vocabulary)):
        run = list(group)
        lines = [block for block in run if isinstance(block, Line)]
        above = takewhile(lambda b: isinstance(b, Line) and _is_heading(b.text), reversed(merged[-_HEADER_LINES:]))
        header = [block for block in above if isinstance(block, Line)][::-1]
        found = (
            loose and header and (_cell_by_line(header, lines, vocabulary) or _lone_column(header, lines, vocabulary))
        )
        if found:
            grid, used = found
            merged[-used:] = [grid]
        else:
            for block in run:
                merged.append(_with_header(block, merged, vocabulary) if isinstance(block, Grid) else block)
    return merged


def _with_header(grid: Grid, before: list[Line | Grid], vocabulary: Vocabulary) -> Grid:
    """A blank line may part a ragged table from its header. Those lines are taken out of `before`."""
    if grid.layout != "ragged" or sum(cell.row == 0 and any_number(cell.text) is not None for cell in grid.cells) < 3:
        return grid
    above = takewhile(lambda block: isinstance(block, Line) and len(block.text) < 120, reversed(before[-4:]))
    header = [block for block in above if isinstance(block, Line)][::-1]
    if not any(vocabulary.phrase(line.text).symbols >= {"outside_diameter", "c0"} for line in header):
        return grid
    del before[-len(header) :]
    words = [
        replace(_cell(line, row, column), text=word, raw=word)
        for row, line in enumerate(header)
        for column, word in enumerate(line.text.split())
    ]
    return Grid((*words, *(replace(cell, row=cell.row + len(header)) for cell in grid.cells)), "ragged")


def _size(text: str) -> str | None:
    found = parse_designations(text)
    return found[0][0].size.lstrip("0") if found and len(found[0][0].series) > 1 and len(found[0][0].size) > 1 else None


def _is_cell(text: str, vocabulary: Vocabulary) -> bool:
    if len(text) > 30:
        return False
    return any_number(text) is not None or is_dash(text) or (bool(_size(text)) and not vocabulary.phrase(text).symbols)


def _is_heading(text: str) -> bool:
    return len(text) < _LONGEST_HEADING and not text.endswith("。")


def _cell(line: Line, row: int, column: int) -> Cell:
    return Cell(row, column, line.text, line.raw, line=line.line, page=line.page, box=line.box)


def _lone_column(header: Sequence[Line], lines: Sequence[Line], vocabulary: Vocabulary) -> tuple[Grid, int] | None:
    """A fold can leave one column of a table: a heading, and lines of one number."""
    phrase = vocabulary.phrase(header[-1].text)
    figures = list(takewhile(lambda line: not _size(line.text), lines))
    if len(figures) < 2 or not (phrase.terms & {"rating", "mass"} or "c0" in phrase.symbols):
        return None
    return Grid(tuple(_cell(line, row, 0) for row, line in enumerate((header[-1], *figures))), "blanks"), 1


def _cell_by_line(header: Sequence[Line], lines: Sequence[Line], vocabulary: Vocabulary) -> tuple[Grid, int] | None:
    """Some programs dump a table with every cell on a line of its own. The designations show where rows begin."""
    named = [n for n, line in enumerate(lines) if _size(line.text)]
    firsts = [n for n in named if n - 1 not in named]
    said = [vocabulary.phrase(line.text) for line in header]
    if (
        len(firsts) < 2
        or len(lines) < 5 * len(firsts)
        or not any("static" in p.terms or "c0" in p.symbols for p in said)
    ):
        return None
    regular = len({after - before for before, after in pairwise(firsts)}) == 1
    starts = [
        # Where merged cells make rows differ in length, only the bore can be told to belong before a designation.
        at - firsts[0] if regular else at - (at > 0 and (_size(lines[at].text) or "").startswith(lines[at - 1].text))
        for at in firsts
    ]
    if starts[0] != 0:
        return None
    cells = [_cell(line, row, 0) for row, line in enumerate(header)]
    for row, (start, end) in enumerate(pairwise([*starts, len(lines)]), len(header)):
        cells += [_cell(line, row, column) for column, line in enumerate(lines[start:end])]
    return Grid(tuple(cells), "ragged"), len(header)
