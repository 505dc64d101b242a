"""The `parts` table: chosen values side by side, with what is known of each part's build."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from rollbook.check.schemas import failures, pandera_schema
from rollbook.model.places import place
from rollbook.model.schema import TABLES
from rollbook.model.schema.frames import schema_of
from rollbook.model.schema.review import Finding
from rollbook.model.schema.staging import PrintedPart
from rollbook.reconcile.editions import Dates
from rollbook.reconcile.holes import DRILLING
from rollbook.reconcile.offers import Offers

NUMBERS = tuple(column.name for column in TABLES["parts"].columns if column.type == "number")
_WAY_OUT = "Give the value with `rollbook decide`, or type its table with `rollbook transcribe`."
_TRAITS = ("split_ring", "roller_guidance", "sealing")


def identities(printed: Sequence[PrintedPart], dates: Dates) -> dict[str, PrintedPart]:
    """Each part as its newest edition names it, with the traits that only an older one states."""
    found: dict[str, PrintedPart] = {}
    for part in sorted(printed, key=lambda part: (dates[part.document_id] or "", part.document_id)):
        older = found.get(part.part_id, part)
        found[part.part_id] = replace(part, **{name: getattr(part, name) or getattr(older, name) for name in _TRAITS})
    return found


def parts_frame(
    printed: Sequence[PrintedPart], values: pl.DataFrame, offers: Offers, dates: Dates, current: set[str]
) -> pl.DataFrame:
    """Every part, sound or not, with quality `ok`. `current` holds those that are still listed."""
    drilled = set(values.filter(pl.col("attribute").str.contains(DRILLING))["part_id"])
    schema = schema_of(TABLES["parts"])
    rows = [
        _row(part, offers, part.part_id in drilled, part.part_id in current)
        for part in identities(printed, dates).values()
    ]
    frame = pl.DataFrame(rows, schema={name: dtype for name, dtype in schema.items() if name not in NUMBERS})
    numbers = values.group_by("part_id").agg(
        pl.col("value").filter(pl.col("attribute") == name).first().alias(name) for name in NUMBERS
    )
    return frame.join(numbers, on="part_id", how="left").select(schema.names()).sort("part_id")


def _row(part: PrintedPart, offers: Offers, drilled: bool, current: bool) -> dict[str, object]:
    profile = offers.profile(part.maker)
    traits = {name: profile.fact(name, part.series, part.suffix) or getattr(part, name) for name in _TRAITS}
    seals = set(offers.seals(part).values())
    traits["sealing"] = traits["sealing"] or ("either" if len(seals) > 1 else min(seals, default=None))
    return traits | {
        "part_id": part.part_id,
        "maker": part.maker,
        "series": part.series,
        "designation": part.designation,
        "has_mounting_holes": drilled or profile.fact("has_mounting_holes", part.series, part.suffix),
        "in_latest_edition": current,
        "quality": "ok",
    }


def schema_errors(parts: pl.DataFrame, values: pl.DataFrame, cells: pl.DataFrame) -> Iterator[Finding]:
    """An error for each part that breaks the schema, and is therefore set aside."""
    faults: dict[str, list[tuple[str | None, str]]] = defaultdict(list)
    for row, column, check, _ in failures(pandera_schema("parts"), parts).iter_rows():
        own = column if column in NUMBERS else None
        said = check if not own else f"it has no {own}" if check == "not_nullable" else f"{own} {check}"
        faults[parts["part_id"][row]].append((own, said))
    drilling = pl.col("attribute").str.contains(DRILLING) | (pl.col("attribute") == "hole_count")
    for part_id, attribute in (
        values.filter(drilling & (pl.col("value") <= 0)).select("part_id", "attribute").iter_rows()
    ):
        faults[part_id].append((attribute, f"{attribute} is not positive"))
    where = (
        cells.filter(pl.col("subject").is_in(faults))
        .sort("document_id", "page", "line")
        .unique("subject", keep="first")
    )
    places = {row["subject"]: row for row in where.iter_rows(named=True)}
    for part_id, found in faults.items():
        cell = places.get(part_id, {})
        at = f"{place(cell['document_id'], cell['page'], cell['line'])}: " if cell else ""
        why = " and ".join(dict.fromkeys(said for _, said in found))
        yield Finding(
            severity="error",
            check_name="part_set_aside",
            document_id=cell.get("document_id"),
            part_id=part_id,
            attribute=found[0][0],
            message=f"{at}{part_id} is set aside, because {why}. {_WAY_OUT}",
            table_id=cell.get("table_id"),
            page=cell.get("page"),
            line=cell.get("line"),
        )
