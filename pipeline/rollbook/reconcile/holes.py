"""`mounting_holes`, put together from the chosen values of each part."""

import re
from collections import defaultdict
from collections.abc import Iterator

import polars as pl

from rollbook.interpret.dimensions.drilling import circle_attribute
from rollbook.model.schema.frames import to_frame
from rollbook.model.schema.parts import MountingHole
from rollbook.model.schema.terms import HoleKind, Ring

DRILLING = r"^(inner|outer)_(?:holes_(\d+)([a-z])_(\w+)|pcd(?:_(\d+))?_mm)$"
"""The attributes that describe holes: `outer_holes_1a_depth_mm`, `inner_pcd_mm`, `inner_pcd_2_mm`."""


def mounting_holes(values: pl.DataFrame) -> pl.DataFrame:
    wanted = values.filter(pl.col("attribute").str.contains(DRILLING) | (pl.col("attribute") == "hole_count"))
    by_part: dict[str, dict[str, float]] = defaultdict(dict)
    for part_id, attribute, value in wanted.select("part_id", "attribute", "value").iter_rows():
        by_part[part_id][attribute] = value
    return to_frame("mounting_holes", (hole for part_id, own in by_part.items() for hole in _holes(part_id, own)))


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
