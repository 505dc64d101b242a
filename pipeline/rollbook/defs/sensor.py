"""The sensor that refreshes when raw/ changes."""

import hashlib
from pathlib import Path

import dagster as dg

from rollbook.defs.job import refresh
from rollbook.defs.resources import served_project
from rollbook.model.errors import RollbookError
from rollbook.runner.inputs import files_in
from rollbook.runner.options import Options
from rollbook.runner.session import open_session


@dg.sensor(job=refresh, minimum_interval_seconds=5, default_status=dg.DefaultSensorStatus.RUNNING)
def raw_changed(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
    """Refreshes once raw/ has changed and then stayed the same for two looks."""
    project = served_project()
    try:
        state = _state(project.raw)
        if context.cursor == f"handled {state}":
            return dg.SkipReason("raw/ has not changed.")
        if context.cursor != f"seen {state}":
            context.update_cursor(f"seen {state}")
            return dg.SkipReason("raw/ has changed; a file may still be on its way.")
        # Only an existing publication is asked about, so whether it skipped files does not matter.
        with open_session(project, Options(skip_unreadable=True)) as session:
            is_published = session.unchanged() is not None
    except (RollbookError, OSError) as error:
        return dg.SkipReason(str(error))
    # A run that a gate stops is not tried again until raw/ changes again.
    context.update_cursor(f"handled {state}")
    return dg.SkipReason("What raw/ holds is already published.") if is_published else dg.RunRequest()


def _state(raw: Path) -> str:
    """From names, sizes and times alone: the files are read only once these have changed."""
    stats = [(path, path.stat() if path.exists() else None) for path in files_in(raw)]
    marks = [(path, stat and (stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)) for path, stat in stats]
    return hashlib.sha256(ascii(marks).encode()).hexdigest()
