"""Follow a document from heading to heading, and say of each line which product it is about."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from rollbook.interpret.scope.headings import Headings
from rollbook.interpret.scope.names import OURS, Kind, Mention, is_prose
from rollbook.interpret.scope.strips import Strip
from rollbook.interpret.tables.captions import is_caption
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.schema.sources import Product

Basis = Literal["stated", "firm", "named", "hinted"]
"""What a verdict rests on, and so what may overturn it.

stated  catalog.toml. Nothing overturns it.
firm    Running or repeated headings, or a long chapter. Another product's pages are then not looked at again.
named   One heading. Figures that say otherwise are reported.
hinted  A title, a sentence or a label. The figures decide.
"""

_REPEATS = 3
"""So many headings with one name make a verdict firm."""
_HEADER = 40
"""In lines. The most that stand between a heading and the first row of its table."""
_CODE = re.compile(r"(?<![A-Za-z0-9])[A-Z]{2,8}(?![A-Za-z])")


@dataclass(eq=False)
class Verdict:
    """One for each section, shared by its lines."""

    product: Product
    basis: Basis
    name: str = ""
    kind: Kind | None = None
    key: str = ""
    level: int | None = None
    for_one_table: bool = False
    headings: int = 1
    series: set[str] = field(default_factory=set)
    """Those of its rows."""


def verdict_on(said: Mention, basis: Basis, level: int | None = None) -> Verdict:
    return Verdict("crossed_roller" if said.kind in OURS else "other", basis, said.name, said.kind, said.key, level)


def hinted_by(said: Mention | None) -> Verdict:
    """By a title. Figures tell a ring from a rail, but not every kind of bearing from every other."""
    if not said or said.kind in (None, "any_bearing", "related_product"):
        return Verdict("unknown", "hinted")
    return verdict_on(said, "hinted" if said.kind == "other_product" else "named")


class Walk:
    """`skipped` names the product of each page that was left out."""

    def __init__(
        self, strips: Sequence[Strip], headings: Headings, skipped: Mapping[int, str], vocabulary: Vocabulary
    ) -> None:
        self.strips, self.headings, self.skipped, self.vocabulary = strips, headings, skipped, vocabulary
        self.now = hinted_by(headings.title)
        self.around: Verdict | None = None
        """The section that the present one interrupts."""
        self.series = [strip.series for strip in strips]
        self.printed = set(filter(None, self.series))
        self.our_series: set[str] = set()
        self.by_leaf: dict[int, set[str | None]] = defaultdict(set)
        for strip, code in zip(strips, self.series, strict=True):
            self.by_leaf[strip.leaf].add(code if strip.is_row else None)
        self.has_chapters = len({said.key for said in headings.running.values()}) > 1

    def verdicts(self) -> list[Verdict]:
        found: list[Verdict] = []
        for index, strip in enumerate(self.strips):
            if self.around and self._ends_interruption(index, self.around):
                self.now, self.around = self.around, None
            if not index or strip.leaf != self.strips[index - 1].leaf:
                self._turn_page(strip.leaf)
            if index in self.headings.sections:
                self._follow_heading(index, self.headings.mentions[index])
            elif index in self.headings.mentions:
                self._follow_sentence(index, self.headings.mentions[index])
            elif self._returns_by_series(index):
                self._begin(Verdict("crossed_roller", "named"))
                found[self._header_start(index) :] = [self.now] * (index - self._header_start(index))
            if code := self.series[index]:
                self.now.series.add(code)
            if self.now.product == "crossed_roller" and (strip.is_row or index in self.headings.sections):
                self.our_series |= self.printed.intersection([code] if code else _CODE.findall(strip.text))
            found.append(self.now)
        return found

    def _begin(self, verdict: Verdict) -> None:
        """A heading that repeats the present one begins nothing."""
        if (verdict.product, verdict.key) == (self.now.product, self.now.key) and self.now.basis != "hinted":
            self.now.headings += 1
            self.now.basis = "firm" if verdict.basis == "firm" or self.now.headings >= _REPEATS else self.now.basis
            self.now.for_one_table &= verdict.for_one_table
            self.now.level = min(filter(None, (self.now.level, verdict.level)), default=None)
        else:
            self.now, self.around = verdict, self.now if verdict.product != self.now.product else self.around

    def _ends_interruption(self, index: int, around: Verdict) -> bool:
        """A caption holds for its table, and another product's subheading until the next of its rank."""
        strip = self.strips[index]
        if self.now.for_one_table:
            after_table = self.strips[index - 1].is_row and not strip.is_row and is_prose(strip.text)
            return after_table or bool(strip.level) or is_caption(strip.text, self.vocabulary)
        ranked = around.level and strip.level and self.now.level and around.level < strip.level <= self.now.level
        return bool(ranked) and self.now.product == "other"

    def _turn_page(self, leaf: int) -> None:
        """A running header holds for its page, unless it heads the whole document or a table goes on under it."""
        if (name := self.skipped.get(leaf - 1)) is not None:
            self._begin(verdict_on(Mention("heading", "other_product", name, frozenset()), "firm"))
        if not (said := self.headings.running.get(leaf)):
            return
        repeats = self.around is not None and self.around.basis == "firm" and self.around.key == said.key
        ends_aside = self.has_chapters or (said.kind in OURS and not self.now.series)
        if repeats and not self.now.for_one_table and (self.now.series & self.by_leaf[leaf] or not ends_aside):
            return
        if said.kind != "rollers_only" or self.now.kind != "other_product" or self.has_chapters:
            self._begin(verdict_on(said, "firm"))

    def _follow_heading(self, index: int, said: Mention) -> None:
        strip, plain, among_others = self.strips[index], self.headings.sections[index], self.now.product == "other"
        if said.kind == "any_bearing":
            is_hint = plain and self.now.kind in ("other_product", "related_product")
        elif said.kind in OURS:
            is_rail = said.kind == "rollers_only" and self.now.kind == "other_product"
            is_hint = among_others and (is_rail or (not plain and strip.leaf in self.headings.running))
        else:
            is_hint = not among_others and (not plain or said.kind == "related_product")
        if is_hint and (among_others or self._has_new_series(index)):
            self._begin(Verdict("other", "hinted", said.name, self.now.kind))
        elif not is_hint and said.kind != "any_bearing":
            stays = among_others and self.now.basis == "firm" and said.kind not in OURS
            verdict = verdict_on(said, "firm" if stays else "named", strip.level)
            crosses = self.now.product not in ("unknown", verdict.product) and not self._is_aside()
            verdict.for_one_table = crosses and is_caption(strip.text, self.vocabulary)
            self._begin(verdict)

    def _follow_sentence(self, index: int, said: Mention) -> None:
        """It ends an aside, or stands in place of a heading over a table of a new series."""
        if self.now.product == "unknown" and said.form != "heading" and hinted_by(said).product != "unknown":
            self._begin(hinted_by(said))
        elif said.form == "sentence" and said.kind == "crossed_roller" and self._is_aside():
            self._begin(verdict_on(said, "named"))
        elif said.form == "sentence":
            if self.now.product == "other":
                crosses = said.kinds == {"crossed_roller"} and self.strips[index].leaf not in self.headings.running
            else:
                crosses = said.kind in ("other_bearing", "other_product")
            if crosses and self._has_new_series(index):
                self._begin(Verdict("other", "hinted", self.now.name if self.now.product == "other" else said.name))

    def _is_aside(self) -> bool:
        """Whether crossed rollers were left for a heading that has had no rows of its own."""
        return self.now.product == "other" and self.now.basis != "firm" and bool(self.around) and not self.now.series

    def _has_new_series(self, index: int) -> bool:
        """Whether the next table, with no heading between, lists a series that is new to the present section."""
        for later in range(index + 1, min(index + _HEADER, len(self.strips))):
            if later in self.headings.sections and self.headings.mentions[later].kind != "related_product":
                return False
            if (code := self.series[later]) or self.strips[later].is_row:
                return code is not None and code not in self.now.series and code not in self.our_series
        return False

    def _returns_by_series(self, index: int) -> bool:
        """Whether, among other products, this is a row or the title of a series of crossed rollers."""
        strip = self.strips[index]
        if self.now.product != "other" or self.now.basis == "firm" or not self.our_series:
            return False
        if strip.is_row or self.our_series.isdisjoint(_CODE.findall(strip.text)):
            return strip.is_row and self.series[index] in self.our_series
        titles = strip.level or self.vocabulary.phrase(strip.text).terms & {"series", "table"}
        return bool(titles) and not is_prose(strip.text)

    def _header_start(self, index: int) -> int:
        """A section that begins at a row has the lines above that row too."""
        above = range(index, max(index - _HEADER, 0), -1) if self.strips[index].is_row else ()
        ends = (at for at in above if self.strips[at - 1].is_row or at - 1 in self.headings.sections)
        return next(ends, above[-1] if above else index)
