"""`rollbook mount`."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import Any

import click

from rollbook.cli.output import Format, formats, heading, print_csv, print_json, print_table, say
from rollbook.cli.parts.options import BUILD, LOADS, in_flags, options, part_argument
from rollbook.query.connection import connect
from rollbook.query.design.builds import Build
from rollbook.query.design.mounting import Instruction, MountingSheet, mounting_sheets
from rollbook.query.design.seats import Fit
from rollbook.query.wording import number

_SECTIONS = {
    "Seats and flanges": (
        *("shoulders", "housing_wall", "housing_depth"),
        *("flange_thickness", "flange_gap", "flange_interference"),
    ),
    "Bolts and assembly": ("holes", "outer_flange_bolts", "inner_flange_bolts", "bolt_torque", "assembly"),
    "In service": (
        *("static_safety", "temperature", "continuous_temperature"),
        *("relubrication", "starting_torque", "friction"),
    ),
}
_CSV_COLUMNS = ("part_id", "topic", "detail", "minimum", "maximum", "unit", "note", "source")


@click.command()
@part_argument
@options(BUILD | LOADS)
@formats
@click.pass_obj
def mount(root: Path, /, words: tuple[str, ...], form: Format, rotating: str | None, **given: Any) -> None:
    """Print what the maker says on mounting a part: fits, seats, bolts and upkeep.

    PART may be a full order code. Each line names its source, and what the maker does not state is left out. Loads
    are needed only for the friction torque.
    """
    loads = {name: given.pop(name) or 0.0 for name in LOADS}
    with connect(root) as connection, in_flags():
        sheets = mounting_sheets(connection, " ".join(words), Build(**given), rotating, loads)
    if form == "json":
        print_json(sheets)
    elif form == "csv":
        lines = ((sheet, line) for sheet in sheets for line in (*map(_as_line, sheet.fits), *sheet.instructions))
        print_csv(_CSV_COLUMNS, ((sheet.part_id, *asdict(line).values()) for sheet, line in lines))
    for sheet in sheets if form == "text" else ():
        if sheet is not sheets[0]:
            say()
        _print_sheet(sheet)


def _as_line(fit: Fit) -> Instruction:
    return Instruction(
        topic=f"{fit.seat}_fit",
        detail=", ".join(filter(None, (fit.iso_class, _condition(fit)))),
        minimum=fit.lower_um,
        maximum=fit.upper_um,
        unit="µm",
        note=fit.note,
        source=_source([fit]),
    )


def _print_sheet(sheet: MountingSheet) -> None:
    heading(f"{sheet.part_id}  ({sheet.order_code})  quality: {sheet.quality}", sheet.quality)
    for warning in sheet.warnings:
        say(f"Caution: {warning}")
    say()
    heading("Fits")
    _print_fits(sheet.fits)
    _print_lines([line for line in sheet.instructions if line.topic == "fit"])
    for title, topics in _SECTIONS.items():
        if lines := [line for topic in topics for line in sheet.instructions if line.topic == topic]:
            say()
            heading(title)
            _print_lines(lines)


def _print_fits(fits: Sequence[Fit]) -> None:
    if not fits:
        say("The warehouse holds no fit that the maker gives for this build.", 2)
        return
    groups = [list(group) for _, group in groupby(fits, key=lambda fit: (_condition(fit), fit.source, fit.note))]
    notes = list(dict.fromkeys(fit.note for fit in fits if fit.note))
    diameters = {fit.seat: f" φ{number(fit.diameter_mm)}" for fit in fits}
    print_table(
        ("when", *(f"{seat}{diameters.get(seat, '')} (µm)" for seat in ("shaft", "housing")), "source"),
        (
            (
                _condition(group[0]) + (f" ({notes.index(group[0].note) + 1})" if group[0].note else ""),
                *(" or ".join(_limits(f) for f in group if f.seat == seat) or None for seat in ("shaft", "housing")),
                _source(group),
            )
            for group in groups
        ),
        2,
    )
    for place, note in enumerate(notes, 1):
        say(f"({place}) {note}", 2)


def _condition(fit: Fit) -> str:
    words = (fit.clearance, fit.rotating_ring and f"{fit.rotating_ring} ring rotating", fit.load and f"{fit.load} load")
    return ", ".join(filter(None, words)) or "always"


def _limits(fit: Fit) -> str:
    limits = "/".join(f"{limit:+g}" if limit else "0" for limit in (fit.upper_um, fit.lower_um) if limit is not None)
    return " ".join(filter(None, (fit.iso_class, limits)))


def _source(fits: Sequence[Fit]) -> str:
    others = dict.fromkeys(fit.limits_from for fit in fits if fit.limits_from and fit.limits_from != fit.source)
    return fits[0].source + (f"; µm from {' and '.join(others)}" if others else "")


def _print_lines(lines: Sequence[Instruction]) -> None:
    for line in lines:
        label = line.topic.replace("_", " ") + (f", {line.detail}" if line.detail else "")
        said = ". ".join(filter(None, (_figures(line), line.note and line.note.rstrip("."))))
        say(f"{label}: {said}.  [{line.source}]", 2)


def _figures(line: Instruction) -> str:
    least, most = (None if figure is None else number(figure) for figure in (line.minimum, line.maximum))
    if not (least or most):
        return ""
    span = f"at least {least}" if not most else f"at most {most}" if not least else f"{least} to {most}"
    return " ".join(filter(None, (least if least == most else span, line.unit)))
