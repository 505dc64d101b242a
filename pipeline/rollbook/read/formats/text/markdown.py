"""Pipe tables, as Markdown has them and as programs draw them with `|`, `+` and `-`."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from rollbook.model.content import Grid
from rollbook.read.figures import is_sentence
from rollbook.read.formats.rows import doubt_uneven, doubted, grid_of
from rollbook.read.formats.text.delimited import Record

_PIPE = re.compile(r"(?<!\\)[|│┃]")
_RULE = re.compile(r"[\s|+:=\-─-╿]+")
_RULE_CELL = re.compile(r":?(?:-+|=+):?")
_QUOTE = re.compile(r"^\s*(?:>\s*)+(?=\|)")


def pipe_tables(lines: Sequence[str], first_line: int) -> Iterator[tuple[range, Grid]]:
    """Each table with the indexes of the lines that it takes up."""
    for piped, group in groupby(range(len(lines)), key=lambda index: _is_piped(lines[index])):
        if piped:
            for indexes in _part_at_headers(list(group), lines):
                if grid := _grid([(index + first_line, _QUOTE.sub("", lines[index]).strip()) for index in indexes]):
                    yield range(indexes[0], indexes[-1] + 1), grid


def is_markdown(lines: Sequence[str]) -> bool:
    """Whether the pipes of a file draw tables, rather than part the fields of a CSV file."""
    piped = [line.strip() for line in lines if _PIPE.search(line)]
    return any(map(_is_rule, piped)) or (len(piped) > 1 and all(line[0] in "|│┃" for line in piped))


def _is_piped(line: str) -> bool:
    if _PIPE.search(line):
        return "\t" not in line.strip() or line.lstrip().startswith("|")
    return line.lstrip()[:2] in ("+-", "+=", "+:", "┌─", "├─", "└─", "┏━", "┡━") and _is_rule(line)


def _is_rule(line: str) -> bool:
    """A row of single dashes is data, unless it is the second row."""
    cells = [cell.strip() for cell in re.split(r"[|+]", line)]
    drawn = "─" in line or "━" in line or "" not in cells[1:-1]
    return _RULE.fullmatch(line) is not None and drawn and re.search(r"---|===|:-|-:|──|━━", line) is not None


def _part_at_headers(indexes: list[int], lines: Sequence[str]) -> Iterator[list[int]]:
    """With no blank line between two tables, the second shows only by a separator row of another width."""
    start, width = 0, None
    for position, index in enumerate(indexes):
        if lines[index].count("|") and _is_rule(lines[index]):
            if width not in (None, lines[index].count("|")) and position - 1 > start:
                yield indexes[start : position - 1]
                start = position - 1
            width = lines[index].count("|")
    yield indexes[start:]


def _grid(numbered: list[tuple[int, str]]) -> Grid | None:
    rules = {number for number, line in numbered if _is_rule(line)}
    if len(numbered) > 1 and all(_RULE_CELL.fullmatch(c.strip()) for c in numbered[1][1].strip("|").split("|")):
        rules.add(numbered[1][0])
    split = [(number, _PIPE.split(line)) for number, line in numbered if number not in rules]
    # In a table without outer pipes, a pipe at the edge of a row stands beside an empty cell.
    opened = 5 * sum(not fields[0] for _, fields in split) > 4 * len(split)
    closed = opened and 2 * sum(not fields[-1] for _, fields in split) >= len(split)
    if not rules and not _is_table_without_rule([fields for _, fields in split], closed):
        return None
    rows = []
    for number, fields in split:
        unclosed = closed and bool(fields[-1]) and number == numbered[-1][0]
        inner = fields[opened and not fields[0] : len(fields) - (closed and not fields[-1])]
        row = Record(tuple(field.strip() for field in inner), number).row()
        if row.cells:
            rows.append(doubted(row, "the row lacks its closing pipe, so it may be cut off") if unclosed else row)
    return grid_of(doubt_uneven(rows), "blanks") if rows else None


def _is_table_without_rule(rows: list[list[str]], closed: bool) -> bool:
    if len(rows) < 2:
        return False
    if closed:
        return True
    widths = [len(fields) for fields in rows]
    even = 2 * widths.count(max(widths)) > len(widths)
    return even and len(rows) + max(widths) > 4 and not any(is_sentence(fields[-1].strip()) for fields in rows)
