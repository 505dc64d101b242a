"""Errata in the form designation, item, wrong, right."""

import re
from dataclasses import dataclass

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.dimensions.labels import MAIN, SIZES, label_of
from rollbook.interpret.editions.words import is_heading_for
from rollbook.interpret.notation.designations import Designation, parse_designations
from rollbook.interpret.notation.numbers import Style, evident_style, is_ambiguous, parse_number
from rollbook.interpret.notation.units import FACTORS, Dimension, tidy
from rollbook.interpret.tables.table import Heading, Table, unit_in
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell
from rollbook.model.schema.terms import MISPRINTED

KIND = "errata"
_FIGURE = re.compile(r"(?:(?P<item>.*?)\s*[=:]\s*)?φ?\s*(?P<number>\d[\d.,' ]*?)\s*(?P<unit>[A-Za-zμ]{1,4})?")
"""A figure, which may have its symbol before it and its unit after: `C0 = 38.9 kN`."""


@dataclass(frozen=True)
class _Columns:
    header: list[Cell]
    wrong: int
    right: int


def is_errata(table: Table, vocabulary: Vocabulary) -> bool:
    return _columns(table, vocabulary) is not None


def read_errata(table: Table, ledger: Ledger) -> bool:
    """Whether it is such a table. A correction that cannot be applied is a warning, for the misprint still stands."""
    if not (columns := _columns(table, ledger.vocabulary)):
        return False
    body = [row for row in table.printed_rows() if row[0].row > columns.header[0].row]
    cells = (cell for row in body for cell in row if cell.column in (columns.wrong, columns.right))
    style = evident_style(figure["number"] for cell in cells if (figure := _FIGURE.fullmatch(cell.text)))
    names: list[Designation] = []
    for row in body:
        others = [cell for cell in row if cell.column not in (columns.wrong, columns.right)]
        own = [one for cell in others for printed in parse_designations(cell.text) for one in printed]
        own = [name for name in own if len(name.size) > 1]
        # A designation is printed once for several of its items, and then its column is empty.
        names = own or (names if _continues(row, table, columns) else [])
        if fault := _correct(table, row, names, columns, style, ledger):
            text = " | ".join(cell.text for cell in row)
            message = f'the correction "{text}" was not applied: {fault}. Apply it with `rollbook decide`.'
            for part_id in [*map(ledger.part_id, names)] if names else (None,):
                ledger.flag("warning", "erratum_not_applied", table, message, at=row[0], part_id=part_id)
    ledger.account(table, KIND, "read")
    return True


def _columns(table: Table, vocabulary: Vocabulary) -> _Columns | None:
    """The header is the first row in which one cell says wrong and another right."""
    for row in table.printed_rows()[:3]:
        wrong, right = (
            {cell.column for cell in row if is_heading_for(cell.text, term, vocabulary)} for term in ("wrong", "right")
        )
        if len(wrong - right) == 1 == len(right - wrong):
            # Old and new designations side by side, or beside all the sizes, are a change of names.
            said = [vocabulary.phrase(cell.text).terms for cell in row if cell.column in wrong | right]
            renames = any("former" in terms for terms in said) and all("designation" in terms for terms in said)
            sized = {label_of(heading, vocabulary).role for heading in table.headings} >= set(SIZES[:2])
            return None if renames or sized else _Columns(row, *(wrong - right), *(right - wrong))
    return None


def _continues(row: list[Cell], table: Table, columns: _Columns) -> bool:
    named = {cell.column for cell in table.cells if cell.row > columns.header[0].row and parse_designations(cell.text)}
    return not any(cell.column in named - {columns.wrong, columns.right} for cell in row)


def _correct(
    table: Table, row: list[Cell], names: list[Designation], columns: _Columns, style: Style | None, ledger: Ledger
) -> str | None:
    """Write down one row, or say why not."""
    cells = {cell.column: cell for cell in row}
    wrong, right = cells.get(columns.wrong), cells.get(columns.right)
    figure = _FIGURE.fullmatch(right.text) if right else None
    if not names:
        return "it names no part"
    if not right or not figure:
        return "it gives no one figure as right"
    items = [cell.text for cell in row if cell not in (wrong, right) and not _names_part(cell)] + [figure["item"] or ""]
    headings = [Heading((ledger.vocabulary.phrase(text),), True) for text in items if text]
    labelled = [(heading, label_of(heading, ledger.vocabulary)) for heading in headings]
    labelled = [(heading, label) for heading, label in labelled if label.role in MAIN and label.dimension]
    if len({label.role for _, label in labelled}) != 1:
        return "its item is no size, rating or mass that is known"
    heading, label = labelled[0]
    dimension = label.dimension or "length"
    above = [ledger.vocabulary.phrase(cell.text) for cell in columns.header if cell.column == columns.right]
    stated = unit_in([*heading.phrases, *above], dimension) or table.noted_unit(dimension)
    unit = _unit(figure["unit"], dimension, ledger.vocabulary) or stated
    if not unit and dimension != "length":
        return "it states no unit"
    for cell, ending in ((right, ""), (wrong, MISPRINTED)):
        found = _FIGURE.fullmatch(cell.text) if cell else None
        number = parse_number(found["number"], style or "point") if found else None
        if not (cell and found and number):
            if not ending:
                return "it gives no one figure as right"
            continue
        name, factor = _unit(found["unit"], dimension, ledger.vocabulary) or unit or ("mm", 1.0)
        unsure = "its comma or point may part thousands" if not style and is_ambiguous(found["number"]) else None
        for designation in names:
            _register(designation, ledger)
            ledger.observe(
                table,
                cell,
                ledger.part_id(designation) + ending,
                label.role,
                tidy(number.value * factor),
                heading=heading.text,
                printed_unit=name,
                rounding=tidy(number.step / 2 * factor),
                doubt=cell.doubt or unsure,
            )
    return None


def _names_part(cell: Cell) -> bool:
    return any(len(printed[0].size) > 1 for printed in parse_designations(cell.text))


def _unit(sign: str | None, dimension: Dimension, vocabulary: Vocabulary) -> tuple[str, float] | None:
    unit = next((unit for unit in vocabulary.phrase(sign or "").units if unit in FACTORS[dimension]), None)
    return (unit, FACTORS[dimension][unit]) if unit else None


def _register(name: Designation, ledger: Ledger) -> None:
    ledger.parts.setdefault(ledger.part_id(name), name)
    ledger.traits.setdefault(ledger.part_id(name), {})
    ledger.series.add(name.series)
