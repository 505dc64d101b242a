"""`rollbook duty` and `rollbook select`."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import click

from rollbook.cli.output import Figure, Format, formats, heading, print_data, print_table, say
from rollbook.cli.parts.options import (
    BUILD,
    DEMANDS,
    LOADS,
    LUBRICANT,
    MOTION,
    as_duty,
    in_flags,
    options,
    part_argument,
)
from rollbook.cli.terminal import printable
from rollbook.query.connection import Row, connect, fetch
from rollbook.query.design.duties import duties_of, selection
from rollbook.query.design.misses import why_none
from rollbook.query.wording import counted, rounded
from rollbook.warehouse.macros.cautions import EXPLANATIONS

_SHOWN_BY_DEFAULT = 20
_STEPS_SHOWN = 20
_RESULTS = {
    "p_kn": ("kN", "Dynamic equivalent load P"),
    "p0_kn": ("kN", "Static equivalent load P0"),
    "static_safety": ("", "C0 / P0"),
    "life_million_rev": ("million", "Life in revolutions"),
    "life_million_cycles": ("million", "Life in oscillations"),
    "life_hours": ("h", "Life in hours"),
    "mean_speed_rpm": ("rpm", "Mean speed"),
    "max_speed_rpm": ("rpm", "Speed limit of this build"),
    "friction_torque_nm": ("N·m", "An estimate at P0, without preload and seals"),
}


@click.command()
@part_argument
@options(LOADS | MOTION | BUILD | LUBRICANT)
@formats
@click.pass_obj
def duty(root: Path, /, words: tuple[str, ...], form: Format, **given: Any) -> None:
    """Give the life, static safety and cautions of a part under a duty.

    PART may be a full order code. Give at least one load, or a cycle. For example:

    \b
      rollbook duty XR 150 25 --radial 3 --axial 3 --moment 0.64 --speed 100
      rollbook duty XR 150 25 --cycle joint.csv --load-factor 1.2
    """
    asked = as_duty(given, form)
    with connect(root) as connection, in_flags():
        rows = [row for result in duties_of(connection, " ".join(words), fetch, asked) for row in result]
    if form != "text":
        print_data(form, list(rows[0]), rows)
        return
    _print_steps(asked.get("steps", ()))
    for row in rows:
        if row is not rows[0]:
            say()
        _print_duty(row)


def _print_steps(steps: Sequence[Mapping[str, float]]) -> None:
    """As they were read, so that a wrong unit shows."""
    if not steps:
        return
    time = sum(step["share"] for step in steps)
    heading(f"Cycle of {counted(len(steps), 'step')}")
    shown = ([*list(step.values())[:-1], 100 * step["share"] / time] for step in steps[:_STEPS_SHOWN])
    print_table(
        ("Fr kN", "Fa kN", "M kN·m", "rpm", "% of time"), ([Figure(rounded(n)) for n in row] for row in shown), 2
    )
    if len(steps) > _STEPS_SHOWN:
        say(f"and {len(steps) - _STEPS_SHOWN:,} more", 2)
    say()


def _print_duty(row: Row) -> None:
    code = f"  ({row['order_code']})" if row["order_code"] else ""
    heading(f"{row['part_id']}{code}  quality: {row['quality']}", row["quality"])
    results = ((name, Figure(rounded(row[name])), *words) for name, words in _RESULTS.items() if row[name] is not None)
    print_table(None, results, 2)
    if printed := [name for name in ("M0", "Fa0") if row[f"{name.lower()}_basis"] == "printed"]:
        say(f"The static safety takes the {' and '.join(printed)} that the maker prints, in place of the formula's.", 2)
    if row["life_million_rev"] is None:
        at_rest = row["mean_speed_rpm"] == 0
        say(f"No life: {'every step is at rest' if at_rest else 'no dynamic rating is printed for this load'}.", 2)
    say()
    heading("Cautions" if row["cautions"] else "No cautions", "warning" if row["cautions"] else "")
    details = {
        "below_makers_static_safety": f" It asks {row['makers_static_safety_basis']}.",
        "build_not_listed": f" Not listed: {', '.join(row['not_listed'])}.",
    }
    for caution in row["cautions"]:
        say(f"{caution}: {EXPLANATIONS.get(caution, '')}{details.get(caution, '')}", 2)


@click.command()
@options(LOADS | MOTION | DEMANDS | BUILD | LUBRICANT)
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
def select(root: Path, /, form: Format, limit: int | None, **given: Any) -> None:
    """List the parts that carry a duty, each with the order code to buy.

    Give at least one load, or a cycle. For example:

    \b
      rollbook select --radial 3 --axial 3 --moment 0.64 --speed 100 --life-hours 20000
      rollbook select --cycle joint.csv --life-hours 20000 --rotating outer --sealed --clearance preload
    """
    asked = as_duty(given, form) | {"maker": ",".join(given["maker"]) or None}
    with connect(root) as connection, in_flags():
        rows = selection(connection, fetch, asked)
        columns = [column[0] for column in connection.description]
        misses = [] if rows else list(why_none(selection(connection, fetch, asked, nearest=True), asked))
    shown = rows[: (_SHOWN_BY_DEFAULT if limit is None and form == "text" else limit) or None]
    if form != "text":
        print_data(form, columns, shown)
    elif rows:
        _print_selection(shown, len(rows), by_mass=asked["order_by"] == "mass")
    for line in () if rows else ("No part carries this duty.", *misses):
        click.echo(printable(line), err=form != "text")


def _print_selection(rows: list[Row], total: int, *, by_mass: bool) -> None:
    sizes = {"bore_mm": "d mm", "outside_diameter_mm": "D mm", "width_mm": "B mm", "mass_kg": "kg"}
    results = {"p_kn": "P kN", "static_safety": "C0/P0", "life_million_rev": "life Mrev"}
    optional = {"life_million_cycles": "life Mcycles", "life_hours": "life h"}
    results |= {name: label for name, label in optional.items() if any(row[name] is not None for row in rows)}
    met = (code for code in EXPLANATIONS if any(code in row["cautions"] for row in rows))
    marks = dict(zip(met, ascii_lowercase, strict=False))
    print_table(
        ("part_id", "order code", "cautions", *sizes.values(), *results.values(), "max rpm", "speed", "quality", ""),
        (
            (
                row["part_id"],
                row["order_code"],
                " ".join(mark for code, mark in marks.items() if code in row["cautions"]),
                *(row[name] for name in sizes),
                *(None if row[name] is None else Figure(rounded(row[name])) for name in results),
                row["max_speed_rpm"] and round(row["max_speed_rpm"]),
                row["speed_basis"],
                row["quality"],
                ", ".join(_caveats(row)),
            )
            for row in rows
        ),
    )
    say()
    order = "lightest first, and those of unknown mass last" if by_mass else "smallest first"
    rest = " --limit 0 lists them all." if total > len(rows) else ""
    say(f"{len(rows)} of {counted(total, 'part')} that can carry this duty, {order}.{rest}")
    for code, mark in marks.items():
        say(f"Caution {mark}, {code}: {EXPLANATIONS[code]}")


def _caveats(row: Row) -> Iterator[str]:
    if row["rating_basis"] == "axial":
        yield "axial ratings only"
    if not row["in_latest_edition"]:
        yield "no longer listed"
