"""The date and the language of a document."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePosixPath

from rollbook.interpret.vocabulary import Vocabulary

_YEAR = r"(?<!\d)(?P<year>(?:19|20)\d\d)(?!\d)"
_MONTH = r"(?<!\d)(?P<month>1[0-2]|0?[1-9])(?!\d)"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_IN_NAME = re.compile(rf"{_YEAR}-(?P<month>1[0-2]|0[1-9])(?!\d)")
_IN_TEXT = (
    re.compile(rf"{_YEAR}\s*[年./-]\s*{_MONTH}"),
    re.compile(rf"(?<![./]){_MONTH}\s*[./]\s*{_YEAR}"),
    re.compile(rf"\b(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?,?\s+{_YEAR}", re.IGNORECASE),
)


def edition_date(document_id: str, lines: Iterable[str], vocabulary: Vocabulary) -> str | None:
    """`YYYY-MM` in the file name, else the latest date on a line that speaks of a printing."""
    if named := _IN_NAME.search(PurePosixPath(document_id).name):
        return named[0]
    dates = [
        (int(match["year"]), int(month) if (month := match["month"]).isdigit() else _MONTHS.index(month.lower()) + 1)
        for line in lines
        if len(line) < 120
        for pattern in _IN_TEXT
        for match in pattern.finditer(line)
        if "printing" in vocabulary.phrase(line).terms
    ]
    return "{}-{:02d}".format(*max(dates)) if dates else None


def language_of(headings: Iterable[str], vocabulary: Vocabulary) -> str | None:
    """The language that most words of the headers belong to. Catalogs in any language write `max` and `min`."""
    votes = Counter(
        language
        for text in headings
        if len(text) > 4 or not text.isascii()
        for language in vocabulary.languages_of(text)
    )
    return min(votes, key=lambda language: (-votes[language], language), default=None)
