"""The asset graph: documents, staging tables, reconciled tables, calculated tables, the warehouse."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import dagster as dg

from rollbook.defs import checks
from rollbook.defs.lineage import RAW, depth, parents
from rollbook.defs.naming import Names
from rollbook.defs.resources import Workplace
from rollbook.model.schema import PUBLISHED
from rollbook.runner import steps
from rollbook.runner.publishing import publish_tables
from rollbook.runner.session import Session
from rollbook.runner.steps import CALCULATING, RECONCILING, STAGING, STEPS, Checked, Step
from rollbook.runner.store import Outdated, Tables

Results = Iterator[dg.MaterializeResult[Any] | dg.AssetCheckResult]

_RUNS_AT_ONCE = 20
"""Among so many of the latest runs a step looks for its own."""


def build_assets(names: Names) -> list[dg.AssetsDefinition]:
    return [_documents(names), *(_tables(names, step) for step in STEPS), _reviews(names), _warehouse(names)]


@dataclass(frozen=True)
class _Work:
    """What an op works with, while it holds the project's lock."""

    workplace: Workplace
    session: Session
    began_at_raw: bool

    def run(self, step: Step) -> Checked:
        if step == STAGING:
            read = self.workplace.read(self.session)
            self.workplace.documents_read = read.anew
            return steps.stage(self.session, read)
        if step == RECONCILING:
            return steps.reconcile_tables(self.session, self.stored(STAGING))
        return steps.calculate_tables(self.session, self.stored(STAGING), self.stored(RECONCILING))

    def stored(self, step: Step) -> Tables:
        """Where raw/ is saved again during a run, the earlier steps are done again for what has changed."""
        try:
            return step.stored(self.session)
        except Outdated:
            if not self.began_at_raw:
                raise
        return self.run(step).sound()


@contextmanager
def _work(
    context: dg.AssetExecutionContext | dg.AssetCheckExecutionContext, names: Names, *, waits: bool = True
) -> Iterator[_Work]:
    workplace: Workplace = getattr(context.resources, names.workplace)
    latest = context.instance.fetch_materializations(names.key(RAW), limit=_RUNS_AT_ONCE).records
    began_at_raw = any(record.run_id == context.run.run_id for record in latest)
    with workplace.session(waits=waits) as session:
        yield _Work(workplace, session, began_at_raw)


def _documents(names: Names) -> dg.AssetsDefinition:
    description = "The catalog files in raw/, with their profiles, the vocabulary and the decisions."
    spec = dg.AssetSpec(names.key(RAW), group_name="raw", description=description)

    @_step(names, "raw__documents", [spec])
    def documents(context: dg.AssetExecutionContext) -> Results:
        with _work(context, names, waits=False) as work:
            settings, inputs = steps.check_inputs(work.session), work.session.inputs
        counts = {"files": len(inputs.sources), "makers": len(inputs.folders), "decisions": len(settings.decisions)}
        yield dg.MaterializeResult(asset_key=spec.key, metadata=counts, data_version=dg.DataVersion(inputs.fingerprint))

    return documents


def _tables(names: Names, step: Step) -> dg.AssetsDefinition:
    specs = [_table_spec(names, step, name) for name in step.tables]

    @_step(names, step.name, specs, [checks.schema_spec(spec.key) for spec in specs], step.description)
    def tables(context: dg.AssetExecutionContext) -> Results:
        # Whichever tables are asked for, the step makes and stores all of its own.
        with _work(context, names) as work:
            checked = work.run(step)
            # Dagster wants a table after its parents.
            for name in sorted(step.tables, key=lambda name: depth(f"{step.name}/{name}")):
                if (key := names.key(step.name, name)) in context.selected_asset_keys:
                    metadata = {"dagster/row_count": checked.tables.height(name)}
                    metadata |= {"documents_read": work.workplace.documents_read} if name == "documents" else {}
                    yield dg.MaterializeResult(asset_key=key, value=checked.tables.scan(name), metadata=metadata)
                if dg.AssetCheckKey(key, "schema") in context.selected_asset_check_keys:
                    yield checks.schema_result(key, [text for text in checked.breaches if text.startswith(f"{name}.")])
            checked.sound()

    return tables


def _reviews(names: Names) -> dg.AssetsDefinition:
    @dg.multi_asset_check(
        name=names.of("reviews"),
        specs=checks.review_specs(names),
        can_subset=True,
        required_resource_keys={names.workplace},
    )
    def reviews(context: dg.AssetCheckExecutionContext) -> Iterator[dg.AssetCheckResult]:
        with _work(context, names) as work:
            # Where only staging was materialized, it is reconciled for the check.
            tables = work.stored(STAGING), replace(work, began_at_raw=True).stored(RECONCILING)
            yield from (checks.review_result(key, *tables) for key in context.selected_asset_check_keys)

    return reviews


def _warehouse(names: Names) -> dg.AssetsDefinition:
    sources = {name: step.name for step in STEPS for name in step.tables if name in PUBLISHED}
    spec = dg.AssetSpec(
        names.key("warehouse"),
        deps=[names.key(group, name) for name, group in sources.items()],
        group_name="published",
        kinds={"duckdb"},
        description="The DuckDB file with its exports and its report, published together if the gates allow.",
    )

    @_step(names, "warehouse", [spec])
    def warehouse(context: dg.AssetExecutionContext) -> Results:
        with _work(context, names) as work:
            summary = publish_tables(work.session, work.stored(RECONCILING), work.stored(CALCULATING))
            work.workplace.summary = summary
        metadata: dict[str, Any] = {
            "parts": summary.parts,
            "changes": summary.changes,
            "database": dg.MetadataValue.path(summary.database.absolute()),
            "report": dg.MetadataValue.path(summary.report.absolute()),
            "publication": summary.publication,
        }
        # Only a new warehouse may set off a host's assets that wait for one.
        if summary.published:
            yield dg.MaterializeResult(asset_key=spec.key, metadata=metadata)
        else:
            news = f"Draft {summary.draft_id} was made." if summary.draft else "Nothing has changed."
            context.log_event(dg.AssetObservation(spec.key, news, metadata=metadata))

    return warehouse


def _step(
    names: Names,
    name: str,
    specs: Sequence[dg.AssetSpec],
    check_specs: Sequence[dg.AssetCheckSpec] = (),
    description: str | None = None,
) -> Callable[[Callable[..., Results]], dg.AssetsDefinition]:
    own = [spec.replace_attributes(skippable=True).with_io_manager_key(names.io_manager) for spec in specs]
    return dg.multi_asset(
        name=names.of(name),
        description=description,
        specs=own,
        check_specs=check_specs,
        can_subset=len(specs) > 1,
        required_resource_keys={names.workplace},
    )


def _table_spec(names: Names, step: Step, name: str) -> dg.AssetSpec:
    table = step.tables[name]
    columns = [
        dg.TableColumn(c.name, c.type, c.description, dg.TableColumnConstraints(nullable=not c.required))
        for c in table.columns
    ]
    return dg.AssetSpec(
        names.key(step.name, name),
        deps=[names.key(parent) for parent in parents(f"{step.name}/{name}")],
        group_name=step.name,
        description=table.description,
        kinds={"polars", "parquet"},
        metadata={"dagster/column_schema": dg.TableSchema(columns)},
    )
