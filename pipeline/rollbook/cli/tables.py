"""`rollbook tables`: how files are read."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rollbook.cli.terminal import printable
from rollbook.model.content import Content, Grid
from rollbook.model.errors import RollbookError
from rollbook.read import is_paged, is_pdf, read_document

if TYPE_CHECKING:
    from rollbook.project.transcriptions import Span


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--lines", metavar="A-B", help="Show only the tables that have cells on these lines.")
@click.option("--pages", metavar="A-B", help="Show only the tables on these pages, and read no other page by OCR.")
@click.option("--json", "as_json", is_flag=True, help="Print the cells of every table, with their places.")
@click.option("--all", "all_rows", is_flag=True, help="Show every row, not only the first of each column.")
@click.option(
    "--draw",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Save a picture of each PDF page that has a table, with the grid drawn on it.",
)
@click.pass_obj
def tables(
    folder: Path,
    files: tuple[Path, ...],
    lines: str | None,
    pages: str | None,
    as_json: bool,
    all_rows: bool,
    draw: Path | None,
) -> None:
    """Show how the tables of one or more files are read.

    No project is needed. A catalog.toml beside a file is used, and so is a vocabulary.toml one folder up.
    Of several files, each table in the JSON names its `file`, and one that cannot be read does not stop the rest.
    """
    # Importing a project's settings takes longer than reading a short PDF, and plain JSON needs none.
    span = None if as_json and lines is pages is None else _span(lines, pages)
    described: list[dict[str, object]] = []
    failures = []
    for file in files:
        try:
            data, content = _read(folder / file, span, bool(draw))
        except RollbookError as error:
            failures.append(str(error))
            continue
        grids = _grids(content) if as_json or draw else []
        grids = [grid for grid in grids if not span or any(span.covers(cell.page, cell.line) for cell in grid.cells)]
        if as_json:
            described += [_described(grid) | ({"file": str(file)} if files[1:] else {}) for grid in grids]
        elif span:
            from rollbook.cli.reading import show_reading

            click.echo(printable(f"== {file} ==\n") if files[1:] else "", nl=False)
            show_reading(content, folder / file, all_rows, span)
        if draw:
            _draw(data, grids, folder / draw, file.stem if len(files) == 1 else f"{files.index(file) + 1}-{file.stem}")
    if as_json and len(failures) < len(files):
        click.echo(json.dumps(described, check_circular=False))
    if failures:
        raise RollbookError("\n".join(failures))


def _span(lines: str | None, pages: str | None) -> "Span":
    from rollbook.project.transcriptions import Span

    try:
        return Span(lines=lines, pages=pages)
    except ValueError as error:
        raise click.UsageError(f"{error}.") from None


def _read(path: Path, span: "Span | None", to_draw: bool) -> tuple[bytes, Content]:
    if not path.is_file():
        raise RollbookError(f"{path}: no such file. Give the path of a catalog.")
    data = path.read_bytes()
    if to_draw and not is_pdf(data):
        raise RollbookError(f"{path} is no PDF, so it has no pages to draw on. Leave out --draw.")
    if not span or not span.given:
        return data, read_document(data, str(path))
    if not is_paged(data):
        content = read_document(data, str(path))
    elif span.lines is not None:
        raise RollbookError(f"{path} has pages and no numbered lines. Use --pages.")
    else:
        from rollbook.read.formats.scan import read_paged

        content = read_paged(data, str(path), lambda page: span.covers(page, None))
    places = [(text.page, text.line) for b in content.blocks for text in (b.cells if isinstance(b, Grid) else (b,))]
    places += [(notice.page, notice.line) for notice in content.notices]
    if not any(span.covers(*place) for place in places):
        last = zip(("page", "line"), places[-1] if places else (None, None), strict=True)
        end = "".join(f" Its last {unit} is {at}." for unit, at in last if at)
        raise RollbookError(f"{path} has no text in {span}.{end} Choose another range.")
    return data, content


def _grids(content: Content) -> list[Grid]:
    grids = [block for block in content.blocks if isinstance(block, Grid)]
    if all(grid.layout != "ragged" for grid in grids):
        return grids
    # Only ragged text needs the interpreter to have columns, and importing it takes as long as reading twenty pages.
    from rollbook.interpret.search import searched
    from rollbook.interpret.vocabulary import load_vocabulary

    return [block for block in searched(content.blocks, load_vocabulary()) if isinstance(block, Grid)]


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
