"""Read what a file holds only as a picture: scans, outlines, tables pasted as images, and image files.

`read_paged` does it all. To share the work out, lay out the text layer, call `recognise_page` in any process for each
of `pages_to_recognise`, and give the results to `with_recognised`. Importing this loads no library of the `ocr` extra.
"""

import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from rollbook.model.content import Content, Line, Notice
from rollbook.model.errors import UnreadableFile
from rollbook.model.page import Page
from rollbook.read.formats import pdf
from rollbook.read.formats.scan import picture_files, recognised
from rollbook.read.formats.scan.engine.models import OcrUnavailable, find_model
from rollbook.read.formats.scan.merging import TOO_POOR, areas_to_read, merged, needs_ocr, visible_boxes
from rollbook.read.formats.scan.picture_files import page_picture
from rollbook.read.formats.scan.rendering import is_blank, rendered
from rollbook.read.formats.signatures import is_picture
from rollbook.read.layout import PageBlocks, lay_out

__all__ = [
    "OcrUnavailable",
    "assemble_paged",
    "find_model",
    "is_picture",
    "page_count",
    "page_picture",
    "pages_to_recognise",
    "read_paged",
    "read_pages",
    "recognise_page",
    "with_recognised",
    "without_ocr",
]


def read_paged(data: bytes, name: str, is_wanted: Callable[[int], bool] = lambda _: True) -> Content:
    """A PDF or an image file, by OCR wherever it has no text. `is_wanted` may spare OCR a page, counted from 1."""
    pages = read_pages(data, name, range(page_count(data, name)))
    wanted = pages_to_recognise(data, name, [page for page in pages if is_wanted(page.number)])
    try:
        pages = with_recognised(data, name, pages, {index: recognise_page(data, name, index) for index in wanted})
    except OcrUnavailable as error:
        pages = without_ocr(pages, wanted, str(error))
    return assemble_paged(data, name, pages)


def page_count(data: bytes, name: str) -> int:
    return picture_files.page_count(data, name) if is_picture(data) else pdf.page_count(data, name)


def read_pages(data: bytes, name: str, pages: Sequence[int]) -> list[PageBlocks]:
    """Their text layer, which for an image file is empty. `pages` counts from 0."""
    if is_picture(data):
        return [lay_out(picture_files.empty_page(data, name, index)) for index in pages]
    return pdf.read_pages(data, name, pages)


def pages_to_recognise(data: bytes, name: str, pages: Sequence[PageBlocks]) -> list[int]:
    """Counted from 0."""
    wanted = [page.number - 1 for page in pages if needs_ocr(page)]
    return wanted if is_picture(data) else [index for index in wanted if not is_blank(data, name, index)]


def recognise_page(data: bytes, name: str, index: int) -> bytes:
    """The slow step. Its result depends on nothing but the file, the page and `version.fingerprint`."""
    model = find_model(name)
    from rollbook.read.formats.scan.engine.recogniser import load_recogniser
    from rollbook.read.formats.scan.sheets import recognise

    recogniser = load_recogniser(model, name)
    page = _text_layer(data, name, index)
    found = []
    for area in areas_to_read(page):
        if is_picture(data):
            raster = picture_files.raster_of(data, name, index)
        else:
            raster = rendered(data, name, page, area, visible_boxes(page))
        found.append(recognise(raster, area, recogniser))
    return recognised.pack(found)


def with_recognised(
    data: bytes, name: str, pages: Sequence[PageBlocks], results: Mapping[int, bytes]
) -> list[PageBlocks]:
    """`results` are those of `recognise_page`, by index."""
    pages = [
        lay_out(merged(_text_layer(data, name, index), recognised.unpack(results[index])))
        if (index := page.number - 1) in results
        else page
        for page in pages
    ]
    if results and not any(page.blocks or page.notices for page in pages):
        raise UnreadableFile(
            f"{name}: OCR found no text in it. If it shows a catalog, scan that again at 300 dpi; "
            "else move it out of the folder."
        )
    return pages


def without_ocr(pages: Sequence[PageBlocks], wanted: Sequence[int], reason: str) -> list[PageBlocks]:
    """The pages as they are, with one notice. A file of nothing but pictures is refused."""
    blocks = (block for page in pages for block in page.blocks)
    # A page number on each page of a scan is no text.
    if all(isinstance(block, Line) and not any(map(str.isalpha, block.text)) for block in blocks):
        raise OcrUnavailable(reason)
    count = "One page has" if len(wanted) == 1 else f"{len(wanted)} pages have"
    notice = Notice("ocr_unavailable", f"{count} pictures or outlines. {reason}", min(wanted) + 1)
    return [replace(page, notices=(*page.notices, notice)) if page.number == notice.page else page for page in pages]


def assemble_paged(data: bytes, name: str, pages: Sequence[PageBlocks]) -> Content:
    content = pdf.assemble(pages, name, "image" if is_picture(data) else "pdf")
    poor = [notice for notice in content.notices if notice.check_name == TOO_POOR]
    if not poor:
        return content
    outcomes = {one.message: _ranges(n.page or 0 for n in poor if n.message == one.message) for one in poor}
    message = (
        f"The scan is too poor for OCR: {', and '.join(f'{what} page {pages}' for what, pages in outcomes.items())}. "
        "Scan it again at 300 dpi, or type its tables in: "
        f"`rollbook transcribe {shlex.quote(name)} --pages {_ranges(notice.page or 0 for notice in poor)}`."
    )
    others = (notice for notice in content.notices if notice.check_name != TOO_POOR)
    return replace(content, notices=(*others, Notice(TOO_POOR, message, poor[0].page)))


def _ranges(pages: Iterable[int]) -> str:
    """Such as 1-3,7."""
    runs = [[page for _, page in run] for _, run in groupby(enumerate(pages), key=lambda pair: pair[1] - pair[0])]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _text_layer(data: bytes, name: str, index: int) -> Page:
    if is_picture(data):
        return picture_files.empty_page(data, name, index)
    (page,) = pdf.fetch_pages(data, name, range(index, index + 1))
    return page
