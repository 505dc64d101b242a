"""The last step: compare with the publication before, write a new one aside, and let it through the gates."""

import hashlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import duckdb
import polars as pl

from rollbook.interpret import maker_of
from rollbook.interpret.vocabulary import USER_FILE
from rollbook.model.errors import RollbookError
from rollbook.model.schema import CALCULATED, RECONCILED, SCHEMA_VERSION
from rollbook.model.schema.frames import Frames, OnDemand, to_frame, to_records
from rollbook.model.schema.history import Meta
from rollbook.model.schema.sources import Document
from rollbook.model.version import __version__
from rollbook.project import profile
from rollbook.project.folder import At, Project
from rollbook.project.settings import read_toml
from rollbook.query.editions import newest_editions
from rollbook.report import write_report
from rollbook.runner.inputs import code_fingerprint, composed
from rollbook.runner.options import Options, Progress, Summary
from rollbook.runner.session import Session, follows_current, later_inputs, open_session
from rollbook.runner.staging import UNREADABLE
from rollbook.runner.store import Batch, Tables
from rollbook.warehouse import gates
from rollbook.warehouse.build import build_database
from rollbook.warehouse.changes import as_changes, losses, stranded_decisions
from rollbook.warehouse.changes.causes import MadeWith, by_cause, highlights
from rollbook.warehouse.changes.comparison import Comparison, between
from rollbook.warehouse.coverage import missing_lines
from rollbook.warehouse.export import exported, write_tables, write_workbook_of
from rollbook.warehouse.previous import Previous, has_history, open_previous, open_publication
from rollbook.warehouse.publications import (
    REPORT,
    Files,
    Publication,
    before,
    current,
    disk,
    draft_of,
    find,
    shelf,
    shelved,
)
from rollbook.warehouse.publications.receipt import Receipt
from rollbook.warehouse.tally import news_of, tally_of, worst_of

_SIDE_BY_SIDE_PARTS = 30_000
"""Up to so many parts the database is built while the report is written. That saves time, and costs memory."""


def publish_tables(session: Session, reconciled: Tables, calculated: Tables) -> Summary:
    """Make the draft or the next publication, as the session's options say."""
    session.report(Progress("Drafting" if session.options.draft else "Publishing"))
    project, options = session.project, session.options

    def load(name: str) -> pl.DataFrame:
        return (calculated if name in CALCULATED else reconciled).whole(name)

    def of_batch(batch: Batch) -> Callable[[str], pl.LazyFrame]:
        return lambda name: (calculated if name in CALCULATED else reconciled).scan(name, [batch])

    frames, made_with = OnDemand(load), _made_with(session)
    frames |= {name: load(name) for name in ("documents", "parts", "conflicts", "findings", "decisions", "coverage")}
    skipped = tuple(frames["findings"].filter(check_name=UNREADABLE)["document_id"].sort())
    if skipped and not options.skip_unreadable:
        raise RollbookError(f"These tables lack raw/{skipped[0]}, which is unreadable. Set skip_unreadable to publish.")
    with open_previous(project, session.baseline) as previous:
        comparison = Comparison(previous, frames["documents"], made_with)
        same = previous.receipt.batches if previous and previous.receipt and not options.full else ()
        batches = [batch for batch in reconciled.batches if batch.key not in same] or reconciled.batches[:1]
        pieces = [comparison.of(batch.makers, of_batch(batch)) for batch in batches]
        pieces += comparison.of_others({maker for batch in reconciled.batches for maker in batch.makers})
        receipt = _enter_in_history(project, frames, previous, pl.concat(pieces), made_with.to_json())
        del pieces
        compared_with = previous and previous.meta.published_at.isoformat()
        receipt = replace(
            receipt,
            fingerprint=session.inputs.fingerprint,
            draft_id=hashlib.sha256(ascii((session.inputs.fingerprint, compared_with)).encode()).hexdigest()[:12],
            by_sensor=options.by_sensor and options.draft,
            repeats=bool(previous and not receipt.changes and _repeats(previous, frames, made_with)),
            baseline=session.baseline_checksum(),
            batches=tuple(batch.key for batch in reconciled.batches),
            keep=options.keep,
        )
    if options.draft:
        with _written(project, frames, receipt, is_draft=True):
            shelf.set_as_draft(project)
        return Summary.of(receipt, Files.inside(project.draft), published=False, draft=True)
    if receipt.repeats and (summary := session.leave_standing(find(project, None))):
        return summary
    session.pass_gates(receipt)
    keep_served(project)
    with _written(project, frames, receipt):
        shelf.promote(project, receipt)
    return Summary.of(receipt, Files.served(project), published=True)


def publish_draft(project: Project, options: Options, draft_id: str | None = None) -> Summary:
    """With an id, that draft and no other."""
    with in_words(project), open_session(project, replace(options, skip_unreadable=True)) as session:
        draft, standing = draft_of(project), current(project)
        if standing and session.would_give(standing.receipt):
            is_done = draft_id == standing.receipt.draft_id if draft_id is not None else not draft
            if is_done and (summary := session.leave_standing(standing)):
                return summary
        draft = _fit_to_publish(session, draft, draft_id)
        if standing and draft.receipt.repeats and (summary := session.leave_standing(standing)):
            disk.discard(project.draft)
            return summary
        receipt = replace(draft.receipt, keep=options.keep or draft.receipt.keep, current_since=_now().isoformat())
        session.pass_gates(receipt)
        keep_served(project)
        with shelf.incoming(project) as files:
            disk.copy(draft.files.database, files.database, shared=True)
            disk.copy(draft.files.export, files.export, shared=True)
            # The draft's own report says that it is a draft.
            write_report(exported(files.export), files.report, receipt, False)
            checksums = receipt.checksums | {REPORT: disk.checksum(files.report)}
            shelf.seal(project, files, replace(receipt, checksums=checksums))
            shelf.promote(project, receipt)
        return Summary.of(receipt, Files.served(project), published=True)


def roll_back(project: Project, at: At) -> Summary:
    """Publish an earlier publication's tables again, under a new number, so that the history tells of it."""
    shelf.finish_interrupted(project)
    _earlier(project, at)  # before the lock leaves a file in a folder that is no project
    with in_words(project), shelf.locked(project):
        target, standing = _earlier(project, at), find(project, None).receipt
        with open_publication(target) as earlier:
            frames = OnDemand(earlier.sorted_table)
            with open_previous(project) as previous:
                assert previous
                undone = between(previous, earlier).with_columns(
                    cause=pl.lit("rollback"), document_id=pl.lit(None, pl.String)
                )
                receipt = _enter_in_history(project, frames, previous, undone, earlier.meta.made_with)
            receipt = replace(
                receipt,
                fingerprint=target.receipt.fingerprint,
                batches=target.receipt.batches,
                restores=target.number,
                withdrawn=later_inputs(project, standing) or standing.withdrawn or standing.fingerprint,
            )
            keep_served(project)
            with _written(project, frames, receipt):
                earlier.connection.close()  # its folder may be the one to go
                shelf.promote(project, receipt)
        return Summary.of(receipt, Files.served(project), published=True)


@contextmanager
def in_words(project: Project) -> Iterator[None]:
    try:
        yield
    except (OSError, duckdb.IOException, duckdb.FatalException, pl.exceptions.ComputeError) as error:
        raise RollbookError(
            f"rollbook could not write its files in {project.root}: {error}. "
            "Check the free space and the permissions there, and try again."
        ) from error


def _repeats(previous: Previous, frames: Frames, made_with: MadeWith) -> bool:
    """Whether the project's own publication has these very tables. Other software may give other macros."""
    if not previous.receipt or made_with.since(previous.meta.made_with).software:
        return False
    return all(previous.sorted_table(name).equals(frames[name]) for name in (*RECONCILED, *CALCULATED))


def _fit_to_publish(session: Session, draft: Publication | None, draft_id: str | None) -> Publication:
    if not draft:
        fault = "there is no draft"
    elif draft_id is not None and draft_id != draft.receipt.draft_id:
        fault = f'the draft there is not "{draft_id}", but another'
    elif draft_id is None and draft.receipt.by_sensor:
        fault = "raw/ has changed, and the sensor has put this draft in place of yours"
    elif draft.receipt.fingerprint != session.inputs.fingerprint:
        fault = "raw/ or rollbook itself has changed since this draft was made"
    elif not follows_current(session.project, draft.receipt):
        fault = "another publication has been made since this draft"
    elif not draft.is_intact():
        fault = "a file of this draft has been changed or damaged"
    else:
        return draft
    raise gates.DraftMoved(
        f"{session.project.draft}: {fault}, so nothing was published. "
        "Run `rollbook refresh --draft`, look at what it would change, and publish that."
    )


def _earlier(project: Project, at: At) -> Publication:
    standing = current(project)
    if at is None and not (at := before(project, standing.number) if standing else 0):
        raise RollbookError(f"{project.publications} keeps no earlier publication to roll back to.")
    if at == "draft" or (target := find(project, at)) == standing:
        raise RollbookError(f"{at} is not an earlier publication. `rollbook publications` lists them.")
    return target


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def _enter_in_history(
    project: Project, frames: Frames, previous: Previous | None, different: pl.DataFrame, made_with: str | None
) -> Receipt:
    """Adds `changes` and `meta` to the frames."""
    now, number, history = _now(), 1, []
    if previous:
        # The time is part of the key of `changes`, so it moves on even where the clock was set back.
        now = max(now, previous.meta.published_at + timedelta(microseconds=1))
        number, history = previous.meta.publication + 1, [previous.history(project)]
    number = max(number, max(shelved(project), default=0) + 1)
    changes, standing = as_changes(different, now, number), current(project)
    meta = Meta(
        schema_version=SCHEMA_VERSION,
        rollbook_version=__version__,
        published_at=now,
        publication=number,
        made_with=made_with,
    )
    frames |= {"changes": pl.concat([*history, changes]), "meta": to_frame("meta", [meta])}
    old = OnDemand(previous.table if previous else lambda name: to_frame(name, []))
    return replace(
        _receipt_of(frames),
        changes=changes.height,
        causes=by_cause(changes),
        highlights=highlights(changes),
        news=news_of(old, frames),
        losses=(*stranded_decisions(old, frames["decisions"]), *losses(different)),
        follows=standing.receipt.published_at if standing else None,
    )


def _receipt_of(frames: Frames) -> Receipt:
    """As far as the tables tell."""
    (meta,) = to_records(Meta, frames["meta"])
    return Receipt(
        fingerprint="",
        published_at=meta.published_at.isoformat(),
        number=meta.publication,
        schema_version=meta.schema_version,
        tally=tally_of(frames),
        worst=worst_of(frames["findings"].filter(pl.col("severity") != "info"), frames["conflicts"]),
        missing=missing_lines(frames),
        skipped=tuple(frames["findings"].filter(check_name=UNREADABLE)["document_id"].sort()),
        changes=frames["changes"].filter(published_at=meta.published_at).height,
        editions=tuple(newest_editions(to_records(Document, frames["documents"]))),
    )


@contextmanager
def _written(project: Project, frames: Frames, receipt: Receipt, *, is_draft: bool = False) -> Iterator[None]:
    with shelf.incoming(project) as files:
        with ThreadPoolExecutor(2) as beside:
            # The macros are made meanwhile. The tables then come from the exports, where they are already in order.
            written = beside.submit(write_tables, frames, files.export)
            built = beside.submit(build_database, files.export, files.database, written.result)
            written.result()
            if receipt.tally.parts > _SIDE_BY_SIDE_PARTS:
                built.result()
            write_workbook_of(files.export)
            write_report(exported(files.export), files.report, receipt, is_draft)
            built.result()
        shelf.seal(project, files, receipt)
        yield


def keep_served(project: Project) -> None:
    """A publication that has no folder of its own yet gets one, before another takes its place."""
    standing, folders = current(project), shelved(project)
    if not has_history(project) or (folders and (not standing or standing.number <= max(folders))):
        return
    with open_previous(project) as previous:
        assert previous
        receipt = previous.receipt or _receipt_of(OnDemand(previous.table))
    shelf.adopt(project, receipt)


def _made_with(session: Session) -> MadeWith:
    raw = session.project.raw
    profiles = {maker_of(composed(f)): _stated(session, raw / f / profile.FILE_NAME) for f in session.inputs.folders}
    return MadeWith(
        code_fingerprint()[:12], _stated(session, raw / USER_FILE), {m: p for m, p in profiles.items() if p}
    )


def _stated(session: Session, path: Path) -> str:
    """A checksum of what a settings file says, whatever its comments and its encoding."""
    content = read_toml(path, session.inputs.snapshot)
    return hashlib.sha256(ascii(content).encode()).hexdigest()[:12] if content else ""
