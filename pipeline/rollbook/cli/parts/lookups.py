"""`rollbook show` and `rollbook equivalents`."""

from collections.abc import Sequence
from pathlib import Path

import click

from rollbook.cli.output import Figure, Format, formats, heading, print_data, print_table, say
from rollbook.cli.parts.datasheet import flat, print_sheet
from rollbook.cli.parts.options import part_argument
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.parts import Part
from rollbook.query.connection import Connection, Row, connect, fetch
from rollbook.query.datasheet import data_sheets, find_parts, size_in
from rollbook.query.design.builds import build_of
from rollbook.query.wording import counted, number
from rollbook.warehouse.macros import EQUIVALENTS

_TRAITS = ("split_ring", "sealing", "counterbores")


@click.command()
@part_argument
@formats
@click.pass_obj
def show(root: Path, words: tuple[str, ...], form: Format) -> None:
    """Print the data sheet of a part.

    PART is a designation in any case and spacing, with or without `MAKER:` in front. It may be a full order code; the
    sheet is then that of this build, and says whether it is offered. A size such as 80x165x22 lists its parts.
    """
    name = " ".join(words)
    with connect(root) as connection:
        sheets = data_sheets(connection, name)
        if form == "text" and size_in(name) and len(sheets) > 1:
            _print_size(connection, size_in(name), [sheet.part for sheet in sheets])
            return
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


@click.command()
@part_argument
@formats
@click.pass_obj
def equivalents(root: Path, words: tuple[str, ...], form: Format) -> None:
    """List other makers' parts of the same size.

    They have the bore, outside diameter and width of PART. The ratios are their ratings over those of PART. A size
    such as 80x165x22 lists every maker's parts side by side.
    """
    name = " ".join(words)
    with connect(root) as connection:
        parts = [named.part for named in find_parts(connection, name)]
        query = "SELECT * FROM equivalents WHERE part_id IN $1 ORDER BY part_id, other_part_id"
        rows = fetch(connection, query, [part.part_id for part in parts])
        if form != "text":
            print_data(form, list(EQUIVALENTS.columns), rows)
        elif size_in(name):
            _print_size(connection, size_in(name), parts)
        else:
            for part in parts:
                if part is not parts[0]:
                    say()
                _print_equivalents(part, [row for row in rows if row["part_id"] == part.part_id])


def _print_size(connection: Connection, size: Sequence[float], parts: Sequence[Part]) -> None:
    heading(f"{' × '.join(map(number, size))} mm: {counted(len(parts), 'part')}")
    figures = ("width_mm", "c_kn", "c0_kn", "mass_kg")
    print_table(
        ("part_id", *figures, "holes", *_TRAITS, "quality"),
        (
            (
                part.part_id,
                *(getattr(part, name) for name in figures),
                part.has_mounting_holes,
                *map(_words, (part.split_ring, part.sealing, build_of(connection, part).counterbores)),
                part.quality,
            )
            for part in parts
        ),
    )
    say()
    say("`rollbook show PART` prints a data sheet, and `rollbook equivalents PART` compares the bolt patterns.")


def _print_equivalents(part: Part, rows: Sequence[Row]) -> None:
    size = " × ".join(number(mm) for mm in (part.bore_mm, part.outside_diameter_mm, part.width_mm) if mm)
    heading(f"{part.part_id}  {size} mm  quality: {part.quality}", part.quality)
    if not rows:
        say("No other maker has a part of this size." if part.width_mm else "Its width is not printed.")
        return
    if own := [f"{name}: {rows[0][name]}".replace("_", " ") for name in _TRAITS if rows[0][name]]:
        say("; ".join(own))
    traits = [name for name in _TRAITS if any(row[f"other_{name}"] for row in rows)]
    bolts = {True: "yes", False: "no", None: "no holes" if part.has_mounting_holes is False else "unknown"}
    print_table(
        ("other_part_id", "c_ratio", "c0_ratio", "same_bolt_pattern", "quality", *traits),
        (
            (
                row["other_part_id"],
                *(row[name] and Figure(f"{row[name]:.2f}") for name in ("c_ratio", "c0_ratio")),
                bolts[row["same_bolt_pattern"]],
                row["other_quality"],
                *(_words(row[f"other_{name}"]) for name in traits),
            )
            for row in rows
        ),
    )


def _words(term: str | None) -> str | None:
    return term and term.replace("_", " ")
