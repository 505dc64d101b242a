"""Plausibility rules on the mass and the load ratings of a bearing."""

import polars as pl

from rollbook.check.geometry import BORE, OUTSIDE, WIDTH
from rollbook.check.rule import rule
from rollbook.check.trend import RATING_EXPONENTS, STEP_EXPONENTS, VERY_SMALL_MM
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
_UNCONTESTED = ~pl.col("contested")
"""The fine rules are for a sole printing. Where editions differ or a person has decided, more is known than they do."""


def _suits_size(static_kn: pl.Expr) -> pl.Expr:
    return physics.static_stress(static_kn, BORE, OUTSIDE, _SECTION).is_between(*physics.STATIC_STRESS.bounds)


def _follows_series(own: str, other: str, ratio: str) -> pl.Expr:
    """Where the two ratings do not suit each other, the one further from its own trend is blamed."""
    excess, rival, between = (pl.col(f"excess_{name}").abs() for name in (own, other, ratio))
    paired = ((between <= 1) | (excess < rival)) & ((excess <= _ROLLER_CHANGE) | (between > 1))
    return pl.when(between.is_null()).then(excess <= 1.5).otherwise(paired)


def _static_by_dynamic(static: str, dynamic: str, ratio: str) -> pl.Expr:
    implied = pl.col(static) * (pl.col(dynamic) / pl.col(f"expected_{ratio}")) ** (1 / RATING_EXPONENTS[0])
    return pl.coalesce(implied, f"expected_{static}")


def _matches_twins(rating: str) -> pl.Expr:
    return pl.when(_UNCONTESTED).then(pl.col(f"twin_{rating}").is_null())


def _in_step(own: str, other: str, step: str) -> pl.Expr:
    """The rating further from its own trend is blamed, unless a twin prints both or has already told which it is."""
    witnessed = pl.col("borne_out").fill_null(False) | pl.col("twins").is_not_null()
    off, rival = ((pl.col(name) / pl.col(f"expected_{name}")).log().abs() for name in (own, other))
    return pl.when(_UNCONTESTED & ~witnessed).then((pl.col(f"excess_{step}").abs() <= 1) | (off < rival))


def _static_in_step(static: str, dynamic: str, step: str) -> pl.Expr:
    return pl.col(static) * (pl.col(dynamic) / pl.col(f"expected_{step}")) ** (1 / STEP_EXPONENTS[0])


def _not_left_behind(own: str, other: str) -> pl.Expr:
    return (
        (pl.col(own) != pl.col(other)) | pl.col("decided").list.contains(own) | ~pl.col("decided").list.contains(other)
    )


@rule("mass_kg", hard=True, expected=_USUAL_MASS, margin=0.15)
def mass_fits_in_ring() -> pl.Expr:
    """A bearing cannot weigh much more than a solid steel ring of its size."""
    # The allowance is for rounding: small bearings have their mass printed to one digit.
    return _MASS.le(physics.MASS_SHARE.bounds[1] * _SOLID)


@rule("mass_kg", expected=_USUAL_MASS, margin=0.15)
def mass_fills_ring() -> pl.Expr:
    """A bearing is mostly steel, and weighs over a third of a solid ring of its size."""
    return _MASS.ge(physics.MASS_SHARE.bounds[0] * _SOLID)


@rule("mass_kg", expected=_USUAL_MASS, margin=0.15)
def mass_follows_series() -> pl.Expr:
    """The bearings of one series weigh much the same share of a solid ring."""
    return pl.col("excess_mass_kg").abs() <= 1


@rule("c0_kn", expected=pl.when("outvoted").then("twin_c0_kn"), witness="twins")
def static_rating_matches_twins() -> pl.Expr:
    """A series that has the same ratings at other sizes prints the same C here, and another C0."""
    return _matches_twins("c0_kn")


@rule("c_kn", expected=pl.when("outvoted").then("twin_c_kn"), witness="twins")
def dynamic_rating_matches_twins() -> pl.Expr:
    """A series that has the same ratings at other sizes prints the same C0 here, and another C."""
    return _matches_twins("c_kn")


@rule("c0a_kn", expected=pl.when("outvoted").then("twin_c0a_kn"), witness="twins")
def static_axial_rating_matches_twins() -> pl.Expr:
    """A series that has the same ratings at other sizes prints the same Ca here, and another C0a."""
    return _matches_twins("c0a_kn")


@rule("ca_kn", expected=pl.when("outvoted").then("twin_ca_kn"), witness="twins")
def dynamic_axial_rating_matches_twins() -> pl.Expr:
    """A series that has the same ratings at other sizes prints the same C0a here, and another Ca."""
    return _matches_twins("ca_kn")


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
    return _RATIO.le(physics.MOST_STATIC_TO_DYNAMIC)


@rule("c0_kn", expected=_static_in_step("c0_kn", "c_kn", "radial_step"), margin=0.0, fine=True)
def static_rating_is_in_step() -> pl.Expr:
    """Within a series C0 and C keep step to a few per cent. Here they do not, and C0 is the likelier slip."""
    return _in_step("c0_kn", "c_kn", "radial_step")


@rule("c_kn", expected=pl.col("expected_radial_step"), margin=0.0, fine=True)
def dynamic_rating_is_in_step() -> pl.Expr:
    """Within a series C and C0 keep step to a few per cent. Here they do not, and C is the likelier slip."""
    return _in_step("c_kn", "c0_kn", "radial_step")


@rule("c0a_kn", expected=_static_in_step("c0a_kn", "ca_kn", "axial_step"), margin=0.0, fine=True)
def static_axial_rating_is_in_step() -> pl.Expr:
    """Within a series C0a and Ca keep step to a few per cent. Here they do not, and C0a is the likelier slip."""
    return _in_step("c0a_kn", "ca_kn", "axial_step")


@rule("ca_kn", expected=pl.col("expected_axial_step"), margin=0.0, fine=True)
def dynamic_axial_rating_is_in_step() -> pl.Expr:
    """Within a series Ca and C0a keep step to a few per cent. Here they do not, and Ca is the likelier slip."""
    return _in_step("ca_kn", "c0a_kn", "axial_step")


@rule("c_kn")
def dynamic_rating_is_not_left_behind() -> pl.Expr:
    """C0 has been decided to be what is printed for C. If the two were swapped, C is still to be mended."""
    return _not_left_behind("c_kn", "c0_kn")


@rule("c0_kn")
def static_rating_is_not_left_behind() -> pl.Expr:
    """C has been decided to be what is printed for C0. If the two were swapped, C0 is still to be mended."""
    return _not_left_behind("c0_kn", "c_kn")
