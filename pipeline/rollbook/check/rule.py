"""What a plausibility rule is: a function that gives a condition, with its reason as the docstring."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import polars as pl


@dataclass(frozen=True)
class Rule:
    name: str
    reason: str
    holds: pl.Expr
    """NULL where it cannot be judged."""
    attribute: str
    about: Literal["parts", "holes"]
    hard: bool
    expected: pl.Expr
    margin: pl.Expr
    witness: str | None
    fine: bool


RULES: list[Rule] = []


def rule(
    attribute: str,
    *,
    about: Literal["parts", "holes"] = "parts",
    hard: bool = False,
    expected: pl.Expr | None = None,
    margin: pl.Expr | float = 0.1,
    witness: str | None = None,
    fine: bool = False,
) -> Callable[[Callable[[], pl.Expr]], Callable[[], pl.Expr]]:
    """Register a rule that blames `attribute` where it does not hold.

    A `hard` one is a law of physics, which also decides conflicts. A slip is suggested if it lands within `margin` of
    `expected`; a plain number is a share of `expected`. Where `expected` is printed elsewhere, it is suggested as it
    is, and the column `witness` says where. A `fine` rule speaks only of a part whose
    sizes and ratings no other rule faults.
    """
    target = pl.lit(None, pl.Float64) if expected is None else expected

    def register(condition: Callable[[], pl.Expr]) -> Callable[[], pl.Expr]:
        reason = " ".join((condition.__doc__ or "").split())
        room = margin if isinstance(margin, pl.Expr) else target * margin
        RULES.append(Rule(condition.__name__, reason, condition(), attribute, about, hard, target, room, witness, fine))
        return condition

    return register
