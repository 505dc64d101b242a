"""What floats over a sheet: pictures, text boxes that cover cells, and lines drawn through them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from openpyxl.xml.constants import REL_NS
from openpyxl.xml.functions import fromstring

from rollbook.model.content import Picture
from rollbook.read.formats.sheet.hiding import Area
from rollbook.read.formats.sheet.package import Package, Sheet
from rollbook.read.markup import clean

_HALF_ROW, _HALF_COLUMN = 95_000, 300_000
"""Of the default sizes, in the 12,700ths of a point by which a drawing is placed within a cell."""
_ON_BORDER = 30_000
"""A line this near to the top of a row is a border."""


@dataclass(slots=True)
class Overlays:
    pictures: list[Picture] = field(default_factory=list)
    covers: list[tuple[Area, str]] = field(default_factory=list)
    """Each with the reason to doubt the cells under it."""


def overlays_of(package: Package, sheet: Sheet, page: int) -> Overlays:
    found = Overlays()

    @cache
    def is_tabular(path: str) -> bool | None:
        from rollbook.read.pictures import is_tabular_file

        return is_tabular_file(package.read(path))

    for path in package.related(sheet.path, "drawing").values():
        files = package.related(path, "image")
        for anchor in fromstring(package.read(path)):
            for picture in anchor.findall(".//{*}pic"):
                names, source = picture.find(".//{*}cNvPr"), picture.find(".//{*}blip")
                file = files.get(source.get(f"{{{REL_NS}}}embed")) if source is not None else None
                label = clean(names.get("descr", "")) if names is not None else ""
                line = _number(anchor, "from", "row") + 1
                found.pictures.append(Picture(label, line, page, tabular=is_tabular(file) if file else None))
            if anchor.find("{*}to") is not None:
                found.covers += _covers(anchor)
    return found


def _covers(anchor: Any) -> Iterator[tuple[Area, str]]:
    shape = anchor.find("*/{*}spPr")
    if shape is None or anchor.find("{*}pic") is not None or anchor.find(".//{*}cNvPr[@hidden='1']") is not None:
        return
    left, right = _extent(anchor, "col", _HALF_COLUMN)
    outline = shape.find("{*}prstGeom")
    if outline is not None and outline.get("prst") in ("line", "straightConnector1"):
        row = _number(anchor, "from", "row")
        if row == _number(anchor, "to", "row") and _number(anchor, "from", "rowOff") > _ON_BORDER:
            yield (left, row + 1, right, row + 1), "a line is drawn through the cell"
        return
    is_filled = shape.find("{*}noFill") is None and shape.find("{*}solidFill//{*}alpha") is None
    if is_filled or any((text.text or "").strip() for text in anchor.findall(".//{*}t")):
        top, bottom = _extent(anchor, "row", _HALF_ROW)
        yield (left, top, right, bottom), "a text box or a shape lies over the cell"


def _extent(anchor: Any, axis: str, half: int) -> tuple[int, int]:
    """The first and last row or column whose middle is covered; at least the one in which the shape starts."""
    first = _number(anchor, "from", axis) + 1 + (_number(anchor, "from", f"{axis}Off") > half)
    last = _number(anchor, "to", axis) + (_number(anchor, "to", f"{axis}Off") > half)
    return min(first, max(last, _number(anchor, "from", axis) + 1)), max(last, _number(anchor, "from", axis) + 1)


def _number(anchor: Any, corner: str, name: str) -> int:
    return int(anchor.findtext(f"{{*}}{corner}/{{*}}{name}") or 0)
