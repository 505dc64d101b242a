"""The asset graph: documents, staging tables, reconciled tables, calculated tables, the warehouse."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import dagster as dg

from rollbook.defs import checks
from rollbook.defs.naming import Names
from rollbook.defs.resources import Workplace
from rollbook.runner import steps
from rollbook.runner.publishing import publish_tables
from rollbook.runner.session import Session
from rollbook.runner.staging import load_settings
from rollbook.runner.steps import CALCULATING, RECONCILING, STAGING, Checked, Step

READ_ANEW = "documents_read"
"""In the metadata of the asset staging/documents."""

Results = Iterator[dg.MaterializeResult[Any] | dg.AssetCheckResult]
Work = Callable[[Workplace, Session], tuple[Checked, Mapping[str, int]]]
"""Does a step, and gives what the metadata should count beside the rows."""


def build_assets(names: Names) -> list[dg.AssetsDefinition]:
    documents = _documents(names)
    staging = _tables(names, STAGING, _stage, documents.keys)
    reconciled = _tables(names, RECONCILING, _reconcile, staging.keys)
    calc = _tables(names, CALCULATING, _calculate, reconciled.keys)
    return [documents, staging, reconciled, calc, _warehouse(names, [*reconciled.keys, *calc.keys])]


def _stage(workplace: Workplace, session: Session) -> tuple[Checked, Mapping[str, int]]:
    """What each document prints, as printed."""
    read = workplace.read(session)
    return steps.stage(session, read), {READ_ANEW: read.anew}


def _reconcile(_: Workplace, session: Session) -> tuple[Checked, Mapping[str, int]]:
    """One chosen value for each subject and attribute."""
    return steps.reconcile_tables(session, STAGING.stored(session)), {}


def _calculate(_: Workplace, session: Session) -> tuple[Checked, Mapping[str, int]]:
    """The limits, tolerances and options of each part."""
    return steps.calculate_tables(session, STAGING.stored(session), RECONCILING.stored(session)), {}


def _documents(names: Names) -> dg.AssetsDefinition:
    description = "The catalog files in raw/, with their profiles, the vocabulary and the decisions."
    spec = dg.AssetSpec(names.key("raw", "documents"), group_name="raw", description=description)

    @_step(names, "raw__documents", [spec])
    def documents(context: dg.AssetExecutionContext) -> Results:
        with _workplace(context, names).session() as session:
            steps.check_inputs(session)
            settings, inputs = load_settings(session), session.inputs
        counts = {"files": len(inputs.sources), "makers": len(inputs.folders), "decisions": len(settings.decisions)}
        yield dg.MaterializeResult(asset_key=spec.key, metadata=counts, data_version=dg.DataVersion(inputs.fingerprint))

    return documents


def _tables(names: Names, step: Step, work: Work, deps: Iterable[dg.AssetKey]) -> dg.AssetsDefinition:
    specs = [_table_spec(names, step, name, sorted(deps)) for name in step.tables]
    reviews = [(review.spec(names), review) for review in checks.REVIEWS if review.step == step]
    check_specs = [*(checks.schema_spec(spec.key) for spec in specs), *(spec for spec, _ in reviews)]

    @_step(names, step.name, specs, check_specs, work.__doc__)
    def tables(context: dg.AssetExecutionContext) -> Results:
        # Whichever tables are asked for, the step makes and stores all of its own.
        with _workplace(context, names).session() as session:
            checked, counts = work(_workplace(context, names), session)
            for key in (spec.key for spec in specs):
                name = key.path[-1]
                if key in context.selected_asset_keys:
                    metadata = {
                        "dagster/row_count": checked.tables.height(name),
                        **(counts if name == "documents" else {}),
                    }
                    yield dg.MaterializeResult(asset_key=key, value=checked.tables.scan(name), metadata=metadata)
                if dg.AssetCheckKey(key, "schema") in context.selected_asset_check_keys:
                    yield checks.schema_result(key, [text for text in checked.breaches if text.startswith(f"{name}.")])
            for spec, review in reviews:
                if spec.key in context.selected_asset_check_keys:
                    yield review.result(spec, checked.tables)
            checked.sound()

    return tables


def _warehouse(names: Names, deps: Iterable[dg.AssetKey]) -> dg.AssetsDefinition:
    spec = dg.AssetSpec(
        names.key("warehouse"),
        deps=sorted(deps),
        group_name="published",
        kinds={"duckdb"},
        description="The DuckDB file with its exports and its report, published together if the gates allow.",
    )

    @_step(names, "warehouse", [spec])
    def warehouse(context: dg.AssetExecutionContext) -> Results:
        with _workplace(context, names).session() as session:
            summary = publish_tables(session, RECONCILING.stored(session), CALCULATING.stored(session))
        metadata: dict[str, Any] = {
            "parts": summary.parts,
            "changes": summary.changes,
            "database": dg.MetadataValue.path(summary.database.absolute()),
            "report": dg.MetadataValue.path(summary.report.absolute()),
            "publication": summary.publication,
        }
        # A draft is no new warehouse, and must not set off a host's assets that wait for one.
        if summary.draft:
            context.log_event(dg.AssetObservation(spec.key, "A draft was made.", metadata=metadata))
        else:
            yield dg.MaterializeResult(asset_key=spec.key, metadata=metadata)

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


def _workplace(context: dg.AssetExecutionContext, names: Names) -> Workplace:
    workplace: Workplace = getattr(context.resources, names.workplace)
    return workplace


def _table_spec(names: Names, step: Step, name: str, deps: Iterable[dg.AssetKey]) -> dg.AssetSpec:
    table = step.tables[name]
    columns = [
        dg.TableColumn(c.name, c.type, c.description, dg.TableColumnConstraints(nullable=not c.required))
        for c in table.columns
    ]
    return dg.AssetSpec(
        names.key(step.name, name),
        deps=deps,
        group_name=step.name,
        description=table.description,
        kinds={"polars", "parquet"},
        metadata={"dagster/column_schema": dg.TableSchema(columns)},
    )
