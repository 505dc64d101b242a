"""Mounting hole specifications, such as `8-φ4.5 through, φ8 counterbore depth 4.4`."""

import re
from dataclasses import dataclass

from rollbook.interpret.vocabulary import Vocabulary

_NUMBER = r"\d+(?:[.,]\d+)?"
_START = re.compile(
    rf"(?<![\d.Mφ])(?P<count>\d{{1,3}})\s*[-‐–—x×X*]\s*"
    rf"(?:M\s*(?P<thread>{_NUMBER})(?:\s*[x×X]?\s*P?(?<=[x×XP ])(?P<pitch>[0-2][.,]\d+|[12](?![\d.,]|\s*[-x×X])))?"
    rf"|(?:φ\s*|(?=[\d.]+[^\d\s.][^\d]*(?:φ|\s[\d.]+[^\x00-\x7f])))(?P<diameter>{_NUMBER}))"
)
_WORD = r"[^\W\dMφxX][^\W\dMφ]{0,7}"
_COUNTED = (
    re.compile(rf"(?P<count>\d{{1,3}}) ?(?P<word>{_WORD}) ?(?P<hole>[Mφ] ?\d.*)", re.DOTALL),
    re.compile(rf"(?P<hole>[Mφ] ?\d.*?)[\s,(]+(?P<count>\d{{1,3}}) ?(?P<word>{_WORD})\.?\)?", re.DOTALL),
)
"""A count in words: `8 holes M5`, or `M5 (8 places)`."""
_NO_SIZE = re.compile(rf"\^\([^)]*\)|{_NUMBER} ?°|(?<=\d)-[4-7]H")
"""Footnote marks, the angle between the holes, and the class of a thread."""
_FIGURE = re.compile(rf"(φ\s*|[x×X↧]\s*)?({_NUMBER})")


@dataclass(frozen=True, slots=True)
class HoleSet:
    """Equal holes on one bolt circle. Each field that is printed becomes an attribute of the part."""

    count: float
    thread_mm: float | None = None
    thread_pitch_mm: float | None = None
    diameter_mm: float | None = None
    depth_mm: float | None = None
    counterbore_diameter_mm: float | None = None
    counterbore_depth_mm: float | None = None
    counterbored: float | None = None
    """1 where the holes are said to be counterbored, in sizes that are not printed."""


def looks_like_holes(text: str) -> bool:
    return bool(_START.search(text) or any(form.fullmatch(text) for form in _COUNTED))


def parse_holes(text: str, vocabulary: Vocabulary) -> tuple[HoleSet, ...]:
    """The sets of holes in a cell. Nothing if it has a number whose meaning is not clear."""
    text = _NO_SIZE.sub("", text).replace("\n", " ")
    for counted in filter(None, (form.fullmatch(text) for form in _COUNTED)):
        if vocabulary.phrase(counted["word"]).terms & {"places", "mounting_hole"}:
            text = f"{counted['count']}-{counted['hole']}"
    starts = list(_START.finditer(text))
    if not starts or re.search(r"\d", text[: starts[0].start()]):
        return ()
    ends = [match.start() for match in starts[1:]] + [len(text)]
    sets = [_parse_set(start, text[start.end() : end], vocabulary) for start, end in zip(starts, ends, strict=True)]
    return () if None in sets else tuple(filter(None, sets))


def _parse_set(start: re.Match[str], rest: str, vocabulary: Vocabulary) -> HoleSet | None:
    # Digits are blanked so that a word is also found where it touches its number.
    words = list(vocabulary.words_in(re.sub(r"\d", "#", rest)))
    depths = [(begin, end) for begin, end, terms in words if "depth" in terms]
    counterbores = [begin for begin, _, terms in words if "counterbore" in terms]
    sizes: dict[str, float] = {}
    for figure in _FIGURE.finditer(rest):
        sign = (figure[1] or "").strip()
        beside_depth = any(
            not rest[min(end, figure.end()) : max(begin, figure.start())].strip(" :=m") for begin, end in depths
        )
        sunk = "counterbore_diameter_mm" in sizes or any(begin < figure.start() for begin in counterbores)
        # A drawing to JIS leaves out the sign: `9.5` and the word for a counterbore.
        if sign == "φ" or (not sign and not sizes and figure.end() in counterbores):
            name = "counterbore_diameter_mm"
        elif sign or beside_depth:
            name = "counterbore_depth_mm" if sunk else "depth_mm"
        else:
            return None
        if name in sizes:
            return None
        sizes[name] = _value(figure[2])
    diameter = _value(start["diameter"]) if start["diameter"] else None
    if diameter and counterbores and diameter > sizes.get("counterbore_diameter_mm", diameter):
        diameter, sizes["counterbore_diameter_mm"] = sizes["counterbore_diameter_mm"], diameter
    return HoleSet(
        count=float(start["count"]),
        thread_mm=_value(start["thread"]) if start["thread"] else None,
        thread_pitch_mm=_value(start["pitch"]) if start["pitch"] else None,
        diameter_mm=diameter,
        counterbored=1.0 if counterbores and not any(name.startswith("counterbore") for name in sizes) else None,
        **sizes,
    )


def _value(text: str) -> float:
    return float(text.replace(",", "."))
