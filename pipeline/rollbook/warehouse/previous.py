"""A publication that a new one is measured against. Any sound copy of its database or its exports will do."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial
from pathlib import Path

import duckdb
import polars as pl

from rollbook.model.errors import RollbookError
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.frames import schema_of, to_records
from rollbook.model.schema.history import Meta
from rollbook.project.folder import Project
from rollbook.warehouse.publications import DATABASE, EXPORT, Files, Publication, kept, shelved
from rollbook.warehouse.publications.receipt import Receipt
from rollbook.warehouse.stored import Connection, open_database, open_exports, quoted


@dataclass(frozen=True)
class Previous:
    connection: Connection
    receipt: Receipt | None
    """Only where the tables are known to be those that it describes."""

    @cached_property
    def meta(self) -> Meta:
        return to_records(Meta, self.table("meta"))[0]

    @property
    def makers(self) -> set[str]:
        query = "SELECT DISTINCT maker FROM documents"
        return {maker for (maker,) in self.connection.execute(query).fetchall()}

    def table(self, name: str, columns: Sequence[str] = (), where: str = "true") -> pl.DataFrame:
        declared = schema_of(PUBLISHED[name])
        schema = pl.Schema({column: declared[column] for column in columns or declared})
        listed = ", ".join(f'"{column}"' for column in schema)
        return pl.DataFrame(self.connection.sql(f"SELECT {listed} FROM {name} WHERE {where}")).cast(schema)

    def sorted_table(self, name: str) -> pl.DataFrame:
        return self.table(name).sort(PUBLISHED[name].key)

    def history(self, project: Project) -> pl.DataFrame:
        """`changes`. Before schema version 3 it had no numbers, so they are filled in as far as anything tells."""
        rows, meta = self.sorted_table("changes"), self.meta
        if meta.schema_version >= 3:
            return rows
        numbers = {meta.published_at: meta.publication}
        # Where each publication has changed something, counting is enough.
        if len(times := sorted({*rows["published_at"].unique(), *numbers})) == meta.publication:
            numbers = {time: number for number, time in enumerate(times, 1)}
        for receipt in (publication.receipt for publication in kept(project)):
            numbers[datetime.fromisoformat(receipt.published_at)] = receipt.number
            if receipt.follows:
                numbers[datetime.fromisoformat(receipt.follows)] = receipt.number - 1
        number = pl.col("published_at").replace_strict(numbers, default=None, return_dtype=pl.Int64)
        return rows.with_columns(publication=number)


def among(expression: str, texts: Collection[str]) -> str:
    """A condition for `Previous.table`."""
    return f"{expression} IN ({', '.join(map(quoted, texts))})" if texts else "false"


@contextmanager
def open_previous(project: Project, baseline: Path | None = None) -> Iterator[Previous | None]:
    """The current publication, else the baseline, else None. Raises where a history would be lost."""
    if copies := _copies(project):
        refuse_newer(project)
        way_out = f"Restore it from a backup, or move {project.warehouse} away to start anew."
        previous = _first_sound(copies, f"so its history of changes would be lost. {way_out}")
    elif baseline:
        files = Files(baseline, baseline, baseline, baseline / "none")
        previous = _first_sound([files], "so it cannot be the baseline. Give the .duckdb file of a publication.")
    else:
        yield None
        return
    with previous.connection:
        yield previous


@contextmanager
def open_publication(publication: Publication) -> Iterator[Previous]:
    """Unlike the current one, an earlier publication is of use only if it is exactly as it was."""
    if not publication.is_intact(DATABASE) and not _has_intact_tables(publication):
        raise RollbookError(
            f"{publication.files.database.parent} has been changed or damaged since it was published. "
            "Restore it from a backup, or choose another of `rollbook publications`."
        )
    previous = _first_sound([publication.files], "so choose another of `rollbook publications`.")
    with previous.connection:
        yield previous


def has_history(project: Project) -> bool:
    return bool(_copies(project))


def refuse_newer(project: Project) -> None:
    """Raises where what is served is of a later release. Damage is another matter."""
    with suppress(duckdb.Error):
        open_database(project.database).close()


def _copies(project: Project) -> list[Files]:
    served = Files.served(project)
    copies = [served] if served.database.exists() or (served.export / "changes.parquet").exists() else []
    if folders := shelved(project):
        known = Publication.of(served)
        if not copies or not known or known.number <= max(folders):
            is_same = not known or known.number == max(folders)
            return [Files.inside(folders[max(folders)]), *(copies if is_same else ())]
    return copies


def _first_sound(copies: Sequence[Files], consequence: str) -> Previous:
    for publication in filter(None, map(Publication.of, copies)):
        if publication.is_intact(DATABASE):
            with suppress(duckdb.Error):  # a client may hold it for writing
                return Previous(open_database(publication.files.database), publication.receipt)
        if _has_intact_tables(publication):
            return Previous(open_exports(publication.files.export), publication.receipt)
    causes = []
    for files in copies:
        for opener in (partial(open_database, files.database), partial(open_exports, files.export)):
            try:
                return Previous(_read_through(opener), None)
            except duckdb.Error as error:
                causes.append(str(error).splitlines()[0])
    cause = causes[0] if copies[0].database.exists() else "there is no such file"
    raise RollbookError(f"{copies[-1].database} cannot be read ({cause}), nor can exports stand in, {consequence}")


def _has_intact_tables(publication: Publication) -> bool:
    names = [name for name in publication.receipt.checksums if name.startswith(EXPORT) and name.endswith(".parquet")]
    return bool(names) and all(map(publication.is_intact, names))


def _read_through(opener: Callable[[], Connection]) -> Connection:
    """Without a checksum to go by, damage shows only when every value is read."""
    connection = opener()
    try:
        for name in PUBLISHED:
            connection.execute(f"SELECT max(hash(COLUMNS(*))) FROM {name}").fetchall()
    except duckdb.Error:
        connection.close()
        raise
    return connection
