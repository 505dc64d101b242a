"""Accuracy grades, clearance classes and series, where a header or caption names them."""

import re
from collections.abc import Iterable

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.designations import series_of, series_patterns
from rollbook.interpret.vocabulary import Phrase, Vocabulary

_GRADE = re.compile(r"(?<![A-Za-z0-9])(R?P[A-Z]?) ?([0-6])(?:\s*[-~]\s*([0-6]))?(?![0-9A-Za-z])")
_INCH_GRADE = re.compile(r"([AR]BEC)[ -]?(\d)")
_DIGIT = re.compile(r"(?<![A-Za-z0-9.(-])([02456])(?![0-9A-Za-z.)])")
_CLASS = re.compile(r"[A-Z]{1,3}\d?")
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


def classes_in(phrases: Iterable[Phrase], ledger: Ledger) -> tuple[str, ...]:
    """Clearance classes have no fixed form: any short code that is no unit, grade or series."""
    series = known_series(ledger)
    return tuple(
        dict.fromkeys(
            token
            for phrase in phrases
            for token in phrase.tokens
            if _CLASS.fullmatch(token) and len(token) > 1 and token not in series
            if not ledger.vocabulary.is_unit(token)
            and not grades_in([ledger.vocabulary.phrase(token)], ledger.vocabulary)
        )
    )


def known_series(ledger: Ledger) -> set[str]:
    listed = {series_of(pattern) for entry in ledger.profile.series for pattern in entry.match}
    return listed | ledger.series


def series_in(phrase: Phrase, ledger: Ledger) -> tuple[str, ...]:
    """The series of this document that a text names; and others where the word `series` goes with them."""
    patterns = [series_of(pattern) for pattern in series_patterns(phrase.text)]
    known = known_series(ledger)
    if "series" in phrase.terms and not known & set(patterns):
        plain = [p for p in patterns if p in phrase.tokens and not ledger.vocabulary.phrase(p).symbols]
        return tuple(p for p in plain if p != ledger.maker and not ledger.vocabulary.is_unit(p))
    return tuple(dict.fromkeys(pattern for pattern in patterns if pattern in known))
