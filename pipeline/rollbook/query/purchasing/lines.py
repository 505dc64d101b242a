"""What a line of a purchasing list holds beside its designation: words, quantities and sizes."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from rollbook.model.constants import SAME_SIZE_MM

BLANK = "§"
"""Stands in for what has been understood, so that it is not read again as part of a designation."""
NOTHING = "(?!)"
"""A pattern that never matches."""

_LETTER = "A-Za-zÀ-ÖØ-öø-ɏА-яЁё"
"""Of the scripts that part their words by spaces."""
_FIGURE = r"\d{1,4}(?:[.,]\d{1,3})?"
_MM = r" ?(?:mm|мм)?"
_SIZE = rf"[ØøΦφ⌀Ф]? ?({_FIGURE}){_MM}"
_CHAIN = re.compile(rf"(?<![A-Z\d.]){_SIZE} ?([x×*х/-]) ?{_SIZE}(?: ?([x×*х/-]) ?{_SIZE})?(?!\d)", re.IGNORECASE)


@dataclass(frozen=True)
class Size:
    bore_mm: float
    outside_diameter_mm: float
    width_mm: float | None
    spans: tuple[tuple[int, int], ...] = ()
    """Where it stands in a line."""
    sure: bool = True
    """False for figures that may as well be a date, or the digits of a designation and a quantity."""

    def fits(self, other: "Size") -> bool:
        widths = self.width_mm - other.width_mm if self.width_mm and other.width_mm else 0
        gaps = self.bore_mm - other.bore_mm, self.outside_diameter_mm - other.outside_diameter_mm, widths
        return max(map(abs, gaps)) < SAME_SIZE_MM


def any_of(words: Iterable[str]) -> str:
    """A pattern for whole words. Chinese, Japanese and Korean ones may stand within a longer run."""
    patterns = [re.escape(word).replace(r"\*", f"[{_LETTER}]*") for word in sorted(words, key=len, reverse=True)]
    spelled = "|".join(pattern for pattern in patterns if re.search(f"[{_LETTER}]", pattern))
    others = (pattern for pattern in patterns if not re.search(f"[{_LETTER}]", pattern))
    return f"(?:{'|'.join([f'(?<![{_LETTER}])(?i:{spelled or NOTHING})(?![{_LETTER}])', *others])})"


@cache
def words(pattern: str) -> re.Pattern[str]:
    """The pattern, with each list of words.toml that it names as `<list>` put in."""
    return re.compile(re.sub(r"<([a-z_]+)>", lambda name: any_of(_lists()[name[1]]), pattern))


@cache
def _lists() -> dict[str, list[str]]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text(encoding="utf-8"))


def blanked(text: str, spans: Iterable[tuple[int, int]]) -> str:
    for start, end in spans:
        text = text[:start] + BLANK * (end - start) + text[end:]
    return text


def sizes_in(text: str) -> Iterator[Size]:
    """Each way to read a size in the line: `80x120x16`, `ID80 OD120 W16` or `80 ID, 120 OD`."""
    for chain in _CHAIN.finditer(text):
        first, sign, second, last_sign, width = chain.groups()
        bore, outside = sorted(map(_number, (first, second)))
        if width or sign not in "/-":
            sure = bool(width) and last_sign not in "/-"
            yield Size(bore, outside, _number(width) if width else None, (chain.span(),), sure)
    if not words("<diameter>").search(text):
        return
    for labelled in (rf"<label>[ :=.]*{_SIZE}", rf"(?<![A-Za-z\d.]){_SIZE} ?<label>"):
        diameters = list(words(labelled.replace("label", "diameter")).finditer(text))
        widths = list(words(labelled.replace("label", "width")).finditer(text))[-1:]
        if len(diameters) == 2:
            bore, outside = sorted(_number(found[1]) for found in diameters)
            spans = tuple(found.span() for found in diameters + widths)
            yield Size(bore, outside, _number(widths[0][1]) if widths else None, spans)


def _number(text: str) -> float:
    return float(text.replace(",", "."))
