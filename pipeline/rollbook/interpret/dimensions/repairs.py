"""The other ways in which a header that has slipped may have been meant. `reading` tests each against the figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.dimensions.labels import MAIN, MUDDLED, RATINGS, Label, label_of
from rollbook.interpret.dimensions.labels.loads import RATING_SYMBOLS
from rollbook.interpret.tables.table import Heading, joined
from rollbook.interpret.vocabulary import Vocabulary

_GROUP_REACH = 2
"""How many columns a group heading may be off."""


def has_slipped(columns: Sequence[Column], vocabulary: Vocabulary) -> bool:
    """Whether some heading stands over a column of the wrong kind."""
    for column in columns:
        role = label_of(column.heading, vocabulary).role
        if column.kind == "number" and (role == MUDDLED or column.heading.terms - {"filler"} == {"designation"}):
            return True
        if column.kind in ("holes", "designation") and role in MAIN and column.heading.own:
            return "designation" not in column.heading.terms or role in RATINGS
    return any(_is_under_strange_group(columns, index, vocabulary) for index in range(len(columns)))


def _is_under_strange_group(columns: Sequence[Column], index: int, vocabulary: Vocabulary) -> bool:
    """Whether its own symbol speaks against the heading above that. C is a ring's width, but not just before C0."""
    heading = columns[index].heading
    if columns[index].kind != "number" or len(heading.phrases) < 2:
        return False
    role, own = label_of(heading, vocabulary).role, label_of(Heading(heading.phrases[1:]), vocabulary).role
    if role == "dimension" and "c" in heading.symbols:
        before_static = any("c0" in column.heading.symbols for column in columns[index + 1 : index + 2])
        return before_static and not any(label_of(c.heading, vocabulary).role == "c_kn" for c in columns)
    return role == MUDDLED or (role == "mass_kg" and own in MAIN and own != role)


def repairs(columns: Sequence[Column], slipped: bool, vocabulary: Vocabulary) -> Iterator[list[Column]]:
    found = [label_of(column.heading, vocabulary) for column in columns]
    stranded = any(label.role in MAIN and c.kind == "empty" for c, label in zip(columns, found, strict=True))
    if slipped or stranded:
        yield from _under_the_next_group(columns, vocabulary)
        yield from _headings_in_order(columns, found, vocabulary)
        yield from _loads_on_free_columns(columns, found, vocabulary)


def _under_the_next_group(columns: Sequence[Column], vocabulary: Vocabulary) -> Iterator[list[Column]]:
    """A group heading ends a column or two early or late, and the symbols below it are in their places."""
    strays = [index for index in range(len(columns)) if _is_under_strange_group(columns, index, vocabulary)]
    moved = list(columns)
    repair = "the heading of its group is a column off; its own symbol was followed"
    for index in strays:
        group, *own = columns[index].heading.phrases
        if not columns[index].heading.own:
            # Its slot in the lower row is blank, and only seemed to continue its neighbour's.
            moved[index] = replace(columns[index], heading=Heading((group,), own=True))
            continue
        near = sorted((n for n, c in enumerate(columns) if c.heading.phrases), key=lambda n: abs(n - index))
        for other in (columns[n].heading.phrases[0] for n in near if abs(n - index) <= _GROUP_REACH):
            heading = Heading((other, *own), own=True)
            moved[index] = replace(columns[index], heading=heading, repair=joined(columns[index].repair, repair))
            if label_of(heading, vocabulary).dimension and not _is_under_strange_group(moved, index, vocabulary):
                break
        else:
            return
        # The column that the group was meant for has no other heading.
        for n in (n for n in near if columns[n].heading.phrases == (group,)):
            moved[n] = replace(columns[n], heading=Heading((group,), own=True))
    if strays:
        yield moved


def with_neighbours_group(columns: Sequence[Column], index: int) -> Iterator[list[Column]]:
    """Each way to read a column at the edge of a group heading that the reader could not place with certainty."""
    heading = columns[index].heading
    for other in (columns[n].heading for n in (index - 1, index + 1) if 0 <= n < len(columns)):
        unsure = {phrase for phrase, _ in (*heading.unsure, *other.unsure)}
        for depth, (own, theirs) in enumerate(zip(heading.phrases[:-1], other.phrases[:-1], strict=False)):
            if own != theirs and unsure & {own, theirs}:
                phrases = (*heading.phrases[:depth], theirs, *heading.phrases[depth + 1 :])
                moved = replace(columns[index], heading=Heading(phrases, heading.own))
                yield [*columns[:index], moved, *columns[index + 1 :]]


def _headings_in_order(
    columns: Sequence[Column], found: Sequence[Label], vocabulary: Vocabulary
) -> Iterator[list[Column]]:
    """The headings of figures have slipped but kept their order: lay them on the columns of figures again."""
    headings = [
        _without_strange_parent(column.heading, label, vocabulary)
        for column, label in zip(columns, found, strict=True)
        if column.heading.own and label.role not in ("", MUDDLED)
    ]
    numeric = [index for index, column in enumerate(columns) if column.kind == "number"]
    if len(headings) == len(numeric):
        relaid = dict(zip(numeric, headings, strict=True))
        yield _relaid(columns, relaid, "the header has slipped; its headings were laid on the columns in their order")


def _without_strange_parent(heading: Heading, label: Label, vocabulary: Vocabulary) -> Heading:
    alone = Heading(heading.phrases[-1:], own=True)
    return alone if label.dimension == "length" and label_of(alone, vocabulary).role else heading


def _loads_on_free_columns(
    columns: Sequence[Column], found: Sequence[Label], vocabulary: Vocabulary
) -> Iterator[list[Column]]:
    """The header names ratings and mass somewhere, and just as many columns of figures are no dimension."""
    phrases = list(dict.fromkeys(phrase for column in columns for phrase in column.heading.phrases))
    group = next((phrase for phrase in phrases if "rating" in phrase.terms), None)
    mass = next((phrase for phrase in phrases if "mass" in phrase.terms), None)
    if not group:
        return
    unit = [phrase for phrase in phrases if set(phrase.units) & {"kN", "kgf", "lbf"}][:1]
    named = (phrase for phrase in phrases if phrase.symbols & RATING_SYMBOLS and "width_fallback" not in phrase.symbols)
    headings = [Heading((group, *unit, phrase), own=True) for phrase in named]
    if mass:
        headings.insert(0 if phrases.index(mass) < phrases.index(group) else len(headings), Heading((mass,), own=True))
    free = [
        index
        for index, (column, label) in enumerate(zip(columns, found, strict=True))
        if column.kind == "number"
        and label.dimension != "length"
        and not (index + 1 < len(columns) and columns[index + 1].kind == "holes")
    ]
    if len(free) == len(headings):
        relaid = dict(zip(free, headings, strict=True))
        yield _relaid(columns, relaid, "the header has slipped; ratings and mass were laid on the unclaimed columns")


def _relaid(columns: Sequence[Column], headings: dict[int, Heading], repair: str) -> list[Column]:
    return [
        replace(column, heading=headings[index], repair=joined(column.repair, repair))
        if index in headings and headings[index].phrases[-1:] != column.heading.phrases[-1:]
        else replace(column, heading=headings.get(index, column.heading))
        for index, column in enumerate(columns)
    ]
