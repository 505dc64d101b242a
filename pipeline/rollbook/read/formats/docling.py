"""Docling's JSON, in the reading order that it gives, with its pages and boxes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from rollbook.model.content import Aside, Box, Cell, Content, Grid, Layout, Line, Picture
from rollbook.read import limits
from rollbook.read.looks import Look, Run, marked
from rollbook.read.markup import cell_text, clean
from rollbook.read.withheld import HIDDEN

_SCRIPTS = {"sub": "sub", "super": "sup"}
_OVERLAP = "the converter has put two cells in this place"


def read_docling(document: Any, name: str) -> Content:
    blocks: list[Line | Grid] = []
    furniture: list[Line] = []
    asides: list[Aside] = []
    pictures: list[Picture] = []
    for item in _items(document, [document["body"], document.get("furniture") or {}], set()):
        origin = (item.get("prov") or [{}])[0]
        page = int(origin["page_no"]) if origin else None
        height = document.get("pages", {}).get(str(page), {}).get("size", {}).get("height")
        box, layer = _box(origin.get("bbox"), height), item.get("content_layer", "body")
        found: list[Line | Grid] = []
        if "table_cells" in item.get("data", ()):
            found += _grid(item["data"]["table_cells"], page, height, name)
        elif text := clean(raw := marked(list(_runs(document, item)))):
            level = {"title": 1, "section_header": int(item.get("level", 1)) + 1}.get(item["label"])
            found.append(Line(text, raw, page=page, box=box, heading=level))
        elif item.get("label") == "picture":
            pictures.append(Picture("", page=page, box=box))
        if layer == "furniture" or item.get("label") in ("page_header", "page_footer"):
            furniture += [block for block in found if isinstance(block, Line)]
            blocks += [block for block in found if isinstance(block, Grid)]
        elif layer == "body":
            blocks += found
        else:
            texts = [piece.text for block in found for piece in (block.cells if isinstance(block, Grid) else [block])]
            asides += [Aside(HIDDEN, " ".join(texts), page, box)] if texts else []
    return Content("docling", tuple(blocks), (), tuple(asides), tuple(furniture), tuple(pictures))


def _linked(document: Any, item: Any, key: str) -> list[Any]:
    paths = ((link.get("$ref") or link["cref"]).split("/") for link in item.get(key, ()))
    return [document[kind][int(index)] for _, kind, index in paths]


def _items(document: Any, items: list[Any], seen: set[int]) -> Iterator[Any]:
    """A table's children are its cells again, and a picture's are the labels of a drawing."""
    for item in items:
        if id(item) not in seen:
            seen.add(id(item))
            yield from _items(document, _linked(document, item, "captions"), seen)
            yield item
            is_whole = "captions" in item or item.get("label") == "inline"
            yield from _items(document, _linked(document, item, "footnotes" if is_whole else "children"), seen)


def _runs(document: Any, item: Any) -> Iterator[Run]:
    for index, piece in enumerate(_linked(document, item, "children") if item.get("label") == "inline" else [item]):
        style = piece.get("formatting") or {}
        look = Look(struck=bool(style.get("strikethrough")), script=_SCRIPTS.get(style.get("script", "")))
        yield " " * bool(index) + piece.get("text", ""), look


def _grid(entries: list[Any], page: int | None, height: float | None, name: str) -> list[Grid]:
    """A cell that runs into an earlier one keeps only its first slot. If that is taken too, its text is added there."""
    cells: list[Cell] = []
    owners: dict[tuple[int, int], int] = {}
    for entry in sorted(entries, key=lambda entry: (entry["start_row_offset_idx"], entry["start_col_offset_idx"])):
        rows, columns = (range(entry[f"start_{w}_offset_idx"], entry[f"end_{w}_offset_idx"]) for w in ("row", "col"))
        limits.refuse_sparse(len(owners) + len(rows) * len(columns), len(entries), name)
        if not (text := cell_text(entry["text"])) or not rows or not columns:
            continue
        cell = Cell(rows[0], columns[0], text, entry["text"], page=page, box=_box(entry.get("bbox"), height))
        if (index := owners.get((rows[0], columns[0]))) is not None:
            if (other := cells[index]).text != text:
                cells[index] = replace(other, text=f"{other.text}\n{text}", doubt=_OVERLAP)
            continue
        if any(slot in owners for slot in product(rows, columns)):
            rows, columns, cell = rows[:1], columns[:1], replace(cell, doubt=_OVERLAP)
        owners |= dict.fromkeys(product(rows, columns), len(cells))
        cells.append(replace(cell, row_span=len(rows), column_span=len(columns)))
    # Its model often misses that a cell is merged, so an empty slot may still continue its neighbour.
    layout: Layout = "spans" if len(owners) > len(cells) else "blanks"
    return [Grid(tuple(replace(cell, row=cell.row - cells[0].row) for cell in cells), layout)] if cells else []


def _box(box: Any, height: float | None) -> Box | None:
    if not box or height is None:
        return None
    ends = (height - box[side] if box.get("coord_origin") == "BOTTOMLEFT" else box[side] for side in "tb")
    top, bottom = sorted(map(float, ends))
    return float(box["l"]), top, float(box["r"]), bottom
