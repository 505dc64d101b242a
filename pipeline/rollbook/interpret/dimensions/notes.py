"""What the notes beside a dimension table say of its ratings."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.dimensions.labels import RATINGS
from rollbook.interpret.notation.lives import ISO_REVOLUTIONS, stated_revolutions
from rollbook.interpret.tables.table import Table, joined
from rollbook.interpret.vocabulary import Phrase, Vocabulary

_LONGEST_NOTE, _LONGEST_FOOTNOTE = 120, 300
"""In characters. A longer line is running text, which may mention anything."""
_FOOTNOTE_REACH = 12
_FOOTNOTE = re.compile(r"\W*\(?\d\)|[*※†]|\^\(")
_RATED_AT = re.compile(r"Ca?(?:90|50)")
"""As tapered roller bearings are rated in inches: for so many million revolutions."""


def with_notes_applied(columns: Sequence[Column], vocabulary: Vocabulary) -> list[Column]:
    return [_on_its_basis(column, vocabulary) for column in _with_noted_direction(list(columns))]


def _with_noted_direction(columns: list[Column]) -> list[Column]:
    """A plain C or C0 is radial, unless a note beside the table says that its ratings are axial."""
    table = columns[0].table
    notes = (phrase.terms for phrase in (table.caption, *table.notes) if len(phrase.text) < _LONGEST_NOTE)
    if not any({"rating", "axial"} <= terms and "radial" not in terms for terms in notes):
        return columns
    axial, doubt = {"c_kn": "ca_kn", "c0_kn": "c0a_kn"}, "a note, and not the header, says that the rating is axial"
    if any(c.attribute in axial.values() or "radial" in c.heading.terms for c in columns if c.attribute in RATINGS):
        return columns
    return [
        replace(column, attribute=axial[column.attribute], doubt=joined(column.doubt, doubt))
        if column.attribute in axial
        else column
        for column in columns
    ]


def _on_its_basis(column: Column, vocabulary: Vocabulary) -> Column:
    """A rating for another life than a million revolutions is not C, and would give wrong lives as C."""
    if column.attribute not in ("c_kn", "ca_kn"):
        return column
    heading = column.heading
    lives = (
        stated_revolutions(phrase.text, vocabulary) for phrase in (*heading.phrases, *_notes_on_ratings(column.table))
    )
    life = next(filter(None, lives), None)
    lettered = next(filter(_RATED_AT.fullmatch, heading.tokens), None)
    if not lettered and (life is None or round(life / ISO_REVOLUTIONS, 1) == 1):
        return column
    stated = f"as {lettered}" if lettered else f"for {(life or 0) / ISO_REVOLUTIONS:g} million revolutions"
    doubt = f"the rating is stated {stated}, so it is not the C of ISO 281, and was kept apart from it"
    name = "load_axial_kn" if column.attribute == "ca_kn" else "load_radial_kn"
    return replace(column, attribute=name, doubt=joined(column.doubt, doubt))


def _notes_on_ratings(table: Table) -> list[Phrase]:
    """A worked example speaks of hours and speeds too, but it is no footnote, and names a load as well."""
    near = dict.fromkeys((table.caption, *table.notes, *table.below[:_FOOTNOTE_REACH]))
    return [
        phrase
        for phrase in near
        if len(phrase.text) < _LONGEST_FOOTNOTE and "=" not in phrase.text and "example" not in phrase.terms
        if "rating" in phrase.terms or "c" in phrase.symbols or _FOOTNOTE.match(phrase.text)
    ]
