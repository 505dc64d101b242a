"""Where Dagster keeps its records: in DAGSTER_HOME if that is set, else in the project."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import dagster as dg
from filelock import FileLock
from sqlalchemy.exc import DatabaseError

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project

_STORES = ("history/runs.db", "history/runs/index.db", "schedules/schedules.db")

# `dagster.core` is the name that the reference of dagster.yaml gives; Dagster resolves it for settings alone.
_SETTINGS = """\
telemetry:
  enabled: false
compute_logs:
  module: dagster.core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
nux:
  enabled: false
retention:
  sensor:
    purge_after_days:
      skipped: 1
"""


def open_instance(project: Project) -> dg.DagsterInstance:
    home = dagster_home(project)
    try:
        return dg.DagsterInstance.from_config(str(home))
    except DatabaseError as error:
        raise unrecorded(home, error) from error
    except Exception as error:  # a user's settings can name any storage, each with errors of its own
        raise RollbookError(f"Dagster cannot open its records in {home}: {error}. Check dagster.yaml there.") from error


@contextmanager
def held_open(project: Project, run_id: str) -> Iterator[None]:
    """Dagster opens its SQLite files anew for each event, and whoever closes one last must flush and fold its log.

    An idle connection spares it that. Only the project's own instance is known to have these files.
    """
    with ExitStack() as stack:
        if not os.environ.get("DAGSTER_HOME"):
            for name in ("index", run_id):
                with suppress(sqlite3.Error):  # Dagster will meet the same fault, and report it
                    store = project.state / "dagster" / "history" / "runs" / f"{name}.db"
                    connection = stack.enter_context(closing(sqlite3.connect(store)))
                    connection.executescript("PRAGMA journal_mode = WAL; SELECT count(*) FROM sqlite_master")
        yield


def dagster_home(project: Project) -> Path:
    if chosen := os.environ.get("DAGSTER_HOME"):
        if not (home := Path(chosen).expanduser().absolute()).is_dir():
            raise RollbookError(f"DAGSTER_HOME is {chosen}, which is no folder. Make it, or unset the variable.")
        return home
    home = project.state.absolute() / "dagster"
    project.state.mkdir(exist_ok=True)
    with FileLock(home.with_suffix(".lock")):
        # The records of runs are not worth a failed refresh: the history that counts is in the warehouse.
        if not (home / "dagster.yaml").is_file() or not all(_is_sound(home / name) for name in _STORES):
            _create(home)
    return home


def unrecorded(home: Path, error: DatabaseError) -> RollbookError:
    return RollbookError(
        f"Dagster cannot record the run in {home}: {error.orig}. "
        "Check the free space there; if the records are damaged, delete that folder."
    )


def _is_sound(store: Path) -> bool:
    if not store.is_file():
        return False
    try:
        with closing(sqlite3.connect(store)) as connection:
            return bool(connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0])
    except sqlite3.OperationalError:
        return True  # busy, or the disk is full: no reason to throw it away
    except sqlite3.DatabaseError:
        return False


def _create(home: Path) -> None:
    """Made aside, since Dagster cannot use a store whose creation was cut off."""
    partial = home.with_suffix(".partial")
    for folder in (home, partial):
        shutil.rmtree(folder, ignore_errors=True)
    partial.mkdir()
    (partial / "dagster.yaml").write_text(_SETTINGS, encoding="ascii")
    try:
        dg.DagsterInstance.from_config(str(partial)).dispose()
    except DatabaseError as error:
        raise unrecorded(home, error) from error
    partial.rename(home)
