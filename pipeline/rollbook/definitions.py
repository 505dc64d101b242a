"""What Dagster loads, by itself as `defs` or among a host's own definitions."""

from collections.abc import Sequence
from pathlib import Path

import dagster as dg

from rollbook.defs.assets import build_assets
from rollbook.defs.naming import Names
from rollbook.defs.resources import ProjectTables, workplace_resource
from rollbook.defs.sensor import build_sensor
from rollbook.project.folder import Project


def build_definitions(project: Project | Path | str, key_prefix: str | Sequence[str] | None = None) -> dg.Definitions:
    """The assets, job, sensor and resources of the project in this folder, to merge into other `Definitions`."""
    return _definitions(Path(project).absolute(), Names.among_others(key_prefix))


def _definitions(root: Path | None, names: Names) -> dg.Definitions:
    assets = build_assets(names)
    job = dg.define_asset_job(
        names.of("refresh"),
        dg.AssetSelection.assets(*assets),
        description="Read raw/, reconcile, calculate and publish.",
    )
    return dg.Definitions(
        assets=assets,
        jobs=[job],
        sensors=[build_sensor(root, names, job)],
        resources={names.workplace: workplace_resource(root), names.io_manager: ProjectTables(root)},
    )


# The project is the folder in ROLLBOOK_PROJECT, or else the current one. With no host, the names need no stem, and one
# process does for all steps: documents are read in parallel inside the staging step.
defs = dg.Definitions.merge(_definitions(None, Names()), dg.Definitions(executor=dg.in_process_executor))
