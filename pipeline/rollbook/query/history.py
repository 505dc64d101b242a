"""The changes that a publication has on record: the last ones, all of them, or those of one part."""

from contextlib import suppress

import duckdb

from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.history import WEIGHTIEST_FIRST, Change
from rollbook.project.folder import Project
from rollbook.query.connection import Connection, fetch
from rollbook.query.names import match_parts, unknown_part
from rollbook.warehouse.publications import kept
from rollbook.warehouse.stored import parquet

LATEST = "published_at = (SELECT max(published_at) FROM changes)"


def changes_in(connection: Connection, where: str = "true", *values: object) -> list[Change]:
    """The newest publication's first, and of each the weightiest first."""
    columns = ", ".join(f'"{column.name}"' for column in PUBLISHED["changes"].columns)
    order = ", ".join(WEIGHTIEST_FIRST)
    rows = fetch(
        connection, f"SELECT {columns} FROM changes WHERE {where} ORDER BY published_at DESC, {order}", *values
    )
    return [Change(**row) for row in rows]


def changes_of_part(connection: Connection, project: Project, typed: str) -> list[Change]:
    """Those of its tolerances too, from when it came. It need not be published any more."""
    listed = fetch(connection, "SELECT part_id FROM parts UNION SELECT subject FROM changes WHERE attribute = 'part'")
    known = [row["part_id"] for row in listed]
    if not (part_ids := match_parts(typed, known)):
        raise unknown_part(typed, known)
    # A band that has gone is no longer among the part's tolerances, but still among those of a kept publication.
    bands = set()
    earlier = [parquet(publication.files.export / "part_tolerances.parquet") for publication in kept(project)]
    for table in ("part_tolerances", *earlier):
        with suppress(duckdb.IOException, duckdb.InvalidInputException):
            rows = fetch(connection, f"SELECT tolerance_id FROM {table} WHERE part_id IN $1", part_ids)
            bands |= {row["tolerance_id"] for row in rows if row["tolerance_id"]}
    since = "SELECT coalesce(min(published_at), '-infinity') FROM changes WHERE subject IN $1 AND attribute = 'part'"
    where = f"subject IN $1 OR (subject IN $2 AND published_at >= ({since}))"
    return changes_in(connection, where, part_ids, sorted(bands))
