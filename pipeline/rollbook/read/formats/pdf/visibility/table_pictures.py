"""Tables that a page of text holds only as a picture, or as letters drawn in outline."""

from collections.abc import Iterator, Sequence

from rollbook.model.content import Box, Picture
from rollbook.model.page import Word
from rollbook.read.formats.pdf.clips import common
from rollbook.read.formats.pdf.document import Handle, view_of
from rollbook.read.formats.pdf.painting import Painting
from rollbook.read.formats.pdf.visibility.canvas import painted, without
from rollbook.read.formats.pdf.words import INVISIBLE
from rollbook.read.layout.geometry import area, contains, overlap, union

_LEAST_WIDTH, _LEAST_HEIGHT = 120, 36
"""In points, of a table of four rows and three columns."""
_LEAST_SPECKS = 60
"""So many letters in outline may be a table."""
_BACKDROP_WORDS = 60
"""A picture with more words on it lies behind the text."""
_MOST_PICTURES = 8
_MOST_PIECES = 500
_SCALE = 2.0


def table_pictures(page: Handle, number: int, painting: Painting, words: Sequence[Word]) -> Iterator[Picture]:
    view = view_of(page)
    pictures = [common(box, view.crop) for box in _joined(painting.drawing.pictures[:_MOST_PIECES])]
    outlines = [common(union(painting.specks), view.crop)] if len(painting.specks) >= _LEAST_SPECKS else []
    for box in sorted([*pictures, *outlines], key=area, reverse=True)[:_MOST_PICTURES]:
        left, top, right, bottom = view.shown(box, 0)
        if right - left < _LEAST_WIDTH or bottom - top < _LEAST_HEIGHT:
            continue
        if sum(contains(box, word.box) for word in words if word.doubt != INVISIBLE) <= _BACKDROP_WORDS:
            tabular = _is_tabular(page, painting, box)
            if tabular or box in pictures:
                yield Picture("", page=number, box=(left, top, right, bottom), tabular=tabular)


def _is_tabular(page: Handle, painting: Painting, box: Box) -> bool:
    # Importing these takes as long as reading a dozen pages.
    from PIL import Image

    from rollbook.read.pictures import is_tabular

    with without([item for group in painting.groups for item in group.texts]):
        canvas = painted(page, box, _SCALE)
    return is_tabular(Image.frombytes("RGB", (canvas.width, canvas.height), canvas.pixels, "raw", "BGRX"))


def _joined(pieces: Sequence[Box]) -> list[Box]:
    """Printer drivers cut a picture into strips."""
    boxes: list[Box] = []
    for piece in pieces:
        grown = piece[0] - 1, piece[1] - 1, piece[2] + 1, piece[3] + 1
        if boxes and overlap(boxes[-1], grown) and not contains(boxes[-1], piece):
            boxes[-1] = union([boxes[-1], piece])
        else:
            boxes.append(piece)
    return boxes
