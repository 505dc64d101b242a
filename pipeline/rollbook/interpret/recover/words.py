"""Which words of a line belong to one cell, and what kind of thing a cell holds."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Literal

from rollbook.interpret.notation.designations import Designation, parse_designations
from rollbook.interpret.notation.holes import looks_like_holes
from rollbook.interpret.notation.numbers import any_number, is_dash, is_numeric
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell, Line

Kind = Literal["figure", "dash", "holes", "name", "code", "word"]
"""A code has a digit or no letter, and is none of the kinds before it: `M5`, `2×15`, a circled mark."""

_SERIES = re.compile(r"[*※★●]?[A-Z]{2,8}-?")
_SIZE = re.compile(r"\d+[^\d.,]*(?:\d\))?")
_SIZED = re.compile(r"[*※★●]?[A-Z]{2,8}-?\d+\S*")
_SUFFIX = re.compile(r"\(?[A-Z]{1,4}\d?\)?\*?")
_TWO_GROUPS = re.compile(r"\d\d \d{4}|\d+ 0\d{3}")
"""A size such as `14 0414`. No bearing of size 14 has a figure of four digits beside it."""
_TOLERANCED = re.compile(r"([1-9]\d*(?:[.,]\d+)?)(?: ?[-+±–]\s?0[.,]\d+| 0(?= ?[-–])){1,2}")
_MARK = re.compile(r"\(?\d\)|[*※†‡]+|\^\(.*\)")
_RANGE_SIGNS = frozenset({"~", "to", "...", "…"})
_LONGEST_CODE = 20
_PROSE_WORDS = 8


@lru_cache(maxsize=1 << 15)
def kind_of(text: str) -> Kind:
    if is_dash(text):
        return "dash"
    if is_numeric(nominal(text)):
        return "figure"
    if looks_like_holes(text):
        return "holes"
    if name_in(text):
        return "name"
    letters, digits = sum(map(str.isalpha, text)), sum(map(str.isdigit, text))
    return "code" if len(text) <= _LONGEST_CODE and letters <= digits else "word"


def name_in(text: str) -> Designation | None:
    """`P5`, `PCD1` and the page label `B-261` have the form of a designation, but too little of it."""
    found = parse_designations(text)
    name = found[0][0] if found else None
    return name if name and len(name.size) > (1 if len(name.series) > 1 else 3) else None


def size_in(cell: Cell) -> str:
    """The digits of its designation. Empty if it holds none."""
    name = name_in(cell.text)
    return name.size.lstrip("0") if name else ""


def spells_bore(size: str, text: str) -> bool:
    """Whether the size is this figure, followed by a width or by nothing."""
    return len(text) > 1 and size.startswith(text) and len(size) - len(text) <= min(len(text), 3)


def value_of(cell: Cell) -> float | None:
    return any_number(nominal(cell.text))


def nominal(text: str) -> str:
    """Without the sign of a diameter, or the tolerance of a size."""
    size = _TOLERANCED.fullmatch(text.removeprefix("φ"))
    return size[1] if size else text.removeprefix("φ")


def count_figures(cells: Iterable[Cell]) -> int:
    return sum(kind_of(cell.text) == "figure" for cell in cells)


def centre_of(cell: Cell) -> float:
    return (cell.offset or 0) + len(cell.text) / 2


def joined_cell(words: Sequence[Cell]) -> Cell:
    if len(words) == 1:
        return words[0]
    return replace(
        words[0],
        text=" ".join(word.text for word in words),
        raw=" ".join(word.raw for word in words),
        words=tuple(dict.fromkeys(n for word in words for n in word.words)),
        doubt=next((word.doubt for word in words if word.doubt), None),
    )


def as_cell(line: Line, row: int = 0) -> Cell:
    return Cell(
        row, 0, line.text, line.raw, line=line.line, page=line.page, box=line.box, doubt=line.doubt, words=line.words
    )


def as_line(cells: Sequence[Cell]) -> Line:
    cell = joined_cell(cells)
    return Line(cell.text, cell.raw, cell.line, cell.page, cell.box, doubt=cell.doubt, words=cell.words)


def words_of(piece: Cell) -> list[Cell]:
    texts, printed = piece.text.split(), piece.raw.split()
    if len(texts) < 2:
        return [piece]
    # Markup may span spaces, and then no part of the raw text is the word as printed.
    raws = printed if len(printed) == len(texts) else texts
    starts = (match.start() for match in re.finditer(r"\S+", piece.text))
    return [
        replace(piece, text=text, raw=raw, offset=None if piece.offset is None else piece.offset + start)
        for text, raw, start in zip(texts, raws, starts, strict=True)
    ]


def cells_of(pieces: Sequence[Cell], vocabulary: Vocabulary, *, parted: bool) -> list[Cell]:
    """The cells of a line. If it is `parted` by tabs or wide gaps, no cell but a designation reaches over one."""
    if not parted:
        return _grouped([word for piece in pieces for word in words_of(piece)], vocabulary)
    cells: list[Cell] = []
    for piece in pieces:
        for cell in [piece] if _is_one_cell(piece.text) else _grouped(words_of(piece), vocabulary):
            if cells and _completes(cells[-1].text, cell.text):
                cells[-1] = joined_cell([cells[-1], cell])
            else:
                cells.append(cell)
    return cells


def _is_one_cell(text: str) -> bool:
    kind, words = kind_of(text), text.split()
    if kind == "name":
        # `XR 5013 50` is a designation and the figure beside it.
        return _designation_end(words, 0) == len(words) or len(parse_designations(text)) > 1
    if kind == "holes":
        return kind_of(words[0]) != "figure" and not any(name_in(word) for word in words)
    if kind == "code" and any(word.rstrip(".").isalpha() and word.islower() for word in words[1:-1]):
        return len(words) == 3
    return kind == "figure" or not any(char.isdigit() for char in text)


def _completes(before: str, text: str) -> bool:
    """Whether the text is a footnote mark, or more of the designation before it."""
    if _SERIES.fullmatch(before) and name_in(f"{before} {text}"):
        return True
    return bool(_MARK.fullmatch(text)) or (kind_of(before) == "name" and is_suffix(text) and text[:2] != before[:2])


def is_suffix(text: str) -> bool:
    return all(_SUFFIX.fullmatch(word) and not word[-1].isdigit() for word in text.split())


def _grouped(words: Sequence[Cell], vocabulary: Vocabulary) -> list[Cell]:
    """Designations, hole specifications and ranges have spaces in them; every other word is a cell."""
    texts = [word.text for word in words]
    cells, start = [], 0
    while start < len(words):
        end = _designation_end(texts, start) or _holes_end(texts, start, vocabulary) or _range_end(texts, start)
        end += end < len(texts) and bool(_MARK.fullmatch(texts[end]))
        cells.append(joined_cell(words[start:end]))
        start = end
    return cells


def _range_end(texts: Sequence[str], start: int) -> int:
    three = texts[start : start + 3]
    return start + (3 if len(three) == 3 and three[1] in _RANGE_SIGNS and is_numeric(" ".join(three)) else 1)


def _designation_end(texts: Sequence[str], start: int) -> int | None:
    if _SERIES.fullmatch(texts[start]) and _SIZE.fullmatch("".join(texts[start + 1 : start + 2])):
        end = start + 2
    elif _SIZED.fullmatch(texts[start]):
        end = start + 1
    else:
        return None
    end += bool(_TWO_GROUPS.fullmatch(" ".join(texts[end - 1 : end + 1])))
    digits = re.sub(r"\D", "", texts[end - 1])
    while end < len(texts) and _SUFFIX.fullmatch(texts[end]):
        # Letters begin the next designation if they resemble this series, or if this size follows them.
        if texts[end][:2] == texts[start][:2] or (len(digits) > 2 and texts[end + 1 : end + 2] == [digits]):
            break
        end += 1
    return end


def _holes_end(texts: Sequence[str], start: int, vocabulary: Vocabulary) -> int | None:
    if not texts[start][:1].isdigit() or is_numeric(texts[start]):
        return None
    end = next((n for n in range(start + 1, start + 4) if looks_like_holes("".join(texts[start:n]))), None)
    while end and end < len(texts) and _goes_on_with_holes(texts, end, vocabulary):
        end += 1
    return end and min(end, len(texts))


def _goes_on_with_holes(texts: Sequence[str], at: int, vocabulary: Vocabulary) -> bool:
    """Words do. A figure does only where a diameter sign or the word for depth, before or after it, asks for one."""
    before, text = texts[at - 1], texts[at]
    if is_dash(text) or looks_like_holes(text) or re.fullmatch(r"\d+-", text):
        return False
    if not is_numeric(text):
        return not _designation_end(texts, at)
    asked = before.endswith("φ") or any(
        "depth" in terms and stop == len(before) for _, stop, terms in vocabulary.words_in(before)
    )
    answered = is_numeric(texts[at - 2]) and not re.search(r"\d", before) and before.isascii()
    told = any(word.isascii() and "depth" in vocabulary.phrase(word).terms for word in texts[at + 1 : at + 2])
    return (asked and not answered) or told


def is_prose(text: str) -> bool:
    """A sentence, or a line of one. Headings are short, and end in a full stop only after an abbreviation."""
    words = text.split()
    plain = sum(word.isalpha() and word.islower() for word in words)
    return "。" in text or plain >= _PROSE_WORDS or (text.endswith(".") and 2 * plain >= _PROSE_WORDS)
