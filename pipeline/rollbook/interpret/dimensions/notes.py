"""What the notes beside a dimension table say of its ratings."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.account.ledger import joined
from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.dimensions.labels import RATINGS
from rollbook.interpret.tables.table import Table
from rollbook.interpret.vocabulary import Phrase, Vocabulary

_LONGEST_NOTE, _LONGEST_FOOTNOTE = 120, 300
"""In characters. A longer line is running text, which may mention anything."""
_FOOTNOTE_REACH = 12
_ISO_REVOLUTIONS = 1e6
"""The life for which ISO 281 states C."""
_FIGURE = r"(\d{1,3}(?:[,. ]\d{3})+|\d+(?:[.,]\d+)?)"
_SPEED = re.compile(rf"{_FIGURE}( ?1/3)? ?(?:rpm|RPM|r/min|[U1]/min|min-1|min\^\(-1\))")
_COUNT = re.compile(
    rf"{_FIGURE} ?(?:[x×] ?10\^?\(?(\d)\)?|\^\((\d)\)|((?i:million(?:en)?|mio\.?)|百万|百萬|백만)|([万萬만]))? ?$"
)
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
    lives = (_revolutions(phrase.text, vocabulary) for phrase in (*heading.phrases, *_notes_on_ratings(column.table)))
    life = next(filter(None, lives), None)
    lettered = next(filter(_RATED_AT.fullmatch, heading.tokens), None)
    if not lettered and (life is None or round(life / _ISO_REVOLUTIONS, 1) == 1):
        return column
    stated = f"as {lettered}" if lettered else f"for {(life or 0) / _ISO_REVOLUTIONS:g} million revolutions"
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


def _revolutions(text: str, vocabulary: Vocabulary) -> float | None:
    """From `3,000 hours at 500 rpm` or `90 million revolutions`."""
    speed = _SPEED.search(text)
    # Digits are blanked so that a word is also found where it touches its number.
    for start, _, terms in vocabulary.words_in(re.sub(r"\d", "#", text)):
        if "rating_basis" in terms and (count := _COUNT.search(re.sub(r"L10h? $", "", text[:start]))):
            power = count[2] or (6 if count[4] else 4 if count[5] else 0)
            amount: float = 10.0 ** int(count[3]) if count[3] else _value(count[1]) * 10.0 ** int(power)
            if amount >= _ISO_REVOLUTIONS:
                return amount
            if speed:
                return amount * 60 * (_value(speed[1]) + bool(speed[2]) / 3)
    return None


def _value(figure: str) -> float:
    return float(re.sub(r"[,. ](?=\d{3})", "", figure).replace(",", "."))
