"""From the cells of a body to its slots: signs, units, ditto marks and merged cells."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.notation.damage import has_spaced_comma, sign_mender, with_decimals_closed
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import any_number
from rollbook.interpret.tables.table import Row, Slot
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell, Grid

_WITH_UNIT = re.compile(r"φ?\s*([+-]?\d[\d.,' ]*?)\s*([A-Za-zμ]{1,4}|\")?")
_WITH_WORD = re.compile(r"(φ?\s*\d[\d.,]*)?\s*\(?([^\W\d][^\d()]{0,12})\)?")
_DITTO = frozenset({"〃", "″", "′′", '"', "↑"})
_HABIT = 3
"""So many figures with a space after their comma are the converter's habit, and no lists."""


def with_signs_mended(grid: Grid) -> Grid:
    mend = sign_mender([cell.text for cell in grid.cells])
    cells = (cell if (text := mend(cell.text)) == cell.text else replace(cell, text=text) for cell in grid.cells)
    return replace(grid, cells=tuple(cells))


def slot_of(cell: Cell, vocabulary: Vocabulary, *, spaced_commas: bool = False) -> Slot:
    if any_number(cell.text) is not None:
        return Slot(cell, cell.text, doubt=cell.doubt)
    text = with_decimals_closed(cell.text, commas=spaced_commas)
    repair = None if text == cell.text else "read without the spaces around its decimal mark"
    if (again := _WITH_WORD.fullmatch(text)) and again[1] and _says(again[2], "continued", vocabulary):
        text = again[1]
    text = _without_badge(text, vocabulary)
    if any_number(text) is None and (match := _WITH_UNIT.fullmatch(text)):
        units = ("inch",) if match[2] == '"' else vocabulary.phrase(match[2] or "").units
        if units or not match[2]:
            return Slot(cell, match[1], units[0] if units else None, repair=repair, doubt=cell.doubt)
    return Slot(cell, text, repair=repair, doubt=cell.doubt)


def body_of(cells: Sequence[Cell], width: int, vocabulary: Vocabulary) -> tuple[Row, ...]:
    rows: dict[int, list[Slot | None]] = {cell.row: [None] * width for cell in cells}
    spaced_commas = sum(has_spaced_comma(cell.text) for cell in cells) >= _HABIT
    for cell in cells:
        slot = slot_of(cell, vocabulary, spaced_commas=spaced_commas)
        above = rows.get(cell.row - 1, [None] * width)[cell.column]
        if _says(cell.text.strip("()"), "continued", vocabulary):
            continue
        if above and (cell.text in _DITTO or _says(cell.text, "ditto", vocabulary)):
            slot = replace(above, own=False, repair="a ditto mark stands for the cell above")
        rows[cell.row][cell.column] = slot
        for below in range(cell.row + 1, cell.row + cell.row_span):
            if below in rows:
                rows[below][cell.column] = replace(slot, own=False)
    return tuple(tuple(row) for row in rows.values() if any(row))


def _says(text: str, term: str, vocabulary: Vocabulary) -> bool:
    """Whether it is one word, of this meaning."""
    return re.sub("[.']", "", text).isalpha() and vocabulary.phrase(text).terms == {term}


def _without_badge(text: str, vocabulary: Vocabulary) -> str:
    """`NEW` beside a designation is no suffix."""
    # Digits are blanked so that a word is also found where it touches them.
    blanked = re.sub(r"\d", "#", text)
    if blanked != text and "badge" in vocabulary.phrase(blanked).terms:
        for start, end, terms in vocabulary.words_in(blanked):
            rest = f"{text[:start].rstrip('([【 ')} {text[end:].lstrip(')]】! ')}".strip()
            if "badge" in terms and parse_designations(rest):
                return rest
    return text
