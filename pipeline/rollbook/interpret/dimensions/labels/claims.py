"""Give each role to one column, and a name to the columns that are left."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from statistics import median

from rollbook.interpret.dimensions.columns import Column, spare_words
from rollbook.interpret.dimensions.labels import label_of
from rollbook.interpret.dimensions.labels.conventions import with_conventions
from rollbook.interpret.dimensions.labels.leftovers import quoted
from rollbook.interpret.dimensions.labels.roles import (
    BARE_RATING,
    BOLT_CIRCLE,
    MAIN,
    MUDDLED,
    SIZES,
    Label,
    Strength,
    length,
)
from rollbook.interpret.dimensions.labels.symbols import qualifiers, says, symbol_of
from rollbook.interpret.notation.units import FACTORS, METRIC
from rollbook.interpret.tables.table import joined
from rollbook.interpret.vocabulary import Vocabulary

_UNEXPLAINED = "its heading also says {}, so it may not be the part's own {}; raw/vocabulary.toml can add words"
_SUFFIXES = {
    "length": "_mm",
    "mass": "_kg",
    "deviation": "_um",
    "force": "_kn",
    "speed": "_rpm",
    "torque": "_nm",
    "moment": "_knm",
}
_ROUNDED = 0.1
"""A converted figure is off by no more than this share."""


def with_attributes(columns: Sequence[Column], vocabulary: Vocabulary) -> list[Column]:
    """Give each role to one column, or to one for each series that the headings tell apart, and name the others."""
    labels = with_conventions(columns, [label_of(column.heading, vocabulary) for column in columns], vocabulary)
    columns = [replace(column, dimension=label.dimension) for column, label in zip(columns, labels, strict=True)]
    spare = spare_words(columns, [label.role for label in labels], vocabulary)
    for index in _yielding(columns, labels, spare):
        if labels[index].dimension == "length" and symbol_of(columns[index].heading, vocabulary) not in (
            None,
            *spare[index],
        ):
            labels[index], spare[index] = length("dimension"), ()
        else:
            why = f"{quoted(spare[index])} sets it apart from the plain {labels[index].role}"
            columns[index] = replace(columns[index], passed_over=why)
    labels = _with_limits_apart(columns, labels, vocabulary)
    named = _with_other_names(_with_main_roles(columns, labels), labels, vocabulary)
    return [
        replace(column, doubt=joined(column.doubt, _UNEXPLAINED.format(quoted(words), column.attribute)))
        if words and column.attribute
        else column
        for column, words in zip(named, spare, strict=True)
    ]


def _yielding(columns: Sequence[Column], labels: Sequence[Label], spare: Sequence[Sequence[str]]) -> list[int]:
    """The columns with a word left over, whose role another has plainly and for the same parts."""

    def is_plain_rival(index: int, of: int) -> bool:
        label = labels[index]
        sure = label.strength > Strength.GUESS or label.dimension != "length"
        covers = label.role in SIZES or qualifiers(columns[index].heading) <= qualifiers(columns[of].heading)
        return label.role == labels[of].role and not spare[index] and sure and covers

    figures = [index for index, column in enumerate(columns) if column.kind == "number"]
    return [index for index in figures if spare[index] and any(is_plain_rival(other, index) for other in figures)]


def _with_limits_apart(columns: Sequence[Column], labels: Sequence[Label], vocabulary: Vocabulary) -> list[Label]:
    """The min. and the max. of one quantity are two attributes. A main role stays with the limit that is nominal."""
    ends: dict[tuple[str, str | None, frozenset[str]], dict[bool | None, int]] = defaultdict(dict)
    for index, (column, label) in enumerate(zip(columns, labels, strict=True)):
        if column.kind == "number" and not column.passed_over and label.dimension not in (None, "deviation"):
            quantity = label.role, symbol_of(column.heading, vocabulary), qualifiers(column.heading)
            ends[quantity][says(column.heading, "upper", "lower")] = index
    apart = list(labels)
    for (role, _, _), found in ends.items():
        if role in (BOLT_CIRCLE, BARE_RATING) or len(found) < 2:
            continue
        # A shaft's shoulder must be at least so wide. Rings and housings are made up to their size.
        nominal = None if None in found else role != "shaft_abutment_mm"
        for upper, index in found.items():
            if upper is not None and (role not in MAIN or upper != nominal):
                stem = role.rpartition("_")[0] if role in MAIN else role
                apart[index] = replace(labels[index], role=f"{stem}_{'max' if upper else 'min'}")
    return apart


def _with_main_roles(unnamed: Sequence[Column], labels: Sequence[Label]) -> list[Column]:
    columns = list(unnamed)
    claims: dict[tuple[str, frozenset[str]], list[int]] = defaultdict(list)
    for index, (column, label) in enumerate(zip(columns, labels, strict=True)):
        if column.kind == "number" and label.role in MAIN and not column.passed_over:
            confined = qualifiers(column.heading) if label.role not in SIZES else frozenset()
            claims[label.role, confined].append(index)
    for (role, _), rivals in claims.items():
        ranks = {index: _rank(columns[index], labels[index]) for index in rivals}
        best = [index for index in rivals if ranks[index] == max(ranks.values())]
        tied = len({columns[index].values for index in best}) > 1
        for index in rivals:
            # Which of several widths is the overall one is for the figures to say, once their units are known.
            if role == "width_mm" or index == best[0]:
                doubt = f"several columns are headed as {role}" if tied and role != "width_mm" else None
                columns[index] = replace(columns[index], attribute=role, doubt=doubt)
            elif (index in best and not tied) or (
                ranks[index][0] < ranks[best[0]][0] and _may_convert(columns[index], columns[best[0]])
            ):
                columns[index] = replace(columns[index], passed_over=f"repeats {role}")
    return columns


def _may_convert(column: Column, other: Column) -> bool:
    """Whether loads could be those of the other column in another unit. Masses in kg beside them could not."""
    ratios = [own / value for own, value in zip(column.values, other.values, strict=True) if own and value]
    if column.dimension != "force" or not ratios:
        return True
    factors = FACTORS["force"].values()
    return any(math.isclose(median(ratios), a / b, rel_tol=_ROUNDED) for a, b in product(factors, repeat=2))


def _rank(column: Column, label: Label) -> tuple[bool, int, bool]:
    unit = label.dimension and column.heading.unit(label.dimension)
    metric = not unit or unit[0] in METRIC - {"kg"} or (label.dimension == "mass" and unit[0] == "kg")
    return metric and label.strength > Strength.INDEX, label.strength, column.heading.own


def _with_other_names(columns: Sequence[Column], labels: Sequence[Label], vocabulary: Vocabulary) -> list[Column]:
    named = list(columns)
    left = [n for n, c in enumerate(columns) if c.kind == "number" and not c.attribute and not c.passed_over]
    stems = Counter(labels[index].role for index in left)
    taken: Counter[str] = Counter()
    for index in left:
        column, label = columns[index], labels[index]
        if label.role == "remark":
            named[index] = replace(column, passed_over="no property of the bearing")
        elif label.role == BOLT_CIRCLE:
            named[index] = replace(column, dimension="length", attribute=BOLT_CIRCLE)
        elif label.role == BARE_RATING and (axial := says(column.heading, "axial", "radial")) is not None:
            doubt = "its heading says neither dynamic nor static, so it was kept apart from C and C0"
            named[index] = replace(column, attribute=f"load_{'axial' if axial else 'radial'}_kn", doubt=doubt)
        elif label.role not in ("", MUDDLED, BARE_RATING) and (label.role not in MAIN or label.dimension == "length"):
            stem = "dimension" if label.role in MAIN else label.role
            several = stem.partition("_")[0] in ("dimension", "runout", "load", "moment") or stems[stem] > 1
            name = other_name(stem, column, vocabulary) if several else stem
            taken[name] += 1
            name += f"_{taken[name]}" if taken[name] > 1 else ""
            named[index] = replace(column, attribute=name + _SUFFIXES.get(label.dimension or "", ""))
    return named


def other_name(stem: str, column: Column, vocabulary: Vocabulary) -> str:
    """`dimension_D1`: the symbol keeps its case, for d1 and D1 are different diameters."""
    symbol = symbol_of(column.heading, vocabulary)
    direction = "".join(f"_{term}" for term in ("radial", "axial") if term in column.heading.terms)
    return f"{stem}_{re.sub(r'[^A-Za-z0-9]', '', symbol)}" if symbol else stem + direction
