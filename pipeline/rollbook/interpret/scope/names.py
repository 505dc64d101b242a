"""Which products a text names, and whether it could be the heading of one."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from rollbook.interpret.tables.captions import is_caption
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.interpret.vocabulary.wordlist import Found, fold

Kind = Literal["crossed_roller", "rollers_only", "any_bearing", "other_bearing", "other_product", "related_product"]
"""The terms of the vocabulary. `rollers_only` is crossed rollers with no word on whether they turn or slide."""

OURS: frozenset[Kind] = frozenset({"crossed_roller", "rollers_only"})
OTHERS: frozenset[Kind] = frozenset({"other_bearing", "other_product", "related_product"})
LIST = 3
"""So many names together are a list. Two may be a chapter and its section."""

_RANKED: tuple[Kind, ...] = (
    "crossed_roller",
    "other_product",
    "rollers_only",
    "other_bearing",
    "any_bearing",
    "related_product",
)
"""Of the names in one heading, the first of these says what it is about."""
_HEADING_BYTES = 60
"""What a heading holds beside the product's name. Bytes measure the printed length of Latin and CJK text alike."""
_SUBTITLE_BYTES = 40
"""What it may hold more, after the name."""
_CAPTION_BYTES = 180
_SUBJECT_WITHIN = 12
"""A name that begins within this many characters is what its sentence is about."""
_NEXT_TO = re.compile(r"[\s\-ー・®™]{0,3}")
_SENTENCE = re.compile(r"。|[a-z가-힣]{3}[.!?](?:$| [A-Z가-힣])|[,、;]$")
_ITEM = re.compile(r"[-–•・·*※] ?\D|\(\d\d?\)")
_POINTER = re.compile(r"(?:[.·・…_] ?){5}|(?:\.{3}|…|[→⇒➔▶►☞])\s*(?:[A-Za-z]{1,2}[-. ]{0,2})?\d+\W*$")
_ENUMERATES = re.compile(r"[,、&]")


@dataclass(frozen=True, slots=True)
class Name:
    kind: Kind
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Mention:
    """What one line says of products."""

    form: Literal["heading", "title", "sentence", "aside"]
    """A title is that of a whole catalog. An aside points elsewhere, compares, lists, or labels a figure."""
    kind: Kind | None
    """What it is about. None where it names several products side by side, or one only in passing."""
    name: str
    kinds: frozenset[Kind]
    """All that it names."""

    @property
    def key(self) -> str:
        """Equal for the singular and the plural, and for all names of crossed rollers."""
        return "" if self.kind in OURS else fold(self.name).removesuffix("s")


def mention_in(text: str, vocabulary: Vocabulary) -> Mention | None:
    words = list(vocabulary.products.scan(text))
    names = list(_names(text, words))
    if not names:
        return None
    said = {term for word in words for term in word.terms}
    main = _main(text, names, words)
    kind, name = (main.kind, " ".join(text[main.start : main.end].split())) if main else (None, "")
    kinds = frozenset(name.kind for name in names)
    if "reference" in said or _is_aside(text, words, vocabulary):
        return Mention("aside", None, "", kinds)
    if "verb" in said or _is_sentence(text, names, vocabulary):
        is_subject = main and len(names) == 1 and main.start < _SUBJECT_WITHIN and not text[0].islower()
        return Mention("sentence", kind if is_subject else None, name, kinds)
    return Mention("aside" if not main else "title" if "catalog" in said else "heading", kind, name, kinds)


def announces_list(text: str, vocabulary: Vocabulary) -> bool:
    """Whether it is a heading such as `Applications`, under which other products are named in passing."""
    short = len(text.encode()) < _HEADING_BYTES and not _SENTENCE.search(text)
    return short and any("listing" in word.terms for word in vocabulary.products.scan(text))


def names_another(text: str, vocabulary: Vocabulary) -> bool:
    """Whether a figure in this sentence might be that of another product."""
    said = mention_in(text, vocabulary)
    return said is not None and bool(said.kinds & {"other_bearing", "other_product"})


def is_prose(text: str) -> bool:
    return bool(_SENTENCE.search(text)) or len(text.encode()) > _HEADING_BYTES


def _names(text: str, words: Sequence[Found]) -> Iterator[Name]:
    index = 0
    while index < len(words):
        run = [words[index]]
        for word in words[index + 1 : index + 3]:
            if not _NEXT_TO.fullmatch(text, run[-1].end, word.start):
                break
            run.append(word)
        kind, length = _kind_of([word.terms for word in run])
        if kind:
            yield Name(kind, run[0].start, run[length - 1].end)
        index += length


def _kind_of(run: Sequence[set[str]]) -> tuple[Kind | None, int]:
    """What some words that stand next to each other name, and how many of them the name takes."""
    first, second, third = (*run, set(), set())[:3]
    if "crossed_roller" in first:
        if second & {"bearing", "any_bearing", "other_bearing"}:
            return "crossed_roller", 2
        if second & {"linear", "other_product", "related_product"} and "bearing" in third:
            return "crossed_roller", 3
        return ("other_product", 2) if second & {"linear", "other_product"} else ("rollers_only", 1)
    kind = next((kind for kind in _RANKED if kind in first), None)
    if kind and "used_in" in second:
        return ("any_bearing", 3) if "bearing" in third else (None, 2)
    if kind == "other_bearing" and kind in second:
        return kind, 2
    if kind and "bearing" in second:
        # A reducer bearing is a bearing, and no reducer.
        return ("other_bearing" if kind == "other_bearing" else "any_bearing"), 2
    return kind, 1


def _main(text: str, names: Sequence[Name], words: Sequence[Found]) -> Name | None:
    """The name that the others qualify. What follows `bearings for` is where they are used."""
    subjects = [name.start for name in names] + [word.start for word in words if "bearing" in word.terms]
    use = next((word.start for word in words if "used_for" in word.terms and word.start > min(subjects)), len(text))
    own = [name for name in names if name.start < use]
    kinds = {name.kind for name in own}
    if kinds & OURS and kinds & OTHERS:
        between = range(own[0].end, own[-1].start)
        joined = any("conjunction" in word.terms and word.start in between for word in words)
        listed = "crossed_roller" in kinds and _ENUMERATES.search(text, between.start, between.stop)
        if joined or listed or len(own) >= LIST:
            return None
    main = min(own, key=lambda name: _RANKED.index(name.kind), default=None)
    if main and main.kind == "rollers_only" and any(word.terms & {"bearing", "any_bearing"} for word in words):
        return Name("crossed_roller", main.start, main.end)
    return main


def _is_aside(text: str, words: Sequence[Found], vocabulary: Vocabulary) -> bool:
    """An entry of the contents, an item of a list, a note, or the caption of a figure."""
    figure = "figure" in words[0].terms and words[0].start < 2
    note = any(start < 2 and "note" in terms for start, _, terms in vocabulary.words_in(text[:_SUBJECT_WITHIN]))
    return figure or note or bool(_POINTER.search(text) or _ITEM.match(text))


def _is_sentence(text: str, names: Sequence[Name], vocabulary: Vocabulary) -> bool:
    rest = len(text.encode()) - sum(len(text[name.start : name.end].encode()) for name in names)
    if is_caption(text, vocabulary):
        return rest > _CAPTION_BYTES
    most = _HEADING_BYTES + _SUBTITLE_BYTES * (names[0].start < _SUBJECT_WITHIN)
    return rest > most or bool(_SENTENCE.search(text)) or (text[0].islower() and rest > _SUBJECT_WITHIN)
