"""Show one publication at the paths that clients know: the database, the exports and the report, all at once.

Clients get a copy, since some of them write into what they open. Each path is a link through `.served/current`, so
replacing that one link replaces them all. Where there are no links, the files are renamed into place one after the
other: the database decides, and whoever comes next finishes the rest.
"""

import os
import secrets
import shutil
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.warehouse.publications import Files, disk, write_logs

PLAIN_VARIABLE = "ROLLBOOK_PLAIN_FILES"
"""If it is set, no links are made."""


def serve(project: Project, files: Files) -> None:
    """If this fails before its one decisive rename, clients see what they saw before."""
    project.report.parent.mkdir(exist_ok=True)
    try:
        (_swap_link if _can_link(project) else _swap_files)(project, files)
    finally:
        recover(project)
        _drop_unused_copies(project)


def recover(project: Project) -> None:
    """Finish or clear what a `serve` that was cut off left behind."""
    waiting = _waiting(project)
    if waiting.receipt.exists() and not waiting.database.exists():
        _finish_files(project)
    # The receipt goes first: without the database beside it, it would pass for a swap that has begun.
    waiting.receipt.unlink(missing_ok=True)
    # Schema version 1 wrote its outputs to the folders `.draft`.
    for name in (".next", ".link", ".link.old", ".draft"):
        for folder in (project.warehouse, project.report.parent):
            disk.remove(folder / name)
    if (_served(project) / "current").is_symlink():
        _drop_unused_copies(project)


def _drop_unused_copies(project: Project) -> None:
    served = _served(project)
    needed = set()
    if any(place.is_symlink() for place in Files.served(project).by_name.values()):
        links = (served / "current", served / "previous")
        needed = {served / "current"} | {
            p for link in links if link.is_symlink() for p in (link, served / link.readlink())
        }
    for path in set(served.glob("*")) - needed:
        disk.remove(path)


def _served(project: Project) -> Path:
    return project.warehouse / ".served"


def _can_link(project: Project) -> bool:
    # Windows cannot replace a link to a folder in one step.
    if os.name != "posix" or os.environ.get(PLAIN_VARIABLE, "0") not in ("", "0"):
        return False
    for folder in (project.warehouse, project.report.parent):
        disk.remove(trial := folder / ".link")
        try:
            trial.symlink_to("nowhere")
        except (OSError, NotImplementedError):
            return False
        trial.unlink()
    return True


def _swap_link(project: Project, files: Files) -> None:
    served = _served(project)
    current, places = served / "current", Files.served(project).by_name
    wanted = {
        place: Path(os.path.relpath(served.resolve() / current.name / name, place.parent.resolve()))
        for name, place in places.items()
    }
    astray = {place: target for place, target in wanted.items() if not place.is_symlink() or place.readlink() != target}
    new = _copied(project, files, shared=False)
    if astray or not current.is_symlink():
        # The links begin by showing what is there now, so that making them changes nothing.
        _point(current, _copied(project, Files.served(project), shared=True))
        for place, target in astray.items():
            _point(place, target)
    # It stays until the next swap, for a client that has followed the link and is about to open a file.
    _point(served / "previous", current.readlink())
    with disk.uninterrupted():
        project.database.with_name(f"{project.database.name}.wal").unlink(missing_ok=True)
        _point(current, new)


def _copied(project: Project, files: Files, *, shared: bool) -> Path:
    """Returns its name, a new one: DuckDB gives a process the old content for a path that it has open."""
    folder = _served(project) / secrets.token_hex(4)
    folder.mkdir(parents=True)
    _fill(project, Files.inside(folder), files, shared=shared)
    disk.flush(folder)
    return Path(folder.name)


def _fill(project: Project, target: Files, source: Files, *, shared: bool) -> None:
    for name, path in target.by_name.items():
        disk.copy(source.by_name[name], path, shared=shared)
        if path.exists():
            disk.flush_all(path)
    if project.database.exists():
        shutil.copymode(project.database, target.database)


def _point(link: Path, target: Path) -> None:
    disk.remove(new := link.with_name(".link"))
    new.symlink_to(target)
    disk.replace(new, link)
    disk.flush(link.parent)


def _waiting(project: Project) -> Files:
    """Each beside its place, since a rename cannot cross file systems."""
    inside = Files.inside(project.warehouse / ".next")
    return Files(inside.database, inside.export, project.report.with_name(".next"), inside.receipt)


def _swap_files(project: Project, files: Files) -> None:
    waiting = _waiting(project)
    waiting.database.parent.mkdir()
    _fill(project, waiting, files, shared=False)
    for folder in (waiting.database.parent, waiting.report.parent):
        disk.flush(folder)
    with disk.uninterrupted():
        try:
            # A client's unsaved writes belong to the old file, and DuckDB would replay them into the new one.
            for log in write_logs(project.database):
                log.unlink(missing_ok=True)
            disk.unprotect(project.database)
            waiting.database.replace(project.database)
        except PermissionError as error:
            raise RollbookError(
                f"{project.database} cannot be replaced: this system forbids that while another program has it open. "
                "Close it there and try again. The last publication stands."
            ) from error
        _finish_files(project)


def _finish_files(project: Project) -> None:
    waiting = _waiting(project)
    try:
        if waiting.export.exists():
            if os.path.lexists(project.export):
                disk.remove(retired := waiting.export.with_name("retired"))
                project.export.rename(retired)
            waiting.export.rename(project.export)
        if waiting.report.exists():
            disk.unprotect(project.report)
            waiting.report.replace(project.report)
            disk.flush(project.report.parent)
    except OSError as error:
        raise RollbookError(
            f"The warehouse is published, but its exports or its report could not be put in place: {error}. "
            "Close any program that has one of them open, and refresh again."
        ) from error
    waiting.receipt.replace(Files.served(project).receipt)
    disk.flush(project.warehouse)
