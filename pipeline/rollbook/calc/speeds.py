"""The speed limits of each part, from the figures that its maker's catalog states."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

from rollbook.interpret.notation.units import tidy
from rollbook.model.schema.parts import Part, PartValue, SpeedLimit
from rollbook.model.schema.staging import PrintedSpeed
from rollbook.model.schema.terms import Clearance, Lubricant, Sealing
from rollbook.reconcile.editions import Dates, newest

PRINTED_SPEEDS: Mapping[str, Lubricant] = {"speed_grease_rpm": "grease", "speed_oil_rpm": "oil"}
"""The attributes of a part whose own row prints a speed limit, which then outranks a general figure."""

Condition = tuple[Lubricant, Sealing, Clearance]


def speed_limits(
    part: Part, stated: Sequence[PrintedSpeed], own: Sequence[PartValue], assumed_dmn: float, dates: Dates
) -> Iterator[SpeedLimit]:
    """Where the part's build is not known, every figure that might apply does, and the lowest is taken."""
    mean = (part.bore_mm + part.outside_diameter_mm) / 2
    sealings: list[Sealing] = (
        [part.sealing] if part.sealing == "open" or part.sealing == "sealed" else ["open", "sealed"]
    )
    figures: dict[Condition, tuple[float, str | None]] = {}
    for figure in sorted(_applying(part, stated, dates), key=lambda figure: (-figure.dmn, figure.observation_id)):
        for sealing in (sealing for sealing in sealings if figure.sealing in (None, sealing)):
            figures[figure.lubricant, sealing, figure.clearance] = figure.dmn, figure.observation_id
    for value in (value for value in own if value.value > 0):
        lubricant = PRINTED_SPEEDS[value.attribute]
        figures = {condition: figure for condition, figure in figures.items() if condition[0] != lubricant}
        figures |= {
            (lubricant, sealing, "any"): (tidy(value.value * mean), value.observation_id) for sealing in sealings
        }
    assumed: set[Condition] = set()
    if not any(lubricant == "grease" for lubricant, _, _ in figures):
        assumed = {("grease", sealing, "any") for sealing in sealings}
        # Grease never allows more than oil does.
        lowest = min([assumed_dmn, *(dmn for dmn, _ in figures.values())])
        figures |= dict.fromkeys(assumed, (lowest, None))
    for condition, (dmn, observation_id) in figures.items():
        basis: Literal["catalog", "assumed"] = "assumed" if condition in assumed else "catalog"
        yield SpeedLimit(
            part_id=part.part_id,
            lubricant=condition[0],
            sealing=condition[1],
            clearance=condition[2],
            dmn=dmn,
            max_speed_rpm=tidy(dmn / mean),
            basis=basis,
            observation_id=observation_id,
            quality=part.quality,
        )


def _applying(part: Part, stated: Sequence[PrintedSpeed], dates: Dates) -> list[PrintedSpeed]:
    """Those of the newest edition that has any for the part."""
    fitting = [
        figure
        for figure in stated
        if (not figure.series or part.series in figure.series.split())
        and (not figure.roller_guidance or part.roller_guidance in (None, *figure.roller_guidance.split()))
    ]
    latest = newest((figure.document_id for figure in fitting), dates)
    return [figure for figure in fitting if figure.document_id in latest]
