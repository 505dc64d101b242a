"""The asset checks: schemas that block, and conflicts and findings that ask for a look."""

from collections.abc import Callable

import dagster as dg
import polars as pl

from rollbook.defs.naming import Names
from rollbook.runner.steps import DISAGREEMENTS
from rollbook.runner.store import Tables

_WORST_ROWS = 10
_PLACE = ("subject", "attribute")

Found = tuple[pl.DataFrame, dict[str, int]]
"""The rows that fail a check, the worst first, and what else to count."""


def schema_spec(asset: dg.AssetKey) -> dg.AssetCheckSpec:
    description = "pandera: types, required values, choices, keys and references are as declared."
    return dg.AssetCheckSpec("schema", asset=asset, blocking=True, description=description)


def schema_result(asset: dg.AssetKey, breaches: list[str]) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        asset_key=asset, check_name="schema", passed=not breaches, description="\n".join(breaches) or None
    )


def review_specs(names: Names) -> list[dg.AssetCheckSpec]:
    """They wait for reconciliation, which tells what is settled."""
    after = names.key("reconciled/conflicts")
    return [
        dg.AssetCheckSpec(
            name, asset=(key := names.key(table)), description=find.__doc__, additional_deps={after} - {key}
        )
        for name, (table, find) in _REVIEWS.items()
    ]


def review_result(key: dg.AssetCheckKey, staged: Tables, reconciled: Tables) -> dg.AssetCheckResult:
    """It passes where it finds no rows, and else warns with the first of them."""
    _, find = _REVIEWS[key.name]
    found, counts = find(staged, reconciled)
    rows = [dg.TableRecord(row) for row in found.head(_WORST_ROWS).iter_rows(named=True)]
    return dg.AssetCheckResult(
        asset_key=key.asset_key,
        check_name=key.name,
        passed=not rows,
        severity=dg.AssetCheckSeverity.WARN,
        metadata={"count": found.height, **counts, **({"worst": dg.MetadataValue.table(rows)} if rows else {})},
    )


def _disagreements(staged: Tables, reconciled: Tables) -> Found:
    """pandera: one value for each subject and attribute, unless a rule or a decision has settled it."""
    differing = staged.whole(DISAGREEMENTS, _PLACE)
    rows = differing.join(reconciled.whole("conflicts").filter(status="open"), _PLACE, "semi")
    return rows, {"settled": len(differing) - len(rows)}


def _open_conflicts(_: Tables, reconciled: Tables) -> Found:
    """A rule or a decision settled every conflict."""
    conflicts = reconciled.whole("conflicts")
    rows = conflicts.filter(status="open").sort(pl.col("chosen_value").is_null(), *_PLACE)
    return rows.select(*_PLACE, "chosen_text", "explanation"), {"resolved": len(conflicts) - len(rows)}


def _open_findings(_: Tables, reconciled: Tables) -> Found:
    """No error, and no undecided warning."""
    found = reconciled.scan("findings").filter(pl.col("severity") != "info")
    rows = found.sort("severity", pl.col("part_id").is_null(), "message").collect()
    errors = rows.filter(severity="error").height
    counts = {"errors": errors, "warnings": len(rows) - errors}
    return rows.select("severity", "part_id", "attribute", "message"), counts


_REVIEWS: dict[str, tuple[str, Callable[[Tables, Tables], Found]]] = {
    "printings_agree": ("staging/observations", _disagreements),
    "no_open_conflicts": ("reconciled/conflicts", _open_conflicts),
    "no_open_findings": ("reconciled/findings", _open_findings),
}
"""The table that each check is shown on, and what finds its rows, whose docstring describes the check."""
