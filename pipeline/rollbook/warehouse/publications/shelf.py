"""Keep publications: write one aside, make it the draft or the current one, and let the oldest go.

A new publication waits in `.incoming`. It is published at the moment at which it is served, and gets its numbered
folder just after. The caller holds the project's lock.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from rollbook.project.folder import Project
from rollbook.warehouse.publications import Files, Publication, disk, draft_of, serving, shelved
from rollbook.warehouse.publications.receipt import Receipt, read_receipt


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
    if project.database.exists() and files.database.exists():
        # Whom a user has shut out of the warehouse must not get at its copies.
        shutil.copymode(project.database, files.database)
    return receipt


def amend(files: Files, receipt: Receipt) -> None:
    disk.write(files.receipt, receipt.to_json())


def set_as_draft(project: Project) -> None:
    disk.discard(project.draft)
    _incoming(project).rename(project.draft)
    disk.flush(project.warehouse)


def promote(project: Project) -> None:
    serving.serve(project, Files.inside(_incoming(project)))


def take_in(source: Files, target: Files, *, shared: bool) -> None:
    """All but the receipt."""
    for name, path in target.by_name.items():
        if path != target.receipt:
            disk.copy(source.by_name[name], path, shared=shared)


def adopt(project: Project, receipt: Receipt) -> None:
    """Keep the publication that is only served, as schema version 1 left it, before another takes its place."""
    with incoming(project) as files:
        take_in(Files.served(project), files, shared=False)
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
            for folder in list(shelved(project).values())[: -served.keep]:
                disk.discard(folder)
            if (draft := draft_of(project)) and draft.number <= served.number:
                disk.discard(project.draft)


def _incoming(project: Project) -> Path:
    return project.publications / ".incoming"


def _shelve(project: Project, receipt: Receipt) -> None:
    _incoming(project).rename(project.publications / str(receipt.number))
    disk.flush(project.publications)
