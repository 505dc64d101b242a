"""Accuracy tables of other shapes, brought to the usual one: a row for each band, and a column for each limit."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import mode

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.codes import grades_in
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.numbers import any_number, is_dash, is_numeric
from rollbook.interpret.series import classes_in, series_in
from rollbook.interpret.tables.headings import headings_of
from rollbook.interpret.tables.keys import band_in, is_key_heading, keys_of
from rollbook.interpret.tables.slots import body_of
from rollbook.interpret.tables.table import Heading, Row, Slot, Table, joined, mostly, texts_of
from rollbook.interpret.vocabulary import Phrase

UNEVEN = "its row has more or fewer cells than the others"

_LIMIT_TERMS = frozenset({"tolerance", "runout", "clearance"})
_LABEL_TERMS = _LIMIT_TERMS | {"upper", "lower", "inner", "outer", "radial", "axial", "normal", "preload"}
_SIZE_TERMS = frozenset({"bore", "outside_diameter", "width"})
_GRADE_HEADING = frozenset({"grade", "accuracy", "code", "filler"})
_GRADE_DIGITS = frozenset("02456")

Labels = tuple[Phrase, ...]


def reshaped(table: Table, ledger: Ledger) -> Table | None:
    """None if it has the usual shape, or one that cannot be made out. Each slot keeps the cell that printed it."""
    turned = _transposed(table, ledger)
    return _with_labels_as_columns(turned or table, ledger, printed=not turned) or turned


def _transposed(table: Table, ledger: Ledger) -> Table | None:
    """With rows and columns exchanged, if the bands or parts run across the top."""
    keys = keys_of(table, ledger.vocabulary)
    if keys and keys.columns and not any(_is_label(text, ledger) for text in texts_of(table.column(keys.columns[0]))):
        return None
    lines = [_spread(row) for row in body_of(table.cells, len(table.headings), ledger.vocabulary)]
    # The last row holds limits, whatever else is unclear, and the words before them are its heading.
    stub = next((n for n, slot in enumerate(lines[-1]) if n and slot and _is_limit(slot.text)), None)
    top = next((n for n, line in enumerate(lines) if stub and _has_keys(line[stub:], ledger)), None)
    if not stub or top is None:
        return None
    above = tuple(dict.fromkeys(ledger.vocabulary.phrase(text) for line in lines[:top] for text in texts_of(line)))
    lines = lines[top:]
    stubs = [
        [replace(slot.cell, row=column, column=n, row_span=1, column_span=1) for n, slot in enumerate(slots) if slot]
        for column in range(stub)
        if any(slots := [line[column] for line in lines])
    ]
    headings = list(headings_of(stubs, len(lines), ledger.vocabulary))
    corner = [phrase for phrase in (*above, *headings[0].phrases) if "grade" in phrase.terms][:1]
    for n, heading in enumerate(headings):
        if n == 0 or heading.terms & {"over", "up_to"} or heading.phrases == headings[0].phrases[-1:]:
            phrases = tuple(p for p in (*above, *heading.phrases) if not p.terms & _LIMIT_TERMS)
        else:
            shared = (*corner, *(phrase for phrase in above if phrase.terms & _LIMIT_TERMS))
            phrases = (*shared, *heading.phrases)
        headings[n] = Heading(tuple(dict.fromkeys(phrases)), own=True)
    if not is_key_heading(headings[0]) and all(any_number(text) is not None for text in texts_of(lines[0][stub:])):
        return None
    figures = [n for n, line in enumerate(lines) if n and not is_key_heading(headings[n]) and _has_limits(line[stub:])]
    for n, line in zip(figures, _doubting_uneven([lines[n] for n in figures]), strict=True):
        lines[n] = line
    rows = tuple(row for row in zip(*(line[stub:] for line in lines), strict=True) if any(row))
    turned = replace(table, headings=tuple(headings), rows=rows, bands=())
    return replace(turned, repair=joined(table.repair, "read with a column for each size"))


def _has_keys(slots: Sequence[Slot | None], ledger: Ledger) -> bool:
    """Whether they are parts, or sizes or bands that grow from left to right."""
    texts = [text for text in dict.fromkeys(texts_of(slots)) if not is_dash(text)]
    if len(texts) < 2 or any(_is_label(text, ledger) for text in texts):
        return False
    keys = [band_in(text, ledger.vocabulary) for text in texts]
    sizes = [key.size or key.over or 0 for key in keys if key]
    return all(map(parse_designations, texts)) or (all(keys) and sizes == sorted(sizes))


def _with_labels_as_columns(table: Table, ledger: Ledger, *, printed: bool) -> Table | None:
    """Where a column or a band names the grade, ring or quantity of each row, each of those gets columns of its own."""
    used = [n for n in range(len(table.headings)) if any(table.column(n))]
    labelling = [n for n in used if _holds_labels(table, n, ledger)]
    bands = [phrase for _, phrase in table.bands if _is_label(phrase.text, ledger)]
    rest = [n for n in used if n not in labelling]
    keyed = [n for n in rest if is_key_heading(table.headings[n]) or (n == rest[0] and _holds_keys(table, n, ledger))]
    valued = [n for n in rest if n not in keyed]
    lacks_its_sizes = not keyed and any(is_key_heading(h) for n, h in enumerate(table.headings) if n not in used)
    if not (labelling or bands) or not valued or lacks_its_sizes:
        return None
    heads: dict[tuple[str | None, ...], Row] = {}
    found: dict[tuple[tuple[str | None, ...], Labels], Row] = {}
    head: Row = ()
    said: dict[int, Labels] = {}
    for row in _doubting_uneven([_spread(row) for row in table.rows]) if printed else table.rows:
        head = own if any(own := tuple(row[n] for n in keyed)) else head
        said |= {n: _label(table.headings[n], slot, ledger) for n in labelling if (slot := row[n])}
        band = table.band_over(next(slot.cell for slot in row if slot))
        labels = (*([band] if band and band in bands else []), *(p for n in sorted(said) for p in said[n]))
        key = tuple(slot.text if slot else None for slot in head)
        if (key, labels) in found or not labels or len(head) != len(keyed):
            return None
        heads.setdefault(key, head)
        found[key, labels] = tuple(row[n] for n in valued)
    kinds = list(dict.fromkeys(labels for _, labels in found))
    headings = [
        replace(table.headings[n], phrases=(*table.headings[n].phrases, *kind)) for kind in kinds for n in valued
    ]
    blank = (None,) * len(valued)
    return replace(
        table,
        headings=(*(table.headings[n] for n in keyed), *headings),
        rows=tuple(
            (*head, *(s for kind in kinds for s in found.get((key, kind), blank))) for key, head in heads.items()
        ),
        repair=joined(table.repair, "the words beside its rows were read as headings" if printed else None),
    )


def _holds_labels(table: Table, column: int, ledger: Ledger) -> bool:
    texts, heading = texts_of(table.column(column)), table.headings[column]
    return all(_is_label(text, ledger) for text in texts) or (
        _heads_grades(heading, ledger) and all(text in _GRADE_DIGITS or _is_label(text, ledger) for text in texts)
    )


def _heads_grades(heading: Heading, ledger: Ledger) -> bool:
    named = grades_in(heading.phrases, ledger.vocabulary)
    return "grade" in heading.terms and heading.terms <= _GRADE_HEADING and not named


def _label(heading: Heading, slot: Slot, ledger: Ledger) -> Labels:
    """A bare digit is a grade only together with the word above it."""
    return (*(heading.phrases if slot.text in _GRADE_DIGITS else ()), ledger.vocabulary.phrase(slot.text))


def _is_label(text: str, ledger: Ledger) -> bool:
    """Whether it names a grade, a class, a series, a ring, a quantity or a limit, and is no size and no part."""
    if is_numeric(text) or is_dash(text) or any(len(names[0].size) > 1 for names in parse_designations(text)):
        return False
    phrase = ledger.vocabulary.phrase(text)
    if grades_in([phrase], ledger.vocabulary) or classes_in([phrase], ledger):
        return True
    if any(map(str.isdigit, text)) and band_in(text, ledger.vocabulary) and not phrase.symbols - _SIZE_TERMS:
        return False
    lettered = phrase.symbols or text.startswith("Δ") or (phrase.units and not phrase.terms)
    return bool(phrase.terms & (_LABEL_TERMS | _SIZE_TERMS) or lettered or series_in(phrase, ledger))


def _holds_keys(table: Table, column: int, ledger: Ledger) -> bool:
    texts = texts_of(table.column(column))
    if table.headings[column].terms & _LIMIT_TERMS or grades_in(table.headings[column].phrases, ledger.vocabulary):
        return False
    return mostly(bool(parse_designations(t) or ((key := band_in(t, ledger.vocabulary)) and key.over)) for t in texts)


def _is_limit(text: str) -> bool:
    return is_numeric(text) or is_dash(text)


def _has_limits(slots: Sequence[Slot | None]) -> bool:
    return mostly(map(_is_limit, texts_of(slots)))


def _spread(row: Row) -> Row:
    """With each cell under all the columns that it spans."""
    slots = list(row)
    for column, slot in enumerate(row):
        for spanned in range(column + 1, min(column + slot.cell.column_span, len(row))) if slot else ():
            slots[spanned] = slots[spanned] or slot
    return tuple(slots)


def _doubting_uneven(rows: Sequence[Row]) -> list[Row]:
    """Limits all look alike, so nothing shows where a row that ends early or late has lost or gained a cell."""
    ends = [max((n for n, slot in enumerate(row) if slot), default=0) for row in rows]
    usual = mode(ends or [0])
    return [
        row if end == usual else tuple(slot and replace(slot, doubt=joined(slot.doubt, UNEVEN)) for slot in row)
        for row, end in zip(rows, ends, strict=True)
    ]
