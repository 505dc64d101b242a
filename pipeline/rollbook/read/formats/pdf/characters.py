"""Turn the code points that a PDF reports into the characters that it shows."""

import unicodedata

from rollbook.model.page import UNMAPPED
from rollbook.read.characters import SYMBOL_FONT

# Font subsetters map a glyph to the first code point that uses it, which is often a radical. Unicode folds the Kangxi
# radicals to their ideographs, but not those of the CJK Radicals Supplement.
_RADICALS = dict(
    zip(
        "⺁⺃⺅⺇⺉⺊⺋⺎⺏⺐⺒⺓⺔⺕⺖⺘⺙⺛⺞⺠⺡⺣⺤⺦⺨⺩⺫⺬⺭⺯⺰⺱⺲⺹⺺⺼⺾⻁⻂⻃⻄⻅⻆⻈⻉⻋⻌⻍⻏⻐⻑⻒⻓⻔⻖⻗⻘⻙⻚⻛⻜⻝⻟⻠⻢⻣⻤⻥⻦⻧⻨⻩⻪⻫⻬⻭⻮⻯⻰⻱⻲",
        "厂乚亻几刂卜㔾兀尣尢巳幺彑彐忄扌攵旡歺民氵灬爫丬犭王罒示礻糹纟罓罒耂肀月艹虎衤覀西见角讠贝车辶辶阝钅長镸长门阝雨青韦页风飞食飠饣马骨鬼鱼鸟卤麦黄黾斉齐歯齿竜龙龜亀",
        strict=True,
    )
)

_DINGBAT_FONTS = ("wingdings", "webdings", "dingbats")


def character(code: int) -> str:
    """The character for a code point: a space for any white space, and nothing for one that leaves no mark."""
    # pdfium reports a hyphen at the end of a line as U+0002 or U+FFFE.
    if code in (0x02, 0xAD, 0xFFFE):
        return "-"
    if code > 0x10FFFF:
        return UNMAPPED
    text = chr(code)
    if text.isspace():
        return " "
    if 0x2E80 <= code <= 0x2FDF or 0xF900 <= code <= 0xFB06:
        return _RADICALS.get(text) or unicodedata.normalize("NFKC", text)
    category = unicodedata.category(text)
    if category == "Cf":
        return ""
    return UNMAPPED if category in ("Cc", "Co", "Cn") else text


def symbol(code: int, font: str) -> str:
    """The character for a private code point, which only the font's name can explain."""
    if "symbol" in font.lower():
        return SYMBOL_FONT.get(code - 0xF000, UNMAPPED)
    return "•" if any(name in font.lower() for name in _DINGBAT_FONTS) else UNMAPPED
