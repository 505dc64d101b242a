"""The sheets of an OpenDocument spreadsheet, which holds each cell's text as it was displayed."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from xml.etree.ElementTree import Element

from rollbook.model.errors import UnreadableFile
from rollbook.read import limits
from rollbook.read.characters import is_symbol_font
from rollbook.read.formats.package import LOCKED, Package
from rollbook.read.formats.sheet.cells import A_DATE, AN_ERROR, COVERED, NO_RESULT, Area, Sheet, Shown, shown_text
from rollbook.read.formats.sheet.numberformat import redisplayed
from rollbook.read.looks import Look, Run, colour_of, marked

Styles = Mapping[str | None, Mapping[str, str]]
"""The properties of each style, with those that it inherits."""

_DOUBTS: dict[str | None, str] = {"date": A_DATE, "time": A_DATE, "error": AN_ERROR}
_CELL_BYTES = 100
"""About what a cell takes that is written out, and not repeated."""
_PLAIN = Look(size=10, colour=None)
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}


def sheets_of(package: Package) -> Iterator[Sheet]:
    if package.xml("META-INF/manifest.xml").find(".//encryption-data") is not None:
        raise UnreadableFile(f"{package.name}: the workbook {LOCKED}.")
    content = package.xml("content.xml")
    styles: dict[str | None, dict[str, str]] = {}
    for style in (*package.xml("styles.xml").iter("style"), *content.iter("style")):
        own = {key: value for part in style for key, value in part.items()}
        styles[style.get("name")] = styles.get(style.get("parent-style-name", ""), {}) | own
    filled = 0
    for table in content.iterfind("body/spreadsheet/table"):
        sheet = Sheet(table.get("name", ""), styles.get(table.get("style-name"), {}).get("display") != "false")
        defaults: dict[int, str | None] = {}
        for columns, element in _repeated(table.iter("table-column"), "columns", limits.SHEET_COLUMNS):
            sheet.hidden_columns.update(columns if element.get("visibility") == "collapse" else ())
            defaults |= dict.fromkeys(columns, element.get("default-cell-style-name"))
        for rows, row in _repeated(table.iter("table-row"), "rows", limits.SHEET_ROWS):
            sheet.hidden_rows.update(rows if row.get("visibility") == "collapse" else ())
            for columns, cell in _repeated(iter(row), "columns", limits.SHEET_COLUMNS):
                name = cell.get("style-name") or row.get("default-cell-style-name") or defaults.get(columns.start)
                shown = _shown(cell, _look(_PLAIN, styles.get(name, {})), styles)
                if _add_shapes(sheet, cell, rows.start, package, styles):
                    shown = shown._replace(doubt=COVERED)
                if shown.raw:
                    filled += len(rows) * len(columns)
                    limits.refuse_sparse(filled, package.size // _CELL_BYTES, package.name)
                    limits.refuse_above(limits.CELLS, filled, "cells", package.name)
                    sheet.cells |= dict.fromkeys(product(rows, columns), shown)
                    down, across = (int(cell.get(f"number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
                    if down > 0 or across > 0:
                        sheet.merged += [Area(x, y, x + across, y + down) for y, x in product(rows, columns)]
        for shapes in table.iterfind("shapes"):
            _add_shapes(sheet, shapes, max(sheet.cells, default=(0, 0))[0] + 1, package, styles)
        yield sheet


def _repeated(elements: Iterator[Element], way: str, last: int) -> Iterator[tuple[range, Element]]:
    """Each with the rows or columns that it stands for."""
    start = 1
    for element in elements:
        end = min(start + max(int(element.get(f"number-{way}-repeated", 1)), 1), last + 1)
        yield range(start, end), element
        start = end


def _shown(cell: Element, look: Look, styles: Styles) -> Shown:
    runs = [run for paragraph in cell.iterfind("p") for run in (("\n", look), *_runs(paragraph, look, styles))][1:]
    doubt = _DOUBTS.get(cell.get("value-type"))
    if cell.get("value-type") in ("float", "currency") and "value" in cell.attrib:
        text, doubt = redisplayed(float(cell.attrib["value"]), "".join(text for text, _ in runs))
        # An empty paragraph is what a format that shows nothing leaves. A program may write none at all.
        return shown_text([(text, replace(look, gone=not runs and cell.find("p") is not None))], doubt=doubt)
    if not runs and "formula" in cell.attrib and "value-type" not in cell.attrib:
        return Shown("#N/A", NO_RESULT)
    return shown_text(runs, doubt=doubt)


def _runs(element: Element, look: Look, styles: Styles) -> Iterator[Run]:
    look = _look(look, styles.get(element.get("style-name"), {})) if element.tag == "span" else look
    yield from [(text, look)] if (text := _SPACES.get(element.tag, element.text)) else ()
    for child in element:
        yield from _runs(child, look, styles) if child.tag not in ("annotation", "ruby-text") else ()
        yield from [(child.tail, look)] if child.tail else ()


def _look(outer: Look, style: Mapping[str, str]) -> Look:
    if not style:
        return outer
    size = re.fullmatch(r"(\d+\.?\d*)pt", style.get("font-size", ""))
    position, ground = style.get("text-position", "0"), style.get("background-color", "transparent")
    stroke = style.get("text-line-through-type") or style.get("text-line-through-style")
    is_automatic = style.get("use-window-font-color") == "true"
    return replace(
        outer,
        gone=style.get("display") == "none",
        size=float(size[1]) if size else outer.size,
        colour=None if is_automatic else colour_of(style.get("color", "")) or outer.colour,
        # A style that depends on a condition may give any ground.
        ground=None if "condition" in style else colour_of(ground) or outer.ground,
        struck=stroke != "none" if stroke else outer.struck,
        symbol_font=is_symbol_font(style["font-name"]) if "font-name" in style else outer.symbol_font,
        script=None if position.startswith("0") else "sub" if position.startswith(("sub", "-")) else "sup",
    )


def _add_shapes(sheet: Sheet, anchor: Element, row: int, package: Package, styles: Styles) -> bool:
    """Whether any of them has text."""
    shapes = [shape for shape in anchor if shape.tag not in ("p", "annotation")]
    notes = [marked(list(_runs(paragraph, Look(), styles))) for shape in shapes for paragraph in shape.iter("p")]
    sheet.notes += [(row, line) for note in notes for line in note.split("\n")]
    sheet.pictures += [package.picture(image.get("href"), "", row) for shape in shapes for image in shape.iter("image")]
    return any(notes)
