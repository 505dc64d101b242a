"""Give each character one spelling, without letting a mark become a digit of the number beside it."""

import re
import unicodedata

SYMBOL_FONT = {
    **dict(zip(b"abcdefghijklmnopqrstuwxyz", "αβχδεφγηιφκλμνοπθρστυωξψζ", strict=True)),
    **dict(zip(b"DFGLPQSW", "ΔΦΓΛΠΘΣΩ", strict=True)),
    **dict(zip(b"\xa3\xb0\xb1\xb3\xb4\xb7\xb8\xb9\xbb\xc6\xd7\xae", "≤°±≥×•÷≠≈∅·→", strict=True)),
    **{code: chr(code) for code in b" !#%&()*+,-./0123456789:;<=>?[]~"},
}
"""What the Symbol font shows for each code. Word writes the codes at U+F000 and up, other programs as they are."""
# Text that has lost its font keeps those private codes. These mean nothing likely in Wingdings, which shares them.
_PRIVATE_SIGNS = {0xF000 + code: SYMBOL_FONT[code] for code in b"fFjDm\xc6\xb0\xb1\xb4\xa3\xb3 ()+,-./0123456789"}

# NFKC covers the Kangxi radicals but not their supplement, which fonts also put in place of ideographs.
_RADICALS = (
    "⺁厂⺂乛⺃乚⺄乙⺅亻⺆冂⺇几⺈刀⺉刂⺊卜⺋㔾⺌小⺍小⺎兀⺏尣⺐尢⺒巳⺓幺⺔彑⺕彐⺖忄⺗心⺘扌⺙攵⺛旡⺜日⺝月⺞歺"
    "⺠民⺡氵⺢氺⺣灬⺤爫⺥爫⺦丬⺧牛⺨犭⺩王⺪疋⺫目⺬示⺭礻⺮竹⺯糹⺰纟⺱罓⺲罒⺶羊⺷羊⺸羊⺹耂⺺肀⺻聿⺼月⺽臼"
    "⺾艹⺿艹⻀艹⻁虎⻂衤⻃覀⻄西⻅见⻆角⻈讠⻉贝⻊足⻋车⻌辶⻍辶⻎辶⻏阝⻐钅⻑長⻒镸⻓长⻔门⻖阝⻗雨⻘青⻙韦⻚页"
    "⻛风⻜飞⻝食⻟飠⻠饣⻢马⻣骨⻤鬼⻥鱼⻦鸟⻧卤⻨麦⻩黄⻪黾⻫斉⻬齐⻭歯⻮齿⻯竜⻰龙⻱龜⻲亀"
)
_BEFORE_NFKC = str.maketrans(
    dict(zip(_RADICALS[::2], _RADICALS[1::2], strict=True))
    | {chr(code): sign for code, sign in _PRIVATE_SIGNS.items()}
    | {"º": "°", "˚": "°", "\r": "\n", "\u2028": "\n", "\u2029": "\n", "\x85": "\n", "\x0b": "\n"}
)
_AFTER_NFKC = str.maketrans(
    dict.fromkeys("øØ∅⌀Φϕɸ⍉", "φ")
    | dict.fromkeys("−‐‑‒˗", "-")
    | {"∆": "Δ", "⁄": "/", "〜": "~", "∼": "~", "⋅": "·", "∙": "·"}
)
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u206f"
    "\ufe00-\ufe0f\ufeff\ufffe\uffff\U000e0100-\U000e01ef]"
)
_RAISED = re.compile("[^\\S\n]*([⁰¹²³⁴-⁾ⁱⁿªᵃᵇᶜᵈᵉ]+(?:[,˒][⁰¹²³⁴-⁹]+)*)")
_LOWERED = re.compile("[^\\S\n]*([₀-₎ₐ-ₜᵢ-ᵥ]+)")
_ENCLOSED = re.compile("[^\\S\n]*([①-⒛⓪-⓿❶-➓㉑-㉟㊱-㊿])")
_FRACTION = re.compile("(?<=\\d)(?=[¼-¾⅐-⅟↉])|(?<=[¼-¾⅐-⅞↉])(?=\\d)")
_LIKE_PHI = re.compile(r"(?<![\d.])[¢ψΨ⊘](?= ?\d)|(?<![\u0400-\u04ff])[Фф](?![\u0400-\u04ff])")
"""What people type for a diameter where their keyboard has no φ."""
_SPACES = re.compile(r"[^\S\n]+")
_BREAKS = re.compile(r" ?\n[ \n]*")
_SYMBOL_NAME = re.compile(r"(?:[A-Z]{6}\+)?(?:Symbol(?: ?(?:MT|Std|PS|Neu))?|StandardSym\w*)(?:[-,].*)?", re.IGNORECASE)
_LOOK_BACK = 80


def is_symbol_font(font: str) -> bool:
    """Adobe's Symbol and its clones. Segoe UI Symbol and others with the word in their name have Latin letters."""
    return _SYMBOL_NAME.fullmatch(font) is not None


def before_match(match: re.Match[str]) -> str:
    """The end of the text before a match. All of it would make a long line cost the square of its length."""
    return match.string[max(match.start() - _LOOK_BACK, 0) : match.start()]


def superscript(text: str) -> str:
    """`^(text)`, less any parentheses of its own."""
    inner = re.sub(r"\)\s*,?\s*\(", ",", unicodedata.normalize("NFKC", text))
    inner = re.sub(r"[()^]", "", inner).strip()
    return f"^({inner})" if inner else ""


def subscript(before: str, text: str) -> str:
    """What a subscript adds to the text `before` it: itself, or `_(text)` where it would lengthen a number."""
    text = unicodedata.normalize("NFKC", text).strip()
    lengthens = re.search(r"(?<![A-Za-z])\d$", before[-2:]) or (before[-1:] == ")" and text[:1] in "+-−")
    return f"_({text})" if text and lengthens and not text[0].isalpha() else text


def single_spaces(text: str) -> str:
    return _SPACES.sub(" ", text)


def plain_characters(text: str) -> str:
    """Text in its ordinary characters, with single spaces and no empty lines."""
    text = single_spaces(_INVISIBLE.sub("", text.translate(_BEFORE_NFKC)))
    if not text.isascii():
        text = _RAISED.sub(lambda m: superscript(m[1]), text)
        text = _LOWERED.sub(lambda m: subscript(before_match(m), m[1]), text)
        text = _ENCLOSED.sub(lambda m: f"^({unicodedata.numeric(m[1]):.0f})", text)
        text = unicodedata.normalize("NFKC", _FRACTION.sub(" ", text)).translate(_AFTER_NFKC)
        text = _LIKE_PHI.sub("φ", text)
        text = re.sub(r"Δ[^\S\n]+(?=[A-Za-z])", "Δ", text)
    return _BREAKS.sub("\n", single_spaces(text)).strip()
