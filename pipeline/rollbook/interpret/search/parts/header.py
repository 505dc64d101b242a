"""What the words around a dimension table say of its columns, once nothing is left of their places but their order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from rollbook.interpret.dimensions.labels.roles import OTHER_NAMES
from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.notation.units import FACTORS, Dimension
from rollbook.interpret.search.printed import is_caption, is_prose
from rollbook.interpret.search.tokens import Token
from rollbook.interpret.vocabulary import Phrase, Vocabulary

_HEADING_TERMS = frozenset(
    {"designation", "dimensions", "rating", "dynamic", "static", "mass", "bore", "outside_diameter", "width"}
    | {"abutment", "mounting_dimensions", "mounting_hole"}
)
_BY_SYMBOL = ("bore", "outside_diameter", "width", "pitch_diameter", "shaft_abutment", "housing_abutment")
_BY_WORD = ("bore", "outside_diameter", "width", "pitch_diameter")
_MANY_LETTERS = 8
"""So many letters for each word of a header are those of a drawing."""
_LONGEST_SYMBOL, _LONGEST_HEADING = 5, 4
"""In characters, and in words."""
_INDENTED = 12
"""In characters. No converter pads the lines of a dump so far."""
BUILDS = ("cage", "separator", "full_complement")


@dataclass(frozen=True)
class Header:
    stretches: Sequence[Sequence[Token]]
    """Of words between figures or running text. The letters of a drawing have no word among them, and are not here."""
    words: Sequence[Token]
    """All that are no running text, such as the series that label the drawings."""
    vocabulary: Vocabulary
    fold: int = 0
    """The line at which the second half of a spread begins."""

    @cached_property
    def phrases(self) -> list[Phrase]:
        return [self.vocabulary.phrase(token.text) for stretch in self.stretches for token in stretch]

    @cached_property
    def terms(self) -> frozenset[str]:
        """Also of the words that have wrapped."""
        whole = (self.vocabulary.phrase(" ".join(token.text for token in stretch)) for stretch in self.stretches)
        return frozenset().union(*(phrase.terms for phrase in (*self.phrases, *whole)))

    @cached_property
    def symbols(self) -> list[tuple[str, int]]:
        """In their order, each with its line. The word for the mass stands in for its symbol."""
        tokens = [token for stretch in self.stretches for token in _from_left_to_right(stretch)]
        fused = {f"{symbol}{unit}": symbol for symbol in ("C", "C0") for unit in self.units("force")}
        return [
            (fused.get(symbol, symbol), line)
            for phrase, line in ((self.vocabulary.phrase(token.text), token.line) for token in tokens)
            for symbol in (*phrase.tokens, *["m"] * ("mass" in phrase.terms))
            if len(symbol) <= _LONGEST_SYMBOL and not self.vocabulary.is_unit(symbol)
        ]

    def may_head(self, attribute: str, line: int) -> bool:
        """A symbol heads no column in the other half of a spread."""
        return not self.places[attribute] or any(
            (self.symbols[n][1] < self.fold) == (line < self.fold) for n in self.places[attribute]
        )

    @cached_property
    def letters(self) -> list[frozenset[str]]:
        """What each symbol may stand for."""
        return [self.vocabulary.phrase(symbol).symbols for symbol, _ in self.symbols]

    def name_of(self, attribute: str) -> str:
        """Its symbol as printed, or else in words."""
        places = self.places[attribute]
        return self.symbols[places[0]][0] if places else attribute.rpartition("_")[0].replace("_", " ")

    def count(self, symbol: str) -> int:
        return sum(symbol in letter for letter in self.letters)

    @cached_property
    def is_rated(self) -> bool:
        """C0 is a clearance class too, so it takes a word or a unit of force beside it."""
        loaded = bool(self.terms & {"rating", "static"} or self.units("force"))
        return loaded and bool(self.count("c0") or self.count("c0a") or {"static", "rating"} <= self.terms)

    @cached_property
    def is_sized(self) -> bool:
        return {"bore_mm", "outside_diameter_mm"} <= self.places.keys()

    @cached_property
    def places(self) -> dict[str, list[int]]:
        """The attributes that it names, each with the places of its symbols among `letters`."""
        german = bool(self.count("outside_diameter_fallback")) and not self.count("outside_diameter")
        symbols = {f"{name}_mm": [name] for name in _BY_SYMBOL} | {f"{n}_kn": [n] for n in ("c0", "c", "c0a", "ca")}
        symbols["bore_mm"] += ["bore_fallback"] * (german or not self.count("bore"))
        symbols["outside_diameter_mm"] += ["outside_diameter_fallback"] * german
        symbols["width_mm"] += ["width_fallback"] * bool(self.count("width") or "width" in self.terms)
        found = {
            attribute: places
            for attribute, own in symbols.items()
            if (places := [n for n, letter in enumerate(self.letters) if letter.intersection(own)])
        }
        if german or not {"shaft_abutment_mm", "housing_abutment_mm"} <= found.keys():
            found = {attribute: places for attribute, places in found.items() if "abutment" not in attribute}
        if self.count("c0") > 1 and {"axial", "radial"} <= self.terms and "c0a_kn" not in found:
            found |= {"c0a_kn": found["c0_kn"], "ca_kn": found.get("c_kn", [])}
        if "c0a_kn" not in found:
            found.pop("ca_kn", None)
        worded = [f"{name}_mm" for name in _BY_WORD if name in self.terms]
        if "mass" in self.terms or self.units("mass"):
            found["mass_kg"] = [n for n, letter in enumerate(self.letters) if "mass" in letter]
        if not found.keys() & {"c0_kn", "c0a_kn"} and "static" in self.terms:
            axial = "a" * ("axial" in self.terms and "radial" not in self.terms)
            worded += [f"c0{axial}_kn", *[f"c{axial}_kn"] * ("dynamic" in self.terms)]
        found = {attribute: [] for attribute in worded} | found
        return {attribute: places for attribute, places in found.items() if self.is_rated or "_kn" not in attribute}

    @cached_property
    def mass_comes_last(self) -> bool | None:
        """Whether the word for the mass follows that for the ratings."""
        text = " ".join(phrase.text for phrase in self.phrases)
        said = [term for _, _, terms in self.vocabulary.words_in(text) for term in terms & {"mass", "rating"}]
        return said[0] == "rating" if len(set(said)) == 2 else None

    @cached_property
    def other_names(self) -> str | None:
        """The words that head former names or another maker's, or an unknown one between designations and sizes."""
        said = [phrase.text for phrase in self.phrases if phrase.terms & OTHER_NAMES]
        words = [self.vocabulary.phrase(word) for phrase in self.phrases for word in phrase.text.split()]
        for before, word, after in zip(words, words[1:], words[2:], strict=False):
            is_size = (after.terms | after.symbols) & {"bore", "outside_diameter", "dimensions"}
            said += [word.text] if "designation" in before.terms and word.unknown and not word.terms and is_size else []
        return said[0] if said else None

    def is_qualified(self, attribute: str) -> bool:
        """Whether its symbol stands in a short cell with a word that nothing explains, as in `C0 per pair`."""
        lines = {self.symbols[n][1] for n in self.places[attribute]}
        cells = (self.vocabulary.phrase(t.text) for stretch in self.stretches for t in stretch if t.line in lines)
        own = [
            cell
            for cell in cells
            if self.name_of(attribute) in cell.tokens or (attribute == "mass_kg" and "mass" in cell.terms)
        ]
        return bool(own) and all(cell.unknown and len(cell.text.split()) <= _LONGEST_HEADING for cell in own)

    def units(self, dimension: Dimension) -> list[str]:
        """A kilogram is a force only where no other unit is."""
        named = dict.fromkeys(unit for phrase in self.phrases for unit in phrase.units if unit in FACTORS[dimension])
        barred = {"length": {"μm"}, "force": {"kg", "lb"}, "mass": {"kgf"}}[dimension]
        return [unit for unit in named if unit not in barred]

    @cached_property
    def patterns(self) -> list[str]:
        """The series over groups of columns or under drawings, in their order. A bracket marks the tab of a page."""
        texts = (re.sub(r"\^?\(\d\)", "", token.text) for token in self.words)
        return [pattern for text in texts if "(" not in text for pattern in series_patterns(text)]

    @cached_property
    def builds(self) -> list[str]:
        """The kinds of roller guidance that head columns, in their order."""
        alone = [phrase for phrase in self.phrases if not phrase.terms & {"open", "sealed"}]
        found = (terms for phrase in alone for _, _, terms in self.vocabulary.words_in(phrase.text))
        return list(dict.fromkeys(build for terms in found for build in BUILDS if build in terms))


def header_of(tokens: Sequence[Token], vocabulary: Vocabulary) -> Header:
    def is_word(token: Token) -> bool:
        return token.kind == "word" and not is_prose(token.text, vocabulary) and not is_caption(token.text, vocabulary)

    runs = groupby((token for token in tokens if token.kind != "code"), key=is_word)
    stretches = [_without_drawing(list(run)) for worded, run in runs if worded]
    telling = [stretch for stretch in stretches if _tells(stretch, vocabulary)]
    return Header(telling, [token for stretch in stretches for token in stretch], vocabulary)


def _from_left_to_right(stretch: Sequence[Token]) -> Sequence[Token]:
    """Text that indents its lines keeps the places of its words, and those give their order.

    Series head groups of columns or label drawings, and would come between the symbols.
    """
    starts = (next(line).cell.offset or 0 for _, line in groupby(stretch, key=lambda token: token.line))
    is_placed = sum(start > _INDENTED for start in starts) > 1
    if not is_placed or any(series_patterns(token.text) for token in stretch if token.text.isupper()):
        return stretch
    return sorted(stretch, key=lambda token: token.cell.offset or 0)


def _without_drawing(stretch: Sequence[Token]) -> list[Token]:
    """A letter with the sign of a diameter stands in a drawing."""
    marked = [token.text.startswith("φ") for token in stretch]
    return [token for n, token in enumerate(stretch) if not marked[n] and not (n and stretch[n - 1].text == "φ")]


def _tells(stretch: Sequence[Token], vocabulary: Vocabulary) -> bool:
    """A longer line must have two words of a header, for one may be in a remark on a drawing."""
    found = ((vocabulary.phrase(token.text).terms & _HEADING_TERMS, len(token.text.split())) for token in stretch)
    worded = {term for terms, words in found if len(terms) > (words > _LONGEST_HEADING) for term in terms}
    whole = vocabulary.phrase(" ".join(token.text for token in stretch))
    is_plain = worded & {"dimensions", "rating", "mass"} or ("d", "D") in pairwise(token.text for token in stretch)
    if len(whole.tokens) > _MANY_LETTERS * len(worded) > 0 and not is_plain:
        return False
    loads = (
        whole.symbols & {"c0", "c0a"} or {"kN", "kg"} & set(whole.units) or {"bore", "outside_diameter"} <= whole.terms
    )
    return bool(worded or loads or whole.symbols == {"shaft_abutment", "housing_abutment"})
