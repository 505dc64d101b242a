"""The mounting sheet of a part. What its maker does not state is left out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from rollbook.model.constants import FRICTION_COEFFICIENT
from rollbook.model.errors import RollbookError
from rollbook.model.schema.builds import UNITS, MountingAdvice
from rollbook.model.schema.design import BoltCount, BoltTorque
from rollbook.model.schema.parts import Part
from rollbook.model.schema.terms import Quality
from rollbook.query.connection import Connection, fetch, records
from rollbook.query.datasheet import DataSheet, data_sheet, find_parts
from rollbook.query.design.builds import Build, build_of, covers
from rollbook.query.design.duties import duty_of
from rollbook.query.design.index import PartIndex
from rollbook.query.design.order_codes import Named
from rollbook.query.design.seats import Fit, Use, fits_of, printed_at, told_by
from rollbook.query.wording import number, rounded
from rollbook.warehouse.macros.cautions import EXPLANATIONS

_BOLT_HOLE_PLAY = 1.25
"""A through hole is at most this much wider than its bolt (ISO 273, coarse series)."""

_CLAMPING = ("housing_depth", "flange_thickness", "flange_gap", "flange_interference", "inner_flange_bolts")
"""These topics are about a clamping flange, which rings with their own holes do not need."""

_ESTIMATE = "An estimate, without preload and seals."


@dataclass(frozen=True, kw_only=True)
class Instruction:
    """One line of the sheet: figures, words, or both."""

    topic: str
    detail: str | None = None
    """The ring, thread or build that it is about."""
    minimum: float | None = None
    maximum: float | None = None
    unit: str | None = None
    note: str | None = None
    source: str


@dataclass(frozen=True, kw_only=True)
class MountingSheet:
    """The single figures repeat the chief `instructions`. Each is None where the maker does not state it."""

    part_id: str
    order_code: str
    quality: Quality
    min_housing_wall_mm: float | None
    min_bolt_count: int | None
    """Of the flange that clamps the outer ring."""
    min_flange_thickness_mm: float | None
    friction_torque_nm: float | None
    """Under the loads given."""
    warnings: tuple[str, ...]
    fits: tuple[Fit, ...]
    instructions: tuple[Instruction, ...]


def mounting_sheets(
    connection: Connection, name: str, build: Build, rotating: str | None, loads: Mapping[str, Any]
) -> list[MountingSheet]:
    """A sheet for each part that the name means. `loads` are those of a duty, and may be empty."""
    if rotating not in (None, "inner", "outer"):
        raise RollbookError(f'rotating is "{rotating}". It must be inner or outer.')
    index = PartIndex(connection)
    return [_sheet(index, named, build, rotating, loads) for named in find_parts(index, name)]


def _sheet(
    index: PartIndex, named: Named, asked: Build, rotating: str | None, loads: Mapping[str, Any]
) -> MountingSheet:
    connection = index.connection
    part, build, sheet = named.part, named.build.joined(asked), data_sheet(index, named)
    sealing = part.sealing if build.sealed is None else "sealed" if build.sealed else "open"
    use = Use(_clearances(sheet, build.clearance), build.grade and build.grade.upper(), rotating, sealing)
    advice = _advice(connection, part, use)
    fits = fits_of(connection, part, use, [entry for entry in advice if entry.topic == "fit"])
    worded = [e for e in advice if not (e.shaft_fit or e.housing_fit or e.topic in ("inner_flange_bolts", "friction"))]
    bolts = list(_bolts(connection, sheet, advice))
    if not any(line.topic == "bolt_torque" for line in bolts):
        worded = [entry for entry in worded if entry.topic != "bolt_torque"]
    friction = duty_of(connection, named, fetch, loads)[0]["friction_torque_nm"] if any(loads.values()) else None
    lines = (
        *_shoulders(connection, sheet),
        *bolts,
        *(_worked_out(entry, part, use) for entry in worded),
        *_torques_to_turn(connection, sheet, use, advice, friction),
    )
    count = _least(lines, "outer_flange_bolts")
    return MountingSheet(
        part_id=part.part_id,
        order_code=named.order_code,
        quality=part.quality,
        min_housing_wall_mm=_least(lines, "housing_wall"),
        min_bolt_count=None if count is None else int(count),
        min_flange_thickness_mm=_least(lines, "flange_thickness"),
        friction_torque_nm=friction,
        warnings=tuple(_warnings(sheet, asked, use)),
        fits=fits,
        instructions=lines,
    )


def _least(lines: Sequence[Instruction], topic: str) -> float | None:
    return max((line.minimum for line in lines if line.topic == topic and line.minimum is not None), default=None)


def _clearances(sheet: DataSheet, asked: str | None) -> tuple[str, ...]:
    classes = [offer for offer in sheet.options if offer.option == "clearance"]
    meant = (o.code for o in classes if not asked or asked.upper() in (o.code.upper(), (o.meaning or "").upper()))
    return tuple(meant) or ((asked.upper(),) if asked else ())


def _warnings(sheet: DataSheet, asked: Build, use: Use) -> Iterator[str]:
    yield from (choice.note for choice in sheet.order if choice.note)
    for option, codes in (("clearance", asked.clearance and use.clearances), ("grade", asked.grade and (use.grade,))):
        if codes and not any(offer.option == option and offer.code in codes for offer in sheet.options):
            yield f"The catalog does not list this part in the {option} {codes[0]}."
    if use.rotating and use.rotating == sheet.part.split_ring:
        yield EXPLANATIONS["split_ring_rotates"]
    if sheet.part.quality != "ok":
        yield EXPLANATIONS["flagged_input"]


def _advice(connection: Connection, part: Part, use: Use) -> list[MountingAdvice]:
    """The entries that may hold. Figures that surely hold replace the earlier figures on their topic."""
    suffix, kept = build_of(connection, part).suffix, list[MountingAdvice]()
    for entry in records(connection, MountingAdvice, "maker = $1", part.maker):
        if (
            covers(entry.series, part, suffix)
            and use.allows(entry.clearance, entry.rotating_ring)
            and (not entry.sealing or use.sealing in (entry.sealing, "either", None))
            and (not entry.roller_guidance or part.roller_guidance in (entry.roller_guidance, None))
            and not (part.has_mounting_holes and entry.topic in _CLAMPING)
        ):
            if entry.unit and not _open_conditions(entry, part, use):
                kept = [earlier for earlier in kept if not (earlier.topic == entry.topic and earlier.unit)]
            kept.append(entry)
    return kept


def _open_conditions(entry: MountingAdvice, part: Part, use: Use) -> list[str]:
    """Those that may or may not hold for this part."""
    settled = use.clearances and set(use.clearances) <= set((entry.clearance or "").split())
    conditions = (
        entry.sealing != use.sealing and entry.sealing,
        entry.roller_guidance != part.roller_guidance and entry.roller_guidance,
        not settled and entry.clearance and " or ".join(entry.clearance.split()),
        not use.rotating and entry.rotating_ring and f"{entry.rotating_ring} ring rotating",
    )
    return [condition.replace("_", " ") for condition in conditions if condition]


def _worked_out(entry: MountingAdvice, part: Part, use: Use) -> Instruction:
    """With the part's sizes put in. A figure that needs a width which is not printed stays a rule."""
    section, width = (part.outside_diameter_mm - part.bore_mm) / 2, part.width_mm
    line = Instruction(
        topic=entry.topic,
        detail=", ".join(_open_conditions(entry, part, use)) or None,
        minimum=entry.minimum,
        maximum=entry.maximum,
        unit=entry.unit,
        note=entry.note,
        source=told_by(entry),
    )
    scales = {UNITS["housing_wall"]: (section, 0.0)}
    scales |= {UNITS["flange_thickness"]: (width, 0.0), UNITS["housing_depth"]: (1.0, width)} if width else {}
    if entry.unit not in scales:
        return line
    factor, offset = scales[entry.unit]
    least, most = (None if end is None else round(end * factor + offset, 6) for end in (entry.minimum, entry.maximum))
    return replace(line, minimum=least, maximum=most, unit="mm")


def _value_source(connection: Connection, sheet: DataSheet, attribute: str) -> str:
    value = next(value for value in sheet.values if value.attribute == attribute)
    decided = value.rule == "decision" or not value.observation_id
    return "decisions.toml" if decided else printed_at(connection, value.observation_id or "")


def _shoulders(connection: Connection, sheet: DataSheet) -> Iterator[Instruction]:
    flagged = {finding.attribute for finding in sheet.findings if finding.severity == "warning" or finding.folded_into}
    flagged |= {conflict.attribute for conflict in sheet.conflicts if conflict.status == "open"}
    for seat in ("shaft", "housing"):
        if size := getattr(sheet.part, attribute := f"{seat}_abutment_mm"):
            yield Instruction(
                topic="shoulders",
                detail=seat,
                minimum=size,
                maximum=size,
                unit="mm",
                note="This figure is flagged, and may be a misprint." if attribute in flagged else None,
                source=_value_source(connection, sheet, attribute),
            )


def _bolts(connection: Connection, sheet: DataSheet, advice: Sequence[MountingAdvice]) -> Iterator[Instruction]:
    """The part's own holes, or else the bolts of its clamping flanges; and the torques of those threads."""
    part = sheet.part
    torques = [row for row in records(connection, BoltTorque, "maker = $1", part.maker) if covers(row.series, part)]
    ranges: list[tuple[float, float]] = []
    for hole in sheet.holes:
        size = _thread_mm(hole.thread) if hole.thread else hole.diameter_mm
        if size:
            ranges.append((size, size) if hole.thread else _bolt_for(size, torques))
        stem = (f"{hole.ring}_holes_{hole.hole_set}_", f"{hole.ring}_pcd")
        words = (
            hole.thread or (hole.diameter_mm and f"φ{number(hole.diameter_mm)}"),
            hole.kind,
            hole.pcd_mm and f"on a circle of {number(hole.pcd_mm)} mm",
            hole.quality != "ok" and f"({hole.quality})",
        )
        yield Instruction(
            topic="holes",
            detail=f"{hole.ring} ring",
            minimum=hole.count,
            maximum=hole.count,
            note=" ".join(word for word in words if word) or None,
            source=_value_source(
                connection, sheet, next(v.attribute for v in sheet.values if v.attribute.startswith(stem))
            ),
        )
    flanges = {} if part.has_mounting_holes else {"outer": part.outside_diameter_mm}
    flanges |= {"inner": part.bore_mm} if any(entry.topic == "inner_flange_bolts" for entry in advice) else {}
    counts = [row for row in records(connection, BoltCount, "maker = $1", part.maker) if covers(row.series, part)]
    for ring, diameter in flanges.items():
        holding = (row for row in counts if (row.over_mm or 0) < diameter <= (row.up_to_mm or diameter))
        if row := max(holding, key=lambda row: (bool(row.series), row.min_count), default=None):
            first, last = row.smallest_thread, row.largest_thread
            ranges += [(_thread_mm(first), _thread_mm(last) if last else float("inf"))] if first else []
            yield Instruction(
                topic=f"{ring}_flange_bolts",
                minimum=row.min_count,
                note=first and (f"{first} to {last}" if last else f"{first} or larger"),
                source=printed_at(connection, row.observation_id),
            )
    for torque in sorted(torques, key=lambda row: _thread_mm(row.thread)):
        if any(least <= _thread_mm(torque.thread) <= most for least, most in ranges):
            yield Instruction(
                topic="bolt_torque",
                detail=torque.thread,
                minimum=torque.torque_nm,
                maximum=torque.torque_nm,
                unit="N·m",
                source=printed_at(connection, torque.observation_id),
            )


def _thread_mm(thread: str) -> float:
    return float(thread.removeprefix("M").partition("×")[0])


def _bolt_for(hole_mm: float, torques: Sequence[BoltTorque]) -> tuple[float, float]:
    """The thread that a through hole is drilled for, as a range that is empty if the table has none."""
    sizes = (_thread_mm(row.thread) for row in torques)
    largest = max((size for size in sizes if size < hole_mm), default=0.0)
    return hole_mm / _BOLT_HOLE_PLAY, largest


def _torques_to_turn(
    connection: Connection, sheet: DataSheet, use: Use, advice: Sequence[MountingAdvice], friction: float | None
) -> Iterator[Instruction]:
    for offer in sheet.options:
        least, most = offer.starting_torque_min_nm, offer.starting_torque_max_nm
        if (least or most) and offer.code in use.clearances:
            source = _value_source(connection, sheet, f"starting_torque_{'max' if most else 'min'}_nm")
            yield Instruction(
                topic="starting_torque", detail=offer.code, minimum=least, maximum=most, unit="N·m", source=source
            )
    stated = next((entry for entry in advice if entry.topic == "friction"), None)
    if not sheet.limits or (not stated and friction is None):
        return
    per_kn = FRICTION_COEFFICIENT * sheet.limits.dpw_mm / 2
    torque = float(rounded(per_kn if friction is None else friction))
    yield Instruction(
        topic="friction",
        minimum=torque,
        maximum=torque,
        unit="N·m for each kN of P0" if friction is None else "N·m",
        note=f"{FRICTION_COEFFICIENT:.3f} · P0 · Dpw / 2. {_ESTIMATE}",
        source=told_by(stated) if stated else "the usual rule; this maker states none",
    )
