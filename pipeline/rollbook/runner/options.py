"""What a caller asks of a refresh, what it hears while it waits, and what it is told in the end."""

from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.warehouse.gates import losses_in_words
from rollbook.warehouse.publications import Files
from rollbook.warehouse.publications.receipt import Caused, Receipt


@dataclass(frozen=True, kw_only=True)
class Options:
    full: bool = False
    strict: bool = False
    no_new_findings: bool = False
    allow_removals: bool = False
    skip_unreadable: bool = False
    jobs: int | None = None
    scheduler: str | None = None
    draft: bool = False
    baseline: Path | str | None = None
    keep: int | None = None
    by_sensor: bool = False
    """No person asked for this refresh. While a draft is waiting, it makes a draft."""

    def __post_init__(self) -> None:
        for name, count in (("jobs", self.jobs), ("keep", self.keep)):
            if count is not None and count < 1:
                raise RollbookError(f"{name} is {count}. Give 1 or more, or leave it out.")


@dataclass(frozen=True)
class Progress:
    step: str
    """What the refresh is doing, such as `Reading`."""
    done: int = 0
    total: int = 0
    """0 in a step that is not counted."""
    unit: str = "document"
    """What is counted."""


@dataclass(frozen=True, kw_only=True)
class Summary:
    published: bool
    """False for a draft, and where there was nothing to do. The figures are then the standing publication's."""
    published_at: datetime
    """In UTC."""
    documents: int
    documents_read: int
    """Those that were not taken from the cache."""
    skipped: tuple[str, ...]
    """The files that could not be read, by their path under raw/."""
    makers: int
    parts: int
    suspect_parts: int
    disputed_parts: int
    conflicts: int
    open_conflicts: int
    errors: int
    warnings: int
    changes: int
    """The rows that this adds to `changes`."""
    database: Path
    export: Path
    report: Path
    publication: int
    """Its number."""
    draft: bool = False
    draft_id: str | None = None
    """What to give `publish`, so that it publishes this draft and no other."""
    highlights: tuple[str, ...] = ()
    """The parts that go and the ratings that change, in lines."""
    missing: tuple[str, ...] = ()
    """A line for each document that prints something that is not published."""
    new_findings: int = 0
    """The errors, warnings and open conflicts that the publication before lacks."""
    worst_new_findings: tuple[str, ...] = ()
    """The first few of them, in words."""
    stopped: str | None = None
    """The message of the gate that stopped it."""
    causes: tuple[Caused, ...] = ()
    """The changes by cause, the large ones first."""
    editions: tuple[str, ...] = ()
    """Which edition of each maker was taken as the newest, and why."""
    stops: tuple[str, ...] = ()
    """What a draft would remove, in lines. Unless that is allowed, `publish` stops on it."""
    restores: int | None = None
    """The publication that a rollback went back to, or whose changed files a refresh has put back."""

    @classmethod
    def of(cls, receipt: Receipt, files: Files, *, published: bool, draft: bool = False, read: int = 0) -> "Summary":
        is_news = published or draft
        return cls(
            published=published,
            draft=draft,
            draft_id=receipt.draft_id if draft else None,
            publication=receipt.number,
            published_at=datetime.fromisoformat(receipt.published_at),
            documents_read=read,
            skipped=receipt.skipped,
            changes=receipt.changes if is_news else 0,
            causes=receipt.causes if is_news else (),
            highlights=receipt.highlights if is_news else (),
            missing=receipt.missing,
            new_findings=receipt.news.count if is_news else 0,
            worst_new_findings=receipt.news.worst if is_news else (),
            editions=receipt.editions,
            stops=tuple(losses_in_words(receipt.losses)) if draft else (),
            restores=receipt.restores,
            database=files.database,
            export=files.export,
            report=files.report,
            **asdict(receipt.tally),
        )
