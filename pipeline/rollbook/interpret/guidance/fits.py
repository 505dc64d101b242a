"""Recommended fits of shaft and housing, as ISO classes or as limits by size."""

import re
from collections.abc import Iterable
from typing import Literal

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.accuracy.entries import upper_and_lower, value_columns
from rollbook.interpret.notation.codes import grades_in
from rollbook.interpret.notation.numbers import any_number
from rollbook.interpret.notation.units import tidy
from rollbook.interpret.series import classes_in, clearance_covered, series_covered
from rollbook.interpret.tables.keys import keys_of
from rollbook.interpret.tables.layout import with_body_from
from rollbook.interpret.tables.table import Slot, Table
from rollbook.interpret.vocabulary import Phrase
from rollbook.model.schema.design import FitLimit, RecommendedFit
from rollbook.model.schema.terms import Ring

KIND = "fits"
_SHAFT = re.compile(r"(?<![A-Za-z])(?:js|[efghjkmnpr])[3-9](?!\d)")
_HOUSING = re.compile(r"(?<![A-Za-z])(?:J[Ss]|[EFGHJKMNP])[3-9](?!\d)")


def read_fits(table: Table, ledger: Ledger) -> bool:
    """Return whether it is a table of fits at all."""
    seats = {"shaft", "housing"}
    if not ("fit" in table.caption.terms | table.terms or seats <= table.terms):
        return False
    if table.rows and seats & (table.terms | table.caption.terms):
        return _read_limits(table, ledger)
    classes = with_body_from(table, _SHAFT, ledger.vocabulary)
    return classes is not None and _read_classes(classes, ledger)


def _ring(phrases: Iterable[Phrase]) -> Ring | None:
    rings = {term for phrase in phrases for term in phrase.terms & {"inner", "outer"}}
    return "inner" if rings == {"inner"} else "outer" if rings == {"outer"} else None


def _read_classes(table: Table, ledger: Ledger) -> bool:
    width = len(table.headings)
    fitted = [
        n
        for n in range(1, width)
        if any(s and (_SHAFT.match(s.text) or _HOUSING.match(s.text)) for s in table.column(n))
    ]
    by_ring: dict[Ring | None, list[int]] = {}
    for column in fitted:
        by_ring.setdefault(_ring(table.headings[column].phrases), []).append(column)
    grades = grades_in([table.caption], ledger.vocabulary, digits=False)
    above: list[Slot | None] = [None] * width
    for row in table.rows:
        above = [slot or earlier for slot, earlier in zip(row, above, strict=True)]
        labels = [ledger.vocabulary.phrase(s.text) for n, s in enumerate(above) if s and n not in fitted]
        terms = frozenset().union(*(label.terms for label in labels))
        load: Literal["normal", "shock"] | None = (
            "shock" if "shock" in terms else "normal" if "normal" in terms else None
        )
        clearance = " ".join(classes_in(labels, ledger)) or None
        for ring, columns in by_ring.items():
            slots = [slot for column in columns if (slot := above[column])]
            text = " ".join(slot.text for slot in slots)
            rotating = ring or _ring(labels)
            subject = f"{ledger.maker}:" + " ".join(filter(None, ("fit", clearance, rotating, load)))
            for slot in slots[:1]:
                ledger.records.append(
                    RecommendedFit(
                        observation_id=ledger.observe(table, slot.cell, subject, "fit", None),
                        maker=ledger.maker,
                        table_id=table.table_id,
                        series=series_covered(table, "fit", ledger),
                        grade=" ".join(grades) or None,
                        clearance=clearance,
                        rotating_ring=rotating,
                        load=load,
                        shaft_fit=" ".join(_SHAFT.findall(text)) or None,
                        housing_fit=" ".join(_HOUSING.findall(text)).upper() or None,
                    )
                )
    for column in range(width):
        ledger.explain(table, column, "fit" if column in fitted else "condition")
    ledger.account(table, KIND, "read")
    return True


def _read_limits(table: Table, ledger: Ledger) -> bool:
    keys = keys_of(table, ledger.vocabulary)
    groups: dict[tuple[bool, str | None, Ring | None], list[int]] = {}
    for column in value_columns(table, keys) if keys else ():
        heading = table.headings[column]
        named = _SHAFT.search(heading.text) or _HOUSING.search(heading.text)
        housing = "housing" in (heading.terms if heading.terms & {"shaft", "housing"} else table.caption.terms)
        groups.setdefault((housing, named and named[0], _ring(heading.phrases)), []).append(column)
    if not keys or not groups or any(len(group) != 2 for group in groups.values()):
        ledger.account(table, KIND, "unread", "its columns are not pairs of limits by size")
        return True
    for (housing, fit, ring), group in groups.items():
        seat: Literal["shaft", "housing"] = "housing" if housing else "shaft"
        upper, lower, doubt = upper_and_lower(table, *group)
        unit, factor = table.headings[upper].unit("deviation") or table.noted_unit("deviation") or ("μm", 1.0)
        for key, row in zip(keys.rows, table.rows, strict=True):
            subject = f"{ledger.maker}:" + " ".join(filter(None, ("fit", seat, fit, ring, str(key))))
            limits = {
                bound: (slot.cell, tidy(value * factor))
                for bound, slot in (("upper", row[upper]), ("lower", row[lower]))
                if slot and (value := any_number(slot.text)) is not None
            }
            if key and len(limits) == 2:
                cells = [
                    ledger.observe(table, cell, subject, f"fit_{bound}_um", value, printed_unit=unit, doubt=doubt)
                    for bound, (cell, value) in limits.items()
                ]
                ledger.records.append(
                    FitLimit(
                        observation_id=cells[0],
                        maker=ledger.maker,
                        table_id=table.table_id,
                        series=series_covered(table, "fit", ledger),
                        clearance=clearance_covered(table, ledger),
                        seat=seat,
                        fit=fit,
                        rotating_ring=ring,
                        over_mm=key.over,
                        up_to_mm=key.up_to,
                        size_mm=key.size,
                        lower_um=limits["lower"][1],
                        upper_um=limits["upper"][1],
                    )
                )
        for bound, column in (("upper", upper), ("lower", lower)):
            ledger.explain(table, column, f"{seat} fit, {bound} limit")
    for column in keys.columns:
        ledger.explain(table, column, "size of the row")
    ledger.account(table, KIND, "read")
    return True
