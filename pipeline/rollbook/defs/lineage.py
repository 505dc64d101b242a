"""Which tables each table is made from. Every staging table comes from raw/ alone."""

RAW = "raw/documents"
"""A parent of the later tables that heed a catalog.toml or a decision."""

_EDITIONS = ("staging/documents", "staging/source_tables", "staging/printed_parts")
"""These tell which document is the newest, and which repeats another."""
_VALUES = (RAW, *_EDITIONS, "staging/observations")
_CHOICES = (*_VALUES, "staging/printed_tolerances")
_QUALITY = ("reconciled/conflicts", "reconciled/findings")
_OFFERS = (RAW, "staging/documents", "staging/printed_parts", "staging/printed_options", "reconciled/parts")

PARENTS = {
    "reconciled/part_values": _VALUES,
    "reconciled/tolerances": _CHOICES,
    "reconciled/conflicts": _CHOICES,
    "reconciled/conflict_candidates": ("staging/observations", "reconciled/conflicts"),
    "reconciled/decisions": (RAW, "reconciled/part_values", "reconciled/tolerances"),
    "reconciled/findings": (
        *(RAW, "staging/findings", "staging/observations", "staging/profile_uses"),
        *("staging/recommended_fits", "staging/fit_limits", "reconciled/part_values", "reconciled/tolerances"),
    ),
    "reconciled/parts": (RAW, "staging/printed_parts", "staging/printed_options", "reconciled/part_values", *_QUALITY),
    "reconciled/mounting_holes": ("reconciled/part_values", *_QUALITY),
    "reconciled/coverage": ("staging/printed_names", "reconciled/part_values", "reconciled/decisions"),
    "calc/cross_references": (RAW, "staging/printed_references", "reconciled/parts"),
    "calc/speed_limits": (
        RAW,
        "staging/documents",
        "staging/printed_speeds",
        "reconciled/parts",
        "reconciled/part_values",
    ),
    "calc/part_limits": ("reconciled/parts", "calc/speed_limits"),
    "calc/part_tolerances": (*_OFFERS, "staging/source_tables", "reconciled/tolerances"),
    "calc/part_options": (*_OFFERS, "staging/printed_preloads", "reconciled/part_values", "calc/part_tolerances"),
    "calc/part_builds": (*_OFFERS, "reconciled/mounting_holes"),
    "calc/series_codes": (RAW, "reconciled/parts"),
    "calc/mounting_advice": (RAW, "reconciled/parts"),
}


def parents(table: str) -> tuple[str, ...]:
    return () if table == RAW else PARENTS.get(table, (RAW,))


def depth(table: str) -> int:
    """More than that of any of its parents."""
    return 1 + max(map(depth, parents(table)), default=0)
