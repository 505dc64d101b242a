"""Find the vocabulary's [editions] words in a title or a heading."""

import re
import unicodedata
from functools import lru_cache

from rollbook.interpret.vocabulary import Vocabulary

_BRACKETED = re.compile(r"\([^)]*\)|\[[^\]]*\]")


def mentions(text: str, term: str, vocabulary: Vocabulary) -> bool:
    """Whether a word of the term stands in the text. A Latin word must stand by itself."""
    return _pattern(term, vocabulary).search(_folded(text)) is not None


def is_heading_for(text: str, term: str, vocabulary: Vocabulary) -> bool:
    """Whether the heading is a word of the term, alone or with one more word, as `Correct value (kN)` is."""
    folded = _folded(text)
    words = re.findall(r"[^\W_]+", _BRACKETED.sub(" ", folded)) or re.findall(r"[^\W_]+", folded)
    forms = {"".join(words), *(words if len(words) == 2 else ())}
    return not forms.isdisjoint(_unspaced(term, vocabulary))


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


@lru_cache(maxsize=32)
def _unspaced(term: str, vocabulary: Vocabulary) -> frozenset[str]:
    return frozenset(_folded(word).replace(" ", "") for word in vocabulary.editions.get(term, ()))


@lru_cache(maxsize=32)
def _pattern(term: str, vocabulary: Vocabulary) -> re.Pattern[str]:
    words = ("[-_ ]*".join(map(re.escape, _folded(word).split())) for word in vocabulary.editions.get(term, ()))
    return re.compile("|".join(rf"(?<![a-z]){word}(?![a-z])" if word.isascii() else word for word in words) or "(?!)")
