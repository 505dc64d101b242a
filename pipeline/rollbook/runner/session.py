"""The project's lock, and the inputs as they were when it was taken. Nothing here is slow to import."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from filelock import FileLock, Timeout

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.runner.inputs import Inputs, require_raw, scan
from rollbook.runner.options import Options, Progress, Summary
from rollbook.warehouse import gates
from rollbook.warehouse.publications import Files, Publication, current, disk, draft_of, serving, shelf
from rollbook.warehouse.publications.receipt import Receipt

# Long enough to outlast the sensor, which takes the lock for an instant to see whether it is free.
_PATIENCE_SECONDS = 0.2


class Busy(RollbookError):
    """Another command holds the lock."""


@dataclass(frozen=True)
class Session:
    project: Project
    options: Options
    inputs: Inputs
    report: Callable[[Progress], None]

    @property
    def baseline(self) -> Path | None:
        return Path(self.options.baseline) if self.options.baseline else None

    def without_work(self) -> Summary | None:
        """What this refresh would only make again: the standing publication or draft."""
        publication = (draft_of if self.options.draft else current)(self.project)
        if self.options.full or not publication or not self.would_give(receipt := publication.receipt):
            return None
        if self.options.draft:
            is_same = follows_current(self.project, receipt) and receipt.baseline == self.baseline_checksum()
            if not is_same or not publication.is_intact():
                return None
            if receipt.by_sensor and not self.options.by_sensor:
                # A person has now asked for this very draft.
                shelf.amend(publication.files, replace(receipt, by_sensor=False))
            return Summary.of(receipt, publication.files, published=False, draft=True)
        served = Publication(Files.served(self.project), receipt)
        is_served = Publication.of(served.files) == served and served.is_intact()
        if not is_served and not publication.is_intact():
            return None
        if self.options.strict:
            gates.refuse_unsettled(receipt.tally, receipt.worst)
        if is_served:
            return Summary.of(receipt, served.files, published=False)
        from rollbook.warehouse.previous import refuse_newer

        refuse_newer(self.project)
        serving.serve(self.project, publication.files)
        return replace(Summary.of(receipt, served.files, published=False), published=True, restores=receipt.number)

    def would_give(self, receipt: Receipt) -> bool:
        is_allowed = self.options.skip_unreadable or not receipt.skipped
        return (
            receipt.fingerprint == self.inputs.fingerprint and is_allowed and self.options.keep in (None, receipt.keep)
        )

    def is_withdrawn(self) -> bool:
        """Whether the current publication is a rollback from what these inputs give."""
        standing = current(self.project)
        return bool(standing and standing.receipt.withdrawn == self.inputs.fingerprint)

    def baseline_checksum(self) -> str | None:
        """None where no baseline counts."""
        return disk.checksum(self.baseline) if self.baseline and not current(self.project) else None


def follows_current(project: Project, receipt: Receipt) -> bool:
    standing = current(project)
    return receipt.follows == (standing.receipt.published_at if standing else None)


@contextmanager
def locked(project: Project) -> Iterator[None]:
    """One writer at a time. The system frees the lock when its process ends, however it ends."""
    project.state.mkdir(exist_ok=True)
    lock = FileLock(project.state / "refresh.lock")
    try:
        lock.acquire(timeout=_PATIENCE_SECONDS)
    except Timeout:
        raise Busy(
            f"Another refresh is already running in {project.root.absolute()}. Wait for it to end, then try again."
        ) from None
    try:
        shelf.recover(project)
        yield
    finally:
        lock.release()


@contextmanager
def open_session(
    project: Project, options: Options, progress: Callable[[Progress], None] | None = None
) -> Iterator[Session]:
    require_raw(project.raw)  # before the lock leaves a file in a folder that is no project
    with locked(project):
        if options.by_sensor and project.draft.exists():
            options = replace(options, draft=True)
        yield Session(project, options, scan(project.raw), progress or (lambda _: None))
