"""What a heading means only in view of the others. Each convention changes some labels of a header."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.dimensions.labels.roles import (
    BARE_RATING,
    BOLT_CIRCLE,
    LIMIT,
    MAIN,
    MUDDLED,
    RATINGS,
    SHOULDERS,
    SIZES,
    UNKNOWN,
    Label,
    Strength,
    length,
    main_label,
)
from rollbook.interpret.dimensions.labels.symbols import says, symbol_of
from rollbook.interpret.vocabulary import Vocabulary

Changes = Iterator[tuple[int, Label]]


@dataclass(frozen=True)
class _Header:
    columns: Sequence[Column]
    labels: list[Label]
    letters: dict[int, str | None]
    symbols: dict[int, frozenset[str]]
    """For each column of figures, what its letter may stand for."""

    def having(self, *roles: str) -> list[int]:
        return [index for index in self.symbols if self.labels[index].role in roles]


def with_conventions(columns: Sequence[Column], labels: Sequence[Label], vocabulary: Vocabulary) -> list[Label]:
    letters = {n: symbol_of(column.heading, vocabulary) for n, column in enumerate(columns) if column.kind == "number"}
    header = _Header(
        columns, list(labels), letters, {n: vocabulary.phrase(text or "").symbols for n, text in letters.items()}
    )
    for convention in _CONVENTIONS:
        for index, label in list(convention(header)):
            header.labels[index] = label
    return header.labels


def _blank_slot_is_not_its_neighbour(header: _Header) -> Changes:
    """A heading with one symbol, and one unit at most, has room for one column."""
    for index, (column, label) in enumerate(zip(header.columns, header.labels, strict=True)):
        if label.role in MAIN and not column.heading.own:
            leaf = column.heading.phrases[-1]
            if len(set(leaf.tokens) - set(leaf.units)) <= 1 and len(leaf.units) <= 1:
                yield index, UNKNOWN


def _german_diameters(header: _Header) -> Changes:
    """Where there is no D, di and Da are the bore and the outside diameter, and their like are no shoulders.

    Di is the outer ring's inside beside di, and the bore without it. Beside d, Da is a shoulder if da is there too.
    """
    free = header.having(*SHOULDERS, "dimension")
    outer = [n for n in free if "outside_diameter_fallback" in header.symbols[n]]
    inner = [n for n in free if "bore_fallback" in header.symbols[n]] or [n for n in free if header.letters[n] == "Di"]
    bored, bounded = header.having("bore_mm"), header.having("outside_diameter_mm")
    shouldered = header.having("shaft_abutment_mm") or any(
        header.labels[n].strength > Strength.GUESS for n in header.having(*SHOULDERS)
    )
    german = any("bore_fallback" in found for found in header.symbols.values()) or (inner and outer and not bored)
    if not bounded and (german or (bored and not shouldered)):
        for index in free:
            role = (
                "outside_diameter_mm" if index in outer else "bore_mm" if index in inner and not bored else "dimension"
            )
            yield index, length(role)
    elif bounded and not bored:
        yield from ((index, length("bore_mm", Strength.GUESS)) for index in inner)


def _main_letter_under_another_group(header: _Header) -> Changes:
    """A table's only d, D or B is its main size, though the heading of the shoulders seems to reach over it."""
    rated = header.having(*RATINGS)
    for role in SIZES if rated else ():
        lettered = [n for n in header.having("dimension") if role.removesuffix("_mm") in header.symbols[n]]
        if lettered and not header.having(role):
            yield from ((index, length(role, Strength.GUESS)) for index in lettered)


def _limits_in_the_noted_unit(header: _Header) -> Changes:
    for index in header.having(LIMIT):
        column = header.columns[index]
        stem = min(column.heading.terms & {"runout", "preload", "clearance", "tolerance"})
        end = {True: "_max", False: "_min", None: ""}[says(column.heading, "upper", "lower")]
        # Where all lengths are in millimetres by a note, so are limits that are printed as fractions.
        fractions = all(abs(value or 0) < 1 for value in column.values)
        noted = column.table.noted_unit("deviation")
        yield index, Label(stem + end, "deviation") if noted and fractions == (noted[0] != "μm") else UNKNOWN


def _ring_width_as_width(header: _Header) -> Changes:
    for index in () if header.having("width_mm") else header.having("dimension"):
        if "width_fallback" in header.symbols[index]:
            yield index, length("width_mm", Strength.GUESS)


def _lone_shoulder_is_another_diameter(header: _Header) -> Changes:
    """One shoulder symbol alone, among the main dimensions, is some other diameter of the drawing."""
    shoulders = header.having(*SHOULDERS)
    if len(shoulders) == 1 and header.labels[shoulders[0]].strength <= Strength.GUESS:
        yield shoulders[0], length("dimension")


def _bare_pair_is_dynamic_then_static(header: _Header) -> Changes:
    """Two columns under `load rating` and nothing else are C and C0, as every catalog orders them."""
    bare = header.having(BARE_RATING)
    lettered = any(column.heading.symbols & {"c0", "c0a", "ca"} for column in header.columns)
    directions = {says(header.columns[index].heading, "axial", "radial") for index in bare}
    if len(bare) == 2 and len(directions) == 1 and not lettered and not header.having(*RATINGS):
        axial = "a" if directions == {True} else ""
        yield bare[0], main_label(f"c{axial}_kn", Strength.GUESS)
        yield bare[1], main_label(f"c0{axial}_kn", Strength.GUESS)


def _figures_before_holes_are_their_circle(header: _Header) -> Changes:
    for index in header.symbols:
        label, following = header.labels[index], header.columns[index + 1 : index + 2]
        drilled = any(column.kind == "holes" and "oil_hole" not in column.heading.terms for column in following)
        vague = label.role in ("dimension", MUDDLED, "") or label.strength <= Strength.GUESS
        if drilled and vague and label.role not in ("mass_kg", "width_mm"):
            yield index, length(BOLT_CIRCLE)


_CONVENTIONS: tuple[Callable[[_Header], Changes], ...] = (
    _blank_slot_is_not_its_neighbour,
    _german_diameters,
    _main_letter_under_another_group,
    _limits_in_the_noted_unit,
    _ring_width_as_width,
    _lone_shoulder_is_another_diameter,
    _bare_pair_is_dynamic_then_static,
    _figures_before_holes_are_their_circle,
)
