"""PNG, JPEG and TIFF files as pages. A TIFF may hold many."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import TYPE_CHECKING

from rollbook.model.errors import RollbookError, UnreadableFile
from rollbook.model.page import Page
from rollbook.read.formats.pdf.document import MAX_PAGES

if TYPE_CHECKING:
    from PIL.Image import Image

    from rollbook.read.formats.scan.image.raster import Raster

MAX_FILE_PIXELS = 150_000_000
"""Of one picture, which must be decoded whole. A3 at 600 dpi has 70 million."""
_USUAL_DPI = 200.0
_BELIEVED_DPI = 100, 2400
"""Cameras and screens write 72 or 96, whatever they show."""
_ORIENTATION, _TURNED = 0x0112, (5, 6, 7, 8)


def page_count(data: bytes, name: str) -> int:
    with _opened(data, name, 0) as picture:
        # The further frames of a JPEG or PNG are previews or an animation.
        count = int(getattr(picture, "n_frames", 1)) if picture.format == "TIFF" else 1
    if count > MAX_PAGES:
        raise UnreadableFile(f"{name}: it has {count:,} pages, and the limit is {MAX_PAGES:,}. Split the file.")
    return count


def empty_page(data: bytes, name: str, index: int) -> Page:
    with _opened(data, name, index) as picture:
        return Page(index + 1, (0.0, 0.0, *_size_in_points(picture)), {})


def page_picture(data: bytes, number: int, name: str = "the picture") -> tuple["Image", float]:
    """The page, counted from 1, and its pixels to the point. A cell's box times that lies on the cell."""
    if not 1 <= number <= (count := page_count(data, name)):
        raise RollbookError(f"There is no page {number}. Choose one from 1 to {count}.")
    return _upright(data, name, number - 1, "RGB")


def raster_of(data: bytes, name: str, index: int) -> "Raster":
    import numpy as np

    from rollbook.read.formats.scan.image.raster import Raster

    picture, scale = _upright(data, name, index, "L")
    return Raster(np.array(picture), scale)


@contextmanager
def _opened(data: bytes, name: str, index: int) -> Iterator["Image"]:
    from PIL import Image

    too_large = f"{name}: the picture has more than {MAX_FILE_PIXELS:,} pixels, which is the limit. Save it at 300 dpi."
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with Image.open(BytesIO(data), formats=("PNG", "JPEG", "TIFF")) as picture:
                picture.seek(index)
                if picture.width * picture.height > MAX_FILE_PIXELS:
                    raise UnreadableFile(too_large)
                yield picture
    except Image.DecompressionBombError:
        raise UnreadableFile(too_large) from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, KeyError):
        raise UnreadableFile(f"{name}: the picture is damaged or cut off. Copy or scan it again.") from None


def _size_in_points(picture: "Image") -> tuple[float, float]:
    across, down = (float(dpi or 0) for dpi in picture.info.get("dpi", (0, 0)))
    # A fax has fewer rows than columns to the inch.
    if not (_BELIEVED_DPI[0] <= across <= _BELIEVED_DPI[1] and 0.4 < down / across < 2.5):
        across = down = _USUAL_DPI
    width, height = 72 * picture.width / across, 72 * picture.height / down
    # Pillow gives a TIFF's size as it is shown, and the others' as they are stored.
    is_turned = picture.format != "TIFF" and picture.getexif().get(_ORIENTATION) in _TURNED
    return (height, width) if is_turned else (width, height)


def _upright(data: bytes, name: str, index: int, mode: str) -> tuple["Image", float]:
    """As a viewer shows it, on white, with square pixels and not too many."""
    from PIL import Image, ImageOps

    from rollbook.read.formats.scan.image.raster import MAX_PIXELS

    with _opened(data, name, index) as stored:
        width, height = _size_in_points(stored)
        ImageOps.exif_transpose(stored, in_place=True)
        picture = stored
        if picture.mode.startswith("I"):
            picture = picture.convert("I").point(lambda value: value / 257)
        elif picture.has_transparency_data:
            layers, picture = picture.convert("RGBA"), Image.new(mode, picture.size, "white")
            picture.paste(layers, mask=layers)
        picture = picture.convert(mode)
    scale = min(max(picture.width / width, picture.height / height), math.sqrt(MAX_PIXELS / (width * height)))
    size = max(round(width * scale), 1), max(round(height * scale), 1)
    return picture.resize(size, Image.Resampling.BICUBIC) if size != picture.size else picture, scale
