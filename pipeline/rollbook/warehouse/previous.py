"""What the standing publication holds, for the gates and the history. The exports stand in for a damaged database."""

import io
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

import duckdb
import polars as pl

from rollbook.model.errors import RollbookError
from rollbook.model.schema import PUBLISHED, SCHEMA_VERSION
from rollbook.model.schema.frames import schema_of, to_frame
from rollbook.project.folder import Project
from rollbook.warehouse.build import connect
from rollbook.warehouse.changes import COMPARED, facts_of
from rollbook.warehouse.publish import drafting

_Fetch = Callable[[str, Sequence[str], int], pl.DataFrame]
"""Gives these columns of that table, for up to `_CHUNK_ROWS` rows from the one given."""

_CHUNK_ROWS = 250_000
_DAMAGE = (duckdb.Error, pl.exceptions.PolarsError, OSError, ValueError)


@dataclass(frozen=True)
class Previous:
    published_at: datetime
    facts: pl.LazyFrame
    changes: pl.LazyFrame


def read_previous(project: Project) -> Previous | None:
    """None before the first publication. Raises where a history would be lost, or the schema is newer."""
    if not project.database.exists() and not (project.export / "changes.parquet").exists():
        return None
    cause = "it is gone"
    if project.database.exists():
        # From a copy, because a client that has the file open for writing shuts out every reader.
        with drafting(project) as draft:
            shutil.copyfile(project.database, draft.database)
            try:
                return _from_database(project, draft.database)
            except _DAMAGE as error:
                if "newer version of DuckDB" in str(error):
                    raise _newer(project, "a newer DuckDB format") from error
                cause = str(error).splitlines()[0].replace(str(draft.database.absolute()), project.database.name)
    try:
        return _from_exports(project)
    except _DAMAGE as error:
        raise RollbookError(
            f"{project.database} cannot be read ({cause}), nor can the exports stand in for it, so its history of "
            f"changes would be lost. Restore it from a backup, or move it and {project.export} away to start anew."
        ) from error


def _from_database(project: Project, copy: Path) -> Previous:
    with connect(copy, "READ_ONLY") as connection:

        def fetch(name: str, columns: Sequence[str], start: int) -> pl.DataFrame:
            listed = ", ".join(f'"{column}"' for column in columns)
            return pl.DataFrame(connection.sql(f"SELECT {listed} FROM {name} LIMIT {_CHUNK_ROWS} OFFSET {start}"))

        return _previous(project, fetch)


def _from_exports(project: Project) -> Previous:
    def fetch(name: str, columns: Sequence[str], start: int) -> pl.DataFrame:
        rows = pl.scan_parquet(project.export.absolute() / f"{name}.parquet", glob=False)
        return rows.select(columns).slice(start, _CHUNK_ROWS).collect()

    return _previous(project, fetch)


def _previous(project: Project, fetch: _Fetch) -> Previous:
    def chunks(name: str, columns: Sequence[str]) -> Iterator[pl.DataFrame]:
        schema = schema_of(PUBLISHED[name])
        for start in count(0, _CHUNK_ROWS):
            chunk = fetch(name, columns, start)
            yield chunk.cast({column: schema[column] for column in columns})
            if chunk.height < _CHUNK_ROWS:
                return

    version = next(chunks("meta", ["schema_version"])).item()
    if version > SCHEMA_VERSION:
        raise _newer(project, f"schema version {version}, where this one writes {SCHEMA_VERSION}")
    empty = {name: to_frame(name, []) for name in COMPARED}
    facts = (facts_of(empty | {name: chunk}) for name, columns in COMPARED.items() for chunk in chunks(name, columns))
    changes = PUBLISHED["changes"]
    return Previous(
        published_at=next(chunks("meta", ["published_at"])).item(),
        facts=_compressed(facts),
        changes=_compressed(chunks("changes", schema_of(changes).names())).sort(changes.key),
    )


def _compressed(frames: Iterable[pl.DataFrame]) -> pl.LazyFrame:
    """They wait in memory for the whole refresh, and take far less room as Parquet."""
    files = []
    for frame in frames:
        frame.write_parquet(buffer := io.BytesIO())
        files.append(buffer.getvalue())
    return pl.scan_parquet(files)


def _newer(project: Project, what: str) -> RollbookError:
    return RollbookError(
        f"{project.database} was published by a newer rollbook ({what}), and is left as it is. "
        f"Upgrade rollbook, or move it and {project.export} away to start anew."
    )
