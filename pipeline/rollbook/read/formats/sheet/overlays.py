"""What floats over an xlsx sheet: pictures, text boxes, and lines drawn through cells."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from rollbook.read.formats.package import Package, is_on, setting
from rollbook.read.formats.sheet.cells import COVERED, Area, Sheet
from rollbook.read.looks import Look, Run, marked

_HALF_ROW, _HALF_COLUMN = 95_000, 300_000
"""Of the default sizes, in the 12,700ths of a point by which a drawing is placed within a cell."""
_ON_BORDER = 30_000
"""A line this near to the top of a row is a border."""


def add_overlays(sheet: Sheet, package: Package, path: str) -> None:
    for drawing in package.related(path, "/drawing").values():
        files = package.related(drawing, "/image")
        for anchor in package.xml(drawing).iter():
            if not anchor.tag.endswith("Anchor") or setting(anchor, ".//cNvPr", "hidden") in ("1", "true"):
                continue
            row = _number(anchor, "from/row") + 1
            for picture in anchor.iter("pic"):
                file = files.get(setting(picture, ".//blip", "embed") or "")
                sheet.pictures.append(package.picture(file, setting(picture, ".//cNvPr", "descr") or "", row))
            notes = [marked(list(_runs(paragraph))) for paragraph in anchor.iter("p")]
            sheet.notes += [(row, line) for note in notes for line in note.split("\n")]
            sheet.covers += _covers(anchor, any(map(str.strip, notes)))


def _runs(paragraph: Element) -> Iterator[Run]:
    for run in (run for run in paragraph.iter() if run.tag in ("r", "fld", "br")):
        rise = (setting(run, "rPr", "baseline") or "").rstrip("0%")
        script = None if not rise else "sub" if rise.startswith("-") else "sup"
        yield run.findtext("t", "\n"), Look(struck=is_on(setting(run, "rPr", "strike") or None), script=script)


def _covers(anchor: Element, has_text: bool) -> Iterator[tuple[Area, str]]:
    """Each with the reason to doubt the cells under it."""
    shape = anchor.find("*/spPr")
    if shape is None or anchor.find("pic") is not None or anchor.find("to") is None:
        return
    left, right = _extent(anchor, "col", _HALF_COLUMN)
    if setting(shape, "prstGeom", "prst") in ("line", "straightConnector1"):
        row = _number(anchor, "from/row")
        if row == _number(anchor, "to/row") and _number(anchor, "from/rowOff") > _ON_BORDER:
            yield Area(left, row + 1, right, row + 1), "a line is drawn through the cell"
    elif has_text or (shape.find("noFill") is None and shape.find("solidFill//alpha") is None):
        top, bottom = _extent(anchor, "row", _HALF_ROW)
        yield Area(left, top, right, bottom), COVERED


def _extent(anchor: Element, axis: str, half: int) -> tuple[int, int]:
    """The first and last row or column whose middle is covered; at least the one in which the shape starts."""
    start = _number(anchor, f"from/{axis}") + 1
    last = max(_number(anchor, f"to/{axis}") + (_number(anchor, f"to/{axis}Off") > half), start)
    return min(start + (_number(anchor, f"from/{axis}Off") > half), last), last


def _number(anchor: Element, path: str) -> int:
    return int(anchor.findtext(path) or 0)
