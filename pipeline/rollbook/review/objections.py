"""What speaks against a decided value, before it is recorded. The rules are those that judge a printed one."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import polars as pl

from rollbook.check import plausibility  # noqa: F401 (importing it registers every rule)
from rollbook.check.rule import RULES, Rule
from rollbook.interpret.notation.units import FACTORS, Dimension, tidy
from rollbook.model.limits import impossible_limits
from rollbook.model.schema import TABLES
from rollbook.model.schema.declare import unit_of
from rollbook.project.decisions import Decision
from rollbook.reconcile.holes import mounting_holes

_NUMBERS = [column.name for column in TABLES["parts"].columns if column.type == "number"]
_MISTAKEN: dict[str | None, tuple[Dimension, tuple[str, ...]]] = {
    "kg": ("mass", ("g", "lb", "oz")),
    "kN": ("force", ("N", "kgf", "daN", "lbf", "tf")),
    "mm": ("length", ("inch", "cm", "μm")),
}
"""For each published unit, those in which a value may have been typed, the likeliest first."""


@dataclass(frozen=True)
class Objection:
    text: str
    refuses: bool
    """A hard rule or a mistaken unit refuses the value. Any other rule only flags it."""


def objection(decision: Decision, values: Mapping[str, float], column: Collection[float]) -> Objection | None:
    """`values` are those of its part, and `column` is as `impossible_limits` takes it.

    The only printing may be accepted as it is, for its flag has been seen.
    """
    if decision.withholds or decision.printed == (decision.text,):
        return None
    about = f"{decision.subject} {decision.attribute} = {decision.text}"
    if decision.is_about_limits:
        fault = impossible_limits(*decision.limits(), () if decision.text in decision.printed else column)
        return Objection(f"{about}: {fault}.", True) if fault else None
    others = {name: value for name, value in values.items() if name != decision.attribute}
    anyway = _broken(others)

    def broken_by(value: float) -> list[Rule]:
        return [rule for name, rule in _broken(others | {decision.attribute: value}).items() if name not in anyway]

    if not (broken := broken_by(float(decision.value))):
        return None
    worst, unit = max(broken, key=lambda rule: rule.hard), unit_of(decision.attribute)
    likely = next(((typed, meant) for typed, meant in _converted(decision) if not broken_by(meant)), None)
    hint = f" It is in {unit}; if you meant {decision.text} {likely[0]}, give {likely[1]:g}." if likely else ""
    refuses = worst.hard or (likely is not None and decision.text not in decision.printed)
    return Objection(f"{about} {unit or ''}".rstrip() + f". {worst.reason}{hint}", refuses)


def _converted(decision: Decision) -> Iterator[tuple[str, float]]:
    dimension, units = _MISTAKEN.get(unit_of(decision.attribute), ("length", ()))
    for unit in units:
        yield unit, tidy(float(decision.value) * FACTORS[dimension][unit])


def _broken(values: Mapping[str, float]) -> dict[str, Rule]:
    """Of the rules that can judge one part without its series."""
    part = pl.DataFrame([{name: values.get(name) for name in _NUMBERS}], schema=dict.fromkeys(_NUMBERS, pl.Float64))
    listed = pl.DataFrame(
        {"part_id": [""] * len(values), "attribute": list(values), "value": list(values.values())},
        schema={"part_id": pl.String, "attribute": pl.String, "value": pl.Float64},
    )
    thread = pl.col("thread").str.extract(r"M([\d.]+)").cast(pl.Float64)
    frames = {"parts": part, "holes": mounting_holes(listed).with_columns(thread_mm=thread).join(part, how="cross")}
    return {
        rule.name: rule
        for rule in RULES
        if set(rule.holds.meta.root_names()) <= set(frames[rule.about].columns)
        and frames[rule.about].filter(~rule.holds).height
    }
