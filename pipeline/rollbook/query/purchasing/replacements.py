"""Whether another part can take a part's place, in which build, and how it differs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal

from rollbook.model.constants import SAME_SIZE_MM
from rollbook.model.schema.builds import UNCODED
from rollbook.model.schema.parts import MountingHole, Part, PartLimit, SpeedLimit
from rollbook.model.schema.references import CrossReference
from rollbook.query.connection import Row, fetch, records
from rollbook.query.datasheet import UnknownPart, find_parts
from rollbook.query.design.index import PartIndex
from rollbook.query.design.order_codes import Kind, Named, written
from rollbook.query.names import packed
from rollbook.query.purchasing.limits import (
    Difference,
    accuracy,
    clearance,
    grades,
    offers,
    translate_clearance,
    translate_grade,
)
from rollbook.query.wording import claim_text, number, rounded
from rollbook.warehouse.macros import EQUIVALENTS

Verdict = Literal["drop_in", "unknown", "differs"]

COLUMNS = (*EQUIVALENTS.columns, "verdict", "differences", "order_code", "compared_with", "claims")

ROUNDING = 0.01
"""A rating or a speed may be lower by this share and not be worse: each of two figures is rounded to three digits."""

_SIZES = {"bore_mm": "bore", "outside_diameter_mm": "outside diameter", "width_mm": "width"}
_RATINGS = {"c_kn": "C", "c0_kn": "C0", "ca_kn": "Ca", "c0a_kn": "C0a"}
_FLAGS = """
    SELECT part_id, attribute FROM findings
    WHERE (severity = 'warning' OR folded_into IS NOT NULL) AND part_id IS NOT NULL
    UNION SELECT subject, attribute FROM conflicts WHERE status = 'open' ORDER BY ALL"""


@dataclass(frozen=True)
class _Ordered:
    """A part in one build."""

    part: Part
    sealing: str | None
    codes: Mapping[Kind, str]


class Judge:
    """Judges the candidates of the parts that it is made for. Each row is one of the view `equivalents`, and more."""

    def __init__(self, index: PartIndex, part_ids: Iterable[str]) -> None:
        self._index = index
        self._grades, self._accuracy = cache(partial(grades, index)), cache(partial(accuracy, index))
        self._pairs: dict[str, list[Row]] = defaultdict(list)
        wanted = "FROM equivalents WHERE part_id IN (SELECT unnest(string_split($1, chr(10))))"
        for row in fetch(index.connection, wanted, "\n".join(part_ids)):
            self._pairs[row["part_id"]].append(row)
        self._flags: dict[str, list[str]] = defaultdict(list)
        for part_id, attribute in index.connection.execute(_FLAGS).fetchall():
            self._flags[part_id] += [attribute] if attribute else []
        self._claims: dict[tuple[str, str], list[str]] = defaultdict(list)
        for claim in records(index.connection, CrossReference):
            self._claims[claim.part_id, packed(claim.name)].append(claim_text(claim))

    def replacements(self, named: Named) -> list[Row]:
        """Best first. What the order code leaves open is taken as plain as the part can be had."""
        wanted = self._as_ordered(named)
        judged = [self._judged(named, wanted, pair) for pair in self._pairs[named.part.part_id]]
        return [row for _, row in sorted(judged, key=lambda pair: pair[0])]

    def _as_ordered(self, named: Named) -> _Ordered:
        part = named.part
        codes: dict[Kind, str] = {choice.option: choice.code for choice in named.order}
        for option in ("clearance", "grade"):
            if plain := offers(self._index, part.part_id, option):
                codes.setdefault(option, plain[0].code)
        sealing = part.sealing if named.build.sealed is None else "sealed" if named.build.sealed else "open"
        if sealing == "either":
            sealing, codes["seal"] = "open", self._sealing("open", part)[1] or "none"
        return _Ordered(part, sealing, codes)

    def _judged(self, named: Named, wanted: _Ordered, pair: Row) -> tuple[tuple[object, ...], Row]:
        index, part, other = self._index, named.part, self._index.part(pair["other_part_id"])
        own_grade, own_class = wanted.codes.get("grade"), wanted.codes.get("clearance")
        grade = translate_grade(self._accuracy(part.part_id, own_grade), self._grades(other.part_id))
        offer = next((o for o in offers(index, part.part_id, "clearance") if o.code == own_class), None)
        play = translate_clearance(
            index, offer, clearance(index, part.part_id, own_class, own_grade), other.part_id, grade.code
        )
        sealing, seal = self._sealing(wanted.sealing, other)
        chosen: dict[Kind, str | None] = {"seal": seal, "clearance": play.code, "grade": grade.code}
        build = _Ordered(other, sealing, {option: code for option, code in chosen.items() if code})
        found = [
            *self._figures(part, other),
            *self._holes(part, other, pair),
            *_rings(wanted, build),
            *self._speed(wanted, build),
            *grade.differences,
            *play.differences,
            *self._doubts(named, other),
        ]
        misfit, worse, unknown = (sum(d.effect == effect for d in found) for effect in ("misfit", "worse", "unknown"))
        verdict: Verdict = "differs" if misfit or worse else "unknown" if unknown else "drop_in"
        exists = grade.exists and play.exists and not (sealing and wanted.sealing and sealing != wanted.sealing)
        found.sort(key=lambda difference: ("misfit", "worse", "unknown", "harmless").index(difference.effect))
        rank = misfit > 0, verdict == "differs", not exists, worse, unknown, not other.in_latest_edition
        return (*rank, -(pair["c_ratio"] or 0), other.part_id), pair | {
            "verdict": verdict,
            "differences": [difference.text for difference in found],
            "order_code": written(index, other.part_id, _coded(build.codes)) if exists else None,
            "compared_with": written(index, part.part_id, _coded(wanted.codes)),
            "claims": [
                text
                for a, b in ((part, other), (other, part))
                for text in self._claims[a.part_id, packed(b.designation)]
            ],
        }

    def _sealing(self, wanted: str | None, other: Part) -> tuple[str | None, str | None]:
        """How the candidate is sealed when ordered as near to that as it can be, and the code for it."""
        seals = offers(self._index, other.part_id, "seal")
        if other.sealing != "either":
            return other.sealing, None
        chosen = next((seal for seal in seals if seal.meaning == (wanted or "open")), None)
        return (chosen.meaning, chosen.code) if chosen else (None, None)

    def _figures(self, part: Part, other: Part) -> Iterator[Difference]:
        """Sizes must be the same, and ratings no lower. A flagged figure decides nothing."""
        flagged = self._flags[part.part_id] + self._flags[other.part_id]
        for attribute, name in (_SIZES | _RATINGS).items():
            own, theirs = getattr(part, attribute), getattr(other, attribute)
            is_size, sure = attribute in _SIZES, attribute not in flagged
            if own is None or theirs is None:
                if own or attribute not in ("ca_kn", "c0a_kn"):
                    yield Difference("unknown", f"{name}: not printed for {'this part' if own else 'the original'}")
            elif is_size and abs(own - theirs) >= SAME_SIZE_MM:
                yield Difference("misfit" if sure else "unknown", f"{name}: {number(theirs)} against {number(own)} mm")
            elif not is_size:
                yield from _no_lower(name, own, theirs, "kN", sure=sure)
        limits = [row for each in (part, other) for row in self._index.rows(PartLimit, each.part_id)]
        if len(limits) < 2:
            return
        a, b = limits
        if "printed" in (a.m0_basis, b.m0_basis):
            yield from _no_lower("M0", a.m0_knm, b.m0_knm, "kN·m", sure=not flagged)
        if "printed" in (a.fa0_basis, b.fa0_basis) and not (part.c0a_kn and other.c0a_kn):
            yield from _no_lower("Fa0", a.fa0_kn, b.fa0_kn, "kN", sure=not flagged)

    def _holes(self, part: Part, other: Part, pair: Row) -> Iterator[Difference]:
        if part.has_mounting_holes is False and other.has_mounting_holes is False:
            return
        own, theirs = (self._index.rows(MountingHole, each.part_id) for each in (part, other))
        text = f"holes: {_pattern(other, theirs)} against {_pattern(part, own)}"
        if not pair["same_bolt_pattern"]:
            yield Difference("unknown" if pair["same_bolt_pattern"] is None else "misfit", text)
            return
        for hole in own:
            twin = min(
                theirs,
                key=lambda b: (
                    b.ring != hole.ring,
                    b.pcd_mm != hole.pcd_mm,
                    b.kind != hole.kind,
                    b.count != hole.count,
                ),
            )
            yield from _room_for_bolts(hole, twin) if hole.kind == twin.kind else [Difference("misfit", text)]
        sides = [(pair[name] or "not printed").replace("_", " ") for name in ("other_counterbores", "counterbores")]
        is_known = "not printed" not in sides
        if len({hole.ring for hole in own if hole.kind == "counterbored"}) == 2 and (
            not is_known or len(set(sides)) > 1
        ):
            yield Difference("misfit" if is_known else "unknown", f"counterbores: {' against '.join(sides)}")

    def _speed(self, wanted: _Ordered, build: _Ordered) -> Iterator[Difference]:
        own, theirs = self._speed_limit(wanted), self._speed_limit(build)
        if not own or not theirs or "assumed" in (own.basis, theirs.basis):
            whose = "this part" if own and own.basis != "assumed" else "the original"
            yield Difference("unknown", f"speed limit: not printed for {whose}")
        else:
            yield from _no_lower("speed limit", round(own.max_speed_rpm), round(theirs.max_speed_rpm), "rpm", sure=True)

    def _speed_limit(self, build: _Ordered) -> SpeedLimit | None:
        """With grease. What is not known of the build counts at its slowest."""
        part_id = build.part.part_id
        classes = offers(self._index, part_id, "clearance")
        sense = next((offer.meaning for offer in classes if offer.code == build.codes.get("clearance")), None)
        if build.part.sealing not in (build.sealing, "either"):
            part_id = self._index.build(part_id).twin_part_id or part_id
        limits = (
            limit
            for limit in self._index.rows(SpeedLimit, part_id)
            if limit.lubricant == "grease" and build.sealing in (limit.sealing, None)
            if sense is None or limit.clearance in ("any", sense)
        )
        return min(limits, key=lambda limit: limit.max_speed_rpm, default=None)

    def _doubts(self, named: Named, other: Part) -> Iterator[Difference]:
        for whose, part in (("the original", named.part), ("this part", other)):
            if part.quality != "ok":
                yield Difference(
                    "unknown",
                    f"{whose} is {part.quality}: {', '.join(self._flags[part.part_id]) or 'see its findings'}",
                )
        for choice in named.order:
            if choice.offered is False or choice.option not in ("seal", "clearance", "grade", "holes"):
                yield Difference("unknown", f"code {choice.code}: {choice.note or choice.meaning or 'oil holes'}")
        if not other.in_latest_edition:
            yield Difference("harmless", "the newest edition no longer lists it")


def equivalents_of(index: PartIndex, name: str) -> list[Row]:
    """The replacements of each part that the name means. Nothing is known of one that is only claimed."""
    try:
        meant = find_parts(index, name)
    except UnknownPart as error:
        if not error.claims:
            raise
        unknown = dict.fromkeys(COLUMNS) | {"verdict": "unknown", "differences": [f"no catalog describes {name}"]}
        claimed: dict[str, list[str]] = defaultdict(list)
        for claim in error.claims:
            claimed[claim.part_id].append(claim_text(claim))
        return [
            unknown | {"other_part_id": part_id, "other_quality": index.part(part_id).quality, "claims": claims}
            for part_id, claims in claimed.items()
        ]
    judge = Judge(index, (named.part.part_id for named in meant))
    return [row for named in meant for row in judge.replacements(named)]


def _no_lower(name: str, own: float, theirs: float, unit: str, *, sure: bool) -> Iterator[Difference]:
    if abs(theirs / own - 1) > ROUNDING:
        text = f"{name}: {rounded(theirs)} against {rounded(own)} {unit} ({100 * (theirs / own - 1):+.0f} %)"
        yield Difference("harmless" if theirs > own else "worse" if sure else "unknown", text)


def _rings(wanted: _Ordered, build: _Ordered) -> Iterator[Difference]:
    """A ring in one piece does all that a split one does. Seals are no gain where there were none: they rub."""
    own, theirs = wanted.part.split_ring, build.part.split_ring
    if own != theirs or not own:
        text = _against("split ring", theirs, own)
        yield Difference("harmless" if theirs == "none" else "worse" if own and theirs else "unknown", text)
    if wanted.sealing != build.sealing or not wanted.sealing:
        text = _against("sealing", build.sealing, wanted.sealing)
        yield Difference("worse" if wanted.sealing and build.sealing else "unknown", text)


def _against(name: str, theirs: str | None, own: str | None) -> str:
    said = f"{theirs or 'not printed'} against {own or 'not printed'}" if theirs or own else "printed for neither"
    return f"{name}: {said}"


def _room_for_bolts(hole: MountingHole, other: MountingHole) -> Iterator[Difference]:
    """The same bolts must go in as deep, and their heads must sink."""
    for attribute in ("depth_mm", "counterbore_diameter_mm", "counterbore_depth_mm"):
        own, theirs = getattr(hole, attribute), getattr(other, attribute)
        name = f"{hole.ring} holes' {attribute.removesuffix('_mm').replace('_', ' ')}"
        if own != theirs:
            figures = " against ".join(f"{number(mm)} mm" if mm else "not printed" for mm in (theirs, own))
            sure = own and theirs and (hole.quality, other.quality) == ("ok", "ok")
            yield Difference("unknown" if not sure else "worse" if theirs < own else "harmless", f"{name}: {figures}")


def _pattern(part: Part, holes: Sequence[MountingHole]) -> str:
    """`inner 10 M5 on 97 mm, outer 10 φ5.5 counterbored on 148 mm`."""
    sets = (
        (
            hole.ring,
            hole.count and str(hole.count),
            hole.thread or (hole.diameter_mm and f"φ{number(hole.diameter_mm)}"),
            hole.kind == "counterbored" and hole.kind,
            hole.pcd_mm and f"on {number(hole.pcd_mm)} mm",
        )
        for hole in holes
    )
    described = ", ".join(" ".join(word for word in each if word) for each in sets)
    return described or ("none" if part.has_mounting_holes is False else "not printed")


def _coded(codes: Mapping[Kind, str]) -> dict[Kind, str]:
    return {option: code for option, code in codes.items() if code not in UNCODED}
