"""Load factors, safety factors, and the factors X and Y of the equivalent load."""

import re
from typing import Literal

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.numbers import any_number, split_range
from rollbook.interpret.tables.layout import with_body_from
from rollbook.interpret.tables.table import Heading, Table, texts_of
from rollbook.model.schema.design import DesignFactor

KIND = "factors"
Factor = Literal["load", "safety", "x", "y"]

_FACTORS: dict[str, Factor] = {"x": "x", "y": "y", "safety_factor": "safety", "load_factor": "load"}
_FIGURE = re.compile(r"[≥≧>]?\s*\d[\d.,]*(?:\s*(?:[~〜–-]|to)\s*\d[\d.,]*)?$")


def read_factors(printed: Table, ledger: Ledger) -> bool:
    """Return whether it is a table of factors at all."""
    table = with_body_from(printed, _FIGURE, ledger.vocabulary)
    if not table or not table.body_start or len(table.headings) > 4:
        return False
    factors = {n: factor for n, heading in enumerate(table.headings) if n and (factor := _factor(heading))}
    if not factors and len(table.headings) == 2 and (titled := _factor(Heading((table.caption,)))):
        factors = {1: titled}
    if not factors:
        return False
    for row in table.rows:
        condition = " ".join(texts_of([slot for n, slot in enumerate(row) if n not in factors]))
        for column, factor in factors.items():
            if not (slot := row[column]):
                continue
            text = slot.text.lstrip("≥≧> ")
            low, high = map(any_number, split_range(text) or (text, text))
            if not low or low < 0 or not high or high < low:
                ledger.flag("warning", "value_left_out", table, f'"{slot.text}" is no factor.', at=slot.cell)
                continue
            ledger.records.append(
                DesignFactor(
                    observation_id=ledger.observe(
                        table, slot.cell, f"{ledger.maker}:{condition}", f"{factor}_factor", low
                    ),
                    maker=ledger.maker,
                    table_id=table.table_id,
                    factor=factor,
                    condition=condition,
                    minimum=low,
                    maximum=high if text == slot.text else None,
                )
            )
    for column in range(len(table.headings)):
        ledger.explain(table, column, f"{factors[column]} factor" if column in factors else "condition")
    ledger.account(table, KIND, "read")
    return True


def _factor(heading: Heading) -> Factor | None:
    return next((factor for term, factor in _FACTORS.items() if term in heading.symbols | heading.terms), None)
