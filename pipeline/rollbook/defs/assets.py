"""The asset graph: documents, staging tables, reconciled tables, calculated tables, the warehouse."""

from collections.abc import Iterable, Iterator
from typing import Any

import dagster as dg

from rollbook.defs import checks
from rollbook.defs.resources import in_words
from rollbook.model.errors import RollbookError
from rollbook.model.schema import CALCULATED, STAGED, TABLES
from rollbook.runner.steps import DISAGREEMENTS, MADE_BY_RECONCILING, Checked, Steps

Results = Iterator[dg.MaterializeResult[Any] | dg.AssetCheckResult]


def _table(group: str, name: str, deps: Iterable[dg.AssetSpec | dg.AssetKey]) -> dg.AssetSpec:
    table = TABLES[name]
    columns = [
        dg.TableColumn(c.name, c.type, c.description, dg.TableColumnConstraints(nullable=not c.required))
        for c in table.columns
    ]
    return dg.AssetSpec(
        [group, name],
        deps=deps,
        group_name=group,
        description=table.description,
        kinds={"polars", "parquet"},
        metadata={"dagster/column_schema": dg.TableSchema(columns)},
    )


_DOCUMENTS = dg.AssetKey(["raw", "documents"])
_STAGED = [_table("staging", name, [_DOCUMENTS]) for name in STAGED]
_RECONCILED = [_table("reconciled", name, _STAGED) for name in MADE_BY_RECONCILING]
_CALCULATED = [_table("calc", name, _RECONCILED) for name in CALCULATED]

_AGREEMENT = dg.AssetCheckSpec(
    "printings_agree",
    asset=["staging", "observations"],
    description="pandera: one value for each subject and attribute. Reconciliation takes up the failure cases.",
)
_CONFLICTS = dg.AssetCheckSpec(
    "no_open_conflicts", asset=["reconciled", "conflicts"], description="A rule or a decision settled every conflict."
)
_FINDINGS = dg.AssetCheckSpec(
    "no_open_findings", asset=["reconciled", "findings"], description="No error, and no undecided warning."
)


@dg.asset(
    key=_DOCUMENTS,
    group_name="raw",
    description="The catalog files in raw/, with their profiles, the vocabulary and the decisions.",
)
def documents(steps: dg.ResourceParam[Steps]) -> dg.MaterializeResult[None]:
    with in_words():
        settings = steps.prepare()
    inputs = steps.session.inputs
    return dg.MaterializeResult(
        data_version=dg.DataVersion(inputs.fingerprint),
        metadata={"files": len(inputs.sources), "makers": len(inputs.folders), "decisions": len(settings.decisions)},
    )


@dg.multi_asset(specs=_STAGED, check_specs=[*(checks.schema_spec(spec.key) for spec in _STAGED), _AGREEMENT])
def staging(steps: dg.ResourceParam[Steps]) -> Results:
    """What each document prints, as printed."""
    with in_words():
        checked = steps.stage()
    yield checks.review_result(_AGREEMENT, checked.tables.table(DISAGREEMENTS, ["subject", "attribute"]))
    yield from _results(_STAGED, checked)


@dg.multi_asset(
    specs=_RECONCILED, check_specs=[*(checks.schema_spec(spec.key) for spec in _RECONCILED), _CONFLICTS, _FINDINGS]
)
def reconciled(steps: dg.ResourceParam[Steps]) -> Results:
    """One chosen value for each subject and attribute."""
    with in_words():
        checked = steps.reconcile()
    yield checks.open_conflicts(_CONFLICTS, checked.tables.table("conflicts", ["conflict_id"]))
    yield checks.open_findings(_FINDINGS, checked.tables.table("findings", ["finding_id"]))
    yield from _results(_RECONCILED, checked)


@dg.multi_asset(specs=_CALCULATED, check_specs=[checks.schema_spec(spec.key) for spec in _CALCULATED])
def calc(steps: dg.ResourceParam[Steps]) -> Results:
    """The limits, tolerances and options of each part."""
    with in_words():
        checked = steps.calculate()
    yield from _results(_CALCULATED, checked)


@dg.asset(
    deps=[*_RECONCILED, *_CALCULATED],
    group_name="published",
    kinds={"duckdb"},
    description="The DuckDB file with its exports and its report, published together if the gates allow.",
)
def warehouse(steps: dg.ResourceParam[Steps]) -> dg.MaterializeResult[None]:
    with in_words():
        steps.publish()
    summary = steps.session.summary()
    return dg.MaterializeResult(
        metadata={
            "parts": summary.parts,
            "changes": summary.changes,
            "database": dg.MetadataValue.path(summary.database.absolute()),
            "report": dg.MetadataValue.path(summary.report.absolute()),
        }
    )


def _results(specs: list[dg.AssetSpec], checked: Checked) -> Results:
    for spec in specs:
        name = spec.key.path[-1]
        yield dg.MaterializeResult(asset_key=spec.key, metadata={"dagster/row_count": checked.tables.height(name)})
        yield checks.schema_result(spec.key, [text for text in checked.breaches if text.startswith(f"{name}.")])
    if checked.breaches:
        with in_words():
            raise RollbookError(
                "Tables break their schema, so nothing was published:"
                + "".join(f"\n  {text}" for text in checked.breaches)
                + "\nThis is a fault in rollbook; report it with the catalog last added, and move that out of raw/."
            )


ASSETS = (documents, staging, reconciled, calc, warehouse)
