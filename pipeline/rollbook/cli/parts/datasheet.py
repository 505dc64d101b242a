"""A data sheet as `rollbook show` prints it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, get_args

from rollbook.cli.output import Figure, heading, plain_data, print_table, say
from rollbook.model.limits import limits_text
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.accuracy import PartTolerance
from rollbook.model.schema.parts import PartOption
from rollbook.model.schema.terms import Quantity
from rollbook.query.datasheet import DataSheet
from rollbook.query.design.order_codes import Choice
from rollbook.query.folding import worst_findings_first
from rollbook.query.wording import claim_text, number, rounded

_MAIN = {
    column.name: column.description.rstrip(".") for column in PUBLISHED["parts"].columns if column.type == "number"
}
_HOLE_COLUMNS = [c.name for c in PUBLISHED["mounting_holes"].columns if c.name not in ("part_id", "pattern_quality")]


def flat(sheet: DataSheet) -> dict[str, Any]:
    """The columns of `parts` and `part_limits` side by side, and the rest as lists."""
    content = plain_data(sheet)
    limits = content.pop("limits") or {
        c.name: None for c in PUBLISHED["part_limits"].columns if c.name not in content["part"]
    }
    return {**content.pop("part"), **limits, "offered": sheet.offered, **content}


def print_sheet(sheet: DataSheet) -> None:
    part = sheet.part
    heading(f"{part.part_id}  ({part.designation})  quality: {part.quality}", part.quality)
    traits = {
        "split ring": part.split_ring,
        "roller guidance": part.roller_guidance,
        "sealing": part.sealing,
        "mounting holes": {True: "yes", False: "no", None: None}[part.has_mounting_holes],
        "counterbores": sheet.counterbores,
    }
    stated = [f"{name}: {value}" for name, value in traits.items() if value]
    say("; ".join([f"series {part.series}", *stated]).replace("_", " "))
    if not part.in_latest_edition:
        say("The newest edition of its series no longer lists this part.")
    _print_order(sheet)
    _print_values(sheet)
    _print_limits(sheet)
    if sheet.holes:
        shown = [name for name in _HOLE_COLUMNS if any(getattr(hole, name) is not None for hole in sheet.holes)]
        _section("Mounting holes")
        print_table(shown, ([getattr(hole, name) for name in shown] for hole in sheet.holes), 2)
    _print_tolerances("Accuracy (µm)", [t for t in sheet.tolerances if not t.quantity.endswith("clearance")])
    _print_tolerances("Clearance (µm)", [t for t in sheet.tolerances if t.quantity.endswith("clearance")])
    _print_options(sheet)
    if sheet.cross_references:
        _section("Other names, as claimed")
    for claim in sheet.cross_references:
        say(claim_text(claim), 2)
    if sheet.conflicts or sheet.findings:
        _section("Conflicts and findings")
    for conflict in sheet.conflicts:
        say(f"{conflict.attribute}: {conflict.kind}, {conflict.status}. {conflict.explanation}", 2)
    for finding in worst_findings_first(sheet.findings):
        say(f"{finding.severity}: {finding.message}", 2)


def _section(title: str) -> None:
    say()
    heading(title)


def _print_order(sheet: DataSheet) -> None:
    if not sheet.order:
        return
    verdicts = {True: "offered", False: "not offered", None: "the catalog does not say if it is offered"}
    say()
    heading(f"Order code: {verdicts[sheet.offered]}", "" if sheet.offered else "warning")
    print_table(None, ((c.option.replace("_", " "), c.code, _said_of(c, sheet)) for c in sheet.order), 2)


def _said_of(choice: Choice, sheet: DataSheet) -> str:
    offer = next((o for o in sheet.options if (o.option, o.code) == (choice.option, choice.code)), None)
    return ". ".join(filter(None, (_meaning(offer) if offer else choice.meaning, choice.note)))


def _meaning(offer: PartOption) -> str | None:
    torques = [number(end) for end in (offer.starting_torque_min_nm, offer.starting_torque_max_nm) if end is not None]
    return f"{offer.meaning}, by a starting torque of {' to '.join(torques)} N·m" if torques else offer.meaning


def _print_values(sheet: DataSheet) -> None:
    marks = {value.attribute: "decided" for value in sheet.values if value.rule == "decision"}
    marks |= {f.attribute: "suspect" for f in sheet.findings if f.attribute and f.severity == "warning"}
    marks |= {c.attribute: "disputed" for c in sheet.conflicts if c.status == "open"}
    values = {value.attribute: value for value in sheet.values if "_holes_" not in value.attribute}
    ordered = [values[name] for name in dict.fromkeys([*_MAIN, *values]) if name in values]
    _section("As printed")
    print_table(
        None,
        ((v.attribute, v.value, v.unit or "", marks.get(v.attribute, ""), _MAIN.get(v.attribute, "")) for v in ordered),
        2,
    )


def _print_limits(sheet: DataSheet) -> None:
    limits = sheet.limits
    _section("Computed")
    if limits is None:
        say("Nothing, as the catalog prints no rating for this part.", 2)
        return
    pitch = "printed" if limits.pitch_basis == "printed" else "the mean of d and D"
    rating = ", C0 taken from C0a" if limits.rating_basis == "axial" else ""
    computed = f"with Dpw {number(limits.dpw_mm)} mm ({pitch}){rating}"
    moment = f"Permissible static moment, {'as printed' if limits.m0_basis == 'printed' else computed}"
    axial = f"Permissible static axial load, {'as printed' if limits.fa0_basis == 'printed' else 'from C0'}"
    speed = "Speed limit of this build with grease" if sheet.order else "Lowest speed limit with grease"
    assumed = "assumed" if limits.speed_basis == "assumed" else ""
    rows = [
        ("m0_knm", Figure(rounded(limits.m0_knm)), "kN·m", "", moment),
        ("fa0_kn", Figure(rounded(limits.fa0_kn)), "kN", "", axial),
        ("max_speed_rpm", Figure(f"{limits.max_speed_rpm:.0f}"), "rpm", assumed, speed),
    ]
    print_table(None, rows if sheet.speeds else rows[:-1], 2)
    _section("Speed limits")
    if not sheet.speeds:
        say("None is published for this build.", 2)
        return
    print_table(
        ("lubricant", "sealing", "clearance", "dmn", "max_speed_rpm", "basis"),
        ((s.lubricant, s.sealing, s.clearance, s.dmn, round(s.max_speed_rpm), s.basis) for s in sheet.speeds),
        2,
    )


def _print_tolerances(title: str, tolerances: Sequence[PartTolerance]) -> None:
    if not tolerances:
        return
    grid: dict[str, dict[str, str]] = defaultdict(dict)
    for t in tolerances:
        grade = f"{t.grade} for {t.only_for_grade}" if t.only_for_grade else t.grade
        grid[t.quantity][grade] = limits_text(t.quantity, t.upper_um, t.lower_um) + ("" if t.quality == "ok" else " !")
    grades = sorted({grade for row in grid.values() for grade in row} - {"any"}) or ["any"]
    quantities = [quantity for quantity in get_args(Quantity) if quantity in grid]
    _section(title)
    rows = ((q, *(Figure(grid[q].get(grade) or grid[q].get("any", "-")) for grade in grades)) for q in quantities)
    print_table(("", *grades), rows, 2)
    for quality in sorted({t.quality for t in tolerances} - {"ok"}):
        flagged = ", ".join(dict.fromkeys(t.quantity for t in tolerances if t.quality == quality))
        say(f"! {quality}: {flagged}. `rollbook explain PART QUANTITY` says why.", 2)


def _print_options(sheet: DataSheet) -> None:
    codes: dict[str, list[str]] = defaultdict(list)
    for offer in sorted(sheet.options, key=lambda offer: (offer.option, offer.preference or 0)):
        codes[offer.option].append(f"{offer.code} ({_meaning(offer)})" if offer.meaning else offer.code)
    for further in sheet.further_codes:
        codes[further.option].append(f"{further.code} ({further.meaning})")
    if codes and not sheet.order:
        _section("Order codes")
        print_table(None, ((option.replace("_", " "), ", ".join(listed)) for option, listed in codes.items()), 2)
