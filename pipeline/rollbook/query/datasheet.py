"""Everything that the warehouse holds about one part, found by its name or by a full order code."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rollbook.model.constants import SAME_SIZE_MM
from rollbook.model.errors import RollbookError
from rollbook.model.schema.accuracy import PartTolerance
from rollbook.model.schema.builds import Counterbores, SeriesCode
from rollbook.model.schema.parts import MountingHole, Part, PartLimit, PartOption, PartValue, SpeedLimit
from rollbook.model.schema.references import CrossReference
from rollbook.model.schema.review import Conflict, Finding
from rollbook.query.connection import Connection, fetch, records
from rollbook.query.design.index import PartIndex
from rollbook.query.design.order_codes import Choice, Named, is_offered, read_codes
from rollbook.query.names import Beginning, in_latin, match_parts, packed, plain, unknown_part
from rollbook.query.wording import claim_text, number
from rollbook.warehouse.macros.equivalents import packed_sql

_SIZE = re.compile(r"(\d+(?:[.,]\d+)?)[X×*](\d+(?:[.,]\d+)?)(?:[X×*](\d+(?:[.,]\d+)?))?")


@dataclass(frozen=True)
class DataSheet:
    """One part. Under an order code, its sealing, speed limits and tolerances are those of the build that it names."""

    part: Part
    limits: PartLimit | None
    """None for a size whose catalog prints no rating."""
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
    cross_references: tuple[CrossReference, ...] = ()
    """The other names that its maker gives it, and the claims of others to match it."""

    @property
    def offered(self) -> bool | None:
        """Whether the part can be ordered with those codes. None where the catalog does not say."""
        return is_offered(self.order)


class UnknownPart(RollbookError):
    """A name that no part has. `claims` are the cross-references that give it as another name of a part."""

    def __init__(self, message: str, claims: Sequence[CrossReference]) -> None:
        super().__init__(message)
        self.claims = claims


def find_parts(index: PartIndex, name: str) -> list[Named]:
    """At least one part: several where makers share the designation or the size."""
    if exact := match_parts(name, index.series):
        return [Named(part, part.designation) for part in map(index.part, exact)]
    if aside := set_aside(index.connection, name):
        raise RollbookError(f'{aside[0].message} `rollbook explain "{aside[0].part_id}"` shows what is printed.')
    if size := size_in(name):
        return [Named(part, part.designation) for part in _of_size(index.connection, size)]
    text = in_latin(name)
    beginnings = list(index.names.beginning(text))
    if found := _ordered(index, text, beginnings):
        return found
    message, claims = str(unknown_part(name, index.series)), claims_on(index, text)
    if claims:
        message = f'No part is named "{name}". {" ".join(map(claim_text, claims))}'
    elif beginnings and not (rest := plain(text[beginnings[-1].end :]))[:1].isdigit():
        part_id = min(b.meant[0] for b in beginnings if b.end == beginnings[-1].end)
        message += f' If {part_id} is meant, "{rest}" is not a set of its order codes, which `rollbook show` lists.'
    raise UnknownPart(message, claims)


def claims_on(index: PartIndex, text: str, start: int = 0) -> list[CrossReference]:
    """The cross-references whose name is the longest that begins here. Codes may follow it, but no more digits."""
    found = [
        b
        for b in index.other_names.beginning(text, start)
        if not text[b.end - 1 : b.end + 1].isdigit() or b.end == len(text)
    ]
    return [beginning.meant for beginning in found if beginning.end == found[-1].end]


def size_in(name: str) -> tuple[float, ...]:
    """Bore, outside diameter and perhaps width from `80x165x22`. Empty for anything else."""
    match = _SIZE.fullmatch(re.sub("[ØΦ⌀]|MM", "", plain(name)))
    return tuple(float(size.replace(",", ".")) for size in match.groups() if size) if match else ()


def _of_size(connection: Connection, size: tuple[float, ...]) -> tuple[Part, ...]:
    """A part whose width is not printed is found by its diameters."""
    columns = ("bore_mm", "outside_diameter_mm", "width_mm")[: len(size)]
    gaps = [f"coalesce(abs({column} - ${place}), 0)" for place, column in enumerate(columns, 1)]
    if parts := records(connection, Part, f"{' + '.join(gaps)} < {SAME_SIZE_MM}", *size):
        return parts
    query = f"SELECT DISTINCT {', '.join(columns)} FROM parts ORDER BY {' + '.join(gaps)}, 1, 2 LIMIT 3"
    nearest = ("x".join(number(mm) for mm in row.values() if mm) for row in fetch(connection, query, *size))
    raise RollbookError(
        f"No part measures {' × '.join(map(number, size))} mm, as bore, outside diameter and width. "
        f"The nearest sizes are {', '.join(nearest)}."
    )


def _ordered(index: PartIndex, text: str, beginnings: Sequence[Beginning[tuple[str, bool]]]) -> list[Named]:
    """The parts with the longest name that the rest of the text is a set of codes for.

    Codes may also stand inside a designation, which is then known by its stem. Those that only one of the makers uses
    tell which is meant.
    """
    ranked = [
        ((end, not is_stem, is_offered(named.order) is not False, exact), named)
        for (part_id, is_stem), end, exact in beginnings
        if (named := read_codes(index, part_id, plain(text[end:]), after_stem=is_stem))
    ]
    return [named for rank, named in ranked if rank == max(rank for rank, _ in ranked)]


def set_aside(connection: Connection, name: str) -> list[Finding]:
    """The errors for which parts of this name were kept out of `parts`."""
    errors = records(connection, Finding, "check_name = 'part_set_aside'")
    meant = match_parts(name, (error.part_id for error in errors if error.part_id))
    return [error for error in errors if error.part_id in meant]


def data_sheets(connection: Connection, name: str) -> list[DataSheet]:
    index = PartIndex(connection)
    return [data_sheet(index, named) for named in find_parts(index, name)]


def data_sheet(index: PartIndex, named: Named) -> DataSheet:
    connection, part, build = index.connection, named.part, index.build(named.part.part_id)
    own, listed_as = ("part_id = $1", part.part_id), part.part_id
    if named.build.sealed is not None:
        part = replace(part, sealing="sealed" if named.build.sealed else "open")
    if part.sealing != named.part.sealing:
        listed_as = build.twin_part_id or listed_as
    sheet = DataSheet(
        part=part,
        limits=next(iter(records(connection, PartLimit, *own)), None),
        values=records(connection, PartValue, *own),
        speeds=records(connection, SpeedLimit, "part_id = $1", listed_as),
        holes=records(connection, MountingHole, *own),
        tolerances=records(connection, PartTolerance, *own),
        options=records(connection, PartOption, *own),
        conflicts=records(connection, Conflict, "subject = $1", named.part.part_id),
        findings=records(connection, Finding, *own),
        order=named.order,
        counterbores=build.counterbores,
        further_codes=tuple(index.further_codes(part.part_id)),
        cross_references=(*records(connection, CrossReference, *own), *_naming(index, part)),
    )
    return _as_ordered(sheet) if named.order else sheet


def _naming(index: PartIndex, part: Part) -> Sequence[CrossReference]:
    """The cross-references of other parts that name this one."""
    where = f"{packed_sql('name')} = $1 AND part_id <> $2 AND coalesce(other_maker, $3) = $3"
    return records(index.connection, CrossReference, where, packed(part.designation), part.part_id, part.maker)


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
    slowest = min((s for s in speeds if s.lubricant == "grease"), key=lambda s: s.max_speed_rpm, default=None)
    if limits and slowest:
        limits = replace(limits, max_speed_rpm=slowest.max_speed_rpm, speed_basis=slowest.basis)
    return replace(sheet, limits=limits, speeds=speeds, tolerances=tolerances)


def _is_clearance(tolerance: PartTolerance) -> bool:
    return tolerance.quantity.endswith("clearance")
