"""Make Dagster's SQLite records cheap to write. As it comes, it opens and flushes a file for each of 300 events."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy
from dagster._core.storage.event_log import SqliteEventLogStorage

from rollbook.project.folder import Project


class HeldOpenEventLog(SqliteEventLogStorage):
    """Writes the same files as its base class, through one connection for each."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self._engines: dict[str, sqlalchemy.Engine] = {}
        super().__init__(*arguments, **options)

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "HeldOpenEventLog":
        return cls(inst_data=inst_data, **config_value)

    @contextmanager
    def _connect(self, shard: str) -> Iterator[sqlalchemy.Connection]:
        if shard not in self._engines:
            with super()._connect(shard):  # creates the tables
                url = self.conn_string_for_shard(shard)
                self._engines[shard] = sqlalchemy.create_engine(url, connect_args={"timeout": 30})
        with self._engines[shard].begin() as connection:
            yield connection

    def dispose(self) -> None:
        super().dispose()
        for engine in self._engines.values():
            engine.dispose()


@sqlalchemy.event.listens_for(sqlalchemy.Engine, "connect")
def _leave_flushing_to_the_system(connection: object, _: object) -> None:
    """Only for a project's own records. A kill cannot damage them; a power cut can, and they are then begun anew."""
    if isinstance(connection, sqlite3.Connection):
        _, _, file = connection.execute("PRAGMA database_list").fetchone()
        if Project().state.name in Path(file).parts:
            connection.execute("PRAGMA synchronous = OFF")
