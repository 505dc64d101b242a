"""Put the database, the exports and the report in place together.

All three are first written aside, complete and on disk. Renaming the database is the one moment at which the
publication happens. Before it, the draft is thrown away; after it, whoever comes next finishes the renames.
"""

import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.warehouse.receipt import FILE_NAME, Receipt, checksum


@dataclass(frozen=True)
class Draft:
    """Each output beside its place, since a rename cannot cross file systems."""

    project: Project

    @property
    def folder(self) -> Path:
        return self.project.warehouse / ".draft"

    @property
    def database(self) -> Path:
        return self.folder / self.project.database.name

    @property
    def export(self) -> Path:
        return self.folder / "export"

    @property
    def report(self) -> Path:
        return self.project.report.with_name(".draft") / self.project.report.name

    @property
    def receipt(self) -> Path:
        return self.folder / FILE_NAME


@contextmanager
def drafting(project: Project) -> Iterator[Draft]:
    draft = Draft(project)
    try:
        draft.export.mkdir(parents=True)
        draft.report.parent.mkdir(parents=True)
        yield draft
    finally:
        if not _is_committed(draft):
            _discard(draft)


def commit(project: Project, receipt: Receipt) -> Receipt:
    """Publish the draft. Returns the receipt with the checksums of its files."""
    draft = Draft(project)
    places = {draft.database: project.database, draft.report: project.report}
    places |= {path: project.export / path.name for path in sorted(draft.export.iterdir())}
    checksums = {place.relative_to(project.root).as_posix(): checksum(path) for path, place in places.items()}
    receipt = replace(receipt, checksums=checksums)
    draft.receipt.write_text(receipt.to_json(), encoding="ascii")
    if project.database.exists():
        shutil.copymode(project.database, draft.database)
    for path in (*places, draft.receipt, draft.export, draft.report.parent, draft.folder):
        _flush(path)
    with _uninterrupted():
        try:
            # A client's unsaved writes belong to the old file, and DuckDB would replay them into the new one.
            project.database.with_name(f"{project.database.name}.wal").unlink(missing_ok=True)
            draft.database.replace(project.database)
        except PermissionError as error:
            raise RollbookError(
                f"{project.database} cannot be replaced: this system forbids that while another program has it open. "
                "Close it there and refresh again. The last publication stands."
            ) from error
        _finish(draft)
    return receipt


def recover(project: Project) -> None:
    """Finish or clear what a refresh that was cut off left behind."""
    draft = Draft(project)
    if _is_committed(draft):
        _finish(draft)
    else:
        _discard(draft)


def _is_committed(draft: Draft) -> bool:
    return draft.receipt.exists() and not draft.database.exists()


def _finish(draft: Draft) -> None:
    project = draft.project
    try:
        if draft.export.exists():
            if os.path.lexists(project.export):
                shutil.rmtree(draft.folder / "retired", ignore_errors=True)
                project.export.rename(draft.folder / "retired")
            draft.export.rename(project.export)
        if draft.report.exists():
            draft.report.replace(project.report)
            _flush(project.report.parent)
    except OSError as error:
        raise RollbookError(
            f"The warehouse is published, but its exports or its report could not be put in place: {error}. "
            "Close any program that has one of them open, and refresh again."
        ) from error
    draft.receipt.replace(project.warehouse / FILE_NAME)
    _flush(project.warehouse)
    _discard(draft)


def _discard(draft: Draft) -> None:
    # The receipt goes first: without the database beside it, it would pass for a commit.
    draft.receipt.unlink(missing_ok=True)
    for folder in (draft.folder, draft.report.parent):
        shutil.rmtree(folder, ignore_errors=True)


def _flush(path: Path) -> None:
    if path.is_file():
        with path.open("rb+") as file:
            os.fsync(file.fileno())
        return
    with suppress(OSError):  # not every system can flush a folder
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a polite kill for the few renames."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    numbers = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) is not None]
    handlers = {number: signal.signal(number, lambda caught, _: held.append(caught)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
