"""Plausibility rules on the mass and the load ratings of a bearing."""

import polars as pl

from rollbook.check.geometry import BORE, OUTSIDE, WIDTH
from rollbook.check.rule import rule
from rollbook.check.trend import RATING_EXPONENTS, VERY_SMALL_MM
from rollbook.model import physics
from rollbook.model.constants import STATIC_AXIAL_FACTOR

_MASS, _C, _C0 = pl.col("mass_kg"), pl.col("c_kn"), pl.col("c0_kn")
_RATIO = _C0 / _C
_NOT_SMALL = (BORE + OUTSIDE).gt(2 * VERY_SMALL_MM)
_SOLID = physics.ring_mass_kg(BORE, OUTSIDE, WIDTH)
_SECTION = pl.min_horizontal((OUTSIDE - BORE) / 2, WIDTH)
_USUAL_MASS = pl.coalesce("expected_mass_kg", 0.9 * _SOLID)
_ROLLER_CHANGE = 3.5
"""A change of rollers moves both ratings together, by up to this many times the leeway of either."""


def _suits_size(static_kn: pl.Expr) -> pl.Expr:
    return physics.static_stress(static_kn, BORE, OUTSIDE, _SECTION).is_between(*physics.STATIC_STRESS)


def _follows_series(own: str, other: str, ratio: str) -> pl.Expr:
    """Where the two ratings do not suit each other, the one further from its own trend is blamed."""
    excess, rival, between = (pl.col(f"excess_{name}").abs() for name in (own, other, ratio))
    paired = ((between <= 1) | (excess < rival)) & ((excess <= _ROLLER_CHANGE) | (between > 1))
    return pl.when(between.is_null()).then(excess <= 1.5).otherwise(paired)


def _static_by_dynamic(static: str, dynamic: str, ratio: str) -> pl.Expr:
    implied = pl.col(static) * (pl.col(dynamic) / pl.col(f"expected_{ratio}")) ** (1 / RATING_EXPONENTS[0])
    return pl.coalesce(implied, f"expected_{static}")


@rule("mass_kg", hard=True, expected=_USUAL_MASS, margin=0.15)
def mass_fits_in_ring() -> pl.Expr:
    """A bearing cannot weigh much more than a solid steel ring of its size."""
    # The allowance is for rounding: small bearings have their mass printed to one digit.
    return _MASS <= 1.25 * _SOLID


@rule("mass_kg", expected=_USUAL_MASS, margin=0.15)
def mass_fills_ring() -> pl.Expr:
    """A bearing is mostly steel, and weighs over a third of a solid ring of its size."""
    return _MASS >= 0.35 * _SOLID


@rule("mass_kg", expected=_USUAL_MASS, margin=0.15)
def mass_follows_series() -> pl.Expr:
    """The bearings of one series weigh much the same share of a solid ring."""
    return pl.col("excess_mass_kg").abs() <= 1


@rule("c0_kn", expected=_static_by_dynamic("c0_kn", "c_kn", "c_by_c0"))
def static_rating_follows_series() -> pl.Expr:
    """C0 grows smoothly through a series, and in step with C."""
    return _follows_series("c0_kn", "c_kn", "c_by_c0")


@rule("c_kn", expected=pl.coalesce("expected_c_by_c0", "expected_c_kn"))
def dynamic_rating_follows_series() -> pl.Expr:
    """C grows smoothly through a series, and in step with C0."""
    return _follows_series("c_kn", "c0_kn", "c_by_c0")


@rule("c0a_kn", expected=_static_by_dynamic("c0a_kn", "ca_kn", "ca_by_c0a"))
def static_axial_rating_follows_series() -> pl.Expr:
    """C0a grows smoothly through a series, and in step with Ca."""
    return _follows_series("c0a_kn", "ca_kn", "ca_by_c0a")


@rule("ca_kn", expected=pl.coalesce("expected_ca_by_c0a", "expected_ca_kn"))
def dynamic_axial_rating_follows_series() -> pl.Expr:
    """Ca grows smoothly through a series, and in step with C0a."""
    return _follows_series("ca_kn", "c0a_kn", "ca_by_c0a")


@rule("c0_kn")
def static_rating_suits_size() -> pl.Expr:
    """C0 must be what rollers that fit into these rings can carry."""
    return _suits_size(_C0)


@rule("c0a_kn")
def static_axial_rating_suits_size() -> pl.Expr:
    """C0a must be what rollers that fit into these rings can carry."""
    return _suits_size(pl.col("c0a_kn") * STATIC_AXIAL_FACTOR)


@rule("c0_kn", expected=pl.when(_C < 2.5 * _C0).then(_C), margin=0.0)
def static_rating_reaches_dynamic() -> pl.Expr:
    """Only very small bearings have C0 well below C."""
    return _RATIO.ge(pl.when(_NOT_SMALL).then(0.85).otherwise(0.6))


@rule("c0_kn", expected=_C, margin=0.0)
def ratings_are_in_order() -> pl.Expr:
    """In most of this series C0 is below C although the bearings are not very small, as if the columns were swapped."""
    return (_C0 < _C).filter(_NOT_SMALL).mean().over("maker", "series") <= 0.5


@rule("c_kn")
def dynamic_rating_suits_static() -> pl.Expr:
    """Even with very many rollers, C0 is only a few times C."""
    return _RATIO.le(physics.STATIC_TO_DYNAMIC[1])
