"""Which load rating a heading names."""

from rollbook.interpret.dimensions.labels.roles import BARE_RATING, MUDDLED, PERMISSIBLE_AXIAL, RATINGS, Label
from rollbook.interpret.dimensions.labels.symbols import says, symbol_of
from rollbook.interpret.tables.table import Heading
from rollbook.interpret.vocabulary import Phrase, Vocabulary

RATING_SYMBOLS = frozenset({"c", "c0", "ca", "c0a"})
_MAIN_SIZES = frozenset({"outside_diameter", "width"})


def is_load(phrase: Phrase, above: Heading) -> bool:
    if phrase.terms & {"rating", "dynamic", "static"} or phrase.symbols & {"c0", "c0a", "other_load"}:
        return True
    newtons = "N" in phrase.units and (phrase.symbols & {"c", "ca"} or above.symbols & {"c", "ca"})
    force = set(phrase.units) & {"kN", "lbf", "daN", "tf"} or ("kgf" in phrase.units and "mass" not in above.terms)
    return bool(newtons or force or ("c" in phrase.symbols and "width_fallback" not in phrase.symbols))


def load_label(heading: Heading, depth: int, vocabulary: Vocabulary) -> Label:
    """`depth` is that of the lowest cell that speaks of a load."""
    if "mass" in heading.terms or _has_letter_of_a_size(heading, depth, vocabulary):
        return Label(MUDDLED)
    if "other_load" in heading.terms | heading.symbols:
        worded = {"permissible", "static", "axial"} <= heading.terms and not heading.terms & {"dynamic", "radial"}
        return Label(PERMISSIBLE_AXIAL if worded or "permissible" in heading.symbols else "load", "force")
    static, axial = says(heading, "static", "dynamic"), says(heading, "axial", "radial")
    by_symbol = _roles_by_symbol(heading)
    if len(by_symbol) > 1 or any(_contradicts(role, static, axial) for role in by_symbol):
        return Label(MUDDLED)
    for role in by_symbol:
        static, axial = "0" in role, axial or "a" in role
    if static is None and any(token.rstrip("0123456789") in ("C", "Ca") for token in heading.tokens):
        static = False
    axial = axial or any(token.rstrip("0123456789") == "Ca" for token in heading.tokens)
    if static is None:
        return Label(BARE_RATING, "force")
    return Label(f"c{'0' if static else ''}{'a' if axial else ''}_kn", "force")


def _has_letter_of_a_size(heading: Heading, depth: int, vocabulary: Vocabulary) -> bool:
    """Such as `B`, `da` or `D1` under `load rating`. Other capitals alone may name a series."""
    below = [phrase for phrase in heading.phrases[depth + 1 :] if not phrase.symbols & RATING_SYMBOLS]
    letter = symbol_of(Heading(tuple(below)), vocabulary)
    if not letter or letter.startswith("C"):
        return False
    return not letter.isupper() or letter[-1].isdigit() or bool(vocabulary.phrase(letter).symbols & _MAIN_SIZES)


def _roles_by_symbol(heading: Heading) -> set[str]:
    roles = {f"{symbol}_kn" for symbol in heading.symbols} & set(RATINGS)
    # `C stat` is a way to write C0; a bare C under the group heading `static` has slipped.
    if roles in ({"c_kn"}, {"ca_kn"}) and any("static" in p.terms and "C" in p.tokens for p in heading.phrases):
        return {"c0_kn"}
    return roles


def _contradicts(role: str, static: bool | None, axial: bool | None) -> bool:
    return (static is not None and static != ("0" in role)) or (axial is False and "a" in role)
