"""Dates as catalogs and file names spell them. The names of months and eras come from the vocabulary."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from rollbook.interpret.vocabulary import Vocabulary

_YEARS = range(1950, 2070)
"""A number outside these is a size or a catalog number."""
_IDEOGRAPHIC = re.compile("[〇○零一二三四五六七八九十]+")
_DIGITS = str.maketrans("〇○零一二三四五六七八九", "000123456789")

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_MONTH = r"(?P<month>1[0-2]|0?[1-9])"
_DAY = r"(?P<day>3[01]|[12]\d|0?[1-9])"
_BEFORE, _AFTER = r"(?<!\d)", r"(?!\d)"


@dataclass(frozen=True)
class Date:
    year: int
    month: int | None
    has_day: bool
    start: int
    """Where in the text it begins."""

    def __str__(self) -> str:
        return f"{self.year}-{self.month:02}" if self.month else str(self.year)

    def months_from(self, other: "Date") -> int:
        """How far apart the two are at the least. A bare year stands for any of its months."""
        begins = max(date.year * 12 + (date.month or 1) for date in (self, other))
        ends = min(date.year * 12 + (date.month or 12) for date in (self, other))
        return max(0, begins - ends)


def plain(text: str) -> str:
    """With ASCII digits for full-width and ideographic ones. `dates_in` counts places in this text."""
    return _IDEOGRAPHIC.sub(lambda run: _arabic(run[0]), unicodedata.normalize("NFKC", text))


def dates_in(text: str, vocabulary: Vocabulary) -> list[Date]:
    """Each date in the text. Where spellings overlap, the fuller one counts."""
    text, found = plain(text), []
    for pattern in _spellings(vocabulary):
        for match in pattern.finditer(text):
            if (date := _date(match, vocabulary)).year in _YEARS:
                found.append(date)
                text = text[: match.start()] + "\0" * len(match[0]) + text[match.end() :]
    return found


def _arabic(numerals: str) -> str:
    tens, ten, units = numerals.translate(_DIGITS).partition("十")
    return f"{tens or 1}{units or 0}" if ten else tens


def _numbered(vocabulary: Vocabulary, kind: str) -> Iterator[tuple[str, int]]:
    """The words of `month_3` or `era_2019`, each with that number."""
    for term, words in vocabulary.editions.items():
        if term.startswith(f"{kind}_"):
            yield from ((word.casefold(), int(term.rpartition("_")[2])) for word in words)


def _either(words: list[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True))) or "(?!)"


@lru_cache(maxsize=4)
def _spellings(vocabulary: Vocabulary) -> list[re.Pattern[str]]:
    months, eras = (_either([word for word, _ in _numbered(vocabulary, kind)]) for kind in ("month", "era"))
    year_sign, first_year = (_either(vocabulary.editions.get(term, [])) for term in ("year", "first_year"))
    name = rf"(?<![A-Za-z])(?P<name>{months})(?![A-Za-z])"
    after_year = rf"\s*(?:{year_sign}|[-./_])\s*{_MONTH}{_AFTER}(?:(?:[-./_]|[^\W\dA-Za-z] ?){_DAY}{_AFTER})?"
    ordinal = rf"{_DAY}(?:st|nd|rd|th)?"
    spellings = (
        rf"(?P<era>{eras})\s*(?P<count>\d{{1,3}}|{first_year})(?:{after_year}|\s*(?:{year_sign}))",
        rf"{_BEFORE}{_YEAR}{after_year}",
        rf"{_BEFORE}{_YEAR}(?P<month>1[0-2]|0[1-9])(?:(?P<day>3[01]|[12]\d|0[1-9])(?:\d{{4}}|\d{{6}})?)?{_AFTER}",
        rf"{_BEFORE}{_DAY}(?P<mark>[-./_])(?P<other>\d\d?)(?P=mark){_YEAR}{_AFTER}",
        rf"{_BEFORE}{ordinal}[-._ ]*{name}[-.,_ ]*{_YEAR}{_AFTER}",
        rf"{name}[-.,_ ]*(?:{ordinal}[-,_ ]+)?{_YEAR}{_AFTER}",
        rf"{_BEFORE}{_YEAR}[-.,_ ]*{name}",
        # A number before a year, as in a file's `part-2-2024`, is a month only if it is written as one.
        rf"(?<![\dA-Za-z])(?P<month>1[0-2]|0[1-9]|[1-9](?=\s*[./]))\s*[-./_]\s*{_YEAR}{_AFTER}",
        rf"{_BEFORE}{_YEAR} (?P<month>1[0-2]|0[1-9]){_AFTER}",
        rf"{_BEFORE}{_YEAR}{_AFTER}",
    )
    return [re.compile(spelling, re.IGNORECASE) for spelling in spellings]


def _date(match: re.Match[str], vocabulary: Vocabulary) -> Date:
    parts = {name: text for name, text in match.groupdict().items() if text}
    if "era" in parts:
        count = int(parts["count"]) if parts["count"].isdigit() else 1
        year = dict(_numbered(vocabulary, "era"))[parts["era"].casefold()] + count - 1
    else:
        year = int(parts["year"])
    if "name" in parts:
        month = dict(_numbered(vocabulary, "month")).get(parts["name"].casefold())
    elif "other" in parts:
        month = _month_of_two(int(parts["day"]), int(parts["other"]), parts["mark"])
    else:
        month = int(parts["month"]) if "month" in parts else None
    return Date(year, month, "day" in parts, match.start())


def _month_of_two(first: int, second: int, mark: str) -> int | None:
    """Full stops put the day first. With other marks, 03/04/2024 gives no month."""
    possible = {number for number in ((second,) if mark == "." else (first, second)) if 1 <= number <= 12}
    return possible.pop() if len(possible) == 1 else None
