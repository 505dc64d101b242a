"""Everything that the warehouse holds about one part, found by its name or by a full order code."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from rollbook.model.errors import RollbookError
from rollbook.model.schema.accuracy import PartTolerance
from rollbook.model.schema.builds import Counterbores, SeriesCode
from rollbook.model.schema.parts import MountingHole, Part, PartLimit, PartOption, PartValue, SpeedLimit
from rollbook.model.schema.review import Conflict, Finding
from rollbook.query.connection import Connection, fetch, records
from rollbook.query.design.builds import Build, build_of, covers
from rollbook.query.design.order_codes import Choice, read_codes
from rollbook.query.names import match_beginnings, match_parts, plain, unknown_part
from rollbook.query.wording import number

_SIZE = re.compile(r"(\d+(?:[.,]\d+)?)[X×*](\d+(?:[.,]\d+)?)(?:[X×*](\d+(?:[.,]\d+)?))?")
_SAME_SIZE_MM = 0.06
"""Allows for sizes that were converted from inches."""


@dataclass(frozen=True)
class DataSheet:
    """One part. Under an order code, its sealing, speed limits and tolerances are those of the build that it names."""

    part: Part
    limits: PartLimit
    values: tuple[PartValue, ...]
    speeds: tuple[SpeedLimit, ...]
    holes: tuple[MountingHole, ...]
    tolerances: tuple[PartTolerance, ...]
    options: tuple[PartOption, ...]
    conflicts: tuple[Conflict, ...]
    findings: tuple[Finding, ...]
    order: tuple[Choice, ...]
    """The codes that followed the designation."""
    counterbores: Counterbores | None = None
    further_codes: tuple[SeriesCode, ...] = ()
    """Those that are no `options`."""

    @property
    def offered(self) -> bool | None:
        """Whether the part can be ordered with those codes. None where the catalog does not say."""
        return _offered(self.order)


@dataclass(frozen=True)
class Named:
    """A part that a name, a size or an order code means."""

    part: Part
    order_code: str
    order: tuple[Choice, ...] = ()
    build: Build = field(default_factory=Build)


def find_parts(connection: Connection, name: str) -> list[Named]:
    """At least one part: several where makers share the designation or the size."""
    part_ids = [row["part_id"] for row in fetch(connection, "SELECT part_id FROM parts")]
    if exact := match_parts(name, part_ids):
        return [Named(part, part.designation) for part in records(connection, Part, "part_id IN $1", exact)]
    if aside := set_aside(connection, name):
        raise RollbookError(f'{aside[0].message} `rollbook explain "{aside[0].part_id}"` shows what is printed.')
    if size := size_in(name):
        return [Named(part, part.designation) for part in _of_size(connection, size)]
    beginnings = match_beginnings(name, part_ids)
    if found := _ordered(connection, name, beginnings):
        # Codes that only one of the makers uses tell which is meant.
        return [named for named in found if _offered(named.order) is not False] or found
    error = unknown_part(name, part_ids)
    if beginnings and not beginnings[0][1][:1].isdigit():
        part_id, rest = beginnings[0]
        raise RollbookError(
            f'{error} If {part_id} is meant, "{rest}" is not a set of its order codes, which `rollbook show` lists.'
        )
    raise error


def size_in(name: str) -> tuple[float, ...]:
    """Bore, outside diameter and perhaps width from `80x165x22`. Empty for anything else."""
    match = _SIZE.fullmatch(re.sub("[ØΦ⌀]|MM", "", plain(name)))
    return tuple(float(size.replace(",", ".")) for size in match.groups() if size) if match else ()


def _of_size(connection: Connection, size: tuple[float, ...]) -> tuple[Part, ...]:
    columns = ("bore_mm", "outside_diameter_mm", "width_mm")[: len(size)]
    gaps = [f"abs({column} - ${place})" for place, column in enumerate(columns, 1)]
    if parts := records(connection, Part, f"{' + '.join(gaps)} < {_SAME_SIZE_MM}", *size):
        return parts
    query = f"SELECT DISTINCT {', '.join(columns)} FROM parts ORDER BY {' + '.join(gaps)}, 1, 2 LIMIT 3"
    nearest = ("x".join(number(mm) for mm in row.values() if mm) for row in fetch(connection, query, *size))
    raise RollbookError(
        f"No part measures {' × '.join(map(number, size))} mm, as bore, outside diameter and width. "
        f"The nearest sizes are {', '.join(nearest)}."
    )


def _ordered(connection: Connection, name: str, beginnings: Sequence[tuple[str, str]]) -> list[Named]:
    """The parts with the longest name that the rest of the text is a set of codes for.

    Codes may also stand inside a designation, which is then known by its stem.
    """
    stems: dict[str, list[str]] = defaultdict(list)
    query = "SELECT part_id, order_stem FROM part_builds WHERE coalesce(order_tail, seal_code) IS NOT NULL"
    for row in fetch(connection, query):
        stems[f"{row['part_id'].rpartition(':')[0]}:{plain(row['order_stem'])}"].append(row["part_id"])
    starts = [(len(rest), False, part_id, rest) for part_id, rest in beginnings]
    starts += [
        (len(rest), True, part_id, rest) for stem, rest in match_beginnings(name, stems) for part_id in stems[stem]
    ]
    for _, equally_long in groupby(sorted(starts), key=lambda start: start[:2]):
        found = []
        for _, after_stem, part_id, rest in equally_long:
            (part,) = records(connection, Part, "part_id = $1", part_id)
            build = build_of(connection, part)
            if order := read_codes(connection, part, build, rest, after_stem=after_stem):
                words = (build.order_stem if after_stem else part.designation, *(choice.code for choice in order))
                found.append(Named(part, " ".join(words), order, _build(connection, part, order)))
        if found:
            return found
    return []


def _build(connection: Connection, part: Part, order: Sequence[Choice]) -> Build:
    """Where the open build is the one without a code, an order code without a seal code is open."""
    chosen = {choice.option: choice for choice in order}
    sealing = chosen["seal"].meaning if "seal" in chosen else None
    if "seal" not in chosen and part.sealing == "either":
        uncoded = records(connection, PartOption, "part_id = $1 AND option = 'seal' AND code = 'none'", part.part_id)
        sealing = uncoded[0].meaning if uncoded else None
    clearance, grade = chosen.get("clearance"), chosen.get("grade")
    return Build(
        sealing == "sealed" if sealing else None, clearance.code if clearance else None, grade.code if grade else None
    )


def set_aside(connection: Connection, name: str) -> list[Finding]:
    """The errors for which parts of this name were kept out of `parts`."""
    errors = records(connection, Finding, "check_name = 'part_set_aside'")
    meant = match_parts(name, (error.part_id for error in errors if error.part_id))
    return [error for error in errors if error.part_id in meant]


def data_sheets(connection: Connection, name: str) -> list[DataSheet]:
    return [data_sheet(connection, named) for named in find_parts(connection, name)]


def _offered(order: tuple[Choice, ...]) -> bool | None:
    answers = {choice.offered for choice in order}
    return False if False in answers else None if None in answers else True


def data_sheet(connection: Connection, named: Named) -> DataSheet:
    part, build = named.part, build_of(connection, named.part)
    own, listed_as = ("part_id = $1", part.part_id), part.part_id
    if named.build.sealed is not None:
        part = replace(part, sealing="sealed" if named.build.sealed else "open")
    if part.sealing != named.part.sealing:
        listed_as = build.twin_part_id or listed_as
    codes = records(connection, SeriesCode, "maker = $1", part.maker)
    sheet = DataSheet(
        part=part,
        limits=records(connection, PartLimit, *own)[0],
        values=records(connection, PartValue, *own),
        speeds=records(connection, SpeedLimit, "part_id = $1", listed_as),
        holes=records(connection, MountingHole, *own),
        tolerances=records(connection, PartTolerance, *own),
        options=records(connection, PartOption, *own),
        conflicts=records(connection, Conflict, "subject = $1", named.part.part_id),
        findings=records(connection, Finding, *own),
        order=named.order,
        counterbores=build.counterbores,
        further_codes=tuple(code for code in codes if covers(code.series, part, build.suffix)),
    )
    return _as_ordered(sheet) if named.order else sheet


def _as_ordered(sheet: DataSheet) -> DataSheet:
    chosen = {choice.option: choice for choice in sheet.order}
    speeds, tolerances = sheet.speeds, sheet.tolerances
    if sheet.part.sealing in ("open", "sealed"):
        speeds = tuple(speed for speed in speeds if speed.sealing == sheet.part.sealing)
    if clearance := chosen.get("clearance"):
        speeds = tuple(s for s in speeds if not clearance.meaning or s.clearance in ("any", clearance.meaning))
        tolerances = tuple(t for t in tolerances if not _is_clearance(t) or t.grade == clearance.code)
    if grade := chosen.get("grade"):
        special = {(t.quantity, t.grade) for t in tolerances if t.only_for_grade == grade.code}
        tolerances = tuple(
            t
            for t in tolerances
            if (
                t.only_for_grade == (grade.code if (t.quantity, t.grade) in special else None)
                if _is_clearance(t)
                else t.grade in ("any", grade.code)
            )
        )
    limits = sheet.limits
    if slowest := min((s for s in speeds if s.lubricant == "grease"), key=lambda s: s.max_speed_rpm, default=None):
        limits = replace(limits, max_speed_rpm=slowest.max_speed_rpm, speed_basis=slowest.basis)
    return replace(sheet, limits=limits, speeds=speeds, tolerances=tolerances)


def _is_clearance(tolerance: PartTolerance) -> bool:
    return tolerance.quantity.endswith("clearance")
