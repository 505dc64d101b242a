"""Every table, declared once. Records, pandera schemas, DDL, dictionary and data package all come from here."""

from rollbook.model.schema import accuracy, builds, design, history, parts, references, review, sources, staging
from rollbook.model.schema.declare import TableSchema

SCHEMA_VERSION = 3


def _by_name(*tables: TableSchema) -> dict[str, TableSchema]:
    return {table.name: table for table in tables}


_SOURCES = _by_name(
    TableSchema("documents", sources.Document, ("document_id",)),
    TableSchema("source_tables", sources.SourceTable, ("table_id",)),
    TableSchema("source_cells", sources.SourceCell, ("table_id", "row_index", "column_index")),
    TableSchema("observations", sources.Observation, ("observation_id",)),
    TableSchema("findings", review.Finding, ("finding_id",)),
)

DESIGN = _by_name(
    TableSchema("recommended_fits", design.RecommendedFit, ("observation_id",)),
    TableSchema("fit_limits", design.FitLimit, ("observation_id",)),
    TableSchema("bolt_counts", design.BoltCount, ("observation_id",)),
    TableSchema("bolt_torques", design.BoltTorque, ("observation_id",)),
    TableSchema("design_factors", design.DesignFactor, ("observation_id",)),
)

STAGED = {
    **_SOURCES,
    **DESIGN,
    **_by_name(
        TableSchema("printed_parts", staging.PrintedPart, ("document_id", "part_id")),
        TableSchema("printed_names", staging.PrintedName, ("document_id", "part_id")),
        TableSchema("printed_tolerances", staging.PrintedTolerance, ("printing_id",)),
        TableSchema("printed_speeds", staging.PrintedSpeed, ("observation_id",)),
        TableSchema("printed_options", staging.PrintedOption, ("document_id", "pattern", "option", "code")),
        TableSchema("printed_preloads", staging.PrintedPreload, ("document_id", "part_id", "clearance")),
        TableSchema("printed_references", references.PrintedReference, ("document_id", "part_id", "name")),
        TableSchema("profile_uses", staging.ProfileUse, ("document_id", "entry")),
    ),
}
"""What interpreting a document gives, and staging/ holds."""

RECONCILED = {
    **_by_name(
        TableSchema("parts", parts.Part, ("part_id",)),
        TableSchema("part_values", parts.PartValue, ("part_id", "attribute")),
        TableSchema("mounting_holes", parts.MountingHole, ("part_id", "ring", "hole_set")),
        TableSchema("tolerances", accuracy.Tolerance, ("tolerance_id",)),
        TableSchema("conflicts", review.Conflict, ("conflict_id",)),
        TableSchema("conflict_candidates", review.ConflictCandidate, ("conflict_id", "observation_id")),
        TableSchema("coverage", sources.Coverage, ("document_id", "part_id")),
        TableSchema("decisions", review.Decided, ("subject", "attribute")),
    ),
    **_SOURCES,
    **DESIGN,
}
"""What reconciliation gives."""

CALCULATED = _by_name(
    TableSchema("part_limits", parts.PartLimit, ("part_id",)),
    TableSchema("speed_limits", parts.SpeedLimit, ("part_id", "lubricant", "sealing", "clearance")),
    TableSchema("part_tolerances", accuracy.PartTolerance, ("part_tolerance_id",)),
    TableSchema("part_options", parts.PartOption, ("part_id", "option", "code")),
    TableSchema("part_builds", builds.PartBuild, ("part_id",)),
    TableSchema("series_codes", builds.SeriesCode, ("maker", "entry", "code")),
    TableSchema("cross_references", references.CrossReference, ("part_id", "name", "source")),
    TableSchema("mounting_advice", builds.MountingAdvice, ("maker", "entry")),
)
"""What the calc asset gives."""

PUBLISHED = {
    **RECONCILED,
    **CALCULATED,
    **_by_name(
        TableSchema("changes", history.Change, ("published_at", "subject", "attribute")),
        TableSchema("meta", history.Meta, ("schema_version",)),
    ),
}
"""The tables of the warehouse."""

TABLES = STAGED | PUBLISHED
