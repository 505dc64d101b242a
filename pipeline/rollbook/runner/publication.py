"""The last step: pass the gates, add to the history, write every output aside and put them in place together."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import polars as pl

from rollbook.model.errors import RollbookError
from rollbook.model.schema import CALCULATED, PUBLISHED, RECONCILED, SCHEMA_VERSION
from rollbook.model.schema.frames import Frames, to_frame, to_records
from rollbook.model.schema.history import Meta
from rollbook.model.schema.review import Finding
from rollbook.model.version import __version__
from rollbook.reconcile.findings import identified
from rollbook.report import write_report
from rollbook.runner.session import Session
from rollbook.runner.staging import UNREADABLE
from rollbook.runner.store import Store
from rollbook.warehouse import gates, publish
from rollbook.warehouse.build import build_database
from rollbook.warehouse.changes import COMPARED, as_changes, differences, facts_of, losses
from rollbook.warehouse.export import write_exports
from rollbook.warehouse.previous import Previous
from rollbook.warehouse.receipt import Receipt
from rollbook.warehouse.tally import tally_of, worst_of


class _OnDemand(dict[str, pl.DataFrame]):
    """Frames that are loaded at each use and not kept, so that only what a writer holds on to is in memory."""

    def __init__(self, load: Callable[[str], pl.DataFrame]) -> None:
        self._load = load

    def __missing__(self, name: str) -> pl.DataFrame:
        return self._load(name)


def publish_tables(session: Session, reconciled: Store, calculated: Store, previous: Previous | None) -> None:
    options, frames = session.options, _all_makers(reconciled, calculated)
    skipped = tuple(frames["findings"].filter(check_name=UNREADABLE)["document_id"].sort())
    if skipped and not options.skip_unreadable:
        raise RollbookError(f"These tables lack raw/{skipped[0]}, which is unreadable. Set skip_unreadable to publish.")
    different = pl.concat(_differences(reconciled, calculated, previous))
    tally, worst = tally_of(frames), worst_of(frames)
    if not options.allow_removals:
        gates.refuse_losses(losses(different))
    if options.strict:
        gates.refuse_unsettled(tally, worst)

    now = datetime.now(UTC).replace(tzinfo=None)
    if previous:
        # The time is part of the key of `changes`, so it moves on even where the clock was set back.
        now = max(now, previous.published_at + timedelta(microseconds=1))
    changes = as_changes(different, now)
    del different
    meta = Meta(schema_version=SCHEMA_VERSION, rollbook_version=__version__, published_at=now)
    frames["changes"] = pl.concat([previous.changes.collect(), changes]) if previous else changes
    frames["meta"] = to_frame("meta", [meta])
    receipt = Receipt(
        fingerprint=session.inputs.fingerprint,
        published_at=now.isoformat(),
        tally=tally,
        worst=worst,
        skipped=skipped,
        changes=changes.height,
    )
    with publish.drafting(session.project) as draft:
        with ThreadPoolExecutor(1) as beside:
            # DuckDB works without the interpreter's lock. Side by side saves time, one after the other saves memory.
            own = {name: frame.clone() for name, frame in frames.items()} if reconciled.is_small else frames
            built = beside.submit(build_database, own, draft.database)
            if not reconciled.is_small:
                built.result()
            write_exports(frames, draft.export)
            write_report(frames, draft.report)
            built.result()
        session.receipt = publish.commit(session.project, receipt)


def _all_makers(reconciled: Store, calculated: Store) -> Frames:
    def load(name: str) -> pl.DataFrame:
        return (calculated if name in CALCULATED else reconciled).table(name, PUBLISHED[name].key)

    if reconciled.is_small:
        return {name: load(name) for name in RECONCILED | CALCULATED}
    frames = _OnDemand(load)
    # Findings about no document and no part are numbered, and each batch has begun at one.
    findings = to_frame("findings", identified(to_records(Finding, frames["findings"])))
    frames["findings"] = findings.sort(PUBLISHED["findings"].key)
    return frames


def _differences(reconciled: Store, calculated: Store, previous: Previous | None) -> Iterator[pl.DataFrame]:
    batches = reconciled.batches(COMPARED.keys() & RECONCILED), calculated.batches(COMPARED.keys() & CALCULATED)
    for chosen, computed in zip(*batches, strict=True):
        facts = facts_of(chosen.frames | computed.frames)
        before = (
            previous.facts.filter(pl.col("maker").is_in(list(chosen.makers))).collect() if previous else facts.clear()
        )
        yield differences(before, facts)
    if previous:
        of_makers_gone = previous.facts.filter(~pl.col("maker").is_in(reconciled.makers)).collect()
        yield differences(of_makers_gone, of_makers_gone.clear())
