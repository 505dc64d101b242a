"""Find the words of a list in a text, in scripts with and without spaces."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from operator import add
from typing import Any, NamedTuple

_LOOSE = " \n-.‐_"
_WITHOUT_LOOSE = str.maketrans("İ", "i", _LOOSE)
_HUMP = re.compile(r"[a-z]{2}[A-Z][a-z]")
_DISTINCT = 8
"""A word of this many letters is not part of a longer one by chance."""
_MOST_PIECES = 6
"""Of one compound."""


@dataclass
class _Word:
    terms: set[str] = field(default_factory=set)
    languages: set[str] = field(default_factory=set)
    endings: tuple[str, ...] = ("",)
    """Longest first."""
    compounds: bool = False


class Found(NamedTuple):
    start: int
    end: int
    terms: set[str]
    languages: set[str]


class WordList:
    """One section of the vocabulary files. The longest word at a place wins.

    A file's `endings` may follow its words, and its `spellings` give other ways to write them. Where it sets
    `compounds`, its words are also found in a compound that consists of known words. With `in_any_compound` the long
    ones are found whatever the rest of the compound is.
    """

    def __init__(self, files: Iterable[Mapping[str, Any]], section: str, *, in_any_compound: bool = False) -> None:
        self._in_any_compound = in_any_compound
        self._words: dict[str, _Word] = {}
        listed = [
            (fold(word), term, file)
            for file in files
            for term, words in file.get(section, {}).items()
            for word in words
        ]
        taken = {word for word, _, _ in listed}
        for word, term, file in listed:
            for spelled in {word} | (_spellings(word, file.get("spellings", {})) - taken):
                entry = self._words.setdefault(spelled, _Word())
                entry.terms.add(term)
                entry.languages |= {file["language"]} if "language" in file else set()
                entry.endings = tuple(sorted({*entry.endings, *file.get("endings", ())}, key=lambda e: (-len(e), e)))
                entry.compounds |= file.get("compounds", False)
        self._beginnings = {word[:end] for word in self._words for end in range(1, len(word) + 1)}

    def scan(self, text: str) -> Iterator[Found]:
        folded, places, joint, after = fold(text), list[int](), None, 0
        pairs = map(add, folded, folded[1:] + " ")
        for at in [at for at, pair in enumerate(pairs) if pair in self._beginnings or pair[0] in self._words]:
            if at < after or not self._spelled_at(folded, at):
                continue
            places = places or [place for place, char in enumerate(text) if char not in _LOOSE]
            if found := self._word_at(text, folded, places, at, joint == places[at], _MOST_PIECES):
                word, after = found
                end = places[after - 1] + 1
                yield Found(places[at], end, word.terms, word.languages)
                joint = end if word.compounds else None

    def _spelled_at(self, folded: str, at: int) -> list[str]:
        """The words whose letters begin here, the longest first."""
        found: list[str] = []
        for end in range(at + 1, len(folded) + 1):
            if (letters := folded[at:end]) not in self._beginnings:
                break
            if letters in self._words:
                found.insert(0, letters)
        return found

    def _word_at(
        self, text: str, folded: str, places: list[int], at: int, joined: bool, pieces: int
    ) -> tuple[_Word, int] | None:
        """The word that begins here, and where it ends in `folded`. `joined` is within a compound."""
        for spelled in self._spelled_at(folded, at) if pieces else ():
            word, start, stem = self._words[spelled], places[at], places[at + len(spelled) - 1] + 1
            anywhere = self._in_any_compound and word.compounds and len(spelled) >= _DISTINCT
            if _glued_left(text, start, stem) and not (anywhere or (joined and word.compounds)):
                continue
            for ending in _endings(word, spelled, text, stem):
                after = at + len(spelled) + len(ending)
                if not _glued_right(text, start, stem, stem + len(ending)):
                    return word, after
                rest = word.compounds and self._word_at(text, folded, places, after, True, pieces - 1)
                if rest and rest[0].compounds:
                    return word, after
            if anywhere:
                return word, at + len(spelled)
        return None


def fold(text: str) -> str:
    """Without case, spaces, hyphens and full stops."""
    return text.translate(_WITHOUT_LOOSE).lower()


def _spellings(word: str, spellings: Mapping[str, list[str]]) -> set[str]:
    found = {word}
    for usual, others in spellings.items():
        found |= {form.replace(usual, other) for form in found if usual in form for other in others}
    return found


def _endings(word: _Word, spelled: str, text: str, stem: int) -> Iterator[str]:
    """Those that the text has. Any Latin word may have an English plural."""
    is_latin = spelled[-1].isalpha() and spelled[-1] < "ɐ"
    plural = ("es" if spelled.endswith(("s", "sh", "ch")) else "s",) if is_latin and len(spelled) > 2 else ()
    return (ending for ending in (*plural, *word.endings) if text[stem : stem + len(ending)].lower() == ending)


def _is_spelled(char: str) -> bool:
    """Whether it is a letter of an alphabet whose words are parted by spaces."""
    return char.isalpha() and (char < "ɐ" or "Ѐ" <= char <= "ԯ")


def _is_hangul(char: str) -> bool:
    return "가" <= char <= "힣"


def _glued_left(text: str, start: int, end: int) -> bool:
    """Chinese and Japanese words may be part of a longer run. So may Korean ones, but not one syllable."""
    before = text[start - 1 : start]
    if _is_hangul(text[start]):
        return _is_hangul(before) and (end - start == 1 or " " in text[start:end])
    alphanumeric = _is_spelled(before) or (before.isascii() and before.isdigit())
    return _is_spelled(text[start]) and alphanumeric and not _is_hump(text, start)


def _glued_right(text: str, start: int, stem: int, end: int) -> bool:
    after = text[end : end + 1]
    if _is_hangul(text[start]) and stem - start == 1:
        return _is_hangul(after)
    return _is_spelled(text[end - 1]) and _is_spelled(after) and not _is_hump(text, end)


def _is_hump(text: str, at: int) -> bool:
    """Whether a new word begins here, as in `StaticLoad`."""
    return at > 1 and _HUMP.match(text, at - 2) is not None
