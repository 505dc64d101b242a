"""The inputs as they were when the project's lock was taken, and what they ask for. Nothing here is slow to import."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from rollbook.project.folder import Project
from rollbook.runner.inputs import Inputs, require_raw, scan
from rollbook.runner.options import Options, Progress, Summary
from rollbook.warehouse import gates
from rollbook.warehouse.publications import Files, Publication, current, disk, draft_of, serving, shelf
from rollbook.warehouse.publications.receipt import News, Receipt
from rollbook.warehouse.publications.shelf import Busy as Busy
from rollbook.warehouse.publications.shelf import locked as locked

_SAME_TABLES = "same-tables"
"""In the project's state: a publication's time, and the fingerprint of other inputs that give its tables too."""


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
        if not self.options.draft:
            return self.leave_standing(publication)
        is_same = follows_current(self.project, receipt) and receipt.baseline == self.baseline_checksum()
        if not is_same or not publication.is_intact():
            return None
        # A person who asks for the draft that the sensor has made is shown it, and so takes it over.
        by_sensor = receipt.by_sensor and self.options.by_sensor
        if (asked := replace(receipt, by_sensor=by_sensor, keep=self.options.keep or receipt.keep)) != receipt:
            disk.write(publication.files.receipt, asked.to_json())
        return Summary.of(receipt, publication.files, published=False, draft=True)

    def leave_standing(self, publication: Publication) -> Summary | None:
        """For inputs that give the current publication. Puts changed files back; None if no copy of it is whole."""
        receipt = publication.receipt
        served = Publication(Files.served(self.project), receipt)
        is_served = Publication.of(served.files) == served and served.is_intact()
        if not is_served and not publication.is_intact():
            return None
        self.pass_gates(replace(receipt, losses=(), news=News(), changes=0, causes=(), highlights=()))
        if self.inputs.fingerprint != receipt.fingerprint:
            (self.project.state / _SAME_TABLES).write_text(f"{receipt.published_at} {self.inputs.fingerprint}")
        if self.options.keep:
            shelf.keep_last(self.project, self.options.keep)
            shelf.recover(self.project)
        summary = Summary.of(receipt, served.files, published=False)
        if is_served:
            return summary
        from rollbook.warehouse.previous import refuse_newer

        refuse_newer(self.project)
        serving.serve(self.project, publication.files)
        return replace(summary, published=True, restores=receipt.number)

    def pass_gates(self, receipt: Receipt, draft: Summary | None = None) -> None:
        """Raises `Stopped`. A `draft` has been made whatever it would remove."""
        try:
            if not self.options.allow_removals and not draft:
                gates.refuse_losses(receipt.losses, receipt.missing)
            if self.options.strict:
                gates.refuse_unsettled(receipt.tally, receipt.worst)
            if self.options.no_new_findings:
                gates.refuse_news(receipt.news)
        except gates.Stopped as stop:
            would_be = Summary.of(receipt, Files.served(self.project), published=True)
            stop.summary = replace(draft or would_be, published=False, restores=None, stopped=str(stop))
            raise

    def would_give(self, receipt: Receipt) -> bool:
        is_allowed = self.options.skip_unreadable or not receipt.skipped
        return is_allowed and self.inputs.fingerprint in (receipt.fingerprint, later_inputs(self.project, receipt))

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


def later_inputs(project: Project, receipt: Receipt) -> str | None:
    """The fingerprint of the last inputs that changed no table of this publication, as a new comment does not."""
    with suppress(OSError, ValueError):
        published_at, fingerprint = (project.state / _SAME_TABLES).read_text().split()
        return fingerprint if published_at == receipt.published_at else None
    return None


@contextmanager
def open_session(
    project: Project, options: Options, progress: Callable[[Progress], None] | None = None
) -> Iterator[Session]:
    require_raw(project.raw)  # before the lock leaves a file in a folder that is no project
    with locked(project):
        if options.by_sensor and project.draft.exists():
            options = replace(options, draft=True)
        yield Session(project, options, scan(project.raw), progress or (lambda _: None))
