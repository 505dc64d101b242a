"""Plausibility rules on the sizes of a bearing and of its holes."""

import math

import polars as pl

from rollbook.check.rule import rule
from rollbook.model import physics

BORE, OUTSIDE, WIDTH = pl.col("bore_mm"), pl.col("outside_diameter_mm"), pl.col("width_mm")
_SPAN = OUTSIDE - BORE
_SIZE = pl.col("size_in_designation")
_HOLE = pl.coalesce("diameter_mm", "thread_mm")


def _position(diameter: str) -> pl.Expr:
    """0 at the bore, 1 at the outside diameter."""
    return (pl.col(diameter) - BORE) / _SPAN


def _usual(diameter: str, *within: str) -> pl.Expr:
    usual = _position(diameter).median().over("maker", "series", *within)
    return pl.when(usual.is_between(0, 1)).then(BORE + _SPAN * usual)


def _as_usual(diameter: str, *within: str) -> pl.Expr:
    """It takes three sizes to have a custom."""
    sizes = pl.struct(BORE, OUTSIDE).n_unique().over("maker", "series", *within)
    return (sizes < 3) | ((pl.col(diameter) - _usual(diameter, *within)).abs() <= 0.18 * _SPAN)


def _usual_for_hole(size: str) -> pl.Expr:
    """It takes three sizes to have a custom; with fewer, a wrong figure would be its own model."""
    sizes = pl.struct(BORE, OUTSIDE).filter(pl.col(size).is_not_null()).n_unique().over("maker", "series")
    return pl.when(sizes >= 3).then(_HOLE * (pl.col(size) / _HOLE).median().over("maker", "series"))


def _digits(size: pl.Expr, pad: int = 1) -> pl.Expr:
    return size.round().cast(pl.Int64, strict=False).cast(pl.String).str.zfill(pad)


def _in_series(named_so: pl.Expr) -> pl.Expr:
    """Whether most of the series is named in this way."""
    return named_so.mean().over("maker", "series") > 0.6


_BEGINS = _SIZE.str.starts_with(_digits(BORE)) & ((BORE - BORE.round()).abs() < 0.05)
_REST = _SIZE.str.strip_prefix(_digits(BORE))
_SPELLED = _BEGINS & ((_digits(WIDTH) == _REST) | (_digits(WIDTH, 2) == _REST)).fill_null(False)
_HEAD = pl.coalesce(
    pl.when(_SIZE.str.ends_with(_digits(WIDTH, pad))).then(_SIZE.str.strip_suffix(_digits(WIDTH, pad)))
    for pad in (2, 1)
).cast(pl.Float64, strict=False)
_NUMBER = _SIZE.cast(pl.Float64, strict=False)
_PITCH_NAMED = ((BORE + OUTSIDE) / 2 / _NUMBER).log().abs()


@rule("bore_mm", hard=True)
def bore_is_below_outside_diameter() -> pl.Expr:
    """The bore must be smaller than the outside diameter."""
    return (BORE > 0) & (BORE < OUTSIDE)


@rule("bore_mm", expected=_HEAD, margin=0.0)
def bore_matches_designation() -> pl.Expr:
    """The designations of this series spell bore and width, and this one spells another bore."""
    return ~_in_series(_SPELLED) | _SPELLED | (_BEGINS & _HEAD.is_null())


@rule("width_mm", expected=_REST.cast(pl.Float64, strict=False), margin=0.0)
def width_matches_designation() -> pl.Expr:
    """The designations of this series spell bore and width, and this one spells another width."""
    return ~_in_series(_SPELLED) | _SPELLED | ~_BEGINS | _HEAD.is_not_null()


@rule("bore_mm", expected=_NUMBER, margin=0.0)
def bore_matches_size() -> pl.Expr:
    """This series is named by its bore, and this designation has another."""
    return ~_in_series((_NUMBER - BORE).abs() < 0.05) | ((_NUMBER - BORE).abs() < 0.05)


@rule("outside_diameter_mm")
def mean_diameter_matches_size() -> pl.Expr:
    """This series is named by its pitch diameter, which lies about midway between bore and outside diameter."""
    return ~_in_series(_PITCH_NAMED < 0.02) | (_PITCH_NAMED * _NUMBER < 0.1 * _SPAN)


@rule(
    "outside_diameter_mm",
    expected=BORE + 2 * pl.col("expected_thickness_mm"),
    margin=pl.col("expected_thickness_mm") / 2,
)
def section_suits_series() -> pl.Expr:
    """The rings of one series have much the same thickness for their width."""
    # A mass that suits the printed diameters bears them out.
    return (pl.col("excess_thickness_mm").abs() <= 1) | (pl.col("excess_mass_kg").abs() <= 1).fill_null(False)


@rule("bore_mm")
def bore_leaves_a_ring() -> pl.Expr:
    """Even a flanged bearing has a bore of a tenth of its outside diameter."""
    return (BORE / OUTSIDE).ge(physics.BORE_SHARE.bounds[0])


@rule("width_mm")
def width_suits_section() -> pl.Expr:
    """Crossed rollers need a ring that is neither a foil nor a tube."""
    return (WIDTH / _SPAN).is_between(*physics.WIDTH_SHARE.bounds)


@rule("shaft_abutment_mm", hard=True, expected=_usual("shaft_abutment_mm"), margin=0.15 * _SPAN)
def shoulder_clears_bore() -> pl.Expr:
    """A shaft shoulder must be wider than the bore that it locates."""
    return pl.col("shaft_abutment_mm") > BORE


@rule("shaft_abutment_mm", expected=_usual("shaft_abutment_mm"), margin=0.15 * _SPAN)
def shoulder_clears_outer_ring() -> pl.Expr:
    """A shaft shoulder must stay on the inner ring."""
    return _position("shaft_abutment_mm") < 0.55


@rule("housing_abutment_mm", hard=True, expected=_usual("housing_abutment_mm"), margin=0.15 * _SPAN)
def housing_shoulder_holds_ring() -> pl.Expr:
    """A housing shoulder must be narrower than the outside diameter that it locates."""
    return pl.col("housing_abutment_mm") < OUTSIDE


@rule("housing_abutment_mm", expected=_usual("housing_abutment_mm"), margin=0.15 * _SPAN)
def housing_shoulder_clears_inner_ring() -> pl.Expr:
    """A housing shoulder must stay on the outer ring."""
    return _position("housing_abutment_mm") > 0.45


@rule("shaft_abutment_mm", expected=_usual("shaft_abutment_mm"), margin=0.1 * _SPAN)
def shoulder_follows_series() -> pl.Expr:
    """The shaft shoulders of one series cover much the same share of the ring."""
    return _as_usual("shaft_abutment_mm")


@rule("housing_abutment_mm", expected=_usual("housing_abutment_mm"), margin=0.1 * _SPAN)
def housing_shoulder_follows_series() -> pl.Expr:
    """The housing shoulders of one series cover much the same share of the ring."""
    return _as_usual("housing_abutment_mm")


@rule("pitch_diameter_mm", expected=_usual("pitch_diameter_mm"), margin=0.1 * _SPAN)
def rollers_run_between_rings() -> pl.Expr:
    """The pitch diameter lies about midway between bore and outside diameter."""
    return _position("pitch_diameter_mm").is_between(*physics.PITCH_POSITION.bounds)


@rule("pcd_mm", about="holes", hard=True, expected=_usual("pcd_mm", "ring", "hole_set"), margin=0.05 * _SPAN)
def bolt_circle_is_on_bearing() -> pl.Expr:
    """A bolt circle must lie between the bore and the outside diameter."""
    return pl.col("pcd_mm").is_between(BORE, OUTSIDE, closed="none")


@rule("pcd_mm", about="holes", expected=_usual("pcd_mm", "ring", "hole_set"), margin=0.05 * _SPAN)
def bolt_circle_is_on_its_ring() -> pl.Expr:
    """The inner ring's bolt circle lies inside the rollers, and the outer ring's outside them."""
    return pl.when(pl.col("ring") == "inner").then(_position("pcd_mm") < 0.55).otherwise(_position("pcd_mm") > 0.5)


@rule("pcd_mm", about="holes", expected=_usual("pcd_mm", "ring", "hole_set"), margin=0.05 * _SPAN)
def bolt_circle_follows_series() -> pl.Expr:
    """The bolt circles of one series lie at much the same place in their ring."""
    return _as_usual("pcd_mm", "ring", "hole_set")


@rule("count", about="holes", hard=True)
def holes_fit_their_circle() -> pl.Expr:
    """The holes must have room side by side on their bolt circle."""
    return pl.col("count") * _HOLE < math.pi * pl.col("pcd_mm")


@rule("depth_mm", about="holes", hard=True, expected=_usual_for_hole("depth_mm"), margin=0.35)
def hole_ends_within_ring() -> pl.Expr:
    """A hole cannot be deeper than the bearing is wide."""
    return pl.col("depth_mm") <= WIDTH


@rule("counterbore_depth_mm", about="holes", hard=True, expected=_usual_for_hole("counterbore_depth_mm"), margin=0.35)
def counterbore_ends_within_ring() -> pl.Expr:
    """A counterbore must be less deep than the bearing is wide."""
    return pl.col("counterbore_depth_mm") < WIDTH


@rule("counterbore_diameter_mm", about="holes", expected=_usual_for_hole("counterbore_diameter_mm"))
def counterbore_takes_a_bolt_head() -> pl.Expr:
    """A counterbore is wider than its hole, by as much as a bolt's head needs."""
    return (pl.col("counterbore_diameter_mm") / _HOLE).is_between(1.1, 2.6)
