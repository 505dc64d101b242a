"""Which part a line of a purchasing list means. A line is matched only if nothing in it speaks against the part."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal

from rollbook.query.connection import Row
from rollbook.query.datasheet import claims_on
from rollbook.query.design.index import PartIndex
from rollbook.query.design.order_codes import Named, is_offered, read_codes, written
from rollbook.query.names import Beginning, in_latin
from rollbook.query.purchasing.lines import BLANK, NOTHING, any_of, blanked, sizes_in, words
from rollbook.query.purchasing.suggestions import Suggestions
from rollbook.query.wording import claim_text

Status = Literal["matched", "ambiguous", "size", "suggested", "unknown"]
MATCH_COLUMNS = ("text", "status", "part_id", "order_code", "candidates", "note")

_LONGEST_LINE = 1000
"""Characters. A longer cell is no description of one article."""
_START = re.compile(r"(?<![A-Za-z])[A-Za-z]|(?<=\d[xX])[A-Za-z]|(?<![A-Za-z\d])\d|(?<![^\W\d])[А-я]")
_TOKEN = re.compile(r"[A-Za-z\d]+")
_CODES = re.compile(r"(?:[ _./+-]{0,3}[A-Za-z\d]{1,20}){0,8}")
_CODE_END = re.compile(r"[A-Za-z\d](?![A-Za-z\dÀ-ÿ])|[A-Za-z](?=\d)")
_QUANTITY = r"\d+(?:[.,]0+)? ?<piece>"
_TIMES = r" ?\d{1,4}(?![\d.,]*[A-Za-z]?\d)"
_X_TIMES = re.compile(rf"(?:(?<= )[Xx]|[Xx](?! )){_TIMES}")
_NEXT = re.compile(r"([ _./+,(\[-]*)([A-Za-z\d]+)(?![A-Za-z\dÀ-ÿ])")
_LONGEST_CODE = 3
"""Letters. A longer word after a designation is taken for a word, and a shorter one may be a code."""
_SECOND_CHOICE = rf"{BLANK} ?(?:[/&+]|<alternative>) ?([A-Z]|\d{{3,}})(?![A-Za-z\d/]| ?<piece>)"
"""As in `XR 5013 A or B` and `XR 5013 / 6013`."""
_BRAND = r"(?<![A-Za-z\d-])([A-Z]{3})(?![A-Za-z\dÀ-ÿ]|[ :#.-]*\d{3})"
"""Most makers of bearings go by three capitals."""
_TO_BRAND = r"(?:[^A-Za-z§]|<bearing>|<maker>|<piece>){0,40}?"
"""What may stand between a designation and the name of its maker."""


@dataclass(frozen=True)
class Match:
    text: str
    status: Status
    part_id: str | None = None
    order_code: str | None = None
    candidates: tuple[str, ...] = ()
    note: str | None = None
    """Why the line is not matched, or what to know about its part."""
    named: Named | None = field(default=None, repr=False)
    """The part with its codes, where the line is matched."""

    def row(self) -> Row:
        return {name: getattr(self, name) for name in MATCH_COLUMNS}


@dataclass(frozen=True)
class _Reading:
    """A designation with its codes at one place in a line."""

    named: Named
    start: int
    end: int
    objection: str | None


class Matcher:
    def __init__(self, index: PartIndex) -> None:
        self._index, self._suggestions = index, Suggestions(index)
        self.makers = {maker for maker, _ in index.series.values()}
        self._maker = re.compile(any_of(self.makers))
        self._series = {series for _, series in index.series.values()}
        codes = [re.escape(code) for code in index.any_makers_codes if len(code) > 1]
        self._codes = re.compile(f"(?:{'|'.join(codes) or NOTHING}){{1,4}}")
        self._read_codes = cache(lambda part_id, codes, stem: read_codes(index, part_id, codes, after_stem=stem))
        self._matches = cache(self._match)

    def match(self, text: str, maker: str = "") -> Match:
        """`maker` is one that another cell of the row names."""
        return replace(self._matches(in_latin(text), maker), text=text)

    def _match(self, line: str, maker: str) -> Match:
        if len(line) > _LONGEST_LINE:
            return Match(line, "unknown", note=f"It is longer than {_LONGEST_LINE} characters.")
        makers = {found[0].upper() for found in self._maker.finditer(line)} or {maker} - {""}
        sizes = sorted(sizes_in(line), key=lambda size: not self._suggestions.of_size(size))
        size = next((size for size in sizes if size.sure), None)
        text = blanked(line, [*(size.spans if size else ()), *_asides(line)])
        readings = self._with_or_without_x(text, makers)
        if not readings:
            sized = self._suggestions.of_size(sizes[0]) if sizes else []
            return self._unnamed(text, sized, makers)
        named = list(dict.fromkeys(self._as_listed(reading.named) for reading in readings))
        part_ids = list(dict.fromkeys(each.part.part_id for each in named))
        rest = blanked(text, ((reading.start, reading.end) for reading in readings))
        rivals = self._suggestions.resembling(rest) if words("<alternative>").search(rest) else []
        if len({self._order_code(each) for each in named}) > 1 or len(part_ids) > 1 or rivals:
            note = "It may mean more than one part or build. Name one, with its maker."
            return Match(line, "ambiguous", candidates=tuple(dict.fromkeys(part_ids + rivals)), note=note)
        objection = next((reading.objection for reading in readings if reading.objection), None)
        if size and part_ids[0] not in self._suggestions.of_size(size):
            objection = "The size in the line is not that of the part."
        if objection := objection or self._objection(named[0], rest, makers):
            others = self._suggestions.resembling(text) + (self._suggestions.of_size(size) if size else [])
            return Match(line, "suggested", candidates=tuple(dict.fromkeys(part_ids + others)), note=objection)
        notes = [choice.note for choice in named[0].order if choice.note]
        if not named[0].part.in_latest_edition:
            notes.append("The newest edition no longer lists it.")
        if words("<sealing>").search(rest) and not any(choice.option == "seal" for choice in named[0].order):
            notes.append("What the line says of seals in words is not in the order code.")
        return Match(
            line, "matched", part_ids[0], self._order_code(named[0]), (part_ids[0],), " ".join(notes) or None, named[0]
        )

    def _unnamed(self, text: str, sized: list[str], makers: set[str]) -> Match:
        claims = [claim for start in _START.finditer(text) for claim in claims_on(self._index, text, start.start())]
        alike = self._suggestions.resembling(text)
        found = [part_id for part_id in alike if part_id in sized] + sized if sized else alike
        found.sort(key=lambda part_id: self._index.series[part_id][0] not in makers)
        candidates = tuple(dict.fromkeys([claim.part_id for claim in claims] + found))
        if claims:
            return Match(text, "suggested", candidates=candidates, note=" ".join(map(claim_text, claims)))
        if sized:
            return Match(text, "size", candidates=candidates)
        return (
            Match(text, "suggested", candidates=candidates, note="No part has this name.")
            if alike
            else Match(text, "unknown")
        )

    def _with_or_without_x(self, text: str, makers: set[str]) -> list[_Reading]:
        """An X before a number is "times", or a designation's last letter. A small x after capitals is "times"."""
        readings, times = self._readings(text, makers), list(_X_TIMES.finditer(text))
        if not readings or not times:
            return readings
        if times[0][0].startswith("x") and text[readings[0].start].isupper():
            readings = []
        readings += self._readings(blanked(text, (found.span() for found in times)), makers)
        return [reading for reading in readings if not reading.objection] or readings

    def _readings(self, text: str, makers: set[str]) -> list[_Reading]:
        """For each designation in the line, its best readings: several where makers share the name."""
        found: list[_Reading] = []
        for start in (start.start() for start in _START.finditer(text)):
            if found and start < found[-1].end:
                continue
            ranked = [
                (_rank(reading, beginning, makers), reading)
                for beginning in self._index.names.beginning(text, start)
                if (reading := self._reading(text, start, beginning))
            ]
            found += [reading for rank, reading in ranked if rank == max(rank for rank, _ in ranked)]
        return found

    def _reading(self, text: str, start: int, name: Beginning[tuple[str, bool]]) -> _Reading | None:
        """The name with as many codes as follow it. None where the digits go on, so that it is another name."""
        part_id, is_stem = name.meant
        *numbers, last = [None, *re.compile(r"\d+").finditer(text, start, name.end)]
        if any(numbers) and last and words(_QUANTITY).match(text, last.start()):
            return None  # In `XR 50 13 pcs` the 13 is no width.
        for end in _code_ends(text, name.end):
            codes = re.sub(r"[ _.+]", "", text[name.end : end]).upper()
            if named := self._read_codes(part_id, codes, is_stem):
                if end == name.end and text[end - 1 : end + 1].isdigit() and end < len(text):
                    return None
                objection = self._unexplained(text, start, end)
                if scattered := [
                    code for code in self._codes_in(text[:start] + BLANK + text[end:]) if code not in codes
                ]:
                    whole = self._read_codes(part_id, codes + "".join(scattered), is_stem)
                    objection = (
                        self._unexplained(text, start, end, scattered) if whole else "Its codes contradict each other."
                    )
                    named = whole or named
                return _Reading(named, start, end, objection)
        return None

    def _codes_in(self, text: str) -> list[str]:
        """The codes that stand by themselves, as in `XR 5013, grade P5`. One letter alone is too often a word."""
        tokens = dict.fromkeys(token.upper() for token in _TOKEN.findall(text))
        return [token for token in tokens if self._codes.fullmatch(token)]

    def _unexplained(self, text: str, start: int, end: int, explained: Sequence[str] = ()) -> str | None:
        """What follows the codes may be a suffix that makes it another part, unless it is plainly a word."""
        following = _NEXT.match(text, end)
        if not following or words(_QUANTITY).match(text, following.start(2)):
            return None
        gap, token = following.groups()
        if token.upper() in explained or self._maker.fullmatch(token):
            return None
        apart, attached = bool(set(gap) & set(",([")) or gap.startswith(" - "), " " not in gap
        if token.isdigit():
            suspect = attached and not apart
        elif apart:
            suspect = bool(re.fullmatch(r"[A-Z]|[CP]\d", token))
        elif token.isalpha():
            is_word = len(token) > _LONGEST_CODE or words("<plain>|<piece>").fullmatch(token)
            suspect = not gap or not (is_word or (token.islower() and text[start].isupper() and not attached))
        else:
            suspect = attached or len(token) <= 2 * _LONGEST_CODE
        return f'"{token}" is none of its order codes.' if suspect else None

    def _objection(self, named: Named, rest: str, makers: set[str]) -> str | None:
        """What speaks against the part in the rest of the line."""
        part, gap = named.part, rf"(?:[ :,/()-]|<bearing>|{self._maker.pattern}){{0,12}}"
        if is_offered(named.order) is False:
            return " ".join(choice.note or "" for choice in named.order if choice.offered is False)
        beside = (f"{_BRAND}(?={_TO_BRAND}{BLANK})", f"{BLANK}{_TO_BRAND}{_BRAND}")
        capitals = [name for pattern in beside for name in words(pattern).findall(rest)]
        brands = [name for name in capitals if not words("<plain>|<piece>").fullmatch(name)]
        others = makers or set(brands) - self._series - set(self._index.any_makers_codes)
        if others and part.maker not in others:
            return f"{' or '.join(sorted(others))} may be its maker, and this is a designation of {part.maker}."
        before = rf"(?:<other_thing_before>|<accessory>){gap}{BLANK}"
        after = rf"{BLANK}{gap}(?:<other_thing_after>(?![于於途])|<accessory>)"
        if words(f"{before}|{after}").search(rest):
            return "The line may be about something that only goes with this part, or takes its place."
        either = words(rf"([A-Z]+) ?(?:/|<alternative>) ?{BLANK}").search(rest.upper())
        if either and either[1] in self._series:
            return f"It also names the series {either[1]}."
        if second := words(_SECOND_CHOICE).search(rest):
            return f'"{second[1]}" may be a second size or variant.'
        if words("<without>").search(rest) and self._codes_in(rest):
            return "The line may rule out a code that it names."
        if part.sealing == "open" and not named.build.sealed and words("<sealing>").search(rest):
            return "The line speaks of seals, and this is the designation of the open part."
        return None

    def _as_listed(self, named: Named) -> Named:
        """The sealed twin, where the codes spell its designation in another order."""
        twin = self._index.build(named.part.part_id).twin_part_id
        seal = next((choice.code for choice in named.order if choice.option == "seal"), None)
        is_twin = twin and seal and seal == self._index.build(twin).seal_code
        return replace(named, part=self._index.part(twin)) if twin and is_twin else named

    def _order_code(self, named: Named) -> str:
        return written(self._index, named.part.part_id, {choice.option: choice.code for choice in named.order})


def _rank(reading: _Reading, name: Beginning[tuple[str, bool]], makers: set[str]) -> tuple[int, ...]:
    """The maker that the line names; else the reading that explains most, and is on offer as it is written."""
    named = reading.named
    offered = is_offered(named.order) is not False
    return (
        named.part.maker in makers,
        not reading.objection,
        reading.end,
        offered,
        name.end,
        not name.meant[1],
        name.exact,
    )


def _asides(line: str) -> Iterator[tuple[int, int]]:
    """Where a quantity or the name of an axis stands, whose letter would pass for a code."""
    for found in words(rf"[×*х]{_TIMES}|(?<= )[A-CJX-Z]\d?[ -]?<axis>(?![承受])").finditer(line):
        yield found.span()


def _code_ends(text: str, start: int) -> Iterable[int]:
    """Where the codes after a name may end, the farthest first. None reaches into a quantity or a sentence."""
    run = _CODES.match(text, start)
    stop = run.end() if run else start
    if quantity := words(rf"(?<![A-Za-z\d]){_QUANTITY}|(?<= )[aw](?=/| [a-z]{{3}})").search(text, start):
        stop = min(stop, quantity.start())
    ends = [found.end() for found in _CODE_END.finditer(text, start) if found.end() <= stop]
    return [*reversed(ends), start]
