"""The computed limits of a part, each as its formula with the part's figures put in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rollbook.model.constants import PRINTED_AXIAL_LIMITS, PRINTED_MOMENT_LIMITS, STATIC_AXIAL_FACTOR
from rollbook.model.schema.parts import Part, PartLimit, SpeedLimit
from rollbook.query.wording import number, rounded


@dataclass(frozen=True)
class Formula:
    attribute: str
    value: float
    steps: tuple[str, ...]
    inputs: tuple[str, ...]
    """The printed attributes on which it rests."""


def formulas(part: Part, limits: PartLimit | None, speeds: Sequence[SpeedLimit]) -> Iterator[Formula]:
    """The results are the published ones. Nothing is computed a second time here."""
    if limits is None:
        return
    c0, dpw = _static_rating(part, limits), _pitch(part, limits)
    rating, factor = number(c0.value), STATIC_AXIAL_FACTOR
    if limits.m0_basis == "printed":
        step = f"M0 = {number(limits.m0_knm)} kN·m, as printed. C0 · Dpw / 2 is no lower."
        yield Formula("m0_knm", limits.m0_knm, (step,), PRINTED_MOMENT_LIMITS)
    else:
        step = f"M0 = C0 · Dpw / 2 = {rating} kN · {number(dpw.value)} mm / 2 = {rounded(limits.m0_knm)} kN·m"
        yield Formula("m0_knm", limits.m0_knm, (step, *c0.steps, *dpw.steps), c0.inputs + dpw.inputs)
    if limits.fa0_basis == "printed":
        step = f"Fa0 = {number(limits.fa0_kn)} kN, as printed. C0 / {factor} is no lower."
        source = PRINTED_AXIAL_LIMITS[:1] if part.c0a_kn == limits.fa0_kn else PRINTED_AXIAL_LIMITS[1:]
        yield Formula("fa0_kn", limits.fa0_kn, (step,), source)
    else:
        step = f"Fa0 = C0 / {factor} = {rating} kN / {factor} = {rounded(limits.fa0_kn)} kN"
        yield Formula("fa0_kn", limits.fa0_kn, (step, *c0.steps), c0.inputs)
    steps = ["The lowest limit with grease of n = dmn / dm, with dm = (d + D) / 2:"]
    for speed in speeds:
        condition = ", ".join(word for word in (speed.lubricant, speed.sealing, speed.clearance) if word != "any")
        assumed = " (dmn assumed: the maker states none)" if speed.basis == "assumed" else ""
        steps.append(
            f"{condition}: {number(speed.dmn)} / ({_mean(part)}) = {rounded(speed.max_speed_rpm)} rpm{assumed}"
        )
    yield Formula("max_speed_rpm", limits.max_speed_rpm, tuple(steps), ("bore_mm", "outside_diameter_mm"))
    yield c0
    yield dpw


def _static_rating(part: Part, limits: PartLimit) -> Formula:
    value = limits.static_rating_kn
    if limits.rating_basis == "radial":
        return Formula("static_rating_kn", value, (f"C0 = {number(value)} kN, as printed",), ("c0_kn",))
    step = (
        f"C0 = {STATIC_AXIAL_FACTOR} · C0a = {STATIC_AXIAL_FACTOR} · {number(part.c0a_kn or 0)} kN "
        f"= {number(value)} kN, because no radial rating is printed"
    )
    return Formula("static_rating_kn", value, (step,), ("c0a_kn",))


def _pitch(part: Part, limits: PartLimit) -> Formula:
    value = limits.dpw_mm
    if limits.pitch_basis == "printed":
        return Formula("dpw_mm", value, (f"Dpw = {number(value)} mm, as printed",), ("pitch_diameter_mm",))
    step = f"Dpw = (d + D) / 2 = {_mean(part)} = {number(value)} mm, because no pitch diameter is printed"
    return Formula("dpw_mm", value, (step,), ("bore_mm", "outside_diameter_mm"))


def _mean(part: Part) -> str:
    return f"({number(part.bore_mm)} + {number(part.outside_diameter_mm)}) / 2"
