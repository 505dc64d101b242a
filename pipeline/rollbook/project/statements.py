"""The [[document]] entries of catalog.toml: what a file cannot say of itself."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date as Day
from fnmatch import fnmatchcase
from functools import cache
from typing import Literal

from rollbook.project.settings import Entry

_RANGE = re.compile(r"(\d{1,9})(?:\s*(-|–|—|~|〜|\.\.)\s*(\d{1,9})?)?")
_DATE = re.compile(r"((?:19|20)\d\d)(?:[-/.](\d\d?)(?:[-/.]\d\d?)?)?")
_OPEN_END = 10**9

Ranges = int | str | tuple[int | str, ...]
"""`12`, `"12-30, 41"`, `"200-"` or a list of these."""


@dataclass(frozen=True, kw_only=True)
class DocumentEntry(Entry):
    """Facts about the files that match a glob under the maker's folder."""

    match: str | tuple[str, ...]
    date: str | int | Day | None = None
    role: Literal["edition", "supplement"] | None = None
    product: Literal["crossed_roller", "other"] | None = None
    pages: Ranges | None = None
    lines: Ranges | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.date is None and self.role is None and self.product is None:
            raise ValueError("it states nothing; give date, role or product")
        if self.is_partial and self.product is None:
            raise ValueError("pages and lines say where `product` holds; give product too")
        if self.date is not None and self.month is None:
            raise ValueError(f'the date {self.date} is not understood; write it as "2024-03"')
        for ranges in (self.pages, self.lines):
            if ranges is not None:
                parsed_ranges(ranges)

    @property
    def is_partial(self) -> bool:
        """Whether `product` holds for some pages or lines only."""
        return self.pages is not None or self.lines is not None

    @property
    def month(self) -> str | None:
        """The date as YYYY-MM, or as YYYY where it names no month."""
        match = _DATE.fullmatch(_plain(self.date))
        if not match or (match[2] and not 1 <= int(match[2]) <= 12):
            return None
        return f"{match[1]}-{int(match[2]):02}" if match[2] else match[1]

    def names(self, document_id: str) -> bool:
        """Whether it is about this file. Case, Unicode form and the kind of slash do not matter."""
        name = _plain(document_id.partition("/")[2]).casefold()
        globs = (self.match,) if isinstance(self.match, str) else self.match
        spelled = (_plain(glob).casefold().replace("\\", "/").removeprefix("./") for glob in globs)
        return any(name == glob or fnmatchcase(name, glob) for glob in spelled)

    def covers(self, page: int | None, line: int | None) -> bool:
        """Whether `product` holds at this place. Without ranges it holds everywhere."""
        return is_within(self.pages, page) and is_within(self.lines, line)


def stated_for(entries: Iterable[DocumentEntry], document_id: str) -> list[DocumentEntry]:
    """The entries about one file. Where several state the same thing, the last counts."""
    return [entry for entry in entries if entry.names(document_id)]


def _plain(value: object) -> str:
    return unicodedata.normalize("NFKC", str(value)).strip()


def is_within(ranges: Ranges | None, at: int | None) -> bool:
    """Everything is within no ranges."""
    return ranges is None or (at is not None and any(at in span for span in parsed_ranges(ranges)))


@cache
def parsed_ranges(ranges: Ranges) -> list[range]:
    found = []
    for item in ranges if isinstance(ranges, tuple) else (ranges,):
        for text in re.split(r"[,;、]", _plain(item)):
            match = _RANGE.fullmatch(text.strip())
            first, last = (int(match[1]), int(match[3] or (_OPEN_END if match[2] else match[1]))) if match else (0, 0)
            if not 1 <= first <= last:
                raise ValueError(f'`{text.strip()}` is no range; write ranges as "12-30, 41", counted from 1')
            found.append(range(first, last + 1))
    return found
