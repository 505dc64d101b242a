"""`rollbook tables`: how one file is read."""

import json
from collections.abc import Sequence
from pathlib import Path

import click

from rollbook.cli.terminal import printable
from rollbook.model.content import Content, Grid
from rollbook.model.errors import RollbookError
from rollbook.read import is_pdf, read_document


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print the cells of every table, with their places.")
@click.option("--all", "all_rows", is_flag=True, help="Show every row, not only the first of each column.")
@click.option(
    "--draw",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Save a picture of each PDF page that has a table, with the grid drawn on it.",
)
@click.pass_obj
def tables(folder: Path, file: Path, as_json: bool, all_rows: bool, draw: Path | None) -> None:
    """Show how the tables of one file are read.

    No project is needed. A catalog.toml beside the file is used, and so is a vocabulary.toml one folder up.
    """
    path = folder / file
    if not path.is_file():
        raise RollbookError(f"{path}: no such file. Give the path of one catalog.")
    data = path.read_bytes()
    if draw and not is_pdf(data):
        raise RollbookError(f"{path} is no PDF, so it has no pages to draw on. Leave out --draw.")
    content = read_document(data, str(path))
    if as_json:
        click.echo(json.dumps([_described(grid) for grid in _grids(content)], check_circular=False))
    else:
        from rollbook.cli.reading import show_reading

        show_reading(content, path, all_rows)
    if draw:
        _draw(data, _grids(content), folder / draw, path.stem)


def _grids(content: Content) -> list[Grid]:
    grids = [block for block in content.blocks if isinstance(block, Grid)]
    if all(grid.layout != "ragged" for grid in grids):
        return grids
    # Only ragged text needs the interpreter to have columns, and importing it takes as long as reading twenty pages.
    from rollbook.interpret.recover import aligned
    from rollbook.interpret.vocabulary import load_vocabulary

    vocabulary = load_vocabulary()
    return [aligned(grid, vocabulary) if grid.layout == "ragged" else grid for grid in grids]


def _described(grid: Grid) -> dict[str, object]:
    cells = [
        {
            "row": cell.row,
            "column": cell.column,
            "row_span": cell.row_span,
            "column_span": cell.column_span,
            "text": cell.text,
            "page": cell.page,
            "line": cell.line,
            "box": cell.box,
            "doubt": cell.doubt,
        }
        for cell in grid.cells
    ]
    return {"page": grid.cells[0].page, "line": grid.cells[0].line, "cells": cells}


def _draw(data: bytes, grids: Sequence[Grid], folder: Path, stem: str) -> None:
    from rollbook.read.formats.pdf.draw import draw_page

    folder.mkdir(parents=True, exist_ok=True)
    pages = sorted({cell.page for grid in grids for cell in grid.cells if cell.page})
    for page in pages:
        draw_page(data, page, grids).save(folder / f"{stem}-page-{page}.png")
    click.echo(printable(f"Drew {len(pages)} of its pages into {folder}"), err=True)
