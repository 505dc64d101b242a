"""Designations: a series in letters, a size in digits, and a suffix."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from rollbook.interpret.notation.numbers import any_number, without_flat_marks

_MARKS = re.compile(r"\^\([^)]*\)|\(\d\)|[*※†‡★☆●◆■▲]+\d?")
_START = re.compile(r"(?<![A-Z0-9])([A-Z]{1,8})[ -]?(\d+)")
_WHOLE = re.compile(
    r"([A-Z]{1,8}(?:[ -][A-Z]{1,3})?)[ -]{0,3}(\d+(?:[ .-]\d+(?![\dA-Z])|[ /]\d{3,}(?!\d))*)([A-Z0-9 ./+-]{0,20})"
)
_NUMBERED = re.compile(r"()(\d+(?:[ .-]\d+)*)([A-Z0-9 ./+-]{0,20})")
_MIXED = re.compile(r"([A-Z][A-Z\d]{0,6}[A-Z])[ _.-]?(\d+(?:[ ._-]\d+(?![\dA-Z]))*)([A-Z0-9 ./_+-]{0,20})")
"""A series with a digit in it, or a code with underscores."""
_OPTIONAL = re.compile(r"\(([A-Z]{1,3})\)")
_PATTERN = re.compile(r"(?<![A-Za-z0-9])([A-Z]{2,8})(?:\s*(\.\.\.|…)\s*([A-Z]*))?(?![A-Za-z0-9])")


@dataclass(frozen=True, slots=True)
class Designation:
    text: str
    series: str
    size: str
    suffix: str

    @property
    def key(self) -> str:
        """In capitals without spaces, as in a part_id."""
        return self.text.replace(" ", "")

    def spells(self, bore: float, width: float) -> bool:
        """Whether the size is this bore followed by this width."""
        if abs(bore - round(bore)) > 0.02 or abs(width - round(width)) > 0.02:
            return False
        return self.size.lstrip("0") in (f"{round(bore)}{round(width)}", f"{round(bore)}{round(width):02d}")


@lru_cache(maxsize=1 << 14)
def parse_designations(text: str, lenient: bool = False) -> tuple[tuple[Designation, ...], ...]:
    """The designations that make up a cell, or nothing if it holds other text too.

    Each inner tuple is one printed designation: two parts where a bracketed suffix is optional. With `lenient`, for a
    column whose header says that it holds designations, small letters and codes without a series count too.
    """
    text = re.sub(r"[‐‑–—−]", "-", " ".join(without_flat_marks(_MARKS.sub("", text)).split()))
    text = text.upper() if lenient else text
    starts = list(_START.finditer(text))
    # A later run of letters and digits is a designation if it resembles the first; else it is an order code like C1.
    cuts = [0] + [
        match.start()
        for match in starts[1:]
        if len(match[1]) > 1 and (match[1][:2] == starts[0][1][:2] or match[2] == starts[0][2])
    ]
    found = []
    for start, end in zip(cuts, [*cuts[1:], len(text)], strict=True):
        printed = text[start:end].strip(" ,;、/")
        forms = dict.fromkeys((_OPTIONAL.sub("", printed), _OPTIONAL.sub(r"\1", printed)))
        parsed = [_parse(" ".join(form.split()), lenient) for form in forms]
        if None in parsed:
            return ()
        found.append(tuple(filter(None, parsed)))
    return tuple(found)


def _parse(text: str, lenient: bool) -> Designation | None:
    match = _WHOLE.fullmatch(text)
    if not match and lenient and any_number(text) is None and len(text) > 5:
        match = _NUMBERED.fullmatch(text) or _MIXED.fullmatch(text)
    if not match:
        return None
    series, size = re.sub("[ -]", "", match[1]), re.sub(r"\D", "", match[2])
    return Designation(text, series, size, match[3].replace(" ", "").lstrip("-"))


def designation_within(text: str) -> str | None:
    """The designation that ends a text such as `Thin type XR 508`."""
    for match in _START.finditer(text):
        if len(match[1]) > 1 and parse_designations(text[match.start() :]):
            return text[match.start() :]
    return None


def series_patterns(text: str) -> list[str]:
    """Each `XR` and `XR...AUU` in a text."""
    return [f"{match[1]}...{match[3]}" if match[2] else match[1] for match in _PATTERN.finditer(text)]


def series_of(pattern: str) -> str:
    return pattern.partition("...")[0]


def best_pattern(patterns: Iterable[str], series: str, suffix: str) -> str | None:
    """Of the patterns that a catalog prints, the one that fits a part most closely.

    `XR...A` covers the suffixes A and AUU, unless `XR...AUU` is printed too; a plain `XR` covers what is left.
    """
    fitting = [p for p in patterns if series_of(p) == series and suffix.startswith(p.partition("...")[2])]
    return max(fitting, key=len, default=None)
