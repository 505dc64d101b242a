"""One refresh from lock to release, whether the command line, Python or the Dagster UI started it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime

from rollbook.project.folder import Project
from rollbook.runner.inputs import Inputs, require_raw, scan
from rollbook.runner.lock import locked
from rollbook.runner.options import Options, Progress
from rollbook.runner.summary import Summary
from rollbook.warehouse import gates, publish
from rollbook.warehouse.receipt import Receipt, is_intact, read_receipt


@dataclass
class Session:
    project: Project
    options: Options
    inputs: Inputs
    report: Callable[[Progress], None]
    documents_read: int = 0
    receipt: Receipt | None = None
    """Set once this refresh has published."""

    def unchanged(self) -> Summary | None:
        """The standing publication, if this refresh would only make it again."""
        receipt = read_receipt(self.project)
        if self.options.full or not receipt or receipt.fingerprint != self.inputs.fingerprint:
            return None
        if (receipt.skipped and not self.options.skip_unreadable) or not is_intact(self.project, receipt):
            return None
        if self.options.strict:
            gates.refuse_unsettled(receipt.tally, receipt.worst)
        return self._summary(receipt, published=False)

    def summary(self) -> Summary:
        assert self.receipt, "nothing has been published"
        return self._summary(self.receipt, published=True)

    def _summary(self, receipt: Receipt, *, published: bool) -> Summary:
        return Summary(
            published=published,
            published_at=datetime.fromisoformat(receipt.published_at),
            documents_read=self.documents_read,
            skipped=receipt.skipped,
            changes=receipt.changes if published else 0,
            database=self.project.database,
            export=self.project.export,
            report=self.project.report,
            **asdict(receipt.tally),
        )


@contextmanager
def open_session(
    project: Project, options: Options, progress: Callable[[Progress], None] | None = None
) -> Iterator[Session]:
    require_raw(project.raw)  # before the lock leaves a file in a folder that is no project
    with locked(project):
        publish.recover(project)
        yield Session(project, options, scan(project.raw), progress or (lambda _: None))
