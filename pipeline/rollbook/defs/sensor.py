"""The sensor that refreshes when raw/ changes."""

import hashlib
from pathlib import Path
from typing import Any

import dagster as dg

from rollbook.defs.naming import Names
from rollbook.defs.resources import BY_SENSOR, project_at, wake_file
from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.runner.inputs import files_in
from rollbook.runner.options import Options
from rollbook.runner.session import open_session


def build_sensor(root: Path | None, names: Names, job: Any) -> dg.SensorDefinition:
    running = dg.DefaultSensorStatus.RUNNING

    @dg.sensor(name=names.of("raw_changed"), job=job, minimum_interval_seconds=5, default_status=running)
    def raw_changed(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Refreshes once raw/ has changed and then stayed the same for two looks."""
        project = project_at(root)
        try:
            state = _state(project)
            if context.cursor == f"handled {state}":
                return dg.SkipReason("raw/ has not changed.")
            if context.cursor != f"seen {state}":
                context.update_cursor(f"seen {state}")
                return dg.SkipReason("raw/ has changed; a file may still be on its way.")
            answer = _answer(project, names)
        except (RollbookError, OSError) as error:
            return dg.SkipReason(str(error))
        # A run that a gate stops is not tried again until raw/ changes again.
        context.update_cursor(f"handled {state}")
        return answer

    return raw_changed


def _answer(project: Project, names: Names) -> dg.RunRequest | dg.SkipReason:
    # Only an existing publication is asked about, so whether it skipped files does not matter.
    with open_session(project, Options(skip_unreadable=True, by_sensor=True)) as session:
        if session.without_work():
            return dg.SkipReason("What raw/ holds is already published or drafted.")
        if session.is_withdrawn():
            return dg.SkipReason("What raw/ holds has been rolled back.")
        # A person is reviewing, and each decision changes raw/. Publishing is left to that person.
        is_under_review = project.draft.exists()
    config = {"resources": {names.workplace: {"config": {"draft": is_under_review}}}}
    return dg.RunRequest(run_config=config, tags={BY_SENSOR: "true"})


def _state(project: Project) -> str:
    """From names, sizes and times alone: the files are read only once these have changed."""
    stats = [(path, path.stat() if path.exists() else None) for path in (*files_in(project.raw), wake_file(project))]
    marks = [(path, stat and (stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)) for path, stat in stats]
    return hashlib.sha256(ascii(marks).encode()).hexdigest()
