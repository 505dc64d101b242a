"""`rollbook show`, `select` and `equivalents`."""

from collections.abc import Callable
from pathlib import Path

import click

from rollbook.cli.datasheet import flat, print_sheet
from rollbook.cli.output import Figure, Format, formats, heading, print_data, print_table, say
from rollbook.model.schema import PUBLISHED
from rollbook.query.connection import Row, connect, fetch
from rollbook.query.datasheet import data_sheets, find_parts
from rollbook.query.selection import UnsoundDuty, call
from rollbook.query.wording import counted, number, rounded
from rollbook.warehouse.macros import EQUIVALENTS, SELECT_BEARINGS

_PART = click.argument("words", metavar="PART", nargs=-1, required=True)
_SHOWN_BY_DEFAULT = 20
_SELECT_OPTIONS = {
    "radial_kn": ("--radial", "KN", "Radial load in kN."),
    "axial_kn": ("--axial", "KN", "Axial load in kN."),
    "moment_knm": ("--moment", "KNM", "Tilting moment in kN·m."),
    "load_factor": ("--load-factor", "FW", "Factor for shock, by which life is shortened. Default: 1."),
    "speed_rpm": ("--speed", "RPM", "Speed of rotation, which the part must allow with grease."),
    "swing_deg": ("--swing", "DEGREES", "Angle of an oscillation, from one end to the other."),
    "cycles_per_min": ("--cycles", "N", "Oscillations, there and back, in a minute."),
    "min_life_hours": ("--life-hours", "HOURS", "Least life. Needs --speed, or --swing and --cycles."),
    "min_life_million_rev": ("--life-revs", "MILLIONS", "Least life in millions of revolutions."),
    "min_static_safety": ("--static-safety", "FS", "Least C0 / P0. Default: 1."),
    "min_bore_mm": ("--min-bore", "MM", "Smallest bore."),
    "max_bore_mm": ("--max-bore", "MM", "Largest bore."),
    "max_outside_diameter_mm": ("--max-outside-diameter", "MM", "Largest outside diameter."),
    "max_width_mm": ("--max-width", "MM", "Largest width."),
}
"""For each parameter of the macro `select_bearings`: its option, metavar and help."""
_LOADS = ("radial_kn", "axial_kn", "moment_knm")


@click.command()
@_PART
@formats
@click.pass_obj
def show(root: Path, words: tuple[str, ...], form: Format) -> None:
    """Print the data sheet of a part.

    PART is a designation in any case and spacing, with or without `MAKER:` in front. It may go on with the order codes
    of seal, clearance and grade; the sheet is then that of this build, and says whether it is offered.
    """
    with connect(root) as connection:
        sheets = data_sheets(connection, " ".join(words))
    if form != "text":
        columns = [column.name for table in ("parts", "part_limits") for column in PUBLISHED[table].columns]
        print_data(form, [*dict.fromkeys(columns), "offered"], [flat(sheet) for sheet in sheets])
        return
    if len(sheets) > 1:
        say(f"{len(sheets)} parts have this name: {', '.join(sheet.part.part_id for sheet in sheets)}.")
    for sheet in sheets:
        if len(sheets) > 1:
            say()
        print_sheet(sheet)


def _duty_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, (flag, metavar, text) in reversed(_SELECT_OPTIONS.items()):
        default = 0.0 if name in _LOADS else None
        command = click.option(flag, name, type=float, default=default, metavar=metavar, help=text)(command)
    return command


@click.command()
@_duty_options
@click.option(
    "--order-by", type=click.Choice(["size", "mass"]), default="size", help="Smallest (default) or lightest first."
)
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"Print the first N; 0 for all. Default: {_SHOWN_BY_DEFAULT} as a table, all as JSON or CSV.",
)
@formats
@click.pass_obj
def select(root: Path, /, form: Format, limit: int | None, **duty: float | str | None) -> None:
    """List the parts that carry a duty.

    Give at least one load. For example:

    \b
      rollbook select --radial 3 --axial 3 --moment 0.64 --speed 100 --life-hours 20000
    """
    if not any(duty[name] for name in _LOADS):
        raise click.UsageError("Give a load above 0 with --radial, --axial or --moment.")
    with connect(root) as connection:
        try:
            rows = call(connection, SELECT_BEARINGS, fetch, duty)
        except UnsoundDuty as error:
            message = str(error)
            for name, (flag, _, _) in _SELECT_OPTIONS.items():
                message = message.replace(name, flag)
            raise click.UsageError(message) from error
        columns = [column[0] for column in connection.description]
    shown = rows[: (_SHOWN_BY_DEFAULT if limit is None and form == "text" else limit) or None]
    if form != "text":
        print_data(form, columns, shown)
    elif rows:
        _print_selection(shown, len(rows), by_mass=duty["order_by"] == "mass")
    else:
        say("No part carries this duty. Ease a size limit, the life, the speed or the static safety.")


def _print_selection(rows: list[Row], total: int, *, by_mass: bool) -> None:
    sizes = {"bore_mm": "d mm", "outside_diameter_mm": "D mm", "width_mm": "B mm", "mass_kg": "kg"}
    results = {"p_kn": "P kN", "static_safety": "C0/P0", "life_million_rev": "life Mrev"}
    optional = {"life_million_cycles": "life Mcycles", "life_hours": "life h"}
    results |= {name: label for name, label in optional.items() if any(row[name] is not None for row in rows)}
    print_table(
        ("part_id", *sizes.values(), *results.values(), "max rpm", "speed", "quality", ""),
        (
            (
                row["part_id"],
                *(row[name] for name in sizes),
                *(None if row[name] is None else Figure(rounded(row[name])) for name in results),
                round(row["max_speed_rpm"]),
                row["speed_basis"],
                row["quality"],
                _caveats(row),
            )
            for row in rows
        ),
    )
    say()
    order = "lightest first, and those of unknown mass last" if by_mass else "smallest first"
    rest = " --limit 0 lists them all." if total > len(rows) else ""
    say(f"{len(rows)} of {counted(total, 'part')} that can carry this duty, {order}.{rest}")
    if any(row["speed_basis"] == "assumed" for row in rows):
        say("assumed: the maker states no speed figure. Ask before you rely on the limit.")
    if any(row["quality"] != "ok" for row in rows):
        say("suspect, disputed: a value of the part may be wrong. `rollbook show PART` says which.")


def _caveats(row: Row) -> str:
    caveats = {"axial ratings only": row["rating_basis"] == "axial", "no longer listed": not row["in_latest_edition"]}
    return ", ".join(text for text, holds in caveats.items() if holds)


@click.command()
@_PART
@formats
@click.pass_obj
def equivalents(root: Path, words: tuple[str, ...], form: Format) -> None:
    """List other makers' parts of the same size.

    They have the bore, outside diameter and width of PART. The ratios are their ratings over those of PART.
    """
    with connect(root) as connection:
        parts = [named.part for named in find_parts(connection, " ".join(words))]
        query = "SELECT * FROM equivalents WHERE part_id IN $1 ORDER BY part_id, other_part_id"
        rows = fetch(connection, query, [part.part_id for part in parts])
    if form != "text":
        print_data(form, list(EQUIVALENTS.columns), rows)
        return
    for part in parts:
        if part is not parts[0]:
            say()
        size = " × ".join(number(mm) for mm in (part.bore_mm, part.outside_diameter_mm, part.width_mm) if mm)
        heading(f"{part.part_id}  {size} mm  quality: {part.quality}", part.quality)
        own = [row for row in rows if row["part_id"] == part.part_id]
        if not own:
            say("No other maker has a part of this size." if part.width_mm else "Its width is not printed.")
            continue
        bolts = {True: "yes", False: "no", None: "no holes" if part.has_mounting_holes is False else "unknown"}
        print_table(
            ("other_part_id", "c_ratio", "c0_ratio", "same_bolt_pattern", "quality"),
            (
                (
                    row["other_part_id"],
                    *(row[name] and Figure(f"{row[name]:.2f}") for name in ("c_ratio", "c0_ratio")),
                    bolts[row["same_bolt_pattern"]],
                    row["other_quality"],
                )
                for row in own
            ),
        )
