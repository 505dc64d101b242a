"""The replacements that the data sheets show, with the verdicts of `rollbook equivalents`.

Judging a pair costs more than all else that the report does for a part. So a candidate that is plainly weaker or
built otherwise is not judged; the page lists it by its size.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import duckdb
import polars as pl

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import Frames, to_records
from rollbook.query.connection import Connection, Record
from rollbook.query.design.index import PartIndex
from rollbook.query.design.order_codes import Named
from rollbook.query.purchasing.replacements import ROUNDING, Judge
from rollbook.warehouse.macros import EQUIVALENTS

MAX_PAIRS = 10_000
"""Of parts of two makers with the same diameters. With more, judging would take seconds, and none is judged."""

_WORTH_JUDGING = f"""
    same_bolt_pattern IS NOT false AND least(c_ratio, c0_ratio, 1) >= {1 - ROUNDING}
    AND (other_split_ring IN ('none', split_ring)) IS NOT false
    AND (other_sealing IN ('either', replace(sealing, 'either', 'open'))) IS NOT false"""
_NOT_NEEDED = ("changes", "observations", "part_values", "source_cells", "tolerances")
_TEXTS = dict.fromkeys(("part_id", "other_part_id", "verdict", "order_code", "compared_with"), pl.String())
_SHOWN = pl.Schema({**_TEXTS, "differences": pl.List(pl.String), "claims": pl.List(pl.String)})


class _WholeIndex(PartIndex):
    """Every series is asked for, so it takes each table whole. That halves the time."""

    def __init__(self, connection: Connection, frames: Frames) -> None:
        super().__init__(connection)
        self._frames = frames
        self._whole: dict[type, dict[str, list[Any]]] = {}

    def rows(self, record: type[Record], part_id: str) -> Sequence[Record]:
        if record not in self._whole:
            frame = self._frames[next(name for name, table in PUBLISHED.items() if table.record is record)]
            self._whole[record] = defaultdict(list)
            for own_id, row in zip(frame["part_id"], to_records(record, frame), strict=True):
                self._whole[record][own_id].append(row)
        return self._whole[record][part_id]


def judged(frames: Frames) -> pl.DataFrame | None:
    """Each part's candidates, best first. None where there are too many."""
    of_maker = frames["parts"].group_by("bore_mm", "outside_diameter_mm", "maker").agg(n=pl.len().cast(pl.Int64))
    pairs = of_maker.select((pl.col("n") * (pl.sum("n").over("bore_mm", "outside_diameter_mm") - pl.col("n"))).sum())
    if pairs.item() > MAX_PAIRS:
        return None
    if not pairs.item() and frames["cross_references"].is_empty():
        return _SHOWN.to_frame()
    with duckdb.connect(config={"threads": 1}) as connection:
        for name in PUBLISHED.keys() - _NOT_NEEDED:
            connection.from_arrow(frames[name].__arrow_c_stream__()).create(name)
        connection.execute(f"CREATE TABLE equivalents AS FROM ({EQUIVALENTS.query}) WHERE {_WORTH_JUDGING}")
        part_ids = [part_id for (part_id,) in connection.sql("SELECT DISTINCT part_id FROM equivalents").fetchall()]
        index = _WholeIndex(connection, frames)
        judge, parts = Judge(index, part_ids), map(index.part, sorted(part_ids))
        return pl.DataFrame([row for p in parts for row in judge.replacements(Named(p, p.designation))], _SHOWN)
