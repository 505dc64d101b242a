"""The words, symbols and units of the trade, and how a text is taken apart into them."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rollbook.interpret.notation.units import FACTORS
from rollbook.model.errors import RollbookError
from rollbook.project.settings import read_toml

USER_FILE = "vocabulary.toml"

_LOOSE = " \n-.‐_"
_FOOTNOTE = re.compile(r"\^\([^)]*\)")
_PARTED_SUBSCRIPT = re.compile(
    r"(?<=(?<![A-Za-z0-9])C)\s(?=(?:[0o][ra]?|[ra])(?![A-Za-z0-9.]))|(?<=Δ)\s|(?<=^[dD])\s(?=(?:[ashpu\d]|pw)$)"
)
"""The space that a converter left between a symbol and its subscript."""
_TOKEN = re.compile(r"(?:[A-Z]\.){1,2}[A-Z](?![A-Za-z])|Δ?[A-Za-zμ][A-Za-z0-9]*")
_SCALE = re.compile(
    r"10\^\((-?\d)\)|[x×]\s*(10+)(?![\d^])|(?<![\d.])(0\.0*1)\s*(?=mm|in)|(?<![\w.])(10+)\s*(?=k?N|kgf|lbf)"
)
_HUMP = re.compile(r"[a-z]{2}[A-Z][a-z]")
_QUANTITY = re.compile(r"(?<![\w.])\d[\d.]*\s*$")
"""A number before a unit sign, other than a multiplier. `20 mm` states a size, and not the unit of a table."""


@dataclass(frozen=True, slots=True)
class Phrase:
    """A text, taken apart."""

    text: str
    terms: frozenset[str]
    """What its words mean."""
    tokens: tuple[str, ...]
    """The runs of Latin letters that are no known word: symbols, codes, unit signs."""
    symbols: frozenset[str]
    """What those tokens may stand for."""
    units: tuple[str, ...]
    scale: float
    """A multiplier printed beside the unit, as in `×10³ N`."""


class Vocabulary:
    """The packaged vocabulary with a project's additions."""

    def __init__(self, files: Iterable[dict[str, Any]]) -> None:
        files = list(files)
        self.fingerprint = hashlib.sha256(repr(files).encode()).hexdigest()
        self._terms: dict[str, set[str]] = defaultdict(set)
        self._languages: dict[str, set[str]] = defaultdict(set)
        self._symbols: dict[str, set[str]] = defaultdict(set)
        self._units: dict[str, str] = {}
        self.editions: dict[str, list[str]] = {}
        """The words of dates, errata and makers, by term."""
        for file in files:
            for term, words in file.get("editions", {}).items():
                self.editions.setdefault(term, []).extend(words)
            for term, words in file.get("words", {}).items():
                for word in map(_fold, words):
                    self._terms[word].add(term)
                    self._languages[word] |= {file["language"]} if "language" in file else set()
            for term, symbols in file.get("symbols", {}).items():
                for symbol in symbols:
                    self._symbols[symbol].add(term)
            self._units |= {sign: unit for unit, signs in file.get("units", {}).items() for sign in signs}
        self._by_initial: dict[str, list[str]] = defaultdict(list)
        for word in sorted(self._terms, key=len, reverse=True):
            self._by_initial[word[0]].append(word)
        signs = "|".join(map(re.escape, sorted(self._units, key=len, reverse=True)))
        # `in` is a preposition where a word or number follows it.
        self._unit = re.compile(rf"(?<![A-Za-zφ])(?:{signs})(?![A-Za-z0-9])(?!(?<=(?<![A-Za-z])[Ii][Nn]) [A-Za-zμ\d])")
        self._phrases: dict[str, Phrase] = {}

    def phrase(self, text: str) -> Phrase:
        if text not in self._phrases:
            if len(self._phrases) > 50_000:
                self._phrases.clear()
            self._phrases[text] = self._take_apart(text)
        return self._phrases[text]

    def words_in(self, text: str) -> Iterator[tuple[int, int, set[str]]]:
        """Start, end and terms of each known word."""
        for start, end, word in self._scan(text):
            yield start, end, self._terms[word]

    def languages_of(self, text: str) -> Iterator[str]:
        """The language of each word that belongs to one language alone."""
        for _, _, word in self._scan(text):
            if len(self._languages[word]) == 1:
                yield from self._languages[word]

    def is_unit(self, token: str) -> bool:
        return token in self._units

    def _take_apart(self, text: str) -> Phrase:
        scale = _SCALE.search(text)
        unscaled = _SCALE.sub(" ", text)
        signs = (sign for sign in self._unit.finditer(unscaled) if not _QUANTITY.search(unscaled, 0, sign.start()))
        units = tuple(self._units[sign[0]] for sign in signs)
        # A sign of one letter stays in the text, for it may be a symbol too.
        rest = self._unit.sub(lambda match: match[0] if len(match[0]) == 1 else ";", text)
        rest = _PARTED_SUBSCRIPT.sub("", _FOOTNOTE.sub(" ", rest))
        terms: set[str] = set()
        for start, end, found in reversed(list(self.words_in(rest))):
            terms |= found
            rest = f"{rest[:start]};{rest[end:]}"
        tokens = tuple(_TOKEN.findall(rest))
        return Phrase(
            text=text,
            terms=frozenset(terms),
            tokens=tokens,
            symbols=frozenset(term for token in tokens for term in self._symbols.get(token, ())),
            units=units,
            scale=1.0 if not scale else 10.0 ** int(scale[1]) if scale[1] else float(scale[2] or scale[3] or scale[4]),
        )

    def _scan(self, text: str) -> Iterator[tuple[int, int, str]]:
        places = [place for place, char in enumerate(text) if char not in _LOOSE]
        folded = "".join(text[place].lower()[0] for place in places)
        at = 0
        while at < len(folded):
            step = 1
            for word in self._by_initial.get(folded[at], ()):
                if folded.startswith(word, at):
                    start, end = places[at], places[at + len(word) - 1] + 1
                    ending = "es" if word.endswith("s") else "s"
                    fits = _is_latin(word[-1]) and len(word) > 2 and text[end : end + len(ending)].lower() == ending
                    plural = len(ending) if fits else 0
                    if _stands_alone(text, start, end + plural):
                        yield start, end + plural, word
                        step = len(word) + plural
                        break
            at += step


def load_vocabulary(raw: Path | None = None) -> Vocabulary:
    """The packaged files, and `vocabulary.toml` in the folder `raw` if it has one."""
    files = [read_toml(path) for path in sorted(Path(__file__).parent.glob("*.toml"))]
    if raw and (raw / USER_FILE).is_file():
        added = read_toml(raw / USER_FILE)
        _check(added, files, raw / USER_FILE)
        files.append(added)
    return Vocabulary(files)


def _check(added: dict[str, Any], packaged: list[dict[str, Any]], path: Path) -> None:
    known = {
        section: {term for file in packaged for term in file.get(section, {})}
        for section in ("words", "symbols", "editions")
    }
    known["units"] = {unit for factors in FACTORS.values() for unit in factors}
    for section, entries in added.items():
        if section == "format_version":
            continue
        if section not in known or not isinstance(entries, dict):
            raise RollbookError(
                f"{path}: `{section}` is no section of this file. Use [words], [symbols], [units] or [editions]."
            )
        for term, words in entries.items():
            if term not in known[section]:
                choices = ", ".join(sorted(known[section]))
                raise RollbookError(f"{path}: [{section}] has no term `{term}`. Use one of: {choices}.")
            if not isinstance(words, list) or not all(isinstance(word, str) and _fold(word) for word in words):
                raise RollbookError(f'{path}: [{section}] {term} must be a list of texts, such as ["a word"].')


def _fold(word: str) -> str:
    return "".join(char.lower()[0] for char in word if char not in _LOOSE)


def _is_latin(char: str) -> bool:
    return char.isascii() and char.isalpha()


def _stands_alone(text: str, start: int, end: int) -> bool:
    """Latin words end at a space or sign; Chinese and Japanese ones may be part of a longer run."""
    before, after = text[start - 1 : start], text[end : end + 1]
    glued_left = _is_latin(text[start]) and before.isascii() and before.isalnum() and not _is_hump(text, start)
    return not glued_left and not (_is_latin(text[end - 1]) and _is_latin(after) and not _is_hump(text, end))


def _is_hump(text: str, at: int) -> bool:
    """Whether a new word begins here, as in `StaticLoad`."""
    return at > 1 and _HUMP.match(text, at - 2) is not None
