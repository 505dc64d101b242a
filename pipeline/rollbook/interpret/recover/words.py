"""Which words of a line belong to one cell."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.notation.holes import looks_like_holes
from rollbook.interpret.notation.numbers import is_dash, is_figure
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell

_SERIES = re.compile(r"[*※★●]?[A-Z]{2,8}-?")
_SIZED = re.compile(r"[*※★●]?[A-Z]{2,8}-?\d+\S*")
_SUFFIX = re.compile(r"\(?[A-Z]{1,4}\d?\)?")
_MARK = re.compile(r"\(?\d\)|[*※†‡]+|\^\(.*\)")


def joined_cell(words: Sequence[Cell]) -> Cell:
    return replace(words[0], text=" ".join(w.text for w in words), raw=" ".join(w.raw for w in words))


def cells_of(words: Sequence[Cell], vocabulary: Vocabulary) -> list[Cell]:
    """Designations and hole specifications have spaces in them; every other word is a cell."""
    texts = [word.text for word in words]
    cells, start = [], 0
    while start < len(words):
        end = _designation_end(texts, start) or _holes_end(texts, start, vocabulary) or start + 1
        end += end < len(texts) and bool(_MARK.fullmatch(texts[end]))
        cells.append(joined_cell(words[start:end]))
        start = end
    return cells


def _designation_end(texts: Sequence[str], start: int) -> int | None:
    following = texts[start + 1] if start + 1 < len(texts) else ""
    if _SERIES.fullmatch(texts[start]) and re.fullmatch(r"\d+[^\d.,]*(?:\d\))?", following):
        end = start + 2
    elif _SIZED.fullmatch(texts[start]):
        end = start + 1
    else:
        return None
    while end < len(texts) and _SUFFIX.fullmatch(texts[end]) and texts[end][:2] != texts[start][:2]:
        end += 1
    return end


def _holes_end(texts: Sequence[str], start: int, vocabulary: Vocabulary) -> int | None:
    if not texts[start][:1].isdigit() or is_figure(texts[start]):
        return None
    end = next((n for n in range(start + 1, start + 4) if looks_like_holes("".join(texts[start:n]))), None)
    while end and end < len(texts) and not (is_dash(texts[end]) or looks_like_holes(texts[end])):
        asks = texts[end - 1].endswith("φ") or any(
            "depth" in terms and stop == len(texts[end - 1]) for _, stop, terms in vocabulary.words_in(texts[end - 1])
        )
        answered = is_figure(texts[end - 2]) and not re.search(r"\d", texts[end - 1]) and texts[end - 1].isascii()
        told = end + 1 < len(texts) and texts[end + 1].isascii() and "depth" in vocabulary.phrase(texts[end + 1]).terms
        if _designation_end(texts, end) or (is_figure(texts[end]) and not ((asks and not answered) or told)):
            break
        end += 1
    return end and min(end, len(texts))
