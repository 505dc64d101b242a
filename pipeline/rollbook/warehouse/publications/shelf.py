"""Keep publications: write one aside, make it the draft or the current one, and let the oldest go.

A new publication waits in `.incoming`. It is published at the moment at which it is served, and gets its numbered
folder just after. Whoever writes holds the project's lock.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.warehouse.publications import (
    DATABASE,
    EXPORT,
    REPORT,
    Files,
    Publication,
    current,
    disk,
    draft_of,
    serving,
    shelved,
)
from rollbook.warehouse.publications.ledger import KEEP, Ledger, Listed
from rollbook.warehouse.publications.receipt import Receipt, read_receipt

# Long enough to outlast the sensor, which takes the lock for an instant to see whether it is free.
_PATIENCE_SECONDS = 0.2


class Busy(RollbookError):
    """Another command holds the lock."""


@contextmanager
def locked(project: Project, patience: float = _PATIENCE_SECONDS) -> Iterator[None]:
    """One writer at a time. The system frees the lock when its process ends, however it ends."""
    from filelock import FileLock, Timeout

    project.state.mkdir(exist_ok=True)
    lock = FileLock(project.state / "refresh.lock")
    try:
        lock.acquire(timeout=patience)
    except Timeout:
        raise Busy(
            f"Another refresh is already running in {project.root.absolute()}. Wait for it to end, then try again."
        ) from None
    try:
        recover(project)
        yield
    finally:
        lock.release()


def finish_interrupted(project: Project) -> None:
    """For commands that only read. They go on if a writer is still at work, or if they may not write."""
    with suppress(RollbookError, OSError):
        if (project.warehouse / serving.WAITING).exists() or _incoming(project).exists():
            with locked(project, patience=0):
                pass


@contextmanager
def incoming(project: Project) -> Iterator[Files]:
    """An empty folder to write into. Unless it is `set_as_draft` or `promote`d, it is thrown away."""
    _incoming(project).mkdir(parents=True)
    try:
        yield Files.inside(_incoming(project))
    finally:
        recover(project)


def seal(project: Project, files: Files, receipt: Receipt) -> Receipt:
    """Put the receipt beside the files, with their checksums, and all of them on disk."""
    receipt = replace(receipt, checksums=receipt.checksums or files.checksums())
    files.receipt.write_text(receipt.to_json(), encoding="ascii")
    disk.flush_all(files.receipt.parent)
    # Whom a user has shut out of the warehouse must not get at its copies.
    disk.copy_mode(project.database, files.database)
    return receipt


def set_as_draft(project: Project) -> None:
    disk.discard(project.draft)
    _incoming(project).rename(project.draft)
    disk.flush(project.warehouse)


def promote(project: Project, receipt: Receipt) -> None:
    keep_last(project, receipt.keep)
    serving.serve(project, Files.inside(_incoming(project)))


def keep_last(project: Project, count: int | None) -> None:
    """From now on. None leaves it as it is, also where only a receipt of schema version 2 says how many."""
    ledger, standing = Ledger.of(project), current(project)
    replace(ledger, keep=count or ledger.keep or (standing.receipt.keep if standing else None)).write(project)


def adopt(project: Project, receipt: Receipt) -> None:
    """Keep the publication that is only served, as schema version 1 left it, before another takes its place."""
    with incoming(project) as files:
        for name in (DATABASE, EXPORT, REPORT):
            disk.copy(Files.served(project).by_name[name], files.by_name[name])
        seal(project, files, receipt)
        _shelve(project, receipt)


def recover(project: Project) -> None:
    """Finish a publication that has been served, and clear away whatever else a command has left."""
    serving.recover(project)
    served = read_receipt(Files.served(project).receipt)
    waiting = Publication.of(Files.inside(_incoming(project)))
    if served and waiting and waiting.receipt == served and served.number not in shelved(project):
        _shelve(project, served)
    disk.discard(_incoming(project))
    disk.remove(project.warehouse / disk.DISCARDED)
    if served:
        # The publication stands whether or not these can go now; the next command tries again.
        with suppress(OSError):
            _prune(project, served)
            if (draft := draft_of(project)) and draft.number <= served.number:
                disk.discard(project.draft)


def _prune(project: Project, served: Receipt) -> None:
    ledger = Ledger.of(project)
    for number, folder in list(shelved(project).items())[: -(ledger.keep or served.keep or KEEP)]:
        if not ledger.tags_of(number):
            if (receipt := read_receipt(Files.inside(folder).receipt)) and Listed.of(receipt) not in ledger.pruned:
                (ledger := replace(ledger, pruned=(*ledger.pruned, Listed.of(receipt)))).write(project)
            disk.discard(folder)


def _incoming(project: Project) -> Path:
    return project.publications / ".incoming"


def _shelve(project: Project, receipt: Receipt) -> None:
    _incoming(project).rename(project.publications / str(receipt.number))
    disk.flush(project.publications)
