"""The asset checks: schemas that block, and conflicts and findings that ask for a look."""

from collections.abc import Callable
from dataclasses import dataclass

import dagster as dg
import polars as pl

from rollbook.defs.naming import Names
from rollbook.runner.steps import DISAGREEMENTS, RECONCILING, STAGING
from rollbook.runner.store import Tables

_WORST_ROWS = 10
_PLACE = ("subject", "attribute")


def schema_spec(asset: dg.AssetKey) -> dg.AssetCheckSpec:
    description = "pandera: types, required values, choices, keys and references are as declared."
    return dg.AssetCheckSpec("schema", asset=asset, blocking=True, description=description)


def schema_result(asset: dg.AssetKey, breaches: list[str]) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        asset_key=asset, check_name="schema", passed=not breaches, description="\n".join(breaches) or None
    )


def agreement_spec(names: Names) -> dg.AssetCheckSpec:
    return dg.AssetCheckSpec(
        "printings_agree",
        asset=names.key(STAGING.name, "observations"),
        additional_deps=[names.key(RECONCILING.name, "conflicts")],
        description="pandera: one value for each subject and attribute, unless a rule or a decision has settled it.",
    )


def agreement_result(spec: dg.AssetCheckSpec, staged: Tables, reconciled: Tables) -> dg.AssetCheckResult:
    differing = staged.whole(DISAGREEMENTS, _PLACE)
    unsettled = differing.join(reconciled.whole("conflicts", _PLACE).filter(status="open"), _PLACE, "semi")
    return _result(spec, unsettled, {"settled": differing.height - unsettled.height})


@dataclass(frozen=True)
class Review:
    """A check on a reconciled table."""

    name: str
    table: str
    find: Callable[[Tables], tuple[pl.DataFrame, dict[str, int]]]
    """The rows, the worst first, and what else to count. Its docstring describes the check."""

    def spec(self, names: Names) -> dg.AssetCheckSpec:
        return dg.AssetCheckSpec(
            self.name, asset=names.key(RECONCILING.name, self.table), description=self.find.__doc__
        )

    def result(self, spec: dg.AssetCheckSpec, tables: Tables) -> dg.AssetCheckResult:
        return _result(spec, *self.find(tables))


def _result(spec: dg.AssetCheckSpec, found: pl.DataFrame, counts: dict[str, int]) -> dg.AssetCheckResult:
    """It passes where no rows were found, and else warns with the first of them."""
    rows = [dg.TableRecord(row) for row in found.head(_WORST_ROWS).iter_rows(named=True)]
    return dg.AssetCheckResult(
        asset_key=spec.asset_key,
        check_name=spec.name,
        passed=not rows,
        severity=dg.AssetCheckSeverity.WARN,
        metadata={"count": found.height, **counts, **({"worst": dg.MetadataValue.table(rows)} if rows else {})},
    )


def _open_conflicts(tables: Tables) -> tuple[pl.DataFrame, dict[str, int]]:
    """A rule or a decision settled every conflict."""
    conflicts = tables.scan("conflicts").collect()
    rows = conflicts.filter(status="open").sort(pl.col("chosen_value").is_null(), "subject", "attribute")
    return rows.select("subject", "attribute", "chosen_text", "explanation"), {"resolved": len(conflicts) - len(rows)}


def _open_findings(tables: Tables) -> tuple[pl.DataFrame, dict[str, int]]:
    """No error, and no undecided warning."""
    found = tables.scan("findings").filter(pl.col("severity") != "info")
    rows = found.sort("severity", pl.col("part_id").is_null(), "message").collect()
    errors = rows.filter(severity="error").height
    return rows.select("severity", "part_id", "attribute", "message"), {
        "errors": errors,
        "warnings": len(rows) - errors,
    }


REVIEWS = (
    Review("no_open_conflicts", "conflicts", _open_conflicts),
    Review("no_open_findings", "findings", _open_findings),
)
