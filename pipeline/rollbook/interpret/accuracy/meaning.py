"""What a column of an accuracy table limits, and for which series, rings and grades."""

import re
from dataclasses import dataclass, field
from typing import cast

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.codes import grades_in
from rollbook.interpret.series import classes_in, series_in
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Phrase
from rollbook.model.schema.terms import Quantity

_RINGS = ("inner", "outer")
_DIRECTIONS = ("radial", "axial")
_RUNOUTS = frozenset(f"{ring}_{direction}_runout" for ring in _RINGS for direction in _DIRECTIONS)


@dataclass(frozen=True)
class Meaning:
    """Two columns with the same meaning are the upper and the lower limit of one entry."""

    covers: tuple[tuple[str | None, Quantity], ...]
    """Each series that the header names, or None, with what is limited in it."""
    grades: tuple[str, ...]
    only_for_grade: str | None = None
    contradiction: str | None = field(default=None, compare=False)

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return tuple(dict.fromkeys(quantity for _, quantity in self.covers))

    @property
    def is_runout(self) -> bool:
        return self.quantities[0].endswith("runout")


def meaning_of(heading: Heading, caption: Phrase, ledger: Ledger) -> Meaning | None:
    vocabulary = ledger.vocabulary
    in_caption = grades_in([caption], vocabulary, digits=False)
    named = grades_in(heading.phrases, vocabulary)
    said = heading.terms & {"runout", "tolerance", "clearance"} or _by_symbol(heading) or _by_caption(heading, caption)
    contradiction = None
    if "starting_torque" in heading.terms or not said:
        return None
    if "clearance" in said:
        direction = _one(heading, _DIRECTIONS) or _one(Heading((caption,)), _DIRECTIONS) or "radial"
        classes = classes_in(heading.phrases, ledger) or ("normal",)
        only = named or in_caption
        covers = _scope(heading, [f"{direction}_clearance"], ledger)
        return Meaning(covers, classes, only[0] if len(only) == 1 else None)
    if "runout" in said:
        quantities, contradiction = _runouts(heading, caption)
    else:
        quantities = _deviations(heading, caption)
    grades = named or (("P0",) if "normal" in heading.terms else in_caption or ("any",))
    covers = _scope(heading, quantities, ledger)
    return Meaning(covers, grades, contradiction=contradiction) if covers else None


def bound_of(heading: Heading) -> str | None:
    return _one(heading, ("upper", "lower"))


def _by_symbol(heading: Heading) -> frozenset[str]:
    deviation = any(token.startswith("Δ") for token in heading.tokens)
    return frozenset({"runout"} if heading.symbols & _RUNOUTS else {"tolerance"} if deviation else ())


def _by_caption(heading: Heading, caption: Phrase) -> frozenset[str]:
    said = caption.terms & {"runout", "tolerance", "clearance"}
    if len(said) == 1 and "accuracy" not in caption.terms:
        return said
    if "accuracy" in caption.terms and "clearance" not in said and heading.terms & set(_DIRECTIONS):
        return frozenset({"runout"})
    if caption.terms & {"accuracy", "tolerance"} and heading.terms & {"bore", "outside_diameter", "width"}:
        return frozenset({"tolerance"})
    return said if said == {"runout"} else frozenset()


def _one(heading: Heading, options: tuple[str, str]) -> str | None:
    said = (phrase.terms & set(options) for phrase in reversed(heading.phrases))
    return next((min(terms) for terms in said if len(terms) == 1), None)


def _lowest(heading: Heading, options: tuple[str, str]) -> list[str]:
    """Those that the lowest cell with any of them names."""
    said = ([option for option in options if option in phrase.terms] for phrase in reversed(heading.phrases))
    return next(filter(None, said), [])


def _runouts(heading: Heading, caption: Phrase) -> tuple[list[str], str | None]:
    by_symbol = sorted(heading.symbols & _RUNOUTS)
    symbol_rings, symbol_directions = ({name.split("_")[n] for name in by_symbol} for n in (0, 1))
    titled = _lowest(Heading((caption,)), _RINGS)
    rings = _lowest(heading, _RINGS) or (titled if len(titled) == 1 else sorted(symbol_rings) or titled)
    worded = _lowest(heading, _DIRECTIONS)
    directions = sorted(symbol_directions) or worded or _lowest(Heading((caption,)), _DIRECTIONS)
    contradiction = None
    if by_symbol and worded and set(worded) != symbol_directions:
        contradiction = f"its words say {worded[0]} and its symbol {directions[0]}; the symbol was followed"
    elif by_symbol and set(rings) != symbol_rings:
        contradiction = f"its symbol is the {min(symbol_rings)} ring's, but the words say {rings[0]} and were followed"
    return [f"{ring}_{direction}_runout" for ring in rings for direction in directions], contradiction


def _deviations(heading: Heading, caption: Phrase) -> list[str]:
    sizes = {"bore", "outside_diameter", "width"}
    rings = _lowest(heading, _RINGS)
    said = set(heading.terms & sizes) | {s.removesuffix("_deviation") for s in heading.symbols if "_deviation" in s}
    widths = [ring for ring in _RINGS if f"{ring}_width" in heading.symbols]
    said = (
        said
        or ({"width"} if widths or "width_fallback" in heading.symbols else set(heading.symbols & sizes))
        or set(caption.terms & sizes)
    )
    if "both_diameters" in caption.terms | heading.terms and not said:
        said = {"bore", "outside_diameter"}
    if said == {"width"}:
        return [f"{ring}_width" for ring in rings or widths or _lowest(Heading((caption,)), _RINGS) or _RINGS]
    if said == {"bore", "outside_diameter"}:
        return ["bore" if ring == "inner" else "outside_diameter" for ring in rings or _RINGS]
    return list(said) if len(said) == 1 else []


def _scope(heading: Heading, quantities: list[str], ledger: Ledger) -> tuple[tuple[str | None, Quantity], ...]:
    """A header such as `XA inner ring, XB outer ring` gives each series its own ring."""
    named = [pair for phrase in heading.phrases for pair in _series_with_rings(phrase, ledger)]
    by_ring = all(quantity.startswith(_RINGS) for quantity in quantities)
    covers = [
        (series, f"{ring}_{quantity.partition('_')[2]}" if ring and by_ring else quantity)
        for series, ring in named or [(None, None)]
        for quantity in quantities
    ]
    return tuple((series, cast(Quantity, quantity)) for series, quantity in dict.fromkeys(covers))


def _series_with_rings(phrase: Phrase, ledger: Ledger) -> list[tuple[str | None, str | None]]:
    text = phrase.text
    series = [
        (match.start(), name)
        for name in series_in(phrase, ledger)
        for match in re.finditer(rf"(?<![A-Za-z]){name}(?![A-Za-z])", text)
    ]
    rings = [(start, sorted(terms & set(_RINGS))) for start, _, terms in ledger.vocabulary.words_in(text)]
    rings = [(start, named) for start, named in rings if named]
    if not rings or not series:
        return [(name, None) for _, name in series]
    # `inner ring of XA` names the ring first; `XA inner ring` and the Chinese and Japanese forms name it last.
    step = -1 if rings[0][0] < min(series)[0] else 1
    pairs: list[tuple[str | None, str | None]] = []
    for at, name in series:
        ahead = sorted((step * start, named) for start, named in rings if step * start > step * at)
        stop = min((step * other for other, _ in series if ahead and step * other > ahead[0][0]), default=len(text))
        pairs += [(name, ring) for start, named in ahead if start < stop for ring in named] or [(name, None)]
    return pairs
