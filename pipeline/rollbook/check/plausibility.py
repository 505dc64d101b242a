"""Run the plausibility rules over the parts, and put what they find into words."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import polars as pl

from rollbook.check import geometry, loads  # noqa: F401 (importing them registers their rules)
from rollbook.check.rule import RULES, Rule
from rollbook.check.shifts import Shift, shifts
from rollbook.check.slips import suggestion
from rollbook.check.trend import expectations, families_of
from rollbook.check.twins import twin_ratings
from rollbook.interpret.dimensions.drilling import circle_attribute
from rollbook.interpret.dimensions.labels import MAIN, RATINGS, SIZES
from rollbook.model.schema.frames import to_frame, to_records
from rollbook.model.schema.parts import Part
from rollbook.model.schema.sources import Observation
from rollbook.model.schema.staging import PrintedPart

WARNINGS = pl.Schema(
    dict.fromkeys(("part_id", "source", "attribute", "check_name", "message"), pl.String())
    | {"suggested_value": pl.Float64()}
)
"""`source` is the attribute in `part_values`; for a hole, `attribute` is the column of `mounting_holes`."""


SWAPPED = "swapped_with_neighbour"
SLIPPED = "column_slipped"
"""The checks of the warnings that follow from another: on the other half of a swap, and on the rest of a run."""

_NEIGHBOURS = (RATINGS[:2], RATINGS[2:], ("shaft_abutment_mm", "housing_abutment_mm"))
"""Columns that stand side by side in a table, the smaller first."""

_Found = dict[tuple[str, str], dict[str, Any]]
"""Rows of `WARNINGS`, by part and source."""


def implausible(
    parts: pl.DataFrame, holes: pl.DataFrame, names: Mapping[str, PrintedPart], values: pl.DataFrame | None = None
) -> pl.DataFrame:
    """At most one warning for each value: that of the first rule that it breaks. `values` is `part_values`."""
    values = to_frame("part_values", []) if values is None else values
    found = _faults(parts, holes, names, values)

    def still_faulted(members: pl.DataFrame, source: str, meant: Mapping[str, float | None]) -> set[str]:
        tried = _faults(*_with_values(members, holes, source, meant), names, values)
        return {part_id for part_id, attribute in tried if attribute == source}

    movable = [(part_id, source) for part_id, source in found if source not in SIZES and "_holes_" not in source]
    for shift in list(shifts(parts, movable, values, still_faulted)):
        found[shift.part_id, shift.source] = _as_slipped(shift, found.get((shift.part_id, shift.source)))
    return pl.DataFrame(list(found.values()), schema=WARNINGS)


def _faults(parts: pl.DataFrame, holes: pl.DataFrame, names: Mapping[str, PrintedPart], values: pl.DataFrame) -> _Found:
    thread = pl.col("thread").str.extract(r"M([\d.]+)").cast(pl.Float64)
    frames = {
        "parts": _in_context(parts, names, values),
        "holes": holes.with_columns(thread_mm=thread).join(parts, on="part_id"),
    }
    found: _Found = {}
    missized: set[str] = set()
    for rule in _broken_rules(frames):
        faulted = {part_id for part_id, source in found if source in (*RATINGS, *SIZES)} if rule.fine else ()
        for warning in _warnings(rule, frames[rule.about]):
            # Under a wrong diameter everything else looks wrong too, and is best judged once that is mended.
            if warning["part_id"] not in missized and warning["part_id"] not in faulted:
                found.setdefault((warning["part_id"], warning["source"]), warning)
            missized |= {warning["part_id"]} if rule.attribute in SIZES and warning["suggested_value"] else set()
    for warning in list(found.values()):
        if other := warning["other_half"]:
            own = found.get(key := (other["part_id"], other["source"]), other)
            found[key] = own if own["other_half"] else other | {"check_name": own["check_name"]}
    return found


def _broken_rules(frames: Mapping[str, pl.DataFrame]) -> list[Rule]:
    """In one query for each frame, since most rules hold and a query costs more than its rows."""
    verdicts: dict[str, bool] = {}
    for about, frame in frames.items():
        tests = {str(n): rule.holds.all() for n, rule in enumerate(RULES) if rule.about == about}
        verdicts |= frame.select(**tests).row(0, named=True)
    return [rule for n, rule in enumerate(RULES) if not verdicts[str(n)]]


def _in_context(parts: pl.DataFrame, names: Mapping[str, PrintedPart], values: pl.DataFrame) -> pl.DataFrame:
    """Each part beside what its name, its neighbours, its twins and its other printings say of it."""
    families = list(families_of(to_records(Part, parts), names))
    sizes = [names[part_id].size.lstrip("0") for part_id in parts["part_id"]]
    wide = parts.with_columns(pl.Series("size_in_designation", sizes, pl.String))
    wide = wide.join(expectations(families), on="part_id", how="left")
    steps = (pl.col("c_kn") / pl.col("expected_radial_step"), pl.col("ca_kn") / pl.col("expected_axial_step"))
    strain = dict(wide.select("part_id", pl.coalesce(steps).log().abs()).drop_nulls().iter_rows())
    chosen = values.filter(pl.col("attribute").is_in(RATINGS) & ~pl.col("rule").is_in(("sole", "agreed")))
    decided = chosen.group_by("part_id").agg(decided=pl.col("attribute").filter(pl.col("rule") == "decision"))
    wide = wide.join(twin_ratings(families, strain), on="part_id", how="left").join(decided, on="part_id", how="left")
    # Whichever twin a conflict or a decision has moved, the other is not to be held against it, nor it against them.
    size = ("maker", "bore_mm", "outside_diameter_mm", "width_mm")
    return wide.with_columns(contested=pl.col("decided").is_not_null().any().over(size))


def _with_values(
    parts: pl.DataFrame, holes: pl.DataFrame, source: str, meant: Mapping[str, float | None]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    moved = pl.col("part_id").is_in(list(meant))
    value = pl.col("part_id").replace_strict(meant, default=None, return_dtype=pl.Float64)
    if source in parts.columns:
        parts = parts.with_columns(pl.when(moved).then(value).otherwise(source).alias(source))
    circles = [circle_attribute(ring, int(name[:-1])) for ring, name in holes.select("ring", "hole_set").iter_rows()]
    on_circle = pl.Series(circles, dtype=pl.String) == source
    return parts, holes.with_columns(pcd_mm=pl.when(moved & on_circle).then(value).otherwise("pcd_mm"))


def _as_slipped(shift: Shift, warning: Mapping[str, Any] | None) -> dict[str, Any]:
    where = f"the row {shift.printed_in} prints {shift.meant:g}, which fits" if shift.meant else "this row's is lost"
    slipped = f"The column seems to have slipped by a row, so that each figure is its neighbour's: {where}."
    said = warning or _warning(shift.part_id, shift.source, shift.source, SLIPPED, f"{shift.source} is in doubt.", None)
    return {**said, "message": f"{said['fault']} {slipped}", "suggested_value": shift.meant}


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
        beside = ", ".join(f"{name} {row[name]:g}" for name in inputs if row[name] is not None)
        fault = f"{attribute} is {value:g}{f' ({beside})' if beside else ''}. {rule.reason}"
        warning = partial(_warning, row["part_id"], source, attribute, rule.name, fault)
        if rule.witness:
            yield warning(expected, f" {row[rule.witness]}")
        elif not expected:
            yield warning(None)
        elif other := _exchange(row, attribute, expected, row["_margin"]):
            half = f"{other} is {row[other]:g}, and seems swapped with {attribute}, so that both are wrong."
            other_half = _warning(row["part_id"], other, other, SWAPPED, half, value, f" {value:g} would fit.")
            yield warning(row[other], f" {row[other]:g} would fit: swapped with {other}?") | {"other_half": other_half}
        elif meant := suggestion(value, expected, row["_margin"]):
            yield warning(meant[0], f" {meant[0]:g} would fit: {meant[1]}?")
        else:
            yield warning(None, f" About {float(f'{expected:.3g}'):g} would fit.")


def _warning(
    part_id: str, source: str, attribute: str, check_name: str, fault: str, meant: float | None, hint: str = ""
) -> dict[str, Any]:
    return {
        "part_id": part_id,
        "source": source,
        "attribute": attribute,
        "check_name": check_name,
        "message": fault + hint,
        "suggested_value": meant,
        "fault": fault,
        "other_half": None,
    }


def _exchange(row: Mapping[str, Any], attribute: str, expected: float, margin: float) -> str | None:
    """The usual neighbour in the table, if the value would fit by changing places with it."""
    for pair in _NEIGHBOURS:
        if attribute in pair and None not in (first := row[pair[0]], second := row[pair[1]]) and first > second:
            other = pair[1 - pair.index(attribute)]
            if abs(row[other] - expected) <= margin:
                return other
    return None
