"""What a maker's catalog.toml says on ordering and mounting, as rows of the warehouse."""

from collections.abc import Iterator

from rollbook.model.schema.builds import UNITS, MountingAdvice, SeriesCode
from rollbook.project.profile import Profile


def series_codes(maker: str, profile: Profile) -> Iterator[SeriesCode]:
    for position, entry in enumerate(profile.code, 1):
        for code, meaning in entry.codes.items():
            yield SeriesCode(
                maker=maker,
                entry=position,
                code=code,
                series=_listed(entry.match),
                option=entry.option,
                meaning=meaning,
                source=entry.reason,
            )


def mounting_advice(maker: str, profile: Profile) -> Iterator[MountingAdvice]:
    for position, entry in enumerate(profile.mounting, 1):
        yield MountingAdvice(
            maker=maker,
            entry=position,
            series=_listed(entry.match),
            topic=entry.topic,
            minimum=entry.min,
            maximum=entry.max,
            unit=None if entry.min is None and entry.max is None else UNITS[entry.topic],
            shaft_fit=entry.shaft,
            housing_fit=entry.housing,
            note=entry.note,
            sealing=entry.when_sealing,
            roller_guidance=entry.when_guidance,
            clearance=_listed(entry.when_clearance),
            rotating_ring=entry.when_rotating,
            source=entry.reason,
        )


def _listed(codes: tuple[str, ...]) -> str | None:
    return " ".join(code.replace(" ", "") for code in codes) or None
