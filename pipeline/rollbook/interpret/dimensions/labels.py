"""What a heading says that its column holds."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.notation.units import METRIC, Dimension
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Phrase, Vocabulary

RATINGS = ("c_kn", "c0_kn", "ca_kn", "c0a_kn")
SIZES = ("bore_mm", "outside_diameter_mm", "width_mm")
INNER_DIAMETERS = ("pitch_diameter_mm", "shaft_abutment_mm", "housing_abutment_mm")
MAIN = (*SIZES, *INNER_DIAMETERS, *RATINGS, "mass_kg")
VARIANTS = frozenset({"cage", "separator", "full_complement", "open", "sealed"})

BOLT_CIRCLE = "bolt circle"
BARE_RATING = "rating"
MUDDLED = "muddled"
"""A heading that contradicts itself, as kN under `mass`."""

_SIZE_TERMS = frozenset(
    {"bore", "outside_diameter", "width", "section_height", "pitch_diameter", "bolt_circle", "shaft_diameter"}
    | {"oil_hole", "chamfer", "fillet", "abutment", "mounting_hole", "mounting_dimensions", "dimensions"}
)
_FIT = re.compile(r"[HhKkJjGgMm][Ss]?[4-9]")
"""The class of a diameter's tolerance, which may stand under its symbol."""
_SUFFIXES = {"length": "_mm", "deviation": "_um", "force": "_kn", "speed": "_rpm", "torque": "_nm", "moment": "_knm"}


@dataclass(frozen=True)
class Label:
    """`role` is one of MAIN, a marker above, or the stem of another attribute; empty if the heading is not known."""

    role: str
    dimension: Dimension | None = None
    strength: int = 2
    """Of several columns that claim one role, the strongest gets it: word and symbol 3, either 2, a guess less."""


def label_of(heading: Heading, vocabulary: Vocabulary) -> Label:
    """The lowest header cell that tells a load from a mass or a size decides which of them it is."""
    terms = heading.terms
    if terms & {"ratio", "commerce", "row_number"}:
        return Label("remark")
    if terms & {"rigidity", "inertia"}:
        return Label("")
    if "moment" in terms and heading.unit("moment") and not heading.unit("force"):
        return Label("moment", "moment")
    for depth in reversed(range(len(heading.phrases))):
        phrase, above = heading.phrases[depth], Heading(heading.phrases[:depth])
        if "starting_torque" in phrase.terms:
            return Label("starting_torque", "torque")
        if "moment" in phrase.terms or "moment" in phrase.symbols:
            return Label("moment", "moment") if heading.unit("moment") else Label("")
        if "speed" in phrase.terms or "rpm" in phrase.units:
            return Label("speed_oil" if "oil" in terms and "grease" not in terms else "speed_grease", "speed")
        if "mass" in phrase.terms:
            return Label("mass_kg", "mass", 3)
        if _is_load(phrase, above):
            return _rating(heading, depth, vocabulary)
        if phrase.terms & {"runout", "preload", "clearance", "tolerance"}:
            stem = min(phrase.terms & {"runout", "preload", "clearance", "tolerance"})
            return Label(stem, "deviation") if heading.unit("deviation") else Label("")
        if "count" in phrase.terms:
            return Label("hole_count" if "mounting_hole" in terms else "count")
        if phrase.terms & _SIZE_TERMS or (heading.unit("length") and set(phrase.units) & {"mm", "inch"}):
            return _size(heading, vocabulary)
    if heading.unit("mass") or "mass" in heading.symbols:
        return Label("mass_kg", "mass", 1)
    if "c" in heading.symbols or "ca" in heading.symbols:
        return replace(_rating(heading, len(heading.phrases) - 1, vocabulary), strength=1)
    return _size(heading, vocabulary)


def symbol_of(heading: Heading, vocabulary: Vocabulary) -> str | None:
    """The drawing's letter for the column, from the lowest cell that has one."""
    for depth, phrase in reversed(list(enumerate(heading.phrases))):
        if depth and heading.phrases[depth - 1].tokens and _FIT.fullmatch(phrase.text):
            continue
        tokens = [token for token in phrase.tokens if len(token) <= 4 or vocabulary.phrase(token).symbols]
        plain = [token for token in tokens if not vocabulary.is_unit(token)]
        if plain or phrase.text == "N":
            return (plain or tokens)[0]
    return None


def qualifiers(heading: Heading) -> frozenset[str]:
    """The series or builds to which a column is confined."""
    tokens = [pattern for phrase in heading.phrases for pattern in series_patterns(phrase.text)]
    return frozenset(tokens) | (heading.terms & VARIANTS)


def _is_load(phrase: Phrase, above: Heading) -> bool:
    if phrase.terms & {"rating", "dynamic", "static"} or phrase.symbols & {"c0", "c0a", "other_load"}:
        return True
    newtons = "N" in phrase.units and (phrase.symbols & {"c", "ca"} or above.symbols & {"c", "ca"})
    force = set(phrase.units) & {"kN", "lbf", "daN", "tf"} or ("kgf" in phrase.units and "mass" not in above.terms)
    return bool(newtons or force or ("c" in phrase.symbols and "width_fallback" not in phrase.symbols))


def _rating(heading: Heading, depth: int, vocabulary: Vocabulary) -> Label:
    below = [phrase for phrase in heading.phrases[depth + 1 :] if not phrase.symbols & {"c", "c0", "ca", "c0a"}]
    stray = symbol_of(Heading(tuple(below)), vocabulary)
    if "mass" in heading.terms or (stray and stray != "N" and not stray.isupper()) or (stray and stray[-1].isdigit()):
        return Label(MUDDLED)
    if "other_load" in heading.terms or "other_load" in heading.symbols:
        return Label("load", "force")
    by_symbol = {f"{symbol}_kn" for symbol in heading.symbols} & set(RATINGS)
    static = _nearest(heading, "static", "dynamic")
    axial = _nearest(heading, "axial", "radial")
    if len(by_symbol) > 1:
        return Label(MUDDLED)
    if by_symbol:
        (role,) = by_symbol
        # `C stat` is a way to write C0; a bare C under the group heading `static` has slipped.
        if "0" not in role and any("static" in p.terms and "C" in p.tokens for p in heading.phrases):
            role = "c0_kn"
        if (static is not None and static != ("0" in role)) or (axial is False and "a" in role):
            return Label(MUDDLED)
        static, axial = "0" in role, axial or "a" in role
    if static is None:
        return Label(BARE_RATING, "force")
    return Label(f"c{'0' if static else ''}{'a' if axial else ''}_kn", "force")


def _nearest(heading: Heading, yes: str, no: str) -> bool | None:
    """Which of two opposite terms the lowest cell has that has just one."""
    said = (phrase.terms & {yes, no} for phrase in reversed(heading.phrases))
    return next((yes in terms for terms in said if len(terms) == 1), None)


def _size(heading: Heading, vocabulary: Vocabulary) -> Label:
    terms = heading.terms
    symbol = symbol_of(heading, vocabulary)
    symbols = vocabulary.phrase(symbol).symbols if symbol else frozenset()
    named = [phrase.terms for phrase in heading.phrases if phrase.terms & _SIZE_TERMS or symbol in phrase.tokens]
    leaf = named[-1] if named else frozenset()
    holed = bool(terms & {"mounting_hole", "bolt_circle"})
    shoulder = bool(terms & {"abutment", "mounting_dimensions"})
    for role in ("bore", "outside_diameter"):
        if role in leaf and role in symbols and not leaf & {"oil_hole", "mounting_hole", "abutment"} and not holed:
            return Label(f"{role}_mm", "length", 3)
    if "width" in leaf and "width" in symbols and len(leaf & _SIZE_TERMS - {"dimensions"}) == 1:
        return Label("width_mm", "length", 3)
    for stem in ("oil_hole", "chamfer", "fillet", "section_height"):
        if stem in terms and not (shoulder and symbols & {"shaft_abutment", "housing_abutment"}):
            return Label(stem, "length")
    if "bolt_circle" in leaf or ("bolt_circle" in symbols and "pitch_diameter" not in leaf):
        return Label(BOLT_CIRCLE, "length")
    if "pitch_diameter" in terms:
        drilled = holed or terms & {"inner", "outer", "bolt"}
        return Label(BOLT_CIRCLE, "length") if drilled else Label("pitch_diameter_mm", "length", 3)
    if not shoulder:
        for role, wrong_ring in (("bore", "outer"), ("outside_diameter", "inner"), ("width", "")):
            if role in terms and wrong_ring not in terms and not (holed and role not in leaf):
                return Label(f"{role}_mm", "length", 3 if role in symbols else 2)
    for role in ("shaft_abutment", "housing_abutment"):
        if role in symbols or (shoulder and not symbols and role.partition("_")[0] in leaf - {"abutment"}):
            return Label(f"{role}_mm", "length", 2 if shoulder else 1)
    for role in ("bore", "outside_diameter", "width", "pitch_diameter"):
        if role in symbols and not shoulder:
            return Label(f"{role}_mm", "length", 1 if holed or terms & {"bore", "outside_diameter"} else 2)
    # In a PDF without rules, the heading of the shoulders may be taken to reach over its neighbours.
    if "height" in leaf or ("height" in terms and not symbol) or (terms & {"width", "height"} and "width" in symbols):
        return Label("width_mm", "length", 1)
    if "shaft_diameter" in terms:
        return Label("bore_mm", "length", 0)
    for stem in ("chamfer", "fillet"):
        if stem in symbols:
            return Label(stem, "length")
    lettered = any(symbol in phrase.tokens and len(phrase.text) <= 8 for phrase in heading.phrases)
    return (
        Label("dimension", "length")
        if symbol and (lettered or terms & _SIZE_TERMS or heading.unit("length"))
        else Label("")
    )


def with_attributes(columns: Sequence[Column], labels: Sequence[Label], vocabulary: Vocabulary) -> list[Column]:
    """Give each role to one column, or to one for each series that the headings tell apart, and name the others."""
    labels = _with_conventions(columns, labels, vocabulary)
    columns = [replace(column, dimension=label.dimension) for column, label in zip(columns, labels, strict=True)]
    claims: dict[tuple[str, frozenset[str]], list[int]] = defaultdict(list)
    for index, (column, label) in enumerate(zip(columns, labels, strict=True)):
        if column.kind == "number" and label.role in MAIN:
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
            elif ranks[index][0] < ranks[best[0]][0] or (index in best and not tied):
                columns[index] = replace(columns[index], passed_over=f"repeats {role}")
    return _with_other_names(columns, labels, vocabulary)


def _is_borrowed(column: Column) -> bool:
    """Whether it only continues a heading that has room for one column: one symbol, and one unit at most."""
    leaf = column.heading.phrases[-1]
    return not column.heading.own and len(set(leaf.tokens) - set(leaf.units)) <= 1 and len(leaf.units) <= 1


def _rank(column: Column, label: Label) -> tuple[bool, int, bool]:
    unit = label.dimension and column.heading.unit(label.dimension)
    metric = not unit or unit[0] in METRIC - {"kg"} or (label.dimension == "mass" and unit[0] == "kg")
    return metric and label.strength > 0, label.strength, column.heading.own


def _with_conventions(columns: Sequence[Column], labels: Sequence[Label], vocabulary: Vocabulary) -> list[Label]:
    """What a heading means only in view of the others."""
    # A column whose header slot is blank is not what its left neighbour is.
    labels = [
        Label("") if label.role in MAIN and _is_borrowed(column) else label
        for column, label in zip(columns, labels, strict=True)
    ]
    numeric = [index for index, column in enumerate(columns) if column.kind == "number"]
    symbols = {n: vocabulary.phrase(symbol_of(columns[n].heading, vocabulary) or "").symbols for n in numeric}

    def having(*roles: str) -> list[int]:
        return [index for index in numeric if labels[index].role in roles]

    if not having("outside_diameter_mm") and any("bore_fallback" in symbols[n] for n in numeric):
        for index in having("shaft_abutment_mm", "housing_abutment_mm", "dimension"):
            role = next((r for r in ("bore", "outside_diameter") if f"{r}_fallback" in symbols[index]), None)
            labels[index] = Label(f"{role}_mm" if role else "dimension", "length")
    if not having("width_mm"):
        for index in (n for n in having("dimension") if "width_fallback" in symbols[n]):
            labels[index] = Label("width_mm", "length", 1)
    # One shoulder symbol alone, among the main dimensions, is some other diameter of the drawing.
    shoulders = having("shaft_abutment_mm", "housing_abutment_mm")
    if len(shoulders) == 1 and labels[shoulders[0]].strength < 2:
        labels[shoulders[0]] = Label("dimension", "length")
    # Two columns under `load rating` and nothing else are C and C0, as every catalog orders them.
    bare = having(BARE_RATING)
    if len(bare) == 2 and not any(c.heading.symbols & {"c0", "c0a", "ca"} for c in columns) and not having(*RATINGS):
        axial = "a" if _nearest(columns[bare[0]].heading, "axial", "radial") else ""
        labels[bare[0]], labels[bare[1]] = Label(f"c{axial}_kn", "force", 1), Label(f"c0{axial}_kn", "force", 1)
    for index in numeric:
        drilled = index + 1 < len(columns) and columns[index + 1].kind == "holes"
        vague = labels[index].role in ("dimension", MUDDLED, "") or labels[index].strength < 2
        if (
            drilled
            and vague
            and labels[index].role not in ("mass_kg", "width_mm")
            and "oil_hole" not in columns[index + 1].heading.terms
        ):
            labels[index] = Label(BOLT_CIRCLE, "length")
    return labels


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
        elif label.role not in ("", MUDDLED, BARE_RATING) and (label.role not in MAIN or label.dimension == "length"):
            stem = "dimension" if label.role in MAIN else label.role
            several = stem in ("dimension", "runout", "load", "moment") or stems[stem] > 1
            name = other_name(stem, column, vocabulary) if several else stem
            taken[name] += 1
            name += f"_{taken[name]}" if taken[name] > 1 else ""
            named[index] = replace(column, attribute=name + _SUFFIXES.get(label.dimension or "", ""))
    return named


def other_name(stem: str, column: Column, vocabulary: Vocabulary) -> str:
    """`dimension_D1`: the symbol keeps its case, for d1 and D1 are different diameters."""
    symbol = symbol_of(column.heading, vocabulary)
    return f"{stem}_{re.sub(r'[^A-Za-z0-9]', '', symbol)}" if symbol else stem
