"""Run the plausibility rules over the parts, and put what they find into words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import polars as pl

from rollbook.check import geometry, loads  # noqa: F401 (importing them registers their rules)
from rollbook.check.rule import RULES, Rule
from rollbook.check.slips import suggestion
from rollbook.check.trend import expectations
from rollbook.interpret.dimensions.drilling import circle_attribute
from rollbook.interpret.dimensions.labels import MAIN, RATINGS, SIZES
from rollbook.model.schema.sources import Observation
from rollbook.model.schema.staging import PrintedPart

WARNINGS = pl.Schema(
    dict.fromkeys(("part_id", "source", "attribute", "check_name", "message"), pl.String())
    | {"suggested_value": pl.Float64()}
)
"""`source` is the attribute in `part_values`; for a hole, `attribute` is the column of `mounting_holes`."""


def implausible(parts: pl.DataFrame, holes: pl.DataFrame, names: Mapping[str, PrintedPart]) -> pl.DataFrame:
    """At most one warning for each value: that of the first rule that it breaks."""
    sizes = pl.Series(
        "size_in_designation", [names[part_id].size.lstrip("0") for part_id in parts["part_id"]], pl.String
    )
    wide = parts.with_columns(sizes).join(expectations(parts, names), on="part_id", how="left")
    thread = pl.col("thread").str.extract(r"M([\d.]+)").cast(pl.Float64)
    frames = {"parts": wide, "holes": holes.with_columns(thread_mm=thread).join(parts, on="part_id")}
    found: dict[tuple[str, str], dict[str, Any]] = {}
    missized: set[str] = set()
    for rule in RULES:
        for warning in _warnings(rule, frames[rule.about]):
            # Under a wrong diameter everything else looks wrong too, and is best judged once that is mended.
            if warning["part_id"] not in missized:
                found.setdefault((warning["part_id"], warning["source"]), warning)
            missized |= {warning["part_id"]} if rule.attribute in SIZES and warning["suggested_value"] else set()
    return pl.DataFrame(list(found.values()), schema=WARNINGS)


def impossibilities(cells: pl.DataFrame, candidates: Sequence[Observation]) -> dict[str, str]:
    """The hard rule that a candidate breaks among the other values of its own printing, by observation_id."""
    circles = {circle_attribute(ring, 1): "pcd_mm" for ring in ("inner", "outer")}
    printings = cells.group_by("document_id", "subject").agg(
        pl.col("value").filter(pl.col("attribute") == name).first().alias(name) for name in MAIN
    )
    broken = {
        cell.observation_id: "It is not above zero."
        for cell in candidates
        if cell.attribute in MAIN and (cell.value or 0) <= 0
    }
    for rule in (rule for rule in RULES if rule.hard):
        inputs = set(rule.holds.meta.root_names())
        for name in inputs if len(inputs - set(MAIN)) <= 1 else ():
            own = [c for c in candidates if circles.get(c.attribute, _field(c.attribute)) == name]
            if own and inputs - {name} <= set(MAIN):
                tried = pl.DataFrame(
                    [(cell.observation_id, cell.document_id, cell.subject, cell.value) for cell in own],
                    schema=["observation_id", "document_id", "subject", name],
                    orient="row",
                ).join(printings.drop(name, strict=False), on=["document_id", "subject"])
                broken |= dict.fromkeys(tried.filter(~rule.holds)["observation_id"], rule.reason)
    return broken


def _field(attribute: str) -> str:
    """`depth_mm` of `outer_holes_1a_depth_mm`."""
    return attribute.split("_", 3)[3] if "_holes_" in attribute else attribute


def _warnings(rule: Rule, frame: pl.DataFrame) -> Iterator[dict[str, Any]]:
    judged = frame.with_columns(_holds=rule.holds, _expected=rule.expected, _margin=rule.margin).filter(
        ~pl.col("_holds"), pl.col(rule.attribute).is_not_null()
    )
    inputs = [name for name in MAIN if name in rule.holds.meta.root_names() and name != rule.attribute]
    for row in judged.iter_rows(named=True):
        value, expected = row[rule.attribute], row["_expected"]
        source = attribute = rule.attribute
        if rule.about == "holes":
            circle = circle_attribute(row["ring"], int(row["hole_set"][:-1]))
            source = circle if attribute == "pcd_mm" else f"{row['ring']}_holes_{row['hole_set']}_{attribute}"
            attribute = circle if attribute == "pcd_mm" else attribute
        meant = expected and (
            _exchange(row, attribute, expected, row["_margin"]) or suggestion(value, expected, row["_margin"])
        )
        beside = ", ".join(f"{name} {row[name]:g}" for name in inputs if row[name] is not None)
        message = f"{attribute} is {value:g}{f' ({beside})' if beside else ''}. {rule.reason}"
        if meant:
            message += f" {meant[0]:g} would fit: {meant[1]}?"
        elif expected:
            message += f" About {float(f'{expected:.3g}'):g} would fit."
        yield {
            "part_id": row["part_id"],
            "source": source,
            "attribute": attribute,
            "check_name": rule.name,
            "message": message,
            "suggested_value": meant[0] if meant else None,
        }


def _exchange(row: Mapping[str, Any], attribute: str, expected: float, margin: float) -> tuple[float, str] | None:
    """Whether the value would fit if it changed places with its usual neighbour in the table."""
    for pair in (RATINGS[:2], RATINGS[2:], ("shaft_abutment_mm", "housing_abutment_mm")):
        if attribute in pair and None not in (first := row[pair[0]], second := row[pair[1]]) and first > second:
            other = pair[1 - pair.index(attribute)]
            if abs(row[other] - expected) <= margin:
                return row[other], f"swapped with {other}"
    return None
