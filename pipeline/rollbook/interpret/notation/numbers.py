"""Numbers as catalogs print them."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

Style = Literal["point", "comma"]
"""The decimal mark. The other one, a space or an apostrophe may part thousands."""

STYLES: tuple[Style, Style] = ("point", "comma")

_DASHES = frozenset("-‐‑‒–—―−ー一─/·.…")
_NOTHING = frozenset({"n/a", "na", "n.a."})
_MARKS = re.compile(r"\^\([^)]*\)|[*※†‡]+\d?\)?$|^(?:[*※†‡≈≒~约約]+|(?:ca|approx)\. ?)")
_NAMED_MARKS = re.compile(r"(?<=\S) ?(?:\[\d\]|\([*※†]\d?\)|\((?:注|註|[Nn]ote) ?\d?\)|[注註] ?\d\)?)")
_FLAT_MARKS = re.compile(r"(?:(?<=\S) ?[1-9]|(?<=\d) ?[a-f])\)(?:[, ]{0,2}[1-9a-f]\))*")
"""Raised marks such as `2)` that have come down to the line. Their bracket closes nothing."""
_FORMS = {
    "point": re.compile(r"([+-]?) ?([1-9]\d{0,2}(?:(?: \d{3})+|(?:,\d{3})+|(?:'\d{3})+)|\d*)(?:\.(\d+))?", re.ASCII),
    "comma": re.compile(r"([+-]?) ?([1-9]\d{0,2}(?:(?: \d{3})+|(?:\.\d{3})+|(?:'\d{3})+)|\d*)(?:,(\d+))?", re.ASCII),
}
_SCIENTIFIC = re.compile(r"(-?\d)[.,](\d+)[Ee]([+-]0?\d)", re.ASCII)
"""As a spreadsheet may save a number."""
_RANGE = re.compile(r"(.*?\d)\s*(?:[~〜–—…/]|\.\.+|to|-)\s*([+-]?\d.*)")
_BRACKETED = re.compile(r"([^(\[{\n]+?)\s*(?:[(\[{]([^)\]}]+)[)\]}]|\n(.+))")
_LIMIT = r"(?:[+±–-] ?0[.,]\d+|\+?0)"
_TOLERANCED = re.compile(
    r"φ? ?([1-9]\d*(?:[.,]\d+)?)"
    rf"(?: ?[HhKkJjGg][Ss]?[4-9]|\s*[_^]?\(?(?<![\d.,](?=0)){_LIMIT}\)?(?:\s*/?\s*[_^]?\(?{_LIMIT}\)?)?(?<!\d 0))"
)
_FRACTION = re.compile(r"(?<![\d./-])(?:(\d{1,3})[ .-])?(\d?[13579])/(2|4|8|16|32|64)(?![\d./])")
"""Inches are halved again and again."""
_LONGEST = 15
_TICKS = 3
"""So many figures at even steps are the scale of a graph."""
_MOST_GROUPS, _MOST_WORDS = 3, 12
"""Of digits in one number, and in a cell that is searched for the ends of its numbers."""


class Number(NamedTuple):
    value: float
    step: float
    """One step of the last digit that may be significant."""


def unmarked(text: str) -> str:
    """Without footnote marks."""
    return without_flat_marks(_MARKS.sub("", text)).strip()


def without_flat_marks(text: str) -> str:
    """`28.62)` is 28.6 with the mark `2)`, while `(28.62)` has no mark."""
    text = _NAMED_MARKS.sub("", text)
    if ")" not in text:
        return text

    def kept(mark: re.Match[str]) -> str:
        return mark[0] if text.count("(", 0, mark.start()) > text.count(")", 0, mark.start()) else ""

    return _FLAT_MARKS.sub(kept, text)


def is_dash(text: str) -> bool:
    """Whether the cell says "not specified" or "not made"."""
    text = unmarked(text)
    return bool(text) and (set(text) <= _DASHES or text.lower() in _NOTHING)


@lru_cache(maxsize=1 << 16)
def parse_number(text: str, style: Style = "point") -> Number | None:
    """The one number that the text is, or None."""
    text = unmarked(text)
    # Brackets mark a figure as approximate. Around one digit they are a footnote mark.
    text = text[1:-1] if text[:1] == "(" and text[-1:] == ")" and len(text) > 3 else text
    if scientific := _SCIENTIFIC.fullmatch(text):
        exponent = int(scientific[3])
        return Number(float(f"{scientific[1]}.{scientific[2]}e{exponent}"), 10.0 ** (exponent - len(scientific[2])))
    match = _FORMS[style].fullmatch(f"-{text[1:]}" if text[:1] in ("−", "–", "—", "‐", "‑") else text)
    if not match or not (match[2] or match[3]):
        return None
    whole, decimals = re.sub(r"\D", "", match[2]), match[3] or ""
    if len(whole) > _LONGEST:
        return None
    zeros = len(whole) - len(whole.rstrip("0")) if whole.strip("0") else 0
    step = 10.0 ** (-len(decimals) if decimals else zeros)
    return Number(float(f"{match[1]}{whole or 0}.{decimals or 0}") + 0.0, step)


def any_number(text: str) -> float | None:
    """The number in whichever style reads it, for judging a cell before its column's style is known."""
    number = parse_number(text, "point") or parse_number(text, "comma")
    return number.value if number else None


def split_range(text: str) -> tuple[str, str] | None:
    """The two ends of `10~30`."""
    match = _RANGE.fullmatch(unmarked(text))
    return (match[1], match[2]) if match and None not in (any_number(match[1]), any_number(match[2])) else None


def split_bracketed(text: str) -> tuple[str, str] | None:
    """The two numbers of `-9(-11)`, or of a cell that stacks them."""
    match = _BRACKETED.fullmatch(unmarked(text))
    if match and any_number(match[1]) is not None and any_number(match[2] or match[3]) is not None:
        return match[1], match[2] or match[3]
    return None


def nominal(text: str) -> str:
    """`50 H7`, `13 ±0.1` and `50 0/-0.012` are sizes with their tolerances."""
    match = _TOLERANCED.fullmatch(text)
    return match[1] if match else text


def with_fractions_as_decimals(text: str) -> str:
    """For inches only, since `1/2` may as well be two figures. `3-1/8` gives `3.125000`, for a fraction is exact."""

    def decimal(match: re.Match[str]) -> str:
        share = int(match[2]) / int(match[3])
        return f"{int(match[1] or 0) + share:.6f}" if share < 1 else match[0]

    return _FRACTION.sub(decimal, text)


def is_fraction(text: str) -> bool:
    return _FRACTION.fullmatch(unmarked(text)) is not None


def is_numeric(text: str) -> bool:
    """Whether the cell holds a number, a fraction, a range or a pair of numbers. A dash does not count."""
    if any_number(text.removeprefix("±")) is not None:
        return True
    return is_fraction(text.removesuffix('"')) or bool(split_range(text) or split_bracketed(text))


def evident_style(texts: Iterable[str]) -> Style | None:
    """The style that the cells prove, by those that only one style can read."""
    lead = sum((parse_number(text, "point") is None) - (parse_number(text, "comma") is None) for text in texts)
    return "comma" if lead > 0 else "point" if lead < 0 else None


def is_ambiguous(text: str) -> bool:
    """Whether the styles read it differently, as they do `1,234`."""
    point, comma = parse_number(text, "point"), parse_number(text, "comma")
    return bool(point and comma and point.value != comma.value)


def split_numbers(text: str, count: int) -> tuple[str, ...] | None:
    """So many positive numbers that stand side by side, if there is one way to part them: `7 790 8 950` has two."""
    words = text.split()
    if not count <= len(words) <= _MOST_GROUPS * count:
        return None
    if any_number(text) is not None and len(words[0]) < len(words[-1]):
        return None
    cuts = combinations(range(1, len(words)), count - 1) if len(words) <= _MOST_WORDS else [range(1, len(words))]
    ways = (tuple(" ".join(words[a:b]) for a, b in pairwise((0, *cut, len(words)))) for cut in cuts)
    sound = [way for way in ways if len(way) == count and all(map(_is_plain_positive, way))]
    return sound[0] if len(sound) == 1 else None


def without_scales(values: Sequence[float]) -> list[float]:
    """Leaves out the runs that go in even steps, or tenfold."""
    ticks: set[int] = set()
    for at in range(len(values) - _TICKS + 1):
        a, b, c = values[at : at + _TICKS]
        if a != b and (abs((c - b) - (b - a)) < 1e-9 or (b, c) in ((a * 10, a * 100), (a / 10, a / 100))):
            ticks.update(range(at, at + _TICKS))
    return [value for at, value in enumerate(values) if at not in ticks]


def _is_plain_positive(text: str) -> bool:
    return (any_number(text.removeprefix("φ")) or 0) > 0 and not re.match(r"\+|0\d", text)
