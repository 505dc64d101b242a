"""Where Dagster keeps its records: in DAGSTER_HOME if that is set, else in the project. Quick to import."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project

if TYPE_CHECKING:
    from dagster import DagsterInstance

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


def ui_lock(project: Project) -> FileLock:
    """Held for as long as `rollbook ui` serves the project."""
    return FileLock(project.state / "ui.lock")


def is_watched(project: Project) -> bool:
    """Whether anyone is there to see the record of a run."""
    try:
        with ui_lock(project).acquire(timeout=0):
            return bool(os.environ.get("DAGSTER_HOME"))
    except Timeout:
        return True


def open_instance(project: Project) -> "DagsterInstance":
    return _instance_in(dagster_home(project))


def dagster_home(project: Project) -> Path:
    if chosen := os.environ.get("DAGSTER_HOME"):
        if not (home := Path(chosen).expanduser().absolute()).is_dir():
            raise RollbookError(f"DAGSTER_HOME is {chosen}, which is no folder. Make it, or unset the variable.")
        return home
    home = project.state.absolute() / "dagster"
    project.state.mkdir(exist_ok=True)
    with FileLock(home.with_suffix(".lock")):
        # The records of runs are not worth a failed refresh: the history that counts is in the warehouse.
        if not (home / "dagster.yaml").is_file() or any(map(_is_damaged, home.rglob("*.db"))):
            shutil.rmtree(home, ignore_errors=True)
            home.mkdir(exist_ok=True)
            # The settings come last, since Dagster cannot use a store whose creation was cut off.
            with _instance_in(home):
                (home / "dagster.yaml").write_text(_SETTINGS, encoding="ascii")
    return home


def unrecorded(home: Path, cause: BaseException) -> RollbookError:
    return RollbookError(
        f"Dagster cannot keep its records in {home}: {cause}. "
        "Check dagster.yaml and the free space there; if the records are damaged, delete that folder."
    )


def _instance_in(home: Path) -> "DagsterInstance":
    from dagster import DagsterInstance

    try:
        # Given a folder, this is a lasting instance under the settings there.
        return DagsterInstance.local_temp(str(home))
    except Exception as error:  # a user's settings can name any storage, each with errors of its own
        raise unrecorded(home, error.__cause__ or error) from error


def _is_damaged(store: Path) -> bool:
    try:
        with closing(sqlite3.connect(store)) as connection:
            connection.execute("SELECT count(*) FROM sqlite_master")
    except sqlite3.DatabaseError as error:
        # A busy store or a full disk is no reason to throw it away.
        return not isinstance(error, sqlite3.OperationalError)
    return False
