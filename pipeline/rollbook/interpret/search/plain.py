"""Any other table that has lost its columns, such as one of bolts or factors: a row on each line, all alike."""

from collections.abc import Sequence
from itertools import groupby
from statistics import mode

from rollbook.interpret.search.printed import Found, Printed, joined_cell
from rollbook.interpret.search.tokens import Token
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell


def plain_table(
    numbers: Sequence[int], lines: Sequence[Printed], tokens: Sequence[Token], vocabulary: Vocabulary
) -> Found | None:
    """Of the lines that the file's reader took for one table. None unless they have rows of one width."""
    by_line = {number: list(own) for number, own in groupby(tokens, key=lambda token: token.line)}
    body = [n for n in numbers if any(token.kind != "word" for token in by_line.get(n, ())) and len(by_line[n]) > 1]
    if not body:
        return None
    parted = all(len(lines[n].pieces) > 1 for n in body)
    cells = {n: lines[n].pieces if parted else _cells(by_line[n]) for n in body}
    width = mode(map(len, cells.values()))
    body = [n for n in body if len(cells[n]) == width]
    if len(body) < 2 or 2 * len(body) <= len(cells):
        return None
    known = [
        n
        for n in numbers
        if n < body[0]
        and (vocabulary.phrase(lines[n].text).terms or len(lines[n].pieces) > 1 or len(lines[n].text.split()) == width)
    ]
    numbers = [n for n in numbers if n >= (known or body)[0]]
    header = [lines[n].pieces for n in numbers if n < body[0]]
    pieces = [piece for line in header for piece in line]
    options = (
        [[piece.text for piece in line] for line in header[::-1]] + [" ".join(p.text for p in header[-1]).split()]
        if header
        else []
    )
    texts = next((own for own in (*options, [piece.text for piece in pieces]) if len(own) == width), None)
    texts = texts or [" ".join(piece.text for piece in pieces), *[""] * (width - 1)]
    headings = [Heading((vocabulary.phrase(text),) if text else (), own=bool(text)) for text in texts] if header else []
    return Found(frozenset(n for n in numbers if n < body[0] or n in body), pieces, headings, [cells[n] for n in body])


def _cells(tokens: Sequence[Token]) -> list[Cell]:
    """Words that follow one another are one cell."""
    groups = groupby(
        enumerate(tokens), key=lambda one: one[0] if any(map(str.isdigit, one[1].text)) or one[1].kind == "dash" else -1
    )
    return [joined_cell(token.cell for _, token in group) for _, group in groups]
