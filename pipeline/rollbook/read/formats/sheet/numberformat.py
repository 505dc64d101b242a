"""Show a number of a sheet as its cell format does."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

_TOKEN = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([#0?][#0?,]*(?:\.[#0?]*)?,*|\.[#0?]+)|(General)|(.)'
)
_SECTION_END = re.compile(r';(?=(?:[^"]*"[^"]*")*[^"]*$)')
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


def is_date_format(number_format: str) -> bool:
    """Also with the era's name and year, `ggge`, and the weekday, `aaa`, which East Asian editions have."""
    signs = "".join(token[6] or "" for token in _TOKEN.finditer(_SECTION_END.split(number_format)[0]))
    return re.search(r"[dmyhs]|g+e|aaa|^e(?![-+])", signs, re.IGNORECASE) is not None and "/標準" not in signs


def shows_nothing(number: float | None, number_format: str) -> bool:
    """Whether the format's section for this number, or for text, is empty, as all of `;;;` are."""
    sections = _SECTION_END.split(number_format)
    index = 3 if number is None else 1 if number < 0 else 2 if number == 0 else 0
    return len(sections) > max(index, 1) and not sections[index].strip()


def displayed(value: float, number_format: str) -> tuple[str, bool]:
    """The text, and whether its rounding hides more than a twentieth of the value.

    Thousands separators are left out, because in text they could be taken for decimal commas. A format for fractions
    or exponents, or one with conditions, gives the plain number.
    """
    number = Decimal(f"{value:.15g}")  # Spreadsheets keep 15 digits; what follows is binary noise.
    sections = _SECTION_END.split(number_format)
    index = 1 if number < 0 and len(sections) > 1 else 2 if number == 0 and len(sections) > 2 else 0
    tokens = list(_TOKEN.finditer(sections[index]))
    signs = "".join(token[6] or "" for token in tokens)
    patterns = [token for token in tokens if token[4] or token[5]]
    if len(patterns) > 1 or re.search(r"[Ee@/]", signs) or re.search(r"\[[<>=]", number_format):
        return _plain(number), False
    if not patterns and index != 2:
        return _plain(number), False
    if index == 1 and not re.search(r"[-−]", re.sub(r"\[[^\]]*\]", "", sections[1])):
        # Red ink, brackets or a triangle stand for the minus sign.
        return displayed(value, sections[0])
    size = abs(number) * 100 ** signs.count("%")
    text, coarse = "", False
    for token in tokens:
        if token[4]:
            digits, coarse = _digits(size, token[4])
            text += digits
        else:
            text += _plain(size) if token[5] else token[1] or token[2] or token[3] or token[6] or ""
    return ("-" if number < 0 and index == 0 else "") + text.strip(), coarse


def _plain(number: Decimal) -> str:
    return f"{number.normalize():f}" if number else "0"


def _digits(size: Decimal, pattern: str) -> tuple[str, bool]:
    size /= 1000 ** (len(pattern) - len(pattern.rstrip(",")))
    whole, _, decimals = pattern.replace(",", "").partition(".")
    rounded = size.quantize(Decimal(1).scaleb(-len(decimals)), context=_ROUNDING)
    before, _, after = f"{rounded:f}".partition(".")
    after = after.rstrip("0").ljust(decimals.count("0"), "0")
    text = before.zfill(whole.count("0")) + (f".{after}" if after else "")
    return ("" if not size and "0" not in pattern else text), 20 * abs(rounded - size) > size
