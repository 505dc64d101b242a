"""`rollbook show` and `rollbook equivalents`."""

from collections.abc import Sequence
from pathlib import Path

import click

from rollbook.cli.output import Figure, Format, formats, heading, print_data, print_table, say
from rollbook.cli.parts.datasheet import flat, print_sheet
from rollbook.cli.parts.options import part_argument
from rollbook.cli.terminal import printable
from rollbook.model.schema import PUBLISHED
from rollbook.model.schema.parts import Part
from rollbook.query.connection import Connection, Row, connect
from rollbook.query.datasheet import UnknownPart, data_sheets, find_parts, size_in
from rollbook.query.design.builds import build_of
from rollbook.query.design.index import PartIndex
from rollbook.query.wording import counted, number

_TRAITS = ("split_ring", "sealing", "counterbores")


@click.command()
@part_argument
@formats
@click.pass_obj
def show(root: Path, words: tuple[str, ...], form: Format) -> None:
    """Print the data sheet of a part.

    PART is a designation in any case and spacing, with or without `MAKER:` in front. It may be a full order code; the
    sheet is then that of this build, and says whether it is offered. A size such as 80x165x22 lists its parts, and a
    name that only a cross-reference has gives the parts that it is claimed for.
    """
    name = " ".join(words)
    with connect(root) as connection:
        try:
            sheets = data_sheets(connection, name)
        except UnknownPart as error:
            if not error.claims:
                raise
            click.echo(printable(str(error)), err=form != "text")
            claimed = dict.fromkeys(claim.part_id for claim in error.claims)
            sheets = [sheet for part_id in claimed for sheet in data_sheets(connection, part_id)]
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
    """List what could replace a part, best first, each with a verdict and an order code.

    PART may be a full order code; what it leaves open is taken as plain as the part can be had. The verdict is
    drop_in where nothing is worse, differs where something is, and unknown where a figure is not printed or is
    flagged. A size such as 80x165x22 lists every maker's parts side by side.
    """
    from rollbook.query.purchasing.replacements import COLUMNS, equivalents_of

    name = " ".join(words)
    with connect(root) as connection:
        index = PartIndex(connection)
        if form == "text" and size_in(name):
            _print_size(connection, size_in(name), [named.part for named in find_parts(index, name)])
            return
        rows = equivalents_of(index, name)
        if form != "text":
            print_data(form, COLUMNS, rows)
        elif rows and not rows[0]["part_id"]:
            _print_equivalents(rows)
        else:
            for place, part in enumerate(named.part for named in find_parts(index, name)):
                size = " × ".join(number(mm) for mm in (part.bore_mm, part.outside_diameter_mm, part.width_mm) if mm)
                if place:
                    say()
                heading(f"{part.part_id}  {size} mm  quality: {part.quality}", part.quality)
                _print_equivalents([row for row in rows if row["part_id"] == part.part_id])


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
    say("`rollbook show PART` prints a data sheet, and `rollbook equivalents PART` judges the others against it.")


def _print_equivalents(rows: Sequence[Row]) -> None:
    if not rows:
        say("No other maker has a part of this size.")
        return
    if rows[0]["compared_with"]:
        say(f"Compared as {rows[0]['compared_with']}.")
    print_table(
        ("other_part_id", "c_ratio", "c0_ratio", "same_bolt_pattern", "quality", "verdict", "order_code"),
        (
            (
                row["other_part_id"],
                *(row[name] and Figure(f"{row[name]:.2f}") for name in ("c_ratio", "c0_ratio")),
                *(row[name] for name in ("same_bolt_pattern", "other_quality", "verdict")),
                row["order_code"] or ("none as good" if row["part_id"] else None),
            )
            for row in rows
        ),
    )
    for row in (row for row in rows if row["differences"] or row["claims"]):
        say()
        heading(f"{row['other_part_id']}: {row['verdict']}")
        for line in (*row["differences"], *row["claims"]):
            say(line, 2)


def _words(term: str | None) -> str | None:
    return term and term.replace("_", " ")
