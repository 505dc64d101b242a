"""The options that `duty`, `select` and `mount` share. Each is named after the macro parameter that it sets."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from rollbook.cli.output import Format
from rollbook.cli.terminal import printable
from rollbook.query.design.duties import UnsoundDuty

Command = Callable[..., None]
Option = tuple[str, str, dict[str, Any]]
"""Its flag, its help, and what else click needs."""


def _figure(flag: str, metavar: str, text: str) -> Option:
    return flag, text, {"type": float, "metavar": metavar}


def _either(flag: str, choices: tuple[str, str], text: str) -> Option:
    return flag, text, {"type": click.Choice(choices, case_sensitive=False)}


LOADS = {
    "radial_kn": _figure("--radial", "KN", "Radial load in kN."),
    "axial_kn": _figure("--axial", "KN", "Axial load in kN."),
    "moment_knm": _figure("--moment", "KNM", "Tilting moment in kN·m."),
}
_ONE_MOTION = {
    "speed_rpm": _figure("--speed", "RPM", "Speed of rotation."),
    "swing_deg": _figure("--swing", "DEGREES", "Angle of an oscillation, from one end to the other."),
    "cycles_per_min": _figure("--cycles", "N", "Oscillations, there and back, in a minute."),
}
MOTION: dict[str, Option] = {
    "load_factor": _figure("--load-factor", "FW", "Factor for shock, by which life is shortened. Default: 1."),
    **_ONE_MOTION,
    "steps": (
        "--cycle",
        "In place of loads and speed: a row for each step, with radial_kn, axial_kn, moment_knm, speed_rpm, share.",
        {"type": click.Path(exists=True, dir_okay=False, path_type=Path), "metavar": "FILE.csv"},
    ),
}
BUILD: dict[str, Option] = {
    "rotating": _either("--rotating", ("inner", "outer"), "The ring that rotates."),
    "sealed": ("--sealed/--open", "With seals, or without.", {}),
    "grade": ("--grade", "Accuracy grade, such as P5.", {"metavar": "CODE"}),
    "clearance": ("--clearance", "A clearance class, or `preload` or `positive`.", {"metavar": "CODE"}),
}
LUBRICANT = {"lubricant": _either("--lubricant", ("grease", "oil"), "It sets the speed limit. Default: grease.")}
DEMANDS: dict[str, Option] = {
    "min_life_hours": _figure("--life-hours", "HOURS", "Least life. Needs --speed, --swing and --cycles, or --cycle."),
    "min_life_million_rev": _figure("--life-revs", "MILLIONS", "Least life in millions of revolutions."),
    "min_static_safety": _figure("--static-safety", "FS", "Least static safety, C0 / P0. Default: 1."),
    "min_bore_mm": _figure("--min-bore", "MM", "Smallest bore."),
    "max_bore_mm": _figure("--max-bore", "MM", "Largest bore."),
    "max_outside_diameter_mm": _figure("--max-outside-diameter", "MM", "Largest outside diameter."),
    "max_width_mm": _figure("--max-width", "MM", "Largest width."),
    "maker": ("--maker", "Only this maker's parts. May be repeated.", {"metavar": "NAME", "multiple": True}),
    "holes": ("--holes/--no-holes", "With mounting holes in the rings, or without.", {}),
}
FLAGS = {name: option[0].partition("/")[0] for name, option in (LOADS | MOTION | BUILD | LUBRICANT | DEMANDS).items()}

part_argument = click.argument("words", metavar="PART", nargs=-1, required=True)


def options(listed: Mapping[str, Option]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for name, (flag, text, settings) in reversed(list(listed.items())):
            command = click.option(flag, name, help=text, default=None, **settings)(command)
        return command

    return decorate


def as_duty(given: Mapping[str, Any], form: Format) -> dict[str, Any]:
    """The options as the arguments of a macro: with the steps of a cycle, or else with all three loads."""
    rest = {name: value for name, value in given.items() if name != "steps" and name not in LOADS | _ONE_MOTION}
    if given["steps"]:
        if clash := [FLAGS[name] for name in LOADS | _ONE_MOTION if given[name] is not None]:
            raise click.UsageError(f"--cycle holds the loads and speeds. Leave out {' and '.join(clash)}.")
        from rollbook.query.design.cycles import read_cycle

        cycle = read_cycle(given["steps"])
        click.echo(printable(f"In {given['steps']}: {' '.join(cycle.understood)}"), err=form != "text")
        return {"steps": cycle.steps, **rest}
    if not any(given[name] for name in LOADS):
        raise click.UsageError("Give a load above 0 with --radial, --axial or --moment, or a --cycle.")
    return {**{name: given[name] or 0.0 for name in LOADS}, **{name: given[name] for name in _ONE_MOTION}, **rest}


@contextmanager
def in_flags() -> Iterator[None]:
    """A macro's refusal as wrong usage, with the flags in place of its parameters."""
    try:
        yield
    except UnsoundDuty as error:
        message = re.sub(r"[a-z]+(?:_[a-z]+)+", lambda word: FLAGS.get(word[0], word[0]), str(error))
        raise click.UsageError(message) from error
