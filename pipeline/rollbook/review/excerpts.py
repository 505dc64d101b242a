"""The place in a catalog's own file: a crop of its page, or a few of its lines."""

from io import BytesIO

from rollbook.model.errors import RollbookError
from rollbook.read import is_pdf
from rollbook.read.formats import scan
from rollbook.read.formats.decoding import decode
from rollbook.read.formats.pdf import draw

_LINES_BEFORE, _LINES_AFTER = 2, 10
_LINE_LENGTH = 300


def picture_at(data: bytes, page: int, box: str | None) -> bytes | None:
    """A PNG with the box of an observation marked, or of the whole page. None for a file that has no pages."""
    if is_pdf(data):
        picture, scale = draw.page_picture(data, page)
    elif scan.is_picture(data):
        picture, scale = scan.page_picture(data, page, "the catalog")
    else:
        return None
    if box:
        try:
            left, top, right, bottom = map(float, box.split())
        except ValueError as error:
            raise RollbookError(f"{box} is no box.") from error
        return draw.marked_png(picture, scale, (left, top, right, bottom))
    file = BytesIO()
    picture.convert("RGB").save(file, "PNG")
    return file.getvalue()


def lines_at(data: bytes, line: int | None) -> list[str]:
    if line is None:
        return []
    lines = decode(data, "the catalog").split("\n", line + _LINES_AFTER)[: line + _LINES_AFTER]
    first = max(line - 1 - _LINES_BEFORE, 0)
    return [f"{number:>5}  {text[:_LINE_LENGTH]}" for number, text in enumerate(lines[first:], first + 1)]
