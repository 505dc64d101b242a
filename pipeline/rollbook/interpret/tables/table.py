"""A table as the interpreters see it: a heading for each column, the body, and the words around it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from rollbook.interpret.notation.units import FACTORS, Dimension
from rollbook.interpret.tables.captions import states_units
from rollbook.interpret.vocabulary import Phrase
from rollbook.model.content import Cell


@dataclass(frozen=True, slots=True)
class Slot:
    """A cell at its place in the body. A merged or repaired cell may fill several."""

    cell: Cell
    text: str
    """The cell's text without the unit, if it carries one."""
    unit: str | None = None
    own: bool = True
    """False where the cell begins in another row."""
    repair: str | None = None
    doubt: str | None = None


Row = tuple[Slot | None, ...]

UNNAMED = "unnamed"
"""The role of a column for which the search found no attribute."""


@dataclass(frozen=True)
class Heading:
    """The header cells above one column, top to bottom."""

    phrases: tuple[Phrase, ...] = ()
    own: bool = False
    """Whether one of them begins in this column."""
    role: str | None = None
    """In text that has lost its columns, the attribute that the search found for this one."""
    doubt: str | None = None
    """Why the search is unsure of that."""
    lost: str | None = None
    """Why the table's columns could not be restored."""
    unsure: tuple[tuple[Phrase, str], ...] = field(default=(), compare=False)
    """The cells among `phrases` that the reader doubts, as a group heading that may be a column off, and why."""

    @cached_property
    def terms(self) -> frozenset[str]:
        return frozenset().union(*(phrase.terms for phrase in self.phrases))

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset().union(*(phrase.symbols for phrase in self.phrases))

    @cached_property
    def tokens(self) -> tuple[str, ...]:
        return tuple(token for phrase in self.phrases for token in phrase.tokens)

    @cached_property
    def text(self) -> str:
        return " / ".join(" ".join(phrase.text.split()) for phrase in self.phrases)

    def unit(self, dimension: Dimension) -> tuple[str, float] | None:
        return unit_in(reversed(self.phrases), dimension)


@dataclass(frozen=True, slots=True)
class HeadingCell(Cell):
    """Words of a broken header, laid on a column, with the heading that they give it."""

    heading: Heading = Heading()


@dataclass(frozen=True)
class Table:
    table_id: str
    cells: tuple[Cell, ...]
    """As the reader gave them, without title rows."""
    body_start: int
    """The row of `cells` at which the figures begin."""
    headings: tuple[Heading, ...]
    rows: tuple[Row, ...]
    caption: Phrase
    context: tuple[Phrase, ...]
    """The lines between the table before and this one, nearest first."""
    notes: tuple[Phrase, ...] = ()
    """The nearest lines above and below, those likeliest to be about this table first."""
    repair: str | None = None
    """How the header was mended."""
    below: tuple[Phrase, ...] = ()
    """The lines between this table and the next, nearest first."""
    bands: tuple[tuple[int, Phrase], ...] = ()
    """The rows that head the rows below them, each by its row in `cells`. `without_bands` takes them out of `rows`."""

    @property
    def page(self) -> int | None:
        return self.cells[0].page

    @property
    def line(self) -> int | None:
        return self.cells[0].line

    @property
    def lost(self) -> str | None:
        """Why its columns could not be restored, if it is text that has lost them."""
        return next((heading.lost for heading in self.headings if heading.lost), None)

    @cached_property
    def terms(self) -> frozenset[str]:
        """What the words of the header mean."""
        return frozenset().union(*(heading.terms for heading in self.headings))

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset().union(*(heading.symbols for heading in self.headings))

    def column(self, index: int) -> tuple[Slot | None, ...]:
        return tuple(row[index] for row in self.rows)

    def band_over(self, cell: Cell) -> Phrase | None:
        return next((phrase for row, phrase in reversed(self.bands) if row < cell.row), None)

    def printed_rows(self) -> list[list[Cell]]:
        """Header and body alike, for tables of words, whose body cannot be told by its figures."""
        rows: dict[int, list[Cell]] = {}
        for cell in self.cells:
            rows.setdefault(cell.row, []).append(cell)
        return list(rows.values())

    def noted_unit(self, dimension: Dimension) -> tuple[str, float] | None:
        """The unit in the caption, or in a note such as `Unit: mm`."""
        for phrase in (self.caption, *filter(states_units, self.notes)):
            # Micrometres in a note are those of tolerances, and pounds those of masses unless it speaks of loads.
            loads = {"kg"} if "rating" in phrase.terms else {"kg", "lb"}
            barred = {"length": {"μm"}, "force": loads, "mass": {"kgf"}}.get(dimension, ())
            if unit := unit_in([replace(phrase, units=tuple(u for u in phrase.units if u not in barred))], dimension):
                return unit
        return None


def unit_in(phrases: Iterable[Phrase], dimension: Dimension) -> tuple[str, float] | None:
    """The first unit of this dimension, and the factor that converts it."""
    for phrase in phrases:
        for unit in phrase.units:
            if unit in FACTORS[dimension]:
                return unit, FACTORS[dimension][unit] * phrase.scale
    return None


def texts_of(slots: Sequence[Slot | None]) -> list[str]:
    return [slot.text for slot in slots if slot]


def mostly(verdicts: Iterable[bool]) -> bool:
    found = list(verdicts)
    return 2 * sum(found) > len(found)


def joined(*notes: str | None) -> str | None:
    return "; ".join(dict.fromkeys(filter(None, notes))) or None
