"""Accuracy grades, where a header or caption names them."""

import re
from collections.abc import Iterable

from rollbook.interpret.vocabulary import Phrase, Vocabulary

_GRADE = re.compile(r"(?<![A-Za-z0-9])(R?P[A-Z]?) ?([0-6])(?:\s*[-~]\s*([0-6]))?(?![0-9A-Za-z])")
_INCH_GRADE = re.compile(r"([AR]BEC)[ -]?(\d)")
_DIGIT = re.compile(r"(?<![A-Za-z0-9.(-])([02456])(?![0-9A-Za-z.)])")
_COARSE_TO_FINE = "06542"


def grades_in(phrases: Iterable[Phrase], vocabulary: Vocabulary, *, digits: bool = True) -> tuple[str, ...]:
    """`P0` for class 0; `RP6-2` is a range. In a caption a bare digit is the table's number, so `digits` is off."""
    found: list[str] = []
    phrases = list(phrases)
    worded = any("grade" in phrase.terms for phrase in phrases)
    for phrase in phrases:
        text = re.sub(r"\^\([^)]*\)", "", phrase.text)
        if digits and (worded or _GRADE.search(text)):
            found += [f"P{digit}" for digit in _DIGIT.findall(_INCH_GRADE.sub("", _GRADE.sub("", text)))]
        for prefix, first, last in _GRADE.findall(text):
            run = _COARSE_TO_FINE[_COARSE_TO_FINE.find(first) : _COARSE_TO_FINE.find(last) + 1] if last else ""
            found += [prefix + digit for digit in run or first]
        found += ["".join(match) for match in _INCH_GRADE.findall(text)]
        found += ["P0" if t == "PN" else t for t in phrase.tokens if "grade" in vocabulary.phrase(t).symbols]
    return tuple(dict.fromkeys(found))


def fineness(grade: str) -> tuple[str, int] | None:
    """The family of a grade and its rank in it, from the coarsest. Class 0 begins every family."""
    match = re.fullmatch(r"(R?P[A-Z]?)([06542])", grade)
    return (match[1], _COARSE_TO_FINE.index(match[2])) if match else None
