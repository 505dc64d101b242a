"""Show one publication at the paths that clients know: the database, the exports and the report.

Clients get a copy, since some of them write into what they open. The copies wait whole beside their places and are
renamed in one after the other. The database decides, and whoever comes next finishes the rest.
"""

from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.warehouse.publications import EXPORT, Files, Publication, disk, write_logs

WAITING = ".next"


def serve(project: Project, files: Files) -> None:
    """If this fails before its one decisive rename, clients see what they saw before."""
    waiting = _waiting(project)
    project.report.parent.mkdir(exist_ok=True)
    try:
        waiting.database.parent.mkdir()
        for name, path in waiting.by_name.items():
            disk.copy(files.by_name[name], path)
        disk.copy_mode(project.database, waiting.database)
        disk.flush(waiting.report)
        disk.flush(waiting.report.parent)
        disk.flush_all(waiting.database.parent)
        _replace_database(project, waiting.database)
        _finish(project, has_exports=waiting.export.exists())
    finally:
        recover(project)


def recover(project: Project) -> None:
    """Finish or clear what a `serve` that was cut off left behind."""
    waiting = _waiting(project)
    if not waiting.database.exists() and (publication := Publication.of(waiting)):
        # Once the two folders have changed places, the one that waits is the old one.
        _finish(project, has_exports=publication.is_intact(EXPORT))
    # The receipt goes first: without the database beside it, it would pass for a swap that has begun.
    waiting.receipt.unlink(missing_ok=True)
    for folder in (project.warehouse, project.report.parent):
        for name in (WAITING, ".draft", ".link"):  # the last two are what earlier releases may have left
            disk.remove(folder / name)
    # At schema version 2 the paths were links into this folder.
    if not any(place.is_symlink() for place in Files.served(project).by_name.values()):
        disk.remove(project.warehouse / ".served")


def _waiting(project: Project) -> Files:
    """Each beside its place, since a rename cannot cross file systems."""
    inside = Files.inside(project.warehouse / WAITING)
    return Files(inside.database, inside.export, project.report.with_name(WAITING), inside.receipt)


def _replace_database(project: Project, new: Path) -> None:
    try:
        # A client's unsaved writes belong to the old file, and DuckDB would replay them into the new one.
        for log in write_logs(project.database):
            log.unlink(missing_ok=True)
        disk.replace(new, project.database)
    except PermissionError as error:
        raise RollbookError(
            f"{project.database} cannot be replaced: this system forbids that while another program has it open. "
            "Close it there and try again. The last publication stands."
        ) from error


def _finish(project: Project, *, has_exports: bool) -> None:
    waiting = _waiting(project)
    try:
        if has_exports:
            disk.replace(waiting.export, project.export)
        if waiting.report.exists():
            disk.replace(waiting.report, project.report)
            disk.flush(project.report.parent)
    except OSError as error:
        raise RollbookError(
            f"The warehouse is published, but its exports or its report could not be put in place: {error}. "
            "Close any program that has one of them open, and refresh again."
        ) from error
    disk.replace(waiting.receipt, Files.served(project).receipt)
    disk.flush(project.warehouse)
