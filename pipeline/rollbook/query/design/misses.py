"""Why a selection is empty: which demands fail, and which parts come nearest."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rollbook.query.connection import Row
from rollbook.query.wording import counted, number, rounded

_NEAREST = 3
_FIGURES = {
    "min_static_safety": ("static safety", "static_safety", ""),
    "speed_rpm": ("speed limit", "max_speed_rpm", " rpm"),
    "min_life_hours": ("life", "life_hours", " h"),
    "min_life_million_rev": ("life", "life_million_rev", " million revolutions"),
    "min_bore_mm": ("bore", "bore_mm", " mm"),
    "max_bore_mm": ("bore", "bore_mm", " mm"),
    "max_outside_diameter_mm": ("outside diameter", "outside_diameter_mm", " mm"),
    "max_width_mm": ("width", "width_mm", " mm"),
}
"""For each demand on a figure: its name in words, the column that holds it, and its unit."""


def why_none(ranked: Sequence[Row], asked: Mapping[str, Any]) -> Iterator[str]:
    """`ranked` is the result of `nearest_bearings` for the arguments `asked`."""
    if not ranked:
        return
    for demand in (name for name in ranked[0]["unmet"] if all(name in row["unmet"] for row in ranked)):
        yield f"No part at all has {_demand(demand, ranked[0], asked)}."
    alone: dict[str, list[Row]] = {}
    for row in (row for row in ranked if len(row["unmet"]) == 1):
        alone.setdefault(row["unmet"][0], []).append(row)
    for demand, rows in alone.items():
        nearest = f"{rows[0]['part_id']}{_figure(demand, rows[0])}"
        yield f"{counted(len(rows), 'part')} would do, but for {_demand(demand, rows[0], asked)}. Nearest: {nearest}."
    if len(ranked[0]["unmet"]) > 1:
        yield "The nearest parts each lack more than one thing:"
        for row in ranked[:_NEAREST]:
            lacks = (_demand(demand, row, asked) + _figure(demand, row) for demand in row["unmet"])
            yield f"  {row['part_id']}: {'; '.join(lacks)}"


def _demand(name: str, row: Row, asked: Mapping[str, Any]) -> str:
    value = {"speed_rpm": row["top_speed_rpm"], "min_static_safety": asked.get(name) or 1}.get(name, asked.get(name))
    if name in _FIGURES:
        words, _, unit = _FIGURES[name]
        article = "an" if words[0] in "aeiou" else "a"
        return f"{article} {words} of at {'most' if name.startswith('max') else 'least'} {number(value or 0)}{unit}"
    phrases = {
        "holes": "mounting holes" if value else "rings without holes",
        "sealed": "seals" if value else "an open build",
        "rotating": f"an {value} ring in one piece",
        "lubricant": f"a stated speed limit with {value}",
    }
    return phrases.get(name, f"the {name} {value}")


def _figure(name: str, row: Row) -> str:
    if name not in _FIGURES:
        return ""
    _, column, unit = _FIGURES[name]
    return " (not known)" if row[column] is None else f" ({rounded(row[column])}{unit})"
