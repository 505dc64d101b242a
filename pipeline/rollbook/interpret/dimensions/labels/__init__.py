"""What a heading says that its column holds."""

from dataclasses import replace
from functools import lru_cache

from rollbook.interpret.dimensions.labels.loads import is_load, load_label
from rollbook.interpret.dimensions.labels.roles import (
    BOLT_CIRCLE,
    INNER_DIAMETERS,
    LIMIT,
    MAIN,
    MUDDLED,
    PERMISSIBLE_MOMENT,
    RATINGS,
    SIZES,
    STATIC_RATINGS,
    UNKNOWN,
    VARIANTS,
    Label,
    Strength,
    main_label,
)
from rollbook.interpret.dimensions.labels.sizes import SIZE_TERMS, size_label
from rollbook.interpret.dimensions.labels.symbols import qualifiers, says
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Vocabulary

__all__ = [
    "BOLT_CIRCLE",
    "INNER_DIAMETERS",
    "MAIN",
    "MUDDLED",
    "RATINGS",
    "SIZES",
    "STATIC_RATINGS",
    "VARIANTS",
    "Label",
    "Strength",
    "label_of",
    "qualifiers",
]

_LIMITS = frozenset({"runout", "preload", "clearance", "tolerance"})


@lru_cache(maxsize=1 << 12)
def label_of(heading: Heading, vocabulary: Vocabulary) -> Label:
    """The lowest header cell that tells a load from a mass or a size decides which of them it is."""
    if heading.role:
        return main_label(heading.role, Strength.WORD_AND_SYMBOL)
    by_cell = (_by_cell(heading, depth, vocabulary) for depth in reversed(range(len(heading.phrases))))
    return _by_any_cell(heading) or next(filter(None, by_cell), None) or _by_symbol_alone(heading, vocabulary)


def _by_any_cell(heading: Heading) -> Label | None:
    """Words that keep a column from being a size or a rating, wherever they stand."""
    numbers_rows = heading.symbols == {"row_number"} and not heading.terms and not heading.unit("length")
    if numbers_rows or heading.terms & {"ratio", "commerce", "row_number"}:
        return Label("remark")
    if "gear" in heading.terms and not heading.terms & {"bore", "outside_diameter", "mass", "rating"}:
        return Label("remark")
    if heading.terms & {"rigidity", "inertia"}:
        return UNKNOWN
    if "moment" in heading.terms and heading.unit("moment") and not heading.unit("force"):
        return _moment(heading)
    return None


def _moment(heading: Heading) -> Label:
    static = (heading.terms | heading.symbols) & {"static", "permissible"} and "dynamic" not in heading.terms
    return Label(PERMISSIBLE_MOMENT if static else "moment", "moment")


def _by_cell(heading: Heading, depth: int, vocabulary: Vocabulary) -> Label | None:
    phrase, terms = heading.phrases[depth], heading.terms
    if "starting_torque" in phrase.terms:
        return Label("starting_torque", "torque")
    if "moment" in phrase.terms | phrase.symbols:
        return _moment(heading) if heading.unit("moment") else UNKNOWN
    if ("speed" in phrase.terms and "rating" not in phrase.terms) or "rpm" in phrase.units:
        return Label("speed_oil" if "oil" in terms and "grease" not in terms else "speed_grease", "speed")
    if "mass" in phrase.terms:
        return main_label("mass_kg", Strength.WORD_AND_SYMBOL)
    if is_load(phrase, Heading(heading.phrases[:depth])):
        return load_label(heading, depth, vocabulary)
    if limits := phrase.terms & _LIMITS:
        end = {True: "_max", False: "_min", None: ""}[says(heading, "upper", "lower")]
        return Label(min(limits) + end, "deviation") if heading.unit("deviation") else Label(LIMIT)
    if "count" in phrase.terms or "hole_count" in phrase.symbols:
        return Label("hole_count" if terms & {"mounting_hole", "bolt"} or "hole_count" in phrase.symbols else "count")
    if phrase.terms & SIZE_TERMS or set(phrase.units) & {"mm", "inch"}:
        return size_label(heading, vocabulary)
    return None


def _by_symbol_alone(heading: Heading, vocabulary: Vocabulary) -> Label:
    if heading.unit("mass") or "mass" in heading.symbols:
        return main_label("mass_kg", Strength.GUESS)
    if heading.symbols & {"c", "ca"}:
        return replace(load_label(heading, len(heading.phrases) - 1, vocabulary), strength=Strength.GUESS)
    return size_label(heading, vocabulary)
