"""`mounting_holes`, put together from the chosen values of each part."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import polars as pl

from rollbook.interpret.dimensions.drilling import circle_attribute
from rollbook.model.schema.frames import Frames, to_frame, to_records
from rollbook.model.schema.parts import MountingHole
from rollbook.model.schema.terms import HoleKind, Quality, Ring
from rollbook.reconcile.findings import FLAGS

DRILLING = r"^(inner|outer)_(?:holes_(\d+)([a-z])_(\w+)|pcd(?:_(\d+))?_mm)$"
"""The attributes that describe holes: `outer_holes_1a_depth_mm`, `inner_pcd_mm`, `inner_pcd_2_mm`."""


def mounting_holes(values: pl.DataFrame) -> pl.DataFrame:
    wanted = values.filter(pl.col("attribute").str.contains(DRILLING) | (pl.col("attribute") == "hole_count"))
    by_part: dict[str, dict[str, float]] = defaultdict(dict)
    for part_id, attribute, value in wanted.select("part_id", "attribute", "value").iter_rows():
        by_part[part_id][attribute] = value
    return to_frame("mounting_holes", (hole for part_id, own in by_part.items() for hole in _holes(part_id, own)))


def with_hole_quality(holes: pl.DataFrame, values: pl.DataFrame, frames: Frames) -> pl.DataFrame:
    """Each row marked by the `findings` and `conflicts` on its own figures."""
    warned = frames["findings"].filter(FLAGS)
    # A plausibility rule names the column of `mounting_holes`; its cell tells which set of holes is meant.
    by_cell = warned.select("part_id", "observation_id").join(values, on=["part_id", "observation_id"])
    disputed = frames["conflicts"].filter(status="open").select("subject", "attribute")
    marks: dict[str, dict[str, Quality]] = defaultdict(dict)
    for part_id, attribute in (*warned.select("part_id", "attribute").rows(), *by_cell["part_id", "attribute"].rows()):
        marks[part_id][attribute or ""] = "suspect"
    for part_id, attribute in disputed.iter_rows():
        marks[part_id][attribute] = "disputed"
    return to_frame("mounting_holes", (_marked(hole, marks[hole.part_id]) for hole in to_records(MountingHole, holes)))


def _marked(hole: MountingHole, marks: Mapping[str, Quality]) -> MountingHole:
    circle = hole.hole_set[:-1]
    shared = (circle_attribute(hole.ring, int(circle)), "hole_count", f"{hole.ring}_holes_{circle}")
    own = {
        attribute: quality
        for attribute, quality in marks.items()
        if attribute in shared or attribute.startswith(f"{hole.ring}_holes_{hole.hole_set}_")
    }
    pattern = [quality for attribute, quality in own.items() if not re.search("depth|counterbore", attribute)]
    return replace(hole, quality=_worst(own.values()), pattern_quality=_worst(pattern)) if own else hole


def _worst(qualities: Collection[Quality]) -> Quality:
    return "disputed" if "disputed" in qualities else "suspect" if qualities else "ok"


def _holes(part_id: str, values: dict[str, float]) -> Iterator[MountingHole]:
    circles: dict[tuple[Ring, int], dict[str, dict[str, float]]] = defaultdict(dict)
    for attribute, value in values.items():
        if match := re.match(DRILLING, attribute):
            sets = circles["inner" if match[1] == "inner" else "outer", int(match[2] or match[5] or 1)]
            if match[3]:
                sets.setdefault(match[3], {})[match[4]] = value
    for (ring, circle), sets in circles.items():
        for letter, sizes in (sets or {"a": {}}).items():
            count = sizes.get("count", values.get("hole_count"))
            thread = "×".join(f"{sizes[name]:g}" for name in ("thread_mm", "thread_pitch_mm") if name in sizes)
            kind: HoleKind | None = "tapped" if thread else "plain" if "diameter_mm" in sizes else None
            yield MountingHole(
                part_id=part_id,
                ring=ring,
                hole_set=f"{circle}{letter}",
                pcd_mm=values.get(circle_attribute(ring, circle)),
                count=int(count) if count else None,
                kind="counterbored" if any(name.startswith("counterbore") for name in sizes) else kind,
                thread=f"M{thread}" if thread else None,
                diameter_mm=sizes.get("diameter_mm"),
                depth_mm=sizes.get("depth_mm"),
                counterbore_diameter_mm=sizes.get("counterbore_diameter_mm"),
                counterbore_depth_mm=sizes.get("counterbore_depth_mm"),
            )
