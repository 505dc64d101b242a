"""The figures, designations and words of a document in the order of its text, each with its place."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import Literal

from rollbook.interpret.notation.designations import Designation, parse_designations
from rollbook.interpret.notation.holes import looks_like_holes
from rollbook.interpret.notation.numbers import Style, evident_style, is_dash, is_numeric, parse_number
from rollbook.interpret.search.printed import Printed, joined_cell
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell
from rollbook.read.figures import parts_pages

Kind = Literal["figure", "dash", "holes", "name", "code", "word"]
"""A code is a cell that is none of the kinds before it, in a line of cells: `M5`, `10 to 30`, a circled mark."""

_SERIES = re.compile(r"[*※★●]?[A-Z]{2,8}-?")
_SIZE = re.compile(r"\d+[^\d.,]*(?:\d\))?")
_SIZED = re.compile(r"[*※★●]?[A-Z]{2,8}-?\d+\S*")
_SUFFIX = re.compile(r"\(?[A-Z]{1,4}\)?(?:\*|\d\))?")
_TWO_GROUPS = re.compile(r"(?:\d\d \d{4}|\d+ 0\d{3})(?:\d\))?")
"""A size such as `14 0414`. No bearing of size 14 has a figure of four digits beside it."""
_GRADE = re.compile(r"R?P[A-Z]? ?\d(?:[-~]\d)?|[AR]BEC.*")
_TOLERANCED = re.compile(r"φ?([1-9]\d*(?:[.,]\d+)?)(?: ?[-+±–]\s?0[.,]\d+| 0(?= ?[-–])){1,2}")
_DEVIATION = re.compile(r"[-+±–−] ?0[.,]\d+")
_MARK = re.compile(r"\(?\d\)|[*※†‡]+|\^\(.*\)")
_SUBSCRIPT = re.compile(r"[0o][ra]?|[ra]")
_RANGE_SIGNS = frozenset({"~", "to", "...", "…", "incl.", "×", "x"})


@dataclass(frozen=True, slots=True)
class Token:
    kind: Kind
    cell: Cell
    line: int
    """Its place among the printed lines."""
    value: float | None = None
    close: bool = False
    """Whether one space alone parts it from the figure before, whose thousands it may then continue."""

    @property
    def text(self) -> str:
        return self.cell.text

    @property
    def names(self) -> list[Designation]:
        return [name for forms in parse_designations(self.text) for name in forms] if self.kind == "name" else []


def tokens_of(lines: Sequence[Printed], numbers: Sequence[int], vocabulary: Vocabulary) -> list[Token]:
    style = evident_style(piece.text for number in numbers for piece in lines[number].pieces) or "point"
    tokens: list[Token] = []
    for number, line in ((number, lines[number]) for number in numbers):
        for token in _line_tokens(line, number, style, vocabulary):
            if tokens and token.line == tokens[-1].line + 1 and _wraps(tokens[-1], token, line, vocabulary):
                tokens[-1] = _with_rest(tokens[-1], token)
            else:
                tokens.append(token)
    return tokens


@lru_cache(maxsize=1 << 15)
def kind_of(text: str) -> Kind:
    if is_dash(text) and not parts_pages(text):
        return "word" if text.startswith("na") else "dash"
    if is_numeric(_nominal(text)):
        return "figure"
    if looks_like_holes(text):
        return "holes"
    # `P5`, `PCD1` and the page label `B-261` have the form of a designation, but too little of it.
    found = parse_designations(text)
    if len({forms[0].size for forms in found}) > 1:
        return "word"  # a range of sizes under a drawing
    if found and len(found[0][0].size) > (1 if len(found[0][0].series) > 1 else 3) and not _GRADE.fullmatch(text):
        return "name"
    is_range = text[0].isdigit() and text[-1].isdigit() and len(text.split()) == 3
    return "code" if is_range or sum(map(str.isalpha, text)) <= sum(map(str.isdigit, text)) else "word"


def value_of(text: str, style: Style = "point") -> float | None:
    """Of a figure with another in brackets, the first."""
    text = re.sub(r"(?<=\d)\s*\(.*", "", text)
    number = parse_number(text, style) or parse_number(text, "comma" if style == "point" else "point")
    return number.value if number else None


def _nominal(text: str) -> str:
    """Without the sign of a diameter, or the tolerance of a size."""
    size = _TOLERANCED.fullmatch(text)
    return size[1] if size else text.removeprefix("φ")


def _line_tokens(line: Printed, number: int, style: Style, vocabulary: Vocabulary) -> list[Token]:
    """A line that is mostly words is words throughout, as `Shaft dia. 20 - 300 mm` is."""
    whole = joined_cell(line.pieces)
    alone = kind_of(whole.text) == "figure" and (len(line.pieces) == 1 or is_dash(line.pieces[0].text))
    cells = [(whole, False)] if alone and _is_one_figure(whole.text) else list(_cells(line.pieces, vocabulary))
    kinds = [_kind_in_line(cell.text, vocabulary) for cell, _ in cells]
    if 0 < kinds.count("word") >= len(kinds) - kinds.count("word") - kinds.count("code") - kinds.count(
        "dash"
    ) or parts_pages(whole.text):
        return [Token("word", piece, number) for piece in line.pieces]
    tokens = []
    for (cell, close), kind in zip(cells, kinds, strict=True):
        text = _nominal(cell.text) if kind == "figure" else cell.text
        value = value_of(text, style) if kind == "figure" else None
        own: Kind = "code" if kind == "word" or (kind == "figure" and value is None) else kind
        tokens.append(Token(own, replace(cell, text=text), number, value, close))
    return tokens


def _kind_in_line(text: str, vocabulary: Vocabulary) -> Kind:
    """`C0` is a word of a header, and the rest of a hole specification is none."""
    kind = kind_of(text)
    if kind == "code" and vocabulary.phrase(text).symbols:
        return "word"
    return "code" if kind == "word" and is_rest_of_holes(text, vocabulary) else kind


def _is_one_figure(text: str) -> bool:
    """`60 300` is, and `86 107` is two: no maker prints a load to five digits."""
    return len(re.sub(r"\D", "", text).strip("0")) < 5 or not re.search(r"\d \d", text)


def _cells(pieces: Sequence[Cell], vocabulary: Vocabulary) -> Iterator[tuple[Cell, bool]]:
    """Designations, holes, ranges and signed figures have spaces in them; every other word is a cell."""
    words = [(word, index > 0) for piece in pieces for index, word in enumerate(_words(piece))]
    texts, close = [word.text for word, _ in words], [near for _, near in words]
    start, named = 0, False
    while start < len(words):
        name_end = _name_end(texts, start)
        named |= name_end is not None
        end = name_end or _holes_end(texts, close, start, vocabulary) or _figure_end(texts, close, start, named)
        end += end < len(texts) and bool(_MARK.fullmatch(texts[end]))
        yield joined_cell([word for word, _ in words[start:end]]), close[start]
        start = end


def _words(piece: Cell) -> list[Cell]:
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


def _figure_end(texts: Sequence[str], close: Sequence[bool], start: int, named: bool) -> int:
    """A dash just before a figure is its sign where it is one of two limits, of which the other is zero."""
    three = texts[start : start + 3]
    if len(three) == 3 and three[1] in _RANGE_SIGNS and close[start + 1] and three[2][0].isdigit():
        return start + 3
    if named or not is_dash(texts[start]) or len(three) < 2 or not close[start + 1] or not value_of(three[1]):
        return start + 1
    alone = not close[start] and not any(close[start + 2 : start + 3])
    return start + 1 + (alone or (start > 0 and "0" in (texts[start - 1], *three[2:])))


def _name_end(texts: Sequence[str], start: int) -> int | None:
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


def _holes_end(texts: Sequence[str], close: Sequence[bool], start: int, vocabulary: Vocabulary) -> int | None:
    if (
        not close[start]
        and not is_numeric(texts[start])
        and is_rest_of_holes(" ".join(texts[start : start + 1 + 3 * texts[start].startswith("φ")]), vocabulary)
    ):
        end: int | None = start + 1
    elif not texts[start][:1].isdigit() or is_numeric(texts[start]):
        return None
    else:
        end = next((n for n in range(start + 1, start + 4) if looks_like_holes("".join(texts[start:n]))), None)
    while end and end < len(texts) and close[end] and _goes_on_with_holes(texts, end, vocabulary):
        end += 1
    return end and min(end, len(texts))


def _goes_on_with_holes(texts: Sequence[str], at: int, vocabulary: Vocabulary) -> bool:
    """Words do. A figure does only where a diameter sign or the word for depth, before or after it, asks for one."""
    before, text = texts[at - 1], texts[at]
    if is_dash(text) or looks_like_holes(text) or re.fullmatch(r"\d+-", text):
        return False
    if not is_numeric(text) or text.startswith("φ"):
        return not _name_end(texts, at)
    asked = before.endswith("φ") or any(
        "depth" in terms and stop == len(before) for _, stop, terms in vocabulary.words_in(before)
    )
    answered = is_numeric(texts[at - 2]) and not re.search(r"\d", before) and before.isascii()
    told = any(word.isascii() and "depth" in vocabulary.phrase(word).terms for word in texts[at + 1 : at + 2])
    return (asked and not answered) or told


def is_rest_of_holes(text: str, vocabulary: Vocabulary) -> bool:
    """Such as `φ8 counterbore depth 4.4`, on a line of its own."""
    return bool(vocabulary.phrase(text).terms & {"counterbore", "depth"}) and not looks_like_holes(text)


def _wraps(before: Token, token: Token, line: Printed, vocabulary: Vocabulary) -> bool:
    """Whether a line is the rest of the cell on the line before: a subscript, a suffix, a counterbore, a deviation."""
    if len(line.pieces) > 1 or token.text != line.pieces[0].text:
        return False
    if before.kind == "name":
        phrase = vocabulary.phrase(token.text)
        return bool(_SUFFIX.fullmatch(token.text)) and not (
            phrase.terms or phrase.symbols or phrase.units or token.text[:2] == before.text[:2]
        )
    if before.kind == "holes":
        return is_rest_of_holes(token.text, vocabulary) and not before.cell.offset
    if before.kind == "figure":
        return before.text not in before.cell.raw.split() and bool(_DEVIATION.fullmatch(token.text))
    if token.text in "02456" and vocabulary.phrase(before.text.split()[-1]).terms == {"grade"}:
        return True
    return before.text.split()[-1] == "C" and bool(_SUBSCRIPT.fullmatch(token.text))


def _with_rest(before: Token, rest: Token) -> Token:
    cell = joined_cell([before.cell, rest.cell])
    return replace(before, cell=replace(cell, text=before.text) if before.kind == "figure" else cell, line=rest.line)


def runs_of(tokens: Sequence[Token]) -> list[list[Token]]:
    """The stretches of cells between words."""
    return [list(run) for worded, run in groupby(tokens, lambda token: token.kind == "word") if not worded]
