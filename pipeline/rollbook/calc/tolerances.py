"""Look up the tolerances of each part."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from rollbook.interpret.notation.codes import fineness
from rollbook.model.schema.accuracy import PartTolerance, Tolerance
from rollbook.model.schema.parts import Part
from rollbook.model.schema.staging import PrintedPart
from rollbook.model.schema.terms import Basis, Quality, Quantity
from rollbook.project.profile import FootnoteEntry, matches
from rollbook.reconcile.offers import Offers

Place = tuple[Quantity, str, str | None]
"""A quantity, a grade and only_for_grade."""

Found = dict[Place, PartTolerance]


class SeriesTolerances:
    """The tolerances of one series, in groups that hold for the same sizes."""

    def __init__(self, rows: Iterable[Tolerance], table_dates: Mapping[str, str]) -> None:
        by_size: dict[tuple[object, ...], list[Tolerance]] = defaultdict(list)
        for row in rows:
            by_size[
                table_dates[row.table_id], row.basis, row.over_mm, row.up_to_mm, row.size_mm, row.designation
            ].append(row)
        # Where several hold, the last wins: the newest edition, a row for the very variant, the band that ends first.
        self._groups = sorted(
            by_size.values(),
            key=lambda rows: (
                table_dates[rows[0].table_id],
                len(rows[0].designation or ""),
                -(rows[0].up_to_mm or 1e9),
            ),
        )
        self._grades = sorted({r.grade for rows in self._groups for r in rows if not r.quantity.endswith("clearance")})

    def of(
        self, part: Part, name: PrintedPart, offers: Offers, flags: Mapping[str, Quality]
    ) -> Iterator[PartTolerance]:
        """`flags` are the part's doubted attributes. A limit is no surer than the size by which it was looked up."""
        rows = {(r.quantity, r.grade, r.only_for_grade): r for g in self._groups if _holds(g[0], part, name) for r in g}
        found: Found = {
            place: PartTolerance(
                part_tolerance_id=_name(part, place),
                part_id=part.part_id,
                quantity=row.quantity,
                grade=row.grade,
                only_for_grade=row.only_for_grade,
                lower_um=row.lower_um,
                upper_um=row.upper_um,
                tolerance_id=row.tolerance_id,
                footnote=None,
                quality=_worst(row.quality, *(flags.get(size, "ok") for size in _sizes(row.basis, part))),
            )
            for place, row in rows.items()
        }
        grades, classes = offers.codes(name, "grade"), offers.codes(name, "clearance")
        for footnote in offers.profile(part.maker).footnote:
            for quantity in footnote.quantities if matches(footnote.match, name.series, name.suffix) else ():
                _apply(footnote, quantity, found, part, grades or self._grades)
        for (quantity, grade, only), limits in found.items():
            offered = classes if quantity.endswith("clearance") else grades
            if (offered is None or grade in offered or grade == "any") and (
                not only or grades is None or only in grades
            ):
                yield limits


def _name(part: Part, place: Place) -> str:
    return f"{part.part_id} {place[0]} {place[1]}" + (f" for {place[2]}" if place[2] else "")


def _key(part: Part) -> str:
    return part.part_id.partition(":")[2]


def _sizes(basis: Basis, part: Part) -> tuple[str, ...]:
    """The attributes by whose mean a table is looked up."""
    if basis == "pitch_diameter" and part.pitch_diameter_mm is None:
        return "bore_mm", "outside_diameter_mm"
    return () if basis in ("all", "designation") else (f"{basis}_mm",)


def _worst(*qualities: Quality) -> Quality:
    return "disputed" if "disputed" in qualities else "suspect" if "suspect" in qualities else "ok"


def _holds(row: Tolerance, part: Part, name: PrintedPart) -> bool:
    if row.basis == "all":
        return True
    if row.designation:
        stem = (name.series + name.size).replace("-", "")
        return row.designation.replace("-", "") in (stem, _key(part).replace("-", ""))
    if row.basis == "designation":
        return False
    # Rounded, so that a size converted from inches does not step over the edge of its band.
    size = round(fmean(getattr(part, size) for size in _sizes(row.basis, part)), 1)
    if row.size_mm is not None:
        return size == round(row.size_mm, 1)
    return round(row.over_mm or 0, 1) < size <= round(row.up_to_mm or size, 1)


def _apply(footnote: FootnoteEntry, quantity: Quantity, found: Found, part: Part, grades: Sequence[str]) -> None:
    def take(grade: str, source: PartTolerance | None) -> None:
        if source:
            place = quantity, grade, None
            found[place] = replace(
                source, part_tolerance_id=_name(part, place), quantity=quantity, grade=grade, footnote=footnote.reason
            )

    if footnote.use_quantity:
        for (other, grade, _), source in list(found.items()):
            take(grade, source if other == footnote.use_quantity else None)
    for grade, other_grade in footnote.use_grade.items():
        found.pop((quantity, grade, None), None)
        take(grade, found.get((quantity, other_grade, None)))
    ranked = sorted((rank, grade) for grade in grades if (rank := fineness(grade)))
    for (family, _), grade in ranked if footnote.use_coarser_grade else ():
        coarser = [g for rank, g in ranked if rank < (fineness(grade) or rank) and (rank[0] == family or g == "P0")]
        if (quantity, grade, None) not in found and coarser:
            take(grade, found.get((quantity, coarser[-1], None)))
    if footnote.limits_um:
        found[quantity, "any", None] = PartTolerance(
            part_tolerance_id=_name(part, (quantity, "any", None)),
            part_id=part.part_id,
            quantity=quantity,
            grade="any",
            only_for_grade=None,
            lower_um=min(footnote.limits_um),
            upper_um=max(footnote.limits_um),
            tolerance_id=None,
            footnote=footnote.reason,
            quality="ok",
        )
    for place in list(found) if footnote.only_grades is not None else ():
        if place[0] == quantity and place[1] not in (footnote.only_grades or ()):
            del found[place]
