"""What fonts and converters do to the signs in a figure."""

import re
from collections.abc import Callable, Sequence

_DIAMETER_SIGNS = re.compile(
    r"(?:[ɸ∮¢⊘⍉ψΨÆ\uf066\uf046\uf06a\uf0c6]|%%[cC]|\b(?:[Pp]hi|[Dd]ia\.?)(?= ?\d))(?= ?[\ddD])"
)
"""Look-alikes of φ, the Symbol font's codes for it, and what CAD programs write."""
_SYMBOL_FONT = str.maketrans({"\uf02d": "-", "\uf02b": "+", "\uf0b1": "±", "\uf0b4": "×", "\uf06d": "μ", "\uf044": "Δ"})
_LETTER_FOR_PHI = {
    letter: (
        re.compile(rf"^{letter} ?{figure}$|\d ?[-x×] ?{letter}\d|(?<![A-Za-z]){letter}D(?![A-Za-z])"),
        re.compile(rf"(?<![A-Za-wyz\d]){letter}(?= ?\d| ?[dD](?:[a-z\d]|pw)?(?![A-Za-z]))"),
    )
    for letter, figure in (("f", r"(?:\d\d+(?:[.,]\d+)?|\d[.,]\d+)"), ("F", r"d"))
}
"""What shows that the letter stands for φ, and where it then does. `f7` may be a fit and `F40` a designation."""
_SPACED_MARK = re.compile(r"(?<=\d)(?: \. ?|\. | , ?|[·。])(?=\d)|(?<=(?<![\d.,])0), (?=\d)")
_SPACED_DIGITS = re.compile(r"[+-]? ?(?:\d )+[.,](?: \d)+")
_SPACED_COMMA = re.compile(r"[+-]? ?\d+, \d+")
_MINUS = re.compile(r"^[―ー─一ｰ﹣] ?(?=\d)")


def sign_mender(texts: Sequence[str]) -> Callable[[str], str]:
    """For the cells of one table. The Symbol font keeps φ where others have f, and a converter may give that letter."""
    lettered = [place for sign, place in _LETTER_FOR_PHI.values() if any(map(sign.search, texts))]

    def mend(text: str) -> str:
        text = _DIAMETER_SIGNS.sub("φ", text.translate(_SYMBOL_FONT))
        for place in lettered:
            text = place.sub("φ", text)
        return _MINUS.sub("-", text)

    return mend


def with_decimals_closed(text: str, *, commas: bool = False) -> str:
    """`7 . 18` and `1 6 . 7` are one number each. `7, 18` may be a list, so it is one only with `commas`."""
    if _SPACED_DIGITS.fullmatch(text) or (commas and has_spaced_comma(text)):
        return text.replace(" ", "")
    return _SPACED_MARK.sub(lambda mark: "," if "," in mark[0] else ".", text)


def has_spaced_comma(text: str) -> bool:
    return _SPACED_COMMA.fullmatch(text) is not None
