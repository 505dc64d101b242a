"""From a layout and the attributes of its columns to a table again, with a doubt wherever the choice was close."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rollbook.interpret import judge
from rollbook.interpret.dimensions.labels import BOLT_CIRCLE, INNER_DIAMETERS, RATINGS
from rollbook.interpret.search.parts.body import Body, Candidate
from rollbook.interpret.search.parts.header import Header
from rollbook.interpret.search.parts.layouts import Layout
from rollbook.interpret.search.parts.placing import Placing, cells_in
from rollbook.interpret.search.parts.roles import Assignment, Role, converted
from rollbook.interpret.search.parts.twins import owners_of
from rollbook.interpret.search.path import CLEAR_LEAD
from rollbook.interpret.search.printed import Found
from rollbook.interpret.search.tokens import Token, is_rest_of_holes
from rollbook.interpret.tables.table import UNNAMED, Heading
from rollbook.model.content import Cell

_MOST_OBJECTIONS = 2
"""One misprint breaks a law or two. A row that breaks more has been set in the wrong columns."""
_TWO_WAYS = "the header has lost its columns, and the figures allow another column for it"
_UNFOUND = "the header names a rating for which no column was found"
_CONTESTED = "a figure that found no place in the table would suit this cell too"
_BY_ORDER = "several builds share the rows, and only the order and size of their ratings say which are whose"
_LEFT_OVER = "the header has words that are not understood, and may say that this is something else"


class Row(NamedTuple):
    number: int
    names: list[Token]
    variant: Candidate | None
    """Where its designation stands, if the variants of its size may each have figures of their own."""


def rows_of(columns: Sequence[Placing], body: Body) -> Iterator[Row]:
    """A row for each variant that figures follow. The other designations of a size go with the variant above."""
    runs = {cell.run for cell, _, _ in cells_in(columns)}
    listed = {label for labels in body.lists for label in labels}
    labels = [label for label in body.labels if label in listed or label.run in runs]
    for number, variants in enumerate(body.variants):
        groups: dict[Candidate | None, dict[str, Token]] = {}
        seen: set[str] = set()
        for label in (label for label in labels if body.row_of(label) == number):
            above = [variant for variant in variants if variant.start <= label.start][-1:] or variants[:1]
            own = {token.names[0].key: token for token in label.tokens if token.names[0].key not in seen}
            groups.setdefault(above[0] if len(variants) > 1 else None, {}).update(own)
            seen |= own.keys()
        if sum(number in column.cells for column in columns) > (2 if body.spelled else 0):
            yield from (Row(number, [*names.values()], label) for label, names in groups.items() if names)


@dataclass(frozen=True)
class Result:
    layout: Layout
    columns: Sequence[Placing]
    rows: Sequence[Row]
    assigned: Assignment
    twins: Sequence[list[str]]
    circles: set[int]
    header: Header

    def figures(self, rows: Sequence[int]) -> judge.Columns:
        """Of the first twin."""
        own = ((role, choice) for role, choice in self.assigned.reading.items() if not role.build)
        return {role.attribute: converted([self.columns[c.column].value(n) for n in rows], role, c) for role, c in own}

    def table(self, tokens: Sequence[Token], stated: set[int]) -> Found | None:
        """Without what stands on the lines `stated`. None if that leaves nothing that was understood."""
        words = [token for stretch in self.header.stretches for token in stretch if token.line not in stated]
        used = {token: n for cell, _, n in cells_in(self.columns) for token in cell.tokens}
        # Holes all look alike, so with one left over, or a piece of one, nothing shows that the others are right.
        left = [token for token in set(tokens).difference(used, words) if token.kind in ("holes", "word", "code")]
        drilled = not any(t.kind == "holes" or is_rest_of_holes(t.text, self.header.vocabulary) for t in left)
        theirs = {n for token, n in used.items() if token.line in stated}
        kinds = ("figure", "holes") if drilled else ("figure",)
        kept = [n for n, column in enumerate(self.columns) if column.kind in kinds and n not in theirs]
        headings, rows = self._headings(), [row for row in self.rows if self._is_a_bearing(row.number)]
        if not rows or all(headings[n].role == UNNAMED for n in kept):
            return None
        if rows[0].names[0].line in stated:
            rows = [Row(number, [], None) for number in dict.fromkeys(row.number for row in self.rows)]
        named = self._name_headings(rows)
        cells = [
            [*(token.cell for token in row.names), *[None] * (len(named) - len(row.names))]
            + [self._cell(self.columns[n], row) for n in kept]
            for row in rows
        ]
        lines = frozenset(token.line for token in (*words, *used, *(t for row in rows for t in row.names))) - stated
        return Found(lines, [token.cell for token in words], [*named, *(headings[n] for n in kept)], cells)

    def _is_a_bearing(self, row: int) -> bool:
        envelopes = judge.envelopes_of(figures := self.figures([row]))
        return any(envelopes) and len(judge.objections(figures, envelopes)) <= _MOST_OBJECTIONS

    def _name_headings(self, rows: Sequence[Row]) -> list[Heading]:
        """Where the header speaks of other names than this maker's, all but the first column of names are those."""
        phrase = self.header.vocabulary.phrase
        texts = ["designation", *[self.header.other_names or "designation"] * (max(len(row.names) for row in rows) - 1)]
        return [Heading((phrase(text),), own=True) for text in texts if rows[0].names]

    def _cell(self, column: Placing, row: Row) -> Cell | None:
        """Of several cells, a variant has the first after its designation, or else that of the variant above."""
        cells, variants = column.cells.get(row.number, []), self.layout.body.variants[row.number]
        if not cells or (not row.variant and len({cell.cell.text for cell in cells}) > 1):
            return None
        own, shared = cells[0], bool(row.variant) and len(cells) != len(variants)
        if row.variant and shared:
            end = next((other.start for other in variants if other.start > row.variant.start), cells[-1].end)
            own = next((cell for cell in reversed(cells) if cell.start < end), own)
        elif row.variant:
            own = cells[variants.index(row.variant)]
        rivals = self.layout.rivals.get(own, [])
        if rivals and shared and row.variant and own.tokens[0].line != row.variant.tokens[0].line:
            return None  # the figure that is left over may be this variant's
        return replace(own.cell, doubt=own.cell.doubt or _CONTESTED) if any(rivals) else own.cell

    def _headings(self) -> list[Heading]:
        header, reading, phrase = self.header, self.assigned.reading, self.header.vocabulary.phrase
        headings = [Heading(role=UNNAMED) for _ in self.columns]
        for index in self.circles:
            headings[index : index + 2] = Heading(role=BOLT_CIRCLE), Heading((phrase("mounting hole"),), own=True)
        static = [self.columns[own.column] for role, own in reading.items() if role.attribute == "c0_kn"]
        owners, is_sure = owners_of(static, self.twins, header)
        for role, (column, unit) in reading.items():
            said = [header.name_of(role.attribute), *[unit] * any(unit in own.units for own in header.phrases)]
            if Role(role.attribute, 1) in reading:
                said = [*owners[role.build], *said]
            doubt = self._doubt(role, is_sure)
            # A part is better off without a shoulder diameter than under suspicion for it.
            if not doubt or role.attribute not in INNER_DIAMETERS:
                headings[column] = Heading(tuple(map(phrase, said)), own=True, role=role.attribute, doubt=doubt)
        return headings

    def _doubt(self, role: Role, twins_are_sure: bool) -> str | None:
        reading, is_rating = self.assigned.reading, role.attribute in RATINGS
        if self.assigned.leads[role] < CLEAR_LEAD:
            return _TWO_WAYS
        if is_rating and any(Role(name) not in reading for name in RATINGS if name in self.header.places):
            return _UNFOUND
        if self.header.is_qualified(role.attribute):
            return _LEFT_OVER
        if Role(role.attribute, 1) in reading:
            return None if twins_are_sure else _BY_ORDER
        return _BY_ORDER if is_rating and len(self.twins) > 1 and self.header.count("c0") > 1 else None
