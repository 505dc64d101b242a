"""Tables of fits and of speeds, whose rows go by conditions in merged cells: clearance, ring, load, seal, cage.

A converter writes a merged cell with the first of its rows, or on the line in their middle.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from rollbook.interpret.search.printed import Found, Printed, is_caption, is_prose, joined_cell
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell, Grid, Line
from rollbook.read.figures import parts_pages

_SHAFT = r"(?:js|[efghjkmnpr])[3-9]"
_HOUSING = r"(?:J[Ss]|[EFGHJKMN])[3-9]"
_FITS = re.compile(rf"(?<![A-Za-z\d])(?:(?P<shaft>{_SHAFT})|(?P<housing>{_HOUSING}))(?![A-Za-z\d])")
_DMN = re.compile(r"(?<![\d.,])(?:\d{2,3}[ ,.]000|\d{2,3}000)(?!\d)|(?<!\S)[-–—―](?!\S)")
_CLASS = re.compile(r"(?<![A-Za-z\d])(?:CC?|T|S)\d(?![A-Za-z\d])")
_THREADS = frozenset({"bolt"})
"""Under this word M5 is a thread, and no class of a housing."""
_REACH = 12
"""The most lines of a header, and of labels between two rows."""
_LONGEST_ROW = 120
_UNMATCHED = "its merged cells stand on lines of their own, and nothing shows which rows each covers"


@dataclass(frozen=True)
class _Kind:
    """Of table."""

    values: re.Pattern[str]
    conditions: dict[str, frozenset[str]]
    heads: frozenset[str]
    """The words of the header's last lines."""
    is_announced: Callable[[frozenset[str]], bool]


_FIT_TABLE = _Kind(
    _FITS,
    {"clearance": frozenset(), "ring": frozenset({"inner", "outer"}), "load": frozenset({"normal", "shock"})},
    frozenset({"shaft", "housing"}),
    lambda terms: {"shaft", "housing"} <= terms,
)
_SPEED_TABLE = _Kind(
    _DMN,
    {
        "guidance": frozenset({"cage", "separator", "full_complement"}),
        "preload": frozenset({"positive", "preload"}),
        "sealing": frozenset({"open", "sealed"}),
    },
    frozenset({"grease", "oil"}),
    lambda terms: bool(terms & {"dmn", "speed"}) and "oil" in terms,
)


@dataclass(frozen=True)
class _Mark:
    line: int
    cells: tuple[Cell, ...]


def condition_tables(
    lines: Sequence[Printed], blocks: Sequence[Line | Grid], vocabulary: Vocabulary
) -> Iterator[Found]:
    """Only in plain text: a PDF, a page or a workbook says which rows a cell is merged over."""

    def is_text(number: int) -> bool:
        block = blocks[lines[number].block]
        return lines[number].pieces[0].page is None and (isinstance(block, Line) or block.layout != "spans")

    for numbers in (list(group) for plain, group in groupby(range(len(lines)), key=is_text) if plain):
        texts = lines[numbers[0] : numbers[-1] + 1]
        for kind in (_FIT_TABLE, _SPEED_TABLE):
            for top, body, end in _stretches(texts, kind, vocabulary):
                if not _is_sound(texts[top:end], kind):
                    yield _table(frozenset(numbers[top:end]), texts[top:body], texts[body:end], kind, vocabulary)


def _stretches(texts: Sequence[Printed], kind: _Kind, vocabulary: Vocabulary) -> Iterator[tuple[int, int, int]]:
    """Where the header of each table begins, where its body begins, and where that ends."""
    done = 0
    for first, text in enumerate(texts):
        if first < done or not _has_values(text, kind):
            continue
        top = first
        while top > max(done, first - 2 * _REACH) and not _interrupts(texts[top - 1], vocabulary):
            top -= 1
        terms = [vocabulary.phrase(line.text).terms for line in texts[max(top - 1, 0) : first]]
        heads = [n for n in range(top, first) if vocabulary.phrase(texts[n].text).terms & kind.heads]
        if not heads or not kind.is_announced(frozenset().union(*terms)):
            done = first + 1
            continue
        done = _end(texts, first, kind, vocabulary)
        # Classes that head columns of limits have no conditions beside them.
        if any(_labels(texts[heads[-1] + 1 : done], terms, vocabulary) for terms in kind.conditions.values()):
            yield _header_top(texts, top, heads[0], vocabulary), heads[-1] + 1, done


def _header_top(texts: Sequence[Printed], top: int, head: int, vocabulary: Vocabulary) -> int:
    """Above the line that heads the values, only those that name rings or clearances are sure to be no title."""
    while head > top and vocabulary.phrase(texts[head - 1].text).terms & {"inner", "outer", "clearance"}:
        if vocabulary.phrase(texts[head - 1].text).terms & {"series", "fit"}:
            break
        head -= 1
    return head


def _has_values(text: Printed, kind: _Kind) -> bool:
    found = kind.values.findall(text.text)
    return any(re.search(r"\d", "".join(value)) for value in found) and len(text.text) < _LONGEST_ROW


def _interrupts(text: Printed, vocabulary: Vocabulary) -> bool:
    noted = "note" in vocabulary.phrase(text.text).terms
    return noted or parts_pages(text.text) or is_prose(text.text, vocabulary) or is_caption(text.text, vocabulary)


def _end(texts: Sequence[Printed], first: int, kind: _Kind, vocabulary: Vocabulary) -> int:
    end = first + 1
    for index in range(first + 1, len(texts)):
        text, terms = texts[index], vocabulary.phrase(texts[index].text).terms
        if index - end > _REACH or terms & (kind.heads | _THREADS) or _interrupts(text, vocabulary):
            break
        # A merged label may be set below the figures of its last row.
        trails = kind.values.fullmatch(text.text) or terms & kind.conditions.get("load", frozenset())
        if _has_values(text, kind) or (index == end and trails):
            end = index + 1
    return end


def _is_sound(texts: Sequence[Printed], kind: _Kind) -> bool:
    """Whether it is one grid that has kept its empty cells, or has none."""
    first = next(n for n, text in enumerate(texts) if _has_values(text, kind))
    rows = [text.pieces for text in texts if text.block == texts[-1].block and text.stated]
    keeps_empty_cells = any(row[-1].column >= len(row) for row in rows)
    return len(rows) > len(texts) - first and (keeps_empty_cells or len(set(map(len, rows))) == 1)


def _table(
    lines: frozenset[int], header: Sequence[Printed], body: Sequence[Printed], kind: _Kind, vocabulary: Vocabulary
) -> Found:
    printed = [piece for text in header for piece in text.pieces]
    said = " ".join(text.text for text in header)
    heads = [said[a:b] for a, b, terms in vocabulary.words_in(said) if terms & kind.heads]
    rows = _fit_rows(body) if kind is _FIT_TABLE else _speed_rows(body, len(heads))
    labels = {name: _labels(body, terms, vocabulary) for name, terms in kind.conditions.items()}
    if kind is _FIT_TABLE:
        heads = ["shaft", "housing"]
        words = (said[a:b] for a, b, terms in vocabulary.words_in(said) if terms & kind.conditions["ring"])
        rings = [_piece(header[0], word) for word in words]
        if len(rings) == 2 and not labels["ring"]:
            labels["ring"] = [_Mark(row.line, (rings[n % 2],)) for n, row in enumerate(rows)]
    table = _labelled(rows, [marks for marks in labels.values() if marks]) if rows else None
    if not table or len({tuple(cell.text for cell in row[: -len(heads)]) for row in table}) < len(table):
        return Found(lines, printed, (), [text.pieces for text in body]).as_lost(_UNMATCHED)
    named = [Heading((vocabulary.phrase(word),), own=True) for word in heads]
    headings = [*[Heading()] * (len(table[0]) - len(heads)), *named]
    return Found(lines, printed, headings, table)


def _piece(text: Printed, printed: str) -> Cell:
    return replace(text.pieces[0], text=printed, raw=printed)


def _fit_rows(body: Sequence[Printed]) -> list[_Mark]:
    """The classes for the shaft, then those for the housing. Nothing if a row lacks either."""
    found = [(m.lastgroup, n, _piece(t, m[0])) for n, t in enumerate(body) for m in _FITS.finditer(t.text)]
    seats = [list(group) for _, group in groupby(found, key=lambda entry: entry[0])]
    if len(seats) % 2 or seats[0][0][0] != "shaft" or any(len({n for _, n, _ in seat}) > 1 for seat in seats):
        return []
    cells = [joined_cell([cell for _, _, cell in seat]) for seat in seats]
    return [_Mark(seats[n][0][1], (cells[n], cells[n + 1])) for n in range(0, len(seats), 2)]


def _speed_rows(body: Sequence[Printed], width: int) -> list[_Mark]:
    found = [(n, _piece(text, m[0])) for n, text in enumerate(body) for m in _DMN.finditer(text.text)]
    rows = [found[n : n + width] for n in range(0, len(found), width)]
    if len(found) % width or any(len({n for n, _ in row}) not in (1, width) for row in rows):
        return []
    return [_Mark(row[0][0], tuple(cell for _, cell in row)) for row in rows]


def _labels(body: Sequence[Printed], terms: frozenset[str], vocabulary: Vocabulary) -> list[_Mark]:
    """One for each cell, which may have wrapped. Clearance classes are codes, and so have no terms."""
    marks: list[_Mark] = []
    for number, text in enumerate(body):
        printed = text.text
        words = [printed[a:b] for a, b, found in vocabulary.words_in(printed) if found & terms]
        if not (label := " ".join(words if terms else _CLASS.findall(printed))):
            continue
        wrapped = marks and marks[-1].line == number - 1 and not re.search(r"\d", body[number - 1].text)
        if wrapped and _is_one_label(marks[-1].cells[0].text, label, vocabulary):
            marks[-1] = _Mark(marks[-1].line, (joined_cell([marks[-1].cells[0], _piece(text, label)]),))
        else:
            marks.append(_Mark(number, (_piece(text, label),)))
    return marks


def _is_one_label(first: str, second: str, vocabulary: Vocabulary) -> bool:
    one, other = vocabulary.phrase(first).terms, vocabulary.phrase(second).terms
    return bool(one) and (one == other or one | other == {"cage", "separator"})


def _labelled(rows: list[_Mark], kinds: list[list[_Mark]]) -> list[list[Cell]] | None:
    """The labels of each row and then its values. The kind with the most labels is laid on the rows first."""
    kinds = sorted(kinds, key=len, reverse=True)
    if kinds and len(kinds[0]) > len(rows):
        rows = _shared(rows, kinds[0])
    table = [list(row.cells) for row in rows]
    for done, marks in enumerate(kinds if rows else ()):
        finer = [tuple(cell.text for cell in cells[:done]) for cells in table]
        own = _covering(marks, rows, finer)
        if own is None:
            return None
        table = [[mark.cells[0], *cells] for mark, cells in zip(own, table, strict=True)]
    return table if kinds else None


def _shared(rows: Sequence[_Mark], labels: Sequence[_Mark]) -> list[_Mark]:
    """Where values are merged over the rows of two labels, they stand on the line between them."""
    near = [[row for row in rows if abs(row.line - label.line) <= 1] for label in labels]
    own = [[row for row in found if row.line == label.line] or found for found, label in zip(near, labels, strict=True)]
    return [found[0] for found in own] if all(len(found) == 1 for found in own) else []


def _covering(marks: Sequence[_Mark], rows: Sequence[_Mark], finer: Sequence[tuple[str, ...]]) -> list[_Mark] | None:
    """The label of each row: its own, or that of its round of the finer labels, or the last before it."""
    if len(marks) == len(rows):
        return list(marks)
    starts = [n for n, labels in enumerate(finer) if labels and labels == finer[0]]
    if len(starts) == len(marks):
        return [marks[sum(start <= n for start in starts) - 1] for n in range(len(rows))]
    if marks[0].line <= rows[0].line:
        return [[mark for mark in marks if mark.line <= row.line][-1] for row in rows]
    return None
