"""All parts by name, with what it takes to order them held in memory, so that a long list needs no query a line."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from rollbook.model.schema.builds import PartBuild, SeriesCode
from rollbook.model.schema.parts import Part
from rollbook.model.schema.references import CrossReference
from rollbook.model.schema.terms import Option
from rollbook.query.connection import Connection, Record, fetch, records
from rollbook.query.design.builds import build_of, covers
from rollbook.query.names import Names
from rollbook.warehouse.macros.orders import CLASS_SENSES


class PartIndex:
    """A series' rows are loaded when one of its parts is first asked for."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        listed = connection.execute("SELECT part_id, maker, series FROM parts ORDER BY part_id").fetchall()
        self.series: dict[str, tuple[str, str]] = {part_id: (maker, series) for part_id, maker, series in listed}
        """By part_id: maker and series."""
        self._loaded: dict[tuple[type, str, str], dict[str, list[Any]]] = {}

    def rows(self, record: type[Record], part_id: str) -> Sequence[Record]:
        """The part's rows in the table that `record` declares."""
        key = record, *self.series[part_id]
        if key not in self._loaded:
            self._loaded[key] = defaultdict(list)
            of_series = "part_id IN (SELECT part_id FROM parts WHERE maker = $1 AND series = $2)"
            row: Any
            for row in records(self.connection, record, of_series, *key[1:]):
                self._loaded[key][row.part_id].append(row)
        return self._loaded[key][part_id]

    def part(self, part_id: str) -> Part:
        return self.rows(Part, part_id)[0]

    def build(self, part_id: str) -> PartBuild:
        return next(iter(self.rows(PartBuild, part_id)), None) or build_of(self.connection, self.part(part_id))

    def further_codes(self, part_id: str) -> list[SeriesCode]:
        part, suffix = self.part(part_id), self.build(part_id).suffix
        return [row for row in self._series_codes if row.maker == part.maker and covers(row.series, part, suffix)]

    @cached_property
    def names(self) -> Names[tuple[str, bool]]:
        """Each part_id, and whether the name is only its `order_stem`, which codes must then complete."""
        query = "SELECT part_id, order_stem FROM part_builds WHERE coalesce(order_tail, seal_code) IS NOT NULL"
        named = [(part_id.partition(":")[2], part_id, False) for part_id in self.series]
        named += [(stem, part_id, True) for part_id, stem in self.connection.execute(query).fetchall()]
        return Names(
            (maker + name, (part_id, is_stem))
            for name, part_id, is_stem in named
            for maker in ("", self.series[part_id][0])
        )

    @cached_property
    def other_names(self) -> Names[CrossReference]:
        return Names((row.name, row) for row in records(self.connection, CrossReference))

    @cached_property
    def any_makers_codes(self) -> dict[str, Option]:
        query = "SELECT DISTINCT code, option FROM part_options WHERE option <> 'grease_fill' ORDER BY option DESC"
        return dict(self.connection.execute(query).fetchall())

    @cached_property
    def class_senses(self) -> dict[tuple[str, str], str]:
        """By maker and clearance class: preload or positive, where it is the same in all series."""
        return {(row["whose"], row["code"]): row["sense"] for row in fetch(self.connection, CLASS_SENSES)}

    @cached_property
    def _series_codes(self) -> Sequence[SeriesCode]:
        return records(self.connection, SeriesCode)
