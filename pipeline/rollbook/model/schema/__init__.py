"""Every table, declared once. Records, pandera schemas, DDL, dictionary and data package all come from here."""

from rollbook.model.schema import accuracy, builds, design, history, parts, references, review, sources, staging
from rollbook.model.schema.declare import Table

SCHEMA_VERSION = 3


def _by_name(*tables: Table) -> dict[str, Table]:
    return {table.name: table for table in tables}


_SOURCES = _by_name(
    Table("documents", sources.Document, ("document_id",)),
    Table("source_tables", sources.SourceTable, ("table_id",)),
    Table("source_cells", sources.SourceCell, ("table_id", "row_index", "column_index")),
    Table("observations", sources.Observation, ("observation_id",)),
    Table("findings", review.Finding, ("finding_id",)),
)

DESIGN = _by_name(
    Table("recommended_fits", design.RecommendedFit, ("observation_id",)),
    Table("fit_limits", design.FitLimit, ("observation_id",)),
    Table("bolt_counts", design.BoltCount, ("observation_id",)),
    Table("bolt_torques", design.BoltTorque, ("observation_id",)),
    Table("design_factors", design.DesignFactor, ("observation_id",)),
)

STAGED = {
    **_SOURCES,
    **DESIGN,
    **_by_name(
        Table("printed_parts", staging.PrintedPart, ("document_id", "part_id")),
        Table("printed_names", staging.PrintedName, ("document_id", "part_id")),
        Table("printed_tolerances", staging.PrintedTolerance, ("printing_id",)),
        Table("printed_speeds", staging.PrintedSpeed, ("observation_id",)),
        Table("printed_options", staging.PrintedOption, ("document_id", "pattern", "option", "code")),
        Table("printed_preloads", staging.PrintedPreload, ("document_id", "part_id", "clearance")),
        Table("printed_references", references.PrintedReference, ("document_id", "part_id", "name")),
        Table("profile_uses", staging.ProfileUse, ("document_id", "entry")),
    ),
}
"""What interpreting a document gives, and staging/ holds."""

RECONCILED = {
    **_by_name(
        Table("parts", parts.Part, ("part_id",)),
        Table("part_values", parts.PartValue, ("part_id", "attribute")),
        Table("mounting_holes", parts.MountingHole, ("part_id", "ring", "hole_set")),
        Table("tolerances", accuracy.Tolerance, ("tolerance_id",)),
        Table("conflicts", review.Conflict, ("conflict_id",)),
        Table("conflict_candidates", review.ConflictCandidate, ("conflict_id", "observation_id")),
        Table("coverage", sources.Coverage, ("document_id", "part_id")),
        Table("decisions", review.Decided, ("subject", "attribute")),
    ),
    **_SOURCES,
    **DESIGN,
}
"""What reconciliation gives."""

CALCULATED = _by_name(
    Table("part_limits", parts.PartLimit, ("part_id",)),
    Table("speed_limits", parts.SpeedLimit, ("part_id", "lubricant", "sealing", "clearance")),
    Table("part_tolerances", accuracy.PartTolerance, ("part_tolerance_id",)),
    Table("part_options", parts.PartOption, ("part_id", "option", "code")),
    Table("part_builds", builds.PartBuild, ("part_id",)),
    Table("series_codes", builds.SeriesCode, ("maker", "entry", "code")),
    Table("cross_references", references.CrossReference, ("part_id", "name", "source")),
    Table("mounting_advice", builds.MountingAdvice, ("maker", "entry")),
)
"""What the calc asset gives."""

PUBLISHED = {
    **RECONCILED,
    **CALCULATED,
    **_by_name(
        Table("changes", history.Change, ("published_at", "subject", "attribute")),
        Table("meta", history.Meta, ("schema_version",)),
    ),
}
"""The tables of the warehouse."""

TABLES = STAGED | PUBLISHED
