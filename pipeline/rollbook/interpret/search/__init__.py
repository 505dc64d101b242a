"""The search for the columns of tables that have lost them, as in text that a converter has dumped.

A document is taken as printed lines and their tokens. Layouts are proposed for these, and the judge scores them. What
is found becomes a grid like any other, and a table for which no layout is clearly the best says why it is lost.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

from rollbook.interpret.search.captions import Item, with_captions_in_place
from rollbook.interpret.search.conditions import condition_tables
from rollbook.interpret.search.limits import limit_tables
from rollbook.interpret.search.parts import dimension_table
from rollbook.interpret.search.parts.header import header_of
from rollbook.interpret.search.plain import plain_table
from rollbook.interpret.search.printed import Found, Printed, printed_lines
from rollbook.interpret.search.regions import Region, joined_halves, parted
from rollbook.interpret.search.tokens import Token, tokens_of
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Grid, Line
from rollbook.read.figures import parts_pages


def searched(blocks: Sequence[Line | Grid], vocabulary: Vocabulary) -> list[Line | Grid]:
    """The blocks, with columns given back to the tables that have lost them."""
    lines = printed_lines(blocks, vocabulary)
    found = list(condition_tables(lines, blocks, vocabulary))
    taken = {number for table in found for number in table.lines}
    regions: list[Region] = []
    loose: list[Token] = []
    for page in _stretches(lines, taken):
        load = partial(tokens_of, lines, page, vocabulary)
        if lines[page[0]].stated:
            regions.append(Region(load, vocabulary, stated=True))
            continue
        tokens = load()
        found += limit_tables(tokens, lines, vocabulary)
        taken.update(number for table in found[-len(page) :] for number in table.lines)
        loose += (tokens := [token for token in tokens if token.line not in taken])
        regions += [Region(partial(list, part), vocabulary) for part in parted(tokens, vocabulary)]
    for halves in joined_halves(regions):
        tokens = [token for half in halves for token in half.tokens]
        stated = {token.line for half in halves if half.stated for token in half.tokens}
        header = halves[0].header
        if halves[-1].header.stretches and len(halves) > 1:
            header = replace(header_of(tokens, vocabulary), fold=halves[1].tokens[0].line)
        found += filter(None, [dimension_table(tokens, header, stated)])
    taken.update(number for table in found for number in table.lines)
    found += _plain_tables(lines, blocks, [token for token in loose if token.line not in taken], taken, vocabulary)
    items = (item for page in _pages(lines, blocks, found) for item in with_captions_in_place(page, vocabulary))
    return [item.grid() if isinstance(item, Found) else item for item in items]


def _stretches(lines: Sequence[Printed], taken: set[int]) -> Iterator[list[int]]:
    """Each grid that has its columns, and between those the lines of each page."""
    stretch: list[int] = []
    for number, line in enumerate(lines):
        before = lines[stretch[-1]] if stretch else None
        if before and (line.begins_page or ((line.stated or before.stated) and line.block != before.block)):
            yield stretch
            stretch = []
        stretch += [number] * (number not in taken)
    yield from [stretch] if stretch else []


def _plain_tables(
    lines: Sequence[Printed],
    blocks: Sequence[Line | Grid],
    tokens: Sequence[Token],
    taken: set[int],
    vocabulary: Vocabulary,
) -> Iterator[Found]:
    by_block = {block: list(own) for block, own in groupby(tokens, key=lambda token: lines[token.line].block)}
    for index, group in groupby(range(len(lines)), key=lambda number: lines[number].block):
        block, numbers = blocks[index], list(group)
        if isinstance(block, Grid) and block.layout == "ragged" and taken.isdisjoint(numbers):
            yield from filter(None, [plain_table(numbers, lines, by_block.get(index, []), vocabulary)])


def _pages(lines: Sequence[Printed], blocks: Sequence[Line | Grid], found: Sequence[Found]) -> Iterator[list[Item]]:
    """Each table stands where its first line stood. A grid that nothing was taken from stays as it is."""
    starting: dict[int, list[Item]] = defaultdict(list)
    for table in found:
        starting[min(table.lines)] += [table] if table.caption is None else [lines[table.caption].as_line(), table]
    taken = {number for table in found for number in (*table.lines, table.caption)}
    page: list[Item] = []
    for index, group in groupby(range(len(lines)), key=lambda number: lines[number].block):
        block, numbers = blocks[index], list(group)
        if lines[numbers[0]].begins_page:
            yield page
            page = []
        if taken.isdisjoint(numbers) and (isinstance(block, Line) or block.layout != "ragged"):
            page += [] if isinstance(block, Line) and block.page is None and parts_pages(block.text) else [block]
        else:
            page += [item for n in numbers for item in (starting[n] if n in taken else [lines[n].as_line()])]
    yield page
