"""The date, the role and the language of a document."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Literal

from rollbook.interpret.editions.calendar import Date, dates_in, plain
from rollbook.interpret.editions.words import mentions
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Line
from rollbook.project.statements import DocumentEntry, stated_for

_COLOPHON_LENGTH = 120
"""A longer line is running text."""
_BARE_YEAR_LENGTH = 40
"""A year without a month dates the document only on a line as short as `2024 edition`."""
_TITLE_LINES = 3
"""The lines in which a document says that it is an errata sheet. A later mention is a section or a remark."""
_LEAD_MONTHS = 3
"""A catalog is printed up to this long before or after the date that it goes by."""
_DIGITS = re.compile(r"\d+")
_STANDARD = re.compile(r"(?<![A-Za-z])(?:ISO|JIS|DIN|GB|JB|CNS|KS|EN|ANSI|ABMA)(?:/[A-Z]+)? ?[A-Z]? ?\d")
_LETTERS_AT_END = re.compile(r"([A-Za-z]+)[ -]?$")
_AS_STATED = re.compile(r"\d{4}-\d\d(?!-?\d)")
"""How a person who names a file after its edition writes the date."""


@dataclass(frozen=True)
class Edition:
    date: str | None
    basis: str | None
    role: Literal["edition", "supplement"]
    contradiction: tuple[Line, str] | None = None
    """The colophon, and how the file name contradicts it."""


def edition_of(
    document_id: str,
    lines: Sequence[Line],
    entries: Iterable[DocumentEntry],
    vocabulary: Vocabulary,
    *,
    parts: Collection[str] = (),
    only_errata: bool = False,
) -> Edition:
    """`parts` are the part_ids that it lists. `only_errata`: its only data are tables of wrong and right."""
    stated = stated_for(entries, document_id)
    name = PurePosixPath(document_id).stem
    titles = [line.text for line in lines[:_TITLE_LINES] if len(line.text) < _COLOPHON_LENGTH]
    titles = [text for text in titles if mentions(text, "supplement", vocabulary)]
    amends = only_errata or bool(titles) or mentions(name, "supplement", vocabulary)
    role = next((entry.role for entry in reversed(stated) if entry.role), "supplement" if amends else "edition")
    if month := next((entry.month for entry in reversed(stated) if entry.month), None):
        return Edition(month, "catalog.toml", role)
    named = _named(name, parts, vocabulary)
    # The title of an errata sheet gives the date of the catalog that it amends.
    colophon = _colophon((line for line in lines if line.text not in titles), vocabulary)
    if named and colophon:
        return _reconciled(document_id, named, *colophon, role)
    if named or colophon:
        return Edition(str(colophon[0] if colophon else named), "colophon" if colophon else "file name", role)
    amended = _latest(date for text in titles for date in dates_in(text, vocabulary))
    return Edition(str(amended), "title", role) if amended else Edition(None, None, role)


def _latest(dates: Iterable[Date]) -> Date | None:
    return max(dates, key=_rank, default=None)


def _rank(date: Date) -> tuple[int, int]:
    return date.year, date.month or 0


def _named(name: str, parts: Collection[str], vocabulary: Vocabulary) -> Date | None:
    """The date in a file name. Beside another, one with a day is that of the download."""

    def is_size(date: Date) -> bool:
        """As in `XR 2008.pdf`, the data sheet of one part."""
        text = plain(name)
        series, size = _LETTERS_AT_END.search(text, 0, date.start), _DIGITS.match(text, date.start)
        stem = f":{series[1].upper()}{size[0]}" if series and size else None
        return bool(stem and any(stem in part_id.replace("-", "") for part_id in parts))

    dates = [date for date in dates_in(name, vocabulary) if not is_size(date)]
    return min(dates, key=lambda date: (date.has_day, not date.month, date.start), default=None)


def _colophon(lines: Iterable[Line], vocabulary: Vocabulary) -> tuple[Date, Line] | None:
    """The latest date on a line that speaks of a printing, and of no standard's."""
    found = [
        (date, line)
        for line in lines
        if len(line.text) < _COLOPHON_LENGTH and _DIGITS.search(plain(line.text)) and not _STANDARD.search(line.text)
        for date in dates_in(line.text, vocabulary)
        if (date.month or len(line.text) < _BARE_YEAR_LENGTH) and "printing" in vocabulary.phrase(line.text).terms
    ]
    return max(found, key=lambda pair: (bool(pair[0].month), _rank(pair[0])), default=None)


def _reconciled(
    document_id: str, named: Date, printed: Date, line: Line, role: Literal["edition", "supplement"]
) -> Edition:
    by_name, by_colophon = (str(named), "file name"), (str(printed), "colophon")
    # A bare year beside a word for printing may be that of a copyright.
    if named.months_from(printed) <= _LEAD_MONTHS or not (printed.month or named.has_day):
        return Edition(*(by_colophon if printed.month and not named.month else by_name), role)
    stated = _AS_STATED.match(plain(PurePosixPath(document_id).stem), named.start)
    date, basis = by_name if stated else by_colophon
    folder = document_id.partition("/")[0]
    message = (
        f"the colophon dates this edition {printed}, and the file name {named}; the {basis} was followed. "
        f"Rename the file, or give its `date` in a [[document]] entry of raw/{folder}/catalog.toml."
    )
    return Edition(date, basis, role, (line, message))


def language_of(headings: Iterable[str], vocabulary: Vocabulary) -> str | None:
    """The language that most words of the headers belong to. Catalogs in any language write `max` and `min`."""
    votes = Counter(
        language
        for text in headings
        if len(text) > 4 or not text.isascii()
        for language in vocabulary.languages_of(text)
    )
    return min(votes, key=lambda language: (-votes[language], language), default=None)
