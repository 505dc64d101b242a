"""Everything that the warehouse holds about one part, found by its name or by a full order code."""

from dataclasses import dataclass, replace
from itertools import groupby

from rollbook.model.errors import RollbookError
from rollbook.model.schema.accuracy import PartTolerance
from rollbook.model.schema.parts import MountingHole, Part, PartLimit, PartOption, PartValue, SpeedLimit
from rollbook.model.schema.review import Conflict, Finding
from rollbook.query.connection import Connection, fetch, records
from rollbook.query.names import match_beginnings, match_parts, unknown_part
from rollbook.query.order_codes import Choice, read_codes


@dataclass(frozen=True)
class DataSheet:
    """One part. Under an order code, `speeds` and `tolerances` are those of the build that it names."""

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

    @property
    def offered(self) -> bool | None:
        """Whether the part can be ordered with those codes. None where the catalog does not say."""
        return _offered(self.order)


@dataclass(frozen=True)
class Named:
    """A part that a name or an order code means."""

    part: Part
    order: tuple[Choice, ...] = ()


def find_parts(connection: Connection, name: str) -> list[Named]:
    """At least one part: several where makers share the designation."""
    part_ids = [row["part_id"] for row in fetch(connection, "SELECT part_id FROM parts")]
    if exact := match_parts(name, part_ids):
        return [Named(part) for part in records(connection, Part, "part_id IN $1", exact)]
    if aside := set_aside(connection, name):
        raise RollbookError(f'{aside[0].message} `rollbook explain "{aside[0].part_id}"` shows what is printed.')
    beginnings = match_beginnings(name, part_ids)
    for _, equally_long in groupby(beginnings, key=lambda beginning: len(beginning[1])):
        found = [
            Named(part, order)
            for part_id, rest in equally_long
            for part in records(connection, Part, "part_id = $1", part_id)
            if (order := read_codes(connection, part, rest))
        ]
        if found:
            # Codes that only one of the makers uses tell which is meant.
            return [named for named in found if _offered(named.order) is not False] or found
    error = unknown_part(name, part_ids)
    if beginnings and not beginnings[0][1][:1].isdigit():
        part_id, rest = beginnings[0]
        raise RollbookError(
            f'{error} If {part_id} is meant, "{rest}" is not a set of its order codes, which `rollbook show` lists.'
        )
    raise error


def set_aside(connection: Connection, name: str) -> list[Finding]:
    """The errors for which parts of this name were kept out of `parts`."""
    errors = records(connection, Finding, "check_name = 'part_set_aside'")
    meant = match_parts(name, (error.part_id for error in errors if error.part_id))
    return [error for error in errors if error.part_id in meant]


def data_sheets(connection: Connection, name: str) -> list[DataSheet]:
    return [_as_ordered(_data_sheet(connection, named)) for named in find_parts(connection, name)]


def _offered(order: tuple[Choice, ...]) -> bool | None:
    answers = {choice.offered for choice in order}
    return False if False in answers else None if None in answers else True


def _data_sheet(connection: Connection, named: Named) -> DataSheet:
    own = "part_id = $1", named.part.part_id
    return DataSheet(
        part=named.part,
        limits=records(connection, PartLimit, *own)[0],
        values=records(connection, PartValue, *own),
        speeds=records(connection, SpeedLimit, *own),
        holes=records(connection, MountingHole, *own),
        tolerances=records(connection, PartTolerance, *own),
        options=records(connection, PartOption, *own),
        conflicts=records(connection, Conflict, "subject = $1", named.part.part_id),
        findings=records(connection, Finding, *own),
        order=named.order,
    )


def _as_ordered(sheet: DataSheet) -> DataSheet:
    chosen = {choice.option: choice for choice in sheet.order}
    speeds, tolerances = sheet.speeds, sheet.tolerances
    if (seal := chosen.get("seal")) and seal.meaning:
        speeds = tuple(speed for speed in speeds if speed.sealing == seal.meaning)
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
    return replace(sheet, speeds=speeds, tolerances=tolerances)


def _is_clearance(tolerance: PartTolerance) -> bool:
    return tolerance.quantity.endswith("clearance")
