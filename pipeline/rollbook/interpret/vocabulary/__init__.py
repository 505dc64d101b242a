"""The words, symbols and units of the trade, and how a text is taken apart into them."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from rollbook.interpret.notation.numbers import without_flat_marks
from rollbook.interpret.notation.units import FACTORS
from rollbook.interpret.vocabulary.wordlist import WordList, fold
from rollbook.model.errors import RollbookError
from rollbook.project.settings import Snapshot, read_toml

USER_FILE = "vocabulary.toml"

_FOOTNOTE = re.compile(r"\^\([^)]*\)|\(\d\)")
_PARTED_SUBSCRIPT = re.compile(
    r"(?<=(?<![A-Za-z0-9])C)\s(?=(?:[0o][ra]?|[ra])(?![A-Za-z0-9.]))|(?<=Δ)\s"
    r"|(?<=^[dD])\s(?=(?:[ashpu\d]|pw)$)|(?<=^r)\s(?=\d ?(?:min)?$)"
)
"""The space that a converter left between a symbol and its subscript."""
_JOINED_LIMIT = re.compile(r"\b([dD][ash]?)(min|max)\b")
_LETTERS = "A-Za-zÀ-ÖÙ-öù-ɏḀ-ỿЀ-ԯ"
"""Latin and Cyrillic."""
_TOKEN = re.compile(
    rf"(?:[A-Z]\.){{1,2}}[A-Z](?![A-Za-z])|(?:[dl]['’](?=[{_LETTERS}]))?Δ?[μ{_LETTERS}][0-9{_LETTERS}]*"
)
_OTHER_SCRIPT = re.compile(r"[^\W\d\x00-\u052f\u1e00-\u2bff]+")
"""Chinese, Japanese, Korean and the like have no symbols among their words."""
_SHORTEST_WORD = 3
"""A shorter run of letters is a symbol of the drawing."""
_SCALE = re.compile(
    r"10\^\((-?[0-5])\)|[x×]\s*(10+)(?![\d^])|(?<![\d.])(0\.0*1)\s*(?=mm|in)|(?<![\w.])(10+)\s*(?=k?N|kgf|lbf)"
)
_NO_PREPOSITION = r"(?!(?<=(?<![A-Za-z])[Ii][Nn]) [A-Za-zμ\d])"
"""`in` is no unit where a word or number follows it."""
_QUANTITY = re.compile(r"(?<![\w.])\d[\d.]*\s*$")
"""A number before a unit sign, other than a multiplier. `20 mm` states a size, and not the unit of a table."""


class Word(NamedTuple):
    text: str
    terms: frozenset[str]
    """Empty if the vocabulary lacks it."""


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
    words: tuple[Word, ...] = ()
    """All that is neither a symbol nor a unit."""

    @property
    def unknown(self) -> tuple[str, ...]:
        """The words that the vocabulary lacks."""
        return tuple(word.text for word in self.words if not word.terms)

    def left_over(self, explained: Set[str]) -> tuple[str, ...]:
        """The words, known or not, that mean none of these terms."""
        return tuple(word.text for word in self.words if not word.terms & explained)


class Vocabulary:
    """The packaged vocabulary with a project's additions."""

    def __init__(self, files: Iterable[dict[str, Any]]) -> None:
        files = list(files)
        self.fingerprint = hashlib.sha256(repr(files).encode()).hexdigest()
        self._files = files
        self._symbols: dict[str, set[str]] = defaultdict(set)
        self._units: dict[str, str] = {}
        self.standard_series = {name for file in files for names in file.get("series", {}).values() for name in names}
        """What all makers call other kinds of bearing."""
        self.editions: dict[str, list[str]] = {}
        """The words of dates, errata and makers, by term."""
        for file in files:
            for term, words in file.get("editions", {}).items():
                self.editions.setdefault(term, []).extend(words)
            for term, symbols in file.get("symbols", {}).items():
                for symbol in symbols:
                    self._symbols[symbol].add(term)
            self._units |= {sign: unit for unit, signs in file.get("units", {}).items() for sign in signs}
        signs = "|".join(map(re.escape, sorted(self._units, key=len, reverse=True)))
        self._unit = re.compile(rf"(?<![φ{_LETTERS}])(?:{signs})(?![0-9{_LETTERS}]){_NO_PREPOSITION}")
        self._phrases: dict[str, Phrase] = {}

    @cached_property
    def _words(self) -> WordList:
        return WordList(self._files, "words")

    @cached_property
    def products(self) -> WordList:
        """The names of products, kept apart so that none hides a word of a header."""
        return WordList(self._files, "products", in_any_compound=True)

    def __reduce__(self) -> tuple[object, ...]:
        return _built, (json.dumps(self._files),)

    def phrase(self, text: str) -> Phrase:
        if (phrase := self._phrases.get(text)) is None:
            if len(self._phrases) > 50_000:
                self._phrases.clear()
            phrase = self._phrases[text] = self._take_apart(text)
        return phrase

    def words_in(self, text: str) -> Iterator[tuple[int, int, set[str]]]:
        """Start, end and terms of each known word."""
        return (found[:3] for found in self._words.scan(text))

    def languages_of(self, text: str) -> Iterator[str]:
        """The language of each word that belongs to one language alone."""
        for found in self._words.scan(text):
            if len(found.languages) == 1:
                yield from found.languages

    def is_unit(self, token: str) -> bool:
        return token in self._units

    def _take_apart(self, text: str) -> Phrase:
        scale = _SCALE.search(text)
        unscaled = _SCALE.sub(" ", text)
        signs = (sign for sign in self._unit.finditer(unscaled) if not _QUANTITY.search(unscaled, 0, sign.start()))
        units = tuple(self._units[sign[0]] for sign in signs)
        # A sign of one letter stays in the text, for it may be a symbol too.
        rest = self._unit.sub(lambda match: match[0] if len(match[0]) == 1 else ";", text)
        rest = _PARTED_SUBSCRIPT.sub("", without_flat_marks(_FOOTNOTE.sub(" ", rest)))
        rest = _JOINED_LIMIT.sub(r"\1 \2", rest)
        known: list[Word] = []
        for start, end, found in reversed(list(self.words_in(rest))):
            known.insert(0, Word(rest[start:end], frozenset(found)))
            rest = f"{rest[:start]};{rest[end:]}"
        tokens = tuple(_TOKEN.findall(rest))
        unknown = [*filter(self._is_word, tokens), *_OTHER_SCRIPT.findall(rest)]
        return Phrase(
            text=text,
            terms=frozenset(term for word in known for term in word.terms),
            tokens=tokens,
            symbols=frozenset(term for token in tokens for term in self._symbols.get(token, ())),
            units=units,
            scale=1.0 if not scale else 10.0 ** int(scale[1]) if scale[1] else float(scale[2] or scale[3] or scale[4]),
            words=(*known, *(Word(word, frozenset()) for word in unknown if word not in self._units)),
        )

    def _is_word(self, token: str) -> bool:
        """Symbols have digits or capitals among small letters, as `Dpw1` and `diZT`."""
        cased = token.isupper() or token[1:].islower()
        lettered = token.isalpha() or "'" in token or "’" in token
        return len(token) >= _SHORTEST_WORD and cased and lettered and token not in self._symbols


@lru_cache(maxsize=2)
def _built(files: str) -> Vocabulary:
    """From the files as JSON. A worker gets them with each document, and a server at each draft: both build it once."""
    return Vocabulary(json.loads(files))


@cache
def _packaged() -> list[dict[str, Any]]:
    return [read_toml(path) for path in sorted(Path(__file__).parent.glob("*.toml"))]


def load_vocabulary(raw: Path | None = None, snapshot: Snapshot | None = None) -> Vocabulary:
    """The packaged files, and `vocabulary.toml` in the folder `raw` if it has one."""
    if raw and (added := read_toml(raw / USER_FILE, snapshot)):
        _check(added, _packaged(), raw / USER_FILE)
        return _built(json.dumps([*_packaged(), added]))
    return _built(json.dumps(_packaged()))


def _check(added: dict[str, Any], packaged: list[dict[str, Any]], path: Path) -> None:
    known = {
        section: {term for file in packaged for term in file.get(section, {})}
        for section in ("words", "symbols", "editions", "products")
    }
    known["units"] = {unit for factors in FACTORS.values() for unit in factors}
    for section, entries in added.items():
        if section == "format_version":
            continue
        if section not in known or not isinstance(entries, dict):
            raise RollbookError(
                f"{path}: `{section}` is no section of this file. Use [words], [symbols], [units], [products] "
                "or [editions]."
            )
        for term, words in entries.items():
            if term not in known[section]:
                choices = ", ".join(sorted(known[section]))
                raise RollbookError(f"{path}: [{section}] has no term `{term}`. Use one of: {choices}.")
            if not isinstance(words, list) or not all(isinstance(word, str) and fold(word) for word in words):
                raise RollbookError(f'{path}: [{section}] {term} must be a list of texts, such as ["a word"].')
