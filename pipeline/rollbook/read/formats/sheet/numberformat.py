"""Show a number of a sheet as its cell format does."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS

BUILT_IN: dict[int, str] = {
    **BUILTIN_FORMATS,
    **dict.fromkeys((*range(27, 37), *range(50, 59), *range(71, 82)), "yyyy"),
    **{59: "0", 60: "0.00", 61: "#,##0", 62: "#,##0.00", 67: "0%", 68: "0.00%"},
}
"""The formats of which a file gives only the numbers, with the dates of East Asian and Thai editions."""
_TOKEN = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([#0?][#0?,]*(?:\.[#0?]*)?,*|\.[#0?]+)|(General)|(.)'
)
_SECTION_END = re.compile(r';(?=(?:[^"]*"[^"]*")*[^"]*$)')
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


@lru_cache
def is_date_format(number_format: str) -> bool:
    """Also with the era's name and year, `ggge`, and the weekday, `aaa`, which East Asian editions have."""
    signs = "".join(token[6] or "" for token in _TOKEN.finditer(_SECTION_END.split(number_format)[0]))
    return re.search(r"[dmyhs]|g+e|aaa|^e(?![-+])", signs, re.IGNORECASE) is not None and "/標準" not in signs


@lru_cache
def shows_nothing(number: float | None, number_format: str) -> bool:
    """Whether the format's section for this number, or for text, is empty, as all of `;;;` are."""
    sections = _SECTION_END.split(number_format)
    index = 3 if number is None else 1 if number < 0 else 2 if number == 0 else 0
    return len(sections) > max(index, 1) and not sections[index].strip()


def displayed(value: float, number_format: str) -> tuple[str, str | None]:
    """The text, and the doubt about its rounding.

    Thousands separators are left out, because in text they could be taken for decimal commas. A format for fractions
    or exponents, or one with conditions, gives the plain number.
    """
    number = Decimal(f"{value:.15g}")  # Spreadsheets keep 15 digits; what follows is binary noise.
    sections = _SECTION_END.split(number_format)
    index = 1 if number < 0 and len(sections) > 1 else 2 if number == 0 and len(sections) > 2 else 0
    tokens = list(_TOKEN.finditer(sections[index]))
    signs = "".join(token[6] or "" for token in tokens)
    patterns = [token for token in tokens if token[4] or token[5]]
    is_special = len(patterns) > 1 or re.search(r"[Ee@/]", signs) or re.search(r"\[[<>=]", number_format)
    if is_special or (not patterns and index != 2):
        return _plain(number), None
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
    text = ("-" if number < 0 and index == 0 else "") + text.strip()
    return text, f"the cell holds {value:.15g} but shows {text}" if coarse else None


def redisplayed(value: float, text: str) -> tuple[str, str | None]:
    """The same for a number whose text was saved in the notation of some country, such as `1.234,50 kN`."""
    found = re.fullmatch(r"([^\d(]*?)[-−]?(\d(?:[\d.,'\s]*\d)?)(\D*)", text)
    if not found:
        return (_plain(Decimal(f"{value:.15g}")) if re.search(r"[\d#]", text) or not text else text), None
    digits, last = re.sub(r"\D", "", found[2]), len(re.split(r"\D", found[2])[-1])
    # The last group is the decimals or the last thousand, whichever comes nearer to the value.
    decimals = min((0, last * (last < len(digits))), key=lambda n: abs(float(digits) / 10**n - abs(value)))
    whole = "0" * (len(digits) - decimals) if digits.startswith("0") else "0"
    return displayed(value, f'"{found[1]}"{whole}.{"0" * decimals}"{found[3]}"')


def _plain(number: Decimal) -> str:
    return f"{number.normalize():f}" if number else "0"


def _digits(size: Decimal, pattern: str) -> tuple[str, bool]:
    """The digits, and whether their rounding hides more than a twentieth of the value."""
    size /= 1000 ** (len(pattern) - len(pattern.rstrip(",")))
    whole, _, decimals = pattern.replace(",", "").partition(".")
    rounded = size.quantize(Decimal(1).scaleb(-len(decimals)), context=_ROUNDING)
    before, _, after = f"{rounded:f}".partition(".")
    after = after.rstrip("0").ljust(decimals.count("0"), "0")
    text = before.zfill(whole.count("0")) + (f".{after}" if after else "")
    return ("" if not size and "0" not in pattern else text), 20 * abs(rounded - size) > size
