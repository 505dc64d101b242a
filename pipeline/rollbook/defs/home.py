"""Whether anyone can see Dagster's record of a run. Nothing here imports Dagster."""

import os

from filelock import FileLock, Timeout

from rollbook.project.folder import Project


def ui_lock(project: Project) -> FileLock:
    """Held for as long as `rollbook ui` serves the project."""
    return FileLock(project.state / "ui.lock")


def is_watched(project: Project) -> bool:
    if os.environ.get("DAGSTER_HOME"):
        return True
    try:
        with ui_lock(project).acquire(timeout=0):
            return False
    except Timeout:
        return True
