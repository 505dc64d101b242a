"""The place in a catalog's own file: the picture of its page, or a few of its lines."""

from base64 import b64encode
from io import BytesIO

from rollbook.interpret.typed.figures import printed_rows
from rollbook.project.transcriptions import Span
from rollbook.read import is_pdf, read_document
from rollbook.read.formats import scan
from rollbook.read.formats.decoding import decode
from rollbook.read.formats.pdf import draw
from rollbook.read.formats.signatures import is_zip

_LINES_BEFORE, _LINES_AFTER = 2, 10
_LINE_LENGTH = 300


def picture_at(data: bytes, page: int) -> dict[str, object] | None:
    """The page as a PNG, with its width in the points in which boxes are given. None for a file that has no pages."""
    if is_pdf(data):
        picture, scale = draw.page_picture(data, page)
    elif scan.is_picture(data):
        picture, scale = scan.page_picture(data, page, "the catalog")
    else:
        return None
    picture.convert("RGB").save(file := BytesIO(), "PNG")
    return {"address": f"data:image/png;base64,{b64encode(file.getvalue()).decode()}", "width": picture.width / scale}


def lines_at(data: bytes, line: int | None) -> list[str]:
    """The numbered lines around one. Those of a Word file are its paragraphs and table rows."""
    if line is None:
        return []
    first, last = max(line - _LINES_BEFORE, 1), line + _LINES_AFTER
    if is_zip(data):
        rows = printed_rows(read_document(data, "the catalog"), Span(lines=f"{first}-{last}"))
        numbered = [(row[0].line, "  ".join(source.text for source in row)) for row in rows]
    else:
        numbered = list(enumerate(decode(data, "the catalog").split("\n", last)[first - 1 : last], first))
    return [f"{number:>5}  {text[:_LINE_LENGTH]}" for number, text in numbered]
