"""Which length a heading names. Each rule answers or passes, and the first answer in `_RULES` counts."""

from collections.abc import Callable
from dataclasses import dataclass

from rollbook.interpret.dimensions.labels.roles import BOLT_CIRCLE, UNKNOWN, Label, Strength, length
from rollbook.interpret.dimensions.labels.symbols import symbol_of
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Vocabulary

SIZE_TERMS = frozenset(
    {"bore", "outside_diameter", "width", "section_height", "pitch_diameter", "bolt_circle", "shaft_diameter"}
    | {"oil_hole", "chamfer", "fillet", "abutment", "mounting_hole", "mounting_dimensions", "dimensions"}
)
_SHOULDERS = ("shaft_abutment", "housing_abutment")
_LONGEST_LETTERING = 8
"""A header cell of more characters is a phrase that happens to hold a letter, and not the letter of a drawing."""


@dataclass(frozen=True)
class _Said:
    """What the cells of a heading say of a length."""

    heading: Heading
    letter: str | None
    symbols: frozenset[str]
    """What the letter may stand for."""
    leaf: frozenset[str]
    """The terms of the lowest cell that has the letter or a word for a length."""

    @property
    def terms(self) -> frozenset[str]:
        return self.heading.terms

    @property
    def under_holes(self) -> bool:
        return bool(self.terms & {"mounting_hole", "bolt_circle"})

    @property
    def under_shoulders(self) -> bool:
        return bool(self.terms & {"abutment", "mounting_dimensions"})


def size_label(heading: Heading, vocabulary: Vocabulary) -> Label:
    letter = symbol_of(heading, vocabulary)
    named = [phrase.terms for phrase in heading.phrases if phrase.terms & SIZE_TERMS or letter in phrase.tokens]
    said = _Said(heading, letter, vocabulary.phrase(letter or "").symbols, named[-1] if named else frozenset())
    return next(filter(None, (rule(said) for rule in _RULES)), UNKNOWN)


def _diameter_by_word_and_symbol(said: _Said) -> Label | None:
    """`Bore d` is the bore under any group heading but that of holes."""
    if said.under_holes or said.leaf & {"oil_hole", "abutment"}:
        return None
    agreed = (role for role in ("bore", "outside_diameter") if role in said.leaf & said.symbols)
    return next((length(f"{role}_mm", Strength.WORD_AND_SYMBOL) for role in agreed), None)


def _width_by_word_and_symbol(said: _Said) -> Label | None:
    """`Width B`, where the cell does not say that it is the width of something else."""
    plain = said.leaf & SIZE_TERMS - {"dimensions"} == {"width"}
    return length("width_mm", Strength.WORD_AND_SYMBOL) if plain and "width" in said.symbols else None


def _detail_by_word(said: _Said) -> Label | None:
    """Oil holes and edges have diameters and widths of their own. A shoulder may share a group with a fillet."""
    if said.under_shoulders and said.symbols & set(_SHOULDERS):
        return None
    details = ("oil_hole", "chamfer", "fillet", "section_height")
    return next((length(stem) for stem in details if stem in said.terms), None)


def _bolt_circle(said: _Said) -> Label | None:
    lettered = "bolt_circle" in said.symbols and "pitch_diameter" not in said.leaf
    return length(BOLT_CIRCLE) if lettered or "bolt_circle" in said.leaf else None


def _pitch_circle_by_word(said: _Said) -> Label | None:
    """That of the rollers, unless the heading names holes or one ring."""
    if "pitch_diameter" not in said.terms:
        return None
    drilled = said.under_holes or said.terms & {"inner", "outer", "bolt"}
    return length(BOLT_CIRCLE) if drilled else length("pitch_diameter_mm", Strength.WORD_AND_SYMBOL)


def _main_size_by_word(said: _Said) -> Label | None:
    """The bore of the outer ring is not the bearing's, nor is the outside diameter of the inner ring."""
    for role, wrong_ring in (
        () if said.under_shoulders else (("bore", "outer"), ("outside_diameter", "inner"), ("width", ""))
    ):
        if role in (said.leaf if said.under_holes else said.terms) and wrong_ring not in said.terms:
            return length(f"{role}_mm", Strength.WORD_AND_SYMBOL if role in said.symbols else Strength.WORD_OR_SYMBOL)
    return None


def _shoulder(said: _Said) -> Label | None:
    """By its symbol, or by `shaft` or `housing` under the heading of the shoulders."""
    for role in _SHOULDERS:
        worded = said.under_shoulders and not said.symbols and role.removesuffix("_abutment") in said.leaf
        if worded or role in said.symbols:
            return length(f"{role}_mm", Strength.WORD_OR_SYMBOL if said.under_shoulders else Strength.GUESS)
    return None


def _main_size_by_symbol(said: _Said) -> Label | None:
    """Under holes or under the word for a diameter, the letter may well be that of something else."""
    unsure = said.under_holes or said.terms & {"bore", "outside_diameter"}
    for role in () if said.under_shoulders else ("bore", "outside_diameter", "width", "pitch_diameter"):
        if role in said.symbols:
            return length(f"{role}_mm", Strength.GUESS if unsure else Strength.WORD_OR_SYMBOL)
    return None


def _height_as_width(said: _Said) -> Label | None:
    """Also under the heading of the shoulders, which in a PDF without rules may seem to reach over its neighbours."""
    high = "height" in said.leaf or ("height" in said.terms and not said.letter)
    lettered = said.terms & {"width", "height"} and "width" in said.symbols
    return length("width_mm", Strength.GUESS) if high or lettered else None


def _shaft_diameter_as_bore(said: _Said) -> Label | None:
    return length("bore_mm", Strength.INDEX) if "shaft_diameter" in said.terms else None


def _edge_by_symbol(said: _Said) -> Label | None:
    return next((length(stem) for stem in ("chamfer", "fillet") if stem in said.symbols), None)


def _other_letter_of_the_drawing(said: _Said) -> Label | None:
    heading = said.heading
    alone = any(said.letter in phrase.tokens and len(phrase.text) <= _LONGEST_LETTERING for phrase in heading.phrases)
    return length("dimension") if said.letter and (alone or said.terms & SIZE_TERMS or heading.unit("length")) else None


_RULES: tuple[Callable[[_Said], Label | None], ...] = (
    _diameter_by_word_and_symbol,
    _width_by_word_and_symbol,
    _detail_by_word,
    _bolt_circle,
    _pitch_circle_by_word,
    _main_size_by_word,
    _shoulder,
    _main_size_by_symbol,
    _height_as_width,
    _shaft_diameter_as_bore,
    _edge_by_symbol,
    _other_letter_of_the_drawing,
)
