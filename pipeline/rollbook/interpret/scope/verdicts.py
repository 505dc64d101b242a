"""Follow a document from heading to heading, and say of each line which product it is about."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from rollbook.interpret.scope.headings import Headings
from rollbook.interpret.scope.names import OTHERS, OURS, Kind, Mention, is_caption, is_prose
from rollbook.interpret.scope.strips import Strip
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.schema.sources import Product

Basis = Literal["stated", "firm", "named", "open", "figures"]
"""What a verdict rests on, and so what may overturn it.

stated  catalog.toml. Nothing overturns it.
firm    Running headers, or headings that repeat the name. Another product's pages are then not looked at again.
named   One heading. Figures that say otherwise are reported.
open    A hint. The figures decide.
figures They have decided.
"""

_REPEATS = 3
"""So many headings with one name make a verdict firm."""
_SILENCE = 120
"""In lines. Crossed rollers that are not named again for so long, and have no rows, were an episode of a chapter."""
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
    headings: int = 1
    series: set[str] = field(default_factory=set)
    """Those of its rows."""


def verdict_on(said: Mention, basis: Basis, level: int | None = None) -> Verdict:
    return Verdict("crossed_roller" if said.kind in OURS else "other", basis, said.name, said.kind, said.key, level)


def hinted_by(said: Mention) -> Verdict:
    """Figures tell a ring from a rail, but not every kind of bearing from every other."""
    return verdict_on(said, "open" if said.kind == "other_product" else "named")


def verdicts_of(
    strips: Sequence[Strip], headings: Headings, start: Verdict, skipped: Mapping[int, str], vocabulary: Vocabulary
) -> list[Verdict]:
    """`skipped` names the product of each page that was left out. A first pass learns whose each series is."""
    series = [strip.series for strip in strips]
    first = _Walk(strips, series, headings, start, skipped, {}, vocabulary).run()
    owners = _owners(strips, series, headings, first)
    if not owners or len({verdict.product for verdict in first} | {owner.product for owner in owners.values()}) < 2:
        return first
    return _Walk(strips, series, headings, start, skipped, owners, vocabulary).run()


def _owners(
    strips: Sequence[Strip], series: Sequence[str | None], headings: Headings, verdicts: Sequence[Verdict]
) -> dict[str, Verdict]:
    """The series that stand in the heading of one side alone, or else in rows about crossed rollers."""
    printed = set(filter(None, series))
    named: dict[str, dict[Product, Verdict]] = defaultdict(dict)
    for index, said in headings.mentions.items():
        if said.form == "heading" and said.kind in ("crossed_roller", "other_bearing", "other_product"):
            for code in printed.intersection(_CODE.findall(strips[index].text)):
                owner = verdict_on(said, "named")
                named[code][owner.product] = owner
    rowed = {
        code: verdict
        for code, verdict, strip in zip(series, verdicts, strips, strict=True)
        if code and strip.is_row and verdict.product == "crossed_roller" and code not in named
    }
    return rowed | {code: next(iter(owners.values())) for code, owners in named.items() if len(owners) == 1}


class _Walk:
    def __init__(
        self,
        strips: Sequence[Strip],
        series: Sequence[str | None],
        headings: Headings,
        start: Verdict,
        skipped: Mapping[int, str],
        owners: Mapping[str, Verdict],
        vocabulary: Vocabulary,
    ) -> None:
        self.strips, self.series, self.headings, self.vocabulary = strips, series, headings, vocabulary
        self.skipped, self.owners = skipped, owners
        self.now = Verdict(start.product, start.basis, start.name, start.kind, start.key)
        self.around: Verdict | None = None
        """The section that the present one interrupts."""
        self.for_one_table = False
        self.since = self.heard = 0
        """Where the present section began, and where crossed rollers were last named."""
        self.by_leaf: dict[int, set[str | None]] = defaultdict(set)
        for strip, code in zip(strips, series, strict=True):
            self.by_leaf[strip.leaf].add(code if strip.is_row else None)
        self.has_chapters = len({said.key for said in headings.running.values()}) > 1

    def run(self) -> list[Verdict]:
        verdicts: list[Verdict] = []
        for index, strip in enumerate(self.strips):
            if not index or strip.leaf != self.strips[index - 1].leaf:
                self._turn_page(index)
            self._end_interruption(index)
            if said := self.headings.mentions.get(index):
                self.heard = index if said.kinds & OURS else self.heard
                self._hear(index, said)
            elif self.owners:
                self._follow_series(index)
                if self.since == index and strip.is_row:
                    self._take_header(verdicts)
            if code := self.series[index]:
                self.now.series.add(code)
            verdicts.append(self.now)
        return verdicts

    def _take_header(self, verdicts: list[Verdict]) -> None:
        """A section that begins at a row has the lines above that row too."""
        for index in range(len(verdicts) - 1, max(len(verdicts) - _HEADER, 0) - 1, -1):
            if self.strips[index].is_row or index in self.headings.sections:
                break
            verdicts[index] = self.now

    def _begin(self, index: int, verdict: Verdict, *, for_one_table: bool = False) -> None:
        # A heading may be printed in two languages.
        again = verdict.key == self.now.key or (index - self.since <= 1 and verdict.kind == self.now.kind)
        if verdict.product == self.now.product and again and self.now.basis != "open":
            self.now.headings += 1
            if verdict.basis == "firm" or self.now.headings >= _REPEATS:
                self.now.basis = "firm"
            self.for_one_table &= for_one_table
            return
        self.around = self.now if verdict.product != self.now.product else self.around
        self.now, self.for_one_table, self.since, self.heard = verdict, for_one_table, index, index

    def _turn_page(self, index: int) -> None:
        """A running header holds for its page, unless it heads the whole document or a table goes on under it."""
        leaf = self.strips[index].leaf
        if leaf - 1 in self.skipped:
            name = self.skipped[leaf - 1]
            self._begin(index, Verdict("other", "firm", name, "other_product", name))
        if not (said := self.headings.running.get(leaf)):
            return
        verdict = verdict_on(said, "firm")
        above = self.headings.running.get(self.strips[self.since].leaf) if self.around else None
        if verdict.product != self.now.product and above and above.key == said.key and not self.for_one_table:
            goes_on = self.now.series & self.by_leaf[leaf]
            if goes_on or not (self.has_chapters or (verdict.product == "crossed_roller" and not self.now.series)):
                return
        if said.kind != "rollers_only" or self.now.kind != "other_product" or self.has_chapters:
            self._begin(index, verdict)

    def _end_interruption(self, index: int) -> None:
        """A caption holds for its table, and a subheading until the next of its rank."""
        if not self.around or self.around.product == "unknown" or index == self.since:
            return
        strip = self.strips[index]
        if self.for_one_table:
            after_table = self.strips[index - 1].is_row and not strip.is_row and is_prose(strip.text)
            ends = after_table or bool(strip.level) or is_caption(strip.text, self.vocabulary)
        elif self.now.product == "other":
            levels = (self.around.level, strip.level, self.now.level)
            ends = None not in levels and (levels[0] or 0) < (levels[1] or 0) <= (levels[2] or 0)
        else:
            in_chapter = self.around.headings > 1 or self.around.series or self.around.basis == "firm"
            if in_chapter and index - self.heard > _SILENCE and not self.now.series and self.now.basis == "named":
                self._begin(index, Verdict("other", "open", self.around.name, self.around.kind))
            return
        if ends:
            self.now, self.around, self.for_one_table, self.since = self.around, None, False, index

    def _hear(self, index: int, said: Mention) -> None:
        if index in self.headings.sections:
            self._head(index, said)
        elif said.form == "heading" or said.kind == "any_bearing":
            return
        elif self.now.product == "unknown" and said.kind not in (None, "related_product"):
            # The title of the catalog, or the subject of a sentence, is better than nothing.
            self._begin(index, hinted_by(said))
        elif said.form == "sentence" and said.kind == "crossed_roller" and self._may_return():
            self._begin(index, verdict_on(said, "named"))
        elif said.form == "sentence" and self._may_introduce(index, said):
            self._begin(index, Verdict("other", "open", said.name if said.kind in OTHERS else self.now.name))

    def _may_introduce(self, index: int, said: Mention) -> bool:
        """Whether a sentence about the other side stands, in place of a heading, over a table of a new series."""
        if self.now.product == "other":
            crosses = said.kinds == {"crossed_roller"} and self.strips[index].leaf not in self.headings.running
        else:
            crosses = said.kind in ("other_bearing", "other_product")
        return crosses and self._has_own_rows(index)

    def _may_return(self) -> bool:
        """Whether crossed rollers were left for a heading that has had no rows of its own."""
        return self.now.product == "other" and self.now.basis != "firm" and bool(self.around) and not self.now.series

    def _head(self, index: int, said: Mention) -> None:
        strip, plain = self.strips[index], self.headings.sections[index]
        caption = is_caption(strip.text, self.vocabulary)
        if said.kind == "any_bearing":
            if self.now.kind in ("other_product", "related_product") and plain:
                self._begin(index, Verdict("other", "open", said.name, said.kind, said.key))
        elif said.kind in OTHERS:
            if self.now.product == "other" or (plain and said.kind != "related_product"):
                basis: Basis = "named" if plain and said.kind != "related_product" else self.now.basis
                interrupts = caption and self.now.product == "crossed_roller"
                self._begin(index, verdict_on(said, basis, strip.level), for_one_table=interrupts)
            elif self._has_own_rows(index):
                self._begin(index, verdict_on(said, "open", strip.level))
        elif self.now.product != "other":
            self._begin(index, verdict_on(said, "named", strip.level))
            self.now.level = min(filter(None, (self.now.level, strip.level)), default=None)
        elif (said.kind == "rollers_only" and self.now.kind == "other_product") or (
            not plain and strip.leaf in self.headings.running
        ):
            self._begin(index, Verdict("other", "open", self.now.name, self.now.kind))
        else:
            interrupts = caption and not self._may_return()
            self._begin(index, verdict_on(said, "named", strip.level), for_one_table=interrupts)

    def _has_own_rows(self, index: int) -> bool:
        """Whether the next table, with no heading between, lists a series that is new to the present product."""
        for later in range(index + 1, min(index + _HEADER, len(self.strips))):
            if later in self.headings.sections and self.headings.mentions[later].kind != "related_product":
                return False
            if code := self.series[later]:
                owner = self.owners.get(code)
                return code not in self.now.series and not (owner and owner.product == self.now.product)
            if self.strips[later].is_row:
                return False
        return False

    def _follow_series(self, index: int) -> None:
        """A row or a short line of a series whose product is known belongs to that product."""
        strip = self.strips[index]
        if self.now.product == "other" and self.now.basis == "firm":
            return
        if strip.is_row:
            codes = [self.series[index]]
        else:
            codes = [] if is_prose(strip.text) or not self._titles_series(strip) else _CODE.findall(strip.text)
        owners = [self.owners[code] for code in codes if code and code in self.owners]
        if owners and all(owner.product != self.now.product for owner in owners):
            self._begin(index, Verdict(owners[0].product, "named", owners[0].name, owners[0].kind, owners[0].key))

    def _titles_series(self, strip: Strip) -> bool:
        if not any(code in self.owners for code in _CODE.findall(strip.text)):
            return False
        return bool(strip.level or self.vocabulary.phrase(strip.text).terms & {"series", "table"})
