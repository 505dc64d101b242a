"""The constants of the makers' formulas. The calc asset, the SQL macros and `rollbook explain` all take them here."""

STATIC_AXIAL_FACTOR = 0.44
"""Y0 in P0 = R + Y0 · Fa, and so in Fa0 = C0 / Y0."""

PRINTED_AXIAL_LIMITS = ("c0a_kn", "permissible_axial_kn")
PRINTED_MOMENT_LIMITS = ("permissible_moment_knm",)
"""The attributes that Fa0 and M0 never exceed, where a catalog prints them."""

AXIAL_RATIO_LIMIT = 1.5
"""Up to this Fa / R the load counts as mainly radial."""

MAINLY_RADIAL = (1.0, 0.45)
MAINLY_AXIAL = (0.67, 0.67)
"""X and Y in P = X · R + Y · Fa."""

LIFE_EXPONENT = 10 / 3

FRICTION_COEFFICIENT = 0.010
"""μ in T = μ · P0 · Dpw / 2, an estimate that leaves out preload and seals."""

SAME_SIZE_MM = 0.06
"""Sizes that differ by less are the same. It allows for those that were converted from inches."""

ASSUMED_DMN = 40_000.0
"""With grease, where a maker states no figure and its catalog.toml sets no other."""
